"""Convolution by FFT in blocks, with a statement of which values can be trusted."""

import math

import numpy as np
import scipy
from numpy.typing import NDArray

from pyactuar._core import Array
from pyactuar.lattice._arrays import strided, window
from pyactuar.lattice._limits import NOISE


def _blocks(x: Array, size: int) -> Array:
    return (window(x, 0, len(x) + -len(x) % size) if len(x) % size else x).reshape(-1, size)


def outline(
    x: Array, w: Array, size: int, first: int, margin: float, heights: Array
) -> tuple[int, int, int, int]:
    """Outline x * w by the peaks of the blocks of x and w.

    ``heights[k]`` becomes the logarithm of the largest product of the peaks of blocks i and j with
    i + j = first + k. The result is the range of i and the range of j that hold every pair within
    ``margin`` of its height. They are empty if there is none.
    """
    if len(x) > len(w):
        j0, j1, i0, i1 = outline(w, x, size, first, margin, heights)
        return i0, i1, j0, j1
    with np.errstate(divide="ignore"):
        log_x = np.log(_blocks(x, size).max(axis=1))
        log_w = log_x if w is x else np.log(_blocks(w, size).max(axis=1))
    padded = np.full(len(log_x) + max(first + len(heights), len(log_w)), -np.inf)
    padded[len(log_x) : len(log_x) + len(log_w)] = log_w
    pairs = strided(padded, (len(heights), len(log_x)), (1, -1), len(log_x) + first) + log_x
    pairs.max(axis=1, out=heights)
    k, i = np.nonzero(pairs > heights[:, None] - margin)
    if not len(i):
        return 0, 0, 0, 0
    j = k + first - i
    return int(i.min()), int(i.max()) + 1, int(j.min()), int(j.max()) + 1


def _transform(blocks: Array, ramp: Array | None) -> NDArray[np.complex128]:
    rows, size = blocks.shape
    padded = np.zeros((rows, 2 * size))
    padded[:, :size] = blocks
    if ramp is not None:
        padded[:, :size] *= ramp[:size]
    return scipy.fft.rfft(padded)


def attempt(
    x: Array,
    w: Array,
    lo: int,
    size: int,
    tilt: int,
    trust: float,
    negligible: float,
    out: Array,
    doubtful: NDArray[np.bool_],
) -> int:
    """Compute the doubtful entries of x * w from ``lo`` into ``out``, in blocks of ``size``.

    Each block is multiplied by a ramp that rises ``tilt`` e-folds. A value stays doubtful if it is
    below ``trust`` times the largest output of its transforms, unless that bound is ``negligible``.
    The result is the number of doubtful values that may be mere rounding noise.
    """
    # Each block of outputs spills into the next, so one more is needed in front.
    first = lo // size - 1
    count = (lo + len(out) - 1) // size + 1 - first
    # A whole number over a power of two: the exponents are exact, and the ramp right to one ulp.
    ramp = np.exp(tilt / size * np.arange(-size // 2, 3 * size // 2)) if tilt else None
    xs = _transform(_blocks(x, size), ramp)
    ws = xs if w is x else _transform(_blocks(w, size), ramp)
    spectra = _block_products(xs, ws, first, count)
    del xs, ws
    y = scipy.fft.irfft(spectra, overwrite_x=True)
    least = trust * y.max(axis=1, keepdims=True)
    if ramp is None:
        least = np.repeat(least[1:] + least[:-1], size)
    else:
        undo = math.exp(tilt / 2) / ramp
        y *= undo
        least = (least[1:] * undo[:size] + least[:-1] * undo[size:]).ravel()
    wanted = slice(lo % size, lo % size + len(out))
    values, least = (y[1:, :size] + y[:-1, size:]).ravel()[wanted], least[wanted]
    np.copyto(out, values, where=doubtful)
    doubtful &= (values < least) & (least > negligible)
    return int(np.count_nonzero(doubtful & (values < NOISE * least)))


def _block_products(
    xs: NDArray[np.complex128], ws: NDArray[np.complex128], first: int, count: int
) -> NDArray[np.complex128]:
    """Return the sums of xs[i] * ws[k - i] for ``count`` values of k from ``first``."""
    bins = xs.shape[1]
    out = np.zeros((count, bins), dtype=np.complex128)
    step = max(257, 2**16 // min(len(xs), len(ws)) + 1)  # columns that stay in the cache together
    for column in range(0, bins, step):
        x, w, sums = (rows[:, column : column + step] for rows in (xs, ws, out))
        for row, k in enumerate(range(first, first + count)):
            start, stop = max(0, k - len(w) + 1), min(len(x), k + 1)
            if ws is xs:  # a square has each product twice, but for the middle one
                stop = min(stop, (k + 1) // 2)
            if start < stop:
                terms = x[start:stop] * w[k - stop + 1 : k - start + 1][::-1]
                terms.sum(axis=0, out=sums[row])
            if ws is xs:
                sums[row] *= 2
                if k % 2 == 0 and 0 <= k // 2 < len(x):
                    sums[row] += x[k // 2] * x[k // 2]
    return out
