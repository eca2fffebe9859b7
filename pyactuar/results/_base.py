"""What every result can do. Public methods check their input; subclasses supply the kernels."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, Seed, checks
from pyactuar.results import _display

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike


def levels(name: str, values: Any, *, below_one: bool = False) -> Array:
    """Return probabilities between 0 and 1, in an array of their own shape."""
    q = checks.floats(name, values)
    good = (q >= 0) & (q < 1 if below_one else q <= 1)
    if not good.all():
        top = "up to but excluding 1" if below_one else "to 1"
        raise ValueError(
            f"{name}={q[~good].flat[0]:g} is out of range: give probabilities from 0 {top}, "
            "such as 0.99 for 99%."
        )
    return q


def shaped(kernel: Callable[[Array], Array], x: Array) -> Any:
    """Apply a kernel for flat arrays without NaN. A scalar gives a float, and NaN gives NaN."""
    out = np.full(x.shape, np.nan)
    known = ~np.isnan(x)
    if known.any():
        out[known] = kernel(x[known])
    return out if out.ndim else float(out)


def frozen(values: Array) -> Array:
    """Make an array read-only, and return it."""
    values.flags.writeable = False
    return values


class Distribution(ABC):
    """The distribution of an aggregate loss S.

    A result is immutable and picklable, and reads like a frozen ``scipy.stats`` distribution.
    Calling it gives the cdf, as in R. Methods take a number or an array of any shape.

    Attributes
    ----------
    label : str
        How the result was computed.
    """

    label: str

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"A result is immutable: {name} cannot be set. Compute a new one.")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"A result is immutable: {name} cannot be deleted.")

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            self.__dict__[name] = frozen(value) if isinstance(value, np.ndarray) else value

    def __call__(self, x: ArrayLike) -> Any:
        return self.cdf(x)

    def cdf(self, x: ArrayLike) -> Any:
        """Return P(S <= x)."""
        return shaped(self._cdf, checks.floats("x", x))

    def sf(self, x: ArrayLike) -> Any:
        """Return P(S > x), with full relative accuracy in the tail."""
        return shaped(self._sf, checks.floats("x", x))

    def pmf(self, x: ArrayLike) -> Any:
        """Return P(S = x)."""
        return shaped(self._pmf, checks.floats("x", x))

    def ppf(self, q: ArrayLike) -> Any:
        """Return the quantile, or value at risk: the smallest x with P(S <= x) >= q."""
        return shaped(self._ppf, levels("q", q))

    def isf(self, q: ArrayLike) -> Any:
        """Return the smallest x with P(S > x) <= q."""
        return shaped(self._isf, levels("q", q))

    def stop_loss(self, d: ArrayLike) -> Any:
        """Return the stop-loss premium E[max(S - d, 0)]. A cut-off tail does not bias it."""
        return shaped(self._stop_loss, checks.floats("d", d))

    def lev(self, u: ArrayLike) -> Any:
        """Return the limited expected value E[min(S, u)]."""
        return shaped(self._lev, checks.floats("u", u))

    def expected_shortfall(self, level: ArrayLike) -> Any:
        """Return the mean of the worst ``1 - level`` of outcomes.

        This is the coherent measure, VaR + E[max(S - VaR, 0)] / (1 - level). It is below R's
        ``CTE``, E[S | S > VaR], where S has an atom at the VaR.
        """
        return shaped(self._expected_shortfall, levels("level", level, below_one=True))

    def rvs(
        self,
        size: int | tuple[int, ...] | None = None,
        seed: Seed = None,
        *,
        random_state: Seed = None,
    ) -> Any:
        """Return random draws.

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the result. By default one float.
        seed, random_state : int or numpy.random.Generator, optional
            The source of randomness, under this package's name for it or scipy's.
        """
        if seed is not None and random_state is not None:
            raise TypeError("seed and random_state mean the same: give only one.")
        rng = checks.generator(random_state if seed is None else seed)
        sizes = () if size is None else size if isinstance(size, (tuple, list)) else (size,)
        shape = tuple(checks.whole("size", n) for n in sizes)
        draws = self._rvs(math.prod(shape), rng).reshape(shape)
        return draws if shape else float(draws)

    def moment(self, k: int) -> float:
        """Return the raw moment E[S^k]."""
        return self._moment(checks.whole("k", k))

    def mean(self) -> float:
        """Return the mean."""
        return self._moment(1)

    @abstractmethod
    def var(self) -> float:
        """Return the variance."""

    @abstractmethod
    def skewness(self) -> float:
        """Return the skewness, which is NaN for a constant."""

    def std(self) -> float:
        """Return the standard deviation."""
        variance = self.var()
        return math.sqrt(variance) if variance >= 0 else math.nan

    def median(self) -> float:
        """Return the median."""
        return float(self.ppf(0.5))

    def interval(self, confidence: ArrayLike) -> tuple[Any, Any]:
        """Return the two quantiles that leave equal tails outside this probability."""
        tail = (1 - levels("confidence", confidence)) / 2
        return self.ppf(tail), self.ppf(1 - tail)

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """Return the distribution as a table, with one row for each amount ``x``."""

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
        kind : {"cdf", "pmf", "sf"}
            What to draw. The survival function has a logarithmic axis, and an approximation
            draws its density for "pmf".
        xlim : pair of float, optional
            The range of amounts. By default the body of the distribution.
        **style
            Passed to matplotlib: ``label``, ``color`` and so on.
        """
        kind = checks.choice("kind", kind, ("cdf", "pmf", "sf"))
        ends = None if xlim is None else checks.vector("xlim", xlim)
        if ends is not None and not (ends.size == 2 and ends[0] < ends[1]):
            raise ValueError(f"xlim={checks.show(xlim)} is no range: give (lowest, highest).")
        return _display.plot(self, ax, kind, ends, style)

    def __repr__(self) -> str:
        facts = ", ".join(f"{name} {value}" for name, value in self._facts().items())
        return f"<{type(self).__name__}: {self.label}; {facts}>"

    def _repr_html_(self) -> str:
        return _display.notebook_view(self)

    def _facts(self) -> dict[str, str]:
        return {"mean": f"{self.mean():.6g}", "sd": f"{self.std():.6g}"}

    def _expected_shortfall(self, q: Array) -> Array:
        quantile = self._ppf(q)
        return quantile + shaped(self._stop_loss, quantile) / (1 - q)

    @abstractmethod
    def _cdf(self, x: Array) -> Array: ...
    @abstractmethod
    def _sf(self, x: Array) -> Array: ...
    @abstractmethod
    def _pmf(self, x: Array) -> Array: ...
    @abstractmethod
    def _ppf(self, q: Array) -> Array: ...
    @abstractmethod
    def _isf(self, q: Array) -> Array: ...
    @abstractmethod
    def _stop_loss(self, d: Array) -> Array: ...
    @abstractmethod
    def _lev(self, u: Array) -> Array: ...
    @abstractmethod
    def _moment(self, k: int) -> float: ...
    @abstractmethod
    def _rvs(self, n: int, rng: np.random.Generator) -> Array: ...

    @abstractmethod
    def _cte(self, q: Array) -> Array:
        """Return R's conditional tail expectation, E[S | S > VaR]."""

    @abstractmethod
    def _curve(self, kind: str, xlim: Array | None) -> tuple[Array, Array, str]:
        """Return the points of a plot, and "line", "steps" or "stems" for how to join them."""

    def _known_levels(self, q: Array) -> Array:
        """Return those of the levels that have a quantile."""
        return q
