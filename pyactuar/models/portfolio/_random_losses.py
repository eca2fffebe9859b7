"""The losses of obligors whose share lost at default has a density."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from pyactuar._core import Array
from pyactuar.grids import Comb, Graded, Grid, Model, graded
from pyactuar.severities import Severity

# With more obligors than this, the large ones are put on every second, fourth, ... knot.
_IN_FULL = 128
_CHUNK = 2**20  # cells


class Shares(NamedTuple):
    """Losses of ``exposure`` times a share: the one given, or else beta with shapes a and b."""

    exposure: Array
    given: Severity | None
    a: Array
    b: Array

    def take(self, rows: NDArray[np.intp]) -> Shares:
        """Return the losses of some rows."""
        shapes = (self.a, self.b) if self.given else (self.a[rows], self.b[rows])
        return Shares(self.exposure[rows], self.given, *shapes)

    def merged(self, chances: Array) -> tuple[Shares, Array]:
        """Return the distinct losses that can happen, and the chance of each."""
        rows = np.flatnonzero(chances)
        keys = np.column_stack([self.exposure] if self.given else [self.exposure, self.a, self.b])
        _, first, which = np.unique(keys[rows], return_index=True, return_inverse=True, axis=0)
        return self.take(rows[first]), np.bincount(which.ravel(), chances[rows]).astype(float)

    def moment(self, k: int) -> Array:
        """Return each loss's raw moment."""
        if self.given:
            return self.exposure**k * float(self.given.moment(k))
        ratios = ((self.a + j) / (self.a + self.b + j) for j in range(k))
        return math.prod(ratios, start=self.exposure**k)

    def sf(self, row: NDArray[np.intp], amount: Array) -> Array:
        """Return the chance that these rows lose more than these amounts."""
        x = np.minimum(amount / self.exposure[row], 1.0)
        if self.given:
            return self.given.sf(x)
        return scipy.special.betainc(self.b[row], self.a[row], 1 - x)  # type: ignore[no-any-return]

    def _lev(self, row: NDArray[np.intp], amount: Array) -> Array:
        x = np.minimum(amount / self.exposure[row], 1.0)
        if self.given:
            return self.exposure[row] * self.given.lev(x)
        a, b = self.a[row], self.b[row]
        below = a / (a + b) * scipy.special.betainc(a + 1, b, x)
        return self.exposure[row] * (below + x * (1 - scipy.special.betainc(a, b, x)))  # type: ignore[no-any-return]

    def on_knots(self, grid: Grid) -> Iterator[tuple[NDArray[np.intp], NDArray[np.intp], Array]]:
        """Yield rows, knots and masses. A knot past the grid stands for all that lies beyond it."""
        cells = np.minimum(np.ceil(self.exposure / grid.step), grid.nodes)
        most = max(grid.nodes * _IN_FULL / len(cells), 16.0)
        strides = (2 ** np.ceil(np.log2(np.maximum(cells / most, 1.0)))).astype(np.intp)
        sizes = np.ceil(cells / strides).astype(np.intp) + 1
        cuts = np.flatnonzero(np.diff(np.cumsum(sizes) // _CHUNK)) + 1
        for rows in np.split(np.arange(len(cells)), cuts):
            row = np.repeat(rows, sizes[rows])
            ends = np.cumsum(sizes[rows])
            knot = (np.arange(len(row)) - np.repeat(ends - sizes[rows], sizes[rows])) * strides[row]
            width = grid.step * strides[row]
            if grid.method == "unbiased":  # the mean of the survival function over each cell
                above = np.diff(self._lev(row, grid.step * knot), append=0.0) / width
            else:
                offset = {"upper": 1.0, "rounding": 0.5, "lower": 0.0}[grid.method]
                above = self.sf(row, grid.step * knot + offset * width)
            above[ends - 1] = 0.0
            before = np.roll(above, 1)
            before[ends - sizes[rows]] = 1.0
            yield row, knot, before - above


class RandomLosses(Model):
    """One default among these obligors, each with its probability."""

    zero, positive = 0.0, 1.0

    def __init__(self, shares: Shares, chances: Array) -> None:
        self._shares, self._chances = shares, chances
        self.typical = self.moment(1)

    def graded(self, grid: Grid) -> Graded:
        masses = np.zeros(grid.nodes + 1)
        for row, knot, mass in self._shares.on_knots(grid):
            knot = np.minimum(knot, grid.nodes)
            masses += np.bincount(knot, self._chances[row] * mass, grid.nodes + 1)
        # Differences of limited means leave rounding errors of either sign, which nearly cancel.
        above = np.maximum.accumulate(np.cumsum(masses[::-1]))[::-1].clip(0.0, 1.0)
        masses = np.where(masses.min() < 0, -np.diff(above, append=0.0), masses)
        mean, second = (self._shares.moment(k) / grid.step**k for k in (1, 2))
        noise = float(
            self._chances
            @ np.where(self._shares.exposure < grid.step, mean - second, np.minimum(mean, 1 / 6))
        )
        return Graded([graded.trimmed(masses[:-1])], noise, 1.0, 1e-11, float(masses[-1]))

    def moment(self, k: int) -> float:
        with np.errstate(over="ignore"):
            return float(self._chances @ self._shares.moment(k))

    def support(self) -> tuple[float, float]:
        exposure, given = self._shares[:2]
        low, high = given.support() if given else (0.0, 1.0)
        return low * float(exposure.min()), high * float(exposure.max())

    def large(self, amount: float, k: int) -> float:
        rows = np.flatnonzero(self._shares.exposure > amount)
        # A midpoint rule is enough here, as the tail is bounded and soon ends.
        width = (self._shares.exposure[rows] - amount) / 8
        points = [amount + (i + 0.5) * width for i in range(8)] if k else [amount + 0 * width]
        each = sum(
            (k * x ** (k - 1) * width if k else 1.0) * self._shares.sf(rows, x) for x in points
        )
        return float(self._chances[rows] @ each)

    def work(self, nodes: int) -> float:
        return 4.0 * min(len(self._chances), _IN_FULL)

    def combs(self) -> list[Comb]:
        return self._combs

    @cached_property
    def _combs(self) -> list[Comb]:
        """Nearly fixed shares of like exposures have the period of their mean."""
        mean, second = self.moment(1), self.moment(2)
        return [Comb(mean, math.exp(-2 * math.pi**2 * max(second / mean**2 - 1, 0.0)))]
