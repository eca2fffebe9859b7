"""A count given by its probabilities."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core import Array, checks
from pyactuar._numerics.series import reach, table_sum
from pyactuar.counts import _special
from pyactuar.counts._base import Count
from pyactuar.counts._classic import Binomial

# A table that is short of 1 by less than this is complete but for rounding.
_ROUNDING = 1e-12
# From this length on, a table costs much more to compound than a recursion.
_LONG = 128


def polynomial(p: Array, z: Any, first: int = 0) -> Any:
    """Return the sum over k of p[k] z^(first + k), on a flat array z."""
    if len(z) >= len(p):
        return np.polyval(p[::-1], z) * z**first
    powers = np.arange(first, first + len(p))
    return np.array([p @ x**powers for x in z], dtype=z.dtype)


def central_moments(n: Array, p: Array) -> tuple[float, float]:
    """Return the second and third central moments of the probabilities p at the points n."""
    shifted = n - n[p.argmax()]
    shifted = shifted - p @ shifted
    return float(p @ shifted**2), float(p @ shifted**3)


def constant(k: int) -> Count:
    """Return the count that is always k."""
    return Binomial(k, 1)


class Table(Count):
    """A count given by its probabilities, compounded as a sum of convolution powers.

    Parameters
    ----------
    probabilities : array_like
        P(N = 0), P(N = 1), ... If they sum to less than 1, the rest lies at unknown values past
        the table: it is missing from every result, as from a severity that was cut short.

    Attributes
    ----------
    missing_mass : float
        What the probabilities lack of 1.

    Examples
    --------
    >>> from pyactuar import counts
    >>> counts.Table([0.5, 0.25, 0.25]).mean()
    0.75
    """

    _shown: tuple[str, ...] = ("probabilities",)
    _radius = math.inf

    def __init__(self, probabilities: ArrayLike) -> None:
        p = checks.by_position("probabilities", probabilities)
        held = np.flatnonzero(p)
        if not held.size:
            raise ValueError("probabilities are all 0: give P(N = 0), P(N = 1), ..., with sum 1.")
        p.flags.writeable = False
        self.probabilities = p
        lack = 1 - float(p.sum())
        self.missing_mass = lack if lack > _ROUNDING else 0.0
        self._low, self._high = int(held[0]), int(held[-1])
        self._points = np.arange(len(p), dtype=float)

    def support(self) -> tuple[int, float]:
        return self._low, math.inf if self.missing_mass else self._high

    def _pmf(self, n: Array) -> Array:
        index = np.minimum(n, self._high).astype(int)
        return np.where(n > self._high, 0.0, self.probabilities[index])

    def _logpmf(self, n: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(self._pmf(n))

    @cached_property
    def _sums(self) -> tuple[Array, Array]:
        above = np.cumsum(np.append(self.probabilities[1:], self.missing_mass)[::-1])[::-1]
        with np.errstate(divide="ignore"):
            return np.log(np.cumsum(self.probabilities)), np.log(above)

    def _log_tails(self, n: Array) -> tuple[Array, Array]:
        index = np.minimum(n, self._high).astype(int)
        return self._sums[0][index], self._sums[1][index]

    def _pgf(self, z: Any) -> Any:
        return polynomial(self.probabilities[self._low : self._high + 1], z, self._low)

    def _complement(self, d: float) -> float:
        return self.missing_mass + float(self.probabilities @ _special.any_of(d, self._points))

    def _factorial_moment(self, k: int) -> float:
        held = self.probabilities > 0
        return float(self.probabilities[held] @ _special.falling(self._points[held], k))

    def _central(self) -> tuple[float, float]:
        return central_moments(self._points, self.probabilities / self.probabilities.sum())

    def _draw(self, size: int, rng: "np.random.Generator") -> Any:
        p = self.probabilities
        if self.missing_mass > 1e-6:
            raise ValueError(
                f"probabilities sum to {p.sum():.10g}, so the count cannot be drawn: lengthen the "
                "table, or divide it by its sum."
            )
        return rng.choice(len(p), size, p=p / p.sum())

    def _truncated(self, k: int) -> Count:
        if k > self._high:
            raise ValueError(f"k={k} is past the last count in the table: give k <= {self._high}.")
        p = np.where(self._points < k, 0.0, self.probabilities)
        return Table(p / (p.sum() + self.missing_mass))

    @property
    def _long_table(self) -> bool:
        return self._high >= _LONG and not self.missing_mass

    def _most_claims(self) -> float:
        return self._high

    def _series(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        last = self._high if self._high < _LONG else min(self._high, reach(f, rest, n))
        return table_sum(self.probabilities[: int(last) + 1], f, n)
