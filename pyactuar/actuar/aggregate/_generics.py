"""R's generic functions, for any distribution. Those that R has for plain vectors take them too."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import data, results
from pyactuar._core import Array, Distribution, aligned, checks, tail_mean
from pyactuar._core.checks import levels
from pyactuar.actuar.distributions._calls import misspelt, r_spelling
from pyactuar.results import DiscreteDistribution, smooth_quantile
from pyactuar.severities import as_severity

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_PROBS = (0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.99, 0.995)


def _result(x: Any) -> Distribution:
    if not _is_distribution(x):
        raise TypeError(
            f"x={checks.show(x)} is not a result: give what aggregateDist or compound returns, or "
            "another distribution."
        )
    return x if isinstance(x, Distribution) else as_severity(x, "x")


def _discrete(x: Any, wanted: str) -> DiscreteDistribution:
    if not isinstance(_result(x), DiscreteDistribution):
        raise TypeError(
            f"x is a {getattr(x, 'label', type(x).__name__)}, which has no {wanted}: call it on a "
            "grid of your own, or use another method."
        )
    return x


def _is_distribution(x: Any) -> bool:
    return hasattr(x, "cdf") and hasattr(x, "mean")


def _answers(x: Any, generic: str) -> bool:
    """Tell whether this is one of our objects, other than a distribution, with its own method."""
    ours = type(x).__module__.startswith("pyactuar.")
    return ours and not isinstance(x, Distribution) and hasattr(x, generic)


def _labelled(values: Array, q: Array, names: bool) -> Any:
    if not checks.flag("names", names) and q.ndim:
        return values
    if not q.ndim:
        return float(values[0])
    return data.figures(values, [f"{100 * level:.15g}%" for level in q.ravel()])


def _levels(name: str, values: Any) -> Array:
    q = levels(name, values)
    if np.isnan(q).any():
        raise ValueError(f"{name} has a NaN: give probabilities, such as 0.99 for 99%.")
    return q


def _quantiles(x: Any, name: str, probs: Any, smooth: bool, names: bool) -> Any:
    result, q = _result(x), _levels(name, probs)
    if checks.flag("smooth", smooth) and isinstance(result, DiscreteDistribution):
        return _labelled(smooth_quantile(result, q.ravel()), q, names)
    return _labelled(result.ppf(q.ravel()), q, names)


@r_spelling
def quantile(
    x: Distribution | ArrayLike,
    probs: ArrayLike = _PROBS,
    smooth: bool = False,
    names: bool = True,
    *,
    type: int | None = None,
    na_rm: bool = False,
) -> Any:
    """Return quantiles of a result: for each level p, the smallest x with P(S <= x) >= p.

    Parameters
    ----------
    x : Distribution or array_like
        A result or another distribution. A vector, an ``ecdf`` or grouped data get R's sample
        quantiles, by default at 0, 0.25, ..., 1.
    probs : float or array_like
        The levels, from 0 to 1.
    smooth : bool
        Interpolate linearly between knots.
    names : bool
        False returns an array instead of a Series.
    type : int, optional
        For a vector, which of R's nine definitions to use. By default 7.
    na_rm : bool
        Leave out the missing values of a vector.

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
    if not _is_distribution(x):
        q = _levels("probs", data.QUARTILES if probs is _PROBS else probs)
        x = data.as_grouped(x) or x  # type: ignore[assignment]
        rule = {} if type is None else {"type": type}
        if _answers(x, "quantile"):
            return _labelled(x.quantile(q.ravel(), **rule), q, names)  # type: ignore[union-attr]
        values = data.sample("x", x, na_rm)
        return _labelled(
            data.sample_quantile(values, q.ravel(), 7 if type is None else type), q, names
        )
    if type is not None:
        raise ValueError(f"type={checks.show(type)} applies only to a sample: leave it out.")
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

    On a lattice that you chose, the mean is taken over the knots, as in R, so a cut-off tail makes
    it too small. The method ``expected_shortfall`` of a result has no such bias.

    Parameters
    ----------
    x : Distribution
        A result, or any other distribution.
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
    result, q = _result(x), _levels("conf_level", conf_level)
    return _labelled(tail_mean(result, q.ravel()), q, names)


TVaR = CTE


def knots(Fn: Distribution | data.EmpiricalFunction) -> Array:
    """Return the amounts at which a result has its probabilities, or a function its corners."""
    if isinstance(Fn, data.EmpiricalFunction):
        return Fn.knots
    return _discrete(Fn, "knots").knots.copy()


def diff(x: Distribution | ArrayLike, lag: int = 1, differences: int = 1) -> Array:
    """Return the probabilities at the knots of a result, or the differences of a vector.

    For a vector, they are taken ``differences`` times, between entries that are ``lag`` apart.
    """
    lag = checks.whole("lag", lag, at_least=1)
    differences = checks.whole("differences", differences, at_least=1)
    if isinstance(x, Distribution):
        if lag * differences > 1:
            raise ValueError("lag and differences apply only to a vector: leave them out.")
        return _discrete(x, "probabilities at knots").probabilities.copy()
    values = checks.vector("x", x)
    for _ in range(min(differences, values.size)):
        values = values[lag:] - values[:-lag]
    return values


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
    values = checks.vector("x", x)
    lag = checks.whole("lag", lag, at_least=1)
    differences = checks.whole("differences", differences, at_least=1)
    n = checks.lattice_size("lag * differences", lag * differences, "lower them")
    starts = [np.zeros(n) if xi is None else checks.vector("xi", xi)]
    if starts[0].size != n:
        raise ValueError(f"xi has {starts[0].size} values: give lag * differences = {n}.")
    for _ in range(differences - 1):
        starts.append(starts[-1][lag:] - starts[-1][:-lag])
    for start in reversed(starts):
        values = np.concatenate((start[:lag], values))
        for offset in range(lag):
            values[offset::lag] = np.cumsum(values[offset::lag])
    return values


def _values(name: str, x: Any, na_rm: bool) -> Array:
    return checks.vector(name, data.sample(name, x, True) if checks.flag("na_rm", na_rm) else x)


@r_spelling
def mean(x: Any, *, na_rm: bool = False) -> Any:
    """Return the mean of a result, of any other distribution, of grouped data or of a vector.

    For the result of ``aggregateDist`` this is R's: the sum over the knots. ``na_rm`` leaves out
    the missing values of a vector. The mean is a float, or a Series for several columns of counts.
    """
    if (groups := data.as_grouped(x)) is not None:
        return groups.mean()
    return float(x.mean() if _is_distribution(x) else _values("x", x, na_rm).mean())


@r_spelling
def var(x: Any, y: ArrayLike | None = None, na_rm: bool = False) -> Any:
    """Return the variance of a distribution, or the sample variance of grouped data or a vector.

    With a second vector ``y``, it is their covariance. ``na_rm`` leaves out missing values.
    """
    if y is not None:
        first, second = (
            checks.floats(*given) for given in zip("xy", aligned(x=x, y=y), strict=True)
        )
        if first.shape != second.shape:
            raise ValueError(f"x has {first.size} values and y {second.size}: give equally many.")
        both = ~np.isnan(first + second) | (not checks.flag("na_rm", na_rm))
        first, second = checks.vector("x", first[both]), checks.vector("y", second[both])
        return float(np.cov(first, second)[0, 1]) if first.size > 1 else math.nan
    if (groups := data.as_grouped(x)) is not None:
        return groups.var()
    if _is_distribution(x):
        return float(x.var() if hasattr(x, "var") else x.variance())
    values = _values("x", x, na_rm)
    return float(values.var(ddof=1)) if values.size > 1 else math.nan


@r_spelling
def sd(x: Any, na_rm: bool = False) -> Any:
    """Return the standard deviation: the square root of `var`."""
    variance = var(x, na_rm=na_rm)
    if not isinstance(variance, float):
        return variance**0.5
    return math.sqrt(variance) if variance >= 0 else math.nan


def summary(object: Any, levels: Any = None, **options: Any) -> Any:
    """Return the least value, the quartiles, the mean and the greatest value, under R's labels.

    On a lattice that you chose, those ends are the first and the last knot. An
    approximation from moments has R's 0 for its minimum and NaN for its maximum. A vector
    gets its sample's figures. A credibility model gets its own table, and takes ``levels`` and
    ``newdata`` as `predict` does.
    """
    object = data.as_grouped(object) or object
    options |= {} if levels is None else {"levels": levels}
    if _answers(object, "summary"):
        return object.summary(**options)
    if options:
        raise misspelt(next(iter(options)), "summary", ["object"])
    if not _is_distribution(object):
        return data.sample_summary(checks.vector("object", object))
    result = _result(object)
    from_moments = isinstance(result, results.Distribution) and not isinstance(
        result, DiscreteDistribution
    )
    first, last = (0, math.nan) if from_moments else result.support()
    lower, median, upper = result.ppf([0.25, 0.5, 0.75])
    figures = [first, lower, median, result.mean(), upper, last]
    return data.six_figures(figures, getattr(result, "label", None))
