"""Ways to compound that several families share."""

from decimal import Decimal
from typing import TYPE_CHECKING

import numpy as np

from pyactuar import lattice
from pyactuar._core import Array, checks
from pyactuar._numerics.series import reach, table_sum

if TYPE_CHECKING:
    from pyactuar.counts._base import Count

# Counts less likely than this cannot move a probability that the accuracy contract covers.
NEGLIGIBLE = 1e-305


def exact_rest(f: Array, rest: float) -> Decimal:
    """Return 1 - f[0] with all its digits. Call it within ``lattice.precise()``."""
    return Decimal(rest) if rest < 0.5 else 1 - Decimal(float(f[0]))


def power(f: Array, k: int, n: int) -> Array:
    """Return the k-fold convolution of ``f``, cut at n knots and not padded to them."""
    return f[:n] if k == 1 else lattice.power(f, k, min(n, k * (len(f) - 1) + 1))


def by_table(count: "Count", f: Array, rest: float, n: int) -> Array:
    """Sum P(N = k) times the k-fold convolution, over every k that can matter."""
    low, high = count.support()
    last = min(high, reach(f, rest, n))
    if last - low > 1024:
        low = int(count.ppf(NEGLIGIBLE))
        width = 1024
        while low + width < last and count.sf(low + width) > NEGLIGIBLE:
            width += width // 2
        last = min(last, low + width)
    if last < low:
        return np.zeros(n)
    checks.lattice_size(f"the table of {count!r}", last - low + 1, "ask for fewer knots")
    return table_sum(count.pmf(np.arange(low, last + 1)), f, n, first=low)


def classical(count: "Count", f: Array, n: int, mass: float | None) -> Array:
    """Run Panjer's recursion as the textbooks give it (GSW Theorem 4.1).

    Each j <= k adds (P(N = j) - (a + b / j) P(N = j - 1)) times the j-fold convolution.
    """
    recursion = count._recursion()
    if recursion is None:
        raise ValueError(
            f"stable=False needs a count with a classical (a, b, k) recursion, and {count!r} has "
            "none: leave stable=True."
        )
    a, c, k = recursion
    p = count.pmf(np.arange(k + 1))
    weights = p[1:] - (a + (c - a) / np.arange(1, k + 1)) * p[:-1]
    scale = 1 - a * float(f[0])
    source = np.zeros(min(n, k * (len(f) - 1) + 1))
    for j in np.flatnonzero(weights):
        term = power(f, int(j) + 1, n)
        source[: len(term)] += weights[j] / scale * term
    start = float(count.pgf(f[0]))
    if start == 0 and not weights.any():
        raise ValueError(
            f"stable=False cannot start for {count!r}, as P(S = 0) underflows to 0: leave "
            "stable=True."
        )
    return lattice.classical(f, n, a=a / scale, c=c / scale, start=start, source=source, mass=mass)
