"""A reinsurance programme: a tower of layers on the same claims, quota shares and a stop loss."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import results
from pyactuar._core import Array, Call, Value, checks, heading, parameters, working
from pyactuar._core.blocks import Text
from pyactuar.counts import as_count, compounding
from pyactuar.grids import DEFAULT_RTOL, NOTHING, LayerPlanner, Model, Payment, Planner
from pyactuar.models._claim import claim_model
from pyactuar.models._compound import compound, severity_vector
from pyactuar.models._lattice_model import DEFAULT_TOL
from pyactuar.models._random_sum import random_sum
from pyactuar.models.reinsurance._bent import Bent, quick
from pyactuar.models.reinsurance._layer import Layer, is_annual, paid, premium_factor, useful_limit
from pyactuar.models.reinsurance._picture import amount, draw_tower
from pyactuar.models.reinsurance._total import Total
from pyactuar.models.reinsurance._tower import TooMuchWork
from pyactuar.models.reinsurance._years import simulated_result, simulated_years
from pyactuar.results import DiscreteDistribution
from pyactuar.severities import Empirical, Severity, as_severity, is_distribution

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_BEFORE, _AFTER, _STOP = "quota share before", "quota share after", "stop loss"
_TOO_MANY = "too many claims reach its layers with annual terms for the exact sum"


@working("Computing the programme")
class Programme(Value):
    """A year's claims, split between an insurer and its reinsurers.

    The covers apply in the order in which they are listed below, each to what the ones before have
    left. ``programme[name]`` is the distribution of what one of them pays, for its placed share.
    The parts come from the same claims, so they cannot be added; `ceded` and `retained` allow for
    that. Each is computed when it is first asked for.

    Parameters
    ----------
    count, severity
        As in `compound`. Claims are 0 or more.
    quota_share_before : float
        The share of every claim that is ceded before the layers. Its name is "quota share before".
    layers : dict of Layer, or list of Layer
        The per-claim layers, which must not overlap. Those in a list are named by their terms.
    quota_share_after : float
        The share that is ceded of what the layers leave. Its name is "quota share after".
    stop_loss : Layer, optional
        A layer on the year's total of what is left then. Its name is "stop loss".
    rtol : float
        As in `compound`.
    simulations, seed : int, optional
        The number of years and the seed, for a total that has to be simulated. By default there
        are about a million years, and fewer if each has many claims.

    Warns
    -----
    AccuracyWarning
        Later, when a total is simulated, with its standard error.

    Examples
    --------
    >>> from pyactuar import counts, severities
    >>> layers = {"first": Layer(100, 150, reinstatements=2, share=0.8), "second": Layer(250, 250)}
    >>> tower = Programme(counts.Poisson(8), severities.Lognormal(4, 0.8), layers)
    >>> round(tower["first"].mean(), 2), round(tower.ceded.mean(), 2)
    (36.23, 56.92)
    >>> round(tower.gross.ppf(0.995)), round(tower.retained.ppf(0.995))
    (1607, 1284)
    """

    # Products for one lattice. A total that needs more is simulated.
    _most_work = 4000
    _tol = DEFAULT_TOL

    def __init__(
        self,
        count: Any,
        severity: Any,
        layers: Mapping[Any, Layer] | Iterable[Layer] | Layer = (),
        *,
        quota_share_before: float = 0.0,
        quota_share_after: float = 0.0,
        stop_loss: Layer | None = None,
        rtol: float = DEFAULT_RTOL,
        simulations: int | None = None,
        seed: int = 0,
    ) -> None:
        self._count = as_count(count, "count")
        self._severity = checked_claim(severity, 1.0)
        claim_model(self._severity)  # this refuses negative claims
        self._layers = _checked_layers(layers)
        share = {"at_least": 0, "at_most": 1, "infinite": False}
        self._before = checks.number("quota_share_before", quota_share_before, **share)  # type: ignore[arg-type]
        self._after = checks.number("quota_share_after", quota_share_after, **share)  # type: ignore[arg-type]
        self._stop = _checked_stop_loss(stop_loss)
        self._rtol = results.checked_rtol(rtol)
        if simulations is not None:
            simulations = checks.whole("simulations", simulations, at_least=10_000, at_most=10**8)
        self._simulations, self._seed = simulations, checks.whole("seed", seed)
        self._parts: dict[Hashable, DiscreteDistribution] = {}
        self._in_layers: dict[Hashable, DiscreteDistribution] = {}

    def _arguments(self) -> dict[str, Any]:
        return {
            "count": self._count,
            "severity": self._severity,
            "layers": self.layers,
            "quota_share_before": self._before,
            "quota_share_after": self._after,
            "stop_loss": self._stop,
            "rtol": self._rtol,
            "simulations": self._simulations,
            "seed": self._seed,
        }

    def _view(self) -> Iterator[Any]:
        yield heading(repr(self))
        yield parameters({str(name): layer for name, layer in self._layers.items()})
        yield self.to_frame()
        yield Text(f"Each figure may be off by {self._rtol:g} of its value.", "remark")

    def __repr__(self) -> str:
        names = ", ".join(map(str, self)) or "no cover"
        return f"<Programme: {names}; {self._count!r}, {self._severity!r}>"

    @property
    def layers(self) -> dict[Any, Layer]:
        """The terms of the per-claim layers, by name."""
        return dict(self._layers)

    def __iter__(self) -> Iterator[Any]:
        """Yield the names of the covers, in the order in which they apply."""
        later = [_AFTER] * bool(self._after) + [_STOP] * bool(self._stop)
        return iter([*[_BEFORE] * bool(self._before), *self._layers, *later])

    @working("Computing the programme")
    def __getitem__(self, name: Any) -> DiscreteDistribution:
        """Return the distribution of what one cover pays in the year."""
        if name not in list(self):
            raise KeyError(f"The programme has no cover {checks.show(name)}: use one of {[*self]}.")
        if name not in self._parts:
            call = Call("__getitem__", {"name": name}, self)
            self._parts[name] = marked(self._cover(name), self, str(name), call)
        return self._parts[name]

    @cached_property
    def gross(self) -> DiscreteDistribution:
        """The year's loss before reinsurance."""
        return self._part("gross", compound(self._count, self._severity, rtol=self._rtol))

    @cached_property
    def ceded(self) -> DiscreteDistribution:
        """What all the reinsurers pay in the year."""
        return self._part("ceded", self._all_covers())

    @cached_property
    def retained(self) -> DiscreteDistribution:
        """What the insurer keeps, premiums aside."""
        stop = self._stop or Layer(1, share=0)
        left = _bend(1.0, -stop.share, stop)
        return self._part("retained", self._of_net("Retained", left))

    def premium(self, name: Any, distortion: Callable[[Any], Any] | None = None) -> float:
        """Return the initial premium of one cover, for its placed share.

        Together with the reinstatement premiums it meets the expected loss. With a ``distortion``
        from `pyactuar.distortions`, both sides are prices instead, which loads it for risk.
        """

        def value(loss: DiscreteDistribution) -> float:
            return loss.mean() if distortion is None else loss.price(distortion)

        price, layer = value(self[name]), self._layers.get(name)
        return price / premium_factor(layer, self._in_layer(name), value) if layer else price

    def to_frame(self, distortion: Callable[[Any], Any] | None = None) -> pd.DataFrame:
        """Return one row for each cover, with its terms, its losses and its price.

        Parameters
        ----------
        distortion : optional
            One of `pyactuar.distortions`, to load the premiums for risk. By default they are pure.

        Returns
        -------
        pandas.DataFrame
            Money is for the placed share, except in ``limit`` and ``attachment``. ``expected_loss``
            and ``std`` describe what the cover pays in a year. ``p_attach`` is the chance that it
            pays anything, ``p_exhaust`` that the year's cover is used up, and ``p_full_claim`` that
            at least one claim fills the layer. ``premium`` is as from `premium`, and
            ``reinstatement_premium`` is the expected total of those that follow. ``rate_on_line``
            is the initial premium over the placed limit.
        """
        import pandas as pd

        columns = "limit attachment share expected_loss std p_attach p_exhaust p_full_claim"
        columns += " premium reinstatement_premium rate_on_line"
        names = pd.Index(list(self), name="cover", tupleize_cols=False)
        rows = [self._row(name, distortion) for name in self]
        return pd.DataFrame(rows, names, columns.split(), dtype=float)

    def summary(self, level: float = 0.995) -> pd.DataFrame:
        """Return the mean, standard deviation, VaR and expected shortfall of the three totals."""
        return summary(self, level)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the tower, on ``ax`` or in a new figure, and return the axes."""
        notes = [f"Before the layers: {100 * self._before:.4g}% quota share"] * bool(self._before)
        notes += [f"After the layers: {100 * self._after:.4g}% quota share"] * bool(self._after)
        if stop := self._stop:
            terms = f"{100 * stop.share:.4g}% of {amount(stop.limit)} xs {amount(stop.attachment)}"
            notes.append(f"Stop loss on the year's net: {terms}")
        return draw_tower(ax, self._layers, notes)

    # One cover.

    @cached_property
    def _subject(self) -> Severity:
        """A claim as the layers see it."""
        return (1 - self._before) * self._severity if self._before else self._severity

    def _in_layer(self, name: Hashable) -> DiscreteDistribution:
        """Return the year's total in a layer, before its annual terms."""
        if name not in self._in_layers:
            layer = self._layers[name]
            claim = self._subject.layer(useful_limit(layer), layer.attachment)
            self._in_layers[name] = self._planned(
                random_sum(self._count, quick(claim_model(claim)))
            )
        return self._in_layers[name]

    def _cover(self, name: Hashable) -> DiscreteDistribution:
        if layer := self._layers.get(name):
            return _times(layer.share, paid(layer, self._in_layer(name)))
        if name == _BEFORE:
            return _times(self._before, self.gross)
        if name == _AFTER:
            return self._of_net("The quota share", Bent({0.0: self._after}), 1.0)
        assert self._stop
        return self._of_net("The stop loss", _bend(0.0, self._stop.share, self._stop))

    def _row(self, name: Hashable, distortion: Callable[[Any], Any] | None) -> list[float]:
        loss, layer = self[name], self._stop if name == _STOP else self._layers.get(name)
        start, premium = [loss.mean(), loss.std(), loss.sf(0.0)], self.premium(name, distortion)
        if layer is None:
            share = self._before if name == _BEFORE else self._after
            return [math.nan, math.nan, share, *start, 0.0, math.nan, premium, 0.0, math.nan]
        cover, full, later = layer.limit, math.nan, 0.0
        if name != _STOP:
            total, cover = self._in_layer(name), layer.aggregate_limit
            top = layer.attachment + layer.limit
            each = min(self._subject.sf(top) + self._subject.pmf(top), 1.0)
            full = compounding.chance_of_any(self._count, each)
            later = premium_factor(layer, total, lambda part: part.mean()) - 1
        used_up = loss.pmf(layer.share * cover) if layer.share and cover < math.inf else 0.0
        rate = premium / (layer.share * layer.limit) if layer.share / layer.limit > 0 else math.nan
        terms = [layer.limit, layer.attachment, layer.share]
        return [*terms, *start, used_up, full, premium, later and premium * later, rate]

    # Totals over the covers.

    def _part(self, name: str, result: DiscreteDistribution) -> Any:
        return part(result, self, name)

    def _planned(self, model: Model | Planner) -> DiscreteDistribution:
        return results.planned(model, label="Total", tol=self._tol, rtol=self._rtol)

    def _exact(self, total: Total) -> DiscreteDistribution | None:
        try:
            model = total.model(self._count, self._subject, self._rtol, self._most_work)
        except TooMuchWork:
            return None
        return self._planned(model)

    @cached_property
    def _placed(self) -> dict[Hashable, Layer]:
        return {name: layer for name, layer in self._layers.items() if layer.share}

    @cached_property
    def _left_total(self) -> Total:
        return Total(1.0, [(-layer.share, layer) for layer in self._placed.values()])

    @cached_property
    def _left(self) -> DiscreteDistribution | None:
        """What the layers leave, or None if that has to be simulated."""
        return self._exact(self._left_total)

    def _of_net(self, name: str, bent: Bent, kept: float | None = None) -> DiscreteDistribution:
        """Return a function of the net loss: the share ``kept`` of what the layers leave."""
        kept = 1 - self._after if kept is None else kept
        if not kept or bent.slopes == [0.0]:
            return self._planned(NOTHING)
        if self._left is None:
            return self._from_left(name, bent, kept)
        if len(bent.slopes) == 1:
            return _times(kept * bent.slopes[0], self._left)
        payment = Payment.of((x / kept, y / kept, kept * slope) for x, y, slope in bent.stretches())
        return self._planned(LayerPlanner(results.planner_of(self._left, name), payment))

    def _all_covers(self) -> DiscreteDistribution:
        kept = 1 - self._after
        stop = self._stop if self._stop and self._stop.share else None
        if self._before == 1 or not kept:
            return _times(1.0, self.gross)
        base = self._before / (1 - self._before) + self._after
        if not base and len(self._placed) + bool(stop) == 1:
            return _times(1.0, self[next(iter(self._placed), _STOP)])
        if stop and not self._placed:
            return self._of_net("Ceded", _bend(base / kept, stop.share, stop))
        total = Total(base, [(kept * layer.share, layer) for layer in self._placed.values()])
        if not stop and (exact := self._exact(total)):
            return exact
        ceded, *left = self._years([total, self._left_total] if stop else [total])
        mean: float | None = sum(kept * self[name].mean() for name in self._placed)
        mean += base and base * (1 - self._before) * self.gross.mean()  # type: ignore[operator]
        slope, why = total.each.slopes[-1], _TOO_MANY
        if stop:
            pays = _bend(0.0, stop.share, stop)
            ceded = ceded + pays(kept * left[0])
            slope += pays.slopes[-1] * self._left_total.each.slopes[-1]
            mean = mean + self[_STOP].mean() if self._left else None
            why = "the layers and the stop loss depend on each other through every claim"
        return self._simulated(ceded, "Ceded", why, mean, slope)

    # Simulation.

    def _years(self, totals: list[Total]) -> Array:
        return simulated_years(self._count, self._subject, totals, self._simulations, self._seed)

    @cached_property
    def _left_years(self) -> Array:
        return self._years([self._left_total])[0]  # type: ignore[no-any-return]

    def _from_left(self, name: str, bent: Bent, kept: float) -> DiscreteDistribution:
        """Simulate a function of the share ``kept`` of what the layers leave."""
        slope, mean = kept * bent.slopes[-1], None
        if len(bent.slopes) == 1 and math.isfinite(subject := self.gross.mean()):
            layers = sum(self[name].mean() for name in self._placed)
            mean = slope * max((1 - self._before) * subject - layers, 0.0)
        slope *= self._left_total.each.slopes[-1]
        return self._simulated(bent(kept * self._left_years), name, _TOO_MANY, mean, slope)

    def _simulated(
        self, batches: Array, name: str, why: str, mean: float | None, slope: float
    ) -> DiscreteDistribution:
        """``slope`` is the share of a very large claim that is in the total."""

        def diverges(k: int) -> bool:
            return slope > 0 and math.isinf(self._subject.moment(k))

        return simulated_result(batches, name, why, mean, diverges)


def _times(factor: float, loss: DiscreteDistribution) -> Any:
    """Return a multiple of a loss, as a new object that can be given its own name."""
    if factor != 1:
        return factor * loss
    return loss._changed()


def _bend(base: float, weight: float, layer: Layer) -> Bent:
    """Return ``base`` times a loss, plus ``weight`` times the part of it in a layer."""
    return Bent({0.0: base, layer.attachment: base + weight, layer.attachment + layer.limit: base})


def marked(result: DiscreteDistribution, whole: Value, label: str, call: Call) -> Any:
    """Name a new result, and mark it as a part of one year's claims."""
    if not isinstance(result, results.SimulatedDistribution):
        vars(result)["label"] = label
    return results.part_of(result, whole, call)


def part(result: DiscreteDistribution, whole: Value, name: str) -> Any:
    """Mark a new result as the attribute ``name`` of a treaty or a programme."""
    call = Call("attribute", {"owner": whole, "name": name})
    return marked(result, whole, name.capitalize(), call)


def summary(whole: Any, level: float) -> pd.DataFrame:
    """Return the table of the gross, the ceded and the retained loss."""
    import pandas as pd

    level = checks.number("level", level, above=0, below=1)
    parts = {"gross": whole.gross, "ceded": whole.ceded, "retained": whole.retained}
    rows = [(S.mean(), S.std(), S.ppf(level), S.expected_shortfall(level)) for S in parts.values()]
    percent = f"{100 * level:.10g}%"
    return pd.DataFrame(rows, list(parts), ["mean", "std", f"VaR {percent}", f"ES {percent}"])


def checked_claim(severity: Any, step: float) -> Severity:
    """Return a distribution, or the probabilities of 0, step, 2 step, ..., as a severity."""
    if is_distribution(severity):
        return as_severity(severity, "severity")
    f = severity_vector(severity)
    if f.sum() < 1 - 1e-6:
        raise ValueError(
            f"severity sums to {f.sum():.10g}, and the missing claims may fall in the layer: give "
            "probabilities that sum to 1, or a distribution."
        )
    return Empirical(step * np.arange(len(f)), f)


def _checked_layers(layers: Any) -> dict[Hashable, Layer]:
    layers = [layers] if isinstance(layers, Layer) else layers
    if not isinstance(layers, Iterable):
        raise TypeError(f"layers={checks.show(layers)} is no list: give a dict or a list of Layer.")
    pairs = list(layers.items() if hasattr(layers, "items") else enumerate(layers))
    for name, layer in pairs:
        if not isinstance(layer, Layer):
            raise TypeError(
                f"layers[{name!r}]={checks.show(layer)} is not a Layer: give Layer(limit, "
                "attachment)."
            )
        if name in (_BEFORE, _AFTER, _STOP):
            raise ValueError(
                f"layers has the name {name!r}, which belongs to the argument "
                f"{name.replace(' ', '_')}: use that argument, or rename the layer."
            )
    ordered = sorted(pairs, key=lambda pair: pair[1].attachment)
    for (below, first), (above, second) in pairwise(ordered):
        if (top := first.attachment + first.limit) > second.attachment * (1 + 1e-13):
            raise ValueError(
                f"layers[{below!r}] ends at {top:.12g}, and layers[{above!r}] starts at "
                f"{second.attachment:.12g}, so they overlap: change a limit or an attachment. A "
                "Layer takes its limit first, and its attachment second."
            )
    if hasattr(layers, "items"):
        return dict(pairs)
    return {f"{amount(layer.limit)} xs {amount(layer.attachment)}": layer for _, layer in pairs}


def _checked_stop_loss(layer: Any) -> Layer | None:
    if layer is not None and not isinstance(layer, Layer):
        raise TypeError(
            f"stop_loss={checks.show(layer)} is not a Layer: give Layer(limit, attachment)."
        )
    if layer and (is_annual(layer) or layer.reinstatements is not None):
        raise ValueError(
            f"stop_loss={layer!r} is on the year's total already: give it only a limit, an "
            "attachment and a share."
        )
    return layer
