"""Whether a Python value is R's."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from pyactuar import results
from r_compat._driver import RValue

RTOL = 1e-9
# What a subtraction or a transform can leave of a number's size.
NOISE = 1e-13
_NUMBER = re.compile(r"(-?\d+\.?\d*(?:e[-+]?\d+)?)")


class DifferenceError(Exception):
    """The message says where two values differ, and what each is."""


def _flat(x: Any) -> Any:
    parts = list(x.values()) if isinstance(x, dict) else [x]
    return np.concatenate([np.ravel(np.asarray(part, dtype=float), order="F") for part in parts])


def _fields(*names: str) -> Callable[[Any], dict[str, Any]]:
    return lambda x: {name: getattr(x, name) for name in names}


def _credibility(x: Any) -> dict[str, Any]:
    if isinstance(x, (pd.DataFrame, dict)):  # a summary
        tables = x.values() if isinstance(x, dict) else [x]
        if adjusted := [name for name in getattr(x, "columns", ()) if name.startswith("adjusted")]:
            return {"coefficients": x[adjusted].T, "premiums": x.get("premium", [])}
        return {"premiums": dict(enumerate(table["premium"] for table in tables))}
    if hasattr(x, "coefficients"):
        return {"coefficients": np.transpose(x.coefficients)}
    return {"premiums": x.predict(), "variances": x.variances}


# The figures of values.R, for the object in Python. A function is tabulated at R's points.
_FIGURES: dict[str, Callable[[Any], dict[str, Any]]] = {
    "aggregateDist": _fields("knots", "probabilities"),
    "summary.aggregateDist": lambda x: {"values": x},
    "adjCoef": lambda x: {"values": x},
    "grouped.data": lambda x: {
        "boundaries": x.boundaries,
        "counts": {c: x[c] for c in x.columns[1:]},
    },
    "histogram": _fields("breaks", "counts"),
    "mde": _fields("estimate", "distance"),
    "fitdist": _fields("estimate", "loglik"),
    "cm": _credibility,
    "bayes": _credibility,
    "summary.cm": _credibility,
    "summary.bayes": _credibility,
    "portfolio": _fields("numbers", "amounts"),
    "integrate": lambda x: {"value": x[0]},
    "uniroot": _fields("root"),
    "minimum": _fields("x", "fun"),
    "maximum": _fields("x", "fun"),
    "optim": lambda x: {"x": x.x, "fun": x.fun, "hessian": x.get("hessian", [])},
    "eigen": lambda x: {"values": abs(x["values"])},
}


@dataclass
class Comparison:
    """Numbers are equal within ``rtol``, or the rounding noise of their vector, or ``atol``."""

    rtol: float = RTOL
    atol: float = 0.0
    compared: bool = False
    is_partial: bool = False  # something had no value to compare, such as a function
    notes: set[str] = field(default_factory=set)

    def values(self, where: str, r: RValue, ours: Any) -> None:
        """Raise DifferenceError unless ``ours`` is R's value."""
        try:
            self._values(where, r, ours)
        except (TypeError, ValueError, AttributeError, LookupError) as error:
            kind = r.r_class or r.mode or r.type
            raise DifferenceError(
                f"{where} is a {type(ours).__name__} in Python, which cannot stand for R's {kind}"
            ) from error

    def _values(self, where: str, r: RValue, ours: Any) -> None:
        if r.type in ("function", "other"):
            self.is_partial = True
            if r.type == "function" and not callable(ours):
                raise TypeError(where)
            return
        if r.type == "null":
            if not (ours is None or np.size(ours) == 0):
                raise DifferenceError(f"{where} is NULL in R, and not in Python")
        elif r.type == "object":
            self._object(where, r, ours)
        elif r.type == "frame":
            self._labels(where, r.names, ours.columns)
            self._labels(where, r.rows, ours.index)
            self._items(where, r, [ours.iloc[:, j].to_numpy() for j in range(ours.shape[1])])
        elif r.type == "list":
            if r.dim is not None:
                self._sizes(where, tuple(r.dim.astype(int).tolist()), np.shape(ours))
            self._labels(
                where,
                r.names if r.dim is None else None,
                list(ours) if isinstance(ours, dict) else None,
            )
            self._items(
                where,
                r,
                list(ours.values())
                if isinstance(ours, dict)
                else list(np.ravel(ours, "F") if r.dim is not None else ours),
            )
        else:
            self._vector(where, r, ours)
        self.compared = self.compared or r.type != "list" or not r.items

    def _items(self, where: str, r: RValue, items: list[Any]) -> None:
        self._sizes(where, len(r.items), len(items))
        for i, (theirs, ours) in enumerate(zip(r.items, items, strict=True)):
            self.values(
                f"{where}${r.names[i]}" if r.names and r.dim is None else f"{where}[[{i + 1}]]",
                theirs,
                ours,
            )

    def _sizes(self, where: str, theirs: Any, ours: Any) -> None:
        if theirs != ours:
            raise DifferenceError(f"{where} has size {ours} in Python and {theirs} in R")

    def _labels(self, where: str, theirs: list[Any] | None, ours: Any) -> None:
        if not theirs or not any(theirs):
            return
        if ours is None or pd.api.types.is_integer_dtype(pd.Index(ours)):
            if len(theirs) > 1:
                self.notes.add("Python has the values without R's names.")
            return
        spelt = [
            [str(name or "").strip().replace(".", "_").rstrip("_") for name in side]
            for side in (ours, theirs)
        ]
        if spelt[0] != spelt[1] and len(ours) == len(theirs):
            i = next(i for i, (a, b) in enumerate(zip(*spelt, strict=True)) if a != b)
            if theirs[i]:
                raise DifferenceError(
                    f"{where} has the name {list(ours)[i]!r} in Python where R has {theirs[i]!r}"
                )

    def _vector(self, where: str, r: RValue, ours: Any) -> None:
        if isinstance(ours, (dict, list)) or (ours is None and r.mode != "character"):
            raise TypeError(where)
        array = np.asarray(ours)
        if r.dim is not None:
            self._sizes(where, tuple(r.dim.astype(int).tolist()), array.shape)
            self._labels(where, r.rows, getattr(ours, "index", None))
            self._labels(where, r.names, getattr(ours, "columns", None))
        else:
            self._sizes(where, (len(r.flat()),), array.shape or (1,))
            self._labels(where, r.names, ours.index if isinstance(ours, pd.Series) else None)
        theirs, array = r.flat(), array.ravel(order="F")
        if r.mode not in ("character", "factor"):
            if array.dtype.kind == "U":
                raise TypeError(where)
            return self.numbers(
                where,
                theirs,
                array.astype(complex if "c" in (theirs.dtype.kind, array.dtype.kind) else float),
            )
        for i, (a, b) in enumerate(zip(array.tolist(), theirs, strict=True)):
            if isinstance(a, pd.Interval):  # R pads the labels of grouped data
                a, b = str(a).replace(" ", ""), b.replace(" ", "")
            if pd.isna(a) and not b:
                self.notes.update(["Empty text is a missing value in Python."] * (b == ""))
                continue
            is_text = b is not None and (isinstance(a, str) or r.mode == "factor")
            if a != b and not (is_text and self._is_same_text(str(a), b)):
                raise DifferenceError(
                    f"{_entry(where, i, theirs.size)} is {a!r} in Python and {b!r} in R"
                )

    def numbers(self, where: str, theirs: Any, ours: Any) -> None:
        """Raise DifferenceError unless two flat arrays are equal."""
        self._sizes(where, theirs.size, ours.size)
        theirs = theirs.astype(np.result_type(theirs, float))
        if np.array_equal(theirs, ours, equal_nan=True):
            return
        with np.errstate(all="ignore"):
            gap = np.where(
                (ours == theirs) | (np.isnan(ours) & np.isnan(theirs)), 0, abs(ours - theirs)
            )
            gap[np.isnan(gap)] = np.inf
            size = np.where(np.isfinite(theirs), abs(theirs), 0)
        loose = gap > RTOL * size
        noisy = gap > self.rtol * size
        if (wrong := gap > self.rtol * size + max(self.atol, NOISE * size.max())).any():
            i = int(np.where(wrong, gap, -1).argmax())
            raise DifferenceError(
                f"{_entry(where, i, theirs.size)} is {ours[i]:.12g} "
                f"in Python and {theirs[i]:.12g} in R"
            )
        if noisy.any():
            self.notes.add("Some values near 0 are equal only up to rounding noise.")
        elif loose.any():
            self.notes.add(
                f"R's search stops early, so the values are equal to {self.rtol:g} only."
            )

    def text(self, where: str, theirs: str, ours: str) -> None:
        """Compare what is printed, apart from its spaces."""
        a, b = " ".join(ours.split()), " ".join(theirs.split())
        if not self._is_same_text(a, b):
            raise DifferenceError(f"{where} is {a[:200]!r} in Python and {b[:200]!r} in R")
        self.compared = True

    def _is_same_text(self, ours: str, theirs: str) -> bool:
        a, b = _NUMBER.split(ours), _NUMBER.split(theirs)
        if a[::2] != b[::2]:
            return False
        for x, y in zip(a[1::2], b[1::2], strict=True):
            is_rounded = "." in x + y or "e" in x + y
            if x != y and not (
                is_rounded and abs(float(x) - float(y)) <= self.rtol * abs(float(y)) + self.atol
            ):
                return False
        if a != b:
            self.notes.add("A number inside text is written in another way, as 1e+05 may be.")
        return True

    def _object(self, where: str, r: RValue, ours: Any) -> None:
        theirs = dict(r.figures)
        if "at" in theirs:
            found = {"values": ours(theirs.pop("at")), "knots": getattr(ours, "knots", None)}
        else:
            found = _FIGURES[r.r_class](ours)
        if isinstance(ours, results.LatticeDistribution):
            found, theirs = _on_common_knots(found, theirs)
        for name in [name for name in theirs if name in found] or list(theirs):
            before = self.atol
            self.atol = max(
                before, self.rtol * 1e-3 if self.rtol > RTOL and "at" in r.figures else 0.0
            )
            try:
                self.numbers(f"{where}${name}", theirs[name], _flat(found[name]))
            finally:
                self.atol = before


def _on_common_knots(*sides: dict[str, Any]) -> list[dict[str, Any]]:
    """Rounding may end two recursions at different knots, where next to no mass is left."""
    size = min(side["knots"].size for side in sides)
    if any(abs(side["probabilities"][size:].sum()) > 1e-11 for side in sides):
        return list(sides)
    return [{name: values[:size] for name, values in side.items()} for side in sides]


def _entry(where: str, i: int, size: int) -> str:
    return f"{where}[{i + 1}]" if size > 1 else where
