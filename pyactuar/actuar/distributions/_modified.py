"""The zero-modified counts."""

from typing import Any

from numpy.typing import ArrayLike

from pyactuar import counts
from pyactuar._core import Seed
from pyactuar.actuar.distributions import _count_calls as calls
from pyactuar.actuar.distributions._calls import r_function

__all__ = [
    "dzmbinom",
    "dzmgeom",
    "dzmlogarithmic",
    "dzmnbinom",
    "dzmpois",
    "pzmbinom",
    "pzmgeom",
    "pzmlogarithmic",
    "pzmnbinom",
    "pzmpois",
    "qzmbinom",
    "qzmgeom",
    "qzmlogarithmic",
    "qzmnbinom",
    "qzmpois",
    "rzmbinom",
    "rzmgeom",
    "rzmlogarithmic",
    "rzmnbinom",
    "rzmpois",
]


@r_function
def dzmpois(x: ArrayLike, lambda_: ArrayLike, p0: ArrayLike, log: bool = False) -> Any:
    """Return the zero-modified Poisson probabilities."""
    return calls.modified(calls.truncated_poisson, p0, lambda_=lambda_).density(x, log)


@r_function
def pzmpois(
    q: ArrayLike, lambda_: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the zero-modified Poisson distribution function."""
    model = calls.modified(calls.truncated_poisson, p0, lambda_=lambda_)
    return model.probability(q, lower_tail, log_p)


@r_function
def qzmpois(
    p: ArrayLike, lambda_: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the zero-modified Poisson quantile function."""
    model = calls.modified(calls.truncated_poisson, p0, lambda_=lambda_)
    return model.quantile(p, lower_tail, log_p)


@r_function
def rzmpois(n: ArrayLike, lambda_: ArrayLike, p0: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the zero-modified Poisson random variates."""
    return calls.modified(calls.truncated_poisson, p0, lambda_=lambda_).variates(n, seed)


@r_function
def dzmbinom(
    x: ArrayLike, size: ArrayLike, prob: ArrayLike, p0: ArrayLike, log: bool = False
) -> Any:
    """Return the zero-modified binomial probabilities."""
    return calls.modified(calls.truncated_binomial, p0, size=size, prob=prob).density(x, log)


@r_function
def pzmbinom(
    q: ArrayLike,
    size: ArrayLike,
    prob: ArrayLike,
    p0: ArrayLike,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the zero-modified binomial distribution function."""
    model = calls.modified(calls.truncated_binomial, p0, size=size, prob=prob)
    return model.probability(q, lower_tail, log_p)


@r_function
def qzmbinom(
    p: ArrayLike,
    size: ArrayLike,
    prob: ArrayLike,
    p0: ArrayLike,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the zero-modified binomial quantile function."""
    model = calls.modified(calls.truncated_binomial, p0, size=size, prob=prob)
    return model.quantile(p, lower_tail, log_p)


@r_function
def rzmbinom(
    n: ArrayLike, size: ArrayLike, prob: ArrayLike, p0: ArrayLike, *, seed: Seed = None
) -> Any:
    """Return the zero-modified binomial random variates."""
    return calls.modified(calls.truncated_binomial, p0, size=size, prob=prob).variates(n, seed)


@r_function
def dzmnbinom(
    x: ArrayLike, size: ArrayLike, prob: ArrayLike, p0: ArrayLike, log: bool = False
) -> Any:
    """Return the zero-modified negative binomial probabilities."""
    model = calls.modified(calls.truncated_negative_binomial, p0, size=size, prob=prob)
    return model.density(x, log)


@r_function
def pzmnbinom(
    q: ArrayLike,
    size: ArrayLike,
    prob: ArrayLike,
    p0: ArrayLike,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the zero-modified negative binomial distribution function."""
    model = calls.modified(calls.truncated_negative_binomial, p0, size=size, prob=prob)
    return model.probability(q, lower_tail, log_p)


@r_function
def qzmnbinom(
    p: ArrayLike,
    size: ArrayLike,
    prob: ArrayLike,
    p0: ArrayLike,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the zero-modified negative binomial quantile function."""
    model = calls.modified(calls.truncated_negative_binomial, p0, size=size, prob=prob)
    return model.quantile(p, lower_tail, log_p)


@r_function
def rzmnbinom(
    n: ArrayLike, size: ArrayLike, prob: ArrayLike, p0: ArrayLike, *, seed: Seed = None
) -> Any:
    """Return the zero-modified negative binomial random variates."""
    model = calls.modified(calls.truncated_negative_binomial, p0, size=size, prob=prob)
    return model.variates(n, seed)


@r_function
def dzmgeom(x: ArrayLike, prob: ArrayLike, p0: ArrayLike, log: bool = False) -> Any:
    """Return the zero-modified geometric probabilities."""
    return calls.modified(calls.truncated_geometric, p0, prob=prob).density(x, log)


@r_function
def pzmgeom(
    q: ArrayLike, prob: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the zero-modified geometric distribution function."""
    model = calls.modified(calls.truncated_geometric, p0, prob=prob)
    return model.probability(q, lower_tail, log_p)


@r_function
def qzmgeom(
    p: ArrayLike, prob: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the zero-modified geometric quantile function."""
    return calls.modified(calls.truncated_geometric, p0, prob=prob).quantile(p, lower_tail, log_p)


@r_function
def rzmgeom(n: ArrayLike, prob: ArrayLike, p0: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the zero-modified geometric random variates."""
    return calls.modified(calls.truncated_geometric, p0, prob=prob).variates(n, seed)


@r_function
def dzmlogarithmic(x: ArrayLike, prob: ArrayLike, p0: ArrayLike, log: bool = False) -> Any:
    """Return the zero-modified logarithmic probabilities."""
    return calls.modified(counts.Logarithmic, p0, prob=prob).density(x, log)


@r_function
def pzmlogarithmic(
    q: ArrayLike, prob: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the zero-modified logarithmic distribution function."""
    return calls.modified(counts.Logarithmic, p0, prob=prob).probability(q, lower_tail, log_p)


@r_function
def qzmlogarithmic(
    p: ArrayLike, prob: ArrayLike, p0: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the zero-modified logarithmic quantile function."""
    return calls.modified(counts.Logarithmic, p0, prob=prob).quantile(p, lower_tail, log_p)


@r_function
def rzmlogarithmic(n: ArrayLike, prob: ArrayLike, p0: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the zero-modified logarithmic random variates."""
    return calls.modified(counts.Logarithmic, p0, prob=prob).variates(n, seed)
