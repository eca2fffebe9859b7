"""Risk factors as independent trees: a random shape is the parent of the gammas that share it.

Column 0 is the constant 1, and column l is the l-th factor given.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from pyactuar import counts, factors, grids
from pyactuar._core import Array
from pyactuar.factors import mixing
from pyactuar.models._random_sum import random_sum
from pyactuar.models.portfolio import _boxes, _series
from pyactuar.models.portfolio._boxes import Arrivals, Shape, times

_ENGINE_ROUNDING = 1e-12
Streams = list[tuple[float, grids.Model]]  # Poisson intensities, each with its claim


def _merged(streams: Streams) -> tuple[float, grids.Model]:
    total = math.fsum(rate for rate, _ in streams)
    if not total:
        return 0.0, grids.NOTHING
    return total, grids.Mixture.of((rate / total, claim) for rate, claim in streams)


@dataclass(eq=False)
class Node:
    """A factor. Below a parent T, ``factor`` is Gamma(a, b) and stands for Gamma(a T, b)."""

    factor: factors.Factor
    column: int | None = None
    children: list["Node"] = field(default_factory=list)

    def family(self) -> Iterator["Node"]:
        """Yield this node and all below it, parents first."""
        yield self
        for child in self.children:
            yield from child.family()

    def pick(self, arrivals: Sequence[Arrivals]) -> dict[int, Arrivals]:
        """Return the arrivals of this tree's columns: all that a worker needs to be sent."""
        return {n.column: arrivals[n.column] for n in self.family() if n.column is not None}

    def _driven(self, arrivals: dict[int, Arrivals], shape: Shape) -> Arrivals:
        """Return what one unit of this factor brings: its own claims, and its children's."""
        parts = [child.clusters(arrivals, shape) for child in self.children]
        parts += [] if self.column is None else [arrivals[self.column]]
        box = sum((_boxes.fitted(part.box, shape) for part in parts), np.zeros(shape))
        return Arrivals(box, sum(part.beyond for part in parts))

    def clusters(self, arrivals: dict[int, Arrivals], shape: Shape) -> Arrivals:
        """Return the Poisson clusters that equal this tree's mixed Poisson claims."""
        driven = self._driven(arrivals, shape)
        factor = mixing.split(self.factor)[0]
        if not (driven.total and factor):
            return Arrivals(np.zeros(shape), 0.0)
        rate = 0.0

        def levy(nu: Array) -> Array:
            nonlocal rate
            vector, rate = mixing.clusters(factor, nu, driven.total, len(nu))
            return vector

        box = _boxes.substitute(levy, driven.box)
        beyond = max(float(rate) - float(box.sum()), 0.0)
        if rate > 100 and beyond < _ENGINE_ROUNDING * rate:
            # The difference is rounding, which would scale every probability. Bound it instead.
            outer = np.ones(shape, dtype=bool)
            outer[_boxes.corner([(n + 1) // 2 for n in shape])] = False
            beyond = min(beyond, float(box[outer].sum() + times(driven.beyond, factor.mean())))
        return Arrivals(box, beyond)

    def unclustered(self, arrivals: dict[int, Arrivals], shape: Shape) -> list[Array]:
        """Return the loss from each part of this factor that `clusters` leaves out."""
        parts = [own for own, _ in mixing.split(self.factor)[1]]
        return [_mixed(part, self._driven(arrivals, shape)) for part in parts]

    def unclustered_biased(self, arrivals: dict[int, Arrivals], shape: Shape) -> list[Array]:
        """Return E[part; its loss = .] for each of those parts."""
        pairs = mixing.split(self.factor)[1]
        return [a.mean() * _mixed(b, self._driven(arrivals, shape)) for a, b in pairs]

    def biased(
        self, arrivals: dict[int, Arrivals], p: Array, slack: float, rest: Array | float = 0.0
    ) -> dict[int, Array]:
        """Return E[R; S = .] for each column R of this tree, given E[parent; S = .] as p.

        ``rest`` is the share in that of the parts that `clusters` leaves out.
        """
        driven, factor = self._driven(arrivals, p.shape), mixing.split(self.factor)[0]
        if driven.total and factor:

            def bias(nu: Array) -> Array:
                return mixing.bias(factor, nu, driven.total, len(nu))

            p = _boxes.multiply(p, _boxes.substitute(bias, driven.box), p.shape, slack)
        else:
            p = times(p, factor.mean() if factor else 0.0)
        p += rest
        found = {} if self.column is None else {self.column: p}
        for child in self.children:
            found |= child.biased(arrivals, p, slack)
        return found

    def stream(self, streams: Sequence[Streams]) -> tuple[float, grids.Model]:
        """Return the intensity and the size of what one unit of this factor brings."""
        own = [] if self.column is None else list(streams[self.column])
        for child in self.children:
            rate, claim = child.stream(streams)
            if rate:  # a gamma factor turns claims into clusters with a logarithmic number of them
                mean = child.factor.mean()
                odds = rate * child.factor.var() / mean
                cluster = random_sum(counts.Logarithmic(odds / (1 + odds)), claim)
                own.append((rate * mean * math.log1p(odds) / odds, cluster))
        return _merged(own)

    def exponent(self, exponents: Array) -> Array:
        """Return u such that E[exp(sum of R_l exponents[l] over this tree)] = E[exp(R u)]."""
        u = np.zeros(exponents.shape[1:]) if self.column is None else exponents[self.column]
        for child in self.children:
            mean, variance = child.factor.mean(), child.factor.var()
            cumulant = partial(_gamma_cumulant, mean, variance / mean)
            u = u + _series.substituted(cumulant, child.exponent(exponents))
        return u


def _mixed(factor: factors.Factor, driven: Arrivals) -> Array:
    """Return the distribution of the loss when the factor multiplies these intensities."""
    if not driven.total:
        return _boxes.fitted(np.ones((1,) * driven.box.ndim), driven.box.shape)

    def series(nu: Array) -> Array:
        return mixing.probabilities(factor, nu, driven.total, len(nu), driven.beyond)

    return _boxes.substitute(series, driven.box)


def _gamma_cumulant(mean: float, scale: float, k: int) -> float:
    """Return the k-th cumulant of a gamma distribution over k!."""
    with np.errstate(over="ignore"):
        return float(mean * np.float64(scale) ** (k - 1) / k)


def _unscaled(factor: factors.Factor) -> tuple[factors.Factor, float]:
    scale = 1.0
    while isinstance(factor, factors.Scaled):
        scale *= factor.scale
        factor = factor.base
    return factor, scale


def _random_shape(factor: factors.Factor) -> tuple[factors.Factor, factors.Factor] | None:
    """Return T and Gamma(a, b) if the factor is Gamma(a T, b)."""
    if isinstance(factor, factors.Gamma) and isinstance(factor.shape, factors.Factor):
        parent, multiple = _unscaled(factor.shape)
        return parent, factors.Gamma(multiple, factor.rate)
    return None


class Forest:
    """The factors of a portfolio. Only an object that is some gamma's shape is ever shared.

    Attributes
    ----------
    scales : numpy.ndarray
        What each column's loadings must be multiplied by, for factors given as ``c * factor``.
    """

    def __init__(self, given: Sequence[factors.Factor]) -> None:
        self.columns = len(given) + 1
        self.roots: list[Node] = []
        bases = [_unscaled(factor) for factor in given]
        self.scales = np.array([1.0, *(scale for _, scale in bases)])
        shapes: dict[int, Node] = {}

        def plant(factor: factors.Factor) -> Node:
            link = _random_shape(factor)
            if link is None:
                self.roots.append(Node(factor))
                return self.roots[-1]
            siblings = shared(link[0]).children
            siblings.append(Node(link[1]))
            return siblings[-1]

        def shared(factor: factors.Factor) -> Node:
            if id(factor) not in shapes:
                shapes[id(factor)] = plant(factor)
            return shapes[id(factor)]

        for factor, _ in bases:
            if link := _random_shape(factor):
                shared(link[0])
        for column, (factor, _) in enumerate(bases, 1):
            node = shapes.get(id(factor)) or plant(factor)
            if node.column is not None:
                raise ValueError(
                    f"factors[{node.column - 1}] and factors[{column - 1}] are one object, which "
                    "is also the shape of a gamma factor: make a second object for an independent "
                    "factor, or add the two columns of loadings."
                )
            node.column = column
        self.nested = bool(shapes)

    def model(self, streams: Sequence[Streams]) -> grids.Model:
        """Return the total loss, given the claims that one unit of each column brings."""
        rate, claim = _merged(streams[0])
        terms = [random_sum(counts.Poisson(rate), claim)]
        for root in self.roots:
            rate, claim = root.stream(streams)
            terms.append(random_sum(counts.MixedPoisson(rate, root.factor), claim))
        return grids.Sum.of(terms)

    def mean_and_covariance(self) -> tuple[Array, Array]:
        """Return the moments of the columns."""
        means, covariance = np.ones(self.columns), np.zeros((self.columns, self.columns))

        def visit(node: Node, mean: float, own_variance: float) -> Array:
            """Return each column's regression slope on this node."""
            slopes = np.zeros(self.columns)
            if node.column is not None:
                means[node.column], slopes[node.column] = mean, 1.0
            for child in node.children:
                slope = child.factor.mean()
                slopes += slope * visit(child, slope * mean, child.factor.var() * mean)
            used = np.flatnonzero(slopes)
            covariance[np.ix_(used, used)] += np.outer(slopes[used], slopes[used]) * own_variance
            return slopes

        for root in self.roots:
            visit(root, root.factor.mean(), root.factor.var())
        return means, covariance

    def generating(self, exponents: Array) -> Array:
        """Return the series E[exp(sum of R_l exponents[l])]."""
        out = _series.generating(lambda k: 1.0, exponents[0])
        for root in self.roots:
            part = _series.generating(root.factor.moment, root.exponent(exponents))
            out = _series.product(out, part)
        return out
