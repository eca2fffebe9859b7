"""The textbook recursion, with terms of either sign and no protection against cancellation."""

import numpy as np

from pyactuar._core import Array
from pyactuar.lattice._arrays import lower_toeplitz, window
from pyactuar.lattice._blas import triangular_solver
from pyactuar.lattice._direct import dense
from pyactuar.lattice._scaling import Scalar

_BLOCK = 128


def classical(
    f: Array,
    n: int,
    *,
    a: Scalar,
    c: Scalar,
    start: Scalar,
    source: Array | None = None,
    mass: float | None = None,
) -> Array:
    """Solve the equation of `recurse` by plain sums, for a, c and source of any sign.

    With ``mass`` it also stops once the values are no longer finite, or only zeros can follow.
    """
    f = window(f, 0, max(2, min(len(f), n)))
    f[0] = 0.0
    by_position, by_lag = float(a) * f, float(c) * np.arange(len(f)) * f
    inner = lower_toeplitz(by_position, _BLOCK), lower_toeplitz(by_lag, _BLOCK)
    g = np.zeros(1 + _BLOCK)
    g[0] = total = float(start)
    if mass is not None and total >= mass:
        return g[:1]
    with np.errstate(all="ignore"):
        for m in range(1, n, _BLOCK):
            if m + _BLOCK > len(g):
                g = window(g, 0, 2 * len(g))
            nodes = np.arange(m, m + _BLOCK, dtype=np.float64)
            first = max(0, m - len(f))
            past, span = g[first:m], (m - first, m - first + _BLOCK)
            if mass is not None and not past.any() and (source is None or m >= len(source)):
                return g[: max(1, first)]
            known = dense(past, by_lag, *span)
            if a:
                known += dense(past * np.arange(first, m), by_position, *span)
            if source is not None:
                known += nodes * window(source, m, m + _BLOCK)
            matrix = np.diag(nodes) - inner[0] * nodes - inner[1]
            g[m : m + _BLOCK] = block = triangular_solver()(matrix, known, lower=1)
            if mass is not None:
                totals = total + np.cumsum(block)
                done = (totals >= mass) | ~np.isfinite(totals)
                if done.any():
                    return g[: min(n, m + int(done.argmax()) + 1)]
                total = totals[-1]
    return g[:n]
