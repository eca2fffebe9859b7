"""Counts linked to others by the general recursion of GSW Theorems 4.5 and 6.1."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyactuar import lattice
from pyactuar._core import Array, aligned, checks, frozen
from pyactuar._numerics.moments import product_rule, times
from pyactuar._numerics.quadrature import unit_rule
from pyactuar._numerics.series import integrate, table_sum, weighted
from pyactuar.counts import _routes, _special
from pyactuar.counts._base import Count
from pyactuar.counts._composite import factorial_moments
from pyactuar.counts._computed import Computed
from pyactuar.counts._mixture import as_counts
from pyactuar.counts._table import polynomial


class _Link:
    """The count M = lag + N, to be weighted by a + b / M."""

    def __init__(self, count: Count, lag: int) -> None:
        self.count, self.lag = count, lag

    @cached_property
    def _body(self) -> tuple[int, Array] | None:
        """The first value of M that matters and P(M = n) / n from there; None for a long tail."""
        mean, std = self.count.mean(), self.count.std()
        if not math.isfinite(self.count._factorial_moment(6)) or std > 2e4:
            return None
        first = max(int(mean - 60 * std) if self.count.cdf(mean - 60 * std) == 0 else 0, 0)
        for width in 2 ** np.arange(6, 22):
            n = first + np.arange(width)
            if n[-1] > mean + 8 * std:
                p = self.count.pmf(n)
                if p[-width // 4 :].sum() < 1e-18 and p.sum() > 1 - 1e-10:
                    return first + self.lag, p / (n + self.lag)
        return None

    def harmonic(self, z: Any) -> Any:
        """Return E[z^M / M], which is the integral of (t z)^lag pgf(t z) / t over 0 < t < 1."""
        if self._body:
            return polynomial(self._body[1], z, self._body[0])
        t, weights = unit_rule()
        parts = np.split(z[:, None], range(256, len(z), 256))
        values = [self.count.pgf(part * t) @ (weights * t ** (self.lag - 1)) for part in parts]
        return z**self.lag * np.concatenate(values)

    def complement(self, a: float, b: float, d: float) -> float:
        """Return E[(a + b / M) (1 - (1 - d)^M)]."""
        first = float(_special.any_of(d, self.lag))
        out = a * (first + (1 - first) * self.count._complement(d))
        if b and self._body:
            start, p = self._body
            out += b * float(p @ _special.any_of(d, start + np.arange(len(p))))
        elif b:
            t, weights = unit_rule()
            z = 1 - d * t
            out += b * d * float(weights @ (z ** (self.lag - 1) * self.count.pgf(z)))
        return out

    def factorial_moment(self, lag: int, k: int) -> float:
        """Return the k-th factorial moment of lag + N."""
        fixed = [float(math.perm(lag, j)) for j in range(k + 1)]
        return product_rule(fixed, factorial_moments(self.count, k))[k]


class Linked(Computed):
    """The count with P(N = n) = sum over i of (a[i] + b[i] / n) P(N_i = n - i), i = 1, 2, ...

    That holds for n past the probabilities given in ``head``. The aggregate loss follows from
    those of the counts N_i by weighted convolutions (Gerhold, Schmock and Warnung 2010, Theorem
    4.5). If some a[i] or i a[i] + b[i] is negative, these would cancel, and the count is
    compounded from its probabilities instead.

    Parameters
    ----------
    counts : sequence of Count
        N_1, N_2, ... N_i must be at least ``len(head) - i``.
    a, b : array_like
        One of each for every count. With ``head``, they must give a total probability of 1;
        ``Combination`` scales them to do so.
    head : array_like
        P(N = 0), P(N = 1), ...: at least as many as there are counts.

    Examples
    --------
    A Poisson count is linked to itself:

    >>> import math
    >>> from pyactuar import counts
    >>> N = counts.Linked([counts.Poisson(2)], a=[0], b=[2], head=[math.exp(-2)])
    >>> N.mean()
    2.0
    """

    _shown = ("counts", "a", "b", "head")

    def __init__(self, counts: Iterable[Any], a: ArrayLike, b: ArrayLike, head: ArrayLike) -> None:
        counts, a, b = aligned(counts=counts, a=a, b=b)
        self.counts = as_counts("counts", counts)
        self.head = checks.probabilities("head", head)
        x, y = checks.vector("a", a), checks.vector("b", b)
        size, start = len(self.counts), len(self.head)
        if len(x) != size or len(y) != size:
            raise ValueError(
                f"a has {len(x)} entries and b has {len(y)}: give one of each for every count."
            )
        if start < size:
            raise ValueError(f"head has {start} entries: give at least one for each of the counts.")
        links = [_Link(count, i + 1) for i, count in enumerate(self.counts)]
        for link in links:
            if link.count.support()[0] < start - link.lag:
                raise ValueError(
                    f"counts[{link.lag - 1}] can be below len(head) - {link.lag}: give "
                    f"{link.count!r}.truncated({start - link.lag})."
                )
        shares = [
            u + (v and v * link.harmonic(np.ones(1))[0])
            for u, v, link in zip(x, y, links, strict=True)
        ]
        scale = self._scale(max(math.fsum([1.0, *-self.head]), 0.0), math.fsum(shares))
        self._given = frozen(x), frozen(y)
        self.a, self.b = scale * x, scale * y
        for values in self.a, self.b, self.head:
            values.flags.writeable = False
        terms = zip(self.a.tolist(), self.b.tolist(), links, strict=True)
        self._terms = [(u, v, link) for u, v, link in terms if u or v]
        self._stable = all(u >= 0 and link.lag * u + v >= 0 for u, v, link in self._terms)
        if not self._stable:
            self._probabilities(1023)

    def _arguments(self) -> dict[str, Any]:
        return super()._arguments() | dict(zip("ab", self._given, strict=True))

    def _scale(self, wanted: float, found: float) -> float:
        """Return what to multiply a and b by, given the mass that they should and do give."""
        if abs(found - wanted) > 1e-9:
            raise ValueError(
                f"a, b and head give a total probability of {1 - wanted + found:.10g}: correct "
                "them, or let counts.Combination scale a and b."
            )
        return 1.0

    def support(self) -> tuple[int, float]:
        ends: list[Any] = np.flatnonzero(self.head).tolist()
        for a, b, link in self._terms:
            low, high = (end + link.lag for end in link.count.support())
            ends += [low + (a * low + b == 0 and low < high), high]
        return int(min(ends)), max(ends)

    def _pmf(self, n: Array) -> Array:
        out = self._at(self.head, n)
        size = out.copy()
        for a, b, link in self._terms:
            p = link.count.pmf(n - link.lag) / np.maximum(n, 1)
            out += (a * n + b) * p
            size += (abs(a) * n + abs(b)) * p
        if (negative := out < -1e-12 * size - 1e-300).any():
            raise ValueError(
                f"a and b make P(N = {n[negative][0]:.0f}) negative: give a[i] >= 0 and "
                "b[i] >= -i a[i], counting i from 1."
            )
        return np.maximum(out, 0.0)

    def _tabulate(self, size: int) -> Array:
        return self._pmf(np.arange(size, dtype=float))

    def _pgf(self, z: Any) -> Any:
        out = polynomial(self.head, z)
        for a, b, link in self._terms:
            out = out + (a and a * z**link.lag * link.count._pgf(z)) + (b and b * link.harmonic(z))
        return out

    def _complement(self, d: float) -> float:
        head = float(self.head @ _special.any_of(d, np.arange(len(self.head))))
        return head + sum(link.complement(a, b, d) for a, b, link in self._terms)

    def _factorial_moment(self, k: int) -> float:
        if k == 0:
            return 1.0
        terms = [float(self.head @ _special.falling(np.arange(len(self.head)), k))]
        for a, b, link in self._terms:
            terms.append(times(a, link.factorial_moment(link.lag, k)))
            terms.append(times(b, link.factorial_moment(link.lag - 1, k - 1)))
        return math.inf if math.inf in terms else sum(terms)

    def _made_of(self) -> Iterable[Count]:
        return [link.count for _, _, link in self._terms]

    def _series(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        if not self._stable:
            return _routes.by_table(self, f, rest, n)
        # With S_i the sum of i claims and g the aggregate loss of N_i, (4.5) reads
        # m p[m] = a sum P(S_i = j) (m - j) g[m - j] + (a + b / i) sum j P(S_i = j) g[m - j].
        out = table_sum(self.head, f, n)
        for a, b, link in self._terms:
            g = link.count._compound(f, n, rest=rest)
            claims = _routes.power(f, link.lag, n)
            if b >= 0:
                out += a * lattice.convolve(claims, g, n) if a else 0.0
                out += integrate(weighted(claims, n), g, 0.0, b / link.lag) if b else 0.0
            else:
                out += integrate(claims, weighted(g, n), 0.0, a)
                out += integrate(weighted(claims, n), g, 0.0, max(a + b / link.lag, 0.0))
        out[0] = self._pgf(f[:1])[0]
        return out


class Combination(Linked):
    """The linked count whose weights are scaled to a total probability of 1 (GSW Theorem 6.1).

    Parameters
    ----------
    counts : sequence of Count
        N_1, N_2, ... N_i must be at least ``len(head) - i``.
    a, b : array_like
        Past ``head``, P(N = n) is in proportion to the sum of (a[i] + b[i] / n) P(N_i = n - i).
        The attributes ``a`` and ``b`` hold them as scaled.
    head : array_like
        P(N = 0), P(N = 1), ...: at least as many as there are counts.

    Examples
    --------
    >>> from pyactuar import counts
    >>> N = counts.Combination([counts.Poisson(2)], a=[1], b=[0], head=[0.5])
    >>> N.mean()
    1.5
    """

    def _scale(self, wanted: float, found: float) -> float:
        if not found > 0:
            raise ValueError("a and b give no probability past head: give positive weights.")
        return wanted / found
