"""How far a model is from the data: the statistics of goodness of fit."""

import math
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.fitting._claims import Claims, tally

# The two halves of Anderson and Darling's statistic stress the left and the right tail.
DISTANCES = ("CvM", "KS", "AD", "ADL", "ADR")
_MOST_INTERVAL_CELLS = 10


@np.errstate(all="ignore")
def distances(data: Any, law: Any) -> dict[str, float]:
    """Return the statistics that compare the model's cdf with the empirical one."""
    if data.scheme == "amounts":
        return _of_amounts(data, law)
    points, reached = compared_points(data)
    log_tail = data.log_tail(law, points)
    return at_points(data.n, reached + np.expm1(log_tail), log_tail)


def is_smooth(data: Any, distance: str) -> bool:
    """Tell whether a distance has derivatives in the parameters.

    With several deductibles, the levels of capped and exact claims pass each other, and it jumps.
    """
    if data.scheme == "amounts" and not data.exact.all() and data.deductibles.max() > data.floor:
        return False
    return distance != "KS"


def compared_points(data: Any) -> tuple[Array, Array]:
    """Return the amounts at which the data fix the empirical cdf, and its values."""
    points, reached = data.empirical
    if data.scheme != "intervals":
        return points, reached
    every = np.union1d(points, np.nextafter(data.low[data.exact], -np.inf))
    return every, step_values(data.empirical, every)


def step_values(empirical: tuple[Array, Array], x: Array) -> Array:
    """Return an empirical cdf at any amounts."""
    points, reached = empirical
    return np.append(0.0, reached)[points.searchsorted(x, "right")]


@np.errstate(all="ignore")
def at_points(n: float, gaps: Array, log_tail: Array) -> dict[str, float]:
    """Return the statistics from the gaps between two cdfs at some points.

    Each point stands for half of the model's probability on either side of it, as in Choulakian,
    Lockhart and Stephens (1994).
    """
    upper, lower = np.exp(log_tail), -np.expm1(log_tail)
    tails = np.concatenate([[1.0], upper, [0.0]])
    terms = n * gaps**2 * (tails[:-2] - tails[2:]) / 2
    left, right = (float(np.where(terms > 0, terms / side, 0.0).sum()) for side in (lower, upper))
    largest = float(np.abs(gaps).max(initial=0.0))
    return {"KS": largest, "CvM": float(terms.sum()), "AD": left + right, "ADL": left, "ADR": right}


def _of_amounts(data: Claims, law: Any) -> dict[str, float]:
    """Return the statistics of the levels u = P(X <= claim | X > deductible).

    Under the model these are uniform, whatever the deductibles are, and censored at the levels of
    the limits. Their empirical cdf is Kaplan and Meier's, and the integrals end where that does.
    """
    log_floor = law.logsf(data.deductibles) if data.deductibles.max() > -np.inf else 0.0
    logs = np.minimum(law.logsf(data.low) - log_floor, 0.0)
    order = np.lexsort((~data.exact, -logs))
    logs, weights, exact = logs[order], data.weights[order], data.exact[order]
    at_risk = weights[::-1].cumsum()[::-1]
    above = np.append(1.0, np.cumprod(1 - exact * weights / at_risk))
    last = logs[-1]
    if exact[-1]:
        capped = data.limits.max() < np.inf
        last = np.min(law.logsf(data.limits) - log_floor) if capped else -np.inf
    logs = np.concatenate([[0.0], logs, [last]])
    v, u, below = np.exp(logs), -np.expm1(logs), 1 - above

    def half(height: Array, t: Array, log_t: Array) -> float:
        """Return the integral of (height - t)^2 / t over the steps."""
        steep = np.where((height > 0) & (log_t[1:] != log_t[:-1]), height**2 * np.diff(log_t), 0.0)
        return data.n * abs(float(np.sum(steep - np.diff(t) * (2 * height - (t[1:] + t[:-1]) / 2))))

    before, after = u[:-1] - below, u[1:] - below
    left, right = half(below, u, np.log(u)), half(above, v, logs)
    return {
        "KS": float(max(np.abs(before).max(), np.abs(after).max())),
        "CvM": data.n * float(np.sum(after**3 - before**3)) / 3,
        "AD": left + right,
        "ADL": left,
        "ADR": right,
    }


class Cells(NamedTuple):
    """The boundaries between the cells of a chi-square test, and the numbers in the cells."""

    breaks: Array
    observed: Array
    expected: Array

    @property
    def statistic(self) -> float:
        """Pearson's statistic."""
        return pearson(self.observed - self.expected, self.expected)


@np.errstate(all="ignore")
def pearson(gaps: Array, expected: Array) -> float:
    """Return the sum of gap^2 / expected."""
    return float(np.where(gaps == 0, 0.0, gaps**2 / expected).sum())


def usual_breaks(data: Any, size: float | None = None) -> Array:
    """Return boundaries that put about ``size`` observations in each cell.

    By default there are about (4 n)^(2/5) cells, as in fitdistrplus. Groups are their own cells.
    """
    if data.scheme in ("groups", "intervals"):
        points, reached = data.empirical
        if data.scheme == "groups":
            return points[(points > data.low[0]) & (points <= data.low[-1])]
        levels = np.linspace(0, 1, min(_MOST_INTERVAL_CELLS, max(int(data.n) // 5, 2)) + 1)[1:-1]
        chosen = np.unique(reached.searchsorted(levels))
        return points[chosen[chosen < np.count_nonzero(reached < 1 - 1e-9)]]
    size = size or max(round(data.n / (4 * data.n) ** 0.4), 1)
    values, weights = tally(data.values if data.discrete else data.high, data.weights)
    reached, breaks, used = weights.cumsum(), [], 0.0
    while data.n - used > math.ceil(1.5 * size):
        i = int(reached.searchsorted(used + size))
        if i >= values.size - 1:
            break
        breaks.append(values[i])
        used = reached[i]
    return np.array(breaks)


@np.errstate(all="ignore")
def cells(data: Any, law: Any, breaks: Array) -> Cells:
    """Return the observed and the expected numbers in the cells between the breaks."""
    if not breaks.size:
        return Cells(breaks, *np.full((2, 1), float(data.n)))
    if data.scheme == "amounts":
        # A capped loss counts as just above its limit.
        recorded = np.where(data.exact, data.low, np.nextafter(data.low, np.inf))
        seen: Any = np.bincount(breaks.searchsorted(recorded), data.weights, breaks.size + 1)
        (deductibles, limits), weights = tally(
            np.array([data.deductibles, data.limits]), data.weights
        )
        logs = np.minimum(law.logsf(breaks)[:, None] - law.logsf(deductibles), 0.0)
        above = np.where(breaks[:, None] > limits, 0.0, np.exp(logs)) @ weights
    else:
        seen = data.n * np.diff(step_values(data.empirical, breaks), prepend=0.0, append=1.0)
        seen = seen.round(6)
        above = data.n * np.exp(data.log_tail(law, breaks))
    return Cells(breaks, seen, np.maximum(-np.diff(above, prepend=data.n, append=0.0), 0.0))
