"""The density of an aggregate loss whose claims have a density and perhaps an atom at zero.

The integral equations of GSW section 9 are the continuous form of the stable recursions. Their
product trapezoid rule is the same recursion on the unbiased lattice, so every count brings its own
stable equations. The error is a series in the squared step, which extrapolation removes.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core import AccuracyWarning, Array, checks, warn, working
from pyactuar.counts import Count, as_count, compounding
from pyactuar.severities import Severity, as_severity, to_lattice

_STENCIL = 8
_FEWEST_CELLS = 2**6
_MOST_CELLS = 2**18
# One lattice serves the points from its end down to this share of it.
_RANGE = 1 / 16


class CompoundDensity(NamedTuple):
    """What `compound_density` returns.

    Attributes
    ----------
    atom : float
        P(S = 0).
    density : float or numpy.ndarray
        The density of S at each point. Its integral is ``1 - atom``.
    error : float or numpy.ndarray
        An estimate of the absolute error of each density.
    """

    atom: float
    density: Any
    error: Any


@working("Computing the distribution")
def compound_density(
    count: Any, severity: Any, x: ArrayLike, *, tol: float = 1e-8
) -> CompoundDensity:
    """Return P(S = 0) and the density of S = X1 + ... + XN at ``x``, with an error estimate.

    Parameters
    ----------
    count : Count or discrete scipy.stats distribution
    severity : Severity or continuous scipy.stats distribution
        It has a density on the positive numbers, and may have an atom at 0, as the payment per
        loss under a deductible has.
    x : array_like
        Where to evaluate the density. At 0 the result is the limit from the right.
    tol : float, default 1e-8
        The relative error to aim for. An `AccuracyWarning` says where it was missed, which may
        happen next to a kink of the density, or if the severity's density is unbounded.

    Returns
    -------
    CompoundDensity
        The named tuple ``(atom, density, error)``.

    Examples
    --------
    >>> import scipy.stats
    >>> from pyactuar import counts
    >>> S = compound_density(counts.Geometric(0.2), scipy.stats.expon(), [0, 5, 50])
    >>> round(S.atom, 6), S.density.round(8)
    (0.2, array([1.600000e-01, 5.886071e-02, 7.260000e-06]))
    """
    count = as_count(count, "count")
    claim = as_severity(severity, "severity")
    tol = checks.number("tol", tol, at_least=1e-12, below=1)
    given = checks.floats("x", x)
    points = given.ravel()
    zero, positive = _atom(claim)
    atom = float(count.pgf(zero))
    density, error = np.where(np.isnan(points), np.nan, np.zeros((2, points.size)))

    if positive > 0 and count.support()[1] > 0:
        # Years with exactly one positive claim carry every jump of the severity's density. They
        # are added exactly, which leaves something smoother to the lattice.
        single = (
            compounding.stable(count, np.array([zero, positive]), 2, rest=positive)[1] / positive
        )
        todo = np.isfinite(points) & (points >= 0)
        if single:
            density[todo] = single * claim.pdf(points[todo])
        todo &= (points > 0) & (count.support()[1] > 1)
        while todo.any():
            group = todo & (points >= _RANGE * points[todo].max())
            several, error[group] = _several_claims(
                count, claim, single, points[group], density[group], tol
            )
            density[group] += several
            todo &= ~group

    if (missed := error > np.maximum(tol * density, 1e-290)).any():
        worst = np.flatnonzero(missed)[error[missed].argmax()]
        warn(
            f"The density misses tol={tol:g} at {missed.sum()} of {points.size} points: at "
            f"x={points[worst]:g} it is {density[worst]:.6g} with an error of about "
            f"{error[worst]:.1e}. Raise tol, or read each point's error from the result.",
            AccuracyWarning,
        )
    return CompoundDensity(atom, density.reshape(given.shape)[()], error.reshape(given.shape)[()])


def _atom(claim: Severity) -> tuple[float, float]:
    """Return P(X = 0) and P(X > 0), for a severity with no other atom."""
    zero, positive = float(claim.cdf(0)), float(claim.sf(0))
    to_lattice(claim, 1.0, 1, "upper")  # refuses negative claims
    # An atom is the quantile of every level that it covers.
    levels = np.concatenate([np.linspace(0, 1, 2049)[1:], np.geomspace(1e-3, 1e-15, 97)])
    sizes = np.append(claim.isf(positive * levels), claim.support())
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if (masses := claim.pmf(sizes)).any():
        raise ValueError(
            f"severity={claim!r} has an atom at {sizes[masses.argmax()]:g}, so the aggregate loss "
            "has no density there: use compound(), or give a severity whose only atom is at 0."
        )
    return zero, positive


def _several_claims(
    count: Count, claim: Severity, single: float, x: Array, known: Array, tol: float
) -> tuple[Array, Array]:
    """Return the density from two or more claims, and its error, by Romberg's method."""
    end = float(x.max())
    positive = float(claim.sf(0))
    spread = float(claim.isf(positive / 4) - claim.isf(3 * positive / 4))
    # Lattices too coarse to see the severity could agree with each other, and all be wrong.
    cells = _FEWEST_CELLS
    while end > spread * cells and cells < _MOST_CELLS // 4:
        cells *= 2
    row: list[Array] = []
    change = np.zeros(len(x))
    for level in range(int(math.log2(_MOST_CELLS // cells)) + 1):
        step = end / (cells << level)
        n = (cells << level) + _STENCIL
        f = to_lattice(claim, step, n, "unbiased")
        rest = float(claim.lev(step)) / step
        g = compounding.stable(count, f, n, rest=rest)
        new = [_interpolate(np.maximum(g - single * f, 0.0) / step, x / step)]
        for order, coarser in enumerate(row[:3], start=1):
            new.append(new[-1] + (new[-1] - coarser) / (4**order - 1))
        if row:
            # The change before counts too, in case two estimates agree by chance.
            before, change = change, np.abs(new[-1] - row[-1])
            error = np.maximum(change, before / 8) + 1e-13 * (known + np.abs(new[-1]))
            if level > 1 and (error <= np.maximum(tol * (known + new[-1]), 1e-290)).all():
                return np.maximum(new[-1], 0.0), error
        row = new
    return np.maximum(row[-1], 0.0), error


def _interpolate(values: Array, position: Array) -> Array:
    """Interpolate by local polynomials. Knot 0 holds the atom, and is left out."""
    first = np.maximum(position.astype(int) - (_STENCIL // 2 - 1), 1)
    offset = position - first
    out = np.zeros(len(position))
    for j in range(_STENCIL):
        weight = math.prod((offset - i) / (j - i) for i in range(_STENCIL) if i != j)
        out += weight * values[first + j]
    return out
