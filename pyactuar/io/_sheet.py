"""A sheet: the cells of a text file, a worksheet or a data frame, before the header is known."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyactuar.io import _limits
from pyactuar.io._column import Column

if TYPE_CHECKING:
    from pyactuar.io._column import Index

HEAD = 1000  # rows that decide the delimiter and the types of the columns


class Row(NamedTuple):
    """A row that is not blank: where it starts, and its trimmed cells up to the last full one."""

    line: int
    cells: list[str]
    size: int = 0  # in a text file, the number of cells with the empty ones at the end


class Body(NamedTuple):
    """The rows below a header: the line of each, and the columns."""

    lines: Index
    columns: list[Column]


@dataclass
class Sheet:
    """The first rows, in which to look for the header, and a way to get the rows after it."""

    name: str
    head: list[Row]
    body: Callable[[int], Body]  # from this position in `head` on
    delimiter: str | None = None
    header: list[str] | None = None  # a data frame's own
    # The first line, last line and column of each range of merged cells
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    # For a column, the lines that have each number format. None if the formats cannot be seen.
    formats: Callable[[int], dict[str, list[int]] | None] = lambda column: {}


class Tab(NamedTuple):
    """A sheet that is not loaded yet."""

    title: str
    load: Callable[[], Sheet]
    hidden: bool = False


def without_blank_end(cells: list[str]) -> list[str]:
    """Drop the empty cells at the end of a row."""
    while cells and not cells[-1]:
        cells.pop()
    return cells


def body_of(name: str, lines: Sequence[int], rows: Sequence[Sequence[Any]]) -> Body:
    """Turn rows of any lengths into columns."""
    width = max(map(len, rows), default=0)
    _limits.check_shape(name, len(rows), width)
    if _limits.is_sparse(len(rows) * width, sum(map(len, rows))):
        raise _limits.too_sparse(name)
    nothing = Column(stored=np.full(len(rows), np.nan))
    columns = [
        nothing if cells.count("") == len(cells) else Column.of(cells)
        for cells in zip_longest(*rows, fillvalue="")
    ]
    return Body(np.array(lines, dtype=np.intp), columns)
