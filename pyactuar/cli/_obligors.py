"""An obligor file: one row a loan, with its exposure, default probability and sectors."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.cli import _header, _numbers, _table
from pyactuar.cli._messages import UserError, listed, note, quoted
from pyactuar.cli._table import Dialect, Table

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
ROLES = tuple(NAMES)
_COMMON = "common"


class Obligors(NamedTuple):
    """The arguments of CreditRiskPlus, and the titles of the columns that play no part."""

    frame: pd.DataFrame
    variances: dict[str, float]
    unused: list[str]
    source: str


def read_obligors(
    path: str,
    dialect: Dialect,
    columns: Mapping[str, str],
    sectors: Mapping[str, float],
    variance: float | None,
    skip_missing: bool = False,
) -> Obligors:
    """Read an obligor file. ``variance`` is that of every sector that ``sectors`` leaves out."""
    import pandas as pd

    wanted = (*NAMES["exposure"], *NAMES["pd"], *(c for c in columns.values() if not c.isdecimal()))
    table = _table.read(path, dialect, wanted)
    found = {r: table.find(r, NAMES[r], columns.get(r)) for r in ROLES if r != "name"}
    at = {role: column for role, column in found.items() if column is not None}
    for role in ("exposure", "pd"):
        if role not in at:
            raise UserError(
                f"{table.name} has no column named {role}: give --column {role}=NAME with one of "
                f"{table.titles()}."
            )
    numeric = [role for role in at if role != "sector"]
    table.skip_totals(at["exposure"], needed=[at["pd"]])
    table.skip_missing([at[role] for role in numeric], skip_missing)
    data = {role: table.numbers(at[role], share=role != "exposure") for role in numeric}
    used = {at[role] for role in numeric}

    if "sector" in at and not any(map(table.matches, ([name] for name in sectors))):
        weights, variances = _by_label(table, at["sector"], sectors, variance)
        used.add(at["sector"])
    elif sectors:
        if variance is not None:
            raise UserError("--variance does not go with columns of weights: give each a --sector.")
        places = {name: _weight_column(table, name) for name in sectors}
        weights = {name: table.numbers(i, share=True, blank=0.0) for name, i in places.items()}
        variances = dict(sectors)
        used.update(places.values())
        for row in np.flatnonzero(sum(weights.values()) > 1 + 1e-6)[:1]:
            raise UserError(
                f"{table.where(table.rows[row])}: the sector weights add up to "
                f"{sum(w[row] for w in weights.values()):.7g}: make their sum at most 1."
            )
    elif variance is not None:
        weights, variances = {_COMMON: np.ones(len(table.rows))}, {_COMMON: variance}
    else:
        raise UserError(
            "No sector has a variance: give --sector NAME=VARIANCE for each column of weights, or "
            "--variance for one factor common to all (0 for independent defaults)."
        )
    if taken := set(weights) & {*NAMES, "idiosyncratic"} - {"name", "sector"}:
        raise UserError(f"{table.name}: a sector cannot be called {min(taken)}: rename it.")

    names = _name_column(table, columns.get("name"), used)
    cells = [""] * len(table.rows) if names is None else table.cells(names)
    labels = [str(cell or f"line {r.line}") for cell, r in zip(cells, table.rows, strict=True)]
    frame = pd.DataFrame({**data, **weights}, index=pd.Index(labels, name="obligor"))
    unused = [name for i, name in enumerate(table.header) if name and i not in {*used, names}]
    return Obligors(frame, variances, unused, table.name)


def _weight_column(table: Table, name: str) -> int:
    hits = [i for i, title in enumerate(table.header) if title == name] or table.matches([name])
    if len(hits) != 1:
        raise UserError(
            f"--sector {name} needs one column of weights with that name, and {table.name} has "
            f"{len(hits) or 'none'}: its columns are {table.titles()}."
        )
    return hits[0]


def _by_label(
    table: Table, column: int, sectors: Mapping[str, float], variance: float | None
) -> tuple[dict[str, Array], dict[str, float]]:
    """Give each obligor the full weight of the sector that its cell names."""
    cells = table.cells(column)
    keys = np.array(["" if _numbers.is_missing(cell) else _label(cell) for cell in cells])
    given = {_label(name): name for name in sectors}
    spelled = dict(zip(keys[::-1].tolist(), cells[::-1], strict=True))
    for key, name in given.items():
        if key not in spelled:
            raise UserError(
                f"--sector {name} is not in column {table.title(column)} of {table.name}, which "
                f"has {listed(quoted(spelled[k]) for k in sorted(spelled) if k)}."
            )
    if variance is None:
        cure = "give --sector NAME=VARIANCE for it, or --variance for all such sectors"
        table.refuse(
            (keys != "") & ~np.isin(keys, list(given)), column, f"has no variance: {cure}."
        )
    if lines := [row.line for row, key in zip(table.rows, keys, strict=True) if not key]:
        note(f"{table.name}: no sector in line {listed(lines)}, so the risk is idiosyncratic.")
    names = {key: given.get(key, str(spelled[key])) for key in sorted(spelled) if key}
    weights = {name: (keys == key).astype(float) for key, name in names.items()}
    return weights, {name: sectors.get(name, variance or 0.0) for name in weights}


def _label(text: str) -> str:
    """Return a sector's name without case or spaces. Signs stay: A+ is not A-."""
    return "".join(_numbers.clean(text).casefold().split())


def _name_column(table: Table, asked: str | None, used: set[int]) -> int | None:
    """Return the column that labels the obligors: by its name, or else a spare first one."""
    if asked is not None:
        return table.find("name", (), asked)
    if hits := table.matches(NAMES["name"]) or table.matches(["id"]):
        return hits[0]
    unnamed = not table.header or not _header.key(table.header[0])
    return 0 if 0 not in used and (unnamed or not _numbers.read(table.cells(0)[0])) else None
