"""`compound`: the distribution of a random sum, on a grid that is given or chosen."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from pyactuar import grids, results
from pyactuar._core import Array, Call, checks, frozen, made_by, working
from pyactuar._numerics.series import FULL_WORK, PART_WORK, affordable
from pyactuar.counts import Count, as_count, compounding
from pyactuar.grids import DEFAULT_RTOL
from pyactuar.models._claim import NEGLIGIBLE, claim_model
from pyactuar.models._fft import FftModel
from pyactuar.models._lattice_model import DEFAULT_TOL, CompoundModel, conclude, run, solve
from pyactuar.models._random_sum import random_sum
from pyactuar.models._severity_model import SeverityModel
from pyactuar.models._signed import signed_sum
from pyactuar.results import LatticeDistribution
from pyactuar.severities import METHODS, Severity, as_severity, is_distribution

_LABELS = {"recursive": "Recursive method", "fft": "Tilted FFT"}


@working("Computing the distribution")
def compound(
    count: Any,
    severity: Any,
    *,
    step: float | None = None,
    nodes: int | None = None,
    tol: float = DEFAULT_TOL,
    discretization: str = "unbiased",
    method: str = "recursive",
    rtol: float = DEFAULT_RTOL,
) -> LatticeDistribution:
    """Return the distribution of S = X1 + ... + XN.

    Parameters
    ----------
    count : Count or scipy.stats distribution
        The number of claims N.
    severity : Severity, scipy.stats distribution, result or array_like
        The size of a claim: a distribution, or the probabilities of 0, step, 2 step, ... Without a
        ``step``, claims may be negative.
    step : float, optional
        The distance between knots; for a vector it is 1 by default. With a step, the answers are
        those of that one lattice, as in R. Without, they are the model's own.
    nodes : int, optional
        The exact number of knots, at most 2^27. By default, as many as ``tol`` needs.
    tol : float
        The probability that may lie beyond the last knot.
    discretization : {"unbiased", "rounding", "upper", "lower"}
        How a distribution is put on the knots, as in `discretize`.
    method : {"recursive", "fft"}
        How the probabilities of the knots are computed. "recursive" is the count's stable
        recursion: every probability has a small relative error. "fft" is a tilted FFT, whose errors
        are absolute. It is there for comparison.
    rtol : float
        The relative error allowed in every answer, where there is no step. From 1e-9 to 0.1.

    Returns
    -------
    ModelDistribution or LatticeDistribution
        The first without a step. The moments of the second are the model's exact ones, unless the
        discretization is a biased one or the vector sums to less than 1: then they are sums over
        the knots.

    Warns
    -----
    AccuracyWarning
        Later, if an answer misses ``rtol``, or a given step makes a quantile far from the model's.
    IncompleteWarning
        If the knots leave out more than ``tol``, as with a tail too heavy for one lattice.

    Examples
    --------
    >>> from pyactuar import counts, severities
    >>> S = compound(counts.Poisson(10), severities.Gamma(2))
    >>> S.mean(), round(S.ppf(0.995), 3)
    (20.0, 43.528)
    >>> compound(counts.Binomial(2, 0.5), [0, 0.5, 0.5]).probabilities
    array([0.25  , 0.25  , 0.3125, 0.125 , 0.0625])
    """
    count = as_count(count, "count")
    step = None if step is None else checks.number("step", step, above=0)
    if nodes is not None:
        nodes = checks.lattice_size("nodes", checks.whole("nodes", nodes, at_least=1), "lower it")
    tol = checks.number("tol", tol, above=0, below=1)
    discretization = checks.choice("discretization", discretization, METHODS)
    method = checks.choice("method", method, _LABELS)
    rtol = results.checked_rtol(rtol)
    label = _LABELS[method]
    if not is_distribution(severity):
        severity = frozen(severity_vector(severity))
        given = (FftModel if method == "fft" else CompoundModel)(count, severity, step or 1.0)
        result = solve(given, tol=tol, nodes=nodes, label=label, exact_moments=not given.shortfall)
    elif step is None:
        if not isinstance(severity, results.DiscreteDistribution):
            severity = as_severity(severity, "severity")
        on_step = None
        if discretization != "unbiased" or method == "fft":
            claim, fft = as_severity(severity, "severity"), method == "fft"
            on_step = partial(SeverityModel, count, claim, discretization=discretization, fft=fft)
        model: grids.Model | grids.Planner
        if isinstance(severity, Severity) and severity.cdf(-1e-300) > NEGLIGIBLE:
            model = signed_sum(count, severity, rtol)
        else:
            model = random_sum(count, claim_model(severity))
        result = results.planned(
            model, label=label, tol=tol, rtol=rtol, nodes=nodes, on_step=on_step
        )
    else:
        severity = as_severity(severity, "severity")
        result = _on_step(
            SeverityModel(count, severity, step, discretization, method == "fft"), nodes, tol
        )
    options = {"discretization": discretization, "method": method, "rtol": rtol}
    arguments = {"count": count, "severity": severity, "step": step, "nodes": nodes, "tol": tol}
    return made_by(result, Call("compound", arguments | options))


def severity_vector(severity: Any) -> Array:
    """Return a checked copy of a severity that is not a distribution object."""
    if callable(severity):
        raise TypeError(
            f"severity={checks.show(severity)} is a function: give a distribution object, or "
            "turn a cdf into probabilities with discretize."
        )
    return checks.by_position("severity", severity)


def _on_step(model: SeverityModel, nodes: int | None, tol: float) -> LatticeDistribution:
    label, exact = _LABELS["fft" if model.fft else "recursive"], model.discretization == "unbiased"
    if nodes is not None or model.fft or not compounding.is_slow(model.count):
        return solve(model, tol=tol, nodes=nodes, label=label, exact_moments=exact)
    limit, model.reach = _affordable(model, model.count, tol)
    p, finished = run(model, tol, limit)
    stop = (
        f"the tail is too heavy to end within {p.size:,} knots of the step {model.step:g}",
        "leave out the step, give a larger one, or give a larger tol",
    )
    stopped = None if finished else stop
    return conclude(model, p, tol=tol, stop=stopped, label=label, exact_moments=exact)


def _affordable(model: SeverityModel, count: Count, tol: float) -> tuple[int, float]:
    """Return the most knots for a count that compounds by a long table sum, and the likely end.

    Doubling such a lattice until its tail ends could take hours, so the end is located first.
    """
    tails = np.array([0.005, max(tol, 1e-10)])
    planner = grids.Planner(model.origin(), 0.01)
    quantile, end = (planner.quantile(1 - tails, tails, errors=False).value / model.step).tolist()
    checks.lattice_size("The aggregate loss", quantile)
    claim = (model.claim_within(quantile * model.step) or 0.0) / model.step
    most = compounding.most_claims(count)
    full, part = (affordable(claim, work, most) for work in (FULL_WORK, PART_WORK))
    limit = (
        int(1.5 * max(full, end)) if end < max(full, 4 * quantile) else max(part, int(2 * quantile))
    )
    limit = min(limit, checks.MAX_NODES)
    return limit, model.step * min(1.05 * end, limit)
