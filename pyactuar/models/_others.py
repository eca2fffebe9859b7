"""The number of other claims, once it is known how many are of one kind."""

from functools import cached_property

import numpy as np
import scipy

from pyactuar import counts
from pyactuar._core import Array
from pyactuar.counts import Count

_CUT = 1e-18
_MOST_CLAIMS = 2**20  # of a count that has to be tabulated


class Others:
    """Each claim is of the one kind with probability ``share``, and another with ``rest``."""

    def __init__(self, count: Count, share: float, rest: float) -> None:
        self._count, self._share, self._rest = count, share, rest

    def given(self, k: int) -> Count:
        """Return the number of other claims, given k of the one kind."""
        count, rest = self._count, self._rest
        if isinstance(count, counts.NegativeBinomial):
            odds = count.mu * rest / (count.size + count.mu * self._share)
            return counts.NegativeBinomial(count.size + k, mu=(count.size + k) * odds)
        if isinstance(count, counts.Binomial):
            prob = count.prob * rest / (1 - count.prob + count.prob * rest)
            return counts.Binomial(count.size - k, min(prob, 1.0))
        i = np.arange(max(len(self._log_weights) - k, 1))
        logs = self._log_weights[k:] + scipy.special.xlogy(i, rest) - scipy.special.gammaln(i + 1)
        if not (logs > -np.inf).any():
            return counts.Table([1.0])
        weights = np.exp(logs - logs.max())
        return counts.Table(weights / weights.sum())

    @cached_property
    def _log_weights(self) -> Array:
        """The logarithms of n! P(N = n)."""
        top = 64
        while self._count.sf(top) > _CUT**2:
            top *= 2
            if top > _MOST_CLAIMS and self._count.sf(top) <= _CUT:
                break
            if top > _MOST_CLAIMS:
                raise ValueError(
                    f"count={self._count!r} can exceed {_MOST_CLAIMS:,} claims, too many for "
                    "aggregate terms or negative claims: use a Poisson, negative binomial or "
                    "binomial count."
                )
        numbers = np.arange(top + 1.0)
        return self._count.logpmf(numbers) + scipy.special.gammaln(numbers + 1)  # type: ignore[no-any-return]
