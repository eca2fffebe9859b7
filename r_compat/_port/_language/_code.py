"""Pieces of Python text.

Every piece is put in brackets wherever it is used, and `tidy` takes out those not needed, so no
rule has to know Python's precedence. ``_pa``, ``_rb`` and ``_sp`` stand for pyactuar, its rbase and
SciPy, until the imports are written.
"""

from __future__ import annotations

import ast
import math
from typing import Any


class UntranslatableError(Exception):
    """A statement has no translation. The message completes "It is left in R because ..."."""


class Lines(str):
    """Statements, which cannot stand inside an expression."""


def tidy(text: str) -> str:
    """Return an expression or statements without needless brackets."""
    try:
        tree = ast.parse(text.strip())
        if len(tree.body) == 1 and isinstance(tree.body[0], ast.Expr):
            return ast.unparse(tree.body[0].value)
        return ast.unparse(tree)
    except (SyntaxError, ValueError) as error:
        raise UntranslatableError("Python has no such form") from error


def indented(lines: list[str]) -> list[str]:
    """Return the body of a block."""
    flat = [line for text in lines for line in text.split("\n")]
    if all(line.lstrip().startswith("#") or not line for line in flat):
        flat.append("pass")
    return [f"    {line}" if line else "" for line in flat]


def literal(value: Any) -> str:
    """Return a constant. A whole number below a million is written as an int."""
    if isinstance(value, float):
        if math.isnan(value):
            return "np.nan"
        if math.isinf(value):
            return "np.inf"
        if value.is_integer() and abs(value) < 1e6:
            return str(int(value))
    return repr(value)


def plus(text: str, amount: int) -> str:
    """Add a whole number, so that ``i + 1`` less 1 is ``i``."""
    node = ast.parse(text.strip(), mode="eval").body
    if isinstance(node, ast.Constant) and type(node.value) is int:
        return str(node.value + amount)
    if isinstance(node, ast.BinOp) and isinstance(node.op, (ast.Add, ast.Sub)):
        right, left = (getattr(side, "value", None) for side in (node.right, node.left))
        if type(right) is int:
            amount += right if isinstance(node.op, ast.Add) else -right
            text = ast.unparse(node.left)
        elif type(left) is int and isinstance(node.op, ast.Add):
            amount, text = amount + left, ast.unparse(node.right)
    return f"(({text}) {'+' if amount > 0 else '-'} {abs(amount)})" if amount else f"({text})"


def minus_one(text: str) -> str:
    """Turn R's position into Python's."""
    return plus(text, -1)
