"""Which column of a claims file holds the amounts, judged by its name and by its values."""

from __future__ import annotations

import re
from collections.abc import Collection

import numpy as np

from pyactuar.io import _currencies, _identifiers, _money, _words
from pyactuar.io._messages import ReadError, ReadWarning, few_of, pair
from pyactuar.io._profile import Profile
from pyactuar.io._table import Ambiguous, FileTable
from pyactuar.io._words import says

NAMES = ("amount", "claim amount", "loss amount", "claim size", "paid", "incurred", "cost")
# These may also head a claim's number or grade.
LOOSE_NAMES = ("loss", "losses", "claim", "claims", "size", "severity", "value", "x")

_MONEY = "incurred", "paid", "amount"


def amount_columns(table: FileTable, profiles: list[Profile], times: Collection[int]) -> list[int]:
    """Return the column of amounts, or the columns that the user wants added."""
    if (name := table.settings.column.get("amount")) is not None:
        parts = [name] if table.named(name) else [p.strip() for p in name.split("+") if p.strip()]
        return [i for part in parts or [name] if (i := table.asked("amount", part)) is not None]
    if table.width == 1 and not times and not says(table.label(0), "id"):
        return [0]
    usual = table.matches(NAMES)
    numeric = [i for i, p in enumerate(profiles) if p.is_numeric and i not in times]
    possible = [i for i in numeric if i in usual or _may_be_money(table, i, profiles[i])]
    possible = [i for i in possible if not _is_running_total(profiles, i, possible)]
    named = [i for i in possible if i in usual or _is_money(table.label(i), profiles[i])]
    rest = [i for i in possible if not profiles[i].is_doubtful and not _is_part(table.label(i))]
    if rest:  # "Loss" may head the claim numbers, and "Paid" a 0 or a 1
        named = [i for i in named if not _is_label(profiles[i], i in usual)]
    if named:
        return [_among_named(table, profiles, named, possible)]
    broken = [i for i in usual if not profiles[i].is_numeric and i not in times]
    if broken and (
        not possible or not profiles[broken[0]].is_full or _has_digits(table, broken[0])
    ):
        return [table.only("amount", broken)]  # its first bad cell will be named
    return [_among_unnamed(table, profiles, possible, numeric)]


def is_named(name: str) -> bool:
    """Tell whether a name says that its column holds the cost of a claim."""
    return says(_words.subject(name), *_MONEY) and not _is_part(name)


def _is_plain(name: str) -> bool:
    """Tell whether a name is made of words for money and claims, and of nothing else."""
    subject = _words.subject(_currencies.without_currency(name))
    return bool(subject) and not _words.besides(subject, *_MONEY, "loose", "claim", "filler")


def _is_money(name: str, profile: Profile) -> bool:
    """Tell "Building loss" from "Loss location", which has whole numbers and another last word."""
    last = _words.subject(name).rpartition(" ")[2]
    return is_named(name) and (not profile.is_whole or _is_plain(name) or says(last, *_MONEY))


def _has_digits(table: FileTable, column: int) -> bool:
    return any(re.search(r"\d", cell) for cell in table.sample(column))


def _is_part(name: str) -> bool:
    subject = _words.subject(name)
    return says(subject, "reserve", "part") and not re.search(r"(?i)[&+]|\b(and|plus)\b", name)


def _is_label(profile: Profile, has_usual_name: bool) -> bool:
    is_switch = profile.is_grade and np.unique(profile.values).tolist() == [0, 1]
    return is_switch or (not has_usual_name and (profile.is_code or profile.is_year))


def _may_be_money(table: FileTable, column: int, profile: Profile) -> bool:
    name = _words.subject(table.label(column))
    if profile.is_percent or _words.is_percentage(table.label_and_unit(column)):
        return False
    if says(name, "other") and not re.fullmatch(r"excess (loss|claim)\w*( amount)?", name):
        return False
    if not profile.is_whole:
        return says(name, *_MONEY) or not says(name, "id", "grade")
    is_row_name = column == 0 and table.header and not name
    is_count = _identifiers.is_count(table, column, profile) and column not in table.matches(
        LOOSE_NAMES
    )
    if says(name, "id", "grade") or is_count or is_row_name:
        return False
    return not profile.is_index and not (profile.is_code and name in ("loss", "schaden", "schade"))


def _is_running_total(profiles: list[Profile], column: int, others: list[int]) -> bool:
    steps = np.diff(profiles[column].values[:100])
    return steps.size > 1 and any(
        np.allclose(steps, profiles[i].values[1:100], rtol=1e-9, atol=0.011)
        for i in others[:50]
        if i != column and not abs(steps[0] - profiles[i].values[1]) > 0.011 + 1e-9 * abs(steps[0])
    )


def _among_named(
    table: FileTable, profiles: list[Profile], named: list[int], rest: list[int]
) -> int:
    named = [i for i in named if profiles[i].is_full] or named
    named = [i for i in named if np.nan_to_num(profiles[i].values).any()] or named
    named = [i for i in named if not profiles[i].is_grade] or named
    usual = [i for i in named if i in table.matches(NAMES)]
    usual = usual or [i for i in named if i in table.matches(LOOSE_NAMES)]
    usual = usual or [i for i in named if _is_plain(table.label(i)) and not _is_net(table.label(i))]
    first = usual[0] if usual else named[0]
    rivals = [i for i in named if i != first and not _same(table, first, i)]
    if rivals and _money.mixed_column(table) is not None:
        converted = [i for i in named if _money.is_converted(table, i)]
        if len(converted) == 1:
            table.note(f"the amounts are read from column {table.title(converted[0])}.")
            return converted[0]
    if rivals:
        if len(usual) != 1 or not all(_is_share_of(table, profiles, i, first) for i in rivals):
            table.only("amount", sorted([first, *rivals]))
        table.note(
            f"the amounts are read from column {table.title(first)}, not from "
            f"{few_of(map(table.title, rivals))}. For another, give {pair('column', 'amount')}."
        )
    elif says(table.label(first), "paid"):
        for i in rest:
            if says(table.label(i), "reserve") and np.nan_to_num(profiles[i].values).any():
                both = pair("column", "amount", f"{table.handle(first)}+{table.handle(i)}")
                table.note(
                    f"column {table.title(first)} is read, without the reserves in column "
                    f"{table.title(i)}. To add them, give {both}.",
                    ReadWarning,
                )
                break
    return first


def _same(table: FileTable, one: int, other: int) -> bool:
    """Tell whether two columns hold the same amounts, as paid and incurred do on closed claims."""
    a, b = (table.columns[i].readings for i in (one, other))
    units = {_currencies.unit(table.label_and_unit(i)) for i in (one, other)}
    return len(units) == 1 and all(
        np.array_equal(a[mark][table.used], b[mark][table.used], equal_nan=True) for mark in (0, 1)
    )


def _is_net(name: str) -> bool:
    return bool(re.search(r"\bnet(to)?\b", _words.words(name)))


def _is_share_of(table: FileTable, profiles: list[Profile], part: int, whole: int) -> bool:
    """Tell whether a column is one head of the loss, or what remains of it after a deductible."""
    name, main = table.label(part), table.label(whole)
    if says(main, "paid") != says(name, "paid") and says(main, "paid", "incurred"):
        return False
    if main not in map(table.label, table.matches([*NAMES, *LOOSE_NAMES])) and _is_plain(name):
        return False  # gross or net
    is_share = (
        _is_net(name) or not _is_plain(name) or (says(name, "paid") and not says(main, "paid"))
    )
    return is_share and not (profiles[part].values > profiles[whole].values).any()


def _among_unnamed(
    table: FileTable, profiles: list[Profile], possible: list[int], numeric: list[int]
) -> int:
    loose = [i for i in possible if _is_plain(table.label(i)) and says(table.label(i), "loose")]
    possible = [i for i in possible if not profiles[i].is_code and not profiles[i].is_year]
    possible = [i for i in possible if not _is_grade(table.label(i), profiles[i], i in loose)]
    possible = [i for i in possible if profiles[i].is_full] or possible
    possible = [i for i in possible if not _is_part(table.label(i))] or possible
    # Sorted amounts, or amounts of one size, are told from codes only by cents in another column.
    if any(
        not profiles[i].is_whole and np.nanmax(profiles[i].values, initial=0) > 10 for i in possible
    ):
        sure = [i for i in loose if not says(table.label(i), "claim", "severity")]
        possible = [i for i in possible if not profiles[i].is_doubtful or i in sure]
    if len(possible) > 1:
        hinted = [i for i in possible if i in loose]
        hinted = hinted or [i for i in possible if _money.is_converted(table, i)]
        if len(hinted) == 1 and not profiles[hinted[0]].may_be_code:
            possible = hinted
    if len(possible) != 1:
        error = (Ambiguous if possible else ReadError)(
            f"{table.name}: no column is clearly the amount: give {pair('column', 'amount')} with "
            f"one of {table.titles()}."
        )
        if isinstance(error, Ambiguous):
            error.is_named = False
        raise error
    (found,) = possible
    name, text = table.label(found), f"the amounts are read from column {table.title(found)}"
    is_odd = profiles[found].is_grade or (profiles[found].may_be_code and says(name, "claim"))
    if is_odd or _is_part(name) or is_named(name):
        table.note(f"{text}, though it may hold something else.", ReadWarning)
    elif any(
        table.label(i) and not says(table.label(i), "id")
        for i in numeric
        if i != found and not profiles[i].is_index
    ):
        table.note(f"{text}.")
    return found


def _is_grade(name: str, profile: Profile, is_loose: bool) -> bool:
    """Tell whether a column of small whole numbers is sure to be a grade."""
    if not profile.is_grade or says(name, "severity"):
        return profile.is_grade
    return not is_loose and bool(np.nanmax(profile.values) <= 5) and profile.values.size > 5
