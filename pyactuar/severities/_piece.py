"""A continuous distribution cut to an interval, then moved and stretched."""

import math
from typing import Any

import numpy as np

from pyactuar._core import Array, Call
from pyactuar.severities._continuous import Continuous, make_piece


class Piece(Continuous):
    """Y = offset + slope (X - origin), given low < X <= high.

    Layers, policy terms and splices are all mixtures of such pieces and of atoms.
    """

    def __init__(
        self, base: Continuous, low: float, high: float, origin: float, slope: float, offset: float
    ) -> None:
        first, last = base._support()
        self._base, self._origin, self._slope, self._offset = base, origin, slope, offset
        self._low, self._high = max(low, first), min(high, last)
        self._ends = tuple(offset + slope * (x - origin) for x in (self._low, self._high))
        self._regular = base._regular
        a, b = np.array([[self._low], [self._high]])
        with np.errstate(all="ignore"):
            self._weight = float(base._between(a, b)[0])
            self._before, self._after = float(base._cdf(a)[0]), float(base._sf(b)[0])

    def _recipe(self) -> Call:
        names = "base", "low", "high", "origin", "slope", "offset"
        return Call("piece", {name: getattr(self, f"_{name}") for name in names})

    def _describe(self) -> str:
        return f"<{self._base!r} between {self._low:g} and {self._high:g}>"

    def _support(self) -> tuple[Any, Any]:
        return self._ends[0], self._ends[1]

    def _x(self, y: Array) -> Array:
        x = np.clip(self._origin + (y - self._offset) / self._slope, self._low, self._high)
        return np.where(y <= self._ends[0], self._low, np.where(y >= self._ends[1], self._high, x))

    def _noise(self, x: Array) -> Any:
        underflow = 1e-305 if self._weight < 1e-10 else 0.0
        return (self._base._noise(self._x(x)) + underflow) / self._weight

    def _between(self, a: Array, b: Array) -> Array:
        left, right = self._x(a), self._x(b)
        mass = self._base._between(left, right)
        # Adding the origin rounds away digits of a narrow width: put them back.
        width = (np.clip(b, *self._support()) - np.clip(a, *self._support())) / self._slope
        narrow = (width > 0) & (width < 1e-3 * abs(right))
        if narrow.any():
            lost = (width - (right - left))[narrow] * self._base._pdf(right[narrow])
            mass[narrow] += np.where(np.isfinite(lost), lost, 0.0)
        return np.clip(mass / self._weight, 0.0, 1.0)

    def _cdf(self, x: Array) -> Array:
        return np.where(x >= self._ends[1], 1.0, self._between(np.full(x.shape, -np.inf), x))

    def _sf(self, x: Array) -> Array:
        return np.where(x <= self._ends[0], 1.0, self._between(x, np.full(x.shape, np.inf)))

    def _logsf(self, x: Array) -> Array:
        out = super()._logsf(x)
        if self._after == 0:
            far = (out < -600) & (x < self._ends[1])
            out[far] = self._base._logsf(self._x(x[far])) - np.log(self._weight)
        return out

    def _logpdf(self, x: Array) -> Array:
        out = self._base._logpdf(self._x(x)) - (np.log(self._weight) + np.log(self._slope))
        return np.where((x < self._ends[0]) | (x > self._ends[1]), -np.inf, out)

    def _levels(self, p: Array, q: Array) -> tuple[Array, Array]:
        below, above = self._before + p * self._weight, self._after + q * self._weight
        return np.minimum(below, 1.0), np.minimum(above, 1.0)

    def _rough_quantile(self, p: Array, q: Array) -> Array:
        x = self._base._rough_quantile(*self._levels(p, q))
        return np.clip(self._offset + self._slope * (x - self._origin), *self._support())

    def _quantile(self, p: Array, q: Array) -> Array:
        y = self._rough_quantile(p, q)
        # Close to an end of the piece, p or q is tiny beside the probability outside the piece, and
        # adding the two loses its digits.
        lost = np.minimum(p, q) * self._weight < 1e-5 * np.minimum(*self._levels(p, q))
        if lost.any():
            y[lost] = super()._quantile(p[lost], q[lost])
        return y

    def _rvs(self, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
        if self._weight < 0.2:
            p = np.maximum(rng.random(size), 2.0**-54)
            return self._rough_quantile(p, 1 - p)
        n, x = math.prod(size), np.empty(0)
        while x.size < n:
            draws = self._base._rvs(rng, (int((n - x.size) / self._weight * 1.05) + 8,))
            x = np.concatenate([x, draws[(draws >= self._low) & (draws <= self._high)]])
        return (self._offset + self._slope * (x[:n] - self._origin)).reshape(size)

    def _diverges(self, k: Any) -> Any:
        return self._high == np.inf and (k > 0) & (self._base._moment(np.maximum(k, 0)) == np.inf)

    def _partial(self, u: Array, k: Any) -> Array:
        out = super()._partial(u, k)
        if self._base._support()[0] >= 0 and (u == np.inf).any():
            out = np.where((u == np.inf) & self._diverges(k), np.inf, out)
        return out

    def _stop_loss(self, d: Array) -> Array:
        if self._high < np.inf:
            return super()._stop_loss(d)
        above = self._base._stop_loss(self._x(d)) * (self._slope / self._weight)
        return above + np.maximum(self._ends[0] - d, 0.0)


make_piece.supply(Piece)
