"""Contributions to a risk measure, on the user's lattice or else refined until they settle."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from pyactuar._core import AccuracyWarning, Array, Runner, warn
from pyactuar.grids import Grid, Planner
from pyactuar.models.portfolio._book import Book
from pyactuar.models.portfolio._horizon import Horizon, Kernel

Split = Callable[[Horizon, Iterator[Kernel]], Array]


class _OnGrid(Horizon):
    """A book on one of the planner's grids, with the arithmetic that the planner would use."""

    def __init__(self, book: Book, grid: Grid, allowed: float) -> None:
        """``allowed`` is the error that a sum of probabilities may have."""
        super().__init__(book.at(grid.step).seen_by("axes", [1], 2))
        self._models, self._grid = book.models(), grid
        self.slack = min(allowed, 1e-12) / math.sqrt(grid.nodes) if grid.slack else 0.0

    def _solve(self, n: int, runner: Runner) -> list[Array]:
        if not self._solved or self._solved[0].shape[1] < n:
            nodes, grid = max(n, 64), self._grid
            grid = grid._replace(nodes=nodes, run=runner.run, tilt=grid.tilt * nodes / grid.nodes)
            self._solved = [model.masses(grid)[None] for model in self._models]
        return super()._solve(n, runner)


def refined(
    planner: Planner, book: Book, level: float, measure: str, runner: Runner, split: Split
) -> Array:
    """Return the parts that ``split`` gives, in the limit of a fine lattice.

    Their shares are refined, and then applied to the planner's own figure for the whole.
    """
    q = np.array([level])
    with planner.running(runner.run):
        quantile = planner.quantile(q, 1 - q)
        whole = quantile if measure == "VaR" else planner.expected_shortfall(q)
        x, total = float(quantile.value[0]), float(whole.value[0])
        if not math.isfinite(x):
            raise ValueError(f"level={level!r} is out of reach: give a lower level.")
        shape: tuple[int, ...] = ()
        infinite = np.zeros(0, dtype=bool)

        def shares(grid: Grid) -> Array:
            nonlocal shape, infinite
            horizon = _OnGrid(book, grid, planner.rtol / 1024 * (1 - level))
            parts = split(horizon, horizon.kernels(level, measure, runner, x / grid.step))
            shape, infinite = parts.shape, np.isinf(parts).ravel()
            parts = np.where(infinite, 0.0, parts.ravel())
            return parts / parts.sum() if math.isfinite(total) and parts.any() else parts

        value, error = planner.refine(x, shares)
    missed = error / (np.abs(value) + 1e-12 * value.sum() + 1e-300)
    worst = float(missed.max()) + (float(whole.error[0]) / total if 0 < total < math.inf else 0.0)
    if worst > planner.rtol:
        cure = "use the expected shortfall, or " if measure == "VaR" else ""
        warn(
            f"{np.count_nonzero(missed > planner.rtol / 2) or value.size:,} of the contributions "
            f"may be off by up to {min(worst, 1.0):.1e} of their value, more than "
            f"rtol={planner.rtol:g}, as few combinations of claims decide them: {cure}raise rtol, "
            "or give a step or a loss unit.",
            AccuracyWarning,
        )
    value = value * (total / value.sum()) if math.isfinite(total) and value.any() else value
    return np.where(infinite, np.inf, value).reshape(shape)
