"""Poisson, binomial and negative binomial counts with a different parameter at every point.

A regression likelihood needs these. For whole n inside the support and parameters inside their
ranges, each function returns the logarithm of the probability ("pmf"), of the lower tail ("cdf") or
of the upper tail ("sf"). Anywhere else it returns NaN, and the caller asks a count object.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar._core import Array
from pyactuar._numerics.special import log1mexp, log_beta_kernel, log_beta_tail, patch
from pyactuar.counts._special import log_poisson, poisson_log_tails


def poisson(what: str, n: Array, lambda_: Array) -> Array:
    """Return Poisson log probabilities."""

    def formula(n: Array, mean: Array) -> Array:
        if what == "pmf":
            return log_poisson(n, mean)
        wanted, other = poisson_log_tails(n, mean)[:: 1 if what == "cdf" else -1]
        return np.where(wanted <= other, wanted, log1mexp(other))

    return patch(_blank(n), _whole(n) & _positive(lambda_), formula, n, lambda_)


def binomial(what: str, n: Array, size: Array, prob: Array) -> Array:
    """Return binomial log probabilities."""

    def formula(n: Array, size: Array, logp: Array, logq: Array) -> Array:
        if what == "pmf":
            return log_beta_kernel(size - n, n + 1, logq, logp) - np.log(size - n) - logp
        return _tail(what, size - n, n + 1, logq, logp)

    inside = _whole(n) & _whole(size) & (n < size) & (prob > 0) & (prob < 1)
    return patch(_blank(n), inside, formula, n, size, np.log(prob), np.log1p(-prob))


def negative_binomial(what: str, n: Array, size: Array, prob: Array) -> Array:
    """Return negative binomial log probabilities."""
    return by_mean(what, n, size, size * (1 - prob) / np.where(prob > 0, prob, np.nan))


def by_mean(what: str, n: Array, size: Array, mu: Array) -> Array:
    """Return negative binomial log probabilities, given the mean."""

    def formula(n: Array, size: Array, logp: Array, logq: Array) -> Array:
        if what == "pmf":
            return log_beta_kernel(size, n + 1, logp, logq) - np.log(size + n) - logq
        return _tail(what, size, n + 1, logp, logq)

    inside = _whole(n) & _positive(size) & _positive(mu) & (size < 1e8)
    return patch(_blank(n), inside, formula, n, size, -np.log1p(mu / size), -np.log1p(size / mu))


def _tail(what: str, a: Array, b: Array, logx: Array, logy: Array) -> Array:
    return log_beta_tail(a, b, logx, logy) if what == "cdf" else log_beta_tail(b, a, logy, logx)


def _blank(n: Array) -> Array:
    return np.full(n.shape, np.nan)


def _whole(n: Array) -> Any:
    return (n >= 0) & (n % 1 == 0)


def _positive(x: Array) -> Any:
    return (x > 0) & (x < np.inf)


ARRAY_FORMULAS: dict[str, Callable[..., Array]] = {
    "poisson": poisson,
    "binomial": binomial,
    "negative binomial": negative_binomial,
    "negative binomial by mean": by_mean,
}
