"""Which of a file's sheets and tables to read."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np

from pyactuar.io import _layout, _numbers, _source, _sums, _values, _words
from pyactuar.io._messages import ReadError, ReadNote, as_warning, few_of, option, quoted
from pyactuar.io._settings import Settings
from pyactuar.io._sheet import Tab
from pyactuar.io._table import Ambiguous, FileTable


class Verdict(NamedTuple):
    """What a reader makes of a table: its column of money, and signs for and against it."""

    column: int | None
    is_named: bool = True
    is_summary: bool = False
    is_yearly: bool = False  # one row a year


def chosen_tables(
    source: Any,
    settings: Settings,
    names: Iterable[str],
    judge: Callable[[FileTable], Verdict],
    notes: list[ReadNote],
) -> tuple[str, list[FileTable]]:
    """Return a file's name, and the tables to read. ``judge`` refuses a table of another kind."""
    name, tabs = _source.tabs(source, settings, notes)
    wanted = {_words.key(word) for word in (*names, *settings.names())}
    if settings.sheet is not None:
        tabs = [_asked(tabs, name, settings.sheet)]
    shown = [tab for tab in tabs if not tab.hidden or settings.sheet is not None]
    found, worded = [], 0
    remarks: list[str] = []
    for tab in shown:
        sheet = tab.load()
        worded += bool(sheet.head)
        cells = [cell for row in sheet.head for cell in row.cells]
        if len(shown) > 1 and (_words.says(tab.title, "remark") or not _numbers.has_number(cells)):
            remarks += [cell for cell in cells if " " in cell][:200]
        for table in _layout.tables(sheet, settings, wanted):
            table.tab, table.remarks = tab.title, remarks
            found.append(table)
    if not found:
        cure = f": a hidden sheet needs {option('sheet')}" if len(shown) < len(tabs) else ""
        raise ReadError(f"{name} has no rows of data{cure}.")
    chosen = found if len(found) == 1 else _details(found, judge)
    left = [_title(table, found) for table in found if not any(table is t for t in chosen)]
    if len(chosen) > 1 and not settings.all_sheets:
        if len({table.tab for table in chosen}) > 1:
            titles = few_of(dict.fromkeys(quoted(table.tab) for table in found))
            cure = f"has several sheets: give {option('sheet')} one of {titles}"
        else:
            cure = f"has several tables ({few_of(_title(t, found) for t in chosen)}): keep one"
        raise ReadError(f"{name} {cure}, or give {option('all_sheets', True)} to read them all.")
    read = few_of(_title(table, found) for table in chosen)
    if settings.all_sheets:
        left += [f"{quoted(tab.title)} (hidden)" for tab in tabs if tab.hidden]
    if left or len(chosen) > 1 or worded > 1:
        rest = f", and not {few_of(left)}" if left else ""
        cure = f" For another, give {option('sheet')}." * (len(tabs) > 1 and len(chosen) == 1)
        verb = "is" if len(chosen) == 1 else "are"
        notes.append(ReadNote(f"{name}: {read} {verb} read{rest}.{cure}"))
    return name, chosen


def _title(table: FileTable, found: list[FileTable]) -> str:
    if sum(other.tab == table.tab for other in found) == 1:
        return quoted(table.tab)
    column = next((i for i in range(table.width) if table.label(i)), 0)
    place = f"{table.noun} {table.lines[table.rows[0]]}" + f", column {column + 1}" * (column > 0)
    return f"the table from {place}" + (f" of {quoted(table.tab)}" if table.tab else "")


def _asked(tabs: list[Tab], name: str, asked: str) -> Tab:
    for tab in tabs:
        if tab.title.strip().casefold() == asked.strip().casefold():
            return tab
    if asked.isdecimal() and 1 <= int(asked[:9]) <= len(tabs):
        return tabs[int(asked) - 1]
    titles = few_of(quoted(tab.title) for tab in tabs)
    raise ReadError(f"{name} has no sheet {quoted(asked)}: give {option('sheet')} one of {titles}.")


def _details(found: list[FileTable], judge: Callable[[FileTable], Verdict]) -> list[FileTable]:
    """Return the tables that hold single claims or loans, and no summary of them."""
    verdicts: list[tuple[FileTable, Verdict]] = []
    errors = {}
    for i, table in enumerate(found):
        trial = table.copy()
        try:
            verdicts.append((trial, judge(trial)))
        except Ambiguous as error:
            verdicts.append((trial, Verdict(None, error.is_named)))
        except ReadError as error:
            errors[i] = error
            verdicts.append((trial, Verdict(-1)))
    at = [i for i, (_, verdict) in enumerate(verdicts) if verdict.column != -1]
    if not at:
        raise errors[max(range(len(found)), key=lambda i: found[i].rows.size)]
    sums = {i: _money_sum(*verdicts[i]) for i in at}
    sizes = {i: verdicts[i][0].rows.size for i in at}
    tabs = [table.tab for table in found]
    is_titled = [tabs.count(tab) == 1 and _words.says(tab, "summary") for tab in tabs]
    marked = {i: verdicts[i][1].is_summary or is_titled[i] for i in at}

    def is_summary(i: int) -> bool:
        others = [j for j in at if j != i]
        # One row a year, or a title such as "Summary", counts only beside a longer table.
        is_short = any(sizes[j] > sizes[i] for j in others)
        if marked[i] and (is_short or not any(marked[j] for j in others)):
            return True
        longer = [sums[j] for j in others if sizes[j] > sizes[i]]
        wholes = [*longer, sum(sums[j] for j in others)] if len(others) > 1 else longer
        is_rare = sums[i] % 100 != 0 or verdicts[i][1].is_yearly
        is_rare = is_rare or _words.says(" ".join(found[i].header), "sum")
        return is_rare and any(_sums.is_near(sums[i], whole) for whole in wholes)

    for i in at if len(at) > 2 else ():  # a sheet that repeats all the others
        size, total = (sum(x[j] for j in at if j != i) for x in (sizes, sums))
        if sizes[i] == size and _sums.is_near(sums[i], total):
            return [found[i]]
    details = [i for i in at if not is_summary(i)] or at
    if found[0].settings.all_sheets:
        names = {_words.key(name) for i in details for name in found[i].header} - {""}
        for i, reason in errors.items():
            if names & set(map(_words.key, found[i].header)):
                found[details[0]].notes.append(as_warning(reason, "A table is left out."))
    if not found[0].settings.all_sheets:
        details = [i for i in details if verdicts[i][1].is_named] or details
    elif any(verdicts[i][1].is_named for i in details):  # a sheet without a header may go on
        details = [i for i in details if verdicts[i][1].is_named or sizes[i] > 1]
    return [found[i] for i in details]


def _money_sum(table: FileTable, verdict: Verdict) -> float:
    if verdict.column is None:
        return math.nan
    values = _values.trial_values(table, verdict.column)[0]
    return float(values[np.abs(values) < 1e250].sum())
