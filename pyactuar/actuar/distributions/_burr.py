"""The transformed beta, Burr and inverse Burr."""

from typing import Any

from numpy.typing import ArrayLike

from pyactuar import severities
from pyactuar._core import Seed
from pyactuar.actuar.distributions import _calls
from pyactuar.actuar.distributions._calls import r_function, scale_from
from pyactuar.severities._family import ONE

__all__ = [
    "dburr",
    "dinvburr",
    "dpearson6",
    "dtrbeta",
    "levburr",
    "levinvburr",
    "levpearson6",
    "levtrbeta",
    "mburr",
    "minvburr",
    "mpearson6",
    "mtrbeta",
    "pburr",
    "pinvburr",
    "ppearson6",
    "ptrbeta",
    "qburr",
    "qinvburr",
    "qpearson6",
    "qtrbeta",
    "rburr",
    "rinvburr",
    "rpearson6",
    "rtrbeta",
]


@r_function
def dtrbeta(
    x: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the transformed beta density; see `severities.TransformedBeta`."""
    family = severities.TransformedBeta(shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.density(family, x, log)


@r_function
def ptrbeta(
    q: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the transformed beta distribution function; see `severities.TransformedBeta`."""
    family = severities.TransformedBeta(shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qtrbeta(
    p: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the transformed beta quantile function; see `severities.TransformedBeta`."""
    family = severities.TransformedBeta(shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rtrbeta(
    n: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the transformed beta random variates; see `severities.TransformedBeta`."""
    family = severities.TransformedBeta(shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.variates(family, n, seed)


@r_function
def mtrbeta(
    order: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
) -> Any:
    """Return the transformed beta raw moment; see `severities.TransformedBeta`."""
    family = severities.TransformedBeta(shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.moment(family, order)


@r_function
def levtrbeta(
    limit: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the transformed beta limited moment; see `severities.TransformedBeta`."""
    family = severities.TransformedBeta(shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)


@r_function
def dburr(
    x: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the Burr density; see `severities.Burr`."""
    return _calls.density(severities.Burr(shape1, shape2, scale=scale_from(rate, scale)), x, log)


@r_function
def pburr(
    q: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the Burr distribution function; see `severities.Burr`."""
    family = severities.Burr(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qburr(
    p: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the Burr quantile function; see `severities.Burr`."""
    family = severities.Burr(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rburr(
    n: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the Burr random variates; see `severities.Burr`."""
    return _calls.variates(severities.Burr(shape1, shape2, scale=scale_from(rate, scale)), n, seed)


@r_function
def mburr(
    order: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
) -> Any:
    """Return the Burr raw moment; see `severities.Burr`."""
    return _calls.moment(severities.Burr(shape1, shape2, scale=scale_from(rate, scale)), order)


@r_function
def levburr(
    limit: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the Burr limited moment; see `severities.Burr`."""
    family = severities.Burr(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)


@r_function
def dinvburr(
    x: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the inverse Burr density; see `severities.InverseBurr`."""
    family = severities.InverseBurr(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.density(family, x, log)


@r_function
def pinvburr(
    q: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the inverse Burr distribution function; see `severities.InverseBurr`."""
    family = severities.InverseBurr(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qinvburr(
    p: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the inverse Burr quantile function; see `severities.InverseBurr`."""
    family = severities.InverseBurr(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rinvburr(
    n: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the inverse Burr random variates; see `severities.InverseBurr`."""
    family = severities.InverseBurr(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.variates(family, n, seed)


@r_function
def minvburr(
    order: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
) -> Any:
    """Return the inverse Burr raw moment; see `severities.InverseBurr`."""
    family = severities.InverseBurr(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.moment(family, order)


@r_function
def levinvburr(
    limit: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the inverse Burr limited moment; see `severities.InverseBurr`."""
    family = severities.InverseBurr(shape1, shape2, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)


dpearson6 = dtrbeta
ppearson6 = ptrbeta
qpearson6 = qtrbeta
rpearson6 = rtrbeta
mpearson6 = mtrbeta
levpearson6 = levtrbeta
