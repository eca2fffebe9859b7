"""Figures of claims data by their definitions.

Claims are groups (low, high, count), over which they are spread evenly. A single claim is a group
whose two ends are equal.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from r_compat._referee._precision import mp, mpf, precision

Groups = Sequence[tuple[float, float, float]]

_DIGITS = 40


def _average(groups: Groups, value: Any) -> Any:
    terms = (n * value(mpf(low), mpf(high)) for low, high, n in groups if n)
    return mp.fsum(terms) / mp.fsum(n for *_, n in groups)


def mean(groups: Groups) -> float:
    """Return the mean of the middles."""
    return moment(groups, 1)


def variance(groups: Groups) -> float:
    """Return the sample variance of the middles."""
    with precision(_DIGITS):
        n, centre = sum(n for *_, n in groups), _average(groups, lambda a, b: (a + b) / 2)
        squares = _average(groups, lambda a, b: ((a + b) / 2 - centre) ** 2)
        return float(squares * n / (n - 1)) if n > 1 else math.nan


def covariance(x: Sequence[float], y: Sequence[float]) -> float:
    """Return the sample covariance."""
    with precision(_DIGITS):
        n = len(x)
        return float((mp.fdot(x, y) - mp.fsum(x) * mp.fsum(y) / n) / (n - 1))


def moment(groups: Groups, k: float) -> float:
    """Return a raw moment."""

    def power(a: Any, b: Any) -> Any:
        if a == b or mp.isinf(b):
            return b**k
        return (b ** (k + 1) - a ** (k + 1)) / ((k + 1) * (b - a))

    with precision(_DIGITS):
        return float(_average(groups, power))


def cdf(groups: Groups, x: float) -> float:
    """Return the share of the claims up to x."""
    with precision(_DIGITS):
        return float(_average(groups, lambda a, b: 1 if x >= b else max(x - a, 0) / (b - a or 1)))


def limited_mean(groups: Groups, x: float) -> float:
    """Return the mean of min(claim, x)."""

    def limited(a: Any, b: Any) -> Any:
        if x <= a or x >= b:
            return min(x, (a + b) / 2)
        below = (x - a) / (b - a)
        return below * (a + x) / 2 + (1 - below) * x

    with precision(_DIGITS):
        return float(_average(groups, limited))


def grouped_quantile(groups: Groups, p: float) -> float:
    """Return the last amount at which the ogive is p."""
    left = Fraction(repr(p)) * sum(Fraction(n) for *_, n in groups)
    for low, high, n in groups:
        if left < n:
            return low + float(left / Fraction(n)) * (high - low) if left else low
        left -= Fraction(n)
    return groups[-1][1]


def counts(x: Sequence[float], edges: Sequence[float], right: bool) -> list[int]:
    """Return how many claims lie in each group. One on an outer boundary is counted."""
    x = [float(f"{value:.14g}") for value in x]
    edges = [float(f"{edge:.14g}") for edge in edges]
    passed = [sum(v <= edge if right else v < edge for v in x) for edge in edges[1:-1]]
    return [b - a for a, b in zip([0, *passed], [*passed, len(x)], strict=True)]
