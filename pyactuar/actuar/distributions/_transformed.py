"""The transformed gamma, loggamma, generalized beta and Gumbel."""

from typing import Any

from numpy.typing import ArrayLike

from pyactuar import severities
from pyactuar._core import Seed
from pyactuar.actuar.distributions import _calls
from pyactuar.actuar.distributions._calls import r_function, scale_from
from pyactuar.severities._family import ONE

__all__ = [
    "dgenbeta",
    "dgumbel",
    "dlgamma",
    "dtrgamma",
    "levgenbeta",
    "levlgamma",
    "levtrgamma",
    "mgenbeta",
    "mgfgumbel",
    "mgumbel",
    "mlgamma",
    "mtrgamma",
    "pgenbeta",
    "pgumbel",
    "plgamma",
    "ptrgamma",
    "qgenbeta",
    "qgumbel",
    "qlgamma",
    "qtrgamma",
    "rgenbeta",
    "rgumbel",
    "rlgamma",
    "rtrgamma",
]


@r_function
def dtrgamma(
    x: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the transformed gamma density; see `severities.TransformedGamma`."""
    family = severities.TransformedGamma(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.density(family, x, log)


@r_function
def ptrgamma(
    q: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the transformed gamma distribution function; see `severities.TransformedGamma`."""
    family = severities.TransformedGamma(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qtrgamma(
    p: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the transformed gamma quantile function; see `severities.TransformedGamma`."""
    family = severities.TransformedGamma(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rtrgamma(
    n: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the transformed gamma random variates; see `severities.TransformedGamma`."""
    family = severities.TransformedGamma(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.variates(family, n, seed)


@r_function
def mtrgamma(
    order: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
) -> Any:
    """Return the transformed gamma raw moment; see `severities.TransformedGamma`."""
    family = severities.TransformedGamma(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.moment(family, order)


@r_function
def levtrgamma(
    limit: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the transformed gamma limited moment; see `severities.TransformedGamma`."""
    family = severities.TransformedGamma(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)


@r_function
def dlgamma(x: ArrayLike, shapelog: ArrayLike, ratelog: ArrayLike, log: bool = False) -> Any:
    """Return the loggamma density; see `severities.Loggamma`."""
    return _calls.density(severities.Loggamma(shapelog, ratelog), x, log)


@r_function
def plgamma(
    q: ArrayLike,
    shapelog: ArrayLike,
    ratelog: ArrayLike,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the loggamma distribution function; see `severities.Loggamma`."""
    return _calls.probability(severities.Loggamma(shapelog, ratelog), q, lower_tail, log_p)


@r_function
def qlgamma(
    p: ArrayLike,
    shapelog: ArrayLike,
    ratelog: ArrayLike,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the loggamma quantile function; see `severities.Loggamma`."""
    return _calls.quantile(severities.Loggamma(shapelog, ratelog), p, lower_tail, log_p)


@r_function
def rlgamma(n: ArrayLike, shapelog: ArrayLike, ratelog: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the loggamma random variates; see `severities.Loggamma`."""
    return _calls.variates(severities.Loggamma(shapelog, ratelog), n, seed)


@r_function
def mlgamma(order: ArrayLike, shapelog: ArrayLike, ratelog: ArrayLike) -> Any:
    """Return the loggamma raw moment; see `severities.Loggamma`."""
    return _calls.moment(severities.Loggamma(shapelog, ratelog), order)


@r_function
def levlgamma(
    limit: ArrayLike, shapelog: ArrayLike, ratelog: ArrayLike, order: ArrayLike = 1
) -> Any:
    """Return the loggamma limited moment; see `severities.Loggamma`."""
    return _calls.limited(severities.Loggamma(shapelog, ratelog), limit, order)


@r_function
def dgenbeta(
    x: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the generalized beta density; see `severities.GeneralizedBeta`."""
    family = severities.GeneralizedBeta(shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.density(family, x, log)


@r_function
def pgenbeta(
    q: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the generalized beta distribution function; see `severities.GeneralizedBeta`."""
    family = severities.GeneralizedBeta(shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qgenbeta(
    p: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the generalized beta quantile function; see `severities.GeneralizedBeta`."""
    family = severities.GeneralizedBeta(shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rgenbeta(
    n: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the generalized beta random variates; see `severities.GeneralizedBeta`."""
    family = severities.GeneralizedBeta(shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.variates(family, n, seed)


@r_function
def mgenbeta(
    order: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
) -> Any:
    """Return the generalized beta raw moment; see `severities.GeneralizedBeta`."""
    family = severities.GeneralizedBeta(shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.moment(family, order)


@r_function
def levgenbeta(
    limit: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the generalized beta limited moment; see `severities.GeneralizedBeta`."""
    family = severities.GeneralizedBeta(shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)


@r_function
def dgumbel(x: ArrayLike, alpha: ArrayLike, scale: ArrayLike, log: bool = False) -> Any:
    """Return the Gumbel density; see `severities.Gumbel`."""
    return _calls.density(severities.Gumbel(alpha, scale), x, log)


@r_function
def pgumbel(
    q: ArrayLike, alpha: ArrayLike, scale: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the Gumbel distribution function; see `severities.Gumbel`."""
    return _calls.probability(severities.Gumbel(alpha, scale), q, lower_tail, log_p)


@r_function
def qgumbel(
    p: ArrayLike, alpha: ArrayLike, scale: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the Gumbel quantile function; see `severities.Gumbel`."""
    return _calls.quantile(severities.Gumbel(alpha, scale), p, lower_tail, log_p)


@r_function
def rgumbel(n: ArrayLike, alpha: ArrayLike, scale: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the Gumbel random variates; see `severities.Gumbel`."""
    return _calls.variates(severities.Gumbel(alpha, scale), n, seed)


@r_function
def mgumbel(order: ArrayLike, alpha: ArrayLike, scale: ArrayLike) -> Any:
    """Return the Gumbel raw moment; see `severities.Gumbel`."""
    return _calls.moment(severities.Gumbel(alpha, scale), order)


@r_function
def mgfgumbel(t: ArrayLike, alpha: ArrayLike, scale: ArrayLike, log: bool = False) -> Any:
    """Return the Gumbel generating function; see `severities.Gumbel`."""
    return _calls.generating(severities.Gumbel(alpha, scale), t, log)
