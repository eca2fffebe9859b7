"""The inverse transformed gamma and its special cases."""

from typing import Any

from numpy.typing import ArrayLike

from pyactuar import severities
from pyactuar._core import Seed
from pyactuar.actuar.distributions import _calls
from pyactuar.actuar.distributions._calls import r_function, scale_from
from pyactuar.severities._family import ONE

__all__ = [
    "dinvexp",
    "dinvgamma",
    "dinvtrgamma",
    "dinvweibull",
    "dlgompertz",
    "levinvexp",
    "levinvgamma",
    "levinvtrgamma",
    "levinvweibull",
    "levlgompertz",
    "mgfinvgamma",
    "minvexp",
    "minvgamma",
    "minvtrgamma",
    "minvweibull",
    "mlgompertz",
    "pinvexp",
    "pinvgamma",
    "pinvtrgamma",
    "pinvweibull",
    "plgompertz",
    "qinvexp",
    "qinvgamma",
    "qinvtrgamma",
    "qinvweibull",
    "qlgompertz",
    "rinvexp",
    "rinvgamma",
    "rinvtrgamma",
    "rinvweibull",
    "rlgompertz",
]


@r_function
def dinvtrgamma(
    x: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the inverse transformed gamma density; see `severities.InverseTransformedGamma`."""
    family = severities.InverseTransformedGamma(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.density(family, x, log)


@r_function
def pinvtrgamma(
    q: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the distribution function of `severities.InverseTransformedGamma`."""
    family = severities.InverseTransformedGamma(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qinvtrgamma(
    p: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the quantile function of `severities.InverseTransformedGamma`."""
    family = severities.InverseTransformedGamma(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rinvtrgamma(
    n: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the random variates of `severities.InverseTransformedGamma`."""
    family = severities.InverseTransformedGamma(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.variates(family, n, seed)


@r_function
def minvtrgamma(
    order: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
) -> Any:
    """Return the raw moment of `severities.InverseTransformedGamma`."""
    family = severities.InverseTransformedGamma(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.moment(family, order)


@r_function
def levinvtrgamma(
    limit: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the limited moment of `severities.InverseTransformedGamma`."""
    family = severities.InverseTransformedGamma(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)


@r_function
def dinvgamma(
    x: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the inverse gamma density; see `severities.InverseGamma`."""
    return _calls.density(severities.InverseGamma(shape, scale=scale_from(rate, scale)), x, log)


@r_function
def pinvgamma(
    q: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the inverse gamma distribution function; see `severities.InverseGamma`."""
    family = severities.InverseGamma(shape, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qinvgamma(
    p: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the inverse gamma quantile function; see `severities.InverseGamma`."""
    family = severities.InverseGamma(shape, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rinvgamma(
    n: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the inverse gamma random variates; see `severities.InverseGamma`."""
    return _calls.variates(severities.InverseGamma(shape, scale=scale_from(rate, scale)), n, seed)


@r_function
def minvgamma(
    order: ArrayLike, shape: ArrayLike, rate: ArrayLike = ONE, scale: ArrayLike | None = None
) -> Any:
    """Return the inverse gamma raw moment; see `severities.InverseGamma`."""
    return _calls.moment(severities.InverseGamma(shape, scale=scale_from(rate, scale)), order)


@r_function
def levinvgamma(
    limit: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the inverse gamma limited moment; see `severities.InverseGamma`."""
    family = severities.InverseGamma(shape, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)


@r_function
def mgfinvgamma(
    t: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the inverse gamma generating function; see `severities.InverseGamma`."""
    return _calls.generating(severities.InverseGamma(shape, scale=scale_from(rate, scale)), t, log)


@r_function
def dinvweibull(
    x: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the inverse Weibull density; see `severities.InverseWeibull`."""
    return _calls.density(severities.InverseWeibull(shape, scale=scale_from(rate, scale)), x, log)


@r_function
def pinvweibull(
    q: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the inverse Weibull distribution function; see `severities.InverseWeibull`."""
    family = severities.InverseWeibull(shape, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qinvweibull(
    p: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the inverse Weibull quantile function; see `severities.InverseWeibull`."""
    family = severities.InverseWeibull(shape, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rinvweibull(
    n: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the inverse Weibull random variates; see `severities.InverseWeibull`."""
    return _calls.variates(severities.InverseWeibull(shape, scale=scale_from(rate, scale)), n, seed)


@r_function
def minvweibull(
    order: ArrayLike, shape: ArrayLike, rate: ArrayLike = ONE, scale: ArrayLike | None = None
) -> Any:
    """Return the inverse Weibull raw moment; see `severities.InverseWeibull`."""
    return _calls.moment(severities.InverseWeibull(shape, scale=scale_from(rate, scale)), order)


@r_function
def levinvweibull(
    limit: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the inverse Weibull limited moment; see `severities.InverseWeibull`."""
    family = severities.InverseWeibull(shape, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)


@r_function
def dinvexp(
    x: ArrayLike, rate: ArrayLike = ONE, scale: ArrayLike | None = None, log: bool = False
) -> Any:
    """Return the inverse exponential density; see `severities.InverseExponential`."""
    return _calls.density(severities.InverseExponential(scale=scale_from(rate, scale)), x, log)


@r_function
def pinvexp(
    q: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the distribution function of `severities.InverseExponential`."""
    family = severities.InverseExponential(scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qinvexp(
    p: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the inverse exponential quantile function; see `severities.InverseExponential`."""
    family = severities.InverseExponential(scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rinvexp(
    n: ArrayLike, rate: ArrayLike = ONE, scale: ArrayLike | None = None, *, seed: Seed = None
) -> Any:
    """Return the inverse exponential random variates; see `severities.InverseExponential`."""
    return _calls.variates(severities.InverseExponential(scale=scale_from(rate, scale)), n, seed)


@r_function
def minvexp(order: ArrayLike, rate: ArrayLike = ONE, scale: ArrayLike | None = None) -> Any:
    """Return the inverse exponential raw moment; see `severities.InverseExponential`."""
    return _calls.moment(severities.InverseExponential(scale=scale_from(rate, scale)), order)


@r_function
def levinvexp(
    limit: ArrayLike, rate: ArrayLike = ONE, scale: ArrayLike | None = None, order: ArrayLike = 1
) -> Any:
    """Return the inverse exponential limited moment; see `severities.InverseExponential`."""
    family = severities.InverseExponential(scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)


dlgompertz = dinvweibull
plgompertz = pinvweibull
qlgompertz = qinvweibull
rlgompertz = rinvweibull
mlgompertz = minvweibull
levlgompertz = levinvweibull
