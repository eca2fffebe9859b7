"""Logarithmic, extended logarithmic and extended negative binomial counts.

All are one family: P(N = n) is in proportion to Gamma(n + alpha) q^n / n! for n >= k, with
-k < alpha <= 0. With s = alpha + k, its pgf is G_k(z) / G_k(1), where

    G_j(z) = z^j H_j(q z),    H_j(x) = sum over i of (s)_i / (j + 1)_i x^i,    G_j' = j G_(j-1).

The closed forms of H cancel. Its series has terms of one sign, and so has the integral

    H_j(x) = j * integral over r > 0 of (1 + (1 - x) r)^(-s) (1 + r)^(s - j - 1).
"""

import math
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from pyactuar import lattice
from pyactuar._core import Array, Call, checks
from pyactuar._numerics.quadrature import STEP
from pyactuar._numerics.series import fades, integrate, weighted
from pyactuar.counts import _routes, _special
from pyactuar.counts._base import Count, central_from_factorial

_MAX_K = 10_000
# A weighted convolution can magnify a value that has underflowed. Up to this many cannot lift one
# into the range of probabilities that must be accurate.
_SHORT_CHAIN = 8
_SERIES_UP_TO = 0.8


def _grid(steepness: float, y: float, step: float = STEP) -> Array:
    """Return values of log r that cover an integrand like (1 + y r)^(-s) (1 + r)^(s - j - 1)."""
    return np.arange((-39 - math.log(steepness)) // step, (40 - math.log(y)) // step) * step


def _hypergeometric(s: Any, alpha: Any, j: Any, x: Any, y: Any) -> Any:
    """Return H_j(x), elementwise. The caller has alpha = s - j < 1 and y = 1 - x exactly."""
    s, alpha, j, x, y = np.broadcast_arrays(*map(np.atleast_1d, (s, alpha, j, x, y)))
    out = np.empty(x.shape, dtype=np.result_type(x, float))
    series = np.abs(x) <= _SERIES_UP_TO
    for low, high in (-1.0, 0.05), (0.05, _SERIES_UP_TO):
        if (part := (np.abs(x) > low) & (np.abs(x) <= high)).any():
            top, bottom, ratio = s[part], j[part] + 1.0, x[part]
            total = np.ones_like(out[part])
            for m in range(int(-39 / math.log(max(np.abs(ratio).max(), 1e-300))), -1, -1):
                total = 1 + (top + m) / (bottom + m) * ratio * total
            out[part] = total
    edge = y == 0
    out[edge] = j[edge] / -alpha[edge]
    todo = np.flatnonzero(~series & ~edge)
    for first in range(0, todo.size, 512):
        i = todo[first : first + 512]
        w = _grid(float(np.max(1 + s[i] * np.abs(y[i]) - alpha[i] + 1)), np.abs(y[i]).min())
        with np.errstate(over="ignore"):
            scaled = y[i, None] * np.exp(w / 2) * np.exp(w / 2)
            exponent = w + (alpha[i, None] - 1) * np.logaddexp(0, w)
            terms = np.exp(exponent - s[i, None] * scipy.special.log1p(scaled))
        out[i] = j[i] * STEP * terms.sum(axis=1)
    return out


class Extended(Count):
    """The member of the family with these parameters; q = 1 - p, and both have their digits."""

    def __init__(self, alpha: float, k: int, p: float, q: float) -> None:
        self._alpha, self._k, self._p, self._q = alpha, k, p, q
        self._s = alpha + k
        self._streams = alpha == 0

    def __repr__(self) -> str:
        if self._shown:
            return super().__repr__()
        least = math.floor(-self._alpha) + 1
        if not self._alpha.is_integer():
            base = f"ExtNegBin(alpha={self._alpha!r}, k={least}, p={self._p!r})"
        else:
            base = (
                f"ExtLog(k={least}, q={self._q!r})"
                if least > 1
                else f"Logarithmic(prob={self._q!r})"
            )
        return base if self._k == least else f"{base}.truncated({self._k})"

    def _recipe(self) -> Call | None:
        if type(self) is not Extended:
            return super()._recipe()
        return Call("extended count", extended_parameters(self))

    def support(self) -> tuple[int, float]:
        return self._k, math.inf if self._q else self._k

    @cached_property
    def _total(self) -> float:
        """H_k(q), which is 1 / P(N = k)."""
        return float(_hypergeometric(self._s, self._alpha, self._k, self._q, self._p)[0])

    def _log_weight(self, n: Array, gap: float) -> Array:
        """Return the log of the product of (s + i) / (s + i + gap) over i < n - k."""
        extra = n - self._k
        # Either pairing of the four gamma functions is right; the closer pairs cancel less.
        near = np.minimum(extra, gap)
        far = np.maximum(extra, gap)
        return _special.log_rising(self._s, near) - _special.log_rising(self._s + far, near)

    def _logpmf(self, n: Array) -> Array:
        log_q = _special.log_pair(self._p, self._q)[1]
        return self._log_weight(n, 1 - self._alpha) + (n - self._k) * log_q - math.log(self._total)

    def _log_tails(self, n: Array) -> tuple[Array, Array]:
        if self._p == 0:
            upper = self._log_weight(n + 1, -self._alpha)
        else:
            ratio = _hypergeometric(n + 1 + self._alpha, self._alpha, n + 1, self._q, self._p)
            upper = self._logpmf(n + 1) + np.log(ratio)
        return _special.log1mexp(upper), upper

    def _pgf(self, z: Any) -> Any:
        s, k = self._s, self._k
        x, y = self._q * z, self._p + self._q * (1 - z)
        h, quick = np.empty_like(z), np.full(z.shape, False)
        if np.iscomplexobj(z) and s <= 1 and k <= 500:
            # Quadrature would be too slow for the many points of a Fourier transform. So use the
            # recurrence y H_(j-1) + (1 - s / j) x H_j = 1 wherever it hardly magnifies rounding
            # errors.
            quick = (np.abs(x) > 0.1) & (y != 0) & (np.abs(y) <= np.abs(x) * 200 ** (1 / k))
            u, v, gap = x[quick], y[quick], -self._alpha - (k - 1)
            values = -(scipy.special.expm1(gap * np.log(v)) / gap if gap else np.log(v)) / u
            for j in range(2, k + 1):
                values = (1 - v * values) / u * (j / (j - s))
            h[quick] = values
        h[~quick] = _hypergeometric(s, self._alpha, k, x[~quick], y[~quick])
        return z**k * h / self._total

    def _complement(self, d: float) -> float:
        s, k, p = self._s, self._k, self._p
        if d <= 0 or d >= 1:
            return 0.0 if d <= 0 else 1.0
        if p == 0:
            # The pgf at x = 1 - d is x^(k - 1) (1 - d H_(k-1)(x)).
            k -= 1
            lost = d * _hypergeometric(s, self._alpha + 1, k, 1 - d, d)[0] if k else d**-self._alpha
        else:
            w = _grid(2 + s - self._alpha, p)
            damping = np.logaddexp(0, w + math.log(p))
            terms = np.exp(w + (self._alpha - 1) * np.logaddexp(0, w) - s * damping)
            drop = -np.expm1(-s * np.log1p(self._q * d * np.exp(w - damping)))
            lost = terms @ drop / terms.sum()
        among_first = float(_special.any_of(d, k))
        return among_first + (1 - among_first) * float(lost)

    def _excess_moment(self, r: int) -> float:
        """Return the r-th factorial moment of N - k, from the r-th derivative of H_k."""
        s, alpha, p = self._s, self._alpha, self._p
        if r == 0 or self._q == 0:
            return float(r == 0)
        if p == 0:
            terms = ((i + 1) * (s + i) / (-alpha - 1 - i) for i in range(r))
            return math.prod(terms) if r < -alpha else math.inf
        step = STEP / 2 ** math.ceil(math.log(r, 4))
        w = _grid(2 + s - alpha, p / (1 + r), step)
        exponent = (r + 1) * w + (alpha - 1) * np.logaddexp(0, w)
        exponent -= (s + r) * np.logaddexp(0, w + math.log(p))
        scale = math.fsum(math.log(s + i) for i in range(r)) + r * math.log(self._q)
        scale += math.log(self._k * step / self._total)
        with np.errstate(over="ignore"):
            return float(np.exp(scale + exponent).sum())

    def _factorial_moment(self, k: int) -> float:
        return sum(
            math.comb(k, r) * float(_special.falling(self._k, k - r)) * self._excess_moment(r)
            for r in range(max(k - self._k, 0), k + 1)
        )

    def _central(self) -> tuple[float, float]:
        return central_from_factorial(*(self._excess_moment(r) for r in (1, 2, 3)))

    def _truncated(self, k: int) -> Count:
        return Extended(self._alpha, k, self._p, self._q)

    def _thinned_family(self, keep: float) -> Count | None:
        if self._k > 1:
            return None
        scale = self._p + self._q * keep
        return Extended(self._alpha, 1, self._p / scale, self._q * keep / scale)

    def _recursion(self) -> tuple[float, float, int]:
        return self._q, self._q * self._alpha, self._k

    def _series(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        # Algorithms 5.3 and 5.6 of Gerhold, Schmock and Warnung. G_j has a recursion with no
        # negative term once s >= j, and each later G_j is one weighted convolution. No G_j is
        # scaled to sum to 1, so p = 0 needs no special treatment.
        first = self._k - math.ceil(-self._alpha)
        f0, y = float(f[0]), self._p + self._q * rest
        orders = np.arange(first, self._k + 1)
        starts = np.zeros(len(orders))
        if f0:
            j = np.maximum(orders, 1)
            starts = f0**j * _hypergeometric(
                self._s, self._alpha + (self._k - j), j, self._q * f0, y
            )
        with lattice.precise():
            q = Decimal(self._q) if self._q < self._p else 1 - Decimal(self._p)
            p = 1 - q if self._q < self._p else Decimal(self._p)
            a = q / (p + q * _routes.exact_rest(f, rest))
            c = a * (Decimal(self._alpha) + (self._k - first))
        g = lattice.recurse(
            f,
            n,
            a=a,
            c=c,
            start=float(starts[0]) if first else y**-self._s,
            source=_routes.power(f, first, n) / y if first else None,
            log_scale=-math.log(self._total),
            mass=mass if self._streams else None,
        )
        slope = weighted(f, n)
        for order, start in zip(orders[1:], starts[1:], strict=True):
            if len(orders) > _SHORT_CHAIN + 1 and fades(g, f, self._k):
                return _routes.by_table(self, f, rest, n)
            g = integrate(slope, g, start / self._total, float(order))
        return g


class Logarithmic(Extended):
    """The logarithmic count: P(N = n) = -prob^n / (n log(1 - prob)) for n >= 1.

    Parameters
    ----------
    prob : float
        In [0, 1). At 0 the count is 1, as in R.
    """

    _shown = ("prob",)

    def __init__(self, prob: float) -> None:
        self.prob = checks.number("prob", prob, at_least=0, below=1)
        super().__init__(0.0, 1, 1 - self.prob, self.prob)

    @cached_property
    def _total(self) -> float:
        return -math.log1p(-self.prob) / self.prob if self.prob else 1.0

    def _pgf(self, z: Any) -> Any:
        return scipy.special.log1p(-self.prob * z) / math.log1p(-self.prob) if self.prob else z + 0

    def _complement(self, d: float) -> float:
        return math.log1p(d * self.prob / self._p) / -math.log1p(-self.prob) if self.prob else d

    def _draw(self, size: int, rng: "np.random.Generator") -> Any:
        return rng.logseries(self.prob, size)


class ExtNegBin(Extended):
    """The extended negative binomial count, in the Panjer(1 - p, (alpha - 1)(1 - p), k) class.

    P(N = n) is in proportion to C(alpha + n - 1, n) (1 - p)^n for n >= k. It is compounded by one
    recursion and k weighted convolutions (Gerhold, Schmock and Warnung 2010, Algorithm 5.3).

    Parameters
    ----------
    alpha : float
        Between -k and -k + 1, both excluded.
    k : int
        The least value, from 1 to 10,000. With 1, this is the extended truncated negative
        binomial.
    p : float
        In [0, 1). At 0 the tail is a power, and only moments of order below -alpha are finite.

    Examples
    --------
    >>> from pyactuar import counts
    >>> counts.ExtNegBin(-0.5, 1, 0).pmf([1, 2, 3]).round(6)
    array([0.5   , 0.125 , 0.0625])
    """

    _shown = ("alpha", "k", "p")

    def __init__(self, alpha: float, k: int, p: float) -> None:
        self.k = checks.whole("k", k, at_least=1, at_most=_MAX_K)
        self.alpha = checks.number("alpha", alpha, above=-self.k, below=1 - self.k)
        self.p = checks.number("p", p, at_least=0, below=1)
        super().__init__(self.alpha, self.k, self.p, 1 - self.p)


class ExtLog(Extended):
    """The extended logarithmic count, in the Panjer(q, -k q, k) class.

    P(N = n) is in proportion to q^n / C(n, k) for n >= k. It is compounded by one recursion and
    k - 1 weighted convolutions (Gerhold, Schmock and Warnung 2010, Algorithm 5.6).

    Parameters
    ----------
    k : int
        The least value, from 1 to 10,000. With 1, this is the logarithmic count.
    q : float
        In (0, 1], and below 1 if k is 1. At 1 the tail is a power, and only moments of order
        below k - 1 are finite.

    Examples
    --------
    >>> from pyactuar import counts
    >>> N = counts.ExtLog(3, 1)
    >>> N.mean(), N.var()
    (4.0, inf)
    """

    _shown = ("k", "q")

    def __init__(self, k: int, q: float) -> None:
        self.k = checks.whole("k", k, at_least=1, at_most=_MAX_K)
        self.q = checks.number("q", q, above=0, at_most=1, below=1 if self.k == 1 else None)
        super().__init__(1.0 - self.k, self.k, 1 - self.q, self.q)


def extended_parameters(count: Extended) -> dict[str, Any]:
    """Return alpha, k, p and q = 1 - p. The smaller of p and q is exact."""
    return {"alpha": count._alpha, "k": count._k, "p": count._p, "q": count._q}
