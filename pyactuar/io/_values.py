"""The numbers in a column, under the decimal mark that the file shows."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from pyactuar._core import Array
from pyactuar.io import _currencies, _numbers, _words
from pyactuar.io._messages import ReadError, option, pair, quoted
from pyactuar.io._numbers import MARKS
from pyactuar.io._table import FileTable

if TYPE_CHECKING:
    from pyactuar.io._column import Mask

SHARES = {"fraction": 1, "percent": 100, "bp": 10_000}

_THREE_DECIMALS = {"BHD", "IQD", "JOD", "KWD", "OMR", "TND"}


def numbers(
    table: FileTable, column: int, *, blank: Mask | None = None, money: bool = False
) -> Array:
    """Return the numbers in the rows in use. The ``blank`` ones are 0."""
    found = table.columns[column].readings
    if found.point is found.comma and blank is None:
        values = found.point[table.used]
        if np.isfinite(values).all():
            return values
    both = {"point": found.point[table.used], "comma": found.comma[table.used]}
    if blank is not None:
        both = {mark: np.where(blank, 0.0, x) for mark, x in both.items()}
    unread = np.isnan(both["point"]) & np.isnan(both["comma"])
    table.refuse(unread, column, "is not a number: correct it, or delete the row.")
    mark = table.settings.decimal or _mark(table, column, both["point"], both["comma"], money)
    values = both[mark]
    table.refuse(np.isnan(values), column, f"is not a number with a decimal {mark}: correct it.")
    table.refuse(np.isinf(values), column, "is too large: correct it.")
    return values


def trial_values(table: FileTable, column: int) -> list[Array]:
    """Return the numbers under each decimal mark that is likely, with NaN for other cells."""
    found = table.columns[column].readings
    if found.point is found.comma:
        return [found.point[table.used]]
    both = [found.point[table.used], found.comma[table.used]]
    if table.settings.decimal:
        return [both[MARKS.index(table.settings.decimal)]]
    failures = [int(np.isnan(x).sum()) for x in both]
    if failures[0] == failures[1] and not np.array_equal(both[0], both[1], equal_nan=True):
        return both
    return [both[int(np.argmin(failures))]]


def _mark(table: FileTable, column: int, point: Array, comma: Array, money: bool) -> str:
    """Return the decimal mark: the column's own, or that of the other columns."""
    cell = table.columns[column].cell
    shown = {"point": np.isnan(comma), "comma": np.isnan(point)}
    proofs = sorted((table.rows[x.argmax()], mark) for mark, x in shown.items() if x.any())
    if len(proofs) == 2:
        (first, mark), (second, _) = proofs
        raise ReadError(
            f"{table.place(second, column)} does not have a decimal {mark}, as "
            f"{quoted(cell(first))} in {table.noun} {table.lines[first]} does: write the numbers "
            "alike."
        )
    if proofs:
        return proofs[0][1]
    unclear = point != comma
    if not unclear.any():
        return "point"
    at = unclear.argmax()
    cells = table.columns[column].cells(table.rows[unclear][:1000])
    marks = {mark for mark in ".," for text in cells if mark in text}
    grouping = "point" if marks == {","} else "comma"  # the mark if the one seen groups digits
    name = table.label_and_unit(column)
    signs = {r.currency for r in map(_numbers.read_number, cells) if r} - {""}
    is_whole = money and len(marks) == 1 and _currencies.unit(name) == 1
    is_whole = is_whole and not any(map(_numbers.has_own_unit, cells))
    is_whole = is_whole and not _THREE_DECIMALS & {*signs, _currencies.in_name(name)}
    is_english = table.sheet.delimiter == "," and "," not in marks
    if is_whole and signs and not (is_english and signs & {"$", "£", "USD", "GBP"}):
        return grouping  # money has no three decimals
    if is_english:
        return "point"
    others = (_numbers.read_number(text) for row in table.sheet.head for text in row.cells)
    # Only fractions below 1 and grouped numbers are sure not to be codes, such as 4.1.
    shows = {r.shows() for r in others if r and not 1 <= (r.point or r.comma or 0) < 100}
    if len(shows := shows - {None}) == 1:
        return str(shows.pop())
    # Whoever writes 1.2 as 1.200 would also write 950 as 950.000.
    is_padded = any(re.search(r"0\D*$", text) for text in cells)
    plain = point[~unclear & ~np.isnan(point)]
    if is_whole and is_padded and plain.size and 100 <= plain.max() < 1000:
        value = (point if grouping == "point" else comma)[at]
        table.note(f"{quoted(cells[0])} is read as {value:.15g}. If not, give {option('decimal')}.")
        return grouping
    raise ReadError(
        f"{table.place(table.rows[at], column)} is ambiguous: give {option('decimal', 'point')} if "
        f"it means {point[at]:.15g}, or {option('decimal', 'comma')} if it means {comma[at]:.15g}."
    )


def formatted(table: FileTable, column: int) -> dict[str, Mask] | None:
    """Return the numbers in use that a workbook shows in each format. None if that is unknown."""
    stored = table.columns[column].stored
    if stored is None:
        return {}
    formats = table.sheet.formats(column)
    if formats is None:
        return None
    lines, is_number = table.lines[table.used], ~np.isnan(stored[table.used])
    return {code: np.isin(lines, found) & is_number for code, found in formats.items()}


def read_shares(
    table: FileTable, column: int, unit: str | None, *, may_be_blank: bool = False
) -> Array:
    """Return a column of shares from 0 to 1. ``unit`` is what the user says that they are in."""
    cells, rows = table.columns[column], table.rows
    found, blank = cells.readings, None
    if may_be_blank:
        blank = cells.empty[rows]
        dashes = np.flatnonzero(found.missing[table.used] & ~blank)
        blank[dashes] = [_numbers.clean(cell) == "-" for cell in cells.cells(rows[dashes])]
    values = numbers(table, column, blank=blank)
    table.refuse(values < 0, column, "is negative: correct it, or delete the row.")
    table.refuse(found.currency[table.used] > 0, column, "is money: give a share.")
    percent, formats = found.percent[table.used], formatted(table, column)
    for code, shown in (formats or {}).items():
        if "%" in code:
            percent = percent | shown
            # A percent sign in quotes or after a backslash is only a label, and scales nothing.
            if "%" not in re.sub(r'"[^"]*"|\\.', "", code):
                values = np.where(shown, values / 100, values)
    name, handle = table.label_and_unit(column), table.handle(column)
    if unit is None and not percent.all():
        if re.search(r"(?i)(?<![a-z])(bps?|basis.?points?)(?![a-z])", name):
            unit = "bp"
        elif "%" in name or re.search(r"(?i)(?<![a-z])(pct|per ?cent|prozent)", name):
            unit = "percent"
            # A default probability is often below 1%, but the share that is lost hardly ever.
            is_large = _words.says(name, "lgd", "recovery") and not _words.says(name, "spread")
            if values.max() <= 1 and (formats is None or "%" not in name or is_large):
                raise ReadError(
                    f"{table.name}: column {table.title(column)} has no number above 1, so its "
                    f"unit is unclear: give {pair('shares', handle, 'percent')} if 0.5 means 0.5%, "
                    f"or {pair('shares', handle, 'fraction')} if it means 50%."
                )
        if unit:
            words = "basis points" if unit == "bp" else unit
            table.note(f"column {table.title(column)} is read in {words}, as its name says.")
    if unit:
        values = np.where(percent, values, values / SHARES[unit])
    elif percent.any() and table.sheet.delimiter is not None:
        bare = ~percent & (values > 0)
        table.refuse(bare, column, "has no % sign, but others have: write them all alike.")
    cure = f"give a share from 0 to 1, or {pair('shares', handle, 'percent')} if it is in percent"
    table.refuse(values > 1, column, f"is above 100%: {cure}.")
    return values
