"""Looking for the threshold of large losses: the mean excess and Hill's estimator."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import checks
from pyactuar.data._curve import axes
from pyactuar.data._sample import observations

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

# Points that rest on fewer claims than this are mostly noise, and are not drawn.
_FEWEST = 4
_MOST_POINTS = 2000
_Z95 = 1.959963984540054


def mean_excess(claims: ArrayLike, thresholds: ArrayLike | None = None) -> pd.DataFrame:
    """Return the mean amount by which the claims above each threshold exceed it.

    Where a generalized Pareto tail holds, this is a straight line of slope shape / (1 - shape).

    Parameters
    ----------
    claims : array_like
    thresholds : array_like, optional
        By default every distinct claim but the largest.

    Returns
    -------
    pandas.DataFrame
        By threshold: the number of ``exceedances``, the ``mean_excess`` and its ``standard_error``.

    Examples
    --------
    >>> mean_excess([100, 200, 400, 1000], [150, 400])["mean_excess"].round(1).to_dict()
    {150.0: 383.3, 400.0: 600.0}
    """
    import pandas as pd

    x = np.sort(observations("claims", claims))
    at = np.unique(x)[:-1] if thresholds is None else checks.vector("thresholds", thresholds)
    k = x.size - x.searchsorted(at, "right")
    falling, number = x[::-1] - x[0], np.arange(1, x.size + 1)
    means = falling.cumsum() / number
    # Welford's sums of squares, of the largest claim, the two largest, and so on.
    squares = np.append(0.0, np.cumsum((falling[1:] - means[:-1]) * (falling[1:] - means[1:])))
    with np.errstate(invalid="ignore", divide="ignore"):
        excess = np.where(k > 0, means[k - 1] + (x[0] - at), np.nan)
        error = np.where(k > 1, np.sqrt(squares[k - 1] / (k - 1) / k), np.nan)
    columns = {"exceedances": k, "mean_excess": excess, "standard_error": error}
    return pd.DataFrame(columns, index=pd.Index(at, name="threshold"))


def hill(claims: ArrayLike) -> pd.DataFrame:
    """Return Hill's estimate of the shape of a heavy tail, from the k largest claims for every k.

    It is the mean of log(claim / threshold) over those claims, where the threshold is the next
    largest one. The shape is that of `severities.GPD`; a Pareto's is its reciprocal.

    Returns
    -------
    pandas.DataFrame
        By k: the ``threshold``, the ``shape``, and its ``standard_error``, shape / sqrt(k).

    Examples
    --------
    >>> hill([100, 200, 400, 800])["shape"].round(4).to_dict()
    {1: 0.6931, 2: 1.0397, 3: 1.3863}
    """
    import pandas as pd

    x = np.sort(observations("claims", claims))[::-1]
    if x[-1] <= 0 or x.size < 2:
        raise ValueError(
            f"claims has {x.size:,} values, down to {x[-1]:g}: give two or more positive amounts."
        )
    k = np.arange(1, x.size)
    shape = np.cumsum(k * np.log(x[:-1] / x[1:])) / k
    columns = {"threshold": x[1:], "shape": shape, "standard_error": shape / np.sqrt(k)}
    return pd.DataFrame(columns, index=pd.Index(k, name="k"))


def _draw(table: pd.DataFrame, column: str, ax: Axes | None, style: dict[str, Any]) -> Axes:
    if len(table) < 2:
        raise ValueError(f"claims has too few distinct amounts: give at least {_FEWEST + 2}.")
    if len(table) > _MOST_POINTS:
        picks = np.geomspace(1, len(table), _MOST_POINTS // 2).astype(int) - 1
        table = table.iloc[np.union1d(picks, len(table) - 1 - picks)]
    ax, y, margin = axes(ax), table[column], _Z95 * table["standard_error"]
    (line,) = ax.plot(table.index, y, **style)
    ax.fill_between(table.index, y - margin, y + margin, color=line.get_color(), alpha=0.2, lw=0)
    return ax


def mean_excess_plot(claims: ArrayLike, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw `mean_excess` with a 95% band, and return the axes.

    Choose the threshold from which the points follow a straight line.
    """
    table = mean_excess(claims)
    style = {"marker": ".", "linestyle": "none", "markersize": 3, **style}
    ax = _draw(table[table["exceedances"] >= _FEWEST], "mean_excess", ax, style)
    ax.set(xlabel="Threshold", ylabel="Mean excess", title="Mean excess")
    return ax


def hill_plot(claims: ArrayLike, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw `hill` with a 95% band, and return the axes.

    Choose a number of claims around which the line is level. The upper axis gives its threshold.
    """
    table = hill(claims)
    ax = _draw(table[table.index >= _FEWEST], "shape", ax, style)
    ax.set(xscale="log", xlabel="Number of largest claims", ylabel="Shape", title="Hill plot")
    ticks = np.unique(np.geomspace(_FEWEST, len(table), 5).round().astype(int))
    top = ax.secondary_xaxis("top")
    rounded = [float(f"{amount:.3g}") for amount in table.loc[ticks, "threshold"]]
    top.set_xticks(ticks, [f"{amount:,.12g}" for amount in rounded])
    top.set_xticks([], minor=True)
    top.set_xlabel("Threshold")
    return ax
