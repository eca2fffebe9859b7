"""The result of a simulation."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pyactuar._core import Array, Call, checks, frozen
from pyactuar.grids import SAME
from pyactuar.results._discrete import DiscreteDistribution

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class EmpiricalDistribution(DiscreteDistribution):
    """The distribution that gives each value of a sample the same probability.

    Parameters
    ----------
    sample : array_like
        The values. Those within rounding of each other make one knot.
    label : str
        What to call the result when it is printed or plotted.

    Attributes
    ----------
    sample_size : int
        The number of values.

    Examples
    --------
    >>> S = EmpiricalDistribution([0, 7, 0, 3])
    >>> S.knots, S.probabilities
    (array([0., 3., 7.]), array([0.5 , 0.25, 0.25]))
    """

    sample_size: int

    def __init__(self, sample: ArrayLike, *, label: str = "Empirical distribution") -> None:
        values = checks.vector("sample", sample)
        values.sort()
        ends = np.flatnonzero(np.diff(values) > SAME * np.abs(values[1:])) + 1
        counts = np.diff(ends, prepend=0, append=values.size)
        self._set(values[np.append(0, ends)], counts, label)

    def _set(self, knots: Array, counts: Array, label: str) -> None:
        n = int(counts.sum())
        vars(self).update(
            label=label,
            sample_size=n,
            knots=frozen(knots),
            probabilities=frozen(counts / n),
            missing_mass=0.0,
            # From the counts, so that the 90% quantile of 1,000 values is exactly the 900th.
            _cumulative=frozen(np.cumsum(counts) / n),
        )

    def _recipe(self) -> Call:
        counts = np.rint(self.probabilities * self.sample_size)
        return Call("sample", {"knots": self.knots, "counts": counts, "label": self.label})

    def _facts(self) -> dict[str, str]:
        return {"sample size": f"{self.sample_size:,}", **super()._facts()}


def counted(knots: Array, counts: Array, label: str) -> EmpiricalDistribution:
    """Return the distribution of a stored sample."""
    result = object.__new__(EmpiricalDistribution)
    result._set(knots, counts, label)
    return result
