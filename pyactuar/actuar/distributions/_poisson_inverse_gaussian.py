"""The Poisson-inverse Gaussian count."""

from typing import Any

from numpy.typing import ArrayLike

from pyactuar import counts
from pyactuar._core import Seed
from pyactuar.actuar.distributions._calls import r_function, scale_from
from pyactuar.actuar.distributions._count_calls import Model
from pyactuar.severities._family import ONE, positive

__all__ = [
    "dpig",
    "dpoisinvgauss",
    "ppig",
    "ppoisinvgauss",
    "qpig",
    "qpoisinvgauss",
    "rpig",
    "rpoisinvgauss",
]


def _model(mean: Any, shape: Any, dispersion: Any) -> Model:
    spread = positive("dispersion", scale_from(shape, dispersion, ("shape", "dispersion")))
    return Model(counts.PoissonInverseGaussian, mean=mean, shape=1 / spread)


@r_function
def dpoisinvgauss(
    x: ArrayLike,
    mean: ArrayLike,
    shape: ArrayLike = ONE,
    dispersion: ArrayLike | None = None,
    log: bool = False,
) -> Any:
    """Return the Poisson-inverse Gaussian probabilities."""
    return _model(mean, shape, dispersion).density(x, log)


@r_function
def ppoisinvgauss(
    q: ArrayLike,
    mean: ArrayLike,
    shape: ArrayLike = ONE,
    dispersion: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the Poisson-inverse Gaussian distribution function."""
    return _model(mean, shape, dispersion).probability(q, lower_tail, log_p)


@r_function
def qpoisinvgauss(
    p: ArrayLike,
    mean: ArrayLike,
    shape: ArrayLike = ONE,
    dispersion: ArrayLike | None = None,
    lower_tail: bool = True,
    log_p: bool = False,
) -> Any:
    """Return the Poisson-inverse Gaussian quantile function."""
    return _model(mean, shape, dispersion).quantile(p, lower_tail, log_p)


@r_function
def rpoisinvgauss(
    n: ArrayLike,
    mean: ArrayLike,
    shape: ArrayLike = ONE,
    dispersion: ArrayLike | None = None,
    *,
    seed: Seed = None,
) -> Any:
    """Return the Poisson-inverse Gaussian random variates."""
    return _model(mean, shape, dispersion).variates(n, seed)


dpig = dpoisinvgauss
ppig = ppoisinvgauss
qpig = qpoisinvgauss
rpig = rpoisinvgauss
