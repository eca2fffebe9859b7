"""What the empirical functions share: they are called on amounts, have knots, and can be drawn."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, Value, checks, heading
from pyactuar._core.blocks import Table
from pyactuar.data._sample import sample_summary

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike


def axes(ax: Axes | None) -> Axes:
    """Return the axes given, or those of a new figure."""
    if ax is None:
        import matplotlib.pyplot as plt

        return plt.subplots(layout="constrained")[1]
    if not hasattr(ax, "plot"):
        raise TypeError(f"ax={checks.show(ax)} is not a matplotlib Axes: give one, or None.")
    return ax


def amount_range(xlim: ArrayLike) -> Array:
    """Return the checked ends of a horizontal axis."""
    ends = checks.vector("xlim", xlim)
    if ends.size != 2 or ends[0] >= ends[1]:
        raise ValueError(f"xlim={checks.show(xlim)} is no range: give (lowest, highest).")
    return ends


class EmpiricalFunction(Value):
    """A function of an amount that is made from data. Call it on a number or an array."""

    _knots: Array
    _title = ""
    _ylabel = "f(x)"

    @property
    def knots(self) -> Array:
        """The amounts at which the function jumps or changes its formula."""
        return self._knots.copy()

    def __call__(self, x: ArrayLike) -> Any:
        amounts = checks.floats("x", x)
        flat = amounts.ravel()
        values = np.where(np.isnan(flat), np.nan, self._at(np.where(np.isnan(flat), 0.0, flat)))
        return values.reshape(amounts.shape) if amounts.ndim else float(values[0])

    def _at(self, x: Array) -> Array:
        raise NotImplementedError

    def _points(self, low: float, high: float) -> tuple[Array, Array]:
        """Return the points of a line that draws the function between two amounts."""
        inside = self._knots[(self._knots > low) & (self._knots < high)]
        x = np.union1d(np.linspace(low, high, 201), inside)
        return x, self._at(x)

    def _view(self) -> Iterator[Any]:
        yield heading(repr(self))
        x = (
            self._knots[np.unique(np.linspace(0, self._knots.size - 1, 11).round().astype(int))]
            if self._knots.size
            else self._knots
        )
        yield Table(list(zip(x, self(x), strict=True)), ["x", self._ylabel])

    def summary(self) -> pd.Series:
        """Return R's summary of the knots."""
        return sample_summary(self._knots)

    def plot(self, ax: Axes | None = None, *, xlim: ArrayLike | None = None, **style: Any) -> Axes:
        """Draw the function over its knots, or over ``xlim``, and return the axes."""
        ax = axes(ax)
        if xlim is None:
            finite = self._knots[np.isfinite(self._knots)]
            low, high = finite[[0, -1]] if finite.size else (0.0, 0.0)
            margin = 0.04 * (high - low or abs(low) or 1.0)
            low, high = low - margin, high + margin
        else:
            low, high = amount_range(xlim)
            ax.set_xlim(low, high)
        x, y = self._points(low, high)
        ax.plot(x, y, **{"markevery": np.isin(x, self._knots).tolist(), **style})
        ax.set(xlabel="x", ylabel=self._ylabel, title=ax.get_title() or self._title)
        return ax
