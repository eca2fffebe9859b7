"""Mixtures and splices."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core import Array, Call, aligned, checks, frozen
from pyactuar.severities._base import Severity, as_severity
from pyactuar.severities._discrete import first_reaching, shares


class Mixture(Severity):
    """A claim drawn from one of several distributions, chosen at random.

    Parameters
    ----------
    components : sequence of distributions
        Severities or scipy.stats objects, with or without atoms.
    weights : array_like, optional
        A non-negative weight for each; they are scaled to sum to 1. Equal by default.

    Examples
    --------
    >>> from pyactuar.severities import Exponential
    >>> Mixture([Exponential(1 / 100), Exponential(1 / 2000)], [0.75, 0.25]).mean()
    575.0
    """

    def __init__(self, components: Iterable[Any], weights: ArrayLike | None = None) -> None:
        components, weights = aligned(components=components, weights=weights)
        parts = _severities(components)
        given = (
            np.ones(len(parts)) if weights is None else shares(weights, len(parts), "components")
        )
        self._parts = [part for part, w in zip(parts, given, strict=True) if w > 0]
        self._weights = frozen(checks.normalized(given[given > 0]))

    def _arguments(self) -> dict[str, Any]:
        return {"components": tuple(self._parts), "weights": self._weights}

    def _atoms(self, top: float) -> Array:
        return np.concatenate([part._atoms(top) for part in self._parts])

    def _describe(self) -> str:
        weights = ", ".join(f"{w:.6g}" for w in self._weights)
        return f"Mixture({self._parts!r}, [{weights}])"

    def _sum(self, value: Callable[[Severity], Any]) -> Any:
        return sum(w * value(part) for part, w in zip(self._parts, self._weights, strict=True))

    def _components(self, top: float) -> list[tuple[float, Severity]]:
        parts = zip(self._parts, self._weights.tolist(), strict=True)
        return [(w * share, inner) for part, w in parts for share, inner in part._components(top)]

    def _logsum(self, value: Callable[[Severity], Array]) -> Array:
        terms = [math.log(w) + value(p) for p, w in zip(self._parts, self._weights, strict=True)]
        return np.logaddexp.reduce(terms)

    def _support(self) -> tuple[Any, Any]:
        lows, highs = zip(*(part._support() for part in self._parts), strict=True)
        return min(lows), max(highs)

    def _cdf(self, x: Array) -> Array:
        return np.minimum(self._sum(lambda part: part._cdf(x)) / self._sum(lambda part: 1.0), 1.0)

    def _sf(self, x: Array) -> Array:
        return np.minimum(self._sum(lambda part: part._sf(x)) / self._sum(lambda part: 1.0), 1.0)

    def _logcdf(self, x: Array) -> Array:
        out = super()._logcdf(x)
        return np.where(out > -600, out, self._logsum(lambda part: part._logcdf(x)))

    def _logsf(self, x: Array) -> Array:
        out = super()._logsf(x)
        return np.where(out > -600, out, self._logsum(lambda part: part._logsf(x)))

    def _logpdf(self, x: Array) -> Array:
        return self._logsum(lambda part: part._logpdf(x))

    def _pmf(self, x: Array) -> Array:
        return self._sum(lambda part: part._pmf(x))

    def _snap(self, x: Array) -> Array:
        return np.maximum.reduce([part._snap(x) for part in self._parts])

    def _quantile(self, p: Array, q: Array) -> Array:
        if any(a._support()[1] > b._support()[0] for a, b in pairwise(self._parts)):
            return super()._quantile(p, q)
        # The parts lie side by side, so each quantile belongs to one of them.
        below = np.concatenate([[0.0], np.cumsum(self._weights)])
        above = np.append(np.cumsum(self._weights[::-1])[::-1], 0.0)
        which, out = first_reaching(below, above, p, q), np.empty(p.shape)
        for i, part in enumerate(self._parts):
            mask, w = which == i, self._weights[i]
            if mask.any():
                lower, upper = p[mask] - below[i], q[mask] - above[i + 1]
                left = p[mask] <= q[mask]
                lower = np.where(left | (i == 0), lower, above[i] - q[mask]) / w
                upper = np.where(~left | (above[i + 1] == 0), upper, below[i + 1] - p[mask]) / w
                out[mask] = part._quantile(np.clip(lower, 1e-300, 1), np.clip(upper, 1e-300, 1))
        return out

    def _rvs(self, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
        which, out = rng.choice(len(self._parts), size, p=self._weights), np.empty(size)
        for i, part in enumerate(self._parts):
            mask = which == i
            if mask.any():
                out[mask] = part._rvs(rng, (int(mask.sum()),))
        return out

    def _moment(self, k: Any) -> Any:
        return self._sum(lambda part: part._moment(k))

    def _var(self) -> Any:
        mean = self._moment(1.0)
        if not np.isfinite(mean):
            return np.inf
        return self._sum(lambda part: part._var() + (part._moment(1.0) - mean) ** 2)

    def _lev(self, u: Array, k: Any = 1.0) -> Array:
        return self._sum(lambda part: part._lev(u, k))

    def _stop_loss(self, d: Array) -> Array:
        return self._sum(lambda part: part._stop_loss(d))

    def _between(self, a: Array, b: Array) -> Array:
        return self._sum(lambda part: part._between(a, b))

    def _bins(self, start: float, step: float, n: int, left_closed: bool = False) -> Array:
        return self._sum(lambda part: part._bins(start, step, n, left_closed))

    def _shares(self, start: float, step: float, n: int) -> tuple[Array, Array]:
        left, right = self._sum(lambda part: np.array(part._shares(start, step, n)))
        return left, right

    def _piece(
        self, low: float, high: float, origin: float, slope: float, offset: float
    ) -> Severity:
        weights = self._weights * [mass_between(part, low, high) for part in self._parts]
        kept = (part for part, w in zip(self._parts, weights, strict=True) if w > 0)
        pieces = [part._piece(low, high, origin, slope, offset) for part in kept]
        return Mixture(pieces, weights[weights > 0])


class Splice(Mixture):
    """Different distributions on adjacent ranges, such as a lognormal body and a Pareto tail.

    Parameters
    ----------
    components : sequence of distributions
        One for each range, from the left. Each is conditioned on its range.
    breaks : array_like
        The increasing amounts between the ranges, one fewer than the components. A break belongs
        to the range on its left.
    weights : array_like
        The probability of each range; they are scaled to sum to 1.

    Examples
    --------
    >>> from pyactuar.severities import Lognormal, Pareto1
    >>> claim = Splice([Lognormal(6, 1), Pareto1(2, 5000)], breaks=[5000], weights=[0.96, 0.04])
    >>> round(claim.sf(10_000), 12)
    0.01
    """

    def __init__(self, components: Iterable[Any], breaks: ArrayLike, weights: ArrayLike) -> None:
        components, weights = aligned(components=components, weights=weights)
        parts = _severities(components)
        self._breaks = checks.vector("breaks", breaks)
        if self._breaks.size != len(parts) - 1 or (np.diff(self._breaks) <= 0).any():
            raise ValueError(
                f"breaks={checks.show(breaks)} does not separate {len(parts)} components: give "
                f"{len(parts) - 1} increasing amounts."
            )
        pieces = []
        for i, (low, high) in enumerate(pairwise([-math.inf, *self._breaks, math.inf])):
            if mass_between(parts[i], low, high) == 0:
                raise ValueError(
                    f"components[{i}] has no probability between {low:g} and {high:g}: change it "
                    "or the breaks."
                )
            pieces.append(parts[i]._piece(low, high, 0.0, 1.0, 0.0))
        super().__init__(pieces, weights)
        self._label = f"Splice({parts!r}, {self._breaks.tolist()}, {np.asarray(weights).tolist()})"
        self._given = tuple(parts), frozen(self._breaks), frozen(checks.vector("weights", weights))

    def _arguments(self) -> dict[str, Any]:
        return dict(zip(("components", "breaks", "weights"), self._given, strict=True))

    def _recipe(self) -> Call | None:
        # An old pickle may have kept a single piece, which has no break.
        return super()._recipe() if self._given[1].size else None

    def _logpdf(self, x: Array) -> Array:
        # Two pieces meet at a break, and only the left one counts.
        return super()._logpdf(np.where(np.isin(x, self._breaks), np.nextafter(x, -np.inf), x))


def mass_between(severity: Severity, low: float, high: float) -> float:
    """Return P(low < X <= high)."""
    if not low < high:
        return 0.0
    with np.errstate(all="ignore"):
        return float(severity._between(np.array([low], float), np.array([high], float))[0])


def _severities(components: Any) -> Sequence[Severity]:
    if not isinstance(components, Iterable) or not (listed := list(components)):
        raise TypeError(
            f"components={checks.show(components)} is not a list of distributions: give at "
            "least one, in a list."
        )
    return [as_severity(part, f"components[{i}]") for i, part in enumerate(listed)]
