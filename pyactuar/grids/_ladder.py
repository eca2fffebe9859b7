"""The ladder: rungs that each cover twice the amounts of the one below, built when first needed."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pyactuar._core import Array
from pyactuar.grids._graded import Grid, in_turn
from pyactuar.grids._model import Model
from pyactuar.grids._points import SAME, common_step
from pyactuar.grids._rung import TOP, Rung

_PILOT = 256  # knots of a lattice that only looks for the right rung
_COSTLY = 16  # recursions for such a lattice
_MOST_HELD = 2**22  # knots and atoms; beyond that, rungs are dropped and built again if needed
_RANGE = 2.0**960  # amounts beyond this and its reciprocal have no rung


class Ladder:
    """The rungs of a model. Rung k has lattices that end at ``unit * 2**k``.

    Where a rung lies and how it is refined depend on the model alone, and so no answer depends on
    the questions before it.
    """

    def __init__(self, model: Model, rtol: float) -> None:
        self.model, self.rtol = model, rtol
        self.run: Any = in_turn
        self.unit = _unit(model)
        self.lowest, self.highest = (
            int(self.index(np.array([x]))[0]) for x in (1 / _RANGE, _RANGE)
        )
        self._rungs: dict[int, Rung] = {}
        self._pilots: dict[int, Array] = {}

    def top(self, k: int) -> float:
        """Return the largest amount of rung k."""
        return TOP * math.ldexp(self.unit, k)

    def index(self, x: Array) -> Any:
        """Return the rung of each positive amount."""
        mantissa, exponent = np.frexp(np.clip(x, 1 / _RANGE, _RANGE) / (TOP * self.unit))
        return exponent - (mantissa <= 0.5 * (1 + SAME / 8))

    def groups(self, x: Array) -> Iterator[tuple[int, Any]]:
        """Yield each rung that has any of these positive amounts, and their indices."""
        index = self.index(x)
        for k in np.unique(index).tolist():
            yield k, np.flatnonzero(index == k)

    def rung(self, k: int) -> Rung:
        """Return rung k."""
        if (rung := self._rungs.get(k)) is None:
            if sum(held.size() for held in list(self._rungs.values())) > _MOST_HELD:
                self._rungs = {}
            end = math.ldexp(self.unit, k)
            rung = self._rungs[k] = Rung(self.model, end, self.rtol, lambda: self.run)
        return rung

    def guess(self, level: float, upper: bool) -> int:
        """Return the rung that probably has the quantile that leaves ``level`` in one tail."""
        model = self.model
        if upper and level < 1e-10:
            k = self.guess(1e-10, True)
            while k < self.highest and model.large(self.top(k + 2), 0) > level:
                k += 3
            return k
        goal = 1 - level if upper else level
        k = first = int(self.index(np.array([model.typical]))[0]) + 3
        least, most, stride = self.lowest, self.highest + 1, 3
        while True:
            knot = int(np.searchsorted(self._pilot(k), goal))
            if knot == _PILOT:
                # A long table of claim numbers costs as much as its range: do not overshoot.
                least, k = k + 1, k + stride
                stride *= 1 + (model.work(_PILOT) < _COSTLY or k > first + 24)
            elif knot < _PILOT // 8:
                most = k
                k -= stride if not knot else int(math.log2(_PILOT / (knot + 1))) - 1
                stride *= 1 + (not knot)
            else:
                return int(self.index(np.array([knot / _PILOT * math.ldexp(self.unit, k)]))[0])
            if least >= most:
                return min(max(least - 1, self.lowest), self.highest)
            if not least <= k < most:
                k = (least + most) // 2

    def _pilot(self, k: int) -> Array:
        if k not in self._pilots:
            grid = Grid(math.ldexp(self.unit, k) / _PILOT, _PILOT)
            self._pilots[k] = np.cumsum(self.model.masses(grid))
        return self._pilots[k]


def _unit(model: Model) -> float:
    """Return a number from 1 to 2 whose multiples by powers of 2 put the main atoms on knots."""
    atoms = model.generators(1e12 * model.typical) if model.positive else np.zeros(0)
    if not atoms.size:
        return 1.0
    unit = common_step(atoms, float(atoms.max()) / 512) or float(atoms[0])
    return 2 * math.frexp(unit)[0]
