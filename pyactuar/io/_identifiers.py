"""Signs that a row is not one claim: a claim's number that recurs, or a number of claims."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import pairwise

import numpy as np

from pyactuar.io import _numbers, _values, _words
from pyactuar.io._messages import ReadError, option, pair
from pyactuar.io._profile import Profile
from pyactuar.io._table import FileTable
from pyactuar.io._words import says

_BARE = ("id", "ref", "reference", "no", "nr", "number")


def id_column(
    table: FileTable, profiles: list[Profile], taken: Collection[int]
) -> tuple[int | None, bool]:
    """Return the column of claim numbers, and whether its name says that it is one."""
    if "id" in table.settings.column:
        return table.asked("id"), True
    stated, likely, unnamed = [], [], []
    for i, profile in enumerate(profiles):
        name = table.label(i)
        if (
            i in taken
            or (profile.is_numeric and not profile.is_whole)
            or is_count(table, i, profile)
        ):
            continue
        cells = [cell for cell in table.sample(i) if not _numbers.is_missing(cell)]
        has_digits = 2 * sum(bool(re.search(r"\d", cell)) for cell in cells) > len(cells)
        if says(name, "claim") and not says(name, "not a claim", "other", "remark"):
            is_bare = not _words.besides(name, "claim") and " " not in _words.words(name)
            is_bare = is_bare and has_digits and says(name, "whole claim")
            is_bare = is_bare and (not profile.is_grade or 2 * len(set(cells)) > len(cells))
            if cells and (says(name, "id") or is_bare):
                stated.append(i)
        elif _words.keys(name) & set(_BARE) or _words.words(name) in _BARE:
            likely.append(i)
        elif has_digits and not _words.is_known(name) and not profile.is_numeric:
            is_code = all(re.fullmatch(r"[^\W\d]{1,5}[-/ ]?\d[\d/-]*", cell) for cell in cells)
            if is_code and 2 * len(set(cells)) > len(cells):
                unnamed.append(i)
    stated.sort(key=lambda i: not says(table.label(i), "whole claim"))
    if stated:
        return stated[0], says(table.label(stated[0]), "whole claim") or len(stated) > 1
    has_payments = any(says(name, "payment") and says(name, "date", "id") for name in table.header)
    return next(iter(likely + unnamed), None), bool(likely) and has_payments


def is_count(table: FileTable, column: int, profile: Profile) -> bool:
    """Tell whether a column gives a number of claims for each row."""
    name = table.label(column)
    if not (profile.is_numeric and says(name, "count")) or says(name, "not a count"):
        return False
    values = profile.values[np.isfinite(profile.values)]
    if (values % 1).any() or (not profile.is_whole and says(name, "amount", "incurred", "paid")):
        return False
    is_explicit = says(name, "id") and " of " in f" {_words.words(name)} "
    if not is_explicit and (profile.is_index or profile.is_code):
        return False
    return not _words.besides(name, "count", "claim", "id", "filler", "sum", "other time")


def check_counts(table: FileTable, profiles: list[Profile], taken: Collection[int]) -> None:
    """Refuse a table whose rows each add up several claims."""
    if "count" in table.settings.column:
        found = [] if (asked := table.asked("count")) is None else [asked]
    else:
        found = [i for i, p in enumerate(profiles) if i not in taken and is_count(table, i, p)]
    for column in found:
        table.refuse(
            _values.trial_values(table, column)[0] > 1,
            column,
            "is a number of claims, so the row is their total and no single claim: give a file "
            "with one row a claim. If it counts something else, give "
            f"{pair('column', 'count', None)}.",
        )


def restart_each_year(numbers: np.ndarray, years: np.ndarray) -> bool:
    """Tell whether the claims are numbered from 1 in each year, so that a number may recur."""
    groups = [np.sort(numbers[years == year]) for year in np.unique(years)]
    return len(groups) > 1 and all(np.array_equal(g, np.arange(1, g.size + 1)) for g in groups)


def check_not_snapshots(table: FileTable, taken: Collection[int]) -> None:
    """Refuse to add up rows that give the state of a claim at several dates."""
    for i in range(table.width):
        if i not in taken and says(table.label(i), "valuation") and len(set(table.sample(i))) > 1:
            latest = f"{table.handle(i)}={table.sample(i)[-1]}"
            raise ReadError(
                f"{table.name} lists a claim at several values of column {table.title(i)}, so its "
                f"rows may be running totals: keep one value with "
                f"{option('where', latest)}. If they are payments, name them with "
                f"{pair('column', 'amount')}."
            )


def check_not_triangle(table: FileTable, years: Collection[int]) -> None:
    """Refuse a table with one row for each year and stage of development."""
    for i in range(table.width):
        if i not in years and says(table.label(i), "valuation") and 2 < table.rows.size <= 5000:
            stages = table.columns[i].cells(table.rows)
            for column in years:
                cells = table.columns[column].cells(table.rows)
                is_grid = len(set(zip(cells, stages, strict=True))) == len(cells)
                if is_grid and max(len(set(cells)), len(set(stages))) <= len(cells) / 2:
                    raise ReadError(
                        f"{table.name} has one row for each {table.title(column)} and "
                        f"{table.title(i)}, as a run-off triangle has: give a file with one row a "
                        f"claim. If these are claims, name them with {pair('column', 'amount')}."
                    )


def check_not_bands(table: FileTable, taken: Collection[int]) -> None:
    """Refuse a table with one row for each band of size, as in 0-1000, 1000-5000 and 5000+."""
    for i in range(table.width) if 2 < table.rows.size <= 200 else ():
        if i in taken or says(table.label(i), "other", "id"):
            continue
        cells = (re.sub(r"(?<=\d)[,.' ](?=\d{3})", "", cell) for cell in table.sample(i))
        bands = [re.fullmatch(r"\D*(\d{1,15})\D+(\d{1,15})\D*", cell) for cell in cells]
        joins = [
            int(a[1]) < int(a[2]) and 0 <= int(b[1]) - int(a[2]) <= 1 and int(b[1]) < int(b[2])
            for a, b in pairwise(bands)
            if a and b
        ]
        if joins and all(joins) and len(joins) >= len(bands) - 3:
            raise ReadError(
                f"{table.name} has one row for each band in column {table.title(i)}, so its "
                "amounts seem to be totals: give a file with one row a claim. If these are claims, "
                f"name them with {pair('column', 'amount')}."
            )
