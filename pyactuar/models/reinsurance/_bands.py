"""What the claims of a year add to a total within one band of claim sizes.

That depends on two numbers: how many claims end inside the band, and how many pass it.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyactuar import grids
from pyactuar._core import Array
from pyactuar.grids import Grid, Listing, Model, graded
from pyactuar.models.reinsurance._bent import Bent
from pyactuar.models.reinsurance._parts import Part, Sums, listing_of

_LONGEST = 2**24  # entries in the sums of discrete claims, for which no coarser step is taken


class Table(NamedTuple):
    """For 0, 1, 2, ... claims inside a band: atoms, and a row of other masses at ``amounts``."""

    atoms: list[Part]
    amounts: Array
    masses: Array


class Band:
    """A band in which every claim adds its own amount: ``claim`` inside, ``width`` if it passes.

    Attributes
    ----------
    most : int
        The most claims inside that are followed.
    exhausting : int
        The number of passing claims from which on each further one adds ``rate``.
    """

    most = exhausting = 0

    def __init__(self, chance: float, claim: Model, width: float) -> None:
        self.chance, self.claim, self.width, self.rate = chance, claim, width, width

    @cached_property
    def listing(self) -> Listing:
        """The atoms of a claim."""
        return listing_of(self.claim)

    def generators(self) -> Array:
        """Return amounts of which every atom is a sum."""
        return np.append(self.claim.generators(math.inf), self.width)

    def lattices(self, grid: Grid) -> dict[float, Sums]:
        """Return what `table` needs for this grid."""
        return {0.0: Sums(self.claim, self.listing, self.most, grid)}

    def table(self, lattices: dict[float, Sums], passing: int, grid: Grid) -> Table:
        """Return the band's total, given the number of claims that pass it."""
        sums, base = lattices[0.0], passing * self.width
        atoms = [part._replace(amounts=part.amounts + base) for part in sums.parts]
        return Table(atoms, base + grid.step * np.arange(sums.smooth.shape[1]), sums.smooth)

    def moments(self, passing: int, order: int, knots: int) -> Array:
        """Return the moments of that total from order 0 on, one row for each number inside."""
        one = grids.raw_moments(self.claim, order)
        rows = [((passing * self.width) ** np.arange(order + 1.0)).tolist()]
        for _ in range(self.most):
            rows.append(grids.moments_of_sum(rows[-1], one))
        return np.array(rows)


class AnnualBand(Band):
    """A layer with annual terms. It adds ``terms`` of the year's total in the layer.

    Each straight stretch of the terms has its own lattice, since the aggregate deductible, the
    aggregate limit and the grid may be of any sizes. ``knots`` is the length of the lattices from
    which moments and the masses of flat stretches are taken.
    """

    knots = 0

    def __init__(self, chance: float, claim: Model, width: float, terms: Bent) -> None:
        super().__init__(chance, claim, width)
        self.terms, self.rate = terms, width * terms.slopes[-1]
        self.exhausting = math.ceil(terms.starts[-1] / width * (1 - 1e-13))
        self._references: dict[int, dict[float, Sums]] = {}
        self._atoms: dict[int, tuple[list[Part], dict[float, Array]]] = {}

    def generators(self) -> Array:
        amounts = np.r_[super().generators(), self.terms.starts]
        return np.outer(self.terms.slopes, amounts).ravel()

    @cached_property
    def _reach(self) -> float:
        """A total that the claims inside the band all but never exceed."""
        largest = self.claim.support()[1]
        while largest and self.claim.large(largest / 2, 0) < 1e-22:
            largest /= 2
        return max(self.most, 1) * (largest or self.width)

    @cached_property
    def unit(self) -> float | None:
        """A step on which the sums of the claims are exact, if it can be afforded."""
        if not self.claim.discrete:
            return None
        amounts = np.append(self.claim.generators(math.inf), self.width)
        return grids.common_step(amounts, self._reach * self.most / _LONGEST + 1e-300)

    def _sums(self, reach: float, step: float, method: str = "unbiased") -> Sums:
        grid = Grid(step, int(reach / step) + 4, method=method)
        return Sums(self.claim, self.listing, self.most, grid)

    def lattices(self, grid: Grid) -> dict[float, Sums]:
        out = {}
        for start, stop, slope in self.terms.stretches():
            if slope and (room := grid.end - self.terms.at(start)) > 0:
                reach, step = min(stop, start + room / slope, self._reach), grid.step / slope
                excess = math.log2(reach / step / grid.nodes)
                if excess < -2:
                    step *= 2.0 ** math.ceil(excess + 2)
                elif excess > 2 and not (self.unit and self.most * reach / step < _LONGEST):
                    step *= 2.0 ** math.ceil(excess - 2)
                out[start] = self._sums(reach, step, grid.method)
        return out

    def _reference(self, knots: int) -> dict[float, Sums]:
        """Return a lattice for each stretch that has an end or a slope."""
        knots = 1 if self.unit else knots
        if knots not in self._references:
            out = {}
            for start, stop, slope in self.terms.stretches():
                if slope or stop < math.inf:
                    reach = min(stop, self._reach)
                    step = self.width * 2.0 ** math.ceil(math.log2(reach / self.width / knots))
                    out[start] = self._sums(reach, self.unit or step)
            self._references = {n: r for n, r in self._references.items() if 2 * n == knots}
            self._references[knots] = out
        return self._references[knots]

    def _smooth_mass(self, sums: Sums) -> Array:
        """Return the mass of each sum that is not in its atoms, on the lattice or beyond it."""
        mass = np.array([1 - part.masses.sum() for part in sums.parts])
        return np.where(mass > 4e-16 * (8 + np.arange(mass.size)), mass, 0.0)

    def _cut(
        self, sums: Sums, low: float, high: float, spacing: float | None
    ) -> tuple[Array, Array, Array]:
        """Return the smooth masses up to ``low``, and the amounts and masses from there to high.

        With a ``spacing``, each knot stands for its whole cell, which is cut where an end falls
        inside it, and into pieces if it is wider than that.
        """
        step, masses = sums.step, sums.smooth
        size = masses.shape[1]
        if spacing is None:
            ends = graded.on_knots(np.minimum([low / step, high / step], size))
            first, stop = np.minimum(np.floor(ends) + 1, size).astype(int)
            first = first if low > 0 else 0
            return masses[:, :first].sum(1), step * np.arange(first, stop), masses[:, first:stop]
        a, b = max(low / step, 0.0), min(high / step, size - 0.5)
        if a >= b:
            return masses.sum(1), np.zeros(0), masses[:, :0]
        first, pieces = int(a + 0.5), max(round(step / spacing), 1)
        inner = np.arange(math.floor((a - 0.5) * pieces) + 1.0, math.ceil((b - 0.5) * pieces))
        edges = np.r_[a, inner / pieces + 0.5, b]
        middles = (edges[1:] + edges[:-1]) / 2
        cell = np.minimum((middles + 0.5).astype(int), size - 1)
        shares = np.diff(edges) * np.where(cell, 1.0, 2.0)  # the first cell is half a cell
        if pieces == 1 and not a:
            middles[0] = 0.0
        below = masses[:, :first].sum(1) + masses[:, first] * (a - first + 0.5 if first else 2 * a)
        return below, step * middles, masses[:, cell] * shares

    def _smooth(
        self, lattices: dict[float, Sums], passing: int, grid: Grid | None
    ) -> tuple[Array, Array, dict[float, Array]]:
        """Return amounts and masses on the rising stretches, and the masses where they meet."""
        base, done = passing * self.width, np.zeros(self.most + 1)
        amounts, masses, joints = [np.zeros(0)], [np.zeros((done.size, 0))], {}
        cells = grid and grid.method == "unbiased" and not self.unit
        noise = 4e-16 * (8 + np.arange(done.size))
        for start, stop, slope in self.terms.stretches():
            if stop <= base * (1 + 1e-13):
                continue
            below, value = None, self.terms.at(max(start, base))
            if slope and start in lattices:
                spacing = grid.step / slope if grid and cells else None
                if grid:
                    stop = min(stop, start + (grid.end - self.terms.at(start)) / slope)
                if stop <= base:
                    break
                low = start - base if start > base * (1 + 1e-13) else 0.0
                below, x, p = self._cut(lattices[start], low, stop - base, spacing)
                amounts.append(self.terms(base + x))
                masses.append(p)
                joints[value], done = below - done, below + p.sum(1)
                joints[value][np.abs(joints[value]) < noise * below] = 0.0
            elif not slope and stop == math.inf:
                joints[value] = self._left - done
                joints[value][np.abs(joints[value]) < noise] = 0.0
        return np.concatenate(amounts), np.hstack(masses), joints

    @cached_property
    def _some_sums(self) -> Sums:
        """Any sums, for their atoms."""
        return next(iter(self._reference(self.knots or 64).values()))

    @cached_property
    def _left(self) -> Array:
        return self._smooth_mass(self._some_sums)

    def _flats(self, passing: int, knots: int) -> dict[float, Array]:
        """Return the smooth mass that each flat stretch turns into an atom."""
        base, numbers = passing * self.width, np.arange(self.most + 1)
        least, largest = self.claim.support()
        before, out = np.zeros(numbers.size), {}
        for start, stop, slope in self.terms.stretches():
            if stop <= base * (1 + 1e-13):
                continue
            upto = self._left
            if stop < math.inf:
                sums, end = self._reference(knots)[start], stop - base
                upto = self._cut(sums, end, end + sums.step, None if self.unit else sums.step)[0]
                upto = np.where(numbers * largest <= end * (1 + 1e-13), self._left, upto)
                upto = np.where(numbers * least > end * (1 + 1e-13), 0.0, upto)
            if not slope:
                mass = upto - before
                noise = 4e-16 * (8 + numbers) * upto
                out[self.terms.at(max(start, base))] = np.where(mass > noise, mass, 0.0)
            before = upto
        return out

    def atoms(self, passing: int) -> tuple[list[Part], dict[float, Array]]:
        """Return the atoms for each number of claims inside, and those due to flat stretches."""
        if passing not in self._atoms:
            coarse, fine = (self._flats(passing, n) for n in (self.knots // 2, self.knots))
            flats = {x: np.clip((4 * fine[x] - coarse[x]) / 3, 0.0, self._left) for x in fine}
            parts = [
                Part(
                    np.r_[self.terms(passing * self.width + part.amounts), list(flats)],
                    np.r_[part.masses, [mass[i] for mass in flats.values()]],
                    whole=part.whole,
                )
                for i, part in enumerate(self._some_sums.parts)
            ]
            self._atoms[passing] = parts, flats
        return self._atoms[passing]

    def table(self, lattices: dict[float, Sums], passing: int, grid: Grid) -> Table:
        amounts, masses, joints = self._smooth(lattices, passing, grid)
        atoms, flats = self.atoms(passing)
        # What the lattice puts on a flat stretch beyond its atom stays there, so no mass is lost.
        rests = [mass - flats.get(x, 0.0) for x, mass in joints.items()]
        return Table(atoms, np.r_[amounts, list(joints)], np.column_stack([masses, *rests]))

    def moments(self, passing: int, order: int, knots: int) -> Array:
        def powers(x: Array) -> Array:
            return np.vander(x, order + 1, increasing=True)

        amounts, masses, joints = self._smooth(self._reference(knots), passing, None)
        out = masses @ powers(amounts)
        for x, mass in joints.items():
            out += np.outer(mass, powers(np.array([x])))
        for row, part in zip(out, self._some_sums.parts, strict=True):
            row += part.masses @ powers(self.terms(passing * self.width + part.amounts))
        return out
