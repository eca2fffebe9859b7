"""Ruin at any time, for Poisson arrivals and any claims.

By the formula of Pollaczek and Khinchine, the most by which the claims ever exceed the premiums is
a random sum. Its terms are the amounts by which the surplus falls below its earlier low. Their
number is geometric with mean 1 / loading, and each has the claim's equilibrium distribution.
"""

# A float is also an ArrayLike, so the overloads for a number and for an array overlap.
# mypy: disable-error-code="overload-overlap"

from __future__ import annotations

from typing import TYPE_CHECKING, Any, overload

import numpy as np

from pyactuar import counts, grids, results
from pyactuar._core import Array, checks, working
from pyactuar.grids import DEFAULT_RTOL
from pyactuar.models import compound
from pyactuar.risk import _common
from pyactuar.severities import Equilibrium, Severity

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def _highest_loss(claim: Severity, loading: float, rtol: float) -> results.Distribution:
    return compound(counts.NegativeBinomial(1, mu=1 / loading), Equilibrium(claim), rtol=rtol)


@overload
def ruin_probability(u: float, severity: Any, loading: float, *, rtol: float = ...) -> float: ...
@overload
def ruin_probability(
    u: ArrayLike, severity: Any, loading: float, *, rtol: float = ...
) -> Array: ...
@working("Computing the chance of ruin")
def ruin_probability(
    u: ArrayLike, severity: Any, loading: float, *, rtol: float = DEFAULT_RTOL
) -> Any:
    """Return the probability that a surplus of ``u`` ever falls below 0.

    Claims arrive as a Poisson process, and premiums come in at a steady rate. How often claims
    arrive makes no difference, as the premium is in proportion.

    Parameters
    ----------
    u : float or array_like
        The initial surplus.
    severity : Severity or scipy.stats distribution
        The size of a claim, with a finite mean. It may have atoms or a heavy tail. With
        reinsurance, give the part that is kept, such as ``severity.retained(limit, attachment)``.
    loading : float
        The share by which the premiums exceed the expected claims, both net of reinsurance: 0.2
        for 20%. If it is not positive, ruin is certain.
    rtol : float
        The relative error allowed in each probability.

    Warns
    -----
    AccuracyWarning
        If a probability misses ``rtol``.

    Examples
    --------
    >>> from pyactuar import severities
    >>> ruin_probability([0, 10, 100], severities.Pareto(3, 2), loading=0.2).round(4)
    array([0.8333, 0.3133, 0.0036])
    """
    surplus, claim = checks.floats("u", u), _common.claim_size(severity)
    loading, rtol = checks.number("loading", loading), results.checked_rtol(rtol)
    out = np.where(np.isnan(surplus), np.nan, 1.0)
    if not claim.mean():
        out[surplus >= 0] = 0.0
    elif loading > 0:
        model = results.model_of(_highest_loss(claim, loading, rtol), "severity")
        planner, x = grids.Planner(model, rtol), surplus[surplus >= 0]
        tails = planner.tails(x)
        value, error = tails.upper.copy(), tails.error.copy()
        # The planner's tables may put their error in the amount, but here it is the value's.
        for i in np.flatnonzero(error > rtol * value + 1e-290):
            value[i], error[i] = planner.above(float(x[i]))
        # One large term is enough for ruin. Its chance is all that is left where a density has
        # underflowed, so a value below it is known to be wrong.
        large = Equilibrium(claim).sf(x)
        least = large / (loading + large)
        value, error = np.maximum(value, least), np.maximum(error, least - value)
        _common.check_error(x, value, error, rtol)
        out[surplus >= 0] = value
    return _common.shaped(out)


@overload
def ruin_capital(
    probability: float, severity: Any, loading: float, *, rtol: float = ...
) -> float: ...
@overload
def ruin_capital(
    probability: ArrayLike, severity: Any, loading: float, *, rtol: float = ...
) -> Array: ...
@working("Computing the chance of ruin")
def ruin_capital(
    probability: ArrayLike, severity: Any, loading: float, *, rtol: float = DEFAULT_RTOL
) -> Any:
    """Return the least surplus with at most this probability of ruin.

    This inverts `ruin_probability`, and takes its other arguments. ``rtol`` is the relative error
    allowed in the capital. Where the loading is not positive, the capital is ``inf``.

    Examples
    --------
    >>> from pyactuar import severities
    >>> round(ruin_capital(0.01, severities.Exponential(1), loading=0.25), 2)
    21.91
    """
    q, claim = checks.levels("probability", probability), _common.claim_size(severity)
    loading, rtol = checks.number("loading", loading), results.checked_rtol(rtol)
    if not claim.mean():
        return _common.shaped(np.asarray(0 * q))
    if loading <= 0:
        return _common.shaped(np.where(q < 1, np.inf, 0 * q))
    return _highest_loss(claim, loading, rtol).isf(q)
