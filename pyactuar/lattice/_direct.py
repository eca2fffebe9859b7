"""Convolution by plain sums. With terms of one sign, every value has full relative accuracy.

Each function returns entries ``lo`` to ``hi`` of x * w. Costs are estimates in nanoseconds; only
their ratios matter.
"""

import math

import numpy as np

from pyactuar._core import Array

_SMALL = 150_000  # products below which a matrix product does not pay
# Inner dimension of one matrix product. 32 by 960 by 32 is just within the size for which OpenBLAS
# neither packs nor starts threads.
_DEPTH = 960
_ROWS = 512


def window(x: Array, lo: int, hi: int) -> Array:
    """Return a copy of x[lo:hi], with zeros wherever that reaches outside x."""
    out = np.zeros(hi - lo)
    start, stop = max(lo, 0), min(hi, len(x))
    if start < stop:
        out[start - lo : stop - lo] = x[start:stop]
    return out


def resized(x: Array, n: int) -> Array:
    """Return a copy of the first n entries, with zeros where there are fewer."""
    return window(x, 0, n)


def strided(x: Array, shape: tuple[int, ...], steps: tuple[int, ...], first: int = 0) -> Array:
    """Return a view of contiguous x whose rows may overlap. NumPy checks that it fits."""
    return np.ndarray(shape, np.float64, x, 8 * first, [8 * step for step in steps])


def lower_toeplitz(column: Array, size: int) -> Array:
    """Return the triangular matrix with entries column[row - col], in Fortran order."""
    padded = window(column, 1 - size, size)
    return strided(padded, (size, size), (-1, 1), size - 1).copy().T


def dense_cost(nx: int, nw: int, lo: int, hi: int) -> float:
    """Estimate the cost of `dense` for arrays of these lengths."""

    def pairs(m: int) -> float:
        corners = (m, 1), (m - nx, -1), (m - nw, -1), (m - nx - nw, 1)
        return sum(sign * side * side / 2 for side, sign in corners if side > 0)

    return 10_000 + (pairs(hi) - pairs(lo)) * (0.05 + 1.2 / math.sqrt(hi - lo)) + 4 * (hi - lo)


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


def sparse_cost(points: int, length: int) -> float:
    """Estimate the cost of `sparse` for so many points, each reaching so many entries."""
    return points * (2_000 + 0.8 * length)


def sparse(x: Array, lags: list[int], weights: list[float], lo: int, hi: int) -> Array:
    """Add one shifted copy of x for each point of w."""
    out = np.zeros(hi - lo)
    for lag, weight in zip(lags, weights, strict=True):
        start, stop = max(lo, lag), min(hi, lag + len(x))
        if start < stop:
            out[start - lo : stop - lo] += weight * x[start - lag : stop - lag]
    return out


def scattered_cost(x_points: int, w_points: int) -> float:
    """Estimate the cost of `scattered`, which is infinite where it would need much memory."""
    pairs = x_points * w_points
    return 10_000 + 12 * pairs if pairs < 2**22 else math.inf


def scattered(x: Array, w: Array, lo: int, hi: int) -> Array:
    """Add one term for each pair of points."""
    i, j = np.flatnonzero(x), np.flatnonzero(w)
    bins = np.clip(np.add.outer(i, j - lo + 1), 0, hi - lo + 1).ravel()
    sums = np.bincount(bins, np.outer(x[i], w[j]).ravel(), hi - lo + 2)
    return np.asarray(sums[1:-1], dtype=np.float64)
