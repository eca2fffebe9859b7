"""Drawing a distribution."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyactuar._core._types import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# More probabilities than this are drawn as a line.
MOST_STEMS = 150
_MOST_MARKS = 6
_RELATIONS = {"cdf": "≤", "pmf": "=", "sf": ">"}


class Curve(NamedTuple):
    """Points, and how to join them: "line", "steps", "stems", or "density" for a density's line.

    ``atoms`` holds the amounts and probabilities to mark on a density.
    """

    x: Array
    y: Array
    joint: str
    atoms: tuple[tuple[float, float], ...] = ()


class Names(NamedTuple):
    """The title of a plot, and the letter and the words for its variable."""

    title: str
    symbol: str
    quantity: str


def draw(
    ax: Axes | None, kind: str, curve: Curve, names: Names, xlim: Array | None, style: Any
) -> Axes:
    """Draw one curve."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(layout="constrained")[1]
    elif not hasattr(ax, "plot"):
        raise TypeError(f"ax={ax!r} is not a matplotlib Axes: give one, or name it, as kind='sf'.")
    x, y, joint, atoms = curve
    earlier_top = ax.get_ylim()[1] if ax.has_data() else 0.0
    if kind == "sf":
        y = np.where(y > 0, y, np.nan)
        if not np.isnan(y).all():
            ax.set_yscale("log")
    if joint == "stems":
        (line,) = ax.plot(x, y, **{"marker": ".", "linestyle": "none", **style})
        ax.vlines(x, 0, y, color=line.get_color(), linewidth=1)
    else:
        drawstyle = "steps-post" if joint == "steps" else "default"
        (line,) = ax.plot(x, y, **{"drawstyle": drawstyle, **style})
    if kind == "pmf" and x.size > 1:
        cut = joint != "density" and x[0] == 0 and y[0] > 4 * y[1:].max() > 0
        if cut:
            atoms = ((0.0, float(y[0])),)
        if cut or not ax.get_autoscaley_on():
            top = max(1.15 * np.nanmax(y[int(cut) :]), earlier_top)
            ax.set_ylim(min(-0.03 * top, 1.15 * np.nanmin(y)), top)
    for amount, probability in sorted(atoms, key=lambda atom: -atom[1])[:_MOST_MARKS]:
        ax.axvline(amount, color=line.get_color(), linestyle=":", linewidth=1)
        ax.annotate(
            f"P({names.symbol} = {amount:g}) = {probability:.3g}",
            (amount, 0.98),
            (-3 if amount > x.mean() else 3, -12 * len(ax.texts)),
            xycoords=("data", "axes fraction"),
            textcoords="offset points",
            color=line.get_color(),
            ha="right" if amount > x.mean() else "left",
            va="top",
        )
    if xlim is not None:
        ax.set_xlim(*xlim)
    ax.set_xlabel(f"{names.quantity} x")
    ax.set_ylabel("Density" if joint == "density" else f"P({names.symbol} {_RELATIONS[kind]} x)")
    if not ax.get_title():
        ax.set_title(textwrap.fill(names.title, 60, max_lines=3), parse_math=False)
    return ax
