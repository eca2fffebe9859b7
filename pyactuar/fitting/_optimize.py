"""Finding parameters: a simplex search from several starts, then Newton's method.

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


class Span(NamedTuple):
    """The range of a parameter. On the whole line, ``unit`` is the size of a noticeable change.

    ``reach`` is how far the parameter may go from its start, in the coordinate of the search.
    """

    low: float
    high: float
    reach: float = 16.0
    unit: float = 1.0

    def encode(self, value: float) -> float:
        """Return the coordinate of a value, which may be any real number."""
        if self.low > -math.inf and self.high < math.inf:
            share = (value - self.low) / (self.high - self.low)
            return float(scipy.special.logit(min(max(share, 1e-12), 1 - 1e-12)))
        if self.low > -math.inf:
            return math.log(max(value - self.low, 1e-300))
        if self.high < math.inf:
            return -math.log(max(self.high - value, 1e-300))
        return value / self.unit

    def decode(self, t: float) -> tuple[float, float]:
        """Return the value at a coordinate, and its derivative."""
        if self.low > -math.inf and self.high < math.inf:
            p, width = float(scipy.special.expit(t)), self.high - self.low
            return self.low + width * p, width * p * (1 - p)
        if self.low == -math.inf and self.high == math.inf:
            return t * self.unit, self.unit
        sign, end = (1, self.low) if self.low > -math.inf else (-1, self.high)
        gap = math.exp(min(max(sign * t, -700), 700))
        return end + sign * gap, gap


Domain = Literal["positive", "scale", "unit", "real", "location", "whole"] | Span
Status = Literal["converged", "boundary", "not converged"]
Values = dict[str, float]
# The mean log-likelihood of an observation, or anything else of that size to be maximized.
Likelihood = Callable[[Values], float]

SPANS = {
    "positive": Span(0.0, math.inf),
    "scale": Span(0.0, math.inf, 250.0),
    "unit": Span(0.0, 1.0, 18.0),
    "real": Span(-math.inf, math.inf, 500.0),
}
_SEARCHES = 3
_NEWTON_STEPS = 30
_WORST = 1e100


class Optimum(NamedTuple):
    """The best parameters found. ``edge`` names those that ran off, and the end they ran to."""

    values: Values
    # The inverse of the information in one observation, in the order of ``values``.
    covariance: Array
    status: Status
    edge: dict[str, float]


class _Space:
    """The coordinates of a search, in which every parameter may be any real number."""

    def __init__(self, domains: Mapping[str, Domain]) -> None:
        self.spans = {k: d if isinstance(d, Span) else SPANS[d] for k, d in domains.items()}

    def values(self, t: Array) -> Values:
        pairs = zip(self.spans.items(), t.tolist(), strict=True)
        return {name: span.decode(x)[0] for (name, span), x in pairs}

    def points(self, starts: Sequence[Values]) -> Array:
        return np.array([[span.encode(s[k]) for k, span in self.spans.items()] for s in starts])

    def box(self, origin: Array) -> tuple[Array, Array]:
        reach = np.array([span.reach for span in self.spans.values()])
        return origin - reach, origin + reach

    def loss(self, function: Likelihood) -> Callable[[Array], float]:
        def at(t: Array) -> float:
            value = -function(self.values(t))
            return value if abs(value) < _WORST else _WORST

        return at

    def converged(self, t: Array, inverse: Array | None = None) -> Optimum:
        if inverse is None:
            return Optimum(self.values(t), np.full((t.size, t.size), np.nan), "converged", {})
        slopes = [span.decode(x)[1] for span, x in zip(self.spans.values(), t, strict=True)]
        return Optimum(self.values(t), inverse * np.outer(slopes, slopes), "converged", {})

    def unsettled(self, t: Array, points: Array, far: float = 4.0) -> Optimum:
        moves = zip(self.spans.items(), t - np.median(points, 0), strict=True)
        edge = {
            k: span.high if move > 0 else span.low for (k, span), move in moves if abs(move) > far
        }
        return self.converged(t)._replace(status="boundary" if edge else "not converged", edge=edge)


_NOTHING_FREE = Optimum({}, np.zeros((0, 0)), "converged", {})


@np.errstate(all="ignore")
def polish(likelihood: Likelihood, domains: Mapping[str, Domain], near: Values) -> Optimum | None:
    """Return the interior maximum that Newton's method reaches from a point, if it reaches one."""
    if not domains:
        return _NOTHING_FREE
    space = _Space(domains)
    loss, t = space.loss(likelihood), space.points([near])[0]
    if loss(t) == _WORST:
        return None
    t, inverse, settled = _newton(loss, t, space.box(t))
    return space.converged(t, inverse) if settled else None


@np.errstate(all="ignore")
def maximize(
    likelihood: Likelihood,
    domains: Mapping[str, Domain],
    starts: Sequence[Values],
    rough: Likelihood | None = None,
    smooth: bool = True,
    patience: int = 300,
) -> Optimum:
    """Maximize over the named parameters. ``rough`` is a cheaper stand-in for the first search.

    A function that is not ``smooth`` gets a finer simplex search in place of Newton's method.
    A simplex search makes at most ``patience`` steps for each parameter.
    """
    if not domains:
        return _NOTHING_FREE
    space = _Space(domains)
    exact, quick = space.loss(likelihood), space.loss(rough or likelihood)
    points = np.unique(space.points(starts), axis=0)
    losses = np.array([quick(t) for t in points])
    points = points[losses.argsort(kind="stable")]
    origin, box = points[0], space.box(points[0])
    possible = max(min(int((losses < _WORST).sum()), _SEARCHES), 1)
    found = [_simplex(quick, np.clip(t, *box), box, patience) for t in points[:possible]]
    # A start that is already the maximum, from a closed form, is kept to its last digit.
    best = min([origin, *found], key=lambda t: exact(t) + 1e-13 * (t is not origin))
    if not smooth:
        for size in 0.1, 0.01, 0.001:
            best = _simplex(exact, best, box, patience, size, 1e-8)
        ran_off = space.unsettled(best, points, far=8.0)
        return ran_off if ran_off.edge else space.converged(best)
    t, inverse, settled = _newton(exact, best, box)
    if not settled:
        t, inverse, settled = _newton(exact, _simplex(exact, t, box, patience), box)
    return space.converged(t, inverse) if settled else space.unsettled(t, points)


@np.errstate(all="ignore")
def approach(
    likelihood: Likelihood, domains: Mapping[str, Domain], starts: Sequence[Values]
) -> Values:
    """Return a point near a maximum, from one short search."""
    space = _Space(domains)
    loss = space.loss(likelihood)
    t = min(space.points(starts), key=loss)
    return space.values(_simplex(loss, t, space.box(t), 40, tolerance=1e-2))


@np.errstate(all="ignore")
def solve(
    errors: Callable[[Values], Array], domains: Mapping[str, Domain], starts: Sequence[Values]
) -> Optimum:
    """Solve as many equations as there are parameters, given errors of about relative size."""
    if not domains:
        return _NOTHING_FREE
    space = _Space(domains)

    def at(t: Array) -> Array:
        return np.nan_to_num(np.arcsinh(errors(space.values(t))), nan=1e3, posinf=1e3, neginf=-1e3)

    points = space.points(starts)
    usable = [t for t in points if np.abs(at(t)).max() < 1e3] or [points[0]]
    best = None
    for t in usable[: 2 * _SEARCHES]:
        fine = {"xtol": 1e-15, "ftol": 1e-15, "gtol": None, "max_nfev": 100}
        # Steps are taken from the start, so that their size does not depend on the unit of money.
        found = scipy.optimize.least_squares(
            lambda step, t=t: at(t + step), 0 * t, "3-point", space.box(0 * t), "dogbox", **fine
        )
        if best is None or found.cost < best[0]:
            best = found.cost, t + found.x
        if np.abs(found.fun).max() < 1e-8 and np.linalg.svd(found.jac)[1].min() > 1e-6:
            return space.converged(t + found.x)
    assert best is not None
    return space.unsettled(best[1], points)


def _simplex(
    loss: Callable[[Array], float],
    t: Array,
    box: tuple[Array, Array],
    patience: int,
    size: float = 0.3,
    tolerance: float = 1e-3,
) -> Array:
    inward = np.where(t + size < box[1], size, -size)
    options = {
        "initial_simplex": np.vstack([t, t + np.diag(inward)]),
        "xatol": tolerance,
        "fatol": 1e-6 * tolerance,
        "maxfev": patience * t.size,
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
    axes, inverse, stalled = np.eye(t.size), np.eye(t.size), 0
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
            # Near a maximum the steps end at once. Towards an edge they gain less and less.
            t, stalled = better, (stalled + 1) * (here - loss(better) < 1e-9)
        if stalled > 4 or (better is None and suited):
            break
    return t, inverse, False
