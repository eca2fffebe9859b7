"""Step functions, and the empirical cdf of a sample."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, checks, describe, refuse_tally
from pyactuar.data._curve import EmpiricalFunction
from pyactuar.data._sample import QUARTILES, sample, sample_quantile

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class StepFunction(EmpiricalFunction):
    """A function that is constant between its knots, as `pyactuar.rbase.stepfun` returns it.

    Parameters
    ----------
    x : array_like
        The knots, in rising order.
    y : array_like
        The levels before the first knot, between the knots and after the last: one more than ``x``.
    f : float, optional
        Between two knots, the weight of the value at the right one. By default 1 if ``right``,
        and otherwise 0.
    right : bool
        Close each interval on the right, so that the function is continuous from the left.
    """

    _title = "Step function"

    def __init__(
        self, x: ArrayLike, y: ArrayLike, f: float | None = None, right: bool = False
    ) -> None:
        self._knots = np.array(checks.floats("x", x)).ravel()
        self._levels = np.array(checks.floats("y", y)).ravel()
        self._right = checks.flag("right", right)
        self._f = checks.number("f", self._right if f is None else f, at_least=0, at_most=1)
        if not self._knots.size or np.isnan(self._knots).any():
            raise ValueError(f"x={checks.show(x)} is empty or has a nan: give at least one knot.")
        if (falls := self._knots[1:] < self._knots[:-1]).any():
            i = int(falls.argmax()) + 1
            raise ValueError(f"x[{i}] is {self._knots[i]:g}, below x[{i - 1}]: sort the knots.")
        if self._levels.size != self._knots.size + 1:
            raise ValueError(
                f"y has {self._levels.size} values for {self._knots.size} knots: give one more "
                "than x, starting with the level before the first knot."
            )

    def _arguments(self) -> dict[str, Any]:
        return {"x": self.knots, "y": self._levels.copy(), "f": self._f, "right": self._right}

    def _at(self, x: Array) -> Array:
        knots, levels, f = self._knots, self._levels, self._f
        passed = knots.searchsorted(x, "left" if self._right else "right")
        values = levels[passed]
        if f == self._right:
            return values
        inside = (x > knots[0]) & (x < knots[-1]) & ~np.isin(x, knots)
        left = passed[inside] - self._right
        parts = [w * levels[left + i] for i, w in enumerate((1 - f, f)) if w]
        values[inside] = sum(parts)
        return values

    def _points(self, low: float, high: float) -> tuple[Array, Array]:
        inside = self._knots[(self._knots > low) & (self._knots < high)]
        edges = np.unique(np.concatenate(([low], inside, [high])))
        return edges.repeat(2)[1:-1], self._at((edges[1:] + edges[:-1]) / 2).repeat(2)


class EmpiricalCDF(StepFunction):
    """The share of a sample that is at most x, as `pyactuar.rbase.ecdf` returns it.

    Parameters
    ----------
    x : array_like
        The sample. Missing values are left out, as in R.
    """

    _title = "Empirical cdf"
    _ylabel = "Fn(x)"

    def __init__(self, x: ArrayLike) -> None:
        refuse_tally("x", x)
        self._sample = np.sort(sample("x", x, na_rm=True))
        values, counts = np.unique(self._sample, return_counts=True)
        super().__init__(values, np.append(0, counts.cumsum()) / self._sample.size)

    def _arguments(self) -> dict[str, Any]:
        return {"x": self._sample.copy()}

    def quantile(self, probs: ArrayLike = QUARTILES, type: int = 7) -> Array:
        """Return the quantiles of the sample, by R's definition number ``type``."""
        return sample_quantile(self._sample, checks.levels("probs", probs).ravel(), type)

    def __repr__(self) -> str:
        return f"<Empirical cdf of {self._sample.size:,} values, at {describe(self._knots)}>"
