"""The accurate product: part of a convolution, every value with a small relative error.

The FFT is tried where it promises to pay. Values it cannot vouch for are computed again on a
narrower range, with smaller blocks and a ramp of their own, and at last by plain sums. Attempts
that fail draw on a budget, so a hard case costs little more than plain sums would have.
"""

import numpy as np
from numpy.typing import NDArray

from pyactuar._core import Array
from pyactuar.lattice import _direct, _spectral
from pyactuar.lattice._scaling import FLOOR, NEGLIGIBLE, exponent_of, shifted

# Both factors are scaled to a peak of 2^_PEAK: high enough that terms which matter are not
# subnormal, low enough that sums over 2^27 ramped terms do not overflow.
_PEAK = 440
_BUDGET = 0.25  # share of the cost of plain sums that attempts by FFT may use
_JOIN = 256  # doubtful values closer than this are recomputed as one range


def support(x: Array) -> tuple[int, int]:
    """Return the least range that holds every non-zero entry; (0, 0) if there is none."""
    if len(x) and x[0] and x[-1]:
        return 0, len(x)
    used = x != 0
    if not used.any():
        return 0, 0
    return int(used.argmax()), len(x) - int(used[::-1].argmax())


def period(*arrays: Array) -> int:
    """Return the greatest common divisor of the positions of the non-zero entries, or 1."""
    common = 0
    for stop in (64, None):  # the first few entries nearly always settle it
        for x in arrays:
            common = int(np.gcd.reduce(np.flatnonzero(x[:stop]), initial=common))
            if common == 1:
                return 1
    return common or 1


def product(x: Array, w: Array, lo: int, hi: int, fft: bool = True) -> tuple[Array, int]:
    """Return ``(y, e)`` such that y * 2^e is entries ``lo`` to ``hi`` of x * w."""
    out = np.zeros(hi - lo)
    square = w is x
    x, x_start, x_exponent = _normalised(x[:hi])
    w, w_start, w_exponent = (x, x_start, x_exponent) if square else _normalised(w[:hi])
    start = x_start + w_start
    first, last = max(lo, start) - start, min(hi - start, len(x) + len(w) - 1)
    if len(x) and len(w) and first < last:
        stride = period(x, w) if len(x) * len(w) > 10**6 else 1
        if stride > 1:
            x = x[::stride].copy()
            w = x if square else w[::stride].copy()
        first = -(-first // stride)
        target = out[first * stride + start - lo : last + start - lo : stride]
        if len(target):
            _fill(target, x, w, first, fft)
    return out, x_exponent + w_exponent


def _normalised(x: Array) -> tuple[Array, int, int]:
    """Return x without its outer zeros and scaled, its first position, and the scale's exponent."""
    start, stop = support(x)
    if start == stop:
        return x[:0], 0, 0
    x = x[start:stop]
    exponent = exponent_of(x[x.argmax()]) - _PEAK
    x = shifted(x, -exponent)
    floor = FLOOR * 2.0 ** (_PEAK - 4)
    if x[x.argmin()] < floor:
        x[x < floor] = 0.0
        first, stop = support(x)
        x, start = x[first:stop], start + first
    return x, start, exponent


def _relevant(x: Array, w: Array, lo: int, hi: int) -> tuple[Array, Array, int, int]:
    """Drop the entries that cannot reach the range, and move the range to match."""
    x_start, w_start = max(0, lo - len(w) + 1), max(0, lo - len(x) + 1)
    part = x[x_start : hi - w_start]
    other = part if w is x else w[w_start : hi - x_start]
    return part, other, lo - x_start - w_start, hi - x_start - w_start


class _Sums:
    """The cheapest way to plain sums for one range, and its cost."""

    def __init__(self, x: Array, w: Array, lo: int, hi: int, gaps: bool) -> None:
        self.x, self.w, self.lo, self.hi = x, w, lo, hi
        self.cost, self.way = _direct.dense_cost(len(x), len(w), lo, hi), "dense"
        if gaps and self.cost > 50_000:
            x_points, w_points = int(np.count_nonzero(x)), int(np.count_nonzero(w))
            if x_points < w_points:
                self.x, self.w = w, x
            reach = min(hi - lo, len(self.x))
            self.cost, self.way = min(
                (self.cost, self.way),
                (_direct.sparse_cost(min(x_points, w_points), reach), "sparse"),
                (_direct.scattered_cost(x_points, w_points), "scattered"),
            )

    def __call__(self) -> Array:
        if self.way == "sparse":
            lags = np.flatnonzero(self.w)
            return _direct.sparse(self.x, lags.tolist(), self.w[lags].tolist(), self.lo, self.hi)
        method = _direct.dense if self.way == "dense" else _direct.scattered
        return method(self.x, self.w, self.lo, self.hi)


def _fill(out: Array, x: Array, w: Array, offset: int, fft: bool) -> None:
    """Write entries ``offset`` onward of x * w into ``out``."""
    gaps = not (x[x.argmin()] and w[w.argmin()])
    negligible = NEGLIGIBLE * 2.0 ** (2 * _PEAK - 2)
    budget = None if fft else 0.0
    ranges = [(0, len(out))]
    doubtful = np.ones(len(out), dtype=bool)
    zeros_known = not gaps
    while ranges:
        lo, hi = ranges.pop()
        task = _relevant(x, w, offset + lo, offset + hi)
        sums = _Sums(*task, gaps)
        if budget is None:
            budget = max(_BUDGET * sums.cost, min(0.5 * sums.cost, 2e6))
        if sums.cost < 600_000 + 40 * (len(task[0]) + len(task[1])) or budget <= 0:
            out[lo:hi] = sums()
            continue
        plan = _spectral.plan(*task)
        budget -= 100_000 + len(task[0]) + len(task[1])
        if 1.5 * plan.cost > sums.cost:
            out[lo:hi] = sums()
            continue
        left = doubtful[lo:hi]
        if plan.promising:
            budget -= plan.cost
            values, least = _spectral.run(plan)
            np.copyto(out[lo:hi], values, where=left)
            left &= (values < least) & (least > negligible)
            if not zeros_known and _holds_noise(values, least, left):
                zeros_known = True
                budget -= plan.cost
                impossible = _impossible(x, w, offset, offset + len(out))
                out[impossible] = 0.0
                doubtful[impossible] = False
            if _interleaved(left):
                out[lo:hi] = sums()
                continue
        ranges += [(lo + start, lo + stop) for start, stop in _ranges(left)]
    out[out < FLOOR * 2.0 ** (2 * _PEAK - 2)] = 0.0


def _holds_noise(values: Array, least: Array, doubtful: NDArray[np.bool_]) -> bool:
    """Tell whether enough values are mere rounding noise to make a search for zeros pay."""
    return int(np.count_nonzero(doubtful & (values < 2.0**-30 * least))) > len(values) // 64


def _interleaved(doubtful: NDArray[np.bool_]) -> bool:
    """Tell whether good and doubtful values alternate throughout: narrowing would gain nothing."""
    whole = doubtful[: len(doubtful) // _JOIN * _JOIN].reshape(-1, _JOIN)
    counts = np.count_nonzero(whole, axis=1)
    return int(np.count_nonzero((counts > _JOIN // 8) & (counts < _JOIN))) > 0.75 * len(counts)


def _impossible(x: Array, w: Array, lo: int, hi: int) -> NDArray[np.bool_]:
    """Mark the entries to which no pair of points adds, by counting the pairs."""
    counts, _ = _spectral.run(_spectral.plan(np.sign(x), np.sign(w), lo, hi))
    return counts < 0.5


def _ranges(doubtful: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """Cover the doubtful values with ranges, each at most about half of the whole."""
    where = np.flatnonzero(doubtful)
    if not len(where):
        return []
    breaks = np.flatnonzero(np.diff(where) > _JOIN)
    starts, stops = where[np.r_[0, breaks + 1]].tolist(), (where[np.r_[breaks, -1]] + 1).tolist()
    ranges = []
    for start, stop in zip(starts, stops, strict=True):
        middle = (start + stop) // 2
        whole = stop - start > max(1, 0.6 * len(doubtful))
        ranges += [(start, middle), (middle, stop)] if whole else [(start, stop)]
    return ranges
