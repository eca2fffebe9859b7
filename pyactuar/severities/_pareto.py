"""The members of the Feller-Pareto family, under actuar's parameters."""

from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from pyactuar._core import Array
from pyactuar._core.checks import parameter
from pyactuar.severities._family import ONE, scale_of
from pyactuar.severities._feller import GammaRatio


class Shifted(GammaRatio):
    """A member with a location, ``min``, which may have either sign."""

    def _locate(self, minimum: ArrayLike) -> None:
        self._min = parameter("min", minimum)
        self._declare(min=self._min, **self._parameters)


class FellerPareto(Shifted):
    """Feller-Pareto distribution: X - min is `TransformedBeta`.

    Parameters
    ----------
    min : float
        The smallest value.
    shape1, shape2, shape3 : float
        Positive. Moments exist below the order ``shape1 * shape2``.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self,
        min: ArrayLike,
        shape1: ArrayLike,
        shape2: ArrayLike,
        shape3: ArrayLike,
        rate: ArrayLike = ONE,
        *,
        scale: ArrayLike | None = None,
    ) -> None:
        alpha, gamma, tau, theta = self._positive(
            shape1=shape1, shape2=shape2, shape3=shape3, scale=scale_of(rate, scale)
        )
        self._set(alpha, gamma, tau, theta)
        self._locate(min)


class Pareto4(Shifted):
    """Pareto IV distribution: P(X > x) = (1 + ((x - min) / scale)^shape2)^-shape1.

    Parameters
    ----------
    min : float
        The smallest value.
    shape1, shape2 : float
        Positive. Moments exist below the order ``shape1 * shape2``.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self,
        min: ArrayLike,
        shape1: ArrayLike,
        shape2: ArrayLike,
        rate: ArrayLike = ONE,
        *,
        scale: ArrayLike | None = None,
    ) -> None:
        alpha, gamma, theta = self._positive(
            shape1=shape1, shape2=shape2, scale=scale_of(rate, scale)
        )
        self._set(alpha, gamma, 1.0, theta)
        self._locate(min)


class Pareto3(Shifted):
    """Pareto III distribution: P(X > x) = 1 / (1 + ((x - min) / scale)^shape).

    Parameters
    ----------
    min : float
        The smallest value.
    shape : float
        Positive. Moments exist below the order ``shape``.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self,
        min: ArrayLike,
        shape: ArrayLike,
        rate: ArrayLike = ONE,
        *,
        scale: ArrayLike | None = None,
    ) -> None:
        gamma, theta = self._positive(shape=shape, scale=scale_of(rate, scale))
        self._set(1.0, gamma, 1.0, theta)
        self._locate(min)


class Pareto2(Shifted):
    """Pareto II distribution: P(X > x) = (1 + (x - min) / scale)^-shape.

    Parameters
    ----------
    min : float
        The smallest value.
    shape : float
        Positive. Moments exist below the order ``shape``.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self,
        min: ArrayLike,
        shape: ArrayLike,
        rate: ArrayLike = ONE,
        *,
        scale: ArrayLike | None = None,
    ) -> None:
        alpha, theta = self._positive(shape=shape, scale=scale_of(rate, scale))
        self._set(alpha, 1.0, 1.0, theta)
        self._locate(min)


class TransformedBeta(GammaRatio):
    """Transformed beta (Pearson VI, generalized beta of the second kind).

    With V = (X / scale)^shape2, V / (1 + V) is beta(shape3, shape1).

    Parameters
    ----------
    shape1, shape2, shape3 : float
        Positive. Moments exist below the order ``shape1 * shape2``.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self,
        shape1: ArrayLike,
        shape2: ArrayLike,
        shape3: ArrayLike,
        rate: ArrayLike = ONE,
        *,
        scale: ArrayLike | None = None,
    ) -> None:
        alpha, gamma, tau, theta = self._positive(
            shape1=shape1, shape2=shape2, shape3=shape3, scale=scale_of(rate, scale)
        )
        self._set(alpha, gamma, tau, theta)


class Burr(GammaRatio):
    """Burr (type XII) distribution: P(X > x) = (1 + (x / scale)^shape2)^-shape1.

    Parameters
    ----------
    shape1, shape2 : float
        Positive. Moments exist below the order ``shape1 * shape2``.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self,
        shape1: ArrayLike,
        shape2: ArrayLike,
        rate: ArrayLike = ONE,
        *,
        scale: ArrayLike | None = None,
    ) -> None:
        alpha, gamma, theta = self._positive(
            shape1=shape1, shape2=shape2, scale=scale_of(rate, scale)
        )
        self._set(alpha, gamma, 1.0, theta)


class Loglogistic(GammaRatio):
    """Loglogistic (Fisk) distribution: P(X > x) = 1 / (1 + (x / scale)^shape).

    Parameters
    ----------
    shape : float
        Positive. Moments exist below the order ``shape``.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self, shape: ArrayLike, rate: ArrayLike = ONE, *, scale: ArrayLike | None = None
    ) -> None:
        gamma, theta = self._positive(shape=shape, scale=scale_of(rate, scale))
        self._set(1.0, gamma, 1.0, theta)


class Paralogistic(GammaRatio):
    """Paralogistic distribution: P(X > x) = (1 + (x / scale)^shape)^-shape.

    Parameters
    ----------
    shape : float
        Positive. Moments exist below the order ``shape ** 2``.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self, shape: ArrayLike, rate: ArrayLike = ONE, *, scale: ArrayLike | None = None
    ) -> None:
        alpha, theta = self._positive(shape=shape, scale=scale_of(rate, scale))
        self._set(alpha, alpha, 1.0, theta)


class GeneralizedPareto(GammaRatio):
    """Generalized Pareto (beta prime): X / (X + scale) is beta(shape2, shape1).

    The distribution of that name in extreme value theory is another one, `GPD`.

    Parameters
    ----------
    shape1, shape2 : float
        Positive. Moments exist below the order ``shape1``.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self,
        shape1: ArrayLike,
        shape2: ArrayLike,
        rate: ArrayLike = ONE,
        *,
        scale: ArrayLike | None = None,
    ) -> None:
        alpha, tau, theta = self._positive(
            shape1=shape1, shape2=shape2, scale=scale_of(rate, scale)
        )
        self._set(alpha, 1.0, tau, theta)


class Pareto(GammaRatio):
    """Pareto (Lomax) distribution: P(X > x) = (scale / (x + scale))^shape.

    Parameters
    ----------
    shape : float
        Positive. Moments exist below the order ``shape``.
    scale : float
        Positive.
    """

    def __init__(self, shape: ArrayLike, scale: ArrayLike) -> None:
        alpha, theta = self._positive(shape=shape, scale=scale)
        self._set(alpha, 1.0, 1.0, theta)


class InverseBurr(GammaRatio):
    """Inverse Burr (Dagum) distribution: P(X <= x) = (1 + (scale / x)^shape2)^-shape1.

    Parameters
    ----------
    shape1, shape2 : float
        Positive. Moments exist below the order ``shape2``.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self,
        shape1: ArrayLike,
        shape2: ArrayLike,
        rate: ArrayLike = ONE,
        *,
        scale: ArrayLike | None = None,
    ) -> None:
        tau, gamma, theta = self._positive(
            shape1=shape1, shape2=shape2, scale=scale_of(rate, scale)
        )
        self._set(1.0, gamma, tau, theta)


class InversePareto(GammaRatio):
    """Inverse Pareto distribution: P(X <= x) = (x / (x + scale))^shape.

    Parameters
    ----------
    shape : float
        Positive. Moments exist below the order ``1``.
    scale : float
        Positive.
    """

    def __init__(self, shape: ArrayLike, scale: ArrayLike) -> None:
        tau, theta = self._positive(shape=shape, scale=scale)
        self._set(1.0, 1.0, tau, theta)


class InverseParalogistic(GammaRatio):
    """Inverse paralogistic distribution: P(X <= x) = (1 + (scale / x)^shape)^-shape.

    Parameters
    ----------
    shape : float
        Positive. Moments exist below the order ``shape``.
    rate, scale : float
        Give either; ``scale = 1 / rate``.
    """

    def __init__(
        self, shape: ArrayLike, rate: ArrayLike = ONE, *, scale: ArrayLike | None = None
    ) -> None:
        tau, theta = self._positive(shape=shape, scale=scale_of(rate, scale))
        self._set(1.0, tau, tau, theta)


class Pareto1(GammaRatio):
    """Single-parameter Pareto distribution: P(X > x) = (min / x)^shape for x >= min.

    Parameters
    ----------
    shape : float
        Positive; moments exist below this order.
    min : float
        The smallest value, positive.
    """

    def __init__(self, shape: ArrayLike, min: ArrayLike) -> None:
        alpha, theta = self._positive(shape=shape, min=min)
        self._set(alpha, 1.0, 1.0, theta, theta)

    def _partial(self, u: Array, k: Any) -> Array:
        # shape min^k (r^c - 1) / c, with r = u / min and c = k - shape; a logarithm at c = 0
        span, c = -self._logs(u)[1], k - self._alpha
        whole = np.where(c < 0, np.divide(-1.0, c), np.inf)
        integral = np.where(u < np.inf, span * scipy.special.exprel(c * span), whole)
        return self._alpha * np.power(self._min, k) * integral
