"""A count and a severity object, discretized only as far as each question needs."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pyactuar._core import Array
from pyactuar._numerics.series import PART_WORK, affordable
from pyactuar.counts import compounding
from pyactuar.models._claim import claim_model
from pyactuar.models._fft import NOISE, tilted_fft
from pyactuar.models._moments import compound_cumulants, compound_moments
from pyactuar.models._random_sum import random_sum
from pyactuar.results import LatticeModel
from pyactuar.severities import to_lattice

if TYPE_CHECKING:
    from pyactuar.counts import Count
    from pyactuar.grids import Model
    from pyactuar.severities import Severity

# A discretized claim exceeds knot k if the true claim exceeds knot k plus this many steps.
_EDGE = {"upper": 1.0, "rounding": 0.5, "lower": 0.0}
_LONGEST_SPAN = 2**18


@dataclass
class SeverityModel(LatticeModel):
    """The aggregate loss on a lattice. ``reach`` is an amount that the lattice probably needs."""

    count: Count
    severity: Severity
    step: float = 1.0
    discretization: str = "unbiased"
    fft: bool = False
    reach: float | None = None

    def __post_init__(self) -> None:
        self.noise = NOISE if self.fft else 0.0

    @cached_property
    def span(self) -> int:  # type: ignore[override]
        largest = self.severity.support()[1]
        if not largest < _LONGEST_SPAN * self.step:
            largest = min(float(self.severity.isf(1e-9)), _LONGEST_SPAN * self.step)
        return math.ceil(largest / self.step) + 2

    def claim_within(self, reach: float) -> float | None:
        """Return the mean claim, capped at ``reach``, if the cost is that of a long table sum."""
        if self.fft or not compounding.is_slow(self.count):
            return None
        return float(self.severity.lev(reach)) / (float(self.severity.sf(0.0)) or 1.0)

    @property
    def look_ahead(self) -> int | None:
        claim = self.claim_within(self.span * self.step)
        return (
            None
            if claim is None
            else affordable(claim / self.step, PART_WORK, compounding.most_claims(self.count))
        )

    def claims(self, n: int) -> Array:
        """Return the discretized severity on n knots, or on fewer if only zeros would follow."""
        for shorter in (n // 256, n // 8):
            if shorter > 1024 and self.severity.sf((shorter - 2) * self.step) < 1e-305:
                return to_lattice(self.severity, self.step, shorter, self.discretization)
        return to_lattice(self.severity, self.step, n, self.discretization)

    def probabilities(self, n: int, mass: float | None = None) -> Array:
        if self.fft:
            return tilted_fft(self.count, self.claims(n), n)
        return compounding.stable(self.count, self.claims(n), n, mass)

    def moment(self, k: int) -> float:
        if k <= 2:
            mean, variance = self.cumulants()[:2]
            return mean if k == 1 else variance + mean * mean
        return float(compound_moments(self.count, self.severity, k)[-1])

    def cumulants(self) -> tuple[float, float, float]:
        claim = self.severity
        mean, variance = claim.mean(), claim.var()
        third = claim.moment(3) - mean * (3 * variance + mean * mean)
        return compound_cumulants(self.count, mean, variance, third)

    def rare_claim(self, chance: float) -> float:
        if self.reach is not None or not 0 < chance < self.count.mean():
            return 0.0
        return float(self.severity.isf(chance / min(self.count.mean(), 1e9)))

    def size(self) -> tuple[float, float]:
        return self.cumulants()[:2] if self.reach is None else (self.reach, 0.0)

    def lattice_mean(self) -> float:
        if not self.count.mean() or not self.severity.sf(0.0):
            return 0.0
        claim = self.severity.mean()
        if self.discretization != "unbiased" and math.isfinite(claim):
            near = to_lattice(self.severity, self.step, self.span, self.discretization)
            edge = (self.span - 1 + _EDGE[self.discretization]) * self.step
            # For claims beyond those knots, the rest of the sum of tail probabilities is taken as
            # an integral, by the midpoint rule.
            claim = self.step * (
                float(near @ np.arange(self.span)) + self.span * self.severity.sf(edge)
            ) + self.severity.stop_loss(edge + self.step / 2)
        return float(self.count.mean() * claim) if claim else 0.0

    def bracket(self) -> tuple[SeverityModel, SeverityModel]:
        return (
            replace(self, discretization="upper", reach=None),
            replace(self, discretization="lower", reach=None),
        )

    @property
    def rounds(self) -> bool:
        return True

    def origin(self) -> Model:
        return random_sum(self.count, claim_model(self.severity))
