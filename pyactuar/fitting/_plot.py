"""Pictures of fitted models beside their data."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyactuar._core import MOST_STEMS, Array, checks
from pyactuar.data import amount_range, axes
from pyactuar.fitting._distances import step_values
from pyactuar.fitting._estimate import Problem, common_data
from pyactuar.fitting._optimize import Values

if TYPE_CHECKING:
    from matplotlib.axes import Axes

KINDS = ("density", "cdf", "qq", "pp")
_TITLES = {"density": "Density", "cdf": "Distribution function", "qq": "Q-Q plot", "pp": "P-P plot"}
_MOST_POINTS = 2000
# Amounts are drawn on a logarithmic axis if the largest is this many times the median.
_LONG_TAIL = 20


class Model(NamedTuple):
    """A fit to be drawn."""

    label: str
    problem: Problem
    values: Values

    def cdf(self, x: Array) -> Array:
        """Return the cdf of an observation: above the deductible, or averaged over exposures."""
        with np.errstate(all="ignore"):
            return -np.expm1(self.problem.data.log_tail(self.problem.law(self.values), x))

    def quantiles(self, levels: Array) -> Array:
        """Return the inverse of `cdf`."""
        data = self.problem.data
        if data.discrete and data.exposed:
            grid = np.unique(np.linspace(0, 2 * data.values[-1] + 5, 300).round())
            return np.append(grid, np.nan)[self.cdf(grid).searchsorted(levels)]
        model = self.problem.family.distribution(self.values)
        return model.isf((1 - levels) * (1.0 if data.discrete else model.sf(data.floor)))


def draw(
    models: Sequence[Model], kind: str | None, ax: Any, xlim: Any, log: bool | None, style: Any
) -> Any:
    """Draw one kind of picture and return its axes, or all four and return the array of them."""
    data = common_data([model.problem for model in models])
    x = data.values if data.discrete else data.typical
    if log is None:
        log = (
            not data.discrete
            and x.min() > 0
            and x.max() > _LONG_TAIL * data.rough_quantiles(0.5)[0]
        )
    elif checks.flag("log", log) and x.min() <= 0:
        raise ValueError(f"log=True needs positive amounts, and one is {x.min():g}: leave it out.")
    ends = None if xlim is None else amount_range(xlim)
    if kind is not None:
        kind = {"pdf": "density", "pmf": "density"}.get(kind, kind)
        kind = checks.choice("kind", str(kind).lower().replace("-", ""), KINDS)
        return _panel(axes(ax), kind, models, bool(log), ends, style, True)
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(2, 2, figsize=(9, 7), layout="constrained")[1]
    if np.size(ax) != 4:
        raise ValueError(f"ax is not four axes: give four, or choose a kind from {KINDS}.")
    for panel, name in zip(np.ravel(ax), KINDS, strict=True):
        _panel(axes(panel), name, models, bool(log), ends, style, name == "cdf")
    return np.asarray(ax)


def _panel(
    ax: Axes,
    kind: str,
    models: Sequence[Model],
    log: bool,
    xlim: Array | None,
    style: Any,
    legend: bool,
) -> Axes:
    data = models[0].problem.data
    what = "Number of claims" if data.discrete else "Claim size"
    if kind in ("qq", "pp"):
        x, levels = _positions(data)
        marks = {"marker": "o", "linestyle": "none", "markersize": 3, **style}
        for model in models:
            if kind == "qq":
                pair = model.quantiles(levels), x
            else:
                pair = (model.cdf(x), step_values(data.empirical, x) if data.discrete else levels)
            ax.plot(*pair, **{"label": model.label, **marks})
        diagonal = [x[0], x[-1]] if kind == "qq" else [0, 1]
        ax.plot(diagonal, diagonal, color="0.3", linewidth=0.8)
        noun = "quantile" if kind == "qq" else "probability"
        ax.set(xlabel=f"Fitted {noun}", ylabel=f"Empirical {noun}")
        if log and kind == "qq":
            ax.set(xscale="log", yscale="log")
    else:
        edges = _bins(data, log, xlim)
        (_density if kind == "density" else _cdf)(ax, models, edges, log, style)
        ax.set(xlabel=what, xscale="log" if log else "linear")
    if xlim is not None and kind != "pp":
        ax.set_xlim(*xlim)
    ax.set_title(_TITLES[kind])
    if legend:
        ax.legend(fontsize="small")
    return ax


def _positions(data: Any) -> tuple[Array, Array]:
    """Return amounts and their levels. An exact claim sits in the middle of its step."""
    x, reached = data.empirical
    if data.discrete or data.scheme != "groups":
        before = np.append(0.0, reached[:-1])
        atoms = np.isin(x, data.values if data.discrete else data.low[data.exact])
        keep = reached > before + 1e-9
        x, reached = x[keep], np.where(atoms, (before + reached) / 2, reached)[keep]
    inside = (reached > 0) & (reached < 1 - 1e-12)
    if not inside.any():
        raise ValueError("The claims lie in a single group, so there is nothing to draw.")
    x, reached = x[inside], reached[inside]
    if x.size > _MOST_POINTS:
        tail = np.geomspace(1, x.size, _MOST_POINTS // 4).astype(int) - 1
        body = np.linspace(0, x.size - 1, _MOST_POINTS // 2).astype(int)
        picks = np.unique(np.concatenate([tail, body, x.size - 1 - tail]))
        x, reached = x[picks], reached[picks]
    return x, reached


def _bins(data: Any, log: bool, xlim: Array | None) -> Array:
    """Return the boundaries of the bars. A count belongs to the bar that it ends."""
    bars = min(max(math.ceil(2 * data.n ** (1 / 3)), 5), 50)
    if data.discrete:
        low, high = (
            (data.values[0], data.values[-1]) if xlim is None else np.maximum(xlim, 0).round()
        )
        few = high - low < min(MOST_STEMS, max(data.n / 3, 15))
        width = 1 if few else math.ceil((high - low + 1) / bars)
        return np.arange(low - 1, high + width, width)
    ends = np.concatenate([data.low, data.high])
    ends = ends[np.isfinite(ends)]
    if data.scheme == "groups":
        edges = data.boundaries[(data.boundaries >= ends.min()) & (data.boundaries <= ends.max())]
        return np.where(edges > 0, edges, edges[edges > 0][0] / 4) if log else edges
    ends = ends[ends > 0] if log else ends
    low, high = (ends.min(), ends.max()) if xlim is None else xlim
    low = ends.min() if log and low <= 0 else low
    edges = (np.geomspace if log else np.linspace)(
        low, max(high, low + data.spread * 1e-6), bars + 1
    )
    edges[0] = np.nextafter(edges[0], -np.inf)
    return edges


def _grid(data: Any, edges: Array, log: bool) -> Array:
    if data.discrete:
        return np.unique(np.linspace(edges[0], edges[-1], 400).round())
    return (np.geomspace if log else np.linspace)(edges[0], edges[-1], 400)


def _density(ax: Axes, models: Sequence[Model], edges: Array, log: bool, style: Any) -> None:
    """Draw the histogram and the densities. On a logarithmic axis they are those of log10(x)."""
    data, scale = models[0].problem.data, np.log10 if log else np.asarray
    shift = 0.5 * data.discrete
    masses = np.diff(step_values(data.empirical, edges))
    heights = masses / np.diff(scale(edges + shift))
    colours = {"color": "0.88", "edgecolor": "0.5", "linewidth": 0.5}
    ax.bar(edges[:-1] + shift, heights, np.diff(edges), align="edge", label="data", **colours)  # type: ignore[arg-type]
    x, top = _grid(data, edges, log), heights.max()
    marks = {"marker": "o", "markersize": 4} if data.discrete and x.size < 60 else {}
    for model in models:
        y = np.diff(model.cdf(x)) / np.diff(scale(x + shift))
        ax.plot((x[1:] + x[:-1]) / 2 + shift, y, **{"label": model.label, **marks, **style})
        top = max(top, min(np.nanmax(y), 2 * heights.max()))
    ax.set_ylim(0, 1.05 * top or 1.0)
    ax.set_ylabel(
        "Probability" if data.discrete else "Density of log10(size)" if log else "Density"
    )


def _cdf(ax: Axes, models: Sequence[Model], edges: Array, log: bool, style: Any) -> None:
    data = models[0].problem.data
    points, reached = data.empirical
    if data.scheme == "groups":
        shown = (points >= edges[0]) & (points <= edges[-1])
        ax.plot(points[shown], reached[shown], "o", color="0.2", markersize=4, label="data")
    else:
        x = np.union1d(edges[[0, -1]], points[(points > edges[0]) & (points < edges[-1])])
        ax.step(x, step_values(data.empirical, x), where="post", color="0.2", label="data")
    x = _grid(data, edges, log)
    joint = {"drawstyle": "steps-post"} if data.discrete else {}
    for model in models:
        ax.plot(x, model.cdf(x), **{"label": model.label, **joint, **style})
    ax.set_ylabel("Probability")
