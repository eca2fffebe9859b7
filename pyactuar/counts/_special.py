"""Special functions that keep their relative accuracy where the textbook forms cancel."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import scipy

from pyactuar._core import Array
from pyactuar._numerics.special import log1mexp as unguarded_log1mexp

_LOG_2PI = math.log(2 * math.pi)
# Stirling's series: log Gamma(x) has the terms _STIRLING[j] / x^(2 j + 1), good from x = 15.
_STIRLING = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360)
_STIRLING_FROM = 15


def log(x: float) -> float:
    """Return the logarithm, with -inf at 0."""
    return math.log(x) if x > 0 else -math.inf


def log_pair(p: float, q: float) -> tuple[float, float]:
    """Return the logarithms of p and q = 1 - p, each from whichever is known better."""
    return (log(p), math.log1p(-p)) if p < q else (math.log1p(-q), log(q))


def log1mexp(x: Any) -> Array:
    """Return log(1 - exp(x)); a positive x counts as 0."""
    with np.errstate(divide="ignore"):
        return unguarded_log1mexp(np.minimum(x, 0.0))


def any_of(d: float, n: Any) -> Any:
    """Return 1 - (1 - d)^n."""
    return -np.expm1(n * math.log1p(-d)) if d < 1 else np.where(n > 0, 1.0, 0.0)


def falling(n: Any, k: int) -> Any:
    """Return n (n - 1) ... (n - k + 1) for whole n >= 0."""
    out = np.ones(np.shape(n))
    with np.errstate(over="ignore", invalid="ignore"):
        for j in range(k):
            out = out * (n - j)
    return np.where(n < k, 0.0, out)


def log_rising(x: Any, d: Any) -> Array:
    """Return log Gamma(x + d) - log Gamma(x) for x > 0 and d >= 0, accurate for tiny d too."""
    x, d = (np.array(v, dtype=float) for v in np.broadcast_arrays(x, d))
    out = np.zeros(x.shape)
    while (small := x < _STIRLING_FROM).any():
        out[small] -= np.log1p(d[small] / x[small])
        x[small] += 1
    step = np.log1p(d / x)
    out += (x - 0.5) * step + d * (np.log(x + d) - 1)
    for j, term in enumerate(_STIRLING):
        out += term * x ** -(2 * j + 1) * np.expm1(-(2 * j + 1) * step)
    return out


def _stirling_error(x: Any) -> Array:
    """Return log x! less Stirling's approximation of it."""
    big, small = np.maximum(x, _STIRLING_FROM), np.minimum(x, _STIRLING_FROM)
    direct = scipy.special.gammaln(small + 1) - (small + 0.5) * np.log(small) + small - _LOG_2PI / 2
    return np.where(x < _STIRLING_FROM, direct, np.polyval(_STIRLING[::-1], big**-2.0) / big)


def _deviance(x: Any, mean: Any) -> Array:
    """Return x log(x / mean) + mean - x, by a series where its terms would cancel."""
    v = (x - mean) / (x + mean)
    series = (x - mean) * v + 2 * x * v**3 * np.polyval(1 / np.arange(27.0, 2, -2), v * v)
    ratio = x / mean
    extreme = (ratio < 1e-300) | (ratio > 1e300)
    log_ratio = np.where(extreme, np.log(x) - np.log(mean), np.log(ratio))
    return np.where(np.abs(v) < 0.25, series, x * log_ratio + mean - x)


def log_poisson(n: Any, lam: Any) -> Array:
    """Return log(lam^n exp(-lam) / n!) in saddle-point form, which has no large terms."""
    x = np.maximum(n, 1.0)
    with np.errstate(all="ignore"):
        value = -_stirling_error(x) - _deviance(x, lam) - (_LOG_2PI + np.log(x)) / 2
    return np.where(n == 0, -lam, value)


def log_beta_term(a: Any, b: Any, p: float, q: float) -> Array:
    """Return log((a + b)! / (a! b!) p^a q^b) for real a, b >= 0 and q = 1 - p."""
    a, b = np.broadcast_arrays(np.asarray(a, dtype=float), np.asarray(b, dtype=float))
    n = a + b
    log_p, log_q = log_pair(p, q)
    with np.errstate(all="ignore"):
        value = _stirling_error(n) - _stirling_error(a) - _stirling_error(b)
        value -= _deviance(a, n * p) + _deviance(b, n * q)
        value -= (_LOG_2PI + np.log(np.minimum(a, b)) + np.log(np.maximum(a, b) / n)) / 2
        return np.select([n == 0, a == 0, b == 0], [0.0, b * log_q, a * log_p], value)


@cache
def _laguerre_rule() -> tuple[Array, Array]:
    return scipy.special.roots_laguerre(24)


def _log_laguerre(rate: Array, bend: Callable[[Array], Array]) -> Array:
    """Return the log of the integral of exp(-rate y + bend(y)) over y > 0, for a gentle bend."""
    total = sum(w * np.exp(bend(y / rate)) for y, w in zip(*_laguerre_rule(), strict=True))
    return np.log(total / rate)


def poisson_log_tails(n: Any, lam: Any) -> tuple[Array, Array]:
    """Return log P(N <= n) and log P(N > n) for N Poisson with mean ``lam``.

    SciPy's incomplete gamma function serves near the mean. Further out it underflows, and for a
    large mean its series is cut short, so a tail is the nearest probability times an integral.
    """
    n, lam = np.broadcast_arrays(np.asarray(n, dtype=float), np.asarray(lam, dtype=float))
    with np.errstate(divide="ignore"):
        lower = np.log(scipy.special.gammaincc(n + 1, lam))
        upper = np.log(scipy.special.gammainc(n + 1, lam))
    far = 4 * np.sqrt(np.maximum(lam, n))
    if (left := lam - n > far).any():
        k, m = n[left], lam[left]
        integral = _log_laguerre(m - k, lambda y: k * (np.log1p(y) - y))
        lower[left] = log_poisson(k, m) + np.log(m) + integral
    if (right := (n - lam > far) | (upper < -600)).any():
        k, m = n[right] + 1, lam[right]
        integral = _log_laguerre(k - m, lambda y: -m * (np.expm1(-y) + y))
        upper[right] = log_poisson(k, m) + np.log(k) + integral
    return lower, upper


def _log_beta_tail(a: Array, b: Array, p: float, q: float) -> Array:
    """Return the log of the incomplete beta function I_p(a, b), for p far below a / (a + b)."""
    odds = p / q
    integral = _log_laguerre(
        a - (b - 1) * odds, lambda y: (b - 1) * (np.log1p(-odds * np.expm1(-y)) - odds * y)
    )
    return log_beta_term(a, b, p, q) + np.log(a * (b / (a + b)) / q) + integral


def beta_log_tails(a: Any, b: Any, p: float, q: float) -> tuple[Array, Array]:
    """Return the logs of the incomplete beta function I_p(a, b) and of 1 - I_p(a, b)."""
    if p > q:
        return beta_log_tails(b, a, q, p)[::-1]
    a, b = np.broadcast_arrays(np.asarray(a, dtype=float), np.asarray(b, dtype=float))
    # For a whole b and a small whole a, SciPy sums powers of 1 - p. The rounding error of 1 - p is
    # then multiplied by b.
    b = np.where((a < 50) & (b > 1e4), np.nextafter(b, np.inf), b)
    value = scipy.special.betainc(a, b, p)
    other = 1 - value
    high = value > 0.5
    if hasattr(scipy.special, "betaincc"):
        other[high] = scipy.special.betaincc(a[high], b[high], p)
    else:
        other[high] = scipy.special.betainc(b[high], a[high], q)
    if (huge := (b > 1e100) & (a < 1e20)).any():
        # SciPy may give NaN here, where the beta variable is a gamma variable over b.
        value[huge] = scipy.special.gammainc(a[huge], b[huge] * p)
        other[huge] = scipy.special.gammaincc(a[huge], b[huge] * p)
    with np.errstate(divide="ignore"):
        lower, upper = np.log(value), np.log(other)
    # With a tiny shape, a tail probability can be small even close to the mean.
    remote = np.where(np.minimum(a, b) > 1e-30, -230, -700)
    if (far := lower < remote).any():
        lower[far] = _log_beta_tail(a[far], b[far], p, q)
    if (far := upper < remote).any():
        upper[far] = _log_beta_tail(b[far], a[far], q, p)
    return lower, upper
