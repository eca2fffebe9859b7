"""Aggregate layers: what a stop-loss cover pays, and what it leaves."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, Call, checks, frozen, working
from pyactuar.grids import SAME, Estimate, Model, Planner, layer_of
from pyactuar.results._discrete import DiscreteDistribution, make_layer
from pyactuar.results._lattice import LatticeDistribution, compared, on_lattice
from pyactuar.results._model import LatticeModel
from pyactuar.results._table import MassTable

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@working("Computing the distribution")
class LayerDistribution(DiscreteDistribution):
    """The part of a loss that falls in a layer, or the part that does not.

    ``layer`` and ``retained`` return one. The attachment and limit need not be knots. The moments
    include the tail beyond the last knot. Two layers of one loss are not independent, and adding
    them is refused.
    """

    _source: DiscreteDistribution
    _limit: float
    _attachment: float
    _retained: bool
    _step: float | None

    def __new__(
        cls, source: Any = None, limit: Any = None, attachment: Any = 0.0, *, retained: Any = False
    ) -> Any:
        return object.__new__(getattr(source, "_layer_class", cls))

    def __init__(
        self,
        source: DiscreteDistribution,
        limit: float,
        attachment: float = 0.0,
        *,
        retained: bool = False,
    ) -> None:
        self._set_terms(source, limit, attachment, retained)
        step = getattr(source, "step", None) or getattr(source, "_step", None)
        if step and not (_is_multiple(self._limit, step) and _is_multiple(self._attachment, step)):
            step = None
        unit = source._unit + (0.0 if step else self._attachment)
        vars(self).update(_step=step, _unit=unit, _cure=source._cure)
        table = self._table(0.0)
        # The source's table may be longer than its knots, if earlier questions have extended it.
        last = self._paid(np.array([max(source.knots[-1], self._last_bend)]))
        kept = slice(np.searchsorted(table.knots, last[0] * (1 + SAME), side="right"))
        self.__dict__.update(
            knots=frozen(table.knots[kept].copy()),
            probabilities=frozen(table.probabilities[kept].copy()),
        )

    def _set_terms(
        self, source: DiscreteDistribution, limit: float, attachment: float, retained: bool
    ) -> None:
        limit = checks.number("limit", limit, at_least=0, infinite=True)
        attachment = checks.number("attachment", attachment, at_least=0)
        cover = f"{limit:.6g} xs {attachment:.6g}"
        vars(self).update(
            label=f"Retained after the layer {cover}" if retained else f"Layer {cover}",
            _source=source,
            _limit=limit,
            _attachment=attachment,
            _retained=retained,
            _step=None,
            _tol=source._tol,
        )

    @cached_property
    def _whole(self) -> Any:  # type: ignore[override]
        return self._source

    def _recipe(self) -> Call:
        terms = {"limit": self._limit, "attachment": self._attachment}
        return Call("retained" if self._retained else "layer", terms, self._source)

    def bounds(self, level: ArrayLike) -> tuple[Any, Any]:
        """Return a lower and an upper bound on the true quantile, before discretization."""
        if not hasattr(self._source, "bounds"):
            raise TypeError("bounds need a layer of a lattice result: use ppf for this one.")
        lower, upper = (self._paid(np.asarray(b)) for b in self._source.bounds(level))
        return (lower, upper) if lower.ndim else (float(lower), float(upper))

    def var(self) -> float:
        """Return the variance."""
        return self._moment_about(self.mean(), 2)

    def skewness(self) -> float:
        """Return the skewness, which is NaN for a constant."""
        variance = self.var()
        third = self._moment_about(self.mean(), 3)
        return third / variance**1.5 if 0 < variance < math.inf else math.nan

    @property
    def _capped(self) -> bool:
        """Whether the payment stops growing above the last bend."""
        return math.isinf(self._limit) == self._retained

    @property
    def _last_bend(self) -> float:
        return self._attachment + (self._limit if math.isfinite(self._limit) else 0.0)

    @property
    def _shift(self) -> float:
        """What the payment is short of the loss, on the last stretch where it grows."""
        if self._retained:
            return 0.0 if self._capped else self._limit
        return self._attachment

    def _paid(self, x: Array) -> Array:
        over = x - self._attachment
        close = SAME * np.abs(x)
        if self._retained:
            beyond = over - self._limit
            paid = np.where(over < -close, x, self._attachment)
            paid = np.where(beyond > close, self._attachment + beyond, paid)
        else:
            paid = np.where(over > self._limit - close, self._limit, over)
            paid = np.where(over > SAME * self._attachment, paid, 0.0)
        paid = np.where(np.isnan(x), np.nan, paid)
        return np.rint(paid / self._step) * self._step if self._step else paid

    def _table(self, reach: float) -> MassTable:
        needed = self._last_bend if self._capped else max(self._last_bend, reach + self._shift)
        source = self._source._table(needed)
        cached = self.__dict__.get("_cached")
        if cached is None or cached[0] is not source:
            cached = self.__dict__["_cached"] = source, self._mapped(source)
        return cached[1]

    def _mapped(self, source: MassTable) -> MassTable:
        amounts, p, mass_out = source.knots, source.probabilities, source.mass_out
        mean_out = max(source.mean_out - self._shift * mass_out, 0.0)
        if self._capped:
            top = float(self._paid(np.array([self._last_bend]))[0])
            if mass_out and self._last_bend <= amounts[-1] + source.unit:
                amounts = np.append(amounts, max(self._last_bend, amounts[-1]))
                p, mass_out = np.append(p, mass_out), 0.0
            mean_out = min(mean_out, top * mass_out)
        paid = self._paid(amounts)
        starts = np.flatnonzero(np.diff(paid, prepend=-np.inf) > 0)
        return MassTable(paid[starts], np.add.reduceat(p, starts), self._unit, mass_out, mean_out)

    def _is_moment_infinite(self, k: int) -> bool:
        return not self._capped and self._source._is_moment_infinite(k)

    def _moment(self, k: int) -> float:
        return self._moment_about(0.0, k) if k else 1.0

    def _moment_about(self, centre: float, k: int) -> float:
        if self._is_moment_infinite(k):
            return math.inf
        # Asking for the last knot extends the table for as long as the rest of the tail matters.
        table = self._table(float(self.knots[-1]))
        with np.errstate(over="ignore", invalid="ignore"):
            total = (table.knots - centre) ** k @ table.probabilities
            if table.mass_out:
                end = float(table.knots[-1]) + (self._step or 0.0) / 2
                far = self._far_moment(end, centre, k) if k > 1 else None
                at = table.mean_out / table.mass_out if far is None else end
                total += table.mass_out * np.float64(at - centre) ** k + (far or 0.0)
        return float(total)

    def _far_moment(self, start: float, origin: float, k: int) -> float | None:
        if self._capped or start + self._shift < self._last_bend:
            return None
        return self._source._far_moment(start + self._shift, origin + self._shift, k)

    def _risk(self, q: Array) -> tuple[Estimate, Estimate]:
        quantile, shortfall = self._ppf(q), self._expected_shortfall(q)
        lattice = self._source
        while isinstance(lattice, LayerDistribution):
            lattice = lattice._source
        if not isinstance(lattice, LatticeDistribution):
            return super()._risk(q)
        if not lattice._model.rounds:
            return Estimate(quantile, 0 * quantile), Estimate(shortfall, np.zeros(q.size))
        return compared(quantile, shortfall, self._truth, q)

    @cached_property
    def _truth(self) -> Planner | None:
        whole = getattr(self._source, "_truth", None)
        return whole and layer_of(whole, self._limit, self._attachment, self._retained)

    @cached_property
    def _on_lattice(self) -> LatticeDistribution | None:
        """The layer as a lattice result, if its terms are multiples of its source's step."""
        if self._step is None:
            return None
        source: Any = getattr(self._source, "_on_lattice", self._source)
        model = _LayerModel(self, source._model, self._step)
        p = model.probabilities(round(self.knots[-1] / self._step) + 1)
        return on_lattice(
            model, p, label=self.label, tol=self._tol, cure=self._cure, exact_moments=True
        )


@make_layer.supply
def _layer(source: Any, limit: float, attachment: float, retained: bool) -> LayerDistribution:
    return LayerDistribution(source, limit, attachment, retained=retained)


class _LayerModel(LatticeModel):
    """A layer whose terms are multiples of the step, as a term of a sum."""

    def __init__(self, layer: LayerDistribution, source: LatticeModel, step: float) -> None:
        self._layer = layer
        self._source = source
        self.step = step
        self.span = max(source.span, layer.knots.size if layer._capped else 1)
        self.unreachable = layer._table(0.0).mass_out if layer._capped else source.unreachable

    def probabilities(self, n: int, mass: float | None = None) -> Array:
        layer = self._layer
        if layer._capped:
            amounts, p = layer.knots, layer.probabilities
        else:
            p = self._source.probabilities(n + round(layer._last_bend / self.step))
            amounts = layer._paid(self.step * np.arange(p.size, dtype=float))
        nodes = np.rint(amounts / self.step).astype(np.intp)
        return np.bincount(nodes, p, minlength=n)[:n].astype(float)

    def moment(self, k: int) -> float:
        return self._layer.moment(k)

    def bracket(self) -> tuple[LatticeModel, LatticeModel] | None:
        pair = self._source.bracket()
        if pair is None:
            return None
        below, above = (self._same_layer_of(model) for model in pair)
        return below, above

    def _same_layer_of(self, model: LatticeModel) -> LatticeModel:
        layer = self._layer
        p = model.probabilities(round(layer._last_bend / model.step) + 1)
        source = on_lattice(model, p, label=layer.label)
        other = LayerDistribution(source, layer._limit, layer._attachment, retained=layer._retained)
        assert other._on_lattice
        return other._on_lattice._model

    @property
    def rounds(self) -> bool:
        return self._source.rounds

    def origin(self) -> Model | None:
        truth = self._layer._truth
        return truth.model if truth else None


def _is_multiple(amount: float, step: float) -> bool:
    return math.isinf(amount) or abs(math.remainder(amount, step)) <= SAME * amount
