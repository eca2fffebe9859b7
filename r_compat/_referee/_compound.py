"""The aggregate distribution by its definition: the sum over n of P(N = n) f^{*n}."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from r_compat._referee._counts import DIGITS, Count
from r_compat._referee._precision import mpf, precision

Array = NDArray[np.float64]

# Multiplications allowed in mpmath and, for a lattice too large for that, in floating point.
# Every term is positive and at most 1, so floating point loses nothing to cancellation or range.
_MPMATH_WORK = 4e4
_FLOAT_WORK = 2e10
_MOST_NODES = 2**17
_MOST_TERMS = 60_000
_NEGLIGIBLE = 1e-305


def compound(count: Count, severity: Array, nodes: int, effort: float = 1.0) -> Array:
    """Return P(S = 0), ..., P(S = nodes - 1), with NaN for those that would take too long."""
    f = np.trim_zeros(severity[:nodes], "b")
    f = f if f.size else np.zeros(1)
    with precision(DIGITS):
        if nodes * f.size * 10 < _MPMATH_WORK:
            values = _sum(count, np.array([mpf(p) for p in f]), nodes, _MPMATH_WORK)
            if not np.isnan(values).any():
                return values
        work = effort * _FLOAT_WORK
        length = nodes
        while length * min(length, f.size) * 30 > work:
            length //= 2
        values = np.full(nodes, np.nan)
        # Early knots need few terms, so a shorter lattice can settle what a longer one cannot.
        while length and np.isnan(values).all():
            values[:length] = _sum(count, f[:length], length, work)
            length //= 4
        return values


def _sum(count: Count, f: NDArray[Any], nodes: int, work: float) -> Array:
    exact = f.dtype == object
    total = np.zeros(nodes, f.dtype)
    power, first = np.ones(1, f.dtype), 0  # f^{*n}, from its first knot that counts
    left = mpf(1)
    for n, p in enumerate(count.probabilities()):
        total[first : first + power.size] += power * (p if exact else float(p))
        left -= p
        power = np.convolve(power, f)[: nodes - first]
        work -= power.size * (f.size + (1 if exact else 30))
        held = np.flatnonzero(power > _NEGLIGIBLE)
        if not held.size or _is_last(count, n):
            return total.astype(float)
        power, first = power[held[0] : held[-1] + 1], first + int(held[0])
        spent = work < 0 or n > _MOST_TERMS
        if spent or n % 16 == 15:
            # Later terms lie at or beyond `first`, and add at most this much to any knot.
            rest = float(max(left, mpf(10) ** (5 - DIGITS))) * float(power.sum())
            values = total.astype(float)
            values[first:][rest > np.maximum(1e-13 * values[first:], _NEGLIGIBLE)] = np.nan
            if spent or not np.isnan(values).any():
                return values
    raise AssertionError("a count's probabilities never end")


def _is_last(count: Count, n: int) -> bool:
    if count.family == "table":
        return n + 1 >= max(len(count.parameters["probabilities"]), len(count.head))
    if count.family == "binomial":
        return n >= max(count.parameters["size"], len(count.head), count.first)
    return False


def doubled(p: Array, times: int) -> Array:
    """Convolve with itself ``times`` times. NaN spreads to the knots that depend on it."""
    for _ in range(times):
        known = int(np.isnan(p).argmax()) if np.isnan(p).any() else p.size
        used = min(known, 50_000)
        square = np.full(2 * p.size - 1, np.nan)
        if used:
            settled = square.size if used == p.size else used
            square[:settled] = np.convolve(p[:used], p[:used])[:settled]
        p = square
    return p


def whole(count: Count, severity: Array, doublings: int) -> Array:
    """Return the probabilities as far as any mass is left, or as far as is not too costly.

    Where they end depends on the model alone, and on neither side's result.
    """
    nodes, found = 64, np.zeros(0)
    while nodes <= _MOST_NODES:
        p = doubled(compound(count, severity, nodes), doublings)[:nodes]
        if np.isnan(p).any():
            known = p[: np.isnan(p).argmax()]
            return known if known.size > found.size else found
        found = p
        if nodes > 2 * severity.size and p[nodes // 2 :].sum() < 1e-17 * p.sum():
            break
        nodes *= 2
    return found
