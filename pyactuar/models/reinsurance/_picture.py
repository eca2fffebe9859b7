"""The picture of a tower."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING

from pyactuar.models.reinsurance._layer import Layer

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# If the tower is this many times as high as its thinnest layer, the axis is logarithmic.
_MOST_LINEAR = 16


def amount(x: float) -> str:
    """Return an amount of money as it is written on a slip."""
    return "unlimited" if math.isinf(x) else f"{x:,.12g}"


def _caption(name: Hashable, layer: Layer) -> str:
    terms = [f"{100 * layer.share:.4g}% placed"] * (layer.share < 1)
    if layer.aggregate_deductible:
        terms.append(f"aggregate deductible {amount(layer.aggregate_deductible)}")
    if (number := layer.reinstatements) is not None:
        terms.append(f"{amount(number)} reinstatement{'s' * (number != 1)}")
    elif layer.aggregate_limit < math.inf:
        terms.append(f"aggregate limit {amount(layer.aggregate_limit)}")
    head = f"{name}: {amount(layer.limit)} xs {amount(layer.attachment)}"
    return "\n".join([head, ", ".join(terms)]).strip()


def draw_tower(ax: Axes | None, layers: Mapping[Hashable, Layer], notes: list[str]) -> Axes:
    """Draw each layer as a box as wide as its share, on a column that the insurer keeps."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(layout="constrained")[1]
    elif not hasattr(ax, "bar"):
        raise TypeError(f"ax={ax!r} is not a matplotlib Axes: give one, or leave it out.")
    ends = {x for one in layers.values() for x in (one.attachment, one.attachment + one.limit)}
    ticks = sorted({0.0, *ends} - {math.inf})
    top = ticks[-1] * (1.3 if math.inf in ends else 1.06) or 1.0
    thinnest = min([top, *(layer.limit for layer in layers.values())])
    if top > _MOST_LINEAR * thinnest and ticks[1] < top / 4:
        ax.set_yscale("symlog", linthresh=ticks[1], linscale=0.3)
        top *= 1.5 if math.inf in ends else 1.1
    ax.bar(0, top, 100, align="edge", color="0.92", label="retained")
    for index, (name, layer) in enumerate(layers.items()):
        low, high = layer.attachment, min(layer.attachment + layer.limit, top)
        style = {"align": "edge", "facecolor": f"C{index}", "alpha": 0.5, "edgecolor": "black"}
        ax.bar(0, high - low, 100 * layer.share, low, label=f" {name}", **style)  # type: ignore[arg-type]
        scale = ax.yaxis.get_transform()
        middle = scale.inverted().transform([scale.transform([low, high]).mean()])[0]
        ax.text(2, middle, _caption(name, layer), va="center", size="small", parse_math=False)
    ax.set_yticks(ticks, [amount(x) for x in ticks])
    ax.minorticks_off()
    ax.set(xlim=(0, 100), ylim=(0, top), ylabel="Size of a claim")
    if ax.get_yscale() != "linear":
        ax.set_ylabel("Size of a claim, on a logarithmic scale")
    ax.set_xlabel("Share placed, in percent. The grey part is retained.")
    ax.set_title("\n".join(notes), size="medium")
    return ax
