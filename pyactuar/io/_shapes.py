"""Reading and comparing the cells of a long column without a Python call for each.

"$1,234.50" and "$9,876.00" have one shape: they differ only in their digits. So one cell of each
shape is read by the full grammar. That shows the sign, and the power of ten by which the digits of
every other cell of that shape must be divided.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array
from pyactuar.io._cores import on_cores

if TYPE_CHECKING:
    from pyactuar.io._column import Index

_WIDEST = 32  # bytes; a longer cell is read by itself
CHUNK = 2**15  # cells that are worked on together, in the processor's cache
_EXACT = 10**15  # a float holds every whole number below this
_MASKS = np.array([256**size - 1 for size in range(9)], np.uint64)
_HASH = np.uint64(0x9E3779B97F4A7C15)


def by_shape(
    cells: Any, chunks: list[tuple[np.ndarray, np.ndarray]] | None
) -> tuple[Index, list[str], Callable[[Array], Array]]:
    """Return each cell's shape, a cell of each shape, and a map from their values to all values.

    ``chunks`` has the bytes of the cells and where each starts, if those are at hand.
    """
    import pandas as pd

    parts = (cells[at : at + CHUNK].tolist() for at in range(0, len(cells), CHUNK))
    scans = on_cores(lambda chunk: _scan(*chunk), chunks or map(_packed, parts))
    shapes, digits = map(np.concatenate, zip(*scans, strict=True))
    codes = pd.factorize(shapes)[0]
    first = np.empty(codes.max() + 1, np.intp)
    first[codes[::-1]] = np.arange(codes.size)[::-1]
    # An exponent's digits, and digits outside ASCII, are no part of the whole number.
    odd = np.array([bool(re.search(r"[\d.,][eE][\d+-]|(?![0-9])\d", cells[i])) for i in first])
    alone = np.flatnonzero(odd[codes] | ~(digits < _EXACT))
    codes[alone] = first.size + np.arange(alone.size)
    digits[alone] = 0
    first, zeros = np.concatenate([first, alone]), np.flatnonzero(digits == 0)

    def scale(values: Array) -> Array:
        with np.errstate(all="ignore"):
            powers = np.round(np.log10(digits[first] / np.abs(values)))
            found = digits / (np.sign(values) * 10 ** np.maximum(powers, 0))[codes]
            if (powers < 0).any():  # $1.2M
                found *= (10 ** np.maximum(-powers, 0))[codes]
        found[zeros] = values[codes[zeros]]
        return found

    return codes, [cell.strip() for cell in cells.take(first).tolist()], scale


def _packed(cells: list[str]) -> tuple[np.ndarray, np.ndarray]:
    text = "".join(cells)
    pieces = cells if text.isascii() else [cell.encode(errors="replace") for cell in cells]
    starts = np.append(0, np.cumsum(np.fromiter(map(len, pieces), np.int64, len(cells))))
    return np.frombuffer(text.encode(errors="replace"), np.uint8), starts


def _words(data: np.ndarray, starts: np.ndarray, most: int) -> Iterator[np.ndarray]:
    """Yield the first eight bytes of each cell as one number, then the next eight, and so on."""
    lengths = np.diff(starts)
    padded = np.append(data, np.zeros(most + 8, np.uint8))
    words = np.ndarray(padded.size - 7, "<u8", padded, strides=(1,))
    size, is_even = int(lengths.max()), lengths.min() == lengths.max()
    for place in range(0, min(size, most), 8):
        if is_even:  # as claim numbers are
            yield words[place::size][: lengths.size] & _MASKS[min(size - place, 8)]
        else:
            yield words[starts[:-1] + place] & _MASKS.take(lengths - place, mode="clip")


def hashes(data: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Return a number for each cell. Equal cells have equal numbers."""
    found = np.zeros(starts.size - 1, np.uint64)
    for i, word in enumerate(_words(data, starts, 64)):
        word *= _HASH + np.uint64(2 * i)
        found += word ^ (word >> np.uint64(29))
    return found


def _scan(data: np.ndarray, starts: np.ndarray) -> tuple[np.ndarray, Array]:
    """Return a hash of each cell's shape, and its digits as a whole number: NaN if too long."""
    lengths = np.diff(starts)
    shapes, digits = np.zeros(lengths.size, np.uint64), np.zeros(lengths.size)
    has_begun = np.zeros(lengths.size, bool)
    for i, word in enumerate(_words(data, starts, _WIDEST)):
        places = word.view(np.uint8).reshape(-1, 8).T.copy()
        number, scale = np.zeros(lengths.size, np.uint32), np.ones(lengths.size, np.uint32)
        for byte in places[: lengths.max() - 8 * i]:
            digit = byte - np.uint8(48)
            is_digit = digit < 10
            factor = is_digit * np.uint8(9) + np.uint8(1)
            number *= factor
            number += digit * is_digit
            scale *= factor
            # A leading zero is part of the shape: 0,123 is no grouped number.
            has_begun |= is_digit & (digit > 0)
            byte -= (digit - np.uint8(1)) * (is_digit & has_begun)
        digits = digits * scale + number
        word = places.T.copy().view(np.uint64).ravel() * (_HASH + np.uint64(2 * i))
        shapes += word ^ (word >> np.uint64(29))
    long = lengths > _WIDEST
    shapes[long], digits[long] = 0, np.nan
    return shapes, digits
