"""Sums of independent results. A sum only notes its terms, and is computed when first asked."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar import grids, pickles
from pyactuar._core import Array, Call, checks, frozen, working
from pyactuar.grids import Planner, sums_from
from pyactuar.results._approximations import NormalApproximation
from pyactuar.results._base import Distribution, make_sum
from pyactuar.results._discrete import ROUNDING, DiscreteDistribution
from pyactuar.results._lattice import LatticeDistribution
from pyactuar.results._lattice_sum import SumModel
from pyactuar.results._layer import LayerDistribution
from pyactuar.results._planned import ModelDistribution, Planned

# A sum stays on a lattice if that is no longer than this, and otherwise goes to the planner.
_MOST_NODES = 2**23


class _Sum(Distribution):
    """What the two kinds of sum share.

    ``_seen`` maps each loss that a term is, or is a part of, to that term.
    """

    _pair: tuple[Any, Any]  # each a term, or such a pair again
    _count: int
    _seen: dict[int, Distribution]

    @cached_property
    def _terms(self) -> list[Any]:
        terms, waiting = [], list(self._pair[::-1])
        while waiting:
            if isinstance(term := waiting.pop(), tuple):
                waiting += term[::-1]
            else:
                terms.append(term)
        return terms

    def _recipe(self) -> Call:
        return Call("sum", {"terms": tuple(self._terms)})


class LatticeSum(_Sum, LatticeDistribution):
    """A sum of results whose steps are all multiples of one."""

    _length: int

    @cached_property
    def _lattices(self) -> list[LatticeDistribution]:
        distinct = {id(term): _on_lattice(term) for term in self._terms}
        return [distinct[id(term)] for term in self._terms]  # type: ignore[misc]

    @cached_property
    def _model(self) -> SumModel:  # type: ignore[override]
        return SumModel([term._model for term in self._lattices], self.step)

    @cached_property
    def _cure(self) -> str:  # type: ignore[override]
        return max(self._lattices, key=lambda term: term.missing_mass)._cure

    @cached_property
    def probabilities(self) -> Array:  # type: ignore[override]
        """The probabilities of the knots, read-only."""
        # Each term is computed afresh to the length of the sum, since the convolution of two
        # cut-off vectors is too small at every knot past the shorter one.
        missing, n = math.fsum(term.missing_mass for term in self._lattices), self._length
        if missing <= ROUNDING:
            return frozen(self._model.probabilities(n))
        if self._count > 2:
            mean, variance = self._model.size()
            n = int(min(n, (mean + 8 * math.sqrt(variance)) / self.step + 2 * self._model.span))
        while 1 - (p := self._model.probabilities(n)).sum() > missing and n < self._length:
            n = min(2 * n, self._length)
        # Drop a tail that is small beside what the terms lacked.
        kept = max(np.count_nonzero(sums_from(p) > 1e-3 * missing), 1)
        return frozen(p[:kept].copy() if 1 - p[:kept].sum() <= missing else p)


class PlannedSum(_Sum, ModelDistribution):
    """A sum of results of any kind, on the planner's ladder."""

    _rtol: float
    _nodes, _on_step = None, None

    @cached_property
    def _planner(self) -> Planner:  # type: ignore[override]
        distinct = {id(term): term for term in self._terms}
        planners = {key: term._as_planner() for key, term in distinct.items()}
        return grids.total([planners[id(term)] for term in self._terms], self._rtol)


def model_of(result: Distribution, name: str) -> grids.Model:
    """Return a result as a model for the planner."""
    if not isinstance(result, DiscreteDistribution) or _lowest(result) < 0:
        raise ValueError(
            f"{name} is a result that can be negative, and only a severity may be that: give a "
            "result of 0 or more, such as its layer, or a severity such as severities.Normal."
        )
    return result._as_model()


def _lowest(result: DiscreteDistribution) -> float:
    if isinstance(result, Planned):
        return result.support()[0]
    return 0.0 if isinstance(result, LatticeDistribution) else float(result.knots[0])


def planner_of(result: Distribution, name: str) -> Planner:
    """Return a planner that answers for a result."""
    if not isinstance(result, DiscreteDistribution):
        raise TypeError(
            f"{name}={checks.show(result)} is no model of a loss: give a result of compound, a "
            "portfolio or aggregateDist."
        )
    return result._as_planner()


def _on_lattice(result: Distribution) -> LatticeDistribution | None:
    if isinstance(result, Planned):
        return None
    if isinstance(result, LayerDistribution):
        return result._on_lattice
    return result if isinstance(result, LatticeDistribution) else None


def _seen(result: Distribution) -> dict[int, Distribution]:
    if isinstance(result, _Sum):
        return result._seen
    whole = result._whole
    if whole is None:
        return {id(result): result}
    wholes = whole if isinstance(whole, tuple) else [whole]
    keys = (key for w in wholes for key in (_seen(w) if isinstance(w, Distribution) else [id(w)]))
    return dict.fromkeys(keys, result)


def _both_seen(first: Distribution, second: Distribution) -> dict[int, Distribution]:
    """Join what two terms depend on. One object added to itself means independent copies."""
    few, many = sorted((_seen(first), _seen(second)), key=len)
    for key, term in few.items():
        if many.get(key, term) is not term:
            raise ValueError(
                f"{many[key].label!r} and {term.label!r} come from the same loss, so they are not "
                "independent and cannot be added. For one year's total, take a single layer or "
                "the whole loss. For independent years, compute the loss a second time."
            )
    return many | few


def _size(result: LatticeDistribution) -> int:
    return result._length if isinstance(result, LatticeSum) else result.probabilities.size


@make_sum.supply
def add(first: Distribution, second: Distribution) -> Distribution:
    """Return the sum of two independent results."""
    if isinstance(first, NormalApproximation) and isinstance(second, NormalApproximation):
        return NormalApproximation(first.mean() + second.mean(), first.var() + second.var())
    pair = []
    for term in first, second:
        if not isinstance(term, DiscreteDistribution):
            raise TypeError(
                f"{term.label} is no model of a loss and cannot be added to one: compute that term "
                "with compound, or add the moments and approximate the total."
            )
        pair.append(term)
    count = sum(term._count if isinstance(term, _Sum) else 1 for term in pair)
    state: dict[str, Any] = {
        "label": f"Sum of {count:,} independent losses",
        "_pair": tuple(term._pair if isinstance(term, _Sum) else term for term in pair),
        "_count": count,
        "_seen": _both_seen(first, second),
    }
    lattices = [own for term in pair if (own := _on_lattice(term))]
    if len(lattices) == 2:
        steps = np.array([term.step for term in lattices])
        if step := grids.common_step(steps, float(steps.min()) / 1000):
            length = 1 + sum((_size(term) - 1) * round(term.step / step) for term in lattices)
            if length <= (checks.MAX_NODES if steps[0] == steps[1] else _MOST_NODES):
                exact = any(term._exact_moments for term in lattices)
                state |= {"step": step, "_unit": step, "_length": length, "_exact_moments": exact}
                return _new(LatticeSum, state | {"_tol": sum(term._tol for term in lattices)})
    rtols = [_rtol(term) for term in pair if isinstance(term, Planned)]
    state["_rtol"] = min(rtols, default=grids.DEFAULT_RTOL)
    return _new(PlannedSum, state | {"_tol": max(term._tol for term in pair) or 1e-6})


def _rtol(result: Planned) -> float:
    return result._rtol if isinstance(result, PlannedSum) else result.rtol


def _new(kind: type[Distribution], state: dict[str, Any]) -> Distribution:
    result = object.__new__(kind)
    vars(result).update(state)
    return result


@working("Computing the distribution")
def total(terms: tuple[Distribution, ...]) -> Distribution:
    """Return the sum of the terms of a stored sum."""
    return sum(terms[1:], terms[0])


__getattr__ = pickles.moved_from(__name__)
