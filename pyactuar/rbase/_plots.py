"""The habits of R's plots, on matplotlib."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar.actuar.aggregate import for_matplotlib

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_layout = {"rows": 1, "columns": 1, "used": 0}


def panels(rows: int = 1, columns: int = 1) -> None:
    """Lay out the next plots in a grid, as R's ``par(mfrow = c(rows, columns))`` does."""
    _layout.update(rows=int(rows), columns=int(columns), used=0)


def new_plot() -> Axes:
    """Start a plot in the next of the `panels`, or in a new figure, and return its axes."""
    import matplotlib.pyplot as plt

    rows, columns, used = _layout.values()
    if not used:
        plt.figure(layout="constrained")
    _layout["used"] = (used + 1) % (rows * columns)
    return plt.subplot(rows, columns, used + 1)


def style(**parameters: Any) -> dict[str, Any]:
    """Return R's ``col``, ``lty``, ``lwd``, ``pch`` and ``cex`` as matplotlib's keywords.

    Of a vector, the first value is used. A colour that matplotlib lacks is left to its choice.

    Examples
    --------
    >>> style(col=2, lty=2)
    {'color': 'tab:red', 'linestyle': 'dashed'}
    """
    from matplotlib.colors import is_color_like

    first = {name: np.ravel(value).tolist()[0] for name, value in parameters.items()}
    found = for_matplotlib(
        {k: v for k, v in first.items() if v == v and v is not None}, "pch" in first
    )
    if isinstance(color := found.pop("color", None), str):
        grey = re.fullmatch(r"gr[ae]y(\d+)", color)
        color = (
            str(int(grey[1]) / 100)
            if grey
            else re.sub(r"^([a-z]+)\d$", r"\1", color.replace(" ", ""))
        )
        found = {"color": color, **found} if is_color_like(color) else found
    if "pch" in first and isinstance(first["pch"], str) and first["pch"] not in ".+xo*":
        found["marker"] = "o"
    return found


def curve(
    function: Callable[[Any], Any],
    from_: float | None = None,
    to: float | None = None,
    n: int = 101,
    **keywords: Any,
) -> None:
    """Draw a function on the current axes, by default across them. Keywords go to matplotlib."""
    import matplotlib.pyplot as plt

    left, right = plt.xlim()
    x = np.linspace(left if from_ is None else from_, right if to is None else to, int(n))
    plt.plot(x, function(x), **keywords)


def legend(labels: Any, loc: str = "best", title: str | None = None, **parameters: Any) -> None:
    """Add a legend whose entries have R's ``col``, ``lty``, ``lwd``, ``pch`` or ``fill``."""
    import matplotlib.pyplot as plt
    from matplotlib.lines import Line2D

    texts = [str(label).replace("$", r"\$") for label in np.ravel(labels)]
    if "fill" in parameters:
        parameters = {"col": parameters["fill"], "lwd": 8}
    parameters.setdefault("lty", 0 if "pch" in parameters and "lwd" not in parameters else 1)
    each = {
        name: np.resize(values, len(texts)) for name, values in {"col": 1, **parameters}.items()
    }
    handles = [
        Line2D([], [], **style(**{k: v[i] for k, v in each.items()})) for i in range(len(texts))
    ]
    plt.legend(handles, texts, loc=loc, title=title)
