"""From a text to a sheet. The first rows show the delimiter, and pandas parses a long file."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from pyactuar.io import _aligned, _bulk, _limits, _numbers
from pyactuar.io._messages import ReadError, option, quoted
from pyactuar.io._numbers import has_number
from pyactuar.io._sheet import HEAD, Body, Row, Sheet, body_of, without_blank_end

# In order of trust: a comma or a space may also be part of a number.
DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}

_ONE_COLUMN = "\x1f"  # a delimiter that no text file holds
_HEAD_BYTES = 2**19
_GUESS_LINES = 200  # of a long text, that decide the delimiter


def text_sheet(data: bytes, name: str, delimiter: str | None, decimal: str | None) -> Sheet:
    """Return the sheet of a text in UTF-8."""
    if re.match(rb"\s*(<|\[?\s*{)", data):
        raise ReadError(f"{name} holds HTML, XML or JSON: save the table as CSV or .xlsx.")
    breaks = _count_breaks(data)
    _limits.check_shape(name, breaks, 1)
    check_lines(data, name, delimiter)
    if declared := re.match(rb'"?sep=([ -~\t])"?[ ,;\t]*\n', data, re.IGNORECASE):
        data, delimiter = data[declared.end() - 1 :], delimiter or declared[1].decode()
    start = re.match(rb"\s*", data).end()  # type: ignore[union-attr]
    text = _first_lines(data, start + _HEAD_BYTES)
    if delimiter is None:
        lines = text.lstrip().split("\n", _GUESS_LINES)[:_GUESS_LINES]
        blank = "\n" * data.count(b"\n", 0, start)
        delimiter = _guess_delimiter(
            text if len(data) < 2**17 else blank + "\n".join(lines), name, decimal
        )
        if delimiter in " ," and (cuts := _aligned.column_starts(text, delimiter)):
            return text_sheet(_aligned.with_tabs(data.decode(), cuts).encode(), name, "\t", decimal)
    head = list(islice(_split_rows(text, delimiter, name), HEAD))
    whole = len(head) < HEAD and len(data) <= start + _HEAD_BYTES
    _limits.check_shape(name, 1, max((row.size for row in head), default=0))
    _name_row_names(head, text, delimiter)

    def body(first: int) -> Body:
        rows = head[first:]
        if rows and not whole:
            if parsed := _bulk.parse_rows(data, breaks, rows, delimiter, decimal, name):
                return parsed
            rows = list(islice(_split_rows(data.decode(), delimiter, name), first, None))
        return body_of(name, [row.line for row in rows], [row.cells for row in rows])

    return Sheet(name, head, body, delimiter)


def _count_breaks(data: bytes) -> int:
    codes = np.frombuffer(data, np.uint8)
    return sum(
        int(np.count_nonzero(codes[i : i + 2**18] == 10)) for i in range(0, codes.size, 2**18)
    )


def _first_lines(data: bytes, size: int) -> str:
    """Return the whole lines that hold the first bytes."""
    return data[: data.find(b"\n", size) + 1 or None].decode()


def check_lines(data: bytes, name: str, delimiter: str | None) -> None:
    """Refuse a line with too many cells or too long a cell. Only a long line can have either."""
    marks = [(mark or "").encode() for mark in ([delimiter] if delimiter else "\t;|,")]
    step, end = _limits.COLUMNS // 2, 0
    for at in range(0, len(data), step):
        if at >= end and data.find(b"\n", at, at + step) < 0:
            start, end = data.rfind(b"\n", 0, at) + 1, data.find(b"\n", at) % (len(data) + 1)
            mark = max(marks, key=lambda mark: data.count(mark, start, min(end, start + 2**22)))
            cells = 1 + data.count(mark, start, end)
            _limits.check_shape(name, 1, cells)
            if end - start > 4 * cells * _limits.CELL_LENGTH or _has_long(data[start:end], mark):
                line = data.count(b"\n", 0, start) + 1
                raise _limits.long_cell(f"{name}, line {line}")


def _has_long(line: bytes, mark: bytes) -> bool:
    return any(len(cell.decode()) > _limits.CELL_LENGTH for cell in line.split(mark))


def _split_rows(text: str, delimiter: str, name: str | None = None) -> Iterator[Row]:
    """Yield the rows. Bad quoting is an error if the file has a ``name``, and else the end."""
    lines: Iterator[str] = io.StringIO(text)
    if delimiter == " ":
        lines = (line.strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if (
                name
                and reader.line_num > line
                and _bulk.swallows_rows(cells, delimiter, len(cells))
            ):
                raise ReadError(
                    f'{name}, line {line}: a quotation mark (") is not closed, so its cell '
                    "swallows the lines below: close it or remove it."
                )
            if cells and (filled := without_blank_end([cell.strip() for cell in cells])):
                yield Row(line, filled, len(cells))
            line = reader.line_num + 1
    except csv.Error:
        if name:
            raise _limits.long_cell(f"{name}, line {line}") from None


def _guess_delimiter(text: str, name: str, decimal: str | None) -> str:
    """Return the first delimiter that sets numbers apart in about as many rows as any does."""
    samples = {
        d: list(islice(_split_rows(text, d), HEAD)) if d in text else []
        for d in DELIMITERS.values()
    }
    lines = [row.cells[0] for row in islice(_split_rows(text, _ONE_COLUMN), HEAD)]
    for d in ";|":
        if 2 * sum(line.endswith(d) for line in lines) > len(lines):
            return d
    scores = {
        d: sum(len(row.cells) > 1 and has_number(row.cells) for row in rows)
        for d, rows in samples.items()
    }
    alone = sum(_numbers.read_number(line) is not None for line in lines)
    best = max(scores.values())
    if not best or alone > 2 * best:
        padded = 2 * sum(line.endswith(",") for line in lines) > len(lines)
        return _ONE_COLUMN if alone and not padded else ","
    word, choice = next((w, d) for w, d in DELIMITERS.items() if 2 * scores[d] >= best)
    if choice not in ", " or 2 * alone < best:
        return choice

    # Most lines are a number as they stand, and also split into numbers: 1234,5 or 12 500.
    rows = samples[choice]
    first = next((i for i, line in enumerate(lines) if _numbers.read_number(line)), 0)
    widths = {len(row.cells) for row in rows[first:]}
    if not widths:  # a stray quotation mark, which will be named
        return choice
    above = [len(row.cells) for row in rows[:first] if not has_number(row.cells)]
    if above and choice == "," and above[-1] >= max(widths):
        return choice
    if len(widths) > 1 or (above and above[-1] not in widths) or decimal:
        return _ONE_COLUMN
    raise ReadError(
        f"{name}, line {rows[first].line}: {quoted(lines[first])} may be one number or "
        f"{max(widths)} columns: give {option('decimal', 'comma')} or {option('decimal', 'point')} "
        f"for one number, or {option('delimiter', word)} for columns."
    )


def _name_row_names(rows: list[Row], text: str, delimiter: str) -> None:
    """Shift the header of R's write.table, which has no cell above the quoted row names."""
    if len(rows) < 2 or has_number(rows[0].cells):
        return
    if all(len(row.cells) == len(rows[0].cells) + 1 for row in rows[1:]):
        lines = text.split("\n")
        if delimiter in " \t" or all(lines[row.line - 1].startswith('"') for row in rows):
            rows[0].cells.insert(0, "")
