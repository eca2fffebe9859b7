"""A column of money: in one currency, and multiplied by the unit that the file states."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.io import _currencies, _numbers, _values, _words
from pyactuar.io._messages import ReadError, ReadWarning, few_of, option, pair, quoted
from pyactuar.io._table import FileTable

if TYPE_CHECKING:
    from pyactuar.io._column import Mask


class Money(NamedTuple):
    """Amounts of either sign, the currency if the file names it, and the unit that was applied."""

    values: Array
    currency: str
    unit: float


def read_money(table: FileTable, column: int, blank: Mask | None = None) -> Money:
    """Return the amounts in the rows in use. The ``blank`` ones are 0."""
    values = _values.numbers(table, column, blank=blank, money=True)
    percent = table.columns[column].readings.percent[table.used]
    formats = _values.formatted(table, column) or {}
    for code, shown in formats.items():
        if "%" in code:
            percent = percent | shown
    table.refuse(percent, column, "is a percentage: give an amount.")
    currency, unit = _currency(table, column, formats), _stated_unit(table, column, formats)
    if unit != 1:
        if len(table.columns[column].readings.currencies) > 1:
            table.refuse(
                table.columns[column].map(_numbers.has_own_unit)[table.used],
                column,
                f"has a unit of its own: give {option('unit', 1)}, or write the amounts alike.",
            )
        with np.errstate(over="ignore", invalid="ignore"):
            values = values * unit
            rounded = np.round(values, 6)  # 1.2005 thousand is 1200.5, to the last digit
            values = np.where(np.abs(rounded - values) <= 1e-15 * np.abs(values), rounded, values)
        table.refuse(np.isinf(values), column, "is too large: correct it.")
    return Money(values, currency, unit)


def is_converted(table: FileTable, column: int) -> bool:
    """Tell whether a column's name says that all of it is in one currency."""
    name = table.label_and_unit(column)
    return _currencies.in_name(name) not in ("", "$", "¥") or _words.says(name, "converted")


def _stated(table: FileTable, column: int) -> list[str]:
    """Return the different currencies in a column that names them."""
    _, cells = table.columns[column].distinct
    used = (cells[i] for i in table.columns[column].distinct_in(table.used))
    return _currencies.different(
        (c for c in used if not _numbers.is_missing(c)), in_one_column=True
    )


def _currency_columns(table: FileTable) -> list[int]:
    if "currency" in table.settings.column:
        return [] if (asked := table.asked("currency")) is None else [asked]
    found = []
    for i in range(table.width):
        cells = {cell for cell in table.sample(i) if not _numbers.is_missing(cell)}
        is_named = _words.says(table.label(i), "currency")
        if is_named and not _words.says(table.label(i), "other", "amount", "incurred", "paid"):
            is_code = all(not _numbers.read_number(c) or re.fullmatch(r"\d{3}", c) for c in cells)
            only = not _words.besides(table.label(i), "currency", "id")
            if cells and is_code and (only or not _numbers.has_number(list(cells))):
                found.append(i)
        elif all(map(_currencies.is_currency, cells)) and not all(map(_may_be_initials, cells)):
            found.append(i)
    return found


def _may_be_initials(cell: str) -> bool:
    return len(cell) < 3 and cell.isascii() and cell.isalpha()


def mixed_column(table: FileTable) -> int | None:
    """Return a column that names several currencies, if there is one."""
    return next((i for i in _currency_columns(table) if len(_stated(table, i)) > 1), None)


def _currency(table: FileTable, column: int, formats: dict[str, Mask]) -> str:
    """Return the currency of a column, and refuse several."""
    found = table.columns[column].readings
    signs = found.currency[table.used]
    marked = {c: signs == i for i, c in enumerate(found.currencies) if c}
    for code, shown in formats.items():
        if sign := _currencies.in_format(code):
            marked[sign] = marked.get(sign, False) | shown
    spelled = sorted((c for c in marked if marked[c].any()), key=lambda c: marked[c].argmax())
    own = _currencies.different(spelled, in_one_column=True)
    is_waived = table.settings.column.get("currency", "") is None
    if len(own) > 1 and not is_waived:
        problem = (
            f"is in {own[1]}, but those above are in {own[0]}: use one currency. If they are one, "
            f"give {pair('column', 'currency', None)}."
        )
        table.refuse(marked[own[1]], column, problem)
    named = _currencies.in_name(table.label_and_unit(column))
    for i in _currency_columns(table):
        stated = _stated(table, i)
        if (
            len(stated) > 1
            and is_converted(table, column)
            and "currency" not in table.settings.column
        ):
            table.note(
                f"column {table.title(column)} is taken to be in one currency, as its name says, "
                f"though column {table.title(i)} has {few_of(stated)}."
            )
        elif len(stated) > 1:
            raise ReadError(
                f"{table.name}: column {table.title(i)} has several currencies ({few_of(stated)}), "
                f"which cannot be added: keep one, as with "
                f"{option('where', f'{table.handle(i)}={stated[0]}')}. If the amounts are "
                f"converted already, give {pair('column', 'currency', None)}."
            )
        elif not is_converted(table, column):
            own += stated
            blank = table.columns[i].empty[table.used]
            if stated and blank.any() and not blank[1:].all():  # not written once, for all rows
                table.note(
                    f"column {table.title(i)} has {stated[0]}, but is empty in {table.noun} "
                    f"{few_of(table.lines[table.rows[blank]].tolist(), 3)}. All the amounts are "
                    f"taken to be in {stated[0]}: fill it in if they are not.",
                    ReadWarning,
                )
    headed = _currencies.different(map(_currencies.in_name, _part_captions(table)))
    if headed:
        headed = _currencies.different([named, *headed])
    if len(headed) > 1 and not is_waived:
        raise ReadError(
            f"{table.name} has parts in several currencies ({few_of(headed)}): keep one. If the "
            f"amounts are converted already, give {pair('column', 'currency', None)}."
        )
    titled = _currencies.different(
        _currencies.in_name(t) for _, t in [*table.captions, (0, table.tab)]
    )
    return named or (own[0] if own else titled[0] if len(titled) == 1 else "")


def _part_captions(table: FileTable) -> list[str]:
    """Return the captions of the parts of a table: none unless some stand between its rows."""
    first, last = table.lines[table.rows[[0, -1]]]
    if not any(first < line < last for line, _ in table.captions):
        return []
    return [text for line, text in table.captions if line < last]


def _stated_unit(table: FileTable, column: int, formats: dict[str, Mask]) -> float:
    """Return the multiple in which the amounts are written, and say so if it is not 1."""
    if table.settings.unit is not None:
        return table.settings.unit
    source = table.label_and_unit(column)
    unit = _currencies.unit(source)
    first, last = table.lines[table.rows[[0, -1]]]
    above = {unit, *(_currencies.unit(t, title=True) for at, t in table.captions if at < first)}
    for line, text in table.captions:
        if first < line < last and _currencies.unit(text, title=True) not in {1, *above}:
            raise ReadError(
                f"{table.name}, {table.noun} {line}: {quoted(text)} seems to change the unit of "
                f"the amounts: write them all in one. If they are, give it with {option('unit')}."
            )
    if unit == 1:
        stated = {_currencies.unit(text, title=True): text for _, text in table.captions}
        for i in table.matches(["unit", "units", "scale", "einheit"]):
            cells = {c for c in table.sample(i) if c and not _numbers.read_number(c)}
            if any(_currencies.unit(cell) != 1 for cell in cells):
                stated |= {_currencies.unit(c): c for c in cells}
                if len(cells) > 1:
                    raise ReadError(
                        f"{table.name}: column {table.title(i)} has several units: keep one with "
                        f"{option('where')}."
                    )
        stated.pop(1.0, None)
        if not stated:
            for text in table.remarks:
                if (size := _currencies.unit(text, title=True)) != 1:
                    table.note(
                        f"the amounts are read as they stand, though another sheet says "
                        f"{quoted(text)}. To apply that, give {option('unit', int(size))}.",
                        ReadWarning,
                    )
                    break
            return 1.0
        unit, source = next(iter(stated.items()))
        is_plain = re.search(r"(?i)\b(in|en|em)\b|000|\(|単位|单位", source) or len(source) < 12
        if len(stated) > 1 or not is_plain:
            if len(stated) == 1 and not _currencies.in_name(source):
                return 1.0  # as in Thousand Oaks
            raise ReadError(
                f"{table.name}: {quoted(source)} may be the unit of the amounts: give "
                f"{option('unit', int(unit))} if it is, or {option('unit', 1)} if not."
            )
    if any(_currencies.shown_in(code) > 1 and shown.any() for code, shown in formats.items()):
        if not np.any([x for c, x in formats.items() if _currencies.shown_in(c) == unit], 0).all():
            raise ReadError(
                f"{table.name}: {quoted(source)} may describe only how column "
                f"{table.title(column)} is shown: give {option('unit', 1)} if its cells hold "
                f"single units of money, or else {option('unit', int(unit))}."
            )
        table.note(f"{quoted(source)} is how the cells are shown, and they hold the full amounts.")
        return 1.0
    table.note(
        f"the amounts are multiplied by {unit:,.0f}, as {quoted(source)} says. To keep them as "
        f"they stand, give {option('unit', 1)}."
    )
    return unit


def check_alike(name: str, currencies: list[str]) -> None:
    """Refuse tables in different currencies."""
    if len(found := _currencies.different(currencies)) > 1:
        raise ReadError(
            f"{name} has tables in several currencies ({few_of(found)}), which cannot be added: "
            f"read one with {option('sheet')}."
        )
