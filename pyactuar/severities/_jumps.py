"""Foreign distributions that call themselves continuous, although their cdf jumps.

A capped claim is often written as a ``scipy.stats.rv_continuous`` whose cdf leaps to 1 at the cap.
Its density says nothing of that mass, so the jumps are found in the cdf, and the distribution is
rebuilt as atoms with continuous stretches between them.
"""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core import AMOUNT_ROUNDING, Array, tidy
from pyactuar.severities._base import Severity
from pyactuar.severities._continuous import Continuous
from pyactuar.severities._discrete import Empirical
from pyactuar.severities._mixture import Mixture

# Smaller jumps cannot be told from the noise of a cdf that is itself a numerical integral.
_LEAST_INSIDE = 1e-9
_LEAST_AT_AN_END = 1e-14
_MOST_CELLS = 2**14
_DEGREE = 16
_LARGEST = 2.0**1000


class _Jump(NamedTuple):
    """An atom at ``amount``, and the neighbouring floats between which the cdf takes its step."""

    amount: float
    before: float
    after: float


def split_at_jumps(whole: Continuous, has_density: bool) -> Severity:
    """Return the distribution as a mixture of atoms and continuous parts, or itself if smooth."""
    with np.errstate(all="ignore"):
        jumps = _find(whole)
        if not jumps:
            return whole
        low, high = whole._support()
        parts: list[Severity] = []
        weights = []
        for left, right in pairwise([_Jump(low, low, low), *jumps, _Jump(high, high, high)]):
            if left.amount < right.amount and _mass(whole, left.after, right.before) > 1e-15:
                parts.append(_Stretch(whole, left, right, has_density))
                weights.append(_mass(whole, left.after, right.before))
            if right.before < right.after:
                parts.append(Empirical([right.amount]))
                weights.append(_mass(whole, right.before, right.after))
    result = Mixture(parts, weights)
    result._label = repr(whole)
    return result


def _mass(whole: Continuous, a: float, b: float) -> float:
    return float(whole._difference(np.array([a]), np.array([b]))[0][0])


def _ladder(low: float, high: float, octaves: int) -> Array:
    """Return finite cuts from low to high at powers of two, and at 0."""
    powers = np.exp2(np.arange(-1000.0, 1001, octaves))
    return np.unique(np.clip(np.concatenate([-powers, [0.0], powers]), low, high))


def _find(whole: Continuous) -> list[_Jump]:
    """Zoom in on every cell where the cdf is no polynomial, down to neighbouring floats."""
    low, high = whole._support()
    cuts = _ladder(low, high, 8)
    heavy = np.diff(whole._cdf(cuts)) > _LEAST_INSIDE
    a, b = cuts[:-1][heavy], cuts[1:][heavy]
    found = [np.empty(0)]
    while a.size:
        x = a[:, None] + (b - a)[:, None] * np.linspace(0, 1, 17)
        x[:, -1] = b
        cdf = whole._cdf(x)
        # Equal jumps in all 16 parts would pass for a straight line, but not with flat stretches.
        flat = whole._cdf(a + (b - a) / 997) == whole._cdf(a + (b - a) / 499)
        rough = flat | (abs(np.diff(cdf, 6)).max(axis=1) > _LEAST_INSIDE)
        rise = np.diff(cdf)
        keep = rough[:, None] & (rise > _LEAST_INSIDE)
        a, b, rise = x[:, :-1][keep], x[:, 1:][keep], rise[keep]
        done = b - a <= np.maximum(abs(np.spacing(a)), 1e-300)
        found.append(np.column_stack([a[done], b[done]]).ravel())
        largest = np.argsort(-rise[~done])[:_MOST_CELLS]
        a, b = a[~done][largest], b[~done][largest]
    ends = [(low, low + _gap(low)), (high - _gap(high), high)]
    candidates = [(a, b, _LEAST_AT_AN_END) for a, b in ends if math.isfinite(b - a)]
    candidates += [(a, b, _LEAST_INSIDE) for a, b in np.concatenate(found).reshape(-1, 2).tolist()]
    jumps: dict[float, _Jump] = {}
    for a, b, least in candidates:
        # Beside a pole of the density the cdf climbs steeply too, but it goes on climbing.
        gap = _gap(a)
        cdf = whole._cdf(np.array([a - 1e3 * gap, a - gap, b + gap, b + 1e3 * gap]))
        left, step, right = np.diff(cdf)
        if step > least and step > 10 * (left + right):
            amount = tidy(b, gap) if abs(b) > 1e-299 else 0.0
            amount = low if a - gap <= low else high if b + gap >= high else amount
            jumps.setdefault(amount, _Jump(amount, a - gap, b + gap))
    ordered = sorted(jumps.values())
    return ordered[:1] + [j for i, j in pairwise(ordered) if j.before >= i.after]


def _gap(x: float) -> float:
    return max(AMOUNT_ROUNDING / 4 * abs(x), 1e-300)


class _Stretch(Continuous):
    """A distribution, given that it falls between two of its jumps."""

    _regular = False

    def __init__(self, whole: Continuous, left: _Jump, right: _Jump, has_density: bool) -> None:
        self._whole, self._has_density = whole, has_density
        self._ends, self._inner = (left.amount, right.amount), (left.after, right.before)
        self._weight = _mass(whole, *self._inner)

    def _describe(self) -> str:
        return f"<{self._whole!r} between {self._ends[0]:g} and {self._ends[1]:g}>"

    def _support(self) -> tuple[Any, Any]:
        return self._ends

    def _noise(self, x: Array) -> Any:
        endless = self._ends[1] == math.inf and self._whole._noise(np.array([_LARGEST]))[0] == 0
        return np.where(endless & (self._sf(x) < 0.5), 0.0, 2e-16 / self._weight)

    def _share(self, a: Any, b: Any) -> Array:
        a, b = (np.clip(v, *self._inner) for v in np.broadcast_arrays(a, b))
        mass = self._whole._difference(a.ravel(), b.ravel())[0]
        return np.minimum(mass.reshape(a.shape) / self._weight, 1.0)

    def _cdf(self, x: Array) -> Array:
        return self._share(-np.inf, x)

    def _sf(self, x: Array) -> Array:
        return self._share(x, np.inf)

    def _pdf(self, x: Array) -> Array:
        inside = np.clip(x, *self._inner)
        density = self._whole._pdf(inside) if self._has_density else self._slope(inside)
        return np.where((x < self._ends[0]) | (x > self._ends[1]), 0.0, density / self._weight)

    def _logpdf(self, x: Array) -> Array:
        return np.log(self._pdf(x))

    @cached_property
    def _slope(self) -> Callable[[Array], Array]:
        # scipy's own numerical derivative would reach across the jumps.
        return _Derivative(self._whole, *self._inner)


class _Derivative:
    """The derivative of a cdf on an interval, from Chebyshev interpolants on adaptive panels."""

    def __init__(self, whole: Continuous, low: float, high: float) -> None:
        chebyshev = np.polynomial.chebyshev
        nodes = chebyshev.chebpts1(_DEGREE + 1)
        to_series = np.linalg.inv(chebyshev.chebvander(nodes, _DEGREE)).T
        cuts = _ladder(low, high, 2)
        # Panels too narrow to hold a share of the mass join their neighbours.
        seen = whole._difference(cuts[:-1], cuts[1:])[0] > 1e-6 * whole._cdf(cuts[:-1])
        cuts = cuts[np.concatenate([[True], seen[:-1] | (whole._cdf(cuts[1:-1]) > 0.5), [True]])]
        a, b = cuts[:-1], cuts[1:]
        starts, widths, series = [], [], []
        for level in range(60):
            x = a[:, None] + (b - a)[:, None] * (nodes + 1) / 2
            cdf, sf = whole._cdf(x), whole._sf(x)
            values = np.where(cdf[:, :1] < 0.5, cdf, -sf)
            terms = (values - values[:, :1]) @ to_series
            noise = 1e-15 * abs(values).max(axis=1) + 2 * whole._noise(b) + 1e-300
            noise += 1e-15 * abs(terms[:, 1]) * np.maximum(abs(a), abs(b)) / (b - a)
            terms[abs(terms) < noise[:, None] / 4] = 0.0
            again = abs(terms[:, -3:]).max(axis=1) > noise
            again &= level < 59 and np.count_nonzero(again) < _MOST_CELLS
            starts.append(a[~again])
            widths.append((b - a)[~again])
            series.append(terms[~again])
            if not again.any():
                break
            middle = a[again] / 2 + b[again] / 2
            a, b = np.concatenate([a[again], middle]), np.concatenate([middle, b[again]])
        order = np.argsort(np.concatenate(starts))
        self._starts, self._widths = np.concatenate(starts)[order], np.concatenate(widths)[order]
        self._series = chebyshev.chebder(np.concatenate(series)[order].T) * (2 / self._widths)

    def __call__(self, x: Array) -> Array:
        i = np.maximum(np.searchsorted(self._starts, x, side="right") - 1, 0)
        t = np.clip(2 * (x - self._starts[i]) / self._widths[i] - 1, -1, 1)
        return np.maximum(np.polynomial.chebyshev.chebval(t, self._series[:, i], tensor=False), 0.0)
