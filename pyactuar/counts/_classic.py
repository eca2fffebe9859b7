"""The (a, b, 0) class: Poisson, binomial, negative binomial and geometric counts."""

import math
from abc import abstractmethod
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy

from pyactuar import lattice
from pyactuar._core import Array, checks
from pyactuar.counts import _special
from pyactuar.counts._base import Count
from pyactuar.counts._routes import exact_rest
from pyactuar.lattice import Scalar

# Above this many claims, one rounding in a constant of the recursion shows in the result.
_MANY = 1e3


class Recursive(Count):
    """A count with a >= 0 and a + b >= 0, which one recursion compounds with no negative term."""

    _streams = True
    _long_table = False

    @abstractmethod
    def _constants(self, f: Array, rest: float) -> tuple[Scalar, Scalar, Scalar]:
        """Return a / (1 - a f[0]), (a + b) / (1 - a f[0]) and log P(S = 0)."""

    @abstractmethod
    def _tilted(self, x: float, rest: float) -> Count:
        """Return the count with probabilities in proportion to x^n P(N = n); rest = 1 - x."""

    def _series(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        a, c, log_start = self._constants(f, rest)
        return lattice.recurse(f, n, a=a, c=c, log_scale=log_start, mass=mass)


class Poisson(Recursive):
    """The Poisson count: P(N = n) = exp(-lam) lam^n / n!.

    Parameters
    ----------
    lam : float
        The mean, 0 or more. It may also be given as ``lambda_``, its name in `dpois`.

    Examples
    --------
    >>> from pyactuar import counts
    >>> print(f"{counts.Poisson(10).sf(100):.6e}")
    5.339405e-64
    """

    _shown = ("lam",)
    _radius = math.inf

    lam: float

    if TYPE_CHECKING:  # every count with a lam takes lambda_ for it; see _core.Value

        def __init__(self, lam: float = ..., *, lambda_: float = ...) -> None: ...

    else:

        def __init__(self, lam: float) -> None:
            self.lam = checks.number("lam", lam, at_least=0)

    def support(self) -> tuple[int, float]:
        return 0, math.inf if self.lam else 0

    def _logpmf(self, n: Array) -> Array:
        return _special.log_poisson(n, self.lam)

    def _log_tails(self, n: Array) -> tuple[Array, Array]:
        return _special.poisson_log_tails(n, self.lam)

    def _pgf(self, z: Any) -> Any:
        return np.exp(self.lam * (z - 1))

    def _complement(self, d: float) -> float:
        return -math.expm1(-self.lam * d)

    def _factorial_moment(self, k: int) -> float:
        return math.prod([self.lam] * k, start=1.0)

    def _central(self) -> tuple[float, float]:
        return self.lam, self.lam

    def _draw(self, size: int, rng: "np.random.Generator") -> Any:
        return draw_poisson(self.lam, size, rng)

    def _thinned(self, keep: float) -> Count:
        return Poisson(self.lam * keep)

    def _tilted(self, x: float, rest: float) -> Count:
        return Poisson(self.lam * x)

    def _recursion(self) -> tuple[float, float, int]:
        return 0.0, self.lam, 0

    def _constants(self, f: Array, rest: float) -> tuple[Scalar, Scalar, Scalar]:
        if self.lam * rest < _MANY:
            return 0.0, self.lam, -self.lam * rest
        with lattice.precise():
            return 0.0, self.lam, -Decimal(self.lam) * exact_rest(f, rest)


class NegativeBinomial(Recursive):
    """The negative binomial count, as in R: P(N = n) = C(size + n - 1, n) prob^size (1 - prob)^n.

    Parameters
    ----------
    size : float
        0 or more; it need not be whole.
    prob : float, optional
        In (0, 1].
    mu : float, optional
        The mean, in place of ``prob = size / (size + mu)``.

    Examples
    --------
    >>> from pyactuar import counts
    >>> counts.NegativeBinomial(2, mu=6).var()
    24.0
    """

    _shown: tuple[str, ...] = ("size", "prob")

    def __init__(self, size: float, prob: float | None = None, *, mu: float | None = None) -> None:
        self.size = checks.number("size", size, at_least=0)
        if (prob is None) == (mu is None):
            raise TypeError(f"prob={prob!r} and mu={mu!r}: give exactly one of them.")
        if mu is None:
            self.prob = checks.number("prob", prob, above=0, at_most=1)
            self._q = 1 - self.prob
            self.mu = self.size * self._q / self.prob
        else:
            mean = checks.number("mu", mu, at_least=0)
            self.mu = mean if self.size else 0.0
            self.prob = self.size / (self.size + mean) if self.size else 1.0
            self._q = mean / (self.size + mean) if self.size else 0.0
            self._shown = ("size", "mu")
        self._odds = self._q / self.prob
        self._radius = 1 / self._q if self._q else math.inf

    def support(self) -> tuple[int, float]:
        return 0, math.inf if self.mu else 0

    def _logpmf(self, n: Array) -> Array:
        term = _special.log_beta_term(self.size, n, self.prob, self._q)
        return term + (math.log(self.size) - np.log(self.size + n))

    def _log_tails(self, n: Array) -> tuple[Array, Array]:
        return _special.beta_log_tails(self.size, n + 1, self.prob, self._q)

    def _pgf(self, z: Any) -> Any:
        return np.exp(-self.size * scipy.special.log1p(self._odds * (1 - z)))

    def _complement(self, d: float) -> float:
        return -math.expm1(-self.size * math.log1p(self._odds * d))

    def _factorial_moment(self, k: int) -> float:
        return math.prod((self.mu + j * self._odds for j in range(k)), start=1.0)

    def _central(self) -> tuple[float, float]:
        var = self.mu * (1 + self._odds)
        return var, var * (1 + 2 * self._odds)

    def _draw(self, size: int, rng: "np.random.Generator") -> Any:
        return draw_poisson(rng.gamma(self.size, self._odds, size), size, rng)

    def _thinned(self, keep: float) -> Count:
        return NegativeBinomial(self.size, mu=self.mu * keep)

    def _tilted(self, x: float, rest: float) -> Count:
        return NegativeBinomial(self.size, mu=self.mu * x / (1 + self._odds * rest))

    def _recursion(self) -> tuple[float, float, int]:
        return self._q, self._q * self.size, 0

    def _constants(self, f: Array, rest: float) -> tuple[Scalar, Scalar, Scalar]:
        # The far tail holds some 700 * odds claims, however small the mean is.
        if max(self.mu, 100 * self._odds) * rest < _MANY:
            a = self._odds / (1 + self._odds * rest)
            return a, a * self.size, -self.size * math.log1p(self._odds * rest)
        with lattice.precise():
            size = Decimal(self.size)
            odds = Decimal(self.mu) / size if "mu" in self._shown else 1 / Decimal(self.prob) - 1
            grown = 1 + odds * exact_rest(f, rest)
            return odds / grown, size * odds / grown, -size * grown.ln()


class Geometric(NegativeBinomial):
    """The geometric count, from 0 as in R: P(N = n) = prob (1 - prob)^n.

    Parameters
    ----------
    prob : float
        In (0, 1].
    """

    _shown = ("prob",)

    def __init__(self, prob: float) -> None:
        super().__init__(1, checks.number("prob", prob, above=0, at_most=1))

    def _log_tails(self, n: Array) -> tuple[Array, Array]:
        upper = (n + 1) * math.log1p(-self.prob)
        return _special.log1mexp(upper), upper


class Binomial(Count):
    """The binomial count: P(N = n) = C(size, n) prob^n (1 - prob)^(size - n).

    It is compounded by convolution powers, since its Panjer recursion is unstable.

    Parameters
    ----------
    size : int
        The number of risks.
    prob : float
        The probability of a claim from each, in [0, 1].
    """

    _shown = ("size", "prob")
    _radius = math.inf

    def __init__(self, size: int, prob: float) -> None:
        self.size = checks.whole("size", size)
        self.prob = checks.number("prob", prob, at_least=0, at_most=1)

    def support(self) -> tuple[int, float]:
        return self.size if self.prob == 1 else 0, self.size if self.prob else 0

    def _logpmf(self, n: Array) -> Array:
        return _special.log_beta_term(n, self.size - n, self.prob, 1 - self.prob)

    def _log_tails(self, n: Array) -> tuple[Array, Array]:
        return _special.beta_log_tails(self.size - n, n + 1, 1 - self.prob, self.prob)

    def _pgf(self, z: Any) -> Any:
        step = self.prob * (z - 1)
        near = np.abs(step) < 0.5
        out = np.empty_like(z)
        out[near] = np.exp(self.size * scipy.special.log1p(step[near]))
        out[~near] = (1 - self.prob + self.prob * z[~near]) ** float(self.size)
        return out

    def _complement(self, d: float) -> float:
        return float(_special.any_of(self.prob * d, self.size))

    def _factorial_moment(self, k: int) -> float:
        terms = ((self.size - j) * self.prob for j in range(k))
        return math.prod(terms, start=1.0) if k <= self.size else 0.0

    def _central(self) -> tuple[float, float]:
        var = self.size * self.prob * (1 - self.prob)
        return var, var * (1 - 2 * self.prob)

    def _draw(self, size: int, rng: "np.random.Generator") -> Any:
        return draw_binomial(np.full(size, float(self.size)), self.prob, rng)

    def _thinned(self, keep: float) -> Count:
        return Binomial(self.size, self.prob * keep)

    def _recursion(self) -> tuple[float, float, int] | None:
        if self.prob == 1:
            return None
        odds = self.prob / (1 - self.prob)
        return -odds, self.size * odds, 0

    def _series(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        if self.prob == 1 and rest >= 0.5:
            return lattice.power(f, self.size, n)
        # The power multiplies a rounding error in one risk's vector by the size. So the larger
        # part of that vector is left exact, and the scale is that of the vector as rounded.
        none = 1 - self.prob + self.prob * float(f[0])
        odds = self.prob / none if none > 0.5 else 1.0
        risk = f[:n] * odds
        risk[0] = 1.0 if none > 0.5 else none / self.prob
        with lattice.precise():
            claims = Decimal(odds) * exact_rest(f, rest)
            log_scale = -self.size * (Decimal(float(risk[0])) + claims).ln()
        return lattice.power(risk, self.size, n, log_scale=log_scale)


class Fixed(Binomial):
    """The count that is always ``n``, for the sum of exactly that many claims.

    Examples
    --------
    >>> from pyactuar import compound, counts
    >>> compound(counts.Fixed(2), [0, 0.5, 0.5]).probabilities
    array([0.  , 0.  , 0.25, 0.5 , 0.25])
    """

    _shown = ("n",)  # type: ignore[assignment]

    def __init__(self, n: int) -> None:
        self.n = checks.whole("n", n)
        super().__init__(self.n, 1.0)


def draw_poisson(mean: Any, size: int, rng: "np.random.Generator") -> Any:
    """Draw Poisson counts. Above a mean of 1e15, where NumPy's method fails, they are normal."""
    huge = np.asarray(mean) > 1e15
    if not huge.any():
        return rng.poisson(mean, size)
    normal = np.round(mean * (1 + rng.standard_normal(size) / np.sqrt(np.maximum(mean, 1))))
    return np.where(huge, normal, rng.poisson(np.where(huge, 0, mean), size))


def draw_binomial(trials: Any, prob: float, rng: "np.random.Generator") -> Any:
    """Draw binomial counts, from an array of trials that may be too large for integers."""
    huge = trials > 2.0**62
    draws = rng.binomial(np.where(huge, 0, trials).astype(np.int64), prob)
    if not huge.any():
        return draws
    return np.where(huge, draw_poisson(trials * prob, len(trials), rng), draws)
