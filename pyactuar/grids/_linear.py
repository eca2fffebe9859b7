"""Answers about a S + b, from the planner of S. This is how a loss can be negative."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar._core import Array, Outline
from pyactuar.grids._atoms import Atoms
from pyactuar.grids._combined import NOTHING, Multiple, Sum
from pyactuar.grids._layer import layer_of
from pyactuar.grids._level import Estimate
from pyactuar.grids._model import Model, moments_of_sum
from pyactuar.grids._planner import Planner
from pyactuar.grids._points import SAME, Points
from pyactuar.grids._reflected import CUT, Reflected, ceiling
from pyactuar.grids._table import Tails


def linear(planner: Planner, scale: float, shift: float) -> Planner:
    """Return the planner of ``scale`` times a loss plus ``shift``."""
    floor = abs(scale) * planner.floor + abs(shift)
    if not scale:
        return LinearPlanner(Planner(NOTHING, planner.rtol), 1.0, shift, planner.rtol, abs(shift))
    if isinstance(planner, LinearPlanner):
        terms = scale * planner.scale, scale * planner.shift + shift, planner.rtol, floor
        return LinearPlanner(planner.inner, *terms, planner.cut)
    return LinearPlanner(planner, scale, shift, planner.rtol, floor)


def layered(planner: Planner, limit: float, attachment: float, retained: bool) -> Planner:
    """Return the planner of what a layer of any loss pays, or of what it leaves."""
    if not isinstance(planner, LinearPlanner):
        return layer_of(planner, limit, attachment, retained)
    scale, size, over = planner.scale, abs(planner.scale), planner.shift - attachment
    paid = min(max(over, 0.0), limit)  # when the inner loss is 0
    if scale > 0:
        terms = (limit - paid) / size, max(-over, 0.0) / size
    else:
        terms = paid / size, (max(over, 0.0) - paid) / size
    inner = layer_of(planner.inner, *terms, retained)
    if retained:
        shift, floor = planner.shift - paid, planner.floor + paid
        return LinearPlanner(inner, scale, shift, planner.rtol, floor, planner.cut)
    return LinearPlanner(inner, scale, paid, planner.rtol, paid)


def total(planners: Sequence[Planner], rtol: float) -> Planner:
    """Return the planner of a sum of independent losses of any signs."""
    terms: dict[int, tuple[bool, Model]] = {}
    shift = floor = 0.0
    for planner in planners:
        inner, scale = planner, 1.0
        if isinstance(planner, LinearPlanner):
            inner, scale, shift = planner.inner, planner.scale, shift + planner.shift
        floor += planner.floor
        if id(planner) not in terms:
            terms[id(planner)] = scale > 0, _times(inner.model, abs(scale))
    up, down = (
        Sum.of(terms[id(p)][1] for p in planners if terms[id(p)][0] == sign) for sign in (1, 0)
    )
    cut = any(isinstance(planner, LinearPlanner) and planner.cut for planner in planners)
    return difference(up, down, rtol, shift, floor, cut)


def difference(
    up: Model, down: Model, rtol: float, shift: float = 0.0, floor: float = 0.0, cut: bool = False
) -> Planner:
    """Return the planner of one loss less an independent one, plus ``shift``."""
    if not down.positive:
        return shifted(up, 1.0, shift, rtol, floor, cut) if floor else Planner(up, rtol)
    if not up.positive:
        return shifted(down, -1.0, shift, rtol, floor, cut)
    # The loss with the shorter tail is the one that is turned round.
    top, sign = min((ceiling(down), 1.0), (ceiling(up), -1.0))
    kept, turned = (up, down) if sign > 0 else (down, up)
    floor += usual_size(up, down)
    check_range(top, floor)
    model, cut = Sum.of([kept, Reflected(turned, top)]), cut or turned.support()[1] > top
    return shifted(model, sign, shift - sign * top, rtol, floor, cut)


def usual_size(up: Model, down: Model) -> float:
    """Return the amount that errors in the difference of two losses are compared with."""
    spread = math.sqrt(up.cumulants()[1] + down.cumulants()[1])
    return min(max(up.typical, down.typical), spread or math.inf)


def check_range(top: float, floor: float) -> None:
    """Refuse to subtract a loss whose tail is too long for one lattice."""
    if not top < 1e6 * floor:
        raise ValueError(
            f"The loss has heavy tails both ways: its negative part can reach {top:.3g}, over a "
            f"million times its usual size of {floor:.3g}. Give the negative claims a limit."
        )


def shifted(
    model: Model, sign: float, shift: float, rtol: float, floor: float, cut: bool
) -> "LinearPlanner":
    """Return the planner of plus or minus a loss, plus ``shift``, to ``rtol`` of the result."""
    own = rtol * floor / (floor + abs(shift)) if sign * shift < 0 else rtol
    return LinearPlanner(Planner(model, max(own, 1e-9)), sign, shift, rtol, floor, cut)


def non_negative(planner: Planner) -> tuple[Model, float]:
    """Return a loss of 0 or more, and the amount to add to it to get the planner's own."""
    if not isinstance(planner, LinearPlanner):
        return planner.model, 0.0
    model = _times(planner.inner.model, abs(planner.scale))
    if planner.scale > 0:
        return model, planner.shift
    top = ceiling(model)
    check_range(top, model.typical)
    return Reflected(model, top), planner.shift - top


def _times(model: Model, factor: float) -> Model:
    return model if factor == 1 or not model.positive else Multiple(model, factor)


class LinearPlanner(Planner):
    """Answers about ``scale * S + shift``, where ``inner`` answers about S.

    With ``cut``, the true S has a little probability below 0, which its model leaves out.
    """

    def __init__(
        self,
        inner: Planner,
        scale: float,
        shift: float,
        rtol: float,
        floor: float,
        cut: bool = False,
    ) -> None:
        self.inner, self.scale, self.shift, self.cut = inner, scale, shift, cut
        self.rtol, self.floor = rtol, floor

    def __reduce__(self) -> tuple[Any, ...]:
        return LinearPlanner, (self.inner, self.scale, self.shift, self.rtol, self.floor, self.cut)

    def tighter(self) -> Planner:
        return LinearPlanner(self.inner.tighter(), *self.__reduce__()[1][1:])

    @property
    def missing(self) -> float:
        return self.inner.missing

    @cached_property
    def model(self) -> Model:  # type: ignore[override]
        """The loss as a claim. It must not be negative."""
        if self.scale > 0 > self.shift:
            paid = layer_of(self.inner, math.inf, -self.shift / self.scale, False)
            return _times(paid.model, self.scale)
        model, shift = non_negative(self)
        return Sum.of([model, Atoms.of(np.array([shift]), np.ones(1))])

    def _out(self, y: Any) -> Any:
        return self.scale * y + self.shift

    def _in(self, x: Array) -> Array:
        """Return the inner amounts, moved onto any atom that they miss only by rounding."""
        y = (x - self.shift) / self.scale
        blur = 1e-15 * abs(self.shift / self.scale)
        if (near := (y > -blur) & (y * SAME < 4 * blur)).any():
            atoms = np.append(self.inner.jumps(0.0, float(y[near].max()) + blur)[0], np.inf)
            nearest = atoms[np.searchsorted(atoms, y[near] - blur)]
            y[near] = np.where(nearest <= y[near] + blur, nearest, y[near])
        return y

    def _amounts(self, estimate: Estimate) -> Estimate:
        return Estimate(self._out(estimate.value), abs(self.scale) * estimate.error)

    def _sized(self, estimate: Estimate) -> Estimate:
        return Estimate(abs(self.scale) * estimate.value, abs(self.scale) * estimate.error)

    def support(self) -> tuple[float, float]:
        low, high = self.inner.support()
        low, high = sorted((self._out(-math.inf if self.cut else low), self._out(high)))
        return low, high

    def moment(self, k: int) -> tuple[float, float]:
        mean, off = self.inner.moment(1)
        if k in (2, 3) and math.isfinite(mean):  # from the central ones, so that nothing cancels
            mean, each = self._out(mean), [(1.0, 0.0), (0.0, abs(self.scale) * off)]
            each += [self.central(i) for i in range(2, k + 1)]
        else:
            mean, each = self.shift, [(1.0, 0.0), *map(self.inner.moment, range(1, k + 1))]
            each = [(v * self.scale**i, e * abs(self.scale) ** i) for i, (v, e) in enumerate(each)]
        values, errors = zip(*each, strict=True)
        if math.isinf(values[k]):
            return values[k], 0.0
        powers = [mean**i for i in range(k + 1)]
        return moments_of_sum(values, powers)[k], moments_of_sum(errors, [*map(abs, powers)])[k]

    def central(self, k: int) -> tuple[float, float]:
        value, error = self.inner.central(k)
        return value * self.scale**k, error * abs(self.scale) ** k

    def _atom(self, y: Array) -> Array:
        """Return the inner probability of each amount, as far as its atoms are kept."""
        inside = (y >= 0) & (y <= self.inner.support()[1] * (1 + SAME)) & np.isfinite(y)
        out = np.zeros(y.size)
        if inside.any():
            atoms = Points(*self.inner.jumps(float(y[inside].min()), float(y[inside].max())))
            out[inside] = atoms.mass_at(y[inside])
        return out

    def tails(self, x: Array) -> Tails:
        y = self._in(x)
        lower, upper, error, shift = self.inner.tails(y)
        if self.cut:
            lost = (lower * self.rtol < CUT) & np.isfinite(y)
            error, shift = error + CUT * lost, np.where(lost, np.inf, shift)
        if self.scale < 0:
            atom = self._atom(y)
            lower, upper = np.minimum(upper + atom, 1.0), np.maximum(lower - atom, 0.0)
            upper[y <= 0] = 0.0
        return Tails(lower, upper, error, abs(self.scale) * shift)

    def quantile(self, lower: Array, upper: Array, errors: bool = True) -> Estimate:
        if self.scale < 0:  # the end of a flat stretch of the cdf, not its start
            nudge = 1e-14 * np.minimum(lower, upper)
            lower, upper = upper + nudge, lower - nudge
        value, error = self._amounts(self.inner.quantile(lower, upper, errors))
        if self.cut:
            error = np.where(lower * self.rtol < CUT, np.abs(value) + self.floor, error)
            value[lower == 0], error[lower == 0] = self._out(-math.inf), 0.0
        return Estimate(value, error)

    def jumps(self, low: float, high: float) -> tuple[Array, Array]:
        amounts, masses = self.inner.jumps(*sorted(self._in(np.array([low, high])).tolist()))
        order = slice(None, None, 1 if self.scale > 0 else -1)
        amounts = np.where(abs(self._out(amounts)) < SAME * abs(self.shift), 0, self._out(amounts))
        return amounts[order], masses[order]

    def pmf(self, x: Array) -> Estimate:
        return self.inner.pmf(self._in(x))

    def lev(self, u: Array) -> Estimate:
        if self.scale > 0:
            return self._amounts(self.inner.lev(self._in(u)))
        excess, error = self._sized(self.inner.stop_loss(self._in(u)))
        top = np.minimum(u, self.shift)
        return Estimate(top - np.where(u > top, self.shift - self.moment(1)[0], excess), error)

    def stop_loss(self, d: Array, base: Array | None = None) -> Estimate:
        base = np.zeros(d.size) if base is None else np.abs(base / self.scale)
        area = self.inner.stop_loss if self.scale > 0 else self.inner.shortage
        return self._sized(area(self._in(d), base))

    def expected_shortfall(self, q: Array) -> Estimate:
        if self.scale > 0:
            return self._amounts(self.inner.expected_shortfall(q))
        y, off = self.inner.quantile(1 - q, q)
        whole = q == 0
        y, off = np.where(whole, 0.0, y), np.where(whole, 0.0, off)
        short, error = self.inner.shortage(y, y * (1 - q) / 16)
        value = np.where(whole, self.inner.moment(1)[0], y - short / (1 - q))
        return self._amounts(Estimate(value, error / (1 - q) + off))

    def cte(self, q: Array) -> Estimate:
        if self.scale > 0:
            return self._amounts(self.inner.cte(q))
        x = self.quantile(q, 1 - q).value
        value, error = self.expected_shortfall(np.minimum(q, 1 - 2**-53))
        if (atom := self._atom(self._in(x)) > 0).any():
            _, tail, off, _ = self.tails(x[atom])
            excess, own = self.stop_loss(x[atom])
            tail[tail == 0] = np.nan
            value[atom], error[atom] = x[atom] + excess / tail, (own + excess * off / tail) / tail
        return Estimate(value, error)

    def outline(self) -> Outline:
        inner = self.inner.outline()

        def quantile(lower: float, upper: float) -> float:
            levels = (lower, upper) if self.scale > 0 else (upper, lower)
            return float(self._out(inner.quantile(*levels)))

        def jumps(low: float, high: float) -> tuple[Array, Array]:
            amounts, masses = inner.jumps(*sorted(self._in(np.array([low, high])).tolist()))
            return self._out(amounts), masses

        def sides(x: Array) -> tuple[Array, Array, Array]:
            y = self._in(x)
            lower, upper, error = inner.sides(y)
            if self.scale > 0:
                return lower, upper, error
            atom = Points(*inner.jumps(float(y.min()), float(y.max()))).mass_at(y)
            return np.minimum(upper + atom, 1.0), np.where(y > 0, lower - atom, 0.0).clip(0), error

        low, high = sorted((self._out(inner.low), self._out(inner.high)))
        return Outline(low, high, quantile, sides, jumps)
