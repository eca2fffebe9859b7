"""The long lags of the recursion, by relaxed multiplication.

A level of size z owns lags of z and more. Whenever z more knots are known it transforms them once,
and gets its whole contribution to the next z knots from the transforms it has kept.
"""

import math

import numpy as np
import scipy

from pyactuar._core import Array
from pyactuar.lattice import _direct
from pyactuar.lattice._arrays import channels_of, weights_of, window
from pyactuar.lattice._costs import Way
from pyactuar.lattice._fallback._history import History
from pyactuar.lattice._limits import TRUST
from pyactuar.lattice._scaling import shifted, times_two_to

_SMALL = 4096  # up to this size a level's transforms fit in the cache


class _DelayLine:
    """The transforms of a level's weights, in parts of ``size`` lags, and of the knots they meet.

    Everything is multiplied by a ramp that rises ``tilt`` e-folds over ``size`` entries.
    """

    def __init__(self, weights: Array, size: int, tilt: int, history: History) -> None:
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
                blocks[:, :size] = window(row, part * size, stop * size).reshape(-1, size)
                # The longest lags come first, because they are multiplied by the oldest knots.
                self.kernel[::-1][part:stop, channel] = self._transform(blocks)
        self.ring = np.zeros(self.kernel.shape, dtype=np.complex128)
        self.exponent = history.exponent
        self.turn = 0  # the ring holds what is needed up to knot turn * size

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
            first = (old - 1) * size
            recent = self.history.read(first, first + 2 * size)
            for channel, nodes in enumerate(channels_of(recent, first, self.channels)):
                ring[old % parts, channel] = self._transform(nodes)
        self.turn = turn
        newer, live = (turn - 1) % parts + 1, min(turn, parts)
        spectrum = np.zeros(size + 1, dtype=np.complex128)
        if size <= _SMALL:  # several parts at a time, as many as stay in the cache
            batch = 16 // self.channels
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
    """One range of lags, and its contribution to m g[m] for the present block of knots."""

    def __init__(self, f: Array, size: int, a: float, c: float, history: History) -> None:
        self.size, self._history = size, history
        self._weights = weights_of(f[size:], size, a, c)
        self._line: _DelayLine | None = None
        self._tilt = self._resume = self._ready = 0
        self._way = Way.HANDED_IN

    def tilt(self, e_folds: int) -> None:
        self._line, self._tilt, self._ready = None, e_folds, 0

    def pause(self, resume: int, way: Way) -> None:
        self._resume, self._way, self._ready = resume, way, 0

    def hold(self, m: int, values: Array, least: float = 0.0) -> None:
        """Keep the contribution from knot m to the end of its block."""
        self._ready = m - m % self.size + self.size
        if len(values) < self._ready - m:
            values = window(values, 0, self._ready - m)
        self._values, self._start, self._least = values, m, least
        self._exponent = self._history.exponent

    def contribution(self, m: int, count: int) -> tuple[Array, float]:
        """Return ``count`` values from knot m, and the least m g[m] that can bear their error."""
        if m >= self._ready:
            self._update(m)
        first = m - self._start
        values, least = self._values[first : first + count], self._least
        if 0 < least < math.inf and self._line and (undo := self._line.undo) is not None:
            least *= max(undo[first], undo[first + count - 1])
        if shift := self._exponent - self._history.exponent:
            return shifted(values, shift), times_two_to(least, shift)
        return values, least

    def _update(self, m: int) -> None:
        size, start = self.size, m - m % self.size
        if m >= self._resume:
            self._line = self._line or _DelayLine(self._weights, size, self._tilt, self._history)
            values, peak = self._line.output(m // size)
            self.hold(start, values, TRUST * peak if peak < math.inf else math.inf)
        elif self._way == Way.HANDED_IN:
            self.hold(m, np.zeros(0), math.inf)
        else:
            add = _direct.dense if self._way == Way.DENSE else _direct.sparse
            first = max(0, m - size - self._weights.shape[1] + 1)
            channels = channels_of(self._history.read(first, start), first, len(self._weights))
            total = np.zeros(start + size - m)
            for nodes, weights in zip(channels, self._weights, strict=True):
                total += add(nodes, weights, m - size - first, start - first)
            self.hold(m, total)
