"""Counts of the Panjer classes, named by their recursion or by their mean."""

import math

from pyactuar._core import checks
from pyactuar.counts._base import Count
from pyactuar.counts._classic import Binomial, NegativeBinomial, Poisson
from pyactuar.counts._extended import Extended, ExtLog, Logarithmic


def _near_whole(x: float, tolerance: float) -> bool:
    return abs(x - round(x)) <= tolerance * max(abs(x), 1.0)


def panjer(a: float, b: float, k: int = 0) -> Count:
    """Return the count that starts at k and has P(N = n) = (a + b / n) P(N = n - 1) for n > k.

    It is a binomial (a < 0), Poisson (a = 0), negative binomial, extended negative binomial or
    extended logarithmic count, truncated at k. ``modified`` gives it mass below k.

    Parameters
    ----------
    a, b : float
    k : int, default 0

    Examples
    --------
    >>> from pyactuar import counts
    >>> counts.panjer(0.5, 1)
    NegativeBinomial(size=3.0, mu=3.0)
    >>> counts.panjer(0.5, -1.25, 3)
    ExtNegBin(alpha=-1.5, k=2, p=0.5).truncated(3)
    """
    a = checks.number("a", a, at_most=1)
    b = checks.number("b", b)
    k = checks.whole("k", k)
    problem = f"a={a!r}, b={b!r} and k={k} define no distribution"
    second = a + b / (k + 1)
    if abs(second) <= 4e-16 * abs(a):
        return Binomial(k, 1)
    if second < 0:
        raise ValueError(
            f"{problem}, as P(N = k + 1) would be negative: give a + b / (k + 1) >= 0."
        )
    if a == 0:
        return Poisson(b).truncated(k)
    alpha = (a + b) / a
    if a < 0:
        if not _near_whole(alpha, 1e-9):
            raise ValueError(
                f"{problem}: with a < 0 the count is binomial, so -b / a must be a whole number."
            )
        return Binomial(round(-alpha), a / (a - 1)).truncated(k)
    if _near_whole(alpha, 4e-16) and -k < round(alpha) <= 0:
        alpha = float(round(alpha))
    if a == 1 and alpha >= 0:
        raise ValueError(
            f"{problem}, as the probabilities have no finite sum: with a = 1, give b < -1."
        )
    if alpha > 0:
        return NegativeBinomial(alpha, mu=(a + b) / (1 - a)).truncated(k)
    if alpha.is_integer():
        return (ExtLog(1 - int(alpha), a) if alpha else Logarithmic(a)).truncated(k)
    return Extended(alpha, k, 1 - a, a)


def fackler(mean: float, alpha: float) -> Count:
    """Return the (a, b, 0) count with this mean and the variance mean (1 + mean / alpha).

    This is Fackler's united form, whose pgf is (1 - mean (z - 1) / alpha)^(-alpha).

    Parameters
    ----------
    mean : float
        0 or more.
    alpha : float
        Above 0 for a negative binomial count; infinite for a Poisson count; minus a whole number
        that is at least the mean for a binomial count.

    Examples
    --------
    >>> from pyactuar import counts
    >>> counts.fackler(2, -10), counts.fackler(2, float("inf"))
    (Binomial(size=10, prob=0.2), Poisson(lam=2.0))
    """
    mean = checks.number("mean", mean, at_least=0)
    alpha = checks.number("alpha", alpha, infinite=True)
    if math.isinf(alpha):
        return Poisson(mean)
    if alpha > 0:
        return NegativeBinomial(alpha, mu=mean)
    if not alpha.is_integer() or -alpha < mean or alpha == 0:
        raise ValueError(
            f"alpha={alpha!r} is out of range: give a positive number, inf, or a negative whole "
            f"number of at most -mean = {-mean:.15g}."
        )
    return Binomial(int(-alpha), mean / -alpha)
