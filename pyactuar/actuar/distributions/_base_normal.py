"""Base R's normal, lognormal, uniform and beta, with actuar's moments."""

from typing import Any

from numpy.typing import ArrayLike

from pyactuar import severities
from pyactuar._core import Seed
from pyactuar.actuar.distributions import _calls
from pyactuar.actuar.distributions._calls import r_function

__all__ = [
    "dbeta",
    "dlnorm",
    "dnorm",
    "dunif",
    "levbeta",
    "levlnorm",
    "levunif",
    "mbeta",
    "mgfnorm",
    "mgfunif",
    "mlnorm",
    "mnorm",
    "munif",
    "pbeta",
    "plnorm",
    "pnorm",
    "punif",
    "qbeta",
    "qlnorm",
    "qnorm",
    "qunif",
    "rbeta",
    "rlnorm",
    "rnorm",
    "runif",
]


@r_function
def dnorm(x: ArrayLike, mean: ArrayLike = 0, sd: ArrayLike = 1, log: bool = False) -> Any:
    """Return the normal density; see `severities.Normal`."""
    return _calls.density(severities.Normal(mean, sd), x, log)


@r_function
def pnorm(
    q: ArrayLike,
    mean: ArrayLike = 0,
    sd: ArrayLike = 1,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the normal distribution function; see `severities.Normal`."""
    return _calls.probability(severities.Normal(mean, sd), q, lower_tail, log_p)


@r_function
def qnorm(
    p: ArrayLike,
    mean: ArrayLike = 0,
    sd: ArrayLike = 1,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the normal quantile function; see `severities.Normal`."""
    return _calls.quantile(severities.Normal(mean, sd), p, lower_tail, log_p)


@r_function
def rnorm(n: ArrayLike, mean: ArrayLike = 0, sd: ArrayLike = 1, *, seed: Seed = None) -> Any:
    """Return the normal random variates; see `severities.Normal`."""
    return _calls.variates(severities.Normal(mean, sd), n, seed)


@r_function
def mnorm(order: ArrayLike, mean: ArrayLike = 0, sd: ArrayLike = 1) -> Any:
    """Return the normal raw moment; see `severities.Normal`."""
    return _calls.moment(severities.Normal(mean, sd), order)


@r_function
def mgfnorm(t: ArrayLike, mean: ArrayLike = 0, sd: ArrayLike = 1, log: bool = False) -> Any:
    """Return the normal generating function; see `severities.Normal`."""
    return _calls.generating(severities.Normal(mean, sd), t, log)


@r_function
def dlnorm(x: ArrayLike, meanlog: ArrayLike = 0, sdlog: ArrayLike = 1, log: bool = False) -> Any:
    """Return the lognormal density; see `severities.Lognormal`."""
    return _calls.density(severities.Lognormal(meanlog, sdlog), x, log)


@r_function
def plnorm(
    q: ArrayLike,
    meanlog: ArrayLike = 0,
    sdlog: ArrayLike = 1,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the lognormal distribution function; see `severities.Lognormal`."""
    return _calls.probability(severities.Lognormal(meanlog, sdlog), q, lower_tail, log_p)


@r_function
def qlnorm(
    p: ArrayLike,
    meanlog: ArrayLike = 0,
    sdlog: ArrayLike = 1,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the lognormal quantile function; see `severities.Lognormal`."""
    return _calls.quantile(severities.Lognormal(meanlog, sdlog), p, lower_tail, log_p)


@r_function
def rlnorm(n: ArrayLike, meanlog: ArrayLike = 0, sdlog: ArrayLike = 1, *, seed: Seed = None) -> Any:
    """Return the lognormal random variates; see `severities.Lognormal`."""
    return _calls.variates(severities.Lognormal(meanlog, sdlog), n, seed)


@r_function
def mlnorm(order: ArrayLike, meanlog: ArrayLike = 0, sdlog: ArrayLike = 1) -> Any:
    """Return the lognormal raw moment; see `severities.Lognormal`."""
    return _calls.moment(severities.Lognormal(meanlog, sdlog), order)


@r_function
def levlnorm(
    limit: ArrayLike, meanlog: ArrayLike = 0, sdlog: ArrayLike = 1, order: ArrayLike = 1
) -> Any:
    """Return the lognormal limited moment; see `severities.Lognormal`."""
    return _calls.limited(severities.Lognormal(meanlog, sdlog), limit, order)


@r_function
def dunif(x: ArrayLike, min: ArrayLike = 0, max: ArrayLike = 1, log: bool = False) -> Any:
    """Return the uniform density; see `severities.Uniform`."""
    return _calls.density(severities.Uniform(min, max), x, log)


@r_function
def punif(
    q: ArrayLike,
    min: ArrayLike = 0,
    max: ArrayLike = 1,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the uniform distribution function; see `severities.Uniform`."""
    return _calls.probability(severities.Uniform(min, max), q, lower_tail, log_p)


@r_function
def qunif(
    p: ArrayLike,
    min: ArrayLike = 0,
    max: ArrayLike = 1,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the uniform quantile function; see `severities.Uniform`."""
    return _calls.quantile(severities.Uniform(min, max), p, lower_tail, log_p)


@r_function
def runif(n: ArrayLike, min: ArrayLike = 0, max: ArrayLike = 1, *, seed: Seed = None) -> Any:
    """Return the uniform random variates; see `severities.Uniform`."""
    return _calls.variates(severities.Uniform(min, max), n, seed)


@r_function
def munif(order: ArrayLike, min: ArrayLike = 0, max: ArrayLike = 1) -> Any:
    """Return the uniform raw moment; see `severities.Uniform`."""
    return _calls.moment(severities.Uniform(min, max), order)


@r_function
def levunif(limit: ArrayLike, min: ArrayLike = 0, max: ArrayLike = 1, order: ArrayLike = 1) -> Any:
    """Return the uniform limited moment; see `severities.Uniform`."""
    return _calls.limited(severities.Uniform(min, max), limit, order)


@r_function
def mgfunif(t: ArrayLike, min: ArrayLike = 0, max: ArrayLike = 1, log: bool = False) -> Any:
    """Return the uniform generating function; see `severities.Uniform`."""
    return _calls.generating(severities.Uniform(min, max), t, log)


def _beta(shape1: ArrayLike, shape2: ArrayLike, ncp: ArrayLike) -> severities.Severity:
    if _calls.central(ncp):
        return severities.Beta(shape1, shape2)
    return severities.NoncentralBeta(shape1, shape2, ncp)


@r_function
def dbeta(
    x: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, ncp: ArrayLike = 0, log: bool = False
) -> Any:
    """Return the beta density; see `severities.Beta`."""
    return _calls.density(_beta(shape1, shape2, ncp), x, log)


@r_function
def pbeta(
    q: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    ncp: ArrayLike = 0,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the beta distribution function; see `severities.Beta`."""
    return _calls.probability(_beta(shape1, shape2, ncp), q, lower_tail, log_p)


@r_function
def qbeta(
    p: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    ncp: ArrayLike = 0,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the beta quantile function; see `severities.Beta`."""
    return _calls.quantile(_beta(shape1, shape2, ncp), p, lower_tail, log_p)


@r_function
def rbeta(
    n: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, ncp: ArrayLike = 0, *, seed: Seed = None
) -> Any:
    """Return the beta random variates; see `severities.Beta`."""
    return _calls.variates(_beta(shape1, shape2, ncp), n, seed)


@r_function
def mbeta(order: ArrayLike, shape1: ArrayLike, shape2: ArrayLike) -> Any:
    """Return the beta raw moment; see `severities.Beta`."""
    return _calls.moment(severities.Beta(shape1, shape2), order)


@r_function
def levbeta(limit: ArrayLike, shape1: ArrayLike, shape2: ArrayLike, order: ArrayLike = 1) -> Any:
    """Return the beta limited moment; see `severities.Beta`."""
    return _calls.limited(severities.Beta(shape1, shape2), limit, order)
