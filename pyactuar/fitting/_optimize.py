"""Maximum likelihood: a simplex search from several starts, then Newton's method.

Newton's method gives the last digits and the information matrix, and it tells an interior maximum,
where its steps shrink to nothing, from a likelihood that keeps rising towards an edge.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np
import scipy

from pyactuar._core import Array

Domain = Literal["positive", "scale", "unit", "real"]
Status = Literal["converged", "boundary", "not converged"]
Values = dict[str, float]
# The mean log-likelihood of an observation.
Likelihood = Callable[[Values], float]

# How far from its start a parameter may go, in the coordinates of the search.
_REACH = {"positive": 16.0, "unit": 18.0, "scale": 250.0, "real": 500.0}
_SEARCHES = 3
_NEWTON_STEPS = 30
_WORST = 1e100


class Optimum(NamedTuple):
    """The best parameters found. ``edge`` names those that ran off, and which way."""

    values: Values
    # The inverse of the information in one observation, in the order of ``values``.
    covariance: Array
    status: Status
    edge: dict[str, str]


def _encode(value: float, domain: Domain) -> float:
    if domain == "unit":
        return float(scipy.special.logit(min(max(value, 1e-12), 1 - 1e-12)))
    return value if domain == "real" else math.log(max(value, 1e-300))


def _decode(t: float, domain: Domain) -> tuple[float, float]:
    """Return the parameter at a coordinate, and its derivative."""
    if domain == "unit":
        p = float(scipy.special.expit(t))
        return p, p * (1 - p)
    return (t, 1.0) if domain == "real" else (math.exp(min(max(t, -700), 700)),) * 2


def maximize(
    likelihood: Likelihood,
    domains: Mapping[str, Domain],
    starts: Sequence[Values],
    rough: Likelihood | None = None,
) -> Optimum:
    """Maximize over the named parameters. ``rough`` is a cheaper stand-in for the first search."""
    if not domains:
        return Optimum({}, np.zeros((0, 0)), "converged", {})

    def values(t: Array) -> Values:
        return {k: _decode(x, d)[0] for (k, d), x in zip(domains.items(), t.tolist(), strict=True)}

    def loss(function: Likelihood) -> Callable[[Array], float]:
        def at(t: Array) -> float:
            value = -function(values(t))
            return value if abs(value) < _WORST else _WORST

        return at

    exact, quick = loss(likelihood), loss(rough or likelihood)
    points = np.unique([[_encode(s[k], d) for k, d in domains.items()] for s in starts], axis=0)
    points = points[np.argsort([quick(t) for t in points], kind="stable")]
    origin = points[0]
    reach = np.array([_REACH[d] for d in domains.values()])
    box = origin - reach, origin + reach
    with np.errstate(all="ignore"):
        found = [_simplex(quick, np.clip(t, *box), box) for t in points[:_SEARCHES]]
        # A start that is already the maximum, from a closed form, is kept to its last digit.
        best = min([origin, *found], key=lambda t: exact(t) + 1e-13 * (t is not origin))
        t, inverse, settled = _newton(exact, best, box)
        if not settled:
            t, inverse, settled = _newton(exact, _simplex(exact, t, box), box)
    if settled:
        slopes = np.array([_decode(x, d)[1] for x, d in zip(t, domains.values(), strict=True)])
        with np.errstate(over="ignore"):
            return Optimum(values(t), inverse * np.outer(slopes, slopes), "converged", {})
    edge = {
        name: _limit(domain, now > then)
        for (name, domain), now, then in zip(domains.items(), t, np.median(points, 0), strict=True)
        if abs(now - then) > 4
    }
    unknown = np.full((t.size, t.size), np.nan)
    return Optimum(values(t), unknown, "boundary" if edge else "not converged", edge)


def _limit(domain: Domain, rising: bool) -> str:
    if rising:
        return "1" if domain == "unit" else "infinity"
    return "minus infinity" if domain == "real" else "0"


def _simplex(loss: Callable[[Array], float], t: Array, box: tuple[Array, Array]) -> Array:
    inward = np.where(t + 0.3 < box[1], 0.3, -0.3)
    options = {
        "initial_simplex": np.vstack([t, t + np.diag(inward)]),
        "xatol": 1e-3,
        "fatol": 1e-9,
        "maxfev": 300 * t.size,
    }
    bounds = scipy.optimize.Bounds(*box)
    return scipy.optimize.minimize(loss, t, method="Nelder-Mead", bounds=bounds, options=options).x


def _derivatives(loss: Callable[[Array], float], t: Array, axes: Array) -> tuple[Array, Array]:
    """Return the gradient and the Hessian along the axes, by extrapolated central differences."""
    centre = loss(t)

    def differences(h: float) -> tuple[Array, Array]:
        up, down = (np.array([loss(t + s * h * axis) for axis in axes.T]) for s in (1, -1))
        bend = up + down - 2 * centre
        hessian = np.diag(bend)
        for i, j in combinations(range(t.size), 2):
            both = h * (axes[:, i] + axes[:, j])
            mixed = loss(t + both) + loss(t - both) - 2 * centre - bend[i] - bend[j]
            hessian[i, j] = hessian[j, i] = mixed / 2
        return (up - down) / (2 * h), hessian / h**2

    (gradient, hessian), (coarse_gradient, coarse_hessian) = differences(1e-3), differences(2e-3)
    return (4 * gradient - coarse_gradient) / 3, (4 * hessian - coarse_hessian) / 3


def _newton(
    loss: Callable[[Array], float], t: Array, box: tuple[Array, Array]
) -> tuple[Array, Array, bool]:
    """Return the last point, the inverse Hessian, and whether it is an interior minimum.

    The axes follow the Hessian, so that differences suit steep and flat directions alike.
    """
    axes, inverse = np.eye(t.size), np.eye(t.size)
    for _ in range(_NEWTON_STEPS):
        gradient, hessian = _derivatives(loss, t, axes)
        if not abs(hessian).max() < 1e50:
            axes = axes / 100
            continue
        curvature, turn = np.linalg.eigh(hessian)
        axes, size = axes @ turn, np.maximum(abs(curvature), 1e-7)
        step = -axes @ (turn.T @ gradient / size)
        inverse = (axes / size) @ axes.T
        lengths = np.linalg.norm(axes, axis=0)
        stretch = np.minimum(size**-0.5, 30 / lengths)
        axes = axes * stretch
        suited = (abs(np.log(stretch)) < 1).all()
        longest, here = abs(step).max(), loss(t)
        small = longest < 1e-4 and abs(gradient).max() < 1e-6
        if suited and small and curvature.min() > 1e-5:
            return t + step * (longest > 1e-10), inverse, True
        trials = (np.clip(t + step / max(longest / 2, 1) * 0.25**i, *box) for i in range(8))
        better = next((trial for trial in trials if loss(trial) < here - 1e-15), None)
        if better is not None:
            t = better
        elif suited:
            break
    return t, inverse, False
