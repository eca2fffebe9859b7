"""From the bytes of a text file to rows of cells: the encoding, then the delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from pyactuar.cli import _numbers
from pyactuar.cli._messages import UserError, note, quoted

# In order of trust: a comma or a space may also be part of a number.
DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}

_BOMS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ONE_COLUMN = "\x1f"  # a delimiter that no text file holds
_SAMPLE = 2000  # rows that decide the delimiter


class Row(NamedTuple):
    """A row that is not blank: where it starts, and its trimmed cells up to the last full one."""

    line: int
    cells: list[str]


def trimmed(cells: list[str]) -> list[str]:
    """Drop the empty cells at the end of a row."""
    while cells and not cells[-1]:
        cells.pop()
    return cells


def decode(data: bytes, name: str, encoding: str | None) -> str:
    """Return the text of a file, with plain line ends. A byte-order mark overrules ``encoding``."""
    encoding = next((codec for bom, codec in _BOMS if data.startswith(bom)), encoding)
    if encoding is None and data[:2000].count(0) > len(data[:2000]) / 4:
        big = data[:2000:2].count(0) > data[1:2000:2].count(0)
        encoding = "utf-16-be" if big else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise UserError(
            f"--encoding {encoding} is unknown: give a name such as cp1252, cp1250 or shift_jis."
        ) from None
    except UnicodeError:
        if encoding:
            raise UserError(
                f"{name} is not valid {encoding} text: give its --encoding, or save it as UTF-8."
            ) from None
        text = data.decode("cp1252", errors="replace")
        encoding = "legacy"
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if control := re.search("[\x00-\x08\x1f]", text):
        line = 1 + text.count("\n", 0, control.start())
        raise UserError(
            f"{name}, line {line} has the control character {control[0]!r}, so the file is not "
            "plain text: save it as CSV or .xlsx."
        )
    if encoding == "legacy":
        note(f"{name} is not UTF-8, and is read as cp1252. If names look wrong, give --encoding.")
    text = re.sub("\r\r?\n|\r", "\n", text)
    return re.sub(r"(?m)^```\w*$", "", text)  # the fence around a table copied from Markdown


def split(
    text: str, name: str, delimiter: str | None, decimal: str | None
) -> tuple[list[Row], str]:
    """Return the rows of a text, and the delimiter between their cells."""
    if declared := re.match(r'"?sep=(.)"?[ ,;\t]*\n', text, re.IGNORECASE):
        text, delimiter = text[declared.end() - 1 :], delimiter or declared[1]
    delimiter = delimiter or _delimiter(text, name, decimal)
    rows = list(_rows(text, delimiter, name))
    _name_row_names(rows, text, delimiter)
    return rows, delimiter


def _rows(text: str, delimiter: str, name: str | None = None) -> Iterator[Row]:
    """Yield the rows. Bad quoting is an error if the file has a ``name``, and else the end."""
    lines: Iterator[str] = io.StringIO(text)
    if delimiter == " ":
        lines = (line.strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if name and reader.line_num > line and _swallows_rows(cells, delimiter):
                raise csv.Error
            if cells := trimmed([cell.strip() for cell in cells]):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        if name:
            raise UserError(
                f'{name}, line {line}: a quotation mark (") is not closed, so its cell swallows '
                "the lines below: close it or remove it."
            ) from None


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Tell a stray quotation mark from a remark of several lines: it takes in numeric cells."""
    taken = (line.split(delimiter) for cell in cells for line in cell.split("\n")[1:])
    return any(len(parts) >= len(cells) and has_number(parts) for parts in taken)


def has_number(cells: list[str]) -> bool:
    """Tell whether any of these cells is a number."""
    return any(map(_numbers.read, cells))


def _delimiter(text: str, name: str, decimal: str | None) -> str:
    """Return the first delimiter that sets numbers apart in about as many rows as any does."""
    samples = {d: list(islice(_rows(text, d), _SAMPLE)) for d in DELIMITERS.values()}
    lines = [row.cells[0] for row in islice(_rows(text, _ONE_COLUMN), _SAMPLE)]
    for d in ";|":
        if 2 * sum(line.endswith(d) for line in lines) > len(lines):
            return d
    scores = {
        d: sum(len(row.cells) > 1 and has_number(row.cells) for row in rows)
        for d, rows in samples.items()
    }
    alone = sum(_numbers.read(line) is not None for line in lines)
    best = max(scores.values())
    if not best or alone > 2 * best:
        padded = 2 * sum(line.endswith(",") for line in lines) > len(lines)
        return _ONE_COLUMN if alone and not padded else ","
    word, choice = next((w, d) for w, d in DELIMITERS.items() if 2 * scores[d] >= best)
    if choice not in ", " or 2 * alone < best:
        return choice

    # Most lines are a number as they stand, and also split into numbers: 1234,5 or 12 500.
    rows = samples[choice]
    first = next((i for i, line in enumerate(lines) if _numbers.read(line)), 0)
    widths = {len(row.cells) for row in rows[first:]}
    above = [len(row.cells) for row in rows[:first] if not has_number(row.cells)]
    if above and choice == "," and above[-1] >= max(widths):
        return choice
    if len(widths) > 1 or (above and above[-1] not in widths) or decimal:
        return _ONE_COLUMN
    raise UserError(
        f"{name}, line {rows[first].line}: {quoted(lines[first])} may be one number or "
        f"{max(widths)} columns: give --decimal comma or --decimal point for one number, or "
        f"--delimiter {word} for columns."
    )


def _name_row_names(rows: list[Row], text: str, delimiter: str) -> None:
    """Shift the header of R's write.table, which has no cell above the quoted row names."""
    if len(rows) < 2 or has_number(rows[0].cells):
        return
    if all(len(row.cells) == len(rows[0].cells) + 1 for row in rows[1:]):
        lines = text.split("\n")
        if delimiter in " \t" or all(lines[row.line - 1].startswith('"') for row in rows):
            rows[0].cells.insert(0, "")
