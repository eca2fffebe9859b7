"""Incomplete gamma and beta integrals where scipy.special stops: in logs, and at negative order.

Arguments broadcast. Callers silence NumPy's floating-point warnings.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from pyactuar._core import Array

TINY = 1e-280
_MAX_TERMS = 100_000


def patch(out: Array, mask: Any, formula: Callable[..., Any], *arguments: Any) -> Array:
    """Overwrite ``out`` where ``mask`` holds, evaluating ``formula`` only there."""
    if np.count_nonzero(mask):
        mask = np.broadcast_to(mask, out.shape)
        out[mask] = formula(*(np.broadcast_to(a, out.shape)[mask] for a in arguments))
    return out


def everywhere(condition: Any) -> bool:
    """Return ``np.all(condition)``, quickly for a Python bool."""
    return condition if isinstance(condition, bool) else bool(condition.all())


def log1mexp(x: Array) -> Array:
    """Return log(1 - exp(x)) for x <= 0."""
    return np.where(x > -math.log(2), np.log(-np.expm1(x)), np.log1p(-np.exp(x)))


def log_of(p: Array, q: Array) -> Array:
    """Return log(p), given q = 1 - p as well."""
    return np.where(p < 0.5, np.log(p), np.log1p(-q))


def log_ratio(x: Array, scale: Any) -> Array:
    """Return log(x / scale), also where the quotient over- or underflows; -inf for x <= 0."""
    x = np.maximum(x, 0.0)
    out = np.log(x / scale)
    return patch(out, abs(out) > 700, lambda x, scale: np.log(x) - np.log(scale), x, scale)


def log_rising(a: Any, s: Any) -> Any:
    """Return log(Gamma(a + s) / Gamma(a)), or infinity where a + s <= 0."""
    value = np.log(scipy.special.poch(a, s))
    if everywhere((abs(value) < 650) & (a + s > 0)):
        return value
    difference = scipy.special.gammaln(a + s) - scipy.special.gammaln(a)
    return np.where(a + s > 0, np.where(abs(value) < 650, value, difference), np.inf)


def log_gamma_kernel(a: Any, z: Any, logz: Any) -> Array:
    """Return log(z^a exp(-z) / Gamma(a)); for large a, expanded about z = a so nothing cancels."""
    plain = a * logz - z - scipy.special.gammaln(a)
    if everywhere(a < 50):
        return plain
    d = (z - a) / a
    deviance = np.where(abs(d) < 0.5, np.log1p(d), logz - np.log(a)) - d
    r = 1 / np.square(a)
    stirling = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r / 1680))) / a
    return np.where(a < 50, plain, a * deviance + 0.5 * np.log(a / (2 * math.pi)) - stirling)


def log_beta_kernel(a: Any, b: Any, logx: Array, logy: Array) -> Array:
    """Return log(x^a y^b / B(a, b)), where x + y = 1."""
    n = a + b
    if everywhere(n < 100):
        return a * logx + b * logy - scipy.special.betaln(a, b)
    logn = np.log(n)
    return (
        log_gamma_kernel(a, n * np.exp(logx), logn + logx)
        + log_gamma_kernel(b, n * np.exp(logy), logn + logy)
        - log_gamma_kernel(n, n, logn)
    )


def _fraction(first: Array, term: Callable[[int], tuple[Any, Any]]) -> Array:
    """Evaluate 1 / (first + a1 / (b1 + a2 / (b2 + ...))) by Lentz's method."""
    c, d = first.copy(), np.zeros_like(first)
    value = first.copy()
    settled = np.zeros(first.shape, dtype=int)
    for i in range(1, _MAX_TERMS):
        numerator, denominator = term(i)
        d = denominator + numerator * d
        c = denominator + numerator / c
        d = 1 / np.where(d == 0, 1e-300, d)
        c = np.where(c == 0, 1e-300, c)
        value *= np.where(settled < 2, c * d, 1.0)
        settled = np.where((abs(c * d - 1) > 5e-16) & (settled < 2), 0, settled + 1)
        if settled.min() >= 2:
            return 1 / value
    raise ArithmeticError("a continued fraction did not converge: the shapes are too extreme.")


def _gamma_fraction(a: Array, z: Array) -> Array:
    """Return Gamma(a, z) / (z^a exp(-z)), for z >= max(1, a)."""
    return _fraction(z + 1 - a, lambda i: (i * (a - i), z + 2 * i + 1 - a))


def _beta_fraction(a: Array, b: Array, x: Array) -> Array:
    """Return B(x; a, b) / (x^a (1 - x)^b), for x below the bulk (DLMF 8.17.22)."""

    def term(i: int) -> tuple[Array, float]:
        m = i // 2
        top = -(a + m) * (a + b + m) if i % 2 else m * (b - m)
        return top * x / ((a + i - 1) * (a + i)), 1.0

    return _fraction(np.ones_like(x), term) / a


def _log_lower_series(a: Array, z: Array, logz: Array) -> Array:
    """Return log P(a, z) for z well below a, by the continued fraction of DLMF 8.9.1."""

    def term(i: int) -> tuple[Array, Array]:
        return (-(a + i // 2) if i % 2 else i // 2) * z, a + i

    return log_gamma_kernel(a, z, logz) + np.log(_fraction(a + 0.0, term))


def gamma_tail(a: Any, z: Array, upper: bool) -> Array:
    """Return the regularized incomplete gamma function, P(a, z) or Q(a, z)."""
    if everywhere(a == 1):
        return np.exp(-z) if upper else -np.expm1(-z)
    out = scipy.special.gammaincc(a, z) if upper else scipy.special.gammainc(a, z)
    if everywhere(a < 1e4):
        return out

    # For a large shape, scipy cuts its series short in the lower tail.
    def summed(a: Array, z: Array) -> Array:
        lower = np.exp(_log_lower_series(a, z, np.log(z)))
        return 1 - lower if upper else lower

    return patch(out, (a >= 1e4) & (z < a - 4 * np.sqrt(a)), summed, a, z)


def log_gamma_tail(a: Any, z: Array, logz: Array, upper: bool) -> Array:
    """Return the logarithm of ``gamma_tail``, also where that or z underflows."""

    def far(a: Array, z: Array, logz: Array) -> Array:
        if upper:
            return log_gamma_kernel(a, z, logz) + np.log(_gamma_fraction(a, z))
        return _log_lower_series(a, z, logz)

    def first_term(a: Array, logz: Array) -> Array:
        lower = a * logz - scipy.special.gammaln(a + 1)
        return log1mexp(lower) if upper else lower

    p = gamma_tail(a, z, upper)
    out = log_of(p, gamma_tail(a, z, not upper))
    patch(out, (p < TINY) & (z >= TINY) & (z < np.inf), far, a, z, logz)
    return patch(out, z < TINY, first_term, a, logz)


def beta_tail(a: Any, b: Any, logx: Array, logy: Array) -> Array:
    """Return the regularized incomplete beta function I(x; a, b), where x + y = 1."""
    if everywhere(b == 1):
        return np.exp(a * logx)
    if everywhere(a == 1):
        return -np.expm1(b * logy)
    x, y = np.exp(logx), np.exp(logy)
    low = x <= 0.5
    out = scipy.special.betainc(np.where(low, a, b), np.where(low, b, a), np.minimum(x, y))
    out = np.where(low, out, 1 - out)
    patch(out, ~low & (out < 0.1), scipy.special.betaincc, b, a, y)

    def first_term(a: Array, b: Array, logx: Array) -> Array:
        return a * logx - np.log(a) - scipy.special.betaln(a, b)

    patch(out, x < TINY, lambda *v: np.exp(first_term(*v)), a, b, logx)
    return patch(out, y < TINY, lambda *v: -np.expm1(first_term(*v)), b, a, logy)


def log_beta_tail(a: Any, b: Any, logx: Array, logy: Array) -> Array:
    """Return the logarithm of ``beta_tail``, also where that underflows."""

    def far(a: Array, b: Array, logx: Array, logy: Array) -> Array:
        return log_beta_kernel(a, b, logx, logy) + np.log(_beta_fraction(a, b, np.exp(logx)))

    if everywhere(b == 1):
        return a * logx
    p = beta_tail(a, b, logx, logy)
    out = log_of(p, beta_tail(b, a, logy, logx))
    return patch(out, (p < 1e-200) & (logx > -np.inf), far, a, b, logx, logy)


def _power_integral(c: Array, shift: Array, span: Array) -> Array:
    """Return exp(-shift) times the integral of s^(c - 1) from exp(-span) to 1, for any c."""
    return span * scipy.special.exprel(-abs(c) * span) * np.exp(np.maximum(-c * span, 0) - shift)


def log_upper_gamma(a: Array, z: Array, logz: Array) -> Array:
    """Return log Gamma(a, z), not regularized, for a <= 0.

    Below z = 1, the integral from z to 1 is added term by term, which has no pole at whole a.
    """
    cut = np.maximum(z, 1.0)
    beyond = a * np.log(cut) - cut + np.log(_gamma_fraction(a, np.minimum(cut, 1e300)))
    span = np.maximum(-logz, 0.0)
    shift = -a * span
    near = sum(
        (-1) ** n / math.factorial(n) * _power_integral(a + n, shift, span) for n in range(20)
    )
    return np.where(z < np.inf, np.logaddexp(beyond, np.log(near) + shift), -np.inf)


def log_lower_beta(a: Array, b: Array, logx: Array, logy: Array) -> Array:
    """Return log B(x; a, b), not regularized, for a > 0 >= b, where x + y = 1.

    The part of the integral close to 1 is added term by term, which has no pole at whole b.
    """
    edge = 1 / np.maximum(a, 2.0)
    span = np.maximum(np.log(edge) - logy, 0.0)
    logx = np.where(span > 0, np.log1p(-edge), logx)
    logy = np.maximum(logy, np.log(edge))
    start = a * logx + b * logy + np.log(_beta_fraction(a, b, np.exp(logx)))
    shift = -b * span
    near, coefficient = np.zeros_like(span), np.ones_like(span)
    for n in range(60):
        near += coefficient * _power_integral(b + n, shift, span)
        coefficient *= (n + 1 - a) * edge / (n + 1)
    return np.logaddexp(start, np.log(near) + shift + b * np.log(edge))


def beta_quantile(a: Any, b: Any, p: Array, q: Array) -> Array:
    """Return log(x) such that I(x; a, b) = p = 1 - q; accurate near x = 0 and near x = 1."""
    if everywhere(b == 1):
        return log_of(p, q) / a
    if everywhere(a == 1):
        return log1mexp(log_of(q, p) / b)

    def solve(a: Array, b: Array, p: Array, q: Array) -> Array:
        x = patch(np.full(p.shape, np.nan), p <= q, scipy.special.betaincinv, a, b, p)
        return patch(x, p > q, scipy.special.betainccinv, a, b, q)

    x = solve(a, b, p, q)
    return patch(np.log(x), x > 0.5, lambda *v: np.log1p(-solve(*v)), b, a, q, p)


def log_gamma_variates(rng: "np.random.Generator", a: Any, size: Any) -> Array:
    """Return logarithms of standard gamma variates, which for a small shape would underflow."""
    if everywhere(a >= 0.5):
        return np.log(rng.standard_gamma(a, size))
    return np.log(rng.standard_gamma(a + 1, size)) - rng.standard_exponential(size) / a
