"""A severity as a model for the planner: its atoms, and its parts with a density."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar import grids, results
from pyactuar._core import Array
from pyactuar.grids import Comb, Graded, Grid, Listing, Model
from pyactuar.severities import Severity, as_severity, cells, to_lattice

# The variance that discretizing adds is computed for claims within this many cells, and is a sixth
# of the squared step for larger ones.
_NEAR_CELLS = 16
_KEPT_NODES = 2**12  # a lattice up to this length is kept, since its coarser ones come next
_MOST_TABULATED = 2**16
NEGLIGIBLE = 1e-12  # a smaller chance of a negative claim is ignored


def claim_model(claim: Any, name: str = "severity") -> Model:
    """Return the model of a claim size: a severity, a scipy.stats object, or a result."""
    if isinstance(claim, Model):
        return claim
    if isinstance(claim, results.DiscreteDistribution):
        return results.model_of(claim, name)
    severity = as_severity(claim, name)
    if (negative := float(severity.cdf(-1e-300))) > NEGLIGIBLE:
        raise ValueError(
            f"{name}={severity!r} is negative with probability {negative:.3g}: only compound takes "
            "such claims, and only without a step. Here, give claims of 0 or more."
        )
    parts = cells.components(severity, 0.0)
    if max(part.support()[1] for _, part in parts) < severity.support()[1]:
        return _Countless(severity)
    return _mixture(parts)


def vector_model(probabilities: Array, step: float) -> Model:
    """Return the model of a claim with these probabilities of 0, step, 2 step, ..."""
    return grids.Atoms.of(step * np.arange(probabilities.size, dtype=float), probabilities)


def _mixture(parts: list[tuple[float, Severity]]) -> Model:
    def model(part: Severity) -> Model:
        return grids.Atoms.of(*atoms) if (atoms := cells.atoms(part)) else _Density(part)

    return grids.Mixture.of((weight, model(part)) for weight, part in parts)


class _FromSeverity(Model):
    """What a model can ask of its severity directly."""

    def __init__(self, severity: Severity) -> None:
        self._severity = severity
        self.zero, self.positive = float(severity.pmf(0.0)), float(severity.sf(0.0))
        self.typical = min(max(float(severity.isf(self.positive / 2)), 1e-280), 1e280)

    def moment(self, k: int) -> float:
        return float(self._severity.moment(k))

    def cumulants(self) -> tuple[float, float, float]:
        return self._cumulants

    @cached_property
    def _cumulants(self) -> tuple[float, float, float]:
        mean, variance = self.moment(1), float(self._severity.var())
        third = self.moment(3) - mean * (3 * variance + mean * mean)
        return mean, variance, third if math.isfinite(variance) else variance

    def support(self) -> tuple[float, float]:
        return self._support

    @cached_property
    def _support(self) -> tuple[float, float]:
        low, high = self._severity.support()
        return max(float(low), 0.0), float(high)

    def large(self, amount: float, k: int) -> float:
        if k < 2:
            return float(self._severity.stop_loss(amount) if k else self._severity.sf(amount))
        moment = self.moment(k)
        excess = moment - float(self._severity.lev(amount, k))
        if excess > 1e-8 * moment:
            return excess
        least = self.large(amount, 1)  # the tail is so light that its tangent will do
        return k * amount ** (k - 1) * least if least else 0.0


class _Density(_FromSeverity):
    """A claim size without atoms."""

    _kept: tuple[Grid, Array, Array, float] | None = None

    def __init__(self, severity: Severity) -> None:
        super().__init__(severity)
        self.zero, self.positive = 0.0, 1.0

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_kept": None}

    def graded(self, grid: Grid) -> Graded:
        severity = self._severity
        if grid.method != "unbiased":
            return Graded([to_lattice(severity, grid.step, grid.nodes, grid.method)])
        if not grid.depth:
            left, right, noise = self._shares(grid)
            layers = [self._joined(left, right, 0)]
        else:
            layers, noise = [], 0.0
            for index, (step, first, stop) in enumerate(grids.bands(grid)):
                left, right = self._cells(step, first, stop)
                layers.append(self._joined(left, right, first))
                added = float(left.sum() + right.sum()) / 6
                noise += (added if first else self._noise(step, left, right)) / 64**index
        outside = float(layers[0][grid.nodes :].sum())
        if grid.end < self.support()[1]:
            outside += float(severity.sf(grid.end))
        layers[0] = layers[0][: grid.nodes]
        total = outside + sum(float(layer.sum()) for layer in layers)
        if not abs(total - 1) < 1e-3:
            raise ValueError(
                f"severity={severity!r} gives probabilities that sum to {total:.6g}: check its "
                "parameters, and that its density fits its cdf."
            )
        layers = [layer / total for layer in layers]
        return Graded(layers, noise, inexact=abs(total - 1), outside=outside / total)

    def _cells(self, step: float, first: int, stop: int) -> tuple[Array, Array]:
        stop = int(min(stop, self.support()[1] / step + 2))
        if stop <= first or self.support()[0] >= stop * step:
            return np.zeros(1), np.zeros(1)
        left, right = cells.shares(self._severity, first * step, step, stop - first)
        return np.maximum(left, 0.0), np.maximum(right, 0.0)

    @staticmethod
    def _joined(left: Array, right: Array, first: int) -> Array:
        out = np.concatenate([np.zeros(first), left, [0.0]])
        out[first + 1 :] += right
        return grids.graded.trimmed(out)

    def _shares(self, grid: Grid) -> tuple[Array, Array, float]:
        """Return what each cell gives to its left and right knot, and the added variance."""
        kept = self._kept
        if kept and (2 * kept[0].step, kept[0].nodes) == (grid.step, 2 * grid.nodes):
            left, right = (np.append(side, np.zeros(len(side) % 2)) for side in kept[1:3])
            middle = right[::2] + left[1::2]
            noise = (kept[3] + float(middle.sum())) / 4
            left, right = left[::2] + middle / 2, right[1::2] + middle / 2
        else:
            left, right = self._cells(grid.step, 0, grid.nodes)
            noise = self._noise(grid.step, left, right)
        if grid.nodes <= _KEPT_NODES:
            self._kept = Grid(grid.step, grid.nodes), left, right, noise
        return left, right, noise

    def _noise(self, step: float, left: Array, right: Array) -> float:
        """Return the mean of way (1 - way), where a claim lies that far along its cell."""
        near = min(_NEAR_CELLS, len(left))
        close, far = (
            float((left + right)[part].sum()) for part in (slice(near), slice(near, None))
        )
        if close < 1e-6 * far or not 1e-140 < step < 1e140:
            return far / 6 + min(close / 6, float(right[:near].sum()))
        knots = np.arange(near)
        on_lattice = float(knots**2 @ left[:near] + (knots + 1) ** 2 @ right[:near])
        true = float(self._severity.lev(near * step, 2)) / step**2
        true -= near * near * float(self._severity.sf(near * step))
        return far / 6 + min(max(on_lattice - true, 0.0), close / 4)

    def combs(self) -> list[Comb]:
        return self._combs

    @cached_property
    def _combs(self) -> list[Comb]:
        lower, upper = self._severity.ppf([0.25, 0.75])
        if upper - lower > self.typical / 2:
            return []
        step = self.typical / 256
        return grids.find_combs(to_lattice(self._severity, step, 4096, "unbiased"), step)


class _Countless(_FromSeverity):
    """A claim size with more atoms than one table can hold, tabulated as far as each lattice."""

    def __init__(self, severity: Severity) -> None:
        super().__init__(severity)
        self._near = self._table(self.typical + _MOST_TABULATED)
        self.discrete = self._near.discrete

    def _table(self, top: float) -> Model:
        return _mixture(cells.components(self._severity, top))

    def _up_to(self, top: float) -> Model:
        return self._near if top <= self.typical + _MOST_TABULATED else self._table(top)

    def graded(self, grid: Grid) -> Graded:
        return self._up_to(grid.end).graded(grid)

    def combs(self) -> list[Comb]:
        return self._near.combs()

    def atomic(self, top: float) -> Model | None:
        return self._up_to(top).atomic(top)

    def generators(self, top: float) -> Array:
        # The atoms are evenly spaced, so the first of them generate the rest.
        return self._near.generators(top)

    def listed(self, top: float, most: int) -> Listing:
        return self._up_to(top).listed(top, most)
