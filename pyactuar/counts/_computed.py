"""Counts with no formula for their probabilities, which come from compounding claims of size 1."""

import math

import numpy as np

from pyactuar._core import AccuracyWarning, Array, checks, warn
from pyactuar.counts._base import Count
from pyactuar.counts._special import falling

_UNIT = np.array([0.0, 1.0])
# A tail is followed this far past the last point asked for before it is extrapolated.
_FOLLOWED = 2**17
# The absolute error of a sum of computed probabilities, as a share of that sum.
_SUM_ERROR = 4e-15
_QUICK = 10_000  # entries of a table that a notebook view may compute


class Computed(Count):
    """A count that keeps a table of its probabilities, and lengthens it on demand."""

    _table: Array = np.zeros(0)
    # The last digits of a tail depend on how long the table was when it was summed.
    _slack = 1e-12

    def _probabilities(self, last: float) -> Array:
        """Return P(N = 0), P(N = 1), ..., at least as far as ``last``."""
        if last >= len(self._table) <= self.support()[1]:
            checks.lattice_size(f"n={last:.0f} in {self!r}", last + 1, "ask for a smaller n")
            size = min(2 ** max(int(last).bit_length(), 7), self.support()[1] + 1)
            self._table = self._tabulate(int(size))
        return self._table

    def _has_quick_quantiles(self) -> bool:
        return self.mean() + 10 * self.std() < _QUICK

    def _check_reach(self, tail: float) -> None:
        # With z = 1 - d, E[(1 - z^N)^m] <= P(N > n) + (1 - z^n)^m, and the pgf gives the left side.
        n, m = checks.MAX_NODES, 12
        weights = np.array([(-1) ** (j + 1) * math.comb(m, j) for j in range(1, m + 1)])
        for c in 0.1, 0.25, 0.5, 1.0, 2.0:
            terms = weights * [self._complement(-math.expm1(-j * c / n)) for j in range(1, m + 1)]
            least = terms.sum() - 1e-8 * np.abs(terms).sum() - (-math.expm1(-c)) ** m
            if least > tail:
                raise ValueError(
                    f"The quantile of {self!r} with {tail:.3g} above it lies beyond the longest "
                    f"table, of {n:,} entries: ask for a lower level, or use rvs."
                )

    def _tabulate(self, size: int) -> Array:
        return self._compound(_UNIT, size)

    def _pmf(self, n: Array) -> Array:
        return self._at(self._covering(n), n)

    def _logpmf(self, n: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(self._pmf(n))

    def _covering(self, n: Array) -> Array:
        """Return a table that reaches every n, or past which every probability underflows."""
        p = self._probabilities(min(n.max(), 1023))
        while len(p) <= n.max() and not self._ends(p):
            p = self._probabilities(n.max() if len(p) >= _FOLLOWED else min(n.max(), 4 * len(p)))
        return p

    def _ends(self, p: Array) -> bool:
        """Tell whether the table has run into zeros for good. A moment shows any mass beyond."""
        if p[len(p) // 2 :].any() or p.sum() < 1 - 1e-9:
            return False
        return p @ falling(np.arange(len(p)), 4) >= (1 - 1e-9) * self._factorial_moment(4)

    @staticmethod
    def _at(table: Array, n: Array, beyond: float = 0.0) -> Array:
        return np.where(n < len(table), table[np.minimum(n, len(table) - 1).astype(int)], beyond)

    def _remainder(self, p: Array) -> tuple[float, float]:
        """Return the mass past the table, and an estimate of its absolute error."""
        if len(p) > self.support()[1]:
            return 0.0, 0.0
        positive = self._complement(1.0)
        left = max(positive - float(p[1:].sum()), 0.0)
        # The rounding error of the sum grows with the number of claims that went into each
        # probability.
        error = _SUM_ERROR * positive * (1 + int(p.argmax()) / 64)
        size = len(p)
        far, mid, near = (float(p[size // (2 * d) : size // d].sum()) for d in (4, 2, 1))
        if self._ends(p):
            return 0.0, 0.0
        if 0 < near < mid < far:
            # Add up the tail in blocks that double in length. Under a power tail those sums fall
            # geometrically, so the rest is a geometric series. Under a lighter tail that is an
            # upper bound.
            guess = near * (near / (mid - near))
            doubt = guess * min(4 * abs(1 - (mid / far) / (near / mid)) * mid / (mid - near), 1.0)
            if doubt < error and abs(guess - left) <= 100 * error:
                return guess, doubt
        return left, error

    def _tails_from(self, p: Array, left: float, n: Array) -> tuple[Array, Array]:
        above = np.cumsum(np.append(p[1:], left)[::-1])[::-1]
        with np.errstate(divide="ignore"):
            return np.log(self._at(np.cumsum(p), n, 1.0)), np.log(self._at(above, n))

    def _rough_log_tails(self, n: Array) -> tuple[Array, Array]:
        p = self._covering(n)
        return self._tails_from(p, self._remainder(p)[0], n)

    def _summed_tails(self, n: Array, limit: float) -> tuple[Array, Array, Array]:
        """Return both log tails and the relative error of the upper, from a table up to limit."""
        p = self._covering(n)
        while True:
            left, error = self._remainder(p)
            lower, upper = self._tails_from(p, left, n)
            doubt = error / np.maximum(np.exp(upper), 1e-290)
            if doubt.max() < 1e-11 or len(p) >= limit:
                return lower, upper, doubt
            p = self._probabilities(min(4 * len(p), limit) - 1)

    def _log_tails(self, n: Array) -> tuple[Array, Array]:
        limit = min(max(_FOLLOWED, 4 * n.max()), checks.MAX_NODES)
        lower, upper, doubt = self._summed_tails(n, limit)
        if doubt.max() > 1e-6:
            warn(
                f"P(N > {n[doubt.argmax()]:.0f}) of {self!r} has only about "
                f"{max(-math.log10(doubt.max()), 0):.0f} correct digits, as the tail is too long "
                "to sum: ask for a smaller n.",
                AccuracyWarning,
            )
        return lower, upper
