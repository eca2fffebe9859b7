"""The equilibrium distribution of a claim, whose density is P(X > x) / E[X]."""

from typing import Any

import numpy as np
import scipy

from pyactuar._core import Array
from pyactuar.severities import _quadrature, cells
from pyactuar.severities._base import Severity
from pyactuar.severities._continuous import Continuous

# A density counts as straight within a cell if the next cells' masses differ by less than this.
_STRAIGHT = 0.02


class Equilibrium(Continuous):
    """The size of each new low of a surplus, for claims of 0 or more with a finite mean.

    Its density jumps at every atom of the claim. So its cells are not integrated numerically, but
    worked out from the claim's own.
    """

    _regular = False

    def __init__(self, claim: Severity) -> None:
        self._claim, self._mean = claim, claim.mean()

    def _describe(self) -> str:
        return f"the equilibrium distribution of {self._claim!r}"

    def _support(self) -> tuple[Any, Any]:
        return 0.0, self._claim.support()[1]

    def _logpdf(self, x: Array) -> Array:
        return np.where(x < 0, -np.inf, self._claim._logsf(x) - np.log(self._mean))

    def _cdf(self, x: Array) -> Array:
        return np.minimum(self._claim.lev(np.maximum(x, 0.0)) / self._mean, 1.0)

    def _sf(self, x: Array) -> Array:
        return np.where(x <= 0, 1.0, np.minimum(self._claim.stop_loss(x) / self._mean, 1.0))

    def _quantile(self, p: Array, q: Array) -> Array:
        # A search over all floats would ask a table of atoms about amounts far beyond its reach.
        def root(p: float, q: float) -> float:
            def gap(x: float) -> float:
                at = np.array([x])
                return float(self._cdf(at)[0] - p if p < q else q - self._sf(at)[0])

            low = high = p * self._mean  # the density is at most 1 / mean
            while gap(high) < 0:
                low, high = high, 2 * high
            if not low < high < np.inf:
                return high
            return float(scipy.optimize.brentq(gap, low, high, xtol=1e-300, rtol=1e-13))

        return np.vectorize(root, otypes=[float])(p, q)

    def _moment(self, k: Any) -> Any:
        return self._claim.moment(k + 1) / ((k + 1) * self._mean)

    def _partial(self, u: Array, k: Any) -> Array:
        return self._claim.lev(np.maximum(u, 0.0), k + 1) / ((k + 1) * self._mean)

    def _var(self) -> Any:
        return Severity._var(self)

    def _bins(self, start: float, step: float, n: int, left_closed: bool = False) -> Array:
        return np.add(*self._shares(start, step, n))

    def _shares(self, start: float, step: float, n: int) -> tuple[Array, Array]:
        if start:
            return self._later_cells(start, step, n)
        if n == 1:
            return self._first_cell(step)
        left, right = np.hstack([self._first_cell(step), self._later_cells(step, step, n - 1)])
        return left, right

    def _first_cell(self, step: float) -> tuple[Array, Array]:
        """Use limited moments, as the claims in this cell may span any number of scales."""
        mass = self._cdf(np.array([step]))
        right = np.fmin(self._partial(np.array([step]), 1.0) / step, mass / 2)
        return mass - right, right

    def _later_cells(self, start: float, step: float, n: int) -> tuple[Array, Array]:
        # A claim that ends a share w of the way along a cell gives w - w^2/2 steps to its left
        # knot and w^2/2 to its right one. A larger claim gives half a step to each.
        end = start + n * step
        first, second, mass = np.zeros((3, n))
        beyond = float(self._claim._sf(np.array([end]))[0])
        for weight, part in cells.components(self._claim, end):
            for total, own in zip((mass, first, second), _ways(part, start, step, n), strict=True):
                total += weight * own
        larger = beyond + np.append(np.cumsum(mass[:0:-1])[::-1], 0.0)
        right = (larger + second) / 2
        left = larger / 2 + first - second / 2
        return left * (step / self._mean), right * (step / self._mean)


def _ways(part: Severity, start: float, step: float, n: int) -> tuple[Array, Array, Array]:
    """Return the expectations of 1, w and w^2 within each cell, for the way w along it."""
    if atoms := cells.atoms(part):
        inside = (atoms[0] > start) & (atoms[0] <= start + n * step)
        position, chance = (atoms[0][inside] - start) / step, atoms[1][inside]
        cell = np.minimum(position.astype(np.intp), n - 1)
        mass, first, second = (
            np.bincount(cell, chance * (position - cell) ** k, n).astype(float) for k in range(3)
        )
        return mass, first, second
    assert isinstance(part, Continuous)
    left, first = cells.shares(part, start, step, n)
    mass = left + first
    second = first - mass / 6  # exact for a straight density
    steep = np.abs(np.diff(mass, prepend=0.0, append=0.0))
    curved = (np.maximum(steep[:-1], steep[1:]) > _STRAIGHT * mass) & (mass > 0)
    knot = start + step * np.flatnonzero(curved)
    low, high = (np.clip(edge, *part._support()) for edge in (knot, knot + step))
    second[curved] = _quadrature.expect(
        part, lambda x, t, i: ((x - knot[i] + t) / step) ** 2, low, high
    )
    return mass, first, np.clip(second, 0.0, first)
