"""Answers about a layer of a loss, from the ladder of the loss itself."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar._core import Array, Outline
from pyactuar.grids._areas import Areas
from pyactuar.grids._atoms import Atoms
from pyactuar.grids._compared import Compared
from pyactuar.grids._graded import Graded, Grid, trimmed
from pyactuar.grids._level import Estimate
from pyactuar.grids._model import Comb, Listing, Model
from pyactuar.grids._outlook import Outlook
from pyactuar.grids._payment import Payment
from pyactuar.grids._planner import Planner
from pyactuar.grids._points import SAME, Points
from pyactuar.grids._reader import Reader
from pyactuar.grids._table import Tails


def layer_of(planner: Planner, limit: float, attachment: float, retained: bool) -> Planner:
    """Return the planner of what a layer pays, or of what it leaves."""
    if isinstance(planner, Compared):
        terms = limit, attachment, retained
        return Compared(layer_of(planner.fine, *terms), layer_of(planner.rough, *terms))
    if isinstance(planner, LayerPlanner):
        return LayerPlanner(planner.whole, planner.payment.then(limit, attachment, retained))
    return LayerPlanner(planner, Payment().then(limit, attachment, retained))


class LayerPlanner(Planner):
    """Answers about ``payment(S)``, where ``whole`` answers about S."""

    def __init__(self, whole: Planner, payment: Payment, share: float = 0.5) -> None:
        self.whole, self.payment, self.rtol = whole, payment, whole.rtol
        self.ladder = whole.ladder
        self.areas = Areas(whole.ladder, share * whole.rtol)
        self._moments: dict[tuple[int, float], tuple[float, float]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return LayerPlanner, (self.whole, self.payment)

    def tighter(self) -> Planner:
        return LayerPlanner(self.whole.tighter(), self.payment)

    @property
    def missing(self) -> float:
        return self.whole.missing if math.isinf(self.payment.most) else 0.0

    def outline(self) -> Outline:
        def one_claim(x: float) -> float:
            loss = float(self.payment.last_loss(np.array([x]))[0])
            return self.whole.model.large(loss, 0) if math.isfinite(loss) else 0.0

        return Outlook(self, one_claim).outline()

    @cached_property
    def model(self) -> Model:  # type: ignore[override]
        """The layer as a term of a sum, or as a claim."""
        return _Paid(LayerPlanner(self.whole, self.payment, 1 / 16))

    @cached_property
    def _reader(self) -> Reader:
        return Reader(self.ladder, self.whole.areas, self.payment.scale)

    def support(self) -> tuple[float, float]:
        low, high = self.payment(np.array(self.whole.support())).tolist()
        return low, high

    def _both(self, x: float) -> tuple[float, float, float]:
        """Return P(S <= x), P(S > x) and their error, with the value itself accurate."""
        lower, upper = (float(side[0]) for side in self.whole.tails(np.array([x]))[:2])
        least, most = self.whole.support()
        if x <= 0 or not least * (1 - SAME) <= x < most * (1 - SAME):
            return lower, upper, 0.0
        value, error = self.areas.probability(x, lower > upper)
        value = min(max(value, 0.0), 1.0)
        return (1 - value, value, error) if lower > upper else (value, 1 - value, error)

    @cached_property
    def flats(self) -> list[tuple[float, Array, Array]]:
        """Each payment that a range of losses shares, with `_both` just below it and at it."""
        out = []
        for first, last, paid in self.payment.flats():
            before = np.array(self._both(first) if first else (0.0, 1.0, 0.0))
            if first:
                atom = float(self.whole.atoms(first * (1 + SAME)).mass_at(np.array([first]))[0])
                before[:2] = np.clip(before[:2] + np.array([-atom, atom]), 0.0, 1.0)
            at = np.array(self._both(last))
            at[:2] = max(at[0], before[0]), min(at[1], before[1])
            out.append((paid, before, at))
        return out

    def tails(self, x: Array) -> Tails:
        lower, upper, error, shift = self._reader.tails(loss := self.payment.last_loss(x))
        shift *= self.payment.slopes(loss)
        for paid, before, at in self.flats:
            same = np.abs(x - paid) <= SAME * paid
            for side, values, (below, above) in (
                (0, lower, (np.minimum, np.maximum)),
                (1, upper, (np.maximum, np.minimum)),
            ):
                held = np.where(x < paid, below(values, before[side]), above(values, at[side]))
                values[:] = np.where(same, at[side], held)
            error[same], shift[same] = at[2], np.inf
        return Tails(lower, upper, error, shift)

    def above(self, x: float) -> tuple[float, float]:
        return self._both(float(self.payment.last_loss(np.array([x]))[0]))[1:]

    def quantile(self, lower: Array, upper: Array, errors: bool = True) -> Estimate:
        value, error = np.full(lower.size, np.nan), np.zeros(lower.size)
        right = lower > 0.5
        for paid, before, at in self.flats:
            past = np.where(right, upper < before[1] - before[2], lower > before[0] + before[2])
            within = np.where(right, upper >= at[1] + at[2], lower <= at[0] - at[2])
            value[past & within & (upper > 0)] = paid
        if (rest := np.isnan(value)).any():
            x, off = self._reader.quantile(lower[rest], upper[rest], errors)
            value[rest] = paid_at = self.payment(x)
            with np.errstate(invalid="ignore"):
                sides = [np.abs(self.payment(x + side * off) - paid_at) for side in (-1, 1)]
            error[rest] = np.where(off > 0, np.maximum(*sides), 0.0)
        return Estimate(value, error)

    def _flat_masses(self) -> list[tuple[float, float, float]]:
        return [
            (paid, at[0] - before[0] if at[0] < before[1] else before[1] - at[1], at[2] + before[2])
            for paid, before, at in self.flats
        ]

    def atoms(self, top: float) -> Points:
        loss = float(self.payment.last_loss(np.array([top]))[0])
        ends = [stretch.high for stretch in self.payment.stretches]
        amounts, masses = self.whole.atoms(min(loss, max(ends))) if ends else np.zeros((2, 0))
        paid = self.payment(amounts)
        flats = np.array(self._flat_masses()).reshape(-1, 3)
        own = ~np.isin(paid, flats[:, 0])
        return Points.of(np.r_[paid[own], flats[:, 0]], np.r_[masses[own], flats[:, 1]], top)

    def pmf(self, x: Array) -> Estimate:
        value, error = np.zeros((2, x.size))
        rising = (x >= 0) & (x < self.payment.most)
        for paid, mass, off in self._flat_masses():
            same = np.abs(x - paid) <= SAME * paid
            value[same], error[same] = mass, off
            rising &= ~same
        value[rising], error[rising] = self.whole.pmf(self.payment.last_loss(x[rising]))
        return Estimate(value, error)

    def area(
        self, low: Array, high: Array, base: Array, upper: bool, origin: float = 0, power: int = 1
    ) -> Estimate:
        """Return `Areas.area` for the payment, up to its largest value."""
        value, error = np.zeros((2, low.size))
        for stretch in self.payment.stretches:
            first, last = (np.clip(stretch.loss(x), stretch.low, stretch.high) for x in (low, high))
            gain, centre = stretch.slope**power, stretch.loss(origin)
            own = self.areas.area(first, last, (base + value) / gain, upper, centre, power)
            value, error = value + gain * own.value, error + gain * own.error
        return Estimate(value, error)

    def lev(self, u: Array) -> Estimate:
        zeros = np.zeros(u.size)
        value, error = self.area(zeros, np.maximum(u, 0.0), zeros, True)
        return Estimate(value + np.minimum(u, 0.0), error)

    def stop_loss(self, d: Array, base: Array | None = None) -> Estimate:
        base = np.zeros(d.size) if base is None else base
        value, error = self.area(np.maximum(d, 0.0), np.full(d.size, np.inf), base, True)
        return Estimate(value - np.minimum(d, 0.0), error)

    def _about(self, centre: float, k: int, base: float = 0.0) -> tuple[float, float]:
        """Return E[(payment - centre)^k], as two integrals in which nothing cancels."""
        if math.isinf(self.payment.most) and math.isinf(self.whole.model.moment(k)):
            return math.inf, 0.0
        if (k, centre) not in self._moments:
            middle, bases = np.array([centre]), np.array([base])
            above = self.area(middle, middle + np.inf, bases, True, centre, k)
            below = self.area(np.zeros(1), middle, bases + above.value, False, centre, k)
            value = above.value + (-1) ** k * below.value
            self._moments[k, centre] = float(value[0]), float((above.error + below.error)[0])
        return self._moments[k, centre]

    def moment(self, k: int) -> tuple[float, float]:
        return self._about(0.0, k)

    def central(self, k: int) -> tuple[float, float]:
        mean, off = self.moment(1)
        if math.isinf(mean):
            return mean, 0.0
        # The first moment about the computed mean corrects for that mean's own error.
        variance, error = self._about(mean, 2)
        if math.isinf(variance) or not variance:
            return variance, 0.0
        if off * off > self.rtol / 16 * variance or k == 3:
            shift, off = self._about(mean, 1, math.sqrt(variance) / 8)
        else:
            shift = 0.0
        if k == 2:
            return max(variance - shift * shift, 0.0), error + off * (off + 2 * abs(shift))
        third, third_error = self._about(mean, 3)
        return third - 3 * shift * variance + 2 * shift**3, third_error + 3 * off * variance


class _Paid(Model):
    """A layer as a model. Its masses are the differences of its cdf's averages over the cells."""

    def __init__(self, planner: LayerPlanner) -> None:
        self._planner = planner
        lower, upper, *_ = planner.tails(np.zeros(1))
        self.zero, self.positive = float(lower[0]), float(upper[0])
        half = np.array([self.positive / 2])
        self.typical = float(planner.quantile(1 - half, half, False).value[0]) if half[0] else 1.0
        self.typical = self.typical if 0 < self.typical < math.inf else 1.0
        self.discrete = planner.whole.model.discrete

    def graded(self, grid: Grid) -> Graded:
        planner, most = self._planner, self.support()[1]
        cells = int(min(grid.nodes, most / grid.step + 2))
        edges = grid.step * np.arange(cells + 1.0)
        if grid.method != "unbiased":
            offset = {"upper": 1 - 1e-9, "rounding": 0.5, "lower": 0.0}[grid.method]
            lower, upper, *_ = planner.tails(edges[:-1] + offset * grid.step)
            return Graded(
                [
                    trimmed(
                        np.where(lower < 0.5, np.diff(lower, prepend=0), -np.diff(upper, prepend=1))
                    )
                ]
            )
        middle = int(np.clip(self._median / grid.step - 1, 0, cells))
        parts = [(edges[: middle + 1], False), (edges[middle:], True)]
        below, above = (
            planner.area(x[:-1], x[1:], np.zeros(x.size - 1), upper) for x, upper in parts
        )
        value, error = (np.concatenate(pair) / grid.step for pair in zip(below, above, strict=True))
        lower = np.maximum.accumulate(np.r_[0.0, value[:middle]])
        upper = np.minimum.accumulate(np.r_[1 - lower[-1], value[middle:]])
        masses = np.r_[np.diff(lower), -np.diff(upper)]
        inexact = float((error / np.maximum(value, 1e-12 * self.positive)).max())
        rest = float(masses[1:].sum())
        noise = rest / 6 if rest > self.positive / 2 else rest
        return Graded([trimmed(masses)], noise, 4.0, inexact, float(upper[-1]))

    @cached_property
    def _median(self) -> float:
        return float(self._planner.quantile(np.array([0.5]), np.array([0.5]), False).value[0])

    def moment(self, k: int) -> float:
        return self._planner.moment(k)[0]

    def cumulants(self) -> tuple[float, float, float]:
        return self.moment(1), self._planner.central(2)[0], self._planner.central(3)[0]

    def support(self) -> tuple[float, float]:
        return self._planner.support()

    def large(self, amount: float, k: int) -> float:
        if not k:
            return float(self._planner.tails(np.array([amount])).upper[0])
        low = np.array([amount])
        return float(self._planner.area(low, low + np.inf, np.zeros(1), True, 0.0, k).value[0])

    def work(self, nodes: int) -> float:
        return 8.0

    def combs(self) -> list[Comb]:
        return self._planner.whole.model.combs()

    def atomic(self, top: float) -> Model | None:
        return self.listed(top, 0).model

    def generators(self, top: float) -> Array:
        planner = self._planner
        if top > 1e9 * self.typical:  # only to place the rungs, for which the flats are enough
            return np.array([paid for _, _, paid in planner.payment.flats() if paid])
        return Atoms(planner.atoms(top)).generators(top)

    def listed(self, top: float, most: int) -> Listing:
        planner = self._planner
        points = planner.atoms(top)
        ends = [stretch.high for stretch in planner.payment.stretches]
        loss = np.minimum(planner.payment.last_loss(np.array([top])), max(ends, default=1.0))
        complete = planner.ladder.rung(int(planner.ladder.index(loss)[0])).complete
        return Listing(points, Atoms(points, self.zero) if points.amounts.size else None, complete)
