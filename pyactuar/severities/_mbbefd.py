"""The MBBEFD exposure curves of Bernegger (1997), ASTIN Bulletin 27(1)."""

import math
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from pyactuar._core import Array, checks
from pyactuar.severities._continuous import Continuous
from pyactuar.severities._discrete import Empirical
from pyactuar.severities._mixture import Mixture


def _rise(x: Array, t: float) -> Array:
    """Return (exp(t x) - 1) / (exp(t) - 1), which is x for t = 0."""
    return np.asarray(x * scipy.special.exprel(t * x) / scipy.special.exprel(t))


class _Partial(Continuous):
    """The loss given that it is not total. Its odds are g w / (1 - w), with w = _rise(x, t)."""

    def __init__(self, b: float, g: float) -> None:
        self._t, self._g = -math.log(b), g

    def _support(self) -> tuple[Any, Any]:
        return 0.0, 1.0

    def _sides(self, x: Array) -> tuple[Array, Array]:
        x = np.clip(x, 0.0, 1.0)
        return self._g * _rise(x, self._t), _rise(1 - x, -self._t)

    def _cdf(self, x: Array) -> Array:
        below, above = self._sides(x)
        return below / (below + above)

    def _sf(self, x: Array) -> Array:
        below, above = self._sides(x)
        return above / (below + above)

    def _logpdf(self, x: Array) -> Array:
        front = math.log(self._g) - math.log(scipy.special.exprel(self._t))
        out = front + self._t * x - 2 * np.log(np.add(*self._sides(x)))
        return np.where((x < 0) | (x > 1), -np.inf, out)

    def _quantile(self, p: Array, q: Array) -> Array:
        t, whole = self._t, p + self._g * q
        if not t:
            return p / whole
        change = p / whole * math.expm1(t)
        far = np.log((self._g * q + p * math.exp(t)) / whole)
        return np.minimum(np.where(change > -0.5, np.log1p(change), far) / t, 1.0)


class MBBEFD(Mixture):
    """A property loss as a share of the sum insured, from 0 to a total loss of 1.

    P(X > x) = (1 - b) / ((g - 1) b^(1 - x) + 1 - g b) for x < 1. Multiply it by a sum insured to
    get a claim size, or give it to a `LimitProfile`.

    Parameters
    ----------
    b : float
        The shape, above 0.
    g : float
        1 over the probability of a total loss, so 1 or more.

    Examples
    --------
    >>> curve = MBBEFD.swiss_re(3)
    >>> round(curve.mean(), 4), round(curve.pmf(1), 4), round(curve.exposure_curve(0.1), 4)
    (0.0872, 0.0327, 0.4056)
    """

    _shown = ("b", "g")

    def __init__(self, b: float, g: float) -> None:
        self.b = checks.number("b", b, at_least=1e-100, at_most=1e100)
        self.g = checks.number("g", g, at_least=1, at_most=1e100)
        super().__init__([_Partial(self.b, self.g), Empirical([1.0])], [self.g - 1, 1.0])

    @classmethod
    def swiss_re(cls, c: float) -> "MBBEFD":
        """Return a curve of the one-parameter family, for ``c`` from 0 to 25.

        The Swiss Re curves Y1 to Y4 have c = 1.5, 2, 3 and 4, and the Lloyd's curve has c = 5.
        """
        c = checks.number("c", c, at_least=0, at_most=25)
        return cls(math.exp(3.1 - 0.15 * c * (1 + c)), math.exp(c * (0.78 + 0.12 * c)))

    def exposure_curve(self, share: ArrayLike) -> Any:
        """Return the part of the expected loss that lies below this share of the sum insured."""
        shares = checks.floats("share", share)
        if (shares < 0).any():
            raise ValueError(f"share={shares[shares < 0][0]:g} is out of range: give 0 or more.")
        return self._apply(self._exposure, "share", shares)

    def _exposure(self, x: Array) -> Array:
        x, t, product = np.minimum(x, 1.0), math.log(self.b), self.g * self.b
        rise = _rise(x, t)
        if product == 1:
            return rise
        change, far = (product - 1) * rise, np.log(_rise(1 - x, -t) + product * rise)
        return np.where(change > -0.5, np.log1p(change), far) / math.log(product)

    def _arguments(self) -> dict[str, Any]:
        return {"b": self.b, "g": self.g}

    def _describe(self) -> str:
        return f"MBBEFD(b={self.b:.10g}, g={self.g:.10g})"
