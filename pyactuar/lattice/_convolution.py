"""Products and compositions of non-negative power series."""

import math

import numpy as np

from pyactuar._core import Array, check_patience
from pyactuar.lattice._arrays import doubles, window
from pyactuar.lattice._engine import engine
from pyactuar.lattice._product import product

TABLE_ENTRIES = 2**23  # of the powers that a composition keeps at once


def convolve(x: Array, y: Array, n: int | None = None, slack: float = 0.0) -> Array:
    """Return the first n coefficients of x * y; all of them by default.

    Each has a small relative error, or else an absolute one of at most ``slack``.

    >>> convolve(np.array([0.5, 0.5]), np.array([0.25, 0.0, 0.75]))
    array([0.125, 0.125, 0.375, 0.375])
    """
    check_patience()
    n = len(x) + len(y) - 1 if n is None else n
    first = doubles(x[:n])
    second = first if y is x else doubles(y[:n])
    if not (slack and min(len(first), len(second)) > 1 and n > 2):
        return product(first, second, 0, n, unscaled=True)[0]
    # The first coefficients are often the largest by far, and would set the FFT's rounding error.
    out = first[0] * window(second, 0, n)
    out[1 : len(first)] += second[0] * first[1:]
    out[2:] += product(first[1:], second[1:], 0, n - 2, unscaled=True, slack=slack)[0]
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

    def times(x: Array, y: Array, uses: int = 1) -> Array:
        return product(x, y, 0, min(n, len(x) + len(y) - 1), unscaled=True, uses=uses)[0]

    rows = math.isqrt(len(p) - 1) + 1
    rows = max(2, min(rows, TABLE_ENTRIES // min(n, rows * len(f))))
    table = np.zeros((rows, min(n, (rows - 1) * (len(f) - 1) + 1)))
    table[0, 0] = 1.0
    current = f
    for row in range(1, rows):
        table[row, : len(current)] = current
        if row + 1 < rows or len(p) > rows:
            current = times(current, f, max(1, len(p) // rows))
    giants = [current]  # giants[level] = f^(rows * 2^level)
    while rows << len(giants) < len(p):
        giants.append(times(giants[-1], giants[-1], len(p) // (rows << len(giants))))

    def evaluate(part: Array) -> Array:
        if len(part) <= rows:
            return part @ table[: len(part)]
        level = ((len(part) - 1) // rows).bit_length() - 1
        low = evaluate(part[: rows << level])
        high = times(evaluate(part[rows << level :]), giants[level])
        high[: len(low)] += low
        return high

    return window(evaluate(p), 0, n)
