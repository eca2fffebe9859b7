"""The planner: answers about a model, each with an estimate of its error."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar._core import Array, Indices, Outline
from pyactuar.grids._areas import Areas
from pyactuar.grids._graded import Grid, in_turn
from pyactuar.grids._ladder import Ladder
from pyactuar.grids._level import Estimate, Level
from pyactuar.grids._model import Model
from pyactuar.grids._outlook import Outlook
from pyactuar.grids._points import SAME, Points, common_step
from pyactuar.grids._reader import SMALLEST, Reader
from pyactuar.grids._rung import Rung, list_atoms
from pyactuar.grids._table import Tails

DEFAULT_RTOL = 1e-4
# The most knots or sums with which the probability of one amount is looked for.
_MOST_FOR_PMF = 2**23
_MOST_REFINED = 2**20  # knots, for figures that are not read from the ladder


class Planner:
    """Decides which lattices of a model to compute, and answers questions from them.

    Methods take flat arrays without NaN. None of them warns: the caller compares the errors with
    ``rtol`` times the size of the answer, or times ``floor`` if an amount is nearer to 0 than that.
    """

    floor = 0.0

    def __init__(self, model: Model, rtol: float = DEFAULT_RTOL) -> None:
        self.model, self.rtol = model, rtol

    def __reduce__(self) -> tuple[Any, ...]:
        return Planner, (self.model, self.rtol)

    def tighter(self) -> "Planner":
        """Return a planner of the same loss that allows a hundredth of the error."""
        return Planner(self.model, max(self.rtol / 100, 1e-9))

    @property
    def missing(self) -> float:
        """The probability that has no amount."""
        return self.model.missing

    def outline(self) -> Outline:
        """Return the distribution as one integral over it needs it."""
        return Outlook(self, lambda x: self.model.large(x, 0)).outline()

    @cached_property
    def ladder(self) -> Ladder:
        """The lattices."""
        return Ladder(self.model, self.rtol)

    @cached_property
    def areas(self) -> Areas:
        """Their integrals."""
        return Areas(self.ladder, self.rtol / 2)

    @cached_property
    def _reader(self) -> Reader:
        return Reader(self.ladder, self.areas, None)

    @contextmanager
    def running(self, run: Any) -> Iterator[None]:
        """Hand the independent tasks of any lattice computed within the block to ``run``."""
        self.ladder.run = run
        try:
            yield
        finally:
            self.ladder.run = in_turn

    def support(self) -> tuple[float, float]:
        """Return the least and the greatest possible amount."""
        return self.model.support()

    def moment(self, k: int) -> tuple[float, float]:
        """Return E[S^k] and its error."""
        return self.model.moment(k), 0.0

    def central(self, k: int) -> tuple[float, float]:
        """Return the second or the third central moment, and its error."""
        return self.model.cumulants()[k - 1], 0.0

    def tails(self, x: Array) -> Tails:
        """Return P(S <= x) and P(S > x)."""
        return self._reader.tails(x)

    def tail_error(self, x: Array, tails: Tails, upper: bool) -> Array:
        """Return the relative error of one tail, in its value or else in the amount."""
        values = tails.upper if upper else tails.lower
        with np.errstate(divide="ignore", invalid="ignore"):
            relative = np.fmin(tails.error / values, tails.shift / np.maximum(abs(x), self.floor))
        return np.where((values < SMALLEST) | (tails.error == 0), 0.0, relative)

    def quantile(self, lower: Array, upper: Array, errors: bool = True) -> Estimate:
        """Return the quantiles that leave ``lower`` below or at them, and ``upper`` above."""
        return self._reader.quantile(lower, upper, errors)

    def atoms(self, top: float) -> Points:
        """Return the atoms above 0 and up to ``top`` that are kept exactly."""
        amounts, masses = self.ladder.rung(int(self.ladder.index(np.array([top]))[0])).atoms
        return Points(amounts[amounts <= top], masses[amounts <= top])

    def jumps(self, low: float, high: float) -> tuple[Array, Array]:
        """Return the kept atoms from ``low`` to ``high``, that at 0 too, and their masses."""
        top = min(high, self.support()[1]) * (1 + SAME)
        amounts, masses = self.atoms(top) if top > 0 and top >= low else np.zeros((2, 0))
        if low <= 0 <= high and (zero := self.tails(np.zeros(1)).lower)[0]:
            amounts, masses = np.append(0.0, amounts), np.append(zero, masses)
        inside = amounts >= low * (1 - SAME)
        return amounts[inside], masses[inside]

    def pmf(self, x: Array) -> Estimate:
        """Return P(S = x). The error is above 0 where there are too many atoms to list."""
        value, error = np.where(x == 0, self.model.zero, 0.0), np.zeros(x.size)
        inside = np.flatnonzero((x > 0) & (x <= self.support()[1] * (1 + SAME)) & np.isfinite(x))
        for _, mine in self.ladder.groups(x[inside]):
            mine = inside[mine]
            top = float(x[mine].max()) * (1 + 4 * SAME)
            listing = list_atoms(self.model, top, _MOST_FOR_PMF)
            value[mine] = listing.points.mass_at(x[mine])
            if not listing.complete:
                part = self.model.atomic(top)
                unlisted = 1 - part.missing - part.zero if part else 1.0
                unlisted -= float(listing.points.masses.sum())
                error[mine] = self._unlisted(x[mine], value[mine], unlisted)
        return Estimate(value, error)

    def _unlisted(self, x: Array, listed: Array, unlisted: float) -> Array:
        """Bound the mass at x that a listing has left out, by that of a short range around x."""
        if unlisted < 1e-14:
            return np.zeros(x.size)
        before, after = (self.tails(x * (1 + side * self.rtol)) for side in (-1, 1))
        around = np.minimum(after.lower - before.lower, before.upper - after.upper)
        return np.clip(around - listed, 0.0, unlisted)

    def lev(self, u: Array) -> Estimate:
        """Return E[min(S, u)]."""
        value, error = np.minimum(u, 0.0), np.zeros(u.size)
        whole = u >= self.support()[1]
        value[whole] = self.areas.mean if whole.any() else 0.0
        if (inside := (u > 0) & ~whole).any():
            zeros = np.zeros(np.count_nonzero(inside))
            value[inside], error[inside] = self.areas.area(zeros, u[inside], zeros, True)
        return Estimate(value, error)

    def stop_loss(self, d: Array, base: Array | None = None) -> Estimate:
        """Return E[max(S - d, 0)], to ``rtol`` of itself plus ``base``."""
        mean, (least, most) = self.areas.mean, self.support()
        with np.errstate(invalid="ignore"):
            value, error = np.where(d >= most, 0.0, mean - d), np.zeros(d.size)
        if math.isfinite(mean) and (inside := (d > least) & (d < most)).any():
            low = d[inside]
            base = np.zeros(low.size) if base is None else base[inside]
            value[inside], error[inside] = self.areas.area(low, low + np.inf, base, True)
        return Estimate(value, error)

    def shortage(self, d: Array, base: Array) -> Estimate:
        """Return E[max(d - S, 0)], to ``rtol`` of itself plus ``base``."""
        top = np.clip(d, 0.0, self.support()[1])
        top[np.isinf(top)] = 0.0
        value, error = self.area(np.zeros(d.size), top, base, False)
        return Estimate(value + np.maximum(d - top, 0.0), error)

    def area(self, low: Array, high: Array, base: Array, upper: bool) -> Estimate:
        """Integrate P(S > x) or P(S <= x) from low to high."""
        return self.areas.area(low, high, base, upper)

    def expected_shortfall(self, q: Array) -> Estimate:
        """Return the mean of the worst 1 - q of outcomes."""
        x, off = self.quantile(q, 1 - q)
        value, error = x.copy(), off.copy()
        if (known := np.isfinite(x)).any():
            x, off, tail = x[known], off[known], 1 - q[known]
            excess, excess_error = self.stop_loss(x, x * tail)
            # The sum is least at the true quantile, so an error there counts only in second order.
            sides = self.tails(np.concatenate([np.maximum(x - off, 0.0), x + off])).upper
            slope = np.abs(sides.reshape(2, -1) / tail - 1).max(axis=0)
            value[known] = x + excess / tail
            error[known] = excess_error / tail + off * np.minimum(
                slope, 1 + off * slope / (x + 1e-300)
            )
            error[known & np.isinf(value)] = 0.0
        return Estimate(value, error)

    def above(self, x: float) -> tuple[float, float]:
        """Return P(S > x) and its error, refined until the value itself is accurate."""
        if x <= 0 or x >= self.support()[1] * (1 - SAME):
            return float(self.tails(np.array([x])).upper[0]), 0.0
        return self.areas.probability(x, True)

    def cte(self, q: Array) -> Estimate:
        """Return E[S | S > VaR]. It is the expected shortfall, unless the VaR is an atom."""
        value, error = self.expected_shortfall(np.minimum(q, 1 - 2**-53))
        value[q == 1] = np.nan
        for i, (x, off) in enumerate(zip(*self.quantile(q, 1 - q), strict=True)):
            if q[i] == 1 or not math.isfinite(x):
                continue
            atom, mass = self._atom_near(float(x), float(off))
            if mass <= self.rtol / 16 * (1 - q[i]):
                error[i] += mass / (1 - q[i]) * (value[i] - x) if mass and value[i] < np.inf else 0
                continue
            tail, tail_error = self.above(atom)
            if atom == x or tail <= 1 - q[i] < tail + mass:
                excess, excess_error = (float(v[0]) for v in self.stop_loss(np.array([atom])))
                value[i] = atom + excess / tail if tail else np.nan
                if math.isfinite(value[i]):
                    error[i] = (excess_error + excess * tail_error / tail) / tail
        return Estimate(value, error)

    def refine(
        self, x: float, figures: Callable[[Grid], Array], layered: bool = False, most: float = 0.0
    ) -> Estimate:
        """Return the limit of ``figures(grid)`` for a fine step. They look at amounts up to x.

        ``layered`` allows finer layers. A ``most`` above 0 is the largest step to trust.
        """
        model, ladder = self.model, self.ladder
        if x <= 0:  # any step keeps the mean of each claim
            values = figures(Grid(model.typical, 64))
            return Estimate(values, np.zeros(values.size))
        end = math.ldexp(ladder.unit, int(ladder.index(np.array([x]))[0]))
        if model.discrete and (step := common_step(model.generators(end), x / _MOST_REFINED)):
            step /= 2 ** max(math.ceil(math.log2(32 * step / x)), 0)
            values = figures(Grid(step, int(end / step) + 2))
            return Estimate(values, np.zeros(values.size))
        rung = Rung(model, end, self.rtol, lambda: ladder.run, listed=False, layered=layered)
        rung.last = max(min(rung.last, int(math.log2(_MOST_REFINED))), rung.first)
        if most:
            rung.first = min(max(rung.first, math.ceil(math.log2(end / most))), rung.last)
        known = figures(rung.grid(rung.first))
        least = 1e-12 * float(np.abs(known).sum())

        def figure(level: Level, which: Indices) -> Array:
            number = round(math.log2(end / level.step))
            return (known if number == rung.first else figures(rung.grid(number)))[which]

        return rung.converge(figure, known.size, lambda v, _: self.rtol / 2 * (abs(v) + least))[0]

    def _atom_near(self, x: float, off: float) -> tuple[float, float]:
        """Return the most likely atom within ``off`` of x, and its probability."""
        if x == 0:
            return 0.0, float(self.tails(np.zeros(1)).lower[0])
        amounts, masses = self.atoms((x + off) * (1 + SAME))
        near = np.flatnonzero(amounts >= (x - off) * (1 - SAME))
        if not near.size:
            return x, 0.0
        best = near[masses[near].argmax()]
        same = abs(amounts[best] - x) <= SAME * x
        return x if same else float(amounts[best]), float(masses[best])
