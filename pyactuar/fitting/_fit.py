"""Fitting claim numbers and claim sizes."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from pyactuar._core import PyactuarWarning, Work, checks, warn, working
from pyactuar.data import GroupedData
from pyactuar.fitting import _exposure, _input
from pyactuar.fitting._estimate import METHODS, Problem, checked_option, estimate
from pyactuar.fitting._family import Family
from pyactuar.fitting._lookup import count_family, severity_family
from pyactuar.fitting._numbers import Numbers
from pyactuar.fitting._replicates import refuse_impossible, refuse_too_few
from pyactuar.fitting._result import Fit, conclude, problem_of

if TYPE_CHECKING:
    import pandas as pd

# So many claims would hardly be absent by chance.
_MANY_UNSEEN = 5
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


@working("Fitting")
def fit_count(
    numbers: ArrayLike,
    family: Any = "poisson",
    *,
    method: str = "mle",
    weights: ArrayLike | None = None,
    exposure: ArrayLike | None = None,
    fixed: Mapping[str, float] | None = None,
    start: Mapping[str, float] | None = None,
) -> Fit:
    """Fit a claim number distribution.

    Parameters
    ----------
    numbers : array_like
        The number of claims in each of several periods, or of each of several policies.
    family : str, class or scipy.stats family
        "poisson", "negative binomial", "binomial", "geometric", "logarithmic" or
        "poisson-inverse gaussian"; the "zero-truncated" or "zero-modified" version of the first
        four; or "zero-modified logarithmic". R's short names work too.
    method : {"mle", "mme", "mge"}
        Maximum likelihood, matching the first moments, or the least Cramer-von Mises distance.
    weights : array_like, optional
        How many times each number was seen, as in a table of frequencies.
    exposure : array_like, optional
        The volume behind each number, such as policy years. The mean is in proportion to it, and
        the fit is that of one unit: see `Fit.for_exposure`.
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
    >>> fit_count([0, 1, 2], "poisson", weights=[70, 20, 10])
    <Fit poisson: lam=0.4>
    """
    if checks.choice("method", method, METHODS) == "qme":
        raise ValueError("method='qme' cannot match quantiles that jump: use 'mle' or 'mme'.")
    found = count_family(family)
    return _reported(_fit(found, Numbers.checked(numbers, weights, exposure), fixed, start, method))


@working("Fitting")
def fit_severity(
    claims: ArrayLike | GroupedData | Mapping[str, ArrayLike],
    family: Any = "lognormal",
    *,
    method: str = "mle",
    weights: ArrayLike | None = None,
    deductible: ArrayLike = 0,
    limit: ArrayLike = math.inf,
    threshold: float | None = None,
    tail: str | None = None,
    fixed: Mapping[str, float] | None = None,
    start: Mapping[str, float] | None = None,
    order: ArrayLike | None = None,
    probs: ArrayLike | None = None,
    gof: str | None = None,
) -> Fit:
    """Fit the distribution of a loss.

    Parameters
    ----------
    claims : array_like, GroupedData, or a table with the columns "left" and "right"
        Losses from the ground up: add the deductible to a payment. In a table, each lies between
        its two ends; equal ends are an exact amount, and NaN is an open end.
    family : str, class or scipy.stats family
        A name such as "gamma", "lognormal", "pareto1" or "inverse burr", R's short name, a class
        of `severities`, or a family such as ``scipy.stats.genextreme``. "gpd" is the generalized
        Pareto of extreme value theory; actuar's "generalized pareto" is another law.
    method : {"mle", "mme", "qme", "mge"}
        Maximum likelihood, moment matching, quantile matching or minimum distance.
    weights : array_like, optional
        How many times each claim counts.
    deductible : float or array_like
        Smaller losses were never reported (left truncation). One for all claims, or one for each.
    limit : float or array_like
        The largest loss covered. A claim that reaches it is only known to be at least that large
        (right censoring).
    threshold : float, optional
        Where the tail starts. The family "gpd" is then fitted to the claims above it alone.
    tail : {"gpd"}, optional
        Use ``family`` up to the threshold, and splice a generalized Pareto tail to it.
    fixed : dict, optional
        Parameters to hold at given values, such as ``{"min": 1000}``.
    start : dict, optional
        Starting values, in place of the automatic ones.
    order : array_like, optional
        For "mme", the orders of the moments, one for each parameter. By default 1, 2, ...
    probs : array_like, optional
        For "qme", the levels of the quantiles, one for each parameter. By default evenly spread.
    gof : {"CvM", "KS", "AD", "ADL", "ADR"}, optional
        For "mge", the distance. The last two are the halves of Anderson and Darling's that stress
        the left and the right tail.

    Returns
    -------
    Fit
        Its distribution is that of all losses, those below the deductible included. A "gpd" starts
        at the threshold, or without one at the smallest deductible.

    Warns
    -----
    PyactuarWarning
        If the maximum lies at a boundary, or was not found.

    Examples
    --------
    >>> fit_severity([300, 450, 800, 1000, 1000], "exponential", deductible=250, limit=1000)
    <Fit exponential: rate=0.00130435>
    """
    threshold = None if threshold is None else checks.number("threshold", threshold, at_least=0)
    found = severity_family(family, tail, threshold)
    data = _claims([found], claims, deductible, limit, weights, threshold if tail is None else None)
    if found.name == "gpd" and threshold is not None:
        fixed = {"threshold": threshold} | found.named("fixed", fixed)
    if tail is not None and checks.choice("method", method, METHODS) in ("mme", "qme"):
        raise ValueError(f"method={method!r} cannot fit a body with a tail: use 'mle' or 'mge'.")
    return _reported(_fit(found, data, fixed, start, method, order=order, probs=probs, gof=gof))


@working("Fitting")
def compare_counts(
    numbers: ArrayLike,
    families: Iterable[Any] | None = None,
    *,
    weights: ArrayLike | None = None,
    exposure: ArrayLike | None = None,
) -> "pd.DataFrame":
    """Fit several claim number distributions, and rank them by AIC.

    Parameters
    ----------
    numbers, weights, exposure
        As in `fit_count`.
    families : list, optional
        By default the Poisson, negative binomial, binomial, geometric and Poisson-inverse Gaussian;
        and, if some numbers are 0, the zero-modified Poisson and negative binomial. With an
        exposure, the binomial and those two are left out.

    Returns
    -------
    pandas.DataFrame
        One row a family, the best first: ``aic``, ``delta_aic``, ``bic``, ``log_likelihood``,
        ``n_parameters``, ``status`` and the `Fit` itself in ``fit``. Its ``plot()`` draws the
        four best fits beside the data, and takes the options of `Fit.plot`.

    Warns
    -----
    PyactuarWarning
        If the best fit lies at a boundary or did not converge. For the others, see ``status``.

    Examples
    --------
    >>> compare_counts([17, 38, 44, 41, 24, 51], ["poisson", "nbinom"])["aic"].round(1).to_dict()
    {'negative binomial': 51.1, 'poisson': 59.1}
    """
    data = Numbers.checked(numbers, weights, exposure)
    usual = _USUAL_COUNTS + _USUAL_WITH_ZEROS * bool(data.values[0] == 0 < data.values[-1])
    if data.exposed:
        usual = tuple(name for name in usual if name in _exposure.FAMILIES and name != "binomial")
    found = [count_family(family, "families") for family in _listed(families, usual)]
    return _ranked(found, data)


@working("Fitting")
def compare_severities(
    claims: ArrayLike | GroupedData | Mapping[str, ArrayLike],
    families: Iterable[Any] | None = None,
    *,
    weights: ArrayLike | None = None,
    deductible: ArrayLike = 0,
    limit: ArrayLike = math.inf,
    threshold: float | None = None,
    tail: str | None = None,
) -> "pd.DataFrame":
    """Fit several claim size distributions, and rank them by AIC.

    Parameters
    ----------
    claims, weights, deductible, limit, threshold, tail
        As in `fit_severity`.
    families : list, optional
        By default the exponential, gamma, Weibull, lognormal, inverse Gaussian, Pareto,
        single-parameter Pareto, loglogistic, inverse gamma, inverse Weibull and Burr. With a
        tail, these are bodies, and by default the first five.

    Returns
    -------
    pandas.DataFrame
        As `compare_counts`. The best distribution is ``table["fit"].iloc[0].distribution``.

    Warns
    -----
    PyactuarWarning
        If the best fit lies at a boundary or did not converge. For the others, see ``status``.
    """
    threshold = None if threshold is None else checks.number("threshold", threshold, at_least=0)
    names = _listed(families, _USUAL_SEVERITIES[: None if tail is None else 5])
    found = [severity_family(family, tail, threshold, "families") for family in names]
    data = _claims(found, claims, deductible, limit, weights, threshold if tail is None else None)
    return _ranked(found, data)


def _claims(
    families: list[Family],
    claims: Any,
    deductible: Any,
    limit: Any,
    weights: Any,
    above: float | None,
) -> Any:
    """Return the checked claims, or those ``above`` a threshold."""
    if above is not None and (others := [f.name for f in families if f.name != "gpd"]):
        raise ValueError(
            f"threshold={above:g} has two readings for family={others[0]!r}: add tail='gpd' to "
            "splice a tail on there, or give it as deductible= if smaller claims are missing."
        )
    signed = above is not None or all(family.signed for family in families)
    data = _input.checked_claims(claims, deductible, limit, weights, signed)
    return data if above is None else _input.exceedances(data, above)


def _fit(
    family: Family,
    data: Any,
    fixed: Any = None,
    start: Any = None,
    method: str = "mle",
    seen: Any = None,
    **options: Any,
) -> Fit:
    method, start = checks.choice("method", method, METHODS), family.named("start", start)
    held = family.held(data, family.named("fixed", fixed), start)
    for name in {"min", "threshold"} & held.keys():
        ends = (_input.moved_onto(held[name], x, _input.SAME_AMOUNT) for x in (data.low, data.high))
        data = replace(data, **dict(zip(("low", "high"), ends, strict=True)))
    options = dict.fromkeys(["order", "probs", "gof"]) | options
    option = checked_option(method, len(family.domains) - len(held), **options)
    problem = Problem(family, data, held, method, option)
    refuse_too_few(problem)
    found = estimate(problem, {k: v for k, v in start.items() if k not in held}, seen=seen)
    refuse_impossible(problem, found)
    return conclude(problem, found)


def _listed(families: Any, usual: tuple[str, ...]) -> list[Any]:
    if families is None:
        return list(usual)
    single = isinstance(families, str) or not isinstance(families, Iterable)
    if not (listed := [families] if single else list(families)):
        raise ValueError("families is empty: name at least one, or leave it out.")
    return listed


def _reported(fit: Fit) -> Fit:
    if not fit.converged:
        warn(fit.message, PyactuarWarning)
    elif fit.log_likelihood == -math.inf:
        warn(
            f"Some of the data cannot occur under this {fit.family} fit, as they lie outside its "
            "range: use method='mle', or another family."
        )
    problem = problem_of(fit)
    if problem.data.scheme == "groups" and problem.data.floor == -math.inf:
        first = problem.data.boundaries[1]
        unseen = fit.n * fit.distribution.cdf(first) if 0 < first <= problem.data.low[0] else 0
        if unseen > _MANY_UNSEEN:
            warn(
                f"The groups start at {first:g}, and the {fit.family} fit expects {unseen:,.0f} "
                f"claims below that. If those were not recorded, give deductible={first:g}. If "
                "there were none, add a group with a count of 0."
            )
    return fit


def _ranked(families: list[Family], data: Any) -> "pd.DataFrame":
    from pyactuar.fitting._comparison import table

    seen: dict[str, Any] = {}
    fits, distinct = [], {family.name: family for family in families}
    with Work("Fitting families", len(distinct)) as work:
        for family in distinct.values():
            fits.append(_fit(family, data, seen=seen))
            work.done += 1
    _reported(min(fits, key=lambda fit: fit.aic))
    return table(fits)
