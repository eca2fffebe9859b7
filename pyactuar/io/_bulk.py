"""The rows of a long text, parsed by pandas. The first rows say how to parse each column."""

import io
import re
import warnings
from typing import Any, NamedTuple

import numpy as np

from pyactuar.io import _limits, _numbers
from pyactuar.io._column import Column
from pyactuar.io._messages import silenced
from pyactuar.io._sheet import Body, Row


class Text(NamedTuple):
    """A text in UTF-8, its number of line breaks, and a file with the same lines, if any."""

    data: bytes
    breaks: int
    path: str | None


def parse(
    text: Text, head: list[Row], delimiter: str, decimal: str | None, name: str
) -> Body | None:
    """Parse a text from the first of these rows on. Return None if its rows are irregular."""
    import pandas as pd

    data = text.data
    first, width = head[0].line, max(row.size for row in head)
    count = text.breaks + (not data.endswith(b"\n")) - first + 1
    _limits.check_shape(name, count, width)
    if _limits.is_sparse(count * width, len(data) // 2):
        raise _limits.too_sparse(name)
    cells = [{row.cells[i] for row in head if i < len(row.cells)} for i in range(width)]
    mark, floats = _plain_columns(cells, delimiter, decimal)
    # pandas is far quicker when it finds for itself that a column is text.
    forced = {i for i in range(width) if i not in floats and _may_pass_for_numbers(cells[i])}
    for _ in range(3):
        try:
            frame = _read_csv(text, first, width, delimiter, mark, floats, forced)
        except (pd.errors.ParserError, pd.errors.ParserWarning):
            return None
        kinds = [pd.api.types.infer_dtype(frame[i]) for i in range(width)]
        expected = [("floating", "integer") if i in floats else ("string",) for i in range(width)]
        wrong = {i for i in range(width) if kinds[i] not in expected[i] and i not in forced}
        wrong |= {i for i in floats if kinds[i] == "integer" and frame[i].max() >= 1e15}
        if not wrong:
            break
        floats, forced = floats - wrong, forced | wrong
    else:
        return None
    columns = [
        Column(stored=x.to_numpy(float))
        if i in floats
        else Column(x.fillna("") if x.hasnans else x)
        for i, x in frame.items()
    ]
    lines = np.arange(first, first + len(frame))
    if len(frame) != count:  # some cells hold line breaks
        for texts in (column.text for column in columns if column.text is not None):
            inside = texts.str.count("\n").to_numpy(np.intp)
            long = texts[inside > 0].tolist()
            too_long = max(map(len, long), default=0) > _limits.CELL_LENGTH
            if too_long or swallows_rows(long, delimiter, width):
                return None
            lines += np.cumsum(inside) - inside
    return Body(lines, columns)


def swallows_rows(cells: list[str], delimiter: str, width: int) -> bool:
    """Tell a stray quotation mark from a remark of several lines: it takes in numeric cells."""
    taken = (line.split(delimiter) for cell in cells for line in cell.split("\n")[1:])
    return any(len(parts) >= width and _numbers.has_number(parts) for parts in taken)


def _read_csv(
    text: Text,
    first: int,
    width: int,
    delimiter: str,
    mark: str,
    floats: set[int],
    forced: set[int],
) -> Any:
    import pandas as pd

    stream = io.BytesIO(text.data)
    above = [stream.readline() for _ in range(first - 1)]
    # pandas reads a path on several cores. It would skip a quoted line break as no line.
    by_path = text.path and not any(line.count(b'"') % 2 for line in above)
    # Older versions round the last digit wrongly unless they are asked not to.
    is_old = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
    with silenced():  # about mixed types, which the caller checks
        warnings.simplefilter("error", pd.errors.ParserWarning)
        return pd.read_csv(
            text.path if by_path else stream,
            skiprows=first - 1 if by_path else None,
            compression=None,
            sep=r"\s+" if delimiter == " " else delimiter,
            engine="c",
            header=None,
            names=range(width),
            index_col=False,
            dtype=dict.fromkeys(forced, str) or None,
            decimal=mark,
            keep_default_na=False,
            na_values={i: ["", "NA"] for i in floats},
            skip_blank_lines=False,
            skipinitialspace=_has_padding(text.data, stream.tell(), delimiter),
            **({"float_precision": "round_trip"} if is_old else {}),
        )


def _has_padding(data: bytes, start: int, delimiter: str) -> bool:
    """Tell whether any cell starts with a space."""
    if data.find(b" ", start) < 0:
        return False
    codes = np.frombuffer(data, np.uint8)
    for at in range(max(start - 1, 0), codes.size, 2**18):
        piece = codes[at : at + 2**18 + 1]
        before = piece[np.flatnonzero(piece[1:] == 32)]
        if ((before == ord(delimiter)) | (before == 10)).any():
            return True
    return False


def _may_pass_for_numbers(cells: set[str]) -> bool:
    return any(cells) and all(
        re.fullmatch(r"[-+\d.,eE]*", cell) and "-" not in cell[1:] for cell in cells
    )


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
                shown = (r.shows() == word for r in map(_numbers.read, given) if r)
                if mark != delimiter and (decimal or delimiter == "," or any(shown)):
                    found[mark].add(i)
    return max(found.items(), key=lambda item: len(item[1]))
