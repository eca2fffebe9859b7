"""A simulation whose standard errors are known, because it was run in independent batches."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar._core import Array, Call, frozen, working
from pyactuar.grids import Estimate
from pyactuar.results._empirical import EmpiricalDistribution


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
