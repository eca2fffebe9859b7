"""actuar's functions of claims data."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import data
from pyactuar._core import checks
from pyactuar.actuar.aggregate import for_matplotlib
from pyactuar.actuar.distributions._calls import r_spelling

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

# The default rule. It is recognised by identity, since breaks that were typed mean raw claims.
_STURGES = "".join(["Stur", "ges"])
_WITHOUT_EFFECT = (
    "row.names",
    "row_names",
    "check.rows",
    "check_rows",
    "check.names",
    "check_names",
)


def grouped_data(
    *columns: ArrayLike,
    breaks: Any = _STURGES,
    include_lowest: bool = True,
    right: bool = True,
    nclass: int | None = None,
    group: bool = False,
    **named: ArrayLike,
) -> data.GroupedData:
    """Return grouped data, from boundaries and counts or from raw claims.

    Parameters
    ----------
    *columns, **named : array_like
        First the boundaries, and then one or more columns of counts, each with one entry fewer.
        Keywords name the columns. A single vector holds raw claims, and so do all of them if
        ``breaks``, ``nclass`` or ``group`` is given.
    breaks : array_like, int, str or callable
        For raw claims: the boundaries, about how many groups there should be, one of the rules
        "Sturges", "Scott" and "FD", or a function of the claims that returns any of those.
    include_lowest : bool
        Count a raw claim that lies on the open end of the outermost group.
    right : bool
        Whether a group includes its upper boundary, and not its lower one.
    nclass : int, optional
        About how many groups there should be.
    group : bool
        Take every vector for raw claims.

    Examples
    --------
    >>> grouped_data(size=[0, 25, 50, 100], fire=[30, 31, 57], theft=[26, 33, 31])
            size  fire  theft
    0    (0, 25]    30     26
    1   (25, 50]    31     33
    2  (50, 100]    57     31
    >>> grouped_data([141, 16, 46, 40, 351], breaks=[0, 100, 500]).counts
    array([3., 2.])
    """
    lowest = checks.flag("include_lowest", named.pop("include.lowest", include_lowest))
    right, group = checks.flag("right", right), checks.flag("group", group)
    named = {name: value for name, value in named.items() if name not in _WITHOUT_EFFECT}
    if not columns and not named:
        raise TypeError("grouped_data has no data: give boundaries and counts, or raw claims.")
    if len(columns) == 1 and not named and (ready := data.as_grouped(columns[0])) is not None:
        return ready[:]
    raw = group or len(columns) + len(named) == 1 or breaks is not _STURGES or nclass is not None
    defaults = ["Group"] * (not raw) + ["n", *(f"n{i + 2}" for i in range(len(columns)))]
    vectors: dict[str, Any] = {}
    for default, values in zip(defaults, columns, strict=False):
        name = getattr(values, "name", None)
        name = name if isinstance(name, str) else default
        while name in vectors or name in named:
            name += "_"
        vectors[name] = values
    vectors |= named
    if not raw:
        heading = next(iter(vectors))
        return data.GroupedData(vectors.pop(heading), vectors, heading, right)

    if nclass is not None and breaks is not _STURGES:
        raise ValueError("breaks and nclass both set the groups: give only one of them.")
    claims = {name: data.observations(name, values) for name, values in vectors.items()}
    rule = breaks if nclass is None else nclass
    edges = data.boundaries_for(next(iter(claims.values())), rule)
    if len(claims) > 1 and any(x.min() < edges[0] or x.max() > edges[-1] for x in claims.values()):
        edges = data.boundaries_for(np.concatenate(list(claims.values())), rule)
    counts = {name: data.counted(name, x, edges, right, lowest) for name, x in claims.items()}
    return data.GroupedData(edges, counts, right=right)


def _grouped(x: Any, breaks: Any, nclass: int | None, **rules: bool) -> data.GroupedData:
    """Return grouped data as they are, and raw claims in groups."""
    if (groups := data.as_grouped(x)) is None:
        return grouped_data(x=x, breaks=breaks, nclass=nclass, group=True, **rules)  # type: ignore[arg-type]
    if breaks is not _STURGES or nclass is not None:
        raise ValueError("x is grouped already: leave out breaks and nclass.")
    return groups


@r_spelling
def ogive(
    x: data.GroupedData | ArrayLike,
    y: ArrayLike | None = None,
    breaks: Any = _STURGES,
    nclass: int | None = None,
) -> data.Ogive:
    """Return the cdf of grouped data: a function that is linear between the boundaries.

    Parameters
    ----------
    x : GroupedData or array_like
        Grouped data, raw claims, or with ``y`` the boundaries.
    y : array_like, optional
        The counts.
    breaks, nclass
        How to group raw claims, as in `grouped_data`.

    Examples
    --------
    >>> ogive([0, 100, 500], [3, 1])([50, 300])
    array([0.375, 0.875])
    """
    return data.Ogive(_grouped(x if y is None else grouped_data(x=x, y=y), breaks, nclass))  # type: ignore[arg-type]


def elev(x: data.GroupedData | ArrayLike) -> data.EmpiricalLEV:
    """Return the empirical limited expected value: the mean of min(claim, u), as a function of u.

    Grouped claims are spread evenly over their groups.

    Examples
    --------
    >>> elev([100, 300, 800])([200, 1000]).round(2)
    array([166.67, 400.  ])
    """
    return data.EmpiricalLEV(x)


@r_spelling
def emm(x: data.GroupedData | ArrayLike, order: ArrayLike = 1, na_rm: bool = False) -> Any:
    """Return empirical raw moments.

    Parameters
    ----------
    x : GroupedData, array_like or pandas.DataFrame
        Claims, or a column of claims for each of several samples. Grouped claims are spread evenly
        over their groups, so the variance from these moments differs a little from `var`.
    order : float or array_like
        0 or more.
    na_rm : bool
        Leave out missing values.

    Returns
    -------
    float, numpy.ndarray, pandas.Series or pandas.DataFrame
        A float or an array by order. For several columns, a Series or a DataFrame by column.

    Examples
    --------
    >>> emm([1, 2, 6], [1, 2]).round(3), emm(grouped_data([0, 10, 20], [3, 1]))
    (array([ 3.   , 13.667]), 7.5)
    """
    if (groups := data.as_grouped(x)) is not None:
        return groups.moment(order)
    columns: dict[Any, Any] = {"x": x}
    if np.ndim(x) == 2:  # type: ignore[arg-type]
        table = checks.floats("x", x)
        labels = list(getattr(x, "columns", range(table.shape[1])))
        if len(set(labels)) < len(labels):
            raise ValueError("x has two columns of the same name: rename one of them.")
        columns = dict(zip(labels, table.T, strict=True))
    columns = {label: data.observations("x", values, na_rm) for label, values in columns.items()}
    orders = data.checked_orders(order, np.concatenate(list(columns.values())))
    moments = {k: [float(np.mean(v**j)) for j in orders.ravel()] for k, v in columns.items()}
    return data.by_order(moments, orders)


@r_spelling
def hist(
    x: data.GroupedData | ArrayLike,
    breaks: Any = _STURGES,
    freq: bool | None = None,
    probability: bool | None = None,
    include_lowest: bool = True,
    right: bool = True,
    *,
    nclass: int | None = None,
    plot: bool = True,
    main: str | None = None,
    xlab: str | None = None,
    ylab: str | None = None,
    xlim: ArrayLike | None = None,
    ylim: ArrayLike | None = None,
    add: bool = False,
    ax: Axes | None = None,
    **style: Any,
) -> data.Histogram:
    """Draw the histogram of grouped data or of raw claims, and return its figures.

    Parameters
    ----------
    x : GroupedData or array_like
    breaks, include_lowest, right, nclass
        How to group raw claims, as in `grouped_data`.
    freq, probability : bool, optional
        Draw counts, or their opposite, densities. By default counts if the groups are equally
        wide. ``prob`` is short for ``probability``.
    plot : bool
        False only returns the figures.
    main, xlab, ylab, xlim, ylim, add, ax
        As in `plot`.
    **style
        R's ``col`` and ``border``, or what matplotlib's ``bar`` takes.

    Examples
    --------
    >>> hist(grouped_data([0, 10, 50], [3, 1]), plot=False).density
    array([0.075  , 0.00625])
    """
    bars = _grouped(x, breaks, nclass, include_lowest=include_lowest, right=right).hist()
    probability = style.pop("prob", probability)
    if freq is not None:
        freq = checks.flag("freq", freq)
    if probability is not None:
        if checks.flag("probability", probability) == freq:
            raise ValueError("freq and probability contradict each other: give only one of them.")
        freq = not probability
    if checks.flag("plot", plot):
        if checks.flag("add", add) and ax is None:
            import matplotlib.pyplot as plt

            ax = plt.gca()
        for theirs, ours in ("col", "color"), ("border", "edgecolor"):
            if theirs in style:
                style[ours] = for_matplotlib({"col": style.pop(theirs)}, False)["color"]
        ax = bars.plot(ax, freq=freq, xlim=xlim, **style)
        labels = {"title": main, "xlabel": xlab, "ylabel": ylab, "ylim": ylim}
        ax.set(**{name: value for name, value in labels.items() if value is not None})
    return bars
