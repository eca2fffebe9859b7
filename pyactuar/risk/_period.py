"""The loss of one period as a model for the planner, which knows no negative amounts."""

import math
from typing import Any

import numpy as np
import scipy

from pyactuar import grids, results
from pyactuar._core import AccuracyWarning, Array, warn
from pyactuar.models import claim_model
from pyactuar.severities import Empirical, as_severity, cells

_NEVER = 1e-20  # the chance of a profit so large that it is left out


def shifted_model(loss: Any) -> tuple[grids.Model, float]:
    """Return the model of the loss plus an amount that makes it 0 or more, and that amount."""
    if isinstance(loss, results.Distribution):
        if not isinstance(loss, results.DiscreteDistribution):
            if not loss.var():
                return shifted_model(Empirical([loss.mean()]))
            if abs(loss.skewness()) > 1:
                warn(
                    f"loss has the skewness {loss.skewness():g}, for which the normal power "
                    "approximation misses the good periods: give the result of compound instead.",
                    AccuracyWarning,
                )
            shifted = _Approximation(loss.mean(), loss.std(), loss.skewness())
            return shifted, -shifted.least
        if loss.support()[0] >= 0:
            return claim_model(loss, "loss"), 0.0
        model, least = grids.non_negative(results.planner_of(loss, "loss"))
        return model, -least
    loss = as_severity(loss, "loss")
    least = loss.support()[0]
    if least >= 0:
        return claim_model(loss, "loss"), 0.0
    least = 2 * max(least, min(loss.ppf(_NEVER), 0.0))
    return claim_model(cells.between(loss, least, math.inf, least)[1], "loss"), -least


class _Approximation(grids.Model):
    """The normal or normal power approximation less ``least``, on the nearest knots.

    The loss is mean + sd (Z + skewness (Z^2 - 1) / 6) for a standard normal Z. R has this only
    above the mean, but a run of periods needs the good ones too. Z stops where the parabola turns.
    """

    def __init__(self, mean: float, sd: float, skewness: float) -> None:
        self._mean, self._sd, self._bend = mean, sd, skewness / 6
        turn = -3 / skewness if skewness else -math.inf
        lowest = float(scipy.special.ndtri(_NEVER))
        self._ends = (max(turn, lowest), math.inf) if skewness >= 0 else (lowest, turn)
        self.least = min(self._amount(self._ends[0]), 0.0)
        self.zero = float(scipy.special.ndtr(self._score(0.0)))
        self.positive, self.typical = 1 - self.zero, max(mean - self.least, sd)

    def _amount(self, z: Any) -> Any:
        return self._mean + self._sd * (z + self._bend * (z * z - 1))

    def _score(self, x: Any) -> Array:
        """Return the Z at which the loss less ``least`` is x, for x of 0 or more."""
        y = (x + self.least - self._mean) / self._sd + self._bend
        inside = 1 + 4 * self._bend * y
        z = 2 * y / (1 + np.sqrt(np.maximum(inside, 0.0)))
        return np.where(inside < -1e-14, math.copysign(math.inf, -self._bend), z)

    def graded(self, grid: grids.Grid) -> grids.Graded:
        z = self._score(grid.step * (np.arange(grid.nodes) + 0.5))
        below, above = scipy.special.ndtr(z), scipy.special.ndtr(-z)
        masses = np.where(z < 0, np.diff(below, prepend=0.0), -np.diff(above, prepend=1.0))
        return grids.Graded([np.maximum(masses, 0.0)], outside=float(above[-1]))

    def _excess(self, amount: float, k: int) -> float:
        def density(z: float) -> float:
            loss = self._amount(min(max(z, self._ends[0]), self._ends[1])) - self.least
            return max(loss**k - amount**k, 0.0) * math.exp(-z * z / 2) / math.sqrt(2 * math.pi)

        return float(scipy.integrate.quad(density, np.clip(self._score(amount), -40, 40), 40)[0])

    def moment(self, k: int) -> float:
        return self._excess(0.0, k)

    def support(self) -> tuple[float, float]:
        return 0.0, self._amount(self._ends[1]) - self.least if self._bend < 0 else math.inf

    def large(self, amount: float, k: int) -> float:
        return self._excess(amount, k) if k else float(scipy.special.ndtr(-self._score(amount)))
