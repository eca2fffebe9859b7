"""Numbers as text, for a reader."""

import math
from collections.abc import Sequence


def amounts(values: Sequence[float], digits: int = 6) -> list[str]:
    """Format a column with one number of decimals, which gives ``digits`` to its largest value."""
    top = max((abs(v) for v in values if math.isfinite(v)), default=0.0)
    decimals = max(digits - 1 - math.floor(math.log10(top)), 0) if top else 0
    while decimals and all(round(v, decimals - 1) == round(v, 12) for v in values if v == v):
        decimals -= 1
    style = f".{digits - 1}e" if top and not 1e-6 < top < 1e15 else f",.{decimals}f"
    return [
        format(v, style) if math.isfinite(v) else "-" if math.isnan(v) else _infinite(v)
        for v in values
    ]


def amount(value: float, digits: int = 6) -> str:
    """Format one amount."""
    return amounts([value], digits)[0]


def percent(level: float) -> str:
    """Format a level."""
    return f"{100 * level:.12g}%"


def _infinite(value: float) -> str:
    return "infinite" if value > 0 else "minus infinite"
