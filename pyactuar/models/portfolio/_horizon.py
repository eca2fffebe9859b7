"""The total loss, perhaps given the first period's: its lattice, and the shares of its tail."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy

from pyactuar._core import AccuracyWarning, Array, IncompleteWarning, Runner, checks, warn
from pyactuar.models.portfolio import _boxes, _series
from pyactuar.models.portfolio._book import Book, Scenario

SMALLER = "use a larger step"
_ROUNDING = 1e-13  # of a sum of probabilities
_LEVEL_SLACK = 1 - 4 * np.finfo(float).eps  # as in a result's ppf
_LONG = 2**19  # knots, from which on the tail is judged before the lattice is doubled
_LEAST_TAIL = 1e-8  # 1 - level; the shares are differences that lose this much of their accuracy


def likely_length(book: Book, tail: float) -> int:
    """Guess how many knots leave a probability ``tail`` beyond them, from a gamma curve."""
    means, variances = book.mean_and_variance()
    mean, variance = float(means[0]) / book.step, float(variances[0]) / book.step**2
    length = 2.0 * mean if math.isfinite(mean) else 0.0
    if 0 < variance < math.inf and mean > 0:
        length = variance / mean * scipy.special.gammainccinv(mean**2 / variance, tail)
        length = mean + 1.15 * max(0.0, min(length - mean, 30 * math.sqrt(variance)))
    return 32 + math.ceil(length)


def measure_of(level: float, measure: str) -> tuple[float, str]:
    """Return a checked level, and "expected_shortfall" or "VaR"."""
    level = checks.number("level", level, above=0, below=1)
    aliases = {"es": "expected_shortfall", "var": "VaR", "value_at_risk": "VaR"}
    measure = aliases.get(str(measure).lower(), measure)
    return level, checks.choice("measure", measure, ("expected_shortfall", "VaR"))


class Kernel(NamedTuple):
    """What one more claim adds to the risk measure under one scenario, per unit of its size.

    A claim driven by factor l, at lattice point (y1, y2), has the weight
    ``whole[l, y1] - less[l, y1, y2]``, where ``less`` is 0 outside its box.
    """

    whole: Array
    less: Array


class Horizon:
    """The losses on the second axis of a book, given that the first is at knot ``known``.

    With nothing on the first axis this is the plain distribution. The longest lattice computed
    so far is kept, though never pickled.
    """

    slack = 0.0  # an absolute error that the kernels may have in each probability

    def __init__(self, book: Book, known: int = 0) -> None:
        self.book, self.known = book, known
        checks.lattice_size("The loss of the first period", known + 1)
        self.conditional = any(0 in s.axes for sc in book.scenarios for s in sc.sources)
        self._first = book.marginal(0).solve((known + 1,), Runner())
        self.weight = float(book.mix(self._first)[known])
        self._solved: list[Array] = []

    @classmethod
    def of(cls, book: Book) -> "Horizon":
        """Return the horizon of a book of one axis, with nothing known."""
        return cls(book.seen_by("axes", [1], 2))

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "_solved": []}

    def probabilities(self, n: int, runner: Runner) -> Array:
        """Return the probabilities of the first n knots."""
        return self.book.mix([p[-1] for p in self._solve(n, runner)]) / self.weight

    def _solve(self, n: int, runner: Runner) -> list[Array]:
        solved = self._solved
        if not solved or solved[0].shape[1] < n:
            self.book.check((self.known + 1, n), SMALLER)
            self._solved = solved = self.book.solve((self.known + 1, n), runner)
        return [p[:, :n] for p in solved]

    def unreachable(self) -> float:
        """Return the probability that no lattice holds, as severity vectors sum to less than 1."""
        return self.book.unreachable(self.known) / self.weight

    def reach(
        self, mass: float, runner: Runner, limit: int = checks.MAX_NODES, guess: int | None = None
    ) -> Array:
        """Return probabilities up to the first knot where they sum to ``mass``.

        They end sooner if ``limit`` knots are not enough, or if rounding hides the rest.
        """
        later, rows = self.book.marginal(1), self.known + 1
        n, most = guess or likely_length(later, max(1 - mass, _ROUNDING)), self.book.longest(rows)
        if not guess and limit >= most and likely_length(later, max(1 - mass, 0.5)) > most:
            self.book.check((rows, n), SMALLER)
        n = min(max(n, self._solved[0].shape[1] if self._solved else 0), limit, most)
        while True:
            p = self.probabilities(n, runner)
            total = np.cumsum(p)
            if total[-1] >= mass:
                return p[: int(np.argmax(total >= mass)) + 1]
            hidden = total[-1] > 1 - 1e-9 and p[n // 2 :].sum() < 1e-3 * _ROUNDING
            if n == limit or (hidden and n > 2 * later.extent()):
                return p
            if n == most:
                self.book.check((rows, 2 * n), SMALLER)
            if limit >= most and n >= _LONG and n > 2 * later.extent():
                _refuse_if_hopeless(total, mass, most)
            n = min(2 * n, limit, most)

    def kernels(
        self, level: float, measure: str, runner: Runner, position: float | None = None
    ) -> Iterator[Kernel]:
        """Yield each scenario's kernel for the expected shortfall or else the value at risk.

        A Poisson claim of size x, driven by R, adds x E[R w(S + x)] to the mean of S w(S)
        (Rudolph 2014, Theorem 6.10). For the shortfall, w is 1 above the quantile q and beta at
        it. That mean is taken as E[R] less the rest, so only knots up to q are needed.

        ``position`` is the model's own quantile in steps, if that is known.
        """
        if position is not None and measure == "VaR":
            yield from self._kernels_at(position, runner)
            return
        lost, shortfall = self.unreachable(), measure != "VaR"
        if level >= 1 - lost:
            raise ValueError(
                f"level={level!r} is out of reach: the severity vectors sum to less than 1, which "
                f"leaves {lost:.3g} of the probability without a loss amount. Complete them."
            )
        guess = None if position is None else int(1.05 * position) + 16
        p = self.reach(level * _LEVEL_SLACK, runner, guess=guess)
        q, excess = len(p) - 1, math.fsum([*p.tolist(), -level])
        if excess < -0.01 * (1 - level) or not p[q]:
            raise ValueError(
                f"level={level!r} is out of reach: {len(p):,} knots hold a probability of "
                f"{level + excess!r}. Give a lower level, or {SMALLER}."
            )
        if shortfall and lost > 1e-6 * (1 - level):
            warn(
                f"The severity vectors sum to less than 1, which leaves {lost:.3g} of the "
                "probability without a loss amount: the contributions are too low. Complete them.",
                IncompleteWarning,
            )
        if 1 - level < _LEAST_TAIL and position is None:
            warn(
                f"At level={level!r} the contributions may have fewer than five correct digits.",
                AccuracyWarning,
            )
        solved = self._solve(q + 1, runner)
        for scenario, both, mean in zip(
            self.book.scenarios, solved, self.mean_kernels(), strict=True
        ):
            at = _biased(self.book, scenario, both, runner, self.slack)[:, ::-1]
            at[np.isinf(at)] = 0.0  # a factor of infinite mean that drives no loss
            at *= scenario.probability / self.weight
            if shortfall:
                less = np.cumsum(at, axis=2) - excess / p[q] * at
                yield Kernel(mean.whole / (1 - level), less[:, :, ::-1] / (1 - level))
            else:
                yield Kernel(np.zeros_like(mean.whole), at[:, :, ::-1] / -p[q])

    def _kernels_at(self, position: float, runner: Runner) -> Iterator[Kernel]:
        """Yield the kernels for the mean given a total that may lie between two knots."""
        q = math.ceil(position * (1 - 1e-12))
        short = max(q - position, 0.0) if q - position > 1e-12 * q else 0.0
        p = self.probabilities(q + 1, runner)
        chance = (1 - short) * p[q] + short * p[q - 1]
        for scenario, both in zip(self.book.scenarios, self._solve(q + 1, runner), strict=True):
            at = _biased(self.book, scenario, both, runner, self.slack)[:, :, ::-1]
            at[np.isinf(at)] = 0.0
            less = (1 - short) * at
            less[:, :, :-1] += short * at[:, :, 1:]
            yield Kernel(np.zeros(at.shape[:2]), less * (-scenario.probability / (chance or 1.0)))

    def mean_kernels(self) -> Iterator[Kernel]:
        """Yield each scenario's kernel for the mean."""
        book = self.book.marginal(0)
        for scenario, first in zip(book.scenarios, self._first, strict=True):
            whole = _biased(book, scenario, first, Runner())[:, ::-1]
            yield Kernel(whole * (scenario.probability / self.weight), np.zeros((*whole.shape, 1)))

    def allocate(self, kernels: Iterator[Kernel], lines: int) -> Array:
        """Return the contributions by scenario, line and factor."""
        out = np.zeros((len(self.book.scenarios), lines, self.book.forest.columns))
        for j, (scenario, kernel) in enumerate(zip(self.book.scenarios, kernels, strict=True)):
            known: dict[tuple[object, ...], Array] = {}
            for source in scenario.sources:
                for output, line in enumerate(source.line):
                    key = source.claim, output, source.axes
                    if key not in known:
                        first_only = tuple(0 if g == 0 else -1 for g in source.axes)
                        first = source.claim.weighted(output, first_only, kernel.whole.shape[1:])
                        both = source.claim.weighted(output, source.axes, kernel.less.shape[1:])
                        less = kernel.less[(slice(None), *_boxes.corner(both.shape))]
                        whole = _series.dot(kernel.whole[:, : len(first)], first)
                        known[key] = np.maximum(whole - np.tensordot(less, both), 0.0)
                    out[j, line] += _boxes.times(source.rates, known[key])
        return out


def _refuse_if_hopeless(total: Array, mass: float, most: int) -> None:
    """Refuse a quantile that a heavy tail, continued as a power, puts far past the last knot."""
    before, left = 1 - total[len(total) // 2], 1 - total[-1]
    if before < 0.25 and left * (left / before) ** math.log2(8 * most / len(total)) > 1 - mass:
        raise ValueError(
            f"The quantile at level {mass:.10g} lies beyond the limit of {most:,} knots, as the "
            f"tail is heavy: give a lower level, or {SMALLER}."
        )


def _biased(book: Book, scenario: Scenario, p: Array, runner: Runner, slack: float = 0.0) -> Array:
    """Return E[R_l; S = .] for each column l, from the distribution p of S under the scenario."""
    arrivals = book.arrivals(scenario, p.shape)
    roots = book.forest.roots
    pairs = zip(roots, book.unclustered_biased(arrivals, p.shape), strict=True)
    tasks = (partial(root.biased, root.pick(arrivals), p, slack, rest) for root, rest in pairs)
    out = np.empty((book.forest.columns, *p.shape))
    out[0] = p
    for part in runner.run(tasks, len(roots)):
        for column, values in part.items():
            out[column] = values
    return out
