"""The long lags of the recursion, by relaxed multiplication.

A level of size z owns the lags from z to RADIX * z. Whenever z more nodes are known it transforms
them once, and gets its whole contribution to the next z nodes from the transforms it has kept.
"""

import numpy as np
import scipy

from pyactuar._types import Array
from pyactuar.lattice import _direct
from pyactuar.lattice._history import History
from pyactuar.lattice._near import kernels
from pyactuar.lattice._product import product
from pyactuar.lattice._scaling import shifted, times_two_to
from pyactuar.lattice._spectral import TRUST

RADIX = 16


class Level:
    """One range of lags.

    Attributes
    ----------
    values : ndarray
        Its contribution to m g[m], for the nodes from ``start``, in units of 2^exponent.
    least : float
        The least m g[m] beside which the rounding error of ``values`` is harmless.
    """

    def __init__(self, f: Array, size: int, a: float, c: float, history: History) -> None:
        self.size, self.history = size, history
        self.weights = kernels(f[size : RADIX * size], size, a, c)
        channels, lags = self.weights.shape
        self.values = np.zeros(0)
        self.start = 0
        self.least = 0.0
        self.exponent = history.exponent
        used = self.weights.any(axis=0)
        self._points = None
        if _direct.sparse_cost(int(np.count_nonzero(used)), size) < 30_000 + 50 * size:
            self._points = np.flatnonzero(used)
            return
        self._parts = parts = -(-lags // size)
        blocks = np.zeros((parts, channels, 2 * size))
        for part in range(parts):  # longest lags first, to meet the oldest nodes
            piece = self.weights[:, part * size : (part + 1) * size]
            blocks[parts - 1 - part, :, : piece.shape[1]] = piece
        self._kernel = scipy.fft.rfft(blocks)
        self._ring = np.zeros_like(self._kernel)
        self._ring_exponent = history.exponent
        self._turns = 0

    def _channels(self, lo: int, hi: int) -> list[Array]:
        g = self.history.read(lo, hi)
        return [g] if len(self.weights) == 1 else [g, g * np.arange(lo, hi, dtype=np.float64)]

    def advance(self, m: int) -> None:
        """Compute the contribution to the ``size`` nodes from m, a multiple of ``size``."""
        if self._points is not None:
            self.redo(m, m + self.size)
            return
        size, parts, ring, kernel = self.size, self._parts, self._ring, self._kernel
        self.exponent = self.history.exponent
        if self._ring_exponent != self.exponent:
            flat = ring.view(np.float64)
            shifted(flat, self._ring_exponent - self.exponent, out=flat)
            self._ring_exponent = self.exponent
        slot = self._turns % parts
        self._turns += 1
        for channel, nodes in enumerate(self._channels(m - 2 * size, m)):
            ring[slot, channel] = scipy.fft.rfft(nodes)
        newer, live = slot + 1, min(self._turns, parts)
        if size <= 4096:
            spectrum = (ring[:newer] * kernel[parts - newer :]).sum(axis=(0, 1))
            if live > newer:
                spectrum += (ring[newer:] * kernel[: parts - newer]).sum(axis=(0, 1))
        else:  # row by row, which needs no large temporary array
            spectrum = np.zeros(size + 1, dtype=np.complex128)
            for age in range(live):
                for past, weight in zip(ring[slot - age], kernel[-1 - age], strict=True):
                    spectrum += past * weight
        cyclic = scipy.fft.irfft(spectrum, overwrite_x=True)
        self.values, self.start = cyclic[size:], m
        self.least = TRUST * float(cyclic[cyclic.argmax()])

    def redo(self, lo: int, hi: int) -> None:
        """Compute the contribution to nodes ``lo`` to ``hi`` with full relative accuracy."""
        first = max(0, lo - self.size - self.weights.shape[1] + 1)
        span = lo - self.size - first, hi - self.size - first
        total = np.zeros(hi - lo)
        for nodes, weights in zip(self._channels(first, hi - self.size), self.weights, strict=True):
            if self._points is None:
                values, exponent = product(nodes, weights, *span)
                total += shifted(values, exponent, out=values)
            else:
                lags = self._points
                total += _direct.sparse(nodes, lags.tolist(), weights[lags].tolist(), *span)
        self.exponent = self.history.exponent
        self.values, self.start, self.least = total, lo, 0.0

    def contribution(self, m: int, count: int) -> tuple[Array, float]:
        """Return ``count`` values from node m, and ``least``, in the history's current units."""
        values = self.values[m - self.start : m - self.start + count]
        shift = self.exponent - self.history.exponent
        if shift:
            return shifted(values, shift), times_two_to(self.least, shift)
        return values, self.least
