"""The families with bounded support: generalized beta, beta and uniform."""

from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from pyactuar._core import Array, checks
from pyactuar._core.checks import parameter
from pyactuar._numerics import special
from pyactuar._numerics.special import everywhere
from pyactuar.severities._family import ONE, Family, scale_of


class PowerBeta(Family):
    """X = scale * B^(1 / power), where B is beta(a, b)."""

    def _set(self, a: Any, b: Any, power: Any, scale: Any) -> None:
        self._a, self._b, self._power, self._scale = a, b, power, scale

    def _support(self) -> tuple[Any, Any]:
        return 0.0, self._scale

    def _logs(self, x: Array) -> tuple[Array, Array]:
        x = np.clip(x, 0.0, self._scale)
        logx = self._power * special.log_of(x / self._scale, (self._scale - x) / self._scale)
        return logx, special.log1mexp(logx)

    def _cdf(self, x: Array) -> Array:
        return special.beta_tail(self._a, self._b, *self._logs(x))

    def _sf(self, x: Array) -> Array:
        return special.beta_tail(self._b, self._a, *self._logs(x)[::-1])

    def _logcdf(self, x: Array) -> Array:
        return special.log_beta_tail(self._a, self._b, *self._logs(x))

    def _logsf(self, x: Array) -> Array:
        return special.log_beta_tail(self._b, self._a, *self._logs(x)[::-1])

    def _logpdf(self, x: Array) -> Array:
        a, b, power = self._a, self._b, self._power
        logx, logy = self._logs(x)
        out = special.log_beta_kernel(a, b, logx, logy) - logy + np.log(power) - np.log(x)
        front = np.log(power / self._scale) - scipy.special.betaln(a, b)
        out = np.where(x == 0, scipy.special.xlogy(a * power - 1, 0.0) + front, out)
        out = np.where(x == self._scale, scipy.special.xlogy(b - 1, 0.0) + front, out)
        return np.where((x < 0) | (x > self._scale), -np.inf, out)

    def _quantile(self, p: Array, q: Array) -> Array:
        logx = special.beta_quantile(self._a, self._b, p, q)
        x = self._scale * np.exp(logx / self._power)
        return self._verified(np.where(logx > -650, x, np.nan), p, q)

    def _rvs(self, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
        top, rest = (special.log_gamma_variates(rng, a, size) for a in (self._a, self._b))
        return self._scale * np.exp(-np.logaddexp(0, rest - top) / self._power)

    def _moment(self, k: Any) -> Any:
        shift = k / self._power
        rising = special.log_rising(self._a, shift) - special.log_rising(self._a + self._b, shift)
        return np.where(self._a + shift > 0, np.exp(k * np.log(self._scale) + rising), np.inf)

    def _partial(self, u: Array, k: Any) -> Array:
        a = self._a + k / self._power
        share = special.beta_tail(np.where(a > 0, a, 1.0), self._b, *self._logs(u))
        return np.where(u > 0, self._moment(k) * share, 0.0)


class GeneralizedBeta(PowerBeta):
    """Generalized beta on (0, scale): (X / scale)^shape3 is beta(shape1, shape2).

    Parameters
    ----------
    shape1, shape2, shape3 : float
        Positive shapes.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self,
        shape1: ArrayLike,
        shape2: ArrayLike,
        shape3: ArrayLike,
        rate: ArrayLike = ONE,
        *,
        scale: ArrayLike | None = None,
    ) -> None:
        theta = scale_of(rate, scale)
        self._set(*self._positive(shape1=shape1, shape2=shape2, shape3=shape3, scale=theta))


class Beta(PowerBeta):
    """Beta distribution, with density proportional to x^(shape1 - 1) (1 - x)^(shape2 - 1).

    Parameters
    ----------
    shape1, shape2 : float
        Positive shapes.
    """

    def __init__(self, shape1: ArrayLike, shape2: ArrayLike) -> None:
        a, b = self._positive(shape1=shape1, shape2=shape2)
        self._set(a, b, 1.0, 1.0)


class Uniform(Family):
    """Uniform distribution.

    Parameters
    ----------
    min, max : float
        The ends, with ``min < max``.
    """

    def __init__(self, min: ArrayLike = 0, max: ArrayLike = 1) -> None:
        self._low, self._high = parameter("min", min), parameter("max", max)
        self._declare(min=self._low, max=self._high)
        self._width = self._high - self._low
        if not everywhere(self._width > 0):
            raise ValueError(
                f"max={checks.show(max)} is out of range: give a number above "
                f"min={checks.show(min)}."
            )

    def _support(self) -> tuple[Any, Any]:
        return self._low, self._high

    def _cdf(self, x: Array) -> Array:
        return np.clip((x - self._low) / self._width, 0.0, 1.0)

    def _sf(self, x: Array) -> Array:
        return np.clip((self._high - x) / self._width, 0.0, 1.0)

    def _pdf(self, x: Array) -> Array:
        return ((x >= self._low) & (x <= self._high)) / self._width

    def _logpdf(self, x: Array) -> Array:
        return np.log(self._pdf(x))

    def _quantile(self, p: Array, q: Array) -> Array:
        return np.where(p <= q, self._low + p * self._width, self._high - q * self._width)

    def _partial(self, u: Array, k: Any) -> Array:
        if not everywhere((self._low >= 0) | (k % 1 == 0)):
            raise ValueError(
                f"order={checks.show(k)} has no meaning for negative values: give a whole number."
            )
        a, b, c = self._low, np.clip(u, self._low, self._high), k + 1
        # With both ends on one side of 0, b^c - a^c = a^c expm1(c log(b / a)).
        span = np.log1p((b - a) / a)
        near = np.power(a, c) * span * scipy.special.exprel(c * span)
        across = np.where(c > 0, (b**c - np.power(a, c)) / c, np.inf)
        apart = (a * b <= 0) | ((abs(span) > 1) & (c >= 1))
        return np.where(b > a, np.where(apart, across, near), 0.0) / self._width

    def _var(self) -> Any:
        return np.square(self._width) / 12

    def _stop_loss(self, d: Array) -> Array:
        return self._width * np.square(self._sf(d)) / 2 + np.maximum(self._low - d, 0.0)

    def _logmgf(self, t: Array) -> Array:
        # log(sinh(h) / h) about the midpoint, by its series where that would cancel
        h = abs(t) * self._width / 2
        s = h * h
        small = t * (self._low + self._high) / 2 + s * (1 / 6 - s * (1 / 180 - s / 2835))
        end = np.where(t > 0, self._high, self._low)
        large = np.where(end == 0, 0.0, t * end) + np.log(scipy.special.exprel(-2 * h))
        return np.where(h < 0.02, small, np.where(t * end == np.inf, np.inf, large))
