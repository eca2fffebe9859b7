"""Claims as random vectors on the lattice.

A claim has *outputs*, each an amount that falls on one line in one period. A question puts every
output on one of its axes, or on none (-1), and outputs on the same axis add up.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pyactuar import grids
from pyactuar._core import Array
from pyactuar.models.portfolio import _boxes, _series
from pyactuar.models.portfolio._boxes import Shape
from pyactuar.models.portfolio._sizes import Size

Integers = NDArray[np.int64]
Axes = tuple[int, ...]


class Claim(Protocol):
    """What the computations need of a claim. Amounts are in money, positions in steps."""

    @property
    def deficit(self) -> float:
        """The probability that the user's vectors leave unassigned."""

    @property
    def extent(self) -> int:
        """The largest total in steps where a table shows it, else a typical total."""

    def moments(self) -> tuple[Array, Array]:
        """Return E[Y] and E[Y Y'] for the vector Y of outputs."""

    def series(self, axes: Axes, shape: Shape) -> Array:
        """Return the mixed moments over their factorials."""

    def later_series(self, axes: Axes, shape: Shape) -> Array:
        """Return E[(axis 1)^k; axis 0 is at y] / k! for each (y, k) in the box."""

    def masses(self, axes: Axes, shape: Shape) -> tuple[Array, float]:
        """Return the probabilities in the box, perhaps cut short, and the probability beyond."""

    def weighted(self, output: int, axes: Axes, shape: Shape) -> Array:
        """Return E[Y[output]; the claim is at y] for each y in the box, perhaps cut short."""

    def model(self, axes: Axes) -> grids.Model:
        """Return the total of the outputs that are on any axis, before any discretization."""


def _project(points: Integers, axes: Axes, ndim: int) -> Integers:
    return points @ np.equal.outer(axes, np.arange(ndim)).astype(np.int64)


def _scatter(points: Integers, values: Array, shape: Shape) -> tuple[Array, float]:
    """Add the values up by point. Return the box, and the sum of the values outside it."""
    inside = (points < shape).all(axis=1)
    box = np.zeros(points[inside].max(axis=0, initial=0) + 1)
    np.add.at(box, tuple(points[inside].T), values[inside])
    return box, float(values[~inside].sum())


@dataclass(frozen=True, eq=False)
class Atoms:
    """A claim given by the probability of each of its values."""

    points: Integers  # (atoms, outputs)
    probabilities: Array
    step: float
    deficit: float = 0.0

    @property
    def extent(self) -> int:
        return int(self.points.sum(axis=1).max(initial=0))

    def moments(self) -> tuple[Array, Array]:
        amounts = self.points * self.step
        return self.probabilities @ amounts, (amounts.T * self.probabilities) @ amounts

    def series(self, axes: Axes, shape: Shape) -> Array:
        amounts = _project(self.points, axes, len(shape)) * self.step
        out = np.empty(shape)
        for orders in np.ndindex(*shape):
            with np.errstate(over="ignore"):
                powers = reduce(_boxes.times, (amounts ** np.array(orders)).T)
            out[orders] = self.probabilities @ powers / math.prod(map(math.factorial, orders))
        return out

    def later_series(self, axes: Axes, shape: Shape) -> Array:
        first, later = np.hsplit(_project(self.points, axes, 2), 2)
        out = np.zeros(shape)
        for k in range(shape[1]):
            values = self.probabilities * (later[:, 0] * self.step) ** k / math.factorial(k)
            out[:, k] = _boxes.fitted(_scatter(first, values, shape[:1])[0], shape[:1])
        return out

    def masses(self, axes: Axes, shape: Shape) -> tuple[Array, float]:
        return _scatter(_project(self.points, axes, len(shape)), self.probabilities, shape)

    def weighted(self, output: int, axes: Axes, shape: Shape) -> Array:
        values = self.probabilities * self.points[:, output] * self.step
        return _scatter(_project(self.points, axes, len(shape)), values, shape)[0]

    def model(self, axes: Axes) -> grids.Model:
        steps = self.points @ np.greater_equal(axes, 0)
        return grids.Atoms.of(self.step * steps.astype(float), self.probabilities)


@dataclass(frozen=True, eq=False)
class Linear:
    """A claim that is linear in independent sizes. An ordinary claim is one size, taken once."""

    sizes: tuple[Size, ...]
    weights: Integers  # (sizes, outputs)
    step: float

    @property
    def _plain(self) -> bool:
        """Whether this is an ordinary claim, of which a book may have many thousands."""
        return self.weights.shape == (1, 1) and bool(self.weights[0, 0] == 1)

    @property
    def deficit(self) -> float:
        return min(1.0, sum(size.deficit for size in self.sizes))

    @property
    def extent(self) -> int:
        return int(self.weights.sum(axis=1) @ [size.extent for size in self.sizes])

    def moments(self) -> tuple[Array, Array]:
        if self._plain:
            return np.array([self.sizes[0].moment(1)]), np.array([[self.sizes[0].moment(2)]])
        means = np.array([size.moment(1) for size in self.sizes])
        products = _boxes.times(means[:, None], means)
        np.fill_diagonal(products, [size.moment(2) for size in self.sizes])
        weights = self.weights.astype(float)
        return _series.dot(means, weights), _series.dot(weights.T, _series.dot(products, weights))

    def series(self, axes: Axes, shape: Shape) -> Array:
        out = _series.one(shape)
        if self._plain and axes[0] >= 0:
            for k in range(1, shape[axes[0]]):
                place = tuple(k if g == axes[0] else 0 for g in range(len(shape)))
                out[place] = self.sizes[0].moment(k) / math.factorial(k)
            return out
        directions = _project(self.weights, axes, len(shape))
        for size, direction in zip(self.sizes, directions, strict=True):
            unit_vectors = np.eye(len(shape), dtype=np.int64)
            u = _boxes.fitted(_scatter(unit_vectors, direction.astype(float), shape)[0], shape)
            out = _series.product(out, _series.generating(size.moment, u))
        return out

    def later_series(self, axes: Axes, shape: Shape) -> Array:
        # All the outputs of a linear claim fall in one period.
        if 0 in axes:
            return _boxes.fitted(self.masses(axes, (shape[0], 1))[0], shape)
        return _boxes.fitted(self.series(axes, (1, shape[1])), shape)

    def masses(self, axes: Axes, shape: Shape) -> tuple[Array, float]:
        directions = _project(self.weights, axes, len(shape))
        parts = [(s, d) for s, d in zip(self.sizes, directions, strict=True) if d.any()]
        box = _sum([_along(s.masses(_room(d, shape)), d) for s, d in parts], shape)
        # Two bounds on the chance of leaving the box: the sum leaves if any one part does, and only
        # if some part exceeds its share of the box.
        least = max((s.beyond(_room(d, shape)) for s, d in parts), default=0.0)
        if len(parts) < 2:
            return box, least
        most = sum(s.beyond(_room(d * len(parts), shape)) for s, d in parts)
        return box, min(max(1 - float(box.sum()), least), most)

    def weighted(self, output: int, axes: Axes, shape: Shape) -> Array:
        directions = _project(self.weights, axes, len(shape))
        plain, biased = [], []
        for size, direction in zip(self.sizes, directions, strict=True):
            if direction.any():
                masses = size.masses(_room(direction, shape))
                plain.append(_along(masses, direction))
                biased.append(_along(masses * np.arange(len(masses)) * self.step, direction))
            else:
                plain.append(np.ones((1,) * len(shape)))
                biased.append(plain[-1] * size.moment(1))
        terms = []
        for k in np.flatnonzero(self.weights[:, output]):
            others = plain[:k] + plain[k + 1 :]
            terms.append(self.weights[k, output] * _sum([biased[k], *others], shape))
        common = tuple(np.max([(1,) * len(shape), *(term.shape for term in terms)], axis=0))
        return sum((_boxes.fitted(term, common) for term in terms), np.zeros(common))

    def model(self, axes: Axes) -> grids.Model:
        pairs = zip(self.sizes, (self.weights @ np.greater_equal(axes, 0)).tolist(), strict=True)
        return grids.Sum.of(
            s.model() if w == 1 else grids.Multiple(s.model(), w) for s, w in pairs if w
        )


def _room(direction: Integers, shape: Shape) -> int:
    """Return how many multiples of the direction, counting 0, lie in the box."""
    return min((n - 1) // int(d) + 1 for n, d in zip(shape, direction, strict=True) if d)


def _along(values: Array, direction: Integers) -> Array:
    box = np.zeros((len(values) - 1) * direction + 1)
    box[tuple(np.outer(direction, np.arange(len(values))))] = values
    return box


def _sum(parts: Sequence[Array], shape: Shape) -> Array:
    """Return the distribution of the sum of independent parts, in the least box that will do."""

    def add(x: Array, y: Array) -> Array:
        whole = np.minimum(np.add(x.shape, y.shape) - 1, shape)
        return _boxes.multiply(x, y, tuple(whole.tolist()))

    return reduce(add, parts) if parts else np.ones((1,) * len(shape))
