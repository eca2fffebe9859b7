"""Convolution by plain sums. With terms of one sign, every value has full relative accuracy.

Each function returns entries ``lo`` to ``hi`` of x * w, through NumPy.
"""

import math

import numpy as np

from pyactuar._core import Array
from pyactuar.lattice._arrays import strided, window

_SMALL = 150_000  # products below which a matrix product does not pay
# Inner dimension of one matrix product. 32 by 960 by 32 is just within the size for which OpenBLAS
# neither packs nor starts threads.
_DEPTH = 960
_ROWS = 512


def dense(x: Array, w: Array, lo: int, hi: int) -> Array:
    """Sum every term, as a Hankel matrix of x times a Toeplitz matrix of w."""
    if len(w) > len(x):
        x, w = w, x
    size = hi - lo
    first = lo - len(w) + 1
    if size * len(w) <= _SMALL or size < 32 or len(w) < 10:
        return np.correlate(window(x, first, hi), w[::-1].copy())
    width = min(256, 1 << (min(math.isqrt(2 * size), max(16, len(w) // 2)).bit_length() - 1))
    rows, depth = -(-size // width), len(w) + width - 1
    padded = window(x, first, first + (rows - 1) * width + depth)
    hankel = strided(padded, (rows, depth), (width, 1))
    toeplitz = strided(window(w[::-1], 1 - width, depth), (width, depth), (1, 1))
    out = np.zeros((rows, width))
    for t in range(0, depth, _DEPTH):
        right = toeplitz[:, t : t + _DEPTH].copy().T
        top = max(0, (-first - t - _DEPTH) // width)
        bottom = min(rows, (len(x) - first - t) // width + 1)
        for row in range(top, bottom, _ROWS):
            part = slice(row, min(row + _ROWS, bottom))
            out[part] += hankel[part, t : t + _DEPTH].copy() @ right
    return out[:, ::-1].ravel()[:size]


def sparse(x: Array, w: Array, lo: int, hi: int) -> Array:
    """Add one shifted copy of x for each point of w."""
    out = np.zeros(hi - lo)
    lags = np.flatnonzero(w)
    for lag, weight in zip(lags.tolist(), w[lags].tolist(), strict=True):
        start, stop = max(lo, lag), min(hi, lag + len(x))
        if start < stop:
            out[start - lo : stop - lo] += weight * x[start - lag : stop - lag]
    return out


def scattered(x: Array, w: Array, lo: int, hi: int) -> Array:
    """Add one term for each pair of points."""
    i, j = np.flatnonzero(x), np.flatnonzero(w)
    bins = np.clip(np.add.outer(i, j - lo + 1), 0, hi - lo + 1).ravel()
    sums = np.bincount(bins, np.outer(x[i], w[j]).ravel(), hi - lo + 2)
    return np.asarray(sums[1:-1], dtype=np.float64)
