"""A loss that takes finitely many amounts."""

import math
from functools import cached_property

import numpy as np

from pyactuar._core import Array
from pyactuar.grids._graded import RATIO, Graded, Grid, plus, scattered
from pyactuar.grids._model import Comb, Listing, Model, find_combs
from pyactuar.grids._points import Points, sums_from

# Periods are looked for down to the median amount over this number.
_FINEST_COMB = 512


def bands(grid: Grid) -> list[tuple[float, int, int]]:
    """Return for each layer its step, and the cells that hold the claims that start in it.

    A claim starts in the first eighth of a layer, which leaves room for sums of several.
    """
    cells = max(grid.nodes // RATIO**2, 1)
    return [
        (
            grid.step / RATIO**index,
            cells if index < grid.depth else 0,
            RATIO * cells if index else grid.nodes,
        )
        for index in range(grid.depth + 1)
    ]


class Atoms(Model):
    """Amounts above 0 with their probabilities, and the probability ``zero`` of 0."""

    discrete = True

    def __init__(self, points: Points, zero: float = 0.0) -> None:
        self.points, self.zero = points, zero
        self._from = sums_from(points.masses)
        held = float(points.masses.sum())
        self.missing = lack if (lack := 1 - zero - held) > 1e-14 else 0.0
        self.positive = held + self.missing
        middle = np.count_nonzero(self._from[1:] > held / 2)
        self.typical = float(points.amounts[middle]) if held else 1.0

    @classmethod
    def of(cls, amounts: Array, masses: Array) -> "Atoms":
        """Return the loss with these amounts of 0 or more, in any order."""
        return cls(Points.of(amounts, masses), float(masses[amounts <= 0].sum()))

    def graded(self, grid: Grid) -> Graded:
        amounts, masses = self.points
        layers, noise, outside = [], 0.0, self.missing
        for index, (step, first, stop) in enumerate(bands(grid)):
            start, end = np.searchsorted(amounts, [first * step, stop * step], side="right")
            positions, part = amounts[start:end] / step, masses[start:end]
            layer, added = scattered(positions, part, stop + 2, grid.method)
            if not index:
                outside += self._from[end] + float(layer[stop:].sum())
            layers.append(layer if index else layer[:stop])
            noise += added / RATIO ** (2 * index)
        layers[-1] = plus(layers[-1], np.array([self.zero]))
        return Graded(layers, noise, outside=outside)

    def moment(self, k: int) -> float:
        with np.errstate(over="ignore"):
            return float(self.points.amounts**k @ self.points.masses)

    def cumulants(self) -> tuple[float, float, float]:
        mean = self.moment(1)
        gaps, masses = np.append(self.points.amounts, 0) - mean, np.r_[self.points[1], self.zero]
        with np.errstate(over="ignore", invalid="ignore"):
            return mean, float(gaps**2 @ masses), float(gaps**3 @ masses)

    def support(self) -> tuple[float, float]:
        amounts = self.points.amounts if self.points.amounts.size else np.zeros(1)
        return 0.0 if self.zero else float(amounts[0]), float(amounts[-1])

    def large(self, amount: float, k: int) -> float:
        first = int(self.points.up_to(amount))
        if not k:
            return float(self._from[first]) + self.missing
        with np.errstate(over="ignore", invalid="ignore"):
            excess = self.points.amounts[first:] ** k - np.float64(amount) ** k
        return float(excess @ self.points.masses[first:])

    def work(self, nodes: int) -> float:
        return 0.1

    def combs(self) -> list[Comb]:
        return self._combs

    @cached_property
    def _combs(self) -> list[Comb]:
        if not (held := float(self._from[0])):
            return []
        step = self.typical / (4 * _FINEST_COMB)
        nodes = 2 ** math.ceil(math.log2(min(4 * self.support()[1] / step, 2**17)))
        masses = scattered(self.points.amounts / step, self.points.masses / held, nodes)[0]
        found = find_combs(np.pad(masses, (0, nodes - len(masses))), step)
        return [comb._replace(atomic=True) for comb in [*found, Comb(4 * step, 1.0, True, True)]]

    def atomic(self, top: float) -> Model:
        points = self.listed(top, 0).points
        return self if points.amounts.size == self.points.amounts.size else Atoms(points, self.zero)

    def generators(self, top: float) -> Array:
        amounts, masses = (values[: int(self.points.up_to(top))] for values in self.points)
        return np.roll(amounts, -int(masses.argmax())) if amounts.size else amounts

    def listed(self, top: float, most: int) -> Listing:
        count = int(self.points.up_to(top))
        points = Points(self.points.amounts[:count], self.points.masses[:count])
        return Listing(points, self if count else None, True)
