"""From a sheet to its tables: without titles, remarks, and summaries at the side."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Collection
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from pyactuar.io import _currencies, _header, _numbers, _words
from pyactuar.io._column import Column, spread
from pyactuar.io._messages import ReadError, few_of, option
from pyactuar.io._settings import Settings
from pyactuar.io._sheet import Sheet, without_blank_end
from pyactuar.io._table import FileTable

if TYPE_CHECKING:
    from pyactuar.io._column import Index

_MONEY = "incurred", "paid", "amount", "reserve", "part", "other", "exposure", "balance"
_MOST = 2000  # rows after a blank one that are tried as the header of another table


def tables(sheet: Sheet, settings: Settings, wanted: Collection[str]) -> list[FileTable]:
    """Return the tables on a sheet. The ``wanted`` keys help to find a header."""
    if sheet.header is None:
        header = _header.find(sheet.head, wanted)
    else:
        header = _header.Header(sheet.header, [], 0, 0)
    lines, columns = sheet.body(header.end)
    filled = np.zeros(lines.size, np.int16)
    for column in columns:
        filled += ~column.empty
    columns += [Column(stored=np.full(lines.size, np.nan))] * (len(header.names) - len(columns))
    rows = (
        np.arange(lines.size)
        if sheet.header is not None or filled.all()
        else np.flatnonzero(filled)
    )
    table = FileTable(sheet, settings, header.names, header.units, columns, lines, rows)
    if not rows.size:
        return []
    above = sheet.head[: header.start]
    table.captions = [(row.line, " ".join(filter(None, row.cells))) for row in above]
    if len(header.units) == 1 and not _words.says(table.label(0), *_MONEY):  # a unit for all
        table.captions.append((sheet.head[header.end - 1].line, header.units[0]))
    table.skipped((row.line for row in above), "above the header")
    if sheet.header is not None:
        return [table]
    if header.end > header.start + 1:
        first, last = sheet.head[header.start].line, sheet.head[header.end - 1].line
        table.note(f"{table.noun}s {first} to {last} are read as the header.")
    if len(header.names) == 1 and not _header.names_any(header.names, wanted):
        table.note(f"{table.title(0)} is taken as the header.")
    _skip_repeats(table, [row.cells for row in sheet.head[header.start : header.end]])
    found = [part for whole in _stacked(table, filled, wanted) for part in _beside(whole)]
    for part in found:
        _skip_remarks(part)
    return [part for part in found if part.rows.size]


def _starting(table: FileTable, column: int, start: str) -> list[int]:
    """Return the rows whose cell in a column starts with a text."""
    text = table.columns[column].text
    if text is None:
        return []
    return table.rows[text.str.startswith(start).to_numpy(bool)[table.used]].tolist()


def _skip_repeats(table: FileTable, header: list[list[str]]) -> None:
    repeats: list[int] = []
    for cells in header:
        # A column of numbers is the quickest to search: it holds text only if the header recurs.
        named = [i for i, cell in enumerate(cells[: table.width]) if cell]
        at = next((i for i in named if table.columns[i].text is None), named[0])
        found = _starting(table, at, cells[at])
        if len(found) > _MOST:
            found = [r for r in found if table.columns[at].cell(r) == cells[at]]
        repeats += [row for row in found if without_blank_end(table.cells(row)) == cells]
    table.skip(np.unique(np.array(repeats, np.intp)), "a repeat of the header")


def _stacked(table: FileTable, filled: np.ndarray, wanted: Collection[str]) -> list[FileTable]:
    """Split a table where another header follows a blank row or a heading."""
    rows = table.rows
    if not table.header or rows.size < 2:
        return [table]
    counts = filled[table.used]
    places = 1 + np.flatnonzero((table.gaps()[1:] | (counts[:-1] == 1)) & (counts[1:] > 1))
    for column in table.columns:
        if column.stored is not None:
            places = places[np.isnan(column.stored[rows[places]])]
    if places.size > _MOST:
        places = np.concatenate([places[: _MOST // 2], places[-_MOST // 2 :]])
    texts = zip(*(column.cells(rows[places]) for column in table.columns), strict=True)
    starts = [
        at
        for at, cells in zip(places.tolist(), map(list, texts), strict=True)
        if at + 1 < rows.size
        and _header.is_header(cells, wanted)
        and not any(_numbers.is_missing(cell) for cell in cells if cell)
        and _heads_numbers(cells, table.cells(rows[at + 1]))
    ]
    parts = [dataclasses.replace(table, rows=rows[: starts[0]] if starts else rows)]
    for start, end in pairwise([*starts, rows.size]):
        names, units, below = without_blank_end(table.cells(rows[start])), [], rows[start + 1 : end]
        if below.size and _header.is_units(table.cells(below[0])):
            units, below = table.cells(below[0]), below[1:]
        captions = list(table.captions)
        if filled[above := rows[start - 1]] == 1 and not _numbers.has_number(table.cells(above)):
            captions.append((int(table.lines[above]), "".join(table.cells(above))))
            parts[-1].rows = parts[-1].rows[:-1]
        changes = {"header": names, "units": units, "notes": [], "captions": captions}
        parts.append(dataclasses.replace(table, rows=below, **changes))  # type: ignore[arg-type]
    return [part for part in parts if part.rows.size]


def _heads_numbers(names: list[str], cells: list[str]) -> bool:
    below = [name for name, cell in zip(names, cells, strict=True) if _numbers.read_number(cell)]
    return any(below) or (_header.is_units(cells) and any(cells))


def _beside(table: FileTable) -> list[FileTable]:
    """Split a table at empty columns, where what lies past them is a summary or another table."""
    used = [~column.empty[table.used] for column in table.columns]
    blocks: list[list[int]] = [[]]
    for i, cells in enumerate(used):
        if i == len(table.header) > 0 and i + 1 < table.width and _is_figures(table, [i, i + 1]):
            blocks.append([i])
        elif cells.any() or table.label(i):
            blocks[-1].append(i)
        else:
            blocks.append([])
    blocks = [block for block in blocks if block]
    if len(blocks) < 2:
        return [table]
    heights = [int(np.any([used[i] for i in block], axis=0).sum()) for block in blocks]
    names = [[_words.key(table.label(i)) for i in block] for block in blocks]
    if all(names[0]) and all(other == names[0] for other in names):
        return [_narrowed(table, block) for block in blocks]
    asked = {i for name in table.settings.names() for i in table.named(name)}
    are_figures = [_is_figures(table, block) for block in blocks]
    tallest = max((h for h, f in zip(heights, are_figures, strict=True) if not f), default=0)
    sides = [
        i
        for block, height, is_figures in zip(blocks, heights, are_figures, strict=True)
        if tallest and not asked & set(block)
        if is_figures or (height <= 0.75 * tallest and _is_short(table, block, height))
        for i in block
    ]
    if not sides:
        return [table]
    table.note(f"skipped column {few_of(map(table.title, sides))} (beside the table).")
    return [_narrowed(table, [i for block in blocks for i in block if i not in sides])]


def _is_short(table: FileTable, block: list[int], height: int) -> bool:
    """Tell whether a block ends well above the table's end, as no sparse column of it would."""
    last = max(np.flatnonzero(~table.columns[i].empty[table.used]).max(initial=0) for i in block)
    return last < table.rows.size - 1 or not any(map(table.label, block))


def _is_figures(table: FileTable, block: list[int]) -> bool:
    """Tell whether a block is a list of labels, such as Count and Total, with their figures."""
    labels = [cell for cell in table.sample(block[0]) if cell]
    stated = sum(_words.says(cell, "sum", "statistic") for cell in set(labels[:30]))
    return len(block) > 1 and len(labels) < 30 and 2 * stated > len(labels)


def _narrowed(table: FileTable, keep: list[int]) -> FileTable:
    """Return a table with its other columns emptied, so that each keeps its number."""
    nothing = Column(stored=np.full(table.lines.size, np.nan))
    used = np.any([~table.columns[i].empty[table.used] for i in keep], axis=0)
    return dataclasses.replace(
        table,
        header=without_blank_end(
            [name if i in keep else "" for i, name in enumerate(table.header)]
        ),
        columns=[table.columns[i] if i in keep else nothing for i in range(max(keep) + 1)],
        rows=table.rows[used],
        notes=list(table.notes),
        captions=list(table.captions),
    )


def _skip_remarks(table: FileTable) -> None:
    """Skip comments, and words set off below the table."""
    is_all_numbers = any(c.text is None and not c.empty.any() for c in table.columns)
    comments = [] if is_all_numbers else _starting(table, 0, "# ")
    if table.sheet.delimiter == " " and not is_all_numbers:
        comments = [row for row in _starting(table, 0, "#") if table.columns[0].cell(row) == "#"]
    comments = [row for row in comments if not _numbers.has_number(table.cells(row))]
    _skip_captions(table, np.array(comments, np.intp), "a comment")
    rows, start = table.rows, table.rows.size
    while start > max(1, rows.size - 100) and _is_prose(table.cells(rows[start - 1])):
        start -= 1
    for at in range(start, rows.size):
        if table.lines[rows[at]] > table.lines[rows[at - 1]] + 1:
            _skip_captions(table, rows[at:], "text below the table")
            break
    rows = table.rows
    if table.width == 1 and rows.size and np.ptp(table.lines[rows]) >= rows.size:
        table.note(f"blank {table.noun}s between the numbers are skipped.")


def _skip_captions(table: FileTable, rows: Index, reason: str) -> None:
    for row in rows[:_MOST].tolist():
        table.captions.append((int(table.lines[row]), " ".join(filter(None, table.cells(row)))))
    table.skip(rows, reason)


def _is_prose(cells: list[str]) -> bool:
    first = next(filter(None, cells), "")
    return not _numbers.has_number(cells) and bool(re.match(r"[*(\s]*[^\W\d].* ", first))


def check_width(table: FileTable) -> None:
    """Refuse a line of a text file that has more cells than the header, or names that slip."""
    if not table.header or table.sheet.delimiter is None:
        return
    named = max(len(table.header), len(table.units))
    is_short = (
        table.sheet.delimiter == " "
        and table.columns[len(table.header) - 1].empty[table.used].all()
    )
    if is_short and not _words.says(table.header[-1], "remark"):
        raise ReadError(
            f"{table.name} has more words in its header than cells in any row, so the names may "
            "not stand above their columns: put quotation marks around a name of several words."
        )
    if table.width == named + 1 and all(map(_currencies.is_currency, table.sample(named))):
        return
    extra = [~column.empty[table.used] for column in table.columns[named:]]
    if extra and (long := np.any(extra, axis=0)).any():
        row = table.rows[long.argmax()]
        size = len(without_blank_end(table.cells(row)))
        raise ReadError(
            f"{table.where(row)} has {size} cells, but the header has "
            f"{named}: name every column, put quotation marks around a cell that holds "
            f"{table.sheet.delimiter!r}, or give {option('delimiter')}."
        )


def check_commas(table: FileTable, column: int) -> None:
    """Refuse amounts whose own commas, for want of quotation marks, have split them in two."""
    if table.sheet.delimiter != "," or table.settings.delimiter or column + 1 >= table.width:
        return
    ours, next_ones = table.columns[column], table.columns[column + 1]
    rows = table.rows[~next_ones.empty[table.used]]
    if next_ones.text is not None and not next_ones.is_varied:
        rows = rows[next_ones.map(lambda cell: cell[:1].isdigit())[rows]]
    rows = spread(rows)
    pairs = [f"{a},{b}" for a, b in zip(ours.cells(rows), next_ones.cells(rows), strict=True)]
    form = re.compile(r"\D{0,4}(\d{1,3},\d{3}(\.\d+)?|\d[\d.]*,\d\d?)\D{0,4}")
    split = np.array(
        [bool(form.fullmatch(text) and _numbers.read_number(text)) for text in pairs], bool
    )
    if not split.any():
        return
    sizes = {row.line: row.size for row in table.sheet.head}
    others = np.setdiff1d(spread(table.rows), rows[split])
    least = next((r.size for r in table.sheet.head if r.cells == table.header), table.width)
    usual = max([least, *(sizes.get(line, 0) for line in table.lines[others].tolist())])
    is_longer = all(sizes.get(line, 0) > usual for line in table.lines[rows[split][:20]].tolist())
    name = table.label(column + 1)
    is_remark = _words.says(name, "remark")
    # Where the next cell is no part of the amount, the amount has its cents.
    has_cents = ["." in cell for cell in ours.cells(others)]
    is_shifted = any(has_cents) and all("." in text for text in np.array(pairs)[split])
    in_words = any(cell[:1].isalpha() for cell in next_ones.cells(others) if cell != "NA")
    is_number = _words.says(name, "other", "part", "reserve", "id", "grade", "count", "pd")
    if (
        is_longer
        or _spills(table, column, rows[split])
        or (split.all() and not is_number and (is_remark or is_shifted or in_words))
    ):
        raise ReadError(
            f"{table.where(rows[split.argmax()])}: the amount {pairs[split.argmax()]} is split at "
            "its comma: put quotation marks around the amounts. If these are two cells, give "
            f"{option('delimiter', 'comma')}."
        )


def _spills(table: FileTable, column: int, split: Index) -> bool:
    """Tell whether only such rows reach the last column, with what belongs in the one before."""
    rows, (before, last) = spread(table.rows), table.columns[-2:]
    long, short = rows[~last.empty[rows]], rows[last.empty[rows]]
    if column + 2 >= table.width or not long.size or not short.size:
        return False
    is_number = {
        bool(_numbers.read_number(cell)) for cell in [*last.cells(long), *before.cells(short)]
    }
    is_small = not (table.columns[column].readings.point[rows] >= 1000).any()
    is_moved = not {*last.cells(long)}.isdisjoint(before.cells(short))
    is_split = bool(np.isin(long, split).all())
    return (
        is_small
        and is_split
        and len(is_number) == 1
        and (is_moved or not np.isin(short, split).any())
    )


def fill_merged(table: FileTable, amounts: Collection[int]) -> None:
    """Give the value of a merged cell to each of its rows. An amount is never repeated."""
    sources: dict[int, Index] = {}
    for top, bottom, column in table.sheet.merged:
        start, end = table.lines.searchsorted([top, bottom + 1])
        if column < table.width and column not in amounts and start + 1 < end:
            if column not in sources:
                sources[column] = np.arange(table.lines.size)
            if table.lines[start] == top:
                sources[column][start:end] = start
    for column, source in sources.items():
        table.columns = [c.take(source) if i == column else c for i, c in enumerate(table.columns)]
