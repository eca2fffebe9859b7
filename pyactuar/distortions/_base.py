"""What all distortions share: calling, and calibration to a premium."""

from __future__ import annotations

import functools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import scipy

from pyactuar._core import Array, Distribution, Value, checks, collected_warnings, heading, working
from pyactuar._core.blocks import Table

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

D = TypeVar("D", bound="Distortion")


class Distortion(Value, ABC):
    """A function g that rises from g(0) = 0 to g(1) = 1. Call it on tail probabilities."""

    def __call__(self, s: ArrayLike) -> Any:
        tails = checks.levels("s", s)
        with np.errstate(divide="ignore", invalid="ignore"):
            values = self._distort(tails)
        return values if tails.ndim else float(values)

    def _view(self) -> Iterator[Any]:
        yield heading(repr(self))
        tails = [0.001, 0.005, 0.01, 0.05, 0.1, 0.5]
        yield Table(list(zip(tails, self(tails), strict=True)), ["Tail probability", "Distorted"])

    @abstractmethod
    def _distort(self, s: Array) -> Array: ...

    @staticmethod
    @abstractmethod
    def _parameter(strength: float) -> float:
        """Return the parameter for a strength from 0, which changes nothing, up to 30."""

    @classmethod
    @working("Calibrating")
    def calibrate(cls: type[D], loss: Distribution, premium: float, **fixed: float) -> D:
        """Return the distortion of this family under which ``loss`` has the price ``premium``.

        ``fixed`` gives any further parameter, such as the ``level`` of `CostOfCapital`.

        Examples
        --------
        >>> from pyactuar import distortions, severities
        >>> fitted = distortions.ProportionalHazard.calibrate(severities.Exponential(0.01), 125)
        >>> round(fitted.a, 6)
        0.8
        """
        if not isinstance(loss, Distribution):
            raise TypeError(f"loss={checks.show(loss)} is not a result or a severity: give one.")
        premium, mean = checks.number("premium", premium), loss.mean()
        if premium < mean - 1e-9 * abs(mean) or math.isinf(mean):
            raise ValueError(
                f"premium={premium:.10g} is below the expected loss of {mean:.10g}, and no "
                "distortion lowers a price: give a premium above it."
            )

        def make(strength: float) -> D:
            return cls(cls._parameter(strength), **fixed)  # type: ignore[call-arg]

        @functools.cache
        def gap(strength: float) -> float:
            with collected_warnings():
                excess = loss.price(make(strength)) - premium if strength else mean - premium
            return math.atan(excess / (premium - mean))  # finite, even for an infinite price

        if premium <= mean + 1e-9 * abs(mean):
            return make(0.0)
        low, high = 0.0, 0.25
        while gap(high) < 0 and high < 30:
            low, high = high, min(2 * high, 30.0)
        if gap(high) >= 0:
            high = scipy.optimize.brentq(gap, low, high, xtol=1e-14, rtol=1e-9)
        found = make(high)
        if not abs((price := loss.price(found)) - premium) <= 1e-4 * (abs(premium) + abs(mean)):
            raise ValueError(
                f"No {cls.__name__} gives premium={premium:.10g}; the nearest is {found!r}, with "
                f"{price:.10g}. Give a premium below the largest loss, or use another distortion. "
                "CostOfCapital needs a level below 1 for a loss without a limit."
            )
        return found
