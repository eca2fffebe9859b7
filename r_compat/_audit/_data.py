"""Recomputing a recorded call on claims data, or a fit, and judging it."""

from __future__ import annotations

import inspect
from typing import Any

import numpy as np

import pyactuar
from pyactuar._core import collected_warnings
from r_compat._audit._translate import FUNCTIONS, UntranslatableError, Vectors, number
from r_compat._compare import _data, _fits
from r_compat._report import AGREE, Report
from r_compat._session import Outcome
from r_compat._spelling import python_name

# The arguments that are vectors even if they hold one number.
_VECTORS = ("", "x", "y", "data", "left", "right", "chisqbreaks")


class _Writer:
    """Turns what R recorded into a Python value and the text for it."""

    def __init__(self, vectors: Vectors) -> None:
        self._vectors = vectors

    def both(self, item: Any, label: str = "") -> tuple[Any, str]:
        if isinstance(item, np.ndarray):
            if item.size == 1 and label not in _VECTORS:
                return float(item[0]), number(float(item[0]))
            return item, self._vectors.text(item)
        if not isinstance(item, dict):
            return item, repr(item)
        if item["kind"] == "function":
            if item["name"] not in FUNCTIONS:
                raise UntranslatableError("a function that it takes has no counterpart")
            return getattr(pyactuar, item["name"]), item["name"]
        if item["kind"] == "list":
            return self._list(item["items"])
        if item["kind"] == "fit":
            held = {"kind": "list", "items": item["held"]}
            pairs = [("data", item["data"]), ("distr", item["distr"]), ("fix_arg", held)]
            args, named, text = self.call("fitdist", [*pairs, ("weights", item["weights"])])
            return pyactuar.fitdist(*args, **named), text
        if item["kind"] == "matrix":
            columns, text = self._list(item["columns"])
            return np.column_stack(columns), f"np.column_stack({text})"
        pairs = [("", column) for column in item["columns"]]
        pairs += [] if item["right"] else [("right", False)]
        args, named, text = self.call("grouped_data", pairs)
        return pyactuar.grouped_data(*args, **named), text

    def _list(self, items: Any) -> tuple[Any, str]:
        if isinstance(items, list):
            made = [self.both(item) for item in items]
            return [value for value, _ in made], f"[{', '.join(text for _, text in made)}]"
        named = {python_name(k): self.both(item, k) for k, item in items.items()}
        text = ", ".join(f"{k!r}: {text}" for k, (_, text) in named.items())
        return {k: value for k, (value, _) in named.items()}, f"{{{text}}}"

    def call(self, name: str, pairs: list[tuple[str, Any]]) -> tuple[list[Any], Any, str]:
        """Return the arguments of a call, by position and by name, and its text."""
        args, named, first, last = [], {}, [], []
        for i, (label, item) in enumerate(pairs):
            if item is None:
                continue
            value, text = self.both(item, label)
            if not label or (i == 0 and name != "grouped_data"):
                args.append(value)
                first.append(text)
            elif python_name(label).isidentifier():
                named[python_name(label)] = value
                last.append(f"{python_name(label)}={text}")
            else:
                raise UntranslatableError("an argument has a name that Python cannot take")
        return args, named, f"{name}({', '.join(first + last)})"


def replay(call: dict[str, Any], vectors: Vectors, r: Outcome) -> tuple[Report, str, Outcome]:
    """Return the verdict, the Python statement, and its outcome."""
    name = python_name(call["name"])
    pairs = list(zip(call["labels"], call["values"], strict=True))
    bounds = {label: item for label, item in pairs if label in ("lower", "upper")}
    pairs = [pair for pair in pairs if pair[0] not in bounds] + [("plot", False)] * (name == "hist")
    function, python = getattr(pyactuar, name), f"{name}(...)"
    with collected_warnings() as caught:
        try:
            args, named, python = _Writer(vectors).call(name, pairs)
            value = function(*args, **named)
        except (TypeError, ValueError) as error:
            if not r.error:  # R checks little here, and no referee can tell which side is right
                raise UntranslatableError(f"pyactuar refuses it: {str(error)[:-1]}") from None
            note = f"Both refuse it. pyactuar: {error}"
            return Report(AGREE, "Both refuse it.", notes=[note]), python, Outcome(error=str(error))
    arguments = dict(inspect.signature(function).bind(*args, **named).arguments)
    if name in _fits.FUNCTIONS:
        if name != "gofstat":
            r = _in_our_order(call, value.estimate, bounds, r)
        report = _fits.check(name, arguments, value, r)
        if name == "gofstat":
            report.explanation += " Both were applied to R's estimates."
    elif isinstance(value, pyactuar.data.EmpiricalFunction):
        report = _data.check_values(value, call.get("at", value.knots), r=r)
    else:
        report = _data.check(name, arguments, value, r)
    return report, python, Outcome(value, None, [str(warning) for warning in caught])


def _in_our_order(call: dict[str, Any], ours: Any, bounds: dict[str, Any], r: Outcome) -> Outcome:
    """Return R's estimates in the order of pyactuar's."""
    if r.error:
        return r
    theirs = call.get("estimated", list(ours.index))
    if set(theirs) != set(ours.index):
        raise UntranslatableError("R estimates other parameters than pyactuar")
    values = ours[theirs].to_numpy()
    low, high = (
        np.resize(bounds.get(k, x), ours.size) for k, x in (("lower", -np.inf), ("upper", np.inf))
    )
    if ((values < low) | (values > high)).any():
        raise UntranslatableError("pyactuar takes no bounds, and its estimate lies outside these")
    return Outcome(r.value[[theirs.index(name) for name in ours.index]], None, r.warnings)
