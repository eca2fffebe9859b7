"""The result of a recursion or a convolution."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyactuar._core import AccuracyWarning, Array, IncompleteWarning, checks, warn
from pyactuar.results._base import frozen, levels, shaped
from pyactuar.results._discrete import DRIFT, ROUNDING, DiscreteDistribution
from pyactuar.results._model import FixedModel, LatticeModel
from pyactuar.results._table import Table, sums_from

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# A tail this large can be had as 1 minus the rest, and still has ten digits.
_COMPLEMENT = 1e-4
# What follows a stretch of nodes does not count against a tail this many times as large.
_DOMINANT = 1e13
# Looking past the last knot goes to this many nodes, or to four times the knots if that is more.
_LOOK_AHEAD = 2**20
# From this node on, rounding to a knot moves a quantile by 1% at most.
_RESOLVED = 50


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
            f"step {self.step:.6g}, {self.nodes:,} nodes, missing mass {self.missing_mass:.3g}",
            f"{'':9}{'computed':>14}{'exact':>14}{'rel. error':>12}",
        ]
        for name in ("mean", "std", "skewness"):
            computed, exact = getattr(self, name), getattr(self, f"exact_{name}")
            error = f"{computed / exact - 1:.1e}" if exact and math.isfinite(exact) else "-"
            lines.append(f"{name:9}{computed:14.7g}{exact:14.7g}{error:>12}")
        return "\n".join(lines)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


class LatticeDistribution(DiscreteDistribution):
    """A distribution on 0, step, 2 step, ...

    ``aggregateDist``, ``compound`` and the portfolios return one. Independent results add with
    ``+`` and ``sum``, if one step is a multiple of the other.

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

    def __init__(
        self, probabilities: ArrayLike, step: float = 1.0, *, label: str = "Given probabilities"
    ) -> None:
        p = frozen(checks.by_position("probabilities", probabilities))
        step = checks.number("step", step, above=0)
        missing = 1.0 - float(p.sum())
        model = FixedModel(p, step, missing if missing > ROUNDING else 0.0)
        cure = "give probabilities that sum to 1"
        self.__dict__.update(self._from_model(model, p, label=label, cure=cure).__dict__)

    @classmethod
    def _from_model(
        cls,
        model: LatticeModel,
        probabilities: Array,
        *,
        label: str,
        tol: float = 0.0,
        cure: str = "lower tol",
        exact_moments: bool = False,
        rough: bool = False,
    ) -> LatticeDistribution:
        """Wrap the first nodes of a model, with no check, copy or warning.

        The result is complete if at most ``tol`` is missing. ``cure`` ends the sentence "To reach
        it, ...". With ``exact_moments``, ``mean``, ``var``, ``skewness`` and ``moment`` are the
        model's; without, they are sums over the knots, as in R. ``rough`` says that these
        probabilities are not quite the model's, so that ``sf`` and the premiums must not use them.
        """
        self = object.__new__(cls)
        self.__dict__.update(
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
        return self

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
        q = levels("level", level)
        pair = self._model.bracket()
        if pair is None:
            quantile = shaped(self._ppf, q)
            return quantile, np.copy(quantile) if q.ndim else quantile
        top = float(q.max(initial=0.0))
        known = self.knots[min(self._quantile_index(np.array([top]))[0], self.knots.size - 1)]
        lower, upper = (shaped(self._reaching(m, top, known)._ppf, q) for m in pair)
        return lower, upper

    def _reaching(self, model: LatticeModel, level: float, guess: float) -> LatticeDistribution:
        """Compute another model as far as its quantile, which is probably near ``guess``."""
        n = int(1.25 * guess / model.step) + 64
        longest = min(max(_LOOK_AHEAD, 8 * n), checks.MAX_NODES)
        p = model.probabilities(min(n, longest))
        while p.sum() < level < 1 - model.unreachable and p.size < longest:
            p = model.probabilities(min(2 * p.size, longest))
        return self._from_model(model, p, label=self.label, cure="use a lower level")

    def var(self) -> float:
        """Return the variance."""
        return self._model.cumulants()[1] if self._exact_moments else super().var()

    def skewness(self) -> float:
        """Return the skewness, which is NaN for a constant."""
        if self._exact_moments:
            return _skewness(*self._model.cumulants()[1:])
        return super().skewness()

    def _knots_at(self, k: Any, q: Array) -> Array:
        no_loss = self._model.no_loss
        if no_loss is not None and (coarse := (k < _RESOLVED) & (q > no_loss)).any():
            warn(
                f"The quantile at level {q[coarse].max():.10g} is only right to about the step, "
                f"{self.step:g}, which was chosen for the 99.5% one. If it matters, give a smaller "
                "step.",
                AccuracyWarning,
            )
        return super()._knots_at(k, q)

    def _moment(self, k: int) -> float:
        return self._model.moment(k) if self._exact_moments and k else super()._moment(k)

    def _pmf(self, x: Array) -> Array:
        beyond = x > self.knots[-1] + self.step / 2
        values = Table(self.knots, self.probabilities, self.step).pmf(np.clip(x, -1e300, 1e300))
        if beyond.any():
            values[beyond] = super()._pmf(x[beyond])
        return values

    def _is_moment_infinite(self, k: int) -> bool:
        return math.isinf(self._model.moment(k))

    def _facts(self) -> dict[str, str]:
        return {"step": f"{self.step:.6g}", **super()._facts()}

    def _table(self, reach: float) -> Table:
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

    def _tabulate(self, p: Array, final: bool) -> Table:
        """Judge how much lies beyond these nodes, and how far that lets the tail be trusted."""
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
            # The complement is rounding noise by now, but the last stretch bounds what follows.
            rest, floor = 0.0, _DOMINANT * last if last > 1e-305 else 0.0
        mass_out = rest + model.unreachable
        if rest == 0 and model.unreachable * 1e-13 >= last and p.size > window:
            valid = math.inf
        else:
            trusted = np.count_nonzero(sums_from(p)[1:] + mass_out >= floor)
            valid = math.inf if floor == 0 else self.step * (trusted - 1 + 1e-6)
        mean = model.lattice_mean()
        mean_out = max(mean - float(knots @ p), 0.0) if mass_out or math.isinf(mean) else 0.0
        return Table(knots, p, self.step, mass_out, mean_out, valid)


def _skewness(variance: float, third: float) -> float:
    return third / variance**1.5 if 0 < variance < math.inf else math.nan
