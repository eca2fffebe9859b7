"""Each line's part of a risk measure or a price, from lattices that the planner refines."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from pyactuar import grids
from pyactuar._core import Array, Function
from pyactuar.grids import SAME, Estimate, Grid, Planner, sums_from
from pyactuar.models.lines._joint import Joint

_SPIKE = 0.1  # a knot with more than this share of a tail hides what happens within one step
_STRIDE = 4.0  # a price is added up over ranges of amounts that grow by this factor


class Allocation:
    """Allocations among lines whose losses are 0 or more. Nothing here warns."""

    def __init__(self, joint: Joint, planner: Planner) -> None:
        self._joint, self._planner = joint, planner

    def shortfall(self, level: float) -> Estimate:
        """Return each line's mean over the worst 1 - level of totals."""
        q = np.array([level])
        means, x = self._joint.means, float(self._planner.quantile(q, 1 - q).value[0])
        if x == 0:
            return Estimate(means / (1 - level), np.zeros(means.size))
        finite = np.isfinite(means)

        def figures(grid: Grid, p: Array, parts: Array) -> tuple[Array, float]:
            cdf = np.cumsum(p)
            k = min(int(np.searchsorted(cdf, level)), p.size - 1)
            over = (cdf[k] - level) / p[k] if p[k] else 0.0
            below = parts[:, : k + 1].sum(axis=1) - max(over, 0.0) * parts[:, k]
            return (means - below)[finite] / (1 - level), p[k] / min(level, 1 - level)

        value, error = means.copy(), np.zeros(means.size)
        value[finite], error[finite] = self._refined(x, figures, self._joint.sizes[finite])
        return Estimate(value, error)

    def _refined(
        self, x: float, figures: Callable[[Grid, Array, Array], tuple[Array, float]], sizes: Array
    ) -> Estimate:
        """Refine figures that each belong to a line of some size, and say how spiky x is.

        Next to an atom, a line far smaller than the step looks the same on every lattice, so that
        comparing two of them would not show the error.
        """
        hidden = np.zeros(sizes.size)

        def on(grid: Grid) -> Array:
            values, spike = figures(grid, *self._joint.parts(grid))
            hidden[:] = np.where((spike > _SPIKE) & (sizes < 4 * grid.step), sizes, 0.0)
            return values

        value, error = self._planner.refine(x, on, layered=True)
        if hidden.any() and error.any():
            fine = float(hidden[hidden > 0].min()) / 8
            value, error = self._planner.refine(x, on, layered=True, most=fine)
            error = error + hidden
        return Estimate(value, error)

    def given(self, totals: Array) -> Estimate:
        """Return E[X[i] | S = x], with one row a total x. It is NaN where S cannot be x."""
        planner, lines = self._planner, self._joint.sizes.size
        value, error = np.full((totals.size, lines), np.nan), np.zeros((totals.size, lines))
        low, high = planner.support()
        value[(totals == 0) & (low == 0)] = 0.0
        inside = (totals > 0) & (totals >= low * (1 - SAME)) & (totals <= high * (1 + SAME))
        rows = np.flatnonzero(inside)
        for rung, group in planner.ladder.groups(totals[rows]):
            mine = rows[group]
            x, top = totals[mine], float(totals[mine].max())
            atoms = grids.Points(*planner.jumps(0.99 * float(x.min()), 1.01 * top))
            near = atoms.amounts.size or planner.model.discrete
            atomic = self._joint.atomic_part(2.2 * top) if near else None
            at_atom = atoms.mass_at(x) > 0
            if atomic and planner.model.discrete:
                # Between the atoms there is nothing, unless they are too many to list.
                at_atom |= not planner.ladder.rung(rung).complete
            elif (rest := ~at_atom if atomic else np.ones(x.size, dtype=bool)).any():
                value[mine[rest]], error[mine[rest]] = self._ratios(x[rest], atomic)
            if atomic and at_atom.any():
                own = Allocation(atomic, Planner(atomic.total, planner.rtol))
                value[mine[at_atom]], error[mine[at_atom]] = own._ratios(x[at_atom], None)
        return Estimate(value, error)

    def _ratios(self, x: Array, without: Joint | None) -> Estimate:
        """Return E[X[i] | S = x] among all outcomes, or among those that ``without`` lacks."""
        sizes = self._joint.sizes

        def figures(grid: Grid, p: Array, parts: Array) -> tuple[Array, float]:
            if without:
                masses, amounts = without.parts(grid)
                p, parts = np.where(p - masses > 1e-12 * p, p - masses, 0.0), parts - amounts
            knots, at = np.arange(p.size), grids.graded.on_knots(x / grid.step)
            mass = np.interp(at, knots, p)
            rows = np.array([np.interp(at, knots, row) for row in parts]).T
            ratios = rows / np.where(mass > 0, mass, np.inf)[:, None]
            around = np.maximum(*(np.interp(at + side, knots, p) for side in (-4, 4)))
            return ratios.ravel(), float((mass > 2 * around).any())

        found = self._refined(float(x.max()), figures, np.tile(sizes, x.size))
        value, error = (values.reshape(x.size, -1) for values in found)
        sums = value.sum(axis=1)
        return Estimate(value * (x / np.where(sums > 0, sums, np.nan))[:, None], error)

    def price(self, g: Function) -> Estimate:
        """Return each line's mean when the total's tail probabilities are distorted by g."""
        planner, means = self._planner, self._joint.means
        if not planner.model.positive:
            return Estimate(means, np.zeros(means.size))
        finite, top = np.isfinite(means), self._first_top()
        total, error, term, ratio, guess = np.zeros((5, means.size))
        first, settled = True, np.zeros(means.size, dtype=bool)
        while True:
            tail = self._tail(top)
            last = float(g(np.array([tail]))[0]) * top <= 1e-9 * total[means > 0].min()
            band = _Band(self._joint, g, top, tail, first, last)
            # A term needs only the accuracy of the sum that it joins.
            found = planner.refine(top, partial(band.figures, base=total), layered=True)
            before, term = term, np.maximum(found.value - total, 0.0)
            total, error = total + term, error + found.error
            if last:
                return Estimate(np.where(finite, total, np.inf), error)

            # Under a power tail the terms end as a geometric series.
            with np.errstate(divide="ignore", invalid="ignore"):
                was, ratio = ratio, np.where(term > 0, term / before, 0.0)
                rest = np.where(ratio < 1 - 1e-4, term * ratio / (1 - ratio), np.inf)
                change = np.where(np.isinf(rest), abs(ratio - was) * total, total + rest - guess)
            guess, change = total + rest, np.abs(np.nan_to_num(change, nan=np.inf))
            unseen = band.left > 2 * rest + 1e-9 * total
            calm = ~finite | ((change <= planner.rtol / 4 * total) & ~unseen & (tail < 1e-6))
            if (calm & settled).all() or tail < 1e-200 or top > 1e280:
                known = finite & np.isfinite(guess)
                return Estimate(np.where(known, guess, np.inf), np.where(known, error + change, 0))
            top, first, settled = _STRIDE * top, False, calm

    def _tail(self, x: float) -> float:
        tail, missing = float(self._planner.tails(np.array([x])).upper[0]), self._planner.missing
        return tail - missing if tail > missing * (1 + 1e-6) else 0.0

    def _first_top(self) -> float:
        """Return an amount whose lattices resolve all the smaller totals that matter."""
        planner, means = self._planner, self._joint.means
        positive, ladder = planner.model.positive, planner.ladder
        middle = planner.quantile(np.array([1 - positive / 2]), np.array([positive / 2])).value
        top = ladder.top(int(ladder.index(middle)[0]))
        least = min(float(means[means > 0].min()), top * positive)
        while (positive - self._tail(top / 256)) * top / 256 > 10 * planner.rtol * least:
            top /= _STRIDE
        return top


class _Band:
    """The part of a price from the totals around a quarter of ``top``.

    Each total is shared between two neighbouring bands, so that no band has a sharp edge.
    """

    left: Array  # each line's mean over the totals beyond the top

    def __init__(
        self, joint: Joint, g: Function, top: float, tail: float, first: bool, last: bool
    ) -> None:
        self._joint, self._g, self._top, self._tail = joint, g, top, tail
        self._ends = [float(first), 1.0, float(last)]

    def figures(self, grid: Grid, base: Array) -> Array:
        p, parts = self._joint.parts(grid)
        stop = int(self._top / grid.step * (1 + SAME)) + 1
        p, parts = p[:stop], parts[:, :stop]
        beyond = 1 - p.sum() - self._joint.total.missing if self._tail > 1e-8 else self._tail
        weights = -np.diff(self._g(np.clip(max(beyond, 0.0) + sums_from(p), 0.0, 1.0)))
        peaks = self._top / _STRIDE ** np.array([2, 1, 0])
        weights *= np.interp(grid.step * np.arange(stop), peaks, self._ends)
        self.left = self._joint.means - parts.sum(axis=1)
        return np.asarray(base + parts @ (weights / np.where(p > 0, p, math.inf)))
