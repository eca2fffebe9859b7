"""Least squares for a function of which nothing is known: not its domain, and not its scale.

Far from the minimum, a cdf is 0 or 1 at every claim, and a local search has no slope to follow. So
each parameter is first moved over many orders of magnitude, to where the model passes through the
middle of the data. Every such point is a start, and the best result is kept.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from pyactuar._core import Array

# From the parameters to the errors at each point; NaN where the function refuses them.
Errors = Callable[[Array], Array]

_FACTORS = 2.0 ** np.arange(-72, 73, 2)
_SEARCHES = 4


class Curve(NamedTuple):
    """The best parameters, their sum of squares, and whether they are a clear minimum."""

    values: Array
    distance: float
    clear: bool


def _squares(errors: Errors, p: Array) -> float:
    total = float(np.square(errors(p)).sum())
    return total if math.isfinite(total) else math.inf


def _with(p: Array, i: int, value: float) -> Array:
    moved = p.copy()
    moved[i] = value
    return moved


def _values_to_try(value: float, signed: bool) -> Array:
    sizes = (abs(value) or 1.0) * _FACTORS
    return (
        np.concatenate([-sizes[::-1], [0.0], sizes]) if signed else math.copysign(1, value) * sizes
    )


def _crossing(offset: Callable[[Array], float], p: Array, i: int, signed: bool) -> Array | None:
    """Return the parameters with number i moved to where ``offset`` changes its sign."""
    values = _values_to_try(p[i], signed)
    offsets = np.array([offset(_with(p, i, value)) for value in values])
    changes = np.flatnonzero(offsets[1:] * offsets[:-1] < 0)
    if not changes.size:
        return None
    j = changes[np.abs(changes - values.searchsorted(p[i])).argmin()]
    low, high = values[j : j + 2]
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (
            (middle, high) if offset(_with(p, i, middle)) * offsets[j] > 0 else (low, middle)
        )
    return _with(p, i, high)


def _scanned(errors: Errors, p: Array, positive: Array) -> Array:
    """Return the parameters with each positive one at its best order of magnitude."""
    for i in np.flatnonzero(positive).tolist():
        trials = [
            _with(p, i, value) for value in p[i] * _FACTORS[np.abs(np.log(_FACTORS)).argsort()]
        ]
        losses = np.array([_squares(errors, trial) for trial in trials])
        p = trials[int((losses <= 1.05 * losses.min()).argmax())]
    return p


def _unit(errors: Errors, p: Array, i: int, size: float) -> float:
    """Return a change in a signed parameter that moves the errors by about ``size``."""
    here, step = errors(p), (abs(p[i]) or 1.0) * 1e-9
    for _ in range(40):
        if not np.linalg.norm(errors(_with(p, i, p[i] + 4 * step)) - here) < size:
            break
        step *= 4
    return step


def _descended(errors: Errors, p: Array, positive: Array, size: float, fine: bool) -> Curve:
    """Search locally, in logarithms of the positive parameters and in fit units of the rest."""
    units = np.array(
        [1.0 if positive[i] else 5 * _unit(errors, p, i, size / 20) for i in range(p.size)]
    )

    def values(t: Array) -> Array:
        return np.where(positive, p * np.exp(t), p + units * t)

    def scaled(t: Array) -> Array:
        return np.nan_to_num(errors(values(t)) / size, nan=1e6).clip(-1e30, 1e30)

    def least_squares(t: Array) -> scipy.optimize.OptimizeResult:
        stop = 1e-15 if fine else 1e-8
        options = {"xtol": stop, "ftol": stop, "gtol": None, "max_nfev": 60 * p.size}
        return scipy.optimize.least_squares(
            scaled, t, "3-point", (-reach, reach), "dogbox", **options
        )

    reach = np.where(positive, 30.0, 1e4)
    found = least_squares(np.zeros(p.size))
    if fine:
        # Where the function has a corner, as at the end of a support, only a simplex gets further.
        simplex = np.vstack([found.x, found.x + 0.02 * np.eye(p.size)])
        options = {"initial_simplex": simplex, "xatol": 1e-7, "fatol": math.inf}
        further = scipy.optimize.minimize(
            lambda t: np.square(scaled(t)).sum() / 2, found.x, method="Nelder-Mead", options=options
        )
        if further.fun < found.cost * (1 - 1e-9):
            found = least_squares(np.clip(further.x, -reach, reach))
    slopes = np.linalg.svd(found.jac, compute_uv=False)
    clear = slopes.size == p.size and slopes[-1] > 1e-6 * min(slopes[0], 1.0) and slopes[0] > 1e-6
    return Curve(values(found.x), _squares(errors, values(found.x)), bool(clear))


@np.errstate(all="ignore")
def fit_curve(
    errors: Errors, rough: Errors, offset: Callable[[Array], float], start: Array, size: float
) -> Curve:
    """Minimize the sum of the squared errors.

    ``rough`` is a cheaper stand-in for ``errors``, of the same norm. ``offset`` tells whether the
    model lies above or below the data on the whole. ``size`` is the norm of the errors of a model
    that misses the data altogether.
    """
    flipped = (_with(start, i, -(abs(value) or 1.0)) for i, value in enumerate(start))
    signed = np.array([not math.isnan(offset(p)) for p in flipped])
    positive = ~signed & (start > 0)
    crossings = (_crossing(offset, start, i, not positive[i]) for i in range(start.size))
    starts = [start, *(p for p in crossings if p is not None)]
    starts += [_scanned(rough, p, positive) for p in starts]
    # With two parameters at the wrong scale, one must move before the other has a crossing.
    for p in starts[-start.size :] if start.size > 1 else []:
        crossings = (_crossing(offset, p, i, not positive[i]) for i in range(start.size))
        starts += [_scanned(rough, q, positive) for q in crossings if q is not None]
    distinct = sorted(np.unique(starts, axis=0), key=lambda p: _squares(rough, p))
    found = [
        _descended(rough, p, positive, size, False)
        for p in [start, *distinct[: _SEARCHES + start.size]]
    ]
    best = min(found, key=lambda curve: _squares(errors, curve.values))
    return _descended(errors, best.values, positive, size, True)
