"""Approximations by a claim size family, moved and stretched to have the right moments."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, checks
from pyactuar.results._approximations import NormalApproximation, NormalPowerApproximation
from pyactuar.results._base import Distribution, make_approximation
from pyactuar.severities import Gamma, Lognormal, Severity

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

# With less skewness than this, a translated family cannot be told from the normal one.
_SYMMETRIC = 1e-6


class _Matched(Distribution):
    """S = shift + Y, where Y is of some family."""

    _moments: dict[str, Any]
    _family: Severity
    _shift: float

    def _set(self, label: str, family: Severity, shift: float, moments: dict[str, Any]) -> None:
        vars(self).update(label=label, _family=family, _shift=shift, _moments=moments)

    def _arguments(self) -> dict[str, Any]:
        return dict(self._moments)

    def support(self) -> tuple[float, float]:
        """Return the least and the greatest possible amount."""
        return self._shift, math.inf

    def var(self) -> float:
        """Return the variance."""
        return float(self._moments["variance"])

    def skewness(self) -> float:
        """Return the skewness."""
        cv = self.std() / self._family.mean()
        return float(self._moments["skewness"] or cv * (3 + cv * cv))

    def pdf(self, x: ArrayLike) -> Any:
        """Return the density."""
        return self._apply(lambda x: self._family.pdf(x - self._shift), "x", x)

    def to_frame(self) -> pd.DataFrame:
        """Return a table with the columns ``x``, ``pdf``, ``cdf`` and ``sf`` over the body."""
        import pandas as pd

        x = np.linspace(self.ppf(1e-4), self.isf(1e-4), 401)
        return pd.DataFrame({"x": x, "pdf": self.pdf(x), "cdf": self._cdf(x), "sf": self._sf(x)})

    def _cdf(self, x: Array) -> Array:
        return self._family.cdf(x - self._shift)

    def _sf(self, x: Array) -> Array:
        return self._family.sf(x - self._shift)

    def _ppf(self, q: Array) -> Array:
        return self._shift + self._family.ppf(q)

    def _isf(self, q: Array) -> Array:
        return self._shift + self._family.isf(q)

    def _lev(self, u: Array) -> Array:
        return np.minimum(u, self._shift) + self._family.lev(np.maximum(u - self._shift, 0.0))

    def _stop_loss(self, d: Array) -> Array:
        return self._family.stop_loss(d - self._shift)

    def _moment(self, k: int) -> float:
        if k > 3:
            return (self._family + self._shift).moment(k)
        m, v = float(self._moments["mean"]), self.var()
        return (1.0, m, v + m * m, self.skewness() * v * math.sqrt(v) + 3 * m * v + m**3)[k]

    def _draw(self, size: int, rng: np.random.Generator) -> Array:
        return self._shift + self._family.rvs(size, rng)

    def _curve(self, kind: str, xlim: Array | None) -> tuple[Array, Array, str]:
        low, high = self._body_range(kind) if xlim is None else xlim
        x = np.linspace(low, high, 401)
        y = {"cdf": self.cdf, "pmf": self.pdf, "sf": self.sf}[kind](x)
        return x, y, "density" if kind == "pmf" else "line"


def _checked(mean: Any, variance: Any, skewness: Any) -> dict[str, float]:
    return {
        "mean": checks.number("mean", mean),
        "variance": checks.number("variance", variance, above=0),
        "skewness": checks.number("skewness", skewness, at_least=_SYMMETRIC),
    }


class GammaApproximation(_Matched):
    """The translated gamma distribution with a given mean, variance and positive skewness.

    Examples
    --------
    >>> round(GammaApproximation(200, 400, 0.5).ppf(0.99), 3)
    253.714
    """

    def __init__(self, mean: float, variance: float, skewness: float) -> None:
        moments = _checked(mean, variance, skewness)
        mean, variance, skewness = moments.values()
        family = Gamma(4 / skewness**2, scale=math.sqrt(variance) * skewness / 2)
        shift = mean - 2 * math.sqrt(variance) / skewness
        self._set("Translated gamma approximation", family, shift, moments)


class LognormalApproximation(_Matched):
    """The lognormal distribution with a given mean and variance.

    With a positive ``skewness``, it is translated so as to have that too.

    Examples
    --------
    >>> round(LognormalApproximation(200, 400).ppf(0.99), 3)
    250.986
    """

    def __init__(self, mean: float, variance: float, skewness: float | None = None) -> None:
        moments = _checked(mean, variance, 1.0 if skewness is None else skewness)
        mean, variance, third = moments.values()
        if skewness is None:
            family = Lognormal.from_mean(mean, variance=variance)
            self._set("Lognormal approximation", family, 0.0, {**moments, "skewness": None})
        else:
            cv = 2 * math.sinh(math.asinh(third / 2) / 3)  # the root of cv^3 + 3 cv = skewness
            own = math.sqrt(variance) / cv
            family = Lognormal.from_mean(own, cv=cv)
            self._set("Translated lognormal approximation", family, mean - own, moments)


_METHODS: dict[str, tuple[Any, int]] = {
    "normal": (NormalApproximation, 2),
    "lognormal": (LognormalApproximation, 2),
    "normal power": (NormalPowerApproximation, 3),
    "npower": (NormalPowerApproximation, 3),
    "gamma": (GammaApproximation, 3),
    "translated gamma": (GammaApproximation, 3),
    "translated lognormal": (LognormalApproximation, 3),
}


@make_approximation.supply
def approximate(loss: Distribution, method: str) -> Distribution:
    """Return the approximation of this name."""
    method = method.lower().replace("_", " ") if isinstance(method, str) else method
    method = checks.choice("method", method, _METHODS)
    kind, number = _METHODS[method]
    moments = []
    for name, moment in zip(
        ("mean", "variance", "skewness")[:number],
        (loss.mean, loss.var, loss.skewness),
        strict=False,
    ):
        moments.append(moment())
        if not math.isfinite(moments[-1]):
            cure = 'use "normal" or "lognormal", or ' if name == "skewness" else ""
            raise ValueError(
                f"method={method!r} needs the {name}, which is {moments[-1]} for this loss: "
                f"{cure}give the claims a limit."
            )
        if name == "variance" and not moments[-1]:
            return NormalApproximation(*moments)
    if number == 3 and abs(moments[2]) < _SYMMETRIC:
        return NormalApproximation(*moments[:2])
    if number == 3 and moments[2] < 0:
        raise ValueError(
            f"method={method!r} needs a positive skewness, and this loss has {moments[2]:.3g}: use "
            '"normal", or approximate -S.'
        )
    return kind(*moments)  # type: ignore[no-any-return]
