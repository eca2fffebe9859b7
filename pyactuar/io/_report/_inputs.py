"""The sections on what went in: the file, the rows left out of it, and the model."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from pyactuar._core import Value, call_of
from pyactuar._core.blocks import Cell, Number, Table, Text
from pyactuar.io._report._document import Block, Section
from pyactuar.io._report._origin import described

if TYPE_CHECKING:
    import pandas as pd

_WORDS = {
    "lam": "lambda",
    "rtol": "relative error allowed (rtol)",
    "tol": "probability beyond the last knot (tol)",
}
_DEEPEST = 3  # levels of a model whose parameters are listed
_MOST_LISTED = 200  # items of a list or a dict


def inputs(loss: Any, data: pd.DataFrame | None, digest: str | None) -> Section:
    """Return the section on the data and the model."""
    rows = [*_of_data(data, digest), *_of_model(loss, [], 0)]
    blocks: list[Block] = [Table([("Result", loss.label), *rows])]
    if data is not None and (numbers := data.attrs.get("numbers")):
        years = [(Number(year, str(year)), number) for year, number in numbers.items()]
        blocks.append(Table(years, ["Year", "Claims"]))
    return Section("Inputs", blocks)


def _of_data(data: pd.DataFrame | None, digest: str | None) -> Iterator[tuple[str, Cell]]:
    if data is None:
        return
    known = data.attrs
    facts = {"File": known.get("source"), "SHA-256": digest, "Column": known.get("column")}
    yield from ((name, str(value)) for name, value in facts.items() if value is not None)
    if known.get("unit", 1) != 1:
        yield "Amounts in the file are multiplied by", known["unit"]
    column = next((name for name in ("exposure", "amount") if name in data), None)
    yield {"exposure": "Obligors", "amount": "Claims", None: "Rows"}[column], len(data)
    if column is not None:
        yield f"Total {column}", math.fsum(data[column].to_numpy(float))
        yield f"Largest {column}", float(data[column].max())
    if known.get("length"):
        yield "Years observed", known["length"]
    if known.get("unused"):
        yield "Columns not used", ", ".join(map(str, known["unused"]))


def _of_model(value: Any, path: list[str], depth: int) -> Iterator[tuple[str, Cell]]:
    """Yield a row for a part of a model, and one for each of its parameters."""
    name = ": ".join(path)
    name = name[:1].upper() + name[1:]
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        yield name, Number(float(value), f"{value:,.10g}")
    elif isinstance(value, Value):
        if path:
            yield name, described(value).removeprefix("<").removesuffix(">")
        call = call_of(value)
        if call is None or depth > _DEEPEST:
            return
        if call.receiver is not None:
            yield from _of_model(call.receiver, [*path, "base"] if path else ["model"], depth + 1)
        listed = ("obligors", "sector_variances")  # which have tables of their own
        for key, item in call.arguments.items():
            if item is not None and key not in listed:
                word = _WORDS.get(key, key.replace("_", " "))
                yield from _of_model(item, [*path, word], depth + 1)
    elif isinstance(value, dict | list | tuple) and 0 < len(value) <= _MOST_LISTED:
        items = value.items() if isinstance(value, dict) else enumerate(value, 1)
        for label, item in items:
            yield from _of_model(item, [*path, str(label)], depth)
    elif value is not None:
        yield name, value if isinstance(value, str) else described(value)


def rows_skipped(data: pd.DataFrame | None, notes: Sequence[str]) -> Section:
    """Return the section on what the reader left out or assumed."""
    blocks: list[Block] = []
    if data is None or "skipped" not in data.attrs:
        blocks.append(Text("This report was given no file that pyactuar read."))
    elif skipped := data.attrs["skipped"]:
        rows = [(row["table"], row["reason"], row["number"], row["rows"]) for row in skipped]
        blocks.append(Table(rows, ["File", "Reason", "Number", "Which"]))
    elif not notes:
        blocks.append(Text("No row was skipped."))
    if notes:
        blocks += [Text("Notes on reading the file", "heading"), *map(Text, notes)]
    return Section("Rows skipped", blocks)
