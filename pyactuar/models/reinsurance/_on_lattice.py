"""The retained loss under annual terms, on a step that the user has chosen."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyactuar import grids, lattice
from pyactuar._core import AccuracyWarning, Array, checks, warn
from pyactuar.counts import Count
from pyactuar.models._lattice_model import solve
from pyactuar.models._severity_model import SeverityModel
from pyactuar.models.reinsurance._layer import Layer, useful_limit
from pyactuar.models.reinsurance._total import Total
from pyactuar.models.reinsurance._tower import TooMuchWork
from pyactuar.results import LatticeDistribution, LatticeModel
from pyactuar.severities import Empirical, Severity

MOST_WORK = 2**16  # products for one lattice
_ENDED = 1e-13  # a lattice that lacks less than this has only single large claims beyond it


class Steps(NamedTuple):
    """A treaty's terms in steps. ``cover`` is the aggregate limit, or None."""

    attachment: int
    limit: int
    deductible: int
    cover: int | None

    def retained(self, count: Count, severity: Severity, step: float) -> grids.Model:
        """Return the model of what the terms leave, when one step is this much money."""
        attachment, limit, deductible, cover = (step * (math.inf if x is None else x) for x in self)
        layer = Layer(limit, attachment, aggregate_deductible=deductible, aggregate_limit=cover)
        try:
            return Total(1.0, [(-1.0, layer)]).model(count, severity, grids.DEFAULT_RTOL, MOST_WORK)
        except TooMuchWork:
            raise ValueError(
                "Too many claims reach the layer for the retained loss on a lattice: leave out the "
                "step to have it simulated, raise the attachment, or leave out the aggregate terms."
            ) from None


def retained_on_lattice(
    gross: SeverityModel, layer: Layer, mean: float, tol: float
) -> LatticeDistribution:
    """Return what a layer with annual terms leaves, given the exact mean of that."""
    limit, deductible, step = useful_limit(layer), layer.aggregate_deductible, gross.step
    if math.isinf(limit):  # past the deductible, the size of a claim no longer matters
        capped = gross.severity.layer(layer.attachment + deductible)
        gross, limit = replace(gross, severity=capped), deductible
    ends = layer.aggregate_limit < math.inf
    amounts = layer.attachment, limit, deductible, layer.aggregate_limit if ends else 0.0
    nodes = [round(amount / step) for amount in amounts]
    nodes[1], nodes[3] = max(nodes[1], 1), max(nodes[3], int(ends))
    checks.lattice_size("The layer", sum(nodes))
    if not np.allclose(step * np.array(nodes), amounts, rtol=1e-9, atol=0):
        warn(
            f"For the retained loss, the terms were moved to multiples of the step {step:g}: "
            "leave out the step, or give one that divides the attachment, the limit and the "
            "aggregate terms.",
            AccuracyWarning,
        )
    model = RetainedModel(gross, Steps(nodes[0], nodes[1], nodes[2], nodes[3] or None), mean)
    return solve(model, tol=tol, label="Retained", exact_moments=True)


@dataclass
class RetainedModel(LatticeModel):
    """The retained loss of claims that were moved to the lattice."""

    gross: SeverityModel
    terms: Steps
    mean: float

    def __post_init__(self) -> None:
        self.step, self.span = self.gross.step, self.gross.span

    def probabilities(self, n: int, mass: float | None = None) -> Array:
        size = max(n, self.terms.attachment) + self.terms.limit + 1
        f = lattice.resized(self.gross.claims(size), size)
        beyond = 1 - float(f.sum()) if self.gross.severity.sf((size - 1) * self.step) else 0.0
        claim = Empirical(np.arange(size + 1), np.append(f, max(beyond, 0.0)))
        return self.terms.retained(self.gross.count, claim, 1.0).masses(grids.Grid(1.0, n))

    @cached_property
    def _origin(self) -> grids.Model:
        return self.terms.retained(self.gross.count, self.gross.severity, self.step)

    def origin(self) -> grids.Model:
        return self._origin

    @property
    def rounds(self) -> bool:
        return self.gross.rounds

    def moment(self, k: int) -> float:
        """Return a moment of the lattice, whose far tail is the model's."""
        if k == 1 or math.isinf(self._origin.moment(k)):
            return self.mean if k == 1 else math.inf
        p = self._body
        end = np.array([(len(p) - 0.5) * self.step])
        if 1 - p.sum() < _ENDED:
            beyond = self._origin.large(end[0], 0) * end**k + self._origin.large(end[0], k)
        else:
            planner = self._planner
            excess = planner.areas.area(end, end + np.inf, np.full(1, self.mean**k), True, 0.0, k)
            beyond = planner.tails(end).upper * end**k + excess.value
        return float((self.step * np.arange(len(p))) ** k @ p + beyond[0])

    @cached_property
    def _planner(self) -> grids.Planner:
        return grids.Planner(self._origin)

    @cached_property
    def _body(self) -> Array:
        """The lattice until it ends, or else well past its 99.5% quantile."""
        p = self.probabilities(256)
        while 1 - p.sum() >= _ENDED and (p.size < 4096 or p[: p.size // 4].sum() < 0.995):
            p = self.probabilities(4 * p.size if p.size < 4096 else 2 * p.size)
        return p

    def size(self) -> tuple[float, float]:
        return self.mean, self._origin.cumulants()[1]

    def bracket(self) -> tuple[LatticeModel, LatticeModel]:
        below, above = self.gross.bracket()
        return replace(self, gross=below), replace(self, gross=above)
