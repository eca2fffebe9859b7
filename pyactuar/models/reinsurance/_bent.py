"""Piecewise linear functions, and what they make of a claim or of a year's loss."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from pyactuar import grids
from pyactuar._core import Array
from pyactuar.grids import Comb, Graded, Grid, Listing, Model, Points, graded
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

    def inverse(self) -> "Bent":
        """Return the inverse of a function that has no flat part."""
        return Bent({y: 1 / w for y, w in zip(self._values.tolist(), self.slopes, strict=True)})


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
    claim = grids.Mixture.of((chance / total, part) for chance, part in parts)
    return min(total, 1.0), claim if claim.discrete or math.isinf(high) else _Bounded(claim)


class _Bounded(grids.Multiple):
    """A claim within a band. It is discretized once on a fine step, from which coarser ones come."""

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


class BentLoss(Model):
    """A function of a loss that rises everywhere, as what a partly placed stop loss leaves."""

    def __init__(self, model: Model, bent: Bent, rtol: float) -> None:
        self._model, self._bent, self._back, self._rtol = model, bent, bent.inverse(), rtol
        self.zero, self.positive, self.missing = model.zero, model.positive, model.missing
        self.typical, self.discrete = bent.at(model.typical), model.discrete

    def _of(self, model: Model | None) -> Model | None:
        return model and BentLoss(model, self._bent, self._rtol)

    def graded(self, grid: Grid) -> Graded:
        reach = self._back.at(grid.end)
        steepest = max(w for start, _, w in self._bent.stretches() if start < reach)
        step = grid.step / steepest
        if not self.discrete:
            step *= 2.0 ** max(math.ceil(math.log2(reach / step / grid.nodes / 16)), 0)
        nodes = int(reach / step) + 2
        own = self._model.graded(grid._replace(step=step, nodes=nodes)).flat(nodes)
        positions = self._bent(step * np.arange(float(nodes))) / grid.step
        masses, added = graded.scattered(positions, own.layers[0], grid.nodes, grid.method)
        noise = own.noise * (step * steepest / grid.step) ** 2 + added
        return Graded([masses], noise, own.roundings, max(own.inexact, self._tight))

    @property
    def _tight(self) -> float:
        """The tolerance of the moments, from which the planner subtracts to get at the tail."""
        return max(self._rtol / 1000, 1e-9)

    @cached_property
    def _planner(self) -> grids.Planner:
        return grids.Planner(self._model, self._tight)

    def moment(self, k: int) -> float:
        if k not in (known := vars(self).setdefault("_moments", {})):
            total = 0.0
            for start, stop, slope in self._bent.stretches():
                origin, base = start - self._bent.at(start) / slope, total / slope**k
                low, high, bases = np.array([[start], [stop], [base]])
                area = self._planner.areas.area(low, high, bases, True, origin, k)
                total += slope**k * float(area.value[0])
            known[k] = total
        return known[k]  # type: ignore[no-any-return]

    def support(self) -> tuple[float, float]:
        low, high = self._model.support()
        return self._bent.at(low), self._bent.at(high)

    def large(self, amount: float, k: int) -> float:
        return self._model.large(self._back.at(amount), k) * self._bent.slopes[-1] ** k

    def work(self, nodes: int) -> float:
        return self._model.work(nodes) * min(max(self._bent.slopes) / min(self._bent.slopes), 4)

    def combs(self) -> list[Comb]:
        return self._model.combs()

    def generators(self, top: float) -> Array:
        return self._bent(self._model.generators(self._back.at(top)))

    def listed(self, top: float, most: int) -> Listing:
        points, part, complete, roundings = grids.list_atoms(self._model, self._back.at(top), most)
        moved = Points(self._bent(points.amounts), points.masses)
        return Listing(moved, self._of(part), complete, roundings)
