"""The accurate product: part of a convolution, every value with a small relative error.

The FFT is tried where it promises to pay. Values it cannot vouch for are computed again on a
narrower range, with smaller blocks and a tilt of their own, and at last by plain sums. Where
large and small values alternate, the large and the small entries of the factors are multiplied
apart. Attempts that fail draw on a budget, so a hard case costs little more than plain sums.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from pyactuar._core import Array
from pyactuar.lattice import _spectral
from pyactuar.lattice._arrays import window
from pyactuar.lattice._engine import costs, engine
from pyactuar.lattice._limits import FLOOR, NEGLIGIBLE, PEAK, TRUST
from pyactuar.lattice._memory import reuse_freed_memory

_BUDGET = 0.25  # share of the cost of plain sums that attempts by FFT may use
_JOIN = 256  # doubtful values closer than this are recomputed as one range
_NEIGHBOURS = 64  # an entry is large or small beside so many others
# The check need not grow stricter than this: an outcome above the floor can use a value that only
# just passes it no more than about 140 times.
_MOST_USES = 16
_FFT_ERROR = 2.0**-49  # of its largest output; see TRUST
_UNIT = 2.0 ** (2 * PEAK - 2)  # the product of the two peaks is at least this

_Sums = Callable[[Array, Array, int, Array], None]
_Check = tuple[float, float]  # the trust and the negligible bound, as `Plan.run` takes them


def period(*arrays: Array) -> int:
    """Return the greatest common divisor of the positions of the non-zero entries, or 1."""
    common = 0
    for stop in (64, None):  # the first few entries nearly always settle it
        for x in arrays:
            common = int(np.gcd.reduce(np.flatnonzero(x[:stop]), initial=common))
            if common == 1:
                return 1
    return common or 1


def product(
    x: Array, w: Array, lo: int, hi: int, unscaled: bool = False, uses: int = 1, slack: float = 0.0
) -> tuple[Array, int]:
    """Return ``(y, e)`` such that y * 2^e is entries ``lo`` to ``hi`` of x * w.

    x and w are contiguous doubles. With ``unscaled``, e is 0. A result that will be raised to the
    power ``uses`` passes its errors on so many times, and gets a stricter check. An absolute error
    of ``slack`` is accepted in any value.
    """
    out = np.zeros(hi - lo)
    square = w is x
    x, x_start, x_exponent, x_gaps = own = _normalised(x[:hi])
    w, w_start, w_exponent, w_gaps = own if square else _normalised(w[:hi])
    start, exponent = x_start + w_start, x_exponent + w_exponent
    first, last = max(lo - start, 0), min(hi - start, len(x) + len(w) - 1)
    if len(x) and len(w) and first < last:
        target = out[first + start - lo : last + start - lo]
        trust, negligible = TRUST * min(uses, _MOST_USES), NEGLIGIBLE * _UNIT
        if slack:
            power = math.log2(slack * trust / _FFT_ERROR) - exponent
            negligible = max(negligible, 2.0 ** min(power, 1000))
        _fill(target, x, w, first, (x_gaps, w_gaps), (trust, negligible))
        engine.rescale(target, FLOOR * _UNIT, 1.0, exponent if unscaled else 0)
    return out, 0 if unscaled else exponent


def _normalised(x: Array) -> tuple[Array, int, int, bool]:
    """Return x scaled and without its outer zeros, its start, its exponent, and if it has gaps."""
    out = np.empty(len(x))
    start, stop, exponent, points = engine.normalise(x, out)
    return out[start:stop], start, exponent, points < stop - start


def _relevant(x: Array, w: Array, lo: int, hi: int) -> tuple[Array, Array, int, int]:
    """Drop the entries that cannot reach the range, and move the range to match."""
    x_start, w_start = max(0, lo - len(w) + 1), max(0, lo - len(x) + 1)
    part = x[x_start : hi - w_start]
    other = part if w is x else w[w_start : hi - x_start]
    return part, other, lo - x_start - w_start, hi - x_start - w_start


def _cheapest_sums(
    x: Array, w: Array, lo: int, hi: int, gaps: bool
) -> tuple[float, _Sums, Array, Array]:
    """Return the least cost of plain sums for a range, their function, and its first arguments."""
    cost = costs.dense(len(x), len(w), lo, hi)
    if not gaps or cost < 50_000:
        return cost, engine.dense, x, w
    x_points, w_points = int(np.count_nonzero(x != 0)), int(np.count_nonzero(w != 0))
    if x_points < w_points:
        x, w = w, x
    sparse = costs.sparse(min(x_points, w_points), min(hi - lo, len(x)))
    scattered = costs.scattered(x_points * w_points)
    if cost <= min(sparse, scattered):
        return cost, engine.dense, x, w
    return (
        (sparse, engine.sparse, x, w)
        if sparse <= scattered
        else (scattered, engine.scattered, x, w)
    )


def _fill(
    out: Array,
    x: Array,
    w: Array,
    offset: int,
    gaps: tuple[bool, bool],
    check: _Check,
    most: float = math.inf,
) -> bool:
    """Write entries ``offset`` onward of x * w into an array of zeros.

    Give up, and return False, rather than spend more than ``most`` on plain sums.
    """
    stride = period(x, w) if all(gaps) and len(x) * len(w) > 10**6 else 1
    if stride == 1:
        return _narrow_down(out, x, w, offset, any(gaps), check, most)
    spread = out[-offset % stride :: stride]
    if not len(spread):
        return True
    packed, square, x = np.empty(len(spread)), w is x, x[::stride].copy()
    w = x if square else w[::stride].copy()
    done = _narrow_down(packed, x, w, -(-offset // stride), not (x.all() and w.all()), check, most)
    spread[:] = packed
    return done


def _narrow_down(
    out: Array, x: Array, w: Array, offset: int, gaps: bool, check: _Check, most: float
) -> bool:
    """Do the work of `_fill` on ever narrower ranges, until no value is doubtful."""
    ranges = [(0, len(out))]
    doubtful, budget, zeros_known = None, 0.0, not gaps
    while ranges:
        lo, hi = ranges.pop()
        task, values = _relevant(x, w, offset + lo, offset + hi), out[lo:hi]
        if not (len(task[0]) and len(task[1])):
            values[:] = 0.0
            continue
        cost, sums, longer, shorter = _cheapest_sums(*task, gaps)
        entries, plan = len(longer) + len(shorter), None
        if doubtful is None:
            budget = min(most, max(_BUDGET * cost, min(0.5 * cost, 10 * costs.attempt)))
        if cost > 3 * costs.attempt + 2 * costs.transformed * entries and budget > 0:
            plan = _spectral.plan(*task)
            budget -= (costs.attempt + costs.transformed * entries / 10) / 2
        if plan and 1.5 * plan.cost <= cost:
            if doubtful is None:
                reuse_freed_memory()
                doubtful = np.ones(len(out), dtype=bool)
            left = doubtful[lo:hi]
            if plan.promising:
                budget -= plan.cost
                noise = plan.run(values, left, *check)
                if not zeros_known and noise > len(values) // 64:
                    zeros_known = True
                    budget -= plan.cost
                    impossible = _impossible(x, w, offset, offset + len(out))
                    out[impossible] = 0.0
                    doubtful[impossible] = False
            runs = engine.runs(left, _JOIN)
            if not (runs and plan.promising and _interleaved(left, runs)):
                ranges += _halved(runs, lo, hi)
                continue
            worth_it = math.isinf(most) and cost > 12 * plan.cost
            if worth_it and _by_layers(values, *task[:3], check, cost):
                continue
        most -= cost
        if most < 0:
            return False
        sums(longer, shorter, task[2], values)
    return True


def _halved(runs: list[tuple[int, int]], lo: int, hi: int) -> list[tuple[int, int]]:
    """Turn runs within a range into new ranges, each at most about half as long."""
    ranges = []
    for start, stop in runs:
        if stop - start > max(1, 0.6 * (hi - lo)):
            middle = lo + (start + stop) // 2
            ranges += [(lo + start, middle), (middle, lo + stop)]
        else:
            ranges.append((lo + start, lo + stop))
    return ranges


def _by_layers(out: Array, x: Array, w: Array, offset: int, check: _Check, cost: float) -> bool:
    """Add up the products of the large and the small entries of x and w, if that is cheap.

    ``cost`` is that of plain sums. Each layer may be smooth where the whole is not, as with claims
    that heap on round amounts.
    """
    out[:] = 0.0
    w_layers = _layers(w)
    for u in w_layers if w is x else _layers(x):
        for v in w_layers:
            term = np.zeros(len(out))
            if not _fill(term, u, v, offset, (True, True), check, _BUDGET * cost / 2):
                return False
            out += term
    return True


def _layers(x: Array) -> list[Array]:
    """Split x into the entries that are large beside their neighbours, and any others."""
    rows = window(x, 0, len(x) + -len(x) % _NEIGHBOURS).reshape(-1, _NEIGHBOURS)
    large = np.where(rows >= 4 * TRUST * rows.max(axis=1, keepdims=True), rows, 0.0)
    return [layer.ravel()[: len(x)] for layer in (large, rows - large) if layer.any()]


def _interleaved(doubtful: NDArray[np.bool_], runs: list[tuple[int, int]]) -> bool:
    """Tell whether good and doubtful values alternate throughout: narrowing would gain nothing."""
    if sum(stop - start for start, stop in runs) < 0.75 * len(doubtful):
        return False
    whole = doubtful[: len(doubtful) // _JOIN * _JOIN].reshape(-1, _JOIN)
    counts = np.count_nonzero(whole, axis=1)
    return int(np.count_nonzero((counts > _JOIN // 8) & (counts < _JOIN))) > 0.75 * len(counts)


def _impossible(x: Array, w: Array, lo: int, hi: int) -> NDArray[np.bool_]:
    """Mark the entries to which no pair of points adds, by counting the pairs."""
    counts, points = np.empty(hi - lo), np.sign(x)
    plan = _spectral.plan(points, points if w is x else np.sign(w), lo, hi)
    plan.run(counts, np.ones(hi - lo, dtype=bool), TRUST, 0.0)
    return counts < 0.5
