"""The generalized tempered stable factor (Gerhold, Schmock and Warnung 2010, section 5.3)."""

import math
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from pyactuar import lattice, severities
from pyactuar._core import Array, checks
from pyactuar._numerics.moments import chain_rule, times
from pyactuar._numerics.quadrature import STEP, unit_rule
from pyactuar._numerics.series import fades, integrate, reach, reciprocal, table_sum, weighted
from pyactuar.factors._base import Factor
from pyactuar.factors._stable_draws import draw_stable


class TemperedStable(Factor):
    """The factor whose density is that of a stable law Y, times y^(-m) exp(-tau y), rescaled.

    Y has the Laplace transform exp(-gamma s^alpha), with gamma = sigma^alpha / cos(alpha pi / 2).

    Parameters
    ----------
    alpha : float
        The index of stability, in (0, 1).
    sigma : float
        The scale, above 0.
    tau : float
        The tempering, 0 or more. At 0, only moments of order up to m are finite.
    m : int, default 0
        From 0 to 1,000.

    Examples
    --------
    >>> from pyactuar import factors
    >>> round(factors.TemperedStable(0.5, 2, 1).mean(), 6)
    1.0
    """

    _shown: tuple[str, ...] = ("alpha", "sigma", "tau", "m")

    def __init__(self, alpha: float, sigma: float, tau: float, m: int = 0) -> None:
        self.alpha = checks.number("alpha", alpha, above=0, below=1)
        self.sigma = checks.number("sigma", sigma, above=0)
        self.tau = checks.number("tau", tau, at_least=0)
        self.m = checks.whole("m", m, at_most=1000)
        self._gamma = self.sigma**self.alpha / math.sin((1 - self.alpha) * math.pi / 2)

    def _formula(self) -> Any:
        if self.alpha != 0.5 or (self.tau and self.m):
            return None
        if self.tau:
            return severities.InverseGaussian(math.sqrt(self.sigma / self.tau / 2), self.sigma)
        return severities.InverseGamma(self.m + 0.5, scale=self.sigma / 2)

    def _decay(self) -> float:
        return self.tau

    def _log_tilt(self, m: int, s: Any) -> Any:
        """Return log(E[Y^-m exp(-s Y)] / E[exp(-s Y)]) on a flat array.

        With x = gamma s^alpha, that ratio is the integral over u > 0 of
        ((u + x)^(1 / alpha) - x^(1 / alpha))^m exp(-u) / (m! gamma^(m / alpha)); GSW (5.36).
        """
        out = np.zeros_like(s)
        if m == 0:
            return out
        alpha = self.alpha
        step = STEP / 2 ** math.ceil(math.log(1 + m / alpha / 4, 4))
        lowest = math.log(m + 1) - 42 / (m + 1) - math.sqrt(84 / (m + 1))
        highest = math.log(m / alpha + 45 + math.sqrt(90 * (1 + m / alpha)))
        log_u = np.arange(lowest // step, highest // step + 1) * step
        u = np.exp(log_u)
        rows = max(2**18 // len(u), 1)
        for first in range(0, len(s), rows):
            x = self._gamma * s[first : first + rows, None] ** alpha
            share = scipy.special.log1p(u / np.where(np.abs(x) < 1e-300, 1e-300, x))
            log_rise = np.log(u + x) / alpha + np.log(-scipy.special.expm1(-share / alpha))
            terms = m * log_rise - u + log_u
            peak = terms.real.max(axis=1, keepdims=True)
            out[first : first + rows] = peak[:, 0] + np.log(step * np.exp(terms - peak).sum(axis=1))
        return out - math.lgamma(m + 1) - m / alpha * math.log(self._gamma)

    def _tilts(self, s: float) -> Array:
        """Return ``_log_tilt`` at one point, for every order from 0 to m."""
        return np.array([self._log_tilt(j, np.array([s]))[0] for j in range(self.m + 1)])

    @cached_property
    def _norms(self) -> Array:
        return self._tilts(self.tau)

    def _plain_exponent(self, s: Any) -> Any:
        """Return psi for m = 0, which is gamma ((s + tau)^alpha - tau^alpha)."""
        out = (s + self.tau) ** self.alpha
        if self.tau:
            with np.errstate(over="ignore"):
                out = out * -scipy.special.expm1(-self.alpha * scipy.special.log1p(s / self.tau))
        return self._gamma * out

    def _exponent(self, s: Any) -> Any:
        return self._plain_exponent(s) + (self._norms[-1] - self._log_tilt(self.m, s + self.tau))

    def _psi(self, s: float) -> float:
        if not self.m or not s:
            return super()._psi(s)
        # The two tilts cancel for small s. The derivative of psi is a ratio of them, and does not.
        points, weights = unit_rule()
        t = self.tau + s * points
        return s * float(
            weights @ np.exp(self._log_tilt(self.m - 1, t) - self._log_tilt(self.m, t))
        )

    def _cumulants(self, order: int) -> list[float]:
        """Return the cumulants for m = 0, from order 0 on."""
        if not self.tau:
            return [0.0] + [math.inf] * order
        out = [0.0, self._gamma * self.alpha * self.tau**self.alpha / self.tau]
        for k in range(1, order):
            out.append(out[-1] * (k - self.alpha) / self.tau)
        return out[: order + 1]

    def _moments(self, order: int) -> list[float]:
        extra = max(order - self.m, 0)
        plain = chain_rule([1.0] * (extra + 1), self._cumulants(extra))
        with np.errstate(over="ignore"):
            first = np.exp(self._norms[::-1] - self._norms[-1]).tolist()
        return (first + [times(first[-1], moment) for moment in plain[1:]])[: order + 1]

    def _central(self) -> tuple[float, float]:
        if self.m:
            return super()._central()
        _, _, var, third = self._cumulants(3)
        return var, third

    def _draw(self, size: int, rng: "np.random.Generator") -> Array:
        return draw_stable(self.alpha, self._gamma, self.tau, self.m, size, rng)

    def _log_density(self, u: Array) -> Array | None:
        if self.alpha != 0.5:
            return None
        with np.errstate(over="ignore"):
            gap = math.sqrt(self.sigma / 2) * np.exp(-u / 2)
            if self.tau:
                gap = gap - math.sqrt(self.tau) * np.exp(u / 2)
            scale = math.log(self.sigma / (2 * math.pi)) / 2 - self._norms[-1]
            return scale - (self.m + 0.5) * u - gap * gap

    def _bias(self, nu: Array, total: float, n: int) -> Array:
        assert not self.m, "only m = 0 has a compound Poisson form"
        if total + self.tau == 0:
            return np.where(np.arange(n) == 0, math.inf, 0.0)
        # psi'(total - nu(z)) is a negative power of total + tau - nu(z): a negative binomial.
        a = reciprocal(self.tau, total)
        with lattice.precise():
            c = a * (1 - Decimal(self.alpha))
        start = self._gamma * self.alpha * (self.tau + total) ** self.alpha * float(a)
        return lattice.recurse(nu, n, a=a, c=c, start=start)

    def _mix(self, nu: Array, total: float, n: int, lost: float) -> Array:
        if not self.m or not total:
            return super()._mix(nu, total, n, lost)
        plain = TemperedStable(self.alpha, self.sigma, self.tau)
        log_starts = self._tilts(self.tau + total) - self._norms - plain._psi(total)
        means = np.exp(-np.diff(self._norms))
        f = nu[:n] / total
        f[0] = 0.0
        if log_starts[0] > -500 and not fades(
            g := plain._mix(nu, total, n, lost), f, total * means.max()
        ):
            # GSW Algorithm 5.18: order j - 1 is order j weighted by its size.
            slope = weighted(nu, n)
            for start, mean in zip(np.exp(log_starts[1:]), means, strict=True):
                g = integrate(slope, g, start, mean)
            return g
        return table_sum(self._counts(plain, total, int(reach(f, 1.0, n)) + 1), f, n)

    def _counts(self, plain: "TemperedStable", total: float, size: int) -> Array:
        """Return P(N = k) for k < size: Algorithm 5.18 for claims of size 1, in logarithms.

        P(N = k) is total^k E[Y^(k - m) exp(-(tau + total) Y)] / k!, rescaled. From k = m on, that
        is a multiple of the probability of k - m under the factor with m = 0.
        """
        m, k = self.m, np.arange(max(size, self.m + 1))
        clusters, intensity = plain._levy(np.array([0.0, total]), total, len(k) - m)
        logs = np.full(len(k), -np.inf)
        logs[:m] = self._tilts(self.tau + total)[:0:-1] - intensity
        for j in range(m):
            logs[j + 1 : m] += math.log(total / (j + 1))
        gain = sum((np.log(total / (k[m:] - j)) for j in range(m)), np.zeros(len(k) - m))
        # What underflows at the low end is computed again, on a scale 1e260 times as fine.
        stop, shift = len(k) - m, 0
        while stop and shift < 600 + max(gain[0] - self._norms[-1], 0.0):
            p = lattice.recurse(clusters, stop, c=1.0, log_scale=shift - intensity)
            first = int(np.append(p > 1e-270, True).argmax())
            with np.errstate(divide="ignore"):
                logs[m : m + stop] = np.log(p) - shift + gain[:stop]
            stop, shift = first, shift + 600
        return np.exp(logs - self._norms[-1])
