"""actuar's rcomphierarc, and R's generics for its result."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, Seed, checks, working
from pyactuar.actuar.distributions._calls import r_spelling
from pyactuar.models.simulation import SimulatedPortfolio, padded, simulate_portfolio

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

__all__ = ["frequency", "rcomphierarc", "severity", "simul", "unroll", "weights"]


@r_spelling
@working("Simulating")
def rcomphierarc(
    nodes: dict[str, Any] | int,
    model_freq: Any = None,
    model_sev: Any = None,
    weights: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> SimulatedPortfolio:
    """Simulate the claims of a portfolio whose risks form a hierarchy. ``simul`` is the same.

    Parameters
    ----------
    nodes : dict or int
        The levels from the top down, the last of them time. Each has the number of its nodes under
        each node above: one number, or a list that is recycled. A number by itself is that many
        periods of one contract.
    model_freq, model_sev : dict, optional
        A model for each level, by name. That of the last level draws the numbers of claims, or the
        claims. Each other one draws a parameter for each of its nodes, and may be left out. Without
        ``model_freq`` every period has one claim, and without ``model_sev`` every claim is 1.

        A model is a distribution or a function. The names of a function's arguments say what it
        gets: ``n``, the number of values wanted; ``rng``, the generator; and an array of n values
        for any higher level, or at the last level for ``weights``. It returns the values, or a
        severity or scipy.stats distribution with those arrays as parameters.
    weights : array_like, optional
        A weight for each period of each contract in turn, or a table with a row for each contract.
    seed : int or numpy.random.Generator, optional
        Makes the draw repeatable.

    Returns
    -------
    SimulatedPortfolio

    Examples
    --------
    >>> from pyactuar import rpois, severities
    >>> numbers = {
    ...     "contract": severities.Gamma(2),
    ...     "year": lambda n, rng, contract, weights: rpois(n, weights * contract, seed=rng),
    ... }
    >>> sizes = {"year": severities.Lognormal(7, 1)}
    >>> book = rcomphierarc({"contract": 4, "year": 3}, numbers, sizes, weights=10, seed=1)
    >>> list(book.aggregate())
    ['contract', 'year.1', 'year.2', 'year.3']
    """
    return simulate_portfolio(nodes, model_freq, model_sev, weights, seed)


simul = rcomphierarc


def _book(name: str, x: Any) -> SimulatedPortfolio:
    if not isinstance(x, SimulatedPortfolio):
        raise TypeError(f"{name}={checks.show(x)} is no portfolio: give what rcomphierarc returns.")
    return x


@r_spelling
def aggregate(
    x: SimulatedPortfolio,
    by: str | list[str] | None = None,
    FUN: Callable[[Array], Any] = sum,
    classification: bool = True,
    prefix: str | None = None,
    *,
    na_rm: bool = False,
) -> pd.DataFrame | pd.Series:
    """Return a simulated portfolio's total claims by group. This is ``x.aggregate``."""
    return _book("x", x).aggregate(by, FUN, classification, prefix, na_rm=na_rm)


def frequency(
    x: SimulatedPortfolio,
    by: str | list[str] | None = None,
    classification: bool = True,
    prefix: str | None = None,
) -> pd.DataFrame | pd.Series:
    """Return a simulated portfolio's numbers of claims by group. This is ``x.frequency``."""
    return _book("x", x).frequency(by, classification, prefix)


def weights(
    object: SimulatedPortfolio, classification: bool = True, prefix: str | None = None
) -> pd.DataFrame | None:
    """Return a simulated portfolio's weights. This is ``object.weights``."""
    return _book("object", object).weights(classification, prefix)


def severity(x: Any, *args: Any, **kwargs: Any) -> Any:
    """Return a simulated portfolio's claims by group, as ``x.severity`` does.

    For a table of lists, this is `unroll`.
    """
    if isinstance(x, SimulatedPortfolio):
        return x.severity(*args, **kwargs)
    return unroll(x, *args, **kwargs)


def unroll(x: Any, bycol: bool = False, drop: bool = True) -> Array:
    """Join the lists in each row of a table into one row of numbers, filled up with NaN.

    Parameters
    ----------
    x : SimulatedPortfolio or table of lists
        A portfolio, its ``data``, or rows whose cells hold any number of values. NaN is left out.
    bycol : bool
        Join each column instead, into a column.
    drop : bool
        Return a result with one row or one column as a flat array.

    Examples
    --------
    >>> unroll([[[1, 2], [4, 5]], [[3], []]])
    array([[ 1.,  2.,  4.,  5.],
           [ 3., nan, nan, nan]])
    """
    bycol, drop = checks.flag("bycol", bycol), checks.flag("drop", drop)
    if isinstance(x, SimulatedPortfolio):
        by = list(x.nodes)[-1] if bycol else None
        out = np.array(x.severity(by, classification=False)["main"], dtype=float)
    else:
        rows = table_of_lists(x)
        lines = list(zip(*rows, strict=True)) if bycol else rows
        joined = [np.concatenate([np.zeros(0), *line]) for line in lines]
        values = np.concatenate([np.zeros(0), *joined])
        owner = np.repeat(np.arange(len(joined)), [line.size for line in joined])
        out = padded(values[~np.isnan(values)], owner[~np.isnan(values)], len(joined))
        out = out.T if bycol else out
    return out.ravel() if drop and 1 in out.shape else out


def table_of_lists(x: Any) -> list[list[Array]]:
    """Return the cells of a table. A flat list of lists is one row, as R's list is."""
    table = x.to_numpy() if hasattr(x, "to_numpy") else x
    if not (isinstance(table, (list, tuple)) or np.ndim(table)) or not len(table):
        raise TypeError(f"x={checks.show(x)} is no table: give a portfolio, or rows of lists.")
    if isinstance(table, np.ndarray):
        nested = table.ndim > 1
    else:
        nested = any(_is_list(cell) for row in table if _is_list(row) for cell in row)
    rows = list(table) if nested else [table]
    if not all(map(_is_list, rows)) or len(set(map(len, rows))) > 1:
        raise ValueError("x has rows of different lengths: give [] for an empty cell.")
    return [
        [np.ravel(checks.floats("A cell of x", [] if c is None else c)) for c in r] for r in rows
    ]


def _is_list(value: Any) -> bool:
    return isinstance(value, (list, tuple)) or np.ndim(value) > 0
