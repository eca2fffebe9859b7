"""A total that several layers with annual terms add to, such as all that a programme cedes.

The layers share their claims, so they are dependent. But the claim sizes can be cut into bands,
and the bands are independent once it is known how many claims end in each. So the total is built
from the top band down, with one distribution for each number of claims met so far. Under a Poisson
count that number matters only until it exhausts the annual terms below, which keeps the work small.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
import scipy

from pyactuar import counts, grids
from pyactuar._core import Array, Indices
from pyactuar.counts import Count
from pyactuar.grids import Comb, Graded, Grid, Listing, Model, Points, graded
from pyactuar.models._others import Others
from pyactuar.models._random_sum import random_sum
from pyactuar.models.reinsurance._bands import AnnualBand, Band, Table
from pyactuar.models.reinsurance._parts import ZERO, Part, Parts, joined, listing_of

_CUT = 1e-18  # numbers of claims are followed until this share of the probability is left
_MOST_CLAIMS = 1024  # above the lowest layer with annual terms
_FIRST_KNOTS, _MOST_ENTRIES = 2**12, 2**23
T = TypeVar("T")


class TooMuchWork(Exception):
    """The exact distribution would take too long."""


class _Move(NamedTuple):
    """From ``passing`` claims above a band to ``after`` claims above its lower end.

    For each number ``inside`` the band there is its chance, and what those claims that are no
    longer counted add in the bands below.
    """

    passing: int
    after: int
    inside: Indices
    chances: Array
    shifts: Array


def tower_model(
    count: Count, bands: list[Band], support: tuple[float, float], rtol: float, most_work: float
) -> Model:
    """Return the total over the bands, which are given from the lowest up."""
    small = bands[0]
    smalls = random_sum(count.thinned(small.chance), small.claim)
    if type(count) is not counts.Poisson or not smalls.positive:
        return Tower(count, bands, smalls, support, rtol, most_work)
    # Under a Poisson count the small and the large claims are independent.
    above = [Band(small.chance, grids.NOTHING, small.width), *bands[1:]]
    return grids.Sum.of([smalls, Tower(count, above, smalls, support, rtol, most_work)])


class Tower(Model):
    """The total, as a sum over the numbers of claims in the bands.

    ``smalls`` is the total of the claims below all annual terms, whether or not it is part of this.
    """

    def __init__(
        self,
        count: Count,
        bands: list[Band],
        smalls: Model,
        support: tuple[float, float],
        rtol: float,
        most_work: float,
    ) -> None:
        self._count, self._small, self._bands = count, bands[0], bands[:0:-1]
        self._all_smalls, self._support, self._rtol = smalls, support, rtol
        self._poisson = type(count) is counts.Poisson
        self._share = min(math.fsum(band.chance for band in self._bands), 1.0)
        self._large = count.thinned(self._share)
        self._cut = _CUT * float(self._large.sf(0))
        if self._large.sf(_MOST_CLAIMS) > self._cut:
            raise TooMuchWork
        self._moves = list(self._plan())
        if self._products > most_work:
            raise TooMuchWork
        self.discrete = all(band.claim.discrete for band in bands)
        self._first_moments = self._settled_moments()
        # The atoms are the same on any grid, so a short one will do.
        self._atoms = self._on_grid(Grid(max(band.width for band in bands), 2))[0]
        self.zero = min(float(self._atoms.masses[self._atoms.amounts <= 0].sum()), 1.0)
        first, second = self._first_moments[1:3]
        self.positive = max(1 - self.zero, first * first / second if 0 < second < math.inf else 0.0)
        self.typical = first / self.positive if 0 < first < math.inf else 0.0
        if math.isinf(second) or not self.typical:
            self.typical = max(band.claim.typical for band in bands if band.chance)

    def _plan(self) -> Iterator[list[_Move]]:
        """Yield the moves through each band."""
        states, above = np.ones(1), 0.0
        numbers = np.arange(int(min(self._large.isf(self._cut) + 2, self._large.support()[1])) + 1)
        for index, band in enumerate(self._bands):
            lower, reaching = self._bands[index + 1 :], above + band.chance
            cap = max((b.exhausting for b in lower), default=0)
            if not self._poisson and (lower or self._small.claim.positive):
                cap = numbers.size  # each claim so far says something about the number of the rest
            rate = self._small.width + sum(b.rate for b in lower)
            moves, after, left = [], np.zeros(2 * numbers.size + 1), grids.sums_from(states)
            if self._poisson:
                chances = self._count.thinned(band.chance).pmf(numbers)
            else:
                logs = self._count.thinned(min(reaching, 1.0)).logpmf(np.arange(2 * numbers.size))
                logs = logs + scipy.special.gammaln(np.arange(2 * numbers.size) + 1.0)
                own = scipy.special.xlogy(numbers, band.chance / (reaching or 1.0))
                own -= scipy.special.gammaln(numbers + 1.0)
            for passing in np.flatnonzero(states).tolist():
                if not self._poisson:
                    row = logs[passing : passing + numbers.size] + own
                    chances = np.exp(row - row.max())
                    chances /= chances.sum()
                kept = left[passing] * grids.sums_from(chances)[:-1] > self._cut
                inside = np.flatnonzero(kept & (chances > 0))
                targets = np.minimum(passing + inside, cap)
                for target in np.unique(targets).tolist():
                    i = inside[targets == target]
                    shifts = (passing + i - target) * rate
                    moves.append(_Move(passing, target, i, chances[i], shifts))
                    after[target] += states[passing] * chances[i].sum()
            band.most = max(int(move.inside[-1]) for move in moves)
            states, above = after, reaching
            yield moves

    @cached_property
    def _products(self) -> int:
        return sum(len(moves) for moves in self._moves) + sum(2 * b.most for b in self._bands)

    def work(self, nodes: int) -> float:
        return self._products / 2

    @cached_property
    def _smalls(self) -> dict[int, tuple[Model, Listing]]:
        """The total of the small claims and its atoms, for each number of large ones."""
        small, out = self._small, {}
        others = Others(self._count, self._share, small.chance)
        for k in {move.after for move in self._moves[-1]}:
            some = small.chance and small.claim.positive
            count = others.given(k) if some else counts.Poisson(0)
            model = random_sum(count, small.claim)
            listing = Listing(grids.NO_POINTS, None, not model.generators(math.inf).size)
            if not (listing.complete or self._step):  # with a step, `atomic` gives the atoms
                listing = listing_of(model, float(count.isf(_CUT * 1e-6)))
            out[k] = model, listing
        return out

    def _summed(
        self,
        start: T,
        band_total: Callable[[Band], Callable[[_Move], T]],
        times: Callable[[T, T], T],
        total: Callable[[list[T]], T],
    ) -> dict[int, T]:
        """Go down the bands in any arithmetic. Return the total for each number of large claims."""
        states = {0: start}
        for band, moves in zip(self._bands, self._moves, strict=True):
            own, reached = band_total(band), defaultdict(list)
            for move in moves:
                if move.passing in states:
                    reached[move.after].append(times(states[move.passing], own(move)))
            states = {after: total(parts) for after, parts in reached.items()}
        return states

    # The lattice.

    def _on_grid(self, grid: Grid) -> tuple[Part, float]:
        plain = grid._replace(depth=0)
        parts, noise = Parts(plain), [len(self._bands) / 6 * float(self._large.sf(0))]

        def band_total(band: Band) -> Callable[[_Move], Part]:
            lattices, tables = band.lattices(plain), dict[int, Table]()
            if not isinstance(band, AnnualBand):
                noise.append(self._large.mean() * band.chance / self._share * lattices[0].noise)

            def of(move: _Move) -> Part:
                if move.passing not in tables:
                    tables.clear()
                    tables[move.passing] = band.table(lattices, move.passing, plain)
                return _gathered(tables[move.passing], move, parts)

            return of

        totals = []
        for k, large in self._summed(ZERO, band_total, parts.times, parts.total).items():
            small, added = Parts(grid).of(*self._smalls[k])
            noise.append(added * float(self._large.pmf(k)))
            shift = Part(np.array([k * self._small.width]), np.ones(1))
            totals.append(parts.times(parts.times(large, shift if k else ZERO), small))
        return parts.total(totals), sum(noise)

    def graded(self, grid: Grid) -> Graded:
        part, noise = self._on_grid(grid)
        masses, roundings = Parts(grid).flat(part), 16 + 4 * self._large.mean()
        return Graded([graded.trimmed(masses)], noise, roundings, self._inexact)

    # Moments.

    def _moments(self, order: int, knots: int) -> Array:
        powers = np.arange(order + 1.0)

        def times(x: Array, y: Array) -> Array:
            return np.array(grids.moments_of_sum(x.tolist(), y.tolist()))

        def band_total(band: Band) -> Callable[[_Move], Array]:
            tables: dict[int, Array] = {}

            def of(move: _Move) -> Array:
                if move.passing not in tables:
                    tables[move.passing] = band.moments(move.passing, order, knots)
                rows = tables[move.passing][move.inside]
                if move.shifts.any():
                    pairs = zip(rows, move.shifts, strict=True)
                    rows = np.array([times(row, shift**powers) for row, shift in pairs])
                return move.chances @ rows

            return of

        out = np.zeros(order + 1)
        for k, large in self._summed(0**powers, band_total, times, lambda x: np.sum(x, 0)).items():
            small = np.array(grids.raw_moments(self._smalls[k][0], order))
            out += times(times(large, (k * self._small.width) ** powers), small)
        return out

    def _settled_moments(self) -> list[float]:
        """Refine the lattices inside the annual layers until the first moments have settled."""
        annual = [band for band in self._bands if isinstance(band, AnnualBand)]
        knots, error = _FIRST_KNOTS, 0.0
        best = raw = self._moments(3, knots // 4)
        if not self._step:
            before, raw = raw, self._moments(3, knots // 2)
            best = _extrapolated(before, raw)
        while not self._step:
            before, raw = raw, self._moments(3, knots)
            last, best = best, _extrapolated(before, raw)
            finite = np.isfinite(best[1:3]) & (best[1:3] > 0)
            size = np.array([best[1], max(grids.central(*best[1:])[1], 1e-4 * best[2])])[finite]
            errors = np.abs(best[1:3][finite] - last[1:3][finite]) / size
            # The planner subtracts from the mean to get at the tail, so the mean must be better.
            allowed = np.array([max(self._rtol / 100, 1e-10), self._rtol / 4])[finite]
            if (errors <= allowed).all():
                error = float(errors[0]) if finite[0] else 0.0
                break
            if (knots := 2 * knots) * max(band.most for band in annual) > _MOST_ENTRIES:
                raise TooMuchWork
        self._knots, self._inexact = knots, error
        for band in annual:
            band.knots = knots
        return best.tolist()  # type: ignore[no-any-return]

    def moment(self, k: int) -> float:
        if k <= 3:
            return self._first_moments[k]
        return float(_extrapolated(*(self._moments(k, self._knots // n) for n in (2, 1)))[k])

    def support(self) -> tuple[float, float]:
        return self._support

    @cached_property
    def _outside(self) -> Model:
        """The claims above all annual terms, of which the total is at least the sum."""
        top = self._bands[0]
        return random_sum(self._count.thinned(top.chance), top.claim)

    def large(self, amount: float, k: int) -> float:
        return self._outside.large(amount, k)

    def combs(self) -> list[Comb]:
        return self._combs

    @cached_property
    def _combs(self) -> list[Comb]:
        out = [comb for band in self._bands for comb in band.claim.combs()]
        if self._large.mean() > 16:  # many claims that each add the same below their band
            rates = np.cumsum([band.rate for band in [self._small, *self._bands[:0:-1]]])
            out += [Comb(rate, 1.0) for rate in rates.tolist() if rate]
        # The small claims smooth out the periods that are short beside their own spread.
        smalls = self._all_smalls
        own = smalls.combs()
        left = min(smalls.zero + max((comb.strength for comb in own), default=0.0), 1.0)
        spread = smalls.typical / math.sqrt(max(self._count.mean() * self._small.chance, 1.0))
        out = [c._replace(strength=c.strength * left) if c.period < spread else c for c in out]
        return out + own

    # Atoms.

    def generators(self, top: float) -> Array:
        if self.discrete:
            amounts = np.concatenate([band.generators() for band in [self._small, *self._bands]])
        else:
            amounts = self._atoms.amounts[np.argsort(-self._atoms.masses)]
        return amounts[amounts > 0]

    def atomic(self, top: float) -> Model | None:
        return self if self._step else None

    @cached_property
    def _step(self) -> float | None:
        """A step of which every outcome is a multiple, if a lattice can afford it."""
        if not self.discrete or not (amounts := self.generators(math.inf)).size:
            return None
        if not all(band.unit for band in self._bands if isinstance(band, AnnualBand)):
            return None
        longest = max(band.most * band.width for band in self._bands)
        return grids.common_step(amounts, max(longest / 2**14, float(amounts.max()) / 2**24))

    def listed(self, top: float, most: int) -> Listing:
        points = Points.of(self._atoms.amounts, self._atoms.masses, top)
        image = grids.Atoms(points, self.zero) if points.amounts.size else None
        return Listing(points, image, self._atoms.whole)


def _extrapolated(coarse: Array, fine: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return np.where(np.isfinite(fine), fine + (fine - coarse) / 3, fine)


def _gathered(table: Table, move: _Move, parts: Parts) -> Part:
    """Return the mixture of a table's rows, each moved by its shift."""
    rows = [table.atoms[i] for i in move.inside.tolist()]
    amounts = np.concatenate([row.amounts + x for row, x in zip(rows, move.shifts, strict=True)])
    masses = np.concatenate([row.masses * p for row, p in zip(rows, move.chances, strict=True)])
    if move.shifts[0] == move.shifts[-1]:
        weighted = move.chances @ table.masses[move.inside]
        smooth = parts.placed(table.amounts + move.shifts[0], weighted)
    else:
        near = move.shifts < parts.grid.end
        spread = table.masses[move.inside[near]] * move.chances[near, None]
        smooth = parts.placed(
            np.add.outer(move.shifts[near], table.amounts).ravel(), spread.ravel()
        )
    whole = all(row.whole for row in rows)
    return Part(*joined(amounts, masses), _without_negatives(smooth), whole)


def _without_negatives(masses: Array) -> Array:
    """Cancel each negative mass against its neighbours, so that the total stays the same.

    One arises where a lattice has put less on a flat stretch of the annual terms than its atom.
    """
    for i in np.flatnonzero(masses < 0).tolist():
        for reach in 1, 2, 4, 16, 256:
            near = masses[max(i - reach, 0) : i + reach + 1]
            if (held := near[near > 0].sum()) >= -masses[i]:
                break
        if held:
            near[near > 0] *= max(1 + masses[i] / held, 0.0)
        masses[i] = 0.0
    return graded.trimmed(masses)
