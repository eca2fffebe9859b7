"""Probabilities on a lattice, with the small amounts held on finer steps.

Moving a claim to its two neighbouring knots keeps its mean but adds variance. With a million claims
that are each far smaller than the step, the added variance would swamp the true one. So a graded
lattice has *layers*: layer 0 has the step that was asked for, and each further layer a step 8
times finer and a range 8 times shorter. A sum starts in the finest layer, and moves to a coarser
one only when it has outgrown the finer. With one layer this is an ordinary lattice.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyactuar import lattice
from pyactuar._core import Array

RATIO = 8
EMPTY = np.zeros(0)
_ROUNDED: dict[str, Callable[[Array], Array]] = {
    "upper": np.floor,
    "lower": np.ceil,
    "rounding": lambda x: np.ceil(x - 0.5),
}


def in_turn(tasks: Iterable[Callable[[], Any]], count: int) -> Iterator[Any]:
    """Run ``count`` tasks one after the other, and yield their results."""
    return (task() for task in tasks)


class Grid(NamedTuple):
    """The one request that every model answers: your probabilities on this step, up to here.

    ``depth`` is the number of finer layers allowed. ``method`` is a discretization, and one other
    than "unbiased" needs a depth of 0. ``run`` runs independent tasks, perhaps on an executor.
    Sums may have an absolute error in each probability: ``slack`` at 0, falling by ``tilt`` e-folds
    over the grid.
    """

    step: float
    nodes: int
    depth: int = 0
    method: str = "unbiased"
    run: Callable[[Iterable[Callable[[], Any]], int], Iterator[Any]] = in_turn
    slack: float = 0.0
    tilt: float = 0.0

    @property
    def end(self) -> float:
        """The first amount past the last knot."""
        return self.step * self.nodes


class Graded(NamedTuple):
    """The layers of a distribution, which add up to it, and what is known of their errors.

    Attributes
    ----------
    layers : list of numpy.ndarray
        Masses at the multiples of ``step / 8**index``. Trailing zeros may be left out.
    noise : float
        The variance that the lattice has added, in squared steps of layer 0.
    roundings : float
        About how many rounding errors have gone into the total mass.
    inexact : float
        A relative error in the input, which no finer step would remove.
    outside : float or None
        The mass on no layer, if it is known better than 1 less the rest.
    """

    layers: list[Array]
    noise: float = 0.0
    roundings: float = 1.0
    inexact: float = 0.0
    outside: float | None = None

    def lacking(self) -> float:
        """Return the mass that lies on no layer."""
        if self.outside is not None:
            return self.outside
        return max(1.0 - sum(float(layer.sum()) for layer in self.layers), 0.0)

    def narrowed(self, finer: int, coarsest: int) -> "Graded":
        """Return this with at most ``coarsest`` knots in layer 0, and ``finer`` in the others."""
        layers, noise, outside = list(self.layers), self.noise, self.outside
        for index in range(len(layers) - 1, 0, -1):
            if layers[index][finer:].any():
                overflow = layers[index].copy()
                overflow[:finer] = 0.0
                moved, added = coarsened(overflow)
                layers[index - 1] = plus(layers[index - 1], moved)
                noise += added / RATIO ** (2 * index - 2)
            layers[index] = layers[index][:finer]
        if outside is not None:
            outside += float(layers[0][coarsest:].sum())
        layers[0] = layers[0][:coarsest]
        return self._replace(layers=layers, noise=noise, outside=outside)

    def tilted(self, rate: float) -> "Graded":
        """Return one layer with the mass of knot k multiplied by exp(rate k)."""
        if not rate:
            return self
        (masses,) = self.layers
        return self._replace(layers=[masses * np.exp(rate * np.arange(len(masses)))])

    def flat(self, nodes: int) -> "Graded":
        """Return this in one layer of exactly ``nodes`` knots."""
        whole = self.narrowed(0, nodes)
        return whole._replace(layers=[lattice.resized(whole.layers[0], nodes)])


def plus(x: Array, y: Array) -> Array:
    """Return the sum of two arrays of masses, of any lengths."""
    short, long = sorted((x, y), key=len)
    if not len(short):
        return long
    out = long.copy()
    out[: len(short)] += short
    return out


def trimmed(masses: Array) -> Array:
    """Return the masses without their trailing zeros."""
    if not len(masses) or masses[-1]:
        return masses
    held = masses[::-1] != 0
    last = int(held.argmax())
    return masses[: len(masses) - last] if held[last] else EMPTY


def coarsened(masses: Array, ratio: int = RATIO) -> tuple[Array, float]:
    """Move masses to a step ``ratio`` times larger. Also return the variance that this adds."""
    if not len(masses):
        return EMPTY, 0.0
    cells = lattice.resized(masses, -(-len(masses) // ratio) * ratio).reshape(-1, ratio)
    way = np.arange(ratio) / ratio
    out = np.append(cells @ (1 - way), 0.0)
    out[1:] += cells @ way
    return trimmed(out), float(cells.sum(axis=0) @ (way * (1 - way)))


def scattered(
    positions: Array, masses: Array, nodes: int, method: str = "unbiased"
) -> tuple[Array, float]:
    """Share masses at any positions, in steps, between the two nearest of ``nodes`` knots.

    Also returns the variance that this adds. A position within rounding of a knot is that knot.
    """
    if method != "unbiased":
        positions = rounded(positions, method)
    inside = positions < nodes
    positions, masses = on_knots(positions[inside]), masses[inside]
    cell = positions.astype(np.intp)
    way = positions - cell
    right = masses * way
    size = int(cell.max(initial=-2)) + 2
    out = np.bincount(cell, masses * (1 - way), size) + np.bincount(cell + 1, right, size)
    return trimmed(out[:nodes].astype(float)), float(right @ (1 - way))


def rounded(positions: Array, method: str) -> Array:
    """Return the knots to which a discretization other than "unbiased" moves these positions."""
    return np.maximum(_ROUNDED[method](on_knots(2 * positions) / 2), 0.0)


def on_knots(positions: Array) -> Array:
    """Round the positions, in steps, that differ from a whole number only by rounding."""
    nearest = np.rint(positions)
    return np.where(np.abs(positions - nearest) <= 5e-13 * nearest, nearest, positions)


def convolved(x: Array, y: Array, nodes: int, slack: float = 0.0) -> Array:
    """Return at most ``nodes`` masses of the sum of two independent amounts."""
    if not (len(x) and len(y)):
        return EMPTY
    return trimmed(lattice.convolve(x, y, min(nodes, len(x) + len(y) - 1), slack))


def product(x: Graded, y: Graded, nodes: int, slack: float = 0.0) -> Graded:
    """Return the distribution of a sum. Each pair of layers is added on the coarser step."""
    depth = max(len(x.layers), len(y.layers))
    layers, finer_x, finer_y = [EMPTY] * depth, EMPTY, EMPTY
    for index in reversed(range(depth)):
        own_x, own_y = (z.layers[index] if index < len(z.layers) else EMPTY for z in (x, y))
        most = 2 * nodes if index else nodes
        if x is y:
            layers[index] = convolved(own_x, plus(own_x, 2 * finer_x), most, slack)
        else:
            first = convolved(own_x, plus(own_y, finer_y), most, slack)
            layers[index] = plus(first, convolved(finer_x, own_y, most, slack))
        if index:
            finer_x = coarsened(plus(own_x, finer_x))[0]
            finer_y = finer_x if x is y else coarsened(plus(own_y, finer_y))[0]
    roundings = x.roundings + y.roundings + 1
    whole = Graded(layers, x.noise + y.noise, roundings, max(x.inexact, y.inexact))
    return whole.narrowed(nodes, nodes)


def power(x: Graded, copies: int, nodes: int, slack: float = 0.0) -> Graded:
    """Return the distribution of the sum of independent copies, by repeated squaring."""
    out = x
    for bit in f"{copies:b}"[1:]:
        out = product(out, out, nodes, slack)
        if bit == "1":
            out = product(out, x, nodes, slack)
    return out


def total(terms: Iterable[Graded], nodes: int, slack: float = 0.0) -> Graded:
    """Return the distribution of a sum, adding in pairs so that most sums are short."""
    waiting: list[tuple[int, Graded]] = []
    for term in terms:
        size = 1
        while waiting and waiting[-1][0] == size:
            size, term = 2 * size, product(waiting.pop()[1], term, nodes, slack)
        waiting.append((size, term))
    out = waiting.pop()[1]
    while waiting:
        out = product(waiting.pop()[1], out, nodes, slack)
    return out


def mixture(weights: Sequence[float], parts: Iterable[Graded]) -> Graded:
    """Return the distribution that is each part with its weight, which may sum to less than 1."""
    layers: list[Array] = [EMPTY]
    noise = roundings = inexact = 0.0
    outside = 1 - math.fsum(weights)
    outside = outside if outside > 1e-14 else 0.0
    for weight, part in zip(weights, parts, strict=True):
        layers += [EMPTY] * (len(part.layers) - len(layers))
        for index, layer in enumerate(part.layers):
            layers[index] = plus(layers[index], weight * layer)
        noise += weight * part.noise
        roundings += weight * part.roundings
        inexact = max(inexact, part.inexact)
        outside += weight * part.lacking()
    return Graded(layers, noise, roundings, inexact, outside)
