"""Tests of goodness of fit."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy

from pyactuar._core import Array, Call, Viewed, checks, heading
from pyactuar.fitting import _distances
from pyactuar.fitting._estimate import Estimate, Problem
from pyactuar.fitting._optimize import Values
from pyactuar.fitting._replicates import refuse_fractions, replicated

if TYPE_CHECKING:
    import pandas as pd

_TESTS = {
    "ks": "Kolmogorov-Smirnov",
    "cvm": "Cramer-von Mises",
    "ad": "Anderson-Darling",
    "chisq": "chi-square",
}


@dataclass(frozen=True, repr=False, eq=False)
class GoodnessOfFit(Viewed):
    """Four tests of a fit, as `Fit.gof` returns them. A small p-value speaks against the family.

    Attributes
    ----------
    family : str
    ks, cvm, ad, chisq : float
        The statistics of Kolmogorov-Smirnov, Cramer-von Mises, Anderson-Darling and Pearson.
    p_values : dict
        By those four names: the share of the replicates whose statistic is at least as large.
    replicates : int
        The number of samples that were fitted again. The smallest p-value is 1 / (replicates + 1).
    df : int
        The degrees of freedom of the chi-square: cells - 1 - estimated parameters.
    breaks, observed, expected : numpy.ndarray
        The boundaries between its cells, and the numbers in them. See `cells`.
    """

    family: str
    ks: float
    cvm: float
    ad: float
    chisq: float
    p_values: dict[str, float]
    replicates: int
    df: int
    breaks: Array
    observed: Array
    expected: Array

    @property
    def textbook_p_value(self) -> float:
        """The tail of the chi-square distribution with `df` degrees of freedom, at ``chisq``."""
        return float(scipy.special.chdtrc(self.df, self.chisq)) if self.df > 0 else math.nan

    @property
    def cells(self) -> pd.DataFrame:
        """The observed and the expected number in each cell of the chi-square test."""
        import pandas as pd

        labels = [f"<= {x:.6g}" for x in self.breaks]
        labels.append(f"> {self.breaks[-1]:.6g}" if labels else "all")
        return pd.DataFrame({"observed": self.observed, "expected": self.expected}, labels)

    def to_frame(self) -> pd.DataFrame:
        """Return the ``statistic`` and the ``p_value``, one row a test."""
        import pandas as pd

        rows = [(getattr(self, name), self.p_values[name]) for name in _TESTS]
        index = pd.Index(list(_TESTS.values()), name="test")
        return pd.DataFrame(rows, index, ["statistic", "p_value"])

    def _heading(self) -> str:
        how = f"p-values from {self.replicates:,} refits" if self.replicates else "no p-values"
        return f"Goodness of the {self.family} fit, with {how}"

    def __repr__(self) -> str:
        return f"{self._heading()}\n{self.to_frame().to_string(float_format='{:.4g}'.format)}"

    def _view(self) -> Iterator[Any]:
        yield heading(self._heading())
        yield self.to_frame()

    def __reduce__(self) -> tuple[Any, ...]:
        return Call("GoodnessOfFit", dict(vars(self))).reduced()


def checked_breaks(data: Any, breaks: Any) -> Array:
    """Return the boundaries that a user gives for the cells."""
    given = checks.floats("breaks", breaks)
    edges = np.unique(checks.vector("breaks", given[~np.isinf(given)]))
    if data.scheme == "groups" and not (known := np.isin(edges, data.boundaries)).all():
        raise ValueError(f"breaks has {edges[~known][0]:g}, inside a group: give its boundaries.")
    return edges


def _four(found: dict[str, float], chisq: float) -> list[float]:
    return [found["KS"], found["CvM"], found["AD"], chisq]


def _statistics(breaks: Array | None, problem: Problem, found: Estimate) -> list[float]:
    data, law = problem.data, problem.law(found.parameters)
    cells = _distances.cells(data, law, _distances.usual_breaks(data) if breaks is None else breaks)
    return _four(_distances.distances(data, law), cells.statistic)


def _gaps(points: Array, problem: Problem, values: Values) -> Array:
    """Return the empirical cdf less the model's."""
    reached = _distances.step_values(problem.data.empirical, points)
    return reached + np.expm1(problem.data.log_tail(problem.law(values), points))


def _centred(
    points: Array,
    gaps: Array,
    log_tail: Array,
    cells: _distances.Cells,
    problem: Problem,
    found: Estimate,
) -> list[float]:
    """Return the statistics of a resample, less the gaps that the data themselves have.

    What is left varies as the gaps would if the model were right (Babu and Rao, 2004).
    """
    n, change = problem.data.n, _gaps(points, problem, found.parameters) - gaps
    in_cells = n * np.diff(_gaps(cells.breaks, problem, found.parameters), prepend=0.0, append=0.0)
    chisq = _distances.pearson(in_cells - (cells.observed - cells.expected), cells.expected)
    return _four(_distances.at_points(n, change, log_tail), chisq)


def judge(
    problem: Problem, values: Values, replicates: int, breaks: Any, **running: Any
) -> GoodnessOfFit:
    """Return the tests of a fit. ``running`` holds the seed, the executor and the progress bar."""
    data, law = problem.data, problem.law(values)
    given = None if breaks is None else checked_breaks(data, breaks)
    cells = _distances.cells(data, law, _distances.usual_breaks(data) if given is None else given)
    observed = np.array(_four(_distances.distances(data, law), cells.statistic))
    df = cells.breaks.size - (len(values) - len(problem.fixed))
    p_values = np.full(4, np.nan)
    if replicates:
        refuse_fractions(problem, "A p-value")
        measure: Any = partial(_statistics, cells.breaks if data.scheme == "groups" else given)
        if data.scheme == "intervals":
            points = _distances.compared_points(data)[0]
            fixed = points, _gaps(points, problem, values), data.log_tail(law, points), cells
            measure = partial(_centred, *fixed)
        parametric = data.scheme != "intervals"
        simulated = np.array(
            replicated(problem, values, measure, replicates, parametric, **running)
        )
        replicates = len(simulated)
        larger = (simulated >= observed * (1 - 1e-9)).sum(axis=0)
        p_values = np.where(np.isfinite(observed), (larger + 1) / (replicates + 1), np.nan)
        if not cells.breaks.size:
            p_values[3] = np.nan
    by_name = dict(zip(_TESTS, p_values.tolist(), strict=True))
    ks, cvm, ad, chisq = observed.tolist()
    return GoodnessOfFit(problem.family.name, ks, cvm, ad, chisq, by_name, replicates, df, *cells)
