"""The model behind every portfolio, and its distribution along any choice of axes."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from pyactuar import grids
from pyactuar._core import Array, Runner
from pyactuar.models.portfolio import _boxes, _series
from pyactuar.models.portfolio._boxes import Arrivals, Shape, times
from pyactuar.models.portfolio._claims import Axes, Claim, Linear
from pyactuar.models.portfolio._factors import Forest, Streams
from pyactuar.models.portfolio._sizes import Size

_NEGLIGIBLE = 1e-16


class Source(NamedTuple):
    """Claims that arrive with the Poisson intensity rates @ (1, R_1, R_2, ...)."""

    rates: Array
    claim: Claim
    line: Axes  # for each output of the claim
    period: Axes
    axes: Axes


class Scenario(NamedTuple):
    probability: float
    sources: tuple[Source, ...]


@dataclass(frozen=True, eq=False)
class Book:
    """Sources of claims under each scenario, seen as a random vector of ``ndim`` losses."""

    step: float
    forest: Forest
    scenarios: tuple[Scenario, ...]
    ndim: int = 1

    def seen_by(self, field: str, axis: Sequence[int], ndim: int) -> "Book":
        """Return the book with line, period or axis i on ``axis[i]``; -1 leaves it out."""

        def move(source: Source) -> Source:
            places = getattr(source, field)
            return source._replace(axes=tuple(-1 if i < 0 else axis[i] for i in places))

        return replace(self._with(move), ndim=ndim)

    def _with(self, change: Callable[[Source], Source]) -> "Book":
        changed = (s._replace(sources=tuple(map(change, s.sources))) for s in self.scenarios)
        return replace(self, scenarios=tuple(changed))

    def moved(self, method: str) -> "Book":
        """Return the book with every amount moved down ("upper") or up ("lower") to a knot."""
        return self._resized(lambda size: size.moved(method), self.step)

    def at(self, step: float) -> "Book":
        """Return the book on another step. All its severities must be distributions."""
        return self._resized(lambda size: size.at(step), step)

    def _resized(self, change: Callable[[Size], Size], step: float) -> "Book":
        claims = {source.claim: source.claim for s in self.scenarios for source in s.sources}
        for claim in claims:
            if isinstance(claim, Linear):
                claims[claim] = replace(claim, sizes=tuple(map(change, claim.sizes)), step=step)
        book = self._with(lambda source: source._replace(claim=claims[source.claim]))
        return replace(book, step=step)

    def model(self) -> grids.Model:
        """Return the total over all axes, before any discretization."""
        chances = (scenario.probability for scenario in self.scenarios)
        return grids.Mixture.of(zip(chances, self.models(), strict=True))

    def models(self) -> list[grids.Model]:
        """Return that total under each scenario."""
        parts = []
        for scenario in self.scenarios:
            streams: list[Streams] = [[] for _ in range(self.forest.columns)]
            for rates, claim, axes in self._pooled(scenario):
                size = claim.model(axes)
                for column in np.flatnonzero(rates):
                    streams[column].append((float(rates[column]), size))
            parts.append(self.forest.model(streams))
        return parts

    def on_lattice(self) -> bool:
        """Tell whether every severity was given on the lattice."""
        claims = (source.claim for scenario in self.scenarios for source in scenario.sources)
        return all(s.exact for claim in claims if isinstance(claim, Linear) for s in claim.sizes)

    def marginal(self, axis: int) -> "Book":
        """Return the book of one axis alone."""
        return self.seen_by("axes", [0 if g == axis else -1 for g in range(self.ndim)], 1)

    def _pooled(self, scenario: Scenario) -> Iterator[tuple[Array, Claim, Axes]]:
        """Yield the rates of each distinct claim that reaches an axis."""
        pools: dict[tuple[Claim, Axes], Array] = {}
        for source in scenario.sources:
            if max(source.axes) >= 0:
                key = source.claim, source.axes
                pools[key] = pools[key] + source.rates if key in pools else source.rates
        return ((rates, *key) for key, rates in pools.items())

    def _crossed(self) -> bool:
        """Tell whether a factor is handed claims or clusters that lie on more than one axis."""
        return self.forest.nested or any(
            len(set(source.axes) - {-1}) > 1 and source.rates[1:].any()
            for scenario in self.scenarios
            for source in scenario.sources
        )

    def check(self, shape: Shape, cure: str) -> None:
        """Refuse a box that is too large."""
        _boxes.check(shape, self._crossed(), cure)

    def longest(self, rows: int) -> int:
        """Return the greatest length allowed for a box of two axes and this many rows."""
        return _boxes.longest(rows, self._crossed())

    def arrivals(self, scenario: Scenario, shape: Shape) -> list[Arrivals]:
        """Return the claims that one unit of each column brings. The boxes may be cut short."""
        boxes = [np.zeros((1,) * self.ndim) for _ in range(self.forest.columns)]
        beyond = np.zeros(len(boxes))
        for rates, claim, axes in self._pooled(scenario):
            masses, outside = claim.masses(axes, shape)
            beyond += rates * outside
            for column in np.flatnonzero(rates):
                size = tuple(map(max, boxes[column].shape, masses.shape))
                if size != boxes[column].shape:
                    boxes[column] = _boxes.fitted(boxes[column], size)
                boxes[column][_boxes.corner(masses.shape)] += rates[column] * masses
        for box in boxes:
            box.flat[0] = 0.0
        return [Arrivals(box, float(b)) for box, b in zip(boxes, beyond, strict=True)]

    def solve(self, shape: Shape, runner: Runner) -> list[Array]:
        """Return the probabilities in the box under each scenario."""
        return self._compound([self.arrivals(s, shape) for s in self.scenarios], shape, runner)

    def _compound(
        self, arrivals: list[list[Arrivals]], shape: Shape, runner: Runner
    ) -> list[Array]:
        """Return the probabilities in the box for each scenario's arrivals."""
        return [
            _added([p, *self._unclustered(own, shape)])
            for p, own in zip(self._clustered(arrivals, shape, runner), arrivals, strict=True)
        ]

    def _unclustered(self, arrivals: list[Arrivals], shape: Shape) -> list[Array]:
        roots = self.forest.roots
        return [box for root in roots for box in root.unclustered(root.pick(arrivals), shape)]

    def unclustered_biased(self, arrivals: list[Arrivals], shape: Shape) -> list[Array | float]:
        """Return E[R; S = .] for each root, where R is its part without Poisson clusters."""
        roots = self.forest.roots
        if not (losses := self._unclustered(arrivals, shape)):
            return [0.0] * len(roots)
        (clustered,), out, index = self._clustered([arrivals], shape, Runner()), [], 0
        for root in roots:
            total: Array | float = 0.0
            for box in root.unclustered_biased(root.pick(arrivals), shape):
                total = total + _added([clustered, *losses[:index], box, *losses[index + 1 :]])
                index += 1
            out.append(total)
        return out

    def _clustered(
        self, arrivals: list[list[Arrivals]], shape: Shape, runner: Runner
    ) -> list[Array]:
        """Run Algorithm 5.9 of Rudolph (2014) on each scenario's arrivals.

        Each independent factor turns its claims into Poisson clusters. Their intensities add,
        and one recursion follows.
        """
        roots = self.forest.roots
        tasks = (partial(root.clusters, root.pick(a), shape) for a in arrivals for root in roots)
        clusters = runner.run(tasks, len(arrivals) * len(roots))

        def final_steps() -> Iterator[partial[Array]]:
            for constant, *_ in arrivals:
                box, beyond = _boxes.fitted(constant.box, shape), constant.beyond
                for _, part in zip(roots, clusters, strict=False):
                    box += part.box
                    beyond += part.beyond
                yield partial(_boxes.compound_poisson, Arrivals(box, beyond))

        return list(runner.run(final_steps(), len(arrivals)))

    def mix(self, values: Sequence[Array]) -> Array:
        """Return the mean over the scenarios of one array each."""
        pairs = zip(self.scenarios, values, strict=True)
        return np.asarray(sum(scenario.probability * value for scenario, value in pairs))

    def unreachable(self, known: int) -> float:
        """Return P(the first axis is at ``known``, and a later claim has no size in its vector)."""
        lost = [
            sum(
                (r * claim.deficit for r, claim, axes in self._pooled(scenario) if 0 not in axes),
                np.zeros(self.forest.columns),
            )
            for scenario in self.scenarios
        ]
        if not np.any(lost):
            return 0.0
        first, shape, gaps = self.marginal(0), (known + 1,), []
        for scenario, rates in zip(first.scenarios, lost, strict=True):
            arrivals = first.arrivals(scenario, shape)
            fewer = [Arrivals(a.box, a.beyond + r) for a, r in zip(arrivals, rates, strict=True)]
            with_all, with_none = self._compound([arrivals, fewer], shape, Runner())
            gaps.append(with_all[known] - with_none[known])
        return max(0.0, float(self.mix(gaps)))

    def extent(self) -> int:
        """Return the size in steps of the largest claim that a table shows."""
        return max((c.extent for s in self.scenarios for _, c, _ in self._pooled(s)), default=0)

    def mean_and_variance(self, *, matrix: bool = False) -> tuple[Array, Array]:
        """Return the exact means of the axes, and their variances or covariance matrix."""
        factor_means, factor_covariance = self.forest.mean_and_covariance()
        means, within = [], []
        for scenario in self.scenarios:
            # Outputs that are left out go to a spare last axis.
            loads = np.zeros((self.ndim + 1, self.forest.columns))
            noise = np.zeros((self.ndim + 1, self.ndim + 1 if matrix else 1))
            for rates, claim, axes in self._pooled(scenario):
                first, second = claim.moments()
                second = times(second, _series.dot(rates, factor_means))
                np.add.at(loads, list(axes), times(first[:, None], rates))
                if matrix:
                    np.add.at(noise, np.ix_(axes, axes), second)
                else:
                    np.add.at(
                        noise[:, 0], list(axes), times(second, np.equal.outer(axes, axes)).sum(1)
                    )
            loads = loads[:-1]
            means.append(_series.dot(loads, factor_means))
            half = _series.dot(loads, factor_covariance)
            if matrix:
                within.append(noise[:-1, :-1] + _series.dot(half, loads.T))
            else:
                within.append(noise[:-1, 0] + times(half, loads).sum(axis=1))
        mean = self.mix(means)
        finite = np.isfinite(mean)
        gaps = [np.where(finite, m, 0.0) - np.where(finite, mean, 0.0) for m in means]
        spread = self.mix(within) + self.mix([np.outer(g, g) if matrix else g * g for g in gaps])
        if matrix:
            spread[~np.outer(finite, finite)] = np.nan
        spread[np.diag(~finite) if matrix else ~finite] = np.inf
        return mean, spread

    def moment(self, orders: Sequence[int]) -> float:
        """Return the mean of the product of the axes, each to its order.

        It is a coefficient of the moment generating function, all of whose terms are positive.
        """
        shape = tuple(k + 1 for k in orders)
        values = []
        for scenario in self.scenarios:
            exponents = np.zeros((self.forest.columns, *shape))
            for rates, claim, axes in self._pooled(scenario):
                series = claim.series(axes, shape)
                series.flat[0] = 0.0
                exponents += times(rates.reshape(-1, *[1] * len(shape)), series)
            values.append(self.forest.generating(exponents)[tuple(orders)])
        return float(self.mix(values)) * math.prod(map(math.factorial, orders))

    def later_moments(self, known: int, order: int) -> Array:
        """Return E[(axis 1)^k | axis 0 is at ``known``] for k = 0, ..., order.

        They are the coefficients of z^known t^k in E[z^(axis 0) exp(t axis 1)]. With t so small
        that it changes no total intensity, that series is one more compound distribution.
        """
        shape, first = (known + 1, order + 1), self.marginal(0)
        boxes = np.zeros((len(self.scenarios), self.forest.columns, *shape))
        for box, scenario in zip(boxes, self.scenarios, strict=True):
            for rates, claim, axes in self._pooled(scenario):
                box += times(rates[:, None, None], claim.later_series(axes, shape))
        boxes[..., 0, 0] = 0.0
        beyond = [[a.beyond for a in first.arrivals(s, shape[:1])] for s in first.scenarios]

        # Once the loss on axis 0 is known, a factor that drives claims on that axis has finite
        # moments of every order.
        infinite = np.isinf(boxes).any(axis=(0, 1, 2))
        for box, rest in zip(boxes, beyond, strict=True):
            exponents = box[:, 0].copy()
            for root in self.forest.roots:
                columns = [n.column for n in root.family() if n.column is not None]
                if box[columns, :, 0].any() or any(rest[c] for c in columns):
                    exponents[columns] = 0.0
            infinite |= np.isinf(self.forest.generating(exponents))
        boxes[..., infinite] = 0.0

        orders = np.arange(order + 1)
        sums = boxes.sum(axis=(0, 1, 2))[1:]
        t = _NEGLIGIBLE / max(float((sums ** (1 / orders[1:])).max()), self.step)
        arrivals = [
            [Arrivals(part * t**orders, b) for part, b in zip(box, rest, strict=True)]
            for box, rest in zip(boxes, beyond, strict=True)
        ]
        row = self.mix(self._compound(arrivals, shape, Runner()))[known]
        moments = row / row[0] / t**orders * [math.factorial(k) for k in orders]
        return np.where(infinite, np.inf, moments)


def _added(losses: list[Array]) -> Array:
    """Return the distribution of a sum of independent losses, in the box of the first."""
    return reduce(lambda x, y: _boxes.multiply(x, y, x.shape), losses)
