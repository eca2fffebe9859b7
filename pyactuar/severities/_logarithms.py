"""The families that are an exponential or a logarithm of a gamma variable: loggamma and Gumbel."""

from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from pyactuar._core import Array
from pyactuar._core.checks import parameter
from pyactuar._numerics import special
from pyactuar._numerics.special import everywhere, patch
from pyactuar.severities._family import Family, positive
from pyactuar.severities._gamma import Gamma


class Loggamma(Family):
    """Loggamma distribution on x > 1: log X is gamma.

    Parameters
    ----------
    shapelog, ratelog : float
        The shape and the rate of log X. Moments exist below the order ``ratelog``.
    """

    def __init__(self, shapelog: ArrayLike, ratelog: ArrayLike) -> None:
        self._a, self._rate = self._positive(shapelog=shapelog, ratelog=ratelog)

    @property
    def _log(self) -> Gamma:
        return Gamma(self._a, self._rate)

    def _support(self) -> tuple[Any, Any]:
        return 1.0, np.inf

    def _cdf(self, x: Array) -> Array:
        return self._log._cdf(_log(x))

    def _sf(self, x: Array) -> Array:
        return self._log._sf(_log(x))

    def _logcdf(self, x: Array) -> Array:
        return self._log._logcdf(_log(x))

    def _logsf(self, x: Array) -> Array:
        return self._log._logsf(_log(x))

    def _logpdf(self, x: Array) -> Array:
        return np.where(x < 1, -np.inf, self._log._logpdf(_log(x)) - _log(x))

    def _quantile(self, p: Array, q: Array) -> Array:
        return np.exp(self._log._quantile(p, q))

    def _rvs(self, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
        return np.exp(self._log._rvs(rng, size))

    def _logmoment(self, k: Any) -> Any:
        return np.where(k < self._rate, -self._a * np.log1p(-k / self._rate), np.inf)

    def _moment(self, k: Any) -> Any:
        return np.exp(self._logmoment(k))

    def _partial(self, u: Array, k: Any) -> Array:
        # The integral of rate^a y^(a - 1) exp(-z) / Gamma(a) up to y = log u, z = (rate - k) y
        def heavy(a: Array, w: Array, z: Array) -> Array:
            series = np.log(scipy.special.hyp1f1(1, a + 1, z))
            return a * np.log(w) - scipy.special.gammaln(a + 1) - z + series

        y = _log(u)
        z = abs(self._rate - k) * y
        logs = self._logmoment(k) + special.log_gamma_tail(self._a, z, np.log(z), False)
        patch(logs, k >= self._rate, heavy, self._a, self._rate * y, -z)
        return np.where(u == np.inf, self._moment(k), np.exp(logs))

    def _stop_loss(self, d: Array) -> Array:
        above = self._moment(1.0) * special.gamma_tail(self._a, (self._rate - 1) * _log(d), True)
        return np.where(d < np.inf, np.where(self._rate > 1, above - d * self._sf(d), np.inf), 0.0)


def _log(x: Array) -> Array:
    return np.log(np.maximum(x, 1.0))


class Gumbel(Family):
    """Gumbel distribution: P(X <= x) = exp(-exp(-(x - alpha) / scale)).

    Parameters
    ----------
    alpha : float
        The location.
    scale : float
        Positive.
    """

    def __init__(self, alpha: ArrayLike, scale: ArrayLike) -> None:
        self._alpha, self._scale = parameter("alpha", alpha), positive("scale", scale)
        self._declare(alpha=self._alpha, scale=self._scale)

    def _support(self) -> tuple[Any, Any]:
        return -np.inf, np.inf

    def _logcdf(self, x: Array) -> Array:
        return -np.exp((self._alpha - x) / self._scale)

    def _cdf(self, x: Array) -> Array:
        return np.exp(self._logcdf(x))

    def _sf(self, x: Array) -> Array:
        return -np.expm1(self._logcdf(x))

    def _logsf(self, x: Array) -> Array:
        z = (self._alpha - x) / self._scale
        return np.where(z < -40, z, special.log1mexp(-np.exp(z)))

    def _logpdf(self, x: Array) -> Array:
        z = (self._alpha - x) / self._scale
        return np.where(z < np.inf, z - np.exp(z) - np.log(self._scale), -np.inf)

    def _quantile(self, p: Array, q: Array) -> Array:
        return self._alpha - self._scale * np.log(-special.log_of(p, q))

    def _var(self) -> Any:
        return np.square(np.pi * self._scale) / 6

    def _moment(self, k: Any) -> Any:
        if not everywhere((k == 0) | (k == 1) | (k == 2)):
            return super()._moment(k)
        mean = self._alpha + np.euler_gamma * self._scale
        return np.power(mean, k) + (k == 2) * self._var()

    def _logmgf(self, t: Array) -> Array:
        s = self._scale * t
        series = s * (np.euler_gamma + s * (np.pi**2 / 12 + s * scipy.special.zeta(3) / 3))
        out = self._alpha * t + np.where(abs(s) < 1e-4, series, scipy.special.gammaln(1 - s))
        return np.where((s < 1) & (t > -np.inf), out, np.inf)
