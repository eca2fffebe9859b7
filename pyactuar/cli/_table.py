"""A table from a CSV file or a workbook, whose errors name the line, the cell and the cure."""

import math
import sys
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pyactuar._core import Array
from pyactuar.cli import _header, _numbers, _text, _workbook
from pyactuar.cli._messages import UserError, listed, note, quoted
from pyactuar.cli._text import Row

_TOTALS = {"total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt", "totale", "suma"}
_SAMPLE = 2000  # rows in which other columns are searched for the decimal mark


@dataclass(frozen=True)
class Dialect:
    """What the user has said about a file. None means: find it out."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None


def read(path: str, dialect: Dialect, wanted: Iterable[str]) -> "Table":
    """Read a file, or standard input for "-". The ``wanted`` names help to find the header."""
    name = "standard input" if path == "-" else path
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).expanduser().read_bytes()
    except OSError as error:
        raise UserError(f"Cannot read {name}: {error.strerror}.") from None
    keys = {_header.key(word) for word in wanted}
    if _workbook.is_workbook(data, name):
        rows = _sheet(data, name, dialect.sheet, keys)
        return Table(name, rows, keys, dialect.decimal, None)
    if dialect.sheet is not None:
        raise UserError(f"{name} is a text file, and has no sheets: leave out --sheet.")
    text = _text.decode(data, name, dialect.encoding)
    if text.lstrip().startswith(("<", "{")):
        raise UserError(f"{name} holds HTML, XML or JSON: save the table as CSV or .xlsx.")
    rows, delimiter = _text.split(text, name, dialect.delimiter, dialect.decimal)
    return Table(name, rows, keys, dialect.decimal, delimiter)


def _sheet(data: bytes, name: str, asked: str | None, wanted: Collection[str]) -> list[Row]:
    sheets, hidden = _workbook.sheets(data, name)
    choices = listed(map(quoted, sheets))
    if asked is not None:
        for title, rows in sheets.items():
            if title.strip().casefold() == asked.strip().casefold():
                return rows
        if asked.isdecimal() and 1 <= int(asked) <= len(sheets):
            return list(sheets.values())[int(asked) - 1]
        raise UserError(f"{name} has no sheet {quoted(asked)}: give --sheet one of {choices}.")
    full = [title for title, rows in sheets.items() if rows and title not in hidden]
    if len(full) < 2:
        return sheets[full[0]] if full else []
    tables = [t for t in full if sum(_text.has_number(r.cells) for r in sheets[t][:_SAMPLE]) > 1]
    named = [t for t in tables if any(_header.names_any(r, wanted) for r in sheets[t][:100])]
    if len(named or tables) != 1:
        raise UserError(f"{name} has several sheets: give --sheet one of {choices}.")
    (title,) = named or tables
    note(f"{name} has several sheets, and {quoted(title)} is read. For another, give --sheet.")
    return sheets[title]


class Table:
    """Rows under an optional header. Columns are known by their position from 0."""

    def __init__(
        self,
        name: str,
        rows: list[Row],
        wanted: Collection[str],
        decimal: str | None,
        delimiter: str | None,
    ) -> None:
        self.name, self._decimal, self._delimiter = name, decimal, delimiter
        self._line = "row" if delimiter is None else "line"
        at = _header.find(rows, wanted)
        self.header = [] if at is None else rows[at].cells
        self.rows = rows if at is None else rows[at + 1 :]
        self.skip(rows[: at or 0], "above the header")
        if at is not None and len(self.header) == 1 and not _header.names_any(rows[at], wanted):
            note(f"{self.where(rows[at])}: {self.title(0)} is taken as the header.")
        self._skip_remarks()
        if not self.rows:
            raise UserError(f"{name} has no rows of data.")
        self.width = max(len(self.header), *(len(row.cells) for row in self.rows))
        if self.width == 1 and self.rows[-1].line - self.rows[0].line >= len(self.rows):
            note(f"{name}: blank {self._line}s between the numbers are skipped.")
        if self.header and delimiter is not None and self.width > len(self.header):
            row = next(row for row in self.rows if len(row.cells) > len(self.header))
            raise UserError(
                f"{self.where(row)} has {len(row.cells)} cells, but the header has "
                f"{len(self.header)}: name every column, put quotation marks around a cell that "
                f"holds {delimiter!r}, or give --delimiter."
            )

    def _skip_remarks(self) -> None:
        """Skip comments, repeats of the header, and words set off below the table."""
        self.skip([r for r in self.rows if r.cells == self.header], "a repeat of the header")
        comments = [r for r in self.rows if r.cells[0].startswith("# ")]
        self.skip([r for r in comments if not _text.has_number(r.cells)], "a comment")
        start = len(self.rows)
        while start > 1 and _is_prose(self.rows[start - 1]):
            start -= 1
        if start < len(self.rows) and self.rows[start].line > self.rows[start - 1].line + 1:
            self.skip(self.rows[start:], "text below the table")

    def skip(self, rows: list[Row], reason: str) -> None:
        """Leave rows out, and say so."""
        if rows:
            lines = {row.line for row in rows}
            self.rows = [row for row in self.rows if row.line not in lines]
            which = f"{self._line}{'s' if len(rows) > 1 else ''} {listed(sorted(lines))}"
            note(f"{self.name}: skipped {which} ({reason}).")

    def where(self, row: Row) -> str:
        """Return the file and line of a row, for a message."""
        return f"{self.name}, {self._line} {row.line}"

    def title(self, column: int) -> str:
        """Return the name of a column in quotes, or its number if it has none."""
        name = self.header[column] if column < len(self.header) else ""
        return quoted(name) if name else str(column + 1)

    def titles(self) -> str:
        """Return the titles of all columns, for a message."""
        return listed(map(self.title, range(self.width)), 30)

    def fault(self, row: Row, column: int, problem: str) -> UserError:
        """Return the error for one cell."""
        cell = _cell(row, column)
        what = quoted(cell) if cell else "the empty cell"
        return UserError(f"{self.where(row)}, column {self.title(column)}: {what} {problem}")

    def cells(self, column: int) -> list[str]:
        """Return the text of a column."""
        return [_cell(row, column) for row in self.rows]

    def matches(self, names: Iterable[str]) -> list[int]:
        """Return the columns that have one of these names."""
        keys = {_header.key(name) for name in names}
        return [i for i, name in enumerate(self.header) if _header.keys(name) & keys]

    def find(self, role: str, names: Iterable[str], asked: str | None) -> int | None:
        """Return the column that the user ``asked`` for, or else the one with one of the names."""
        if asked is None:
            hits = self.matches(names)
        else:
            hits = [i for i, name in enumerate(self.header) if name == asked]
            hits = hits or self.matches([asked])
            if not hits and asked.isdecimal() and 1 <= int(asked) <= self.width:
                return int(asked) - 1
            if not hits:
                raise UserError(
                    f"{self.name} has no column {quoted(asked)}: its columns are {self.titles()}."
                )
        if len(hits) > 1:
            raise UserError(
                f"{self.name}: the {role} may be column {' or '.join(map(self.title, hits))}: "
                f"choose with --column {role}=NAME, or by number, as --column {role}={hits[0] + 1}."
            )
        return hits[0] if hits else None

    def skip_missing(self, columns: Iterable[int], allowed: bool) -> None:
        """Leave out the rows that lack a value in these columns, or refuse the first."""
        for column in columns:
            rows = [row for row in self.rows if _numbers.is_missing(_cell(row, column))]
            if rows and not allowed:
                unsaved = self._delimiter is None and not _cell(rows[0], column)
                formula = " (a formula has none until a spreadsheet has saved it)"
                raise self.fault(
                    rows[0],
                    column,
                    f"has no value{formula if unsaved else ''}: fill it in, or "
                    f"give --skip-missing to leave out the {len(rows):,} such "
                    f"row{'s' if len(rows) > 1 else ''}.",
                )
            self.skip(rows, f"no value in column {self.title(column)}")
        if not self.rows:
            raise UserError(f"{self.name} has no complete row.")

    def skip_totals(self, column: int, needed: Iterable[int] = ()) -> None:
        """Leave out a last row that adds up this column, and refuse any other labelled a total.

        A label alone does not count against a row that has all the ``needed`` columns.
        """
        needed = list(needed)
        last = self.rows[-1]
        others = [cell for i, cell in enumerate(last.cells) if cell and i != column]
        if len(self.rows) > 2 and self._adds_up(column):
            lacking = any(not _cell(last, i) for i in needed)
            if _is_total(last) or lacking or (self.width > 1 and not others):
                self.skip([last], "the total of the rows above")
            elif len(self.rows) > 4:
                note(f"{self.where(last)} equals the sum of the rows above: delete it if a total.")
        for row in self.rows:
            if _is_total(row) and not (needed and all(_cell(row, i) for i in needed)):
                raise UserError(f"{self.where(row)} is labelled as a total: delete it.")

    def _adds_up(self, column: int) -> bool:
        *parts, total = map(_numbers.read, self.cells(column))
        for mark in _numbers.MARKS:
            added = sum(getattr(part, mark, None) or 0 for part in parts)
            if added and math.isclose(getattr(total, mark, None) or 0, added, rel_tol=1e-6):
                return True
        return False

    def numbers(self, column: int, *, share: bool = False, blank: float | None = None) -> Array:
        """Return a column of amounts of 0 or more, or of shares from 0 to 1."""
        readings = []
        for row, cell in zip(self.rows, self.cells(column), strict=True):
            reading = _numbers.read(cell)
            if reading is None and blank is not None and _numbers.clean(cell) in ("", "-"):
                reading = _numbers.Reading(blank, blank)
            if reading is None:
                raise self.fault(row, column, "is not a number: correct it, or delete the row.")
            readings.append(reading)
        mark = self._mark(column, readings)
        values = np.array([getattr(reading, mark) for reading in readings], dtype=float)
        self.refuse(np.isnan(values), column, f"is not a number with a decimal {mark}: correct it.")
        self.refuse(np.isinf(values), column, "is too large: correct it.")
        self.refuse(values < 0, column, "is negative: correct it, or delete the row.")
        percent = np.array([reading.percent for reading in readings])
        if not share:
            self.refuse(percent, column, "is a percentage: give an amount.")
            first = next((r.currency for r in readings if r.currency), "")
            other = [r.currency not in ("", first) for r in readings]
            self.refuse(other, column, f"is not in {first}, as those above are: use one currency.")
            return values
        self.refuse([bool(r.currency) for r in readings], column, "is money: give a share.")
        if column < len(self.header) and "%" in self.header[column] and not percent.all():
            note(f"{self.name}: column {self.title(column)} is read in percent, as its name says.")
            values = np.where(percent, values, values / 100)
        elif percent.any() and self._delimiter is not None:
            bare = ~percent & (values > 0)
            self.refuse(bare, column, "has no % sign, but others have: write them all alike.")
        cure = "give a share from 0 to 1, or put % after the numbers or the column's name"
        self.refuse(values > 1, column, f"is above 100%: {cure}.")
        return values

    def refuse(self, bad: Iterable[bool], column: int, problem: str) -> None:
        """Raise for the first bad row, if there is one."""
        for i in np.flatnonzero(np.asarray(bad))[:1]:
            raise self.fault(self.rows[i], column, problem)

    def _mark(self, column: int, readings: list[_numbers.Reading]) -> str:
        """Return the decimal mark: the user's, the column's own, or that of the other columns."""
        if self._decimal:
            return self._decimal
        shown = [reading.shows() for reading in readings]
        proofs = sorted((shown.index(m), m) for m in _numbers.MARKS if m in shown)
        if len(proofs) == 2:
            (first, mark), (second, _) = proofs
            raise self.fault(
                self.rows[second],
                column,
                f"does not have a decimal {mark}, as {quoted(_cell(self.rows[first], column))} in "
                f"{self._line} {self.rows[first].line} does: write the numbers alike.",
            )
        if proofs:
            return proofs[0][1]
        unclear = next((i for i, r in enumerate(readings) if r.point != r.comma), None)
        if unclear is None:
            return "point"
        if self._delimiter == "," and not any("," in cell for cell in self.cells(column)):
            return "point"
        others = (_numbers.read(cell) for row in self.rows[:_SAMPLE] for cell in row.cells)
        # Only fractions below 1 and grouped numbers are sure not to be codes, such as 4.1.
        marks = {r.shows() for r in others if r and not 1 <= (r.point or r.comma or 0) < 100}
        if len(marks := marks - {None}) == 1:
            return str(marks.pop())
        point, comma = readings[unclear][:2]
        raise self.fault(
            self.rows[unclear],
            column,
            f"is ambiguous: give --decimal point if it means {point:.15g}, or --decimal comma if "
            f"it means {comma:.15g}.",
        )


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _is_total(row: Row) -> bool:
    return any(cell[:1].isalpha() and _header.key(cell) in _TOTALS for cell in row.cells)


def _is_prose(row: Row) -> bool:
    return not _text.has_number(row.cells) and " " in row.cells[0] and row.cells[0][0].isalpha()
