"""A simulation whose standard errors are known, because it was run in independent batches."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar._core import AccuracyWarning, Array, Call, Function, frozen, warn, working
from pyactuar.grids import Estimate
from pyactuar.results._empirical import EmpiricalDistribution

_FEW = 0.005  # the share of a mean that may come from the few largest outcomes


@working("Computing the distribution")
class SimulatedDistribution(EmpiricalDistribution):
    """The result of a model that had to be simulated.

    Its label says so, and the errors in `accuracy` are standard errors.
    """

    _batches: Array  # one row a batch

    def __init__(self) -> None:
        raise TypeError("A SimulatedDistribution is not made directly: use EmpiricalDistribution.")

    def _recipe(self) -> Call:
        return Call("batches", {"batches": self._batches, "label": self.label})

    def standard_error(self, figure: Callable[[EmpiricalDistribution], Any]) -> Any:
        """Return the standard error of any figure, such as ``lambda S: S.stop_loss(1000)``."""
        values = [figure(EmpiricalDistribution(batch)) for batch in self._batches]
        return standard_error(np.array(values))

    def _check_tail(self, what: str, x: Array, lower: bool = False) -> None:
        """Warn if fewer outcomes than batches are as far out as any of these amounts."""
        at = np.minimum(np.searchsorted(self.knots, x), self.knots.size - 1)
        outer = self._cumulative[at] if lower else 1 - self._cumulative[at] + self.probabilities[at]
        if (outer * self.sample_size < len(self._batches) - 0.5).any():
            warn(
                f"{what} rests on fewer than {len(self._batches)} of the {self.sample_size:,} "
                "simulated outcomes, and may be far off: simulate more of them.",
                AccuracyWarning,
            )

    def _ppf(self, q: Array) -> Array:
        x = super()._ppf(q)
        self._check_tail("The quantile", x[(q > 0.5) & (q < 1)])
        self._check_tail("The quantile", x[(q > 0) & (q <= 0.5)], lower=True)
        return x

    def _isf(self, q: Array) -> Array:
        x = super()._isf(q)
        self._check_tail("The quantile", x[(q > 0) & (q < 0.5)])
        return x

    def _sf(self, x: Array) -> Array:
        self._check_tail("The tail probability", x[np.isfinite(x)])
        return super()._sf(x)

    def _stop_loss(self, d: Array) -> Array:
        self._check_tail("The mean excess", d[np.isfinite(d)])
        return super()._stop_loss(d)

    def _integral(self, what: str, f: Function, g: Function | None) -> float:
        distorted = (g or np.asarray)(np.r_[1.0, (1 - self._cumulative).clip(0)])
        weights, values = -np.diff(distorted), f(self.knots)
        # What the largest few outcomes add, beyond the value at the one before them.
        few = int(np.searchsorted(self._cumulative, 1 - len(self._batches) / self.sample_size))
        if weights[few:] @ np.abs(values[few:] - values[few]) > _FEW * (weights @ np.abs(values)):
            warn(
                f"{what} depends on the few largest of the {self.sample_size:,} simulated "
                "outcomes, and may be too low by far more than its standard error.",
                AccuracyWarning,
            )
        return float(weights @ values)

    def _moment_errors(self) -> tuple[float, float, float]:
        mean, std, skewness = self.standard_error(lambda S: (S.mean(), S.std(), S.skewness()))
        return mean, std, skewness

    def _risk(self, q: Array) -> tuple[Estimate, Estimate]:
        errors = self.standard_error(lambda batch: (batch.ppf(q), batch.expected_shortfall(q)))
        # With fewer than one outcome a batch in the tail, the batches say nothing about it.
        errors[:, np.minimum(q, 1 - q) * self._batches.shape[1] < 1] = math.nan
        return Estimate(self._ppf(q), errors[0]), Estimate(self._expected_shortfall(q), errors[1])


def standard_error(values: Array) -> Any:
    """Return the standard error of the mean of one figure, or one row of figures, a batch."""
    error = values.std(axis=0, ddof=1) / math.sqrt(len(values))
    return error if error.ndim else float(error)


def simulated(batches: Array, label: str) -> SimulatedDistribution:
    """Return the distribution of some independent batches of outcomes, one row a batch."""
    result = object.__new__(SimulatedDistribution)
    EmpiricalDistribution.__init__(result, batches.ravel(), label=label)
    vars(result)["_batches"] = frozen(batches)
    return result
