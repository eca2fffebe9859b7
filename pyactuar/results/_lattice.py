"""The result of a recursion or a convolution."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyactuar import grids
from pyactuar._core import (
    AccuracyWarning,
    Array,
    Call,
    IncompleteWarning,
    checks,
    frozen,
    view_html,
    warn,
    working,
)
from pyactuar._core.blocks import Text
from pyactuar.grids import Estimate, Planner, sums_from
from pyactuar.results._discrete import DRIFT, ROUNDING, DiscreteDistribution
from pyactuar.results._model import FixedModel, LatticeModel
from pyactuar.results._table import MassTable
from pyactuar.results._terms import Tabled

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# A tail this large can be had as 1 minus the rest, and still has ten digits.
_COMPLEMENT = 1e-4
# The probability past the end of the table is ignored beside a tail this many times as large.
_DOMINANT = 1e13
# For a far question, a lattice is extended to this many knots, or to four times its length if more.
_LOOK_AHEAD = 2**20
# A quantile this many steps from 0 is not compared with the model's, and one that is compared
# brings a warning if it is off by more than this share.
_RESOLVED, _COARSE = 2500, 0.05


class Diagnostics(NamedTuple):
    """How well a lattice holds its model: moments over the knots, beside the exact ones."""

    step: float
    nodes: int
    missing_mass: float
    mean: float
    exact_mean: float
    std: float
    exact_std: float
    skewness: float
    exact_skewness: float

    def __str__(self) -> str:
        lines = [
            f"step {self.step:.6g}, {self.nodes:,} knots, missing mass {self.missing_mass:.3g}",
            f"{'':9}{'computed':>14}{'exact':>14}{'rel. error':>12}",
        ]
        for name in ("mean", "std", "skewness"):
            computed, exact = getattr(self, name), getattr(self, f"exact_{name}")
            error = f"{computed / exact - 1:.1e}" if exact and math.isfinite(exact) else "-"
            lines.append(f"{name:9}{computed:14.7g}{exact:14.7g}{error:>12}")
        return "\n".join(lines)

    def __reduce__(self) -> tuple[Any, ...]:
        return Call("results.Diagnostics", self._asdict()).reduced()

    def _repr_html_(self) -> str:
        return view_html(iter([Text(str(self), "code")]))

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


@working("Computing the distribution")
class LatticeDistribution(DiscreteDistribution):
    """A distribution on 0, step, 2 step, ...

    ``aggregateDist`` returns one, and so do ``compound`` and the portfolios when they are given a
    step or a vector of probabilities. Its answers are those of that lattice, as in R.

    Parameters
    ----------
    probabilities : array_like
        P(S = 0), P(S = step), ... They may sum to less than 1.
    step : float
        The distance between knots.
    label : str
        What to call the result when it is printed or plotted.

    Examples
    --------
    >>> S = LatticeDistribution([0.5, 0.25, 0.25], step=10)
    >>> S.cdf(10), S.ppf(0.9), S.mean(), S.stop_loss(10)
    (0.75, 20.0, 7.5, 2.5)
    >>> (S + S).probabilities
    array([0.25  , 0.25  , 0.3125, 0.125 , 0.0625])
    """

    step: float
    _model: LatticeModel
    _exact_moments: bool = False
    _rough: bool = False
    _banded: Callable[[], grids.Model] | None = None

    def __init__(
        self, probabilities: ArrayLike, step: float = 1.0, *, label: str = "Given probabilities"
    ) -> None:
        p = frozen(checks.by_position("probabilities", probabilities))
        step = checks.number("step", step, above=0)
        vars(self).update(vars(given(p, step, label, 0.0, "give probabilities that sum to 1")))

    def _recipe(self) -> Call | None:
        if not isinstance(self._model, FixedModel):
            return None
        arguments = {"probabilities": self.probabilities, "step": self.step, "label": self.label}
        if self._tol:
            return Call("given lattice", arguments | {"tol": self._tol, "cure": self._cure})
        return Call("results.LatticeDistribution", arguments)

    @cached_property
    def knots(self) -> Array:  # type: ignore[override]
        """The amounts 0, step, 2 step, ..., read-only."""
        return frozen(self.step * np.arange(self.probabilities.size, dtype=float))

    @cached_property
    def diagnostics(self) -> Diagnostics:
        """The step, length and missing mass, and the moments over the knots beside exact ones."""
        mean, variance, third = self._model.cumulants()
        on_knots = self._central_on_knots(2)
        return Diagnostics(
            step=self.step,
            nodes=self.probabilities.size,
            missing_mass=self.missing_mass,
            mean=self._moment_on_knots(1),
            exact_mean=mean,
            std=math.sqrt(on_knots) if on_knots >= 0 else math.nan,
            exact_std=math.sqrt(variance),
            skewness=super().skewness(),
            exact_skewness=_skewness(variance, third),
        )

    def bounds(self, level: ArrayLike) -> tuple[Any, Any]:
        """Return a lower and an upper bound on the true quantile, before discretization.

        A model whose claims lie on the lattice to begin with returns its quantile twice.
        """
        q = checks.levels("level", level)
        pair = self._model.bracket()
        if pair is None:
            quantile = self.ppf(q)
            return quantile, np.copy(quantile) if q.ndim else quantile
        index = self._quantile_index(np.array([np.nanmax(q, initial=0.0)]))[0]
        return bounds_of(pair, q, self.knots[min(index, self.knots.size - 1)])

    def var(self) -> float:
        """Return the variance."""
        return self._model.cumulants()[1] if self._exact_moments else super().var()

    def skewness(self) -> float:
        """Return the skewness, which is NaN for a constant."""
        if self._exact_moments:
            return _skewness(*self._model.cumulants()[1:])
        return super().skewness()

    @cached_property
    def _truth(self) -> Planner | None:
        """The planner of the model behind the lattice."""
        model = self._model.origin()
        return Planner(model) if model else None

    @property
    def _rounded(self) -> bool:
        """Whether the claims were moved to this lattice."""
        return bool(self._banded) or self._model.rounds

    @cached_property
    def _unrounded(self) -> Planner | None:
        """The planner of the model before that move."""
        return Planner(self._banded()) if self._banded else self._truth

    @cached_property
    def _roughly(self) -> Planner:
        assert self._unrounded
        return Planner(self._unrounded.model, _COARSE / 10)

    def _knots_at(self, k: Any, q: Array) -> Array:
        values = super()._knots_at(k, q)
        if self._rounded and (near := (k < _RESOLVED) & ~np.isnan(values)).any():
            self._warn_if_coarse(values[near], np.clip(q[near], 0.0, 1.0))
        return values

    def _warn_if_coarse(self, values: Array, q: Array) -> None:
        usual = (q >= 1e-3) & (q <= 1 - 1e-9)
        if not (usual.any() and (planner := self._unrounded)):
            return
        values, q = values[usual], q[usual]
        true = self._roughly.quantile(q, 1 - q, errors=False).value
        gap = np.abs(values - true)
        if not (off := gap > _COARSE * true).any():
            return
        # Rounding to a knot is what was asked for, unless the step is large beside the whole loss.
        high = self._roughly.quantile(np.array([0.995]), np.array([0.005]), errors=False).value
        off &= gap > np.minimum(2 * self.step, 2 * _COARSE * np.maximum(true, high))
        if off.any():
            i = np.flatnonzero(off)[q[off].argmax()]
            true[i] = planner.quantile(q[[i]], 1 - q[[i]], errors=False).value[0]
            name = "loss_unit" if self._banded else "step"
            own, model = (
                f"{x:,.0f}" if 1e5 <= x < 1e15 else f"{x:,.6g}" for x in (values[i], true[i])
            )
            warn(
                f"With {name}={self.step:g} the quantile at level {q[i]:.10g} is {own}, but the "
                f"model's own is {model}: give a smaller {name}, or leave it out.",
                AccuracyWarning,
            )

    @working("Computing the distribution")
    def _risk(self, q: Array) -> tuple[Estimate, Estimate]:
        quantile, shortfall = self._ppf(q), self._expected_shortfall(q)
        if not self._rounded:
            return Estimate(quantile, 0 * quantile), Estimate(shortfall, np.zeros(q.size))
        return compared(quantile, shortfall, self._unrounded, q)

    def _moment_errors(self) -> tuple[float, float, float]:
        if not self._rounded:
            mean, variance, third = self._model.cumulants()
        elif truth := self._unrounded:
            mean, variance, third = truth.moment(1)[0], truth.central(2)[0], truth.central(3)[0]
        else:
            return math.nan, math.nan, math.nan

        def gap(own: float, true: float) -> float:
            return 0.0 if math.isclose(own, true, rel_tol=1e-10) else abs(own - true)

        skewness = gap(self.skewness(), _skewness(variance, third))
        return gap(self.mean(), mean), gap(self.std(), math.sqrt(variance)), skewness

    def _far_moment(self, start: float, origin: float, k: int) -> float | None:
        if not self._truth or origin > start or self._model.unreachable:
            return None
        low = np.array([start])
        return float(self._truth.areas.area(low, low + np.inf, low * 0, True, origin, k).value[0])

    def _as_model(self) -> grids.Model:
        model = self._model
        moment = model.moment if self._exact_moments else self._moment
        far = self._truth.model if self._truth else None
        return Tabled(
            self._table,
            lambda k: model.lattice_mean() if k == 1 else moment(k),
            lambda: (model.lattice_mean(), *model.cumulants()[1:]),
            far,
            model.unreachable,
        )

    def _moment(self, k: int) -> float:
        return self._model.moment(k) if self._exact_moments and k else super()._moment(k)

    def _pmf(self, x: Array) -> Array:
        beyond = x > self.knots[-1] + self.step / 2
        values = MassTable(self.knots, self.probabilities, self.step).pmf(np.clip(x, -1e300, 1e300))
        if beyond.any():
            values[beyond] = super()._pmf(x[beyond])
        return values

    def _is_moment_infinite(self, k: int) -> bool:
        return math.isinf(self._model.moment(k))

    def _facts(self) -> dict[str, str]:
        return {"step": f"{self.step:.6g}", **super()._facts()}

    def _table(self, reach: float) -> MassTable:
        """Lengthen the lattice until what lies beyond it is known well enough at ``reach``."""
        longest = min(max(_LOOK_AHEAD, 4 * self.probabilities.size), checks.MAX_NODES)
        longest = self._model.look_ahead or longest
        table = self.__dict__.get("_cached")
        if table is None:
            p = self.probabilities
            p = self._model.probabilities(p.size) if self._rough else p
            table = self._tabulate(p, final=p.size >= longest)
        while table.valid < reach and table.knots.size < longest:
            n = table.knots.size
            n = min(max(2 * n, n + self._model.span, 256), longest)
            table = self._tabulate(self._model.probabilities(n), final=n == longest)
        self.__dict__["_cached"] = table
        if reach > max(table.valid, table.knots[-1]):
            warn(
                f"{reach:.6g} lies far beyond the last knot, and the tail is followed only to "
                f"{table.knots[-1]:.6g}, where P(S > x) is {table.mass_out:.3g}. Answers past that "
                "point are only bounds: use a larger step or a longer lattice.",
                IncompleteWarning,
            )
        return table

    def _tabulate(self, p: Array, final: bool) -> MassTable:
        """Judge how much lies beyond these knots, and how far that lets the tail be trusted."""
        model = self._model
        knots = self.step * np.arange(p.size, dtype=float)
        rest = 1.0 - model.unreachable - float(p.sum())
        window = max(model.span, p.size // 8)
        last = float(p[-window:].sum())
        unsettled = rest > (ROUNDING if final else DRIFT) or _DOMINANT * last > _COMPLEMENT
        if model.noise:  # no length would make the far tail any better
            rest, floor = (rest, model.noise) if rest > model.noise else (0.0, 0.0)
        elif unsettled or p.size <= window:
            rest, floor = max(rest, 0.0), _COMPLEMENT
        else:
            # 1 less the total is only rounding noise here. The last part of the table gives an
            # upper bound on the probability beyond it.
            rest, floor = 0.0, _DOMINANT * last if last > 1e-305 else 0.0
        mass_out = rest + model.unreachable
        if rest == 0 and model.unreachable * 1e-13 >= last and p.size > window:
            valid = math.inf
        else:
            trusted = np.count_nonzero(sums_from(p)[1:] + mass_out >= floor)
            valid = math.inf if floor == 0 else self.step * (trusted - 1 + 1e-6)
        mean = model.lattice_mean()
        mean_out = max(mean - float(knots @ p), 0.0) if mass_out or math.isinf(mean) else 0.0
        return MassTable(knots, p, self.step, mass_out, mean_out, valid)


def on_lattice(
    model: LatticeModel,
    probabilities: Array,
    *,
    label: str,
    tol: float = 0.0,
    cure: str = "lower tol",
    exact_moments: bool = False,
    rough: bool = False,
) -> LatticeDistribution:
    """Wrap the first knots of a model, with no check, copy or warning.

    The result is complete if at most ``tol`` is missing. ``cure`` ends the sentence "To reach it,
    ...". With ``exact_moments``, ``mean``, ``var``, ``skewness`` and ``moment`` are the model's;
    without, they are sums over the knots, as in R. ``rough`` says that these probabilities are not
    quite the model's, so that ``sf`` and the premiums must not use them.
    """
    result = object.__new__(LatticeDistribution)
    vars(result).update(
        probabilities=frozen(probabilities),
        step=model.step,
        label=label,
        _model=model,
        _unit=model.step,
        _tol=tol,
        _cure=cure,
        _exact_moments=exact_moments,
        _rough=rough,
    )
    return result


def banded(result: LatticeDistribution, model: Callable[[], grids.Model]) -> None:
    """Note on a new result that its claims were rounded to bands, and how to get the model."""
    vars(result)["_banded"] = model


def given(
    probabilities: Array, step: float, label: str, tol: float, cure: str
) -> LatticeDistribution:
    """Wrap probabilities that have no model behind them, as `on_lattice` does."""
    missing = 1.0 - float(probabilities.sum())
    model = FixedModel(probabilities, step, missing if missing > ROUNDING else 0.0)
    return on_lattice(model, probabilities, label=label, tol=tol, cure=cure)


def compared(
    quantile: Array, shortfall: Array, truth: Planner | None, q: Array
) -> tuple[Estimate, Estimate]:
    """Return a lattice's risk measures, with their distances from those of its model."""
    if truth is None:
        return Estimate(quantile, q + np.nan), Estimate(shortfall, q + np.nan)

    def against(own: Array, true: Estimate) -> Estimate:
        with np.errstate(invalid="ignore"):
            gap = np.where(own == true.value, 0.0, np.abs(own - true.value))
        return Estimate(own, gap + true.error)

    exact_quantile, exact_shortfall = truth.quantile(q, 1 - q), truth.expected_shortfall(q)
    return against(quantile, exact_quantile), against(shortfall, exact_shortfall)


def bounds_of(pair: tuple[LatticeModel, LatticeModel], q: Array, guess: float) -> tuple[Any, Any]:
    """Return the quantiles of two models, of which the highest is probably near ``guess``."""
    level = float(np.nanmax(q, initial=0.0))

    def quantiles(model: LatticeModel) -> Any:
        n = int(1.25 * guess / model.step) + 64
        longest = min(max(_LOOK_AHEAD, 8 * n), checks.MAX_NODES)
        p = model.probabilities(min(n, longest))
        while p.sum() < level < 1 - model.unreachable and p.size < longest:
            p = model.probabilities(min(2 * p.size, longest))
        return given(p, model.step, "Bound", 0.0, "use a lower level").ppf(q)

    return quantiles(pair[0]), quantiles(pair[1])


def _skewness(variance: float, third: float) -> float:
    return third / variance**1.5 if 0 < variance < math.inf else math.nan
