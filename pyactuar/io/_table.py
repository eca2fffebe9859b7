"""A table under its header, whose errors name the line, the cell and the cure."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from pyactuar.io import _words
from pyactuar.io._column import Column, spread
from pyactuar.io._messages import ReadError, ReadNote, few_of, pair, quoted
from pyactuar.io._record import ranges
from pyactuar.io._settings import Settings
from pyactuar.io._sheet import Sheet

if TYPE_CHECKING:
    from pyactuar.io._column import Index, Mask


@dataclass
class FileTable:
    """Columns, known by their position from 0, and the ``rows`` of them that are still in use."""

    sheet: Sheet
    settings: Settings
    header: list[str]
    units: list[str]
    columns: list[Column]
    lines: Index
    rows: Index
    notes: list[ReadNote] = field(default_factory=list)
    captions: list[tuple[int, str]] = field(default_factory=list)  # titles, headings, footnotes
    tab: str = ""
    remarks: list[str] = field(default_factory=list)  # on the file's sheets of notes
    _samples: dict[int, tuple[Column, Index, list[str]]] = field(default_factory=dict)

    @property
    def used(self) -> Index | slice:
        """The rows in use, as an index that copies nothing while they are all the rows."""
        return slice(None) if self.rows.size == self.lines.size else self.rows

    @property
    def name(self) -> str:
        """The file, and the sheet if it has several."""
        return self.sheet.name

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.columns)

    @property
    def noun(self) -> str:
        """What a message calls a row."""
        return "row" if self.sheet.delimiter is None else "line"

    def copy(self) -> FileTable:
        """Return a table whose rows and notes can change without touching this one."""
        return replace(self, notes=list(self.notes), captions=list(self.captions))

    def label(self, column: int) -> str:
        """Return the name of a column, or "" if it has none."""
        return self.header[column] if column < len(self.header) else ""

    def label_and_unit(self, column: int) -> str:
        """Return the name of a column, with its cell in the row of units."""
        unit = self.units[column] if column < len(self.units) else ""
        return f"{self.label(column)} ({unit.strip('()')})" if unit else self.label(column)

    def title(self, column: int) -> str:
        """Return the name of a column in quotes, or its number if it has none."""
        return quoted(self.label(column)) if self.label(column) else str(column + 1)

    def titles(self) -> str:
        """Return the titles of all columns, for a message."""
        return few_of(map(self.title, range(self.width)), 30)

    def handle(self, column: int) -> str:
        """Return the name or number by which a user can ask for a column."""
        name = self.label(column)
        is_usable = name and name.isprintable() and self.header.count(name) == 1
        return name if is_usable else str(column + 1)

    def sample(self, column: int) -> list[str]:
        """Return the cells by which a column is judged."""
        cells, rows, texts = self._samples.get(column, (None, None, []))
        if cells is not self.columns[column] or rows is not self.rows:
            texts = self.columns[column].cells(spread(self.rows))
            self._samples[column] = self.columns[column], self.rows, texts
        return texts

    def gaps(self) -> Mask:
        """Return whether each row in use follows a line that is blank or skipped."""
        lines, gaps = self.lines[self.used], np.zeros(self.rows.size, bool)
        if lines.size and lines[-1] - lines[0] >= lines.size:
            gaps[1:] = np.diff(lines) > 1
        return gaps

    def cells(self, row: int) -> list[str]:
        """Return the cells of a row."""
        return [column.cell(row) for column in self.columns]

    def where(self, row: int) -> str:
        """Return the file and line of a row, for a message."""
        return f"{self.name}, {self.noun} {self.lines[row]}"

    def place(self, row: int, column: int) -> str:
        """Return the file, line, column and text of a cell, for a message."""
        cell = self.columns[column].cell(row)
        what = quoted(cell) if cell else "the empty cell"
        return f"{self.where(row)}, column {self.title(column)}: {what}"

    def refuse(self, bad: Mask, column: int, problem: str) -> None:
        """Raise for the first of the rows in use that is bad, if there is one."""
        if bad.any():
            raise ReadError(f"{self.place(self.rows[bad.argmax()], column)} {problem}")

    def note(self, text: str, kind: type[ReadNote] = ReadNote) -> None:
        """Say what was assumed."""
        self.notes.append(kind(f"{self.name}: {text}"))

    def skipped(self, lines: Iterable[int], reason: str, kind: type[ReadNote] = ReadNote) -> None:
        """Say that some lines were left out."""
        if found := list(lines):
            self.note(
                f"skipped {self.noun}{'s' * (len(found) > 1)} {few_of(found)} ({reason}).", kind
            )
            which = f"{self.noun}{'s' * (len(found) > 1)} {ranges(found)}"
            listed = {"table": self.name, "number": len(found), "rows": which}
            self.notes[-1].skipped = listed | {"reason": str(ReadNote(reason))}

    def skip(self, rows: Index, reason: str, kind: type[ReadNote] = ReadNote) -> None:
        """Leave rows out, and say so."""
        if len(rows):
            self.rows = np.delete(self.rows, self.rows.searchsorted(rows))
            self.skipped(self.lines[rows].tolist(), reason, kind)

    def matches(self, names: Iterable[str]) -> list[int]:
        """Return the columns that have one of these names."""
        keys = {_words.key(name) for name in names}
        return [i for i, name in enumerate(self.header) if _words.keys(name) & keys]

    def named(self, asked: str) -> list[int]:
        """Return the columns that the user may mean by a name or a number."""
        hits = [i for i, name in enumerate(self.header) if name == asked] or self.matches([asked])
        if not hits and asked.isdecimal() and 1 <= int(asked[:9]) <= self.width:
            return [int(asked) - 1]
        return hits

    def asked(self, role: str, name: str | None = None) -> int | None:
        """Return the column that the user has given to a role, if any."""
        name = name or self.settings.column.get(role)
        if name is None:
            return None
        if not (hits := self.named(name)):
            raise ReadError(
                f"{self.name} has no column {quoted(name)}: its columns are {self.titles()}."
            )
        return self.only(role, hits)

    def only(self, role: str, hits: list[int]) -> int:
        """Return the one column that can have a role, or ask the user to choose."""
        if len(hits) > 1:
            raise Ambiguous(
                f"{self.name}: the {role} may be column {few_of(map(self.title, hits[:-1]))} or "
                f"{self.title(hits[-1])}: choose with {pair('column', role)}, by name or number, "
                f"as {pair('column', role, self.handle(hits[0]))}."
            )
        return hits[0]


class Ambiguous(ReadError):
    """Several columns can have one role."""

    is_named = True  # their names say so
