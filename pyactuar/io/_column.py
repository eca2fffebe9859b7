"""One column of a table. Its cells are interpreted on demand, many at a time."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.io import _numbers, _shapes
from pyactuar.io._cores import on_cores
from pyactuar.io._numbers import Stored

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import NDArray

    Mask = NDArray[np.bool_]
    Index = NDArray[np.intp]

SAMPLE = 400  # cells by which a column is judged
_LONG = 20_000  # cells; a longer column is not read one cell at a time


class Readings(NamedTuple):
    """What each cell of a column means, as in `_numbers.Reading`. NaN is no number."""

    point: Array
    comma: Array
    percent: Mask
    currency: Index  # positions in `currencies`, whose first is ""
    currencies: list[str]
    missing: Mask


class Column:
    """Cells that are ``text``, or ``stored`` as numbers, or some of each.

    Text is "" and a stored number is NaN where the cell is of the other kind, or empty.
    """

    def __init__(self, text: pd.Series | None = None, stored: Array | None = None) -> None:
        self.text, self.stored = text, stored
        self.size = len(text if text is not None else stored)  # type: ignore[arg-type]

    @classmethod
    def of(cls, cells: Sequence[Any]) -> Column:
        """Return the column of some Python values, as a workbook or a CSV reader gives them."""
        import pandas as pd

        kinds = set(map(type, cells))
        if kinds <= {float, int}:
            return cls(stored=np.array(cells, dtype=float))
        if kinds == {str}:
            return cls(pd.Series(cells, dtype=object))
        stored = None
        if kinds & {float, int}:
            stored = np.array([c if type(c) in (float, int) else math.nan for c in cells], float)
            cells = ["" if type(c) in (float, int) else c for c in cells]
        spelled = {cell: spell(cell) for cell in set(cells)}
        return cls(pd.Series(list(map(spelled.__getitem__, cells)), dtype=object), stored)

    def cells(self, rows: Any) -> list[str]:
        """Return the trimmed text of the cells in some rows."""
        if self.text is None:
            texts = [""] * len(rows)
        else:
            texts = [cell.strip() for cell in _texts(self.text.array, np.asarray(rows, np.intp))]
        if self.stored is None:
            return texts
        numbers = self.stored[rows].tolist()
        return [t if math.isnan(x) else Stored(x) for t, x in zip(texts, numbers, strict=True)]

    def cell(self, row: int) -> str:
        """Return the trimmed text of one cell."""
        return self.cells([row])[0]

    @cached_property
    def is_varied(self) -> bool:
        """Whether the column has too many different cells to interpret each one in Python."""
        if self.size <= _LONG:
            return False
        rows = np.random.default_rng(0).integers(self.size, size=2000)
        rows = np.unique(rows)
        return len(set(self.cells(rows))) > 0.93 * rows.size

    @cached_property
    def distinct(self) -> tuple[Index, list[str]]:
        """The position of each cell among the different cells, and those cells."""
        return self.find_distinct()

    def find_distinct(self) -> tuple[Index, list[str]]:
        """Compute `distinct`. Threads may do so at once, as a cached property does not allow."""
        import pandas as pd

        codes, cells = np.zeros(self.size, np.intp), [""]
        if self.text is not None:
            codes, found = self.text.factorize()
            cells = [cell.strip() for cell in found.tolist()]
        if self.stored is not None:
            places, numbers = pd.factorize(self.stored)
            codes = np.where(places < 0, codes, places + len(cells))
            cells += map(Stored, numbers.tolist())
        return codes, cells

    def distinct_in(self, rows: Index | slice) -> Index:
        """Return the positions, among the different cells, of those that some rows have."""
        codes, cells = self.distinct
        if isinstance(rows, slice) and self.stored is None:
            return np.arange(len(cells))
        return np.flatnonzero(np.bincount(codes[rows]))

    def map(self, function: Callable[[str], Any], dtype: Any = bool) -> Any:
        """Return a function of each cell. It is called once for each different cell."""
        codes, cells = self.distinct
        found = np.array([function(cell) for cell in cells], dtype=dtype)
        return np.full(self.size, found[0]) if (found == found[0]).all() else found[codes]

    @cached_property
    def empty(self) -> Mask:
        """Whether each cell is empty."""
        empty = np.ones(self.size, bool) if self.stored is None else np.isnan(self.stored)
        if self.text is None:
            return empty
        if self.size <= _LONG:
            return empty & np.array([not cell.strip() for cell in self.text.tolist()], bool)
        if chunks := arrow_chunks(self.text.array):
            return empty & np.concatenate([starts[1:] == starts[:-1] for _, starts in chunks])
        return empty & np.asarray(self.text.array == "", bool)

    def trimmed(self, rows: Index | slice) -> pd.Series:
        """Return the trimmed text of many rows."""
        assert self.text is not None
        text = self.text
        if not isinstance(rows, slice):  # a mask is quicker than positions
            kept = np.zeros(self.size, bool)
            kept[rows] = True
            text = text[kept]
        text, chunks = text.reset_index(drop=True), arrow_chunks(self.text.array)
        if chunks and all(data.size and 32 < data.min() <= data.max() < 128 for data, _ in chunks):
            return text  # it has no space of any kind
        return text.str.strip()

    def stands_out(self) -> Mask:
        """Return whether each text differs from the codes around it, as a label would."""
        assert self.text is not None
        usual = {len(cell) for cell in self.cells(np.arange(1, self.size, self.size // 97))}
        if len(usual) == 1:
            return self.text.str.len().to_numpy() != usual.pop()
        return self.text.str.contains(r"^\D+$| ").to_numpy(bool)

    def has_any(self, words: Iterable[str]) -> Mask:
        """Return whether each text holds the first word of any of these."""
        assert self.text is not None
        firsts = {re.findall(r"[^\W\d]+", word)[0] for word in words}
        return self.text.str.contains("|".join(sorted(firsts))).to_numpy(bool)

    def take(self, rows: Index) -> Column:
        """Return the column of the cells in some rows."""
        text = None if self.text is None else self.text.take(rows)
        return Column(text, None if self.stored is None else self.stored[rows])

    @cached_property
    def readings(self) -> Readings:
        """What each cell means as a number."""
        if self.text is None:
            assert self.stored is not None
            no, none = np.zeros(self.size, bool), np.zeros(self.size, np.intp)
            return Readings(self.stored, self.stored, no, none, [""], self.empty)
        text = self if self.stored is None else Column(self.text)
        if text.is_varied:
            codes, cells, scale = _shapes.by_shape(self.text.array, arrow_chunks(self.text.array))
        else:
            (codes, cells), scale = text.distinct, None
        found = [_numbers.read_number(cell) or _numbers.Reading(None, None) for cell in cells]
        point, comma = (np.array([r[mark] for r in found], float) for mark in (0, 1))
        point, comma = (scale(x) if scale else x[codes] for x in (point, comma))
        missing = np.array([_numbers.is_missing(cell) for cell in cells], bool)[codes]
        if self.stored is not None:
            number = ~np.isnan(self.stored)
            point[number] = comma[number] = self.stored[number]
            missing &= ~number
        currencies = sorted({"", *(r.currency for r in found)})
        currency = np.array([currencies.index(r.currency) for r in found], np.intp)[codes]
        percent = np.array([r.percent for r in found], bool)[codes]
        return Readings(point, comma, percent, currency, currencies, missing)


def prepare(columns: list[Column]) -> None:
    """Find the different cells of long columns on several cores, ahead of their first use."""
    alike = [c for c in columns if c.text is not None and c.size > _LONG and not c.is_varied]
    for column, found in zip(alike, on_cores(Column.find_distinct, alike), strict=True):
        column.distinct = found


def spell(value: Any) -> str:
    """Return a value of any type as a cell. A date loses its time of day."""
    if type(value) in (float, int):
        return Stored(float(value))
    if hasattr(value, "year"):
        return f"{value.year:04}-{value.month:02}-{value.day:02}"
    return "" if value is None else str(value).strip()


def spread(rows: Index, most: int = SAMPLE) -> Index:
    """Return some of these rows, in order: the first ones, and others from all over."""
    if rows.size <= most:
        return rows
    others = np.linspace(most // 2, rows.size - 1, most // 2).astype(np.intp)
    return np.concatenate([rows[: most // 2], rows[others]])


def are_distinct(cells: Any) -> bool:
    """Tell quickly that no cell of a pandas array recurs. False may also mean that it is unsure."""
    if cells.dtype.kind == "i":
        keys = cells.to_numpy().astype(np.uint64)
    elif (chunks := arrow_chunks(cells)) is not None:
        keys = np.concatenate(on_cores(lambda chunk: _shapes.hashes(*chunk), chunks))
    else:
        return len(set(cells.tolist())) == len(cells)
    keys.sort()
    return not (keys[1:] == keys[:-1]).any()


def arrow_chunks(cells: Any) -> list[tuple[np.ndarray, np.ndarray]] | None:
    """Return the bytes of texts and where each starts, if pandas holds them so, with pyarrow."""
    if getattr(cells.dtype, "storage", "") != "pyarrow":
        return None
    found = []
    for chunk in cells.__arrow_array__().chunks:
        _, starts, data = chunk.buffers()
        if str(chunk.type) != "large_string" or chunk.null_count or data is None:
            return None
        for at in range(0, len(chunk), _shapes.CHUNK):
            size = min(_shapes.CHUNK, len(chunk) - at) + 1
            offsets = np.frombuffer(starts, np.int64, size, 8 * (chunk.offset + at))
            text = np.frombuffer(data, np.uint8)[offsets[0] : offsets[-1]]
            found.append((text, offsets - offsets[0]))
    return found


def _texts(cells: Any, rows: Index) -> list[str]:
    """Return some cells of a pandas array. pyarrow would first join all its chunks for that."""
    if getattr(cells.dtype, "storage", "") != "pyarrow":
        return cells.take(rows).tolist()
    chunks = cells.__arrow_array__().chunks
    starts = np.cumsum([0, *map(len, chunks)])
    which, found = starts.searchsorted(rows, "right") - 1, np.empty(rows.size, object)
    for i in np.unique(which).tolist():
        found[which == i] = chunks[i].take(rows[which == i] - starts[i]).to_pylist()
    return found.tolist()
