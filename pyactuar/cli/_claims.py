"""A claims file: one amount a row, and perhaps its year or date."""

import datetime
import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.cli import _header, _numbers, _table
from pyactuar.cli._messages import UserError, listed, note
from pyactuar.cli._table import Dialect, Table

ROLES = ("amount", "year")
AMOUNTS = ("amount", "claim amount", "loss amount", "claim size", "paid", "incurred", "cost")
# These may also head a claim's number or grade, so they count only if none of the above is there.
LOOSE_AMOUNTS = ("loss", "losses", "claim", "claims", "size", "severity", "value", "x")
YEARS = ("year", "accident year", "loss year", "claim year")
DATES = ("date", "accident date", "loss date", "claim date", "date of loss")
MAX_YEARS = 1000

_LONGEST_GAP = 50  # years without a claim; more is probably a mistyped year
_SERIAL = re.compile(r"[1-7]\d{4}([.,]\d+)?")
_DAY_ZERO = datetime.date(1899, 12, 30)


class Claims(NamedTuple):
    """The amounts in a file, and the table and columns that they came from."""

    amounts: Array
    table: Table
    amount_column: int
    year_column: int | None

    def yearly_counts(self, span: tuple[int, int] | None) -> tuple[Array, int]:
        """Return the number of claims in each year of the span, and the first of these years."""
        table, column = self.table, self.year_column
        assert column is not None
        cells = table.cells(column)
        if "dat" in table.title(column).lower() and all(map(_SERIAL.fullmatch, cells)):
            note(f"{table.name}: column {table.title(column)} is read as Excel's day numbers.")
            cells = [str(_DAY_ZERO + datetime.timedelta(int(cell[:5]))) for cell in cells]
        found = [_year(cell) for cell in cells]
        cure = "give a year, or a date with a year of four digits"
        table.refuse([year is None for year in found], column, f"is not a year: {cure}.")
        years = np.array(found, dtype=int)
        first, last = span or (int(years.min()), int(years.max()))
        outside = (years < first) | (years > last)
        table.refuse(outside, column, f"is outside --years {first}:{last}: widen that span.")
        if span is None and np.diff(np.unique(years)).max(initial=0) > _LONGEST_GAP:
            odd = np.abs(years - np.median(years))
            cure = "correct it, or confirm the span with --years FIRST:LAST"
            table.refuse(odd == odd.max(), column, f"lies far from the other years: {cure}.")
        counts = np.bincount(years - first, minlength=last - first + 1)
        if span is None and not counts.all():
            empty = listed(first + np.flatnonzero(counts == 0))
            note(f"{table.name} has no claim in {empty}: each counts as a year with 0 claims.")
        if counts.size > 2 and (counts == 1).all():
            note(
                f"{table.name} has one row a year: each is read as one claim, not as a year's sum."
            )
        return counts.astype(float), first


def read_claims(
    path: str, dialect: Dialect, columns: Mapping[str, str], skip_missing: bool = False
) -> Claims:
    """Read the amounts of a claims file. ``columns`` has the user's choice for each role."""
    wanted = (*AMOUNTS, *LOOSE_AMOUNTS, *YEARS, *DATES, *columns.values())
    table = _table.read(path, dialect, [name for name in wanted if not name.isdecimal()])
    year = table.find("year", YEARS if table.matches(YEARS) else DATES, columns.get("year"))
    amount = table.find("amount", AMOUNTS, columns.get("amount"))
    if amount is None:
        amount = _guess_amount(table, year)
    table.skip_totals(amount)
    table.skip_missing([amount], skip_missing)
    return Claims(table.numbers(amount), table, amount, year)


def _guess_amount(table: Table, year: int | None) -> int:
    """Return the only column of numbers besides years and row numbers, or the only one named."""
    numeric = [i for i in range(table.width) if i != year and _is_numeric(table, i)]
    if table.width > 1:
        numeric = [i for i in numeric if not _is_index(table, i)]
    named = [i for i in numeric if i in table.matches(LOOSE_AMOUNTS)]
    if len(numeric) == 1:
        return numeric[0]
    if len(named) == 1:
        note(f"{table.name}: the amounts are read from column {table.title(named[0])}.")
        return named[0]
    if table.width == 1 and year is None:
        return 0
    raise UserError(
        f"{table.name}: no column is clearly the amount: give --column amount=NAME with one of "
        f"{table.titles()}."
    )


def _is_numeric(table: Table, column: int) -> bool:
    cells = [cell for cell in table.cells(column)[:200] if not _numbers.is_missing(cell)]
    return 2 * sum(_numbers.read(cell) is not None for cell in cells) > len(cells)


def _is_index(table: Table, column: int) -> bool:
    """Tell row names and identifiers from amounts."""
    name = table.header[column] if column < len(table.header) else ""
    if re.search(r"(?i)(\b|_)(id|no|nr|number|index)\b", name):
        return True
    if column == 0 and table.header and _header.key(name) in ("", "unnamed0"):
        return True
    cells = table.cells(column)
    return len(cells) > 2 and any(
        all(cell == str(i) for i, cell in enumerate(cells, start)) for start in (0, 1)
    )


def _year(cell: str) -> int | None:
    """Return the year in a cell. The order of day and month does not matter to it."""
    text = _numbers.clean(cell).removeprefix("'")
    if compact := re.fullmatch(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)?(T.*)?", text):
        return int(compact[1])
    if whole := re.fullmatch(r"(\d{1,4})([.,]0{1,2})?|([12])[., '](\d{3})([.,]0{1,2})?", text):
        return int(whole[1] or whole[3] + whole[4])
    if _numbers.read(text) and not re.fullmatch(r"\d\d\.\d{4}", text):
        return None
    date = re.sub(r"\d{1,2}:\d\d(:\d\d)?(\.\d+)?(\s*[+-]\d\d:?\d\d)?", " ", text)
    years = set(re.findall(r"(?<!\d)(?:1[5-9]|2[0-2])\d\d(?!\d)", date))
    return int(years.pop()) if len(years) == 1 else None
