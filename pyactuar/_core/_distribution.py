"""The one protocol of counts, severities, risk factors and results."""

# A float is also an ArrayLike, so the overloads for a number and for an array overlap.
# mypy: disable-error-code="overload-overlap"

from __future__ import annotations

import functools
import inspect
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar, cast, overload

import numpy as np

from pyactuar._core import _plot, checks
from pyactuar._core._expectation import Function, Outline, integral, on_arrays
from pyactuar._core._figures import amount, percent
from pyactuar._core._progress import working
from pyactuar._core._types import Array, Seed, Size
from pyactuar._core._value import Value
from pyactuar._core._view import heading, parameters
from pyactuar._core._warnings import AccuracyWarning, warn
from pyactuar._core.blocks import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

F = TypeVar("F", bound=Callable[..., Any])

_VIEWED_LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95, 0.995)
# What people try first, and the method that they want.
_OTHER_NAMES = {
    **dict.fromkeys(["VaR", "value_at_risk", "quantile", "percentile", "icdf"], "ppf(q)"),
    **dict.fromkeys(["TVaR", "tvar", "CVaR", "CTE", "cte", "ES"], "expected_shortfall(level)"),
    **dict.fromkeys(["ccdf", "survival"], "sf(x)"),
    **dict.fromkeys(["sample", "simulate"], "rvs(size)"),
    "sd": "std()",
    "variance": "var()",
    "skew": "skewness()",
    "pdf": "pmf(x)",
    "params": "parameters",
}


class Distribution(Value, ABC):
    """The distribution of a random number X.

    It is immutable, and reads like a frozen ``scipy.stats`` distribution. A method gives a float
    for a number, and an array for an array of any shape. NaN gives NaN, and a level outside 0 to 1
    is an error.
    """

    # Public methods check their input, and hand it to a kernel through _apply. Kernels get arrays
    # without NaN, and never write to them.

    # The letter and the words for the variable in a plot.
    _symbol, _quantity = "X", "Amount"

    @abstractmethod
    def support(self) -> tuple[float, float]:
        """Return the least and the greatest possible value; the greatest may be ``inf``."""

    @overload
    def cdf(self, x: float) -> float: ...
    @overload
    def cdf(self, x: ArrayLike) -> Array: ...
    def cdf(self, x: ArrayLike) -> Any:
        """Return P(X <= x)."""
        return self._apply(lambda x: self._cdf(self._snap(x)), "x", x)

    @overload
    def sf(self, x: float) -> float: ...
    @overload
    def sf(self, x: ArrayLike) -> Array: ...
    def sf(self, x: ArrayLike) -> Any:
        """Return P(X > x), computed directly and not as ``1 - cdf``."""
        return self._apply(lambda x: self._sf(self._snap(x)), "x", x)

    @overload
    def logcdf(self, x: float) -> float: ...
    @overload
    def logcdf(self, x: ArrayLike) -> Array: ...
    def logcdf(self, x: ArrayLike) -> Any:
        """Return the logarithm of `cdf`."""
        return self._apply(lambda x: self._logcdf(self._snap(x)), "x", x)

    @overload
    def logsf(self, x: float) -> float: ...
    @overload
    def logsf(self, x: ArrayLike) -> Array: ...
    def logsf(self, x: ArrayLike) -> Any:
        """Return the logarithm of `sf`."""
        return self._apply(lambda x: self._logsf(self._snap(x)), "x", x)

    @overload
    def pmf(self, x: float) -> float: ...
    @overload
    def pmf(self, x: ArrayLike) -> Array: ...
    def pmf(self, x: ArrayLike) -> Any:
        """Return P(X = x), which is 0 except at an atom."""
        return self._apply(self._pmf, "x", x)

    @overload
    def ppf(self, q: float) -> float: ...
    @overload
    def ppf(self, q: ArrayLike) -> Array: ...
    def ppf(self, q: ArrayLike) -> Any:
        """Return the quantile, or value at risk: the smallest x with P(X <= x) >= q."""
        return self._apply(lambda q: self._ppf(checks.levels("q", q)), "q", q)

    @overload
    def isf(self, q: float) -> float: ...
    @overload
    def isf(self, q: ArrayLike) -> Array: ...
    def isf(self, q: ArrayLike) -> Any:
        """Return the smallest x with P(X > x) <= q."""
        return self._apply(lambda q: self._isf(checks.levels("q", q)), "q", q)

    @overload
    def lev(self, u: float) -> float: ...
    @overload
    def lev(self, u: ArrayLike) -> Array: ...
    def lev(self, u: ArrayLike) -> Any:
        """Return the limited expected value E[min(X, u)]."""
        return self._apply(self._lev, "u", u)

    @overload
    def stop_loss(self, d: float) -> float: ...
    @overload
    def stop_loss(self, d: ArrayLike) -> Array: ...
    def stop_loss(self, d: ArrayLike) -> Any:
        """Return the stop-loss premium E[max(X - d, 0)]."""
        return self._apply(self._stop_loss, "d", d)

    @overload
    def expected_shortfall(self, level: float) -> float: ...
    @overload
    def expected_shortfall(self, level: ArrayLike) -> Array: ...
    def expected_shortfall(self, level: ArrayLike) -> Any:
        """Return the mean of the worst ``1 - level`` of outcomes.

        This is the coherent measure, VaR + E[max(X - VaR, 0)] / (1 - level). It is below R's
        ``CTE``, E[X | X > VaR], where X has an atom at the VaR.
        """
        checks.levels("level", level, below_one=True)
        return self._apply(self._expected_shortfall, "level", level)

    @overload
    def interval(self, confidence: float) -> tuple[float, float]: ...
    @overload
    def interval(self, confidence: ArrayLike) -> tuple[Array, Array]: ...
    def interval(self, confidence: ArrayLike) -> tuple[Any, Any]:
        """Return the two quantiles that leave equal tails outside this probability."""
        tail = (1 - checks.levels("confidence", confidence)) / 2
        return self.ppf(tail), self.ppf(1 - tail)

    @overload
    def rvs(self, size: None = None, seed: Seed = None, *, random_state: Seed = None) -> float: ...
    @overload
    def rvs(self, size: Size, seed: Seed = None, *, random_state: Seed = None) -> Array: ...
    def rvs(self, size: Size | None = None, seed: Seed = None, *, random_state: Seed = None) -> Any:
        """Return random draws.

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the result. By default one number.
        seed, random_state : int or numpy.random.Generator, optional
            Makes the draws repeatable, under this package's name for it or scipy's.
        """
        if seed is not None and random_state is not None:
            raise TypeError("seed and random_state mean the same: give only one.")
        given = ("seed", seed) if random_state is None else ("random_state", random_state)
        shape = None
        if size is not None:
            sizes: Any = size if isinstance(size, (tuple, list)) or np.ndim(size) else (size,)
            shape = tuple(checks.whole("size", n) for n in sizes)
        return self._variates(shape, checks.generator(given[1], given[0]))

    def moment(self, k: int) -> float:
        """Return the raw moment E[X^k] for a whole ``k``. It may be ``inf``."""
        return self._moment(checks.whole("k", k))

    def mean(self) -> float:
        """Return the mean, which may be ``inf``."""
        return self._moment(1)

    def var(self) -> float:
        """Return the variance, which may be ``inf``."""
        return self._central()[0]

    def std(self) -> float:
        """Return the standard deviation."""
        variance = self.var()
        return math.sqrt(variance) if variance >= 0 else math.nan

    def skewness(self) -> float:
        """Return E[(X - mean)^3] / std^3, which is NaN if the variance is 0 or infinite."""
        var, third = self._central()
        return third / var / math.sqrt(var) if 0 < var < math.inf else math.nan

    def median(self) -> float:
        """Return the quantile at one half."""
        return self.ppf(0.5)

    @working("Computing the distribution")
    def expect(self, f: Callable[[Any], Any]) -> float:
        """Return E[f(X)], which may be infinite. ``f`` may take a number or an array.

        Examples
        --------
        >>> from pyactuar import severities
        >>> round(severities.Exponential(0.01).expect(lambda x: max(x - 100, 0) ** 2), 2)
        7357.59
        """
        return self._integral("The expectation", on_arrays(f, "f"), None)

    @working("Computing the distribution")
    def price(self, distortion: Callable[[Any], Any]) -> float:
        """Return the mean under distorted probabilities, which may be infinite.

        ``distortion`` is one of `pyactuar.distortions`, or any function of the tail probability
        that rises from 0 to 1.
        """
        g = as_distortion(distortion)
        if shortfalls := getattr(distortion, "shortfalls", None):
            return sum(weight * self._worst(level) for weight, level in shortfalls)
        if self.mean() == math.inf and g(np.array([1e-200]))[0] >= 0.999e-200:
            return math.inf
        return self._integral("The price", lambda x: x, g)

    @working("Computing the distribution")
    def plot(
        self,
        ax: Axes | None = None,
        *,
        kind: str = "cdf",
        xlim: ArrayLike | None = None,
        **style: Any,
    ) -> Axes:
        """Draw the distribution, and return the axes.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default a new figure.
        kind : {"cdf", "sf", "pmf", "pdf"}
            What to draw. "sf" has a logarithmic axis. "pmf" and "pdf" both draw the probabilities
            of a discrete distribution, and otherwise the density with its atoms marked. An atom
            at 0 that would flatten the rest runs off the top, and its value is written beside it.
        xlim : pair of float, optional
            The range of values. By default the body of the distribution.
        **style
            Passed to matplotlib: ``label``, ``color`` and so on.
        """
        kind = checks.choice("kind", "pmf" if kind in ("p", "pdf") else kind, ("cdf", "pmf", "sf"))
        ends = None if xlim is None else checks.vector("xlim", xlim)
        if ends is not None and not (ends.size == 2 and ends[0] < ends[1]):
            raise ValueError(f"xlim={checks.show(xlim)} is no range: give (lowest, highest).")
        curve = _plot.Curve(*self._curve(kind, ends))
        names = _plot.Names(self._title(), self._symbol, self._quantity)
        return _plot.draw(ax, kind, curve, names, ends, style)

    if not TYPE_CHECKING:  # a type checker would take this to mean that every name exists

        def __getattr__(self, name: str) -> Any:
            if name not in _OTHER_NAMES:
                return object.__getattribute__(self, name)
            raise AttributeError(f"{type(self).__name__} has no {name}: use {_OTHER_NAMES[name]}.")

    # What a subclass defines.

    @abstractmethod
    def _cdf(self, x: Array) -> Array: ...
    @abstractmethod
    def _sf(self, x: Array) -> Array: ...
    @abstractmethod
    def _ppf(self, q: Array) -> Array: ...
    @abstractmethod
    def _isf(self, q: Array) -> Array: ...
    @abstractmethod
    def _lev(self, u: Array) -> Array: ...
    @abstractmethod
    def _stop_loss(self, d: Array) -> Array: ...
    @abstractmethod
    def _moment(self, k: int) -> float: ...
    @abstractmethod
    def _draw(self, size: int, rng: np.random.Generator) -> Any: ...

    # What a subclass may replace.

    @working("Computing the distribution")
    def _apply(self, kernel: Callable[[Array], Array], name: str, values: Any) -> Any:
        """Run a kernel on the values that are not NaN, as a flat array."""
        x = checks.floats(name, values)
        out, known = np.full(x.shape, np.nan), ~np.isnan(x)
        if known.any():
            out[known] = kernel(x[known])
        return out if out.ndim else float(out)

    def _snap(self, x: Array) -> Array:
        """Move amounts that fall short of an atom only by rounding up onto it.

        The kernels themselves are exact, because the search for a quantile needs them so.
        """
        return x

    def _pmf(self, x: Array) -> Array:
        return np.zeros(x.shape)

    def _logcdf(self, x: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(self._cdf(x))

    def _logsf(self, x: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(self._sf(x))

    def _central(self) -> tuple[float, float]:
        """Return the second and third central moments."""
        first, second, third = (self._moment(k) for k in (1, 2, 3))
        if math.isinf(second):
            return math.inf, math.inf
        var = max(second - first * first, 0.0)
        return var, third - first * (3 * var + first * first)

    def _expected_shortfall(self, q: Array) -> Array:
        return self._mean_beyond(self._ppf(q), 1 - q)

    def _cte(self, q: Array) -> Array:
        """Return R's conditional tail expectation, E[X | X > VaR]; NaN if nothing lies beyond."""
        quantile = self._ppf(q)
        return self._mean_beyond(quantile, self.sf(quantile))

    def _mean_beyond(self, quantile: Array, tail: Array) -> Array:
        with np.errstate(invalid="ignore", divide="ignore"):
            out = quantile + self.stop_loss(quantile) / tail
        return np.where(quantile == -np.inf, self.mean(), out) if np.isinf(quantile).any() else out

    def _worst(self, level: float) -> float:
        """Return the expected shortfall at any level from 0 to 1."""
        if level == 1:
            return self._outline().high
        return self.expected_shortfall(level) if level else self.mean()

    def _atoms_within(self, low: float, high: float) -> tuple[Array, Array]:
        """Return the atoms from ``low`` to ``high``, and their probabilities."""
        ends = np.unique([low, high])
        return ends, self.pmf(ends)

    def _outline(self) -> Outline:
        def quantile(lower: float, upper: float) -> float:
            return self.ppf(lower) if lower <= upper else self.isf(upper)

        def sides(x: Array) -> tuple[Array, Array, Array]:
            return self.cdf(x), self.sf(x), np.zeros(x.size)

        low, high = self.support()
        return Outline(float(low), float(high), quantile, sides, self._atoms_within)

    def _integral(self, what: str, f: Function, g: Function | None) -> float:
        return checked_integral(what, *integral(self._outline(), f, g, 1e-10), 1e-6)

    @working("Simulating")
    def _variates(self, shape: tuple[int, ...] | None, rng: np.random.Generator) -> Any:
        """Return draws in this shape, or one Python number without a shape."""
        draws = self._draw(math.prod(shape or ()), rng)
        return draws.reshape(shape) if shape else draws.item()

    def _view(self) -> Iterator[Any]:
        yield heading(repr(self))
        if np.ndim(mean := self.mean()):  # an array of distributions
            yield parameters({**self.parameters, "mean": mean})
            return
        moments = ("Mean", mean), ("Std. dev.", self.std()), ("Skewness", self.skewness())
        span = " to ".join(amount(float(end)) for end in self.support())
        yield Table([("Range", span.replace("infinite", "infinity")), *moments])
        if self._has_quick_quantiles():
            values = self.ppf(_VIEWED_LEVELS).tolist()
            yield Table([["Quantile", *values]], ["Level", *map(percent, _VIEWED_LEVELS)])

    def _has_quick_quantiles(self) -> bool:
        """Tell whether a notebook view can wait for some quantiles."""
        return True

    def _title(self) -> str:
        return repr(self)

    def _body_range(self, kind: str) -> Array:
        """Return the range of a plot: the support, less any long thin tail."""
        low, high = self.support()
        first, quartile, last = self.ppf([0.001, 0.75, 0.9999 if kind == "sf" else 0.995])
        if kind != "sf" and quartile > first:
            last = min(last, first + 12 * (quartile - first))
        near = last - first
        first = low if first - low <= near else first
        last = high if high - last <= near else last
        return np.array([first, last] if first < last else [first - 1, last + 1], dtype=float)

    @abstractmethod
    def _curve(self, kind: str, xlim: Array | None) -> tuple[Any, ...]:
        """Return the fields of a `_plot.Curve`: x, y, how to join them, and any atoms to mark."""


def checked_integral(what: str, value: float, error: float, rtol: float) -> float:
    """Return an integral, with a warning if its relative error is above ``rtol``."""
    if not error <= rtol or math.isnan(value):
        size = f"up to {error:.1e} of" if error < 1 and not math.isnan(value) else "more than"
        warn(
            f"{what} may be off by {size} its value, as it rests on outcomes that are too rare or "
            "too finely spread: give the loss a limit, or use a gentler function.",
            AccuracyWarning,
        )
    return value


def as_distortion(distortion: Any) -> Function:
    """Return a checked distortion, as a function of an array."""
    if isinstance(distortion, type) or not callable(distortion):
        raise TypeError(
            f"distortion={checks.show(distortion)} is not a distortion: give one with its "
            "parameter, such as distortions.Wang(0.3), or a function of the tail probability."
        )
    g = on_arrays(distortion, "distortion")
    values = g(np.linspace(0, 1, 65))
    if values[0] != 0 or abs(values[-1] - 1) > 1e-12 or np.diff(values).min() < -1e-12:
        raise ValueError(
            f"distortion={checks.show(distortion)} is {values[0]:g} at 0 and {values[-1]:g} at 1: "
            "give a function that rises from 0 to 1 and never falls."
        )
    return g


def tail_mean(distribution: Distribution, q: Array) -> Array:
    """Return R's conditional tail expectation at checked levels."""
    return cast("Array", distribution._apply(distribution._cte, "conf_level", q))


def also_named(method: F, **old: str) -> F:
    """Return a method whose one argument can be given by another name too, as ``q="level"``."""
    ((name, alias),) = old.items()

    @functools.wraps(method)
    def call(self: Any, *args: Any, **kwargs: Any) -> Any:
        if alias in kwargs:
            if args or name in kwargs:
                raise TypeError(f"{name} and {alias} are the same argument: give one of them.")
            kwargs[name] = kwargs.pop(alias)
        return method(self, *args, **kwargs)

    own, first = inspect.signature(method).parameters.values()
    first = first.replace(default=None)
    second = first.replace(name=alias, kind=first.KEYWORD_ONLY)
    vars(call)["__signature__"] = inspect.Signature([own, first, second])
    return cast("F", call)
