"""The ogive and the empirical limited expected value."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, describe
from pyactuar.data._curve import EmpiricalFunction
from pyactuar.data._grouped import GroupedData, as_grouped
from pyactuar.data._sample import observations

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def _first_column(x: GroupedData) -> GroupedData:
    return x[:, [0, 1]]


class Ogive(EmpiricalFunction):
    """The cdf of grouped data, linear between the boundaries, as `pyactuar.ogive` returns it.

    Parameters
    ----------
    x : GroupedData
    """

    _title = "Ogive"
    _ylabel = "F(x)"

    def __init__(self, x: GroupedData) -> None:
        self._data = _first_column(x)
        self._knots, self._levels = x.boundaries, x._levels()

    def _arguments(self) -> dict[str, Any]:
        return {"x": _first_column(self._data)}

    def _identity(self) -> Any:
        return type(self), self._knots.tobytes(), self._levels.tobytes()

    def _at(self, x: Array) -> Array:
        finite = np.isfinite(self._knots)
        if not finite.any():
            return np.where(np.isinf(x), x > 0, np.nan)
        return np.where(np.isinf(x), x > 0, np.interp(x, self._knots[finite], self._levels[finite]))

    def __repr__(self) -> str:
        return f"<Ogive at {describe(self._knots)}: {describe(self._levels.round(4))}>"


class EmpiricalLEV(EmpiricalFunction):
    """The mean of min(claim, x) as a function of x, as `pyactuar.elev` returns it.

    Parameters
    ----------
    x : array_like or GroupedData
        Claims, or groups over which the claims are spread evenly.
    """

    _title = "Empirical limited expected value"
    _ylabel = "E[min(X, x)]"

    def __init__(self, x: ArrayLike | GroupedData) -> None:
        groups = as_grouped(x)
        self._data: Any = observations("x", x) if groups is None else _first_column(groups)
        if groups is None:
            self._knots, counts = np.unique(self._data, return_counts=True)
            self._low = self._high = self._knots
            self._shares = counts / counts.sum()
        else:
            self._knots, shares = groups.boundaries, groups._shares()
            self._low, self._high = self._knots[:-1][shares > 0], self._knots[1:][shares > 0]
            self._shares = shares[shares > 0]

    def _arguments(self) -> dict[str, Any]:
        return {"x": self._data[:]}

    def _identity(self) -> Any:
        return type(self), *(part.tobytes() for part in (self._low, self._high, self._shares))

    def _at(self, x: Array) -> Array:
        low, high, shares = self._low, self._high, self._shares
        below = np.append(0.0, np.cumsum(shares * (low + high) / 2))
        above = np.append(np.cumsum(shares[::-1])[::-1], 0.0)
        passed = high.searchsorted(x, "right")
        j = np.minimum(passed, high.size - 1)  # the group that x may lie in
        with np.errstate(invalid="ignore", divide="ignore"):
            reach = x - low[j]
            inside = (reach > 0) & (x < high[j])
            smaller = np.where(inside, shares[j] * reach * (reach / (high - low)[j]) / 2, 0.0)
            return below[passed] + np.where(above[passed] > 0, x * above[passed], 0.0) - smaller

    def __repr__(self) -> str:
        return f"<Empirical limited expected value, with knots {describe(self._knots)}>"
