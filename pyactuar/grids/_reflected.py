"""A fixed amount less a loss, which is how a loss is subtracted from another."""

import math
from functools import cached_property

import numpy as np

from pyactuar._core import Array
from pyactuar.grids._atoms import Atoms
from pyactuar.grids._graded import Graded, Grid, scattered
from pyactuar.grids._model import Comb, Listing, Model, moments_of_sum, raw_moments
from pyactuar.grids._planner import Planner
from pyactuar.grids._points import SAME, Points
from pyactuar.grids._rung import list_atoms

CUT = 1e-13  # the probability that a subtracted loss may have beyond its ceiling
_FEWEST, _MOST = 1024, 2**22  # knots up to the ceiling
_MIRRORED = {"upper": "lower", "lower": "upper"}


def ceiling(model: Model) -> float:
    """Return an amount that the loss all but never exceeds; a multiple of its main atom, if any."""
    tail = np.array([CUT * model.positive + model.missing])
    amount = float(Planner(model, 0.01).quantile(1 - tail, tail, False).value[0])
    if model.support()[1] < 4 * amount or not amount < 1e280:
        return model.support()[1]
    unit = float(np.append(model.generators(amount), amount)[0])
    return unit * math.ceil(1.02 * amount / unit)


class Reflected(Model):
    """``top`` less a loss. Outcomes of the loss above ``top`` are left out."""

    def __init__(self, model: Model, top: float) -> None:
        self._model, self._top = model, top
        self.discrete, self.missing, self.typical = model.discrete, model.missing, top
        self.zero = 0.0
        if model.support()[1] <= top * (1 + SAME):
            self.zero = float(list_atoms(model, top, 2**18).points.mass_at(np.array([top]))[0])
        self.positive = 1 - self.zero

    def graded(self, grid: Grid) -> Graded:
        span = self._top / grid.step
        cells = max(math.ceil(span * (1 - SAME)), 1)
        cells = min(cells * 2 ** max(math.ceil(math.log2(_FEWEST / cells)), 0), _MOST)
        method = _MIRRORED.get(grid.method, grid.method)
        own = Grid(self._top / cells, cells + 1, grid.depth, method)
        (masses,), noise, roundings, inexact, _ = self._model.graded(own).flat(own.nodes)
        positions = np.arange(cells + 1.0) * (span / cells)
        out, added = scattered(positions, masses[::-1], grid.nodes, grid.method)
        roundings += 400 * (self._model.support()[1] > self._top * (1 + SAME))
        inexact = 1.0 if span > 2 * _MOST else inexact
        return Graded([out], noise * (span / cells) ** 2 + added, roundings, inexact)

    def moment(self, k: int) -> float:
        signed = [(-1) ** i * value for i, value in enumerate(raw_moments(self._model, k))]
        return moments_of_sum([self._top**i for i in range(k + 1)], signed)[k]

    def cumulants(self) -> tuple[float, float, float]:
        mean, variance, third = self._model.cumulants()
        return self._top - mean, variance, -third

    def support(self) -> tuple[float, float]:
        low, high = self._model.support()
        return max(self._top - high, 0.0), self._top - low

    def large(self, amount: float, k: int) -> float:
        return 0.0 if k else self.missing

    def work(self, nodes: int) -> float:
        return self._model.work(nodes)

    def combs(self) -> list[Comb]:
        return self._model.combs()

    def _of(self, part: Model | None) -> Model:
        """Return the reflection of some atoms of the loss, its atom at 0 included."""
        if part is None:
            return Atoms(Points.of(np.array([self._top]), np.array([self._model.zero])))
        return Reflected(part, self._top)

    @cached_property
    def _amounts(self) -> Array:
        return self._model.generators(self._top * (1 + SAME))

    def atomic(self, top: float) -> Model | None:
        part = self._model.atomic(self._top * (1 + SAME)) if self._amounts.size else None
        return self._of(part) if part or not self._amounts.size else None

    def generators(self, top: float) -> Array:
        # The atoms are differences of multiples of these, which serves as well as sums.
        some = self._amounts.size or self._model.zero
        return np.append(self._top, self._amounts) if some else np.zeros(0)

    def listed(self, top: float, most: int) -> Listing:
        (amounts, masses), part, complete, _ = self._model.listed(self._top * (1 + SAME), most)
        below = amounts < self._top * (1 - SAME)
        amounts, masses = np.r_[0.0, amounts[below]], np.r_[self._model.zero, masses[below]]
        points = Points.of(self._top - amounts, masses, top)
        return Listing(points, self._of(part) if points.amounts.size else None, complete)
