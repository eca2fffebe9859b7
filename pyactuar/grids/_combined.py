"""Models made of other models: sums, mixtures and multiples."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property, partial, reduce

import numpy as np

from pyactuar._core import Array
from pyactuar.grids import _graded
from pyactuar.grids._atoms import Atoms
from pyactuar.grids._graded import Graded, Grid, in_turn
from pyactuar.grids._model import Comb, Listing, Model, any_of, moments_of_sum, raw_moments
from pyactuar.grids._points import NO_POINTS, Points

NOTHING = Atoms(NO_POINTS, 1.0)


def _zero_alone(model: Model) -> Model:
    return Atoms(NO_POINTS, model.zero)


def atomic_parts(models: Sequence[Model], top: float) -> list[Model]:
    """Return the atomic part of each model, or nothing if one has atoms but no such part."""
    parts = []
    for model in models:
        part = model.atomic(top)
        if part is None and model.generators(top).size:
            return []
        parts.append(part or _zero_alone(model))
    return parts


def _strongest(combs: Iterable[Comb]) -> list[Comb]:
    """Keep the strongest comb for each factor of 2 in the period."""
    by_strength = sorted(combs, key=lambda comb: comb.strength)
    return list({(c.atomic, c.or_less, math.frexp(c.period)[1]): c for c in by_strength}.values())


def _term(model: Model, copies: int, grid: Grid) -> Graded:
    one = model.graded(grid).tilted(grid.tilt / grid.nodes)
    return _graded.power(one, copies, grid.nodes, grid.slack)


class Sum(Model):
    """The sum of independent losses, each with its number of copies."""

    def __init__(self, terms: Sequence[tuple[Model, int]]) -> None:
        self.terms = list(terms)
        self._models, self._copies = zip(*self.terms, strict=True)
        self.zero = math.prod(model.zero**n for model, n in self.terms)
        self.positive = any_of([model.positive for model in self._models], self._copies)
        self.missing = any_of([model.missing for model in self._models], self._copies)
        mean = sum(n * model.positive * model.typical for model, n in self.terms)
        self.typical = mean / self.positive if mean else 1.0
        self.discrete = all(model.discrete for model in self._models)

    @classmethod
    def of(cls, models: Iterable[Model]) -> Model:
        """Return the sum of these models, with those that can be computed as one joined."""
        copies: Counter[Model] = Counter()
        for model in models:
            for term, n in model.terms if isinstance(model, Sum) else [(model, 1)]:
                copies[term] += n if term.positive else 0
        pools: dict[Hashable, list[tuple[Model, int]]] = {}
        for model, n in (+copies).items():
            pools.setdefault(model.pool() or model, []).append((model, n))
        terms = [
            (pool[0][0].pooled(pool), 1)
            if pool[0][0].pool() and pool != [(pool[0][0], 1)]
            else pool[0]
            for pool in pools.values()
        ]
        if len(terms) == 1 and terms[0][1] == 1:
            return terms[0][0]
        return cls(terms) if terms else NOTHING

    def graded(self, grid: Grid) -> Graded:
        tasks = (partial(_term, model, n, grid._replace(run=in_turn)) for model, n in self.terms)
        whole = _graded.total(grid.run(tasks, len(self.terms)), grid.nodes, grid.slack)
        return whole.tilted(-grid.tilt / grid.nodes)

    def moment(self, k: int) -> float:
        def of_copies(model: Model, n: int) -> list[float]:
            out = one = raw_moments(model, k)
            for bit in f"{n:b}"[1:]:
                out = moments_of_sum(out, out)
                out = moments_of_sum(out, one) if bit == "1" else out
            return out

        return reduce(moments_of_sum, (of_copies(*term) for term in self.terms))[k]

    def cumulants(self) -> tuple[float, float, float]:
        each = ([n * value for value in model.cumulants()] for model, n in self.terms)
        mean, variance, third = map(sum, zip(*each, strict=True))
        return mean, variance, third

    def support(self) -> tuple[float, float]:
        each = ([n * end for end in model.support()] for model, n in self.terms)
        low, high = map(math.fsum, zip(*each, strict=True))
        return low, high

    def large(self, amount: float, k: int) -> float:
        each = [model.large(amount, k) for model in self._models]
        return float(np.dot(each, self._copies)) if k else any_of(each, self._copies)

    def work(self, nodes: int) -> float:
        return sum(model.work(nodes) + n.bit_length() for model, n in self.terms) - 1

    def combs(self) -> list[Comb]:
        return _strongest(comb for model in self._models for comb in model.combs())

    def atomic(self, top: float) -> Model | None:
        parts = atomic_parts(self._models, top)
        return Sum(list(zip(parts, self._copies, strict=True))) if parts else None

    def generators(self, top: float) -> Array:
        return np.concatenate([model.generators(top) for model in self._models])

    def listed(self, top: float, most: int) -> Listing:
        budget = most
        while budget >= 16 and sum(self._copies) <= 64:
            listings = [model.listed(top, budget) for model in self._models]
            if listing := self._all_sums(listings, top, most):
                return listing
            budget //= 32
        return self._one_at_a_time(top, most)

    def _all_sums(self, listings: list[Listing], top: float, most: int) -> Listing | None:
        points, zero = NO_POINTS, 1.0
        for listing, (model, n) in zip(listings, self.terms, strict=True):
            for _ in range(n):
                if points.pairs(listing.points, top) > most:
                    return None
                both = points.plus(listing.points, top)
                points = Points.joined([(model.zero, points), (zero, listing.points), (1.0, both)])
                zero *= model.zero
        terms = zip(listings, self.terms, strict=True)
        part = Sum([(listing.model or _zero_alone(model), n) for listing, (model, n) in terms])
        complete = all(listing.complete for listing in listings)
        return Listing(points, part if points.amounts.size else None, complete)

    def _one_at_a_time(self, top: float, most: int) -> Listing:
        """List the outcomes in which all terms but one are 0."""
        parts = []
        for model, n in self.terms if self.zero > 1e-18 else ():
            listing = model.listed(top, most // len(self.terms))
            if listing.model:
                parts.append((n * self.zero / model.zero, listing))
        if not parts:
            return Listing(NO_POINTS, None, False)
        points = Points.joined([(weight, listing.points) for weight, listing in parts])
        return Listing(points, Mixture([(w, x.model) for w, x in parts if x.model]), False)


class Mixture(Model):
    """A loss that is one of several, each with its probability."""

    def __init__(self, parts: Sequence[tuple[float, Model]]) -> None:
        self.parts = list(parts)
        self._weights, self._models = zip(*self.parts, strict=True)
        lack = lack if (lack := 1 - math.fsum(self._weights)) > 1e-14 else 0.0
        self.zero = self._mean(model.zero for model in self._models)
        self.positive = min(lack + self._mean(model.positive for model in self._models), 1.0)
        self.missing = lack + self._mean(model.missing for model in self._models)
        self.typical = max(self.parts, key=lambda part: part[0] * part[1].positive)[1].typical
        self.discrete = all(model.discrete for model in self._models)

    @classmethod
    def of(cls, parts: Iterable[tuple[float, Model]]) -> Model:
        """Return the mixture of these parts, with all their atoms in one."""
        weights: dict[Model, float] = {}
        for weight, model in parts:
            for share, inner in model.parts if isinstance(model, Mixture) else [(1.0, model)]:
                weights[inner] = weights.get(inner, 0.0) + weight * share
        kept = [(w, model) for model, w in weights.items() if w and not isinstance(model, Atoms)]
        atoms = [(w, model) for model, w in weights.items() if w and isinstance(model, Atoms)]
        if atoms:
            weight = math.fsum(w for w, _ in atoms)
            points = Points.joined([(w / weight, model.points) for w, model in atoms])
            kept.append((weight, Atoms(points, sum(w / weight * a.zero for w, a in atoms))))
        return kept[0][1] if len(kept) == 1 and abs(kept[0][0] - 1) < 1e-14 else cls(kept)

    def _mean(self, values: Iterable[float]) -> float:
        return float(sum(w * value for w, value in zip(self._weights, values, strict=True)))

    def graded(self, grid: Grid) -> Graded:
        return _graded.mixture(self._weights, (model.graded(grid) for model in self._models))

    def moment(self, k: int) -> float:
        return self._mean(model.moment(k) for model in self._models)

    def cumulants(self) -> tuple[float, float, float]:
        return self._cumulants

    @cached_property
    def _cumulants(self) -> tuple[float, float, float]:
        each = [model.cumulants() for model in self._models]
        mean = self._mean(m for m, _, _ in each)
        if math.isinf(mean):
            return mean, mean, mean
        variance = self._mean(v + (m - mean) * (m - mean) for m, v, _ in each)
        third = self._mean(t + (m - mean) * (3 * v + (m - mean) * (m - mean)) for m, v, t in each)
        return mean, variance, third if math.isfinite(variance) else variance

    def support(self) -> tuple[float, float]:
        lows, highs = zip(*(model.support() for model in self._models), strict=True)
        return min(lows), max(highs)

    def large(self, amount: float, k: int) -> float:
        return self._mean(model.large(amount, k) for model in self._models)

    def work(self, nodes: int) -> float:
        return sum(model.work(nodes) for model in self._models)

    def combs(self) -> list[Comb]:
        # The other parts may happen to share the period, unless they have none at all.
        each = [model.combs() for model in self._models]
        pairs = zip(self._models, each, strict=True)
        share = self._mean(model.positive * bool(own) for model, own in pairs) / self.positive
        return _strongest(c._replace(strength=c.strength * share) for own in each for c in own)

    def atomic(self, top: float) -> Model | None:
        parts = atomic_parts(self._models, top)
        return Mixture.of(zip(self._weights, parts, strict=True)) if parts else None

    def generators(self, top: float) -> Array:
        likely = sorted(self.parts, key=lambda part: -part[0])
        return np.concatenate([model.generators(top) for _, model in likely])

    def listed(self, top: float, most: int) -> Listing:
        listings = [model.listed(top, most) for model in self._models]
        points = Points.joined(
            [(w, x.points) for w, x in zip(self._weights, listings, strict=True)]
        )
        pairs = zip(listings, self.parts, strict=True)
        part = Mixture.of((w, x.model or _zero_alone(model)) for x, (w, model) in pairs)
        complete = all(listing.complete for listing in listings)
        return Listing(points, part if points.amounts.size else None, complete)


class Multiple(Model):
    """A loss times a positive number."""

    def __init__(self, model: Model, factor: float) -> None:
        self._model, self._factor = model, factor
        self.zero, self.positive, self.missing = model.zero, model.positive, model.missing
        self.typical, self.discrete = factor * model.typical, model.discrete

    def graded(self, grid: Grid) -> Graded:
        return self._model.graded(grid._replace(step=grid.step / self._factor))

    def moment(self, k: int) -> float:
        return self._model.moment(k) * self._factor**k

    def cumulants(self) -> tuple[float, float, float]:
        mean, variance, third = self._model.cumulants()
        return mean * self._factor, variance * self._factor**2, third * self._factor**3

    def support(self) -> tuple[float, float]:
        low, high = self._model.support()
        return low * self._factor, high * self._factor

    def large(self, amount: float, k: int) -> float:
        return self._model.large(amount / self._factor, k) * self._factor**k

    def work(self, nodes: int) -> float:
        return self._model.work(nodes)

    def combs(self) -> list[Comb]:
        return [comb._replace(period=comb.period * self._factor) for comb in self._model.combs()]

    def atomic(self, top: float) -> Model | None:
        part = self._model.atomic(top / self._factor)
        return part and Multiple(part, self._factor)

    def generators(self, top: float) -> Array:
        return self._model.generators(top / self._factor) * self._factor

    def listed(self, top: float, most: int) -> Listing:
        (amounts, masses), part, complete, _ = self._model.listed(top / self._factor, most)
        points = Points(amounts * self._factor, masses)
        return Listing(points, part and Multiple(part, self._factor), complete)
