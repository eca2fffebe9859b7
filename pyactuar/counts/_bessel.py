"""Poisson-inverse Gaussian probabilities in closed form, at any count and in constant time.

P(N = n) is the integral over x of the Poisson probability with mean x, times the inverse Gaussian
density of x. That is the integrand at its peak, times a width, which is a scaled Bessel function.
Neither factor has large terms that cancel.
"""

import math
from functools import cache
from typing import Any

import numpy as np
import scipy

from pyactuar._core import Array
from pyactuar.counts._special import log_poisson

# From this curvature on, that many terms of Debye's expansion give full precision.
_SHARP, _TERMS = 50.0, 11


@cache
def _debye() -> list[Array]:
    """Return the polynomials u_k(p) / p^k in p^2, highest power first (DLMF 10.41.9)."""
    p = np.polynomial.Polynomial([0.0, 1.0])
    u = [p**0]
    for _ in range(_TERMS):
        u.append(p**2 * (1 - p**2) * u[-1].deriv() / 2 + ((1 - 5 * p**2) * u[-1]).integ() / 8)
    return [term.coef[k::2][::-1].astype(float) for k, term in enumerate(u)]


def _log_width(order: Array, z: Array, curvature: Array) -> Array:
    """Return log(2 K(order, z) exp(curvature) (z / (order + curvature))^order), for order > 0."""
    out, sharp = np.empty(z.shape), curvature >= _SHARP
    if sharp.any():
        r = curvature[sharp]
        square, series = np.square(order[sharp] / r), np.zeros(r.shape)
        for coefficients in reversed(_debye()):
            series = np.polyval(coefficients, square) - series / r
        out[sharp] = np.log(series * np.sqrt(2 * math.pi / r))
    v, z, r = order[~sharp], z[~sharp], curvature[~sharp]
    bessel = np.log(2 * scipy.special.kve(v, z)) - z + v * np.log(z)
    near_zero = scipy.special.gammaln(v) + v * math.log(2) - z * z / (4 * (v - 1))
    out[~sharp] = np.where(np.isfinite(bessel), bessel, near_zero) + r - v * np.log(v + r)
    return out


def log_poisson_inverse_gaussian(n: Any, mean: Any, shape: Any) -> Array:
    """Return log P(N = n) for whole n >= 0. The arguments broadcast."""
    n, mean, shape = np.broadcast_arrays(*np.atleast_1d(n, mean, shape))
    with np.errstate(all="ignore"):
        rate, order = 1 + shape / mean / mean / 2, np.maximum(n, 1.0) - 0.5
        z = np.sqrt(2 * rate) * np.sqrt(shape)
        curvature = np.hypot(order, z)
        peak = (order + curvature) / (2 * rate)
        # This is peak / mean - 1, without the cancellation that a large shape would magnify.
        pull = np.where(shape > mean * mean, (order - peak) / (shape / 2), np.nan)
        off = pull * peak / (1 + peak / mean)
        off = np.where(np.isnan(off), peak / mean - 1, off)
        density = (np.log(shape / peak) - math.log(2 * math.pi) - shape * off * off / peak) / 2
        value = log_poisson(n, peak) + density + _log_width(order, z, curvature)
        return np.where(n == 0, -2 * shape / (shape / mean + z), value)
