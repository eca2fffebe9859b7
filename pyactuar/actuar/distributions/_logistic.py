"""The loglogistic, paralogistic and inverse paralogistic."""

from typing import Any

from numpy.typing import ArrayLike

from pyactuar import severities
from pyactuar._core import Seed
from pyactuar.actuar.distributions import _calls
from pyactuar.actuar.distributions._calls import r_function, scale_from
from pyactuar.severities._family import ONE

__all__ = [
    "dinvparalogis",
    "dllogis",
    "dparalogis",
    "levinvparalogis",
    "levllogis",
    "levparalogis",
    "minvparalogis",
    "mllogis",
    "mparalogis",
    "pinvparalogis",
    "pllogis",
    "pparalogis",
    "qinvparalogis",
    "qllogis",
    "qparalogis",
    "rinvparalogis",
    "rllogis",
    "rparalogis",
]


@r_function
def dllogis(
    x: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the loglogistic density; see `severities.Loglogistic`."""
    return _calls.density(severities.Loglogistic(shape, scale=scale_from(rate, scale)), x, log)


@r_function
def pllogis(
    q: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the loglogistic distribution function; see `severities.Loglogistic`."""
    family = severities.Loglogistic(shape, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qllogis(
    p: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the loglogistic quantile function; see `severities.Loglogistic`."""
    family = severities.Loglogistic(shape, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rllogis(
    n: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the loglogistic random variates; see `severities.Loglogistic`."""
    return _calls.variates(severities.Loglogistic(shape, scale=scale_from(rate, scale)), n, seed)


@r_function
def mllogis(
    order: ArrayLike, shape: ArrayLike, rate: ArrayLike = ONE, scale: ArrayLike | None = None
) -> Any:
    """Return the loglogistic raw moment; see `severities.Loglogistic`."""
    return _calls.moment(severities.Loglogistic(shape, scale=scale_from(rate, scale)), order)


@r_function
def levllogis(
    limit: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the loglogistic limited moment; see `severities.Loglogistic`."""
    family = severities.Loglogistic(shape, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)


@r_function
def dparalogis(
    x: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the paralogistic density; see `severities.Paralogistic`."""
    return _calls.density(severities.Paralogistic(shape, scale=scale_from(rate, scale)), x, log)


@r_function
def pparalogis(
    q: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the paralogistic distribution function; see `severities.Paralogistic`."""
    family = severities.Paralogistic(shape, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qparalogis(
    p: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the paralogistic quantile function; see `severities.Paralogistic`."""
    family = severities.Paralogistic(shape, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rparalogis(
    n: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the paralogistic random variates; see `severities.Paralogistic`."""
    return _calls.variates(severities.Paralogistic(shape, scale=scale_from(rate, scale)), n, seed)


@r_function
def mparalogis(
    order: ArrayLike, shape: ArrayLike, rate: ArrayLike = ONE, scale: ArrayLike | None = None
) -> Any:
    """Return the paralogistic raw moment; see `severities.Paralogistic`."""
    return _calls.moment(severities.Paralogistic(shape, scale=scale_from(rate, scale)), order)


@r_function
def levparalogis(
    limit: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the paralogistic limited moment; see `severities.Paralogistic`."""
    family = severities.Paralogistic(shape, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)


@r_function
def dinvparalogis(
    x: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the inverse paralogistic density; see `severities.InverseParalogistic`."""
    family = severities.InverseParalogistic(shape, scale=scale_from(rate, scale))
    return _calls.density(family, x, log)


@r_function
def pinvparalogis(
    q: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the distribution function of `severities.InverseParalogistic`."""
    family = severities.InverseParalogistic(shape, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qinvparalogis(
    p: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the inverse paralogistic quantile function; see `severities.InverseParalogistic`."""
    family = severities.InverseParalogistic(shape, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rinvparalogis(
    n: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the inverse paralogistic random variates; see `severities.InverseParalogistic`."""
    family = severities.InverseParalogistic(shape, scale=scale_from(rate, scale))
    return _calls.variates(family, n, seed)


@r_function
def minvparalogis(
    order: ArrayLike, shape: ArrayLike, rate: ArrayLike = ONE, scale: ArrayLike | None = None
) -> Any:
    """Return the inverse paralogistic raw moment; see `severities.InverseParalogistic`."""
    family = severities.InverseParalogistic(shape, scale=scale_from(rate, scale))
    return _calls.moment(family, order)


@r_function
def levinvparalogis(
    limit: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the inverse paralogistic limited moment; see `severities.InverseParalogistic`."""
    family = severities.InverseParalogistic(shape, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)
