"""Risk measures and discretizations by their definitions."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any

from r_compat._referee._counts import DIGITS
from r_compat._referee._precision import mp, mpf, precision

# A point within this of a knot is that knot, and a cdf within this of a level has reached it.
_SAME_POINT = 1e-12
_SAME_LEVEL = 1e-15


def on_knots(
    name: str, knots: Sequence[float], p: Sequence[float], at: Sequence[float], smooth: bool
) -> list[float]:
    """Return "cdf", "quantile" or "CTE" at each of ``at``, or the one "mean", "var" or "sd"."""
    with precision(DIGITS):
        if name in ("mean", "var", "sd"):
            mean = mp.fdot(knots, p)
            if name == "mean":
                return [float(mean)]
            variance = mp.fdot([(x - mean) ** 2 for x in knots], p)
            return [float(variance if name == "var" else mp.sqrt(variance))]
        cdf = list(accumulate(map(mpf, p)))
        if name == "cdf":
            found = [bisect_right(knots, x + _SAME_POINT * abs(x)) for x in at]
            return [float(cdf[k - 1]) if k else 0.0 for k in found]
        return [float(_at_level(name, knots, p, cdf, level, smooth)) for level in at]


def _at_level(
    name: str,
    knots: Sequence[float],
    p: Sequence[float],
    cdf: list[Any],
    level: float,
    smooth: bool,
) -> Any:
    k = bisect_left(cdf, level * (1 - _SAME_LEVEL))
    if (level == 1 or k == len(knots)) and cdf[-1] > 1 - 1e-12:
        k = max(i for i, mass in enumerate(p) if mass > 0)
    if k == len(knots):
        return math.nan
    if name == "CTE":
        mass = mp.fsum(p[k + 1 :])
        return mp.fdot(knots[k + 1 :], p[k + 1 :]) / mass if mass else math.nan
    if not (smooth and k):
        return knots[k]
    return knots[k] - max(cdf[k] - level, 0) / p[k] * (knots[k] - knots[k - 1])


def from_moments(name: str, moments: Sequence[float], at: Sequence[float]) -> list[float]:
    """Return the same measures for S = mean + sd (Z + skewness (Z^2 - 1) / 6), Z normal."""
    with precision(DIGITS):
        mean, sd = mpf(moments[0]), mp.sqrt(moments[1])
        skewness = mpf(moments[2]) if len(moments) > 2 else 0

        def amount(z: Any) -> Any:
            return mean + sd * (z + skewness * (z * z - 1) / 6)

        def value(x: float) -> Any:
            if name == "cdf":
                y = (x - mean) / sd if sd else math.copysign(math.inf, x - moments[0])
                if not skewness or math.isinf(x):
                    return mp.ncdf(y)
                square = 9 + skewness**2 + 6 * skewness * y
                return mp.ncdf((mp.sqrt(square) - 3) / skewness) if square >= 0 else math.nan
            z = mp.sqrt(2) * mp.erfinv(2 * mpf(x) - 1)
            if name == "quantile":
                return amount(z)
            return mp.quad(lambda t: amount(t) * mp.npdf(t), [z, max(z, 0) + 1, mp.inf]) / (1 - x)

        if name in ("mean", "var", "sd"):
            return [float({"mean": mean, "var": sd**2, "sd": sd}[name])]
        return [float(value(x)) if name == "cdf" or 0 < x < 1 else math.nan for x in at]


def mass(
    k: int, nodes: int, grid: dict[str, Any], cdf: Callable[..., Any], lev: Callable[..., Any]
) -> float:
    """Return entry k of a discretization that has this many entries."""
    start, step, method = grid["from"], grid["step"], grid["method"]

    def node(offset: float) -> float:
        return min(start + (k + offset) * step, grid["to"])

    def rise(function: Callable[..., Any], low: float, high: float) -> Any:
        return mpf(function(node(high))) - mpf(function(node(low)))

    with precision(DIGITS):
        if method == "upper":
            return float(rise(cdf, 0, 1))
        if method == "lower":
            return float(rise(cdf, -1, 0)) if k else 0.0
        if method == "rounding":
            return float(rise(cdf, -0.5 if k else 0, 0.5))
        left = rise(lev, -1, 0) / step if k else 1 - mpf(cdf(start))
        right = rise(lev, 0, 1) / step if k < nodes - 1 else 1 - mpf(cdf(grid["to"]))
        return float(left - right)
