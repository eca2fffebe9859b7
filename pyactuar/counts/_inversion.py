"""Quantiles and random draws of any count, by searching its tails."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array
from pyactuar.counts._special import log1mexp

if TYPE_CHECKING:
    from pyactuar.counts._base import Count

_EPS = float(np.finfo(float).eps)
# Once a search for a quantile has passed this count, it checks that the quantile is within reach.
_FAR = 2.0**12


def quantile(count: "Count", level: Array, *, upper: bool, log: bool = False) -> Array:
    """Return ``ppf``, or ``isf`` if ``upper``. With ``log``, the levels are logarithms.

    A level within rounding of a value of the cdf counts as that value, so that
    ``ppf(cdf(n))`` is n.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        given = level if log else np.log(level)
    other = log1mexp(given)
    if not log:
        # A level near 1 is known only to half a unit in its last place.
        nudge = np.where((level > 0.5) & (level < 1), _EPS / 4, 0.0)
        with np.errstate(divide="ignore", invalid="ignore"):
            other = np.log((1 - level) + (-nudge if upper else nudge))
    left, right = (other, given) if upper else (given, other)
    low, high = count.support()
    valid = given <= 0
    out = np.select([valid & (left == -np.inf), valid & (right == -np.inf)], [low, high], np.nan)
    todo = valid & np.isnan(out)
    out[todo] = _search(count, left[todo], right[todo])
    return out


def _search(count: "Count", left: Array, right: Array) -> Array:
    """Return the least n with log cdf(n) >= left, that is, with log sf(n) <= right."""
    from_left = left <= right
    target = np.minimum(left, right)
    slack = count._slack * (1 - target)

    def reached(n: Array, which: Any) -> Any:
        lower, upper = count._both_tails(n, exact=bool((right[which] < -7).any()))
        margin = np.where(from_left[which], lower - target[which], target[which] - upper)
        return margin >= -slack[which]

    low, high = count.support()
    below = np.full(target.shape, low - 1.0)
    above = np.full(target.shape, float(high))
    which, width = np.arange(target.size), 1.0
    while which.size and low + width < high:
        if width == _FAR:
            count._check_reach(math.exp(right[which].min()))
        trial = np.full(which.size, low + width - 1)
        done = reached(trial, which)
        above[which[done]], below[which[~done]] = trial[done], trial[~done]
        which, width = which[~done], width * (2 if width < 2.0**32 else 2.0**16)
    while True:
        middle = np.floor(below / 2 + above / 2)
        which = np.flatnonzero((middle > below) & (middle < above))
        if not which.size:
            return above
        done = reached(middle[which], which)
        above[which[done]], below[which[~done]] = middle[which[done]], middle[which[~done]]


def draw(count: "Count", size: int, rng: "np.random.Generator") -> Array:
    """Draw by inversion: from a table of the body, and by search beyond it."""
    u = rng.random(size)
    low, high = count.support()
    width = 64
    while width < min(size, 2**16) and count.cdf(low + width - 1) < 0.999:
        width *= 4
    cdf = count.cdf(low + np.arange(min(width, high - low + 1)))
    out = low + np.searchsorted(cdf, u, side="right").astype(float)
    if (beyond := u >= cdf[-1]).any():
        out[beyond] = quantile(count, u[beyond], upper=False)
    return out
