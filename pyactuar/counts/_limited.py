"""Limited expected values and stop-loss premiums of any count, as sums over its probabilities."""

import math
from typing import TYPE_CHECKING

import numpy as np

from pyactuar._core import AccuracyWarning, Array, warn

if TYPE_CHECKING:
    from pyactuar.counts._base import Count

_MOST_TERMS = 2**24


def limited_mean(count: "Count", u: Array) -> Array:
    """Return E[min(N, u)]."""
    finite = np.where(np.isinf(u), 0.0, u)
    out = _partial_mean(count, np.floor(finite)) + finite * count.sf(finite)
    return np.where(np.isinf(u), np.minimum(u, count.mean()), out)


def stop_loss(count: "Count", d: Array) -> Array:
    """Return E[max(N - d, 0)]: from the mean where little cancels, and otherwise term by term."""
    mean = count.mean()
    out = np.where(d == np.inf, 0.0, mean - np.minimum(d, 0.0))
    inside = (d > 0) & (d < np.inf)
    if mean < math.inf and inside.any():
        d, k = d[inside], np.floor(d[inside])
        # The mass that a short table lacks counts in sf, but not in the mean.
        tail = np.maximum(count.sf(k) - count._complement(0.0), 0.0)
        values, live = np.zeros(d.size), tail > 0
        values[live] = np.maximum(mean - _partial_mean(count, k[live]) - (d * tail)[live], 0.0)
        if (poor := live & (values < 1e-4 * mean)).any():
            values[poor] = _summed(count, d[poor], values[poor])
        out[inside] = values
    return out


def _partial_mean(count: "Count", k: Array) -> Array:
    """Return E[N; N <= k], leaving out what is too small to show beside E[min(N, k)]."""
    top = min(k.max(initial=0.0), count._most_claims())
    first = float(count.ppf(1e-20)) if top > 2**16 else 0.0
    width = 1024
    while first + width < top and top * count.sf(first + width) > 1e-17 * count.sf(0):
        width *= 2
        if width > _MOST_TERMS:
            raise ValueError(
                f"The sum over {count!r} up to {top:.6g} has more than 2^24 terms: ask for a "
                "smaller number of claims."
            )
    n = np.arange(first, min(top, first + width) + 1)
    return np.append(0.0, np.cumsum(n * count.pmf(n)))[np.searchsorted(n, k, side="right")]


def _summed(count: "Count", d: Array, rough: Array) -> Array:
    """Sum the tail beyond each d. Where it is too long to sum, keep the rough values."""
    k, mean = np.floor(d), count.mean()
    if k.max() - k.min() > 2**20:
        return np.concatenate([_summed(count, d[[i]], rough[[i]]) for i in range(d.size)])
    tail = count.sf(k.max()) - count._complement(0.0)
    longest = 2**14 if rough.min() > 1e-6 * mean else 2**18
    if count.std() < _MOST_TERMS / 32:
        longest = max(longest, int(16 * count.std()))
    width = 256
    while True:
        p = count.pmf(np.arange(k.min() + 1, k.max() + 1 + width))
        above = np.cumsum(p[::-1])[::-1]
        areas = np.append(np.cumsum(above[::-1])[::-1], 0.0)
        i = (k - k.min()).astype(int)
        values = areas[i + 1] + (k + 1 - d) * above[i]
        faded = width * p[-width // 2 :].sum() <= 1e-14 * values.min()
        if faded and above[i.max()] >= (1 - 1e-6) * tail:
            return values
        if width >= longest:
            break
        width *= 4
    if rough.min() < 1e-9 * mean:
        warn(
            f"The stop-loss premium of {count!r} at {d.max():g} is right only to about "
            f"{1e-15 * mean:.0e}, as the tail is too long to sum: ask for a smaller d.",
            AccuracyWarning,
        )
    return np.maximum(rough, values)
