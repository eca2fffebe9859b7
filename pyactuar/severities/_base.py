"""The base class of claim size distributions: checks in public, kernels in private."""

# A float is also an ArrayLike, so the overloads for a number and for an array overlap.
# mypy: disable-error-code="overload-overlap"

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core import (
    MOST_STEMS,
    Arithmetic,
    Array,
    Call,
    Distribution,
    Hook,
    aligned,
    also_named,
    checks,
    is_labelled,
)
from pyactuar._core.checks import common_shape, parameter
from pyactuar._numerics.special import TINY, everywhere, log1mexp, log_of
from pyactuar.severities import _matching, _search
from pyactuar.severities._terms import Terms

S = TypeVar("S", bound="Severity")

# Supplied by _coverage.py, _linear.py and _scipy.py, which build on this module.
make_payment: "Hook[[Severity, Terms], Severity]" = Hook()
make_layer: "Hook[[Severity, Any, Any], Severity]" = Hook()
make_retained: "Hook[[Severity, Any, Any], Severity]" = Hook()
make_linear: "Hook[[Severity, float, float, Call], Severity]" = Hook()
from_foreign: "Hook[[Any, str], Severity]" = Hook()


class Severity(Distribution, Arithmetic["Severity"]):
    """A claim size distribution.

    It reads like a frozen ``scipy.stats`` distribution. Methods take a number or an array, and
    keep their relative accuracy in both tails. ``1.05 * X`` inflates every claim, and ``X + 100``
    adds a fixed cost to each.

    Examples
    --------
    >>> from pyactuar import severities
    >>> claim = severities.Pareto(shape=3, scale=2000)
    >>> round(claim.mean(), 6), round(claim.sf(2000), 6), round(claim.lev(2000), 6)
    (1000.0, 0.125, 750.0)
    >>> paid = claim.layer(6000, attachment=2000)
    >>> round(paid.mean(), 6), round(paid.pmf(6000), 6)
    (210.0, 0.008)
    """

    # The shape of the parameters. Kernels get arrays of at least one dimension, broadcast to it,
    # with NumPy's warnings off. They return a new array and never write to their arguments.
    _shape: tuple[int, ...] = ()
    _label: str | None = None
    # A Series with the labels of the parameters, if they have any.
    _labels: Any = None
    _quantity = "Claim size"

    @abstractmethod
    def _support(self) -> tuple[Any, Any]: ...

    @abstractmethod
    def _logpdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _moment(self, k: Any) -> Any: ...

    @abstractmethod
    def _lev(self, u: Array, k: Any = 1.0) -> Array: ...

    @abstractmethod
    def _between(self, a: Array, b: Array) -> Array:
        """Return P(a < X <= b)."""

    @abstractmethod
    def _bins(self, start: float, step: float, n: int, left_closed: bool = False) -> Array:
        """Return the masses of n cells of width ``step``, closed on the right by default."""

    @abstractmethod
    def _shares(self, start: float, step: float, n: int) -> tuple[Array, Array]:
        """Split the mass of each cell between its left and right ends so as to keep its mean."""

    @abstractmethod
    def _piece(
        self, low: float, high: float, origin: float, slope: float, offset: float
    ) -> "Severity":
        """Return offset + slope (X - origin) given low < X <= high, an event of positive mass."""

    def _pdf(self, x: Array) -> Array:
        return np.exp(self._logpdf(x))

    def _logcdf(self, x: Array) -> Array:
        return log_of(self._cdf(x), self._sf(x))

    def _logsf(self, x: Array) -> Array:
        return log_of(self._sf(x), self._cdf(x))

    def _quantile(self, p: Array, q: Array) -> Array:
        """Return the quantile at p = 1 - q, of which the smaller is exact."""
        return self._bisect(log_of(p, q), log_of(q, p))

    def _rvs(self, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
        p = np.maximum(rng.random(size), 2.0**-54)
        return self._quantile(p, 1 - p)

    def _var(self) -> Any:
        second = self._moment(2.0)
        return np.where(second < np.inf, np.maximum(second - self._moment(1.0) ** 2, 0), np.inf)

    def _take(self, mask: Any) -> "Severity":
        """Return the distribution with the entries of its array parameters that ``mask`` picks."""
        return self

    def _components(self, top: float) -> "list[tuple[float, Severity]]":
        """Return weighted parts, each all atoms or all density, that equal this up to ``top``."""
        return [(1.0, self)]

    def _bisect(self, logp: Array, logq: Array) -> Array:
        """Return the first float at which the cdf reaches p = 1 - q, given their logarithms."""
        return _search.quantile(self, logp, logq)

    def _apply(self, kernel: Callable[..., Array], name: str, values: Any, *more: Any) -> Any:
        """Run a kernel on checked values; NaN gives NaN, and a number gives a float."""
        if self._labels is not None and is_labelled(values) and np.ndim(values) == 1:
            return self._by_label(kernel, name, values, *more)
        x = checks.floats(name, values)
        shapes = [v.shape for v in more if isinstance(v, np.ndarray)]
        if self._shape or shapes:
            x = np.broadcast_to(x, common_shape(name, x.shape, self._shape, *shapes))
        if x.size == 0:
            return np.empty(x.shape)
        points = x if x.ndim else x.reshape(1)
        missing = np.isnan(points)
        with np.errstate(all="ignore"):
            if np.count_nonzero(missing):
                out = np.where(missing, np.nan, kernel(np.where(missing, 0.0, points), *more))
            else:
                out = kernel(points, *more)
        return out if x.ndim else float(out[0])

    def _by_label(self, kernel: Callable[..., Array], name: str, values: Any, *more: Any) -> Array:
        """Pair a Series of values with parameters that came as a Series, in the values' order."""
        _, positions = aligned(**{name: values, "parameters": self._labels})
        order = positions.to_numpy()
        if not np.array_equal(np.sort(order), np.arange(len(self._labels))):
            raise ValueError(f"{name} has other labels than the parameters: give each label once.")
        back = np.argsort(order)
        more = tuple(v[back] if np.shape(v) == back.shape else v for v in more)
        return self._apply(kernel, name, checks.floats(name, values)[back], *more)[order]

    def _inverse(self, given: Array, upper: bool, log: bool = False) -> Array:
        """Return quantiles from either tail's probabilities or their logarithms."""
        p, q = (np.exp(given), -np.expm1(given)) if log else (given, 1 - given)
        empty, full = given == (-np.inf if log else 0), q == 0
        far = (np.minimum(p, q) < TINY) & ~empty & ~full
        skip = empty | full | far
        p, q = np.where(skip, 0.5, p), np.where(skip, 0.5, q)
        with np.errstate(all="ignore"):
            x = self._quantile(q, p) if upper else self._quantile(p, q)
            if far.any():
                logp = given[far] if log else np.log(given[far])
                logs = (log1mexp(logp), logp) if upper else (logp, log1mexp(logp))
                x[far] = self._take(far)._bisect(*logs)
        first, last = self._support()[:: -1 if upper else 1]
        return np.where(empty, first, np.where(full, last, x))

    def _ppf(self, q: Array) -> Array:
        return self._inverse(q, upper=False)

    def _isf(self, q: Array) -> Array:
        return self._inverse(q, upper=True)

    def _draw(self, size: int, rng: "np.random.Generator") -> Any:
        return self._variates((size,), rng)

    def _variates(self, shape: tuple[int, ...] | None, rng: "np.random.Generator") -> Any:
        if shape is None:
            shape = self._shape
        elif common_shape("size", shape, self._shape) != shape:
            raise ValueError(f"size={shape} cannot hold parameters of shape {self._shape}.")
        if 0 in shape:
            return np.empty(shape)
        with np.errstate(all="ignore"):
            draws = self._rvs(rng, shape or (1,))
        return draws if shape else float(draws[0])

    def _atoms(self, top: float) -> Array:
        """Return the amounts that have a probability of their own: all of those up to ``top``."""
        return np.empty(0)

    def _atoms_within(self, low: float, high: float) -> tuple[Array, Array]:
        as_severity(self, "The severity")
        atoms = np.unique(self._atoms(min(high, self._support()[0] + 2**20)))
        atoms = atoms[(atoms >= low) & (atoms <= high)]
        atoms = atoms[np.diff(atoms, prepend=-np.inf) > 1e-14 * np.abs(atoms)]
        return atoms, self.pmf(atoms)

    def _linear(self, scale: float, shift: float, call: Call) -> "Severity":
        return make_linear(as_severity(self, "the severity"), scale, shift, call)

    def _curve(self, kind: str, xlim: Array | None) -> tuple[Any, ...]:
        as_severity(self, "The severity to plot")
        low, high = self._body_range(kind) if xlim is None else xlim
        atoms = self._atoms(high)
        atoms = np.unique(atoms[(atoms >= low) & (atoms <= high)])
        x = np.linspace(low, high, 801)
        if kind != "pmf":
            # A point just before each atom makes the jump upright.
            margin = (0.02 if xlim is None else 0.0) * (high - low)
            before = atoms - 1e-9 * (high - low)
            x = np.unique(np.concatenate([x, atoms, before, [low - margin, high + margin]]))
            return x, self.sf(x) if kind == "sf" else self.cdf(x), "line"
        x = (x[1:] + x[:-1]) / 2
        density, masses = self.pdf(x), self.pmf(atoms)
        if atoms.size and not density.any():
            return atoms, masses, "stems" if atoms.size <= 10 * MOST_STEMS else "line"
        return x, density, "density", tuple(zip(atoms.tolist(), masses.tolist(), strict=True))

    def _limited(self, u: Array, k: Any) -> Array:
        if not everywhere(k % 1 == 0) and (wrong := (u < 0) & (k % 1 != 0)).any():
            raise ValueError(
                f"order={checks.show(k)} has no meaning at the negative limit {u[wrong][0]:g}: "
                "give a whole order, or a limit of 0 or more."
            )
        return self._lev(u, k)

    def _number(self, kernel: Callable[..., Any], *arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            value = kernel(*arguments)
        shape = np.broadcast_shapes(np.shape(value), self._shape)
        return np.broadcast_to(value, shape).copy() if shape else float(value)

    @overload
    def pdf(self, x: float) -> float: ...
    @overload
    def pdf(self, x: ArrayLike) -> Array: ...
    def pdf(self, x: ArrayLike) -> Any:
        """Return the density of the continuous part at ``x``; `pmf` has the atoms."""
        return self._apply(self._pdf, "x", x)

    @overload
    def logpdf(self, x: float) -> float: ...
    @overload
    def logpdf(self, x: ArrayLike) -> Array: ...
    def logpdf(self, x: ArrayLike) -> Any:
        """Return the logarithm of `pdf`."""
        return self._apply(self._logpdf, "x", x)

    ppf = also_named(Distribution.ppf, q="p")
    isf = also_named(Distribution.isf, q="p")

    @classmethod
    def from_mean(
        cls: type[S],
        mean: float,
        *,
        cv: float | None = None,
        std: float | None = None,
        variance: float | None = None,
    ) -> S:
        """Return the member of this family with a given mean and spread.

        Give one of ``cv``, which is std / mean, ``std`` and ``variance``. A family with one
        parameter needs none, and one with more than two has no such member.

        Examples
        --------
        >>> from pyactuar import severities
        >>> severities.Gamma.from_mean(1000, cv=2)
        Gamma(shape=0.25, scale=4000)
        """
        mean = checks.number("mean", mean)
        spread = checks.spread(mean, cv=cv, std=std, variance=variance)
        return cls(**_matching.parameters(cls.__name__, mean, spread))

    def support(self) -> tuple[float, float]:
        """Return the smallest and the largest possible claim."""
        low, high = self._support()
        return self._number(np.asarray, low), self._number(np.asarray, high)

    @overload
    def moment(self, k: float) -> float: ...
    @overload
    def moment(self, k: ArrayLike) -> Array: ...
    def moment(self, k: ArrayLike) -> Any:
        """Return the raw moment E[X^k], which is ``inf`` where the integral diverges."""
        order = parameter("k", k)
        common_shape("k", np.shape(order), self._shape)
        return self._number(self._moment, order)

    def mean(self) -> float:
        """Return the expected claim size."""
        return self._number(self._moment, 1.0)

    def var(self) -> float:
        """Return the variance."""
        return self._number(self._var)

    def std(self) -> float:
        """Return the standard deviation."""
        return self.var() ** 0.5

    def skewness(self) -> float:
        """Return the skewness: ``inf`` without a third moment, NaN without a variance."""

        def kernel() -> Any:
            mean, var = self._moment(1.0), np.asarray(self._var())
            return (self._moment(3.0) - mean * (3 * var + mean * mean)) / var**1.5

        return self._number(kernel)

    @overload
    def lev(self, u: float, order: float = 1) -> float: ...
    @overload
    def lev(self, u: ArrayLike, order: ArrayLike = 1) -> Array: ...
    def lev(self, u: ArrayLike, order: ArrayLike = 1) -> Any:
        """Return the limited moment E[min(X, u)^order], finite even where the moment is not."""
        u, order = aligned(u=u, order=order)
        return self._apply(self._limited, "u", u, parameter("order", order))

    def coverage(
        self,
        *,
        deductible: float = 0,
        franchise: bool = False,
        limit: float = math.inf,
        coinsurance: float = 1,
        inflation: float = 0,
        per_loss: bool = False,
    ) -> "Severity":
        """Return the distribution of what a policy pays, with its atoms.

        With L = (1 + inflation) X, a loss above the deductible is paid
        ``coinsurance * (min(L, limit) - deductible)``.

        Parameters
        ----------
        deductible : float
            Losses up to this amount are not paid.
        franchise : bool
            Pay a loss above the deductible in full, without subtracting the deductible.
        limit : float
            The largest loss covered, as in R: it includes the deductible.
        coinsurance : float
            The insurer's share, above 0 and at most 1.
        inflation : float
            Growth of the losses; the deductible and the limit do not grow.
        per_loss : bool
            Count unpaid losses as payments of 0. By default the result is per payment, that is,
            conditional on the loss exceeding the deductible.

        Examples
        --------
        >>> from pyactuar import severities
        >>> paid = severities.Exponential(0.001).coverage(deductible=500, limit=2500)
        >>> paid.support(), round(paid.pmf(2000), 6)
        ((0.0, 2000.0), 0.135335)
        """
        terms = Terms.checked(deductible, franchise, limit, coinsurance, inflation, per_loss)
        return make_payment(as_severity(self, "the severity"), terms)

    def layer(self, limit: float, attachment: float = 0) -> "Severity":
        """Return what the layer ``limit`` xs ``attachment`` pays per loss.

        That is ``min(max(X - attachment, 0), limit)``, with atoms at 0 and at ``limit``.
        """
        return make_layer(as_severity(self, "the severity"), limit, attachment)

    def retained(self, limit: float, attachment: float = 0) -> "Severity":
        """Return the part of each loss that `layer` leaves, with an atom at the attachment."""
        return make_retained(as_severity(self, "the severity"), limit, attachment)

    def _describe(self) -> str:
        return f"<{type(self).__name__.strip('_')}>"

    def __repr__(self) -> str:
        return self._label or self._describe()


def is_distribution(obj: Any) -> bool:
    """Tell a distribution object, ours or scipy's, from a function or a vector."""
    return hasattr(obj, "cdf") and (hasattr(obj, "sf") or hasattr(obj, "ccdf"))


def as_severity(obj: Any, name: str = "severity") -> Severity:
    """Return ``obj`` as one `Severity`, wrapping scipy.stats objects of both generations.

    An object that knows how to be a claim size, such as a result, has a method ``_as_severity``.
    """
    if not isinstance(obj, Severity):
        own = None if isinstance(obj, type) else getattr(obj, "_as_severity", None)
        obj = own() if own else from_foreign(obj, name)
    if obj._shape:
        raise ValueError(
            f"{name} has parameters of shape {obj._shape}: give one distribution, with a single "
            "number for each parameter."
        )
    return obj
