"""A treaty's annual terms, applied to the year's total in the layer."""

import math
from typing import NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.grids import Grid, Model, graded


class Terms(NamedTuple):
    """The layer ``limit`` xs ``attachment``, its aggregate deductible and its aggregate limit."""

    attachment: float
    limit: float
    deductible: float
    cover: float

    @property
    def end(self) -> float:
        """The total in the layer past which the annual terms change nothing more."""
        return self.deductible + (self.cover if self.cover < math.inf else 0.0)

    @property
    def exhausting(self) -> int:
        """How many claims that use up the layer take the year past `end`."""
        return max(math.ceil(self.end / self.limit * (1 - 1e-13)), 1)

    def kept(self, total: float) -> float:
        """Return what the insurer keeps of a total in the layer."""
        over = total - self.end if self.cover < math.inf else 0.0
        return min(total, self.deductible) + max(over, 0.0)


class Powers:
    """The sums of 0, 1, 2, ... claims on one grid."""

    def __init__(self, claim: Model, grid: Grid) -> None:
        self.step, self._nodes = grid.step, grid.nodes
        self._sums = [np.ones(1), graded.trimmed(claim.masses(grid))]

    def __getitem__(self, count: int) -> Array:
        while len(self._sums) <= count:
            self._sums.append(graded.convolved(self._sums[-1], self._sums[1], self._nodes))
        return self._sums[count]


class Kept(NamedTuple):
    """What is kept of a total in the layer, from its lattices below and above the cover.

    Those are two lattices because the deductible and the cover may be of any sizes. ``high`` is
    None if the cover has no end. Amounts are wanted up to ``top``, about ``step`` apart.
    """

    terms: Terms
    low: Powers | None
    high: Powers | None
    step: float = math.inf
    top: float = math.inf

    def points(self, inside: int, over: int) -> tuple[Array, Array]:
        """Return amounts and masses, given the numbers of claims in the layer and past it."""
        terms, base = self.terms, over * self.terms.limit
        amounts, masses, flat = [], [], 1.0
        if self.low and base < terms.deductible:
            p = self.low[inside]
            count = np.count_nonzero(
                graded.on_knots(np.array([terms.deductible - base]) / self.low.step)
                > np.arange(len(p))
            )
            amounts.append(base + self.low.step * np.arange(count))
            masses.append(p[:count])
            flat -= float(p[:count].sum())
        if self.high:
            y, p, below = self._above(self.high[inside], terms.end - base, inside)
            amounts.append(base + y - terms.cover)
            masses.append(p)
            flat -= 1 - below
        amounts.append(np.array([terms.deductible]))
        masses.append(np.array([flat if flat > 4e-16 * inside else 0.0]))
        return np.concatenate(amounts), np.concatenate(masses)

    def _above(self, p: Array, cut: float, inside: int) -> tuple[Array, Array, float]:
        """Return the amounts above ``cut`` with their masses, and the mass of the others."""
        assert self.high
        step, first = self.high.step, 0
        y = step * np.arange(len(p))
        if inside and step > 1.5 * self.step:
            # The knots are too far apart, so each of those that matter is spread over its cells.
            first = min(max(int(cut / step) - 1, 0), len(p))
            near = p[first : first + int(self.top / step) + 4]
            ratio = min(round(step / self.step), int(self.top / self.step) + 1)
            way = np.arange(1 - ratio, ratio * len(near)) / ratio
            y = np.abs(step * (first + way))
            spread = np.interp(way, np.arange(-1, len(near) + 1), np.r_[0.0, near, 0.0]) / ratio
            below, p = float(p[:first].sum()), spread
        else:
            below = 0.0
        above = y > cut + 1e-13 * self.terms.end
        return y[above].astype(float), p[above], below + float(p[~above].sum())
