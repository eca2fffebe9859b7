"""Finding the header among the first rows. It may have a second row, or a row of units."""

import re
from collections.abc import Collection
from itertools import zip_longest
from typing import NamedTuple

from pyactuar.io import _currencies, _dates, _numbers, _words
from pyactuar.io._numbers import has_number
from pyactuar.io._sheet import Row

_DEPTH = 100  # rows in which the header must lie
_TOPICS = "incurred", "paid", "amount", "reserve", "year", "date", "id", "exposure", "pd", "lgd"
_UNIT = re.compile(r"(?i)\(\D*\)|\[\D*\]|(in )?%|bps?|[dmyjta]{1,4}([./-][dmyjta]{1,4}){2}|yyyy")


class Header(NamedTuple):
    """The name and the unit of each column, and the positions of the rows that they stand in."""

    names: list[str]
    units: list[str]
    start: int
    end: int


def find(rows: list[Row], wanted: Collection[str]) -> Header:
    """Return the header. It has no names if the data start without one."""
    at = _best_row(rows, wanted)
    if at is None:
        return Header([], [], 0, 0)
    names, units, start, end = rows[at].cells, [], at, at + 1
    if at and _heads_groups(rows[at - 1], rows[at]):
        names, start = _joined(rows[at - 1].cells, names), at - 1
    while end < min(at + 3, len(rows) - 1):
        cells = rows[end].cells
        if is_units(cells):
            units = cells
        elif cells != names and _continues(cells, rows[end + 1 : end + 4]):
            names = _joined(names, cells)
        else:
            break
        end += 1
    return Header(names, units, start, end)


def is_header(cells: list[str], wanted: Collection[str]) -> bool:
    """Tell whether a row further down starts another table."""
    return _filled(cells) > 1 and not _has_value(cells) and _score(cells, wanted) > 0


def is_units(cells: list[str]) -> bool:
    """Tell whether a row holds nothing but units, such as EUR or '000."""
    return all(map(_is_unit, filter(None, cells))) and any(cells)


def _is_unit(cell: str) -> bool:
    text = re.sub(r"(?i)^(in|en) ", "", cell)
    if _UNIT.fullmatch(cell) or _currencies.is_currency(text):
        return True
    if _numbers.read_number(cell) and not re.fullmatch(r"\D*000\D*", cell):
        return False
    return len(cell) < 25 and _currencies.unit(cell) != 1


def names_any(cells: list[str], wanted: Collection[str]) -> bool:
    """Tell whether a row holds one of the keys that are looked for."""
    return any(
        key in wanted
        for cell in cells
        if not _numbers.read_number(cell)
        for key in _words.keys(cell)
    )


def _best_row(rows: list[Row], wanted: Collection[str]) -> int | None:
    """Return the row of words that best fits the numbers below it, and has no data above it."""
    best, best_rank = None, (False, False, 0, False, 0)
    head = rows[:_DEPTH]
    for i, row in enumerate(head):
        if best is not None and i > best + 20 and has_number(row.cells):
            continue
        cells = _without_side(row.cells)
        named = names_any(cells, wanted)
        if not _is_words(cells, named):
            continue
        # A few labelled figures may stand above the table, if a blank row sets them off.
        is_apart = 0 < 2 * i < len(rows) and row.line > head[i - 1].line + 1 and len(cells) > 1
        above = [r for r in head[:i] if not (is_apart and r.cells[0].replace(" ", "").isalpha())]
        if any(_is_data(r.cells, cells, named) for r in above):
            continue
        score = _score(cells, wanted) if named or not _has_value(cells) else 0
        near = [r.cells for r in rows[i + 1 : i + (5 if score else 2)]]
        if near[1:] and not has_number(near[0]) and not is_units(near[0]):
            is_set_off = len(cells) == 1 or rows[i + 1].line > row.line + 1
            if is_set_off and _filled(near[0]) >= _filled(cells):
                near = near[:1]  # this is a title, and the next row the header
        below = _without_side(next(filter(has_number, near), []))
        fits = bool(below) and len(below) <= len(row.cells) + (len(row.cells) > 1)
        is_next = fits and has_number(near[0])
        rank = (fits and score > 0, fits or named, score, is_next, _filled(cells))
        if rank[1] and rank > best_rank:
            best, best_rank = i, rank
        elif best is None:
            best = i
    return best


def _score(cells: list[str], wanted: Collection[str]) -> int:
    """Return how much a row reads like the names of columns."""
    names = [cell for cell in cells[:200] if cell and not cell.endswith(":")]
    return sum(2 * names_any([name], wanted) or _words.says(name, *_TOPICS) for name in names)


def _without_side(cells: list[str]) -> list[str]:
    """Drop a label and its figure that stand beside the table, past an empty cell."""
    for i in range(len(cells) - 2, 0, -1):
        if not cells[i] and _filled(cells[:i]) and has_number(cells[i + 2 :]):
            label = cells[i + 1]
            if label.endswith(":") or _words.says(label, "sum", "statistic"):
                return cells[:i]
    return cells


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _has_value(cells: list[str]) -> bool:
    return has_number(cells) or any(map(_dates.is_date, cells))


def _is_words(cells: list[str], named: bool) -> bool:
    words = [c for c in cells if not _numbers.is_missing(c) and _numbers.read_number(c) is None]
    if named:  # sectors may be numbered
        return len(words) > 1 or not has_number(cells) or _are_years(cells[1:])
    if has_number(cells):
        return _are_years(cells[len(words) :]) and len(cells) > 2
    # A mistyped first number must not pass for a header.
    return any(c[0].isalpha() for c in words if _words.key(c) not in ("inf", "infinity"))


def _are_years(cells: list[str]) -> bool:
    if len(cells) < 2 or not re.fullmatch(r"(19|20)\d\d", cells[0]):
        return False
    return all(cell == str(year) for year, cell in enumerate(cells, int(cells[0])))


def _is_data(cells: list[str], header: list[str], named: bool) -> bool:
    if _filled(cells) < _filled(header) or cells[0].endswith(":"):
        return False
    if named or sum(_words.says(name, *_TOPICS) for name in header) > 1:
        return has_number(cells[:1]) or (_dates.is_date(cells[0]) and has_number(cells))
    return has_number(cells)


def _heads_groups(above: Row, header: Row) -> bool:
    """Tell whether the row above supplies names that the header lacks or repeats."""
    cells, names = above.cells, header.cells
    if above.line + 1 < header.line or _has_value(cells) or len(cells) > len(names):
        return False
    if cells[0].endswith(":") or (_filled(cells) < 2 and cells[0]):
        return False
    repeats = len(set(filter(None, names))) < _filled(names)
    return repeats or any(top and not name for top, name in zip(cells, names, strict=False))


def _continues(cells: list[str], below: list[Row]) -> bool:
    """Tell whether a row is the second line of the header: known words, above numbers."""
    data = next((row.cells for row in below if has_number(row.cells)), [])
    pairs = [(name, cell) for name, cell in zip_longest(cells, data, fillvalue="") if name]
    if _has_value(cells) or any(_numbers.is_missing(name) for name, _ in pairs):
        return False
    known = [_words.says(name, *_TOPICS, "part", "other", "sum") for name, _ in pairs]
    over_values = [_has_value([cell]) for _, cell in pairs]
    if len(pairs) == 1 and cells[0]:  # a heading
        return False
    return any(k and v for k, v in zip(known, over_values, strict=True))


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Join two rows of names. A name over a group of columns belongs to each of them."""
    spans = len(set(filter(None, lower))) < _filled(lower)
    names, group = [], ""
    for top, name in zip_longest(upper, lower, fillvalue=""):
        group = top or (group if spans and name else "")
        names.append(f"{group} {name}".strip())
    return names
