"""scipy.stats distributions of both generations, seen as severities."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar._core import AMOUNT_ROUNDING, Array, Call, Distribution, checks, made_by
from pyactuar._numerics.special import patch
from pyactuar.severities import _gamma, _normal, _pareto
from pyactuar.severities._base import Severity, from_foreign, is_distribution
from pyactuar.severities._continuous import Continuous
from pyactuar.severities._discrete import Empirical
from pyactuar.severities._extreme import GPD
from pyactuar.severities._family import Family
from pyactuar.severities._jumps import split_at_jumps
from pyactuar.severities._mixture import Mixture

_MAX_TABLE = 2**24

# scipy's name, and our family from its shapes and scale: these have exact limited moments.
_KNOWN: dict[str, Callable[..., Severity]] = {
    "expon": lambda scale: _gamma.Gamma(1, scale=scale),
    "gamma": lambda a, scale: _gamma.Gamma(a, scale=scale),
    "erlang": lambda a, scale: _gamma.Gamma(a, scale=scale),
    "chi2": lambda df, scale: _gamma.Gamma(df / 2, scale=2 * scale),
    "weibull_min": _gamma.Weibull,
    "invgamma": lambda a, scale: _gamma.InverseGamma(a, scale=scale),
    "invweibull": lambda c, scale: _gamma.InverseWeibull(c, scale=scale),
    "lognorm": lambda s, scale: _normal.Lognormal(math.log(scale), s),
    "invgauss": lambda mu, scale: _normal.InverseGaussian(mu * scale, scale),
    "pareto": _pareto.Pareto1,
    "lomax": _pareto.Pareto,
    "fisk": lambda c, scale: _pareto.Loglogistic(c, scale=scale),
    "burr": lambda c, d, scale: _pareto.InverseBurr(d, c, scale=scale),
    "burr12": lambda c, d, scale: _pareto.Burr(d, c, scale=scale),
    "betaprime": lambda a, b, scale: _pareto.GeneralizedPareto(b, a, scale=scale),
}


@from_foreign.supply
def wrap(obj: Any, name: str) -> Severity:
    """Return a severity for a scipy.stats object, or for anything else with the same methods."""
    if hasattr(obj, "knots") and hasattr(obj, "probabilities"):
        return _table(obj.knots, obj.probabilities, name, 1e-5)
    if not is_distribution(obj) or not hasattr(obj, "support") or isinstance(obj, type):
        raise TypeError(
            f"{name}={checks.show(obj)} is not a distribution: give one from pyactuar.severities "
            "or scipy.stats, such as scipy.stats.gamma(2)."
        )
    if getattr(obj, "numargs", 0):
        raise TypeError(
            f"{name} is the family scipy.stats.{obj.name}: give its parameters, as in "
            f"scipy.stats.{obj.name}({obj.shapes})."
        )
    if hasattr(obj, "components") and hasattr(obj, "weights"):
        return Mixture(obj.components, obj.weights)
    with np.errstate(all="ignore"):
        low, high = obj.support()
    if np.ndim(low) or np.ndim(high):
        raise ValueError(f"{name} has arrays for parameters: give a single number for each.")
    if not low <= high:
        raise ValueError(f"{name} has parameters that scipy.stats rejects: check their ranges.")
    family = getattr(obj, "dist", obj)
    if hasattr(family, "xk"):
        return Empirical(family.xk + (low - family.xk[0]), family.pk)
    ancestors = {cls.__name__ for cls in type(obj).__mro__}
    if "DiscreteDistribution" in ancestors or not hasattr(obj, "pdf"):
        result = _discrete(obj, float(low), float(high), name)
    else:
        result = _known(obj) or _continuous(obj, float(low), float(high))
    return result if isinstance(result, Family) else made_by(result, Call("severity", {"obj": obj}))


def _continuous(obj: Any, low: float, high: float) -> Severity:
    """Wrap a distribution with a density. A cdf that scipy did not write may have jumps."""
    whole = _ScipyContinuous(obj, low, high)
    family = getattr(obj, "dist", obj)
    while hasattr(family, "_dist"):  # a shifted or truncated distribution of the new generation
        family = family._dist

    def is_custom(*methods: str) -> bool:
        found = (getattr(family, name, None) for name in methods)
        return any(f and not getattr(f, "__module__", "").startswith("scipy.") for f in found)

    if isinstance(obj, Distribution):
        return whole
    if type(family).__name__ == "CustomDistribution" or is_custom("_cdf", "_cdf_formula", "cdf"):
        return split_at_jumps(whole, not hasattr(family, "_cdf") or is_custom("_pdf", "pdf"))
    return whole


def _known(obj: Any) -> Severity | None:
    family = getattr(obj, "dist", None)
    if family is None or type(family).__module__ != "scipy.stats._continuous_distns":
        return None
    shapes = family.shapes.replace(",", " ").split() if family.shapes else []
    values = {"loc": 0, "scale": 1} | dict(zip([*shapes, "loc", "scale"], obj.args, strict=False))
    values |= obj.kwds
    result: Severity
    if family.name == "genpareto" and values["c"] > 0:
        result = _pareto.Pareto(1 / values["c"], values["scale"] / values["c"])
    elif family.name == "genpareto":
        result = GPD(values["c"], values["scale"])
    elif family.name in _KNOWN:
        result = _KNOWN[family.name](*(float(values[key]) for key in [*shapes, "scale"]))
    else:
        return None
    if values["loc"]:
        result = result._piece(-math.inf, math.inf, 0.0, 1.0, float(values["loc"]))
        result._label = _describe(obj)
    return result


def _describe(obj: Any) -> str:
    if not hasattr(obj, "dist"):
        return checks.show(obj)
    shown = [*map(checks.show, obj.args), *(f"{k}={checks.show(v)}" for k, v in obj.kwds.items())]
    return f"scipy.stats.{obj.dist.name}({', '.join(shown)})"


def _call(obj: Any, old: str, new: str, x: Any) -> Array:
    """Call a method by its name in either generation. Far tails make scipy warn needlessly."""
    with np.errstate(all="ignore"):
        return np.array((getattr(obj, old, None) or getattr(obj, new))(x), dtype=float)


def _quantile(obj: Any, p: Array, q: Array) -> Array:
    out = patch(np.empty(p.shape), p <= q, lambda p: _call(obj, "ppf", "icdf", p), p)
    return patch(out, p > q, lambda q: _call(obj, "isf", "iccdf", q), q)


def _draw(obj: Any, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
    if hasattr(obj, "sample"):
        return np.asarray(obj.sample(size, rng=rng), dtype=float)
    return np.asarray(obj.rvs(size=size, random_state=rng), dtype=float)


class _ScipyContinuous(Continuous):
    """Any continuous distribution. Moments are integrals of its density."""

    _regular = False

    def __init__(self, obj: Any, low: float, high: float) -> None:
        self._obj, self._ends = obj, (low, high)

    def _describe(self) -> str:
        return _describe(self._obj)

    def _support(self) -> tuple[Any, Any]:
        return self._ends

    @cached_property
    def _rough_from(self) -> float:
        """The median, if the upper tail is computed as 1 - cdf; otherwise infinity."""
        x = _call(self._obj, "ppf", "icdf", 1 - np.array([0.5, 1.1e-4, 1.3e-5, 1.7e-6]))
        tail = self._sf(x[1:] - 1e-3 * np.diff(x))
        return float(x[0]) if (tail * 2.0**53 % 1 == 0).all() else math.inf

    def _noise(self, x: Array) -> Any:
        return np.where(x >= self._rough_from, 2e-16, 0.0)

    def _cdf(self, x: Array) -> Array:
        return np.clip(_call(self._obj, "cdf", "cdf", x), 0.0, 1.0)

    def _sf(self, x: Array) -> Array:
        return np.clip(_call(self._obj, "sf", "ccdf", x), 0.0, 1.0)

    def _pdf(self, x: Array) -> Array:
        return _call(self._obj, "pdf", "pdf", x)

    def _logpdf(self, x: Array) -> Array:
        return _call(self._obj, "logpdf", "logpdf", x)

    def _quantile(self, p: Array, q: Array) -> Array:
        return _quantile(self._obj, p, q)

    def _rvs(self, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
        return _draw(self._obj, rng, size)


def _table(points: Array, masses: Array, name: str, slack: float) -> Empirical:
    total = float(np.sum(masses))
    if not abs(total - 1) <= slack:
        raise ValueError(
            f"{name} has probabilities that sum to {total:.10g} over its points: give a complete "
            "distribution, or severities.Empirical(amounts, weights)."
        )
    return Empirical(points, masses)


def _discrete(obj: Any, low: float, high: float, name: str) -> Severity:
    """Tabulate a distribution on unit steps as far as its probabilities reach, if that is near."""
    if not hasattr(obj, "pmf"):
        raise TypeError(f"{name}={checks.show(obj)} has neither pdf nor pmf: give one that has.")
    with np.errstate(all="ignore"):
        middle = float(_call(obj, "ppf", "icdf", 0.5))
        reach = 2.0 ** np.arange(21)
        ends = []
        for side, end in (-1, low), (1, high):
            points = middle + side * reach
            empty = _call(obj, "pmf", "pmf", np.array([points, points + side])).max(axis=0) < 1e-305
            near = abs(end - middle) <= 2**16 or not empty[-1]
            ends.append(end if near else points[np.flatnonzero(~empty).max(initial=-1) + 1])
        first, last = max(ends[0], low), min(ends[1], high)
        if last - first <= 2**21:
            points = first + np.arange(last - first + 1)
            table = _table(points, _call(obj, "pmf", "pmf", points), name, 1e-8)
            table._label = _describe(obj)
            return table
    if first == -math.inf:
        raise ValueError(f"{name} has a long tail of negative amounts: give claims of 0 or more.")
    return _LongDiscrete(obj, first, high)


class _LongDiscrete(Severity):
    """offset + slope K given K >= first, for K on too many unit steps to tabulate once for all."""

    def __init__(self, obj: Any, first: float, last: float) -> None:
        self._obj, self._first, self._last = obj, first, last
        self._slope, self._offset, self._weight = 1.0, 0.0, 1.0
        self._bottom = first

    def _describe(self) -> str:
        return _describe(self._obj)

    def _support(self) -> tuple[Any, Any]:
        return self._amount(self._first), self._amount(self._last)

    def _amount(self, k: Any) -> Any:
        return self._offset + self._slope * k

    def _index(self, x: Any) -> Any:
        """Return the last K whose amount is at most x."""
        k = self._first + np.rint((x - self._offset) / self._slope - self._first)
        return np.maximum(np.where(self._amount(k) > x, k - 1, k), self._first - 1)

    def _nearest(self, x: Any) -> tuple[Any, Any]:
        """Return the K whose amount is nearest to x, and whether it is x but for rounding."""
        k = self._index(x + self._slope / 2)
        slack = AMOUNT_ROUNDING * (abs(x) + abs(self._offset))
        return k, (abs(self._amount(k) - x) <= slack) & (k >= self._first) & (k < np.inf)

    def _snap(self, x: Any) -> Array:
        k, atom = self._nearest(x)
        return np.where(atom, self._amount(k), x)

    def _points(self, first: float, last: float) -> tuple[Array, Array]:
        if last - first > _MAX_TABLE:
            raise ValueError(
                f"{self!r} has {last - first:.3g} atoms in the range asked for, more than 2^24: "
                "use a shorter range, or a continuous distribution."
            )
        k = first + np.arange(last - first + 1)
        return k, _call(self._obj, "pmf", "pmf", k)

    def _table(self, top: float) -> Empirical:
        """Return the distribution with all that lies beyond ``top`` moved to one point there."""
        last = min(float(self._index(top)) + 1, self._last)
        k, masses = self._points(self._first, last)
        rest = _call(self._obj, "sf", "ccdf", last)
        return Empirical(
            self._amount(np.append(k, last + 1)), np.append(masses, np.maximum(rest, 0))
        )

    def _atoms(self, top: float) -> Array:
        return self._amount(self._points(self._first, min(float(self._index(top)), self._last))[0])

    def _components(self, top: float) -> list[tuple[float, Severity]]:
        return [(1.0, self._table(top))]

    def _sf(self, x: Array) -> Array:
        return np.minimum(_call(self._obj, "sf", "ccdf", self._index(x)) / self._weight, 1.0)

    def _cdf(self, x: Array) -> Array:
        if self._weight < 1:
            return 1 - self._sf(x)
        return _call(self._obj, "cdf", "cdf", self._index(x))

    def _logpdf(self, x: Array) -> Array:
        return np.full(x.shape, -np.inf)

    def _pmf(self, x: Array) -> Array:
        k, atom = self._nearest(x)
        return patch(np.zeros(x.shape), atom, self._obj.pmf, k) / self._weight

    def _quantile(self, p: Array, q: Array) -> Array:
        k = _quantile(self._obj, 1 - self._weight + p * self._weight, q * self._weight)
        return self._amount(np.maximum(k, self._first))

    def _rvs(self, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
        if self._weight < 1:
            return super()._rvs(rng, size)
        return self._amount(_draw(self._obj, rng, size))

    def _moment(self, k: Any) -> Any:
        if np.ndim(k):
            return np.reshape([self._moment(j) for j in np.ravel(k)], np.shape(k))
        order = checks.whole("k", k)
        cut, masses = self._points(self._bottom, self._first - 1)
        total: Any = np.float64(0.0)
        for j in range(order + 1):
            raw = _call(self._obj, "moment", "moment", j)
            if not np.isfinite(raw):
                return np.float64(np.inf)
            factor = math.comb(order, j) * self._slope**j * self._offset ** (order - j)
            total += factor * (raw - cut**j @ masses)
        return total / self._weight

    def _lev(self, u: Array, k: Any = 1.0) -> Array:
        finite = u < np.inf
        out = self._table(u[finite].max(initial=self._support()[0]))._lev(u, k)
        return out if finite.all() else np.where(finite, out, self._moment(k))

    def _stop_loss(self, d: Array) -> Array:
        return np.where(d < np.inf, np.maximum(self._moment(1.0) - self._lev(d, 1.0), 0.0), 0.0)

    def _between(self, a: Array, b: Array) -> Array:
        return np.maximum(self._sf(self._snap(a)) - self._sf(self._snap(b)), 0.0)

    def _bins(self, start: float, step: float, n: int, left_closed: bool = False) -> Array:
        return self._table(start + n * step)._bins(start, step, n, left_closed)

    def _shares(self, start: float, step: float, n: int) -> tuple[Array, Array]:
        return self._table(start + n * step)._shares(start, step, n)

    def _piece(
        self, low: float, high: float, origin: float, slope: float, offset: float
    ) -> Severity:
        if high < math.inf:
            return self._table(high)._piece(low, high, origin, slope, offset)
        part = self._changed()
        with np.errstate(invalid="ignore"):
            part._first = float(self._index(self._snap(low))) + 1
        part._weight = float(_call(self._obj, "sf", "ccdf", part._first - 1))
        part._slope, part._offset = slope * self._slope, offset + slope * (self._offset - origin)
        return part
