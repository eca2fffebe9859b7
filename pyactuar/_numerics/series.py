"""Steps on non-negative power series that factors and counts share."""

import math
from decimal import Decimal

import numpy as np

from pyactuar import lattice
from pyactuar._core import Array

# Limits on the work of a sum over a table of claim numbers: the first if that reaches the end of
# the tail, and the second if it cannot.
FULL_WORK, PART_WORK = 6e7, 1e7


def reciprocal(x: float, y: float) -> Decimal:
    """Return 1 / (x + y) with digits to spare, for a constant that every claim multiplies."""
    with lattice.precise():
        return 1 / (Decimal(x) + Decimal(y))


def weighted(x: Array, n: int) -> Array:
    """Return j x[j] for j < n: z times the derivative of the series."""
    return x[:n] * np.arange(float(min(n, len(x))))


def integrate(slope: Array, g: Array, start: float, scale: float = 1.0) -> Array:
    """Return h with h[0] = start and m h[m] = scale * sum over j of slope[j] g[m - j].

    With ``slope = weighted(f, n)`` this is the weighted convolution (5.2) of GSW: it takes the
    series of P'(f(z)) to that of P(f(z)), and has no negative term.
    """
    h = lattice.convolve(slope, g, len(g))
    h[1:] /= np.arange(1.0, len(g))
    h *= scale
    h[0] = start
    return h


def fades(g: Array, f: Array, claims: float) -> bool:
    """Tell whether g may have lost, to underflow, values that a weighted convolution magnifies.

    A step to a count whose mean is ``claims`` magnifies the knots below its mean loss. Repeated
    steps can lift what was below 1e-300 into the range that must be exact.
    """
    stop = int(min(claims * float(weighted(f, len(f)).sum()), max(len(g), len(f)))) + 1
    return any(
        ((x > 0) & (x < least)).any() for x, least in [(g[:stop], 1e-250), (f[:stop], 1e-50)]
    )


def reach(f: Array, rest: float, n: int) -> float:
    """Return how many claims can sum to less than n with a probability above 1e-305.

    ``rest`` is 1 - f[0]. The bound is Chernoff's: P(X1 + ... + Xk < n) <= f(t)^k / t^(n - 1)
    for every t in (0, 1].
    """
    sizes = np.flatnonzero(f[1:n]) + 1
    best = float((n - 1) // sizes[0] if sizes.size else 0) if f[0] == 0 else math.inf
    if best < 64:
        return best
    masses = f[sizes]
    beyond = max(rest - float(masses.sum()), 0.0)
    for tilt in np.geomspace(30 / n, 30, 12):
        loss = beyond - float(masses @ np.expm1(-tilt * sizes))
        if loss > 0:
            bound = (703 + tilt * (n - 1)) / -math.log1p(-min(loss, 1 - 1e-12))
            best = min(best, float(np.ceil(bound)))
    return best


def table_sum(p: Array, f: Array, n: int, first: int = 0) -> Array:
    """Return the sum over k of p[k] times the (first + k)-fold convolution of ``f``."""
    if not (held := np.flatnonzero(p)).size:
        return np.zeros(n)
    p, first = p[held[0] : held[-1] + 1], first + int(held[0])
    if np.count_nonzero(f[:n]) == 1 and (size := int(f[:n].argmax())):
        out = np.zeros(n)
        nodes = out[first * size :: size][: len(p)]
        nodes[:] = p[: len(nodes)] * f[size] ** np.arange(first, first + len(nodes))
        return out
    if first == 0:
        return lattice.compose(p, f, n)
    if first <= len(p):
        return lattice.compose(np.concatenate([np.zeros(first), p]), f, n)
    body = lattice.compose(p, f, min(n, (len(p) - 1) * (len(f) - 1) + 1))
    return lattice.convolve(lattice.power(f, first, n), body, n)


def affordable(claim: float, work: float, most: float = math.inf) -> int:
    """Return the most knots on which ``table_sum`` can sum a table within this much work.

    ``claim`` is the mean claim in knots, and ``most`` the length of the table. Work counts the
    knots of each convolution.
    """
    n = 4096
    while True:
        longer = n + n // 8
        terms = min(longer / max(claim, 1.0) + 700, most)
        rows = max(min(math.sqrt(terms), lattice.TABLE_ENTRIES / longer), 2)
        if longer * (rows + terms / rows) > work:
            return n
        n = longer
