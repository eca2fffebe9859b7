"""Poisson counts whose mean is multiplied by a risk factor."""

import math
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any, cast

import numpy as np

from pyactuar import lattice
from pyactuar._core import Array, checks
from pyactuar._numerics.moments import times
from pyactuar._numerics.quadrature import log_integral
from pyactuar.counts import _special
from pyactuar.counts._base import Count
from pyactuar.counts._bessel import log_poisson_inverse_gaussian
from pyactuar.counts._classic import NegativeBinomial, draw_poisson
from pyactuar.counts._computed import Computed
from pyactuar.counts._routes import exact_rest
from pyactuar.counts._table import polynomial
from pyactuar.factors import Factor, Gamma, InverseGaussian, TemperedStable, as_factor, mixing

# One integral costs about as much as this many entries of the table of probabilities.
_ENTRIES_PER_INTEGRAL = 2048
# Past this count, the Poisson scatter about the mean is lost in rounding.
_SHARP = 1e14


class MixedPoisson(Computed):
    """The count that is Poisson with mean ``lam * L``, given the value L of a risk factor.

    Parameters
    ----------
    lam : float
        0 or more.
    factor : factors.Factor

    Examples
    --------
    >>> from pyactuar import counts, factors
    >>> round(float(counts.MixedPoisson(5, factors.Levy(3)).pmf(0)), 11)
    0.00418091325
    >>> counts.MixedPoisson(20, factors.Pareto(1.4, 0.6, tol=1e-6)).error_bound < 1e-6
    True
    """

    _shown: tuple[str, ...] = ("lam", "factor")

    def __init__(self, lam: float, factor: Factor) -> None:
        self.lam = checks.number("lam", lam, at_least=0)
        self.factor = as_factor("factor", factor)
        self._remainders: dict[int, float] = {}
        self._same: Count | None = None
        if isinstance(factor, Gamma) and not isinstance(factor.shape, Factor):
            self._same = NegativeBinomial(factor.shape, mu=self.lam * factor.shape / factor.rate)
            self._streams = True

    @property
    def error_bound(self) -> float:
        """A bound on the total-variation error of N, and so of any sum of N claims.

        It is 0 unless the factor is computed from its Thorin measure by quadrature.
        """
        return mixing.error_bound(self.factor, self.lam)

    def support(self) -> tuple[int, float]:
        return 0, math.inf if self.lam else 0

    @cached_property
    def _has_density(self) -> bool:
        return mixing.log_density(self.factor, np.zeros(1)) is not None

    def _average(self, given_mean: Callable[[float, Array], Array], n: float) -> float:
        """Return log E[exp(given_mean(n, lam L))], by quadrature over the factor."""
        centre = math.log(n + 1) - math.log(self.lam)
        n = min(n, _SHARP)

        def log_integrand(v: Array) -> Array:
            mean = (n + 1) * np.exp(np.minimum(v, 600))
            return given_mean(n, mean) + cast("Array", mixing.log_density(self.factor, centre + v))

        return log_integral(log_integrand, 0.5 / math.sqrt(n + 1))

    def _integrated_logpmf(self, n: Array) -> Array:
        values = [self._average(_special.log_poisson, x) for x in n]
        return values - np.log(np.maximum(n / _SHARP, 1.0))

    def _integrated_tails(self, n: float) -> tuple[float, float]:
        upper = self._average(lambda k, mean: _special.poisson_log_tails(k, mean)[1], n)
        if upper < -1:
            return float(_special.log1mexp(upper)), upper
        return self._average(lambda k, mean: _special.poisson_log_tails(k, mean)[0], n), upper

    def _tabled(self, n: Array) -> Any:
        """Tell which n are cheaper to read from the table than to integrate one by one."""
        if not self._has_density:
            return np.full(n.shape, True)
        sizes = max(len(self._table), _ENTRIES_PER_INTEGRAL) * 2 ** np.arange(12)
        costs = [size + _ENTRIES_PER_INTEGRAL * np.count_nonzero(n >= size) for size in sizes]
        return n < sizes[np.argmin(costs)]

    def _check_reach(self, tail: float) -> None:
        if not self._same and not self._has_density:
            super()._check_reach(tail)

    def _pmf(self, n: Array) -> Array:
        if self._same:
            return self._same._pmf(n)
        out, near = np.empty(n.shape), self._tabled(n)
        if near.any():
            out[near] = super()._pmf(n[near])
        out[~near] = np.exp(self._integrated_logpmf(n[~near]))
        return out

    def _logpmf(self, n: Array) -> Array:
        if self._same:
            return self._same._logpmf(n)
        out = super()._logpmf(n)
        if self._has_density:
            out[out < -660] = self._integrated_logpmf(n[out < -660])
        return out

    def _remainder(self, p: Array) -> tuple[float, float]:
        if not self._has_density:
            return super()._remainder(p)
        known = self._remainders
        if len(p) not in known:
            known[len(p)] = math.exp(self._integrated_tails(len(p) - 1)[1])
        return known[len(p)], 0.0

    def _rough_log_tails(self, n: Array) -> tuple[Array, Array]:
        if self._same:
            return self._same._log_tails(n)
        out, near = np.empty((2, len(n))), self._tabled(n)
        if near.any():
            out[:, near] = super()._rough_log_tails(n[near])
        for i in np.flatnonzero(~near):
            out[:, i] = self._integrated_tails(n[i])
        return out[0], out[1]

    def _log_tails(self, n: Array) -> tuple[Array, Array]:
        if not self._same and not self._has_density:
            return super()._log_tails(n)
        lower, upper = self._rough_log_tails(n)
        if self._has_density:
            for i in np.flatnonzero(np.minimum(lower, upper) < -660):
                lower[i], upper[i] = self._integrated_tails(n[i])
        return lower, upper

    def _pgf(self, z: Any) -> Any:
        s = self.lam * (1 - z)
        s -= np.minimum(s.real, 0.0)
        closed = self._same or (isinstance(self.factor, TemperedStable) and not self.factor.m)
        if closed or len(z) < 2048 or not np.iscomplexobj(z):
            return self.factor.laplace(s)
        # Most of a Fourier transform is well inside the circle, where the series beats quadrature.
        # Under a light tail the series serves on the circle too.
        p = self._probabilities(383)[:384]
        light = p[192:].sum() < 1e-17 and p.sum() > 1 - 1e-13
        out, inside = np.empty_like(z), (np.abs(z) < 0.9) | light
        out[inside] = polynomial(p[:192] if light else p, z[inside])
        out[~inside] = self.factor.laplace(s[~inside])
        return out

    def _complement(self, d: float) -> float:
        return -math.expm1(-mixing.psi(self.factor, self.lam * d))

    def _factorial_moment(self, k: int) -> float:
        return times(mixing.moments(self.factor, k)[k], *[self.lam] * k)

    def _central(self) -> tuple[float, float]:
        mean, (var, third) = self.mean(), self.factor._central()
        spread = times(var, self.lam, self.lam)
        return mean + spread, mean + 3 * spread + times(third, *[self.lam] * 3)

    def _draw(self, size: int, rng: "np.random.Generator") -> Any:
        return draw_poisson(self.lam * self.factor._draw(size, rng), size, rng)

    def _truncated(self, k: int) -> Count:
        return self._same.truncated(k) if self._same else super()._truncated(k)

    def _thinned(self, keep: float) -> Count:
        return MixedPoisson(self.lam * keep, self.factor)

    def _recursion(self) -> tuple[float, float, int] | None:
        return self._same._recursion() if self._same else None

    def _made_of(self) -> Iterable[Factor]:
        return [self.factor]

    def _series(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        if self._same:
            return self._same._series(f, rest, n, mass)
        f = f[:n]
        with lattice.precise():
            lost = float(Decimal(self.lam) * (exact_rest(f, rest) - lattice.exact_sum(f[1:])))
        return mixing.probabilities(self.factor, self.lam * f, self.lam * rest, n, lost)


class PoissonInverseGaussian(MixedPoisson):
    """The Poisson-inverse Gaussian count, as in R, with variance mean + mean^3 / shape.

    Parameters
    ----------
    mean : float
        Above 0; it may be ``inf``.
    shape : float
        Above 0. It is 1 / dispersion in R.

    Examples
    --------
    >>> from pyactuar import counts
    >>> round(counts.PoissonInverseGaussian(2, 4).var(), 6)
    4.0
    """

    _shown = ()

    def __init__(self, mean: float, shape: float) -> None:
        super().__init__(1.0, InverseGaussian(mean, shape))

    def _arguments(self) -> dict[str, Any]:
        return self.factor.parameters

    def _logpmf(self, n: Array) -> Array:
        return log_poisson_inverse_gaussian(n, **self.factor.parameters)

    def _pmf(self, n: Array) -> Array:
        return np.exp(self._logpmf(n))
