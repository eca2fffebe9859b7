"""The Feller-Pareto and the Pareto II, III and IV, which have a location."""

from typing import Any

from numpy.typing import ArrayLike

from pyactuar import severities
from pyactuar._core import Seed
from pyactuar.actuar.distributions import _calls
from pyactuar.actuar.distributions._calls import r_function, scale_from
from pyactuar.severities._family import ONE

__all__ = [
    "dfpareto",
    "dpareto2",
    "dpareto3",
    "dpareto4",
    "levfpareto",
    "levpareto2",
    "levpareto3",
    "levpareto4",
    "mfpareto",
    "mpareto2",
    "mpareto3",
    "mpareto4",
    "pfpareto",
    "ppareto2",
    "ppareto3",
    "ppareto4",
    "qfpareto",
    "qpareto2",
    "qpareto3",
    "qpareto4",
    "rfpareto",
    "rpareto2",
    "rpareto3",
    "rpareto4",
]


@r_function
def dfpareto(
    x: ArrayLike,
    min: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the Feller-Pareto density; see `severities.FellerPareto`."""
    family = severities.FellerPareto(min, shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.density(family, x, log)


@r_function
def pfpareto(
    q: ArrayLike,
    min: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the Feller-Pareto distribution function; see `severities.FellerPareto`."""
    family = severities.FellerPareto(min, shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qfpareto(
    p: ArrayLike,
    min: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the Feller-Pareto quantile function; see `severities.FellerPareto`."""
    family = severities.FellerPareto(min, shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rfpareto(
    n: ArrayLike,
    min: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the Feller-Pareto random variates; see `severities.FellerPareto`."""
    family = severities.FellerPareto(min, shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.variates(family, n, seed)


@r_function
def mfpareto(
    order: ArrayLike,
    min: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
) -> Any:
    """Return the Feller-Pareto raw moment; see `severities.FellerPareto`."""
    family = severities.FellerPareto(min, shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.moment(family, order)


@r_function
def levfpareto(
    limit: ArrayLike,
    min: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    shape3: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the Feller-Pareto limited moment; see `severities.FellerPareto`."""
    family = severities.FellerPareto(min, shape1, shape2, shape3, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)


@r_function
def dpareto2(
    x: ArrayLike,
    min: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the Pareto II density; see `severities.Pareto2`."""
    return _calls.density(severities.Pareto2(min, shape, scale=scale_from(rate, scale)), x, log)


@r_function
def ppareto2(
    q: ArrayLike,
    min: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the Pareto II distribution function; see `severities.Pareto2`."""
    family = severities.Pareto2(min, shape, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qpareto2(
    p: ArrayLike,
    min: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the Pareto II quantile function; see `severities.Pareto2`."""
    family = severities.Pareto2(min, shape, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rpareto2(
    n: ArrayLike,
    min: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the Pareto II random variates; see `severities.Pareto2`."""
    return _calls.variates(severities.Pareto2(min, shape, scale=scale_from(rate, scale)), n, seed)


@r_function
def mpareto2(
    order: ArrayLike,
    min: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
) -> Any:
    """Return the Pareto II raw moment; see `severities.Pareto2`."""
    return _calls.moment(severities.Pareto2(min, shape, scale=scale_from(rate, scale)), order)


@r_function
def levpareto2(
    limit: ArrayLike,
    min: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the Pareto II limited moment; see `severities.Pareto2`."""
    family = severities.Pareto2(min, shape, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)


@r_function
def dpareto3(
    x: ArrayLike,
    min: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the Pareto III density; see `severities.Pareto3`."""
    return _calls.density(severities.Pareto3(min, shape, scale=scale_from(rate, scale)), x, log)


@r_function
def ppareto3(
    q: ArrayLike,
    min: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the Pareto III distribution function; see `severities.Pareto3`."""
    family = severities.Pareto3(min, shape, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qpareto3(
    p: ArrayLike,
    min: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the Pareto III quantile function; see `severities.Pareto3`."""
    family = severities.Pareto3(min, shape, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rpareto3(
    n: ArrayLike,
    min: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the Pareto III random variates; see `severities.Pareto3`."""
    return _calls.variates(severities.Pareto3(min, shape, scale=scale_from(rate, scale)), n, seed)


@r_function
def mpareto3(
    order: ArrayLike,
    min: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
) -> Any:
    """Return the Pareto III raw moment; see `severities.Pareto3`."""
    return _calls.moment(severities.Pareto3(min, shape, scale=scale_from(rate, scale)), order)


@r_function
def levpareto3(
    limit: ArrayLike,
    min: ArrayLike,
    shape: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the Pareto III limited moment; see `severities.Pareto3`."""
    family = severities.Pareto3(min, shape, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)


@r_function
def dpareto4(
    x: ArrayLike,
    min: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the Pareto IV density; see `severities.Pareto4`."""
    family = severities.Pareto4(min, shape1, shape2, scale=scale_from(rate, scale))
    return _calls.density(family, x, log)


@r_function
def ppareto4(
    q: ArrayLike,
    min: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the Pareto IV distribution function; see `severities.Pareto4`."""
    family = severities.Pareto4(min, shape1, shape2, scale=scale_from(rate, scale))
    return _calls.probability(family, q, lower_tail, log_p)


@r_function
def qpareto4(
    p: ArrayLike,
    min: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the Pareto IV quantile function; see `severities.Pareto4`."""
    family = severities.Pareto4(min, shape1, shape2, scale=scale_from(rate, scale))
    return _calls.quantile(family, p, lower_tail, log_p)


@r_function
def rpareto4(
    n: ArrayLike,
    min: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the Pareto IV random variates; see `severities.Pareto4`."""
    family = severities.Pareto4(min, shape1, shape2, scale=scale_from(rate, scale))
    return _calls.variates(family, n, seed)


@r_function
def mpareto4(
    order: ArrayLike,
    min: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
) -> Any:
    """Return the Pareto IV raw moment; see `severities.Pareto4`."""
    family = severities.Pareto4(min, shape1, shape2, scale=scale_from(rate, scale))
    return _calls.moment(family, order)


@r_function
def levpareto4(
    limit: ArrayLike,
    min: ArrayLike,
    shape1: ArrayLike,
    shape2: ArrayLike,
    rate: ArrayLike = ONE,
    scale: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the Pareto IV limited moment; see `severities.Pareto4`."""
    family = severities.Pareto4(min, shape1, shape2, scale=scale_from(rate, scale))
    return _calls.limited(family, limit, order)
