"""What an allocation needs to know of several lines, and that for independent ones."""

from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from pyactuar import grids, lattice
from pyactuar._core import Array
from pyactuar.grids import Grid, Model


class Joint(Protocol):
    """Losses X[i] of 0 or more, and their total S."""

    @property
    def total(self) -> Model:
        """The model of S."""

    @property
    def means(self) -> Array:
        """E[X[i]]."""

    @property
    def sizes(self) -> Array:
        """The order of magnitude of each loss."""

    def parts(self, grid: Grid) -> tuple[Array, Array]:
        """Return P(S = x) for each knot x, and E[X[i]; S = x] with one row a line."""

    def atomic_part(self, top: float) -> "Joint | None":
        """Return the outcomes up to ``top`` in which every line is at one of its atoms."""


class Independent:
    """Independent lines."""

    def __init__(self, models: Sequence[Model]) -> None:
        self._models = models
        self.total = grids.Sum.of(models)
        self.sizes = np.array([model.typical for model in models])

    @cached_property
    def means(self) -> Array:
        return np.array([model.moment(1) for model in self._models])

    def parts(self, grid: Grid) -> tuple[Array, Array]:
        n, grid = grid.nodes, grid._replace(slack=0.0, tilt=0.0)
        lines = [model.graded(grid).flat(n) for model in self._models]
        own = [grids.graded.trimmed(line.layers[0]) for line in lines]
        after = [np.ones(1)]
        for masses in own[:0:-1]:
            after.append(grids.graded.convolved(after[-1], masses, n))
        parts, before = np.zeros((len(own), n)), np.ones(1)
        for row, masses in zip(parts, own, strict=True):
            others = grids.graded.convolved(before, after.pop(), n)
            weighted = masses * (grid.step * np.arange(masses.size))
            row[:] = lattice.resized(grids.graded.convolved(weighted, others, n), n)
            before = grids.graded.convolved(before, masses, n)
        p = lattice.resized(before, n)

        # The variance that the lattice adds to a line is charged to that line. For claims below
        # one step that is an error as large as the step, so its leading term is taken out.
        noisy = np.r_[0.0, p[0] - self.total.zero, p[1:], p[-1]]
        slope = (noisy[2:] - noisy[:-2]) / 2
        slope[0] += noisy[1] / 2
        return p, parts + np.outer([grid.step * line.noise for line in lines], slope)

    def atomic_part(self, top: float) -> "Independent | None":
        parts = grids.atomic_parts(self._models, top)
        return Independent(parts) if parts else None
