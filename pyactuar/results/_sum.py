"""Sums of independent results."""

from __future__ import annotations

import math
from functools import reduce

import numpy as np

from pyactuar import lattice
from pyactuar._core import Array, checks
from pyactuar.results._base import Distribution
from pyactuar.results._discrete import ROUNDING
from pyactuar.results._lattice import LatticeDistribution
from pyactuar.results._layer import LayerDistribution
from pyactuar.results._model import LatticeModel
from pyactuar.results._table import SAME, sums_from


class SumModel(LatticeModel):
    """The sum of independent models, on the finest of their lattices."""

    def __init__(self, terms: list[LatticeModel]) -> None:
        self.terms = terms
        self.step = min(term.step for term in terms)
        self._strides = [_stride(term.step, self.step) for term in terms]
        self.span = max(t.span * s for t, s in zip(terms, self._strides, strict=True))
        for term in terms:
            self.unreachable += (1 - self.unreachable) * term.unreachable

    def probabilities(self, n: int, mass: float | None = None) -> Array:
        total = np.ones(1)
        for term, stride in zip(self.terms, self._strides, strict=True):
            spread = np.zeros(n)
            spread[::stride] = term.probabilities(-(-n // stride))
            total = lattice.convolve(total, spread, n)
        return total

    def moment(self, k: int) -> float:
        return reduce(_moments_of_sum, (_moments(term, k) for term in self.terms))[k]

    def cumulants(self) -> tuple[float, float, float]:
        mean, variance, third = map(sum, zip(*(t.cumulants() for t in self.terms), strict=True))
        return mean, variance, third

    def lattice_mean(self) -> float:
        return sum(term.lattice_mean() for term in self.terms)

    def bracket(self) -> tuple[LatticeModel, LatticeModel] | None:
        pairs = [term.bracket() for term in self.terms]
        if not any(pairs):
            return None
        sides = [pair or (term, term) for pair, term in zip(pairs, self.terms, strict=True)]
        return SumModel([below for below, _ in sides]), SumModel([above for _, above in sides])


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
            moments = _moments_of_sum(moments, moments)
        return moments[k]

    def cumulants(self) -> tuple[float, float, float]:
        mean, variance, third = (self._copies * value for value in self._part.cumulants())
        return mean, variance, third

    def lattice_mean(self) -> float:
        return self._copies * self._part.lattice_mean()

    def why_unreachable(self, name: str) -> tuple[str, str]:
        return self._part.why_unreachable(name)


def _moments(model: LatticeModel, k: int) -> list[float]:
    return [1.0] + [model.moment(j) for j in range(1, k + 1)]


def _moments_of_sum(x: list[float], y: list[float]) -> list[float]:
    """Return E[(X + Y)^i] by the binomial theorem, for independent X and Y."""
    return [
        sum(math.comb(i, j) * x[j] * y[i - j] for j in range(i + 1) if x[j] and y[i - j]) or 0.0
        for i in range(len(x))
    ]


def _stride(coarse: float, fine: float) -> int:
    stride = round(coarse / fine)
    if abs(stride * fine - coarse) > SAME * coarse:
        raise ValueError(
            f"Results with steps {fine:.15g} and {coarse:.15g} cannot be added, as neither is a "
            "multiple of the other: compute them with the same step."
        )
    return stride


def _on_lattice(result: Distribution) -> LatticeDistribution:
    if isinstance(result, LatticeDistribution):
        return result
    if isinstance(result, LayerDistribution):
        return result._on_lattice()
    raise TypeError(
        f"{type(result).__name__} lies on no lattice and cannot be added: compute each term by "
        "recursion or convolution."
    )


def add(first: Distribution, second: Distribution) -> LatticeDistribution:
    """Return the sum of two independent results.

    Both are computed afresh to the length of the sum, since the convolution of two cut-off
    vectors is too small at every node past the shorter one.
    """
    pair = _on_lattice(first), _on_lattice(second)
    models = [result._model for result in pair]
    model = SumModel([t for m in models for t in (m.terms if isinstance(m, SumModel) else [m])])
    n = 1 + sum((r.probabilities.size - 1) * _stride(r.step, model.step) for r in pair)
    p = model.probabilities(checks.lattice_size("The sum", n))
    missing = sum(result.missing_mass for result in pair)
    if missing > ROUNDING:
        # Drop a tail that is small beside what the terms lacked, or long sums grow without need.
        kept = max(np.count_nonzero(sums_from(p) > 1e-3 * missing), 1)
        p = p[:kept].copy() if 1 - p[:kept].sum() <= missing else p
    return LatticeDistribution._from_model(
        model,
        p,
        label=f"Sum of {len(model.terms)} independent losses",
        tol=sum(result._tol for result in pair),
        cure=max(pair, key=lambda result: result.missing_mass)._cure,
        exact_moments=any(result._exact_moments for result in pair),
    )
