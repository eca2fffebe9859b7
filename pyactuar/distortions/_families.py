"""The usual families of distortions."""

import math

import numpy as np
import scipy

from pyactuar._core import Array, checks
from pyactuar.distortions._base import Distortion


class Wang(Distortion):
    """Wang's transform, g(s) = Phi(Phi^-1(s) + lam), where Phi is the normal cdf.

    It adds ``lam`` standard deviations to a normal loss, or to the logarithm of a lognormal one.

    Examples
    --------
    >>> from pyactuar import severities
    >>> round(severities.Normal(100, 20).price(Wang(0.3)), 6)
    106.0
    """

    _shown = ("lam",)

    def __init__(self, lam: float) -> None:
        self.lam = checks.number("lam", lam, at_least=0)

    def _distort(self, s: Array) -> Array:
        return np.asarray(scipy.special.ndtr(scipy.special.ndtri(s) + self.lam))

    @staticmethod
    def _parameter(strength: float) -> float:
        return strength


class ProportionalHazard(Distortion):
    """The proportional hazard transform, g(s) = s^a, with ``a`` above 0 and at most 1.

    A smaller ``a`` gives a higher price. It is infinite for a Pareto tail with a shape of 1 / a or
    less.
    """

    _shown = ("a",)

    def __init__(self, a: float) -> None:
        self.a = checks.number("a", a, above=0, at_most=1)

    def _distort(self, s: Array) -> Array:
        return s**self.a

    @staticmethod
    def _parameter(strength: float) -> float:
        return 1 / (1 + strength) ** 2


class DualPower(Distortion):
    """The dual power transform, g(s) = 1 - (1 - s)^m, with ``m`` of 1 or more.

    For a whole ``m``, the price is the mean of the worst of m years.
    """

    _shown = ("m",)

    def __init__(self, m: float) -> None:
        self.m = checks.number("m", m, at_least=1)

    def _distort(self, s: Array) -> Array:
        return -np.expm1(self.m * np.log1p(-s))

    @staticmethod
    def _parameter(strength: float) -> float:
        return math.exp(strength)


class TVaR(Distortion):
    """The distortion g(s) = min(s / (1 - level), 1), whose price is the expected shortfall."""

    _shown = ("level",)

    def __init__(self, level: float) -> None:
        self.level = checks.number("level", level, at_least=0, below=1)

    @property
    def shortfalls(self) -> list[tuple[float, float]]:
        """The price as a weighted sum of expected shortfalls: pairs of a weight and a level."""
        return [(1.0, self.level)]

    def _distort(self, s: Array) -> Array:
        return np.minimum(s / (1 - self.level), 1.0)

    @staticmethod
    def _parameter(strength: float) -> float:
        return -math.expm1(-strength)


class CostOfCapital(Distortion):
    """The price at which the capital behind a loss earns the return ``rate``.

    The premium P and the capital together are assets A, so P = mean + rate (A - P). The assets are
    the expected shortfall at ``level``. By default they are the largest possible loss, and the
    price of a loss without a limit is then infinite.

    Examples
    --------
    >>> from pyactuar import severities
    >>> round(severities.Uniform(0, 220).price(CostOfCapital(0.1)), 6)
    120.0
    """

    _shown = ("rate", "level")

    def __init__(self, rate: float, level: float = 1.0) -> None:
        self.rate = checks.number("rate", rate, at_least=0)
        self.level = checks.number("level", level, at_least=0, at_most=1)

    @property
    def shortfalls(self) -> list[tuple[float, float]]:
        """The price as a weighted sum of expected shortfalls: pairs of a weight and a level."""
        pairs = (1 / (1 + self.rate), 0.0), (self.rate / (1 + self.rate), self.level)
        return [pair for pair in pairs if pair[0]]

    def _distort(self, s: Array) -> Array:
        assets = np.where(s == 0, 0.0, np.minimum(s / (1 - self.level), 1.0))
        return (s + self.rate * assets) / (1 + self.rate)

    @staticmethod
    def _parameter(strength: float) -> float:
        return math.expm1(strength)
