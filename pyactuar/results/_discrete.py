"""Results with knots."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import grids
from pyactuar._core import (
    MOST_STEMS,
    Array,
    Function,
    Hook,
    IncompleteWarning,
    Outline,
    checked_integral,
    frozen,
    integral,
    warn,
    working,
)
from pyactuar.grids import sums_from
from pyactuar.results._base import Distribution
from pyactuar.results._table import MassTable, count_up_to
from pyactuar.results._terms import Tabled

if TYPE_CHECKING:
    import pandas as pd

    from pyactuar.results._layer import LayerDistribution

# A sum of probabilities this close to 1 lacks nothing but its last digits.
ROUNDING = 1e-12
# The most that rounding errors within the accuracy contract can take from the total.
DRIFT = 1e-9
# A cumulative probability that should equal a level can fall short of it by a few roundings.
_LEVEL_SLACK = 1 - 4 * np.finfo(float).eps
_CACHES = ("_cached", "_cumulative", "_truth", "_on_lattice")

# Supplied by _layer.py, which builds on this module.
make_layer: Hook[[DiscreteDistribution, float, float, bool], LayerDistribution] = Hook()


@working("Computing the distribution")
class DiscreteDistribution(Distribution):
    """A result with probabilities at increasing knots.

    The knots may stop before the distribution does. Beyond the last one, ``cdf`` is 1 if no more
    than the tolerance is missing, and otherwise the mass computed; a quantile above that mass is
    NaN, with a warning. ``sf``, ``pmf``, ``stop_loss``, ``lev`` and ``expected_shortfall`` look
    past the last knot, so the cut does not affect them.

    Attributes
    ----------
    knots : numpy.ndarray
        The amounts, read-only.
    probabilities : numpy.ndarray
        Their probabilities, read-only.
    """

    knots: Array
    probabilities: Array
    _tol: float = 0.0
    _unit: float = 0.0
    _cure: str = "lower tol"

    def __getstate__(self) -> dict[str, Any]:
        return {k: v for k, v in vars(self).items() if k not in _CACHES}

    @cached_property
    def missing_mass(self) -> float:
        """The probability that lies on no knot."""
        return max(1.0 - float(self.probabilities.sum()), 0.0)

    def support(self) -> tuple[float, float]:
        """Return the first and the last knot."""
        return float(self.knots[0]), float(self.knots[-1])

    def var(self) -> float:
        """Return the variance."""
        return self._central_on_knots(2)

    def skewness(self) -> float:
        """Return the skewness, which is NaN for a constant."""
        variance = self._central_on_knots(2)
        return self._central_on_knots(3) / variance**1.5 if variance > 0 else math.nan

    def layer(self, limit: float, attachment: float = 0.0) -> LayerDistribution:
        """Return the distribution of what an aggregate layer pays.

        That is min(max(S - attachment, 0), limit). ``limit`` may be infinite.

        Examples
        --------
        >>> from pyactuar.results import LatticeDistribution
        >>> S = LatticeDistribution([0.4, 0.3, 0.2, 0.1], step=100)
        >>> ceded = S.layer(150, attachment=100)
        >>> ceded.knots, ceded.probabilities
        (array([  0., 100., 150.]), array([0.7, 0.2, 0.1]))
        """
        return make_layer(self, limit, attachment, False)

    def retained(self, limit: float, attachment: float = 0.0) -> LayerDistribution:
        """Return the distribution of what is left after ``layer(limit, attachment)`` has paid."""
        return make_layer(self, limit, attachment, True)

    def to_frame(self) -> pd.DataFrame:
        """Return a table with the columns ``x``, ``pmf``, ``cdf`` and ``sf``, one row a knot."""
        import pandas as pd

        x = self.knots
        columns = {"x": x, "pmf": self.probabilities, "cdf": self._cumulative, "sf": self._sf(x)}
        return pd.DataFrame(columns, copy=True)

    def _table(self, reach: float) -> MassTable:
        """Return a table that is valid up to the finite amount ``reach``."""
        if "_cached" not in self.__dict__:
            self.__dict__["_cached"] = MassTable(self.knots, self.probabilities, self._unit)
        return self.__dict__["_cached"]

    def _is_moment_infinite(self, k: int) -> bool:
        return False

    def _far_moment(self, start: float, origin: float, k: int) -> float | None:
        """Return E[(S - origin)^k - (start - origin)^k; S > start], if the far tail is known."""
        return None

    def _as_model(self) -> grids.Model:
        """Return this as a model for the planner."""
        return Tabled(self._table, self._moment, lambda: (self.mean(), *self._central()))

    def _as_planner(self) -> grids.Planner:
        """Return a planner that answers for this, whatever the signs of its amounts."""
        if (low := float(self.knots[0])) >= 0:
            return grids.Planner(self._as_model())
        above = grids.Planner(grids.Atoms.of(self.knots - low, self.probabilities))
        return grids.linear(above, 1.0, low)

    def _outline(self) -> Outline:
        return self._as_planner().outline()

    def _integral(self, what: str, f: Function, g: Function | None) -> float:
        planner = self._as_planner()
        if planner.missing > max(self._tol, ROUNDING):
            warn(
                f"{what} leaves out a probability of {planner.missing:.3g}, which has no amount: "
                "give probabilities that sum to 1.",
                IncompleteWarning,
            )
        value, error = integral(planner.outline(), f, g, planner.rtol / 200)
        if error > planner.rtol:
            value, error = integral(planner.tighter().outline(), f, g, planner.rtol / 1000)
        return checked_integral(what, value, error, planner.rtol)

    def _central(self) -> tuple[float, float]:
        variance = self.var()
        return variance, self.skewness() * variance**1.5 if 0 < variance < math.inf else variance

    @property
    def _complete(self) -> bool:
        return self.missing_mass <= self._tol + ROUNDING

    @cached_property
    def _cumulative(self) -> Array:
        return frozen(np.minimum(np.cumsum(self.probabilities), 1.0))

    def _cdf(self, x: Array) -> Array:
        k = count_up_to(self.knots, x, self._unit)
        values = np.where(k == 0, 0.0, self._cumulative[k - 1])
        if self._complete:
            values[count_up_to(-self.knots[-1:], -x, self._unit) == 0] = 1.0
        return values

    def _look_up(self, answer: Callable[[MassTable, Array], Array], x: Array) -> Array:
        """Answer from a table that reaches the largest finite x. The caller fills in the rest."""
        finite = np.where(np.isfinite(x), x, self.knots[0])
        return answer(self._table(float(finite.max())), finite)

    def _sf(self, x: Array) -> Array:
        return np.where(np.isinf(x), x < 0, self._look_up(MassTable.sf, x))

    def _pmf(self, x: Array) -> Array:
        return np.where(np.isinf(x), 0.0, self._look_up(MassTable.pmf, x))

    def _stop_loss(self, d: Array) -> Array:
        return np.where(np.isinf(d), np.maximum(-d, 0.0), self._look_up(MassTable.stop_loss, d))

    def _lev(self, u: Array) -> Array:
        values = self._look_up(MassTable.lev, u)
        if np.isinf(u).any():
            values = np.where(np.isinf(u), np.minimum(u, self._table(0.0).mean()), values)
        return values

    def _left_out(self) -> float:
        return 0.0 if self._complete else self.missing_mass

    def _known_levels(self, q: Array) -> Array:
        return q[self._quantile_index(q) < self.knots.size]

    def _quantile_index(self, q: Array) -> Any:
        """Return the index of each quantile's knot: the number of knots where there is none."""
        # The classical recursion can give negative probabilities, and so a cdf that falls.
        rising = np.fmax.accumulate(self._cumulative)
        k = np.searchsorted(rising, q * _LEVEL_SLACK)
        at_top = (k == rising.size) | (q == 1)
        if at_top.any() and self.missing_mass <= ROUNDING and (self.probabilities > 0).any():
            k[at_top] = np.flatnonzero(self.probabilities > 0)[-1]
        return k

    def _knots_at(self, k: Any, q: Array) -> Array:
        """Return the knots with these indices, and NaN with a warning past the last."""
        lost = k == self.knots.size
        if lost.any():
            warn(
                f"The quantile at level {q[lost].min():.10g} is NaN: the knots hold a probability "
                f"of only {self._cumulative[-1]:.10g}. To reach it, {self._cure}.",
                IncompleteWarning,
            )
        return np.where(lost, np.nan, self.knots[np.minimum(k, self.knots.size - 1)])

    def _ppf(self, q: Array) -> Array:
        return self._knots_at(self._quantile_index(q), q)

    def _isf(self, q: Array) -> Array:
        falling = np.fmin.accumulate(self._sf(self.knots))
        return self._knots_at(np.searchsorted(-falling, -q / _LEVEL_SLACK), 1 - q)

    def _smooth_ppf(self, q: Array) -> Array:
        """Return quantiles of the cdf that joins its values at the knots by straight lines."""
        k = self._quantile_index(q)
        upper = self._knots_at(k, q)
        k = np.minimum(k, self.knots.size - 1)
        before = np.maximum(k - 1, 0)
        rise = self._cumulative[k] - self._cumulative[before]
        short = np.divide(self._cumulative[k] - q, rise, out=np.zeros(q.size), where=rise > 0)
        return upper - np.clip(short, 0, 1) * (self.knots[k] - self.knots[before])

    def _cte(self, q: Array) -> Array:
        k = np.minimum(self._quantile_index(q) + 1, self.knots.size)
        mass = sums_from(self.probabilities)[k]
        lost = ~(mass > 0)
        if lost.any():
            cure = (
                "use a lower level, or expected_shortfall"
                if self.missing_mass <= ROUNDING
                else self._cure
            )
            warn(
                f"The CTE at level {q[lost].min():.10g} is NaN: no knot beyond the VaR has any "
                f"probability. To get a value, {cure}.",
                IncompleteWarning,
            )
        return sums_from(self.knots * self.probabilities)[k] / np.where(lost, np.nan, mass)

    def _draw(self, size: int, rng: np.random.Generator) -> Array:
        if not self._complete:
            warn(
                f"The draws leave out the largest {self.missing_mass:.3g} of outcomes, which lie "
                f"on no knot. To include them, {self._cure}.",
                IncompleteWarning,
            )
        rising = np.fmax.accumulate(self._cumulative)
        if not rising[-1] > 0:
            return np.full(size, np.nan)
        return self.knots[np.searchsorted(rising, rising[-1] * (1 - rng.random(size)))]

    def _moment_on_knots(self, k: int) -> float:
        possible = self.probabilities != 0
        with np.errstate(over="ignore", invalid="ignore"):
            return float(self.knots[possible] ** k @ self.probabilities[possible])

    def _central_on_knots(self, k: int) -> float:
        with np.errstate(over="ignore", invalid="ignore"):
            return float((self.knots - self._moment_on_knots(1)) ** k @ self.probabilities)

    def _moment(self, k: int) -> float:
        return self._moment_on_knots(k) if k else 1.0

    def _facts(self) -> dict[str, str]:
        facts = {"knots": f"{self.knots.size:,}", **super()._facts()}
        if self.missing_mass > ROUNDING:
            facts["missing mass"] = f"{self.missing_mass:.2g}"
        return facts

    def _curve(self, kind: str, xlim: Array | None) -> tuple[Any, ...]:
        if xlim is not None:
            first, last = np.searchsorted(self.knots, xlim)
        elif kind == "sf" or self.knots.size <= MOST_STEMS or self.probabilities.min() < 0:
            first, last = 0, self.knots.size
        else:
            # Show the body: a long thin tail, or a long empty start, would flatten it to nothing.
            rising = np.fmax.accumulate(self._cumulative)
            first, last = np.searchsorted(rising, rising[-1] * np.array([1e-7, 0.9995]))
        body = slice(max(first - 1, 0), last + 1)
        x = self.knots[body]
        if kind == "sf":
            return x, self._sf(x), "steps"
        if kind == "pmf":
            return x, self.probabilities[body], "stems" if x.size <= MOST_STEMS else "line"
        margin = 0.02 * (x[-1] - x[0]) or 1.0
        ends = (x[0] - margin, x[-1] + margin) if xlim is None else xlim
        x = np.r_[min(ends[0], x[0]), x, max(ends[1], x[-1])]
        return x, self._cdf(x), "steps"


def is_complete(result: DiscreteDistribution) -> bool:
    """Tell whether the knots leave out no more than the result's tolerance."""
    return result._complete
