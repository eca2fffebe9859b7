"""Convolution by FFT in blocks, with a statement of which values can be trusted.

The rounding error of an FFT convolution of non-negative arrays is a few units in the last place
of its *largest* output. Two devices bring that largest output close to the values wanted. Cutting
the arrays into blocks makes it a local one, which suits power laws. Multiplying every block by
the same ramp exp(theta * i) flattens an exponential slope, and commutes with convolution.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

from pyactuar._core import Array
from pyactuar.lattice._direct import strided, window
from pyactuar.lattice._memory import reuse_freed_memory

# A value at least this share of its transform's largest output is right to about 1e-12.
TRUST = 2.0**-11

_BLOCKS = 16  # in the range of outputs
_IRRELEVANT = 60.0  # a pair of blocks this many e-folds below the best pair is under the rounding
_STEEPEST = 20.0  # e-folds of a ramp over one block; more could overflow


@dataclass
class Plan:
    """A way to compute entries ``lo`` to ``hi`` of x * w, and its prospects."""

    lo: int
    hi: int
    x: Array  # the blocks that matter, one a row
    w: Array
    first: int  # the first block of outputs, counted from the sum of the first rows of x and w
    theta: float
    promising: bool

    @property
    def size(self) -> int:
        return self.x.shape[1]

    @property
    def count(self) -> int:
        """Blocks of outputs. Each spills into the next, so one more is needed in front."""
        return (self.hi - 1) // self.size - self.lo // self.size + 2

    @property
    def cost(self) -> float:
        rows = len(self.x) + len(self.w) + self.count
        pairs = self.count * min(len(self.x), len(self.w))
        return 200_000 + self.size * (20 * rows + 1.5 * pairs)


def _blocks(x: Array, size: int) -> Array:
    return (window(x, 0, len(x) + -len(x) % size) if len(x) % size else x).reshape(-1, size)


def plan(x: Array, w: Array, lo: int, hi: int) -> Plan:
    """Choose blocks and a ramp from the blocks' peaks, which outline the result."""
    size = 1 << max(6, (min((hi - lo) // _BLOCKS, len(x), len(w)) - 1).bit_length())
    xs = _blocks(x, size)
    ws = xs if w is x else _blocks(w, size)
    if len(xs) > len(ws):
        xs, ws = ws, xs
    first, last = lo // size - 1, (hi - 1) // size
    with np.errstate(divide="ignore", invalid="ignore"):
        log_x = np.log(xs.max(axis=1))
        log_w = log_x if ws is xs else np.log(ws.max(axis=1))
        padded = np.full(len(xs) + max(last + 1, len(ws)), -np.inf)
        padded[len(xs) : len(xs) + len(ws)] = log_w
        shape = (last - first + 1, len(xs))
        pairs = strided(padded, shape, (1, -1), len(xs) + first) + log_x
        outline = pairs.max(axis=1)
        k, i = np.nonzero(pairs > outline[:, None] - _IRRELEVANT - 2 * _STEEPEST)
        slopes = np.diff(outline)
    slopes = np.sort(slopes[np.isfinite(slopes)])
    slope = float(np.clip(slopes[len(slopes) // 2], -_STEEPEST, _STEEPEST)) if len(slopes) else 0.0
    promising = 3 * int(np.count_nonzero(abs(slopes - slope) < 3)) >= len(slopes)
    # A whole number over a power of two: theta * i is then exact, and the ramp right to one ulp.
    theta = -round(slope) / size if abs(slope) > 1.5 else 0.0
    if not len(i):
        return Plan(lo, hi, xs[:0], ws[:0], 0, 0.0, True)
    j = k + first - i
    i0, i1, j0, j1 = int(i.min()), int(i.max()) + 1, int(j.min()), int(j.max()) + 1
    if ws is xs:
        both = xs[min(i0, j0) : max(i1, j1)]
        return Plan(lo, hi, both, both, first - 2 * min(i0, j0), theta, promising)
    return Plan(lo, hi, xs[i0:i1], ws[j0:j1], first - i0 - j0, theta, promising)


def _transform(blocks: Array, ramp: Array | None) -> NDArray[np.complex128]:
    rows, size = blocks.shape
    padded = np.zeros((rows, 2 * size))
    padded[:, :size] = blocks
    if ramp is not None:
        padded[:, :size] *= ramp[:size]
    return scipy.fft.rfft(padded)


def run(plan: Plan) -> tuple[Array, Array]:
    """Return the values, and for each the least value that could be trusted in its place."""
    size, count = plan.size, plan.count
    if not len(plan.x):
        return np.zeros(plan.hi - plan.lo), np.zeros(plan.hi - plan.lo)
    reuse_freed_memory()
    ramp = np.exp(plan.theta * np.arange(-size // 2, 3 * size // 2)) if plan.theta else None
    xs = _transform(plan.x, ramp)
    ws = xs if plan.w is plan.x else _transform(plan.w, ramp)
    spectra = _block_products(xs, ws, plan.first, count)
    del xs, ws
    y = scipy.fft.irfft(spectra, overwrite_x=True)
    least = TRUST * y.max(axis=1, keepdims=True)
    if ramp is None:
        least = np.repeat(least[1:] + least[:-1], size)
    else:
        undo = math.exp(plan.theta * (size // 2)) / ramp
        y *= undo
        least = (least[1:] * undo[:size] + least[:-1] * undo[size:]).ravel()
    wanted = slice(plan.lo % size, plan.lo % size + plan.hi - plan.lo)
    return (y[1:, :size] + y[:-1, size:]).ravel()[wanted], least[wanted]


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
