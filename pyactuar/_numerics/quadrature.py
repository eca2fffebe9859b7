"""Quadrature rules for positive integrands that span many orders of magnitude."""

from collections.abc import Callable
from functools import cache

import numpy as np

from pyactuar._core import Array

# On a logarithmic scale the trapezoid rule converges geometrically; this step gives full precision.
STEP = 0.1875


@cache
def gauss_rule(size: int = 16) -> tuple[Array, Array]:
    """Return the Gauss-Legendre points and weights on (0, 1)."""
    points, weights = np.polynomial.legendre.leggauss(size)
    return (points + 1) / 2, weights / 2


@cache
def unit_rule() -> tuple[Array, Array]:
    """Return points and weights on (0, 1) for an integrand that may be singular at both ends."""
    w = np.arange(-400, 200) * STEP
    points = 1 / (1 + np.exp(-w))
    return points, STEP * points / (1 + np.exp(w))


def log_integral(log_integrand: Callable[[Array], Array], edge: float) -> float:
    """Return the log of the integral of exp(log_integrand), a concave function on (-690, 690).

    Panels shrink towards the mode, and towards 0, where the integrand may change within ``edge``.
    """
    whole = np.arange(-690.0, 691.0, 2.0)
    x, values = whole, log_integrand(whole)
    for _ in range(14):
        best = int(values.argmax())
        low, high = max(best - 1, 0), min(best + 1, len(x) - 1)
        if values[best] == -np.inf:
            return -np.inf
        if values[best] - min(values[low], values[high]) < 0.5 and x[high] - x[low] < 1:
            break
        x = np.linspace(x[low], x[high], 33)
        values = log_integrand(x)
    mode, peak = x[values.argmax()], values.max()
    finest = max(min(x[1] - x[0], edge), 1e-14)
    steps = finest * 2.0 ** np.arange(np.ceil(np.log2(4 / finest)))
    ends = np.unique(np.concatenate([whole, [mode], mode - steps, mode + steps, -steps, steps]))
    held = log_integrand(ends) >= peak - 45
    panels = np.flatnonzero(held[:-1] | held[1:])
    points, weights = gauss_rule()
    widths = np.diff(ends)[panels, None]
    values = log_integrand((ends[panels, None] + widths * points).ravel())
    peak = values.max()
    return float(peak + np.log(np.exp(values - peak) @ (widths * weights).ravel()))
