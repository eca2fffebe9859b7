"""Claims that are known only by the group they fall in."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, Call, Viewed, aligned, checks
from pyactuar.data._breaks import checked_boundaries
from pyactuar.data._histogram import Histogram
from pyactuar.data._sample import QUARTILES, figures, six_figures

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike


class GroupedData(Viewed):
    """Numbers of claims between boundaries, as `pyactuar.grouped_data` returns them.

    It is indexed like R's, but from 0: ``g[rows, columns]``, where column 0 holds the boundaries.
    ``g[:, 0]`` and ``g[:, 1]`` are arrays, and so is ``g["name"]``. ``g[1:3]`` and ``g[:, [0, 2]]``
    are grouped data. Counts and boundaries can be assigned in the same way.

    `mean`, `var`, `sd` and `moment` give a float for one column of counts, and otherwise a
    value for each. Everything else reads the first column, as in R.

    Parameters
    ----------
    boundaries : array_like
        In rising order. The last may be ``inf``.
    counts : dict
        One or more columns of counts by name, each with one entry fewer than the boundaries.
    name : str
        The heading of the groups.
    right : bool
        Whether a group includes its upper boundary, and not its lower one.

    Examples
    --------
    >>> g = GroupedData([0, 25, 50, 100], {"n": [30, 31, 57]})
    >>> g[1:]
           Group   n
    1   (25, 50]  31
    2  (50, 100]  57
    >>> g[:, 0], round(g.mean(), 2)
    (array([  0.,  25.,  50., 100.]), 49.26)
    """

    __hash__ = None  # type: ignore[assignment]

    def __init__(
        self,
        boundaries: ArrayLike,
        counts: Mapping[str, ArrayLike],
        name: str = "Group",
        right: bool = True,
    ) -> None:
        self._edges = checked_boundaries(name, boundaries)
        self._name, self._right, self._first_row = name, checks.flag("right", right), 0
        if not isinstance(counts, Mapping) or not counts:
            raise TypeError(f"counts={checks.show(counts)} is no dict: give columns by name.")
        columns = aligned(**{str(label): column for label, column in counts.items()})
        self._counts = {k: self._checked(k, v) for k, v in zip(counts, columns, strict=True)}

    def _checked(self, label: str, values: Any) -> Array:
        column = checks.vector(label, values)
        if column.size != len(self):
            raise ValueError(
                f"{label} has {column.size} counts for {self._edges.size} boundaries: give one "
                "more boundary than counts, or group=True if these are raw claims."
            )
        if column.min() < 0:
            i = int(column.argmin())
            raise ValueError(f"{label}[{i}] is {column[i]:g}: give counts of 0 or more.")
        return column

    @property
    def boundaries(self) -> Array:
        """The boundaries of the groups."""
        return self._edges.copy()

    @property
    def counts(self) -> Array:
        """The first column of counts."""
        return next(iter(self._counts.values())).copy()

    @property
    def columns(self) -> list[str]:
        """The heading of the groups, and then those of the counts."""
        return [self._name, *self._counts]

    @property
    def right(self) -> bool:
        """Whether a group includes its upper boundary, and not its lower one."""
        return self._right

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of groups and of columns, that of the boundaries included."""
        return len(self), len(self.columns)

    def __len__(self) -> int:
        return self._edges.size - 1

    def __array__(self, *args: Any, **kwargs: Any) -> Array:
        raise TypeError("Grouped data are no vector: take their boundaries or their counts.")

    def _located(self, key: Any) -> tuple[Any, Any]:
        """Return the positions of the rows and of the columns that an index asks for."""
        by_name = isinstance(key, str) or (
            isinstance(key, list) and key and isinstance(key[0], str)
        )
        pair = (
            key if isinstance(key, tuple) else (slice(None), key) if by_name else (key, slice(None))
        )
        if len(pair) != 2:
            raise IndexError(f"{checks.show(key)} is no index: give [rows] or [rows, columns].")
        rows, columns = pair

        def position(column: Any) -> Any:
            if isinstance(column, str) and column not in self.columns:
                raise KeyError(f"{column!r} is no column: choose from {self.columns}.")
            return self.columns.index(column) if isinstance(column, str) else column

        columns = list(map(position, columns)) if isinstance(columns, list) else position(columns)
        return np.arange(len(self))[rows], np.arange(len(self.columns))[columns]

    def _span(self, rows: Any) -> slice:
        """Return the positions of the boundaries of adjacent rows."""
        rows = np.atleast_1d(rows)
        if not rows.size or (np.diff(rows) != 1).any():
            raise ValueError(
                f"The rows {checks.show(rows.tolist())} are not adjacent groups: take a run of "
                "rows in order, or use to_frame()."
            )
        return slice(rows[0], rows[-1] + 2)

    def __getitem__(self, key: Any) -> Any:
        rows, columns = self._located(key)
        names = [self.columns[j] for j in np.atleast_1d(columns) if j]
        if not names:
            return self._edges[self._span(rows)].copy()
        if np.size(columns) == 1:
            values = self._counts[names[0]][rows]
            return values if np.ndim(values) else float(values)
        rows = np.atleast_1d(rows)
        if 0 not in columns:
            return self.to_frame().iloc[rows][names]
        counts = {name: self._counts[name][rows] for name in names}
        part = GroupedData(self._edges[self._span(rows)], counts, self._name, self._right)
        part._first_row = self._first_row + int(rows[0])
        return part

    def __setitem__(self, key: Any, value: ArrayLike) -> None:
        rows, columns = self._located(key)
        columns, values = np.atleast_1d(columns), checks.floats("value", value)
        if 0 in columns:
            if columns.size > 1:
                raise ValueError("Boundaries and counts cannot be set together: name one column.")
            edges = self.boundaries
            edges[self._span(rows)] = values
            self._edges = checked_boundaries(self._name, edges)
            return
        rows, names = np.atleast_1d(rows), [self.columns[j] for j in columns]
        table = np.column_stack([self._counts[name] for name in names])
        table[rows] = values.reshape(-1, 1) if len(names) == 1 else values
        self._counts |= {name: self._checked(name, table[:, j]) for j, name in enumerate(names)}

    def _shares(self, label: str | None = None) -> Array:
        """Return the share of a column's claims that each group holds."""
        label = self.columns[1] if label is None else label
        if not (column := self._counts[label]).any():
            raise ValueError(f"{label} has only counts of 0: give at least one claim.")
        return column / column.sum()

    def _average(self, label: str | None, values: Array) -> float:
        shares = self._shares(label)
        return float(shares[shares > 0] @ values[shares > 0])

    def _by_column(self, values: list[float]) -> Any:
        return values[0] if len(values) == 1 else figures(values, list(self._counts))

    @property
    def _mids(self) -> Array:
        with np.errstate(invalid="ignore"):
            return (self._edges[1:] + self._edges[:-1]) / 2

    def mean(self) -> float | pd.Series:
        """Return the mean, with each claim at the middle of its group; ``inf`` if one is open."""
        return self._by_column([self._average(label, self._mids) for label in self._counts])

    def var(self) -> float | pd.Series:
        """Return the sample variance, with each claim at the middle of its group."""
        values = []
        for label, column in self._counts.items():
            n = float(column.sum())
            with np.errstate(invalid="ignore"):
                squares = np.square(self._mids - self._average(label, self._mids))
            values.append(self._average(label, squares) * n / (n - 1) if n > 1 else math.nan)
        return self._by_column(values)

    def sd(self) -> float | pd.Series:
        """Return the square root of `var`."""
        return self.var() ** 0.5

    def moment(self, order: ArrayLike = 1) -> Any:
        """Return raw moments, with the claims spread evenly over each group. See `emm`."""
        orders = checked_orders(order, self._edges)
        powers = [uniform_moment(self._edges[:-1], self._edges[1:], k) for k in orders.ravel()]
        table = {label: [self._average(label, p) for p in powers] for label in self._counts}
        return by_order(table, orders)

    def quantile(self, probs: ArrayLike = QUARTILES, type: int | None = None) -> Array:
        """Return the inverse of the ogive. Where that is flat, this is the right end, as in R."""
        if type is not None:
            raise ValueError(f"type={checks.show(type)} does not apply to groups: leave it out.")
        q, edges = checks.levels("probs", probs).ravel(), self._edges
        levels = self._levels()
        j = np.minimum(levels.searchsorted(q, "right"), len(self)) - 1
        with np.errstate(invalid="ignore", divide="ignore"):
            share = (q - levels[j]) / (levels[j + 1] - levels[j])
            inside = (1 - share) * edges[j] + share * edges[j + 1]
        return np.select([q == 1, share == 0], [edges[-1], edges[j]], inside)

    def _levels(self) -> Array:
        """Return the share of the claims up to each boundary."""
        self._shares()
        reached = np.append(0.0, self.counts.cumsum())
        return reached / reached[-1]

    def summary(self) -> pd.Series:
        """Return the ends, the quartiles and the mean, under R's labels."""
        return six_figures(np.insert(self.quantile(), 3, self._average(None, self._mids)))

    def hist(self) -> Histogram:
        """Return the histogram, without drawing it."""
        if not np.isfinite(self._edges).all():
            raise ValueError(
                f"{self._name} has an infinite boundary, so a bar would have no width: leave "
                "that group out, as in g[:-1], or give it a finite end."
            )
        density = self._shares() / np.diff(self._edges)
        return Histogram(self.boundaries, self.counts, density, self._mids)

    def plot(self, ax: Axes | None = None, *, xlim: ArrayLike | None = None, **style: Any) -> Axes:
        """Draw the histogram, and return the axes."""
        return self.hist().plot(ax, xlim=xlim, **style)

    def to_frame(self) -> pd.DataFrame:
        """Return a DataFrame, whose first column holds the groups as intervals."""
        import pandas as pd

        def plain(x: Array) -> Any:
            return x.astype(np.int64) if (np.abs(x) < 2**53).all() and not (x % 1).any() else x

        groups = pd.IntervalIndex.from_breaks(
            plain(self._edges), "right" if self._right else "left"
        )
        columns = {self._name: groups} | {k: plain(v) for k, v in self._counts.items()}
        return pd.DataFrame(columns, index=range(self._first_row, self._first_row + len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, GroupedData):
            return NotImplemented
        return (
            self.to_frame().reset_index(drop=True).equals(other.to_frame().reset_index(drop=True))
        )

    def __reduce__(self) -> tuple[Any, ...]:
        given = {"counts": self._counts, "name": self._name, "right": self._right}
        return Call("data.GroupedData", {"boundaries": self._edges, **given}).reduced()

    def __repr__(self) -> str:
        return repr(self.to_frame())

    def _view(self) -> Iterator[Any]:
        yield self.to_frame()


def uniform_moment(low: Array, high: Array, k: float) -> Array:
    """Return E[X^k] for X uniform between two amounts, which may be equal or nearly so."""
    with np.errstate(all="ignore"):
        gap = (high - low) / high
        narrow = high**k * -np.expm1((k + 1) * np.log1p(-gap)) / ((k + 1) * gap)
        wide = (high ** (k + 1) - low ** (k + 1)) / ((k + 1) * (high - low))
        same = (low == high) | (high == np.inf) | (k == 0)
        return np.select([same, np.abs(gap) < 0.5], [high**k, narrow], wide)


def checked_orders(order: Any, amounts: Array) -> Array:
    """Return the orders of moments, as an array of no or one dimension."""
    orders = np.asarray(checks.parameter("order", order, at_least=0))
    if (orders % 1).any() and np.nanmin(amounts) < 0:
        raise ValueError(
            f"order={checks.show(order)} has no meaning for negative amounts: give whole numbers."
        )
    return orders.ravel() if orders.ndim else orders


def by_order(table: dict[Any, list[float]], orders: Array) -> Any:
    """Return moments by column and order, leaving out an axis of one column or of a bare order."""
    if len(table) == 1:
        (values,) = table.values()
        return np.array(values) if orders.ndim else values[0]
    import pandas as pd

    frame = pd.DataFrame(table, index=[int(k) if k % 1 == 0 else k for k in orders.ravel()]).T
    return frame if orders.ndim else frame.iloc[:, 0].rename(None)


def as_grouped(x: Any) -> GroupedData | None:
    """Return grouped data, also from the counts of ``pandas.cut``; None for anything else."""
    if isinstance(x, GroupedData):
        return x
    if getattr(x, "ndim", 0) != 1 or not hasattr(x, "sort_index") or not len(x):
        return None
    if not hasattr(x.index[0], "left") or x.dtype.kind not in "iuf":
        return None
    if x.name == "proportion":
        raise ValueError("The groups hold proportions: give counts, without normalize=True.")
    import pandas as pd

    x = pd.Series(x.to_numpy(), pd.IntervalIndex(x.index)).sort_index()
    left, right = (checks.floats("The groups", end) for end in (x.index.left, x.index.right))
    if (left[1:] != right[:-1]).any():
        raise ValueError("The groups are not adjacent: give every group, also those of count 0.")
    return GroupedData(np.append(left, right[-1]), {"n": x}, right=x.index.closed != "left")
