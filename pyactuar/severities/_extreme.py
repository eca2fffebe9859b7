"""The generalized Pareto distribution of extreme value theory."""

from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from pyactuar._core import Array
from pyactuar._core.checks import parameter
from pyactuar._numerics import special
from pyactuar._numerics.special import everywhere
from pyactuar.severities._family import Family, positive


class GPD(Family):
    """The law of large losses: P(X > x) = (1 + shape (x - threshold) / scale)^(-1 / shape).

    This is the generalized Pareto distribution of extreme value theory, and scipy's ``genpareto``.
    actuar's "generalized Pareto", `GeneralizedPareto`, is another law.

    Parameters
    ----------
    shape : float
        The extreme value index, xi. Above 0, moments exist below the order ``1 / shape``. At 0 the
        tail is exponential. Below 0, it ends at ``threshold - scale / shape``.
    scale : float
        Positive.
    threshold : float
        The smallest value.

    Examples
    --------
    >>> large = GPD(0.5, scale=1000, threshold=5000)
    >>> round(large.sf(7000), 12), large.mean()
    (0.25, 7000.0)
    """

    def __init__(self, shape: ArrayLike, scale: ArrayLike = 1, threshold: ArrayLike = 0) -> None:
        self._xi, self._scale = parameter("shape", shape), positive("scale", scale)
        self._min = parameter("threshold", threshold)
        self._declare(shape=self._xi, scale=self._scale, threshold=self._min)

    def _support(self) -> tuple[Any, Any]:
        with np.errstate(divide="ignore", over="ignore"):
            top = np.where(self._xi < 0, self._min - np.divide(self._scale, self._xi), np.inf)
        return self._min, top if top.ndim else float(top)

    def _hazard(self, x: Array) -> Array:
        """Return -log P(X > x)."""
        z = np.maximum(x - self._min, 0.0) / self._scale
        t = self._xi * z
        out = np.where(abs(t) > 1e-17, np.log1p(t) / self._xi, z)
        if (huge := (t == np.inf) & (x < np.inf)).any():
            logs = np.log(self._xi) + np.log(x - self._min) - np.log(self._scale)
            out = np.where(huge, logs / self._xi, out)
        return np.where((t <= -1) | (x >= self._support()[1]), np.inf, out)

    def _excess(self, hazard: Array) -> Array:
        """Return x - threshold at a value of `_hazard`."""
        return self._scale * hazard * scipy.special.exprel(self._xi * hazard)

    def _logsf(self, x: Array) -> Array:
        return -self._hazard(x)

    def _sf(self, x: Array) -> Array:
        return np.exp(-self._hazard(x))

    def _cdf(self, x: Array) -> Array:
        return -np.expm1(-self._hazard(x))

    def _logpdf(self, x: Array) -> Array:
        out = np.where(self._xi == -1, 0.0, -(1 + self._xi) * self._hazard(x)) - np.log(self._scale)
        return np.where((x < self._min) | (x > self._support()[1]), -np.inf, out)

    def _quantile(self, p: Array, q: Array) -> Array:
        return np.minimum(self._min + self._excess(-special.log_of(q, p)), self._support()[1])

    def _moment(self, k: Any) -> Any:
        if not everywhere((k >= 0) & (k <= 100) & (k % 1 == 0)):
            return super()._moment(k)
        # The binomial expansion of (threshold + excess)^k.
        total, excess = np.zeros(()), 1.0
        for j in range(int(np.max(k)) + 1):
            term = scipy.special.binom(k, j) * np.power(self._min, k - j) * excess
            total = total + np.where(j <= k, term, 0.0)
            excess = excess * np.divide((j + 1) * self._scale, 1 - (j + 1) * self._xi)
        return np.where(k * self._xi < 1, total, np.inf)

    def _var(self) -> Any:
        var = np.square(np.divide(self._scale, 1 - self._xi)) / (1 - 2 * self._xi)
        return np.where(self._xi < 0.5, var, np.inf)

    def _partial(self, u: Array, k: Any) -> Array:
        diverges = (u == np.inf) & (k * self._xi >= 1)
        return np.where(diverges, np.inf, super()._partial(np.where(diverges, self._min, u), k))

    def _lev(self, u: Array, k: Any = 1.0) -> Array:
        if not everywhere(k == 1):
            return super()._lev(u, k)
        hazard = self._hazard(u)
        excess = self._scale * hazard * scipy.special.exprel((self._xi - 1) * hazard)
        return np.where(hazard < np.inf, np.minimum(u, self._min) + excess, self._moment(1.0))

    def _stop_loss(self, d: Array) -> Array:
        above = np.divide(self._scale, 1 - self._xi) * np.exp((self._xi - 1) * self._hazard(d))
        out = np.where(self._xi < 1, above + np.maximum(self._min - d, 0.0), np.inf)
        return np.where(d == np.inf, 0.0, out)

    def _partial_mean(self, x: Array, upper: bool) -> Array | None:
        if self._shape or self._xi >= 1 or self._min < 0:
            return None
        x, hazard = np.maximum(x, self._min), self._hazard(x)
        at_x = np.where(hazard < np.inf, x * np.exp(-hazard), 0.0)
        if upper:
            return self._stop_loss(x) + at_x
        out = self._lev(x) - at_x
        # Near the threshold that difference cancels, and the integral over the hazard is smooth.
        near = hazard * max(1.0, -self._xi) < 1
        nodes, weights = np.polynomial.legendre.leggauss(10)
        h = hazard[near, None] * (nodes + 1) / 2
        out[near] = ((self._min + self._excess(h)) * np.exp(-h)) @ weights * hazard[near] / 2
        return out
