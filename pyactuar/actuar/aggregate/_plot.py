"""R's plot of a result, with R's graphical parameters."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import checks
from pyactuar.actuar.aggregate._generics import _answers, _result
from pyactuar.actuar.distributions._calls import misspelt, r_spelling

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

# R's names for graphical parameters, and matplotlib's.
_STYLE = {
    "col": "color",
    "lwd": "linewidth",
    "lty": "linestyle",
    "pch": "marker",
    "cex": "markersize",
    "cex_points": "markersize",
    "col_hor": "color",
    "col_points": "markerfacecolor",
}
# These style parts of R's picture that this one does not have.
_WITHOUT_EFFECT = ("col_01line", "col_vert", "type", "las", "bty")
_COLORS = ("black", "tab:red", "tab:green", "tab:blue", "tab:cyan", "m", "gold", "gray")
_LINE_TYPES = ("solid", "dashed", "dotted", "dashdot", "dashed", "dashdot")
_LINE_NAMES = {"blank": "none", "dotdash": "dashdot", "longdash": "dashed", "twodash": "dashdot"}
_TITLE = "Aggregate Claim Amount Distribution"
_MARKERS = "so^+xDvX*PhHspdso^Do.osD^v"


def for_matplotlib(given: dict[str, Any], do_points: bool) -> dict[str, Any]:
    """Translate R's parameters, whose colours, lines and symbols may be numbers."""
    from matplotlib.lines import Line2D

    style: dict[str, Any] = {"marker": "."} if do_points else {}
    for name, value in given.items():
        if name in _WITHOUT_EFFECT or (name == "pch" and not do_points):
            continue
        if not (name in _STYLE or name == "kind" or hasattr(Line2D, f"set_{name}")):
            raise misspelt(name, "plot", ["xlim", "ylim", "main", "sub", "xlab", "ylab", *_STYLE])
        if name in _STYLE and isinstance(value, (int, float, np.number)):
            if name.startswith("col"):
                value = _COLORS[(int(value) - 1) % len(_COLORS)] if value else "white"
            elif name == "lty":
                value = _LINE_TYPES[(int(value) - 1) % len(_LINE_TYPES)] if value else "none"
            elif name == "pch":
                value = _MARKERS[int(value) % len(_MARKERS)]
            elif name.startswith("cex"):
                value = 6 * value
        elif name == "lty" and isinstance(value, str):
            value = _LINE_NAMES.get(value, value)
        style[_STYLE.get(name, name)] = value
    return style


@r_spelling
def plot(
    x: Any,
    xlim: ArrayLike | None = None,
    ylab: str | None = None,
    main: str = _TITLE,
    sub: str | None = None,
    *,
    xlab: str | None = None,
    ylim: ArrayLike | None = None,
    add: bool = False,
    do_points: bool = False,
    verticals: bool = True,
    ax: Axes | None = None,
    from_: float = 0,
    to: float | None = None,
    **style: Any,
) -> Axes:
    """Draw the cdf of a result, and return the axes.

    Parameters
    ----------
    x : Distribution
        The result. Grouped data, an empirical function or a fit draws its own picture.
    xlim : pair of float, optional
        The range of amounts. By default the body of the distribution.
    ylab, main, sub, xlab : str, optional
        The labels, the title, and the subtitle, which by default names the method.
    ylim : pair of float, optional
        The range of the vertical axis.
    add : bool
        Draw on the current axes, and leave their labels alone.
    do_points : bool
        Mark the knots.
    verticals : bool
        Accepted for R's sake. The steps are always joined.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure.
    from_, to : float, optional
        Another way to give ``xlim``, which R has for a ruin probability.
    **style
        R's ``col``, ``lwd``, ``lty``, ``pch`` and ``cex``, ``kind`` for the result's own ``plot``,
        or matplotlib's.
    """
    if to is not None or from_:
        if to is None or xlim is not None:
            raise TypeError("from_ and to stand for xlim: give to, and leave out xlim.")
        xlim = from_, to
    own = _answers(x, "plot")
    result = x if own else _result(x)
    main = "" if main == _TITLE and (own or not hasattr(result, "label")) else main
    style = for_matplotlib(style, checks.flag("do_points", do_points))
    heights = None if ylim is None else checks.vector("ylim", ylim)
    if heights is not None and heights.size != 2:
        raise ValueError(f"ylim={checks.show(ylim)} is no range: give (lowest, highest).")
    if checks.flag("add", add):
        import matplotlib.pyplot as plt

        ax = ax or plt.gca()
        if ax.has_data():
            ylab, xlab = ylab or ax.get_ylabel(), xlab or ax.get_xlabel()
            main, sub = ax.get_title(), ""
    ax = result.plot(ax, xlim=xlim, **style)
    if np.ndim(ax):  # type: ignore[arg-type]
        return ax  # several panels, each with its own labels
    if own:
        main, sub = main or ax.get_title(), sub or ""
    if heights is not None:
        ax.set_ylim(*heights)
    ax.set_title(
        "\n".join(
            filter(None, (main, getattr(result, "label", repr(result)) if sub is None else sub))
        )
    )
    ax.set(**{key: text for key, text in (("xlabel", xlab), ("ylabel", ylab)) if text is not None})
    return ax
