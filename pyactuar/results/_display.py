"""Plots and the notebook view of a result."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from pyactuar._core import Array
    from pyactuar.results._base import Distribution

_AXIS_LABELS = {"cdf": "P(S ≤ x)", "pmf": "P(S = x)", "sf": "P(S > x)"}
_NOTEBOOK_LEVELS = (0.5, 0.9, 0.95, 0.99, 0.995)


def plot(
    result: Distribution, ax: Axes | None, kind: str, xlim: Array | None, style: dict[str, Any]
) -> Axes:
    """Draw one curve of a result."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(layout="constrained")[1]
    elif not hasattr(ax, "plot"):
        raise TypeError(f"ax={ax!r} is not a matplotlib Axes: give one, or name it, as kind='sf'.")
    x, y, joint = result._curve(kind, xlim)
    if kind == "sf":
        y = np.where(y > 0, y, np.nan)
        if not np.isnan(y).all():
            ax.set_yscale("log")
    if joint == "stems":
        (dots,) = ax.plot(x, y, **{"marker": ".", "linestyle": "none", **style})
        ax.vlines(x, 0, y, color=dots.get_color(), linewidth=1)
    else:
        ax.plot(x, y, **{"drawstyle": "steps-post" if joint == "steps" else "default", **style})
    if xlim is not None:
        ax.set_xlim(*xlim)
    is_density = kind == "pmf" and not hasattr(result, "knots")
    ax.set_xlabel("Aggregate loss x")
    ax.set_ylabel("Density" if is_density else _AXIS_LABELS[kind])
    if not ax.get_title():
        ax.set_title(result.label)
    return ax


def notebook_view(result: Distribution) -> str:
    """Return an HTML table of the main figures. It computes nothing new and never warns."""
    from html import escape

    rows = result._facts()
    q = result._known_levels(np.array(_NOTEBOOK_LEVELS))
    for level, quantile in zip(q, result.ppf(q), strict=True):
        rows[f"{100 * level:g}% quantile"] = f"{quantile:.6g}"
    body = "".join(f"<tr><th>{escape(k)}</th><td>{escape(v)}</td></tr>" for k, v in rows.items())
    return f"<table><caption>{escape(result.label)}</caption>{body}</table>"
