"""Python text for what R recorded: numbers, vectors, and the trees of translate.R.

Text is made only of names from the tables here, formatted numbers, and the plain names of a
function's own arguments, so it is safe to evaluate.
"""

from __future__ import annotations

import inspect
import math
import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import pyactuar
from pyactuar._core import Array
from r_compat._compare._simulation import R_SEVERITIES
from r_compat._spelling import python_name

PREAMBLE = "import numpy as np; from pyactuar import *"

# R's operators, with Python's spelling and precedence.
_OPERATORS = {
    **{sign: (sign, 1) for sign in ("<", "<=", ">", ">=", "==", "!=")},
    "+": ("+", 2),
    "-": ("-", 2),
    "*": ("*", 3),
    "/": ("/", 3),
    "^": ("**", 5),
}
_UNARY, _ATOM = 4, 6
_NUMPY = {
    **{name: name for name in ("exp", "expm1", "log", "log1p", "sqrt", "abs", "floor")},
    "pmin": "minimum",
    "pmax": "maximum",
    "ifelse": "where",
    "&": "logical_and",
    "|": "logical_or",
}
FUNCTIONS = frozenset[str](
    name
    for name in vars(pyactuar.actuar.distributions)["__all__"]
    if name.startswith(("d", "p", "q", "r", "m", "lev"))
    and name not in ("discretize", "discretise", "rcompound", "rcomppois", "rmixture")
)
TRANSLATABLE = FUNCTIONS | set(_OPERATORS) | set(_NUMPY)
_MOST_PRINTED = 100
# The cdfs whose parameters a class of severities takes under the same names.
_FAMILIES = {"pexp": "Exponential"} | {f"p{r[1:]}": name for name, r in R_SEVERITIES.items()}


class UntranslatableError(Exception):
    """A recorded call has no Python equivalent."""


def number(x: float) -> str:
    """Return text that evaluates to exactly this float."""
    if math.isnan(x):
        return "np.nan"
    if math.isinf(x):
        return "np.inf" if x > 0 else "-np.inf"
    return str(int(x)) if x.is_integer() and abs(x) < 1e9 else repr(x)


def variable(name: str) -> str:
    """Return the argument that stands for one of R's variables, such as a level of a model."""
    name = python_name(name)
    if not re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name) or name in FUNCTIONS | {"np", "rng"}:
        raise UntranslatableError("a level has a name that Python cannot take")
    return name


def expression(tree: dict[str, Any], at_least: int = 0) -> str:
    """Return a tree as text, in brackets if it binds less tightly than ``at_least``."""
    text, precedence = _node(tree)
    return text if precedence >= at_least else f"({text})"


def family_of(tree: dict[str, Any]) -> tuple[str, str] | None:
    """Return text for the object and for the survival function of a cdf that is a p function."""
    if tree.get("call") not in _FAMILIES:
        return None
    given = dict(zip(map(python_name, tree["names"]), tree["arguments"], strict=True))
    if "variable" not in given.pop("q", {}) or not all("constant" in v for v in given.values()):
        return None
    name = _FAMILIES[tree["call"]]
    if not set(given) <= set(inspect.signature(getattr(pyactuar.severities, name)).parameters):
        return None
    listed = [f"{key}={expression(value)}" for key, value in given.items()]
    upper = ", ".join(["x", *listed, "lower_tail=False"])
    return f"severities.{name}({', '.join(listed)})", f"lambda x: {tree['call']}({upper})"


def _node(tree: dict[str, Any]) -> tuple[str, int]:
    if "variable" in tree:
        return variable(tree["variable"]), _ATOM
    if "constant" in tree:
        value = tree["constant"]
        text = str(value) if isinstance(value, bool) else number(float(value[0]))
        return text, _UNARY if text.startswith("-") else _ATOM
    name, parts = tree.get("call"), tree.get("arguments", [])
    if name in _OPERATORS:
        sign, precedence = _OPERATORS[name]
        if len(parts) == 1:
            return f"{sign}{_arithmetic(parts[0], _UNARY)}", _UNARY
        left = _arithmetic(parts[0], precedence + (name == "^" or precedence == 1))
        return f"{left} {sign} {_arithmetic(parts[1], precedence + 1)}", precedence
    if name in _NUMPY:
        wanted = 3 if name == "ifelse" else 2 if name in ("pmin", "pmax", "&", "|") else 1
        if len(parts) == wanted:
            return f"np.{_NUMPY[name]}({', '.join(map(expression, parts))})", _ATOM
    if name in FUNCTIONS:
        first, *others = inspect.signature(getattr(pyactuar, name)).parameters
        given = dict(zip(map(python_name, tree["names"]), map(expression, parts), strict=True))
        if first in given and set(given) <= {first, *others}:
            listed = [given.pop(first), *(f"{key}={text}" for key, text in given.items())]
            return f"{name}({', '.join(listed + ['seed=rng'] * ('seed' in others))})", _ATOM
    raise UntranslatableError("part of it has no counterpart in pyactuar")


def _arithmetic(tree: dict[str, Any], at_least: int) -> str:
    """R adds and subtracts truth values as numbers, and NumPy does not."""
    is_truth = (
        tree.get("call") in ("&", "|") or _OPERATORS.get(tree.get("call", ""), ("", 0))[1] == 1
    )
    return f"(1.0 * {expression(tree, _ATOM)})" if is_truth else expression(tree, at_least)


class Vectors:
    """Short text for vectors: by an earlier variable, by a formula, in full, or from a file."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._named: dict[str, Array] = {}
        self._saved: dict[bytes, str] = {}

    def name(self, text: str, values: Array) -> None:
        """Let later vectors be written in terms of this one."""
        self._named[text] = values

    def text(self, values: Array) -> str:
        """Return text that evaluates to these values."""
        for name, known in reversed(self._named.items()):
            zeros = values.size - known.size
            if zeros == 0 and np.array_equal(values, known):
                return name
            if zeros == 1 and values[0] == 0 and np.array_equal(values[1:], known):
                return f"np.r_[0, {name}]"
            total = known.sum()
            if zeros == 0 and total > 0 and np.allclose(values, known / total, rtol=1e-15, atol=0):
                return f"{name} / {name}.sum()"
        if values.size > 8 and np.isfinite(values).all():
            start, step = float(values[0]), float(values[1] - values[0])
            if np.array_equal(values, start + step * np.arange(values.size)):
                terms = [f"{number(start)} + "] * (start != 0) + [f"{number(step)} * "] * (
                    step != 1
                )
                return f"{''.join(terms)}np.arange({values.size})"
        if values.size <= _MOST_PRINTED:
            return f"[{', '.join(map(number, values.tolist()))}]"
        if values.tobytes() not in self._saved:
            self._saved[values.tobytes()] = f"np.load({str(self._save(values))!r})"
        return self._saved[values.tobytes()]

    def _save(self, values: Array) -> Path:
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(prefix="r_compat-data-"))
        self._folder.mkdir(parents=True, exist_ok=True)
        k = len(self._saved) + 1
        while (path := self._folder.resolve() / f"vector{k}.npy").exists():
            k += 1
        np.save(path, values)
        return path
