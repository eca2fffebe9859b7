"""What the planner needs to know of a loss."""

import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.grids._graded import Graded, Grid
from pyactuar.grids._points import NO_POINTS, Points


class Listing(NamedTuple):
    """Some atoms of a model.

    ``model`` is the part of the model that consists of just these atoms and perhaps one at 0, and
    is None without any. Its lattice is subtracted from the whole one, to leave what is smooth.
    """

    points: Points
    model: "Model | None"
    complete: bool
    roundings: float = 32.0


class Comb(NamedTuple):
    """A tendency to lie near the multiples of ``period``, with a strength from 0 to 1.

    A lattice that blurs over more than the period hides it at every step, so that comparing two
    steps would not show the error. ``atomic`` says that it is gone once the atoms are listed.
    With ``or_less``, any shorter period may be there too.
    """

    period: float
    strength: float
    atomic: bool = False
    or_less: bool = False


class Model(ABC):
    """A loss S of 0 or more, which can put itself on any lattice. It is never changed.

    Models are built from each other: a claim, a random sum, a sum, a mixture. The total mass may
    be less than 1, and the rest then counts as larger than any amount.

    Attributes
    ----------
    zero, positive : float
        P(S = 0) and 1 less that, each to its own relative accuracy.
    typical : float
        The order of magnitude of a loss that is not 0, where the search for a quantile starts.
    missing : float
        The probability of no amount at all, as with a count whose table sums to less than 1.
    discrete : bool
        Whether all its mass is in atoms.
    """

    zero: float
    positive: float
    typical: float
    missing: float = 0.0
    discrete: bool = False

    @abstractmethod
    def graded(self, grid: Grid) -> Graded:
        """Return the masses on this grid. Those of larger amounts are left out, not lumped."""

    def masses(self, grid: Grid) -> Array:
        """Return P(S = k step) for each knot of the grid."""
        return self.graded(grid).flat(grid.nodes).layers[0]

    @abstractmethod
    def moment(self, k: int) -> float:
        """Return the exact E[S^k] for k >= 1. It may be infinite."""

    def cumulants(self) -> tuple[float, float, float]:
        """Return the exact mean, variance and third central moment."""
        return central(*(self.moment(k) for k in (1, 2, 3)))

    @abstractmethod
    def support(self) -> tuple[float, float]:
        """Return the least and the greatest possible loss."""

    @abstractmethod
    def large(self, amount: float, k: int) -> float:
        """Return the part of the tail that is due to single claims above ``amount``.

        For k = 0 that is the chance of such a claim, and otherwise the mean of the sum of
        X^k - amount^k over them. Far enough out in a heavy tail, this is the whole tail.
        """

    def work(self, nodes: int) -> float:
        """Return the cost of a lattice of this length, in recursions."""
        return 1.0

    def combs(self) -> list[Comb]:
        """Return the periods that the loss may show."""
        return []

    # Atoms above 0. A model that knows of none leaves these as they are.

    def atomic(self, top: float) -> "Model | None":
        """Return the part of this model that is made of atoms alone, as far as ``top``.

        None says that there is no such part, or that it cannot be had apart from the rest.
        """
        return None

    def generators(self, top: float) -> Array:
        """Return amounts of which every atom up to ``top`` is a sum, the most likely first."""
        return np.zeros(0)

    def listed(self, top: float, most: int) -> Listing:
        """List atoms up to ``top`` one by one, with no more than about ``most`` sums."""
        return Listing(NO_POINTS, None, not self.generators(top).size)

    # Terms of a sum that can be computed as one.

    def pool(self) -> Hashable | None:
        """Return a key that is equal for the models that `pooled` can join."""
        return None

    def pooled(self, terms: "Sequence[tuple[Model, int]]") -> "Model":
        """Return the sum of models with this one's key, given with their numbers of copies."""
        raise NotImplementedError


def central(first: float, second: float, third: float) -> tuple[float, float, float]:
    """Return the mean, variance and third central moment, from three raw moments."""
    variance = max(second - first * first, 0.0) if math.isfinite(second) else second
    if math.isfinite(third):
        third -= first * (3 * variance + first * first)
    return first, variance, third


def raw_moments(model: Model, order: int) -> list[float]:
    """Return E[S^k] for k = 0, ..., order."""
    return [1.0] + [model.moment(k) for k in range(1, order + 1)]


def moments_of_sum(x: Sequence[float], y: Sequence[float]) -> list[float]:
    """Return E[(X + Y)^i] by the binomial theorem, for independent X and Y."""
    return [
        sum(math.comb(i, j) * x[j] * y[i - j] for j in range(i + 1) if x[j] and y[i - j]) or 0.0
        for i in range(len(x))
    ]


def any_of(chances: Sequence[float], copies: Sequence[int]) -> float:
    """Return the chance that at least one of some independent events happens."""
    if max(chances) >= 1:
        return 1.0
    return -math.expm1(sum(n * math.log1p(-p) for p, n in zip(chances, copies, strict=True)))


def find_combs(masses: Array, step: float) -> list[Comb]:
    """Return the periods in a claim's lattice: the highest peak of its transform in each octave."""
    length = 2 * len(masses)
    size = np.abs(np.fft.rfft(masses, length))[: length // 4 + 1]
    # A peak counts if the transform has come down before it: the one at frequency 0 does not.
    size[size - np.minimum.accumulate(size) < 0.1] = 0.0
    beyond, combs = max(1 - float(masses.sum()), 0.0), []
    for octave in range(length.bit_length() - 3):
        k = 2**octave + int(size[2**octave : 2 ** (octave + 1)].argmax())
        if size[k]:  # the lattice's own blur, and the gaps between frequencies, have lowered it
            height = 1.02 * size[k] / np.sinc(k / length) ** 2 + beyond
            combs.append(Comb(step * length / k, min(float(height), 1.0)))
    return combs
