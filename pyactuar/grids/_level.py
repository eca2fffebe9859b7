"""One lattice of a rung, read as a smooth distribution plus exact atoms."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyactuar._core import Array, Indices
from pyactuar.grids._points import Points, sums_from

_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(4)


class Estimate(NamedTuple):
    """Values, and an estimate from above of the absolute error of each."""

    value: Array
    error: Array


def extrapolated(coarse: Array, fine: Array, gain: float) -> Array:
    """Return the limit for a step of 0 by Richardson's rule: fine + gain (fine - coarse).

    Positive values are extrapolated in their logarithms, which is far better in a tail.
    """
    with np.errstate(all="ignore"):
        ratio = np.clip(fine / coarse, 0.05, 20)
        return np.where((fine > 0) & (coarse > 0), fine * ratio**gain, fine)


class Level:
    """The masses that are left on a lattice once the listed atoms are taken out.

    Everything here is about the outcomes up to the knot ``last``, which is the rung's top. A
    method with ``upper`` is about P(x < S <= top) if that is true, and otherwise about P(S <= x).

    Attributes
    ----------
    outside : float
        P(S > top), found as 1 less the rest.
    rounding : float
        The absolute error that this subtraction may leave.
    noise : float
        The variance that the lattice and the reading of it add, in money squared over top squared.
    inexact : float
        A relative error in the model's input.
    """

    outside: float
    rounding: float
    noise: float
    inexact: float

    def __init__(self, masses: Array, step: float, last: int, atoms: Points, zero: float) -> None:
        self.step, self.last, self.atoms, self.zero = step, last, atoms, zero
        self._masses = masses

    def mass(self) -> float:
        """Return P(0 < S <= top)."""
        smooth = float(self._masses[: self.last].sum()) + self._masses[self.last] / 2
        return float(smooth + self.atoms.masses.sum())

    def cells(self, upper: bool) -> Array:
        """Return the smooth part's average over each cell between two knots."""
        return self._above if upper else self._below

    @cached_property
    def _below(self) -> Array:
        return np.cumsum(self._masses)

    @cached_property
    def _above(self) -> Array:
        inside, beyond = self._masses[: self.last + 1].copy(), self._masses[self.last :].copy()
        inside[-1] = beyond[0] = inside[-1] / 2
        return np.concatenate([sums_from(inside)[1:-1], -np.cumsum(beyond)])

    def smooth(self, x: Array, upper: bool, back: Indices | int = 0) -> Array:
        """Return the smooth part at x, from the parabola of the cell ``back`` cells before x's."""
        position = x / self.step
        cell = (np.minimum(position.astype(np.intp), self.last - 1) - back).astype(np.intp)
        middle, slope, bend = self._parabola(cell, upper)
        way = position - cell - 0.5
        return middle + way * slope + (way * way - 1 / 12) * bend

    def _parabola(self, cell: Indices, upper: bool) -> tuple[Array, Array, Array]:
        """Return the parabola that has the right average over a cell and over its neighbours."""
        cells = self.cells(upper)
        middle = cells[cell]
        # The first cells may hold a whole scale of the model, so they are not interpolated.
        before, after = (np.where(cell > 1, cells[cell + side], middle) for side in (-1, 1))
        return middle, (after - before) / 2, (after - middle + (before - middle)) / 2

    def area(
        self, low: Array, high: Array, upper: bool, origin: float = 0, power: int = 1
    ) -> Array:
        """Integrate the probability from low to high, against the growth of |x - origin|^power."""
        if power > 1:
            ends = zip(low.tolist(), high.tolist(), strict=True)
            return np.array([self._weighted(a, b, upper, origin, power) for a, b in ends])
        return self._smooth_area(low, high, upper) + self._atomic_area(low, high, upper)

    def doubt(self, x: Array, width: Array, upper: bool) -> Array:
        """Return how far an area of this width that ends at x may be off, if x is no knot.

        Mass that is crowded between x and the nearest knot looks the same on several steps, so
        comparing them would not show this error.
        """
        position = x / self.step
        knot = np.clip(np.rint(position), 1, self.last).astype(np.intp)
        bends = (np.abs(self._parabola(knot - side, upper)[2]) for side in (0, 1))
        return np.minimum(np.abs(position - knot) * self.step, width) * np.add(*bends) * (x > 0)

    def _smooth_area(self, low: Array, high: Array, upper: bool) -> Array:
        start, stop = low / self.step, high / self.step
        first, last = (np.minimum(end.astype(np.intp), self.last - 1) for end in (start, stop))

        def within(cell: Indices, a: Array, b: Array) -> Array:
            middle, slope, bend = self._parabola(cell, upper)
            a, b = a - cell - 0.5, b - cell - 0.5
            square = (a * a + a * b + b * b) / 3 - 1 / 12
            return middle + slope * (a + b) / 2 + bend * square

        apart = last > first
        split = np.where(apart, first + 1, stop)
        out = within(first, start, split) * np.where(apart, split * self.step - low, high - low)
        out += within(last, last, stop) * np.where(apart, high - last * self.step, 0.0)
        whole = _between(self.cells(upper)[: self.last], first + apart, last, upper)
        return out + self.step * whole

    def _atomic_area(self, low: Array, high: Array, upper: bool) -> Array:
        amounts, masses = self.atoms
        if not amounts.size:
            return np.zeros(low.shape) if upper else self.zero * (high - low)
        values = sums_from(masses) if upper else self.zero + np.r_[0.0, np.cumsum(masses)]
        edges = np.r_[0.0, amounts, amounts[-1]]
        first, last = (np.searchsorted(amounts, end, side="right") for end in (low, high))
        apart = last > first
        out = values[first] * (np.where(apart, edges[first + 1], high) - low)
        out += values[last] * np.where(apart, high - edges[last], 0.0)
        return out + _between(values * np.diff(edges), first + apart, last, upper)

    def _weighted(self, low: float, high: float, upper: bool, origin: float, power: int) -> float:
        knots = self.step * np.arange(int(low / self.step) + 1, int(high / self.step) + 1)
        edges = np.r_[low, knots[(knots > low) & (knots < high)], high]
        half = np.diff(edges)[:, None] / 2
        x = edges[:-1, None] + half * (1 + _GAUSS_POINTS)
        weights = power * np.abs(x - origin) ** (power - 1) * half * _GAUSS_WEIGHTS
        out = float((weights * self.smooth(x, upper)).sum())
        amounts, masses = np.r_[0.0, self.atoms.amounts], np.r_[self.zero, self.atoms.masses]
        reached = np.abs(np.clip(amounts, low, high) - origin) ** power
        end = np.abs(np.float64(low if upper else high) - origin) ** power
        return out + float(masses @ np.abs(reached - end))


def _between(values: Array, first: Indices, stop: Indices, falling: bool) -> Array:
    """Return the sums of ``values[first:stop]``, from the end at which the values are small."""
    if first.size == 1:
        return np.array([values[int(first[0]) : int(stop[0])].sum()])
    if falling:
        sums = sums_from(values)
        return sums[first] - sums[stop]
    sums = np.concatenate([[0.0], np.cumsum(values)])
    return sums[stop] - sums[first]
