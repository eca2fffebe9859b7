"""The base class of claim number distributions."""

# A float is also an ArrayLike, so the overloads for a number and for an array overlap.
# mypy: disable-error-code="overload-overlap"

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyactuar._core import MOST_STEMS, Array, Distribution, Hook, also_named, checks, working
from pyactuar.counts import _inversion, _limited, _matching, _routes, _special

C = TypeVar("C", bound="Count")

# A severity may sum to a little over 1, and so may the modulus of its transform.
_RADIUS_SLACK = 1 + 1e-5

# Supplied by _truncated.py, _mixture.py, _composite.py and _scipy.py, which build on this module.
make_truncated: "Hook[[Count, int], Count]" = Hook()
make_modified: "Hook[[Count, ArrayLike], Count]" = Hook()
make_thinned: "Hook[[Count, float], Count]" = Hook()
from_foreign: "Hook[[Any, str], Count]" = Hook()


class Count(Distribution):
    """A distribution on 0, 1, 2, ...: the number N of claims in a period.

    A count is immutable and reads like a frozen ``scipy.stats`` distribution. Its functions take
    numbers or arrays, and keep their relative accuracy in both tails.

    Examples
    --------
    >>> from pyactuar import counts
    >>> N = counts.Poisson(3).truncated(1)
    >>> N.pmf([0, 1, 2]).round(4)
    array([0.    , 0.1572, 0.2358])
    >>> round(N.mean(), 4), float(N.ppf(0.99))
    (3.1572, 8.0)
    """

    # Whether the last step of compounding is a recursion, which can stop once it has enough mass.
    _streams = False
    # The largest modulus at which _pgf holds.
    _radius = 1.0
    # A level within this relative distance of a tail probability counts as equal to it.
    _slack = 2e-15
    _symbol, _quantity = "N", "Number of claims"

    @abstractmethod
    def support(self) -> tuple[int, float]:
        """Return the least and the greatest possible value; the greatest may be ``inf``."""

    @overload
    def pmf(self, x: float) -> float: ...
    @overload
    def pmf(self, x: ArrayLike) -> Array: ...
    def pmf(self, x: ArrayLike) -> Any:
        """Return P(N = x), which is 0 unless ``x`` is a whole number."""
        return self._at_points(x, self._pmf, 0.0, 1.0)

    @overload
    def logpmf(self, x: float) -> float: ...
    @overload
    def logpmf(self, x: ArrayLike) -> Array: ...
    def logpmf(self, x: ArrayLike) -> Any:
        """Return the logarithm of `pmf`."""
        return self._at_points(x, self._logpmf, -np.inf, 0.0)

    if not TYPE_CHECKING:
        pmf = also_named(pmf, x="n")
        logpmf = also_named(logpmf, x="n")
    cdf = also_named(Distribution.cdf, x="n")
    sf = also_named(Distribution.sf, x="n")
    logcdf = also_named(Distribution.logcdf, x="n")
    logsf = also_named(Distribution.logsf, x="n")
    ppf = also_named(Distribution.ppf, q="level")
    isf = also_named(Distribution.isf, q="level")

    @classmethod
    def from_mean(
        cls: type[C],
        mean: float,
        *,
        cv: float | None = None,
        std: float | None = None,
        variance: float | None = None,
    ) -> C:
        """Return the member of this family with a given mean and spread.

        Give one of ``cv``, ``std`` and ``variance``; a Poisson or geometric count needs none.
        ``cv`` is std / mean of the number of claims itself, and not that of a mixing factor.

        Examples
        --------
        >>> from pyactuar import counts
        >>> counts.NegativeBinomial.from_mean(10, variance=30)
        NegativeBinomial(size=5.0, mu=10.0)
        """
        mean = checks.number("mean", mean, at_least=0)
        spread = checks.spread(mean, cv=cv, std=std, variance=variance)
        if spread:
            spread = float(variance or spread[0] ** 2), spread[1]
        return cls(**_matching.parameters(cls.__name__, mean, spread))

    def mean(self) -> float:
        """Return E[N], which may be ``inf``."""
        return self._factorial_moment(1)

    def dispersion(self) -> float:
        """Return variance / mean, which is 1 for a Poisson count; NaN if the mean is 0 or inf."""
        mean = self.mean()
        return self.var() / mean if 0 < mean < math.inf else math.nan

    @overload
    def pgf(self, z: float) -> float: ...
    @overload
    def pgf(self, z: complex) -> complex: ...
    @overload
    def pgf(self, z: ArrayLike) -> NDArray[Any]: ...
    def pgf(self, z: ArrayLike) -> Any:
        """Return E[z^N] for real or complex ``z``. Every count takes ``abs(z) <= 1``."""
        x = checks.real_or_complex("z", z)
        flat = x.ravel()
        modulus = np.abs(flat)
        if (outside := modulus > self._radius).any():
            if (beyond := modulus > self._radius * _RADIUS_SLACK).any():
                raise ValueError(
                    f"z={checks.show(flat[beyond][0])} is out of range for the pgf of {self!r}: "
                    f"give abs(z) <= {self._radius:.15g}."
                )
            flat = flat.copy()
            flat[outside] *= self._radius / modulus[outside]
        known = ~np.isnan(modulus)
        with np.errstate(over="ignore"):
            if known.all():
                return self._pgf(flat).reshape(x.shape)[()]
            out = np.full_like(flat, np.nan)
            out[known] = self._pgf(flat[known])
        return out.reshape(x.shape)[()]

    def truncated(self, k: int) -> "Count":
        """Return N given N >= k."""
        k = checks.whole("k", k)
        return self if k <= self.support()[0] and self.support()[1] > 0 else self._truncated(k)

    def modified(self, probabilities: ArrayLike) -> "Count":
        """Return the count with P(N = 0), P(N = 1), ... as given, and the rest in proportion.

        ``count.modified([p0])`` is the zero-modified count.
        """
        return make_modified(self, probabilities)

    def thinned(self, keep: float) -> "Count":
        """Return the number of claims left when each is kept with probability ``keep``."""
        keep = checks.number("keep", keep, at_least=0, at_most=1)
        return self if keep == 1 else self._thinned(keep)

    # What a family defines. Arguments n are whole numbers within a support of two or more points.

    @abstractmethod
    def _logpmf(self, n: Array) -> Array: ...

    @abstractmethod
    def _log_tails(self, n: Array) -> tuple[Array, Array]:
        """Return log P(N <= n) and log P(N > n). Only the smaller need be accurate."""

    @abstractmethod
    def _pgf(self, z: Any) -> Any:
        """Return the pgf on a flat real or complex array; to a relative error on [0, 1]."""

    @abstractmethod
    def _complement(self, d: float) -> float:
        """Return 1 - pgf(1 - d), accurate for tiny d."""

    @abstractmethod
    def _factorial_moment(self, k: int) -> float:
        """Return E[N (N - 1) ... (N - k + 1)]."""

    # What a family may replace.

    def _pmf(self, n: Array) -> Array:
        return np.exp(self._logpmf(n))

    @property
    def _long_table(self) -> bool:
        """Whether compounding sums a long table of convolution powers, which is slow."""
        return any(part._long_table for part in self._made_of())

    def _made_of(self) -> Iterable[Any]:
        """Return the counts and factors through which this one compounds."""
        return ()

    def _rough_log_tails(self, n: Array) -> tuple[Array, Array]:
        """Return ``_log_tails``, with the upper tail accurate only to an absolute error."""
        return self._log_tails(n)

    def _most_claims(self) -> float:
        """Return the greatest count that a table sum may have to include."""
        return self.support()[1]

    def _check_reach(self, tail: float) -> None:
        """Raise if the quantile with this upper tail is certainly too far out to be computed."""

    def _central(self) -> tuple[float, float]:
        """Return the second and third central moments."""
        return central_from_factorial(*(self._factorial_moment(k) for k in (1, 2, 3)))

    def _draw(self, size: int, rng: "np.random.Generator") -> Any:
        return _inversion.draw(self, size, rng)

    def _truncated(self, k: int) -> "Count":
        return make_truncated(self, k) if k else self

    def _thinned(self, keep: float) -> "Count":
        # A zero-modified count is given by P(N = 0). If that is near 1, then 1 less it has few
        # digits left for P(N > 0).
        family = self._thinned_family(keep) if keep else None
        if family is not None and (some := self._complement(keep)) > 1e-3:
            return family.modified([1 - some if some < 0.5 else self.pgf(1 - keep)])
        return make_thinned(self, keep)

    def _thinned_family(self, keep: float) -> "Count | None":
        """Return the thinned count up to its mass at 0, if that is in the (a, b, 1) class."""
        return None

    def _recursion(self) -> tuple[float, float, int] | None:
        """Return a, a + b and k if P(N = n) = (a + b / n) P(N = n - 1) for every n > k."""
        return None

    def _series(self, f: Array, rest: float, n: int, mass: float | None) -> Array:
        """Compound stably. ``rest`` is 1 - f[0] > 0, with its digits even if f[0] is near 1."""
        return _routes.by_table(self, f, rest, n)

    # What the rest of the package calls.

    def _compound(
        self, f: Array, n: int, mass: float | None = None, rest: float | None = None
    ) -> Array:
        """Return P(S = 0), ..., P(S = n - 1) for claim size probabilities ``f``.

        If ``_streams``, the result may end at a knot where its sum has reached ``mass``.
        """
        rest = 1.0 - float(f[0]) if rest is None else rest
        if rest > 0 and self.support()[1] > 0:
            return self._series(f, rest, n, mass)
        out = np.zeros(1 if self._streams and mass is not None else n)
        out[0] = 1.0 - self._complement(0.0)
        return out

    def _classical(self, f: Array, n: int, mass: float | None = None) -> Array:
        """Compound by the textbook recursion, with no protection against cancellation."""
        if f[0] >= 1 or self.support()[1] == 0:
            return self._compound(f, n, mass)
        return _routes.classical(self, f, n, mass)

    # The kernels of the protocol.

    @working("Computing the distribution")
    def _apply(self, kernel: Callable[[Array], Array], name: str, values: Any) -> Any:
        # These kernels let NaN through. A number gives NumPy's float.
        x = checks.floats(name, values)
        return kernel(x.ravel()).reshape(x.shape)[()]

    def _cdf(self, x: Array) -> Array:
        lower, upper = self._both_tails(x, exact=False)
        return np.where(lower <= upper, np.exp(lower), 1 - np.exp(upper))

    def _sf(self, x: Array) -> Array:
        lower, upper = self._both_tails(x)
        return np.where(lower <= upper, 1 - np.exp(lower), np.exp(upper))

    def _logcdf(self, x: Array) -> Array:
        return self._both_tails(x)[0]

    def _logsf(self, x: Array) -> Array:
        return self._both_tails(x)[1]

    def _ppf(self, q: Array) -> Array:
        return _inversion.quantile(self, q, upper=False)

    def _isf(self, q: Array) -> Array:
        return _inversion.quantile(self, q, upper=True)

    def _lev(self, u: Array) -> Array:
        return super()._apply(lambda u: _limited.limited_mean(self, u), "u", u)

    def _stop_loss(self, d: Array) -> Array:
        return super()._apply(lambda d: _limited.stop_loss(self, d), "d", d)

    def _moment(self, k: int) -> float:
        stirling = [1.0]
        for _ in range(checks.whole("k", k, at_most=170)):
            pairs = enumerate(zip([*stirling, 0.0], [0.0, *stirling], strict=True))
            stirling = [j * same + fewer for j, (same, fewer) in pairs]
        return sum(s * self._factorial_moment(j) for j, s in enumerate(stirling) if s)

    def _variates(self, shape: tuple[int, ...] | None, rng: "np.random.Generator") -> Any:
        draws = integers(self._draw(math.prod(shape or ()), rng))
        return draws.item() if shape is None else draws.reshape(shape)

    def _atoms_within(self, low: float, high: float) -> tuple[Array, Array]:
        # So many whole numbers are as good as a density.
        n = np.arange(math.ceil(low), math.floor(high) + 1.0) if high - low < 2**18 else np.zeros(0)
        return n, self.pmf(n)

    def _curve(self, kind: str, xlim: Array | None) -> tuple[Array, Array, str]:
        low, high = (
            np.minimum(self._body_range(kind), self._most_claims()) if xlim is None else xlim
        )
        low, high = max(math.floor(low), 0) - (kind != "pmf"), math.ceil(high) + (kind != "pmf")
        x = np.unique(np.rint(np.linspace(low, max(high, low), 2000)))
        if kind == "pmf":
            return x, self.pmf(x), "stems" if x.size <= MOST_STEMS else "line"
        return x, self.sf(x) if kind == "sf" else self.cdf(x), "steps"

    def _at_points(
        self, n: ArrayLike, function: Callable[[Array], Array], never: float, always: float
    ) -> Any:
        x = checks.floats("x", n)
        low, high = self.support()
        out = np.where(np.isnan(x), np.nan, never)
        inside = (x >= low) & (x <= high) & np.isfinite(x) & (x == np.floor(x))
        if inside.any():
            out[inside] = always if low == high else function(x[inside])
        return out[()]

    def _both_tails(self, n: ArrayLike, exact: bool = True) -> tuple[Array, Array]:
        """Return log P(N <= n) and log P(N > n) for any real n, each from the smaller one."""
        x = np.floor(checks.floats("n", n))
        low, high = self.support()
        lower = np.select([x < low, x >= high], [-np.inf, 0.0], np.nan)
        upper = np.select([x < low, x >= high], [0.0, -np.inf], np.nan)
        if (inside := (x >= low) & (x < high)).any():
            tails = self._log_tails if exact else self._rough_log_tails
            points, index = np.unique(x[inside], return_inverse=True)
            left, right = (values[index] for values in tails(points))
            lower[inside] = np.where(left <= right, left, _special.log1mexp(right))
            upper[inside] = np.where(left <= right, _special.log1mexp(left), right)
        return lower, upper


def integers(draws: Any) -> Any:
    """Return draws as integers, or as floats if a heavy tail gave one above 2^62."""
    return draws.astype(np.int64, copy=False) if draws.max(initial=0) < 2.0**62 else draws


def central_from_factorial(first: float, second: float, third: float) -> tuple[float, float]:
    """Return the second and third central moments from the first three factorial moments."""
    if math.isinf(second):
        return math.inf, math.inf
    var = max(second + first * (1 - first), 0.0)
    return var, third + 3 * second * (1 - first) + first * (1 - first) * (1 - 2 * first)


def as_count(obj: Any, name: str = "count") -> Count:
    """Return ``obj`` as a count: it is one, or a discrete ``scipy.stats`` distribution."""
    if isinstance(obj, Count):
        return obj
    return from_foreign(obj, name)
