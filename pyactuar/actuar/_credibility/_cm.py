"""actuar's cm: its arguments, and the choice of model."""

from __future__ import annotations

import copy
import inspect
from typing import Any

from pyactuar import credibility
from pyactuar._core import checks, warn, working
from pyactuar.actuar._credibility._table import read_experience
from pyactuar.actuar.distributions._calls import misspelt, r_spelling
from pyactuar.credibility import LIKELIHOODS, METHODS, CredibilityFit, RegressionFit


@r_spelling
@working("Fitting")
def cm(
    formula: str,
    data: Any = None,
    ratios: Any = None,
    weights: Any = None,
    subset: Any = None,
    regformula: str | None = None,
    regdata: Any = None,
    adj_intercept: bool = False,
    method: str = "Buhlmann-Gisler",
    likelihood: str | None = None,
    *,
    period: Any = None,
    tol: float = 1.5e-8,
    maxit: int | None = None,
    echo: bool = False,
    **parameters: Any,
) -> CredibilityFit | RegressionFit:
    """Fit a credibility model, as R's actuar does.

    Parameters
    ----------
    formula : str
        The columns that classify the contracts: "~state" for one level, or "~sector + sector:unit"
        for a hierarchy of any depth. "bayes" asks for the linear Bayes premium of one risk.
    data : pandas.DataFrame or dict
        A wide table, with a row for each contract, or a long one, with a row for each contract and
        period. For "bayes", the risk's experience in each year.
    ratios, weights : str or list
        The columns with the experience, such as claims per unit of exposure, and with its weights.
        Give a range "r1:r4", or a list of names. One name means a long table. By default, every
        column outside the formula holds ratios of equal weight. NaN marks a missing period.
    subset : array_like of bool or callable, optional
        The rows to use, or a function of the table that gives them.
    regformula : str, optional
        The terms of Hachemeister's regression, such as "~time" or "~time + I(time^2)".
    regdata : pandas.DataFrame or dict, optional
        The regressors, with a row for each period. A long table holds them itself.
    adj_intercept : bool
        Put the regression's intercept at the centre of the periods, and give each coefficient its
        own credibility factor. Without it, a regression always uses the iterative method.
    method : {"Buhlmann-Gisler", "Ohlsson", "iterative"}
        The estimator of the variances between nodes. The first two differ only in a hierarchy.
    likelihood : str
        For "bayes": "poisson", "exponential", "gamma" or "pareto", with a gamma prior; "normal",
        with a normal one; "bernoulli", "binomial", "geometric" or "negative binomial", with a beta.
    period : str, optional
        The column of a long table that names the period. A repeated period is then refused.
    tol, maxit : float, int
        The error allowed in a regression's credibility factors, and the most rounds to reach it. By
        default there are up to 10,000. Every other estimate has full precision.
    echo : bool
        Print the structure parameters.
    **parameters
        For "bayes", the prior's ``shape`` with ``rate`` or ``scale``, ``mean`` and ``sd``, or
        ``shape1`` and ``shape2``; and the likelihood's ``shape_lik``, ``sd_lik``, ``size`` or
        ``min``.

    Returns
    -------
    credibility.CredibilityFit or credibility.RegressionFit
        `predict` gives its premiums, and `summary` a table.

    Examples
    --------
    >>> from pyactuar import hachemeister
    >>> fit = cm("~state", hachemeister, ratios="ratio.1:ratio.12", weights="weight.1:weight.12")
    >>> predict(fit).round(1).tolist()
    [2055.2, 1523.7, 1793.4, 1443.0, 1603.3]
    >>> predict(cm("bayes", [5, 3, 0, 1, 1], likelihood="poisson", shape=3, rate=3)).item()
    1.625
    """
    if not isinstance(formula, str):
        raise TypeError(f'formula={checks.show(formula)} is no text: give one such as "~state".')
    method, adjusted = (
        checks.choice("method", method, METHODS),
        checks.flag("adj_intercept", adj_intercept),
    )
    tol, echo = checks.number("tol", tol, at_least=0), checks.flag("echo", echo)
    maxit = None if maxit is None else checks.whole("maxit", maxit, at_least=1)
    for name in parameters:
        if not any(name in known for known in LIKELIHOODS.values()):
            raise misspelt(name, "cm", list(inspect.signature(cm).parameters)[:-1])

    fit: CredibilityFit | RegressionFit
    table = {"ratios": ratios, "weights": weights, "subset": subset, "period": period}
    for_regression = {"regdata": regdata, "adj_intercept": adjusted or None}
    if formula == "bayes":
        _unused('formula="bayes"', regformula=regformula, **table, **for_regression)
        family = checks.choice("likelihood", likelihood, LIKELIHOODS)
        fit = credibility.linear_bayes(data, family, parameters)
    elif regformula is None:
        _unused("A model without regformula", **for_regression)
        _unused('A formula other than "bayes"', likelihood=likelihood, **parameters)
        fit = credibility.hierarchical(read_experience(formula, data, **table).experience, method)
    else:
        _unused("A regression", likelihood=likelihood, **parameters)
        experience, regressors, rows = read_experience(
            formula, data, **table, regdata=regdata, regression=True
        )
        if len(experience.levels) > 1:
            raise ValueError(f"formula={formula!r} is a hierarchy: a regression takes one level.")
        assert regressors is not None and rows is not None
        fit = credibility.regression(
            experience,
            credibility.Design.of(regformula, regressors),
            regressors,
            rows,
            adj_intercept=adjusted,
            method=method,
            tol=tol,
            maxit=maxit,
        )
    fit._source = {
        **{"formula": formula, "data": copy.copy(data), "regformula": regformula, **table},
        **{"method": method, "likelihood": likelihood, "tol": tol, "maxit": maxit},
        **for_regression,
        **parameters,
    }
    if echo:
        print(fit)
    return fit


def _unused(model: str, **arguments: Any) -> None:
    if given := [name for name, value in arguments.items() if value is not None]:
        warn(f"{model} ignores {' and '.join(given)}: leave it out.")


def predict(
    object: CredibilityFit | RegressionFit,
    levels: str | list[str] | None = None,
    newdata: Any = None,
) -> Any:
    """Return the credibility premiums of a model from `cm`.

    Parameters
    ----------
    object : credibility.CredibilityFit or credibility.RegressionFit
        The model.
    levels : str or list of str, optional
        The levels of a hierarchy that are wanted. By default all.
    newdata : pandas.DataFrame or dict
        For a regression, the regressors of the periods to predict.

    Returns
    -------
    pandas.Series, dict or pandas.DataFrame
        A Series, labelled by contract. Several levels give a dict of Series by level name. Several
        rows of ``newdata`` give a DataFrame, with a column for each contract.
    """
    if isinstance(object, RegressionFit):
        return object.predict(levels, newdata)
    if not isinstance(object, CredibilityFit):
        raise TypeError(f"object={checks.show(object)} is not a model: give what cm returns.")
    _unused("A model without regformula", newdata=newdata)
    return object.predict(levels)
