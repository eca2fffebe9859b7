"""`Lines`: named losses, their total, and each one's part of it."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import counts, grids, results
from pyactuar._core import (
    AccuracyWarning,
    Array,
    Call,
    Value,
    as_distortion,
    checks,
    collected_warnings,
    heading,
    warn,
    working,
)
from pyactuar.grids import DEFAULT_RTOL, Estimate
from pyactuar.models._compound import compound
from pyactuar.models.lines import _methods
from pyactuar.models.lines._copula import check_copula, copula_key, is_independent
from pyactuar.models.lines._sampled import BATCHES
from pyactuar.models.portfolio import measure_of
from pyactuar.results import Distribution
from pyactuar.severities import is_distribution

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

_MOST_DRAWN = 2**28  # draws times lines


@working("Computing the lines")
class Lines(Value):
    """A book of named lines: their total, and each line's part of a risk measure or a price.

    Parameters
    ----------
    lines : dict
        The yearly loss of each line, by name: a result, or a distribution such as a lognormal.
    copula : statsmodels copula, optional
        The dependence between the lines, in their order. By default they are independent. Two or
        three lines are computed to ``rtol``. More are simulated, with standard errors.
    rtol : float
        The relative error allowed in each line's part, and in a total under a copula.
    draws : int
        The number of simulated years, where any are needed. It is rounded up to a power of 2.
    seed : int
        The seed of that simulation.

    Attributes
    ----------
    total : Distribution
        The loss of all lines together.

    Examples
    --------
    >>> from pyactuar import compound, counts, severities
    >>> fire = compound(counts.Poisson(1), severities.Gamma(2))
    >>> motor = compound(counts.Poisson(9), severities.Gamma(2))
    >>> book = Lines({"fire": fire, "motor": motor})
    >>> round(book.total.ppf(0.995), 2), book.contributions(0.995, measure="VaR").round(2).tolist()
    (43.53, [4.35, 39.18])
    """

    @working("Computing the lines")
    def __init__(
        self,
        lines: Mapping[Any, Any],
        copula: Any = None,
        *,
        rtol: float = DEFAULT_RTOL,
        draws: int = 2**19,
        seed: int = 0,
    ) -> None:
        if not hasattr(lines, "items") or not len(lines):
            raise TypeError(
                f"lines={checks.show(lines)} has no named losses: give a dict, such as "
                "{'fire': fire, 'motor': motor}."
            )
        self._lines = {name: _as_result(name, loss) for name, loss in lines.items()}
        if len(self._lines) < len(lines) or "total" in self._lines:
            raise ValueError("lines has a name twice, or the name 'total': rename that line.")
        if copula is not None:
            check_copula(copula, len(lines))
        self.copula, self.rtol = copula, results.checked_rtol(rtol)
        most = _MOST_DRAWN // max(len(lines), 4)
        self.draws = checks.whole("draws", draws, at_least=64 * BATCHES)
        if self.draws > most and copula is not None:
            raise ValueError(f"draws={self.draws:,} is too many: give at most {most:,}.")
        self.seed = checks.whole("seed", seed)

        planners = [results.planner_of(loss, f"lines[{name!r}]") for name, loss in self.items()]
        models, shifts = zip(*map(grids.non_negative, planners), strict=True)
        self._shifts, shift = np.array(shifts), math.fsum(shifts)
        self._floors = np.array([planner.floor for planner in planners])
        if is_independent(copula):
            first, *others = self._lines.values()
            self.total = sum(others, first)
            # A line that can be negative is computed from far below its usual size.
            self._floors = np.maximum(self._floors, (self._shifts < 0) * self._shifts / -64)
            room = -self._shifts.clip(max=0) / np.where(self._floors > 0, self._floors, 1.0)
            self._method = _methods.independent(models, max(self.rtol / (1 + room.max()), 1e-9))
            return
        self._method = _methods.on_cells(models, shift, copula, self.rtol) or _methods.sampled(
            models, shift, copula, self.draws, self.seed
        )
        call = Call("attribute", {"owner": self, "name": "total"})
        wholes = tuple(self._lines.values())
        self.total = results.part_of(self._method.total, wholes, call)  # type: ignore[arg-type]
        wild = [name for name, loss in self.items() if self._simulated and math.isinf(loss.var())]
        if wild:
            warn(
                f"The total is simulated, and lines[{wild[0]!r}] has no finite variance. Quantiles "
                "are sound, but means, shortfalls and prices are usually too low, by more than "
                "their standard errors: give the claims a limit, or tie at most three lines.",
                AccuracyWarning,
            )

    def _arguments(self) -> dict[str, Any]:
        options = {name: getattr(self, name) for name in ("copula", "rtol", "draws", "seed")}
        return {"lines": dict(self._lines)} | options

    def _identity(self) -> Hashable:
        options = self.rtol, self.draws, self.seed
        return Lines, tuple(self._lines.items()), copula_key(self.copula), options

    def __getitem__(self, name: Hashable) -> Distribution:
        if name not in self._lines:
            raise KeyError(f"There is no line {name!r}: give one of {checks.show(list(self))}.")
        return self._lines[name]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._lines)

    def __len__(self) -> int:
        return len(self._lines)

    def items(self) -> Iterator[tuple[Any, Distribution]]:
        """Yield each line's name and its loss."""
        return iter(self._lines.items())

    def contributions(
        self, level: float, *, measure: str = "expected_shortfall", errors: bool = False
    ) -> pd.Series | pd.DataFrame:
        """Split a risk measure of the total into one part for each line. The parts add up to it.

        A line's part of the expected shortfall is its mean loss over the worst ``1 - level`` of
        totals. Its part of the value at risk is its mean loss when the total equals that value.

        Parameters
        ----------
        level : float
            The confidence level, such as 0.99.
        measure : {"expected_shortfall", "VaR"}
            The risk measure. "ES" will do for the first.
        errors : bool
            Return a table that has the error of each part too. For a simulation that is the
            standard error.
        """
        level, measure = measure_of(level, measure)
        if measure == "VaR":
            self._check_reach(level)
            value, error = self._given(np.array([self.total.ppf(level)]))
            return self._labelled(Estimate(value[0], error[0]), measure, errors)
        return self._labelled(self._shortfall(level), measure, errors)

    def price(
        self, distortion: Callable[[Any], Any], *, errors: bool = False
    ) -> pd.Series | pd.DataFrame:
        """Split ``total.price(distortion)`` into one part for each line. The parts add up to it.

        A line's part is its mean loss when each outcome has the weight that the distortion gives
        to the total. This is known as the natural allocation. ``errors`` is as for `contributions`.
        """
        g = as_distortion(distortion)
        if shortfalls := getattr(distortion, "shortfalls", None):
            each = [weight * np.array(self._shortfall(level)) for weight, level in shortfalls]
            return self._labelled(Estimate(*np.sum(each, axis=0)), "price", errors)
        parts, whole = self._method.allocation.price(g), self.total.price(distortion)
        return self._labelled(self._adding_up(parts, whole), "price", errors)

    def given_total(self, total: ArrayLike) -> pd.Series | pd.DataFrame:
        """Return E[line | total]: each line's mean loss in the years with this total.

        Several totals give a table with a row for each. An impossible total gives NaN.
        """
        import pandas as pd

        x = checks.vector("total", total)
        value, error = self._given(x)
        self._check(value, error, "means given the total")
        low, high = self.total.support()
        if (beyond := np.isnan(value[:, 0]) & (x > low) & (x < high)).any():
            with collected_warnings():
                beyond[beyond] = (
                    np.minimum(self.total.cdf(x[beyond]), self.total.sf(x[beyond])) == 0
                )
        if beyond.any():
            warn(
                f"total={x[beyond][0]:.10g} is too far in a tail to be computed, and gives NaN.",
                AccuracyWarning,
            )
        table = pd.DataFrame(value, pd.Index(x, name="total"), self._index)
        return table if np.ndim(total) else table.iloc[0]

    def to_frame(self, level: float = 0.995) -> pd.DataFrame:
        """Return a table of the lines and their total, with the risk measures at one level.

        ``mean``, ``std``, ``VaR`` and ``expected_shortfall`` are those of each line by itself.
        ``contribution`` is its part of the total's expected shortfall, and ``error`` that part's.
        """
        import pandas as pd

        level, _ = measure_of(level, "VaR")
        rows = [
            (loss.mean(), loss.std(), loss.ppf(level), loss.expected_shortfall(level))
            for loss in (*self._lines.values(), self.total)
        ]
        index = pd.Index([*self, "total"], name="line", tupleize_cols=False)
        table = pd.DataFrame(rows, index, ["mean", "std", "VaR", "expected_shortfall"])
        value, error = self._shortfall(level)
        self._check(value, error, "contributions")
        table["contribution"] = np.append(value, rows[-1][-1])
        table["error"] = np.append(error, results.risk(self.total, np.array([level]))[1].error)
        return table

    def __repr__(self) -> str:
        return f"<Lines: {checks.show(list(self))}, {self._method.name}>"

    def _view(self) -> Iterator[Any]:
        yield heading(f"{len(self)} lines, {self._method.name}; at 99.5%")
        yield self.to_frame()

    @cached_property
    def _index(self) -> pd.Index:
        import pandas as pd

        return pd.Index(list(self), name="line", tupleize_cols=False)

    @property
    def _simulated(self) -> bool:
        return isinstance(self._method.total, results.SimulatedDistribution)

    def _check_reach(self, level: float) -> None:
        if self._simulated and (1 - level) * self.draws < 4 * BATCHES:
            raise ValueError(
                f"level={level!r} leaves too few of the simulated years in the tail: give "
                f"draws={math.ceil(4 * BATCHES / (1 - level)):,} or more, or a lower level."
            )
        with collected_warnings():
            x = self.total.ppf(level)
        if not math.isfinite(x):
            raise ValueError(f"level={level!r} is out of reach: give a lower level.")

    def _shortfall(self, level: float) -> Estimate:
        if level in (0, 1):
            ends = [loss.support()[1] if level else loss.mean() for _, loss in self.items()]
            return Estimate(np.array(ends), np.zeros(len(self)))
        self._check_reach(level)
        parts = self._method.allocation.shortfall(level)
        return self._adding_up(parts, self.total.expected_shortfall(level))

    def _given(self, x: Array) -> Estimate:
        shift = self._shifts.sum()
        x = np.where(np.abs(x - shift) <= 1e-14 * abs(shift), 0.0, x - shift)
        value, error = self._method.allocation.given(x)
        return Estimate(value + self._shifts, error)

    def _adding_up(self, parts: Estimate, whole: float) -> Estimate:
        """Scale the parts of losses of 0 or more to the total's own figure, and shift them back."""
        value, error = parts
        if self._simulated:
            value = np.where([math.isinf(loss.mean()) for _, loss in self.items()], np.inf, value)
        if math.isfinite(whole) and 0 < value.sum() < math.inf:
            gap = (whole - self._shifts.sum()) / value.sum() - 1
            value, error = value * (1 + gap), np.maximum(error, np.abs(gap * value))
        return Estimate(value + self._shifts, error)

    def _check(self, value: Array, error: Array, what: str) -> None:
        finite = np.where(np.isfinite(value), np.abs(value), 0.0)
        size = np.maximum(finite, self._floors) + 1e-12 * finite.sum(axis=-1, keepdims=True)
        missed = np.where(np.isfinite(value), error / (size + 1e-300), 0.0)
        if not self._simulated and (missed > self.rtol).any():
            worst = list(self)[int(missed.argmax()) % len(self)]
            warn(
                f"The {what} may be off by up to {min(missed.max(), 1.0):.1e} of their value, most "
                f"of all for {worst!r}. That is more than rtol={self.rtol:g}: raise rtol if that "
                "error will do.",
                AccuracyWarning,
            )

    def _labelled(self, parts: Estimate, name: str, errors: bool) -> pd.Series | pd.DataFrame:
        import pandas as pd

        self._check(*parts, "parts of the price" if name == "price" else "contributions")
        table = pd.DataFrame({name: parts.value, "error": parts.error}, self._index)
        return table if checks.flag("errors", errors) else table[name]


def _as_result(name: Hashable, loss: Any) -> Distribution:
    if isinstance(loss, Distribution):
        return loss
    if not is_distribution(loss):
        raise TypeError(
            f"lines[{name!r}]={checks.show(loss)} is no loss: give a result of compound, or a "
            "distribution."
        )
    return compound(counts.Binomial(1, 1.0), loss)
