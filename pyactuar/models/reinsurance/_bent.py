"""Piecewise linear functions, and what they make of a claim."""

import math
from collections.abc import Iterator

import numpy as np

from pyactuar import grids
from pyactuar._core import Array
from pyactuar.grids import Graded, Grid, Model, graded
from pyactuar.models._claim import claim_model
from pyactuar.severities import Severity, cells

_FINE_CELLS = 2**13


class Bent:
    """The function that is 0 at 0, and from each start on has the slope given for it."""

    def __init__(self, slopes: dict[float, float]) -> None:
        self.starts: list[float] = []
        self.slopes: list[float] = []
        for start, slope in sorted(slopes.items()):
            if start < math.inf and self.slopes[-1:] != [slope]:
                self.starts.append(start)
                self.slopes.append(slope)
        self._values = np.r_[0.0, np.cumsum(np.diff(self.starts) * self.slopes[:-1])]

    def __call__(self, x: Array) -> Array:
        inside = np.interp(x, self.starts, self._values)
        last = self.slopes[-1]
        return inside + last * np.maximum(x - self.starts[-1], 0.0) if last else inside

    def at(self, x: float) -> float:
        """Return the value at one point."""
        return float(self(np.array([x]))[0])

    def stretches(self) -> Iterator[tuple[float, float, float]]:
        """Yield the start, the end and the slope of each straight part."""
        return zip(self.starts, [*self.starts[1:], math.inf], self.slopes, strict=True)


def bent_claim(severity: Severity, bent: Bent, low: float, high: float) -> tuple[float, Model]:
    """Return P(low < X <= high), and bent(X) - bent(low) given that. A low of 0 includes 0."""
    parts: list[tuple[float, Model]] = []
    for start, stop, slope in bent.stretches():
        start, stop = max(start, low), min(stop, high)
        if start < stop:
            offset = bent.at(start) - bent.at(low)
            chance, piece = cells.image(severity, start or -math.inf, stop, start, slope, offset)
            if chance:
                flat = grids.Atoms.of(np.array([offset]), np.ones(1))
                parts.append((chance, claim_model(piece) if piece else flat))
    total = math.fsum(chance for chance, _ in parts)
    if not total:
        return 0.0, grids.NOTHING
    return min(total, 1.0), quick(grids.Mixture.of((p / total, part) for p, part in parts))


def quick(claim: Model) -> Model:
    """Return the same claim, but quicker on many lattices if it has a largest amount."""
    return claim if claim.discrete or math.isinf(claim.support()[1]) else _Bounded(claim)


class _Bounded(grids.Multiple):
    """A bounded claim. It is discretized once on a fine step, and coarsened from there."""

    def __init__(self, claim: Model) -> None:
        super().__init__(claim, 1.0)
        self._fine: dict[float, Graded] = {}

    def graded(self, grid: Grid) -> Graded:
        largest = self.support()[1]
        halvings = math.floor(math.log2(_FINE_CELLS * grid.step / largest)) if largest else -1
        if grid.depth or grid.method != "unbiased" or not 0 <= halvings < 200:
            return super().graded(grid)
        factor = 2.0**halvings
        if (step := grid.step / factor) not in self._fine:
            self._fine[step] = super().graded(Grid(step, _FINE_CELLS + 4))
        (fine,), noise, roundings, inexact, _ = self._fine[step]
        masses, added = graded.scattered(np.arange(fine.size) / factor, fine, _FINE_CELLS + 4)
        noise, outside = added + noise / factor**2, float(masses[grid.nodes :].sum())
        return Graded([masses[: grid.nodes]], noise, roundings + 4, inexact, outside)
