"""Exact moments of an aggregate loss, with no lattice."""

import math
from typing import Any

import numpy as np

from pyactuar._core import Array, checks
from pyactuar._numerics.moments import chain_rule
from pyactuar.counts._base import Count, as_count
from pyactuar.counts._composite import factorial_moments


def compound_moments(count: Any, severity: Any, order: int, *, step: float | None = None) -> Array:
    """Return the moments E[S^0], E[S^1], ..., E[S^order] of S = X1 + ... + XN.

    They are those of De Pril's recursions (Gerhold, Schmock and Warnung 2010, Theorems 8.1 and
    8.2), from a formula that holds for every count and has no negative term: E[S^n] is the sum
    over k of E[N (N - 1) ... (N - k + 1)] times the Bell polynomial B(n, k) of the moments of X.

    Parameters
    ----------
    count : Count or discrete scipy.stats distribution
    severity : Severity, scipy.stats distribution or array_like
        A vector holds the probabilities of claims of 0, step, 2 step, ...
    order : int
        From 0 to 170.
    step : float, optional
        For a vector only; 1 by default.

    Returns
    -------
    numpy.ndarray
        ``order + 1`` values, so that entry k is E[S^k]. An infinite moment is ``inf``.

    Examples
    --------
    >>> from pyactuar import counts
    >>> compound_moments(counts.Poisson(2), [0, 0.5, 0.5], 2)
    array([ 1.,  3., 14.])
    >>> compound_moments(counts.ExtLog(3, 1), [0, 0.5, 0.5], 2)
    array([ 1.,  6., inf])
    """
    count = as_count(count, "count")
    order = checks.whole("order", order, at_most=170)
    return np.array(
        chain_rule(factorial_moments(count, order), _claim_moments(severity, order, step))
    )


def _claim_moments(severity: Any, order: int, step: float | None) -> list[float]:
    if hasattr(severity, "cdf"):
        from pyactuar.severities._base import as_severity

        if step is not None:
            raise ValueError(f"step={step!r} is for a vector of probabilities: leave it out.")
        claim = as_severity(severity, "severity")
        return [1.0, *(float(claim.moment(k)) for k in range(1, order + 1))]
    p = checks.by_position("severity", severity)
    if p.sum() < 1 - 1e-6:
        raise ValueError(
            f"severity sums to {p.sum():.10g}, so its moments are unknown: give the distribution "
            "itself, or a vector that sums to 1."
        )
    held = np.flatnonzero(p)
    sizes = held * (1.0 if step is None else checks.number("step", step, above=0))
    with np.errstate(over="ignore"):
        return [float(p[held] @ sizes**k) for k in range(order + 1)]


def compound_cumulants(
    count: Count, mean: float, variance: float, third: float | None = None
) -> tuple[float, float, float]:
    """Return the mean, variance and third central moment of S, from those of a claim."""
    claims = count.mean()
    if not (claims and mean):
        return 0.0, 0.0, 0.0
    if math.isinf(claims * mean):
        return math.inf, math.inf, math.inf
    spread = count.var()
    total = claims * variance + spread * mean * mean
    if third is None or math.isinf(total):
        return claims * mean, total, math.nan if third is None else math.inf
    lean = count.skewness() * spread**1.5 if spread else 0.0
    return (
        claims * mean,
        total,
        claims * third + mean * (3 * spread * variance + lean * mean * mean),
    )
