"""Putting a portfolio's severities on one lattice."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from pyactuar._core import AccuracyWarning, Array, warn
from pyactuar.factors import Factor
from pyactuar.models.portfolio._book import Book
from pyactuar.models.portfolio._claims import Atoms, Claim, Linear
from pyactuar.models.portfolio._series import dot
from pyactuar.models.portfolio._severities import Components, Payments
from pyactuar.models.portfolio._sizes import Size, counts_steps, on_lattice

# The length that a chosen step aims at if a factor needs a long table sum.
DEAR_NODES = 2**15


class Claims:
    """Claims on one lattice. An object used by several lines is discretized once."""

    def __init__(self, step: float) -> None:
        self.step = step
        self.inexact: set[Size] = set()
        self._sizes: dict[int, Size] = {}
        self._claims: dict[int, Claim] = {}

    def get(self, severity: Any) -> Claim:
        if id(severity) not in self._claims:
            self._claims[id(severity)] = self._make(severity)
        return self._claims[id(severity)]

    def _make(self, severity: Any) -> Claim:
        if isinstance(severity, Payments):
            table = severity.probabilities
            return Atoms(np.argwhere(table), table[table > 0], self.step)
        if not isinstance(severity, Components):
            return Linear((self._size(severity),), np.ones((1, 1), dtype=np.int64), self.step)
        used = np.flatnonzero(severity.weights.any(axis=0))
        sizes = tuple(self._size(severity.components[k]) for k in used)
        return Linear(sizes, severity.weights.T[used], self.step)

    def _size(self, given: Any) -> Size:
        if id(given) not in self._sizes:
            self._sizes[id(given)] = on_lattice(given, self.step)
            if not (isinstance(given, np.ndarray) or (self.step == 1 and counts_steps(given))):
                self.inexact.add(self._sizes[id(given)])
        return self._sizes[id(given)]


def choose_step(
    severities: list[tuple[Any, ...]], claims: Array, drivers: Sequence[Factor] = ()
) -> float:
    """Return 1 if any severity lies on a lattice, and otherwise a round step that suits them all.

    ``claims`` is a typical number of claims for each line, and ``drivers`` are the factors.
    """
    sizes: list[tuple[Any, float]] = [
        (size, count)
        for line, count in zip(severities, claims, strict=True)
        for entry in line
        for size in (entry.components if isinstance(entry, Components) else [entry])
    ]
    vectors = [isinstance(size, (np.ndarray, Payments)) for size, _ in sizes]
    if any(vectors) or all(counts_steps(size) for size, _ in sizes):
        return 1.0
    typical, body, tail = [], 0.0, 0.0
    for size, count in sizes:
        if count and (positive := float(size.sf(0))):
            typical.append(float(size.isf(positive / 2)))
            body += count * min(float(size.mean()), float(size.isf(positive / 1000)))
            tail = max(tail, float(size.isf(min(1e-6 / count, positive / 2))))
    if not typical:
        return 1.0
    reach = 5 * body + tail
    step = max(min(min(typical) / 50, reach / 2**12), reach / 2**19)
    if dear := [factor for factor in drivers if factor._long_table]:
        # The cost of their table sums grows faster than the lattice, so that is kept short.
        far = body * max(map(_rare_multiple, dear))
        step = max(step, min(min(typical) / 8, far / DEAR_NODES), reach / DEAR_NODES)
    power = 10.0 ** math.floor(math.log10(step))
    return max(k * power for k in (1, 2, 5) if k == 1 or k * power <= step)


def _rare_multiple(factor: Factor) -> float:
    """Return a multiple of its mean that a factor exceeds with probability at most 1e-6."""
    moments = factor._moments(8)
    bound = min((1e6 * moments[k]) ** (1 / k) for k in range(1, 9))
    return bound / moments[1] if math.isfinite(bound) else math.inf


def warn_if_coarse(book: Book, claims: Claims) -> None:
    """Warn if the lattice adds much variance. Sharing an amount adds up to step^2 / 4."""
    step, added = book.step, 0.0
    means = book.forest.mean_and_covariance()[0]
    for scenario in book.scenarios:
        for source in scenario.sources:
            if isinstance(source.claim, Linear):
                count = scenario.probability * float(dot(source.rates, means))
                weights = source.claim.weights.sum(axis=1).tolist()
                for size, weight in zip(source.claim.sizes, weights, strict=True):
                    if size in claims.inexact:
                        added += count * weight**2 * step * min(step / 4, size.moment(1))
    if added and added > 0.02 * book.mean_and_variance()[1][0]:
        warn(
            f"The step, {step:g}, is coarse beside some claims, and may raise the standard "
            "deviation by over 1%. Give step= to choose it yourself.",
            AccuracyWarning,
        )
