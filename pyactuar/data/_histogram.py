"""The histogram of grouped data."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, Call, Viewed, heading
from pyactuar._core.blocks import Table
from pyactuar.data._curve import amount_range, axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike


@dataclass(frozen=True, eq=False)
class Histogram(Viewed):
    """What `pyactuar.hist` returns. Its parts can be read by name too, as ``h["counts"]``.

    Attributes
    ----------
    breaks, counts, mids : numpy.ndarray
        The boundaries of the groups, their numbers of claims and their middles.
    density : numpy.ndarray
        The share of the claims in each group, divided by its width.
    """

    breaks: Array
    counts: Array
    density: Array
    mids: Array

    @property
    def equidist(self) -> bool:
        """Whether the groups are equally wide."""
        return bool(np.ptp(np.diff(self.breaks)) < 1e-7 * np.ptp(self.breaks))

    def __getitem__(self, name: str) -> Any:
        return (vars(self) | {"equidist": self.equidist})[name]

    def _view(self) -> Iterator[Any]:
        yield heading(f"Histogram of {self.counts.sum():,.10g} claims")
        rows = zip(self.breaks, self.breaks[1:], self.counts, self.density, strict=False)
        yield Table(list(rows), ["From", "To", "Claims", "Density"])

    def __reduce__(self) -> tuple[Any, ...]:
        return Call("data.Histogram", dict(vars(self))).reduced()

    def plot(
        self,
        ax: Axes | None = None,
        *,
        freq: bool | None = None,
        xlim: ArrayLike | None = None,
        **style: Any,
    ) -> Axes:
        """Draw the bars, and return the axes.

        With ``freq`` their heights are counts, and otherwise densities. By default they are counts
        if the groups are equally wide.
        """
        ax, freq = axes(ax), self.equidist if freq is None else freq
        style = {"color": "0.85", "edgecolor": "0.3", "linewidth": 0.6, **style}
        heights = self.counts if freq else self.density
        ax.bar(self.breaks[:-1], heights, np.diff(self.breaks), align="edge", **style)
        ax.set(xlabel="x", ylabel="Frequency" if freq else "Density")
        ax.set_title(ax.get_title() or "Histogram")
        if xlim is not None:
            ax.set_xlim(*amount_range(xlim))
        return ax
