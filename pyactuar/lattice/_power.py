"""Powers of a non-negative power series."""

import math
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.lattice._arrays import doubles, window
from pyactuar.lattice._engine import engine
from pyactuar.lattice._product import product
from pyactuar.lattice._recursion import recurse
from pyactuar.lattice._scaling import Scalar, exact_sum, precise, shifted, split_exp

_AMPLIFIED = 1024  # a power repairs the rounding of factors that it uses more often than this
_VAST = 2**62  # an exponent beyond this would not fit the kernel's integers

# When a power is taken through the logarithm of its series:
_LEAST_POWER = 24  # squaring is faster below this
_LEAST_NODES = 256  # and on fewer knots
_MOST_CLAIMS = 2**13  # each claim repeats the rounding of the logarithm, and nothing repairs it
_MOST_CANCELLED = 0.75  # share of a term that the one subtraction may take away


class _Series(NamedTuple):
    """The series 2^exponent * z^start * values(z)."""

    values: Array
    start: int
    exponent: int


def _times(x: _Series, y: _Series, n: int, uses: int) -> _Series:
    start = x.start + y.start
    size = min(n - start, len(x.values) + len(y.values) - 1)
    if size <= 0 or not len(x.values) or not len(y.values):
        return _Series(x.values[:0], 0, 0)
    values, exponent = product(x.values, y.values, 0, size, uses=uses)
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
    """Return the first n coefficients of exp(log_scale) * x^k.

    >>> power(np.array([0.5, 0.5]), 3, 5)
    array([0.125, 0.375, 0.375, 0.125, 0.   ])
    """
    x = doubles(x[:n])
    first, stop = engine.support(x)
    size = n - k * first  # the knots from the first that is not 0
    if k >= _LEAST_POWER and _LEAST_NODES <= size <= stop - first:
        logarithm = _logarithm(x[first : first + size], k)
        if logarithm is not None:
            with precise():
                log_start = Decimal(log_scale) + k * Decimal(x[first]).ln()
            values = recurse(logarithm, size, c=float(k), log_scale=log_start)
            return window(values, size - n, size) if first else values
    return _by_squaring(_Series(x[first:stop], first, 0), k, n, log_scale)


def _logarithm(x: Array, k: int) -> Array | None:
    """Return the series log(x / x[0]), if it is surely non-negative and suits the k-th power.

    That power is then one compound Poisson recursion, which covers a binomial count of rare claims
    with a heavy tail. With x / x[0] = 1 + u and v = u^2, the logarithm g satisfies
    g' = u' / (1 + u) = (u - v / 2)' + v g'. If u - v / 2 is not negative, neither is any term.
    """
    claims = float(np.add.reduce(x[1:]))
    if not (claims <= 0.9 * x[0] and k * claims <= _MOST_CLAIMS * x[0]):
        return None
    u = x / x[0]
    u[0] = 0.0
    # The last knot is the likeliest to fail, and costs little to try.
    if np.add.reduce(u * u[::-1]) > 2 * _MOST_CANCELLED * u[-1]:
        return None
    v, _ = product(u, u, 0, len(u), unscaled=True)
    if (v > 2 * _MOST_CANCELLED * u).any():
        return None
    u -= v / 2
    return recurse(v, len(u), a=1.0, start=0.0, source=u)


def _by_squaring(base: _Series, k: int, n: int, log_scale: Scalar) -> Array:
    result = base if k else _Series(np.ones(1), 0, 0)
    repair = Decimal(0)
    for bit in reversed(range(k.bit_length() - 1)):
        uses = 1 << bit
        for factor in (result, base) if k & uses else (result,):
            before, result = result, _times(result, factor, n, uses)
            if uses > _AMPLIFIED:
                with precise():
                    repair += uses * _drift(before, factor, result, n)
    mantissa, exponent = split_exp(log_scale)
    out = window(result.values, -result.start, n - result.start)
    body = out[result.start : result.start + len(result.values)]
    exponent = max(-_VAST, min(result.exponent + exponent, _VAST))
    engine.rescale(body, 0.0, mantissa * math.exp(repair), exponent)
    return out
