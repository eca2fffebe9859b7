"""Factors from the continuous distributions of ``scipy.stats``, of both generations.

A family is recognised by its moments or its median, and confirmed by its cdf. That needs no name,
so it serves scaled and user-made distributions too.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy

from pyactuar.factors._base import Factor, from_foreign
from pyactuar.factors._gamma import Gamma
from pyactuar.factors._heavy import Lognormal, Pareto
from pyactuar.factors._named import InverseGamma, InverseGaussian

_LEVELS = np.array([1e-4, 0.01, 0.1, 0.3, 0.5, 0.75, 0.9, 0.99, 0.9999])


@from_foreign.supply
def recognised(obj: Any) -> Factor | None:
    """Return the factor that has the distribution of ``obj``, if there is one."""
    quantile = getattr(obj, "ppf", None) or getattr(obj, "icdf", None)
    if quantile is None or isinstance(obj, type) or getattr(obj, "numargs", None):
        return None
    low, high = obj.support()
    if np.ndim(low) or low != 0 or high != math.inf:
        return None
    with np.errstate(all="ignore"):
        x = np.asarray(quantile(_LEVELS), dtype=float)
        levels = obj.cdf(x)
        for family, parameters, cdf in _candidates(obj, x):
            if np.allclose(cdf, levels, rtol=1e-9, atol=0):
                return family(*map(float, parameters))
    return None


def _candidates(obj: Any, x: Any) -> Iterator[tuple[Any, tuple[Any, ...], Any]]:
    """Yield each family, the parameters that it would have, and its cdf at the quantiles x."""
    special = scipy.special
    median, quartile = x[4], x[5]
    mean = np.float64(obj.mean())
    rate = mean / (getattr(obj, "var", None) or obj.variance)()
    yield Gamma, (mean * rate, rate), special.gammainc(mean * rate, rate * x)

    sdlog = np.log(quartile / median) / special.ndtri(0.75)
    yield Lognormal, (np.log(median), sdlog), special.ndtr(np.log(x / median) / sdlog)

    # A Pareto's shape and scale follow from two quantiles: at the upper quartile, 1 + x / scale is
    # the square of what it is at the median.
    scale = median / (quartile / median - 2)
    shape = math.log(2) / np.log1p(median / scale)
    yield Pareto, (shape, scale), -np.expm1(-shape * np.log1p(x / scale))

    shape = mean * mean * rate
    root = np.sqrt(shape / x)
    mirrored = np.exp(2 * shape / mean + special.log_ndtr(-root * (x / mean + 1)))
    yield InverseGaussian, (mean, shape), special.ndtr(root * (x / mean - 1)) + mirrored

    shapes = np.arange(0.5, 1001)
    medians = special.gammainccinv(shapes, 0.5)
    best = np.abs(medians / special.gammainccinv(shapes, 0.75) - quartile / median).argmin()
    shape, scale = shapes[best], medians[best] * median
    yield InverseGamma, (shape, scale), special.gammaincc(shape, scale / x)
