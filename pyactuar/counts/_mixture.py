"""Finite mixtures of counts, and modified counts, which are mixtures too (GSW Corollary 4.7)."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core import Array, Call, aligned, checks, describe, frozen
from pyactuar.counts._base import Count, as_count, make_modified
from pyactuar.counts._table import Table


def as_counts(name: str, counts: Iterable[Any]) -> tuple[Count, ...]:
    """Return a non-empty list of counts as a tuple."""
    if not isinstance(counts, Iterable):
        raise TypeError(f"{name}={checks.show(counts)} is not a list: give a list of counts.")
    out = tuple(as_count(count, f"{name}[{i}]") for i, count in enumerate(counts))
    if not out:
        raise ValueError(f"{name} is empty: give at least one count.")
    return out


class Mixture(Count):
    """One of several counts, chosen at random.

    Parameters
    ----------
    counts : sequence of Count
    weights : array_like
        The probability of each count. They sum to 1.

    Examples
    --------
    >>> from pyactuar import counts
    >>> counts.Mixture([counts.Poisson(1), counts.Poisson(5)], [0.75, 0.25]).var()
    5.0
    """

    _shown = ("counts", "weights")

    def __init__(self, counts: Iterable[Any], weights: ArrayLike) -> None:
        counts, weights = aligned(counts=counts, weights=weights)
        self.counts = as_counts("counts", counts)
        w = checks.probabilities("weights", weights)
        if len(w) != len(self.counts):
            raise ValueError(
                f"weights has {len(w)} entries for {len(self.counts)} counts: give one for each."
            )
        if w.sum() < 1 - 1e-6:
            raise ValueError(f"weights sum to {w.sum():.10g}: give weights that sum to 1.")
        self.weights = w = frozen(checks.normalized(w))
        self._parts = [(float(x), count) for x, count in zip(w, self.counts, strict=True) if x]
        self._radius = min(count._radius for _, count in self._parts)

    def support(self) -> tuple[int, float]:
        lows, highs = zip(*(count.support() for _, count in self._parts), strict=True)
        return min(lows), max(highs)

    def _pmf(self, n: Array) -> Array:
        return np.sum([w * count.pmf(n) for w, count in self._parts], axis=0)

    def _logpmf(self, n: Array) -> Array:
        return np.logaddexp.reduce([math.log(w) + count.logpmf(n) for w, count in self._parts])

    def _log_tails(self, n: Array, exact: bool = True) -> tuple[Array, Array]:
        terms = [math.log(w) + np.array(count._both_tails(n, exact)) for w, count in self._parts]
        lower, upper = np.logaddexp.reduce(terms)
        return lower, upper

    def _rough_log_tails(self, n: Array) -> tuple[Array, Array]:
        return self._log_tails(n, exact=False)

    def _pgf(self, z: Any) -> Any:
        return sum(w * count._pgf(z) for w, count in self._parts)

    def _complement(self, d: float) -> float:
        return sum(w * count._complement(d) for w, count in self._parts)

    def _factorial_moment(self, k: int) -> float:
        return sum(w * count._factorial_moment(k) for w, count in self._parts)

    def _central(self) -> tuple[float, float]:
        means = [count.mean() for _, count in self._parts]
        var = third = 0.0
        for (w, count), mean in zip(self._parts, means, strict=True):
            own_var, own_third = count._central()
            if math.isinf(own_var) or math.inf in means:
                return math.inf, math.inf
            gap = sum(v * (mean - other) for (v, _), other in zip(self._parts, means, strict=True))
            var += w * (own_var + gap * gap)
            third += w * (own_third + gap * (3 * own_var + gap * gap))
        return var, third

    def _draw(self, size: int, rng: "np.random.Generator") -> Any:
        chosen = rng.choice(len(self._parts), size, p=[w for w, _ in self._parts])
        out = np.zeros(size)
        for i, (_, count) in enumerate(self._parts):
            out[chosen == i] = count._draw(int((chosen == i).sum()), rng)
        return out

    def _truncated(self, k: int) -> Count:
        logs = np.array([math.log(w) + count.logsf(k - 1) for w, count in self._parts])
        if logs.max() == -np.inf:
            raise ValueError(f"k={k} leaves nothing of {self!r}: give a k that N can reach.")
        shares = np.exp(logs - logs.max())
        left = [c.truncated(k) for (_, c), share in zip(self._parts, shares, strict=True) if share]
        return left[0] if len(left) == 1 else Mixture(left, shares[shares > 0] / shares.sum())

    def _thinned(self, keep: float) -> Count:
        return Mixture([count.thinned(keep) for count in self.counts], self.weights)

    def _check_reach(self, tail: float) -> None:
        for weight, count in self._parts:
            if tail < weight:
                count._check_reach(tail / weight)

    def _made_of(self) -> Iterable[Count]:
        return [count for _, count in self._parts]

    def _series(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        out = np.zeros(n)
        for w, count in self._parts:
            out += w * count._compound(f, n, rest=rest)
        return out


class Modified(Mixture):
    """A count with its first k probabilities replaced: a table, mixed with N given N >= k."""

    def __init__(self, base: Count, probabilities: ArrayLike) -> None:
        self._base = base
        self._first = p = checks.by_position("probabilities", probabilities)
        share = math.fsum(p)
        left = math.fsum([1.0, *-p])
        # Several probabilities that are meant to sum to 1 do so only within rounding.
        self._left = left if left > (len(p) - 1) * 1e-16 else 0.0
        self._tail = base.truncated(len(p)) if self._left else None
        parts: list[tuple[float, Count]] = [(share, Table(p / share))] if share else []
        if self._tail:
            parts.append((self._left, self._tail))
        super().__init__([count for _, count in parts], [w for w, _ in parts])
        self._streams = len(p) == 1 and self._tail is not None and self._tail._streams

    def __repr__(self) -> str:
        return f"{self._base!r}.modified({describe(self._first)})"

    def _recipe(self) -> Call:
        return Call("modified", {"probabilities": frozen(self._first)}, self._base)

    def _thinned_family(self, keep: float) -> Count | None:
        return self._tail._thinned_family(keep) if self._tail and len(self._first) == 1 else None

    def _thinned(self, keep: float) -> Count:
        if keep and self._thinned_family(keep) is not None:
            return Count._thinned(self, keep)
        return super()._thinned(keep)

    def _recursion(self) -> tuple[float, float, int] | None:
        recursion = self._tail._recursion() if self._tail else (0.0, 0.0, len(self._first))
        return recursion and (*recursion[:2], max(recursion[2], len(self._first)))

    def _series(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        if self._tail is None or len(self._first) > 1:
            return super()._series(f, rest, n, None)
        if mass is not None:
            # Aim a little past the mass, so that rounding cannot leave the mixture short of it.
            mass = (mass - self._first[0]) / self._left
            reachable = 1 - self._tail._complement(max(rest - float(f[1:].sum()), 0.0))
            mass += max(reachable - mass, 0.0) / 64
        out = self._left * self._tail._compound(f, n, mass, rest)
        out[0] += self._first[0]
        return out


make_modified.supply(Modified)
