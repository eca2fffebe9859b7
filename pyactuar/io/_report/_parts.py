"""The sections that split the expected shortfall among sectors, obligors or lines."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import results
from pyactuar._core import amounts, percent
from pyactuar._core.blocks import Cell, Number, Table, Text
from pyactuar.io._report._document import Block, Form, Section
from pyactuar.models import CreditRiskPlus, Lines

if TYPE_CHECKING:
    import pandas as pd

_MOST_CELLS = 100_000  # of a table by obligor and sector, which saves a second computation
_MOST = {"page": 20, "workbook": 10_000}  # obligors listed
_OF_THE_LATTICE = (
    "The parts are those of the given lattice, and add up to its expected shortfall. They leave "
    "out the effect of rounding the losses, which the risk measures show as their errors."
)


def shortfall_parts(model: CreditRiskPlus, level: float, rtol: float) -> tuple[pd.Series, ...]:
    """Return the parts of the expected shortfall by obligor, and by sector."""
    given = model.parameters
    if len(given["obligors"]) * (1 + len(given["sector_variances"])) <= _MOST_CELLS:
        both = model.contributions(level, by=("obligor", "sector"), rtol=rtol)
        return both.sum(axis=1), both.sum(axis=0)
    return tuple(model.contributions(level, by=by, rtol=rtol) for by in ("obligor", "sector"))


def part_sections(
    model: Any, loss: Any, level: float, known: Any, forms: Iterable[Form]
) -> list[Section]:
    """Return the sections on the parts of a model. ``known`` may hold `shortfall_parts`."""
    heading = f"Part of ES {percent(level)}"
    if isinstance(model, Lines):
        table = model.contributions(level, errors=True)
        cells = [results.cell(*row) for row in table.to_numpy()]
        means = _column([line.mean() for _, line in model.items()])
        rows = list(zip(map(str, model), cells, means, strict=True))
        return [Section("Lines", [Table(rows, ["Line", heading, "Expected loss"])])]
    rtol = getattr(loss, "rtol", None)
    remark: list[Block] = [] if rtol else [Text(_OF_THE_LATTICE, "remark")]
    if not isinstance(model, CreditRiskPlus):
        parts = model.contributions(level, **({"rtol": rtol} if rtol else {}))
        columns = {heading: _parts(parts, rtol), "Expected loss": _column(model.mean())}
        return [Section("Lines", [_table("Line", parts.index, columns), *remark])]

    obligors, sectors = known or shortfall_parts(model, level, rtol or 1e-4)
    factors = model.parameters["sector_variances"].values()
    columns = {
        heading: _parts(sectors, rtol),
        "Expected loss": _column(model.portfolio.mean()),
        "Variance": [0.0, *(factor.var() if factor else 0.0 for factor in factors)],
    }
    return [
        Section("Sectors", [_table("Sector", sectors.index, columns), *remark]),
        *(
            Section("Obligors", _largest(model, obligors, heading, rtol, _MOST[form]), form)
            for form in forms
        ),
    ]


def _largest(
    model: CreditRiskPlus, parts: pd.Series, heading: str, rtol: float | None, most: int
) -> list[Block]:
    """Return the obligors with the largest parts, and one row for all the others."""
    order = np.argsort(-parts.to_numpy(), kind="stable")
    shown, rest = order[:most], order[most:]

    def picked(values: pd.Series) -> list[float]:
        x = values.to_numpy(float)
        return x[shown].tolist() + [float(x[rest].sum())] * bool(rest.size)

    given = model.parameters["obligors"]
    names = [*parts.index[shown], *[f"The other {rest.size:,}"] * bool(rest.size)]
    chances = [Number(p, f"{100 * p:.6g}%") for p in picked(given["pd"])[: shown.size]]
    columns = {
        heading: _parts(picked(parts), rtol),
        "Expected loss": picked(model.expected_loss()),
        "Exposure": picked(given["exposure"]),
        "PD": [*chances, *[None] * bool(rest.size)],
    }
    return [_table("Obligor", names, columns)]


def _table(title: str, names: Any, columns: dict[str, Any]) -> Table:
    return Table(list(zip(map(str, names), *columns.values(), strict=True)), [title, *columns])


def _column(values: Any) -> list[Cell]:
    numbers = [float(x) for x in values]
    return [Number(x, text) for x, text in zip(numbers, amounts(numbers), strict=True)]


def _parts(values: Any, rtol: float | None) -> list[Cell]:
    return [results.cell(x, rtol * abs(x)) if rtol else float(x) for x in values]
