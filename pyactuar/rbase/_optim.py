"""R's optim, on SciPy."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from pyactuar._core import warn


def optim(
    par: Any,
    fn: Callable[[Any], Any],
    lower: Any = -np.inf,
    upper: Any = np.inf,
    maximize: bool = False,
    hessian: bool = False,
) -> Any:
    """Search for the least value of a function from the start ``par``, by Nelder and Mead's method.

    As in R, the function gets the names of a Series ``par``, and the search turns back from a
    point where it has no value. It warns if it does not converge.

    Returns
    -------
    scipy.optimize.OptimizeResult
        With the point ``x``, the value ``fun`` and, if asked for, the ``hessian`` there.

    Examples
    --------
    >>> optim([0, 0], lambda p: (p[0] - 1) ** 2 + (p[1] - 2) ** 2).x.round(6)
    array([1., 2.])
    """
    sign = -1 if maximize else 1

    def shaped(x: Any) -> Any:
        return type(par)(x, par.index) if hasattr(par, "iloc") else x if np.ndim(par) else x[0]

    def value(x: Any) -> float:
        return float(np.asarray(fn(shaped(x))).item())

    def cost(x: Any) -> float:
        try:
            with np.errstate(all="ignore"):
                found = sign * value(x)
        except ValueError:  # a distribution function refuses a parameter, where R's gives NaN
            return np.inf
        return found if np.isfinite(found) else np.inf

    x = np.array(par, dtype=float, ndmin=1)
    if not np.isfinite(first := value(x)):
        raise ValueError(f"fn is {first} at par={x.tolist()}: start where it has a finite value.")
    bounds = scipy.optimize.Bounds(np.resize(lower, x.size), np.resize(upper, x.size))
    # A simplex can collapse too soon, so the search starts afresh from where it ends.
    for _ in range(2):
        sizes = np.maximum(np.abs(x).max(), 1e-3), max(abs(cost(x)), 1e-3)
        options = {"xatol": 1e-9 * sizes[0], "fatol": 1e-12 * sizes[1], "maxfev": 2000 * x.size}
        result = scipy.optimize.minimize(
            cost, x, method="Nelder-Mead", bounds=bounds, options=options
        )
        x = result.x
    if not result.success:
        warn(f"optim has not converged at {x.tolist()}: start from another par.")
    result.x, result.fun = shaped(x), sign * float(result.fun)
    if hessian:
        result.hessian = _hessian(value, x)
        if hasattr(par, "iloc"):
            result.hessian = (
                par.to_frame()
                .iloc[:, :0]
                .assign(**dict(zip(par.index, result.hessian, strict=True)))
            )
    return result


def _hessian(f: Callable[[Any], float], x: Any) -> Any:
    h = np.diag(1e-4 * np.where(x == 0, 1, np.abs(x)))
    differences = [
        [f(x + a + b) - f(x + a - b) - f(x - a + b) + f(x - a - b) for a in h] for b in h
    ]
    return np.array(differences) / (4 * np.outer(h.diagonal(), h.diagonal()))
