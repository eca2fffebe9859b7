"""Finding the header among the first rows, and comparing column names."""

import re
from collections.abc import Collection

from pyactuar.cli import _numbers
from pyactuar.cli._text import Row, has_number

_DEPTH = 100  # rows in which the header must lie


def key(name: str) -> str:
    """Return a name without case, spaces or punctuation, which R and people vary freely."""
    return re.sub(r"[\W_]+", "", _numbers.clean(name).casefold())


def keys(name: str) -> set[str]:
    """Return the keys of a column's name with and without its unit, as in "Amount (EUR)"."""
    bare = re.sub(r"\(.*\)|\[.*\]|\bin\s*%", "", name)
    return {key(name), key(_numbers.without_currency(bare))} - {""}


def names_any(row: Row, wanted: Collection[str]) -> bool:
    """Tell whether a row holds one of the keys that are looked for."""
    return any(k in wanted for cell in row.cells for k in keys(cell))


def find(rows: list[Row], wanted: Collection[str]) -> int | None:
    """Return the index of the header, or None if the data start without one.

    It is the row of words that best fits the numbers below it, and has no data above it.
    """
    best, best_rank = None, (False, False, 0)
    head = rows[:_DEPTH]
    for i, row in enumerate(head):
        named = names_any(row, wanted)
        if not _is_words(row, named) or any(_is_data(above, row, named) for above in head[:i]):
            continue
        below = rows[i + 1].cells if i + 1 < len(rows) else []
        fits = has_number(below) and len(below) <= len(row.cells) + (len(row.cells) > 1)
        rank = (fits and named, fits or named, _filled(row))
        if rank > best_rank:
            best, best_rank = i, rank
    return best


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _is_words(row: Row, named: bool) -> bool:
    words = [c for c in row.cells if not _numbers.is_missing(c) and _numbers.read(c) is None]
    if named:  # sectors may be numbered
        return len(words) > 1 or not has_number(row.cells)
    # A mistyped first number must not pass for a header.
    starts = (c[0] for c in words if key(c) not in ("inf", "infinity"))
    return not has_number(row.cells) and any(map(str.isalpha, starts))


def _is_data(row: Row, header: Row, named: bool) -> bool:
    if _filled(row) < _filled(header):
        return False
    return has_number(row.cells[:1] if named else row.cells)
