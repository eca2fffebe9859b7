"""The base class of risk factors, their multiples and their sums."""

# A float is also an ArrayLike, so the overloads for a number and for an array overlap.
# mypy: disable-error-code="overload-overlap"

import math
import numbers
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyactuar import lattice
from pyactuar._core import Array, Distribution, Hook, checks
from pyactuar._numerics.moments import product_rule, times
from pyactuar._numerics.series import integrate, weighted
from pyactuar.factors._inversion import Inverted
from pyactuar.lattice import resized

# Supplied by _scipy.py, which builds on this module.
from_foreign: "Hook[[Any], Factor | None]" = Hook()


class Law(NamedTuple):
    """A factor as shift + scale Y, where Y is a severity or an `Inverted` transform."""

    variable: Any
    shift: float = 0.0
    scale: float = 1.0

    def at(self, method: str, x: Array) -> Array:
        """Call a method of Y at the values of Y that correspond to x."""
        return getattr(self.variable, method)((x - self.shift) / self.scale)


class Factor(Distribution):
    """A positive random variable L that multiplies a Poisson intensity.

    Factors are immutable. ``c * factor`` is the factor c L. Probabilities and quantiles come from a
    formula where there is one. Otherwise they come from the Laplace transform, with a warning if
    fewer than six digits are right.

    Examples
    --------
    >>> from pyactuar import factors
    >>> L = 3 * factors.Gamma(2, 2)
    >>> L.mean(), L.var(), round(float(L.laplace(2)), 6)
    (3.0, 4.5, 0.0625)
    """

    # Keeps a NumPy number on the left of * from treating the factor as an array.
    __array_ufunc__ = None
    _symbol, _quantity = "L", "Risk factor"

    def __mul__(self, scale: float) -> "Factor":
        return Scaled(self, scale) if isinstance(scale, numbers.Real) else NotImplemented

    __rmul__ = __mul__

    def support(self) -> tuple[float, float]:
        """Return the least possible value, and ``inf``."""
        return self._law.shift, math.inf

    @overload
    def pdf(self, x: float) -> float: ...
    @overload
    def pdf(self, x: ArrayLike) -> Array: ...
    def pdf(self, x: ArrayLike) -> Any:
        """Return the density."""
        return self._apply(lambda x: self._law.at("pdf", x) / self._law.scale, "x", x)

    @overload
    def logpdf(self, x: float) -> float: ...
    @overload
    def logpdf(self, x: ArrayLike) -> Array: ...
    def logpdf(self, x: ArrayLike) -> Any:
        """Return the logarithm of `pdf`."""
        return self._apply(lambda x: self._law.at("logpdf", x) - math.log(self._law.scale), "x", x)

    @overload
    def laplace(self, s: float) -> float: ...
    @overload
    def laplace(self, s: complex) -> complex: ...
    @overload
    def laplace(self, s: ArrayLike) -> NDArray[Any]: ...
    def laplace(self, s: ArrayLike) -> Any:
        """Return E[exp(-s L)], for real or complex ``s`` whose real part is 0 or more."""
        x = checks.real_or_complex("s", s)
        if (x.real < 0).any():
            shown = checks.show(x[x.real < 0][0])
            raise ValueError(f"s={shown} is out of range: give a real part of 0 or more.")
        out = np.where(np.isnan(x), x, x == 0)
        if (inside := np.isfinite(x) & (x != 0)).any():
            out[inside] = np.exp(-self._exponent(x[inside]))
        return out[()]

    @cached_property
    def _law(self) -> Law:
        return Law(self._formula() or self._inverted(self._exponent, self.mean()))

    def _formula(self) -> Any:
        """Return the severity that has this distribution, if there is one."""
        return None

    def _inverted(self, exponent: Any, mean: float) -> Inverted:
        return Inverted(exponent, self._decay(), mean, repr(self))

    def _decay(self) -> float:
        """Return a rate such that ``_exponent`` holds where the real part of s is above -rate."""
        return 0.0

    def _cdf(self, x: Array) -> Array:
        return self._law.at("cdf", x)

    def _sf(self, x: Array) -> Array:
        return self._law.at("sf", x)

    def _logcdf(self, x: Array) -> Array:
        return self._law.at("logcdf", x)

    def _logsf(self, x: Array) -> Array:
        return self._law.at("logsf", x)

    def _ppf(self, q: Array) -> Array:
        return self._law.shift + self._law.scale * self._law.variable.ppf(q)

    def _isf(self, q: Array) -> Array:
        return self._law.shift + self._law.scale * self._law.variable.isf(q)

    def _lev(self, u: Array) -> Array:
        return self._law.shift + self._law.scale * self._law.at("lev", u)

    def _stop_loss(self, d: Array) -> Array:
        return self._law.scale * self._law.at("stop_loss", d)

    def _has_quick_quantiles(self) -> bool:
        return not isinstance(self._law.variable, Inverted)

    def _moment(self, k: int) -> float:
        return self._moments(checks.whole("k", k, at_most=170))[-1]

    def _curve(self, kind: str, xlim: Array | None) -> tuple[Array, Array, str]:
        low, high = self._body_range(kind) if xlim is None else xlim
        n = 60 if isinstance(self._law.variable, Inverted) else 400
        x = low + (high - low) * (np.arange(n) + 0.5) / n
        if kind == "pmf":
            return x, self.pdf(x), "density"
        return x, self.sf(x) if kind == "sf" else self.cdf(x), "line"

    @property
    def _long_table(self) -> bool:
        """Whether compounding sums a long table of convolution powers, which is slow."""
        return any(part._long_table for part in self._made_of())

    def _made_of(self) -> Iterable["Factor"]:
        """Return the factors through which this one compounds."""
        return ()

    @abstractmethod
    def _exponent(self, s: Any) -> Any:
        """Return psi(s) = -log E[exp(-s L)] on a flat array with no zero."""

    @abstractmethod
    def _moments(self, order: int) -> list[float]:
        """Return E[L^k] for k = 0, ..., order."""

    @abstractmethod
    def _bias(self, nu: Array, total: float, n: int) -> Array:
        """Return n terms of psi'(total - nu(z)). Times the series of S, it is E[L; S = .].

        ``nu[j]`` is the intensity of claims of size j, and ``nu[0]`` is ignored. ``total`` counts
        the claims past the end of ``nu`` too.
        """

    def _levy(self, nu: Array, total: float, n: int) -> tuple[Array, float]:
        """Return the intensities of clusters of claims by size (n entries), and psi(total).

        Given L, claims arrive with intensities L nu. Unconditionally, clusters arrive as a
        Poisson process, with the series psi(total) - psi(total - nu(z)).
        """
        if total == 0:
            return np.zeros(n), 0.0
        return integrate(weighted(nu, n), self._bias(nu, total, n), 0.0), self._psi(total)

    def _psi(self, s: float) -> float:
        """Return psi at one real point, to a relative error."""
        return float(self._exponent(np.array([s]))[0]) if s else 0.0

    def _mix(self, nu: Array, total: float, n: int, lost: float) -> Array:
        """Return P(S = 0), ..., P(S = n - 1) when claims arrive with intensities L nu.

        ``lost`` is total - sum(nu[1:]), without the rounding of that difference.
        """
        clusters, intensity = self._levy(nu, total, n)
        log_scale: float | Decimal = -intensity
        if intensity > 1e3:
            # The recursion starts from exp(-sum of the intensities). With this many clusters, that
            # sum must be taken over the rounded intensities, or their rounding shows in every
            # probability.
            with lattice.precise():
                beyond = Decimal(math.copysign(self._psi(abs(lost)), lost))
                as_rounded = lattice.exact_sum(clusters) + beyond
                if abs(float(as_rounded) / intensity - 1) < 1e-14:
                    log_scale = -as_rounded
        return lattice.recurse(clusters, n, c=1.0, log_scale=log_scale)

    def _error_bound(self, total: float) -> float:
        """Return the total-variation error of ``_levy`` at this intensity, beyond rounding."""
        return 0.0

    def _log_density(self, u: Array) -> Array | None:
        """Return the log of the density of log L, if it has a formula and is concave."""
        return None


def as_factor(name: str, value: Any) -> Factor:
    """Return ``value``, which must be a factor or the SciPy distribution of one."""
    if isinstance(value, Factor):
        return value
    factor = from_foreign(value)
    if factor is None:
        raise TypeError(
            f"{name}={checks.show(value)} is not a risk factor: give one from pyactuar.factors, "
            "such as Gamma(2, 2), or a gamma, lognormal, Lomax, inverse Gaussian, Levy or "
            "half-integer inverse gamma distribution that starts at 0."
        )
    return factor


class Scaled(Factor):
    """A multiple of a factor, usually written ``scale * base``.

    Parameters
    ----------
    base : Factor
    scale : float
        Above 0.
    """

    _shown = ("base", "scale")

    def __init__(self, base: Factor, scale: float) -> None:
        self.base = as_factor("base", base)
        self.scale = checks.number("scale", scale, above=0)

    def __repr__(self) -> str:
        return f"{self.scale!r} * {self.base!r}"

    def _made_of(self) -> Iterable[Factor]:
        return [self.base]

    @cached_property
    def _law(self) -> Law:
        variable, shift, scale = self.base._law
        return Law(variable, self.scale * shift, self.scale * scale)

    def _decay(self) -> float:
        return self.base._decay() / self.scale

    def _exponent(self, s: Any) -> Any:
        return self.base._exponent(self.scale * s)

    def _psi(self, s: float) -> float:
        return self.base._psi(self.scale * s)

    def _moments(self, order: int) -> list[float]:
        return [times(m, *[self.scale] * k) for k, m in enumerate(self.base._moments(order))]

    def _central(self) -> tuple[float, float]:
        var, third = self.base._central()
        return times(var, self.scale, self.scale), times(third, *[self.scale] * 3)

    def _draw(self, size: int, rng: "np.random.Generator") -> Array:
        return self.scale * self.base._draw(size, rng)

    def _bias(self, nu: Array, total: float, n: int) -> Array:
        return self.scale * self.base._bias(self.scale * nu[:n], self.scale * total, n)

    def _levy(self, nu: Array, total: float, n: int) -> tuple[Array, float]:
        return self.base._levy(self.scale * nu[:n], self.scale * total, n)

    def _mix(self, nu: Array, total: float, n: int, lost: float) -> Array:
        return self.base._mix(self.scale * nu[:n], self.scale * total, n, self.scale * lost)

    def _error_bound(self, total: float) -> float:
        return self.base._error_bound(self.scale * total)

    def _log_density(self, u: Array) -> Array | None:
        return self.base._log_density(u - math.log(self.scale))


class Sum(Factor):
    """A constant plus independent factors."""

    def __init__(self, parts: Sequence[Factor], drift: float = 0.0) -> None:
        self._parts, self._drift = tuple(parts), drift

    def _made_of(self) -> Iterable[Factor]:
        return self._parts

    @cached_property
    def _law(self) -> Law:
        alone = self._parts[0]._formula() if len(self._parts) == 1 else None
        rest = Sum(self._parts)
        return Law(alone or self._inverted(rest._exponent, rest.mean()), self._drift)

    def _decay(self) -> float:
        return min(part._decay() for part in self._parts)

    def _exponent(self, s: Any) -> Any:
        return self._drift * s + sum(part._exponent(s) for part in self._parts)

    def _psi(self, s: float) -> float:
        return self._drift * s + sum(part._psi(s) for part in self._parts)

    def _moments(self, order: int) -> list[float]:
        out = [times(*[self._drift] * k) for k in range(order + 1)]
        for part in self._parts:
            out = product_rule(out, part._moments(order))
        return out

    def _central(self) -> tuple[float, float]:
        variances, thirds = zip(*(part._central() for part in self._parts), strict=True)
        return sum(variances), sum(thirds)

    def _draw(self, size: int, rng: "np.random.Generator") -> Array:
        return sum((part._draw(size, rng) for part in self._parts), np.full(size, self._drift))

    def _bias(self, nu: Array, total: float, n: int) -> Array:
        start = resized(np.array([self._drift]), n)
        return sum((part._bias(nu, total, n) for part in self._parts), start)

    def _levy(self, nu: Array, total: float, n: int) -> tuple[Array, float]:
        clusters, intensity = self._drift * resized(nu, n), self._drift * total
        clusters[0] = 0.0
        for part in self._parts:
            vector, own = part._levy(nu, total, n)
            clusters += vector
            intensity += own
        return clusters, intensity

    def _error_bound(self, total: float) -> float:
        return sum(part._error_bound(total) for part in self._parts)
