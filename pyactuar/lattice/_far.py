"""The long lags of the recursion, by relaxed multiplication.

A level of size z owns the lags from z to about RADIX * z. Whenever z more nodes are known it
transforms them once, and gets its whole contribution to the next z nodes from the transforms it
has kept. If the recursion finds that too inexact, the level first tilts its transforms to the
slope of the latest nodes, and then falls back on the accurate product.
"""

import math

import numpy as np
import scipy

from pyactuar._core import Array
from pyactuar.lattice import _direct
from pyactuar.lattice._history import History
from pyactuar.lattice._memory import reuse_freed_memory
from pyactuar.lattice._near import kernels
from pyactuar.lattice._product import product
from pyactuar.lattice._scaling import shifted, times_two_to
from pyactuar.lattice._spectral import TRUST

RADIX = 16
_SMALL = 4096  # up to this size a level's transforms fit in the cache, and plain sums are cheap
_STEEPEST = 40  # e-folds of a tilt over one block; more could overflow


def longest_lag(size: int, lags: int, n: int, greedy: bool) -> int:
    """Return where the lags of a level end. It takes them all if one more level would not pay."""
    mean_parts = lags / size * (1 - lags / (2 * n))
    pays = (greedy or size > _SMALL) and mean_parts <= 2 * RADIX
    return lags if pays else min(lags, RADIX * size)


def _channels(history: History, lo: int, hi: int, count: int) -> list[Array]:
    g = history.read(lo, hi)
    return [g] if count == 1 else [g, g * np.arange(lo, hi, dtype=np.float64)]


class _DelayLine:
    """The transforms of a level's weights, in parts of ``size`` lags, and of the nodes they meet.

    Everything is multiplied by a ramp that rises ``tilt`` e-folds over ``size`` entries.
    """

    def __init__(self, weights: Array, size: int, tilt: int, history: History) -> None:
        reuse_freed_memory()
        self.size, self.tilt, self.history = size, tilt, history
        channels, lags = weights.shape
        self.parts = parts = -(-lags // size)
        self.ramp = self.undo = None
        if tilt:  # never below 1, so that nothing underflows
            self.ramp = np.exp(tilt / size * np.arange(2 * size) - min(0, 2 * tilt))
            self.undo = math.exp(min(0, 2 * tilt)) / self.ramp[size:]
        self.channels = channels
        self.kernel = np.empty((parts, channels, size + 1), dtype=np.complex128)
        batch = max(1, 2**16 // size)
        for part in range(0, parts, batch):
            stop = min(parts, part + batch)
            blocks = np.zeros((stop - part, 2 * size))
            for channel, row in enumerate(weights):
                blocks[:, :size] = _direct.window(row, part * size, stop * size).reshape(-1, size)
                # Longest lags first, to meet the oldest nodes.
                self.kernel[::-1][part:stop, channel] = self._transform(blocks)
        self.ring = np.zeros(self.kernel.shape, dtype=np.complex128)
        self.exponent = history.exponent
        self.turn = 0  # the ring holds what is needed up to node turn * size

    def _transform(self, x: Array) -> Array:
        return scipy.fft.rfft(x if self.ramp is None else x * self.ramp)

    def output(self, turn: int) -> tuple[Array, float]:
        """Return the contribution to the block from turn * size, and the transform's peak."""
        size, parts, ring, kernel = self.size, self.parts, self.ring, self.kernel
        if self.exponent != self.history.exponent:
            flat = ring.view(np.float64)
            shifted(flat, self.exponent - self.history.exponent, out=flat)
            self.exponent = self.history.exponent
        for old in range(max(self.turn, turn - parts), turn):
            recent = _channels(self.history, (old - 1) * size, (old + 1) * size, self.channels)
            for channel, nodes in enumerate(recent):
                ring[old % parts, channel] = self._transform(nodes)
        self.turn = turn
        newer, live = (turn - 1) % parts + 1, min(turn, parts)
        spectrum = np.zeros(size + 1, dtype=np.complex128)
        if size <= _SMALL:  # several parts at a time, as many as stay in the cache
            batch = RADIX // self.channels
            for first, last, shift in (0, newer, parts - newer), (newer, live, -newer):
                for lo in range(first, last, batch):
                    hi = min(lo + batch, last)
                    spectrum += np.add.reduce(ring[lo:hi] * kernel[lo + shift : hi + shift], (0, 1))
        else:  # a strip of one part at a time
            for lo in range(0, size, 2**14):
                strip = slice(lo, lo + 2**14 + (lo + 2**14 >= size))
                total = spectrum[strip]
                for age in range(1, live + 1):
                    for past, weight in zip(ring[newer - age], kernel[-age], strict=True):
                        total += past[strip] * weight[strip]
        cyclic = scipy.fft.irfft(spectrum, overwrite_x=True)
        values = cyclic[size:] if self.undo is None else cyclic[size:] * self.undo
        return values, float(cyclic[cyclic.argmax()])


class Level:
    """One range of lags, and its contribution to m g[m] for the current stretch of nodes."""

    def __init__(self, f: Array, size: int, a: float, c: float, history: History, n: int) -> None:
        self.size, self.stop, self._history, self._n = size, len(f), history, n
        self._weights = kernels(f[size:], size, a, c)
        self._hold(np.zeros(0), 0, 0.0)
        used = self._weights.any(axis=0)
        self._line = self._points = None
        if _direct.sparse_cost(int(np.count_nonzero(used)), size) < 30_000 + 50 * size:
            self._points = np.flatnonzero(used)
        else:
            self._line = _DelayLine(self._weights, size, 0, history)
        self._tilted_at = -1
        self._pause = 0  # blocks for which the FFT is left alone after it has failed
        self._resume = 0

    def _hold(self, values: Array, start: int, least: float) -> None:
        self._values, self._start, self._least = values, start, least
        self._exponent = self._history.exponent

    def advance(self, m: int) -> None:
        """Compute the contribution to the ``size`` nodes from m, a multiple of ``size``."""
        if self._line is None or m < self._resume:
            self._compute_exactly(m)
            return
        if self._least:  # the last transform was good to its end
            self._pause //= 2
        values, peak = self._line.output(m // self.size)
        self._hold(values, m, TRUST * peak)

    def contribution(self, m: int, count: int) -> tuple[Array, float]:
        """Return ``count`` values from node m, and the least m g[m] that can bear their error."""
        first = m - self._start
        values, least = self._values[first : first + count], self._least
        if least and self._line is not None and (undo := self._line.undo) is not None:
            least *= max(undo[first], undo[first + count - 1])
        if shift := self._exponent - self._history.exponent:
            return shifted(values, shift), times_two_to(least, shift)
        return values, least

    def improve(self, m: int) -> None:
        """Compute the contribution from node m again, by the next more careful method."""
        start = m - m % self.size
        if self._line is not None and self._tilted_at != start:
            self._tilted_at = start
            tilt = self._flattening_tilt(m)
            if tilt is not None and abs(tilt - self._line.tilt) > 1:
                self._line = None  # free its memory first
                self._line = _DelayLine(self._weights, self.size, tilt, self._history)
                values, peak = self._line.output(start // self.size)
                self._hold(values, start, TRUST * peak)
                return
        self._resume = start + (1 + self._pause) * self.size
        self._pause = min(2 * self._pause + 1, 32)
        self._compute_exactly(m)

    def _flattening_tilt(self, m: int) -> int | None:
        """Return the e-folds by which the nodes before m fall in a block, if they do so evenly."""
        sums = self._history.read(m - 3 * self.size // 16, m).reshape(3, -1).sum(axis=1)
        if not sums.all():
            return None
        earlier, later = -16 * np.diff(np.log(sums))
        return round(later) if abs(later) <= _STEEPEST and abs(later - earlier) < 2 else None

    def _compute_exactly(self, lo: int) -> None:
        """Compute the contribution from node ``lo`` to the block's end, every value accurate."""
        size = self.size
        hi = min(lo - lo % size + size, self._n)
        first = max(0, lo - size - self._weights.shape[1] + 1)
        span = lo - size - first, hi - size - first
        channels = _channels(self._history, first, hi - size, len(self._weights))
        total = np.zeros(hi - lo)
        for nodes, weights in zip(channels, self._weights, strict=True):
            if self._points is None:
                values, exponent = product(nodes, weights, *span, fft=size > _SMALL)
                total += shifted(values, exponent, out=values)
            else:
                lags = self._points
                total += _direct.sparse(nodes, lags.tolist(), weights[lags].tolist(), *span)
        self._hold(total, lo, 0.0)
