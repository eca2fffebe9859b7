"""The mathematics of the Feller-Pareto family: X = min + scale (G_tau / G_alpha)^(1 / gamma).

G_a is a gamma variable of shape a. With v = ((x - min) / scale)^gamma, the variable v / (1 + v)
is beta(tau, alpha).
"""

from typing import Any

import numpy as np
import scipy

from pyactuar._core import Array
from pyactuar._numerics import special
from pyactuar._numerics.special import everywhere, patch
from pyactuar.severities._family import Family


class GammaRatio(Family):
    """The formulas that all Pareto, Burr and transformed beta distributions share."""

    def _set(self, alpha: Any, gamma: Any, tau: Any, scale: Any, minimum: Any = 0.0) -> None:
        self._alpha, self._gamma, self._tau = alpha, gamma, tau
        self._scale, self._min = scale, minimum

    def _support(self) -> tuple[Any, Any]:
        return self._min, np.inf

    def _logs(self, x: Array) -> tuple[Array, Array]:
        """Return the logarithms of v / (1 + v) and 1 / (1 + v)."""
        logv = self._gamma * special.log_ratio(x - self._min, self._scale)
        common = np.log1p(np.exp(-abs(logv)))
        return np.minimum(logv, 0.0) - common, np.minimum(-logv, 0.0) - common

    def _cdf(self, x: Array) -> Array:
        return special.beta_tail(self._tau, self._alpha, *self._logs(x))

    def _sf(self, x: Array) -> Array:
        return special.beta_tail(self._alpha, self._tau, *self._logs(x)[::-1])

    def _logcdf(self, x: Array) -> Array:
        return special.log_beta_tail(self._tau, self._alpha, *self._logs(x))

    def _logsf(self, x: Array) -> Array:
        return special.log_beta_tail(self._alpha, self._tau, *self._logs(x)[::-1])

    def _logpdf(self, x: Array) -> Array:
        alpha, gamma, tau, y = self._alpha, self._gamma, self._tau, x - self._min
        if everywhere((gamma == 1) & (tau == 1)) and (y < 1e300 * self._scale).all():
            out = np.log(alpha / self._scale) - (alpha + 1) * np.log1p(y / self._scale)
            return np.where(y < 0, -np.inf, out)
        out = special.log_beta_kernel(tau, alpha, *self._logs(x)) + np.log(gamma) - np.log(y)
        out[y < 0] = -np.inf
        if (y == 0).any():
            front = np.log(gamma / self._scale) - scipy.special.betaln(tau, alpha)
            out = np.where(y == 0, scipy.special.xlogy(gamma * tau - 1, 0.0) + front, out)
        return out

    def _quantile(self, p: Array, q: Array) -> Array:
        alpha, tau = self._alpha, self._tau
        logv = special.beta_quantile(tau, alpha, p, q) - special.beta_quantile(alpha, tau, q, p)
        x = self._min + self._scale * np.exp(logv / self._gamma)
        if everywhere(alpha == 1) or everywhere(tau == 1):
            return self._verified(x, p, q) if np.isinf(logv).any() else x
        # scipy's inverse stops at the smallest normal number.
        return self._verified(np.where(abs(logv) < 650, x, np.nan), p, q)

    def _rvs(self, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
        top, bottom = (special.log_gamma_variates(rng, a, size) for a in (self._tau, self._alpha))
        return self._min + self._scale * np.exp((top - bottom) / self._gamma)

    def _excess_logmoment(self, k: Any) -> Any:
        """Return log E[(X - min)^k]."""
        shift = k / self._gamma
        rising = special.log_rising(self._tau, shift) + special.log_rising(self._alpha, -shift)
        return k * np.log(self._scale) + rising

    def _excess_moment(self, k: Any) -> Any:
        shift, poch = k / self._gamma, scipy.special.poch
        value = np.power(self._scale, k) * poch(self._tau, shift) / poch(self._alpha - shift, shift)
        usable = (self._tau + shift > 0) & (self._alpha > shift) & (value > 0) & (value < np.inf)
        return np.where(usable, value, np.exp(self._excess_logmoment(k)))

    def _excess_partial(self, u: Array, k: Any) -> Array:
        """Return E[(X - min)^k; X <= u], an incomplete beta integral with shapes a and b."""
        a, b = self._tau + k / self._gamma, self._alpha - k / self._gamma
        logx, logy = self._logs(u)
        moment = self._excess_moment(k)
        if everywhere(moment < 1e30):
            return moment * special.beta_tail(a, b, logx, logy)
        proper = np.where(a > 0, a, 1.0), np.where(b > 0, b, 1.0)
        logs = self._excess_logmoment(k) + special.log_beta_tail(*proper, logx, logy)

        def heavy(front: Array, *arguments: Array) -> Array:
            return front + special.log_lower_beta(*arguments)

        front = k * np.log(self._scale) - scipy.special.betaln(self._tau, self._alpha)
        patch(logs, (b <= 0) & (u > self._min) & (u < np.inf), heavy, front, a, b, logx, logy)
        return np.where(u > self._min, np.exp(logs), 0.0)

    def _partial(self, u: Array, k: Any) -> Array:
        if everywhere(self._min == 0):
            return self._excess_partial(u, k)
        diverges = (u == np.inf) & (k >= self._alpha * self._gamma)
        if everywhere((k >= 0) & (k <= 100) & (k % 1 == 0)):
            # The binomial expansion of (min + (X - min))^k
            out = np.zeros(u.shape)
            for j in range(int(np.max(k)) + 1):
                term = scipy.special.binom(k, j) * np.power(self._min, k - j)
                out += np.where(j <= k, term * self._excess_partial(u, float(j)), 0.0)
        else:
            out = super()._partial(u, k)
        return np.where(diverges, np.inf, out)

    def _moment(self, k: Any) -> Any:
        return self._excess_moment(k) if everywhere(self._min == 0) else super()._moment(k)

    def _var(self) -> Any:
        first, second = self._excess_moment(1.0), self._excess_moment(2.0)
        var = np.where(second < np.inf, second - first**2, np.inf)
        return var if everywhere(var >= 1e-3 * second) else super()._var()

    def _partial_mean(self, x: Array, upper: bool) -> Array | None:
        mean = self._excess_moment(1.0)
        if not everywhere((mean < 1e100) & (self._min >= 0)):
            return None
        a, b = self._tau + 1 / self._gamma, self._alpha - 1 / self._gamma
        logx, logy = self._logs(x)
        share = special.beta_tail(*((b, a, logy, logx) if upper else (a, b, logx, logy)))
        if everywhere(self._min == 0):
            return mean * share
        return mean * share + self._min * (self._sf(x) if upper else self._cdf(x))

    def _stop_loss(self, d: Array) -> Array:
        finite = self._alpha * self._gamma > 1
        out = np.where(d == np.inf, 0.0, np.inf)
        if np.any(finite):
            mask = np.broadcast_to(finite, d.shape)
            out[mask] = Family._stop_loss(self._take(mask), d[mask])
        return out
