"""The mean of a function of X, perhaps under distorted probabilities.

The integral runs from the median outwards, in ever wider cells. Atoms are added exactly. Between
them the trapezoid rule is refined by Romberg's method, and cells are halved where that has not
settled. Under a power tail the cells end as a geometric series, which is summed or found to
diverge.
"""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core._types import Array

Function = Callable[[Array], Array]

_WAY = np.linspace(0.0, 1.0, 9)
_MOST_HALVINGS, _MOST_CELLS = 34, 2**16
_SMALLEST = 1e-280  # of the probabilities that are trusted


class Outline(NamedTuple):
    """What the integral needs to know of a distribution.

    ``sides(x)`` gives P(X <= x), P(X > x) and an error in them. ``jumps(low, high)`` gives the
    atoms in that range, ends included, and their probabilities.
    """

    low: float
    high: float
    quantile: Callable[[float, float], float]  # from P(X <= x) and P(X > x) to x
    sides: Callable[[Array], tuple[Array, Array, Array]]
    jumps: Callable[[float, float], tuple[Array, Array]]


def on_arrays(function: Any, name: str) -> Function:
    """Return a user's function as one of an array, whether or not it was written for arrays."""
    if not callable(function):
        raise TypeError(f"{name}={function!r} is not a function: give one, such as lambda x: x**2.")

    def one(x: float) -> float:
        try:
            return float(function(x))
        except OverflowError:
            return math.inf

    def call(x: Array) -> Array:
        with np.errstate(all="ignore"):
            try:
                # A function of one number may accept an array of one, and mean something else.
                values = np.asarray(function(np.append(x, x.ravel()[-1:])), dtype=float)
            except (TypeError, ValueError):
                values = np.zeros(0)
            if values.shape != (x.size + 1,):
                values = np.array([*map(one, x.ravel().tolist()), 0.0])
        values = values[:-1].reshape(x.shape)
        if np.isnan(values).any():
            raise ValueError(
                f"{name} is NaN at {x[np.isnan(values)][0]:.12g}: give a function that has a value "
                "for every possible outcome."
            )
        return values

    return call


def integral(law: Outline, f: Function, g: Function | None, tol: float) -> tuple[float, float]:
    """Return E[f(X)] where P(X > x) is replaced by g of it, and the error relative to E[|f(X)|]."""
    middle = law.quantile(0.5, 0.5)
    up, down = (_Walk(law, f, g, tol, middle, direction) for direction in (1, -1))
    with np.errstate(all="ignore"):
        up.add(np.array([middle]), up.atom_at(middle))
        up.run()
        down.size = up.size if math.isfinite(up.size) else 0.0
        down.run()
    total, size = up.total + down.total, max(up.size, down.size)
    return total, (up.error + down.error) / size if size and math.isfinite(total) else 0.0


class _Walk:
    """The integral over one side of the median."""

    def __init__(
        self, law: Outline, f: Function, g: Function | None, tol: float, start: float, sign: int
    ) -> None:
        self._law, self._f, self._g, self._tol = law, f, g, tol
        self._start, self._sign, self._end = start, sign, law.high if sign > 0 else law.low
        self.total = self.size = self.error = 0.0

    def _tail(self, x: Array, atom: Array | float = 0.0) -> tuple[Array, Array, Array]:
        """Return the distorted mass beyond x, the true one, and the error of the first.

        An atom at x counts to the lower side, unless it is given.
        """
        lower, upper, error = (side.reshape(x.shape) for side in self._law.sides(x.ravel()))
        upper = np.clip(upper + atom, 0.0, 1.0)
        plain = upper if self._sign > 0 else np.maximum(lower - atom, 0.0)
        if self._g is None:
            return plain, plain, error
        distorted = self._g(upper)
        if error.any():
            error = self._g(np.minimum(upper + error, 1.0)) - distorted
        return distorted if self._sign > 0 else 1 - distorted, plain, error

    def _mass(self, x: float) -> Array:
        return np.array([self._law.jumps(x, x)[1].sum()])

    def atom_at(self, x: float) -> Array:
        """Return the distorted probability of one amount."""
        mass, point = self._mass(x), np.array([x])
        if self._g is None:
            return mass
        return np.abs(self._tail(point, mass)[0] - self._tail(point)[0])

    def _past(self, x: float) -> tuple[float, float]:
        """Return the distorted and the true mass strictly beyond x."""
        distorted, plain, _ = self._tail(np.array([x]), self._mass(x) if self._sign < 0 else 0.0)
        return float(distorted[0]), float(plain[0])

    def add(self, x: Array, masses: Array) -> None:
        """Add some atoms."""
        if (held := masses > 0).any():
            terms = self._f(x[held]) * masses[held]
            self.total += float(terms.sum())
            self.size += float(np.abs(terms).sum())

    def run(self) -> None:
        """Add all that lies beyond the start."""
        start, sign, end = self._start, self._sign, self._end
        edge, (left, plain) = start, self._past(start)
        if start == end or plain < 1e-15 * (sign < 0) or not plain:
            return
        levels = (1 - plain / 2, plain / 2)[::sign]
        reach = abs(self._law.quantile(*levels) - start) or 1e-9 * abs(start)
        series: list[float] = []  # the latest cells, as long as each is twice the one before
        while True:
            near = 2 * reach >= abs(end - start) and math.isfinite(end)
            if near and self._finish(edge, left):
                return
            further = end + (edge - end) / 8 if near else start + sign * reach
            before, was = self.total, plain
            self._cell(edge, further)
            edge, (left, plain) = further, self._past(further)
            if not (math.isfinite(self.total) and (left or series)):
                return
            series = [*series[-2:], self.total - before]
            if not near and self._ends(edge, left, plain, series):
                return
            steep = plain < 1e-3 * was
            reach, series = reach * (1.25 if steep else 2), series[-1:] if steep else series

    def _finish(self, edge: float, left: float) -> bool:
        """Add the rest up to a finite end, if f hardly varies there or little mass is left."""
        end = self._end
        atom = self.atom_at(end)
        rest = left - float(atom[0])
        rest = rest if rest > 1e-14 * (1.0 if self._g and self._sign < 0 else left) else 0.0
        x = end + (edge - end) * np.r_[_WAY[4:], 0.5 ** np.arange(2, 40)]
        inside = np.abs(x - end) > 1e-11 * abs(end) + 1e-250
        values = self._f(x[inside]) if rest and inside.any() else np.zeros(1)
        error = rest * float(np.ptp(values))
        if inside[5] and not error <= self._tol * (self.size + abs(rest * values[0])):
            return False
        self.add(np.array([end, x[0]]), np.append(atom, rest))
        self.error += error
        return True

    def _ends(self, edge: float, left: float, plain: float, series: list[float]) -> bool:
        """Add the rest of a long tail, if it is negligible or a geometric series."""
        small, last = self._tol * self.size, series[-1]
        ratios = [b / a if a else math.inf if b else 0.0 for a, b in pairwise(series)]
        ratio = ratios[-1] if ratios else math.inf
        rest = last * ratio / (1 - ratio) if 0 <= ratio < 1 else math.inf
        if plain < _SMALLEST or abs(edge) > 1e280:
            # Where the probabilities have underflowed, what they leave out is not known.
            self.error += min(abs(rest), 1e3 * abs(last)) * (plain > 0 or self._end != edge)
            return True
        if plain < 1e-9 and abs(rest) < small:
            lump = left * float(self._f(np.array([edge]))[0])
            if abs(lump) < small:
                self.total += lump
                return True
        if len(ratios) < 2 or plain > 1e-7 or math.isfinite(self._end):
            return False
        change = abs(ratio - ratios[0])
        if 0 < ratio < 1 - 1e-6 and 4 * abs(last) * change / (1 - ratio) ** 3 < small:
            self.total += rest
            return True
        if ratio >= 1 - 1e-6 and change < 1e-7 * ratio and plain < 1e-12:
            self.total = math.copysign(math.inf, last)
            return True
        return False

    def _cell(self, near: float, far: float) -> None:
        """Add the outcomes past ``near`` up to and including ``far``."""
        low, high = sorted((near, far))
        amounts, masses = self._law.jumps(low, high)
        edges = np.unique(np.r_[low, amounts.clip(low, high), high])
        atoms = np.zeros(edges.size)
        np.add.at(atoms, np.searchsorted(edges, amounts.clip(low, high)), masses)
        # The tail just after each edge, and just before it.
        after, before = self._tail(edges)[0], self._tail(edges, atoms)[0]
        own = np.abs(before - after) if self._g else atoms
        self.add(edges, np.where(edges == near, 0.0, own))
        cells = np.array([edges[:-1], edges[1:], after[:-1], before[1:]])
        noise = 1e-13 * (1.0 if self._g and self._sign < 0 else np.maximum(cells[2], cells[3]))
        cells = cells[:, np.abs(cells[2] - cells[3]) > noise]
        for halvings in range(_MOST_HALVINGS + 1):
            if not (cells.size and math.isfinite(self.total)):
                return
            last = halvings == _MOST_HALVINGS or cells.shape[1] > _MOST_CELLS
            cells = self._refined(cells, last, whole=halvings >= 1 or edges.size > 8)

    def _refined(self, cells: Array, last: bool, whole: bool) -> Array:
        """Add the cells on which the rule has settled, and return the halves of the others."""
        a, b, first, final = cells
        x = a[:, None] + (b - a)[:, None] * _WAY
        x[:, -1] = b
        inner, _, off = self._tail(x[:, 1:-1])
        tails, values = np.column_stack([first, inner, final]), self._f(x)

        def trapezoids(y: Array, stride: int) -> Array:
            masses = -self._sign * np.diff(tails[:, ::stride])
            means = (y[:, :-stride:stride] + y[:, stride::stride]) / 2
            return np.asarray(np.where(masses != 0, masses * means, 0.0).sum(axis=1))

        coarse, middle, fine = (trapezoids(values, stride) for stride in (4, 2, 1))
        rough, better = middle + (middle - coarse) / 3, fine + (fine - middle) / 3
        value = np.where(np.isfinite(fine), better + (better - rough) / 15, fine)
        error, sizes = np.abs(better - rough), np.abs(trapezoids(np.abs(values), 1))
        # No halving removes the error of the probabilities themselves.
        inherited = (off * np.abs(values[:, 2:] - values[:, :-2]) / 2).sum(axis=1)
        allowed = self._tol * (self.size + sizes.sum()) / math.sqrt(len(a))
        again = ((error > np.maximum(allowed, inherited / 8)) | (not whole)) & (not last)
        again &= b - a > 1e-11 * np.abs(b)
        self.total += float(value[~again].sum())
        self.size += float(sizes[~again].sum())
        self.error += float((error + inherited)[~again].sum())
        halves = [a, x[:, 4], first, tails[:, 4]], [x[:, 4], b, tails[:, 4], final]
        return np.hstack([np.array(half)[:, again] for half in halves])
