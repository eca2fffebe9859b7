"""The sum of a random number of claims, as a model for the planner."""

import math
from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from pyactuar import counts, factors, grids, lattice
from pyactuar._core import Array
from pyactuar.counts import Count, compounding
from pyactuar.grids import Comb, Graded, Grid, Listing, Model, Points
from pyactuar.grids import graded as layered
from pyactuar.models._moments import compound_cumulants, moments_from_claim

_MOST_LISTED = 256  # claims, in an atom that is listed as a sum
_MOST_PIECES = 2**20
# A finer layer holds a sum if no more than this probability is left at the end of its lattice.
_EXHAUSTED = 1e-19


def random_sum(count: Count, claim: Model) -> Model:
    """Return the model of the sum. A count made of simpler ones is taken apart."""
    if not claim.positive or not count.support()[1]:
        return grids.NOTHING
    if isinstance(count, counts.MixedPoisson) and isinstance(count.factor, factors.Gamma):
        shape = count.factor.shape
        if not isinstance(shape, factors.Factor):
            count = counts.NegativeBinomial(shape, mu=count.lam * shape / count.factor.rate)
    # Only many claims need it: the parts can then be divided, which the whole cannot.
    if count.mean() > 256:
        if isinstance(count, counts.Sum):
            return grids.Sum.of(random_sum(part, claim) for part in count.counts)
        if isinstance(count, counts.Mixture):
            pairs = zip(count.weights.tolist(), count.counts, strict=True)
            return grids.Mixture.of((w, random_sum(part, claim)) for w, part in pairs if w)
        if isinstance(count, counts.Truncated):
            base, k = count.parameters.values()
            if base.cdf(k - 1) < 1e-300:
                return random_sum(base, claim)
    return RandomSum(count, claim)


def _divided(count: Count, pieces: int) -> tuple[Count, int, Count | None]:
    """Return a count, a number of independent copies, and one more count that complete this one."""
    if type(count) is counts.Poisson:
        return counts.Poisson(count.lam / pieces), pieces, None
    if type(count) is counts.NegativeBinomial:
        return counts.NegativeBinomial(count.size / pieces, mu=count.mu / pieces), pieces, None
    if isinstance(count, counts.Binomial) and count.size > 1:
        each = max(count.size // pieces, 1)
        copies, left = divmod(count.size, each)
        rest = counts.Binomial(left, count.prob) if left else None
        return counts.Binomial(each, count.prob), copies, rest
    return count, 1, None


class RandomSum(Model):
    """X1 + ... + XN."""

    def __init__(self, count: Count, claim: Model) -> None:
        self.count, self.claim, self.discrete = count, claim, claim.discrete
        self._claims = count.mean()
        self.positive = float(compounding.chance_of_any(count, claim.positive))
        self.zero = 1 - self.positive
        if self.positive > 0.5:
            ends = np.array([claim.zero, claim.positive])
            self.zero = float(compounding.stable(count, ends, 1, rest=claim.positive)[0])
        self.missing = float(compounding.chance_of_any(count, claim.missing))
        self.typical = claim.typical * min(max(self._claims * claim.positive, 1.0), 1e9)

    def graded(self, grid: Grid) -> Graded:
        claim = self.claim.graded(grid).narrowed(grid.nodes // layered.RATIO + 1, grid.nodes)
        return self._sum(self.count, claim, grid.nodes)

    def _sum(self, count: Count, claim: Graded, nodes: int) -> Graded:
        """Compound, in pieces that are small enough to start in the finest layer."""
        claim = claim._replace(layers=list(claim.layers))
        if type(count) is counts.NegativeBinomial:
            # Its pieces have a tail as long as 40 / size of the whole, which a layer must hold.
            while (
                len(claim.layers) > 1 and 64 * layered.RATIO ** (len(claim.layers) - 1) > count.size
            ):
                claim = _shallower(claim)
        depth = len(claim.layers) - 1
        size = count.mean() * _mean(claim, nodes) * layered.RATIO**depth / nodes if depth else 0.0
        if 32 * size <= 1:
            return _compound(count, claim, nodes)
        pieces = 2 ** math.ceil(math.log2(min(32 * size, _MOST_PIECES)))
        piece, copies, rest = _divided(count, pieces)
        out = layered.power(_compound(piece, claim, nodes), copies, nodes)
        return layered.product(out, self._sum(rest, claim, nodes), nodes) if rest else out

    def moment(self, k: int) -> float:
        if k == 1:
            mean = self.claim.moment(1)
            return self._claims * mean if mean else 0.0
        return float(moments_from_claim(self.count, grids.raw_moments(self.claim, k))[-1])

    def cumulants(self) -> tuple[float, float, float]:
        return compound_cumulants(self.count, *self.claim.cumulants())

    def support(self) -> tuple[float, float]:
        return self._support

    @cached_property
    def _support(self) -> tuple[float, float]:
        (fewest, most), (low, high) = self.count.support(), self.claim.support()
        return fewest * low, most * high if high else 0.0

    def large(self, amount: float, k: int) -> float:
        each = self.claim.large(amount, k)
        if k:
            return self._claims * each if each else 0.0
        return float(compounding.chance_of_any(self.count, min(each, 1.0)))

    def work(self, nodes: int) -> float:
        own = 1.0
        if compounding.is_slow(self.count):
            own = 2 * math.sqrt(min(compounding.most_claims(self.count), nodes))
        return own + self.claim.work(nodes) / 2

    def combs(self) -> list[Comb]:
        return self._combs

    @cached_property
    def _combs(self) -> list[Comb]:
        def strength(comb: Comb) -> float:
            broken = compounding.chance_of_any(
                self.count, self.claim.positive * (1 - comb.strength)
            )
            return 1 - broken / self.positive

        combs = (comb._replace(strength=strength(comb)) for comb in self.claim.combs())
        return [comb for comb in combs if comb.strength > 1e-9]

    def atomic(self, top: float) -> Model | None:
        part = self.claim.atomic(top)
        return part and RandomSum(self.count, part)

    def generators(self, top: float) -> Array:
        return self.claim.generators(top)

    def listed(self, top: float, most: int) -> Listing:
        one, part, complete, _ = self.claim.listed(top, most)
        if part is None:
            return Listing(grids.NO_POINTS, None, complete)
        share, zero = float(one.masses.sum()), self.claim.zero
        possible = int(min(top / one.amounts[0], self.count.support()[1], 2 * _MOST_LISTED))
        n = min(possible, _MOST_LISTED) + 1
        # The chance of k listed claims, with all the others 0.
        weights = compounding.stable(
            self.count, np.array([zero, share]), n, rest=self.claim.positive
        )
        if n <= possible and weights[1:].sum() < 1e-18:
            return Listing(grids.NO_POINTS, None, False)
        one = one._replace(masses=one.masses / share)
        sums, left = [one], most
        while len(sums) + 1 < n and (left := left - sums[-1].pairs(one, top)) >= 0:
            sums.append(sums[-1].plus(one, top))
        points = Points.joined(list(zip(weights[1:].tolist(), sums, strict=False)))
        if len(sums) >= possible:
            return Listing(points, RandomSum(self.count, part), complete)
        return Listing(points, _FewClaims(self.count, part, weights[: len(sums) + 1], share), False)

    def pool(self) -> Hashable | None:
        return counts.Poisson if type(self.count) is counts.Poisson else None

    def pooled(self, terms: Sequence[tuple[Model, int]]) -> Model:
        sums = [(n * t.count.mean(), t.claim) for t, n in terms if isinstance(t, RandomSum)]
        total = math.fsum(mean for mean, _ in sums)
        claim = grids.Mixture.of((mean / total, claim) for mean, claim in sums)
        return RandomSum(counts.Poisson(total), claim)


class _FewClaims(RandomSum):
    """The outcomes with k claims above 0, each of them one of the atoms in ``claim``."""

    def __init__(self, count: Count, claim: Model, weights: Array, share: float) -> None:
        super().__init__(count, claim)
        self._weights, self._share = weights, share

    def graded(self, grid: Grid) -> Graded:
        f = self.claim.masses(grid).copy()
        f[0] = max(f[0] - self.claim.zero, 0.0)
        return Graded([lattice.compose(self._weights, f / self._share, grid.nodes)])


def _mean(claim: Graded, nodes: int) -> float:
    """Return the mean claim in steps, with those beyond the lattice at its end."""
    means = (float(np.arange(len(layer)) @ layer) for layer in claim.layers)
    return sum(mean / layered.RATIO**i for i, mean in enumerate(means)) + nodes * claim.lacking()


def _shallower(claim: Graded) -> Graded:
    """Return a claim with its finest layer moved into the one before."""
    *layers, finest = claim.layers
    moved, added = layered.coarsened(finest)
    layers[-1] = layered.plus(layers[-1], moved)
    return claim._replace(layers=layers, noise=claim.noise + added / 64 ** (len(layers) - 1))


def _run(count: Count, f: Array, beyond: float, nodes: int) -> Array:
    """Return the distribution of the sum, given the chance of a claim that ``f`` leaves out."""
    f = f if len(f) else np.zeros(1)
    return compounding.stable(count, f, nodes, rest=float(f[1:].sum()) + beyond)


def _compound(count: Count, claim: Graded, nodes: int) -> Graded:
    """Return the sum, with each outcome in the layer of its largest claim if that can hold it."""
    outside, mean = claim.lacking(), _mean(claim, nodes)
    claims = min(count.mean(), 4 * nodes / mean) if mean else 0.0
    while len(claim.layers) > 1:
        if 2 * claims * mean * layered.RATIO ** (len(claim.layers) - 1) <= nodes and (
            layers := _in_layers(count, claim, nodes)
        ):
            break
        claim = _shallower(claim)
    else:
        layers = [layered.trimmed(_run(count, claim.layers[0], outside, nodes))]
    moved = sum(float(layer[1:].sum()) for layer in claim.layers) + outside
    out = Graded(layers, claims * claim.noise, 1 + claims * moved, claim.inexact)
    return out.narrowed(nodes, nodes)


def _in_layers(count: Count, claim: Graded, nodes: int) -> list[Array] | None:
    """Return the layers of the sum, or None if a finer one is too short for its outcomes."""
    layers: list[Array] = []
    finer = layered.EMPTY
    for index in reversed(range(len(claim.layers))):
        own, length = claim.layers[index], 2 * nodes if index else nodes
        beyond = claim.lacking() + sum(float(layer.sum()) for layer in claim.layers[:index])
        f = layered.plus(own, finer)
        p = _run(count, f, beyond, length)
        if index and p[-nodes // 4 :].sum() > _EXHAUSTED:
            return None
        if layers:
            # The outcomes without a claim of this layer are in the finer ones, as far as they go.
            held = 2 * nodes // layered.RATIO
            start = min(int((own > 0).argmax()), held) if own.any() else held
            if start < held:
                p[:held] -= _run(count, finer, beyond + float(own.sum()), held)
            p[:start] = 0.0
        layers.append(layered.trimmed(np.maximum(p, 0.0)))
        finer = layered.coarsened(f)[0]
    return layers[::-1]
