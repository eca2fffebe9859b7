"""Integrals of the tail: limited means, stop-loss premiums and the moments of layers.

The mass beyond a rung is 1 less the rest, and the stop-loss premium is the mean less the limited
mean. Where such a difference has lost too many digits, the tail is instead added up rung by rung,
until what is left is known well enough from the single large claims.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from pyactuar._core import Array, Indices
from pyactuar.grids._graded import on_knots
from pyactuar.grids._ladder import Ladder
from pyactuar.grids._level import Estimate, Level
from pyactuar.grids._rung import Figure

_MOMENT_ERROR = 1e-12  # relative, of a model's exact moments
_LONGEST_WALK = 120  # rungs
_TINY = 1e-300
Scalar = tuple[float, float]  # a value and its error


def _one(estimate: Estimate) -> Scalar:
    return float(estimate.value[0]), float(estimate.error[0])


def _of(figure: Figure | None, some: Indices) -> Figure | None:
    return (lambda level, which: figure(level, some[which])) if figure else None


def _shared(bases: Array, figure: Callable[[float], Scalar]) -> Array:
    """Return a figure and its error for each base. Bases are rounded down, so many share one."""
    with np.errstate(divide="ignore"):
        rounded = 16.0 ** np.floor(np.log2(np.maximum(bases, 0.0)) / 4)
    distinct, which = np.unique(rounded, return_inverse=True)
    return np.array([figure(base) for base in distinct.tolist()])[which].T


class Areas:
    """Integrals of a model's probabilities. Each aims at the error ``tol * (value + base)``."""

    def __init__(self, ladder: Ladder, tol: float) -> None:
        self._ladder, self._model, self._tol = ladder, ladder.model, tol

    @cached_property
    def mean(self) -> float:
        """The exact mean."""
        return self._model.moment(1)

    def _converge(
        self, k: int, figure: Figure, base: Array, doubt: Figure | None = None
    ) -> tuple[Estimate, Level]:
        def allowed(values: Array, which: Indices) -> Array:
            return self._tol / 2 * (np.abs(values) + base[which]) + _TINY

        (value, error), level = self._ladder.rung(k).converge(figure, base.size, allowed, doubt)
        return Estimate(value, error + (level.inexact + level.rounding + 1e-11) * abs(value)), level

    def _first(self, k: int) -> Level:
        rung = self._ladder.rung(k)
        return rung.level(rung.first)

    # The mass beyond a rung.

    def beyond(self, k: int, base: float) -> Estimate:
        """Return P(S > top of rung k), however small it is."""
        kept, key = self._ladder.rung(k).kept, ("beyond", self._tol, base)
        if key not in kept:
            value, error = self._walk(k, self._band, self._complement, self._one_claim, base)
            kept[key] = Estimate(np.array([value]), np.array([error]))
        return kept[key]  # type: ignore[no-any-return]

    def _band(self, k: int, so_far: float) -> Scalar:
        """Return the mass of rung k."""
        low = np.array([self._ladder.top(k - 1)])
        return _one(self._converge(k, lambda level, _: _inside(level, low), np.full(1, so_far))[0])

    def _complement(self, k: int, so_far: float) -> Scalar:
        level = self._first(k)
        if level.rounding > self._tol / 8 * (level.outside + so_far):
            return level.outside, math.inf
        figure = self._converge(k, lambda level, _: np.array([level.outside]), np.full(1, so_far))
        return float(figure[0].value[0]), float(figure[0].error[0]) + figure[1].rounding

    def _one_claim(self, k: int) -> tuple[float, float]:
        level = self._first(k)
        return self._model.large(self._ladder.top(k), 0), level.outside - 4 * level.rounding

    def _walk(
        self,
        k: int,
        part: Callable[[int, float], Scalar],
        rest: Callable[[int, float], Scalar],
        far: Callable[[int], tuple[float, float]],
        base: float,
    ) -> Scalar:
        """Add up a figure over all rungs above k.

        ``part`` gives it for one rung, and ``rest`` for everything above a rung if it can. ``far``
        gives what single large claims add above a rung, and a rough lower bound on ``rest``.
        """
        total = error = 0.0
        estimates: list[float] = []
        best = math.nan, math.inf
        for _ in range(_LONGEST_WALK):
            value, own = rest(k, total + base)
            if own <= self._tol * (total + value + base):
                return total + value, error + own
            if error + own < best[1]:
                best = total + value, error + own
            claims, least = far(k)
            if self._ladder.top(k) >= self._model.support()[1]:
                return total + claims, error
            estimates.append(total + claims)
            changes = np.diff(estimates[-3:])
            if (
                changes.size == 1
                and abs(changes[0]) + max(least - claims, 0.0) <= self._tol / 1000 * base
            ):
                return estimates[-1], error + 100 * abs(changes[0])
            if changes.size == 2:
                # What is not from one claim falls at least geometrically from rung to rung.
                ratio = min(abs(changes[1]) / (abs(changes[0]) + _TINY), 0.99)
                to_come = changes[1] * ratio / (1 - ratio)
                own = 2 * abs(to_come) + abs(changes[1]) / 2 + max(least / 2 - claims, 0.0)
                if own <= self._tol / 4 * (estimates[-1] + base) + _TINY:
                    return estimates[-1] + to_come, error + own
                if error + own < best[1]:
                    best = estimates[-1] + to_come, error + own
            if k >= self._ladder.highest:
                break
            k += 1
            value, own = part(k, total + base)
            total, error = total + value, error + own
        return best if math.isfinite(best[1]) else (estimates[-1], estimates[-1])

    # Figures within one rung.

    def _with_tail(
        self, k: int, inside: Figure, weight: Array, base: Array, doubt: Figure | None = None
    ) -> Estimate:
        """Return a figure that is ``inside`` plus ``weight`` times the mass beyond the rung."""
        first, every = self._first(k), np.arange(base.size)
        rough = inside(first, every) + weight * first.outside
        careful = first.rounding * weight > self._tol / 8 * (rough + base)
        value, error = np.empty((2, base.size))
        if (quick := every[~careful]).size:

            def figure(level: Level, which: Indices) -> Array:
                return inside(level, quick[which]) + weight[quick[which]] * level.outside

            (value[quick], error[quick]), level = self._converge(
                k, figure, base[quick], _of(doubt, quick)
            )
            error[quick] += level.rounding * weight[quick]
        if (slow := every[careful]).size:
            enough = (np.maximum(rough - weight * first.outside, 0.0) + base)[slow] / weight[slow]
            tail, tail_error = weight[slow] * _shared(
                enough, lambda each: _one(self.beyond(k, each))
            )
            own = self._converge(
                k, lambda level, i: inside(level, slow[i]), base[slow] + tail, _of(doubt, slow)
            )[0]
            value[slow], error[slow] = own.value + tail, own.error + tail_error
        return Estimate(value, error)

    def _piece(
        self, k: int, low: Array, high: Array, upper: bool, origin: float, power: int, base: Array
    ) -> Estimate:
        def inside(level: Level, which: Indices) -> Array:
            return level.area(low[which], high[which], upper, origin, power)

        def doubt(level: Level, which: Indices) -> Array:
            ends, width = np.array([low[which], high[which]]), (high - low)[which]
            slopes = power * np.abs(ends - origin) ** (power - 1)
            return np.asarray((slopes * level.doubt(ends, width, upper)).sum(axis=0))

        if not upper:
            return self._converge(k, inside, base, doubt)[0]
        weight = high - low if power == 1 else (high - origin) ** power - (low - origin) ** power
        return self._with_tail(k, inside, weight, base, doubt)

    def probability(self, x: float, upper: bool) -> Scalar:
        """Return P(S > x) or P(S <= x), refined until the value itself is accurate."""
        k, point = int(self._ladder.index(np.array([x]))[0]), np.array([x])
        if upper:
            return _one(
                self._with_tail(k, lambda at, _: _inside(at, point), np.ones(1), np.zeros(1))
            )

        def below(level: Level, _: Indices) -> Array:
            atoms = level.zero + level.atoms.masses[: int(level.atoms.up_to(x))].sum()
            return level.smooth(point, False, _clearance(level, x)) + atoms

        return _one(self._converge(k, below, np.zeros(1))[0])

    # Figures over any range.

    def area(
        self, low: Array, high: Array, base: Array, upper: bool, origin: float = 0, power: int = 1
    ) -> Estimate:
        """Integrate P(S > x) or P(S <= x) from low to high, against d|x - origin|^power.

        With ``upper``, the origin is at or below ``low`` and ``high`` may be infinite. Otherwise
        the origin is at or above ``high``.
        """
        ladder = self._ladder
        value, error = np.zeros((2, low.size))
        if upper:
            # An end of the support that is far away is reached sooner by way of the exact moments.
            most = self._model.support()[1]
            remote = np.isinf(high) & (low > 0) & (8 * low < most) & (not self._model.missing)
            high = np.where(remote, high, np.maximum(np.minimum(high, most), low))
        start, stop = ladder.index(low), ladder.index(high)
        # From 0, one lattice holds the whole integral, as it keeps the mean of each claim.
        body = stop if power == 1 or not upper else np.minimum(stop, self._body)
        start = np.where(low > 0, start, np.where(np.isinf(high), self._body, body))
        todo, k = high > low, ladder.lowest - 1
        while todo.any():
            k = max(k + 1, int(start[todo].min()))
            mine = np.flatnonzero(todo & (start <= k))
            left = np.where(start[mine] == k, low[mine], ladder.top(k - 1))
            right = np.minimum(high[mine], ladder.top(k))
            own = self._piece(k, left, right, upper, origin, power, base[mine] + value[mine])
            value[mine] += own.value
            error[mine] += own.error
            todo[mine[stop[mine] <= k]] = False
            if upper and (endless := mine[np.isinf(high[mine])]).size:
                more = self._above(k, origin, power, base[endless] + value[endless])
                value[endless] += more.value
                error[endless] += more.error
                todo[endless] = False
            elif upper and (far := mine[stop[mine] > k + 2]).size:
                most = self._first(k).outside
                most = most if most > 1e-9 else sum(_one(self.beyond(k, 0.0)))
                with np.errstate(over="ignore", invalid="ignore"):
                    bound = np.where(most > 0, most * (high[far] - origin) ** power, 0.0)
                done = bound <= 1e-4 * self._tol * (value[far] + base[far])
                error[far[done]] += bound[done]
                todo[far[done]] = False
        return Estimate(value, error)

    @cached_property
    def _body(self) -> int:
        """The rung of a usual loss."""
        return self._ladder.guess((self._model.positive + self._model.missing) / 2, True)

    def _above(self, k: int, origin: float, power: int, base: Array) -> Estimate:
        """Return the integral from the top of rung k on."""
        kept, origin = self._ladder.rung(k).kept, origin if power > 1 else 0.0

        def integral(base: float) -> Scalar:
            if (key := ("above", self._tol, origin, power, base)) not in kept:
                kept[key] = self._integral_above(k, origin, power, base)
            return kept[key]  # type: ignore[no-any-return]

        return Estimate(*_shared(base, integral))

    def _integral_above(self, k: int, origin: float, power: int, base: float) -> Scalar:
        ladder, model = self._ladder, self._model
        orders = range(1, power + 1)
        moments = np.array([self.mean if i == 1 else model.moment(i) for i in orders])
        if not np.isfinite(moments).all():
            return math.inf, 0.0
        weights = np.array([math.comb(power, i) * (-origin) ** (power - i) for i in orders])

        def part(k: int, so_far: float) -> Scalar:
            low, high = (np.array([ladder.top(j)]) for j in (k - 1, k))
            value, error = _one(self._piece(k, low, high, True, origin, power, np.full(1, so_far)))
            growth = (ladder.top(k) - origin) ** power - (ladder.top(k - 1) - origin) ** power
            return value - model.missing * growth, error

        def difference(level: Level) -> Scalar:
            """Return the moments less the limited ones, and the error that rounding leaves."""
            top = level.step * level.last
            ends, tops = (np.zeros(1), np.array([top])), top ** np.array(orders, dtype=float)
            limited = np.array([level.area(*ends, True, 0.0, i)[0] for i in orders])
            limited += tops * (level.outside - model.missing)
            noise = level.rounding * tops + (_MOMENT_ERROR + level.inexact) * moments
            return float(weights @ (moments - limited)), float(np.abs(weights) @ noise)

        def rest(k: int, so_far: float) -> Scalar:
            rough, noise = difference(self._first(k))
            if noise > self._tol / 8 * (rough + so_far):
                return rough, math.inf
            (value, error), level = self._converge(
                k, lambda level, _: np.array([difference(level)[0]]), np.full(1, so_far)
            )
            return max(float(value[0]), 0.0), float(error[0]) + difference(level)[1]

        def far(k: int) -> tuple[float, float]:
            claims = weights @ [model.large(ladder.top(k), i) for i in orders]
            rough, noise = difference(self._first(k))
            # A lattice under annual terms keeps the mean only as its step goes to 0.
            if power == 1 and rough > 4 * noise:
                noise += abs(rough - difference(ladder.rung(k).level(ladder.rung(k).first - 1))[0])
            return max(float(claims), 0.0), rough - 4 * noise if power == 1 else 0.0

        return self._walk(k, part, rest, far, base)


def _clearance(level: Level, x: float) -> int:
    """Return how many cells before x the lattice is clear of what lies just past an atom at x."""
    amounts = level.atoms.amounts
    count = int(level.atoms.up_to(x))
    if not count or x - amounts[count - 1] > 1e-12 * x:
        return 0
    position = float(on_knots(np.array([x / level.step]))[0])
    back = 5 if position % 1 else 2 + int(x / level.step) - int(position)
    before = amounts[count - 2] if count > 1 else 0.0
    return back if x - before >= (back + 6) * level.step else 0


def _inside(level: Level, x: Array) -> Array:
    """Return P(x < S <= top), for one amount x."""
    atoms = level.atoms.masses[int(level.atoms.up_to(x[0])) :].sum()
    return level.smooth(x, True, _clearance(level, float(x[0]))) + atoms
