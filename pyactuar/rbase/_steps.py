"""R's step functions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pyactuar._core import checks
from pyactuar.data import EmpiricalCDF, StepFunction

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def ecdf(x: ArrayLike) -> EmpiricalCDF:
    """Return the empirical cdf of a sample: a function that gives the share of values <= x.

    Missing values are left out, as in R. ``knots``, ``quantile``, ``summary`` and ``plot`` take the
    result.

    Examples
    --------
    >>> Fn = ecdf([10, 20, 20, 50])
    >>> Fn(20), Fn([5, 49.9])
    (0.75, array([0.  , 0.75]))
    """
    return EmpiricalCDF(x)


def stepfun(
    x: ArrayLike, y: ArrayLike, f: float | None = None, ties: str = "ordered", right: bool = False
) -> StepFunction:
    """Return the step function with the knots ``x`` and the levels ``y``.

    Parameters
    ----------
    x : array_like
        The knots, in rising order.
    y : array_like
        The levels before the first knot, between the knots and after the last: one more than ``x``.
    f : float, optional
        Between two knots, the weight of the value at the right one. By default 1 if ``right``,
        and otherwise 0.
    ties : {"ordered"}
        Equal knots are kept in their order, which is R's default.
    right : bool
        Close each interval on the right, so that the function is continuous from the left.

    Examples
    --------
    >>> stepfun([1, 2], [0, 0.4, 1])([0.5, 1, 1.5, 2])
    array([0. , 0.4, 0.4, 1. ])
    """
    checks.choice("ties", ties, ["ordered"])
    return StepFunction(x, y, f, right)
