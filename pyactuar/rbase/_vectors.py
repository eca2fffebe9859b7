"""R's rules for joining, indexing and recycling vectors, where NumPy has others."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyactuar.rbase._text import as_character


def _is_labelled(x: Any) -> bool:
    return hasattr(x, "iloc")


def _entries(name: str, value: Any) -> tuple[list[str], list[NDArray[Any]]]:
    """Return the names that R gives a value's entries, and the entries."""
    if isinstance(value, (dict, list, tuple)) or hasattr(value, "columns"):
        pairs = value.items() if hasattr(value, "items") else (("", item) for item in value)
        found = [
            _entries(str(k), np.asarray(v) if hasattr(value, "columns") else v) for k, v in pairs
        ]
        inner = [label for labels, _ in found for label in labels]
        parts = [part for _, some in found for part in some]
    elif value is None:
        return [], []
    else:
        parts = [np.ravel(np.asarray(value), order="F")]
        inner = list(map(str, value.index)) if _is_labelled(value) else [""] * parts[0].size
    if name:
        single = len(inner) == 1
        inner = [
            f"{name}.{s}" if s else name + f"{i}" * (not single) for i, s in enumerate(inner, 1)
        ]
    return inner, parts


def combine(*items: Any) -> Any:
    """Join numbers, arrays, lists and dicts into one vector, as R's ``c`` and ``unlist`` do.

    None adds nothing. Any names, from a dict or a Series, make the result a Series.

    Examples
    --------
    >>> combine(None, 1, [2, 3])
    array([1, 2, 3])
    >>> combine({"mean": 5.0, "q": [1, 2]}).to_dict()
    {'mean': 5.0, 'q1': 1.0, 'q2': 2.0}
    """
    names, parts = _entries("", items)
    parts = [part for part in parts if part.size]
    if any(part.dtype.kind in "UO" for part in parts):
        parts = [np.asarray(as_character(part), dtype=object) for part in parts]
    values = np.concatenate(parts) if parts else np.zeros(0)
    if not any(names):
        return values
    import pandas as pd

    return pd.Series(values, names)


def recycle(x: Any, like: Any) -> NDArray[Any]:
    """Repeat a vector down the columns of an array of the same shape as ``like``.

    Examples
    --------
    >>> recycle([1, 2], np.zeros((2, 2)))
    array([[1, 1],
           [2, 2]])
    """
    return np.resize(np.ravel(x, order="F"), np.shape(like)[::-1]).T


def _positions(index: Any, size: int, names: list[Any]) -> NDArray[np.float64]:
    """Return R's index as positions from 0, with NaN for NA. New names are added to ``names``."""
    index = np.ravel(np.asarray([] if index is None else index), order="F")
    if index.dtype.kind in "UO":
        names += [name for name in dict.fromkeys(index.tolist()) if name not in names]
        return np.array([names.index(name) for name in index], dtype=float)
    if index.dtype.kind == "b":
        return np.flatnonzero(np.resize(index, max(size, index.size))).astype(float)
    index = np.trunc(index.astype(float))
    if (index < 0).any():
        if not (index <= 0).all():
            raise IndexError(f"index={index.tolist()} mixes signs: give positions of one sign.")
        return np.setdiff1d(np.arange(size), -index - 1).astype(float)
    return index[index != 0] - 1


def _names_of(x: Any, size: int) -> list[Any]:
    return list(x.keys()) if isinstance(x, dict) or _is_labelled(x) else [""] * size


def pick(x: Any, index: Any) -> Any:
    """Return R's ``x[index]``: positions count from 1, and one past the end gives NaN.

    Position 0 gives nothing, negative ones are left out, and a short mask is recycled.

    Examples
    --------
    >>> pick(np.array([10, 20, 30]), [0, 2, 5])
    array([20., nan])
    >>> pick(np.array([10, 20, 30]), [True, False])
    array([10, 30])
    """
    is_list = isinstance(x, (list, dict))
    values: Any = (list(x.values()) if isinstance(x, dict) else x) if is_list else np.atleast_1d(x)
    names = _names_of(x, len(values))
    at = _positions(index, len(values), names)
    inside = at < len(values)
    safe = np.where(inside, at, len(values)).astype(int)
    labels = [names[i] if ok else None for i, ok in zip(safe, inside, strict=True)]
    if is_list:
        items = [[*values, None][i] for i in safe]
        return dict(zip(labels, items, strict=True)) if isinstance(x, dict) else items
    found = (values if inside.all() else _padded(values, len(values) + 1))[safe]
    if np.ndim(index) == 0 and found.size == 1 and (isinstance(index, str) or not index < 0):
        return found[0]
    return type(x)(found, labels) if _is_labelled(x) else found


def _padded(values: NDArray[Any], size: int) -> NDArray[Any]:
    if values.dtype.kind in "UO":
        return np.concatenate([values.astype(object), np.full(size - values.size, None)])
    return np.concatenate([values, np.full(size - values.size, np.nan)])


def put(x: Any, index: Any, value: Any) -> Any:
    """Return a copy of ``x`` after R's ``x[index] <- value``, with an index as in `pick`.

    A vector grows to reach a position past its end, and takes the type of the value if need be.
    A list or a dict gets the value as one item.

    Examples
    --------
    >>> put(np.array([1, 2]), 4, 0.5)
    array([1. , 2. , nan, 0.5])
    """
    if isinstance(x, (list, dict)) and isinstance(index, str):
        return {**(dict(enumerate(x)) if isinstance(x, list) else x), index: value}
    if isinstance(x, list):
        items = [*x, *[None] * (int(index) - len(x))]
        items[int(index) - 1] = value
        return items
    new = np.ravel(np.asarray(value), order="F")
    values = new[:0] if x is None else np.ravel(np.asarray(x), order="F")
    names = [] if np.ndim(x) > 1 else _names_of(x, values.size)
    places = _positions(index, values.size, names)
    at = places[~np.isnan(places)].astype(int)
    if values.dtype.kind in "UO" or new.dtype.kind in "UO":
        values, new = (np.asarray(as_character(part), dtype=object) for part in (values, new))
    size = max(values.size, at.max(initial=-1) + 1)
    if np.unique(at[at >= values.size]).size < size - values.size:
        values = _padded(values, size)
    result = np.resize(values, size).astype(np.result_type(values, new))
    result[at] = np.resize(new, at.size)
    if np.ndim(x) > 1:
        table = result.reshape(np.shape(x), order="F")
        return type(x)(table, x.index, x.columns) if _is_labelled(x) else table
    if not any(names):
        return result
    import pandas as pd

    return pd.Series(result, names + [""] * (size - len(names)))


def signif(x: Any, digits: int = 6) -> Any:
    """Round to a number of significant digits. Labels are kept.

    Examples
    --------
    >>> signif(np.array([12345.0, 0.012345]), 2)
    array([1.2e+04, 1.2e-02])
    """
    if _is_labelled(x):
        return x.map(lambda value: signif(value, digits))
    rounded = [float(f"{value:.{max(int(digits), 1) - 1}e}") for value in np.ravel(x)]
    return np.reshape(rounded, np.shape(x))[()]
