"""A result with knots as a model for the planner: a term of a sum, or a claim size."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from pyactuar import grids
from pyactuar._core import Array, collected_warnings
from pyactuar.grids import Atoms, Comb, Graded, Grid, Listing, Model
from pyactuar.results._table import MassTable


class Tabled(Model):
    """The atoms in ``table(reach)``, which may grow with the reach.

    Past the longest table, ``far`` stands in: the model whose claims the lattice has rounded, which
    it equals so far out to many digits. Without one, answers there are marked as inexact.
    """

    discrete = True

    def __init__(
        self,
        table: Callable[[float], MassTable],
        moment: Callable[[int], float],
        cumulants: Callable[[], tuple[float, float, float]],
        far: Model | None = None,
        missing: float = 0.0,
    ) -> None:
        self._table, self._moment, self._cumulants, self._far = table, moment, cumulants, far
        self._kept: tuple[MassTable, Atoms] | None = None
        self.missing = missing
        atoms = self._atoms(0.0)[1]
        self.zero, self.positive, self.typical = atoms.zero, atoms.positive, atoms.typical

    def _atoms(self, reach: float) -> tuple[MassTable, Atoms]:
        with collected_warnings():
            table = self._table(reach)
        kept = self._kept
        if kept is None or kept[0] is not table:
            amounts, masses = table.knots, np.maximum(table.probabilities, 0.0)
            out = table.mass_out - self.missing
            if out > 0 and math.isfinite(table.mean_out):
                amounts = np.append(amounts, max(table.mean_out / table.mass_out, amounts[-1]))
                masses = np.append(masses, out)
            kept = self._kept = table, Atoms.of(amounts, masses)
        return kept

    def _reaching(self, reach: float) -> tuple[Model, bool]:
        """Return the model that serves up to ``reach``, and whether it is this one's own atoms."""
        table, atoms = self._atoms(reach)
        if reach < table.knots[-1] or table.mass_out <= self.missing:
            return atoms, True
        return self._far or atoms, False

    def graded(self, grid: Grid) -> Graded:
        model, exact = self._reaching(grid.end)
        out = model.graded(grid)
        return out if exact or self._far else out._replace(inexact=1.0)

    def moment(self, k: int) -> float:
        return self._moment(k)

    def cumulants(self) -> tuple[float, float, float]:
        return self._cumulants()

    def support(self) -> tuple[float, float]:
        return self._support

    @cached_property
    def _support(self) -> tuple[float, float]:
        table, atoms = self._atoms(0.0)
        low, high = atoms.support()
        if self._far:
            return min(low, self._far.support()[0]), max(high, self._far.support()[1] * 2)
        return low, high if not table.mass_out and table.valid == math.inf else math.inf

    def large(self, amount: float, k: int) -> float:
        return self._reaching(amount)[0].large(amount, k)

    def combs(self) -> list[Comb]:
        return self._combs

    @cached_property
    def _combs(self) -> list[Comb]:
        return self._atoms(0.0)[1].combs()

    def atomic(self, top: float) -> Model | None:
        model, exact = self._reaching(top)
        return model.atomic(top) if exact else None

    def generators(self, top: float) -> Array:
        far = top > 1e9 * self.typical  # only to place the rungs
        return self._atoms(0.0 if far else top)[1].generators(top)

    def listed(self, top: float, most: int) -> Listing:
        model, exact = self._reaching(top)
        return model.listed(top, most) if exact else Listing(grids.NO_POINTS, None, False)
