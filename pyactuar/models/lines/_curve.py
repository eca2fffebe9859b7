"""A line as a copula sees it: the amount for each tail probability."""

from typing import NamedTuple

import numpy as np
import scipy

from pyactuar._core import Array, Indices
from pyactuar.grids import Planner, Points, sums_from
from pyactuar.models.lines._copula import Cells

_MOST_HALVINGS = 30


class Pieces(NamedTuple):
    """Increasing ranges of amounts, each with a probability spread evenly over it.

    A piece without a width is an atom. ``cells`` are the cells of the copula that they count to.
    """

    low: Array
    high: Array
    masses: Array
    cells: Indices

    def take(self, which: Indices | slice) -> "Pieces":
        """Return some of the pieces."""
        return Pieces(self.low[which], self.high[which], self.masses[which], self.cells[which])

    def atoms(self, top: float) -> "Pieces":
        """Return the atoms up to ``top``."""
        return self.take(np.flatnonzero((self.low == self.high) & (self.high <= top)))


class Curve(NamedTuple):
    """A quantile function made of straight lines. The tails fall from 1 to 0."""

    tails: Array
    amounts: Array

    def __call__(self, tails: Array) -> Array:
        """Return the amounts that are exceeded with these probabilities."""
        return np.asarray(np.interp(-tails, -self.tails, self.amounts))

    def pieces(self, cells: Cells) -> Pieces:
        """Return the curve in pieces, each of which is shared between two cells."""
        edges = cells.edges[1:-1]
        at = np.searchsorted(-self.tails, -edges)
        inner = self(edges).clip(self.amounts[at - 1], self.amounts[at])
        tails, amounts = np.insert(self.tails, at, edges), np.insert(self.amounts, at, inner)
        strips = np.searchsorted(-edges, -tails[:-1], side="right")
        which, masses = cells.shared(strips, -np.diff(tails))
        pieces = Pieces(np.repeat(amounts[:-1], 2), np.repeat(amounts[1:], 2), masses, which)
        return pieces.take(np.flatnonzero(masses > 0))


def curve_of(planner: Planner, reach: float, tol: float) -> Curve:
    """Return a loss's curve, to about ``tol``, up to the normal score ``reach``.

    The outcomes beyond that keep their mean, if they have one.
    """
    scores = np.arange(-5.5, reach + 0.01, 1 / 16)
    lower, upper = scipy.special.ndtr(scores), scipy.special.ndtr(-scores)
    x = planner.quantile(lower, np.minimum(upper + planner.missing, 1.0), False).value
    x = x[np.isfinite(x)]
    top = float(x[-1])
    # Fewer atoms are listed on the rung of a far tail, so the body is asked by itself.
    body = float(x[min(int(np.searchsorted(scores, 3.75)), x.size - 1)])
    near, far = planner.jumps(0.0, body), planner.jumps(body * (1 + 1e-11), top)
    atoms = Points(np.r_[near[0], far[0]], np.r_[near[1], far[1]])
    if planner.model.discrete and atoms.masses.sum() + planner.missing > 1 - 4 * upper[-1] - 1e-12:
        tails = sums_from(atoms.masses)
        return Curve(np.repeat(tails / tails[0], 2)[1:-1], np.repeat(atoms.amounts, 2))

    least = float(x[x > 0][0])
    spread = np.geomspace(least, max(top, least), 2 + int(np.log2(max(top / least, 1))))
    x = np.r_[planner.support()[0], x, spread[1:-1]]
    x = np.unique(np.r_[x[atoms.mass_at(x) == 0], atoms.amounts])
    beyond = sums_from(atoms.masses)

    def smooth(x: Array) -> Array:
        """Return the probability beyond x that is not in listed atoms."""
        return planner.tails(x).upper - planner.missing - beyond[atoms.up_to(x)]

    tails, going = smooth(x), np.arange(x.size - 1)
    for _ in range(_MOST_HALVINGS):
        a, b, first, last = x[going], x[going + 1], tails[going], tails[going + 1]
        middle = np.where(a > 0, np.sqrt(a) * np.sqrt(b), b / 4)
        found = smooth(middle)
        miss = np.abs(found - first - (last - first) * (middle - a) / (b - a))
        small = tol / 64 * np.minimum(last + beyond[atoms.up_to(b)], 1 - last) + 1e-14 * first
        split = (miss * (b - a) > tol * (first - last) * middle) & (miss > small)
        split &= (b - a > tol * b) & (b > tol * least)
        if not split.any():
            break
        at = going[split] + 1
        x, tails = np.insert(x, at, middle[split]), np.insert(tails, at, found[split])
        at = at + np.arange(at.size)
        going = np.unique(np.r_[at - 1, at])

    between = np.maximum(-np.diff(np.minimum.accumulate(tails)), 0.0)
    between[between < 1e-14 * (tails[:-1] + beyond[atoms.up_to(x[:-1])])] = 0.0
    left = max(float(tails[-1]), 0.0) if x[-1] < planner.support()[1] else 0.0
    excess = float(planner.stop_loss(x[-1:]).value[0]) if left and not planner.missing else 0.0
    end = min(x[-1] + 2 * excess / left, planner.support()[1]) if 0 < excess < np.inf else x[-1]
    tails = sums_from(np.column_stack([atoms.mass_at(x), np.append(between, left)]).ravel())
    return Curve(tails / tails[0], np.append(np.repeat(x, 2), end))
