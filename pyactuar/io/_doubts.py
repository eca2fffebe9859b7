"""Signs that the amounts of a claims file are not the costs of single claims. Each is a warning."""

from __future__ import annotations

import re
from collections.abc import Collection

import numpy as np

from pyactuar._core import Array
from pyactuar.io import _words
from pyactuar.io._messages import ReadWarning, option, pair, plural, quoted
from pyactuar.io._table import FileTable
from pyactuar.io._words import says

_KINDS = 30  # different cells, at most, in a column that gives the kind of each row


def check_name(table: FileTable, column: int) -> None:
    """Warn of a column whose name says that it holds averages or logarithms."""
    for topic, what in ("mean", "averages"), ("logarithm", "logarithms"):
        name = table.label(column)
        if says(_words.subject(name), topic) and not says(name, "write-off"):
            table.note(
                f"column {table.title(column)} seems to hold {what}, but each is read as one "
                f"claim: confirm it with {pair('column', 'amount', table.handle(column))}.",
                ReadWarning,
            )


def check_grid(table: FileTable, column: int, years: Collection[int]) -> None:
    """Warn of totals with one row for each year and each region, line or other group."""
    if not (says(table.label(column), "yearly") and 6 <= table.rows.size <= 5000):
        return
    for year in years:
        times = table.columns[year].cells(table.rows)
        for i in sorted(set(range(table.width)) - {column, *years}):
            groups = table.columns[i].cells(table.rows)
            sides = len(set(times)), len(set(groups))
            pairs = len(set(zip(times, groups, strict=True)))
            if min(sides) > 1 and sides[0] * sides[1] == pairs == table.rows.size:
                table.note(
                    f"there is one row for each {table.title(year)} and {table.title(i)}: each is "
                    "read as one claim, not as a sum.",
                    ReadWarning,
                )
                return


def check_kinds(table: FileTable, amounts: Array, taken: Collection[int]) -> None:
    """Warn of rows that count as costs, though they are marked as recoveries, reserves or void."""
    for i in range(table.width):
        name = table.label(i)
        is_side = says(name, "debit or credit")
        if i in taken or not (is_side or says(name, "kind of row")) or table.columns[i].is_varied:
            continue
        codes, cells = table.columns[i].distinct
        used = table.columns[i].distinct_in(table.used).tolist()
        if not 1 < len(used) <= _KINDS:
            continue
        topics = ["money back", "void"]
        if any(says(cells[j], "payment") for j in used):
            topics.append("reserve")
        for j in used:
            is_credit = is_side and re.fullmatch(r"(?i)c|cr|h|credit|haben", cells[j])
            if is_credit or (
                says(cells[j], *topics) and " " not in _words.besides(cells[j], *topics)
            ):
                some = amounts[codes[table.used] == j]
                if some.min() >= 0 and some.any():
                    table.note(
                        f"column {table.title(i)} has {quoted(cells[j])} in "
                        f"{plural(int(np.count_nonzero(some)), 'row')}, whose amounts count as "
                        "costs. If they are none, correct their sign, or give "
                        f"{option('where', f'{table.handle(i)}!={cells[j]}')}.",
                        ReadWarning,
                    )
