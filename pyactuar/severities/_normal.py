"""The families built on the normal distribution: normal, lognormal and inverse Gaussian."""

import math
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from pyactuar._core import Array, checks
from pyactuar._core.checks import parameter
from pyactuar._numerics.special import everywhere, log1mexp, patch
from pyactuar.severities._family import ONE, Family, conflict, positive

_LOG_ROOT_2PI = 0.5 * math.log(2 * math.pi)


class _Gaussian(Family):
    """An increasing function of a standard normal variable; ``_z`` is its inverse."""

    _mu: Any
    _sigma: Any

    def _z(self, x: Array) -> Array:
        return (x - self._mu) / self._sigma

    def _cdf(self, x: Array) -> Array:
        return scipy.special.ndtr(self._z(x))

    def _sf(self, x: Array) -> Array:
        return scipy.special.ndtr(-self._z(x))

    def _logcdf(self, x: Array) -> Array:
        return scipy.special.log_ndtr(self._z(x))

    def _logsf(self, x: Array) -> Array:
        return scipy.special.log_ndtr(-self._z(x))

    def _logpdf(self, x: Array) -> Array:
        return -0.5 * np.square(self._z(x)) - (np.log(self._sigma) + _LOG_ROOT_2PI)

    def _quantile(self, p: Array, q: Array) -> Array:
        z = scipy.special.ndtri(np.minimum(p, q))
        return self._mu + self._sigma * np.where(p <= q, z, -z)

    def _rvs(self, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
        return self._mu + self._sigma * rng.standard_normal(size)


class Normal(_Gaussian):
    """Normal distribution.

    Parameters
    ----------
    mean, sd : float
        The mean and the positive standard deviation.
    """

    def __init__(self, mean: ArrayLike = 0, sd: ArrayLike = 1) -> None:
        self._mu, self._sigma = parameter("mean", mean), positive("sd", sd)
        self._declare(mean=self._mu, sd=self._sigma)

    def _support(self) -> tuple[Any, Any]:
        return -np.inf, np.inf

    def _moment(self, k: Any) -> Any:
        if not everywhere((k >= 0) & (k % 1 == 0) & (k <= 10_000)):
            raise ValueError(
                f"order={checks.show(k)} is out of range for the normal distribution: give a "
                "whole number from 0 to 10000."
            )
        # m[j] = mean m[j - 1] + (j - 1) sd^2 m[j - 2]
        out = current = np.ones(self._shape)
        before = np.zeros(self._shape)
        for j in range(1, int(np.max(k)) + 1):
            drift = np.where(self._mu == 0, 0.0, self._mu * current)
            before, current = current, drift + (j - 1) * np.square(self._sigma) * before
            out = np.where(k == j, current, out)
        return out + 0 * k

    def _var(self) -> Any:
        return np.square(self._sigma)

    def _logmgf(self, t: Array) -> Array:
        return t * (self._mu + 0.5 * np.square(self._sigma) * t)


class Lognormal(_Gaussian):
    """Lognormal distribution: log X is normal.

    Parameters
    ----------
    meanlog, sdlog : float
        The mean and the positive standard deviation of log X.

    Examples
    --------
    >>> Lognormal(0, 2).median()
    1.0
    """

    def __init__(self, meanlog: ArrayLike = 0, sdlog: ArrayLike = 1) -> None:
        self._mu, self._sigma = parameter("meanlog", meanlog), positive("sdlog", sdlog)
        self._declare(meanlog=self._mu, sdlog=self._sigma)

    def _support(self) -> tuple[Any, Any]:
        return 0.0, np.inf

    def _z(self, x: Array) -> Array:
        return (np.log(np.maximum(x, 0.0)) - self._mu) / self._sigma

    def _logpdf(self, x: Array) -> Array:
        logx = np.log(x)
        out = np.square((logx - self._mu) / self._sigma) * -0.5
        out -= logx + (np.log(self._sigma) + _LOG_ROOT_2PI)
        out[x <= 0] = -np.inf
        return out

    def _quantile(self, p: Array, q: Array) -> Array:
        return np.exp(super()._quantile(p, q))

    def _rvs(self, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
        return np.exp(super()._rvs(rng, size))

    def _logmoment(self, k: Any) -> Any:
        return k * (self._mu + 0.5 * k * np.square(self._sigma))

    def _moment(self, k: Any) -> Any:
        return np.exp(self._logmoment(k))

    def _var(self) -> Any:
        return self._moment(1.0) ** 2 * np.expm1(np.square(self._sigma))

    def _partial(self, u: Array, k: Any) -> Array:
        return np.exp(self._logmoment(k) + scipy.special.log_ndtr(self._z(u) - k * self._sigma))

    def _partial_mean(self, x: Array, upper: bool) -> Array | None:
        z, mean = self._z(x) - self._sigma, self._moment(1.0)
        return mean * scipy.special.ndtr(-z if upper else z) if everywhere(mean < 1e100) else None


def _erfcx_drop(a: Array, gap: Array) -> Array:
    """Return erfcx(a) - erfcx(a + gap); for a small gap, as the integral of the slope."""

    def integral(a: Array, gap: Array) -> Array:
        nodes, weights = np.polynomial.legendre.leggauss(4)
        t = a[:, None] + gap[:, None] * (nodes + 1) / 2
        r = 0.5 / np.square(t)
        series = r * (1 - 3 * r * (1 - 5 * r * (1 - 7 * r * (1 - 9 * r * (1 - 11 * r)))))
        slope = np.where(t > 30, series, 1 - math.sqrt(math.pi) * t * scipy.special.erfcx(t))
        return gap * (slope @ weights) / math.sqrt(math.pi)

    out = scipy.special.erfcx(a) - scipy.special.erfcx(a + gap)
    return patch(out, gap < 0.01 * np.maximum(a, 1), integral, a, gap)


class InverseGaussian(Family):
    """Inverse Gaussian distribution, with variance mean^3 / shape.

    Parameters
    ----------
    mean : float
        Positive. An infinite mean gives the Levy distribution.
    shape, dispersion : float
        Give either; ``dispersion = 1 / shape``.
    """

    _vanishes = True

    def __init__(
        self, mean: ArrayLike, shape: ArrayLike = ONE, *, dispersion: ArrayLike | None = None
    ) -> None:
        if conflict(shape, dispersion, ("shape", "dispersion")):
            raise ValueError("shape and dispersion contradict each other: give only one of them.")
        if dispersion is not None:
            shape = 1 / positive("dispersion", dispersion)
        self._mu = parameter("mean", mean, above=0, infinite=True)
        self._lam = positive("shape", shape)
        self._declare(mean=self._mu, shape=self._lam)

    def _support(self) -> tuple[Any, Any]:
        return 0.0, np.inf

    def _standardized(self, x: Array) -> tuple[Array, Array]:
        """Return r (x / mean - 1) and r, where r^2 = shape / (2 x)."""
        x = np.clip(x, 5e-324, 1.7e308)
        root = np.sqrt(self._lam / 2) / np.sqrt(x)
        return root * (x / self._mu - 1), root

    def _logtails(self, x: Array) -> tuple[Array, Array]:
        # The two tails are exp(-a^2) (erfcx(-+a) +- erfcx(a + 2 r)) / 2.
        a, root = self._standardized(x)
        front = -a * a - math.log(2)
        lower = front + np.log(scipy.special.erfcx(-a) + scipy.special.erfcx(a + 2 * root))
        upper = front + np.log(_erfcx_drop(a, 2 * root))
        lower = np.where(x > 0, lower, -np.inf)
        upper = np.where((x < np.inf) & (a < np.inf), upper, -np.inf)
        left = ((a < 0) & (lower < -0.7) | (x <= 0)) & (x < np.inf)
        return np.where(left, lower, log1mexp(upper)), np.where(left, log1mexp(lower), upper)

    def _logcdf(self, x: Array) -> Array:
        return self._logtails(x)[0]

    def _logsf(self, x: Array) -> Array:
        return self._logtails(x)[1]

    def _cdf(self, x: Array) -> Array:
        return np.exp(self._logcdf(x))

    def _sf(self, x: Array) -> Array:
        return np.exp(self._logsf(x))

    def _logpdf(self, x: Array) -> Array:
        a, root = self._standardized(x)
        return np.where(x > 0, np.log(root / math.sqrt(math.pi)) - np.log(x) - a * a, -np.inf)

    def _rvs(self, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
        # Michael, Schucany and Haas, with the smaller root written so that nothing cancels.
        y, inverse = np.square(rng.standard_normal(size)) / (2 * self._lam), 1 / self._mu
        x = 1 / (inverse + y + np.sqrt(y * (y + 2 * inverse)))
        return np.where(rng.random(size) * (1 + x * inverse) <= 1, x, np.square(self._mu) / x)

    def _moment(self, k: Any) -> Any:
        # mean^k K(k - 1/2, w) / K(1/2, w), with w = shape / mean
        w = self._lam / self._mu
        ratio = scipy.special.kve(k - 0.5, w) / scipy.special.kve(0.5, w)
        ratio = np.where(w > 1e8, np.exp(np.divide(k * (k - 1), 2 * w)), ratio)
        levy = np.power(self._lam / 2, k) * scipy.special.poch(0.5, -k)
        return np.where(w > 0, np.power(self._mu, k) * ratio, np.where(k < 0.5, levy, np.inf))

    def _var(self) -> Any:
        return np.power(self._mu, 3) / self._lam

    def _partial_mean(self, x: Array, upper: bool) -> Array | None:
        # Weighted by x, the distribution is that of mean^2 / X.
        if not everywhere(self._mu < 1e100):
            return None
        mirror = np.square(self._mu) / abs(np.maximum(x, 0.0))
        return self._mu * (self._cdf(mirror) if upper else self._sf(mirror))

    def _partial(self, u: Array, k: Any) -> Array:
        below = self._partial_mean(u, False) if everywhere(k == 1) else None
        return super()._partial(u, k) if below is None else below

    def _logmgf(self, t: Array) -> Array:
        inverse = 1 / self._mu
        square = np.square(inverse) - 2 * t / self._lam
        out = np.where(square >= 0, 2 * t / (inverse + np.sqrt(square)), np.inf)
        return np.where((t == 0) | (t == -np.inf), t, out)
