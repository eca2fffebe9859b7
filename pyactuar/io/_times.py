"""Which column says when a claim occurred, and the years and dates in it."""

from __future__ import annotations

import datetime
import re
from typing import NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.io import _dates, _numbers, _words
from pyactuar.io._column import Column
from pyactuar.io._messages import ReadError, few_of, option, pair, quoted
from pyactuar.io._table import FileTable
from pyactuar.io._words import says

YEARS = ("year", "accident year", "loss year", "claim year")
DATES = ("date", "accident date", "loss date", "claim date", "date of loss")

_OCCURRENCE, _PLAIN, _OTHER, _NEVER = range(4)  # how surely a name means the time of the loss


class Times(NamedTuple):
    """The year of every cell, and its day since 1970 in each order that fits. NaN for none."""

    years: Array
    days: list[Array]
    remark: str = ""
    is_unclear: bool = False  # the years depend on the order


def candidates(table: FileTable) -> dict[int, bool]:
    """Return the columns of years or dates, and whether each holds full dates."""
    found, usual = {}, table.matches([*YEARS, *DATES])
    for i in range(table.width):
        name = table.label(i)
        cells = [cell for cell in table.sample(i) if not _numbers.is_missing(cell)]
        cells = cells[:: max(1, len(cells) // 60)]
        is_named = says(name, "year", "date") or "dat" in name.lower()
        if 2 * sum(map(_dates.is_date, cells)) > len(cells):
            found[i] = True
        elif i in usual or (cells and _holds_years(cells, name, is_named)):
            found[i] = _has_days(cells, name)
    return found


def _takes_serials(name: str) -> bool:
    is_money = says(name, "paid", "incurred", "amount") and re.search(r"(?i)to.?date", name)
    return (says(name, "date") or "dat" in name.lower()) and not is_money


def _has_days(cells: list[str], name: str) -> bool:
    days = _dates.read_dates(cells, None, _takes_serials(name)).days
    return 2 * int((~np.isnan(next(iter(days.values())))).sum()) > len(cells)


def _holds_years(cells: list[str], name: str, is_named: bool) -> bool:
    serials = _takes_serials(name) and (says(name, "date") or not says(name, "amount", "other"))
    years = next(iter(_dates.read_dates(cells, None, serials).years.values()))
    good = years[(years >= 1900) & (years <= 2100)]
    if 2 * good.size <= len(cells):
        return False
    if is_named:
        return not says(name, "id") or not says(name, "claim")
    if says(name, "id", "incurred", "paid", "amount", "loose", "other", "reserve", "part"):
        return False
    # Without a name, they must be recent, close together, and written as years.
    is_plain = sum(bool(re.fullmatch(r"(\w\w ?)?\d{4}([/-]\d{2,4})?", cell)) for cell in cells)
    is_recent = good.min() >= 1950 and good.max() <= datetime.date.today().year + 1
    is_close = np.ptp(good) <= 2 * np.unique(good).size + 5
    return bool(is_recent and is_close and is_plain >= good.size > 1)


def read_times(table: FileTable, column: int, short_years: bool = True) -> Times:
    """Return the times in a column, as far as the rows in use show how they are written."""
    cells = table.columns[column]
    if cells.is_varied and cells.text is not None:  # the time of day makes them all differ
        cells = Column(cells.text.str.replace(_dates.TIME, "", regex=True), cells.stored)
    codes, texts = cells.distinct
    used = cells.distinct_in(table.used)
    serials = _takes_serials(table.label(column)) or column == table.asked("date")
    found = _dates.read_dates(
        [texts[i] for i in used], table.settings.date_order, serials, short_years
    )

    def spread_out(values: Array) -> Array:
        every = np.full(len(texts), np.nan)
        every[used] = values
        return every.take(codes)

    years, days = (_different(list(x.values())) for x in (found.years, found.days))
    days = [spread_out(x) for x in days if not np.isnan(x).all()]
    return Times(spread_out(years[0]), days, found.remark, len(years) > 1)


def _different(arrays: list[Array]) -> list[Array]:
    return [
        x
        for i, x in enumerate(arrays)
        if not any(np.array_equal(x, y, equal_nan=True) for y in arrays[:i])
    ]


def unclear(table: FileTable, column: int) -> ReadError:
    """Return the error for dates that can be read in several orders."""
    orders = " or ".join(option("date_order", order) for order in _dates.ORDERS)
    return ReadError(
        f"{table.place(table.rows[0], column)} and the dates below it can be read in several "
        f"orders of day, month and year: give {orders}."
    )


def days(table: FileTable, column: int) -> Array:
    """Return the day of each row in use, and refuse a column that does not give them all."""
    found = read_times(table, column).days
    if len(found) > 1:
        raise unclear(table, column)
    values = found[0][table.used] if found else np.full(table.rows.size, np.nan)
    table.refuse(np.isnan(values), column, "is not a date: give one such as 2020-12-31.")
    return values


def day(text: str, keyword: str) -> float:
    """Return the day since 1970 of a date in an argument."""
    found = _different(list(_dates.read_dates([text], None, False).days.values()))
    if len(found) != 1 or np.isnan(found[0][0]):
        raise ReadError(f"{option(keyword)} has {quoted(text)}: give a date as 2020-12-31.")
    return float(found[0][0])


def _name_rank(name: str) -> int:
    if says(name, "no time of loss", "valuation"):
        return _NEVER
    if says(name, "other time"):
        return _OTHER
    if says(name, "occurrence"):
        return _OCCURRENCE
    return _PLAIN if name and _words.keys(name) & _words.PLAIN_TIMES else _OTHER


def is_of_loss(name: str) -> bool:
    """Tell whether a name says that its column gives the time of the loss."""
    return _name_rank(name) == _OCCURRENCE


def time_columns(table: FileTable, found: dict[int, bool]) -> tuple[int | None, int | None]:
    """Return the column of the years and that of the dates. They may be one, or None."""
    given = table.settings.column
    year, date = table.asked("year"), table.asked("date")
    ranks = {i: _name_rank(table.label(i)) for i in found}
    usable = [i for i in found if ranks[i] != _NEVER]
    usable = [i for i in usable if not table.columns[i].empty[table.used].all()] or usable
    if "year" not in given:
        year = date if date is not None else _year_column(table, found, ranks, usable)
    if "date" not in given and year is not None:
        dates = [i for i in usable if found[i] and ranks[i] <= _PLAIN]
        dates = [i for i in dates if ranks[i] == min(ranks[j] for j in dates)]
        if found.get(year, True):
            date = year
        elif len(dates) == 1:
            date = dates[0]
    return year, date


def _year_column(
    table: FileTable, found: dict[int, bool], ranks: dict[int, int], usable: list[int]
) -> int | None:
    usable = sorted(usable, key=lambda i: (found[i], ranks[i]))  # years before dates
    if len(usable) > 1:
        full = [i for i in usable if table.columns[i].empty[table.used].mean() < 0.5]
        usable = [i for i in usable if i in full or ranks[i] == _OCCURRENCE] or usable
    cars = [i for i in range(table.width) if says(table.label(i), "vehicle")]
    of_car = [i for i in usable if cars and ranks[i] == _PLAIN and not found[i]]
    if len(usable) < 2:
        if of_car and min(abs(i - of_car[0]) for i in cars) == 1:
            raise ReadError(
                f"{table.name}: column {table.title(of_car[0])} may be the year of the vehicle: "
                f"give {pair('column', 'year', table.handle(of_car[0]))} if it is that of the "
                f"loss, or {pair('column', 'year', None)}."
            )
        if usable and ranks[usable[0]] == _OTHER:
            table.note(f"the years are read from column {table.title(usable[0])}.")
        return usable[0] if usable else None

    times = {i: read_times(table, i) for i in usable}
    years = {i: times[i].years[table.used] for i in usable}

    def differ(i: int, j: int) -> bool:
        return bool((np.abs(years[i] - years[j]) > 0).any())

    hits = [i for i in usable if i not in of_car or not any(differ(i, j) for j in usable)]
    hits = [i for i in hits if ranks[i] <= _PLAIN] or hits or usable
    if len({found[i] for i in hits}) == 1 and found[hits[0]]:  # "Loss date" before "Date"
        hits = [i for i in hits if ranks[i] == ranks[hits[0]]]
    first = hits[0]
    rivals = [i for i in hits[1:] if differ(first, i)]
    for i in list(rivals):
        if found[i] and not found[first]:
            is_near = bool(np.nanmax(np.abs(years[first] - years[i])) <= 1)
            is_stated = ranks[first] == _OCCURRENCE and (is_near or ranks[i] == _PLAIN)
            is_cut = any(_is_cut(years[first], days[table.used]) for days in times[i].days)
            if is_stated or (is_near and is_cut):
                rivals.remove(i)
    if rivals:
        table.only("year", sorted([first, *rivals]))
    if not any(differ(first, i) for i in hits):
        first = min(hits, key=lambda i: np.isnan(years[i]).sum())
    passed = [i for i in usable if differ(first, i) and (not found[i] or i in hits)]
    if passed:
        table.note(
            f"the years are read from column {table.title(first)}, not from "
            f"{few_of(map(table.title, passed))}. For another, give {pair('column', 'year')}."
        )
    return first


def _is_cut(years: Array, days: Array) -> bool:
    """Tell whether the years are financial ones: they change at a date, and never go back."""
    return not (np.diff(years[np.argsort(days, kind="stable")]) < 0).any()


def filled_down(table: FileTable, column: int, before: np.ndarray) -> None:
    """Repeat each year that is written once, above its group. ``before`` has the headings too."""
    cells = table.columns[column]
    empty = cells.empty[before]
    if empty[0] or cells.empty[table.used].sum() < 2:
        return
    heads = cells.cells(before[~empty])
    if len(set(heads)) == len(heads):
        source = np.arange(cells.size)
        source[before] = np.maximum.accumulate(np.where(empty, 0, before))
        table.columns = [c.take(source) if i == column else c for i, c in enumerate(table.columns)]
        table.note(f"an empty cell in column {table.title(column)} takes the year above it.")


def from_captions(table: FileTable, by_tab: bool) -> Array | None:
    """Return each row's year from the heading above it, or else from the title of its sheet."""
    lines = table.lines[table.used]
    stated = sorted((line, year) for line, text in table.captions if (year := _year_in(text)))
    stated = [(line, year) for line, year in stated if line < lines[-1]]
    if any(line > lines[0] for line, _ in stated) and stated[0][0] < lines[0]:
        starts, years = np.array(stated).T
        found = years[starts.searchsorted(lines) - 1].astype(float)
        if np.ptp(found):
            table.note("the years are read from the headings.")
            return found
    if by_tab and (year := _year_in(table.tab) or (stated[-1][1] if stated else None)):
        table.note(f"the year is taken to be {year}, from the title.")
        return np.full(lines.size, float(year))
    return None


def _year_in(text: str) -> int | None:
    """Return the year in a heading: the only one, or the first of a period of up to a year."""
    ends = re.findall(r"\d\d?[./-]\w{1,3}[./-]\d{4}|\d{4}-\d\d-\d\d", text)
    if len(ends) == 2 and not says(text, "valuation"):
        found = _dates.read_dates(ends, None, False)
        for order, (first, last) in found.days.items():
            if 0 < last - first <= 366:
                return int(found.years[order][0])
    years = re.findall(r"(?<![\d.,/-])(?:19|20)\d\d(?!\d)", text)
    is_single = len(years) == 1 and len(re.findall(r"\d+", text)) <= 2
    return int(years[0]) if is_single and not says(text, "no time of loss", "valuation") else None
