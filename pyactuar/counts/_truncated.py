"""A count given that it is at least k."""

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar import lattice
from pyactuar._core import AccuracyWarning, Array, Call, warn
from pyactuar._numerics.series import fades, integrate, table_sum, weighted
from pyactuar.counts import _routes, _special
from pyactuar.counts._base import Count, make_truncated
from pyactuar.counts._classic import Binomial, NegativeBinomial, Recursive
from pyactuar.counts._extended import Extended
from pyactuar.counts._table import central_moments, constant, polynomial

# A subtraction is trusted if its result is at least this share of the number subtracted from.
_KEPT = 1e-2
_LONGEST_SUM = 2**22


@make_truncated.supply
def _truncate(count: Count, k: int) -> Count:
    """Return N given N >= k, in the class that compounds it best, or its limit if N < k surely."""
    if isinstance(count, Binomial):
        if k == count.size or (k < count.size and count.prob == 0):
            return constant(k)
        return TruncatedBinomial(count, k)
    if isinstance(count, NegativeBinomial) and count.size == 0 and count._q:
        return Extended(0.0, k, count.prob, count._q)
    if isinstance(count, Recursive):
        return TruncatedRecursive(count, k) if count.support()[1] > 0 else constant(k)
    return Truncated(count, k)


class Truncated(Count):
    """N given N >= k, for any count N.

    An expectation is that of N less the terms below k where that keeps its digits, and otherwise
    the sum of the terms from k on.
    """

    def __init__(self, base: Count, k: int) -> None:
        self._base, self._k = base, k
        self._log_below, self._log_kept = map(float, base._both_tails(k - 1))
        if self._log_kept == -math.inf:
            raise ValueError(f"k={k} leaves nothing of {base!r}: give a k that N can reach.")
        self._kept = math.exp(self._log_kept)

    def __repr__(self) -> str:
        return f"{self._base!r}.truncated({self._k})"

    def _recipe(self) -> Call:
        return Call("truncated", {"k": self._k}, self._base)

    def support(self) -> tuple[int, float]:
        return self._k, self._base.support()[1]

    def _logpmf(self, n: Array) -> Array:
        return np.minimum(self._base._logpmf(n) - self._log_kept, 0.0)

    def _log_tails(self, n: Array) -> tuple[Array, Array]:
        lower, upper = self._base._both_tails(n)
        upper = upper - self._log_kept
        if self._log_kept < self._log_below:
            return _special.log1mexp(upper), upper
        if self._log_below > -math.inf:
            lower = lower + _special.log1mexp(self._log_below - lower)
        return lower - self._log_kept, upper

    @cached_property
    def _head(self) -> tuple[Array, Array]:
        """The values below k, and their probabilities before truncation."""
        first = int(self._base.ppf(_routes.NEGLIGIBLE)) if self._k > 4096 else 0
        n = np.arange(min(first, self._k - 1), self._k, dtype=float)
        return n, self._base.pmf(n)

    def _body(self, weight: Callable[[Array], Any]) -> tuple[Array, Array]:
        """Return values from k on and their probabilities, until weighted terms are negligible."""
        width = 64
        while True:
            n = np.arange(self._k, min(self._k + width, self.support()[1] + 1), dtype=float)
            p = self.pmf(n)
            terms = np.abs(p * weight(n))
            total, last = terms.sum(), terms[width // 2 :].sum()
            if last <= 1e-17 * total and (total > 0 or p.sum() > 0.5 or len(n) < width):
                return n, p
            if width >= _LONGEST_SUM:
                if last > 1e-10 * total:
                    warn(
                        f"The tail of {self!r} is too long to sum, and was cut at {n[-1]:.0f}: "
                        "truncate at a smaller k.",
                        AccuracyWarning,
                    )
                return n, p
            width *= 4

    def _expect(self, weight: Callable[[Array], Any], whole: float) -> float:
        """Return E[weight(N) | N >= k], given ``whole`` = E[weight(N)] and weight >= 0."""
        if math.isinf(whole):
            return whole
        n, p = self._head
        left = whole - float(p @ weight(n))
        if left >= max(_KEPT * whole, 1e-290) and self._kept > 1e-290:
            return left / self._kept
        n, p = self._body(weight)
        return float(p @ weight(n))

    def _pgf(self, z: Any) -> Any:
        n, p = self._head
        whole = self._base._pgf(z)
        left = whole - polynomial(p, z, int(n[0]))
        if np.iscomplexobj(z):
            # Complex arguments come from a Fourier transform, which needs only a small absolute
            # error.
            direct = np.abs(whole) * _KEPT > self._kept
        else:
            direct = np.abs(left) < _KEPT * np.abs(whole)
        direct |= self._kept < 1e-290
        out = left / max(self._kept, 1e-290)
        if direct.any():
            largest = min(float(np.abs(z[direct]).max()), 1.0)
            _, p = self._body(lambda n: largest ** (n - self._k))
            out[direct] = polynomial(p, z[direct], self._k)
        return out

    def _complement(self, d: float) -> float:
        if d == 0:
            return 0.0
        return self._expect(lambda n: _special.any_of(d, n), self._base._complement(d))

    def _factorial_moment(self, k: int) -> float:
        return self._expect(lambda n: _special.falling(n, k), self._base._factorial_moment(k))

    def _central(self) -> tuple[float, float]:
        var, third = self._base._central()
        if math.isinf(third):
            return super()._central()
        if self._kept > 1e-290:
            n, p = self._head
            x = n - self._base.mean()
            shift = -float(p @ x) / self._kept
            second = (var - float(p @ x**2)) / self._kept
            third = (third - float(p @ x**3)) / self._kept
            if (second - shift**2) * self._kept >= _KEPT * var and self._kept > _KEPT:
                return second - shift**2, third - 3 * shift * second + 2 * shift**3
        if self.mean() - self._k > max(self._k, 1000):
            return super()._central()
        return central_moments(*self._body(lambda n: (n - self._k) ** 3))

    def _draw(self, size: int, rng: "np.random.Generator") -> Any:
        if self._kept < 0.1:
            return super()._draw(size, rng)
        out = self._base._draw(size, rng).astype(float)
        while (again := np.flatnonzero(out < self._k)).size:
            out[again] = self._base._draw(again.size, rng)
        return out

    def _truncated(self, k: int) -> Count:
        return self._base.truncated(k)

    def _recursion(self) -> tuple[float, float, int] | None:
        recursion = self._base._recursion()
        return recursion and (*recursion[:2], max(recursion[2], self._k))

    def _check_reach(self, tail: float) -> None:
        self._base._check_reach(tail * self._kept)

    def _made_of(self) -> Iterable[Count]:
        return [self._base]

    def _series(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        if self._kept < _KEPT:
            return super()._series(f, rest, n, None)
        whole = self._base._compound(f, n, rest=rest)
        points, p = self._head
        out = whole - table_sum(p, f, n, first=int(points[0]))
        cancelled = out < _KEPT * whole
        out /= self._kept
        if self._k == 1:
            out[0] = self._pgf(f[:1])[0]
        elif cancelled.any():
            m = int(np.flatnonzero(cancelled)[-1]) + 1
            out[:m] = super()._series(f, rest, m, None)
        return out


class _OfPanjerClass(Truncated):
    """A truncated (a, b, 0) count, whose lower tail may be too small to matter."""

    @property
    def _unchanged(self) -> bool:
        return self._log_below < math.log(_routes.NEGLIGIBLE)

    def _thinned_family(self, keep: float) -> Count | None:
        return self._base.thinned(keep) if self._k == 1 else None

    def _untruncated(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        out = self._base._series(f, rest, n, mass)
        # Totals that need fewer than k claims are impossible, so set them to exactly 0.
        out[out < 10 * _routes.NEGLIGIBLE] = 0.0
        return out


class TruncatedRecursive(_OfPanjerClass):
    """A truncated Poisson or negative binomial count: one recursion, fed by the k-fold sum."""

    _base: Recursive

    def __init__(self, base: Recursive, k: int) -> None:
        super().__init__(base, k)
        self._streams = k == 1 or self._unchanged

    def _series(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        if self._unchanged:
            return self._untruncated(f, rest, n, mass)
        source = _routes.power(f, self._k, n)
        if self._k > 1 and (not source.any() or fades(source, f, self._k + self._base.mean())):
            return _routes.by_table(self, f, rest, n)
        f0 = float(f[0])
        a, c, log_none = self._base._constants(f, rest)
        # The source is P(N = k) f^k / (1 - a f[0]), and that divisor is 1 + f[0] times our a.
        log_first = float(self.logpmf(self._k)) + math.log1p(float(a) * f0)
        log_start = -math.inf
        if f0:
            log_start = float(self._base._tilted(f0, rest).logsf(self._k - 1))
            log_start += float(log_none) - self._log_kept
        scale = max(log_first, log_start)
        return lattice.recurse(
            f,
            n,
            a=a,
            c=c,
            start=math.exp(log_start - scale),
            source=source * math.exp(log_first - scale),
            log_scale=scale,
            mass=mass if self._streams else None,
        )


class TruncatedBinomial(_OfPanjerClass):
    """A truncated binomial count."""

    _base: Binomial

    def _series(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        if self._unchanged:
            return self._untruncated(f, rest, n, None)
        if self._k > 1:
            return _routes.by_table(self, f, rest, n)
        # The derivative of a binomial's generating function is its mean times the generating
        # function of the binomial with one risk fewer.
        g = Binomial(self._base.size - 1, self._base.prob)._series(f, rest, n, None)
        return integrate(weighted(f, n), g, float(self._pgf(f[:1])[0]), self.mean())
