"""A severity's values as R's functions ask for them: by tail, in logarithms, by R's names."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar._core import Array, Seed, checks
from pyactuar.severities._base import Severity
from pyactuar.severities._phase import PhaseType


def density(family: Severity, x: Any, log: Any) -> Any:
    """Return R's d function. For a phase-type distribution it has the atom's probability at 0."""
    logged = checks.flag("log", log)
    if not isinstance(family, PhaseType):
        return family._apply(family._logpdf if logged else family._pdf, "x", x)

    def kernel(x: Array) -> Array:
        logs = np.where(x == 0, np.log(family._pmf(x)), family._logpdf(x))
        return logs if logged else np.exp(logs)

    return family._apply(kernel, "x", x)


def probability(family: Severity, q: Any, lower_tail: Any, log_p: Any) -> Any:
    """Return R's p function."""
    logged = checks.flag("log_p", log_p)
    lower, upper = (family._logcdf, family._logsf) if logged else (family._cdf, family._sf)
    return family._apply(lower if checks.flag("lower_tail", lower_tail) else upper, "q", q)


def quantile(family: Severity, p: Any, lower_tail: Any, log_p: Any) -> Any:
    """Return R's q function."""
    upper, logged = not checks.flag("lower_tail", lower_tail), checks.flag("log_p", log_p)
    level = checks.levels("p", p, log=logged)
    return family._apply(lambda p: family._inverse(p, upper, logged), "p", level)


def variates(family: Severity, n: Any, seed: Seed) -> Any:
    """Return R's r function."""
    return family.rvs(checks.sample_size(n, family._shape), seed)


def moment(family: Severity, order: Any) -> Any:
    """Return actuar's m function."""
    k = checks.parameter("order", order)
    checks.common_shape("order", np.shape(k), family._shape)
    return family._number(family._moment, k)


def limited(family: Severity, limit: Any, order: Any) -> Any:
    """Return actuar's lev function."""
    k = 1.0 if type(order) is int and order == 1 else checks.parameter("order", order)
    return family._apply(family._limited, "limit", limit, k)


def generating(family: Any, t: Any, log: Any) -> Any:
    """Return actuar's mgf function."""
    kernel = family._logmgf if checks.flag("log", log) else lambda t: np.exp(family._logmgf(t))
    return family._apply(kernel, "t", t)


BY_PREFIX: dict[str, Callable[..., Any]] = {
    "d": density,
    "p": probability,
    "q": quantile,
    "r": variates,
    "m": moment,
    "lev": limited,
    "mgf": generating,
}
