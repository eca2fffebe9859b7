"""Claim sizes on finitely many points."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core import AMOUNT_ROUNDING, Array, Call, aligned, checks, frozen, refuse_tally
from pyactuar.severities._base import Severity

# A sum of probabilities this close, relatively, to a level has reached it.
_ROUNDING = 1e-15


class Empirical(Severity):
    """The distribution of observed claims, or any distribution on finitely many points.

    Parameters
    ----------
    claims : array_like
        The amounts, in any order, repeats allowed.
    weights : array_like, optional
        A non-negative weight for each claim; they are scaled to sum to 1. Equal by default.

    Examples
    --------
    >>> claims = Empirical([100, 250, 250, 1400])
    >>> claims.mean(), claims.cdf(250), claims.lev(1000)
    (500.0, 0.75, 400.0)
    """

    # The absolute rounding error of the points, where they are differences of larger amounts.
    _blur = 0.0

    def __init__(self, claims: ArrayLike, weights: ArrayLike | None = None) -> None:
        refuse_tally("claims", claims, "give Empirical(table.index, weights=table.to_numpy())")
        claims, weights = aligned(claims=claims, weights=weights)
        amounts = checks.vector("claims", claims)
        given = (
            np.ones(amounts.size) if weights is None else shares(weights, amounts.size, "claims")
        )
        self._points, where = np.unique(amounts[given > 0], return_inverse=True)
        counts = np.bincount(where, given[given > 0])
        self._weights = frozen(counts)
        frozen(self._points)
        rising, falling = np.cumsum(counts), np.cumsum(counts[::-1])[::-1]
        self._masses = counts / counts.sum()
        self._below = np.concatenate([[0.0], rising / rising[-1]])
        self._above = np.concatenate([falling / falling[0], [0.0]])

    def _arguments(self) -> dict[str, Any]:
        return {"claims": self._points, "weights": self._weights}

    def _recipe(self) -> Call | None:
        if self._blur:
            return Call("atoms", self._arguments() | {"blur": self._blur})
        return super()._recipe()

    def _identity(self) -> Hashable:
        return (self._points + 0.0).tobytes(), self._masses.tobytes()

    def _atoms(self, top: float) -> Array:
        return self._points

    def _describe(self) -> str:
        low, high = self._support()
        return f"<Empirical: {self._points.size} distinct amounts from {low:g} to {high:g}>"

    def _support(self) -> tuple[Any, Any]:
        return self._points[0], self._points[-1]

    def _rank(self, x: Any) -> Any:
        return np.searchsorted(self._points, x, side="right")

    def _cdf(self, x: Array) -> Array:
        return self._below[self._rank(x)]

    def _sf(self, x: Array) -> Array:
        return self._above[self._rank(x)]

    def _logpdf(self, x: Array) -> Array:
        return np.full(x.shape, -np.inf)

    def _pmf(self, x: Array) -> Array:
        first, end = np.searchsorted(self._points, x - self._slack(x)), self._through(x)
        out = np.where(end > first, self._masses[end - 1], 0.0)
        several = end - first > 1
        ranges = zip(first[several], end[several], strict=True)
        out[several] = [self._masses[i:j].sum() for i, j in ranges]
        return out

    def _slack(self, x: Any) -> Any:
        """Return how far from x a point may lie and still be the same amount."""
        return np.where(np.isfinite(x), AMOUNT_ROUNDING * abs(x) + self._blur, 0.0)

    def _snap(self, x: Array) -> Array:
        end = self._through(x)
        return np.where(end > 0, np.maximum(x, self._points[end - 1]), x)

    def _quantile(self, p: Array, q: Array) -> Array:
        return self._points[first_reaching(self._below, self._above, p, q)]

    def _powers(self, k: float) -> Array:
        if self._points[0] < 0 and not k.is_integer():
            raise ValueError(
                f"order={k:g} has no meaning for negative claims: give a whole number."
            )
        return self._points**k * self._masses

    def _moment(self, k: Any) -> Any:
        return np.reshape([self._powers(float(j)).sum() for j in np.ravel(k)], np.shape(k))

    def _var(self) -> Any:
        return np.square(self._points - self._moment(1.0)) @ self._masses

    def _lev(self, u: Array, k: Any = 1.0) -> Array:
        i, out = self._rank(u), np.empty(u.shape)
        for order in np.unique(k):
            sums = np.concatenate([[0.0], np.cumsum(self._powers(float(order)))])
            out = np.where(k == order, sums[i], out)
        return out + np.where(self._above[i] > 0, u**k * self._above[i], 0.0)

    def _stop_loss(self, d: Array) -> Array:
        areas = np.append(np.diff(self._points) * self._above[1:-1], 0.0)
        i = np.minimum(self._rank(d), self._points.size - 1)
        return np.cumsum(areas[::-1])[::-1][i] + np.maximum(self._points[i] - d, 0) * self._above[i]

    def _through(self, x: Any) -> Any:
        """Return how many points are at or below x, up to rounding."""
        return self._rank(x + self._slack(x))

    def _between(self, a: Array, b: Array) -> Array:
        ranges = zip(self._through(a).flat, self._through(b).flat, strict=True)
        return np.reshape([self._masses[i:j].sum() for i, j in ranges], a.shape)

    def _positions(self, start: float, step: float) -> Array:
        position = (self._points - start) / step
        nearest = np.rint(position)
        slack = (self._slack(self._points) + AMOUNT_ROUNDING * abs(start)) / step
        return np.where(abs(position - nearest) <= slack, nearest, position)

    def _bins(self, start: float, step: float, n: int, left_closed: bool = False) -> Array:
        position = self._positions(start, step)
        return _collect(
            np.floor(position) if left_closed else np.ceil(position) - 1, self._masses, n
        )

    def _shares(self, start: float, step: float, n: int) -> tuple[Array, Array]:
        position = self._positions(start, step)
        cell = np.ceil(position) - 1
        left = _collect(cell, self._masses * (cell + 1 - position), n)
        return left, _collect(cell, self._masses * (position - cell), n)

    def _piece(
        self, low: float, high: float, origin: float, slope: float, offset: float
    ) -> Severity:
        part = slice(self._through(low), self._through(high))
        amounts = np.minimum(self._points[part], high)
        blur = slope * (self._blur + AMOUNT_ROUNDING * abs(origin))
        return computed_atoms(offset + slope * (amounts - origin), self._masses[part], blur)


def computed_atoms(claims: ArrayLike, weights: ArrayLike | None, blur: float) -> Empirical:
    """Return atoms whose amounts carry an absolute rounding error of up to ``blur``."""
    atoms = Empirical(claims, weights)
    atoms._blur = blur
    return atoms


def _collect(cell: Array, masses: Array, n: int) -> Array:
    inside = (cell >= 0) & (cell < n)
    return np.bincount(cell[inside].astype(np.intp), masses[inside], n).astype(float, copy=False)


def first_reaching(below: Array, above: Array, p: Array, q: Array) -> Any:
    """Return the first part whose cumulative weight reaches p = 1 - q, up to rounding.

    ``below`` and ``above`` hold the weight before each part and from it on, and one more entry.
    """
    rising = np.searchsorted(below[1:], p * (1 - _ROUNDING))
    # A level such as 0.9 is only known to half a unit in its last place, and so is 1 - 0.9.
    slack = np.where(1 - p == q, np.minimum(1.2e-16, 1e-9 * q), 0.0)
    falling = np.searchsorted(-above[1:], -(q * (1 + _ROUNDING) + slack))
    return np.minimum(np.where(p <= q, rising, falling), below.size - 2)


def shares(weights: Any, n: int, of: str, name: str = "weights") -> Array:
    """Return n checked weights: non-negative, and not all 0."""
    given = checks.vector(name, weights)
    if given.size != n:
        raise ValueError(f"{name} has {given.size} entries and {of} has {n}: give one for each.")
    if given.min() < 0 or not 0 < given.sum() < np.inf:
        raise ValueError(
            f"{name}={checks.show(weights)} is out of range: give numbers of 0 or more, not all 0."
        )
    return given
