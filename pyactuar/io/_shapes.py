"""Reading a long column of formatted numbers without a Python call for each cell.

"$1,234.50" and "$9,876.00" have one shape: they differ only in their digits. So one cell of each
shape is read by the full grammar. That shows the sign, and the power of ten by which the digits of
every other cell of that shape must be divided.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from pyactuar._core import Array

if TYPE_CHECKING:
    from pyactuar.io._column import Index

_WIDEST = 32  # bytes; a longer cell is read by itself
_CHUNK = 2**15  # cells that are worked on together, in the processor's cache
_EXACT = 10**15  # a float holds every whole number below this
_HASH = np.uint64(0x9E3779B97F4A7C15)


def by_shape(cells: list[str]) -> tuple[Index, list[str], Callable[[Array], Array]]:
    """Return each cell's shape, a cell of each shape, and a map from their values to all values."""
    import pandas as pd

    shapes, digits = np.empty(len(cells), np.uint64), np.empty(len(cells))
    for start in range(0, len(cells), _CHUNK):
        part = slice(start, start + _CHUNK)
        shapes[part], digits[part] = _scan(cells[part])
    codes = pd.factorize(shapes)[0]
    first = np.empty(codes.max() + 1, np.intp)
    first[codes[::-1]] = np.arange(codes.size)[::-1]
    # An exponent's digits, and digits outside ASCII, are no part of the whole number.
    odd = np.array([bool(re.search(r"[\d.,][eE][\d+-]|(?![0-9])\d", cells[i])) for i in first])
    alone = np.flatnonzero(odd[codes] | ~(digits < _EXACT))
    codes[alone] = first.size + np.arange(alone.size)
    digits[alone] = 0
    first = np.concatenate([first, alone])

    def scale(values: Array) -> Array:
        with np.errstate(all="ignore"):
            divisors = np.sign(values) * 10 ** np.round(np.log10(digits[first] / np.abs(values)))
            return np.where(digits == 0, values[codes], digits / divisors[codes])

    return codes, [cells[i].strip() for i in first], scale


def _scan(cells: list[str]) -> tuple[np.ndarray, Array]:
    """Return a hash of each cell's shape, and its digits as a whole number: NaN if too long."""
    data = np.frombuffer(("\0".join(cells) + "\0").encode(errors="replace"), np.uint8)
    ends = np.flatnonzero(data == 0)
    shapes, digits = np.zeros(len(cells), np.uint64), np.zeros(len(cells))
    if ends.size != len(cells):
        return shapes, digits + np.nan
    starts = np.concatenate([[0], ends[:-1] + 1])
    lengths = ends - starts
    for place in range(min(lengths.max(), _WIDEST)):
        byte = data.take(np.minimum(starts + place, ends))
        digit = byte - np.uint8(48)
        is_digit = digit < 10
        digits *= is_digit * np.uint8(9) + np.uint8(1)
        digits += digit * is_digit
        # A leading zero is part of the shape: 0,123 is no grouped number.
        shapes ^= byte - (digit - np.uint8(1)) * (is_digit & (digits > 0))
        shapes *= _HASH
    long = lengths > _WIDEST
    shapes[long], digits[long] = 0, np.nan
    return shapes, digits
