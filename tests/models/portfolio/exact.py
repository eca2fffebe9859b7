"""Expected values from the definitions, in extended precision and without any recursion."""

import math

import mpmath as mp
import numpy as np


def array(values):
    return np.array(values, dtype=np.longdouble)


def times(x, y):
    """The product of two power series of one shape."""
    out = np.zeros_like(x)
    for index in np.argwhere(x):
        head = tuple(slice(n - i) for n, i in zip(x.shape, index, strict=True))
        out[tuple(slice(i, None) for i in index)] += x[tuple(index)] * y[head]
    return out


def placed(shape, points):
    """The series with the given value at each point."""
    out = np.zeros(shape, dtype=np.longdouble)
    for point, value in points.items() if isinstance(points, dict) else enumerate(points):
        if np.all(np.less(point, shape)):
            out[point] += value
    return out


def substitute(coefficient, u):
    """The sum of coefficient(k) u^k, where u has no constant term."""
    power = placed(u.shape, {(0,) * u.ndim: 1})
    out, k = np.zeros_like(u), 0
    while power.any():
        with mp.workdps(30):
            out += np.longdouble(mp.nstr(coefficient(k), 25)) * power
        power, k = times(u, power), k + 1
    return out


def poisson(nu, total):
    """exp(nu - total)."""
    return substitute(lambda k: mp.exp(-mp.mpf(total)) / mp.factorial(k), nu)


def gamma(shape, rate, nu, total):
    """E[exp(R (nu - total))] for a gamma R."""
    a, b = mp.mpf(shape), mp.mpf(rate)
    return substitute(lambda k: mp.rf(a, k) / mp.factorial(k) * b**a / (b + total) ** (a + k), nu)


def gamma_exponent(shape, rate, nu, total):
    """The series and the number whose difference is the logarithm of ``gamma``."""
    series = substitute(lambda k: shape / (k * (mp.mpf(rate) + total) ** k) if k else mp.mpf(0), nu)
    return series, shape * math.log1p(total / rate)


def tail_weights(p, level):
    """The quantile, and the weight of each node in the expected shortfall."""
    cdf = np.cumsum(p)
    q = int(np.argmax(cdf >= level))
    weights = (np.arange(len(p)) > q).astype(float)
    weights[q] = (cdf[q] - level) / p[q]
    return q, weights / (1 - level)
