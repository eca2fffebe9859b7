"""One rung of the ladder: the lattices, ever finer, that answer for one octave of amounts.

P(S <= x) depends only on the claims up to x. So a lattice that ends just past the rung's top is
as good there as an infinite one, and its step can suit the top alone.
"""

import math
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar._core import Array, Indices
from pyactuar.grids._graded import RATIO, Graded, Grid
from pyactuar.grids._level import Estimate, Level, extrapolated
from pyactuar.grids._model import Comb, Listing, Model
from pyactuar.grids._points import NO_POINTS, Points, common_step, multiples, sums_from

# The top of a rung as a share of its lattices' length. It is a knot of each, and no round amount.
TOP = 61 / 64
# A level is the base-2 logarithm of a lattice's length. An estimate needs the three before it too.
FIRST_LEVEL, _LAST_LEVEL = 12, 21
_MOST_WORK = 2**25  # knots times recursions, for one lattice
# An error estimate is this many times the last change. Errors that halve with the step need 1.
SAFETY = 2.0

_ROUNDING = 3e-16
_NEGLIGIBLE = 1e-18  # atoms with less probability in all are not worth keeping apart
_NOISY = 64.0  # added variance, in squared steps, from which on finer layers are tried
_MOST_DEPTH = 4
_MOST_SLACK = 1e-12  # the absolute error that the arithmetic may leave in a sum of probabilities

Figure = Callable[[Level, Indices], Array]


def last_level(model: Model) -> int:
    """Return the finest level that the cost of a model allows."""
    levels = range(_LAST_LEVEL, FIRST_LEVEL, -1)
    return next((p for p in levels if model.work(2**p) * 2**p <= _MOST_WORK), FIRST_LEVEL)


def layered_if_better(model: Model, grid: Grid) -> tuple[int, Graded]:
    """Return how many finer layers are worth having on this grid, and the masses with them."""
    plain = model.graded(grid)
    if plain.noise > _NOISY:
        depth = min(math.ceil(math.log(plain.noise / 16, RATIO)), _MOST_DEPTH)
        if (layered := model.graded(grid._replace(depth=depth))).noise < plain.noise / 4:
            return depth, layered
    return 0, plain


def list_atoms(model: Model, top: float, most: int) -> Listing:
    """Return the atoms up to ``top``: all of them, if ``most`` knots or sums are enough."""
    generators = model.generators(top)
    part = model.atomic(top) if generators.size else None
    step = common_step(generators, top / most) if part else None
    if not (part and step) or part.work(int(top / step)) * top / step > 8 * most:
        return model.listed(top, most)
    nodes = int(top / step * (1 + 1e-12)) + 1
    (masses,), _, roundings, *_ = part.graded(Grid(step, nodes)).flat(nodes)
    held = np.flatnonzero(masses[1:]) + 1
    points = Points(multiples(step, held), masses[held])
    return Listing(points, part if held.size else None, True, roundings)


class Rung:
    """The amounts from ``top / 2`` to ``top``.

    Attributes
    ----------
    atoms : Points
        The atoms up to the top that are kept apart from the lattices.
    exact : bool
        Whether there is nothing but those.
    first, last : int
        The coarsest level whose estimate is trusted, and the finest that may be computed.
    kept : dict
        What has been worked out from the lattices, and may go when they do.
    """

    def __init__(
        self,
        model: Model,
        end: float,
        rtol: float,
        run: Callable[[], Any],
        listed: bool = True,
        layered: bool = True,
    ) -> None:
        """``run()`` gives the runner of tasks. The flags allow listed atoms, and finer layers."""
        self.model, self.end, self.top, self._run = model, end, TOP * end, run
        most = 2 ** min(max(math.ceil(math.log2(16 / rtol)), 18), 22)
        listing = list_atoms(model, end, most) if listed else Listing(NO_POINTS, None, False)
        points, self._image, self.complete, self._roundings = listing
        self.exact = self.complete and model.discrete
        if not self.exact and points.masses.sum() < _NEGLIGIBLE:
            self.complete &= not points.masses.size
            points, self._image = NO_POINTS, None
        count = int(points.up_to(self.top))
        self.atoms = Points(points.amounts[:count], points.masses[:count])
        self._levels: dict[int, Level] = {}
        self.kept: dict[Hashable, Any] = {}
        self.first = self.last = FIRST_LEVEL
        self.depth, self._slack, self._tilt = 0, 0.0, 0.0
        if not self.exact:
            self.last = last_level(model)
            self._choose_start(rtol, layered)

    def _choose_start(self, rtol: float, layered: bool) -> None:
        if layered and self._image is None:
            self.depth, masses = layered_if_better(self.model, self.grid(self.first))
            self._levels[self.first] = self._computed(self.first, masses)
        if not self.depth and self.model.zero and self.model.generators(self.end).size:
            self._allow_slack(rtol)
        while self.first < self.last and self.blur(self.first) > rtol * self.top / 6:
            self.first += 1

    def _allow_slack(self, rtol: float) -> None:
        """Allow errors that are small beside both tails, as only sums of probabilities are read.

        Among atoms, it is slow to keep the relative accuracy of every single probability.
        """
        masses = self.model.masses(self.grid(FIRST_LEVEL))
        outside = self.level(FIRST_LEVEL).outside
        if outside < _MOST_SLACK:  # it is rounding noise, and the last knots give a lower bound
            outside = float(masses[round(TOP * len(masses)) + 8 :].sum())
        if outside > 1e-100:
            self._tilt = max(math.log(1e-3 / outside), 0.0)
            ramp = np.exp(self._tilt * np.arange(len(masses)) / len(masses))
            tails = np.maximum(sums_from(masses)[1:], outside)
            least = min(self.model.zero, float((tails * ramp).min())) / max(float(masses @ ramp), 1)
            self._slack = min(rtol / 1024 * min(least, max(outside, 1e-7)), _MOST_SLACK)

    def grid(self, level: int) -> Grid:
        """Return the request for one level."""
        grid = Grid(self.end / 2**level, 2**level, self.depth, run=self._run())
        if level <= FIRST_LEVEL + 2 or not self._slack:
            return grid
        # The bound on one value's error is far above the usual one, so they add like random ones.
        return grid._replace(slack=self._slack / 2 ** (level / 2), tilt=self._tilt)

    def size(self) -> int:
        """Return the number of knots and atoms held."""
        return sum(2**level for level in self._levels) + self.atoms.amounts.size

    def level(self, level: int) -> Level:
        """Return the lattice of 2^level knots."""
        if level not in self._levels:
            self._levels[level] = self._computed(level)
        return self._levels[level]

    def _computed(self, level: int, known: Graded | None = None) -> Level:
        grid, model = self.grid(level), self.model
        if self.exact:
            masses, noise, roundings, inexact = np.zeros(grid.nodes), 0.0, self._roundings, 0.0
        else:
            (whole,), noise, roundings, inexact, _ = (known or model.graded(grid)).flat(grid.nodes)
            masses = whole.copy() if self._image is None else whole - self._image.masses(grid)
            masses[0] -= model.zero - (0.0 if self._image is None else self._image.zero)
            masses[masses < _ROUNDING * (8 + roundings) * whole] = 0.0
        out = Level(masses, grid.step, round(TOP * grid.nodes), self.atoms, model.zero)
        # Reading a lattice at a knot averages over a cell to each side, and so adds variance too.
        out.noise = (noise + (2.0 if self.depth else 1 / 3)) / 4.0**level
        out.outside = max(model.positive - out.mass(), 0.0)
        out.rounding = _ROUNDING * (8 + roundings) + self._slack * bool(grid.slack)
        out.inexact = inexact
        return out

    def blur(self, level: int) -> float:
        """Return how far off an amount may be through periods that this level cannot show."""
        if self.exact or not self._combs:
            return 0.0
        hidden = 3 * self.end * math.sqrt(self.level(level).noise)
        combs = (c for c in self._combs if c.period < hidden or c.or_less)
        return max((c.strength * min(c.period, hidden) / 2 for c in combs), default=0.0)

    @cached_property
    def _combs(self) -> list[Comb]:
        return [comb for comb in self.model.combs() if not (comb.atomic and self.complete)]

    def gain(self, level: int) -> float:
        """Return the multiple of the change from the level before that is still to come.

        The error is proportional to the added variance. That goes as the squared step when claims
        span many knots, but as the step itself when they are smaller than it.
        """
        fine, coarse = self.level(level).noise, self.level(level - 1).noise
        return min(fine / (coarse - fine), 2.0) if coarse > fine else 0.0

    def levels(self, start: int | None = None) -> Iterator[int]:
        """Yield the levels to try, from coarse to fine."""
        return iter(range(self.first if start is None else start, self.last + 1))

    def converge(
        self, figure: Figure, count: int, allowed: Callable[..., Array], doubt: Figure | None = None
    ) -> tuple[Estimate, Level]:
        """Refine ``count`` figures until each is accurate, and return the finest level too.

        ``figure(level, which)`` computes those with the indices ``which`` on one lattice, and
        ``allowed(values, which)`` gives the errors that they may have. ``doubt`` adds errors
        that refining may not show. A figure keeps the value with which it first passed, so that it
        does not depend on what is asked with it.
        """
        which, value, error = np.arange(count), np.empty(count), np.zeros(count)
        if self.exact:
            return Estimate(figure(self.level(self.first), which), error), self.level(self.first)
        raw = [figure(self.level(self.first - back), which) for back in (1, 2, 3)]
        better = [extrapolated(raw[i + 1], raw[i], self.gain(self.first - i - 1)) for i in (0, 1)]
        last, best, change = raw[0], better[0], np.abs(better[0] - better[1])
        for level in self.levels():
            now = figure(self.level(level), which)
            value[which] = extrapolated(last, now, self.gain(level))
            # The change before counts too, in case two estimates agree by chance.
            before, change = change, np.abs(value[which] - best)
            error[which] = SAFETY * np.maximum(change, before / 8)
            error[which] += doubt(self.level(level), which) if doubt else 0.0
            going = error[which] > allowed(value[which], which)
            if not going.any():
                break
            which = which[going]
            last, best, change = now[going], value[which], change[going]
        return Estimate(value, error), self.level(level)
