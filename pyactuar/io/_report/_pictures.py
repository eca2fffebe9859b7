"""The two pictures of a loss: its body and its tail."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import results
from pyactuar._core import Array, collected_warnings, percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = 2000


def draw_cdf(ax: Axes, loss: results.Distribution) -> None:
    """Draw the distribution function."""
    ax.set_title("Distribution function")
    _draw(ax, loss, "cdf", 0.999)
    ax.set(ylabel="P(S ≤ x)", ylim=(0, 1.02))


def draw_tail(
    ax: Axes, loss: results.Distribution, quantiles: Iterable[tuple[float, float, float]]
) -> None:
    """Draw the tail on a logarithmic axis, and mark the highest (level, VaR, error)."""
    top = max((row for row in quantiles if math.isfinite(row[1])), default=None)
    ax.set_title("Tail")
    _draw(ax, loss, "sf", 1 - (1 - top[0]) / 10 if top else 1 - 1e-6)
    ax.set_ylabel("P(S > x)")
    if top:
        label = f"VaR {percent(top[0])}: {results.with_error(top[1], top[2])[0]}"
        ax.axvline(top[1], color="C3", linestyle="--", linewidth=1, label=label)
        ax.legend(loc="lower left")


def _draw(ax: Axes, loss: results.Distribution, kind: str, level: float) -> None:
    with collected_warnings():  # a picture needs fewer digits than rtol
        x = _amounts_up_to(loss, level)
        if x is None:
            loss.plot(ax, kind=kind)
        else:
            y = loss.sf(x) if kind == "sf" else loss.cdf(x)
            ax.plot(x, np.where(y > 0, y, np.nan) if kind == "sf" else y, drawstyle="steps-post")
            if kind == "sf" and (y > 0).any():
                ax.set_yscale("log")
    ax.set_xlabel("Aggregate loss x")
    ax.grid(alpha=0.3)
    tidy_amounts(ax)


def _amounts_up_to(loss: results.Distribution, level: float) -> Array | None:
    """Return the amounts from where a loss starts to one of its quantiles, if it has a lattice."""
    if not isinstance(loss, results.LatticeDistribution) or loss.support()[0] < 0:
        return None
    if isinstance(loss, results.ModelDistribution):
        high = loss.ppf(level) or loss.isf(loss.sf(0) / 10)  # a rare loss: the years with one
        if not math.isfinite(high):
            return loss.knots[np.linspace(0, loss.knots.size - 1, _POINTS).astype(int)]
        low = loss.ppf(1e-6)
        return np.linspace(low if low > high / 4 else 0.0, 1.01 * high or 1.0, _POINTS)
    mass = np.cumsum(loss.probabilities)
    first, last = np.minimum(mass.searchsorted([1e-6, level]) + 1, mass.size - 1)
    return loss.knots[np.unique(np.linspace(max(first - 2, 0), last, _POINTS).astype(int))]


def tidy_amounts(ax: Any) -> None:
    """Label the horizontal axis with a few whole amounts, not with a shared power of ten."""
    ax.locator_params(axis="x", nbins=5 if max(map(abs, ax.get_xlim())) < 1e8 else 3)
    ax.xaxis.set_major_formatter("{x:,.12g}")
