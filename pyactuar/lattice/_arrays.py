"""Copies and views of arrays."""

import numpy as np

from pyactuar._core import Array


def doubles(x: Array) -> Array:
    """Return x as the engines need it: contiguous and aligned doubles. Only a copy can differ."""
    x = np.ascontiguousarray(x, np.float64)
    return x if x.flags.aligned else x.copy()


def window(x: Array, lo: int, hi: int) -> Array:
    """Return a copy of x[lo:hi], with zeros wherever that reaches outside x."""
    out = np.zeros(hi - lo)
    start, stop = max(lo, 0), min(hi, len(x))
    if start < stop:
        out[start - lo : stop - lo] = x[start:stop]
    return out


def resized(x: Array, n: int) -> Array:
    """Return a copy of the first n entries, with zeros where there are fewer."""
    return window(x, 0, n)


def strided(x: Array, shape: tuple[int, ...], steps: tuple[int, ...], first: int = 0) -> Array:
    """Return a view of contiguous x whose rows may overlap. NumPy checks that it fits."""
    return np.ndarray(shape, np.float64, x, 8 * first, [8 * step for step in steps])


def lower_toeplitz(column: Array, size: int) -> Array:
    """Return the triangular matrix with entries column[row - col], in Fortran order."""
    padded = window(column, 1 - size, size)
    return strided(padded, (size, size), (-1, 1), size - 1).copy().T


def weights_of(f: Array, first: int, a: float, c: float) -> Array:
    """Return the recursion's weights of g and, if a > 0, of m g, for the lags from ``first``."""
    by_lag = c * f  # the constant comes first, so that a new constant changes both roundings
    by_lag *= np.arange(first, first + len(f), dtype=np.float64)
    return np.array([by_lag, a * f]) if a else by_lag[None]


def channels_of(g: Array, first: int, count: int) -> list[Array]:
    """Return what those weights multiply: the knots g from ``first`` and, if needed, m g."""
    return [g] if count == 1 else [g, g * np.arange(first, first + len(g), dtype=np.float64)]
