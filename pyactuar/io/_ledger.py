"""One table of a claims file, read into amounts, years, dates and claim numbers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.io import (
    _amount,
    _doubts,
    _identifiers,
    _layout,
    _money,
    _profile,
    _rows,
    _times,
    _totals,
    _words,
)
from pyactuar.io._choice import Verdict
from pyactuar.io._column import are_distinct
from pyactuar.io._messages import ReadError, ReadWarning, option, pair
from pyactuar.io._table import Ambiguous, FileTable

if TYPE_CHECKING:
    import pandas as pd

NAMES = (*_amount.NAMES, *_amount.LOOSE_NAMES, *_times.YEARS, *_times.DATES)


class Needs(NamedTuple):
    """What the user's other arguments need from the times of the claims."""

    years: bool  # an unclear year is an error
    days: bool
    span: tuple[int, int] | None  # the years that the user has chosen

    @property
    def short_years(self) -> bool:
        """Whether 20 stands for 2020."""
        return self.span is None or self.span[1] >= 100


class Ledger:
    """The columns of a table, chosen when it is made. `read` then gives their values."""

    def __init__(self, table: FileTable) -> None:
        self.table = table
        _layout.check_width(table)
        self._times = _times.candidates(table)
        for role in "year", "date":
            if (asked := table.asked(role)) is not None:
                self._times.setdefault(asked, role == "date")
        self._profiles = _profile.profiles(table)
        given = [table.asked(role) for role in ("id", "count", "currency")]
        others = [*self._times, *(i for i in given if i is not None)]
        self.amounts = _amount.amount_columns(table, self._profiles, others)
        for column in self.amounts:
            self._times.pop(column, None)
        taken = [*self.amounts, *self._times]
        self.id, self.is_id_sure = _identifiers.id_column(table, self._profiles, taken)
        self._taken = taken if self.id is None else [*taken, self.id]

        before = table.rows
        years = [i for i, is_date in self._times.items() if not is_date]
        keys = [i for i in self._taken if i not in years and i not in self.amounts]
        _totals.skip(table, self.amounts[0], keys, years)
        if not table.rows.size:
            raise ReadError(f"{table.name} has nothing but totals: give one row a claim.")
        _layout.fill_merged(table, self.amounts)
        for column in years:
            if table.columns[column].empty[table.used].any():
                headings = np.isin(table.lines[before], [line for line, _ in table.captions])
                _times.filled_down(table, column, np.union1d(table.rows, before[headings]))
        self._unfiltered = table.rows
        self.year: int | None = None
        self.date: int | None = None
        self.currency, self.unit, self.has_distinct_ids = "", 1.0, False
        self.days: list[Array] = []  # in each order that fits the dates
        self.span: tuple[float, float] | None = None  # of the years, before any filter

    def verdict(self) -> Verdict:
        """Return what speaks for and against this table, where a file has several."""
        table, column = self.table, self.amounts[0]
        name = table.label(column)
        is_named = _amount.is_named(name) or (_words.says(name, "loose") and table.rows.size > 1)
        is_named = is_named or "amount" in table.settings.column
        counts = (_identifiers.is_count(table, i, p) for i, p in enumerate(self._profiles))
        has_counts = any(
            is_count and i != column and np.nanmax(self._profiles[i].values) > 1
            for i, is_count in enumerate(counts)
        )
        is_yearly = self.has_one_row_a_year(2)
        is_summary = has_counts or (is_yearly and _words.says(name, "yearly", "statistic"))
        return Verdict(column, is_named, is_summary, is_yearly)

    def has_one_row_a_year(self, least: int) -> bool:
        """Tell whether the rows are known by nothing but their year or month, one after another."""
        rows = self._unfiltered
        has_ids = self.id is not None and (self.is_id_sure or not self._may_count(self.id))
        if has_ids or any(self._times.values()) or not least <= rows.size <= 200:
            return False
        table = self.table.copy()
        table.rows = rows
        for column in self._times:
            if len(set(table.columns[column].cells(rows))) == rows.size:
                span = np.ptp(_times.read_times(table, column).years[rows])
                if span == rows.size - 1 or rows.size >= max(4, 10 * span):  # years, or months
                    return True
        return False

    def _may_count(self, column: int) -> bool:
        name, profile = self.table.label(column), self._profiles[column]
        is_named = _words.says(name, "count") or _words.key(name) in ("number", "no")
        is_plain = bool(name) and not (profile.is_year or profile.is_code)
        return (
            profile.is_whole
            and not profile.is_index
            and (is_named or (is_plain and not _words.is_known(name)))
        )

    def may_have_counts(self) -> bool:
        """Tell whether some column could be a number of claims, by its values."""
        others = set(range(self.table.width)) - {*self.amounts, *self._times}
        return any(self._may_count(i) and np.nanmax(self._profiles[i].values) > 1 for i in others)

    def read(self, needs: Needs, is_one_of_many: bool) -> dict[str, Any]:
        """Return the rows in use, and their amounts and whatever else the table gives."""
        table = self.table
        _identifiers.check_counts(table, self._profiles, self._taken)
        if self.id is None and "amount" not in table.settings.column:
            _identifiers.check_not_triangle(table, [i for i, x in self._times.items() if not x])
        if not self.is_id_sure and "amount" not in table.settings.column:
            _identifiers.check_not_bands(table, [*self.amounts, *self._times])
        _layout.check_commas(table, self.amounts[0])
        _rows.skip_missing(table, self.amounts[:1])
        times = self._read_times(needs, is_one_of_many)
        parts = []
        for column in self.amounts:
            blank = _rows.dashes(table, column) | table.columns[column].empty[table.used]
            parts.append(_money.read_money(table, column, blank if blank.any() else None))
        _money.check_alike(table.name, [part.currency for part in parts])
        _, self.currency, self.unit = parts[0]
        found: dict[str, Any] = {
            "row": table.rows,
            "amount": sum((part.values for part in parts[1:]), parts[0].values),
            **times,
        }
        _doubts.check_kinds(table, found["amount"], self._taken)
        if "amount" not in table.settings.column:
            _doubts.check_name(table, self.amounts[0])
            if self.id is None and not any(self._times.values()):
                _doubts.check_grid(table, self.amounts[0], self._times)
        if self.id is not None:
            found["id"] = self._ids(self.id)
        return found

    @property
    def has_years_of_loss(self) -> bool:
        """Whether the years are said to be those of the losses, and so are one for each claim."""
        return self.year is not None and _times.is_of_loss(self.table.label(self.year))

    def check_not_snapshots(self) -> None:
        """Refuse recurring claims whose rows may be their states at several dates."""
        if "amount" not in self.table.settings.column:
            _identifiers.check_not_snapshots(self.table, self.amounts)

    def _ids(self, column: int) -> pd.Series:
        import pandas as pd

        cells, rows = self.table.columns[column], self.table.rows
        if cells.stored is None:
            text = cells.trimmed(self.table.used)
        elif (
            cells.text is None
            and (np.abs(x := cells.stored[rows]) < 1e15).all()
            and not (x % 1).any()
        ):
            return pd.Series(x.astype(np.int64))
        else:
            text = pd.Series(list(map(str, cells.cells(rows))), dtype=object)
        if all(part.str.fullmatch("[1-9][0-9]{0,14}|0").all() for part in (text[:20], text)):
            return text.astype(np.int64)
        # A cell that stands for no number matters only if it recurs.
        if text.size > 20_000 and are_distinct(text.array):
            self.has_distinct_ids = True
            return text
        return text.mask(text.isin(["", "NA", "N/A", "n/a", "-", "?", "TBA", "TBC"]))

    def _read_times(self, needs: Needs, is_one_of_many: bool) -> dict[str, Array]:
        table = self.table
        if table.settings.column.get("year", "") is None and not needs.days:
            return {}
        trial = table.copy()
        try:
            return self._years_and_days(needs, is_one_of_many)
        except ReadError as error:
            if isinstance(error, Ambiguous) and needs.span and self._lie_within(needs.span):
                trial.note("several columns give years, all within the span, and none is used.")
            elif needs.years:
                raise
            table.rows, table.notes = trial.rows, trial.notes
            self.year, self.date, self.days = None, None, []
            return {}

    def _lie_within(self, span: tuple[int, int]) -> bool:
        found = (_times.read_times(self.table, i).years[self.table.used] for i in self._times)
        return all(((years >= span[0]) & (years <= span[1])).all() for years in found)

    def _years_and_days(self, needs: Needs, is_one_of_many: bool) -> dict[str, Array]:
        table = self.table
        self.year, self.date = _times.time_columns(table, self._times)
        if self.year is None:
            self.year = self.date
        if self.year is None:
            years = _times.from_captions(table, is_one_of_many)
            return {} if years is None else {"year": years}
        wide = table.copy()
        tested = {_rows.column_of(table, condition) for condition in table.settings.where}
        if tested and not tested & set(self._times):
            wide.rows = self._unfiltered
        times = _times.read_times(wide, self.year, needs.short_years)
        if times.is_unclear:
            raise _times.unclear(table, self.year)
        unknown = np.isnan(times.years[table.used])
        if unknown.any() and table.settings.skip_missing and needs.years:
            missing = unknown & table.columns[self.year].readings.missing[table.used]
            table.skip(table.rows[missing], f"no value in column {table.title(self.year)}")
            unknown = unknown[~missing]
        cure = (
            f"give a year or a date, {option('skip_missing', True)} to leave out rows without one, "
            f"or {pair('column', 'year', None)} to do without years"
        )
        table.refuse(unknown, self.year, f"is not a year: {cure}.")
        if not table.rows.size:
            raise ReadError(f"{table.name} has no complete row.")
        found = {"year": times.years[table.used]}
        self.span = np.nanmin(times.years[wide.used]), np.nanmax(times.years[wide.used])
        if times.remark:
            first, last = self.span
            text = f"column {table.title(self.year)} is read as {times.remark}"
            text += f", from {first:.0f} to {last:.0f}."
            if "Excel" in times.remark and last < 1960:
                cure = "R counts days from 1970, which is 70 years later: if so, write dates."
                table.note(f"{text} {cure}", ReadWarning)
            else:
                table.note(text)
        if self.date is not None:
            dates = times if self.date == self.year else _times.read_times(wide, self.date)
            if needs.days and dates.days:
                found["day"] = _times.days(wide, self.date)[wide.rows.searchsorted(table.rows)]
            elif len(dates.days) == 1:
                found["day"] = dates.days[0][table.used]
            if self.date == self.year or np.array_equal(dates.years, times.years, equal_nan=True):
                self.days = [days[wide.used] for days in dates.days]
        return found
