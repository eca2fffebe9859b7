"""Expectations against a density, by adaptive Gauss rules on many intervals at once."""

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import AccuracyWarning, Array, warn

if TYPE_CHECKING:
    from pyactuar.severities._continuous import Continuous

# g(a, t, i): the integrand at a + t, in the i-th of the intervals asked for. The offset t comes
# apart from a so that a position within a narrow interval keeps its digits.
Integrand = Callable[[Array, Array, Any], Array]

_HIGH, _LOW = 11, 8
_PARTS = 6
_BLOCK = 4096
_MAX_LEVELS = 80


@cache
def _rules(fine: int = _HIGH, coarse: int = _LOW) -> tuple[Array, Array]:
    """Return the nodes of two Gauss rules on (0, 1), and a column of weights for each rule."""
    high, low = (np.polynomial.legendre.leggauss(n) for n in (fine, coarse))
    weights = np.zeros((fine + coarse, 2))
    weights[:fine, 0], weights[fine:, 1] = high[1] / 2, low[1] / 2
    return (np.concatenate([high[0], low[0]]) + 1) / 2, weights


def gentle_shares(severity: "Continuous", a: Array, step: float) -> tuple[Array, Any]:
    """Return both shares of the cells above ``a`` by one short rule, and where that is enough."""
    nodes, weights = _rules(5, 4)
    weights = step * np.hstack([weights * (1 - nodes)[:, None], weights * nodes[:, None]])
    blocks = np.array_split(a, a.size // 2048 + 1)
    sums = np.vstack([severity._pdf(x[:, None] + step * nodes) @ weights for x in blocks]).T
    low, high = severity._support()
    agree = (abs(sums[::2] - sums[1::2]) < 1e-12 * sums[::2]).all(axis=0)
    return sums[::2], agree & (a >= low) & (a + step <= high)


def expect(severity: "Continuous", g: Integrand, a: Array, b: Array) -> Array:
    """Return E[g(X); a < X <= b] for each finite interval within the support."""
    out = np.zeros(a.size)
    for first in range(0, a.size, _BLOCK):
        part = slice(first, first + _BLOCK)
        out[part] = _refine(severity, g, a[part], b[part], first)
    return out


def _refine(severity: "Continuous", g: Integrand, a: Array, b: Array, first: int) -> Array:
    """Split intervals until two rules agree with each other and with the cdf.

    Where a difference of the cdf is accurate, it supplies the mass and the rule only the mean of
    g. So a pole of the density costs little, and a spike between the nodes is noticed.
    """
    nodes, weights = _rules()
    n = a.size
    total, size = np.zeros(n), np.zeros(n)
    owner = np.arange(n)
    for level in range(_MAX_LEVELS):
        width = (b - a)[:, None]
        offsets = width * nodes
        density = severity._pdf(a[:, None] + offsets) * width
        density[~np.isfinite(density)] = 0.0
        values = np.broadcast_to(g(a[:, None], offsets, owner[:, None] + first), offsets.shape)
        masses = density @ weights
        means = np.where(masses > 0, (density * values) @ weights / masses, values[:, [_HIGH // 2]])
        exact, tail = severity._difference(a, b)
        noise = 1e-15 * tail + np.where(tail > 0, severity._noise(b), severity._noise(a))
        pole = (b == severity._support()[1]) & (abs(masses[:, 0] - masses[:, 1]) > 100 * noise)
        trusted = (exact * 1e-13 > noise) | pole
        mass = np.where(trusted, exact, masses[:, 0])
        value = mass * means[:, 0]
        unseen = np.maximum(abs(exact - masses[:, 0]) - 1e4 * noise, 0.0)
        error = mass * abs(means[:, 0] - means[:, 1]) + np.where(
            trusted,
            unseen * np.ptp(values, axis=1),
            (unseen + abs(masses[:, 0] - masses[:, 1])) * abs(means[:, 0]),
        )
        error[(tail < 1e-290) & (masses[:, 0] < 1e-305 * (b - a))] = 0.0  # the density underflows
        scale = (size + np.bincount(owner, abs(value), n))[owner]
        again = (error > 1e-12 * scale + 1e-305) & (b - a > 1e-14 * abs(b))
        if level == _MAX_LEVELS - 1 or np.count_nonzero(again) > 4 * _BLOCK:
            if (error > 1e-7 * scale + 1e-305).any():
                warn(
                    f"An integral over {severity!r} has fewer than 7 correct digits: its density "
                    "is too rough, or does not match its cdf.",
                    AccuracyWarning,
                )
            again[:] = False
        total += np.bincount(owner, np.where(again, 0.0, value), n)
        size += np.bincount(owner, np.where(again, 0.0, abs(value)), n)
        if not again.any():
            break
        cuts = a[again, None] + width[again] * np.linspace(0, 1, _PARTS + 1)
        cuts[:, -1] = b[again]
        a, b, owner = cuts[:, :-1].ravel(), cuts[:, 1:].ravel(), np.repeat(owner[again], _PARTS)
    return total


def panels(severity: "Continuous", points: Array) -> Array:
    """Return sorted, finite cuts through ``points`` such that no panel spans many scales."""
    low, high = severity._support()
    p = np.array([1e-6, 0.01, 0.25, 0.5, 0.75, 0.99, 1 - 1e-6])
    marks = np.concatenate([severity._rough_quantile(p, 1 - p), [low, high, 0.0], points.ravel()])
    marks = np.clip(marks, low, high)
    marks = marks[np.isfinite(marks)]
    sizes = np.log2(abs(marks[marks != 0]))
    ladder = np.exp2(np.arange(sizes.min(), sizes.max(), 2.0))
    return np.unique(np.clip(np.concatenate([marks, ladder, -ladder]), marks.min(), marks.max()))


def beyond(severity: "Continuous", g: Callable[[Array], Array], cuts: Array, side: int) -> float:
    """Return E[g(X)] over the unbounded tail past the last (side 1) or first (side -1) cut.

    Panels grow geometrically. Under a power tail their shares end as a geometric series, which is
    summed, or found to diverge.
    """
    if np.isfinite(severity._support()[side > 0]):
        return 0.0
    start, inner = (cuts[-1], cuts[-2]) if side > 0 else (cuts[0], cuts[1])
    gap = max(abs(start - inner), 1e-3 * abs(start))
    edges = start + side * gap * np.expm1(np.arange(240.0))
    density, values = severity._pdf(edges), abs(g(edges))
    usable = (density > 1e-290) & (values < 1e290) & (abs(edges) < 1e300)
    count = edges.size if usable.all() else int(usable.argmin())
    sizes = (density * values * abs(edges - start))[:count]
    faded = sizes < 1e-25 * np.maximum.accumulate(sizes)
    count = int(faded.argmax()) if faded.any() else count
    light = faded.any() or count < 20
    ends = edges[: max(count, 1) + 1 if light else count]
    ends = ends[np.isfinite(ends)]
    a, b = (ends[:-1], ends[1:]) if side > 0 else (ends[1:], ends[:-1])
    shares = expect(severity, lambda a, t, i: g(a + t), a, b)
    if light:
        return float(shares.sum())
    ratio = shares[-1] / shares[-2] if shares[-2] else 0.0
    if ratio > 1 - 1e-7:
        return float(np.sign(shares[-1]) * np.inf)
    return float(shares.sum() + shares[-1] * ratio / (1 - ratio))


def partial_moment(severity: "Continuous", u: Array, k: float) -> Array:
    """Return E[X^k; X <= u]."""
    cuts = panels(severity, u)
    shares = expect(severity, lambda a, t, i: (a + t) ** k, cuts[:-1], cuts[1:])
    sums = beyond(severity, lambda x: x**k, cuts, -1) + np.concatenate([[0.0], np.cumsum(shares)])
    out = sums[np.minimum(np.searchsorted(cuts, u), cuts.size - 1)]
    if (u == np.inf).any():
        out[u == np.inf] += beyond(severity, lambda x: x**k, cuts, 1)
    return out


def variance(severity: "Continuous", mean: float) -> float:
    """Return E[(X - mean)^2], with nothing to cancel."""
    cuts = panels(severity, np.empty(0))
    body = expect(severity, lambda a, t, i: (a - mean + t) ** 2, cuts[:-1], cuts[1:]).sum()
    return body + sum(beyond(severity, lambda x: (x - mean) ** 2, cuts, s) for s in (-1, 1))


def stop_loss(severity: "Continuous", d: Array) -> Array:
    """Return E[max(X - d, 0)], as a sum of positive terms from the top down."""
    cuts = panels(severity, d)
    left = cuts[:-1]
    areas = expect(severity, lambda a, t, i: a - left[i] + t, left, cuts[1:])
    areas += np.diff(cuts) * severity._sf(cuts[1:])
    last = beyond(severity, lambda x: x - cuts[-1], cuts, 1)
    sums = np.cumsum(np.append(areas, last)[::-1])[::-1]
    out = sums[np.minimum(np.searchsorted(cuts, d), cuts.size - 1)] + np.maximum(cuts[0] - d, 0)
    return np.where(d == np.inf, 0.0, out)
