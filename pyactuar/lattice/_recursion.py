"""Panjer's recursion in the form that has no negative term, block by block."""

import math
from functools import cache

import numpy as np

from pyactuar._core import Array
from pyactuar.lattice._direct import window
from pyactuar.lattice._far import RADIX, Level, longest_lag
from pyactuar.lattice._history import History
from pyactuar.lattice._near import Near
from pyactuar.lattice._product import period, support
from pyactuar.lattice._scaling import (
    FLOOR,
    NEGLIGIBLE,
    Scalar,
    exponent_of,
    shifted,
    split_exp,
    times_two_to,
)

_NEAR = 1024  # shorter lags are summed directly
_LOW = 100  # the largest value so far is kept between 2^_LOW and _HIGH
_HIGH = 2.0**600
_OVERFLOW = 2.0**900
_CLAIMS_PER_ROUNDING = 4096


def recurse(
    f: Array,
    n: int,
    *,
    a: Scalar = 0.0,
    c: Scalar = 0.0,
    start: Scalar = 1.0,
    source: Array | None = None,
    log_scale: Scalar = 0.0,
    mass: float | None = None,
) -> Array:
    """Return the first n values of exp(log_scale) * g, where g[0] = start and, summing over j >= 1,

        m g[m] = a sum f[j] (m - j) g[m - j] + c sum j f[j] g[m - j] + m source[m].

    Nothing may be negative, and a * sum(f[1:]) may not exceed 1. A ``Decimal`` scalar keeps its
    extra digits, which matter from about 1e5 claims on.

    With ``mass``, fewer values may come back: the recursion stops at the first node where their
    sum reaches it, or once only zeros can follow. Memory is then allocated as it goes.

    >>> recurse(np.array([0.0, 1.0]), 4, c=2.0, log_scale=-2.0).round(6)  # Poisson(2)
    array([0.135335, 0.270671, 0.270671, 0.180447])
    """
    f = f[: max(1, support(f[:n])[1])] if a or c else f[:1]
    if source is not None:
        source = source[: support(source[:n])[1]]
        source = source if len(source) > 1 else None
    stride = 1
    if len(f) < 2 or not f[1]:
        stride = period(f) if source is None else period(f, source)
    if stride == 1:
        return _Recursion(f, n, a, c, float(start), source, mass is None).run(log_scale, mass)
    source = None if source is None else source[::stride]
    coarse = _Recursion(f[::stride], -(-n // stride), a, c, float(start), source, mass is None)
    values = coarse.run(log_scale, mass)
    out = np.zeros(min(n, (len(values) - 1) * stride + 1) if coarse.stopped else n)
    out[::stride] = values
    return out


class _Recursion:
    """The state of one run. Values are held in units of 2^history.exponent.

    ``whole`` says that all n nodes are wanted. They are checked and stored a stretch of blocks at a
    time; after trouble, a block at a time.
    """

    def __init__(
        self,
        f: Array,
        n: int,
        a: Scalar,
        c: Scalar,
        start: float,
        source: Array | None,
        whole: bool,
    ) -> None:
        self.f, self.n, self.a, self.c = f, n, float(a), float(c)
        self.source = source
        self.short = _NEAR // 2 if a else _NEAR  # two sums a lag, or one
        near = f if len(f) <= 1.5 * self.short else f[: self.short]
        self.has_levels = len(near) < len(f)
        self.levels: list[Level] = []
        self.greedy = True  # whether the first level may take more than its share of lags

        weight, first_moment = near[1:].dot(_moments_matrix()[1 : len(near)]).tolist()
        self.reround_every = _CLAIMS_PER_ROUNDING * (first_moment / weight if weight else math.inf)
        body = self.c * first_moment / max(1 - self.a * weight, 1e-9)
        likely = min(n, 3 * body + len(f) + (0 if source is None else len(source)))
        self.size = 64 if likely < 600 else 128 if likely < 5000 else 256
        blocks = math.ceil((self.short if self.has_levels else min(likely, _NEAR)) / self.size)
        self.stretch = blocks * self.size
        self.near = Near(near, a, c, self.size, blocks)
        self.careful_until = 0

        peak = start if source is None else max(start, float(source[1:].max()))
        exponent = exponent_of(peak) - _LOW
        self.top = math.ldexp(start, -exponent)  # the largest sum stored at once
        self.history = History(exponent, self.top, n + self.size if whole else self.stretch)
        self.total = self.near.values[0] = self.top
        self.stopped = False

    def run(self, log_scale: Scalar, mass: float | None) -> Array:
        n, stretch, near, history = self.n, self.stretch, self.near, self.history
        mantissa, exponent = split_exp(log_scale)
        quiet_from = 0 if self.source is None else len(self.source)  # no input from here on
        turn = 0
        with np.errstate(all="ignore"):
            for m in range(0, n, stretch):
                if m:
                    near.advance()
                    if m > (turn + 1) * self.reround_every:
                        turn += 1
                        near.reround(turn)
                    if self.has_levels:
                        self._advance_levels(m)
                if self._stretch(m) or not m:
                    quiet_from = max(quiet_from, m + stretch + len(self.f))
                elif m >= quiet_from:
                    if mass is not None:
                        self.stopped = True
                        n = max(1, history.length())
                    break
                if mass is not None:
                    target = times_two_to(mass / mantissa, -exponent - history.exponent)
                    if self.total >= target:
                        n = self._stop(m, target)
                        break
            return history.finish(n, mantissa, exponent)

    def _stop(self, m: int, target: float) -> int:
        """Return the length at which the sum reaches the target, within the stretch from m."""
        after = self.near.values[::-1].cumsum()  # after[i]: the sum of the last i + 1 nodes
        spare = int(after.searchsorted(self.total - target, "right"))
        n = max(1, m + self.stretch - spare)
        self.stopped = n <= self.n
        return min(n, self.n)

    def _advance_levels(self, m: int) -> None:
        """Bring every level that has lags within reach up to node m, opening new ones."""
        for level in self.levels:
            if not m % level.size:
                level.advance(m)
        while (size := self.levels[-1].stop if self.levels else self.short) <= m and size < len(
            self.f
        ):
            stop = longest_lag(size, len(self.f), self.n, self.greedy)
            last = self.n + -self.n % self.size
            self.levels.append(Level(self.f[:stop], size, self.a, self.c, self.history, last))
            self.levels[-1].advance(m - m % size)

    def _outside(self, m: int, lo: int, hi: int) -> tuple[Array | None, float]:
        """Return what the source and the long lags add to some nodes, and the least safe m g[m]."""
        total, least = None, 0.0
        if self.source is not None and m + lo < len(self.source):
            total = window(self.source, m + lo, m + hi)
            shifted(total, -self.history.exponent, out=total)
            total *= self.near.nodes[lo:hi]
        for level in self.levels:
            values, own = level.contribution(m + lo, hi - lo)
            total = values if total is None else total + values
            least += own
        return total, least

    def _stretch(self, m: int) -> bool:
        """Compute and store the stretch from node m. Return whether it holds more than zeros."""
        near, size = self.near, self.size
        end = min(self.stretch, self.n + -self.n % size - m)
        lo, alive = 0 if m else 1, False
        while lo < end:
            hi = lo - lo % size + size if m < self.careful_until else end
            outside, least = self._outside(m, lo, hi)
            near.solve(lo, hi, outside)
            new = near.values[lo:hi]
            added = float(np.add.reduce(new))
            overflow = not added < _OVERFLOW
            if overflow:  # keep the nodes before it, and go on under a new scale
                new = new[: (new < _OVERFLOW / _NEAR).argmin()]
                added = float(new.sum())
                if not len(new) and self.top <= 2.0**_LOW:
                    raise OverflowError("The expected number of claims is too large to compute.")
                near.forget(lo + len(new))
                self.careful_until = m + 4 * self.stretch
            lowest = new[new.argmin()] if len(new) else math.inf
            if least > (m + lo) * max(lowest, NEGLIGIBLE * self.top):
                near.forget(lo)
                if m < self.careful_until:
                    self._improve(m + lo, hi - lo)
                self.careful_until = m + 16 * self.stretch
                continue
            self.top = max(self.top, added)
            if lowest < FLOOR * self.top:
                near.flush(FLOOR * self.top)
                added = float(new.sum())
            self.total += added
            alive = alive or added > 0
            self.history.write(m + lo, new)
            lo += len(new)
            if self.top > _HIGH or overflow:
                self._rescale(m + lo)
        return alive

    def _improve(self, m: int, count: int) -> None:
        """Lower the error of the level that has the most, for the nodes from m."""
        level = max(self.levels, key=lambda level: level.contribution(m, count)[1])
        if self.greedy and level.size == self.short and level.stop > RADIX * self.short:
            # Plain sums may follow, and so small a level is slow at them.
            self.greedy, self.levels = False, []
            self._advance_levels(m - m % self.short)
        else:
            level.improve(m)

    def _rescale(self, position: int) -> None:
        shift = _LOW - exponent_of(self.top)
        self.top, self.total = math.ldexp(self.top, shift), math.ldexp(self.total, shift)
        self.near.rescale(shift)
        self.near.flush(FLOOR * self.top)
        self.history.rescale(position, self.history.exponent - shift)


@cache
def _moments_matrix() -> Array:
    """Return the columns 1, 1, 1, ... and 0, 1, 2, ..., for as many lags as are summed directly."""
    return np.arange(2048.0)[:, None] ** np.array([0, 1])
