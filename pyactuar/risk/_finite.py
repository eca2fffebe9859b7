"""Ruin within a number of periods, for any distribution of one period's loss.

The firm is ruined in period k if its losses to date then exceed u + k premium, the *barrier*. So
the distribution of the losses to date is carried forward: add a period's loss, count what passes
the barrier as ruin, and drop it. The planner chooses the step. Outcomes made of atoms alone are
kept apart from the lattice, since one that just reaches the barrier is no ruin.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyactuar import grids, lattice, results
from pyactuar._core import Array, aligned, checks, working
from pyactuar.grids import DEFAULT_RTOL, SAME, Estimate, Grid, Planner, Points, graded
from pyactuar.risk import _common
from pyactuar.risk._period import shifted_model

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_MOST_PERIODS = 1000
_MOST_KNOTS = 2**20  # of a step that all atoms share
# Without such a step, only the likeliest atoms are kept apart, and as many of their sums as fit.
_MOST_ATOMS, _MOST_PAIRS = 256, 2**17


@working("Computing the chance of ruin")
def finite_ruin_probability(
    u: ArrayLike, loss: Any, premium: float, periods: ArrayLike, *, rtol: float = DEFAULT_RTOL
) -> Any:
    """Return the probability that the surplus is below 0 at the end of any of some periods.

    Each period brings the premium and an independent loss. A surplus of exactly 0 is no ruin.

    Parameters
    ----------
    u : float or array_like
        The initial surplus.
    loss : result or other distribution
        The aggregate loss of one period, such as what `compound` or `aggregateDist` returns. It
        may be negative.
    premium : float
        The premium for one period, net of expenses and reinsurance.
    periods : int or array_like
        The number of periods, up to 1,000. It is broadcast against ``u``.
    rtol : float
        The relative error allowed in each probability.

    Returns
    -------
    float or numpy.ndarray

    Warns
    -----
    AccuracyWarning
        If a probability misses ``rtol``.

    Examples
    --------
    >>> from pyactuar import compound, counts, severities
    >>> S = compound(counts.Poisson(10), severities.Gamma(2))
    >>> finite_ruin_probability(15, S, premium=24, periods=[1, 5, 20]).round(4)
    array([0.0156, 0.068 , 0.0933])
    """
    u, periods = aligned(u=u, periods=periods)
    surplus, horizon = checks.floats("u", u), checks.floats("periods", periods)
    for n in np.unique(horizon):
        checks.whole("periods", n, at_most=_MOST_PERIODS)
    shape = checks.common_shape("periods", surplus.shape, horizon.shape)
    surplus, horizon = (np.broadcast_to(x, shape).ravel() for x in (surplus, horizon.astype(int)))
    model, shift = shifted_model(loss)
    if (given := checks.number("premium", premium)) + shift <= 0:
        raise ValueError(
            f"premium={given:g} is not above {0.0 - shift:g}, so the surplus can never rise: give "
            "a larger one. Without premiums, ruin is the sum of the losses exceeding u."
        )
    premium = given + shift
    planner = Planner(model, results.checked_rtol(rtol))

    value, error = np.where(np.isnan(surplus), np.nan, surplus < 0), np.zeros(surplus.size)
    with np.errstate(invalid="ignore"):
        worst = np.inf if model.missing > SAME else horizon * planner.support()[1]
        exposed = (surplus >= 0) & (worst > (surplus + horizon * premium) * (1 + SAME))
    exposed &= horizon > 0
    for start in np.unique(surplus[exposed]).tolist():
        mine = exposed & (surplus == start)
        value[mine], error[mine] = _within(planner, start, premium, horizon[mine])
    _common.check_error(surplus, value, error, planner.rtol)
    return _common.shaped(np.clip(value, 0.0, 1.0).reshape(shape))


class _Atoms(NamedTuple):
    """Increasing amounts of 0 or more, and their probabilities."""

    amounts: Array
    masses: Array

    def split(self, most: int) -> tuple[_Atoms, _Atoms]:
        """Return the ``most`` likeliest atoms, and the others."""
        kept = np.ones(self.masses.size, dtype=bool)
        if most < kept.size:
            kept[np.argsort(-self.masses, kind="stable")[most:]] = False
        first, second = (_Atoms(self.amounts[at], self.masses[at]) for at in (kept, ~kept))
        return first, second

    def on_lattice(self, step: float, nodes: int) -> Array:
        """Return the masses, shared between the knots of a step."""
        return graded.scattered(self.amounts / step, self.masses, nodes)[0]

    def plus(self, other: _Atoms, top: float, step: float | None) -> _Atoms:
        """Return the sums up to ``top``. All amounts are multiples of any ``step``."""
        top *= 1 + SAME
        if step and self.masses.size * other.masses.size > top / step:
            nodes = int(top / step) + 1
            masses = graded.convolved(
                self.on_lattice(step, nodes), other.on_lattice(step, nodes), nodes
            )
            held = np.flatnonzero(masses)
            return _Atoms(step * held.astype(float), masses[held])
        amounts = np.add.outer(self.amounts, other.amounts).ravel()
        masses = np.outer(self.masses, other.masses).ravel()
        return _with_zero(masses[amounts == 0].sum(), Points.of(amounts, masses, top))


def _with_zero(zero: float, points: Points) -> _Atoms:
    skip = int(not zero)
    return _Atoms(np.r_[0.0, points.amounts][skip:], np.r_[zero, points.masses][skip:])


def _within(planner: Planner, u: float, premium: float, horizons: NDArray[Any]) -> Estimate:
    """Return the probabilities of ruin from one surplus, for some numbers of periods."""
    first, first_error = planner.above(u + premium)
    if horizons.max() == 1:
        return Estimate(np.full(horizons.size, first), np.full(horizons.size, first_error))
    paths = _Paths(planner, u + premium * np.arange(1, horizons.max() + 1))

    def figures(grid: Grid) -> Array:
        return np.cumsum(np.r_[first, paths.ruin(grid.step)[1:]])[horizons - 1]

    value, error = planner.refine(paths.top, figures)
    return Estimate(value, error + first_error + (horizons - 1) * paths.beyond_error)


class _Paths:
    """The losses to date of a firm that has not been ruined, under given barriers."""

    def __init__(self, planner: Planner, barriers: Array) -> None:
        self._planner, self._barriers = planner, barriers
        # Any larger loss ruins at once. This is no round amount, so no atom lies on it.
        self.top = float(barriers[-1]) * (1 + math.pi / 100)
        self._beyond, self.beyond_error = planner.above(self.top)
        points, self._image, complete, _ = grids.list_atoms(planner.model, self.top, _MOST_KNOTS)
        self._only_atoms = complete and planner.model.discrete
        self._atoms = _with_zero(planner.model.zero, points)
        self._step = None
        if points.amounts.size:
            self._step = grids.common_step(points.amounts, self.top / _MOST_KNOTS)
        self._kept, self._blurred = self._atoms.split(
            2 * _MOST_KNOTS if self._step else _MOST_ATOMS
        )

    def _exact(self) -> Iterator[tuple[_Atoms, _Atoms, _Atoms]]:
        """Yield the atoms before each period: all, those that stay apart, and the others."""
        most = 2 * _MOST_KNOTS if self._step else _MOST_PAIRS // max(self._kept.masses.size, 1)
        alive = _Atoms(np.zeros(1), np.ones(1))
        for barrier in self._barriers.tolist():
            kept, blurred = alive.split(most)
            yield alive, kept, blurred
            alive = kept.plus(self._kept, barrier, self._step)

    def _smooth(self, step: float, nodes: int) -> Array:
        """Return the lattice of one period's loss, without the atoms that are listed."""
        model, image = self._planner.model, self._image
        if self._only_atoms:
            return np.zeros(nodes)
        if image is None:
            whole = grids.shown_masses(self._planner, step, nodes)
            masses = whole.copy()
        else:
            whole = model.masses(Grid(step, nodes))
            masses = whole - image.masses(Grid(step, nodes))
        masses[0] -= model.zero - (0.0 if image is None else image.zero)
        return np.where(masses > 1e-14 * whole, masses, 0.0)

    def ruin(self, step: float) -> Array:
        """Return the probability of ruin in each period, computed on this step."""
        nodes = int(self.top / step) + 3
        smooth = self._smooth(step, nodes)
        # The mass of a knot is spread over the half step to each side of it.
        knots, edges = step * np.arange(nodes), step * (np.arange(nodes + 1) - 0.5)
        above = grids.sums_from(smooth)
        above += self._beyond - np.interp(self.top, edges, above)
        listed = lattice.resized(self._atoms.on_lattice(step, nodes), nodes)
        all_above, atoms_above = (
            above + grids.sums_from(listed),
            grids.sums_from(self._atoms.masses),
        )
        whole = graded.trimmed(smooth + listed)
        rest = graded.trimmed(graded.plus(smooth, self._blurred.on_lattice(step, nodes)))

        out, alive = [], graded.EMPTY
        for barrier, (atoms, kept, blurred) in zip(self._barriers, self._exact(), strict=True):
            room = barrier - atoms.amounts
            within = np.searchsorted(self._atoms.amounts, room + SAME * barrier, side="right")
            out.append(
                atoms.masses @ (atoms_above[within] + np.interp(room, edges, above))
                + alive @ np.interp(barrier - knots[: alive.size], edges, all_above)
            )
            n = int(barrier / step + 0.5) + 1
            alive = graded.plus(
                graded.convolved(graded.plus(alive, blurred.on_lattice(step, n)), whole[:n], n),
                graded.convolved(kept.on_lattice(step, n), rest[:n], n),
            )
            alive = alive * np.clip((barrier - edges[: alive.size]) / step, 0.0, 1.0)
        return np.array(out)
