"""Pairing pandas objects by their labels, where NumPy would pair them by position."""

import functools
import inspect
import math
import sys
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np

from pyactuar._core import checks

P = ParamSpec("P")
T = TypeVar("T")


def is_labelled(value: Any) -> bool:
    """Tell whether this is a Series or a DataFrame of more than one value."""
    if type(value) in (float, int, bool, np.ndarray):
        return False
    pandas = sys.modules.get("pandas")
    kinds = (pandas.Series, pandas.DataFrame) if hasattr(pandas, "DataFrame") else ()  # type: ignore[union-attr]
    return isinstance(value, kinds) and math.prod(np.shape(value)) > 1


def aligned(**inputs: Any) -> tuple[Any, ...]:
    """Return the inputs, with each Series or DataFrame in the order of the first one.

    Axes meet as they do in broadcasting, from the last. A later input may have more labels than
    the first, as a table of policies has beside a table of claims. Anything without labels is
    returned as it is.

    Examples
    --------
    >>> import pandas as pd
    >>> _, limit = aligned(claims=pd.Series({"a": 1, "b": 2}), limit=pd.Series({"b": 9, "a": 5}))
    >>> limit.tolist()
    [5, 9]
    """
    first: dict[int, tuple[str, Any]] = {}
    for name, value in inputs.items():
        if is_labelled(value):
            for axis in range(-value.ndim, 0):
                labels = value.axes[axis]
                leader, wanted = first.setdefault(axis, (name, labels))
                if len(labels) > 1 and len(wanted) > 1 and not labels.equals(wanted):
                    value = value.take(_positions(name, labels, leader, wanted), value.ndim + axis)
            inputs[name] = value
    return tuple(inputs.values())


def _positions(name: str, labels: Any, leader: str, wanted: Any) -> Any:
    cure = f"give both the same index, or pair them by position with {name}.to_numpy()"
    if not labels.is_unique:
        repeated = checks.show(labels[labels.duplicated()][0])
        raise ValueError(
            f"{name} has the label {repeated} twice, and another index than {leader}: {cure}."
        )
    same_depth = labels.nlevels == wanted.nlevels
    positions = labels.get_indexer(wanted) if same_depth else np.full(len(wanted), -1)
    if positions.min() < 0:
        lacking = checks.show(wanted[positions.argmin()])
        raise ValueError(f"{name} lacks the label {lacking}, which {leader} has: {cure}.")
    return positions


def by_label(function: Callable[P, T]) -> Callable[P, T]:
    """Make a function receive all its arguments `aligned`, in the order of its signature."""

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        if "pandas" in sys.modules and sum(map(is_labelled, (*args, *kwargs.values()))) > 1:
            bound = inspect.signature(function).bind(*args, **kwargs)
            bound.arguments.update(zip(bound.arguments, aligned(**bound.arguments), strict=True))
            return function(*bound.args, **bound.kwargs)
        return function(*args, **kwargs)

    return call
