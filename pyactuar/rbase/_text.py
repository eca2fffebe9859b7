"""Numbers as R writes them."""

from __future__ import annotations

import math
from typing import Any

import numpy as np


def _significant(x: float, digits: int) -> tuple[int, int]:
    """Return how many of so many digits a number needs, and its power of ten."""
    mantissa, exponent = f"{abs(x):.{digits - 1}e}".split("e")
    return max(len(mantissa.replace(".", "").rstrip("0")), 1), int(exponent)


def _written(numbers: list[Any], digits: int, nsmall: int, mark: str, scientific: Any) -> list[str]:
    """Write numbers in one format: fixed, unless scientific notation is shorter."""
    needs = [_significant(x, digits) for x in numbers if math.isfinite(x)] or [(1, 0)]
    decimals = max(max(n - power - 1, 0) for n, power in needs)
    fixed = max(max(power, 0) + 1 for _, power in needs) + decimals + (decimals > 0)
    most = max(n for n, _ in needs)
    if scientific is None:
        scientific = fixed > most + (most > 1) + 4 and not all(type(x) is int for x in numbers)
    form = f".{most - 1}e" if scientific else f"{',' * bool(mark)}.{max(decimals, nsmall)}f"
    return [
        format(x + 0, form).replace(",", mark)
        if math.isfinite(x)
        else ("NA" if x != x else "Inf" if x > 0 else "-Inf")
        for x in numbers
    ]


def _shaped(texts: list[Any], x: Any) -> Any:
    result = np.array(texts, dtype=object).reshape(np.shape(x))[()]
    if hasattr(x, "columns"):
        return type(x)(result, x.index, x.columns)
    return type(x)(result, x.index) if hasattr(x, "iloc") else result


def as_character(x: Any, digits: int = 15) -> Any:
    """Return each value as R's ``as.character`` and ``paste`` write it. ``cat`` has 7 digits.

    Examples
    --------
    >>> as_character([0.1 + 0.2, 2.0, 1e5]).tolist(), as_character(True)
    (['0.3', '2', '1e+05'], 'TRUE')
    """

    def written(value: Any) -> Any:
        if isinstance(value, (bool, np.bool_)):
            return str(value).upper()
        if isinstance(value, (int, float)):
            return _written([value], digits, 0, "", None)[0]
        return None if value is None else str(value)

    values = np.asarray(x)
    return _shaped([written(value) for value in values.ravel().tolist()], values)


def format_values(
    x: Any,
    digits: int = 7,
    nsmall: int = 0,
    big_mark: str = "",
    scientific: bool | None = None,
    width: int = 0,
    trim: bool = False,
) -> Any:
    """Return values in one common format, as R's ``format`` does with the same arguments.

    Examples
    --------
    >>> format_values([1234.5, 2], big_mark=",", nsmall=2).tolist()
    ['1,234.50', '    2.00']
    """
    values = np.asarray(x).ravel()
    if values.dtype.kind in "iuf":
        texts = _written(values.tolist(), int(digits), int(nsmall), big_mark, scientific)
    else:
        texts = as_character(values).tolist()
    width = max([int(width), *(() if trim else map(len, texts))])
    pad = str.ljust if values.dtype.kind in "UO" else str.rjust
    return _shaped([pad(text, width) for text in texts], x)
