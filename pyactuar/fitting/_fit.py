"""Fitting claim numbers and claim sizes by maximum likelihood."""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from pyactuar._core import PyactuarWarning, warn
from pyactuar.fitting import _counts, _severities
from pyactuar.fitting._registry import family_name
from pyactuar.fitting._result import Fit, table

if TYPE_CHECKING:
    import pandas as pd

_USUAL_COUNTS = (
    "poisson",
    "negative binomial",
    "binomial",
    "geometric",
    "poisson-inverse gaussian",
)
_USUAL_WITH_ZEROS = ("zero-modified poisson", "zero-modified negative binomial")
_USUAL_SEVERITIES = (
    "exponential",
    "gamma",
    "weibull",
    "lognormal",
    "inverse gaussian",
    "pareto",
    "pareto1",
    "loglogistic",
    "inverse gamma",
    "inverse weibull",
    "burr",
)


def fit_count(
    numbers: ArrayLike,
    family: str | type = "poisson",
    *,
    fixed: Mapping[str, float] | None = None,
    start: Mapping[str, float] | None = None,
) -> Fit:
    """Fit a claim number distribution by maximum likelihood.

    Parameters
    ----------
    numbers : array_like
        The number of claims in each of several periods of equal exposure.
    family : str or class
        "poisson", "negative binomial", "binomial", "geometric", "logarithmic" or
        "poisson-inverse gaussian"; the "zero-truncated" or "zero-modified" Poisson, geometric or
        negative binomial; or "zero-modified logarithmic". R's short names work too.
    fixed : dict, optional
        Parameters to hold at given values, such as ``{"size": 20}``.
    start : dict, optional
        Starting values, in place of the automatic ones.

    Returns
    -------
    Fit

    Warns
    -----
    PyactuarWarning
        If the maximum lies at a boundary, or was not found.

    Examples
    --------
    >>> fit = fit_count([17, 38, 44, 41, 24, 51], "poisson")
    >>> fit
    <Fit poisson: lam=35.8333>
    >>> round(fit.standard_errors["lam"], 4), round(fit.aic, 2)
    (2.4438, 59.12)
    """
    name = family_name("family", family, _counts.DOMAINS)
    return _reported(_counts.fit(_counts.checked(numbers), name, fixed, start))


def fit_severity(
    claims: ArrayLike,
    family: str | type = "lognormal",
    *,
    deductible: ArrayLike = 0,
    limit: ArrayLike = math.inf,
    fixed: Mapping[str, float] | None = None,
    start: Mapping[str, float] | None = None,
) -> Fit:
    """Fit the distribution of a loss by maximum likelihood.

    Parameters
    ----------
    claims : array_like
        Positive losses from the ground up: add the deductible to a payment.
    family : str or class
        A name such as "gamma", "lognormal", "pareto1" or "inverse burr", R's short name, or a class
        of `severities`.
    deductible : float or array_like
        Smaller losses were never reported (left truncation). One for all claims, or one for each.
    limit : float or array_like
        The largest loss covered. A claim that reaches it is only known to be at least that large
        (right censoring).
    fixed : dict, optional
        Parameters to hold at given values, such as ``{"min": 1000}``.
    start : dict, optional
        Starting values, in place of the automatic ones.

    Returns
    -------
    Fit
        Its distribution is that of all losses, those below the deductible included.

    Warns
    -----
    PyactuarWarning
        If the maximum lies at a boundary, or was not found.

    Examples
    --------
    >>> fit_severity([300, 450, 800, 1000, 1000], "exponential", deductible=250, limit=1000)
    <Fit exponential: rate=0.00130435>
    """
    name = family_name("family", family, _severities.DOMAINS)
    data = _severities.Claims.checked(claims, deductible, limit)
    return _reported(_severities.fit(data, name, fixed, start))


def compare_counts(
    numbers: ArrayLike, families: Iterable[str | type] | None = None
) -> "pd.DataFrame":
    """Fit several claim number distributions, and rank them by AIC.

    Parameters
    ----------
    numbers : array_like
        As in `fit_count`.
    families : list, optional
        By default the Poisson, negative binomial, binomial, geometric and Poisson-inverse Gaussian;
        and, if some numbers are 0, the zero-modified Poisson and negative binomial.

    Returns
    -------
    pandas.DataFrame
        One row a family, the best first: ``aic``, ``delta_aic``, ``bic``, ``log_likelihood``,
        ``n_parameters``, ``status`` and the `Fit` itself in ``fit``.

    Warns
    -----
    PyactuarWarning
        If the best fit lies at a boundary or did not converge. For the others, see ``status``.

    Examples
    --------
    >>> compare_counts([17, 38, 44, 41, 24, 51], ["poisson", "nbinom"])["aic"].round(1).to_dict()
    {'negative binomial': 51.1, 'poisson': 59.1}
    """
    x = _counts.checked(numbers)
    usual = _USUAL_COUNTS + _USUAL_WITH_ZEROS * bool(x.min() == 0 < x.max())
    names = _names(usual if families is None else families, _counts.DOMAINS)
    return _ranked([_counts.fit(x, name, None, None) for name in names])


def compare_severities(
    claims: ArrayLike,
    families: Iterable[str | type] | None = None,
    *,
    deductible: ArrayLike = 0,
    limit: ArrayLike = math.inf,
) -> "pd.DataFrame":
    """Fit several claim size distributions, and rank them by AIC.

    Parameters
    ----------
    claims, deductible, limit
        As in `fit_severity`.
    families : list, optional
        By default the exponential, gamma, Weibull, lognormal, inverse Gaussian, Pareto,
        single-parameter Pareto, loglogistic, inverse gamma, inverse Weibull and Burr.

    Returns
    -------
    pandas.DataFrame
        As `compare_counts`. The best distribution is ``table["fit"].iloc[0].distribution``.

    Warns
    -----
    PyactuarWarning
        If the best fit lies at a boundary or did not converge. For the others, see ``status``.
    """
    data = _severities.Claims.checked(claims, deductible, limit)
    names = _names(_USUAL_SEVERITIES if families is None else families, _severities.DOMAINS)
    return _ranked([_severities.fit(data, name, None, None) for name in names])


def _names(families: Any, registry: Mapping[str, Any]) -> list[str]:
    single = isinstance(families, str) or not isinstance(families, Iterable)
    names = [family_name("families", f, registry) for f in ([families] if single else families)]
    if not names:
        raise ValueError("families is empty: name at least one, or leave it out.")
    return list(dict.fromkeys(names))


def _reported(fit: Fit) -> Fit:
    if not fit.converged:
        warn(fit.message, PyactuarWarning)
    return fit


def _ranked(fits: list[Fit]) -> "pd.DataFrame":
    _reported(min(fits, key=lambda fit: fit.aic))
    return table(fits)
