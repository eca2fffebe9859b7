"""Panjer's recursion in the form that has no negative term."""

import math
from decimal import Decimal

import numpy as np

from pyactuar._core import Array, Work, check_patience
from pyactuar.lattice._arrays import doubles
from pyactuar.lattice._engine import costs, engine
from pyactuar.lattice._levels import Level, level_edges
from pyactuar.lattice._memory import reuse_freed_memory
from pyactuar.lattice._product import period
from pyactuar.lattice._scaling import Scalar, precise, split_exp

# One rounding in a weight acts once for each claim. So the weights of the short lags are rounded
# afresh after so many claims. The levels cannot do that, as the roots of unity in their transforms
# keep their rounding, so they may take only so many claims in all.
_CLAIMS_PER_ROUNDING = 4096
_CLAIMS_IN_LEVELS = 2**15
_MOST_SHORT_LAGS = 1024

_NODES_A_STEP = 2**18  # of the progress bar
_NO_SOURCE = np.zeros(0)


def recurse(
    f: Array,
    n: int,
    *,
    a: Scalar = 0.0,
    c: Scalar = 0.0,
    start: Scalar = 1.0,
    source: Array | None = None,
    log_scale: Scalar = 0.0,
    mass: float | None = None,
) -> Array:
    """Return the first n values of exp(log_scale) * g, where g[0] = start and, summing over j >= 1,

        m g[m] = a sum f[j] (m - j) g[m - j] + c sum j f[j] g[m - j] + m source[m].

    Nothing may be negative, and a * sum(f[1:]) may not exceed 1. A ``Decimal`` scalar keeps its
    extra digits, which matter from about 1e5 claims on.

    With ``mass``, fewer values may come back: the recursion stops at the first knot where their
    sum reaches it, or once only zeros can follow. Memory is then allocated as it goes.

    >>> recurse(np.array([0.0, 1.0]), 4, c=2.0, log_scale=-2.0).round(6)  # Poisson(2)
    array([0.135335, 0.270671, 0.270671, 0.180447])
    """
    f = doubles(f[:n] if a or c else f[:1])
    f = f[: engine.support(f)[1] or 1]
    source = _NO_SOURCE if source is None else doubles(source[:n])
    if len(source):
        source = source[: engine.support(source)[1]]
    stride = 1 if len(f) > 1 and f[1] else period(f, source)
    if stride == 1:
        return _solve(f, source, n, a, c, float(start), log_scale, mass)[0]
    f, source = f[::stride].copy(), source[::stride].copy()
    values, stopped = _solve(f, source, -(-n // stride), a, c, float(start), log_scale, mass)
    out = np.zeros((len(values) - 1) * stride + 1 if stopped else n)
    out[::stride] = values
    return out


def _solve(
    f: Array,
    source: Array,
    n: int,
    a: Scalar,
    c: Scalar,
    start: float,
    log_scale: Scalar,
    mass: float | None,
    work: Work | None = None,
) -> tuple[Array, bool]:
    """Return the knots, and whether ``mass`` has decided their number."""
    if n > _NODES_A_STEP and work is None:
        # With `mass`, n is only a limit, and no share of the work can be given.
        with Work("Computing the recursion", n if mass is None else 0) as work:
            return _solve(f, source, n, a, c, start, log_scale, mass, work)
    check_patience()
    reuse_freed_memory()
    rough = float(a), float(c)
    edges, between_roundings = _layout(f, n, *rough)
    mantissa, exponent = split_exp(log_scale)
    target = math.inf if mass is None else mass / mantissa
    run = engine.Recursion(f, source, n, *rough, start, edges, target, -exponent)
    levels: dict[int, Level] = {}
    turn, m = 1, 0
    while True:
        stop = min(n, turn * between_roundings)
        try:
            m, end, index = run.advance(stop if work is None else min(stop, m + _NODES_A_STEP))
        except OverflowError:
            raise OverflowError("The expected number of claims is too large to compute.") from None
        if end or m >= n:
            break
        if work is not None:
            work.done = m
            check_patience()
        if index < 0:
            if m >= stop:
                run.reround(*_new_constants(a, c, turn))
                turn += 1
            continue
        if index not in levels:
            levels[index] = Level(run, index, edges[index], f[: edges[index + 1]], n, *rough)
        levels[index].improve(m)
    stopped = mass is not None and end > 0
    out = np.zeros(end if stopped else n)
    run.finish(out, mantissa, exponent)
    return out, stopped


def _layout(f: Array, n: int, a: float, c: float) -> tuple[list[int], int]:
    """Return the edges of the levels, and the knots after which to round the weights afresh."""
    first = costs.first_level[a > 0]
    if n <= _CLAIMS_PER_ROUNDING:
        return level_edges(len(f), n, first), n
    weight = float(np.add.reduce(f[1:]))
    # A sum of more claims than this, times the weight, has a probability of about exp(-700).
    claims = (c + 700 * a) / max(1 - a * weight, 1e-300)
    if claims * weight <= _CLAIMS_PER_ROUNDING:
        return level_edges(len(f), n, first), n
    while first < _MOST_SHORT_LAGS and n > first * _CLAIMS_IN_LEVELS:
        if claims * float(f[first:].sum()) <= _CLAIMS_IN_LEVELS:
            break
        first *= 2
    edges = level_edges(len(f), n, first)
    short = f[1 : edges[0]]
    if not short.any():
        return edges, n
    mean_lag = float(short.dot(np.arange(1, edges[0]))) / float(short.sum())
    return edges, int(_CLAIMS_PER_ROUNDING * max(1.0, mean_lag))


def _new_constants(a: Scalar, c: Scalar, turn: int) -> tuple[float, float, float]:
    """Return a constant by which to multiply the equation, and its products with a and c.

    The weights then round differently, so that their errors add up as a random walk.
    """
    factor = 1 + turn * 0.6180339887498949 % 1
    with precise():
        return factor, float(Decimal(a) * Decimal(factor)), float(Decimal(c) * Decimal(factor))
