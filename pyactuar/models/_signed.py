"""The sum of claims that may be negative, such as recoveries.

The positive and the negative claims are added up apart. Under a Poisson count the two sums are
independent. Otherwise they are so once the number of negative claims is known.
"""

import math

import numpy as np

from pyactuar import counts, grids
from pyactuar.counts import Count
from pyactuar.grids import Graded, Grid, Model, Planner
from pyactuar.models._claim import claim_model
from pyactuar.models._others import Others
from pyactuar.models._random_sum import random_sum
from pyactuar.severities import Severity, cells

_CUT = 1e-15  # the probability of the numbers of negative claims that are left out
_MOST_NUMBERS = 2000


class _Remembered(grids.Multiple):
    """A claim that keeps its last lattice, which the sums for all numbers of claims share."""

    _last: tuple[Grid, Graded] | None = None

    def __init__(self, claim: Model) -> None:
        super().__init__(claim, 1.0)

    def graded(self, grid: Grid) -> Graded:
        last = self._last
        if last is None or last[0] != grid:
            last = self._last = grid, super().graded(grid)
        return last[1]


def signed_sum(count: Count, severity: Severity, rtol: float) -> Planner:
    """Return the planner of the sum."""
    share, negative = cells.between(-severity, 0.0, math.inf, 0.0)
    chance, positive = cells.between(severity, 0.0, math.inf, 0.0)
    rest, nil = float(severity.sf(0.0) + severity.pmf(0.0)), float(severity.pmf(0.0))
    gain, claim = (claim_model(part) if part else grids.NOTHING for part in (negative, positive))
    if chance and nil:
        claim = grids.Mixture.of([(chance / rest, claim), (nil / rest, grids.NOTHING)])
    number = count.thinned(share)
    up, down = random_sum(count.thinned(rest), claim), random_sum(number, gain)
    if type(count) is counts.Poisson or not (up.positive and down.positive):
        return grids.difference(up, down, rtol)

    if share > 1.01 * chance:  # the fewer of the two kinds are counted
        turned = signed_sum(count, -severity, rtol)
        assert isinstance(turned, grids.LinearPlanner)
        terms = -turned.scale, -turned.shift, rtol, turned.floor, turned.cut
        return grids.LinearPlanner(turned.inner, *terms)
    first, last = number.ppf(_CUT), number.isf(_CUT)
    if last - first >= _MOST_NUMBERS:
        raise ValueError(
            f"count={count!r} gives from {first:,.0f} to {last:,.0f} negative claims, a range of "
            f"more than {_MOST_NUMBERS:,}: use a Poisson count, or net them off other claims."
        )
    top, floor = grids.ceiling(down), grids.usual_size(up, down)
    grids.check_range(top, floor)
    gain, claim = _Remembered(gain), _Remembered(claim)
    others, numbers = Others(count, share, rest), np.arange(int(first), int(last) + 1)

    def given(k: int) -> Model:
        gains = grids.Sum([(gain, k)]) if k else grids.NOTHING
        return grids.Sum.of([random_sum(others.given(k), claim), grids.Reflected(gains, top)])

    weights = number.pmf(numbers)
    pairs = zip((weights / weights.sum()).tolist(), numbers.tolist(), strict=True)
    model = grids.Mixture.of((weight, given(k)) for weight, k in pairs if weight)
    return grids.shifted(model, 1.0, -top, rtol, floor, down.support()[1] > top)
