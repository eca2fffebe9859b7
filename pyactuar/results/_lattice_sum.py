"""Sums of independent models that share a lattice."""

import math
from collections import Counter
from functools import reduce

import numpy as np

from pyactuar import grids, lattice
from pyactuar._core import Array
from pyactuar.grids import Graded, graded, moments_of_sum
from pyactuar.results._model import LatticeModel


def _moments(model: LatticeModel, k: int) -> list[float]:
    return [1.0] + [model.moment(j) for j in range(1, k + 1)]


def _while_positive(model: LatticeModel, n: int) -> Array:
    """Return the first n probabilities, or fewer if only zeros follow."""
    length = max(256, 8 * model.span)
    while 2 * length < n:
        p = model.probabilities(length)
        if p.any() and not p[-max(model.span, length // 8) :].any() and p.sum() > 1 - 1e-9:
            return graded.trimmed(p)
        length *= 8
    return graded.trimmed(model.probabilities(n))


class SumModel(LatticeModel):
    """The sum of independent models, on a step of which each of theirs is a multiple."""

    def __init__(self, terms: list[LatticeModel], step: float) -> None:
        self.terms, self.step = terms, step
        self.span = max(term.span * round(term.step / step) for term in terms)
        for term in terms:
            self.unreachable += (1 - self.unreachable) * term.unreachable

    def probabilities(self, n: int, mass: float | None = None) -> Array:
        def spread(term: LatticeModel, copies: int) -> Graded:
            stride = round(term.step / self.step)
            p = _while_positive(term, -(-n // stride))
            out = np.zeros(max((len(p) - 1) * stride + 1, 0))
            out[::stride] = p
            return graded.power(Graded([out]), copies, n)

        terms, copies = {id(term): term for term in self.terms}, Counter(map(id, self.terms))
        each = (spread(term, copies[key]) for key, term in terms.items())
        return graded.total(each, n).flat(n).layers[0]

    def moment(self, k: int) -> float:
        return reduce(moments_of_sum, (_moments(term, k) for term in self.terms))[k]

    def cumulants(self) -> tuple[float, float, float]:
        mean, variance, third = map(sum, zip(*(t.cumulants() for t in self.terms), strict=True))
        return mean, variance, third

    def lattice_mean(self) -> float:
        return math.fsum(term.lattice_mean() for term in self.terms)

    def bracket(self) -> tuple[LatticeModel, LatticeModel] | None:
        pairs = [term.bracket() for term in self.terms]
        if not any(pairs):
            return None
        sides = [pair or (term, term) for pair, term in zip(pairs, self.terms, strict=True)]
        below, above = (SumModel(list(terms), self.step) for terms in zip(*sides, strict=True))
        return below, above

    @property
    def rounds(self) -> bool:
        return any(term.rounds for term in self.terms)

    def origin(self) -> grids.Model | None:
        models = {id(term): term.origin() for term in self.terms}
        each = [model for term in self.terms if (model := models[id(term)])]
        return grids.Sum.of(each) if len(each) == len(self.terms) else None


class DoubledModel(LatticeModel):
    """The sum of 2^doublings independent copies of one model."""

    def __init__(self, part: LatticeModel, doublings: int) -> None:
        self._part = part
        self._doublings = doublings
        self._copies = 2**doublings
        self.step = part.step
        self.span = part.span
        self.unreachable = part.unreachable
        for _ in range(doublings):
            self.unreachable *= 2 - self.unreachable

    def probabilities(self, n: int, mass: float | None = None) -> Array:
        return lattice.power(self._part.probabilities(n), self._copies, n)

    def moment(self, k: int) -> float:
        moments = _moments(self._part, k)
        for _ in range(self._doublings):
            moments = moments_of_sum(moments, moments)
        return moments[k]

    def cumulants(self) -> tuple[float, float, float]:
        mean, variance, third = (self._copies * value for value in self._part.cumulants())
        return mean, variance, third

    def lattice_mean(self) -> float:
        return self._copies * self._part.lattice_mean()

    def why_unreachable(self, name: str) -> tuple[str, str]:
        return self._part.why_unreachable(name)
