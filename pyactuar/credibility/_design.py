"""The regressors that a formula such as "~time + I(time^2)" stands for.

The text is parsed and never run: it can name columns, and do arithmetic on them.
"""

from __future__ import annotations

import ast
import itertools
import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyactuar._core import Array, checks

if TYPE_CHECKING:
    import pandas as pd

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "I": np.positive,
    **{
        name: getattr(np, name)
        for name in ["abs", "cos", "exp", "log", "log10", "log1p", "sin", "sqrt"]
    },
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_NAME = re.compile(r"`([^`]+)`|(?<![\w.])([^\W\d][\w.]*)(?![\w.]|\s*\()")
_WANTED = (
    'give terms such as "~time + I(time^2) + log(exposure) + factor(quarter)", with "a:b" for a '
    'product and "- 1" for no intercept.'
)


def column_named(name: Any, columns: Iterable[Any]) -> Any:
    """Return the column with this name, or with a dot where it has an underscore; or None."""
    listed = list(columns)
    for spelling in str, lambda text: str(text).replace(".", "_"):
        if found := [c for c in listed if spelling(c) == spelling(name)]:
            if len(found) > 1:
                raise ValueError(f"There are {len(found)} columns {name!r}: rename all but one.")
            return found[0]
    return None


def as_table(newdata: Any) -> pd.DataFrame:
    """Return the regressors to predict for as a DataFrame. Single numbers make one row."""
    import pandas as pd

    if isinstance(newdata, pd.DataFrame):
        return newdata
    if not hasattr(newdata, "keys"):
        raise TypeError(
            f"newdata={checks.show(newdata)} is no table: give the regressors of the period to "
            'predict, as in newdata={"time": 13}.'
        )
    columns = dict(newdata)
    return pd.DataFrame(columns, index=None if any(map(np.ndim, columns.values())) else [0])


def _split(text: str, signs: str) -> list[tuple[str, str]]:
    """Split at the signs outside brackets, and return each piece with the sign before it."""
    pieces, depth, quoted = [["", ""]], 0, False
    for letter in text:
        quoted ^= letter == "`"
        depth += 0 if quoted else (letter == "(") - (letter == ")")
        if letter in signs and not depth and not quoted:
            pieces.append([letter, ""])
        else:
            pieces[-1][1] += letter
    return [(sign, piece.strip()) for sign, piece in pieces]


def _terms(formula: str) -> tuple[bool, list[tuple[str, ...]]]:
    """Return whether there is an intercept, and the variables of each term, in R's order."""
    intercept = True
    terms: dict[frozenset[str], tuple[str, ...]] = {}
    for i, (sign, text) in enumerate(_split(formula.rpartition("~")[2], "+-")):
        if text in ("0", "1"):
            intercept = (text == "1") != (sign == "-")
        elif sign == "-" or (i and not text):
            raise ValueError(f"regformula={formula!r} cannot be read at {sign + text!r}: {_WANTED}")
        elif text:
            parts = [[v for _, v in _split(part, ":")] for _, part in _split(text, "*")]
            for size in range(1, len(parts) + 1):
                for chosen in itertools.combinations(parts, size):
                    term = tuple(dict.fromkeys(itertools.chain(*chosen)))
                    terms.setdefault(frozenset(term), term)
    if not (terms or (intercept and "1" in formula)):
        raise ValueError(f"regformula={formula!r} has no terms: {_WANTED}")
    return intercept, sorted(terms.values(), key=len)


def _column(name: str, table: pd.DataFrame, source: str) -> pd.Series:
    if (found := column_named(name, table.columns)) is None:
        raise ValueError(
            f"regformula uses {name!r}, which {source} lacks: its columns are "
            f"{checks.show(list(table.columns))}."
        )
    return table[found].infer_objects()


def _labels(variable: str, table: pd.DataFrame, source: str) -> pd.Series | None:
    """Return the column if this variable is a classification, and not a number."""
    marked = re.fullmatch(r"(?:as\.)?factor\((.*)\)", variable)
    name = (marked[1] if marked else variable).strip("` ")
    if marked or column_named(name, table.columns) is not None:
        column = _column(name, table, source)
        if marked or column.dtype.kind == "O":
            return column
    return None


def _numbers(variable: str, table: pd.DataFrame, source: str) -> Array:
    names: list[str] = []

    def hidden(match: re.Match[str]) -> str:
        names.append(match[1] or match[2])
        return f"v{len(names) - 1}"

    def value(node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return float(number)
            case ast.Name(id=key):
                name = names[int(key[1:])]
                if name == "pi" and column_named(name, table.columns) is None:
                    return np.pi
                return checks.floats(f"The column {name!r}", _column(name, table, source))
            case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](value(operand))
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](value(left), value(right))
            case ast.Call(ast.Name(id=function), [argument], []) if function in _FUNCTIONS:
                return _FUNCTIONS[function](value(argument))
        raise SyntaxError

    try:
        tree = ast.parse(_NAME.sub(hidden, variable).replace("^", "**"), mode="eval").body
        if not isinstance(tree, (ast.Name, ast.Call)):  # in a formula, time^2 is no square
            raise SyntaxError
        with np.errstate(all="ignore"):
            return np.broadcast_to(value(tree), len(table))
    except SyntaxError:
        raise ValueError(f"regformula cannot be read at {variable!r}: {_WANTED}") from None


class Design(NamedTuple):
    """A formula, and the classes of each of its variables that is a classification."""

    formula: str
    classes: dict[str, list[Any]]

    @classmethod
    def of(cls, formula: Any, table: pd.DataFrame) -> Design:
        """Return the design of a formula, with the classes that occur in the table."""
        import pandas as pd

        if not isinstance(formula, str):
            raise TypeError(f"regformula={checks.show(formula)} is no text: {_WANTED}")
        classes = {}
        for variable in itertools.chain(*_terms(formula)[1]):
            if (labels := _labels(variable, table, "regdata")) is not None:
                classes[variable] = pd.factorize(labels, sort=True)[1].tolist()
        return cls(formula, classes)

    def matrix(self, table: pd.DataFrame, source: str) -> tuple[Array, list[str]]:
        """Return a row of regressors for each row of the table ``source``, and their names."""
        intercept, terms = _terms(self.formula)
        columns = {"(Intercept)": np.ones(len(table))} if intercept else {}
        covered: set[frozenset[str]] = {frozenset()} if intercept else set()
        for term in terms:
            parts = []
            for variable in term:
                if variable not in self.classes:
                    parts.append([(variable, _numbers(variable, table, source))])
                    continue
                # The first class is the base, if an earlier term already stands for it.
                rest = frozenset(term) - {variable}
                parts.append(self._indicators(variable, table, source)[rest in covered :])
                covered.add(rest)
            covered.add(frozenset(term))
            for chosen in itertools.product(*parts):
                names, values = zip(*chosen, strict=True)
                columns[":".join(names)] = np.prod(values, axis=0)
        for name, column in columns.items():
            if not (finite := np.isfinite(column)).all():
                raise ValueError(
                    f"The term {name} is {column[finite.argmin()]} in the row "
                    f"{checks.show(table.index[finite.argmin()])} of {source}: give finite "
                    "regressors."
                )
        return np.column_stack(list(columns.values())), list(columns)

    def _indicators(self, variable: str, table: pd.DataFrame, source: str) -> list[Any]:
        name = re.sub(r"^(?:as\.)?factor\((.*)\)$", r"\1", variable).strip("` ")
        labels, classes = _column(name, table, source), self.classes[variable]
        if not (known := labels.isin(classes)).all():
            raise ValueError(
                f"{source} has {name}={checks.show(labels[~known].iloc[0])}, which the experience "
                f"lacks: give one of {checks.show(classes)}."
            )
        return [(f"{variable}{each}", (labels == each).to_numpy(float)) for each in classes]
