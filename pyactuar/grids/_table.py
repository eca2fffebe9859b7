"""The cdf over one rung: extrapolated from two lattices, monotone, and with its error.

Both tails are held, each to its own relative accuracy. To treat them alike, a *side* is a rising
function: the cdf for the lower side, and minus the survival function for the upper one.
"""

import math
from collections.abc import Callable
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from pyactuar._core import Array, Indices, Mask
from pyactuar.grids._graded import on_knots
from pyactuar.grids._level import Estimate, Level, extrapolated
from pyactuar.grids._points import sums_from
from pyactuar.grids._rung import SAFETY, Rung

# A cumulative probability that should equal a level can fall short of it by a few roundings.
_LEVEL_SLACK = 2e-15
_TINY = 1e-300


class Tails(NamedTuple):
    """P(S <= x) and P(S > x), an error in their values, and one in x that would do instead."""

    lower: Array
    upper: Array
    error: Array
    shift: Array


class _Curve:
    """The smooth part on evenly spaced knots, joined by cubics that never turn back."""

    def __init__(self, start: float, step: float, sides: tuple[Array, Array], rises: Array) -> None:
        self.start, self.step, self.sides, self.rises = start, step, sides, rises
        padded = np.concatenate([rises[:1], rises[:1], rises, rises[-1:], rises[-1:]])
        slopes = (7 * (padded[1:-2] + padded[2:-1]) - padded[:-3] - padded[3:]) / 12
        # Slopes of up to three times the rise keep a cubic monotone (Fritsch and Carlson 1980).
        self._slopes = np.clip(slopes, 0.0, 3 * np.minimum(padded[1:-2], padded[2:-1]))

    def _cubic(self, cell: Indices) -> tuple[Array, Array, Array]:
        rise, left, right = self.rises[cell], self._slopes[cell], self._slopes[cell + 1]
        return left, 3 * rise - 2 * left - right, left + right - 2 * rise

    def at(self, x: Array, upper: bool) -> Array:
        """Return one side at x."""
        position = np.clip(on_knots(x / self.step) - self.start, 0, len(self.rises))
        cell = np.minimum(position.astype(np.intp), len(self.rises) - 1)
        way, side = position - cell, self.sides[upper]
        a, b, c = self._cubic(cell)
        values = np.clip(side[cell] + way * (a + way * (b + way * c)), side[cell], side[cell + 1])
        return np.where(way == 1, side[cell + 1], values)

    def inverse(self, value: Array, upper: bool) -> Array:
        """Return the first x at which one side reaches the value."""
        side = self.sides[upper]
        cell = np.clip(np.searchsorted(side, value) - 1, 0, len(self.rises) - 1)
        rise = np.maximum(self.rises[cell], _TINY)
        a, b, c = (term / rise for term in self._cubic(cell))
        way = goal = np.clip(value - side[cell], 0.0, rise) / rise
        low, high = np.zeros(way.shape), np.ones(way.shape)
        for _ in range(40):  # Newton's method, kept within a bracket
            gap = way * (a + way * (b + way * c)) - goal
            if (done := np.abs(gap) < 1e-13).all():
                break
            low, high = np.where(gap < 0, way, low), np.where(gap > 0, way, high)
            guess = way - gap / np.maximum(a + way * (2 * b + 3 * way * c), 1e-9)
            guess = np.where((guess > low) & (guess < high), guess, (low + high) / 2)
            way = np.where(done, way, guess)
        return (self.start + cell + way) * self.step


def _at_knots(level: Level, first: int, stop: int, upper: bool) -> Array:
    """Return the smooth part at some knots. At an atom it comes from the left alone.

    Just right of an atom there may be much mass, as of a policy limit plus one small claim, and
    the lattice has moved some of that onto the atom's knot.
    """
    cells = level.cells(upper)
    values = (cells[first - 1 : stop - 1] + cells[first:stop]) / 2
    position = on_knots(level.atoms.amounts / level.step)
    apart = (position % 1 == 0) & (np.diff(position, prepend=0.0) >= 8)
    knot = position[apart & (position > first) & (position < stop - 1)].astype(np.intp)
    if knot.size:
        pinned = (7 * cells[knot - 1] - 4 * cells[knot - 2] + cells[knot - 3]) / 4
        ends = values[knot - first - 1], values[knot - first + 1]
        values[knot - first] = np.clip(pinned, np.minimum(*ends), np.maximum(*ends))
    return values


class CdfTable:
    """The estimate of one level, compared with that of the level before.

    ``beyond`` is P(S > top) with its error. Without it, each lattice's complement is used.
    """

    def __init__(self, rung: Rung, level: int, beyond: Estimate | None) -> None:
        self.level, self.low, self.top = level, rung.top / 2, rung.top
        self._rung, self._beyond, self._atoms = rung, beyond, rung.atoms
        fine = rung.level(level)
        self._steps = (
            fine.zero + np.r_[0.0, np.cumsum(rung.atoms.masses)],
            -sums_from(rung.atoms[1]),
        )
        self._curve = self._estimate(level)
        self._before = self._curve if rung.exact else self._estimate(level - 1)
        self._rounding, self._inexact, self._blur = fine.rounding, fine.inexact, rung.blur(level)
        self.edges: dict[bool, float] = {}
        self._at_atoms: dict[int, tuple[Array, Array]] = {}

        curve = self._curve
        self._knots = x = (curve.start + np.arange(len(curve.sides[0]))) * curve.step
        lower, upper = (self._with_atoms(curve.sides[side], x, side) for side in (False, True))
        self._smaller = np.minimum(lower, -upper)
        self._error, self._shift = np.zeros((2, x.size))
        for side in False, True:
            mine = (lower > -upper) == side
            if mine.any() and not rung.exact:
                values, slack = curve.sides[side][mine], 1e-12 * self._smaller[mine]
                before = self._before.at(x, side)
                self._error[mine] = SAFETY * np.abs(values - before[mine])
                early, late = (
                    _first_reaching(before, x, values - slack),
                    _first_reaching(before, x, values + slack),
                )
                self._shift[mine] = SAFETY * np.maximum(early - x[mine], x[mine] - late).clip(0)

    def _estimate(self, level: int) -> _Curve:
        fine = self._rung.level(level)
        margin = 2**level // 64
        first, stop = fine.last // 2 - margin, fine.last + margin + 1
        sides = [self._raw(fine, first, stop, side) for side in (False, True)]
        whole = sides[0][0] + sides[1][0]
        if not self._rung.exact:
            coarse, gain = self._rung.level(level - 1), self._rung.gain(level)
            roughs = [self._raw(coarse, first // 2, stop // 2 + 1, side) for side in (False, True)]
            whole += gain * (whole - roughs[0][0] - roughs[1][0])
            reach = 2 + int(2**level * math.sqrt(fine.noise))
            for rough, values in zip(roughs, sides, strict=True):
                shared = values[::2]
                factors = np.ones(len(values))
                np.divide(extrapolated(rough, shared, gain), shared, factors[::2], where=shared > 0)
                factors[1::2] = np.sqrt(factors[:-1:2] * factors[2::2])
                # Beside a jump the rule overshoots, so no value may move further than the blur.
                padded = np.pad(values, reach, mode="edge")
                ends = padded[: len(values)], padded[2 * reach :]
                np.clip(values * factors, np.minimum(*ends), np.maximum(*ends), out=values)
        below, above = sides
        # Each knot takes the smaller of the two, and the other follows from the total.
        middle = np.count_nonzero(below <= above)
        below[:middle] = np.maximum.accumulate(np.maximum(below[:middle], 0.0))
        above[middle:] = np.maximum.accumulate(above[middle:][::-1])[::-1]
        below[:middle] = np.minimum(below[:middle], whole / 2)
        above[middle:] = np.minimum(above[middle:], whole if not middle else whole / 2)
        below[middle:], above[:middle] = whole - above[middle:], whole - below[:middle]
        rises = np.where(np.arange(1, len(below)) < middle, np.diff(below), -np.diff(above))
        return _Curve(first, fine.step, (below, -above), np.maximum(rises, 0.0))

    def _raw(self, level: Level, first: int, stop: int, upper: bool) -> Array:
        values = _at_knots(level, first, stop, upper)
        if upper:
            values += level.outside if self._beyond is None else float(self._beyond.value[0])
        return values

    def _with_atoms(self, smooth: Array, x: Array, upper: bool) -> Array:
        return smooth + self._steps[upper][self._atoms.up_to(x)]

    def side(self, x: Array, upper: bool) -> Array:
        """Return the cdf, or minus the survival function."""
        return self._with_atoms(self._curve.at(x, upper), x, upper)

    def passes(self, floor: float, tolerance: float, scale: Callable[[Array], Array]) -> bool:
        """Tell whether all probabilities above ``floor`` are accurate, in value or in amount."""
        x = self._knots
        by_value = self._error <= tolerance * self._smaller
        by_amount = self._shift <= tolerance * scale(x)
        aside = (self._smaller < floor) | (x < self.low) | (x > self.top)
        return bool((by_value | by_amount | aside).all())

    def _errors(self, x: Array) -> tuple[Array, Array]:
        """Return the largest errors near x, in value and in amount."""
        return self._most_near(self._error, x), self._most_near(self._shift, x)

    def _most_near(self, values: Array, x: Array) -> Array:
        knot = np.rint(x / self._curve.step - self._curve.start).astype(np.intp)
        return reduce(np.maximum, (values[knot + offset] for offset in range(-4, 5)))

    @cached_property
    def _either(self) -> Array:
        """At each knot the smaller of its two relative errors, times the amount."""
        with np.errstate(over="ignore"):
            by_value = self._error / np.maximum(self._smaller, _TINY) * self._knots
        return np.minimum(by_value, self._shift)

    def _fixed_error(self, smaller: Array, upper: Mask | bool) -> Array:
        """Return the error in a probability that is the same at every level."""
        beyond = self._rounding if self._beyond is None else float(self._beyond.error[0])
        return (self._rounding + self._inexact + 1e-13) * smaller + np.where(upper, beyond, 0.0)

    def tails(self, x: Array) -> Tails:
        """Return both tails at x."""
        lower, upper = self.side(x, False), -self.side(x, True)
        right = lower > 0.5
        upper = np.where(right, np.clip(upper, 0.0, 0.5), 1 - lower)
        lower = np.where(right, 1 - upper, lower)
        error, shift = self._errors(x)
        # A knot on a plateau has no position to speak of, and one at a jump is off by few steps.
        own = self._shift[np.rint(x / self._curve.step - self._curve.start).astype(np.intp)]
        shift = np.minimum(shift, own + 3 * self._curve.step)
        # Beside a jump, some knots are right in value and the others in amount.
        shift = np.minimum(shift, self._most_near(self._either, x))
        fixed = self._fixed_error(np.minimum(lower, upper), right)
        shift = np.where(fixed > error, np.inf, shift + self._blur)
        if self._blur:
            error = error + self._rise(x, self._blur, right)
        return Tails(lower, upper, error + fixed, shift)

    def _rise(self, x: Array, width: float, upper: Mask) -> Array:
        rises = [self._curve.at(x + width, s) - self._curve.at(x - width, s) for s in (False, True)]
        return np.where(upper, rises[1], rises[0]) / 2

    def _solve(self, curve: _Curve, goal: Array, upper: bool) -> Array:
        """Return the first amount of the rung at which one side reaches its goal."""
        amounts, steps = self._atoms.amounts, self._steps[upper]
        first = int(np.searchsorted(amounts, self.low))
        amounts, steps = amounts[first:], steps[first:]
        key = upper + 2 * (curve is self._before)
        if key not in self._at_atoms:
            smooth = curve.at(amounts, upper)
            self._at_atoms[key] = np.maximum.accumulate(smooth + steps[1:]), smooth
        reached, smooth = self._at_atoms[key]
        index = np.searchsorted(reached, goal - _LEVEL_SLACK * np.abs(goal))
        edges = np.concatenate([[self.low], amounts, [self.top]])
        out = edges[index + 1]
        wanted = goal - steps[index]
        between = wanted < np.append(smooth, np.inf)[index]
        if between.any() and not self._rung.exact:
            x = curve.inverse(wanted[between], upper) * (1 + 1e-15)
            out[between] = np.clip(x, edges[index[between]], out[between])
        return out

    def quantile(self, goal: Array, upper: bool, errors: bool = True) -> Estimate:
        """Return the amounts at which one side reaches these values."""
        x = self._solve(self._curve, goal, upper)
        if self._rung.exact or not errors:
            return Estimate(x, np.zeros(x.shape))
        error, shift = self._errors(x)
        fixed = self._fixed_error(np.abs(goal), upper)
        goals = np.concatenate([goal - error, goal + error, goal - fixed, goal + fixed])
        moved = np.abs(self._solve(self._curve, goals, upper).reshape(4, -1) - x)
        change = np.abs(self._solve(self._before, goal, upper) - x)
        by_amount = np.maximum(SAFETY * change, np.minimum(shift, 3 * self._curve.step))
        error = np.minimum(moved[:2].max(axis=0), by_amount) + moved[2:].max(axis=0)
        on_atom = (error == 0) & (self._atoms.mass_at(x) > 0)
        return Estimate(x, np.where(on_atom, 0.0, error + self._blur + 1e-10 * x))


def _first_reaching(rising: Array, x: Array, values: Array) -> Array:
    """Return where straight lines through rising values first reach others; infinite if never."""
    index = np.searchsorted(rising, values)
    cell = np.clip(index, 1, len(x) - 1)
    rise = np.maximum(rising[cell] - rising[cell - 1], _TINY)
    short = np.clip(rising[cell] - values, 0.0, rise) / rise
    out = x[cell] - short * (x[1] - x[0])
    return np.where(index == 0, -np.inf, np.where(index == len(x), np.inf, out))
