"""Tail sums over a discrete distribution that is known up to some point."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pyactuar._core import Array
from pyactuar.grids import SAME, sums_from


def count_up_to(knots: Array, x: Array, unit: float) -> NDArray[np.intp]:
    """Count the knots at or below each x. A point within rounding of a knot is that knot."""
    nudge = SAME * np.clip(np.abs(x), unit, 1e290)
    return np.searchsorted(knots, x + nudge, side="right")


class MassTable:
    """Knots with their probabilities, and the mass and first moment of all other outcomes.

    The other outcomes count as larger than any amount asked about. Up to the amount ``valid``
    they are known well enough that the answers keep their relative accuracy.
    """

    def __init__(
        self,
        knots: Array,
        probabilities: Array,
        unit: float,
        mass_out: float = 0.0,
        mean_out: float = 0.0,
        valid: float = np.inf,
    ) -> None:
        self.knots = knots
        self.probabilities = probabilities
        self.unit = unit
        self.mass_out = mass_out
        self.mean_out = mean_out
        self.valid = valid

    @cached_property
    def _mass_from(self) -> Array:
        return sums_from(self.probabilities)

    @cached_property
    def _excess_over(self) -> Array:
        """E[max(S - knot, 0)] at each knot: the integral of the survival function."""
        return sums_from(np.diff(self.knots) * self._mass_from[1:-1])

    @cached_property
    def _mean_below(self) -> Array:
        return np.concatenate(([0.0], np.cumsum(self.knots * self.probabilities)))

    def sf(self, x: Array) -> Array:
        k = count_up_to(self.knots, x, self.unit)
        return np.where(k == 0, 1.0, np.minimum(self._mass_from[k] + self.mass_out, 1.0))

    def pmf(self, x: Array) -> Array:
        k = np.maximum(count_up_to(self.knots, x, self.unit) - 1, 0)
        on_knot = np.abs(self.knots[k] - x) <= SAME * np.maximum(np.abs(x), self.unit)
        return np.where(on_knot, self.probabilities[k], 0.0)

    def stop_loss(self, d: Array) -> Array:
        k = np.searchsorted(self.knots, d, side="right")
        above = np.minimum(k, self.knots.size - 1)
        inside = self._excess_over[above] + (self.knots[above] - d) * self._mass_from[k]
        return inside + np.maximum(self.mean_out - d * self.mass_out, 0.0)

    def lev(self, u: Array) -> Array:
        k = np.searchsorted(self.knots, u, side="right")
        inside = self._mean_below[k] + u * self._mass_from[k]
        return inside + np.minimum(self.mean_out, u * self.mass_out)

    def mean(self) -> float:
        return float(self._mean_below[-1] + self.mean_out)
