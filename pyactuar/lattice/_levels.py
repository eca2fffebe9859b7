"""How a recursion shares its lags among levels, and what a level does when it is too inexact.

A level of size z owns the lags from z to the next level's size, and the engine computes its
contribution to each block of z knots by FFT. If the error check fails, the level first tilts its
transforms to the slope of the latest knots. If it fails again, the level leaves the FFT alone for a
while, and uses plain sums or the accurate product.
"""

import math

import numpy as np

from pyactuar._core import Array
from pyactuar.lattice._arrays import channels_of, weights_of
from pyactuar.lattice._costs import Way
from pyactuar.lattice._engine import costs, engine
from pyactuar.lattice._product import product
from pyactuar.lattice._spectral import LARGEST_BLOCK

_STEEPEST = 40  # e-folds of a tilt over one block; more could overflow
_LONGEST_PAUSE = 32  # blocks, or _LONGEST_PAUSE_NODES if that is more
_LONGEST_PAUSE_NODES = 2**14
_SHORTEST_PAUSE_NODES = 256  # fewer cost less than the failure did


def level_edges(lags: int, n: int, first: int) -> list[int]:
    """Return the size of each level, from ``first``, and then the number of lags."""
    if lags <= max(first, costs.all_short * costs.first_level[0]):
        return [lags]
    edges, mean_lags = [first], lags * (1 - lags / (2 * n))
    # The last level takes all lags that are left, where one more level would not pay.
    while mean_lags > costs.most_parts * edges[-1] and edges[-1] < LARGEST_BLOCK:
        size = min(costs.radix * edges[-1], LARGEST_BLOCK)
        edges.append(size if 4 * size <= lags or size < 4 * edges[-1] else size // 2)
    return [*edges, lags]


class Level:
    """The remedies for one level of a run. ``f`` is the severity up to its longest lag."""

    def __init__(
        self, run: "engine.Recursion", index: int, size: int, f: Array, n: int, a: float, c: float
    ) -> None:
        self._run, self._index, self._size = run, index, size
        self._f, self._n, self._a, self._c = f[size:], n, a, c
        self._tilt, self._tilted_at = 0, -1
        self._pause = self._resume = 0  # blocks for which the FFT is left alone, and their end
        self._way: Way | None = None
        self._weights: Array | None = None

    def improve(self, m: int) -> None:
        """Have the contribution from knot m computed again, by the next more careful method."""
        start = m - m % self._size
        if m >= self._resume:
            if self._tilted_at != start:
                self._tilted_at = start
                tilt = self._flattening_tilt(m)
                if tilt is not None and abs(tilt - self._tilt) > 1:
                    self._tilt = tilt
                    self._run.tilt(self._index, tilt)
                    return
            self._pause_transforms(start)
        if self._way == Way.HANDED_IN:
            self._run.hold(self._index, self._exact_contribution(m))

    def _nodes(self, lo: int, hi: int) -> Array:
        out = np.zeros(hi - lo)
        self._run.read(lo, out)
        return out

    def _flattening_tilt(self, m: int) -> int | None:
        """Return the e-folds by which the knots before m fall in a block, if they do so evenly."""
        nodes = self._nodes(m - 3 * self._size // 16, m)
        first, second, third = np.add.reduce(nodes.reshape(3, -1), 1).tolist()
        if not (first and second and third):
            return None
        earlier = 16 * (math.log(first) - math.log(second))
        later = 16 * (math.log(second) - math.log(third))
        return round(later) if abs(later) <= _STEEPEST and abs(later - earlier) < 2 else None

    def _pause_transforms(self, start: int) -> None:
        """Pause for twice as long as last time, less a half for each block that went well since."""
        size = self._size
        if self._way is None:
            self._way = self._cheapest_way()
        self._pause >>= (start - self._resume) // size
        blocks = max(1 + self._pause, _SHORTEST_PAUSE_NODES // size)
        self._pause = min(2 * blocks - 1, max(_LONGEST_PAUSE, _LONGEST_PAUSE_NODES // size))
        # Few points cost less than the transforms, so those need never resume.
        self._resume = self._n * size if self._way == Way.SPARSE else start + blocks * size
        self._run.pause(self._index, self._resume, self._way)

    def _cheapest_way(self) -> Way:
        size, lags = self._size, len(self._f)
        parts = -(-lags // size)
        points = int(np.count_nonzero(self._f != 0))
        if costs.sparse(points, size) < costs.transforms(size, 2, parts) - costs.attempt:
            return Way.SPARSE
        attempt = costs.transforms(size, 2 * parts + 2, 2 * parts)
        return Way.DENSE if costs.term * size * lags < 8 * attempt else Way.HANDED_IN

    def _exact_contribution(self, lo: int) -> Array:
        """Return the contribution from knot ``lo`` to the block's end, every value accurate."""
        size = self._size
        if self._weights is None:
            self._weights = weights_of(self._f, size, self._a, self._c)
        hi = min(lo - lo % size + size, self._n)
        first = max(0, lo - size - len(self._f) + 1)
        channels = channels_of(self._nodes(first, hi - size), first, len(self._weights))
        total, *others = (
            product(nodes, weights, lo - size - first, hi - size - first, unscaled=True)[0]
            for nodes, weights in zip(channels, self._weights, strict=True)
        )
        return total + others[0] if others else total
