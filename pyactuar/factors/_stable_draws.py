"""Random draws of a generalized tempered stable factor, from Kanter's representation.

A stable variable with Laplace transform exp(-s^alpha) is (A(U) / E)^((1 - alpha) / alpha), with
U uniform on (0, pi), E exponential, and A the increasing function below.
"""

import math

import numpy as np
import scipy

from pyactuar._core import Array

# Rejection sampling accepts a draw with probability exp(-gamma tau^alpha). It is used only while
# that exponent is at most this.
_MOST_TEMPERING = 2.0


def _log_kanter(alpha: float, u: Array, to_pi: Array) -> Array:
    """Return log A(u), given pi - u as well."""
    sine = np.sin(np.minimum(u, to_pi))
    first = alpha / (1 - alpha) * np.log(np.sin(alpha * u) / sine)
    return first + np.log(np.sin((1 - alpha) * u) / sine)


def draw_stable(
    alpha: float, gamma: float, tau: float, m: int, size: int, rng: "np.random.Generator"
) -> Array:
    """Draw from the stable density with exponent gamma s^alpha, times y^-m exp(-tau y)."""
    log_scale = math.log(gamma) / alpha
    if m or gamma * tau**alpha > _MOST_TEMPERING:
        grid, cdf = _tabulate(alpha, math.log(tau) + log_scale if tau else -math.inf, m)
        return np.exp(log_scale + np.interp(rng.random(size), cdf, grid))
    out = np.empty(size)
    todo = np.arange(size)
    while todo.size:
        share = np.maximum(rng.random(todo.size), 1e-17)
        log_a = _log_kanter(alpha, np.pi * share, np.pi * (1 - share))
        log_y = log_scale + (1 - alpha) / alpha * (log_a + rng.gumbel(size=todo.size))
        out[todo] = np.exp(np.minimum(log_y, 700))
        todo = todo[tau * out[todo] > rng.standard_exponential(todo.size)]
    return out


def _tabulate(alpha: float, log_tau: float, m: int) -> tuple[Array, Array]:
    """Return points in log y, and the cdf there, for gamma = 1."""
    t = np.arange(-25, 45, 0.5 * max(min(1 - alpha, 0.6), 0.01))
    share, rest = scipy.special.expit(t), scipy.special.expit(-t)
    log_a = _log_kanter(alpha, np.pi * share, np.pi * rest)
    log_weight = np.log(share * rest)

    def log_density(x: Array) -> Array:
        with np.errstate(over="ignore"):
            log_e = log_a - alpha / (1 - alpha) * x[:, None]
            terms = log_weight + log_e - np.exp(np.minimum(log_e, 600))
            return scipy.special.logsumexp(terms, axis=1) - m * x - np.exp(log_tau + x)

    low, high = -700.0, 700.0
    for _ in range(20):
        x = np.linspace(low, high, 129)
        values = log_density(x)
        held = np.flatnonzero(values >= values.max() - 30)
        low, high = x[max(held[0] - 1, 0)], x[min(held[-1] + 1, len(x) - 1)]
        if len(held) > 64:
            break
    # The points crowd about the mode, where a skewed density changes fastest.
    mode, width = x[values.argmax()], (high - low) / 200
    first, last = math.asinh((low - mode) / width), math.asinh((high - mode) / width)
    x = mode + width * np.sinh(np.linspace(first, last, 1025))
    spline = scipy.interpolate.PchipInterpolator(x, np.maximum(log_density(x) - values.max(), -100))
    fine = np.interp(np.linspace(0, 1024, 2**16 + 1), np.arange(1025), x)
    masses = np.exp(spline((fine[1:] + fine[:-1]) / 2)) * np.diff(fine)
    return fine, np.append(0.0, np.cumsum(masses)) / masses.sum()
