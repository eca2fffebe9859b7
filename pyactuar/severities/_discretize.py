"""From a claim size distribution to masses on a lattice."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar._core import Array, checks, warn
from pyactuar.severities._base import Severity, as_severity
from pyactuar.severities._mixture import mass_between

METHODS = ("upper", "lower", "rounding", "unbiased")

# A cdf may step back, or leave [0, 1], by this much through rounding.
_NOISE = 1e-10
# What a limited expected value from a user's own quadrature may be off by, in its slope.
_LEV_SLACK = 1e-4


def to_lattice(severity: Any, step: float, n: int, method: str) -> Array:
    """Return the first n masses, at 0, step, 2 step, ..., of a severity on an infinite lattice.

    "upper" moves mass down and "lower" moves it up, so that they bound the cdf from above and
    below. An atom on a knot stays there under every method. Nothing is lumped at the end.
    """
    severity = as_severity(severity)
    step = checks.number("step", step, above=0)
    n = checks.lattice_size("n", checks.whole("n", n, at_least=1))
    method = checks.choice("discretization", method, METHODS)
    with np.errstate(all="ignore"):
        zero = np.zeros(1)
        out = np.zeros(n)
        out[0] = severity._cdf(zero)[0]
        atom = severity._pmf(zero)[0] if out[0] else 0.0
        if out[0] - atom > 1e-12:
            raise ValueError(
                f"severity={severity!r} is negative with probability {out[0] - atom:.3g}: give "
                "claims of 0 or more, or use compound without a step."
            )
        if method == "upper":
            out[0] -= atom
            out += severity._bins(0.0, step, n, left_closed=True)
        elif method == "unbiased":
            left, right = severity._shares(0.0, step, n)
            out += left
            out[1:] += right[:-1]
        else:
            start = step / 2 if method == "rounding" else 0.0
            out[0] += mass_between(severity, 0.0, start)
            if n > 1:
                out[1:] = severity._bins(start, step, n - 1)
    if math.isnan(out.sum()):
        raise ValueError(f"severity={severity!r} gives NaN probabilities: check its parameters.")
    return np.maximum(out, 0.0, out=out)


def object_masses(
    severity: Severity, start: float, end: float, step: float, n: int, method: str
) -> Array:
    """Return R's masses for the n cells above ``start``, with full relative accuracy."""
    with np.errstate(all="ignore"):
        if method == "upper":
            return severity._bins(start, step, n)
        if method == "lower":
            return np.concatenate([[0.0], severity._bins(start, step, n)])
        if method == "rounding":
            rest = severity._bins(start + step / 2, step, n - 1) if n > 1 else np.empty(0)
            return np.concatenate([[mass_between(severity, start, start + step / 2)], rest])
        left, right = severity._shares(start, step, n)
    out = np.concatenate([left, [0.0]])
    out[1:] += right
    if end - (start + n * step) > 1e-10 * step:
        out[-1] += mass_between(severity, start + n * step, end)
    return out


def function_masses(
    cdf: Callable[..., Any], lev: Any, start: float, end: float, step: float, n: int, method: str
) -> tuple[Array, float]:
    """Return R's masses from differences of ``cdf`` or ``lev``, and the cdf at ``start``."""
    x = start + step * np.arange(n + 1.0)
    if method == "rounding":
        x[1:] -= step / 2
    x[-1] = min(x[-1], end)
    points = np.array([start, x[n // 2], end]) if method == "unbiased" else x
    values = evaluate("cdf", cdf, points)
    out = values[1:] - values[:-1]
    if out.min() < -_NOISE:
        i = int(out.argmin())
        raise ValueError(
            f"cdf decreases from {values[i]:.10g} at {points[i]:g} to {values[i + 1]:.10g} at "
            f"{points[i + 1]:g}: give a cdf, not a density or a survival function."
        )
    for i in 0, -1:
        if not -_NOISE <= values[i] <= 1 + 1e-6:
            raise ValueError(f"cdf is {values[i]:.10g} at {points[i]:g}: give values from 0 to 1.")
    if method == "lower":
        out = np.concatenate([[0.0], out])
    elif method == "unbiased":
        # The slope of lev over a cell is the mean of 1 - cdf; the masses are its decrements.
        limited = evaluate("lev", lev, x)
        slopes = np.empty(n + 2)
        slopes[0], slopes[-1] = 1 - values[0], 1 - values[2]
        slopes[1:-1] = (limited[1:] - limited[:-1]) / step
        out = slopes[:-1] - slopes[1:]
        if out.min() < -_NOISE - 1e-12 * max(abs(limited[0]), abs(limited[-1])) / step:
            i = int(out.argmin())
            raise ValueError(
                f"lev gives the negative mass {out[i]:.6g} at {x[i]:g}: give the limited expected "
                "value E[min(X, x)] of the same distribution as cdf, with the same parameters."
            )
        # Check that lev belongs to this cdf. The lev of another distribution can still give valid
        # masses, but its slopes would not lie on both sides of this tail probability.
        above, k = 1 - float(values[1]), n // 2
        if not slopes[k + 1] - _LEV_SLACK <= above <= slopes[k] + _LEV_SLACK:
            warn(
                f"lev does not fit cdf: at {x[k]:g} its slope is about {slopes[k + 1]:.4g}, and "
                f"1 - cdf is {above:.4g}. Give both the same distribution and parameters."
            )
    return np.maximum(out, 0.0, out=out), float(values[0])


def evaluate(name: str, function: Callable[..., Any], x: Array) -> Array:
    """Return the finite values of a user's function, which may take only one number at a time."""
    with np.errstate(all="ignore"):
        try:
            result: Any = function(x.copy()) if x.size > 1 else None
        except Exception:
            # If the error was not caused by passing an array, the calls with single numbers below
            # raise it again.
            result = None
        if np.shape(result) != x.shape:
            result = [function(point) for point in x.tolist()]
    values = checks.floats(f"{name}(x)", result)
    if values.size != x.size:
        raise ValueError(f"{name} returns several values at one point: give it single parameters.")
    values = values.reshape(x.shape)
    if not np.isfinite(values).all():
        i = int(np.isfinite(values).argmin())
        raise ValueError(f"{name} is {values[i]} at {x[i]:g}: it must be finite over the range.")
    return values
