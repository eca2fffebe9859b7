"""The positive root of Lundberg's equation h(r) = 1, for a function h that a user gives.

The logarithm of h is convex, and 0 at r = 0. Past the end of its domain a formula for h may give
anything, even another root. So the search first halves r until log h is a straight line through 0,
and then trusts larger values only while they keep it convex.
"""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
import scipy

from pyactuar._core import AccuracyWarning, warn

_NOISE = 4e-16  # of log h
_NEAR = 0.1  # log h is below this where it counts as a straight line
_STRAIGHT = (
    6  # values in a row; fewer could be the rounding noise of a formula such as (e^r - 1) / r
)
_MOST_SCANS = 30
_LARGEST = 1e300


class NoLoadingError(ValueError):
    """The premium does not exceed the expected claims, so there is no adjustment coefficient."""


def lundberg_root(h: Callable[[float], float], upper: float, where: str = "") -> float:
    """Return the root above 0 and up to ``upper``. ``where`` says in a message which h this is.

    An h that is NaN, negative or infinite is taken to be past the end of its domain.
    """

    def log_h(r: float) -> float:
        with np.errstate(all="ignore"):
            value = h(r)
        return math.log(value) if value > 0 else math.inf

    points = _descend(log_h, min(upper, _LARGEST), where)[::-1]
    for scan in range(_MOST_SCANS):
        valid = _convex_stretch(points)
        (low, below), (high, above) = points[valid - 1], points[min(valid, len(points) - 1)]
        if scan > 1 and (
            0 <= above < math.inf or valid == len(points) or high - low < 1e-15 * high
        ):
            break
        # The last value that passed may lie just beyond a pole, so it is looked at again.
        start = points[max(valid - 2, 0)]
        between = np.unique(np.linspace(start[0], high, 9))[1:-1].tolist()
        points = [start, *((r, log_h(r)) for r in between), (high, above)]
    if valid == len(points):
        if below > -4 * _NOISE:
            return low
        raise ValueError(
            f"Lundberg's equation has no root up to upper_bound={upper:g}{where}, where h is still "
            f"{math.exp(below):.6g}: raise upper_bound, if the claims' mgf is finite beyond it."
        )
    if not 0 <= above < math.inf:
        raise ValueError(
            f"Lundberg's equation has no root{where}: h is still {math.exp(below):.6g} where the "
            f"claims' mgf ends, at {low:.6g}. Use ruin_probability for such claims."
        )
    root = float(scipy.optimize.brentq(log_h, low, high, xtol=1e-300, rtol=1e-15, maxiter=500))
    if (depth := -log_h(root / 2)) < 1e6 * _NOISE:
        warn(
            f"The adjustment coefficient{where} has only about "
            f"{math.log10(max(depth / _NOISE, 1)):.0f} correct digits, as the loading is tiny and "
            "h stays next to 1: adjustment_coefficient has no such limit.",
            AccuracyWarning,
        )
    return root


def _convex_stretch(points: list[tuple[float, float]]) -> int:
    """Count the first values of log h that are negative, and that a convex function can have."""
    before = (0.0, 0.0)
    for count, ((r, value), (later, then)) in enumerate(pairwise(points), 1):
        straight = value + (value - before[1]) / (r - before[0]) * (later - r)
        if not straight - 1e-3 * abs(value) - 8 * _NOISE <= then < 0:
            return count
        before = r, value
    return len(points)


def _descend(log_h: Callable[[float], float], r: float, where: str) -> list[tuple[float, float]]:
    """Return falling values of r with their log h, down to where that is straight and negative."""
    points: list[tuple[float, float]] = []
    while r > 1 / _LARGEST:
        points.append((r, log_h(r)))
        last = [value for _, value in points[-_STRAIGHT:]]
        if len(last) == _STRAIGHT and max(map(abs, last)) < _NEAR:
            if max(last) < -_NOISE and all(0.45 < b / a < 0.75 for a, b in pairwise(last)):
                return points
            if 0 < min(last) <= max(last) < 1e-4 and all(b / a > 0.48 for a, b in pairwise(last)):
                break
            if max(map(abs, last)) <= 8 * _NOISE:
                break
        r *= 0.499  # at exact halves, rounding errors could repeat and look like a line
    values = [value for _, value in points]
    if max(map(abs, values), default=0.0) <= 8 * _NOISE:
        raise ValueError(
            f"h is 1 for every r up to upper_bound{where}, so no one root can be found: check "
            "that there are claims and premiums, and that upper_bound suits the unit of money."
        )
    if abs(values[-1]) <= 8 * _NOISE or any(0 < value < 1e-4 for value in values[3:]):
        raise NoLoadingError(
            f"Lundberg's equation has no root above 0{where}: the premium does not exceed the "
            "expected claims, or by too little to tell, so ruin is certain. Raise premium_rate."
        )
    raise ValueError(
        f"h does not tend to 1 as r goes to 0{where}, but to {np.exp(values[-1]):.3g}: give moment "
        "generating functions. Heavy-tailed claims have none, and no adjustment "
        "coefficient: use ruin_probability for them."
    )
