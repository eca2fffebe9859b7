"""Panjer's recursion in the form that has no negative term, block by block."""

import math

import numpy as np

from pyactuar._types import Array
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
        return _Recursion(f, n, a, c, float(start), source).run(log_scale, mass)
    source = None if source is None else source[::stride]
    coarse = _Recursion(f[::stride], -(-n // stride), a, c, float(start), source)
    values = coarse.run(log_scale, mass)
    out = np.zeros(min(n, (len(values) - 1) * stride + 1) if coarse.stopped else n)
    out[::stride] = values
    return out


class _Recursion:
    """The state of one run. Values are held in units of 2^history.exponent."""

    def __init__(
        self, f: Array, n: int, a: Scalar, c: Scalar, start: float, source: Array | None
    ) -> None:
        self.f, self.n, self.a, self.c = f, n, float(a), float(c)
        self.source = source
        near = f if len(f) <= 1.5 * _NEAR else f[:_NEAR]
        self.next_level = _NEAR if len(near) < len(f) else -1
        self.levels: list[Level] = []

        weight = float(near[1:].sum())
        first_moment = float(near @ np.arange(len(near)))
        self.reround_every = _CLAIMS_PER_ROUNDING * (first_moment / weight if weight else math.inf)
        body = self.c * first_moment / max(1 - self.a * weight, 1e-9)
        likely = min(n, 3 * body + len(f) + (0 if source is None else len(source)))
        self.size = 64 if likely < 600 else 128 if likely < 5000 else 256
        self.near = Near(near, a, c, self.size)

        peak = start if source is None else max(start, float(source[1:].max()))
        self.history = History(0, exponent_of(peak) - _LOW)
        self.top = times_two_to(start, -self.history.exponent)  # the largest sum of a block
        self.total = self.top
        self.near.block[0] = self.top
        self.stopped = False

    def run(self, log_scale: Scalar, mass: float | None) -> Array:
        n, size, near, history = self.n, self.size, self.near, self.history
        mantissa, exponent = split_exp(log_scale)
        history.values = np.zeros(n + size if mass is None else min(n, 4 * size) + size)
        history.values[0] = self.top
        quiet_from = 0 if self.source is None else len(self.source)  # no input from here on
        turn = 0
        with np.errstate(all="ignore"):
            for m in range(0, n, size):
                if m:
                    near.advance()
                    if m > (turn + 1) * self.reround_every:
                        turn += 1
                        near.reround(turn)
                    if not m % _NEAR:
                        self._advance_levels(m)
                if self._block(m) or not m:
                    quiet_from = max(quiet_from, m + size + len(self.f))
                elif m >= quiet_from:
                    break
                if mass is not None:
                    target = times_two_to(mass / mantissa, -exponent - history.exponent)
                    if self.total >= target:
                        return history.finish(self._stop(m, target), mantissa, exponent)
            else:
                return history.finish(n, mantissa, exponent)
            if mass is not None:
                self.stopped = True
                n = max(1, support(history.values)[1])
            return history.finish(n, mantissa, exponent)

    def _stop(self, m: int, target: float) -> int:
        """Return the length at which the sum reaches the target, within the block from m."""
        after = np.cumsum(self.near.block[::-1])  # after[i]: the sum of the last i + 1 nodes
        spare = int(after.searchsorted(self.total - target, side="right"))
        n = max(1, m + self.size - spare)
        self.stopped = n <= self.n
        return min(n, self.n)

    def _advance_levels(self, m: int) -> None:
        if m == self.next_level:
            stop, last = longest_lag(m, len(self.f), self.n), self.n + -self.n % self.size
            self.levels.append(Level(self.f[:stop], m, self.a, self.c, self.history, last))
            self.next_level = m * RADIX if stop < len(self.f) else -1
        for level in self.levels:
            if m % level.size:
                break
            level.advance(m)

    def _outside(self, m: int) -> tuple[Array | None, float]:
        """Return what the source and the long lags add to a block, and the least safe m g[m]."""
        total, least = None, 0.0
        if self.source is not None and m < len(self.source):
            total = window(self.source, m, m + self.size)
            shifted(total, -self.history.exponent, out=total)
            total *= self.near.nodes
        for level in self.levels:
            values, own = level.contribution(m, self.size)
            total = values if total is None else total + values
            least += own
        return total, least

    def _block(self, m: int) -> bool:
        """Compute and store the block from node m. Return whether it holds anything but zeros."""
        near, size = self.near, self.size
        done = 0 if m else 1
        while True:
            outside, least = self._outside(m)
            g = near.solve(outside, done)
            stop, added = size, float(g.sum())
            if not added < _OVERFLOW:  # keep the nodes before the overflow, and rescale
                stop = int((g < _OVERFLOW / size).argmin())
                added = float(g[:stop].sum())
                if stop == done and self.top <= 2.0**_LOW:
                    raise OverflowError("The expected number of claims is too large to compute.")
            new = g[done:stop]
            lowest = new[new.argmin()] if stop > done else math.inf
            if least > m * lowest and least > m * NEGLIGIBLE * self.top:
                max(self.levels, key=lambda level: level.contribution(m, size)[1]).improve(m)
                continue
            self.top = max(self.top, added)
            if lowest < FLOOR * self.top:
                new[new < FLOOR * self.top] = 0.0
                added = float(new.sum())
            self.total += added
            near.store(g, done, stop)
            self.history.write(m + done, new)
            if self.top > _HIGH or stop < size:
                self._rescale(m + stop)
            if stop == size:
                return added > 0 or done > 0
            done = stop

    def _rescale(self, position: int) -> None:
        shift = _LOW - exponent_of(self.top)
        self.top, self.total = math.ldexp(self.top, shift), math.ldexp(self.total, shift)
        self.near.rescale(shift, FLOOR * self.top)
        self.history.rescale(position, self.history.exponent - shift)
