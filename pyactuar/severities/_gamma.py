"""The transformed gamma family and its inverses: X = scale * G^(1 / power), G a gamma variable."""

from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from pyactuar._core import Array
from pyactuar._numerics import special
from pyactuar._numerics.special import TINY, everywhere, patch
from pyactuar.severities._family import ONE, Family, positive, scale_of


class PowerGamma(Family):
    """The mathematics of the whole family. The inverse distributions have a negative power."""

    def _set(self, a: Any, power: Any, scale: Any, inverse: bool = False) -> None:
        self._a, self._scale, self._inverted = a, scale, inverse
        self._power = -power if inverse else power
        self._plain = not inverse and everywhere(power == 1)

    def _support(self) -> tuple[Any, Any]:
        return 0.0, np.inf

    def _z(self, x: Array) -> Array:
        ratio = np.maximum(x, 0.0) / self._scale
        if self._plain:
            return ratio
        extreme = ((ratio > 1e300) | (ratio < 1e-300)) & (x > 0)
        z = abs(ratio) ** self._power
        return np.where(extreme, np.exp(self._logz(x)), z) if np.count_nonzero(extreme) else z

    def _logz(self, x: Array) -> Array:
        return self._power * special.log_ratio(x, self._scale)

    def _tail(self, a: Any, x: Array, upper: bool) -> Array:
        """Return a tail of the member of the family whose first shape is ``a``."""
        z = self._z(x)
        out = special.gamma_tail(a, z, upper != self._inverted)
        if not self._plain and (lost := (z < TINY) & (x > 0)).any():
            out = np.where(lost, np.exp(self._logtail(a, x, upper)), out)
        return out

    def _logtail(self, a: Any, x: Array, upper: bool) -> Array:
        return special.log_gamma_tail(a, self._z(x), self._logz(x), upper != self._inverted)

    def _cdf(self, x: Array) -> Array:
        return self._tail(self._a, x, False)

    def _sf(self, x: Array) -> Array:
        return self._tail(self._a, x, True)

    def _logcdf(self, x: Array) -> Array:
        return self._logtail(self._a, x, False)

    def _logsf(self, x: Array) -> Array:
        return self._logtail(self._a, x, True)

    def _logpdf(self, x: Array) -> Array:
        a, power, z = self._a, self._power, self._z(x)
        out = special.log_gamma_kernel(a, z, self._logz(x)) + np.log(abs(power)) - np.log(x)
        out[(x <= 0) | (z == np.inf)] = -np.inf
        if not self._inverted and (x == 0).any():
            front = np.log(power / self._scale) - scipy.special.gammaln(a)
            out = np.where(x == 0, scipy.special.xlogy(a * power - 1, 0.0) + front, out)
        return out

    def _quantile(self, p: Array, q: Array) -> Array:
        lower, upper = (q, p) if self._inverted else (p, q)
        if everywhere(self._a == 1):
            return self._scale * (-special.log_of(upper, lower)) ** (1 / self._power)
        z = patch(np.empty(p.shape), lower <= upper, scipy.special.gammaincinv, self._a, lower)
        patch(z, lower > upper, scipy.special.gammainccinv, self._a, upper)
        return self._verified(self._scale * z ** (1 / self._power), p, q)

    def _rvs(self, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
        if self._plain:
            return self._scale * rng.standard_gamma(self._a, size)
        return self._scale * np.exp(special.log_gamma_variates(rng, self._a, size) / self._power)

    def _logmoment(self, k: Any) -> Any:
        return k * np.log(self._scale) + special.log_rising(self._a, k / self._power)

    def _moment(self, k: Any) -> Any:
        # E[X^k] = scale^k Gamma(a + k / power) / Gamma(a)
        if self._plain and everywhere(k == 1):
            return self._a * self._scale * k
        shift = k / self._power
        value = np.power(self._scale, k) * scipy.special.poch(self._a, shift)
        usable = (self._a + shift > 0) & (value > 0) & (value < np.inf)
        return value if everywhere(usable) else np.where(usable, value, np.exp(self._logmoment(k)))

    def _partial(self, u: Array, k: Any) -> Array:
        # Weighting the density by x^k moves the first shape to b.
        b = self._a + k / self._power
        moment = self._moment(k)
        if everywhere(moment < 1e30):
            return moment * self._tail(b, u, False)
        logs = self._logmoment(k) + self._logtail(np.where(b > 0, b, 1.0), u, False)
        if self._inverted:

            def heavy(b: Array, z: Array, logz: Array, front: Array) -> Array:
                return front + special.log_upper_gamma(b, z, logz)

            front = k * np.log(self._scale) - scipy.special.gammaln(self._a)
            finite = (b <= 0) & (u > 0) & (u < np.inf)
            patch(logs, finite, heavy, b, self._z(u), self._logz(u), front)
        return np.where(u > 0, np.exp(logs), 0.0)

    def _partial_mean(self, x: Array, upper: bool) -> Array | None:
        mean = self._moment(1.0)
        if not everywhere(mean < 1e100):
            return None
        return mean * self._tail(self._a + 1 / self._power, x, upper)


class _PlainGamma(PowerGamma):
    """The members with power 1."""

    def _var(self) -> Any:
        return self._a * np.square(self._scale)

    def _logmgf(self, t: Array) -> Array:
        return np.where(t * self._scale < 1, -self._a * np.log1p(-t * self._scale), np.inf)


class TransformedGamma(PowerGamma):
    """Transformed (generalized) gamma: (X / scale)^shape2 is gamma with shape ``shape1``.

    Parameters
    ----------
    shape1, shape2 : float
        Positive shapes.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self,
        shape1: ArrayLike,
        shape2: ArrayLike,
        rate: ArrayLike = ONE,
        *,
        scale: ArrayLike | None = None,
    ) -> None:
        self._set(*self._positive(shape1=shape1, shape2=shape2, scale=scale_of(rate, scale)))


class Gamma(_PlainGamma):
    """Gamma distribution, with density proportional to x^(shape - 1) exp(-x / scale).

    Parameters
    ----------
    shape : float
        Positive shape.
    rate, scale : float
        Give either; ``scale = 1 / rate``.

    Examples
    --------
    >>> Gamma(2, rate=0.01).mean()
    200.0
    """

    def __init__(
        self, shape: ArrayLike, rate: ArrayLike = ONE, *, scale: ArrayLike | None = None
    ) -> None:
        a, theta = self._positive(shape=shape, scale=scale_of(rate, scale))
        self._set(a, 1.0, theta)


class ChiSquared(_PlainGamma):
    """Chi-squared distribution: gamma with shape df / 2 and scale 2.

    Parameters
    ----------
    df : float
        The degrees of freedom, positive.
    """

    def __init__(self, df: ArrayLike) -> None:
        (freedom,) = self._positive(df=df)
        self._set(freedom / 2, 1.0, 2.0)


class Weibull(PowerGamma):
    """Weibull distribution: P(X > x) = exp(-(x / scale)^shape).

    Parameters
    ----------
    shape, scale : float
        Both positive.
    """

    def __init__(self, shape: ArrayLike, scale: ArrayLike = 1) -> None:
        self._set(1.0, *self._positive(shape=shape, scale=scale))


class Exponential(_PlainGamma):
    """Exponential distribution: P(X > x) = exp(-rate x).

    Parameters
    ----------
    rate : float
        The reciprocal of the mean.
    """

    def __init__(self, rate: ArrayLike = 1) -> None:
        self._declare(rate=positive("rate", rate))
        self._set(1.0, 1.0, 1 / self._parameters["rate"])


class InverseTransformedGamma(PowerGamma):
    """Inverse transformed gamma: (scale / X)^shape2 is gamma with shape ``shape1``.

    Parameters
    ----------
    shape1, shape2 : float
        Positive shapes. Moments exist below the order ``shape1 * shape2``.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self,
        shape1: ArrayLike,
        shape2: ArrayLike,
        rate: ArrayLike = ONE,
        *,
        scale: ArrayLike | None = None,
    ) -> None:
        a, power, theta = self._positive(shape1=shape1, shape2=shape2, scale=scale_of(rate, scale))
        self._set(a, power, theta, inverse=True)


class InverseGamma(PowerGamma):
    """Inverse gamma: scale / X is gamma with shape ``shape``.

    Parameters
    ----------
    shape : float
        Positive; moments exist below this order.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self, shape: ArrayLike, rate: ArrayLike = ONE, *, scale: ArrayLike | None = None
    ) -> None:
        a, theta = self._positive(shape=shape, scale=scale_of(rate, scale))
        self._set(a, 1.0, theta, inverse=True)

    def _logmgf(self, t: Array) -> Array:
        # 2 s^(a / 2) K_a(2 sqrt(s)) / Gamma(a), with s = -scale t
        def integral(part: Family, s: Array, k: float) -> Array:
            return np.array([_log_laplace(part._parameters["shape"], v) for v in s])

        a, s = self._a, -self._scale * t
        root = 2 * np.sqrt(s)
        out = np.log(2 * scipy.special.kve(a, root)) - root + a / 2 * np.log(s)
        out = out - scipy.special.gammaln(a)
        lost = (~np.isfinite(out) | (out > -1e-2)) & (s > 0) & (s < np.inf)
        if lost.any():
            out[lost] = self._take(lost)._each(integral, s[lost], 1.0)
        return np.select([t > 0, t == 0, t == -np.inf], [np.inf, 0.0, -np.inf], out)


def _log_laplace(a: float, s: float) -> float:
    """Return log E exp(-s / G) by trapezoids in log G, where the Bessel form loses digits."""
    if s < max(a - 1, 0.1):
        h = 0.2 / np.sqrt(1 + a)
        first = np.log(a) - 1 if a > 200 else np.log(s) - 5 - 40 / a
        logs = np.arange(first, np.log(a + 50 + 10 * np.sqrt(a)), h)
        density = np.exp(special.log_gamma_kernel(a, np.exp(logs), logs))
        return float(np.log1p(density @ np.expm1(-s * np.exp(-logs)) / density.sum()))
    peak = (a + np.sqrt(a * a + 4 * s)) / 2
    h = 0.2 / np.sqrt(peak + s / peak)
    logs = np.log(peak) + h * np.arange(-400, 401)
    terms = special.log_gamma_kernel(a, np.exp(logs), logs) - s * np.exp(-logs)
    return float(scipy.special.logsumexp(terms) + np.log(h))


class InverseWeibull(PowerGamma):
    """Inverse Weibull (Frechet, log-Gompertz): P(X <= x) = exp(-(scale / x)^shape).

    Parameters
    ----------
    shape : float
        Positive; moments exist below this order.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self, shape: ArrayLike, rate: ArrayLike = ONE, *, scale: ArrayLike | None = None
    ) -> None:
        power, theta = self._positive(shape=shape, scale=scale_of(rate, scale))
        self._set(1.0, power, theta, inverse=True)


class InverseExponential(PowerGamma):
    """Inverse exponential: P(X <= x) = exp(-scale / x). Its mean is infinite.

    Parameters
    ----------
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(self, rate: ArrayLike = ONE, *, scale: ArrayLike | None = None) -> None:
        (theta,) = self._positive(scale=scale_of(rate, scale))
        self._set(1.0, 1.0, theta, inverse=True)
