"""The hypergeometric counts of GSW section 7.2, tabulated by recurrences with no negative term."""

import math
from decimal import Decimal

import numpy as np

from pyactuar import lattice
from pyactuar._core import Array, checks
from pyactuar.counts._base import Count
from pyactuar.counts._table import Table

_LARGEST = 10**7


def _from_ratios(ratios: Array) -> Array:
    """Return the probabilities with P(n + 1) / P(n) = ratios[n], worked outward from the mode."""
    with np.errstate(divide="ignore"):
        mode = int(np.append(0.0, np.cumsum(np.log(ratios))).argmax())
    below = np.cumprod(1 / ratios[:mode][::-1])[::-1]
    p = np.concatenate([below, [1.0], np.cumprod(ratios[mode:])])
    return p / p.sum()


class PoissonBeta(Table):
    """The count that is Poisson with mean ``lam * B``, where B is a beta variable.

    Parameters
    ----------
    lam : float
        From 0 to 1e7.
    alpha, beta : float
        The shapes of B, above 0.

    Examples
    --------
    >>> from pyactuar import counts
    >>> round(counts.PoissonBeta(10, 2, 3).mean(), 6)
    4.0
    """

    _shown = ("lam", "alpha", "beta")
    _radius = 1.0

    def __init__(self, lam: float, alpha: float, beta: float) -> None:
        self.lam = lam = checks.number("lam", lam, at_least=0, at_most=_LARGEST)
        self.alpha = alpha = checks.number("alpha", alpha, above=0)
        self.beta = beta = checks.number("beta", beta, above=0)
        # The gap is lam E[1 - B | N = n]. Its recurrence runs backwards, and soon forgets its
        # starting value. So it starts from a guess, at a count where even a Poisson(lam)
        # probability underflows.
        ratios = np.empty(int(lam + 40 * math.sqrt(lam) + 300))
        gap = 0.0
        for n in range(len(ratios) - 1, -1, -1):
            share = lam / (n + alpha + beta + gap)
            ratios[n] = share * (n + alpha) / (n + 1)
            gap = share * (beta + gap)
        super().__init__(_from_ratios(ratios))

    def support(self) -> tuple[int, float]:
        return 0, math.inf if self.lam else 0

    def _factorial_moment(self, k: int) -> float:
        terms = (self.lam * (self.alpha + j) / (self.alpha + self.beta + j) for j in range(k))
        return math.prod(terms, start=1.0)

    def _thinned(self, keep: float) -> Count:
        return PoissonBeta(self.lam * keep, self.alpha, self.beta)


class NegativeHypergeometric(Table):
    """The binomial count whose probability is a beta variable, also called beta-binomial.

    Parameters
    ----------
    size : int
        The number of risks, from 0 to 1e7.
    alpha, beta : float
        The shapes of the beta variable, above 0.

    Examples
    --------
    >>> from pyactuar import counts
    >>> counts.NegativeHypergeometric(3, 1, 1).pmf([0, 1, 2, 3])
    array([0.25, 0.25, 0.25, 0.25])
    """

    _shown = ("size", "alpha", "beta")

    def __init__(self, size: int, alpha: float, beta: float) -> None:
        self.size = checks.whole("size", size, at_most=_LARGEST)
        self.alpha = checks.number("alpha", alpha, above=0)
        self.beta = checks.number("beta", beta, above=0)
        n = np.arange(self.size)
        left = self.size - n
        super().__init__(_from_ratios(left / (n + 1) * (self.alpha + n) / (left - 1 + self.beta)))

    def support(self) -> tuple[int, float]:
        return 0, self.size


class LaplaceHaag(Table):
    """The number of matches in the Laplace-Haag matching problem.

    Its k-th factorial moment is lam^k m (m - 1) ... (m - k + 1) / (M (M - 1) ... (M - k + 1)).

    Parameters
    ----------
    m : int
        The greatest value, from 1 to 1e6.
    M : int
        At least m.
    lam : float
        Above 0, and at most M - m + 1; beyond that, P(N = m - 1) would be negative.

    Examples
    --------
    The fixed points of a random permutation of three things:

    >>> from pyactuar import counts
    >>> 6 * counts.LaplaceHaag(3, 3, 1).pmf([0, 1, 2, 3])
    array([2., 3., 0., 1.])
    """

    _shown = ("m", "M", "lam")

    def __init__(self, m: int, M: int, lam: float) -> None:
        self.m = m = checks.whole("m", m, at_least=1, at_most=10**6)
        self.M = M = checks.whole("M", M, at_least=m)
        self.lam = checks.number("lam", lam, above=0, at_most=M - m + 1)
        with lattice.precise():
            rate = Decimal(self.lam)
            q = [Decimal(0), Decimal(1)]
            for n in range(m - 1, -1, -1):
                q.append((n + 1) * ((M - n - rate) * q[-1] + (n + 2) * q[-2]) / (rate * (m - n)))
            total = sum(q)
            super().__init__([float(x / total) for x in q[:0:-1]])

    def support(self) -> tuple[int, float]:
        return self._low, self.m
