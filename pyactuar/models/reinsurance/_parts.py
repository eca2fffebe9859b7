"""Distributions on one grid whose heavier atoms stay at their exact amounts when they are added."""

import math
from typing import NamedTuple

import numpy as np

from pyactuar import grids
from pyactuar._core import Array
from pyactuar.grids import Grid, Listing, Model, graded

_MOST_PAIRS = 2**14  # of atoms, in one sum
_FEW_PAIRS = 2**9  # once there are too many to keep them all
_NEGLIGIBLE = 1e-22  # atoms with less probability in all may count as smooth


class Part(NamedTuple):
    """Atoms at amounts of 0 or more, and the rest on a lattice. ``whole`` says no atom is there."""

    amounts: Array
    masses: Array
    smooth: Array = graded.EMPTY
    whole: bool = True


ZERO = Part(np.zeros(1), np.ones(1))


def joined(amounts: Array, masses: Array) -> tuple[Array, Array]:
    """Return atoms in order, with those at the same amount made one."""
    if amounts.size < 2:
        return amounts, masses
    above, zero = grids.Points.of(amounts, masses), float(masses[amounts <= 0].sum())
    return (np.append(0.0, above[0]), np.append(zero, above[1])) if zero else above


def listing_of(model: Model, claims: float = 1) -> Listing:
    """List the atoms of a model that is a sum of at most so many claims, whatever the grid."""
    top = claims * float(model.generators(math.inf).max(initial=0.0)) * (1 + 4 * grids.SAME)
    return grids.list_atoms(model, top or 1.0, _MOST_PAIRS)


class Parts:
    """Arithmetic on the parts of one grid. Which atoms are kept does not depend on the grid."""

    def __init__(self, grid: Grid) -> None:
        self.grid = grid

    def placed(self, amounts: Array, masses: Array) -> Array:
        """Return masses at any amounts on the lattice."""
        if not amounts.size:
            return graded.EMPTY
        return graded.scattered(
            amounts / self.grid.step, masses, self.grid.nodes, self.grid.method
        )[0]

    def flat(self, part: Part) -> Array:
        """Return all of a part on the lattice."""
        return graded.plus(part.smooth, self.placed(part.amounts, part.masses))

    def of(self, model: Model, listing: Listing) -> tuple[Part, float]:
        """Return a model as a part, and the variance that the lattice adds, in squared steps."""
        points, image, complete, _ = listing
        atoms = joined(np.append(0.0, points.amounts), np.append(model.zero, points.masses))
        if complete and model.discrete:
            return Part(*atoms), 0.0
        (whole,), noise, roundings, *_ = model.graded(self.grid).flat(self.grid.nodes)
        smooth = whole - image.masses(self.grid) if image else whole.copy()
        smooth[0] -= model.zero - (image.zero if image else 0.0)
        smooth[smooth < 3e-16 * (8 + roundings) * whole] = 0.0
        return Part(*atoms, graded.trimmed(smooth), complete), noise

    def _thinned(self, part: Part, most: int) -> Part:
        """Move all atoms but the heaviest to the lattice."""
        if part.amounts.size <= most:
            return part
        order = np.argsort(-part.masses, kind="stable")
        kept, rest = order[:most], order[most:]
        smooth = graded.plus(part.smooth, self.placed(part.amounts[rest], part.masses[rest]))
        whole = part.whole and part.masses[rest].sum() < _NEGLIGIBLE
        return Part(part.amounts[kept], part.masses[kept], smooth, bool(whole))

    def times(self, x: Part, y: Part) -> Part:
        """Return the distribution of the sum."""
        if x is ZERO or y is ZERO:
            return y if x is ZERO else x
        x, y = sorted((x, y), key=lambda part: part.amounts.size)
        pairs = x.amounts.size * y.amounts.size
        most = _MOST_PAIRS if pairs <= _MOST_PAIRS and x.whole and y.whole else _FEW_PAIRS
        x = self._thinned(x, math.isqrt(most) if pairs > most else most)
        y = self._thinned(y, most // max(x.amounts.size, 1))
        smooth, nodes = graded.EMPTY, self.grid.nodes
        slack = self.grid.slack * math.exp(-self.grid.tilt)
        if len(x.smooth):
            smooth = graded.convolved(x.smooth, self.flat(y), nodes, slack)
        if not x.amounts.size:
            return Part(x.amounts, x.masses, smooth, x.whole and y.whole)
        if len(y.smooth):
            atoms = self.placed(x.amounts, x.masses)
            smooth = graded.plus(smooth, graded.convolved(atoms, y.smooth, nodes, slack))
        sums, products = np.add.outer(x.amounts, y.amounts), np.outer(x.masses, y.masses)
        return Part(*joined(sums.ravel(), products.ravel()), smooth, x.whole and y.whole)

    def total(self, parts: list[Part]) -> Part:
        """Return the sum of the masses."""
        if len(parts) == 1:
            return parts[0]
        smooth = np.zeros(max(len(part.smooth) for part in parts))
        for part in parts:
            smooth[: len(part.smooth)] += part.smooth
        amounts, masses = (np.concatenate([part[i] for part in parts]) for i in (0, 1))  # type: ignore[arg-type]
        return Part(*joined(amounts, masses), smooth, all(part.whole for part in parts))


class Sums:
    """The sums of 0, 1, ..., ``most`` claims on one grid.

    Attributes
    ----------
    parts : list of Part
    smooth : numpy.ndarray
        Their smooth parts, one row each.
    """

    def __init__(self, claim: Model, listing: Listing, most: int, grid: Grid) -> None:
        arithmetic, self.step, self.parts = Parts(grid), grid.step, [ZERO]
        one, self.noise = arithmetic.of(claim, listing)
        for _ in range(most):
            self.parts.append(arithmetic.times(self.parts[-1], one))
        self.smooth = np.zeros((most + 1, max(len(part.smooth) for part in self.parts)))
        for i, part in enumerate(self.parts):
            self.smooth[i, : len(part.smooth)] = part.smooth
            self.parts[i] = part._replace(smooth=self.smooth[i])
