"""The state of one recursion, and the check of each block of knots against the levels' error."""

import math

import numpy as np

from pyactuar._core import Array
from pyactuar.lattice._arrays import window
from pyactuar.lattice._costs import Way
from pyactuar.lattice._fallback._far import Level
from pyactuar.lattice._fallback._history import History
from pyactuar.lattice._fallback._near import Near
from pyactuar.lattice._limits import FLOOR, HIGH, LOW, NEGLIGIBLE, OVERFLOW
from pyactuar.lattice._scaling import exponent_of, shifted, times_two_to

_STRETCH = 1024  # the most knots that are checked and stored at once
_NO_DOUBT = -1


class Recursion:
    """The equation of `recurse`, solved for up to n knots in units that change as they grow.

    The lags below ``edges[0]`` are summed directly. Level i has the size ``edges[i]``, a power of
    two, and the lags from there to ``edges[i + 1]``; the last edge is ``len(f)``. The run ends
    early where the sum of the knots reaches mass * 2^mass_exponent, which may be infinite, or once
    only zeros can follow.
    """

    def __init__(
        self,
        f: Array,
        source: Array,
        n: int,
        a: float,
        c: float,
        start: float,
        edges: list[int],
        mass: float,
        mass_exponent: int,
    ) -> None:
        self._f, self._source, self._n, self._a, self._c = f, source, n, a, c
        self._edges, self._mass, self._mass_exponent = edges, mass, mass_exponent
        self._levels: list[Level] = []

        short = f[: edges[0]]
        body = c * short.dot(np.arange(len(short))) / max(1 - a * short[1:].sum(), 1e-9)
        likely = min(n, 3 * body + len(f) + len(source))
        self._size = 64 if likely < 600 else 128 if likely < 5000 else 256
        blocks = math.ceil(min(edges[0] if len(edges) > 1 else likely, _STRETCH) / self._size)
        self._stretch = blocks * self._size
        self._near = Near(short, a, c, self._size, blocks)
        self._careful_until = 0  # after trouble, knots are checked a block at a time

        exponent = exponent_of(max(start, float(source[1:].max(initial=0)))) - LOW
        self._top = math.ldexp(start, -exponent)  # the largest sum stored at once
        capacity = n + self._size if math.isinf(mass) else self._stretch
        self._history = History(exponent, self._top, capacity)
        self._total = self._near.values[0] = self._top
        self._position, self._end = 1, 0
        self._origin = 0  # the first knot of the stretch
        self._quiet_from = max(len(source), len(f))  # if no knot is above 0 until then, none is

    def advance(self, stop: int) -> tuple[int, int, int]:
        """Compute the knots before ``stop``, and perhaps a few more.

        Return the number of known knots; the length of the result if the run has ended early, or
        else 0; and -1. If some knots cannot bear the rounding error of the levels, stop before
        them, and return the level with the most error in place of -1. OverflowError means that one
        knot is too many times larger than those before it.
        """
        level = _NO_DOUBT
        with np.errstate(all="ignore"):
            while self._position < min(stop, self._n) and not self._end and level == _NO_DOUBT:
                level = self._step()
        return self._position, self._end, level

    def reround(self, factor: float, a: float, c: float) -> None:
        """Multiply the equation by ``factor``. The short lags take these products for a and c."""
        self._near.reround(factor, a, c)

    def tilt(self, level: int, e_folds: int) -> None:
        """Make a level multiply each block by a ramp that rises so much, before its transform."""
        self._levels[level].tilt(e_folds)

    def pause(self, level: int, resume: int, way: Way) -> None:
        """Make a level do without transforms until the knot ``resume``, which starts a block."""
        self._levels[level].pause(resume, way)

    def hold(self, level: int, values: Array) -> None:
        """Hand in what a level adds to m g[m], from the next knot to the end of its block."""
        self._levels[level].hold(self._position, values)

    def read(self, lo: int, out: Array) -> None:
        """Copy the known knots from ``lo``, in the present units, into an array of zeros."""
        self._history.convert(out, lo, 1.0, -self._history.exponent)

    def finish(self, out: Array, mantissa: float, exponent: int) -> None:
        """Copy the first knots, times mantissa * 2^exponent, into an array of zeros."""
        self._levels.clear()
        self._history.convert(out, 0, mantissa, exponent)

    def _outside(self, m: int, count: int) -> tuple[Array | None, list[float]]:
        """Return what the source and the levels add to some knots, and each level's least value."""
        total, doubts, edges, history = None, [], self._edges, self._history
        if m < len(self._source):
            total = window(self._source, m, m + count)
            shifted(total, -history.exponent, out=total)
            total *= np.arange(m, m + count)
        while (i := len(self._levels)) + 1 < len(edges) and edges[i] <= m:
            self._levels.append(Level(self._f[: edges[i + 1]], edges[i], self._a, self._c, history))
        for level in self._levels:
            values, least = level.contribution(m, count)
            total = values if total is None else total + values
            doubts.append(least)
        return total, doubts

    def _step(self) -> int:
        """Compute and store more knots of the present stretch, or return the level to blame."""
        near, size, m = self._near, self._size, self._position
        if m == self._origin + self._stretch:
            self._origin = m
            near.advance()
        lo, careful = m - self._origin, self._origin < self._careful_until
        end = min(self._stretch, self._n + -self._n % size - self._origin)
        hi = lo - lo % size + size if careful else end
        outside, doubts = self._outside(m, hi - lo)
        if math.inf in doubts:
            return doubts.index(math.inf)
        near.solve(lo, hi, outside)
        new = near.values[lo : min(hi, self._n - self._origin)]
        added = float(np.add.reduce(new))
        overflow = not added < OVERFLOW
        if overflow:  # keep the knots before it, and go on in new units
            new = new[: (new < OVERFLOW / _STRETCH).argmin()]
            added = float(new.sum())
            if not len(new) and self._top <= 2.0**LOW:
                raise OverflowError
            near.forget(lo + len(new))
            self._careful_until = self._origin + 4 * self._stretch
        lowest = new[new.argmin()] if len(new) else math.inf
        if sum(doubts) > m * max(lowest, NEGLIGIBLE * self._top):
            near.forget(lo)
            self._careful_until = self._origin + 16 * self._stretch
            return doubts.index(max(doubts)) if careful else _NO_DOUBT
        self._top = max(self._top, added)
        if lowest < FLOOR * self._top:
            near.flush(FLOOR * self._top)
            added = float(new.sum())
        self._keep(new, added)
        if self._top > HIGH or overflow:
            self._change_units()
        return _NO_DOUBT

    def _keep(self, new: Array, added: float) -> None:
        """Store new knots, and end the run if they complete it."""
        history = self._history
        history.write(self._position, new)
        self._position += len(new)
        self._total += added
        target = times_two_to(self._mass, self._mass_exponent - history.exponent)
        if self._total >= target:
            after = new[::-1].cumsum()  # after[i]: the sum of the last i + 1 knots
            end = self._position - int(after.searchsorted(self._total - target, "right"))
            self._end = end
        elif added > 0:
            self._quiet_from = max(self._quiet_from, self._position + len(self._f))
        elif self._position >= self._quiet_from:
            self._end = max(1, min(history.length(), self._n))

    def _change_units(self) -> None:
        shift = LOW - exponent_of(self._top)
        self._top, self._total = math.ldexp(self._top, shift), math.ldexp(self._total, shift)
        self._near.rescale(shift)
        self._near.flush(FLOOR * self._top)
        self._history.rescale(self._position, self._history.exponent - shift)
