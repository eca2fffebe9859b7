"""The cdf and the quantiles, read from the tables of a ladder.

A table is refined until it is accurate for all probabilities above some *floor*. A question about
a smaller probability goes to the table of the next floor, so that the far tail costs nothing until
it is asked for. Each table is held to the values of its neighbours, so the cdf never steps back.
"""

from collections.abc import Callable

import numpy as np

from pyactuar._core import Array, Mask
from pyactuar.grids._areas import Areas
from pyactuar.grids._ladder import Ladder
from pyactuar.grids._level import Estimate
from pyactuar.grids._table import CdfTable, Tails

_FLOORS = (5e-4, 5e-7, 1e-12, 1e-24, 1e-60, 1e-150, 1e-280)
# Probabilities below the last floor are returned as they come.
SMALLEST = _FLOORS[-1]
# However small a layer's amounts are, its table is not refined beyond this share of the loss.
_LEAST_SCALE = 1 / 64


class Reader:
    """Reads a ladder. ``scale(x)`` is the amount to which the error at x is compared."""

    def __init__(
        self, ladder: Ladder, areas: Areas, scale: Callable[[Array], Array] | None
    ) -> None:
        self._ladder, self._areas, self._model = ladder, areas, ladder.model
        self._key, self._scale = scale, scale or (lambda x: x)
        self._tol = ladder.rtol / 2
        self._starts: dict[int, tuple[float, float]] = {}

    def _at_level(self, k: int, level: int, floor: int) -> CdfTable:
        rung = self._ladder.rung(k)
        first = rung.level(rung.first)
        careful = first.rounding > self._tol / 16 * max(first.outside, _FLOORS[floor])
        key = "table", level, careful and floor + 1
        if key not in rung.kept:
            rung.kept.pop(("table", level - 2, key[2]), None)
            beyond = self._areas.beyond(k, _FLOORS[floor] / 4) if careful else None
            rung.kept[key] = CdfTable(rung, level, beyond)
        return rung.kept[key]  # type: ignore[no-any-return]

    def _table(self, k: int, floor: int) -> CdfTable:
        rung, key = self._ladder.rung(k), ("chosen", floor, self._key)
        if key not in rung.kept:

            def scale(x: Array) -> Array:
                return np.maximum(self._scale(x), _LEAST_SCALE * x)

            for level in rung.levels(self._table(k, floor - 1).level if floor else None):
                table = self._at_level(k, level, floor)
                if table.passes(_FLOORS[floor], self._tol, scale):
                    break
            rung.kept[key] = table
        return rung.kept[key]  # type: ignore[no-any-return]

    # The cdf.

    def tails(self, x: Array) -> Tails:
        """Return both tails at any amounts but NaN."""
        model, (least, most) = self._model, self._model.support()
        out = np.zeros((4, x.size))
        out[1] = 1.0
        none = (x >= 0) & (x < max(least * (1 - 1e-12), self._ladder.top(self._ladder.lowest)))
        out[0, none], out[1, none] = model.zero, model.positive
        whole = x >= min(most * (1 - 1e-13), self._ladder.top(self._ladder.highest))
        out[0, whole], out[1, whole] = 1 - model.missing, model.missing
        inside = np.flatnonzero((x > 0) & ~none & ~whole)
        for k, mine in self._ladder.groups(x[inside]):
            out[:, inside[mine]] = self._in_rung(k, x[inside[mine]])
        return Tails(*out)

    def _in_rung(self, k: int, x: Array) -> Array:
        out, todo = np.empty((4, x.size)), np.arange(x.size)
        near = np.zeros(x.size, dtype=bool)
        for floor, least in enumerate(_FLOORS):
            table = self._table(k, floor)
            lower, upper, error, shift = table.tails(x[todo])
            if floor:
                left = lower < upper
                smaller = np.minimum(np.where(left, lower, upper), _FLOORS[floor - 1])
                lower, upper = np.where(left, (smaller, 1 - smaller), (1 - smaller, smaller))
            out[:, todo] = lower, upper, error, shift
            near[todo] = (lower <= self._edge(table, False)) | (-upper <= self._edge(table, True))
            todo = todo[np.minimum(lower, upper) < least]
            if not todo.size:
                break
        # Below the smallest claims the cdf is P(S = 0), but for rounding.
        zero, positive = self._model.zero, self._model.positive
        gained = np.where(out[0] <= 0.5, out[0] - zero, positive - out[1])
        flat = gained <= 1e-12 * min(zero, positive)
        out[0, flat], out[1, flat] = zero, positive
        near &= ~flat & (out[1] > 0)
        if near.any() and k > self._ladder.lowest + 1:
            below, above = self._start(k)
            out[0, near] = np.maximum(out[0, near], below)
            out[1, near] = np.minimum(out[1, near], above)
        return out

    def _start(self, k: int) -> tuple[float, float]:
        """Return both tails at the top of the rung below."""
        if k not in self._starts:
            lower, upper = self._in_rung(k - 1, np.array([self._ladder.top(k - 1)]))[:2, 0]
            self._starts[k] = lower, upper
        return self._starts[k]

    def _edge(self, table: CdfTable, upper: bool) -> float:
        """Return a value of one side that the rung below certainly does not reach."""
        if upper not in table.edges:
            x = np.array([table.low * (1 + min(8 * self._ladder.rtol, 0.01))])
            lower, higher, error, _ = (float(part[0]) for part in table.tails(x))
            zero, positive = self._model.zero, self._model.positive
            gained = lower - zero if lower <= 0.5 else min(positive - higher, higher)
            margin = 8 * self._ladder.rtol * max(gained, 0.0) + 2 * error
            # The side that is near 1 has no digits left to compare.
            if upper:
                table.edges[upper] = -higher + margin if lower + margin > 0.4 else -1.0 - 1e-9
            else:
                table.edges[upper] = lower + margin if higher > 0.4 else -1.0
        return table.edges[upper]

    # Quantiles.

    def quantile(self, lower: Array, upper: Array, errors: bool = True) -> Estimate:
        """Return the smallest amounts with P(S <= x) >= lower, where upper is 1 less that.

        The smaller of the two is taken as exact. Without ``errors``, no error is estimated.
        """
        model, (least, most) = self._model, self._model.support()
        value, error = np.zeros((2, lower.size))
        right = lower > 0.5
        # A level such as 0.9 is only known to half a unit in its last place, and so is 1 - 0.9.
        upper = upper + np.where(1 - lower == upper, np.minimum(1.2e-16, 1e-9 * upper), 0.0)
        slack = 1 + 2e-15
        at_zero = np.where(right, model.positive <= upper * slack, model.zero * slack >= lower)
        value[lower == 0], value[upper == 0] = least, most
        lost = (upper <= model.missing) & (model.missing > 0)
        value[lost] = np.nan
        inside = ~at_zero & ~lost & (lower > 0) & (upper > 0)
        level = np.where(right, upper, lower)
        floors = np.minimum(np.searchsorted(-np.array(_FLOORS), -level), len(_FLOORS) - 1)
        for kind in np.unique((2 * floors + right)[inside]).tolist():
            mine = np.flatnonzero(inside & (2 * floors + right == kind))
            floor, side = kind // 2, bool(kind % 2)
            goal = -level[mine] if side else level[mine]
            value[mine], error[mine] = self._search(goal, side, floor, errors)
        return Estimate(np.clip(value, least, most), error)

    def _reaches(self, k: int, goal: Array, upper: bool, floor: int) -> Mask:
        table = self._table(k, floor)
        return table.side(np.array([table.top]), upper) >= goal - 2e-15 * np.abs(goal)

    def _search(self, goal: Array, upper: bool, floor: int, errors: bool) -> Estimate:
        """Find the lowest rung that reaches each goal, and the quantile in it."""
        ladder = self._ladder
        value, error = np.empty((2, goal.size))
        waiting = [(ladder.guess(abs(float(goal.min())), upper), np.arange(goal.size))]
        while waiting:
            k, which = waiting.pop()
            k = min(max(k, ladder.lowest + 1), ladder.highest)
            here = self._reaches(k, goal[which], upper, floor)
            if (above := which[~here]).size:
                if k == ladder.highest:
                    value[above] = error[above] = np.inf
                else:
                    guess = ladder.guess(abs(float(goal[above].min())), upper)
                    waiting.append((max(k + 1, guess), above))
            which = which[here]
            near = goal[which] <= self._edge(self._table(k, floor), upper)
            if near.any() and k > ladder.lowest + 1:
                near[near] = self._reaches(k - 1, goal[which[near]], upper, floor)
                if (below := which[near]).size:
                    guess = ladder.guess(abs(float(goal[below].max())), upper)
                    waiting.append((min(k - 1, guess + 1), below))
                which = which[~near]
            if which.size:
                value[which], error[which] = self._solve(k, goal[which], upper, floor, errors)
        return Estimate(value, error)

    def _solve(self, k: int, goal: Array, upper: bool, floor: int, errors: bool) -> Estimate:
        """Refine further where the cdf is so flat that an accurate value leaves the amount open."""
        value, error = np.empty((2, goal.size))
        which, table = np.arange(goal.size), self._table(k, floor)
        for level in self._ladder.rung(k).levels(table.level):
            table = table if level == table.level else self._at_level(k, level, floor)
            value[which], error[which] = table.quantile(goal[which], upper, errors)
            which = which[error[which] > 1.5 * self._tol * self._scale(value[which])]
            if not which.size:
                break
        return Estimate(value, error)
