"""One table of an obligor file, read into exposures, default probabilities and names."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from pyactuar._core import Array
from pyactuar.io import _layout, _money, _numbers, _profile, _rows, _totals, _values, _words
from pyactuar.io._choice import Verdict
from pyactuar.io._column import are_distinct
from pyactuar.io._messages import ReadError, ReadWarning, option, pair, quoted
from pyactuar.io._table import FileTable
from pyactuar.io._words import says

if TYPE_CHECKING:
    import pandas as pd

NAMES = {
    "exposure": ("exposure", "ead", "exposure at default"),
    "pd": ("pd", "default probability", "probability of default", "default rate"),
    "lgd": ("lgd", "loss given default"),
    "lgd_sd": ("lgd_sd",),
    "sector": ("sector",),
    "name": ("name", "obligor", "borrower", "counterparty"),
}
_SHARES = "pd", "lgd", "lgd_sd"


class Loans:
    """The columns of a table, chosen when it is made. `read` then gives their values."""

    def __init__(self, table: FileTable, units: Mapping[str, str], may_guess_sector: bool) -> None:
        self.table = table
        _layout.check_width(table)
        self.profiles = _profile.profiles(table)
        self.at: dict[str, int] = {}
        self._is_recovery = False
        for role in (*_SHARES, "exposure"):
            if (column := self._find(role)) is not None:
                self.at[role] = column
        if lacking := [role for role in ("exposure", "pd") if role not in self.at]:
            if "exposure" not in table.settings.column and not table.matches(NAMES["exposure"]):
                lacking = sorted({"exposure", *lacking})
            raise ReadError(
                f"{table.name} has no column that is clearly the {' or the '.join(lacking)}: give "
                f"{' and '.join(pair('column', role) for role in lacking)}, among {table.titles()}."
            )
        self.used = set(self.at.values())
        self.sector = self._sector(may_guess_sector)
        self._units = {self._share_column(str(name)): unit for name, unit in units.items()}
        _totals.skip(table, self.at["exposure"], [self.at["pd"]])
        if not table.rows.size:
            raise ReadError(f"{table.name} has nothing but totals: give one row an obligor.")
        _layout.fill_merged(table, [self.at["exposure"]])
        self.currency, self.unit = "", 1.0
        self.all_labels: set[str] = set()

    def _share_column(self, name: str) -> int | None:
        return self.at[name] if name in self.at else self.table.asked("share", name)

    def _find(self, role: str) -> int | None:
        """Return the column that the user gave, or the one whose name and values fit the role."""
        table, profiles = self.table, self.profiles
        if role in table.settings.column:
            return table.asked(role)
        given = [i for name in table.settings.names() for i in table.named(name)]
        tested = [i for test in table.settings.where for i in table.named(test.column)]
        taken = {*self.at.values(), *(set(given) - set(tested))}
        usual = table.matches(NAMES[role])
        others = [i for i in range(table.width) if i not in taken and self._fits(role, i)]
        sound = [i for i in usual if profiles[i].is_numeric and not self._is_label(role, i)]
        if role == "exposure":
            others = [i for i in others if says(table.label(i), "exposure")] or others
            others = [i for i in others if not says(table.label(i), "at the start")] or others
            if len(sound or others) > 1 and _money.mixed_column(table) is not None:
                converted = [i for i in sound or others if _money.is_converted(table, i)]
                sound, others = [], converted or sound or others
        if role == "lgd" and not usual and not others:
            others = [i for i in range(table.width) if i not in taken and self._fits("recovery", i)]
            self._is_recovery = bool(others)
        if not (hits := sound or others or usual):
            return None
        found = table.only(role, hits)
        if self._is_recovery and role == "lgd":
            table.note(f"the lgd is read as 1 minus column {table.title(found)}.")
        elif found not in usual:
            table.note(f"the {role} is read from column {table.title(found)}.")
        return found

    def _is_label(self, role: str, column: int) -> bool:
        profile = self.profiles[column]
        if role == "exposure":
            is_share = profile.is_percent or _words.is_percentage(self.table.label(column))
            return profile.is_index or profile.is_code or is_share
        return profile.is_whole and role == "pd" and "%" not in self.table.label_and_unit(column)

    def _fits(self, role: str, column: int) -> bool:
        name, profile = self.table.label(column), self.profiles[column]
        if not profile.is_numeric or (profile.is_whole and says(name, "id", "grade")):
            return False
        if role == "exposure":
            is_money = not self._is_label(role, column)
            is_other = says(_words.subject(name), "no exposure", "date", "year", "count")
            return is_money and says(name, "exposure", "balance") and not is_other
        values = profile.values[np.isfinite(profile.values)]
        if says(name, "amount", "balance") and not says(name, "lgd", "pd"):
            return False
        if role == "recovery":
            return says(name, "recovery") and values.max(initial=0) <= (100 if "%" in name else 1)
        if role == "pd":
            is_rate = not self._is_label(role, column) or says(name, "basis points")
            return says(name, "pd") and not says(name, "spread") and is_rate
        is_share = values.max(initial=0) <= 100
        return says(name, "lgd") and says(name, "spread") == (role == "lgd_sd") and is_share

    def _sector(self, may_guess: bool) -> int | None:
        table = self.table
        if "sector" in table.settings.column:
            return table.asked("sector")
        if hits := table.matches(NAMES["sector"]):
            return table.only("sector", hits)
        hits = [
            i
            for i, profile in enumerate(self.profiles)
            if says(table.label(i), "sector") and not profile.is_numeric
        ]
        return hits[0] if may_guess and len(hits) == 1 else None

    def verdict(self) -> Verdict:
        """Return what speaks for and against this table, where a file has several."""
        is_named = self.at["exposure"] in self.table.matches(NAMES["exposure"])
        return Verdict(
            self.at["exposure"], is_named or says(self.table.label(self.at["exposure"]), "exposure")
        )

    def note_labels(self) -> None:
        """Remember the sectors of all rows, since a filter may leave one without obligors."""
        if self.sector is not None:
            column = self.table.columns[self.sector]
            used = column.distinct_in(self.table.used)
            self.all_labels = {_words.label(column.distinct[1][i]) for i in used}

    def shares(self, column: int, *, may_be_blank: bool = False) -> Array:
        """Return a column of shares, and count it as used."""
        values = _values.read_shares(
            self.table, column, self._units.get(column), may_be_blank=may_be_blank
        )
        self.used.add(column)
        return values

    def _check_counts(self) -> None:
        """Refuse a table whose rows are pools of several obligors."""
        table = self.table
        found = [
            i
            for i, profile in enumerate(self.profiles)
            if profile.is_whole and not profile.is_index and says(table.label(i), "pool")
            if not _words.besides(table.label(i), "pool")
        ]
        if "count" in table.settings.column:
            found = [] if (asked := table.asked("count")) is None else [asked]
        for column in found:
            table.refuse(
                _values.trial_values(table, column)[0] > 1,
                column,
                "is a number of obligors, so the row is a pool that does not default as one: give "
                "a file with one row an obligor. If it counts something else, give "
                f"{pair('column', 'count', None)}.",
            )

    def _check_spare(self) -> None:
        """Warn of a column that is not read, but may change what the rows mean."""
        table = self.table
        given = {i for name in table.settings.names() for i in table.named(name)}
        has_names = any(
            says(name, "obligor", "id") and not says(name, "loans") for name in table.header
        )
        for i, profile in enumerate(self.profiles):
            if i in self.used or i in given or not profile.is_numeric:
                continue
            name, top = table.label(i), float(np.nanmax(profile.values, initial=0))
            is_share = top <= (100 if "%" in name else 1)
            has_lgd = "lgd" in self.at or "lgd" in table.settings.column
            if says(name, "maybe lgd") and is_share and not has_lgd:
                table.note(
                    f"the whole exposure is lost on default, though column {table.title(i)} may "
                    f"say otherwise: give the share lost with {pair('column', 'lgd')}, or "
                    f"{pair('column', 'lgd', None)}.",
                    ReadWarning,
                )
            is_count = profile.is_whole and not profile.is_index and top > 1
            is_count = is_count and says(name, "loans") and not _words.besides(name, "loans")
            if is_count and not has_names and "count" not in table.settings.column:
                table.note(
                    f"column {table.title(i)} counts loans, but each row defaults as one obligor: "
                    f"give one row an obligor, or confirm it with {pair('column', 'count', None)}.",
                    ReadWarning,
                )

    def _check_not_snapshots(self, names: pd.Index) -> None:
        """Refuse a table that lists the same obligors at several dates."""
        table = self.table
        for i in range(table.width):
            if says(table.label(i), "as of") and "name" not in table.settings.column:
                dates = table.columns[i].cells(table.rows)
                if len(set(zip(names, dates, strict=True))) > 1.3 * names.nunique():
                    raise ReadError(
                        f"{table.name} lists its obligors at several values of column "
                        f"{table.title(i)}: keep one, as with "
                        f"{option('where', f'{table.handle(i)}={dates[-1]}')}. If each row is a "
                        f"loan of its own, give their names with {pair('column', 'name')}."
                    )

    def read(self) -> dict[str, Array]:
        """Return the exposures and the shares of the rows in use."""
        table, exposure = self.table, self.at["exposure"]
        self._check_counts()
        self._check_spare()
        _layout.check_commas(table, exposure)
        _rows.skip_missing(table, [exposure])
        values, self.currency, self.unit = _money.read_money(
            table, exposure, _rows.dashes(table, exposure)
        )
        keep = _rows.by_sign(
            values,
            table.settings,
            "exposure",
            lambda at: table.place(table.rows[at], exposure),
            table.note,
        )
        if not keep.all():
            table.rows, values = table.rows[keep], values[keep]
        rows = table.rows
        roles = [role for role in _SHARES if role in self.at]
        if not rows.size:
            return {role: np.empty(0) for role in ("exposure", *roles)}
        _rows.skip_missing(table, [self.at[role] for role in roles], nil=False)
        data = {
            "exposure": values + 0.0
            if rows is table.rows
            else values[rows.searchsorted(table.rows)]
        }
        data |= {role: self.shares(self.at[role]) for role in roles}
        if self._is_recovery:
            data["lgd"] = 1 - data["lgd"]
        return data

    def _name_column(self) -> int | None:
        """Return the column that labels the obligors: by its name, or else a spare first one."""
        table = self.table
        if "name" in table.settings.column:
            return table.asked("name")
        if hits := table.matches(NAMES["name"]) or table.matches(["id"]):
            return hits[0]
        is_unnamed = not _words.key(table.label(0)) and not table.columns[0].empty.all()
        first = table.columns[0].cell(table.rows[0]) if table.rows.size else ""
        if 0 not in self.used and (
            is_unnamed or (table.label(0) and not _numbers.read_number(first))
        ):
            return 0
        spare = (i for i in range(table.width) if i not in self.used)
        return next((i for i in spare if says(table.label(i), "obligor")), None)

    def labels(self, with_tab: bool) -> pd.Index:
        """Return the name of each obligor, or its line if it has none."""
        import pandas as pd

        table, column = self.table, self._name_column()
        cells = None if column is None else table.columns[column]
        if column is not None:
            self.used.add(column)
        if (
            cells
            and cells.text is not None
            and cells.stored is None
            and not cells.empty[table.used].any()
        ):
            index = pd.Index(cells.trimmed(table.used))
        else:
            start = f"{table.tab}, line" if with_tab and table.tab else "line"
            names = cells.cells(table.rows) if cells else [""] * table.rows.size
            lines = table.lines[table.used].tolist()
            index = pd.Index([str(x or f"{start} {n}") for x, n in zip(names, lines, strict=True)])
        if cells and not are_distinct(index.array) and not index.is_unique:
            self._check_not_snapshots(index)
            table.note(
                f"{quoted(index[index.duplicated()][0])} has several rows. Each row is an obligor "
                "that defaults by itself."
            )
        return index

    def unused(self) -> list[str]:
        """Return the names of the columns that play no part."""
        return [name for i, name in enumerate(self.table.header) if name and i not in self.used]
