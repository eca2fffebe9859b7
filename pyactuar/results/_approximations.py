"""Approximations from the first two or three moments."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy

from pyactuar._core import Array, Outline, checks
from pyactuar.results._base import Distribution
from pyactuar.severities import Normal, Severity

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

# The normal density and tail have underflowed to 0 this many standard deviations out.
_FAR = 40.0


def _density(z: Array) -> Array:
    return np.exp(-0.5 * np.clip(z, -_FAR, _FAR) ** 2) / math.sqrt(2 * math.pi)


_HALF = (
    "The normal power approximation exists only above the mean, so it has no expectation or price "
    "and is no claim size: use the translated gamma, or the loss itself."
)


class _FromMoments(Distribution):
    """S = mean + sd (Z + skewness (Z^2 - 1) / 6) for a standard normal Z."""

    _mean: float
    _variance: float
    _skewness: float
    _lowest_level: float

    def support(self) -> tuple[float, float]:
        """Return the least and the greatest amount at which the cdf has a value."""
        if not self._variance:
            return self._mean, self._mean
        return self._mean if self._lowest_level > 0 else -math.inf, math.inf

    def var(self) -> float:
        """Return the variance."""
        return self._variance

    def skewness(self) -> float:
        """Return the skewness, which is NaN for a constant."""
        return self._skewness if self._variance else math.nan

    def pdf(self, x: ArrayLike) -> Any:
        """Return the density."""
        return self._apply(self._pdf, "x", x)

    def to_frame(self) -> pd.DataFrame:
        """Return a table with the columns ``x``, ``pdf``, ``cdf`` and ``sf`` over the body."""
        import pandas as pd

        x = self._grid()
        return pd.DataFrame({"x": x, "pdf": self._pdf(x), "cdf": self._cdf(x), "sf": self._sf(x)})

    def _amount(self, z: Array) -> Array:
        if not self._variance:
            return np.full(z.shape, self._mean)
        bend = self._skewness * (z * z - 1) / 6 if self._skewness else 0.0
        with np.errstate(invalid="ignore"):
            return self._mean + self.std() * (z + bend)

    def _score(self, x: Array) -> Array:
        """Return the Z that gives the amount x, within the range where it makes a difference."""
        if not self._variance:
            return np.where(x < self._mean, -_FAR, _FAR)
        g = self._skewness
        with np.errstate(over="ignore", invalid="ignore"):
            y = np.clip((x - self._mean) / self.std(), -1e100, 1e100) + g / 6
            # The root of g z^2 / 6 + z = y, in the form that does not cancel as g nears 0.
            return np.clip(2 * y / (1 + np.sqrt(1 + 2 * g * y / 3)), -_FAR, _FAR)

    def _tail_excess(self, z: Array) -> Array:
        """Return E[S - mean; Z > z]."""
        return self.std() * _density(z) * (1 + self._skewness * np.clip(z, -_FAR, _FAR) / 6)

    def _cdf(self, x: Array) -> Array:
        return scipy.special.ndtr(self._score(x))

    def _sf(self, x: Array) -> Array:
        return scipy.special.ndtr(-self._score(x))

    def _pmf(self, x: Array) -> Array:
        return ((x == self._mean) & (self._variance == 0)).astype(float)

    def _pdf(self, x: Array) -> Array:
        z = self._score(x)
        with np.errstate(divide="ignore"):
            return _density(z) / ((self.std() or 1.0) * (1 + self._skewness * z / 3))

    def _ppf(self, q: Array) -> Array:
        return np.where(q > self._lowest_level, self._amount(scipy.special.ndtri(q)), np.nan)

    def _isf(self, q: Array) -> Array:
        return np.where(q < 1 - self._lowest_level, self._amount(-scipy.special.ndtri(q)), np.nan)

    def _stop_loss(self, d: Array) -> Array:
        z = self._score(d)
        tail = scipy.special.ndtr(-z)
        return self._tail_excess(z) - np.where(tail > 0, d - self._mean, 0.0) * tail

    def _lev(self, u: Array) -> Array:
        return self._mean - self._stop_loss(u)

    def _cte(self, q: Array) -> Array:
        excess = self._tail_excess(scipy.special.ndtri(q))
        return self._mean + excess / np.where(q < 1, 1 - q, np.nan)

    def _expected_shortfall(self, q: Array) -> Array:
        return np.where(q > self._lowest_level, self._cte(q), np.nan)

    def _draw(self, size: int, rng: np.random.Generator) -> Array:
        return self._amount(rng.standard_normal(size))

    def _known_levels(self, q: Array) -> Array:
        return q[q > self._lowest_level]

    def _grid(self) -> Array:
        x = self._mean + (self.std() or 1.0) * np.linspace(-4, 4 + 2.5 * self._skewness, 401)
        return x[~np.isnan(self._score(x))]

    def _curve(self, kind: str, xlim: Array | None) -> tuple[Array, Array, str]:
        x = self._grid() if xlim is None else np.linspace(xlim[0], xlim[1], 401)
        y = {"cdf": self._cdf, "pmf": self._pdf, "sf": self._sf}[kind](x)
        return x, y, "density" if kind == "pmf" else "line"


class NormalApproximation(_FromMoments):
    """The normal distribution with a given mean and variance.

    Examples
    --------
    >>> round(NormalApproximation(200, 400).ppf(0.99), 3)
    246.527
    """

    def __init__(self, mean: float, variance: float) -> None:
        self.__dict__.update(
            label="Normal approximation",
            _mean=checks.number("mean", mean),
            _variance=checks.number("variance", variance, at_least=0),
            _skewness=0.0,
            _lowest_level=-1.0,
        )

    def _arguments(self) -> dict[str, Any]:
        return {"mean": self._mean, "variance": self._variance}

    def _moment(self, k: int) -> float:
        before, moment = 0.0, 1.0
        for j in range(k):
            before, moment = moment, self._mean * moment + j * self._variance * before
        return moment

    def _as_severity(self) -> Severity:
        return Normal(self.mean(), self.std())


class NormalPowerApproximation(_FromMoments):
    """The normal power approximation, for a given mean, variance and skewness.

    It describes the right tail only, and is poor for a skewness above 1. As in R, the cdf is NaN
    at or below the mean, and so are the quantiles at or below 0.5.

    Examples
    --------
    >>> round(NormalPowerApproximation(200, 400, 0.5).ppf(0.99), 3)
    253.88
    """

    def _outline(self) -> Outline:
        raise ValueError(_HALF)

    def _as_severity(self) -> Severity:
        raise ValueError(_HALF)

    def __init__(self, mean: float, variance: float, skewness: float) -> None:
        self.__dict__.update(
            label="Normal Power approximation",
            _mean=checks.number("mean", mean),
            _variance=checks.number("variance", variance, above=0),
            _skewness=checks.number("skewness", skewness),
            _lowest_level=0.5,
        )

    def _arguments(self) -> dict[str, Any]:
        return {"mean": self._mean, "variance": self._variance, "skewness": self._skewness}

    def _score(self, x: Array) -> Array:
        return np.where(x > self._mean, super()._score(x), np.nan)

    def _moment(self, k: int) -> float:
        if k > 3:
            raise ValueError(f"k={k} is out of range: this approximation has only 3 moments.")
        m, v = self._mean, self._variance
        return (1.0, m, v + m * m, self._skewness * v**1.5 + 3 * m * v + m**3)[k]
