"""The rows of a long text, parsed by pandas. The first rows say how to parse each column."""

import contextlib
import io
import re
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pyactuar.io import _limits, _numbers
from pyactuar.io._column import Column, prepare
from pyactuar.io._cores import on_cores
from pyactuar.io._sheet import Body, Row

_PIECE = 2**22  # bytes that are parsed at a time


class _Style(NamedTuple):
    """How to parse the rows. The columns that are not ``floats`` stay text."""

    width: int
    delimiter: str
    mark: str
    floats: set[int]


def parse_rows(
    data: bytes, breaks: int, head: list[Row], delimiter: str, decimal: str | None, name: str
) -> Body | None:
    """Parse a text from the first of these rows on. Return None if its rows are irregular."""
    import pandas as pd

    if not delimiter.isascii():  # pandas splits at one byte
        return None
    first, width = head[0].line, max(row.size for row in head)
    count = breaks + (not data.endswith(b"\n")) - first + 1
    _limits.check_shape(name, count, width)
    if _limits.is_sparse(count * width, len(data) // 2):
        raise _limits.too_sparse(name)
    cells = [{row.cells[i] for row in head if i < len(row.cells)} for i in range(width)]
    mark, floats = _plain_columns(cells, delimiter, decimal)
    start = 0
    for _ in range(first - 1):
        start = data.index(b"\n", start) + 1
    while True:
        parts = _parts(data, start, _Style(width, delimiter, mark, floats))
        if parts is None:
            return None
        if not (wrong := {i for i in floats for part in parts if not _are_floats(part[i])}):
            break
        floats -= wrong
    columns = []
    for i in range(width):
        if i in floats:
            columns.append(Column(stored=np.concatenate([p[i].to_numpy()[1:] for p in parts])))
        else:
            text = pd.concat([part[i].iloc[1:] for part in parts], ignore_index=True)
            columns.append(Column(text.fillna("") if text.hasnans else text))
    lines = np.arange(first, first + columns[0].size)
    if lines.size != count:  # some cells hold line breaks
        for texts in (column.text for column in columns if column.text is not None):
            inside = texts.str.count("\n").to_numpy(np.intp)
            long = texts[inside > 0].tolist()
            too_long = max(map(len, long), default=0) > _limits.CELL_LENGTH
            if too_long or swallows_rows(long, delimiter, width):
                return None
            lines += np.cumsum(inside) - inside
    prepare(columns)
    return Body(lines, columns)


def _are_floats(values: Any) -> bool:
    """Tell whether pandas found only numbers, and no identifier that a float would round."""
    return values.dtype == float and not (values.to_numpy() >= 1e15).any()


def swallows_rows(cells: list[str], delimiter: str, width: int) -> bool:
    """Tell a stray quotation mark from a remark of several lines: it takes in numeric cells."""
    taken = (line.split(delimiter) for cell in cells for line in cell.split("\n")[1:])
    return any(len(parts) >= width and _numbers.has_number(parts) for parts in taken)


def _parts(data: bytes, start: int, style: _Style) -> list[Any] | None:
    """Parse a text in pieces, on several cores. pandas would warn if its own pieces differed."""
    import pandas as pd

    cuts = [start]
    while 0 < (cut := data.find(b"\n", cuts[-1] + _PIECE) + 1) < len(data):
        cuts.append(cut)
    if len(cuts) > 1:
        with contextlib.suppress(pd.errors.ParserError):  # a cut may lie inside quotation marks
            return on_cores(
                lambda ends: _read_csv(data, style, *ends), pairwise([*cuts, len(data)])
            )
    try:
        return [_read_csv(data, style, start, len(data))]
    except pd.errors.ParserError:
        return None


def _read_csv(data: bytes, style: _Style, start: int, end: int) -> Any:
    """Parse some lines, below a row of NA that fixes the width and keeps text columns text."""
    import pandas as pd

    width, delimiter, mark, floats = style
    top = delimiter.join(['"NA"'] * width).encode() + b"\n"
    piece = top + memoryview(data)[start:end]
    # Older versions round the last digit wrongly unless they are asked not to.
    is_old = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
    return pd.read_csv(
        io.BytesIO(piece),
        sep=r"\s+" if delimiter == " " else delimiter,
        engine="c",
        header=None,
        low_memory=False,
        decimal=mark,
        keep_default_na=False,
        na_values={i: ["", "NA"] for i in floats},
        skip_blank_lines=False,
        skipinitialspace=_has_padding(piece, delimiter),
        **({"float_precision": "round_trip"} if is_old else {}),
    )


def _has_padding(data: bytes, delimiter: str) -> bool:
    """Tell whether any cell starts with a space."""
    if b" " not in data:
        return False
    codes = np.frombuffer(data, np.uint8)
    before = codes[np.flatnonzero(codes[1:] == 32)]
    return bool(((before == ord(delimiter)) | (before == 10)).any())


def _plain_columns(
    cells: list[set[str]], delimiter: str, decimal: str | None
) -> tuple[str, set[int]]:
    """Return a decimal mark, and the columns that are sure to be plain numbers with that mark."""
    found: dict[str, set[int]] = {".": set(), ",": set()}
    for word, mark in zip(_numbers.MARKS, found, strict=True):
        # A code such as 007, or one too long for a float, must stay text.
        plain = re.compile(rf"-?(0|[1-9]\d{{0,14}})([{mark}]\d+)?([eE][+-]\d\d)?", re.ASCII)
        for i, column in enumerate(cells):
            given = column - {"", "NA"}
            if decimal in (None, word) and given and all(map(plain.fullmatch, given)):
                shown = (r.shows() == word for r in map(_numbers.read_number, given) if r)
                if mark != delimiter and (decimal or delimiter == "," or any(shown)):
                    found[mark].add(i)
    return max(found.items(), key=lambda item: len(item[1]))
