"""What every distribution with a density shares: accurate cell masses, and numerical moments."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar._core import Array, Hook
from pyactuar._numerics.special import everywhere
from pyactuar.severities import _quadrature
from pyactuar.severities._base import Severity

# A difference of two tail probabilities is kept while it is at least this share of the larger.
_CANCELLATION = 1e-3
# Shorter lattices are quicker without the pass over the density.
_LONG = 600
_BLOCK = 8192

# Supplied by _piece.py.
make_piece: "Hook[[Continuous, float, float, float, float, float], Severity]" = Hook()


class Continuous(Severity):
    """A distribution without atoms."""

    # Whether the density is known to have no spike that could hide between smooth samples of it.
    _regular = True
    # Whether the density falls faster than any power at 0, so that all negative moments exist.
    _vanishes = False

    def _noise(self, x: Array) -> Any:
        """Return the absolute error of the tail probability at x, beyond its relative error."""
        return 0.0

    def _rough_quantile(self, p: Array, q: Array) -> Array:
        """Return quantiles whose levels need only be right to an absolute error."""
        return self._quantile(p, q)

    def _partial_mean(self, x: Array, upper: bool) -> Array | None:
        """Return E[X; X > x] or E[X; X <= x] if there is a quick formula, and otherwise None."""
        return None

    def _partial(self, u: Array, k: Any) -> Array:
        """Return E[X^k; X <= u]."""

        def kernel(part: "Continuous", u: Array, k: float) -> Array:
            low = part._support()[0]
            if low < 0 and not k.is_integer():
                raise ValueError(
                    f"order={k:g} has no meaning for {part!r}, which takes negative values: "
                    "give a whole number."
                )
            if k < 0 and low <= 0 and not part._vanishes:
                raise ValueError(f"order={k:g} is not available for {part!r}: give 0 or more.")
            return _quadrature.partial_moment(part, u, k)

        return self._each(kernel, u, k)

    def _each(self, kernel: Callable[..., Array], x: Array, k: Any) -> Array:
        """Run a kernel that needs single numbers for the parameters and for k."""
        out = np.empty(x.shape)
        for order in np.unique(k):
            mask = np.broadcast_to(k == order, x.shape)
            out[mask] = kernel(self, x[mask], float(order))
        return out

    def _moment(self, k: Any) -> Any:
        shape = np.broadcast_shapes(np.shape(k), self._shape)
        if shape:
            return self._partial(np.full(shape, np.inf), k)
        k = float(k)
        known = vars(self).setdefault("_known_moments", {})
        if k not in known:
            known[k] = self._partial(np.full(1, np.inf), k)[0]
        return known[k]

    def _var(self) -> Any:
        def kernel(part: "Continuous", x: Array, k: float) -> Any:
            finite = part._moment(2.0) < np.inf
            return _quadrature.variance(part, float(part._moment(1.0))) if finite else np.inf

        var = super()._var()
        if everywhere(var > 1e-3 * self._moment(1.0) ** 2):
            return var
        return self._each(kernel, np.zeros(self._shape or 1), 2.0).reshape(self._shape)

    def _lev(self, u: Array, k: Any = 1.0) -> Array:
        tail = self._sf(u)
        return self._partial(u, k) + np.where(tail > 0, u**k * tail, 0.0)

    def _stop_loss(self, d: Array) -> Array:
        above = self._partial_mean(d, True)
        if above is not None:
            part = d * (tail := self._sf(d))
            if (lost := (tail < 1e-290) & (d > 1) & (above > 0)).any():  # the product is in range
                part = np.where(lost, np.exp(np.log(d) + self._logsf(d)), part)
            out = np.where(d == np.inf, 0.0, above - part)
            if (out >= 1e-4 * above).all():
                return out
        return self._each(lambda part, d, k: _quadrature.stop_loss(part, d), d, 1.0)

    def _piece(
        self, low: float, high: float, origin: float, slope: float, offset: float
    ) -> Severity:
        return make_piece(self, low, high, origin, slope, offset)

    def _difference(self, a: Array, b: Array) -> tuple[Array, Array]:
        """Return P(a < X <= b) from the nearer tail, and the size of what was subtracted."""
        if a.ndim == 1 and a.size > 1 and (a[1:] == b[:-1]).all():
            edges = np.concatenate([a, b[-1:]])
            return _steps(self._sf(edges), lambda m: self._cdf(edges[:m]))
        tail = self._sf(a)
        mass = tail - self._sf(b)
        lower = tail > 0.5
        if lower.any():
            tail[lower] = self._cdf(b[lower])
            mass[lower] = tail[lower] - self._cdf(a[lower])
        return np.maximum(mass, 0.0), tail

    def _between(self, a: Array, b: Array) -> Array:
        mass, tail = self._difference(a, b)
        poor = mass < _CANCELLATION * tail + 1e13 * self._noise(a)
        if np.count_nonzero(poor):
            a, b = np.clip(a, *self._support()), np.clip(b, *self._support())
            poor &= (a < b) & np.isfinite(b - a)
            mass[poor] = _quadrature.expect(self, lambda a, t, i: np.ones(1), a[poor], b[poor])
        return mass

    def _bins(self, start: float, step: float, n: int, left_closed: bool = False) -> Array:
        if n < _LONG:
            edges = start + step * np.arange(n + 1.0)
            return self._between(edges[:-1], edges[1:])
        mass, _, rest = self._sample(start, step, n, False)
        if rest.size:
            mass[rest] = self._between(start + step * rest, start + step * (rest + 1))
        return mass

    def _shares(self, start: float, step: float, n: int) -> tuple[Array, Array]:
        if n < _LONG:
            return self._split(start, step, np.arange(n))
        mass, lean, rest = self._sample(start, step, n, True)
        mass *= 0.5
        left, right = mass - lean, mass + lean
        if self._regular and rest.size:
            (left[rest], right[rest]), done = _quadrature.gentle_shares(
                self, start + step * rest, step
            )
            rest = rest[~done]
        if rest.size:
            left[rest], right[rest] = self._split(start, step, rest)
        return left, right

    def _sample(self, start: float, step: float, n: int, moments: bool) -> tuple[Array, Array, Any]:
        """Integrate over each cell the quartic through the density at five midpoints.

        Returns the masses, their first moments about the midpoints in steps, and the cells where
        the fourth differences are too large for 13 digits. The others are the very cells where
        differences of the cdf cancel, and they cost one value of the density each.
        """
        mass, lean = np.empty(n), np.empty(n if moments else 0)
        good = np.empty(n, dtype=bool)
        for first in range(0, n, _BLOCK):
            last = min(first + _BLOCK, n)
            f = self._pdf(start + step * np.arange(first - 2.5, last + 3))
            second = f[2:] + f[:-2] - 2 * f[1:-1]
            fourth = second[2:] + second[:-2] - 2 * second[1:-1]
            smooth = abs(fourth) < 1e-10 * f[2:-2] - 1e-305
            good[first:last] = smooth[2:] & smooth[1:-1] & smooth[:-2]
            mass[first:last] = step * (f[3:-3] + second[2:-2] / 24 - fourth[1:-1] * (17 / 5760))
            if moments:
                third = second[3:-1] - second[1:-3]
                lean[first:last] = step * ((f[4:-2] - f[2:-4]) / 24 - third * (17 / 2880))
        if not self._regular:
            edges = start + step * np.arange(n + 1.0)
            exact, tail = self._difference(edges[:-1], edges[1:])
            good &= abs(mass - exact) <= 1e-11 * tail + 10 * self._noise(edges[1:])
        rest = np.flatnonzero(~good)
        if rest.size > _LONG:
            # Past the end of the support, or once the tail underflows, nothing is left to compute.
            probes = rest[:: rest.size // 64]
            x = start + step * probes
            ended = (self._sf(x) + self._noise(x) == 0) | (x >= self._support()[1])
            end = probes[ended.argmax()] if ended.any() else n
            mass[end:], lean[end:], rest = 0.0, 0.0, rest[rest < end]
        return mass, lean, rest

    def _split(self, start: float, step: float, cells: Any) -> tuple[Array, Array]:
        """Return the shares of some cells: by formula where little cancels, or by quadrature."""
        a, b = start + step * cells, start + step * (cells + 1)
        left, right = np.zeros((2, cells.size))
        poor = np.ones(cells.size, dtype=bool)
        run = int(np.count_nonzero(cells[:_LONG] == cells[0] + np.arange(min(cells.size, _LONG))))
        edges = np.concatenate([a[:run], b[run - 1 : run]])
        above = self._partial_mean(edges, True)
        if above is not None:
            mass, tail = _steps(self._sf(edges), lambda m: self._cdf(edges[:m]))
            moment, size = _steps(above, lambda m: self._partial_mean(edges[:m], False))
            left[:run] = (edges[1:] * mass - moment) / step
            right[:run] = (moment - edges[:-1] * mass) / step
            # A tail probability of exp(-t) has a relative error of about t times the machine's
            # precision.
            least = (size + abs(edges[1:]) * tail) * (7 - np.log(tail)) * (3e-5 / step)
            poor[:run] = ~(np.minimum(left[:run], right[:run]) >= least)
        if np.count_nonzero(poor):
            left[poor] = right[poor] = 0.0
            low, high = np.clip(a, *self._support()), np.clip(b, *self._support())
            poor &= low < high
            poor[poor] = self._difference(low[poor], high[poor])[1] + self._noise(low[poor]) > 0
            a, b, low, high = a[poor], b[poor], low[poor], high[poor]
            left[poor] = _quadrature.expect(self, lambda x, t, i: b[i] - x - t, low, high) / step
            right[poor] = _quadrature.expect(self, lambda x, t, i: x - a[i] + t, low, high) / step
        return left, right


def _steps(above: Array, below: Callable[[int], Any]) -> tuple[Array, Array]:
    """Difference a decreasing tail, and the increasing one, ``below``, while that is the smaller.

    ``below(m)`` gives the first m values. Also returns the larger term of each difference.
    """
    steps, size = above[:-1] - above[1:], above[:-1]
    early = int(np.count_nonzero(size >= 0.5 * above[0])) if above[0] > 0 else 0
    if early:
        rising = below(early + 1)
        early = int(np.count_nonzero(rising[:-1] < size[:early]))
        steps[:early], size[:early] = rising[1 : early + 1] - rising[:early], rising[1 : early + 1]
    return np.maximum(steps, 0.0), size
