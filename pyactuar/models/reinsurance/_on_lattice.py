"""The retained loss under annual terms, on a step that the user has chosen."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyactuar import grids, lattice
from pyactuar._core import Array
from pyactuar.models._claim import claim_model
from pyactuar.models._severity_model import SeverityModel
from pyactuar.models.reinsurance._annual import Terms
from pyactuar.models.reinsurance._retained import Claims, retained_model
from pyactuar.results import LatticeModel
from pyactuar.severities import Severity, cells


class Steps(NamedTuple):
    """A treaty's terms in steps. ``cover`` is the aggregate limit, or None."""

    attachment: int
    limit: int
    deductible: int
    cover: int | None

    def times(self, step: float) -> Terms:
        """Return the terms in money."""
        return Terms(*(step * (math.inf if term is None else term) for term in self))


def split(severity: Severity, terms: Terms) -> Claims:
    """Return a claim by where it ends."""
    start, end = terms.attachment, terms.attachment + terms.limit
    ranges = (-math.inf, start, 0.0), (start, end, start), (end, math.inf, end)
    chances, parts = zip(*(cells.between(severity, *each) for each in ranges), strict=True)
    small, inside, over = (claim_model(part) if part else grids.NOTHING for part in parts)
    return Claims(small, inside, over, chances)


@dataclass
class RetainedModel(LatticeModel):
    """The retained loss of claims that were moved to the lattice."""

    gross: SeverityModel
    terms: Steps
    mean: float

    def __post_init__(self) -> None:
        self.step, self.span = self.gross.step, self.gross.span

    def probabilities(self, n: int, mass: float | None = None) -> Array:
        start, end = self.terms.attachment, self.terms.attachment + self.terms.limit
        size = max(n, start) + self.terms.limit + 1
        f = lattice.resized(self.gross.claims(size), size)
        beyond = 1 - float(f.sum())
        beyond = beyond if self.gross.severity.sf((size - 1) * self.step) else 0.0
        ranges = (
            (f[: start + 1], 0, 0.0),
            (f[start + 1 : end + 1], 1, 0.0),
            (f[end + 1 :], 1, max(beyond, 0.0)),
        )
        chances = [float(part.sum()) + more for part, _, more in ranges]
        small, inside, over = (
            grids.Atoms.of(first + np.arange(float(len(part))), part / chance)
            if chance
            else grids.NOTHING
            for (part, first, _), chance in zip(ranges, chances, strict=True)
        )
        claims = Claims(small, inside, over, (chances[0], chances[1], chances[2]))
        model = retained_model(self.gross.count, claims, self.terms.times(1.0), grids.DEFAULT_RTOL)
        return model.masses(grids.Grid(1.0, n))

    @cached_property
    def _origin(self) -> grids.Model:
        terms = self.terms.times(self.step)
        claims = split(self.gross.severity, terms)
        return retained_model(self.gross.count, claims, terms, grids.DEFAULT_RTOL)

    def origin(self) -> grids.Model:
        return self._origin

    @property
    def rounds(self) -> bool:
        return self.gross.rounds

    def moment(self, k: int) -> float:
        """Return a moment of the lattice, whose far tail is the model's."""
        if k == 1 or math.isinf(self._origin.moment(k)):
            return self.mean if k == 1 else math.inf
        planner, p = self._body
        end = np.array([(len(p) - 0.5) * self.step])
        excess = planner.areas.area(end, end + np.inf, np.full(1, self.mean**k), True, 0.0, k)
        beyond = planner.tails(end).upper * end**k + excess.value
        return float((self.step * np.arange(len(p))) ** k @ p + beyond[0])

    @cached_property
    def _body(self) -> tuple[grids.Planner, Array]:
        planner, tails = grids.Planner(self._origin), np.array([0.005, 1e-13])
        high, last = grids.Planner(self._origin, 0.01).quantile(1 - tails, tails, False).value
        nodes = min(1.2 * last, max(4 * high, 4096 * self.step)) / self.step
        return planner, self.probabilities(int(nodes) + 2)

    def size(self) -> tuple[float, float]:
        return self.mean, self._origin.cumulants()[1]

    def bracket(self) -> tuple[LatticeModel, LatticeModel]:
        below, above = self.gross.bracket()
        return replace(self, gross=below), replace(self, gross=above)
