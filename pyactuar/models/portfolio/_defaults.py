"""Obligors' losses at default as they are, without bands."""

from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from pyactuar import grids
from pyactuar._core import Array
from pyactuar.grids import Grid, graded
from pyactuar.models.portfolio._obligors import Losses
from pyactuar.models.portfolio._random_losses import RandomLosses, Shares
from pyactuar.severities import cells

_MOST_AMOUNTS = 50_000_000
# For a contribution, a random loss that spans fewer steps than this counts as one amount.
_FEW_STEPS = 8


class Defaults:
    """Each obligor's loss as fixed amounts and as shares with a density, with their chances."""

    def __init__(self, losses: Losses) -> None:
        exposure = losses.exposure
        self._count = len(exposure)
        self._random: list[tuple[NDArray[np.intp], float, Shares]] = []
        fixed = np.ones(self._count, dtype=bool)
        for rows in (losses.beta, *(rows for _, rows in losses.given)):
            fixed[rows] = exposure[rows] == 0
        rows = np.flatnonzero(fixed)
        amounts = [(rows, exposure[rows] * losses.mean[rows], np.ones(len(rows)))]
        if (rows := losses.beta[~fixed[losses.beta]]).size:
            mean = losses.mean[rows]
            size = mean * (1 - mean) / losses.variance[rows] - 1
            shares = Shares(exposure[rows], None, mean * size, (1 - mean) * size)
            self._random.append((rows, 1.0, shares))
        for given, rows in losses.given:
            rows = rows[~fixed[rows]]
            for weight, part in cells.components(given, 1.0) if rows.size else ():
                if not (atoms := cells.atoms(part)):
                    self._random.append(
                        (rows, weight, Shares(exposure[rows], part, *np.zeros((2, 0))))
                    )
                    continue
                values, masses = atoms
                if rows.size * values.size > _MOST_AMOUNTS:
                    raise ValueError(
                        f"The lgd {given!r} gives its obligors over {_MOST_AMOUNTS:,} possible "
                        "losses in all: give it fewer values, or give a loss_unit."
                    )
                each = np.outer(exposure[rows], values).ravel()
                chances = np.tile(weight * masses, rows.size)
                amounts.append((np.repeat(rows, values.size), each, chances))
        self._rows, self._amounts, self._chances = map(np.concatenate, zip(*amounts, strict=True))

    def model(self, rates: Array) -> grids.Model:
        """Return the loss of one default, when the obligors default at these rates."""
        if not (total := float(rates.sum())):
            return grids.NOTHING
        parts: list[tuple[float, grids.Model]] = []
        masses = rates[self._rows] * self._chances
        if own := float(masses.sum()):
            parts.append((own / total, grids.Atoms.of(self._amounts, masses / own)))
        for rows, weight, shares in self._random:
            if own := float(rates[rows].sum()):
                parts.append(
                    (weight * own / total, RandomLosses(*shares.merged(rates[rows] / own)))
                )
        return grids.Mixture.of(parts)

    def weighted(self, grid: Grid) -> Any:
        """Return a sparse matrix that takes a function f on the knots to each E[Y f(Y)].

        Between the knots f is a straight line, and past the last it is 0.
        """
        points = [(self._rows, self._amounts / grid.step, self._amounts * self._chances)]
        for rows, weight, shares in self._random:
            mean, second = shares.moment(1), shares.moment(2)
            small = shares.exposure < _FEW_STEPS * grid.step
            points.append((rows[small], (second / mean)[small] / grid.step, weight * mean[small]))
            large = np.flatnonzero(~small)
            for row, knot, mass in shares.take(large).on_knots(grid) if large.size else ():
                points.append((rows[large[row]], 1.0 * knot, weight * grid.step * knot * mass))
        row, position, value = map(np.concatenate, zip(*points, strict=True))
        position = graded.on_knots(np.minimum(position, grid.nodes))
        knot = position.astype(np.intp)
        way = position - knot
        entries = np.r_[value * (1 - way), value * way], (np.r_[row, row], np.r_[knot, knot + 1])
        return scipy.sparse.csr_array(entries, shape=(self._count, grid.nodes + 2))[:, : grid.nodes]
