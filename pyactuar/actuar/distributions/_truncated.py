"""The zero-truncated counts and the logarithmic."""

from typing import Any

from numpy.typing import ArrayLike

from pyactuar import counts
from pyactuar._core import Seed
from pyactuar.actuar.distributions import _count_calls as calls
from pyactuar.actuar.distributions._calls import r_function
from pyactuar.actuar.distributions._count_calls import Model

__all__ = [
    "dlogarithmic",
    "dztbinom",
    "dztgeom",
    "dztnbinom",
    "dztpois",
    "plogarithmic",
    "pztbinom",
    "pztgeom",
    "pztnbinom",
    "pztpois",
    "qlogarithmic",
    "qztbinom",
    "qztgeom",
    "qztnbinom",
    "qztpois",
    "rlogarithmic",
    "rztbinom",
    "rztgeom",
    "rztnbinom",
    "rztpois",
]


@r_function
def dztpois(x: ArrayLike, lambda_: ArrayLike, log: bool = False) -> Any:
    """Return the zero-truncated Poisson probabilities."""
    return Model(calls.truncated_poisson, lambda_=lambda_).density(x, log)


@r_function
def pztpois(q: ArrayLike, lambda_: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Return the zero-truncated Poisson distribution function."""
    return Model(calls.truncated_poisson, lambda_=lambda_).probability(q, lower_tail, log_p)


@r_function
def qztpois(p: ArrayLike, lambda_: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Return the zero-truncated Poisson quantile function."""
    return Model(calls.truncated_poisson, lambda_=lambda_).quantile(p, lower_tail, log_p)


@r_function
def rztpois(n: ArrayLike, lambda_: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the zero-truncated Poisson random variates."""
    return Model(calls.truncated_poisson, lambda_=lambda_).variates(n, seed)


@r_function
def dztbinom(x: ArrayLike, size: ArrayLike, prob: ArrayLike, log: bool = False) -> Any:
    """Return the zero-truncated binomial probabilities."""
    return Model(calls.truncated_binomial, size=size, prob=prob).density(x, log)


@r_function
def pztbinom(
    q: ArrayLike, size: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the zero-truncated binomial distribution function."""
    return Model(calls.truncated_binomial, size=size, prob=prob).probability(q, lower_tail, log_p)


@r_function
def qztbinom(
    p: ArrayLike, size: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the zero-truncated binomial quantile function."""
    return Model(calls.truncated_binomial, size=size, prob=prob).quantile(p, lower_tail, log_p)


@r_function
def rztbinom(n: ArrayLike, size: ArrayLike, prob: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the zero-truncated binomial random variates."""
    return Model(calls.truncated_binomial, size=size, prob=prob).variates(n, seed)


@r_function
def dztnbinom(x: ArrayLike, size: ArrayLike, prob: ArrayLike, log: bool = False) -> Any:
    """Return the zero-truncated negative binomial probabilities."""
    return Model(calls.truncated_negative_binomial, size=size, prob=prob).density(x, log)


@r_function
def pztnbinom(
    q: ArrayLike, size: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the zero-truncated negative binomial distribution function."""
    model = Model(calls.truncated_negative_binomial, size=size, prob=prob)
    return model.probability(q, lower_tail, log_p)


@r_function
def qztnbinom(
    p: ArrayLike, size: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the zero-truncated negative binomial quantile function."""
    model = Model(calls.truncated_negative_binomial, size=size, prob=prob)
    return model.quantile(p, lower_tail, log_p)


@r_function
def rztnbinom(n: ArrayLike, size: ArrayLike, prob: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the zero-truncated negative binomial random variates."""
    return Model(calls.truncated_negative_binomial, size=size, prob=prob).variates(n, seed)


@r_function
def dztgeom(x: ArrayLike, prob: ArrayLike, log: bool = False) -> Any:
    """Return the zero-truncated geometric probabilities."""
    return Model(calls.truncated_geometric, prob=prob).density(x, log)


@r_function
def pztgeom(q: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Return the zero-truncated geometric distribution function."""
    return Model(calls.truncated_geometric, prob=prob).probability(q, lower_tail, log_p)


@r_function
def qztgeom(p: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Return the zero-truncated geometric quantile function."""
    return Model(calls.truncated_geometric, prob=prob).quantile(p, lower_tail, log_p)


@r_function
def rztgeom(n: ArrayLike, prob: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the zero-truncated geometric random variates."""
    return Model(calls.truncated_geometric, prob=prob).variates(n, seed)


@r_function
def dlogarithmic(x: ArrayLike, prob: ArrayLike, log: bool = False) -> Any:
    """Return the logarithmic probabilities."""
    return Model(counts.Logarithmic, prob=prob).density(x, log)


@r_function
def plogarithmic(
    q: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the logarithmic distribution function."""
    return Model(counts.Logarithmic, prob=prob).probability(q, lower_tail, log_p)


@r_function
def qlogarithmic(
    p: ArrayLike, prob: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the logarithmic quantile function."""
    return Model(counts.Logarithmic, prob=prob).quantile(p, lower_tail, log_p)


@r_function
def rlogarithmic(n: ArrayLike, prob: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the logarithmic random variates."""
    return Model(counts.Logarithmic, prob=prob).variates(n, seed)
