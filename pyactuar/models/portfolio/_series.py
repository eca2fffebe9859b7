"""Short power series of moments: coefficient k is E[X^k] / k!, and may be infinite."""

import math
from collections.abc import Callable

import numpy as np

from pyactuar._core import Array
from pyactuar.models.portfolio._boxes import Shape, corner, times


def dot(a: Array, b: Array) -> Array:
    """Return a @ b for non-negative arrays, with 0 * inf = 0."""
    wild_a, wild_b = np.isinf(a), np.isinf(b)
    if not (wild_a.any() or wild_b.any()):
        return a @ b
    finite = np.where(wild_a, 0.0, a) @ np.where(wild_b, 0.0, b)
    return np.where((wild_a @ (b > 0)) | ((a > 0) @ wild_b), np.inf, finite)


def one(shape: Shape) -> Array:
    """Return the series 1."""
    out = np.zeros(shape)
    out.flat[0] = 1.0
    return out


def product(a: Array, b: Array) -> Array:
    """Return the product of two series of one shape."""
    out = np.zeros(a.shape)
    for index in np.argwhere(a):
        later: Array = out[tuple(slice(i, None) for i in index)]
        later += times(a[tuple(index)], b[corner(later.shape)])
    return out


def substituted(coefficient: Callable[[int], float], u: Array) -> Array:
    """Return the sum over k >= 1 of coefficient(k) u^k, where u has no constant term."""
    out, power = np.zeros(u.shape), u
    for k in range(1, sum(u.shape) - u.ndim + 1):
        if not power.any():
            break
        out += times(coefficient(k), power)
        power = product(u, power)
    return out


def generating(moment: Callable[[int], float], u: Array) -> Array:
    """Return E[exp(X u)], given the moments of X."""
    return one(u.shape) + substituted(lambda k: moment(k) / math.factorial(k), u)
