"""Leaving out rows at the user's wish: by a condition, or for a missing, nil or negative value."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from pyactuar._core import Array
from pyactuar.io import _dates, _numbers, _times, _values, _words
from pyactuar.io._messages import ReadError, ReadNote, few_of, option, plural, quoted
from pyactuar.io._settings import Condition, Settings
from pyactuar.io._table import FileTable

if TYPE_CHECKING:
    from pyactuar.io._column import Mask

_SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def filter_all(tables: list[FileTable]) -> None:
    """Keep the rows that meet the user's conditions."""
    conditions = tables[0].settings.where
    for condition in conditions:
        if condition.sign in ("=", "!="):
            _check_values(tables, condition)
    for table in tables:
        before = table.rows.size
        for condition in conditions:
            if table.rows.size:
                table.rows = table.rows[_meets(table, condition)]
        if conditions:
            table.note(f"{option('where')} keeps {table.rows.size:,} of {plural(before, 'row')}.")
    if not any(table.rows.size for table in tables):
        raise ReadError(f"{tables[0].name}: no row meets {option('where')}: loosen it.")


def column_of(table: FileTable, condition: Condition) -> int:
    """Return the column that a condition tests."""
    hits = table.named(condition.column)
    if len(hits) != 1:
        raise ReadError(
            f"{option('where')} needs one column {quoted(condition.column)}, and {table.name} has "
            f"{len(hits) or 'none'}: give a name or a number among {table.titles()}."
        )
    return hits[0]


def _key(cell: str) -> str | float | None:
    reading = _numbers.read_number(cell)
    is_plain = reading and len(cell) < 16 and reading.point is not None and "," not in cell
    return reading.point if reading and is_plain else _words.label(cell)


def _check_values(tables: list[FileTable], condition: Condition) -> None:
    """Refuse a value that no row has, which is probably mistyped."""
    seen: dict[object, str] = {}
    for table in tables:
        codes, cells = table.columns[column_of(table, condition)].distinct
        seen |= {_key(cells[i]): cells[i] for i in np.unique(codes[table.used]).tolist()}
    for value in condition.values:
        if _key(value) not in seen:
            text = (
                f"no row has {quoted(value)} in column {quoted(condition.column)}, which holds "
                f"{few_of(map(quoted, seen.values()))}."
            )
            if condition.sign == "=":
                raise ReadError(f"{tables[0].name}: {text} Correct {option('where')}.")
            tables[0].note(text)


def _meets(table: FileTable, condition: Condition) -> Mask:
    column = column_of(table, condition)
    cells = table.columns[column]
    if condition.sign not in _SIGNS:
        keys = set(map(_key, condition.values))
        return cells.map(lambda cell: _key(cell) in keys)[table.used] == (condition.sign == "=")
    meets = np.ones(table.rows.size, bool)
    for value in condition.values:
        if _dates.is_date(value):
            bound, x = _times.day(value, "where"), _times.days(table, column)
        elif isinstance(number := _key(value), float):
            bound = number
            if any(map(_dates.is_date, table.sample(column)[:20])):
                x = _times.read_times(table, column).years[table.used]
            else:
                missing = cells.readings.missing[table.used]
                x = np.where(
                    missing, np.nan, _values.numbers(table, column, blank=missing, money=True)
                )
        else:
            raise ReadError(
                f"{option('where')} cannot compare with {quoted(value)}: give a number such as "
                "1234.5, or a date such as 2020-12-31."
            )
        meets &= _SIGNS[condition.sign](x, bound)
    return meets


def skip_missing(table: FileTable, columns: Iterable[int], nil: bool = True) -> None:
    """Leave out the rows that lack a value in these columns, or refuse the first."""
    for column in columns:
        missing = table.columns[column].readings.missing[table.used]
        if nil:
            missing = missing & ~dashes(table, column)
        if missing.any() and not table.settings.skip_missing:
            row = table.rows[missing.argmax()]
            cell = _numbers.clean(table.columns[column].cell(row))
            is_unsaved = table.sheet.delimiter is None and table.sheet.header is None and not cell
            hint = " (a formula has none until a spreadsheet has saved it)" * is_unsaved
            other = f" (or {option('skip_nil', True)}, if a dash is 0)" * (nil and cell == "-")
            table.refuse(
                missing,
                column,
                f"has no value{hint}: fill it in, or give {option('skip_missing', True)}{other} to "
                f"leave out the {plural(int(missing.sum()), 'such row')}.",
            )
        table.skip(table.rows[missing], f"no value in column {table.title(column)}")
    if not table.rows.size:
        raise ReadError(f"{table.name} has no complete row.")


def dashes(table: FileTable, column: int) -> Mask:
    """Return the rows whose cell is a dash, if the user has said that there are nil amounts."""
    cells = table.columns[column]
    found = cells.readings.missing[table.used] & table.settings.skip_nil
    found[found] = [_numbers.clean(c) in ("-", "--") for c in cells.cells(table.rows[found])]
    return found


def by_sign(
    values: Array,
    settings: Settings,
    noun: str,
    place: Callable[[int], str],
    say: Callable[[str, type[ReadNote]], None],
) -> Mask:
    """Return which amounts to keep. Negative ones are refused, unless the user leaves them out."""
    negative, nil = values < 0, (values == 0) & settings.skip_nil
    if negative.any() and not settings.skip_negative:
        raise ReadError(
            f"{place(int(negative.argmax()))} is negative: correct it, or give "
            f"{option('skip_negative', True)} to leave out the "
            f"{plural(int(negative.sum()), f'such {noun}')}."
        )
    if negative.any():
        total = f"{math.fsum(values[negative]):,.2f}"
        say(
            f"left out {plural(int(negative.sum()), f'negative {noun}')}, adding to {total}.",
            ReadNote,
        )
    if nil.any():
        say(f"left out {plural(int(nil.sum()), f'nil {noun}')}.", ReadNote)
    return ~negative & ~nil
