"""The Pareto, single-parameter Pareto, generalized Pareto and inverse Pareto."""

from typing import Any

from numpy.typing import ArrayLike

from pyactuar import severities
from pyactuar._core import Seed
from pyactuar.actuar.distributions import _calls
from pyactuar.actuar.distributions._calls import r_function, scale_from
from pyactuar.severities._family import ONE

__all__ = [
    "dgenpareto",
    "dinvpareto",
    "dpareto",
    "dpareto1",
    "levgenpareto",
    "levinvpareto",
    "levpareto",
    "levpareto1",
    "mgenpareto",
    "minvpareto",
    "mpareto",
    "mpareto1",
    "pgenpareto",
    "pinvpareto",
    "ppareto",
    "ppareto1",
    "qgenpareto",
    "qinvpareto",
    "qpareto",
    "qpareto1",
    "rgenpareto",
    "rinvpareto",
    "rpareto",
    "rpareto1",
]


@r_function
def dpareto(x: ArrayLike, shape: ArrayLike, scale: ArrayLike, log: bool = False) -> Any:
    """Return the Pareto density; see `severities.Pareto`."""
    return _calls.density(severities.Pareto(shape, scale), x, log)


@r_function
def ppareto(
    q: ArrayLike, shape: ArrayLike, scale: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the Pareto distribution function; see `severities.Pareto`."""
    return _calls.probability(severities.Pareto(shape, scale), q, lower_tail, log_p)


@r_function
def qpareto(
    p: ArrayLike, shape: ArrayLike, scale: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the Pareto quantile function; see `severities.Pareto`."""
    return _calls.quantile(severities.Pareto(shape, scale), p, lower_tail, log_p)


@r_function
def rpareto(n: ArrayLike, shape: ArrayLike, scale: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the Pareto random variates; see `severities.Pareto`."""
    return _calls.variates(severities.Pareto(shape, scale), n, seed)


@r_function
def mpareto(order: ArrayLike, shape: ArrayLike, scale: ArrayLike) -> Any:
    """Return the Pareto raw moment; see `severities.Pareto`."""
    return _calls.moment(severities.Pareto(shape, scale), order)


@r_function
def levpareto(limit: ArrayLike, shape: ArrayLike, scale: ArrayLike, order: ArrayLike = 1) -> Any:
    """Return the Pareto limited moment; see `severities.Pareto`."""
    return _calls.limited(severities.Pareto(shape, scale), limit, order)


@r_function
def dpareto1(x: ArrayLike, shape: ArrayLike, min: ArrayLike, log: bool = False) -> Any:
    """Return the single-parameter Pareto density; see `severities.Pareto1`."""
    return _calls.density(severities.Pareto1(shape, min), x, log)


@r_function
def ppareto1(
    q: ArrayLike, shape: ArrayLike, min: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the single-parameter Pareto distribution function; see `severities.Pareto1`."""
    return _calls.probability(severities.Pareto1(shape, min), q, lower_tail, log_p)


@r_function
def qpareto1(
    p: ArrayLike, shape: ArrayLike, min: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the single-parameter Pareto quantile function; see `severities.Pareto1`."""
    return _calls.quantile(severities.Pareto1(shape, min), p, lower_tail, log_p)


@r_function
def rpareto1(n: ArrayLike, shape: ArrayLike, min: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the single-parameter Pareto random variates; see `severities.Pareto1`."""
    return _calls.variates(severities.Pareto1(shape, min), n, seed)


@r_function
def mpareto1(order: ArrayLike, shape: ArrayLike, min: ArrayLike) -> Any:
    """Return the single-parameter Pareto raw moment; see `severities.Pareto1`."""
    return _calls.moment(severities.Pareto1(shape, min), order)


@r_function
def levpareto1(limit: ArrayLike, shape: ArrayLike, min: ArrayLike, order: ArrayLike = 1) -> Any:
    """Return the single-parameter Pareto limited moment; see `severities.Pareto1`."""
    return _calls.limited(severities.Pareto1(shape, min), limit, order)


@r_function
def dgenpareto(
    x: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the generalized Pareto density; see `severities.GeneralizedPareto`."""
    family = severities.GeneralizedPareto(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.density(family, x, log)


@r_function
def pgenpareto(
    q: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the generalized Pareto distribution function; see `severities.GeneralizedPareto`."""
    family = severities.GeneralizedPareto(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qgenpareto(
    p: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the generalized Pareto quantile function; see `severities.GeneralizedPareto`."""
    family = severities.GeneralizedPareto(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rgenpareto(
    n: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the generalized Pareto random variates; see `severities.GeneralizedPareto`."""
    family = severities.GeneralizedPareto(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.variates(family, n, seed)


@r_function
def mgenpareto(
    order: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
) -> Any:
    """Return the generalized Pareto raw moment; see `severities.GeneralizedPareto`."""
    family = severities.GeneralizedPareto(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.moment(family, order)


@r_function
def levgenpareto(
    limit: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the generalized Pareto limited moment; see `severities.GeneralizedPareto`."""
    family = severities.GeneralizedPareto(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)


@r_function
def dinvpareto(x: ArrayLike, shape: ArrayLike, scale: ArrayLike, log: bool = False) -> Any:
    """Return the inverse Pareto density; see `severities.InversePareto`."""
    return _calls.density(severities.InversePareto(shape, scale), x, log)


@r_function
def pinvpareto(
    q: ArrayLike, shape: ArrayLike, scale: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the inverse Pareto distribution function; see `severities.InversePareto`."""
    return _calls.probability(severities.InversePareto(shape, scale), q, lower_tail, log_p)


@r_function
def qinvpareto(
    p: ArrayLike, shape: ArrayLike, scale: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the inverse Pareto quantile function; see `severities.InversePareto`."""
    return _calls.quantile(severities.InversePareto(shape, scale), p, lower_tail, log_p)


@r_function
def rinvpareto(n: ArrayLike, shape: ArrayLike, scale: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the inverse Pareto random variates; see `severities.InversePareto`."""
    return _calls.variates(severities.InversePareto(shape, scale), n, seed)


@r_function
def minvpareto(order: ArrayLike, shape: ArrayLike, scale: ArrayLike) -> Any:
    """Return the inverse Pareto raw moment; see `severities.InversePareto`."""
    return _calls.moment(severities.InversePareto(shape, scale), order)


@r_function
def levinvpareto(limit: ArrayLike, shape: ArrayLike, scale: ArrayLike, order: ArrayLike = 1) -> Any:
    """Return the inverse Pareto limited moment; see `severities.InversePareto`."""
    return _calls.limited(severities.InversePareto(shape, scale), limit, order)
