"""Base R's gamma, exponential, Weibull and chi-squared, with actuar's moments."""

from typing import Any

from numpy.typing import ArrayLike

from pyactuar import severities
from pyactuar._core import Seed
from pyactuar.actuar.distributions import _calls
from pyactuar.actuar.distributions._calls import r_function, scale_from
from pyactuar.severities._family import ONE

__all__ = [
    "dchisq",
    "dexp",
    "dgamma",
    "dweibull",
    "levchisq",
    "levexp",
    "levgamma",
    "levweibull",
    "mchisq",
    "mexp",
    "mgamma",
    "mgfchisq",
    "mgfexp",
    "mgfgamma",
    "mweibull",
    "pchisq",
    "pexp",
    "pgamma",
    "pweibull",
    "qchisq",
    "qexp",
    "qgamma",
    "qweibull",
    "rchisq",
    "rexp",
    "rgamma",
    "rweibull",
]


@r_function
def dgamma(
    x: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the gamma density; see `severities.Gamma`."""
    return _calls.density(severities.Gamma(shape, rate, scale=scale), x, log)


@r_function
def pgamma(
    q: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the gamma distribution function; see `severities.Gamma`."""
    return _calls.probability(severities.Gamma(shape, rate, scale=scale), q, lower_tail, log_p)


@r_function
def qgamma(
    p: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the gamma quantile function; see `severities.Gamma`."""
    return _calls.quantile(severities.Gamma(shape, rate, scale=scale), p, lower_tail, log_p)


@r_function
def rgamma(
    n: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the gamma random variates; see `severities.Gamma`."""
    return _calls.variates(severities.Gamma(shape, rate, scale=scale), n, seed)


@r_function
def mgamma(
    order: ArrayLike, shape: ArrayLike, rate: ArrayLike = ONE, scale: ArrayLike | None = None
) -> Any:
    """Return the gamma raw moment; see `severities.Gamma`."""
    return _calls.moment(severities.Gamma(shape, scale=scale_from(rate, scale)), order)


@r_function
def levgamma(
    limit: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the gamma limited moment; see `severities.Gamma`."""
    return _calls.limited(severities.Gamma(shape, scale=scale_from(rate, scale)), limit, order)


@r_function
def mgfgamma(
    t: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the gamma generating function; see `severities.Gamma`."""
    return _calls.generating(severities.Gamma(shape, scale=scale_from(rate, scale)), t, log)


@r_function
def dexp(x: ArrayLike, rate: ArrayLike = 1, log: bool = False) -> Any:
    """Return the exponential density; see `severities.Exponential`."""
    return _calls.density(severities.Exponential(rate), x, log)


@r_function
def pexp(q: ArrayLike, rate: ArrayLike = 1, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Return the exponential distribution function; see `severities.Exponential`."""
    return _calls.probability(severities.Exponential(rate), q, lower_tail, log_p)


@r_function
def qexp(p: ArrayLike, rate: ArrayLike = 1, lower_tail: bool = True, log_p: bool = False) -> Any:
    """Return the exponential quantile function; see `severities.Exponential`."""
    return _calls.quantile(severities.Exponential(rate), p, lower_tail, log_p)


@r_function
def rexp(n: ArrayLike, rate: ArrayLike = 1, *, seed: Seed = None) -> Any:
    """Return the exponential random variates; see `severities.Exponential`."""
    return _calls.variates(severities.Exponential(rate), n, seed)


@r_function
def mexp(order: ArrayLike, rate: ArrayLike = 1) -> Any:
    """Return the exponential raw moment; see `severities.Exponential`."""
    return _calls.moment(severities.Exponential(rate), order)


@r_function
def levexp(limit: ArrayLike, rate: ArrayLike = 1, order: ArrayLike = 1) -> Any:
    """Return the exponential limited moment; see `severities.Exponential`."""
    return _calls.limited(severities.Exponential(rate), limit, order)


@r_function
def mgfexp(t: ArrayLike, rate: ArrayLike = 1, log: bool = False) -> Any:
    """Return the exponential generating function; see `severities.Exponential`."""
    return _calls.generating(severities.Exponential(rate), t, log)


@r_function
def dweibull(x: ArrayLike, shape: ArrayLike, scale: ArrayLike = 1, log: bool = False) -> Any:
    """Return the Weibull density; see `severities.Weibull`."""
    return _calls.density(severities.Weibull(shape, scale), x, log)


@r_function
def pweibull(
    q: ArrayLike,
    shape: ArrayLike,
    scale: ArrayLike = 1,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the Weibull distribution function; see `severities.Weibull`."""
    return _calls.probability(severities.Weibull(shape, scale), q, lower_tail, log_p)


@r_function
def qweibull(
    p: ArrayLike,
    shape: ArrayLike,
    scale: ArrayLike = 1,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the Weibull quantile function; see `severities.Weibull`."""
    return _calls.quantile(severities.Weibull(shape, scale), p, lower_tail, log_p)


@r_function
def rweibull(n: ArrayLike, shape: ArrayLike, scale: ArrayLike = 1, *, seed: Seed = None) -> Any:
    """Return the Weibull random variates; see `severities.Weibull`."""
    return _calls.variates(severities.Weibull(shape, scale), n, seed)


@r_function
def mweibull(order: ArrayLike, shape: ArrayLike, scale: ArrayLike = 1) -> Any:
    """Return the Weibull raw moment; see `severities.Weibull`."""
    return _calls.moment(severities.Weibull(shape, scale), order)


@r_function
def levweibull(
    limit: ArrayLike, shape: ArrayLike, scale: ArrayLike = 1, order: ArrayLike = 1
) -> Any:
    """Return the Weibull limited moment; see `severities.Weibull`."""
    return _calls.limited(severities.Weibull(shape, scale), limit, order)


def _chisq(df: ArrayLike, ncp: ArrayLike) -> severities.Severity:
    return (
        severities.ChiSquared(df)
        if _calls.central(ncp)
        else severities.NoncentralChiSquared(df, ncp)
    )


@r_function
def dchisq(x: ArrayLike, df: ArrayLike, ncp: ArrayLike = 0, log: bool = False) -> Any:
    """Return the chi-squared density; see `severities.ChiSquared`."""
    return _calls.density(_chisq(df, ncp), x, log)


@r_function
def pchisq(
    q: ArrayLike, df: ArrayLike, ncp: ArrayLike = 0, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the chi-squared distribution function; see `severities.ChiSquared`."""
    return _calls.probability(_chisq(df, ncp), q, lower_tail, log_p)


@r_function
def qchisq(
    p: ArrayLike, df: ArrayLike, ncp: ArrayLike = 0, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the chi-squared quantile function; see `severities.ChiSquared`."""
    return _calls.quantile(_chisq(df, ncp), p, lower_tail, log_p)


@r_function
def rchisq(n: ArrayLike, df: ArrayLike, ncp: ArrayLike = 0, *, seed: Seed = None) -> Any:
    """Return the chi-squared random variates; see `severities.ChiSquared`."""
    return _calls.variates(_chisq(df, ncp), n, seed)


@r_function
def mchisq(order: ArrayLike, df: ArrayLike, ncp: ArrayLike = 0) -> Any:
    """Return the chi-squared raw moment; see `severities.ChiSquared`."""
    return _calls.moment(_chisq(df, ncp), order)


@r_function
def levchisq(limit: ArrayLike, df: ArrayLike, ncp: ArrayLike = 0, order: ArrayLike = 1) -> Any:
    """Return the chi-squared limited moment; see `severities.ChiSquared`."""
    return _calls.limited(_chisq(df, ncp), limit, order)


@r_function
def mgfchisq(t: ArrayLike, df: ArrayLike, ncp: ArrayLike = 0, log: bool = False) -> Any:
    """Return the chi-squared generating function; see `severities.ChiSquared`."""
    return _calls.generating(_chisq(df, ncp), t, log)
