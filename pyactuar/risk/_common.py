"""The arguments, the warning and the picture that the functions of ruin theory share."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import AccuracyWarning, Array, checks, warn
from pyactuar.severities import Severity, as_severity

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def claim_size(severity: Any) -> Severity:
    """Return claims on whose mean a premium can be based."""
    claim = as_severity(severity, "severity")
    if (negative := claim.cdf(-1e-300)) > 1e-12:
        raise ValueError(
            f"severity={claim!r} is negative with probability {negative:.3g}: give claims of 0 or "
            "more."
        )
    if not math.isfinite(claim.mean()):
        raise ValueError(
            f"severity={claim!r} has no finite mean, so no premium covers it and ruin is certain: "
            "give the claims a limit, as in severity.layer(limit)."
        )
    return claim


def shaped(values: Array) -> Any:
    """Return a float for a single value, and otherwise the array."""
    return values if values.ndim else float(values)


def check_error(u: Array, value: Array, error: Array, rtol: float) -> None:
    """Warn if a ruin probability has missed ``rtol``."""
    relative = np.where(error > 1e-290, error / np.maximum(value, 1e-300), 0.0)
    if relative.max(initial=0.0) > rtol:
        worst = int(relative.argmax())
        size = f"up to {relative[worst]:.1e} of" if relative[worst] < 1 else "more than"
        warn(
            f"The ruin probability at u={u[worst]:.12g} may be off by {size} its value. The finest "
            f"lattice allowed does not reach rtol={rtol:g}: raise rtol if that error will do.",
            AccuracyWarning,
        )


def plot_range(xlim: Any) -> tuple[float, float]:
    """Return the checked ends of a plot."""
    ends = checks.vector("xlim", xlim)
    if not (ends.size == 2 and ends[0] < ends[1]):
        raise ValueError(f"xlim={checks.show(xlim)} is no range: give (lowest, highest).")
    return float(ends[0]), float(ends[1])


def draw(ax: Axes | None, x: Array, y: Array, style: dict[str, Any], **labels: str) -> Axes:
    """Draw one line. Axes that have a title keep it."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(layout="constrained")[1]
    elif not hasattr(ax, "plot"):
        raise TypeError(f"ax={checks.show(ax)} is not a matplotlib Axes: give one, or none.")
    ax.plot(x, y, **style)
    ax.set(**labels | {"title": ax.get_title() or labels["title"]})
    return ax
