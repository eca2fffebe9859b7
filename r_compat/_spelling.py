"""Argument names in the two languages, and a call as it would be written in R."""

from __future__ import annotations

import keyword
from typing import Any

import numpy as np

_SHOWN = 12


def r_name(name: str) -> str:
    """Return R's name for a Python argument."""
    return name.rstrip("_").replace("_", ".")


def python_name(name: str) -> str:
    """Return Python's name for an R argument. A Python name is left as it is."""
    return name + "_" if keyword.iskeyword(name) else name.replace(".", "_")


class Code(str):
    """Text that stands in a call as it is, without quotes."""


def r_text(function: str, arguments: dict[str, Any]) -> str:
    """Return a call for people to read. It is never evaluated, and long vectors are cut short."""
    return f"{function}({', '.join(f'{k} = {_r_value(v)}' for k, v in arguments.items())})"


def _r_value(value: Any) -> str:
    if isinstance(value, str):
        return value if isinstance(value, Code) else f'"{value}"'
    if value is None:
        return "NULL"
    if isinstance(value, (bool, np.bool_)):
        return "TRUE" if value else "FALSE"
    numbers = np.ravel(np.asarray(value, dtype=float))
    if numbers.size > _SHOWN:
        return f"c({', '.join(f'{x:.7g}' for x in numbers[:3])}, <{numbers.size - 3:,} more>)"
    texts = [f"{x:.15g}".replace("inf", "Inf").replace("nan", "NaN") for x in numbers]
    return texts[0] if numbers.size == 1 else f"c({', '.join(texts)})"
