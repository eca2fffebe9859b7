"""Answers about a model that is itself an approximation, with the error of that included."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar._core import Array, Outline
from pyactuar.grids._level import Estimate
from pyactuar.grids._outlook import Outlook
from pyactuar.grids._planner import Planner
from pyactuar.grids._points import Points
from pyactuar.grids._table import Tails

# The rough model has at least four times the error of the fine one, and usually sixteen times.
_SHARE = 1 / 3


def compared(fine: Any, rough: Any) -> Estimate:
    """Return the fine value, with an error that allows for its difference from the rough one."""
    with np.errstate(invalid="ignore"):
        gap = np.abs(np.subtract(fine[0], rough[0]))
    return Estimate(fine[0], fine[1] + _SHARE * np.where(np.isfinite(gap), gap, 0.0))


class Compared(Planner):
    """The answers of ``fine``, which ``rough`` approximates less well.

    ``exact`` may be a better pair for the moments and the support.
    """

    def __init__(
        self, fine: Planner, rough: Planner, exact: tuple[Planner, Planner] | None = None
    ) -> None:
        self.fine, self.rough, self._exact = fine, rough, exact or (fine, rough)
        self.rtol = fine.rtol

    def __reduce__(self) -> tuple[Any, ...]:
        return Compared, (self.fine, self.rough, self._exact)

    @property
    def model(self) -> Any:  # type: ignore[override]
        return self.fine.model

    @property
    def missing(self) -> float:
        return self.fine.missing

    def tighter(self) -> Planner:
        return Compared(self.fine.tighter(), self.rough, self._exact)

    def outline(self) -> Outline:
        return Outlook(self, lambda x: 0.0).outline()._replace(high=self.fine.support()[1])

    def support(self) -> tuple[float, float]:
        return self._exact[0].support()

    def _ask(self, question: Callable[[Planner], Any]) -> Estimate:
        return compared(question(self.fine), question(self.rough))

    def moment(self, k: int) -> tuple[float, float]:
        value, error = compared(*(planner.moment(k) for planner in self._exact))
        return float(value), float(error)

    def central(self, k: int) -> tuple[float, float]:
        value, error = compared(*(planner.central(k) for planner in self._exact))
        return float(value), float(error)

    def tails(self, x: Array) -> Tails:
        fine, rough = self.fine.tails(x), self.rough.tails(x)
        gap = np.where(fine.lower < 0.5, fine.lower - rough.lower, fine.upper - rough.upper)
        gap = _SHARE * np.abs(gap)
        # Past the end of the fine model, nothing is known of a tail that goes on.
        lost = (fine.upper == 0) & (x < self.support()[1])
        gap[lost] = 1e-13
        step = 1e-3 * np.where(np.isfinite(x), np.abs(x), 0.0)
        with np.errstate(divide="ignore", invalid="ignore"):
            moved = gap * step / np.abs(self.fine.tails(x - step).upper - fine.upper)
        moved = np.where(gap > 0, np.where(moved < step, moved, np.inf), 0.0)
        return Tails(fine.lower, fine.upper, fine.error + gap, fine.shift + moved)

    def quantile(self, lower: Array, upper: Array, errors: bool = True) -> Estimate:
        value, error = self.fine.quantile(lower, upper, errors)
        if errors:
            error = compared((value, error), self.rough.quantile(lower, upper, False)).error
        value[upper == 0], error[upper == 0] = self.support()[1], 0.0
        return Estimate(value, error)

    def atoms(self, top: float) -> Points:
        return self.fine.atoms(top)

    def jumps(self, low: float, high: float) -> tuple[Array, Array]:
        return self.fine.jumps(low, high)

    def pmf(self, x: Array) -> Estimate:
        return self._ask(lambda planner: planner.pmf(x))

    def lev(self, u: Array) -> Estimate:
        return self._ask(lambda planner: planner.lev(u))

    def stop_loss(self, d: Array, base: Array | None = None) -> Estimate:
        return self._ask(lambda planner: planner.stop_loss(d, base))

    def shortage(self, d: Array, base: Array) -> Estimate:
        return self._ask(lambda planner: planner.shortage(d, base))

    def area(self, low: Array, high: Array, base: Array, upper: bool) -> Estimate:
        return self._ask(lambda planner: planner.area(low, high, base, upper))

    def expected_shortfall(self, q: Array) -> Estimate:
        return self._ask(lambda planner: planner.expected_shortfall(q))

    def cte(self, q: Array) -> Estimate:
        return self._ask(lambda planner: planner.cte(q))

    def above(self, x: float) -> tuple[float, float]:
        value, error = self._ask(lambda planner: planner.above(x))
        return float(value), float(error)
