"""Results whose grid pyactuar chooses. Every answer comes from the planner, and is the model's."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from pyactuar import grids
from pyactuar._core import AccuracyWarning, Array, IncompleteWarning, checks, frozen, warn, working
from pyactuar.grids import Estimate, Planner
from pyactuar.results._discrete import ROUNDING, DiscreteDistribution
from pyactuar.results._lattice import Diagnostics, LatticeDistribution, bounds_of, on_lattice
from pyactuar.results._layer import LayerDistribution
from pyactuar.results._model import LatticeModel
from pyactuar.results._table import MassTable
from pyactuar.severities import Empirical

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

_CURVE_POINTS = 801
_BODY = np.array([0.001, 0.995])


@working("Computing the distribution")
class Planned(DiscreteDistribution):
    """Answers from a planner, with a warning where one has missed ``rtol``.

    The knots are those of another result, which is computed only when they are asked for.
    """

    _planner: Planner

    @property
    @abstractmethod
    def _on_knots(self) -> DiscreteDistribution: ...

    @property
    def _layer_class(self) -> type[LayerDistribution]:
        return PlannedLayer

    @property
    def rtol(self) -> float:
        """The relative error that every answer keeps to, unless a warning says otherwise."""
        return self._planner.rtol

    @property
    def knots(self) -> Array:  # type: ignore[override]
        """The amounts of one lattice that shows the whole distribution, read-only."""
        return self._on_knots.knots

    @property
    def probabilities(self) -> Array:  # type: ignore[override]
        """The probabilities of that lattice, read-only."""
        return self._on_knots.probabilities

    def to_frame(self) -> pd.DataFrame:
        """Return that lattice as a table with the columns ``x``, ``pmf``, ``cdf`` and ``sf``."""
        return self._on_knots.to_frame()

    def support(self) -> tuple[float, float]:
        """Return the least and the greatest possible loss; the greatest may be ``inf``."""
        return self._planner.support()

    def var(self) -> float:
        """Return the variance."""
        return self._number("The variance", *self._planner.central(2))

    def skewness(self) -> float:
        """Return the skewness, which is NaN if the variance is 0 or infinite."""
        variance, off = self._planner.central(2)
        if not 0 < variance < math.inf:
            return math.nan
        third, error = (x / variance / math.sqrt(variance) for x in self._planner.central(3))
        if math.isfinite(third):
            error = (error + 1.5 * abs(third) * off / variance) / max(abs(third), 1.0)
            self._check("The skewness", np.array([error / 4]))
        return third

    def _check(self, what: str, relative: Array, at: Array | None = None) -> None:
        if (missed := relative > self.rtol).any():
            worst = int(np.where(missed, relative, 0.0).argmax())
            name = what if at is None else f"{what} {at[worst]:.12g}"
            size = f"up to {relative[worst]:.1e} of" if relative[worst] < 1 else "more than"
            warn(
                f"{name} may be off by {size} its value. The finest lattice allowed for this "
                f"model does not reach rtol={self.rtol:g}: raise rtol if that error will do.",
                AccuracyWarning,
            )

    def _checked(
        self, what: str, estimate: Estimate, at: Array | None = None, amount: bool = True
    ) -> Array:
        """Return values, with a warning if one has missed rtol. An ``amount`` may be near 0."""
        value, error = estimate
        size = np.maximum(np.abs(value), self._planner.floor * amount)
        with np.errstate(divide="ignore", invalid="ignore"):
            self._check(what, np.where(error > 1e-290, error / size, 0.0), at)
        return value

    def _number(self, what: str, value: float, error: float, amount: bool = False) -> float:
        estimate = Estimate(np.array([value]), np.array([error]))
        return float(self._checked(what, estimate, None, amount)[0])

    def _tail(self, x: Array, upper: bool) -> Array:
        tails = self._planner.tails(x)
        name = "P(S > x) at" if upper else "The cdf at"
        self._check(name, self._planner.tail_error(x, tails, upper), x)
        return tails.upper if upper else tails.lower

    def _cdf(self, x: Array) -> Array:
        return self._tail(x, False)

    def _sf(self, x: Array) -> Array:
        return self._tail(x, True)

    def _pmf(self, x: Array) -> Array:
        value, error = self._planner.pmf(x)
        if (unknown := error > self.rtol * value + 1e-290).any():
            worst = int(np.where(unknown, error, 0.0).argmax())
            warn(
                f"P(S = {x[worst]:.12g}) may be off by up to {error[worst]:.1e}, as the loss has "
                "too many atoms to tell apart: round the claims to a coarser unit, or use cdf.",
                AccuracyWarning,
            )
        return value

    def _warn_of_lost(self, values: Array, q: Array) -> None:
        if (lost := np.isnan(values)).any():
            warn(
                f"The quantile at level {q[lost].min():.10g} is NaN: the model leaves a "
                "probability without any amount. Give probabilities that sum to 1.",
                IncompleteWarning,
            )

    def _quantile(self, lower: Array, upper: Array) -> Array:
        estimate = self._planner.quantile(lower, upper)
        self._warn_of_lost(estimate.value, lower)
        if (beyond := np.isinf(estimate.error)).any():
            warn(
                f"The quantile at level {lower[beyond].min():.12g} lies beyond the range of "
                "floating-point numbers: change the unit of money, or give the claims a limit.",
                AccuracyWarning,
            )
        return self._checked("The quantile at level", estimate, lower)

    def _ppf(self, q: Array) -> Array:
        return self._quantile(q, 1 - q)

    def _isf(self, q: Array) -> Array:
        return self._quantile(1 - q, q)

    def _smooth_ppf(self, q: Array) -> Array:
        return self._ppf(q)

    def _stop_loss(self, d: Array) -> Array:
        return self._checked("The stop-loss premium at", self._planner.stop_loss(d), d, False)

    def _lev(self, u: Array) -> Array:
        return self._checked("The limited mean at", self._planner.lev(u), u)

    def _expected_shortfall(self, q: Array) -> Array:
        estimate = self._planner.expected_shortfall(q)
        self._warn_of_lost(estimate.value, q)
        return self._checked("The expected shortfall at level", estimate, q)

    def _cte(self, q: Array) -> Array:
        estimate = self._planner.cte(q)
        if (lost := np.isnan(estimate.value)).any():
            warn(
                f"The CTE at level {q[lost].min():.10g} is NaN: no outcome lies beyond the VaR. "
                "Use a lower level, or expected_shortfall.",
                IncompleteWarning,
            )
        return self._checked("The CTE at level", estimate, q)

    @working("Computing the distribution")
    def _risk(self, q: Array) -> tuple[Estimate, Estimate]:
        both = self._planner.quantile(q, 1 - q), self._planner.expected_shortfall(q)
        self._warn_of_lost(both[0].value, q)
        value, error = (np.concatenate(pair) for pair in zip(*both, strict=True))
        self._checked("A figure at level", Estimate(value, error), np.tile(q, 2))
        return both

    @working("Computing the distribution")
    def _moment(self, k: int) -> float:
        name = "The mean" if k == 1 else f"The moment of order {k}"
        return self._number(name, *self._planner.moment(k), k == 1) if k else 1.0

    def _moment_errors(self) -> tuple[float, float, float]:
        mean_error, (variance, off) = self._planner.moment(1)[1], self._planner.central(2)
        if not 0 < variance < math.inf:
            return mean_error, 0.0, 0.0
        std = math.sqrt(variance)
        third, error = (x / variance / std for x in self._planner.central(3))
        return mean_error, off / (2 * std), error + (off and 1.5 * abs(third) * off / variance)

    def _draw(self, size: int, rng: np.random.Generator) -> Array:
        upper = 1 - rng.random(size)
        return self._planner.quantile(1 - upper, upper, errors=False).value

    def _left_out(self) -> float:
        return self._planner.missing if self._planner.missing > self._tol else 0.0

    def _known_levels(self, q: Array) -> Array:
        return q

    def _table(self, reach: float) -> MassTable:
        return self._on_knots._table(reach)

    def _as_model(self) -> grids.Model:
        return self._planner.model

    def _as_planner(self) -> Planner:
        return self._planner

    def _as_severity(self) -> Empirical:
        warn(
            f"{self.label} is used as a claim size on its knots, which resolve only its 99.5% "
            "quantile well. Only compound and Portfolio take a result exactly.",
            AccuracyWarning,
        )
        return Empirical(self.knots, self.probabilities)

    def _facts(self) -> dict[str, str]:
        return {"rtol": f"{self.rtol:g}", "mean": f"{self.mean():.6g}", "sd": f"{self.std():.6g}"}

    def _curve(self, kind: str, xlim: Array | None) -> tuple[Any, ...]:
        planner = self._planner
        if xlim is None:
            low, high = self._body_range(kind)
            first, last = planner.quantile(_BODY, 1 - _BODY, False).value
            if first == last and (rare := planner.tails(np.array([last])).upper / 10)[0]:
                # A rare loss: show the years with one.
                low, high = last, float(planner.quantile(1 - rare, rare, False).value[0])
        else:
            low, high = xlim
        amounts, masses = planner.jumps(low, high)
        shown = (masses > 1e-4 * masses[amounts != 0].max(initial=0.0)) & (masses > 1e-6)
        amounts, masses = amounts[shown], masses[shown]
        x = np.linspace(low, high, _CURVE_POINTS)
        if kind != "pmf":
            # A point just before each atom makes the jump upright.
            margin = (0.02 if xlim is None else 0.0) * (high - low)
            jumps = amounts[np.argsort(-masses)[:_CURVE_POINTS]]
            x = np.unique(np.r_[x, jumps, jumps - 1e-9 * (high - low), low - margin, high + margin])
            return x, planner.tails(x)[kind == "sf"], "line"
        cdf = planner.tails(x).lower
        smooth = np.diff(cdf - np.r_[0.0, np.cumsum(masses)][np.searchsorted(amounts, x, "right")])
        if smooth.sum() < 1e-3 * masses[amounts != 0].sum():
            return amounts, masses, "stems"
        marks = tuple(
            (a, m) for a, m in zip(amounts.tolist(), masses.tolist(), strict=True) if m > 1e-3
        )
        return (x[1:] + x[:-1]) / 2, np.maximum(smooth, 0.0) / np.diff(x), "density", marks


class _OnStep(LatticeModel):
    """A planner's model on one step."""

    def __init__(self, planner: Planner, step: float, method: str = "unbiased") -> None:
        self._planner, self.step, self._method = planner, step, method
        self.unreachable = planner.model.missing
        self.span = int(min(planner.model.typical / step, 2**16)) + 2

    def probabilities(self, n: int, mass: float | None = None) -> Array:
        return grids.shown_masses(self._planner, self.step, n, self._method)

    def moment(self, k: int) -> float:
        return self._planner.moment(k)[0]

    def cumulants(self) -> tuple[float, float, float]:
        return self.moment(1), self._planner.central(2)[0], self._planner.central(3)[0]

    def bracket(self) -> tuple[LatticeModel, LatticeModel]:
        return _OnStep(self._planner, self.step, "upper"), _OnStep(
            self._planner, self.step, "lower"
        )


@working("Computing the distribution")
class ModelDistribution(Planned, LatticeDistribution):
    """The distribution of a model whose grid pyactuar chooses.

    `compound`, the portfolios and the treaties return one unless they are given a step. Every
    answer is the model's own to ``rtol``, at any level; `accuracy` shows the errors. ``pmf`` gives
    the model's atoms, and is 0 between them.

    ``step``, ``knots`` and ``probabilities`` describe one lattice that shows the whole loss. It is
    computed when first asked for, and no answer is read from it.

    Examples
    --------
    >>> from pyactuar import compound, counts, severities
    >>> S = compound(counts.Poisson(5), severities.Lognormal(8, 3))
    >>> round(S.cdf(0), 6), round(S.ppf(0.1)), round(S.ppf(0.5))
    (0.006738, 5961, 110833)
    """

    _nodes: int | None
    _on_step: Callable[[float], LatticeModel] | None
    # For a S + b: a, b and the result S, whose knots are shown.
    _image: tuple[float, float, DiscreteDistribution] | None = None

    def __init__(self) -> None:
        raise TypeError("A ModelDistribution is not made directly: use compound or a portfolio.")

    @cached_property
    def _mapping(self) -> tuple[float, float, Any] | None:
        planner = self._planner
        if self._image or not isinstance(planner, grids.LinearPlanner):
            return self._image
        inner = planned(planner.inner, label=self.label, tol=self._tol, nodes=self._nodes)
        return planner.scale, planner.shift, inner

    @cached_property
    def step(self) -> float:  # type: ignore[override]
        """The distance between the knots."""
        if self._mapping:
            return float(abs(self._mapping[0]) * self._mapping[2].step)
        return grids.shown_step(self._planner, self._tol, self._nodes)

    @cached_property
    def _model(self) -> LatticeModel:  # type: ignore[override]
        return self._on_step(self.step) if self._on_step else _OnStep(self._planner, self.step)

    @cached_property
    def _on_knots(self) -> DiscreteDistribution:
        if self._mapping:
            return _Mapped(*self._mapping)
        tol, model = self._tol, self._model
        guess, longest = grids.shown_length(self._planner, self.step, tol)
        p = model.probabilities(self._nodes or guess)
        if self._nodes is None:
            goal = 1 - max(tol, ROUNDING) - model.unreachable * (model.unreachable >= tol)
            while p.sum() < goal and p.size < longest:
                p = model.probabilities(min(2 * p.size, longest))
            p = p[: int(np.searchsorted(np.cumsum(p), goal)) + 1].copy()
        missing = 1.0 - float(p.sum())
        cure = "raise nodes" if self._nodes else "give a step or a larger tol"
        if missing - model.unreachable > tol + ROUNDING:
            cause = f"nodes={self._nodes}" if self._nodes else "a tail too heavy for one lattice"
            warn(
                f"The knots leave out a probability of {missing:.3g}, more than tol={tol:g}, "
                f"because of {cause}: {cure}. Quantiles and other answers are not affected.",
                IncompleteWarning,
            )
        return on_lattice(model, p, label=self.label, tol=tol, cure=cure, exact_moments=True)

    @property
    def diagnostics(self) -> Diagnostics:  # type: ignore[override]
        """The step, length and missing mass of the knots, and their moments beside exact ones."""
        if not self._mapping:
            return cast("LatticeDistribution", self._on_knots).diagnostics
        knots = self._on_knots
        pairs = (knots.mean(), self.mean()), (knots.std(), self.std())
        shapes = knots.skewness(), self.skewness()
        return Diagnostics(
            self.step, knots.knots.size, knots.missing_mass, *pairs[0], *pairs[1], *shapes
        )

    def bounds(self, level: ArrayLike) -> tuple[Any, Any]:
        """Return a lower and an upper bound on the quantile that are certain, not estimates.

        They come from moving every claim down, and up, to a multiple of a step.
        """
        q = checks.levels("level", level)
        if self._mapping:
            scale, shift, source = self._mapping
            lower, upper = source.bounds(q if scale > 0 else 1 - q)[:: 1 if scale > 0 else -1]
            return scale * lower + shift, scale * upper + shift
        top = np.array([min(float(np.nanmax(q, initial=0.0)), 1 - 1e-12)])
        guess = float(np.nan_to_num(self._planner.quantile(top, 1 - top, False).value[0]))
        step = self.step
        while guess / step > 2**19:
            step *= 10
        return bounds_of(_OnStep(self._planner, step).bracket(), q, guess)

    def _risk(self, q: Array) -> tuple[Estimate, Estimate]:
        if not self._image or self._image[0] <= 0 or isinstance(self._image[2], Planned):
            return super()._risk(q)
        scale, shift, source = self._image  # a lattice, whose errors are those of its step
        quantile, shortfall = (Estimate(scale * x + shift, scale * e) for x, e in source._risk(q))
        return quantile, shortfall


class _Mapped(DiscreteDistribution):
    """The knots of a result, times a number plus a number."""

    def __init__(self, scale: float, shift: float, source: DiscreteDistribution) -> None:
        order = slice(None, None, 1 if scale > 0 else -1)
        knots, p = frozen(scale * source.knots[order] + shift), source.probabilities[order]
        vars(self).update(label=source.label, knots=knots, probabilities=p, _tol=source._tol)


def planned(
    model: grids.Model | Planner,
    *,
    label: str,
    tol: float,
    rtol: float = grids.DEFAULT_RTOL,
    nodes: int | None = None,
    on_step: Callable[[float], LatticeModel] | None = None,
) -> ModelDistribution:
    """Return the result of a model. ``on_step`` may give the lattice that its knots show."""
    planner = model if isinstance(model, Planner) else Planner(model, rtol)
    if planner.missing > tol:
        warn(
            f"The distribution is incomplete: a probability of {planner.missing:.3g} is "
            f"missing, more than tol={tol:g}, because given probabilities sum to less than 1. To "
            "complete it, add those of the larger counts or claims.",
            IncompleteWarning,
        )
    result = object.__new__(ModelDistribution)
    vars(result).update(label=label, _planner=planner, _tol=tol, _nodes=nodes, _on_step=on_step)
    return result


@working("Computing the distribution")
class PlannedLayer(Planned, LayerDistribution):
    """A layer of a result whose grid pyactuar chooses."""

    _source: Planned

    def __init__(
        self, source: Planned, limit: float, attachment: float = 0.0, *, retained: bool = False
    ) -> None:
        self._set_terms(source, limit, attachment, retained)
        planner = grids.layered(source._planner, self._limit, self._attachment, retained)
        vars(self)["_planner"] = planner

    @cached_property
    def _on_knots(self) -> DiscreteDistribution:
        """The payment on a lattice of its own, since it may be far smaller than the loss."""
        return planned(self._planner, label=self.label, tol=self._tol)._on_knots


def checked_rtol(rtol: Any) -> float:
    """Return a checked relative tolerance."""
    return checks.number("rtol", rtol, at_least=1e-9, at_most=0.1)
