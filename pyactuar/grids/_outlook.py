"""A planner's distribution as the integrals of `expect` and `price` want it."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from pyactuar._core import Array, Outline

if TYPE_CHECKING:
    from pyactuar.grids._planner import Planner


class Outlook:
    """Reads a planner, until a heavy tail has become that of one claim, which needs no lattice.

    ``one_claim(x)`` is the chance of a single claim that takes the loss past x. Any probability
    without an amount is left out.
    """

    def __init__(self, planner: "Planner", one_claim: Callable[[float], float]) -> None:
        self._planner, self._one_claim = planner, one_claim
        self._far, self._gap = math.inf, 0.0

    def outline(self) -> Outline:
        """Return the functions for one integral."""
        return Outline(*self._planner.support(), self._quantile, self._sides, self._jumps)

    def _quantile(self, lower: float, upper: float) -> float:
        upper += self._planner.missing
        return float(self._planner.quantile(np.array([lower]), np.array([upper]), False).value[0])

    def _jumps(self, low: float, high: float) -> tuple[Array, Array]:
        if low > self._far:
            return np.zeros(0), np.zeros(0)
        return self._planner.jumps(low, min(high, self._far))

    def _sides(self, x: Array) -> tuple[Array, Array, Array]:
        planner, far = self._planner, x > self._far
        lower, upper, error = np.empty((3, x.size))
        lower[~far], upper[~far], error[~far], _ = planner.tails(x[~far])
        if planner.missing:
            upper -= planner.missing
            upper[upper < 1e-9 * planner.missing] = 0.0
        if far.any():
            gap = self._gap * self._far / x[far]  # it falls at about this rate
            singles = np.array([self._one_claim(amount) for amount in x[far].tolist()])
            upper[far], error[far] = singles * (1 + gap), singles * np.abs(gap)
            lower[far] = 1 - upper[far]
        elif math.isinf(self._far) and 0 < upper[i := int(x.argmax())] < 1e-4:
            single = self._one_claim(float(x[i]))
            close = abs(upper[i] - single) < planner.rtol * single
            if close and self._one_claim(1e6 * float(x[i])) and not planner.missing:
                self._far, self._gap = float(x[i]), upper[i] / single - 1
        return lower, upper, error
