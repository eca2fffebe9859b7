"""The gamma factor, with a fixed or a random shape, and finite sums of gamma factors."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from pyactuar import lattice, severities
from pyactuar._core import Array, aligned, checks
from pyactuar._numerics.moments import chain_rule, times
from pyactuar._numerics.series import reciprocal
from pyactuar.factors._base import Factor, Sum


class Gamma(Factor):
    """The gamma factor, with mean shape / rate. A Poisson count mixed over it is negative binomial.

    Parameters
    ----------
    shape : float or Factor
        Above 0. With a factor T, L is Gamma(T, rate) given T. In a portfolio, gammas whose shapes
        are multiples of one object share its value.
    rate : float
        Above 0.

    Examples
    --------
    >>> from pyactuar import factors
    >>> factors.Gamma(4, 4).var()
    0.25
    >>> factors.Gamma(4 * factors.Gamma(2, 2), 4).var()
    0.75
    """

    _shown = ("shape", "rate")

    def __init__(self, shape: "float | Factor", rate: float) -> None:
        self.shape = shape if isinstance(shape, Factor) else checks.number("shape", shape, above=0)
        self.rate = checks.number("rate", rate, above=0)

    def _made_of(self) -> Iterable[Factor]:
        return [self.shape] if isinstance(self.shape, Factor) else []

    def _formula(self) -> Any:
        return None if isinstance(self.shape, Factor) else severities.Gamma(self.shape, self.rate)

    def _decay(self) -> float:
        if isinstance(self.shape, Factor):
            return -self.rate * math.expm1(-self.shape._decay())
        return self.rate

    def _exponent(self, s: Any) -> Any:
        unit = scipy.special.log1p(s / self.rate)
        return self.shape._exponent(unit) if isinstance(self.shape, Factor) else self.shape * unit

    def _psi(self, s: float) -> float:
        unit = math.log1p(s / self.rate)
        return self.shape._psi(unit) if isinstance(self.shape, Factor) else self.shape * unit

    def _moments(self, order: int) -> list[float]:
        if isinstance(self.shape, Factor):
            unit = [
                times(*[j / self.rate for j in range(1, k)]) / self.rate for k in range(order + 1)
            ]
            return chain_rule(self.shape._moments(order), unit)
        return [times(*[(self.shape + j) / self.rate for j in range(k)]) for k in range(order + 1)]

    def _central(self) -> tuple[float, float]:
        if isinstance(self.shape, Factor):
            mean, (var, third) = self.shape.mean(), self.shape._central()
        else:
            mean, var, third = self.shape, 0.0, 0.0
        rate = self.rate
        return (mean + var) / rate / rate, (2 * mean + 3 * var + third) / rate / rate / rate

    def _draw(self, size: int, rng: "np.random.Generator") -> Array:
        shape = self.shape._draw(size, rng) if isinstance(self.shape, Factor) else self.shape
        return rng.standard_gamma(shape, size) / self.rate

    def _unit_levy(self, nu: Array, total: float, n: int) -> tuple[Array, float]:
        """Return ``_levy`` for shape 1: clusters with a logarithmic number of claims."""
        a = reciprocal(self.rate, total)
        clusters = lattice.recurse(nu, n, a=a, start=0.0, source=nu[:n] * float(a))
        return clusters, math.log1p(total / self.rate)

    def _levy(self, nu: Array, total: float, n: int) -> tuple[Array, float]:
        clusters, intensity = self._unit_levy(nu, total, n)
        if isinstance(self.shape, Factor):
            return self.shape._levy(clusters, intensity, n)
        return self.shape * clusters, self.shape * intensity

    def _bias(self, nu: Array, total: float, n: int) -> Array:
        a = reciprocal(self.rate, total)
        unit = lattice.recurse(nu, n, a=a, c=a, start=float(a))
        if isinstance(self.shape, Factor):
            return lattice.convolve(self.shape._bias(*self._unit_levy(nu, total, n), n), unit, n)
        return self.shape * unit

    def _mix(self, nu: Array, total: float, n: int, lost: float) -> Array:
        if isinstance(self.shape, Factor):
            return self.shape._mix(*self._unit_levy(nu, total, n), n, math.log1p(lost / self.rate))
        with lattice.precise():
            shape, rate = Decimal(self.shape), Decimal(self.rate)
            a = 1 / (rate + lattice.exact_sum(nu[1:]) + Decimal(lost))
            c, log_scale = shape * a, shape * (rate * a).ln()
        return lattice.recurse(nu, n, a=a, c=c, log_scale=log_scale)

    def _error_bound(self, total: float) -> float:
        if isinstance(self.shape, Factor):
            return self.shape._error_bound(math.log1p(total / self.rate))
        return 0.0


class GammaConvolution(Sum):
    """A constant plus independent gamma factors: the Thorin measure with finitely many atoms.

    Parameters
    ----------
    shapes, rates : array_like
        One of each for every gamma factor, all above 0.
    drift : float, default 0
        The constant.

    Examples
    --------
    >>> from pyactuar import factors
    >>> factors.GammaConvolution([1, 2], [4, 8], drift=0.5).mean()
    1.0
    """

    _shown = ("shapes", "rates", "drift")

    def __init__(self, shapes: ArrayLike, rates: ArrayLike, *, drift: float = 0.0) -> None:
        shapes, rates = aligned(shapes=shapes, rates=rates)
        self.shapes = _positive("shapes", shapes)
        self.rates = _positive("rates", rates)
        self.drift = checks.number("drift", drift, at_least=0)
        if len(self.shapes) != len(self.rates):
            raise ValueError(
                f"shapes has {len(self.shapes)} entries and rates has {len(self.rates)}: give one "
                "rate for each shape."
            )
        super().__init__(list(map(Gamma, self.shapes, self.rates)), self.drift)


def _positive(name: str, values: ArrayLike) -> tuple[float, ...]:
    x = checks.vector(name, values)
    return tuple(checks.number(f"{name}[{i}]", value, above=0) for i, value in enumerate(x))
