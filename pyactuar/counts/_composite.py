"""Counts built from others: independent sums, counts of counts, and thinned counts."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from pyactuar import lattice
from pyactuar._core import Array, Call
from pyactuar._numerics.moments import chain_rule, product_rule, times
from pyactuar.counts._base import Count, as_count, make_thinned
from pyactuar.counts._classic import Binomial, Poisson, draw_binomial, draw_poisson
from pyactuar.counts._computed import Computed
from pyactuar.counts._mixture import as_counts

_CHUNK = 2**20


def factorial_moments(count: Count, order: int) -> Sequence[float]:
    """Return the factorial moments of orders 0 to ``order``."""
    return [1.0, *(count._factorial_moment(k) for k in range(1, order + 1))]


class Sum(Computed):
    """The sum of independent counts, whose claims share one severity.

    Parameters
    ----------
    counts : sequence of Count

    Examples
    --------
    The Delaporte count is a Poisson plus a negative binomial:

    >>> from pyactuar import counts
    >>> counts.Sum([counts.Poisson(2), counts.NegativeBinomial(3, 0.5)]).var()
    8.0
    """

    _shown = ("counts",)

    def __init__(self, counts: Iterable[Any]) -> None:
        self.counts = as_counts("counts", counts)
        self._radius = min(count._radius for count in self.counts)
        self._above: dict[tuple[int, bool], Array] = {}

    def support(self) -> tuple[int, float]:
        lows, highs = zip(*(count.support() for count in self.counts), strict=True)
        return sum(lows), sum(highs)

    def _rough_log_tails(self, n: Array) -> tuple[Array, Array]:
        return self._log_tails(n, exact=False)

    def _log_tails(self, n: Array, exact: bool = True) -> tuple[Array, Array]:
        # P(A + B > n) = P(A > n) + the sum over j of P(A = j) P(B > n - j).
        table = self._covering(n)
        size = min(len(table), 2 ** int(n.max()).bit_length())
        if (size, exact) not in self._above:
            points = np.arange(size)
            above = np.exp(self.counts[0]._both_tails(points, exact)[1])
            for count in self.counts[1:]:
                above = lattice.convolve(count.pmf(points), above, size)
                above += np.exp(count._both_tails(points, exact)[1])
            self._above[size, exact] = above
        above = self._above[size, exact]
        with np.errstate(divide="ignore"):
            return np.log(self._at(np.cumsum(table), n, 1.0)), np.log(self._at(above, n))

    def _pgf(self, z: Any) -> Any:
        return math.prod(count._pgf(z) for count in self.counts)

    def _complement(self, d: float) -> float:
        total = 0.0
        for count in self.counts:
            total += (1 - total) * count._complement(d)
        return total

    def _factorial_moment(self, k: int) -> float:
        total = factorial_moments(self.counts[0], k)
        for count in self.counts[1:]:
            total = product_rule(total, factorial_moments(count, k))
        return total[k]

    def _central(self) -> tuple[float, float]:
        variances, thirds = zip(*(count._central() for count in self.counts), strict=True)
        return sum(variances), sum(thirds)

    def _draw(self, size: int, rng: "np.random.Generator") -> Any:
        return np.sum([count._draw(size, rng) for count in self.counts], axis=0, dtype=float)

    def _thinned(self, keep: float) -> Count:
        return Sum([count.thinned(keep) for count in self.counts])

    def _made_of(self) -> Iterable[Count]:
        return self.counts

    def _series(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        out = self.counts[0]._compound(f, n, rest=rest)
        for count in self.counts[1:]:
            out = lattice.convolve(out, count._compound(f, n, rest=rest), n)
        return out


class Nested(Computed):
    """A count of counts: a random number of events, each with a random number of claims.

    The loss from one event is computed first, and is the severity of the events (Gerhold,
    Schmock and Warnung 2010, Remark 5.11).

    Parameters
    ----------
    events : Count
        The number of events.
    claims : Count
        The number of claims from each event, independently.

    Examples
    --------
    Neyman's type A count:

    >>> from pyactuar import counts
    >>> N = counts.Nested(counts.Poisson(2), counts.Poisson(3))
    >>> N.mean(), N.var()
    (6.0, 24.0)
    """

    _shown = ("events", "claims")

    def __init__(self, events: Any, claims: Any) -> None:
        self.events = as_count(events, "events")
        self.claims = as_count(claims, "claims")

    def support(self) -> tuple[int, float]:
        (low, high), (least, most) = self.events.support(), self.claims.support()
        return low * least, high * most if high and most else 0

    def _pgf(self, z: Any) -> Any:
        return self.events.pgf(self.claims._pgf(z))

    def _complement(self, d: float) -> float:
        return self.events._complement(self.claims._complement(d))

    def _factorial_moment(self, k: int) -> float:
        return chain_rule(factorial_moments(self.events, k), factorial_moments(self.claims, k))[k]

    def _central(self) -> tuple[float, float]:
        events, (spread, skew) = self.events.mean(), self.events._central()
        each, (var, third) = self.claims.mean(), self.claims._central()
        return (
            times(events, var) + times(spread, each, each),
            times(events, third) + 3 * times(spread, each, var) + times(skew, each, each, each),
        )

    def _draw(self, size: int, rng: "np.random.Generator") -> Any:
        events = self.events._draw(size, rng).astype(float)
        if isinstance(self.claims, Poisson):
            return draw_poisson(events * self.claims.lam, size, rng)
        if isinstance(self.claims, Binomial):
            return draw_binomial(events * self.claims.size, self.claims.prob, rng)
        ends = np.cumsum(events)
        total = float(ends[-1]) if size else 0.0
        if total > 1e10:
            raise ValueError(f"size={size} needs {total:.3g} events of {self!r}: draw fewer.")
        out = np.zeros(size)
        for first in range(0, int(total), _CHUNK):
            owner = np.searchsorted(ends, np.arange(first, min(first + _CHUNK, total)), "right")
            out += np.bincount(owner, self.claims._draw(len(owner), rng), size)
        return out

    def _thinned(self, keep: float) -> Count:
        return Nested(self.events, self.claims.thinned(keep))

    def _made_of(self) -> Iterable[Count]:
        return self.events, self.claims

    def _series(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        longest = times(self.claims.support()[1], len(f) - 1) + 1
        event = self.claims._compound(f, int(min(n, longest)), rest=rest)
        return self.events._compound(event, n, rest=self.claims._complement(rest))


class Thinned(Nested):
    """The claims left when each is kept with a probability: the others become claims of size 0."""

    def __init__(self, base: Count, keep: float) -> None:
        super().__init__(base, Binomial(1, keep))
        self._keep = keep
        self._streams = base._streams

    def __repr__(self) -> str:
        return f"{self.events!r}.thinned({self._keep!r})"

    def _recipe(self) -> Call:
        return Call("thinned", {"keep": self._keep}, self.events)

    def _thinned(self, keep: float) -> Count:
        return Thinned(self.events, self._keep * keep)

    def _series(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        kept = self._keep * f[:n]
        kept[0] += 1 - self._keep
        return self.events._compound(kept, n, mass, self._keep * rest)


make_thinned.supply(Thinned)
