"""A year's total made of a share of every claim, plus or less what some layers pay."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from pyactuar._core import Array, Indices
from pyactuar.counts import Count
from pyactuar.grids import Model
from pyactuar.models._random_sum import random_sum
from pyactuar.models.reinsurance._bands import AnnualBand, Band
from pyactuar.models.reinsurance._bent import Bent, bent_claim
from pyactuar.models.reinsurance._layer import Layer, is_annual
from pyactuar.models.reinsurance._tower import tower_model
from pyactuar.severities import Severity


class Total:
    """``base`` times the sum of the claims, plus each weight times what 100% of its layer pays.

    The layers do not overlap, and no weight is below ``-base``.

    Attributes
    ----------
    each : Bent
        What a claim adds whatever the other claims are.
    annual : list of tuple
        The start and the width of each band of claim sizes that ``each`` leaves out, and what the
        year's total in that band adds.
    """

    def __init__(self, base: float, layers: Sequence[tuple[float, Layer]] = ()) -> None:
        slopes = {0.0: base}
        self.annual: list[tuple[float, float, Bent]] = []
        for weight, layer in sorted(layers, key=lambda pair: pair[1].attachment):
            start, top = layer.attachment, layer.attachment + layer.limit
            # A top that is above this start only by rounding is this start.
            slopes = {x: slope for x, slope in slopes.items() if x < start * (1 - 1e-13)}
            slopes[start] = base + weight
            if weight and is_annual(layer):
                first = layer.aggregate_deductible
                terms = Bent({0.0: base, first: base + weight, first + layer.aggregate_limit: base})
                # A claim that passes the last bend of the terms takes the whole year past it.
                width = min(layer.limit, terms.starts[-1])
                self.annual.append((start, width, terms))
                slopes |= {start: 0.0, start + width: terms.slopes[-1]}
            slopes[top] = base
        self.each = Bent(slopes)

    @property
    def threshold(self) -> float:
        """The size up to which a claim adds nothing."""
        own = next((start for start, _, slope in self.each.stretches() if slope), math.inf)
        return min([own, *(start for start, _, _ in self.annual)])

    def of_years(self, claims: Array, year: Indices, years: int) -> Array:
        """Return the total of each year, given every claim and the number of its year."""
        out = np.bincount(year, self.each(claims), years).astype(float)
        for start, width, terms in self.annual:
            large = np.flatnonzero(claims > start)
            parts = np.minimum(claims[large] - start, width)
            out += terms(np.bincount(year[large], parts, years).astype(float))
        return out

    def _of_equal_claims(self, number: float, size: float) -> float:
        def times(amount: float) -> float:
            return number * amount if number and amount else 0.0

        annual = (f.at(times(min(max(size - x, 0.0), width))) for x, width, f in self.annual)
        return times(self.each.at(size)) + sum(annual)

    def model(self, count: Count, severity: Severity, rtol: float, most_work: float) -> Model:
        """Return the exact model, or raise `TooMuchWork`."""
        reached = [band for band in self.annual if count.sf(0) and severity.sf(band[0])]
        if not reached:
            return random_sum(count, bent_claim(severity, self.each, 0.0, math.inf)[1])
        bands: list[Band] = []
        ends = [(0.0, 0.0, None), *reached, (math.inf, 0.0, None)]
        for (start, width, terms), (stop, _, _) in pairwise(ends):
            if terms:
                chance, claim = bent_claim(severity, Bent({0.0: 1.0}), start, start + width)
                bands.append(AnnualBand(chance, claim, width, terms))
            low = start + width
            if not terms or stop > low * (1 + 1e-13):
                passing = self.each.at(stop) - self.each.at(low) if stop < math.inf else 0.0
                bands.append(Band(*bent_claim(severity, self.each, low, stop), passing))
        sizes = np.maximum(severity.support(), 0.0).tolist()
        least, most = map(self._of_equal_claims, count.support(), sizes)
        return tower_model(count, bands, (least, most), rtol, most_work)
