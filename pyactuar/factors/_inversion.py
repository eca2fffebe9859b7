"""The distribution of a factor that is known only by its Laplace transform.

A function f with transform F is the integral of exp(s x) F(s) / (2 pi i) up a vertical line. The
trapezoid rule turns that into a Fourier series (Abate and Whitt's method), which a smooth taper
makes converge. The line passes near the saddle point, where exp(s x) F(s) is least on the real
axis, so that small tail probabilities keep their digits. Two such lines give an error estimate.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from pyactuar._core import AccuracyWarning, Array, warn

# The series has the period 2 l x. Its copies of f are damped by exp(-_DAMPING).
_PERIODS = (3, 4)
_DAMPING = 32.0
_FEWEST_TERMS, _MOST_TERMS = 200, 60_000
_TOLERANCE = 1e-6


def _log(x: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.log(x)


class Inverted:
    """A distribution on (0, inf) with E[exp(-s L)] = exp(-exponent(s)) for Re s > -decay."""

    def __init__(
        self, exponent: Callable[[Any], Any], decay: float, mean: float, name: str
    ) -> None:
        self._exponent, self._decay, self._mean, self._name = exponent, decay, mean, name

    def cdf(self, x: Array) -> Array:
        """Return P(L <= x)."""
        return self._checked("cdf", x, *self._tails(x, upper=False))

    def sf(self, x: Array) -> Array:
        """Return P(L > x)."""
        return self._checked("sf", x, *self._tails(x, upper=True))

    def pdf(self, x: Array) -> Array:
        """Return the density."""
        out = np.zeros((2, x.size))
        for kind, part in ("pdf", x <= self._middle), ("far pdf", x > self._middle):
            out[:, part] = self._invert(kind, x[part])
        return self._checked("pdf", x, out[0], out[1])

    def logcdf(self, x: Array) -> Array:
        """Return the logarithm of `cdf`."""
        return _log(self.cdf(x))

    def logsf(self, x: Array) -> Array:
        """Return the logarithm of `sf`."""
        return _log(self.sf(x))

    def logpdf(self, x: Array) -> Array:
        """Return the logarithm of `pdf`."""
        return _log(self.pdf(x))

    def lev(self, u: Array) -> Array:
        """Return E[min(L, u)]."""
        out = self._checked("lev", u, *self._invert("lev", u))
        return np.where(u <= 0, u, np.where(u == np.inf, self._mean, out))

    def stop_loss(self, d: Array) -> Array:
        """Return E[max(L - d, 0)]."""
        if self._mean == math.inf:
            return np.where(d == np.inf, 0.0, np.inf)
        out = self._checked("stop_loss", d, *self._invert("stop_loss", d))
        return np.where(d <= 0, self._mean - d, out)

    def ppf(self, q: Array) -> Array:
        """Return the quantiles."""
        return self._quantile(q, 1 - q)

    def isf(self, q: Array) -> Array:
        """Return the quantiles of the upper tail."""
        return self._quantile(1 - q, q)

    @cached_property
    def _middle(self) -> float:
        """A value in the body: 1 / s, where the transform has fallen to 1 / e."""
        low, high = -650.0, 650.0
        for _ in range(24):
            log_s = (low + high) / 2
            fallen = self._exponent(np.array([math.exp(log_s)]))[0] > 1
            low, high = (low, log_s) if fallen else (log_s, high)
        return math.exp(-low)

    def _tails(self, x: Array, upper: bool) -> tuple[Array, Array]:
        """Return one tail and its error, from whichever tail lies on the same side of the body."""
        value, error = np.zeros((2, x.size))
        left = x <= self._middle
        value[left], error[left] = self._invert("cdf", x[left])
        value[~left], error[~left] = self._invert("sf", x[~left])
        return np.minimum(np.where(left == upper, 1 - value, value), 1.0), error

    def _quantile(self, p: Array, q: Array) -> Array:
        out, inside = np.where(p == 0, 0.0, np.inf), (p > 0) & (q > 0)
        for upper, part in (False, inside & (p <= q)), (True, inside & (p > q)):
            if part.any():
                out[part] = self._search(np.minimum(p, q)[part], upper)
        return out

    def _search(self, tail: Array, upper: bool) -> Array:
        """Find where a tail has these values, by bisection in log x."""

        def reached(log_x: Array) -> Any:
            value = self._tails(np.exp(log_x), upper)[0]
            return value <= tail if upper else value >= tail

        low = high = np.full(tail.size, math.log(self._middle))
        for step in 2.0 ** np.arange(-1, 11):
            down, up = reached(low), ~reached(high)
            if not (down | up).any():
                break
            low, high = np.maximum(low - step * down, -660), np.minimum(high + step * up, 660)
        while (high - low).max() > 1e-12:
            middle = (low + high) / 2
            done = reached(middle)
            low, high = np.where(done, low, middle), np.where(done, middle, high)
        x = np.exp(high)
        self._checked("sf" if upper else "cdf", x, tail, self._tails(x, upper)[1])
        return np.where(low <= -660, 0.0, np.where(high >= 660, np.inf, x))

    def _checked(self, what: str, x: Array, value: Array, error: Array) -> Array:
        if (poor := ~(error <= _TOLERANCE * value + 1e-300)).any():
            i = int(poor.argmax())
            warn(
                f"The {what} of {self._name} at {x[i]:.6g} comes from its Laplace transform, and "
                f"is right only to about {error[i]:.0e}: ask for a value nearer the body.",
                AccuracyWarning,
            )
        return value

    def _integrand(self, kind: str, s: Any, x: Array) -> Any:
        """Return exp(s x) F(s), for one row of s for each x."""
        psi, shift = self._exponent(s.ravel()).reshape(s.shape), s * x[:, None]
        if kind in ("cdf", "pdf"):
            return np.exp(shift - psi) / (s if kind == "cdf" else 1)
        # exp(s x) (1 - exp(-psi)), in a form that does not overflow for psi of either sign.
        sign = np.where(psi.real < 0, -1.0, 1.0)
        rest = -sign * np.exp(shift - psi * (sign < 0)) * scipy.special.expm1(-sign * psi)
        if kind == "stop_loss":
            return (self._mean * np.exp(shift) - rest / s) / s
        return -rest if kind == "far pdf" else rest / s ** (2 if kind == "lev" else 1)

    def _saddle(self, kind: str, x: Array) -> Array:
        """Return the real s, from a ladder of trials, at which the integrand is least."""
        if kind in ("cdf", "pdf"):
            s = 2.0 ** np.arange(0, 24, 0.5) / x[:, None]
            size = self._exponent(s.ravel()).reshape(s.shape) - s * x[:, None]
            # Between its rungs the ladder is too coarse for a narrow distribution.
            s = s[np.arange(x.size), size.argmax(axis=1), None] * 2.0 ** np.linspace(-0.5, 0.5, 33)
        elif self._decay and kind != "lev":
            s = -self._decay * scipy.special.expit(np.arange(-12, 16, 0.125)) * np.ones((x.size, 1))
        else:
            return np.zeros(x.size)
        size = self._exponent(s.ravel()).reshape(s.shape) - s * x[:, None]
        return s[np.arange(x.size), np.nan_to_num(size, nan=-np.inf).argmax(axis=1)]

    def _series(self, kind: str, x: Array, saddle: Array, period: int, n: int) -> Any:
        """Return the tapered sum of n terms, and the sum of their sizes."""
        k = np.arange(n)
        weights = scipy.special.erfc(12 * k / n - 6) / np.where(k, 2, 4)
        s = saddle[:, None] + (_DAMPING / 2 + 1j * np.pi * k) / (period * x[:, None])
        terms = self._integrand(kind, s, x)
        return np.array([terms.real @ weights, abs(terms) @ weights]) / (period * x)

    def _invert(self, kind: str, x: Array) -> tuple[Array, Array]:
        """Return the function and its estimated error. Both are 0 unless 0 < x < inf."""
        value, error, saddle = np.zeros((3, x.size))
        todo, n = np.flatnonzero((x > 1e-290) & (x < 1e290)), _FEWEST_TERMS
        with np.errstate(all="ignore"):
            while todo.size and n <= _MOST_TERMS:
                again = []
                for i in np.array_split(todo, min(todo.size * n // 2**17 + 1, todo.size)):
                    if n == _FEWEST_TERMS:
                        saddle[i] = self._saddle(kind, x[i])
                    (one, size), (other, _) = (
                        self._series(kind, x[i], saddle[i], period, n) for period in _PERIODS
                    )
                    value[i], error[i] = np.maximum(one, 0.0), abs(one - other) + 1e-16 * size
                    again.append(i[error[i] > 1e-10 * value[i] + 1e-12 * size + 1e-300])
                todo, n = np.concatenate(again), 4 * n
        return value, error
