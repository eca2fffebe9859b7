"""Noncentral chi-squared and beta: Poisson mixtures of the central distributions."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from pyactuar._core import Array
from pyactuar._core.checks import parameter
from pyactuar._numerics.special import everywhere, log_gamma_kernel
from pyactuar.severities._beta import Beta
from pyactuar.severities._family import Family, positive
from pyactuar.severities._gamma import Gamma

_TERMS = 64


class _Noncentral(Family):
    """The mixture of ``_given(J)``, where J is Poisson with mean ncp / 2."""

    _ncp: Any

    @abstractmethod
    def _given(self, j: Any) -> Family: ...

    def _logsum(self, log_term: Callable[[Family, Array], Array], x: Array) -> Array:
        """Sum about the largest term, which lies far from the mean of J when x is in a tail."""
        half = self._ncp / 2
        if everywhere(half == 0):
            return log_term(self._given(0.0), x)

        def term(j: Array) -> Array:
            weight = log_gamma_kernel(j + 1, half, np.log(half)) - np.log(half)
            weight = np.where(half == 0, np.where(j == 0, 0.0, -np.inf), weight)
            value = log_term(self._given(j), np.broadcast_to(x, j.shape))
            return np.where(weight > -np.inf, weight + value, weight)

        # The terms rise and then fall. Find the peak by doubling a range until it holds it, and
        # then halving that range.
        low, high = np.zeros(x.shape), np.full(x.shape, 16.0) + np.ceil(half)
        while (rising := (term(2 * high) > term(high)) & (high < 1e14)).any():
            high = np.where(rising, 2 * high, high)
        high = 2 * high
        while (high - low > 8 + np.sqrt(low)).any():
            third = np.floor((high - low) / 3)
            rising = term(high - third) > term(low + third)
            low, high = np.where(rising, low + third, low), np.where(rising, high, high - third)
        # A wide peak is a smooth bell at least sqrt(j) / 2 wide. Summing only terms 2/3 of that
        # apart, times their distance, is right to full precision.
        stride = np.maximum(np.floor(np.sqrt(low) / 3), 1.0)
        first = np.maximum(low - _TERMS * stride, 0.0)
        j = first + stride * np.arange(2.0 * _TERMS + 8).reshape((-1,) + (1,) * x.ndim)
        return np.logaddexp.reduce(term(j)) + np.log(stride)

    def _logtail(self, x: Array, upper: bool) -> Array:
        def side(upper: bool) -> Array:
            return self._logsum(lambda part, x: part._logsf(x) if upper else part._logcdf(x), x)

        out = side(upper)
        return (
            np.where(out > -0.1, np.log1p(-np.exp(side(not upper))), out)
            if (out > -0.1).any()
            else out
        )

    def _logcdf(self, x: Array) -> Array:
        return self._logtail(x, False)

    def _logsf(self, x: Array) -> Array:
        return self._logtail(x, True)

    def _cdf(self, x: Array) -> Array:
        return np.exp(self._logcdf(x))

    def _sf(self, x: Array) -> Array:
        return np.exp(self._logsf(x))

    def _logpdf(self, x: Array) -> Array:
        return self._logsum(lambda part, x: part._logpdf(x), x)

    def _partial(self, u: Array, k: Any) -> Array:
        return np.exp(self._logsum(lambda part, u: np.log(part._partial(u, k)), u))

    def _rvs(self, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
        return self._given(rng.poisson(self._ncp / 2, size))._rvs(rng, size)


class NoncentralChiSquared(_Noncentral):
    """Chi-squared with ``df`` degrees of freedom and noncentrality ``ncp``.

    Parameters
    ----------
    df : float
        Positive.
    ncp : float
        0 or more.
    """

    def __init__(self, df: ArrayLike, ncp: ArrayLike) -> None:
        self._df, self._ncp = positive("df", df), parameter("ncp", ncp, at_least=0)
        self._declare(df=self._df, ncp=self._ncp)

    def _support(self) -> tuple[Any, Any]:
        return 0.0, np.inf

    def _given(self, j: Any) -> Family:
        return Gamma(self._df / 2 + j, scale=2)

    def _quantile(self, p: Array, q: Array) -> Array:
        return self._verified(scipy.special.chndtrix(p, self._df, self._ncp), p, q, always=True)

    def _logmgf(self, t: Array) -> Array:
        out = self._ncp / (1 / t - 2) - self._df / 2 * np.log1p(-2 * t)
        return np.where(t < 0.5, out, np.inf)


class NoncentralBeta(_Noncentral):
    """U / (U + V): U is chi-squared(2 shape1) with noncentrality ``ncp``, V chi-squared(2 shape2).

    Parameters
    ----------
    shape1, shape2 : float
        Positive shapes.
    ncp : float
        0 or more.
    """

    def __init__(self, shape1: ArrayLike, shape2: ArrayLike, ncp: ArrayLike) -> None:
        self._a, self._b = positive("shape1", shape1), positive("shape2", shape2)
        self._ncp = parameter("ncp", ncp, at_least=0)
        self._declare(shape1=self._a, shape2=self._b, ncp=self._ncp)

    def _support(self) -> tuple[Any, Any]:
        return 0.0, 1.0

    def _given(self, j: Any) -> Family:
        return Beta(self._a + j, self._b)

    def _quantile(self, p: Array, q: Array) -> Array:
        ratio = scipy.special.ncfdtri(2 * self._a, 2 * self._b, self._ncp, p) * self._a
        return self._verified(ratio / (ratio + self._b), p, q, always=True)
