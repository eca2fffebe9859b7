"""R's values as values.R writes them, and their Python counterparts."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np


def decoder(folder: Path) -> Callable[[dict[str, Any]], Any]:
    """Return the JSON hook that makes arrays of R's numbers, and `RValue` of its values."""

    def decode(item: dict[str, Any]) -> Any:
        if "#" in item:
            return np.array(item["#"], dtype=float)
        if "@" in item:
            numbers = np.fromfile(folder / item["@"], "<f8")
            numbers[np.isnan(numbers)] = np.nan  # R's NA is a signalling NaN
            return numbers
        return RValue(**item) if isinstance(item.get("type"), str) and _is_value(item) else item

    return decode


def _is_value(item: dict[str, Any]) -> bool:
    if "class" in item:
        item["r_class"] = item.pop("class")
    return item.keys() <= RValue.__dataclass_fields__.keys()


@dataclass
class RValue:
    """A value: "null", "vector", "list", "frame", "object" with figures, "function" or "other"."""

    type: str
    r_class: str = ""
    mode: str = ""
    data: Any = None
    items: list[RValue] = field(default_factory=list)
    names: list[Any] | None = None
    rows: list[Any] | None = None
    dim: Any = None
    levels: list[Any] | None = None
    figures: dict[str, Any] = field(default_factory=dict)

    @property
    def is_data(self) -> bool:
        """Whether `python` can rebuild it."""
        if self.type in ("list", "frame"):
            return self.dim is None and all(item.is_data for item in self.items)
        return self.type in ("null", "vector")

    def flat(self) -> Any:
        """Return a vector's entries, column by column."""
        if self.mode in ("character", "factor"):
            return np.array(self.data, dtype=object)
        if self.mode == "complex":
            return self.data[::2] + 1j * self.data[1::2]
        if self.mode == "double" or np.isnan(self.data).any():
            return self.data.copy()
        return self.data.astype(bool if self.mode == "logical" else np.int64)

    def python(self) -> Any:
        """Return the value as a port holds it."""
        import pandas as pd

        if self.type == "null":
            return None
        if self.type == "frame":
            columns = (item._column() for item in self.items)
            return pd.DataFrame(dict(zip(self.names or [], columns, strict=True)), index=self.rows)
        if self.type == "list":
            items = [item.python() for item in self.items]
            return dict(zip(self.names, items, strict=True)) if self.names else items
        values = self._column()
        if self.dim is not None:
            matrix = np.reshape(values, self.dim.astype(int), order="F")
            return (
                pd.DataFrame(matrix, self.rows, self.names) if self.rows or self.names else matrix
            )
        if len(values) == 1:
            return values.tolist()[0]
        return pd.Series(values, self.names) if self.names else values

    def _column(self) -> Any:
        import pandas as pd

        return pd.Categorical(self.flat(), self.levels) if self.mode == "factor" else self.flat()


def encoded(value: Any) -> str:
    """Return R code that makes this value. Text is written as code points, so it stays text."""
    import pandas as pd

    if value is None:
        return "NULL"
    if isinstance(value, pd.DataFrame):
        columns = encoded({k: value.iloc[:, j].array for j, k in enumerate(value.columns)})
        rows = "NULL" if pd.api.types.is_integer_dtype(value.index) else _labels(value.index)
        return f"data.frame({columns}, row.names = {rows}, check.names = FALSE)"
    if isinstance(value, (dict, pd.Series)):
        inside = list(value.values()) if isinstance(value, dict) else value.array
        return f"stats::setNames({encoded(inside)}, {_labels(value.keys())})"
    if isinstance(value, (list, tuple)):
        return f"list({', '.join(map(encoded, value))})"
    if isinstance(value, pd.Categorical):
        return f"factor({encoded(np.asarray(value, object))}, {_labels(value.categories)})"
    array = np.asarray(value)
    vector = _vector(array.ravel(order="F"))
    return f"array({vector}, c{array.shape})" if array.ndim > 1 else vector


def _labels(labels: Any) -> str:
    return _vector(np.array([str(label) for label in labels], dtype=object))


def _vector(array: Any) -> str:
    import pandas as pd

    if array.dtype.kind == "c":
        return f"complex(real = {_vector(array.real)}, imaginary = {_vector(array.imag)})"
    if array.dtype.kind in "biuf":
        numbers = ("NA" if x != x else x.hex() for x in array.astype(float).tolist())
        mode = "logical" if array.dtype.kind == "b" else "numeric"
        return f"as.{mode}(c({', '.join(numbers).replace('inf', 'Inf')}))"
    array = [str(x) if isinstance(x, pd.Interval) else x for x in array]
    if not all(isinstance(x, str) or pd.isna(x) is True for x in array):
        raise TypeError(
            f"{array[0]!r} cannot be sent to R: give numbers, text, or lists and tables of them."
        )
    texts = (
        '"' + "".join(c if c.isascii() and c.isalnum() else f"\\U{ord(c):08x}" for c in x) + '"'
        if isinstance(x, str)
        else "NA"
        for x in array
    )
    return f"as.character(c({', '.join(texts)}))"
