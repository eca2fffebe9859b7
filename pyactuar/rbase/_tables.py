"""Matrices with names, and tables by group."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np

from pyactuar.rbase._text import as_character
from pyactuar.rbase._vectors import combine


def _labels(index: Any) -> list[str] | None:
    return None if index.dtype.kind in "iu" else list(index)


def cbind(*columns: Any) -> Any:
    """Put vectors and matrices side by side, as R does. A dict gives its vectors names.

    None is left out, and short vectors are recycled. Any names make the result a DataFrame.

    Examples
    --------
    >>> cbind({"k": [1, 2], "p": 0.5})
         k    p
    0  1.0  0.5
    1  2.0  0.5
    """
    import pandas as pd

    pairs = [p for c in columns for p in (c.items() if isinstance(c, dict) else [("", c)])]
    pairs = [(name, part) for name, part in pairs if part is not None and np.size(part)]
    heights = [len(part) for _, part in pairs if np.ndim(part) == 2]
    height = max(heights or [np.size(part) for _, part in pairs], default=0)
    names: list[str] = []
    rows, blocks = None, []
    for name, part in pairs:
        is_table = np.ndim(part) == 2
        blocks.append(np.asarray(part) if is_table else np.resize(np.asarray(part), (height, 1)))
        own = _labels(part.columns) if hasattr(part, "columns") else None
        names += own or ([""] * blocks[-1].shape[1] if is_table else [name])
        if rows is None and hasattr(part, "iloc") and len(part) == height:
            rows = _labels(part.index)
    if any(block.dtype.kind in "UO" for block in blocks):
        blocks = [as_character(block) for block in blocks]
    matrix = np.hstack(blocks)
    return (
        pd.DataFrame(matrix, rows, names if any(names) else None) if rows or any(names) else matrix
    )


def rbind(*rows: Any) -> Any:
    """Put vectors and matrices below each other. The rules are those of `cbind`.

    Examples
    --------
    >>> rbind(None, [1, 2], [3, 4])
    array([[1, 2],
           [3, 4]])
    """

    def turned(part: Any) -> Any:
        if isinstance(part, dict):
            return {name: turned(value) for name, value in part.items()}
        return part.T if np.ndim(part) == 2 else part

    return cbind(*map(turned, rows)).T


def simplify(results: Any) -> Any:
    """Turn a list or a dict of results into a vector or a matrix, as R's ``sapply`` does.

    Vectors of one length become columns. Results of several lengths are returned as they are.

    Examples
    --------
    >>> simplify([np.array([1, 2]), np.array([3, 4])])
    array([[1, 3],
           [2, 4]])
    """
    items = list(results.values()) if isinstance(results, dict) else results
    if items and all(isinstance(item, dict) and len(item) > 1 for item in items):
        items = [combine(item) for item in items]
    sizes = {np.size(item) for item in items}
    if sizes == {1}:
        return combine(results)
    if len(sizes) != 1 or sizes == {0}:
        return results
    columns = [item if np.ndim(item) == 1 else np.ravel(item, order="F") for item in items]
    return (
        cbind(dict(zip(results, columns, strict=True)))
        if isinstance(results, dict)
        else cbind(*columns)
    )


def apply(x: Any, margin: int, function: Callable[[Any], Any]) -> Any:
    """Apply a function to each row (``margin=1``) or column (2). Its results become columns.

    Examples
    --------
    >>> apply(np.array([[1, 2], [3, 4]]), 1, np.cumsum)
    array([[1, 3],
           [3, 7]])
    """
    import pandas as pd

    if margin not in (1, 2):
        raise ValueError(f"margin={margin!r} is not a margin: give 1 for rows or 2 for columns.")
    table = pd.DataFrame(x) if margin == 1 else pd.DataFrame(x).T
    inner, outer = _labels(table.columns), _labels(table.index)
    results = [function(pd.Series(row, inner) if inner else row) for row in table.to_numpy()]
    return simplify(dict(zip(outer, results, strict=True)) if outer else results)


def _groups(x: Any) -> Any:
    """Return values as a Categorical whose levels are text, in R's order."""
    import pandas as pd

    if isinstance(x, pd.Categorical):
        return x
    groups = pd.Categorical(np.ravel(np.asarray(x)))
    if groups.categories.dtype.kind not in "biuf":
        groups = groups.reorder_categories(
            sorted(groups.categories, key=lambda s: (s.lower(), s.swapcase()))
        )
    return groups.rename_categories(as_character(groups.categories.to_numpy()).tolist())


def factor(x: Any, levels: Any = None, labels: Any = None) -> Any:
    """Return a ``pandas.Categorical`` whose categories are text, as the levels of R's factor are.

    Examples
    --------
    >>> factor([2021, 2020, 2021]).categories.tolist()
    ['2020', '2021']
    """
    groups = _groups(x)
    if levels is None:
        groups = groups.remove_unused_categories()
    else:
        groups = groups.set_categories(as_character(levels).tolist())
    return groups if labels is None else groups.rename_categories(as_character(labels).tolist())


def tapply(x: Any, index: Any, function: Callable[[Any], Any]) -> Any:
    """Apply a function to the values of each group. A list of two indices gives a DataFrame.

    Examples
    --------
    >>> tapply([1, 2, 4], ["a", "b", "a"], sum).to_dict()
    {'a': 5, 'b': 2}
    """
    import pandas as pd

    is_pair = isinstance(index, (list, dict)) and all(
        np.ndim(i) for i in (index.values() if isinstance(index, dict) else index)
    )
    first, *others = map(
        _groups, (index.values() if isinstance(index, dict) else index) if is_pair else [index]
    )
    if len(others) > 1:
        raise ValueError(f"index has {len(others) + 1} groupings: give one or two.")
    values = np.asarray(x)

    def by_first(among: Any) -> Any:
        parts = (values[among & (first.codes == i)] for i in range(len(first.categories)))
        return pd.Series([function(p) if p.size else np.nan for p in parts], list(first.categories))

    if not others:
        return by_first(True)
    return pd.DataFrame(
        {name: by_first(others[0].codes == j) for j, name in enumerate(others[0].categories)}
    )


def table(*x: Any) -> Any:
    """Count each value of one vector, or each pair of values of two. The labels are text.

    Examples
    --------
    >>> table([0, 2, 0]).to_dict()
    {'0': 2, '2': 1}
    """
    return tapply(np.zeros(np.size(x[0])), list(x), len).fillna(0).astype(int)


def cut(
    x: Any, breaks: Any, labels: Any = None, right: bool = True, include_lowest: bool = False
) -> Any:
    """Return the interval between ``breaks`` that each value lies in, labelled as in R.

    Examples
    --------
    >>> cut([5, 50], [0, 10, 100]).tolist()
    ['(0,10]', '(10,100]']
    """
    import pandas as pd

    if np.size(breaks) < 2:
        raise ValueError(f"breaks={breaks!r} is a number: give the boundaries.")
    edges, values = np.sort(np.asarray(breaks, dtype=float)), np.asarray(x, dtype=float)
    codes = np.searchsorted(edges, values, side="left" if right else "right") - 1
    if include_lowest:
        codes[values == edges[0 if right else -1]] = 0 if right else edges.size - 2
    codes[codes > edges.size - 2] = -1
    if labels is None:
        digits = next(d for d in range(3, 18) if len({f"{e:.{d}g}" for e in edges}) == edges.size)
        ends = [f"{e:.{digits}g}".replace("inf", "Inf") for e in edges]
        labels = [f"({a},{b}]" if right else f"[{a},{b})" for a, b in pairwise(ends)]
        if include_lowest:
            labels[0 if right else -1] = f"[{labels[0 if right else -1][1:-1]}]"
    return pd.Categorical.from_codes(codes, as_character(labels).tolist())
