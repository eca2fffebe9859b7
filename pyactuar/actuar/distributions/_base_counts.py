"""Base R's Poisson, binomial, negative binomial and geometric."""

from typing import Any

from numpy.typing import ArrayLike

from pyactuar import counts
from pyactuar._core import Seed
from pyactuar.actuar.distributions import _count_calls as calls
from pyactuar.actuar.distributions._calls import r_function
from pyactuar.actuar.distributions._count_calls import Model

__all__ = [
    "dbinom",
    "dgeom",
    "dnbinom",
    "dpois",
    "pbinom",
    "pgeom",
    "pnbinom",
    "ppois",
    "qbinom",
    "qgeom",
    "qnbinom",
    "qpois",
    "rbinom",
    "rgeom",
    "rnbinom",
    "rpois",
]


@r_function
def dpois(x: ArrayLike, lambda_: ArrayLike, log: bool = False) -> Any:
    """Return the Poisson probabilities."""
    return Model(calls.poisson, lambda_=lambda_).density(x, log)


@r_function
def ppois(q: ArrayLike, lambda_: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Return the Poisson distribution function."""
    return Model(calls.poisson, lambda_=lambda_).probability(q, lower_tail, log_p)


@r_function
def qpois(p: ArrayLike, lambda_: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Return the Poisson quantile function."""
    return Model(calls.poisson, lambda_=lambda_).quantile(p, lower_tail, log_p)


@r_function
def rpois(n: ArrayLike, lambda_: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the Poisson random variates."""
    return calls.draw_poisson(n, lambda_, seed)


@r_function
def dbinom(x: ArrayLike, size: ArrayLike, prob: ArrayLike, log: bool = False) -> Any:
    """Return the binomial probabilities."""
    return Model(counts.Binomial, size=size, prob=prob).density(x, log)


@r_function
def pbinom(
    q: ArrayLike, size: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the binomial distribution function."""
    return Model(counts.Binomial, size=size, prob=prob).probability(q, lower_tail, log_p)


@r_function
def qbinom(
    p: ArrayLike, size: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the binomial quantile function."""
    return Model(counts.Binomial, size=size, prob=prob).quantile(p, lower_tail, log_p)


@r_function
def rbinom(n: ArrayLike, size: ArrayLike, prob: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the binomial random variates."""
    return calls.draw_binomial(n, size, prob, seed)


@r_function
def dnbinom(
    x: ArrayLike,
    size: ArrayLike,
    prob: ArrayLike | None = None,
    mu: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the negative binomial probabilities."""
    return calls.negative_binomial(size, prob, mu).density(x, log)


@r_function
def pnbinom(
    q: ArrayLike,
    size: ArrayLike,
    prob: ArrayLike | None = None,
    mu: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the negative binomial distribution function."""
    return calls.negative_binomial(size, prob, mu).probability(q, lower_tail, log_p)


@r_function
def qnbinom(
    p: ArrayLike,
    size: ArrayLike,
    prob: ArrayLike | None = None,
    mu: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the negative binomial quantile function."""
    return calls.negative_binomial(size, prob, mu).quantile(p, lower_tail, log_p)


@r_function
def rnbinom(
    n: ArrayLike,
    size: ArrayLike,
    prob: ArrayLike | None = None,
    mu: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the negative binomial random variates."""
    return calls.draw_negative_binomial(n, size, prob, mu, seed)


@r_function
def dgeom(x: ArrayLike, prob: ArrayLike, log: bool = False) -> Any:
    """Return the geometric probabilities."""
    return Model(counts.Geometric, prob=prob).density(x, log)


@r_function
def pgeom(q: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Return the geometric distribution function."""
    return Model(counts.Geometric, prob=prob).probability(q, lower_tail, log_p)


@r_function
def qgeom(p: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Return the geometric quantile function."""
    return Model(counts.Geometric, prob=prob).quantile(p, lower_tail, log_p)


@r_function
def rgeom(n: ArrayLike, prob: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the geometric random variates."""
    return calls.draw_negative_binomial(n, 1, prob, None, seed)
