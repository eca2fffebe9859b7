"""R's discretize."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core import Array, IncompleteWarning, checks, warn, working
from pyactuar.actuar.distributions._calls import r_spelling
from pyactuar.severities import (
    METHODS,
    as_severity,
    evaluate,
    function_masses,
    is_distribution,
    object_masses,
)

__all__ = ["discretise", "discretize"]


@r_spelling
@working("Discretizing")
def discretize(
    cdf: Any,
    from_: float | None = None,
    to: float | None = None,
    step: float = 1,
    method: str = "upper",
    lev: Callable[..., Any] | None = None,
    by: float | None = None,
    xlim: ArrayLike | None = None,
) -> Array:
    """Turn a claim size distribution into masses at ``from_``, ``from_ + step``, ...

    As in R, the mass at or below ``from_`` and the mass above ``to`` are left out.

    Parameters
    ----------
    cdf : callable or distribution
        A function of x, vectorised or not, or a `Severity` or scipy.stats object. An object gives
        every mass to full relative accuracy; a function can only give differences of its values.
    from_, to : float
        The range. A ``to`` off the grid is cut down to it.
    step : float
        The distance between the knots.
    method : {"upper", "lower", "rounding", "unbiased"}
        Each cell's mass goes to its left end ("upper", since the cdf then lies above the true
        one), to its right end ("lower"), to the nearest knot ("rounding"), or to both ends so as to
        keep its mean ("unbiased"). A unique prefix will do.
    lev : callable, optional
        The limited expected value E[min(X, x)], for "unbiased". An object needs none.
    by : float, optional
        Another name for ``step``, which it overrides.
    xlim : pair of float, optional
        Defaults for ``from_`` and ``to``.

    Returns
    -------
    numpy.ndarray
        The masses. "lower" and "unbiased" have one at ``to``; the others stop a step short.

    Warns
    -----
    IncompleteWarning
        If ``from_`` is 0 and an atom at 0 is left out.

    Examples
    --------
    >>> from pyactuar import levgamma, pgamma, severities
    >>> discretize(lambda x: pgamma(x, 2), 0, 4, 1, "unbiased", lambda x: levgamma(x, 2)).round(4)
    array([0.1036, 0.3341, 0.2699, 0.1534, 0.0475])
    >>> discretize(severities.Gamma(2), 0, 4, 1, "unbiased").round(4)
    array([0.1036, 0.3341, 0.2699, 0.1534, 0.0475])
    """
    method = checks.choice("method", method, METHODS)
    start, end, step, n = _grid(from_, to, step, by, xlim)
    if lev is not None and method == "unbiased" and not callable(lev):
        raise TypeError(f"lev={checks.show(lev)} is not a function: give lambda x: levgamma(x, 2).")
    if is_distribution(cdf):
        severity = as_severity(cdf, "cdf")
        if method == "unbiased" and lev is not None:
            masses, _ = function_masses(severity.cdf, lev, start, end, step, n, method)
        else:
            masses = object_masses(severity, start, end, step, n, method)
        if math.isnan(masses.sum()):
            raise ValueError(f"cdf={severity!r} gives NaN probabilities: check its parameters.")
        atom = severity.pmf(0.0) if start == 0 else 0.0
    elif callable(cdf):
        if method == "unbiased" and lev is None:
            raise ValueError(
                'method="unbiased" needs lev when cdf is a function: give the limited expected '
                "value, as in lev=lambda x: levgamma(x, 2), or give a distribution object as cdf."
            )
        masses, first = function_masses(cdf, lev, start, end, step, n, method)
        atom = _atom(cdf, first, step) if start == 0 and first > 1e-15 else 0.0
    else:
        raise TypeError(
            f"cdf={checks.show(cdf)} is neither a function nor a distribution: for R's "
            "pgamma(x, 2) give lambda x: pgamma(x, 2)."
        )
    if atom > 0:
        warn(
            f"The atom of {atom:.6g} at 0 is left out, as in R, because from_=0: add it to the "
            "first mass, or give the distribution to compound(), which keeps it.",
            IncompleteWarning,
        )
    return masses


discretise = discretize


def _grid(from_: Any, to: Any, step: Any, by: Any, xlim: Any) -> tuple[float, float, float, int]:
    """Return the ends, the step and the number of cells."""
    if xlim is not None:
        limits = checks.vector("xlim", xlim)
        if limits.size != 2:
            raise ValueError(f"xlim={checks.show(xlim)} is not a range: give (from_, to).")
        from_, to = limits[0] if from_ is None else from_, limits[1] if to is None else to
    if from_ is None or to is None:
        raise TypeError(f"{'from_' if from_ is None else 'to'} is missing: give it, or give xlim.")
    start, end = checks.number("from_", from_), checks.number("to", to)
    name, step = ("step", step) if by is None else ("by", by)
    step = checks.number(name, step, above=0)
    # R's seq allows this much for rounding before it cuts `to` down to the grid.
    cells = (end - start) / step + 1e-10
    if not 1 <= cells <= checks.MAX_NODES:
        what = f"from_={start:g} to to={end:g} with {name}={step:g}"
        if cells < 1:
            raise ValueError(f"{what} holds no cell: give a `to` at least one step above from_.")
        checks.lattice_size(what, cells, "use a larger step or a smaller `to`")
    return start, end, step, int(cells)


def _atom(cdf: Callable[..., Any], at_zero: float, step: float) -> float:
    """Return the jump of a cdf at 0. A formula that is no cdf below 0 is taken to start there."""
    gap = 1e-6 * max(step, 1)
    try:
        far, second, first = evaluate("cdf", cdf, np.array([-1e100, -2 * gap, -gap]))
    except Exception:
        return at_zero
    if not 0 <= far < 1e-6 * at_zero:
        return at_zero
    return at_zero - first if at_zero - first > 10 * (first - second) + 1e-15 else 0.0
