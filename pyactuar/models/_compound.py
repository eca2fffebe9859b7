"""`compound`: the distribution of a random sum, on a grid that is given or chosen."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from pyactuar._core import Array, checks
from pyactuar.counts._base import as_count
from pyactuar.models import _grid
from pyactuar.models._fft import FftModel
from pyactuar.models._lattice_model import DEFAULT_TOL, CompoundModel, conclude, run, solve
from pyactuar.models._severity_model import SeverityModel
from pyactuar.results import LatticeDistribution
from pyactuar.severities._base import as_severity, is_distribution
from pyactuar.severities._discretize import METHODS

_LABELS = {"recursive": "Recursive method", "fft": "Tilted FFT"}


def compound(
    count: Any,
    severity: Any,
    *,
    step: float | None = None,
    nodes: int | None = None,
    tol: float = DEFAULT_TOL,
    discretization: str = "unbiased",
    method: str = "recursive",
) -> LatticeDistribution:
    """Return the distribution of S = X1 + ... + XN.

    Parameters
    ----------
    count : Count or scipy.stats distribution
        The number of claims N.
    severity : Severity, scipy.stats distribution or array_like
        The size of a claim: a distribution of non-negative amounts, or the probabilities of 0,
        step, 2 step, ...
    step : float, optional
        The distance between knots. For a vector it is 1 by default. For a distribution it is
        chosen so that the 99.5% quantile is right to 0.1%.
    nodes : int, optional
        The exact number of knots, at most 2^27. By default, as many as ``tol`` needs.
    tol : float
        The probability that may lie beyond the last knot.
    discretization : {"unbiased", "rounding", "upper", "lower"}
        How a distribution is put on the knots, as in `discretize`.
    method : {"recursive", "fft"}
        "recursive" is the count's stable recursion: every probability has a small relative error.
        "fft" is a tilted FFT, whose errors are absolute. It is there for comparison.

    Returns
    -------
    LatticeDistribution
        Its moments are the model's exact ones, unless the discretization is a biased one or the
        vector sums to less than 1: then they are sums over the knots. ``diagnostics`` shows both.

    Warns
    -----
    IncompleteWarning
        If more than ``tol`` is missing, as with a tail too heavy for any lattice.
    AccuracyWarning
        If the step was left to be chosen, and the 99.5% quantile may be off by more than 0.1%;
        or later, when a quantile within 50 such steps of 0 is asked for.

    Examples
    --------
    >>> from pyactuar import counts, severities
    >>> S = compound(counts.Poisson(10), severities.Gamma(2))
    >>> S.mean(), round(S.ppf(0.995), 1)
    (20.0, 43.5)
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
    label = _LABELS[method]
    if not is_distribution(severity):
        f = severity_vector(severity)
        given = (FftModel if method == "fft" else CompoundModel)(count, f, step or 1.0)
        return solve(given, tol=tol, nodes=nodes, label=label, exact_moments=not given.shortfall)

    claim = as_severity(severity, "severity")
    model = SeverityModel(count, claim, step or 1.0, discretization, method == "fft")
    exact = discretization == "unbiased"
    if step is not None and nodes is None and not model.fft and count._long_table:
        # Doubling a table sum until the tail ends could take hours, so the end is located first.
        grid = _grid.choose(model, tol)
        checks.lattice_size("The aggregate loss", grid.quantile / step)
        return on_grid(model, grid, tol, label)
    if step is not None:
        return solve(model, tol=tol, nodes=nodes, label=label, exact_moments=exact)
    grid = _grid.choose(model, tol)
    model = replace(model, step=_grid.step_for(model, grid, nodes), no_loss=grid.no_loss)
    if nodes is None:
        result = on_grid(model, grid, tol, label)
    else:
        result = solve(model, tol=tol, nodes=nodes, label=label, exact_moments=exact)
    _grid.check(grid, result.probabilities, model, nodes)
    return result


def severity_vector(severity: Any) -> Array:
    """Return a checked copy of a severity that is not a distribution object."""
    if callable(severity):
        raise TypeError(
            f"severity={checks.show(severity)} is a function: give a distribution object, or "
            "turn a cdf into probabilities with discretize."
        )
    return checks.by_position("severity", severity)


def on_grid(model: SeverityModel, grid: _grid.Grid, tol: float, label: str) -> LatticeDistribution:
    """Compute a model, whose step is set, as far as its grid allows."""
    limit = min(grid.limit(model.step), checks.MAX_NODES)
    model = replace(model, reach=min(1.05 * grid.reach, limit * model.step))
    p, finished = run(model, tol, limit)
    stop = (
        f"the tail is too heavy to end within {p.size:,} nodes of the step {model.step:g} (the "
        "mean, quantiles and expected shortfalls still hold, unless they are NaN)",
        "give a larger step, or a larger tol if the far tail does not matter",
    )
    return conclude(
        model,
        p,
        tol=tol,
        stop=None if finished else stop,
        label=label,
        exact_moments=model.discretization == "unbiased",
    )
