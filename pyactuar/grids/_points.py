"""Atoms: amounts that have a probability of their own."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pyactuar._core import Array, Indices

# Amounts that differ by less than this, relatively, are the same amount.
SAME = 1e-12


class Points(NamedTuple):
    """Increasing amounts above 0, and their probabilities."""

    amounts: Array
    masses: Array

    @classmethod
    def of(cls, amounts: Array, masses: Array, top: float = math.inf) -> "Points":
        """Sort the amounts from above 0 to ``top``, and join those that are the same."""
        kept = (amounts > 0) & (amounts <= top) & (masses > 0)
        amounts, masses = amounts[kept], masses[kept]
        if not amounts.size:
            return NO_POINTS
        order = np.argsort(amounts, kind="stable")
        amounts = amounts[order]
        starts = np.flatnonzero(np.diff(amounts, prepend=0.0) > SAME / 4 * amounts)
        return cls(amounts[starts], np.add.reduceat(masses[order], starts))

    @classmethod
    def joined(cls, parts: "list[tuple[float, Points]]") -> "Points":
        """Return the weighted sum of several sets of atoms."""
        amounts = np.concatenate([NO_POINTS.amounts, *(part.amounts for _, part in parts)])
        masses = np.concatenate([NO_POINTS.masses, *(w * part.masses for w, part in parts)])
        return cls.of(amounts, masses)

    def pairs(self, other: "Points", top: float) -> int:
        """Return how many sums of an amount of each are at most ``top``."""
        return int(np.searchsorted(other.amounts, top - self.amounts, side="right").sum())

    def plus(self, other: "Points", top: float) -> "Points":
        """Return the sums, up to ``top``, of an amount of each."""
        fitting = np.searchsorted(other.amounts, top - self.amounts, side="right")
        mine = np.repeat(np.arange(fitting.size), fitting)
        theirs = np.arange(mine.size) - np.repeat(np.cumsum(fitting) - fitting, fitting)
        amounts = self.amounts[mine] + other.amounts[theirs]
        return Points.of(amounts, self.masses[mine] * other.masses[theirs])

    def up_to(self, x: Array | float) -> Indices:
        """Count the amounts at or below x. One within rounding of x is x."""
        return np.searchsorted(self.amounts, x * (1 + SAME), side="right")  # type: ignore[return-value]

    def mass_at(self, x: Array) -> Array:
        """Return the probability of each amount x."""
        first, stop = np.searchsorted(self.amounts, x * (1 - SAME)), self.up_to(x)
        out, masses = np.zeros(x.shape), np.append(self.masses, 0.0)
        for offset in range(int((stop - first).max(initial=0))):
            out += masses[np.where(first + offset < stop, first + offset, -1)]
        return out


NO_POINTS = Points(np.zeros(0), np.zeros(0))


def common_step(amounts: Array, least: float) -> float | None:
    """Return the largest step of which all these positive amounts are multiples.

    Returns None if there is none of at least ``least``.
    """
    step = float(amounts.min())
    while step >= least:
        ratios = amounts / step
        off = np.abs(ratios - np.rint(ratios)) > SAME / 4 * ratios
        if not off.any():
            short = float(f"{step:.10g}")
            return short if abs(short - step) < 1e-14 * step else step
        ratio = float(ratios[off.argmax()])
        near = Fraction(ratio).limit_denominator(int(min(step / least, 1e12)))
        if abs(near - ratio) > SAME / 4 * ratio:
            break
        step /= near.denominator
    return None


def multiples(step: float, k: Indices) -> Array:
    """Return k times the step, as it would be written: 3 times 0.1 is 0.3."""
    written = Fraction(repr(step))
    if written.denominator < 1e9 and written.numerator * float(k.max(initial=0)) < 2**53:
        return k * float(written.numerator) / written.denominator
    return k.astype(float) * step


def sums_from(values: Array) -> Array:
    """Return the sum of ``values[k:]`` for k = 0, ..., n, adding the far end first."""
    sums = np.zeros(values.size + 1)
    np.cumsum(values[::-1], out=sums[-2::-1])
    return sums
