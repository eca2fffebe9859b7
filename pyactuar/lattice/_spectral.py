"""The plan for one attempt at a convolution by FFT.

The rounding error of an FFT convolution of non-negative arrays is a few units in the last place
of its *largest* output. Two devices bring that largest output close to the values wanted. Cutting
the arrays into blocks makes it a local one, which suits power laws. Multiplying every block by
the same ramp exp(theta * i), a tilt, flattens an exponential slope and commutes with convolution.
"""

import math
from bisect import bisect
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyactuar._core import Array
from pyactuar.lattice._engine import costs, engine

LARGEST_BLOCK = 2**22  # its transform takes a small part of a second, so Ctrl-C is never late
_BLOCKS = 16  # in the range of outputs
_FEW_BLOCKS = 4  # in a range far shorter than the factors, where each block meets many others
_IRRELEVANT = 60.0  # a pair of blocks this many e-folds below the best pair is under the rounding
_STEEPEST = 20  # e-folds of a ramp over one block; more could overflow


class Plan(NamedTuple):
    """A way to compute a range of x * w, and its prospects."""

    x: Array  # the blocks that matter
    w: Array
    lo: int  # where the range starts in their convolution
    size: int
    tilt: int
    promising: bool
    cost: float

    def run(self, out: Array, doubtful: NDArray[np.bool_], trust: float, negligible: float) -> int:
        """Compute the doubtful values, and clear the flags of those that can be trusted.

        Return how many of the others may be mere rounding noise.
        """
        x, w, lo, size, tilt = self[:5]
        if len(x):
            return engine.attempt(x, w, lo, size, tilt, trust, negligible, out, doubtful)
        out[:], doubtful[:] = 0.0, False
        return 0


def plan(x: Array, w: Array, lo: int, hi: int) -> Plan:
    """Choose blocks and a tilt from the blocks' peaks, which outline the result."""
    shorter = min(len(x), len(w))
    blocks = _BLOCKS if shorter <= 2 * (hi - lo) else _FEW_BLOCKS
    wide = min((hi - lo) // blocks, shorter, LARGEST_BLOCK)
    size = 64 if wide <= 64 else 1 << (wide - 1).bit_length()
    first = lo // size - 1  # each block of outputs spills into the next
    count = (hi - 1) // size + 1 - first
    heights = np.empty(count)
    i0, i1, j0, j1 = engine.outline(x, w, size, first, _IRRELEVANT + 2 * _STEEPEST, heights)
    if i0 >= i1:
        return Plan(x[:0], w[:0], 0, size, 0, True, 0.0)
    slopes = sorted(
        [b - a for a, b in pairwise(heights.tolist()) if a > -math.inf and b > -math.inf]
    )
    slope = max(-_STEEPEST, min(slopes[len(slopes) // 2], _STEEPEST)) if slopes else 0.0
    promising = 3 * (bisect(slopes, slope + 3) - bisect(slopes, slope - 3)) >= len(slopes)
    tilt = -round(slope) if abs(slope) > 1.5 else 0
    if w is x:
        i0, i1 = j0, j1 = min(i0, j0), max(i1, j1)
    part = x[i0 * size : i1 * size]
    other = part if w is x else w[j0 * size : j1 * size]
    cost = costs.transforms(size, i1 - i0 + j1 - j0 + count, count * min(i1 - i0, j1 - j0))
    return Plan(part, other, lo - (i0 + j0) * size, size, tilt, promising, cost)
