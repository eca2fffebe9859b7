"""The inverse Gaussian and phase-type, both times of first passage."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyactuar import severities
from pyactuar._core import Array, Seed, checks
from pyactuar.actuar.distributions import _calls
from pyactuar.actuar.distributions._calls import r_function, scale_from
from pyactuar.severities._family import ONE

__all__ = [
    "dinvgauss",
    "dphtype",
    "levinvgauss",
    "mgfinvgauss",
    "mgfphtype",
    "minvgauss",
    "mphtype",
    "pinvgauss",
    "pphtype",
    "qinvgauss",
    "rinvgauss",
    "rphtype",
]


def _invgauss(mean: Any, shape: Any, dispersion: Any) -> severities.InverseGaussian:
    dispersion = scale_from(shape, dispersion, ("shape", "dispersion"))
    return severities.InverseGaussian(mean, dispersion=dispersion)


@r_function
def dinvgauss(
    x: ArrayLike,
    mean: ArrayLike,
    shape: ArrayLike = ONE,
    dispersion: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the inverse Gaussian density; see `severities.InverseGaussian`."""
    return _calls.density(_invgauss(mean, shape, dispersion), x, log)


@r_function
def pinvgauss(
    q: ArrayLike,
    mean: ArrayLike,
    shape: ArrayLike = ONE,
    dispersion: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the inverse Gaussian distribution function; see `severities.InverseGaussian`."""
    return _calls.probability(_invgauss(mean, shape, dispersion), q, lower_tail, log_p)


@r_function
def qinvgauss(
    p: ArrayLike,
    mean: ArrayLike,
    shape: ArrayLike = ONE,
    dispersion: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
    tol: float = 1e-14,
    maxit: int = 100,
    echo: bool = False,
    trace: bool | None = None,
) -> Any:
    """Return the inverse Gaussian quantile function; see `severities.InverseGaussian`."""
    return _calls.quantile(_invgauss(mean, shape, dispersion), p, lower_tail, log_p)


@r_function
def rinvgauss(
    n: ArrayLike,
    mean: ArrayLike,
    shape: ArrayLike = ONE,
    dispersion: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the inverse Gaussian random variates; see `severities.InverseGaussian`."""
    return _calls.variates(_invgauss(mean, shape, dispersion), n, seed)


@r_function
def minvgauss(
    order: ArrayLike, mean: ArrayLike, shape: ArrayLike = ONE, dispersion: ArrayLike | None = None
) -> Any:
    """Return the inverse Gaussian raw moment; see `severities.InverseGaussian`."""
    return _calls.moment(_invgauss(mean, shape, dispersion), order)


@r_function
def levinvgauss(
    limit: ArrayLike,
    mean: ArrayLike,
    shape: ArrayLike = ONE,
    dispersion: ArrayLike | None = None,
    order: ArrayLike = 1,
) -> Any:
    """Return the inverse Gaussian limited moment; see `severities.InverseGaussian`."""
    return _calls.limited(_invgauss(mean, shape, dispersion), limit, order)


@r_function
def mgfinvgauss(
    t: ArrayLike,
    mean: ArrayLike,
    shape: ArrayLike = ONE,
    dispersion: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the inverse Gaussian generating function; see `severities.InverseGaussian`."""
    return _calls.generating(_invgauss(mean, shape, dispersion), t, log)


@r_function
def dphtype(x: ArrayLike, prob: ArrayLike, rates: ArrayLike, log: bool = False) -> Any:
    """Return the phase-type density; see `severities.PhaseType`."""
    family = severities.PhaseType(prob, rates)

    def kernel(x: Array) -> Array:
        # As in R, the value at 0 is the mass there.
        logs = np.where(x == 0, np.log(family._pmf(x)), family._logpdf(x))
        return logs if checks.flag("log", log) else np.exp(logs)

    return family._apply(kernel, "x", x)


@r_function
def pphtype(
    q: ArrayLike, prob: ArrayLike, rates: ArrayLike, lower_tail: bool = True, log_p: bool = False
) -> Any:
    """Return the phase-type distribution function; see `severities.PhaseType`."""
    return _calls.probability(severities.PhaseType(prob, rates), q, lower_tail, log_p)


@r_function
def rphtype(n: ArrayLike, prob: ArrayLike, rates: ArrayLike, *, seed: Seed = None) -> Any:
    """Return the phase-type random variates; see `severities.PhaseType`."""
    return _calls.variates(severities.PhaseType(prob, rates), n, seed)


@r_function
def mphtype(order: ArrayLike, prob: ArrayLike, rates: ArrayLike) -> Any:
    """Return the phase-type raw moment; see `severities.PhaseType`."""
    return _calls.moment(severities.PhaseType(prob, rates), order)


@r_function
def mgfphtype(t: ArrayLike, prob: ArrayLike, rates: ArrayLike, log: bool = False) -> Any:
    """Return the phase-type generating function; see `severities.PhaseType`."""
    return _calls.generating(severities.PhaseType(prob, rates), t, log)
