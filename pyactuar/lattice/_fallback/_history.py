"""The knots that a recursion has computed, each stretch under the scale in force at the time."""

import numpy as np

from pyactuar._core import Array
from pyactuar.lattice._arrays import window
from pyactuar.lattice._fallback._passes import support
from pyactuar.lattice._scaling import shifted

_FORGOTTEN = 2000  # knots written this many doublings ago are below the floor


class History:
    """A growing array, which is now written in units of 2^exponent.

    It drops knots that later ones have left below the floor, so that with very many claims its
    memory follows the body of the distribution.
    """

    def __init__(self, exponent: int, first: float, capacity: int) -> None:
        self.exponent = exponent
        self._values = np.zeros(capacity)
        self._values[0] = first
        self._offset = 0  # the knot in _values[0]
        self._scales = [(0, exponent)]  # the first knot of each stretch, and its exponent

    def write(self, position: int, block: Array) -> None:
        stop = position + len(block)
        if stop > self._offset + len(self._values):
            first = self._scales[0][0]
            self._values = window(
                self._values, first - self._offset, 2 * stop - first - self._offset
            )
            self._offset = first
        self._values[position - self._offset : stop - self._offset] = block

    def rescale(self, position: int, exponent: int) -> None:
        """Write in units of 2^exponent from this position on."""
        self._scales = [scale for scale in self._scales if exponent - scale[1] <= _FORGOTTEN]
        self._scales.append((position, exponent))
        self.exponent = exponent

    def length(self) -> int:
        """Return the number of knots up to the last that is not 0."""
        return self._offset + support(self._values)[1]

    def read(self, lo: int, hi: int) -> Array:
        """Return knots ``lo`` to ``hi`` in the current units, perhaps as a view."""
        if lo >= self._scales[-1][0]:
            return self._values[lo - self._offset : hi - self._offset]
        return self.convert(np.zeros(hi - lo), lo, 1.0, -self.exponent)

    def convert(self, out: Array, lo: int, mantissa: float, exponent: int) -> Array:
        """Copy the knots from ``lo``, times mantissa * 2^exponent, into an array of zeros."""
        stop = min(lo + len(out), self._offset + len(self._values))
        for start, own in reversed(self._scales):
            start = max(start, lo)
            if start < stop:
                values = self._values[start - self._offset : stop - self._offset]
                shifted(values, own + exponent, mantissa, out=out[start - lo : stop - lo])
                stop = start
        return out
