"""Products, powers and compositions of non-negative power series."""

import math
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.lattice._arrays import doubles, window
from pyactuar.lattice._engine import engine
from pyactuar.lattice._product import product
from pyactuar.lattice._scaling import Scalar, exact_sum, precise, shifted, split_exp

_AMPLIFIED = 1024  # a power repairs the rounding of factors that it uses more often than this
_VAST = 2**62  # an exponent beyond this would not fit the kernel's integers
TABLE_ENTRIES = 2**23  # of the powers that a composition keeps at once


def convolve(x: Array, y: Array, n: int | None = None) -> Array:
    """Return the first n coefficients of x * y; all of them by default.

    >>> convolve(np.array([0.5, 0.5]), np.array([0.25, 0.0, 0.75]))
    array([0.125, 0.125, 0.375, 0.375])
    """
    n = len(x) + len(y) - 1 if n is None else n
    first = doubles(x[:n])
    values, _ = product(first, first if y is x else doubles(y[:n]), 0, n, unscaled=True)
    return values


class _Series(NamedTuple):
    """The series 2^exponent * z^start * values(z)."""

    values: Array
    start: int
    exponent: int


def _times(x: _Series, y: _Series, n: int) -> _Series:
    start = x.start + y.start
    size = min(n - start, len(x.values) + len(y.values) - 1)
    if size <= 0 or not len(x.values) or not len(y.values):
        return _Series(x.values[:0], 0, 0)
    values, exponent = product(x.values, y.values, 0, size)
    first, stop = engine.support(values)
    return _Series(values[first:stop], start + first, exponent + x.exponent + y.exponent)


def _drift(x: _Series, y: _Series, xy: _Series, n: int) -> Decimal:
    """Return the logarithm of the true sum of a product over its computed sum.

    A rounding error in a factor used a million times grows a millionfold. Its effect on the sum
    can be measured and undone; the rest grows only as the square root.
    """
    if not len(xy.values):
        return Decimal(0)
    room = n - x.start - y.start
    u, v = (shifted(s.values, -math.frexp(s.values.max())[1]) for s in (x, y))
    tails = np.cumsum(v[::-1])  # tails[i]: the sum of the last i + 1 entries
    lost = np.arange(len(u)) + len(v) - 1 - room
    cut = float(u[lost >= 0] @ tails[np.minimum(lost[lost >= 0], len(v) - 1)])
    share_cut = cut / float(u.sum() * v.sum())
    if share_cut > 0.5:  # a high power of this has nothing left within n terms
        return Decimal(0)
    with precise():
        true = exact_sum(x.values) * exact_sum(y.values) * (1 - Decimal(share_cut))
        scale = Decimal(2) ** (xy.exponent - x.exponent - y.exponent)
        return (true / (exact_sum(xy.values) * scale)).ln()


def power(x: Array, k: int, n: int, log_scale: Scalar = 0.0) -> Array:
    """Return the first n coefficients of exp(log_scale) * x^k, by repeated squaring.

    >>> power(np.array([0.5, 0.5]), 3, 5)
    array([0.125, 0.375, 0.375, 0.125, 0.   ])
    """
    x = doubles(x[:n])
    first, stop = engine.support(x)
    base = _Series(x[first:stop], first, 0)
    result = base if k else _Series(np.ones(1), 0, 0)
    repair = Decimal(0)
    for bit in reversed(range(k.bit_length() - 1)):
        uses = 1 << bit
        for factor in (result, base) if k & uses else (result,):
            before, result = result, _times(result, factor, n)
            if uses > _AMPLIFIED:
                with precise():
                    repair += uses * _drift(before, factor, result, n)
    mantissa, exponent = split_exp(log_scale)
    out = window(result.values, -result.start, n - result.start)
    body = out[result.start : result.start + len(result.values)]
    exponent = max(-_VAST, min(result.exponent + exponent, _VAST))
    engine.rescale(body, 0.0, mantissa * math.exp(repair), exponent)
    return out


def compose(p: Array, f: Array, n: int) -> Array:
    """Return the first n coefficients of the sum over k of p[k] * f^k, where sum(f) <= 1.

    After Paterson and Stockmeyer, about 2 sqrt(len(p)) products are enough.

    >>> compose(np.array([0.5, 0.25, 0.25]), np.array([0.0, 0.5, 0.5]), 5)
    array([0.5   , 0.125 , 0.1875, 0.125 , 0.0625])
    """
    p, f = doubles(p), doubles(f[:n])
    least, stop = engine.support(f)
    if least:
        p = p[: (n - 1) // least + 1]
    p = p[: engine.support(p)[1]]
    if len(p) <= 1 or not stop:
        return window(p[:1], 0, n)
    f = f[:stop]

    def times(x: Array, y: Array) -> Array:
        return convolve(x, y, min(n, len(x) + len(y) - 1))

    rows = math.isqrt(len(p) - 1) + 1
    rows = max(2, min(rows, TABLE_ENTRIES // min(n, rows * len(f))))
    table = np.zeros((rows, min(n, (rows - 1) * (len(f) - 1) + 1)))
    table[0, 0] = 1.0
    current = f
    for row in range(1, rows):
        table[row, : len(current)] = current
        if row + 1 < rows or len(p) > rows:
            current = times(current, f)
    giants = [current]  # giants[level] = f^(rows * 2^level)
    while rows << len(giants) < len(p):
        giants.append(times(giants[-1], giants[-1]))

    def evaluate(part: Array) -> Array:
        if len(part) <= rows:
            return part @ table[: len(part)]
        level = ((len(part) - 1) // rows).bit_length() - 1
        low = evaluate(part[: rows << level])
        high = times(evaluate(part[rows << level :]), giants[level])
        high[: len(low)] += low
        return high

    return window(evaluate(p), 0, n)
