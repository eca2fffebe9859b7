"""R's generic functions, for results. Those that R also has for plain vectors take them too."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import _checks
from pyactuar._types import Array
from pyactuar.actuar.distributions._calls import r_spelling
from pyactuar.results import DiscreteDistribution, Distribution
from pyactuar.results._base import levels

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

# R's names for graphical parameters, and matplotlib's.
_STYLE = {"col": "color", "lwd": "linewidth", "lty": "linestyle"}
_LINE_TYPES = {1: "solid", 2: "dashed", 3: "dotted", 4: "dashdot"}


def _result(x: Any) -> Distribution:
    if not isinstance(x, Distribution):
        raise TypeError(
            f"x={_checks.show(x)} is not a result: give what aggregateDist or compound returns."
        )
    return x


def _discrete(x: Any, wanted: str) -> DiscreteDistribution:
    if not isinstance(_result(x), DiscreteDistribution):
        raise TypeError(
            f"x is a {x.label}, which has no {wanted}: call it on a grid of your own, or use "
            "another method."
        )
    return x


def _is_distribution(x: Any) -> bool:
    return hasattr(x, "cdf") and hasattr(x, "mean")


def _labelled(values: Array, q: Array, names: bool) -> Any:
    if not _checks.flag("names", names) and q.ndim:
        return values
    if not q.ndim:
        return float(values[0])
    import pandas as pd

    return pd.Series(values, index=[f"{100 * level:.15g}%" for level in q.ravel()])


def _quantiles(x: Any, name: str, probs: Any, smooth: bool, names: bool) -> Any:
    result, q = _result(x), levels(name, probs)
    if _checks.flag("smooth", smooth) and isinstance(result, DiscreteDistribution):
        return _labelled(result._smooth_ppf(q.ravel()), q, names)
    return _labelled(result.ppf(q.ravel()), q, names)


def quantile(
    x: Distribution,
    probs: ArrayLike = (0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.99, 0.995),
    smooth: bool = False,
    names: bool = True,
) -> Any:
    """Return quantiles of a result: for each level p, the smallest x with P(S <= x) >= p.

    Parameters
    ----------
    x : Distribution
        The result.
    probs : float or array_like
        The levels, from 0 to 1.
    smooth : bool
        Interpolate linearly between knots.
    names : bool
        False returns an array instead of a Series.

    Returns
    -------
    float or pandas.Series
        A float for a single number, and otherwise a Series labelled "25%", "50%" and so on. A
        level above the mass computed gives NaN and a warning.

    Examples
    --------
    >>> from pyactuar import aggregateDist
    >>> Fs = aggregateDist("recursive", "poisson", [0.2, 0.4, 0.4], lambda_=2, x_scale=10)
    >>> quantile(Fs, [0.5, 0.995])
    50%      20.0
    99.5%    90.0
    dtype: float64
    """
    return _quantiles(x, "probs", probs, smooth, names)


@r_spelling
def VaR(
    x: Distribution,
    conf_level: ArrayLike = (0.9, 0.95, 0.99),
    smooth: bool = False,
    names: bool = True,
) -> Any:
    """Return the value at risk. This is `quantile` with other default levels."""
    return _quantiles(x, "conf_level", conf_level, smooth, names)


@r_spelling
def CTE(x: Distribution, conf_level: ArrayLike = (0.9, 0.95, 0.99), names: bool = True) -> Any:
    """Return the conditional tail expectation E[S | S > VaR]. ``TVaR`` is the same function.

    As in R, the mean is taken over the knots, so a cut-off tail makes it too small. The method
    ``expected_shortfall`` of a result has no such bias.

    Parameters
    ----------
    x : Distribution
        The result.
    conf_level : float or array_like
        The levels, from 0 to 1.
    names : bool
        False returns an array instead of a Series.

    Returns
    -------
    float or pandas.Series
        As for `quantile`. With no knot beyond the VaR, it is NaN and there is a warning.

    Examples
    --------
    >>> from pyactuar import aggregateDist
    >>> round(CTE(aggregateDist("normal", moments=[200, 400]), 0.99), 2)
    253.3
    """
    result, q = _result(x), levels("conf_level", conf_level)
    return _labelled(result._cte(q.ravel()), q, names)


TVaR = CTE


def knots(Fn: Distribution) -> Array:
    """Return the amounts at which a result has its probabilities."""
    return _discrete(Fn, "knots").knots.copy()


def diff(x: Distribution | ArrayLike) -> Array:
    """Return the probabilities at the knots of a result, or the differences of a vector."""
    if isinstance(x, Distribution):
        return _discrete(x, "probabilities at knots").probabilities.copy()
    return np.diff(_checks.vector("x", x))


def diffinv(x: ArrayLike, lag: int = 1, differences: int = 1, xi: ArrayLike | None = None) -> Array:
    """Return the vector whose differences are ``x``: a cdf from probabilities, starting at 0.

    Parameters
    ----------
    x : array_like
        The differences.
    lag : int
        The distance over which they were taken.
    differences : int
        How many times they were taken.
    xi : array_like, optional
        The first ``lag * differences`` values of the result. By default zeros.

    Examples
    --------
    >>> diffinv([0.5, 0.25, 0.25])
    array([0.  , 0.5 , 0.75, 1.  ])
    """
    values = _checks.vector("x", x)
    lag = _checks.whole("lag", lag, at_least=1)
    differences = _checks.whole("differences", differences, at_least=1)
    n = _checks.lattice_size("lag * differences", lag * differences, "lower them")
    starts = [np.zeros(n) if xi is None else _checks.vector("xi", xi)]
    if starts[0].size != n:
        raise ValueError(f"xi has {starts[0].size} values: give lag * differences = {n}.")
    for _ in range(differences - 1):
        starts.append(starts[-1][lag:] - starts[-1][:-lag])
    for start in reversed(starts):
        values = np.concatenate((start[:lag], values))
        for offset in range(lag):
            values[offset::lag] = np.cumsum(values[offset::lag])
    return values


def mean(x: Any) -> float:
    """Return the mean of a result, of any other distribution, or of a vector.

    For the result of ``aggregateDist`` this is R's: the sum over the knots.
    """
    return float(x.mean() if _is_distribution(x) else _checks.vector("x", x).mean())


def var(x: Any) -> float:
    """Return the variance of a result or any other distribution, or a vector's sample variance."""
    if _is_distribution(x):
        return float(x.var() if hasattr(x, "var") else x.variance())
    values = _checks.vector("x", x)
    return float(values.var(ddof=1)) if values.size > 1 else math.nan


def sd(x: Any) -> float:
    """Return the standard deviation: the square root of `var`."""
    variance = var(x)
    return math.sqrt(variance) if variance >= 0 else math.nan


def summary(object: Distribution) -> pd.Series:
    """Return the first knot, the quartiles, the mean and the last knot, under R's labels.

    An approximation from moments has R's 0 for its minimum and NaN for its maximum.
    """
    import pandas as pd

    result = _result(object)
    first, last = result.support() if isinstance(result, DiscreteDistribution) else (0, math.nan)
    lower, median, upper = result.ppf([0.25, 0.5, 0.75])
    return pd.Series(
        [first, lower, median, result.mean(), upper, last],
        index=["Min.", "1st Qu.", "Median", "Mean", "3rd Qu.", "Max."],
        name=result.label,
    )


@r_spelling
def plot(
    x: Distribution,
    xlim: ArrayLike | None = None,
    ylab: str | None = None,
    main: str = "Aggregate Claim Amount Distribution",
    sub: str | None = None,
    *,
    xlab: str | None = None,
    add: bool = False,
    do_points: bool = False,
    verticals: bool = True,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draw the cdf of a result, and return the axes.

    Parameters
    ----------
    x : Distribution
        The result.
    xlim : pair of float, optional
        The range of amounts. By default the body of the distribution.
    ylab, main, sub, xlab : str, optional
        The labels, the title, and the subtitle, which by default names the method.
    add : bool
        Draw on the current axes, and leave their labels alone.
    do_points : bool
        Mark the knots.
    verticals : bool
        Accepted for R's sake. The steps are always joined.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure.
    **style
        ``col``, ``lwd`` and ``lty``, ``kind`` for the result's own ``plot``, or matplotlib's.
    """
    result = _result(x)
    style = {_STYLE.get(name, name): value for name, value in style.items()}
    if isinstance(style.get("linestyle"), int):
        style["linestyle"] = _LINE_TYPES.get(style["linestyle"], "dashed")
    if _checks.flag("do_points", do_points):
        style.setdefault("marker", ".")
    if _checks.flag("add", add):
        import matplotlib.pyplot as plt

        ax = ax or plt.gca()
        if ax.has_data():
            ylab, xlab = ylab or ax.get_ylabel(), xlab or ax.get_xlabel()
            main, sub = ax.get_title(), ""
    ax = result.plot(ax, xlim=xlim, **style)
    ax.set_title("\n".join(filter(None, (main, result.label if sub is None else sub))))
    ax.set(**{key: text for key, text in (("xlabel", xlab), ("ylabel", ylab)) if text is not None})
    return ax
