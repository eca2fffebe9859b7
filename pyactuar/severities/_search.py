"""Quantiles without a formula, by search on the bits of a float: exact at atoms and in any tail."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array

if TYPE_CHECKING:
    from pyactuar.severities._base import Severity

_SIGN = np.int64(-(2**63))


def quantile(severity: "Severity", logp: Array, logq: Array) -> Array:
    """Return the first float at which the cdf reaches p = 1 - q, searching the smaller tail."""
    out = np.full(logp.shape, np.nan)
    if (left := logp <= logq).any():
        out[left] = _first(severity._take(left), logp[left] * (1 + 4e-16), upper=False)
    if (right := logp > logq).any():
        out[right] = _first(severity._take(right), logq[right] * (1 - 4e-16), upper=True)
    return out


def _first(severity: "Severity", target: Array, upper: bool) -> Array:
    low, high = (_rank(np.full(target.shape, end)) for end in severity._support())
    # For a few levels the cost is in the calls, so each call tries several points.
    sections = 16 if target.size <= 16 else 2
    trials = np.arange(1, sections, dtype=np.uint64)[:, None]
    columns = np.arange(target.size)
    while (low < high).any():
        width = (high - low).view(np.uint64)
        offsets = np.maximum(width // np.uint64(sections), np.uint64(1)) * trials - np.uint64(1)
        ranks = low + np.minimum(offsets, width).view(np.int64)
        x = _unrank(ranks)
        reached = severity._logsf(x) <= target if upper else severity._logcdf(x) >= target
        first = np.vstack([reached, np.ones(target.size, bool)]).argmax(axis=0)
        bounds = np.vstack([low - 1, ranks, high])
        high = bounds[first + 1, columns]
        low = np.minimum(bounds[first, columns] + 1, high)
    return _unrank(high)


def _rank(x: Array) -> Any:
    """Map floats to integers in the same order, with neighbours 1 apart."""
    bits = x.view(np.int64)
    return np.where(bits < 0, _SIGN - bits, bits)


def _unrank(rank: Any) -> Array:
    return np.where(rank < 0, _SIGN - rank, rank).view(np.float64)
