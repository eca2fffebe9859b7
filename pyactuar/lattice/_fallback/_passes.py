"""Passes over whole arrays, and the plain sums. An entry that is not 0 is called a point."""

import numpy as np
from numpy.typing import NDArray

from pyactuar._core import Array
from pyactuar.lattice import _direct
from pyactuar.lattice._limits import FLOOR, PEAK
from pyactuar.lattice._scaling import exponent_of, shifted


def support(x: Array) -> tuple[int, int]:
    """Return the least range that holds every point; (0, 0) if there is none."""
    if len(x) and x[0] and x[-1]:
        return 0, len(x)
    used = x != 0
    if not used.any():
        return 0, 0
    return int(used.argmax()), len(x) - int(used[::-1].argmax())


def normalise(x: Array, out: Array) -> tuple[int, int, int, int]:
    """Write x / 2^e into ``out``, with a peak just under 2^PEAK and 0 for what is under the floor.

    Return the range that holds the points, e, and the number of points. Only that range is set.
    """
    start, stop = support(x)
    if start == stop:
        return 0, 0, 0, 0
    x = x[start:stop]
    exponent = exponent_of(x[x.argmax()]) - PEAK
    x = shifted(x, -exponent, out=out[start:stop])
    floor = FLOOR * 2.0 ** (PEAK - 4)
    if x[x.argmin()] >= floor:
        return start, stop, exponent, len(x)
    small = x < floor
    x[small] = 0.0
    first, stop = support(x)
    return start + first, start + stop, exponent, len(x) - int(np.count_nonzero(small))


def rescale(x: Array, floor: float, mantissa: float, exponent: int) -> None:
    """Replace what is below the floor by 0, and multiply the rest by mantissa * 2^exponent."""
    x[x < floor] = 0.0
    if exponent or mantissa != 1:
        shifted(x, exponent, mantissa, out=x)


def runs(flags: NDArray[np.bool_], gap: int) -> list[tuple[int, int]]:
    """Return ranges that cover the flags. Flags at most ``gap`` apart share a range."""
    where = np.flatnonzero(flags)
    if not len(where):
        return []
    breaks = np.flatnonzero(np.diff(where) > gap)
    starts, stops = where[np.r_[0, breaks + 1]], where[np.r_[breaks, -1]] + 1
    return list(zip(starts.tolist(), stops.tolist(), strict=True))


def dense(x: Array, w: Array, lo: int, out: Array) -> None:
    """Write the entries of x * w from ``lo`` into ``out``, by summing every term."""
    out[:] = _direct.dense(x, w, lo, lo + len(out))


def sparse(x: Array, w: Array, lo: int, out: Array) -> None:
    """Do the same by adding one shifted copy of x for each point of w."""
    out[:] = _direct.sparse(x, w, lo, lo + len(out))


def scattered(x: Array, w: Array, lo: int, out: Array) -> None:
    """Do the same by adding one term for each pair of points."""
    out[:] = _direct.scattered(x, w, lo, lo + len(out))
