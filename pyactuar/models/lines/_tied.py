"""The total of two or three lines that a copula ties.

Each line is cut into overlapping cells by its quantiles. The copula gives the probability of each
combination of cells, and within a combination the lines count as independent. The total is then a
mixture of independent sums, and each line keeps its own tail and atoms.
"""

import itertools
import math
from collections.abc import Sequence
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np
import scipy

from pyactuar import grids
from pyactuar._core import Array
from pyactuar.grids import NO_POINTS, SAME, Comb, Graded, Grid, Listing, Model, Points
from pyactuar.models.lines._curve import Pieces


class _Slice(NamedTuple):
    """The masses of one cell on the knots from ``start`` on."""

    cell: int
    start: int
    masses: Array


class Tied(Model):
    """The total of some lines' pieces.

    ``density`` is the probability of each combination of cells, over what it would be if the
    lines were independent. ``lines`` are the models that the pieces stand for. With ``exact``, the
    moments of each line by itself are taken from those.
    """

    def __init__(
        self, pieces: Sequence[Pieces], density: Array, lines: Sequence[Model], exact: bool = False
    ) -> None:
        self._pieces, self._density, self._lines, self._exact = pieces, density, lines, exact
        self.zero = self._mean([own.high == 0 for own in pieces])
        lack = 1 - self._mean([1.0] * len(pieces))
        self.missing = lack if lack > 1e-9 else 0.0
        self.positive = 1 - self.zero
        self.sizes = np.array([line.typical for line in lines])
        self._independent = grids.Sum.of(lines)
        self.typical = self._independent.typical
        self.discrete = all((own.low == own.high).all() for own in pieces)

    def _mean(self, factors: Sequence[Array | float]) -> float:
        """Return the mean of a product, given each line's factor on each of its pieces."""
        cells, out = len(self._density), self._density
        for own, factor in reversed(list(zip(self._pieces, factors, strict=True))):
            out = out @ np.bincount(own.cells, own.masses * factor, cells)
        return float(out)

    # As a `Joint`.

    @property
    def total(self) -> Model:
        return self

    @cached_property
    def means(self) -> Array:
        return np.array(
            [self._term(powers, False) for powers in np.eye(len(self._lines), dtype=int)]
        )

    def parts(self, grid: Grid) -> tuple[Array, Array]:
        plain, weighted, _ = zip(*(_sliced(own, grid) for own in self._pieces), strict=True)
        rest = self._given_last(plain[:-1], grid.nodes)
        parts = [
            _added(self._given_last([*plain[:i], own, *plain[i + 1 : -1]], grid.nodes), plain[-1])
            for i, own in enumerate(weighted[:-1])
        ]
        return _added(rest, plain[-1]), np.array([*parts, _added(rest, weighted[-1])])

    def atomic_part(self, top: float) -> "Tied | None":
        atoms = [own.atoms(top * (1 + SAME)) for own in self._pieces]
        return self._of(atoms) if all(own.masses.size for own in atoms) else None

    def _of(self, pieces: Sequence[Pieces]) -> "Tied":
        return Tied(pieces, self._density, self._lines)

    # As a `Model`.

    def graded(self, grid: Grid) -> Graded:
        plain, _, noise = zip(*(_sliced(own, grid) for own in self._pieces), strict=True)
        masses = _added(self._given_last(plain[:-1], grid.nodes), plain[-1])
        return Graded([masses], sum(noise), roundings=64.0)

    def _given_last(self, lines: Sequence[list[_Slice]], nodes: int) -> Array:
        """Return the sum of all lines but the last, with a column for each cell of the last."""
        out = np.zeros((nodes, len(self._density)))
        if len(lines) == 1:
            for cell, start, masses in lines[0]:
                out[start : start + masses.size] += np.outer(masses, self._density[cell])
            return out
        for cell, start, masses in lines[0]:
            fitting = [other for other in lines[1] if start + other.start < nodes]
            if not fitting:
                break
            # Gaps between the other line's slices keep their sums with this one apart.
            gap = np.zeros(masses.size - 1)
            row = np.concatenate([part for other in fitting for part in (other.masses, gap)])
            sums = np.zeros(row.size)
            found = grids.graded.convolved(row, masses, row.size)
            sums[: found.size] = found
            sizes = np.array([other.masses.size + gap.size for other in fitting])
            ends, starts = np.r_[0, np.cumsum(sizes)], [other.start for other in fitting]
            knots = np.arange(row.size) + np.repeat(starts - ends[:-1], sizes)
            table = scipy.sparse.csc_array((sums, knots, ends), (knots.max() + 1, len(fitting)))
            weights = self._density[cell, [other.cell for other in fitting]]
            block = table.tocsr()[: nodes - start] @ weights
            out[start : start + len(block)] += block
        return out

    def _term(self, powers: Sequence[int] | Array, central: bool) -> float:
        """Return the mean of a product of the lines' powers, perhaps about their means."""
        order = int(sum(powers))
        if order in powers:
            line = self._lines[list(powers).index(order)]
            if math.isinf(own := line.moment(order)) or self._exact:
                return line.cumulants()[order - 1] if central else own
        origins = self.means if central else np.zeros(len(powers))
        points, weights = np.polynomial.legendre.leggauss(order // 2 + 1)
        factors = []
        for pieces, power, origin in zip(self._pieces, powers, origins, strict=True):
            x = pieces.low[:, None] + (pieces.high - pieces.low)[:, None] * (1 + points) / 2
            factors.append((x - origin) ** power @ weights / 2)
        return self._mean(factors)

    def _moment(self, k: int, central: bool) -> float:
        if any(math.isinf(line.moment(k)) for line in self._lines):
            return math.inf
        choices = itertools.product(range(k + 1), repeat=len(self._lines))
        return sum(
            math.factorial(k) / math.prod(map(math.factorial, powers)) * self._term(powers, central)
            for powers in choices
            if sum(powers) == k
        )

    def moment(self, k: int) -> float:
        return self._moment(k, False) if k > 1 else float(self.means.sum())

    def cumulants(self) -> tuple[float, float, float]:
        return self._cumulants

    @cached_property
    def _cumulants(self) -> tuple[float, float, float]:
        return self.moment(1), self._moment(2, True), self._moment(3, True)

    def support(self) -> tuple[float, float]:
        if self._exact:
            return self._independent.support()
        ends = [(own.low.min(), own.high.max()) for own in self._pieces]
        low, high = map(math.fsum, zip(*ends, strict=True))
        return low, high

    def large(self, amount: float, k: int) -> float:
        out = 0.0
        for own in self._pieces:
            low, high, masses, _ = own.take(slice(np.searchsorted(own.high, amount, "right"), None))
            start = np.maximum(low, amount)
            share = masses * np.divide(
                high - start, high - low, np.ones(low.size), where=low < start
            )
            out += float(share @ (((start + high) / 2) ** k - amount**k) if k else share.sum())
        return out if k else min(out, 1.0)

    def work(self, nodes: int) -> float:
        return self._density.size / len(self._density) / 24

    def combs(self) -> list[Comb]:
        return self._independent.combs()

    def atomic(self, top: float) -> Model | None:
        return self.atomic_part(top)

    def generators(self, top: float) -> Array:
        atoms = [own.atoms(top * (1 + SAME)) for own in self._pieces]
        if not all(own.masses.size for own in atoms):
            return np.zeros(0)
        amounts, masses = Points.joined([(1.0, Points(own.low, own.masses)) for own in atoms])
        return amounts[np.argsort(-masses)]

    def listed(self, top: float, most: int) -> Listing:
        if not self.generators(top).size:
            return Listing(NO_POINTS, None, True)
        atoms = [own.atoms(top * (1 + SAME)) for own in self._pieces]
        amounts, joint, kept, room = [], self._density, [], float(most)
        for i, own in enumerate(atoms):
            distinct, index = np.unique(own.low, return_inverse=True)
            later = math.prod(np.unique(other.low).size for other in atoms[i + 1 :])
            count = int(max(room ** (1 / (len(atoms) - i)), room / later))
            likely = np.argsort(-np.bincount(index, own.masses))[:count]
            table = scipy.sparse.csr_array(
                (own.masses, (index, own.cells)), (distinct.size, len(self._density))
            )
            joint = np.tensordot(joint, table[likely].toarray(), (0, 1))
            amounts.append(distinct[likely])
            kept.append(own.take(np.flatnonzero(np.isin(index, likely))))
            room /= likely.size
        points = Points.of(reduce(np.add.outer, amounts).ravel(), joint.ravel(), top * (1 + SAME))
        complete = all(a.masses.size == b.masses.size for a, b in zip(atoms, kept, strict=True))
        return Listing(points, self._of(kept) if points.amounts.size else None, complete, 64.0)


def _sliced(pieces: Pieces, grid: Grid) -> tuple[list[_Slice], list[_Slice], float]:
    """Share a line between the knots, cell by cell.

    Returns its masses, its masses times their amounts, and the variance that this adds.
    """
    inside = pieces.cells[: np.searchsorted(pieces.low, grid.end * (1 + SAME))]
    pieces = pieces.take(np.argsort(inside, kind="stable"))
    low, high = (grids.graded.on_knots(x / grid.step) for x in pieces[:2])
    # Cut each piece at the knots, so that all of a part goes to the same two.
    counts = np.maximum(np.ceil(np.minimum(high, grid.nodes)) - np.floor(low), 1).astype(np.intp)
    which = np.repeat(np.arange(counts.size), counts)
    knot = (np.floor(low) - np.cumsum(counts) + counts).astype(np.intp)[which] + np.arange(
        which.size
    )
    start, stop = np.maximum(low[which], knot), np.minimum(high[which], knot + 1)
    width, whole = stop - start, (high - low)[which]
    masses = pieces.masses[which] * np.divide(width, whole, np.ones(which.size), where=whole > 0)
    middle, spread = (start + stop) / 2, width**2 / 12
    way = middle - knot
    if grid.method != "unbiased":
        way = 1.0 * (way > {"upper": 1.0, "lower": 0.0, "rounding": 0.5}[grid.method])
    right, weighted_right = masses * way, masses * (middle * way + spread) * grid.step
    noise = float(masses @ (way * (1 - way) - spread))

    cells, firsts = np.unique(pieces.cells[which], return_index=True)
    plain: list[_Slice] = []
    weighted: list[_Slice] = []
    for cell, a, b in zip(cells.tolist(), firsts, [*firsts[1:], which.size], strict=False):
        if (first := int(knot[a])) >= grid.nodes:
            break
        at, size = knot[a:b] - first, int(knot[b - 1]) - first + 2
        for out, both, upper in (
            (plain, masses[a:b], right[a:b]),
            (weighted, masses[a:b] * middle[a:b] * grid.step, weighted_right[a:b]),
        ):
            shared = np.bincount(at, (both - upper).clip(0), size) + np.bincount(
                at + 1, upper, size
            )
            out.append(_Slice(cell, first, shared[: grid.nodes - first].astype(float)))
    return plain, weighted, noise


def _added(rest: Array, last: list[_Slice]) -> Array:
    """Return the sum of each slice of the last line with its column of the other lines."""
    out = np.zeros(nodes := len(rest))
    for cell, start, masses in last:
        sums = grids.graded.convolved(rest[: nodes - start, cell].copy(), masses, nodes - start)
        out[start : start + sums.size] += sums
    return out
