"""The weights of the obligors in each sector: from columns of weights, or from one of names."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from pyactuar._core import Array
from pyactuar.io import _limits, _numbers, _words
from pyactuar.io._loans import NAMES, Loans
from pyactuar.io._messages import ReadError, ReadWarning, few_of, option, pair, quoted

_COMMON = "common"


def weights(
    books: list[Loans], sectors: Mapping[str, Any], variance: float | None
) -> tuple[dict[str, Array], dict[str, Any]]:
    """Return the weights in each sector, and the variances that the user has given."""
    books = [book for book in books if book.table.rows.size]
    spelled = {_words.label(name): name for name in sectors}
    parts = []
    for book in books:
        table = book.table
        if book.sector is not None and not any(table.matches([name]) for name in sectors):
            part = _by_label(book, book.sector, spelled, sectors, variance)
        elif sectors:
            if variance is not None:
                raise ReadError(
                    f"{option('variance')} does not go with columns of weights: give each a "
                    f"{option('sector')}."
                )
            part = _by_column(book, sectors)
        else:
            part = {} if variance is None else {_COMMON: np.ones(table.rows.size)}
        parts.append(part if sectors or variance is not None else _spare(book) | part)
    names = list(dict.fromkeys(name for part in parts for name in part))
    for name in sectors:
        if name not in names and not any(_words.label(name) in b.all_labels for b in books):
            table, column = books[0].table, books[0].sector or 0
            raise ReadError(
                f"{option('sector', name)} is not in column {table.title(column)} of {table.name}, "
                f"which has {few_of(map(quoted, sorted(set(filter(None, table.sample(column))))))}."
            )
    names += [name for name in sectors if name not in names]
    sizes = [book.table.rows.size for book in books]
    found = {
        name: np.concatenate([p.get(name, np.zeros(n)) for p, n in zip(parts, sizes, strict=True)])
        for name in names
    }
    variances = {name: variance if sectors.get(name) is None else sectors[name] for name in names}
    return found, {name: value for name, value in variances.items() if value is not None}


def _by_column(book: Loans, sectors: Mapping[str, Any]) -> dict[str, Array]:
    table, found = book.table, {}
    for name in sectors:
        hits = [i for i, title in enumerate(table.header) if title == name] or table.matches([name])
        if len(hits) != 1:
            raise ReadError(
                f"{option('sector', name)} needs one column of weights with that name, and "
                f"{table.name} has {len(hits) or 'none'}: its columns are {table.titles()}."
            )
        found[name] = book.shares(hits[0], may_be_blank=True)
    total = np.sum(list(found.values()), axis=0)
    for at in np.flatnonzero(total > 1 + 1e-6)[:1]:
        raise ReadError(
            f"{table.where(table.rows[at])}: the sector weights add up to {total[at]:.7g}: make "
            "their sum at most 1."
        )
    return found


def _spare(book: Loans) -> dict[str, Array]:
    """Return every other column that holds shares, and so may be a sector's weights."""
    table, found = book.table, {}
    for i, name in enumerate(table.header):
        is_free = i not in book.used and name not in ("", "idiosyncratic", *NAMES)
        is_free = is_free and table.header.count(name) == 1
        if is_free and book.profiles[i].is_numeric and not _words.says(name, "id", "lgd", "pd"):
            notes = list(table.notes)
            with contextlib.suppress(ReadError):
                found[name], notes = book.shares(i, may_be_blank=True), table.notes
            table.notes = notes
    return found


def _by_label(
    book: Loans,
    column: int,
    spelled: dict[str, str],
    sectors: Mapping[str, Any],
    variance: float | None,
) -> dict[str, Array]:
    """Give each obligor the full weight of the sector that its cell names."""
    import pandas as pd

    table = book.table
    book.used.add(column)
    codes, cells = table.columns[column].distinct
    codes = codes[table.used]
    used = pd.unique(codes)
    keys = {
        i: "" if _numbers.is_missing(cells[i]) else _words.label(cells[i]) for i in used.tolist()
    }
    for i in used.tolist():
        spelled.setdefault(keys[i], str(cells[i]))
    order = {key: place for place, key in enumerate(sorted({"", *keys.values()}))}
    alike: dict[str, str] = {}
    for key in filter(None, order):
        if (other := alike.setdefault(key.strip(".,;:'*"), key)) != key:
            table.note(
                f"{quoted(spelled[other])} and {quoted(spelled[key])} are two sectors.", ReadWarning
            )
    _limits.check_shape(f"{table.name}, with a column for each sector,", codes.size, len(order))
    places = np.zeros(len(cells), np.intp)
    places[used] = [order[key] for key in keys.values()]
    places = places[codes]
    is_misspelled = any(_words.label(name) not in book.all_labels for name in sectors)
    if variance is None and any(v is not None for v in sectors.values()):
        lacking = [place for key, place in order.items() if key and spelled[key] not in sectors]
        if not (is_misspelled and not table.settings.all_sheets):
            cure = f"give {pair('sector', 'NAME', 'VARIANCE')} for it, or {option('variance')}"
            problem = f"has no variance: {cure} for all such sectors."
            table.refuse(np.isin(places, lacking), column, problem)
    if lines := table.lines[table.rows[places == 0]].tolist():
        table.note(f"no sector in {table.noun} {few_of(lines)}, so the risk is idiosyncratic.")
    return {spelled[key]: (places == place).astype(float) for key, place in order.items() if key}
