"""References from the definitions, which need no long double and share no code with the engine.

Short ones use 40-digit decimals. Long ones use doubles under a scale: every term is non-negative,
so a sum loses only a few units in the last place. test_exact.py holds the second kind to the first.
"""

import math
from decimal import Context, Decimal, localcontext

import numpy as np

DIGITS = Context(prec=40, Emin=-(10**9), Emax=10**9)
_TINY = 5e-324


def decimals(x):
    return np.array([DIGITS.create_decimal(value) for value in np.asarray(x, float).tolist()])


def decimal_convolution(x, y, n):
    """The first n entries of the convolution of two arrays of decimals."""
    out = decimals(np.zeros(n))
    with localcontext(DIGITS):
        for lag in np.flatnonzero(y[:n]):
            out[lag : lag + len(x)] += y[lag] * x[: n - lag]
    return out


def decimal_powers(x, k, n):
    """The first n entries of each convolution power of x, from 0 to k."""
    current, x = decimals(np.eye(1, n)[0]), decimals(x)
    for _ in range(k + 1):
        yield current
        current = decimal_convolution(np.trim_zeros(current, "b"), x, n)


def decimal_recursion(f, n, a=0.0, c=0.0, start=1.0, source=(), log_scale=0.0):
    """The recursion, with terms of any sign."""
    points = [(j, Decimal(value)) for j, value in enumerate(map(float, f)) if j and value]
    g = [*decimals(source)[:n], *decimals(np.zeros(max(0, n - len(source))))]
    g[0] = Decimal(float(start))
    with localcontext(DIGITS):
        terms = [(j, Decimal(a) * value, Decimal(c) * j * value) for j, value in points]
        for m in range(1, n):
            parts = ((u * (m - j) + v) * g[m - j] for j, u, v in terms if j <= m)
            g[m] += sum(parts, Decimal(0)) / m
        return np.array(g) * Decimal(log_scale).exp()


def _unscaled(values, exponent):
    """Scale by a power of two, and keep what is not 0 apart from what is."""
    return np.where(values > 0, np.maximum(np.ldexp(values, exponent), _TINY), 0.0)


def long_convolution(x, y, nodes):
    """Some entries of x * y, each within two roundings."""
    shifts = [490 - math.frexp(v.max())[1] for v in (x, y)]
    x, y = np.ldexp(x, shifts[0]), np.ldexp(y[::-1], shifts[1])
    out = np.zeros(len(nodes))
    for k, m in enumerate(nodes):
        lo, hi = max(0, m - len(y) + 1), min(len(x), m + 1)
        if lo < hi:
            terms = x[lo:hi] * y[len(y) - 1 - m + lo : len(y) - 1 - m + hi]
            unit = math.ldexp(1.0, math.frexp(terms.sum())[1])
            coarse = (terms + unit) - unit  # multiples of one small unit add without rounding
            out[k] = coarse.sum() + (terms - coarse).sum()
    return _unscaled(out, -sum(shifts))


def long_recursion(f, n, a=0.0, c=0.0, start=1.0, log_scale=0.0):
    """The recursion, one node at a time."""
    reverse = np.trim_zeros(f, "b")[:0:-1].copy()
    lags = np.arange(len(reverse), 0, -1.0)
    g, h = np.zeros((2, n))
    g[0], exponent = math.ldexp(start, 500), -500
    for m in range(1, n):
        k = min(m, len(reverse))
        weights = reverse[len(reverse) - k :]
        h[m] = c * ((g[m - k : m] * lags[len(reverse) - k :]) @ weights)
        if a:
            h[m] += a * (h[m - k : m] @ weights)
        g[m] = h[m] / m
        if g[m] > 2.0**800:
            g, h, exponent = np.ldexp(g, -300), np.ldexp(h, -300), exponent + 300
    with localcontext(DIGITS):
        doublings = int(Decimal(log_scale) / Decimal(2).ln())
        rest = float((Decimal(log_scale) - doublings * Decimal(2).ln()).exp())
    return _unscaled(g * rest, exponent + doublings)
