"""The nodes that a recursion has computed, each stretch under the scale in force at the time."""

import numpy as np

from pyactuar._types import Array
from pyactuar.lattice._direct import window
from pyactuar.lattice._scaling import shifted

_FORGOTTEN = 2000  # nodes written this many doublings ago are below the floor


class History:
    """A growing array whose entries from ``starts[i]`` on are in units of 2^exponents[i]."""

    def __init__(self, exponent: int) -> None:
        self.values = np.empty(0)
        self.starts = [0]
        self.exponents = [exponent]
        self.exponent = exponent

    def reserve(self, capacity: int) -> None:
        self.values = window(self.values, 0, capacity)

    def write(self, position: int, block: Array) -> None:
        stop = position + len(block)
        if stop > len(self.values):
            self.reserve(2 * stop)
        self.values[position:stop] = block

    def rescale(self, position: int, exponent: int) -> None:
        """Write in units of 2^exponent from this position on."""
        self.starts.append(position)
        self.exponents.append(exponent)
        self.exponent = exponent

    def read(self, lo: int, hi: int) -> Array:
        """Return nodes ``lo`` to ``hi`` in the current units, perhaps as a view."""
        if lo >= self.starts[-1]:
            return self.values[lo:hi]
        out = np.zeros(hi - lo)
        stop = hi
        for start, exponent in zip(reversed(self.starts), reversed(self.exponents), strict=True):
            if stop <= lo or self.exponent - exponent > _FORGOTTEN:
                break
            start = max(start, lo)
            if start < stop:
                target = out[start - lo : stop - lo]
                shifted(self.values[start:stop], exponent - self.exponent, out=target)
                stop = start
        return out

    def finish(self, n: int, mantissa: float, exponent: int) -> Array:
        """Return the first n nodes times mantissa * 2^exponent. The history is spent."""
        out = self.values[:n] if n <= len(self.values) < n + 1024 else window(self.values, 0, n)
        stops = [*self.starts[1:], n]
        for start, stop, own in zip(self.starts, stops, self.exponents, strict=True):
            part = out[start:stop]
            if own + exponent < -_FORGOTTEN:
                part[:] = 0.0
            else:
                shifted(part, own + exponent, mantissa, out=part)
        return out
