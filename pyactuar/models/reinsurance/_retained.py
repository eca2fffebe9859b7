"""What the insurer keeps under a per-claim layer that has annual terms.

With Y the year's total in the layer and Z the total outside it, the insurer keeps Z + Y less what
the reinsurer pays. Y and Z come from the same claims, so they are dependent. They are independent
once two numbers are known: how many claims pass the attachment, and how many of those use up the
layer. The distribution is a sum over both, in which no term is negative.
"""

import math
from collections.abc import Iterator
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from pyactuar import counts, grids
from pyactuar._core import Array
from pyactuar.counts import Count
from pyactuar.grids import Comb, Graded, Grid, Listing, Model, Points, graded, moments_of_sum
from pyactuar.models._others import Others
from pyactuar.models._random_sum import random_sum
from pyactuar.models.reinsurance._annual import Kept, Powers, Terms

_CUT = 1e-18  # numbers of claims are followed until this share of the probability is left
_MOST_PRODUCTS = 2**16
_LONGEST = 2**22  # knots for the total in the layer, where it is computed exactly


class Claims(NamedTuple):
    """A claim by where it ends: at or below the attachment, in the layer, or past it.

    ``small`` is the claim itself, and the other two are what it has above the last threshold.
    """

    small: Model
    inside: Model
    over: Model
    chances: tuple[float, float, float]


def retained_model(count: Count, claims: Claims, terms: Terms, rtol: float) -> Model:
    """Return the model of the retained loss."""
    small, *large = claims.chances
    if not (share := min(sum(large), 1.0)):
        return random_sum(count, claims.small)
    if type(count) is not counts.Poisson:
        return Retained(count, claims, terms, rtol)
    # Under a Poisson count the small and the large claims are independent.
    alone = claims._replace(small=grids.NOTHING, chances=(0.0, *(p / share for p in large)))  # type: ignore[arg-type]
    parts = (
        random_sum(count.thinned(small), claims.small),
        Retained(count.thinned(share), alone, terms, rtol),
    )
    return grids.Sum.of(parts)


class Retained(Model):
    """The retained loss, as a sum over the numbers of large claims."""

    def __init__(self, count: Count, claims: Claims, terms: Terms, rtol: float) -> None:
        self._count, self._claims, self._terms, self._rtol = count, claims, terms, rtol
        self._share = min(claims.chances[1] + claims.chances[2], 1.0)
        self._full = claims.chances[2] / (claims.chances[1] + claims.chances[2])
        self._large = count.thinned(self._share)
        self._others = Others(count, self._share, claims.chances[0])
        self._smalls: dict[int, Model] = {}
        self._most = int(self._large.isf(_CUT))
        if self.work(0) > _MOST_PRODUCTS:
            raise ValueError(
                f"The retained loss needs up to {self._most:,} claims in the layer, which is too "
                "much work: raise the attachment, or leave out the aggregate terms."
            )
        self.discrete = all(part.discrete for part in claims[:3])  # type: ignore[union-attr]
        none, smalls = float(self._large.pmf(0)), self._small(0)
        self.zero = none * smalls.zero
        self.positive = float(self._large.sf(0)) + none * smalls.positive
        if not terms.attachment + terms.deductible:
            self.zero += sum(self._flats)
            self.positive = max(self.positive - sum(self._flats), self.large(0.0, 0))
        self.typical = (
            max(
                terms.attachment + min(terms.deductible, claims.inside.typical),
                smalls.typical * smalls.positive,
            )
            or claims.over.typical
        )

    def _small(self, k: int) -> Model:
        """Return the total of the small claims, given k large ones."""
        if k not in self._smalls:
            some = self._claims.chances[0] and self._claims.small.positive
            self._smalls[k] = (
                random_sum(self._others.given(k), self._claims.small) if some else grids.NOTHING
            )
        return self._smalls[k]

    def _split(self, k: int) -> Array:
        """Return the chances that 0, 1, ..., k of k large claims use up the layer."""
        return counts.Binomial(k, self._full).pmf(np.arange(k + 1))

    # The lattice.

    def _kept(self, grid: Grid) -> Kept:
        terms, inside = self._terms, self._claims.inside

        def powers(reach: float) -> Powers:
            """Return sums that reach this far, on the grid's step times a power of 2."""
            ratio = reach / grid.end
            exact = self.discrete and reach / grid.step < _LONGEST
            factor = 2.0 ** math.ceil(math.log2(ratio)) if ratio < 1 else 1.0
            if ratio > 8 and not exact:
                factor = 2.0 ** math.ceil(math.log2(ratio / 8))
            step = grid.step * factor
            return Powers(inside, Grid(step, int(reach / step) + 8, method=grid.method))

        low = powers(min(terms.deductible, grid.end)) if terms.deductible else None
        reach = min(terms.end + grid.end, max(4 * self._most * terms.limit, terms.end))
        high = powers(reach) if terms.cover < math.inf and terms.deductible < grid.end else None
        return Kept(
            terms, low, high, grid.step if grid.method == "unbiased" else math.inf, grid.end
        )

    def _large_claims(self, grid: Grid) -> Iterator[Array]:
        """Yield what is kept of 0, 1, 2, ... claims that pass the attachment."""
        terms, claims, n = self._terms, self._claims, grid.nodes
        kept, overs, last = self._kept(grid), Powers(claims.over, grid), terms.exhausting

        def placed(amounts: Array, masses: Array) -> Array:
            return graded.scattered(amounts / grid.step, masses, n, grid.method)[0]

        def shifted(p: Array, amount: float) -> Array:
            return graded.convolved(p, placed(np.array([amount]), np.ones(1)), n)

        # Once the year is past the annual terms, claims simply add up again: in full, or only
        # their parts above the layer.
        partial, whole = np.ones(1), overs[1]
        if terms.cover < math.inf:
            partial, whole = claims.inside.masses(grid), shifted(whole, terms.limit)
        either = graded.trimmed(graded.plus((1 - self._full) * partial, self._full * whole))
        past, k = graded.EMPTY, 0
        while True:
            out, chances = shifted(past, k * terms.attachment), self._split(k)
            for over in np.flatnonzero(chances[:last] > _CUT * chances[:last].max()).tolist():
                amounts, masses = kept.points(k - over, over)
                part = placed(amounts + k * terms.attachment, chances[over] * masses)
                out = graded.plus(out, graded.convolved(part, overs[over], n) if over else part)
            yield out
            past, k = graded.convolved(past, either, n), k + 1
            if k >= last and (chance := chances[last - 1] * self._full):
                amounts, masses = kept.points(k - last, last)
                past = graded.plus(
                    past, graded.convolved(placed(amounts, chance * masses), overs[last], n)
                )

    def graded(self, grid: Grid) -> Graded:
        grid = grid._replace(depth=0)
        out, noise, roundings = np.zeros(grid.nodes), 0.0, 4.0
        most = min(4 * self._most + 64, self._large.support()[1])
        if self._terms.attachment and grid.method != "upper":
            most = min(most, grid.end / self._terms.attachment + 1)
        numbers = np.arange(int(most) + 1)
        weights, tails = self._large.pmf(numbers), self._large.sf(numbers)
        for k, part in zip(numbers.tolist(), self._large_claims(grid), strict=False):
            if weights[k]:
                small = self._small(k).graded(grid)
                part = graded.convolved(part, small.layers[0], grid.nodes)
                out[: len(part)] += weights[k] * part
                noise += weights[k] * (small.noise + self._full * k / 6 + (k > 0) / 6)
                roundings += weights[k] * (small.roundings + 4 * k)
            # A far tail is made by many claims, so more are followed if little has reached it.
            if tails[k] <= _CUT * out[grid.nodes // 2 :].sum() or tails[k] < 1e-290:
                break
        return Graded([graded.trimmed(out)], noise, roundings, 0.0 if self.discrete else 1e-10)

    def work(self, nodes: int) -> float:
        return self._most * (min(self._most, self._terms.exhausting) + 4)

    # Moments.

    @cached_property
    def _for_moments(self) -> list[tuple[float, Kept]]:
        """Lattices of the total in the layer, with weights that extrapolate to a step of 0."""
        terms, inside = self._terms, self._claims.inside

        def kept(low: float, high: float) -> Kept:
            below = Powers(inside, Grid(low, int(terms.deductible / low) + 2)) if low else None
            nodes = int(terms.limit / high + 2) * max(self._most, 1)
            return Kept(
                terms, below, Powers(inside, Grid(high, nodes)) if terms.cover < math.inf else None
            )

        if inside.discrete:
            amounts = np.r_[inside.generators(math.inf), terms.limit]
            if step := grids.common_step(amounts, max(terms.limit, terms.deductible / 64) / 2**14):
                return [(1.0, kept(step if terms.deductible else 0.0, step))]
        cells = 2 ** (9 if self._rtol > 1e-6 else 12)
        low = min(terms.deductible / 8, 4 * terms.limit) / cells
        return [(w, kept(low * m, terms.limit / cells * m)) for w, m in ((4 / 3, 0.5), (-1 / 3, 1))]

    def _moments(self, order: int) -> list[float]:
        terms, claims, powers = self._terms, self._claims, np.arange(order + 1)

        def of_sums(model: Model) -> list[list[float]]:
            one, out = grids.raw_moments(model, order), [[1.0] + [0.0] * order]
            for _ in range(self._most + 8):
                out.append(moments_of_sum(out[-1], one))
            return out

        insides, overs = of_sums(claims.inside), of_sums(claims.over)
        total = np.zeros(order + 1)
        for k, weight in enumerate(self._large.pmf(np.arange(self._most + 9)).tolist()):
            chances, large = weight * self._split(k), np.zeros(order + 1)
            for over in np.flatnonzero(chances > _CUT * self._large.sf(0) / 1e3).tolist():
                if over < terms.exhausting:
                    kept = np.zeros(order + 1)
                    for share, lattices in self._for_moments:
                        amounts, masses = lattices.points(k - over, over)
                        kept += share * (masses @ np.vander(amounts, order + 1, increasing=True))
                else:
                    fixed = (terms.kept(over * terms.limit) ** powers).tolist()
                    inside = insides[k - over if terms.cover < math.inf else 0]
                    kept = np.array(moments_of_sum(fixed, inside))
                large += chances[over] * np.array(moments_of_sum(kept.tolist(), overs[over]))
            if large[0]:
                parts = (k * terms.attachment) ** powers, grids.raw_moments(self._small(k), order)
                total += reduce(moments_of_sum, parts, large.tolist())  # type: ignore[arg-type]
        return (total / total[0]).tolist()  # type: ignore[no-any-return]

    @cached_property
    def _first_moments(self) -> list[float]:
        return self._moments(3)

    def moment(self, k: int) -> float:
        return (self._first_moments if k <= 3 else self._moments(k))[k]

    def support(self) -> tuple[float, float]:
        return self._support

    @cached_property
    def _support(self) -> tuple[float, float]:
        terms, claims = self._terms, self._claims
        kinds = [kind for kind, chance in enumerate(claims.chances) if chance]

        def of(number: float, kind: int, side: int) -> float:
            """Return what is kept of so many claims that are all at one end of one kind."""
            amount = (claims.small, claims.inside, claims.over)[kind].support()[side]
            outside = (amount, terms.attachment, terms.attachment + amount)[kind]
            inside = (0.0, amount, terms.limit)[kind]
            if not number:
                return 0.0
            return (number * outside if outside else 0.0) + terms.kept(
                number * inside if inside else 0.0
            )

        fewest, most = self._count.support()
        return of(fewest, kinds[0], 0), of(most, kinds[-1], 1)

    @cached_property
    def _outside(self) -> Model:
        """Claims of which the retained loss is at least the sum."""
        small, inside, over = self._claims.chances
        parts = (small, self._claims.small), (inside, grids.NOTHING), (over, self._claims.over)
        return random_sum(self._count, grids.Mixture.of(parts))

    def large(self, amount: float, k: int) -> float:
        return self._outside.large(amount, k)

    def combs(self) -> list[Comb]:
        own = [Comb(self._terms.attachment, 1.0)] if self._terms.attachment else []
        own = own if self._most > 64 and self._full < 0.5 else []
        return own + self._outside.combs() + self._claims.inside.combs()

    # Atoms.

    @cached_property
    def _flats(self) -> list[float]:
        """The chances of 1, 2, ... claims in the layer, no others, and only the deductible kept."""
        terms, out = self._terms, []
        for k in range(1, self._most + 1):
            chance = float(self._large.pmf(k)) * (1 - self._full) ** k
            chance *= self._small(k).zero if chance > 1e-14 * self._share else 0.0
            if chance > 1e-14 * self._share:
                total = grids.Planner(grids.Sum([(self._claims.inside, k)]), self._rtol / 10)
                start = total.above(terms.deductible * (1 - 1e-11))[0]
                chance *= max(start - total.above(terms.deductible + terms.cover)[0], 0.0)
            out.append(chance if chance > 1e-14 * self._share else 0.0)
        return out

    def atomic(self, top: float) -> Model | None:
        amounts = self.generators(top)
        fits = self.discrete and grids.common_step(amounts, (self._terms.end + top) / _LONGEST)
        return self if fits else None

    def generators(self, top: float) -> Array:
        terms, claims = self._terms, self._claims
        amounts = np.array([terms.attachment, terms.deductible])
        if self.discrete:
            own = (part.generators(math.inf) for part in (claims.small, claims.inside, claims.over))
            amounts = np.concatenate([amounts, [terms.limit, terms.end], *own])
        return amounts[amounts > 0]

    def listed(self, top: float, most: int) -> Listing:
        terms, claims = self._terms, self._claims
        masses = np.array(self._flats)
        amounts = terms.deductible + terms.attachment * np.arange(1.0, masses.size + 1)
        points = Points.of(amounts, masses, top)
        parts = claims.small, claims.inside, claims.over
        complete = not any(part.generators(math.inf).size for part in parts)
        return Listing(
            points, grids.Atoms(points, self.zero) if points.masses.size else None, complete
        )
