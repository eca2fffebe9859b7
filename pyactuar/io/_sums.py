"""The arithmetic of totals: which amounts are the sum of the amounts beside them."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from pyactuar._core import Array

if TYPE_CHECKING:
    from pyactuar.io._column import Index, Mask

_REACH = 64  # subtotals that a higher total may span, short of the whole table
_CERTAIN = 10_000  # odds against chance, above which arithmetic alone shows a total


def step(x: Array) -> float:
    """Return the amount of which all are multiples. The larger it is, the likelier a chance sum."""
    cents = np.abs(x[:1000]) * 100
    if not cents.any() or cents.max() > 1e17 or np.abs(cents - np.round(cents)).max() > 1e-3:
        return min(0.01, float(cents.max(initial=0)) * 1e-7 or 1.0)
    return max(float(np.gcd.reduce(np.round(cents).astype(np.int64))), 1) / 100


def is_near(shown: float, figure: float) -> bool:
    """Tell whether a number is a figure, rounded to cents or to a whole number."""
    return bool(abs(shown - figure) <= min(0.5 if shown % 1 == 0 else 0.05, 2e-3 * abs(figure)))


def _slack(total: Array, parts: Index) -> Array:
    """Return how far a total may be off, if it and its parts were each rounded."""
    rounding = np.where(total % 1 == 0, 0.5, np.where(np.round(total, 1) == total, 0.05, 0.005))
    return np.minimum(rounding * (parts + 1), 2e-3 * np.abs(total)) + 1e-9 * np.abs(total)


def matches(
    x: Array, plain: Mask, suspects: Mask, likely: Mask, totals: Mask, breaks: Mask
) -> tuple[Index, Mask]:
    """Return how many plain rows above or below each suspect add up to it, and if exactly.

    A sum starts at the top, at a break, at the nearest suspect or ``likely`` total, or at any of
    the known totals.
    """
    masks = plain, suspects, likely, totals
    above = _above(x, *masks, breaks)
    below = _above(x[::-1], *(mask[::-1] for mask in masks), np.roll(breaks[::-1], 1))  # type: ignore[call-arg]
    parts, is_exact = np.maximum(above[0], below[0][::-1]), above[1] | below[1][::-1]
    at = np.flatnonzero(suspects)
    rest, count = x[plain].sum() - x[at] * plain[at], plain.sum() - plain[at]
    is_whole = (np.abs(rest - x[at]) <= _slack(x[at], count)) & (x[at] != 0)
    parts[at[is_whole]] = count[is_whole]
    return parts, is_exact


def _above(
    x: Array, plain: Mask, suspects: Mask, likely: Mask, totals: Mask, breaks: Mask
) -> tuple[Index, Mask]:
    sums, counts = np.append(0, np.cumsum(x * plain)), np.append(0, np.cumsum(plain))
    at = np.flatnonzero(suspects)
    parts, is_exact = np.zeros(x.size, np.intp), np.zeros(x.size, bool)
    *nearby, known = (np.append(0, 1 + np.flatnonzero(m)) for m in (suspects, likely, totals))
    nearby += [np.append(0, np.flatnonzero(breaks)), np.zeros(1, np.intp)]
    for starts in (*nearby, known):
        reach = min(_REACH, known.size) if starts is known else 1
        nearest = starts.searchsorted(at, "right") - 1
        for back in range(reach):
            start = starts[np.maximum(nearest - back, 0)]
            count, gap = counts[at] - counts[start], np.abs(sums[at] - sums[start] - x[at])
            noise = 1e-12 * np.abs(sums[at])
            hit = (gap <= _slack(x[at], count) + noise) & (x[at] != 0) & (count > parts[at])
            hit &= (count > 1) | (gap <= noise)
            parts[at[hit]], is_exact[at[hit]] = count[hit], (gap <= noise + 1e-9)[hit]
    return parts, is_exact


def unmarked(x: Array, plain: Mask, step: float) -> tuple[Mask, Mask]:
    """Return the totals that nothing but arithmetic shows, and the rows that may be such."""
    totals, doubts = np.zeros((2, x.size), bool)
    y = x if plain.all() else x[plain]
    if y.size < 3:
        return totals, doubts
    # No row is the sum of those before it, once they add up to more than this.
    ceiling = y.max() - (y[y < 0].sum() if y.min() < 0 else 0)
    for sign, least in (1, 2), (1, 1), (-1, 2), (-1, 1):
        chain, odds = _chain(y[::sign], step, least, ceiling)
        if chain and chain[-1] == y.size - 1 and odds >= _CERTAIN:
            totals[np.flatnonzero(plain)[::sign][chain]] = True
            again = unmarked(x, plain & ~totals, step)[0] if len(chain) == 1 else False
            return totals | again, np.zeros(x.size, bool)
        if odds >= 10 * _CERTAIN and least == 2:
            doubts[np.flatnonzero(plain)[::sign][chain]] = True
    whole = y.sum()
    for end in (0, -1) if y.size > 4 else ():
        gap = abs(whole - 2 * y[end])
        if y[end] and gap <= _slack(y[end], y.size):  # type: ignore[arg-type]
            is_certain = abs(y[end]) >= _CERTAIN * max(step, 2 * gap)
            (totals if is_certain else doubts)[np.flatnonzero(plain)[end]] = True
    return totals, doubts


def _chain(x: Array, step: float, least: int, ceiling: float) -> tuple[list[int], float]:
    """Return the rows that each add up those since the last such row, and the odds against it."""
    found: list[int] = []
    odds, start, length, whole = 1.0, 0, 256, 0.0
    while start + least < x.size:
        part = x[start : start + length]
        sums = np.cumsum(part)[least - 1 : -1]
        hits = (np.abs(sums - part[least:]) <= 1e-11 * np.abs(sums)) & (sums != 0)
        if hits.any():
            at = start + least + int(hits.argmax())
            if at - start > 1 and np.count_nonzero(x[start:at]) > 1:
                odds = min(odds * max(abs(x[at]) / step / 3, 1), 1e30)
            found.append(at)
            start, length, whole = at + 1, 256, whole + x[at]
            if len(found) > 20 and odds == 1:  # rows that are merely repeated
                break
        elif start + length >= x.size or sums[-1] > ceiling:
            break
        else:
            length *= 16
    if found and start == x.size - 1 and abs(x[-1] - whole) <= 1e-11 * abs(whole):
        found.append(start)
    return found, odds


def summary_rows(x: Array, plain: Mask, breaks: Mask, known: Mask, step: float, least: int) -> Mask:
    """Return a few rows at either end that add up to the same as all the others.

    They must be ``least`` or more, and start at a break unless the sum is too exact for chance.
    """
    found = np.zeros(x.size, bool)
    whole, count = float(x.sum(where=plain)), np.count_nonzero(plain)
    if abs(whole) < 2000 * step:
        return found
    is_exact = abs(whole) / count >= _CERTAIN * step
    first = np.arange(min(x.size - 1, 500))
    for rows, cuts in (x.size - 1 - first, x.size - 1 - first), (first, first + 1):
        sums, counts = np.cumsum(x[rows] * plain[rows]), np.cumsum(plain[rows])
        hits = (np.abs(2 * sums - whole) <= 1e-11 * abs(whole)) & (counts >= least)
        is_plain = np.cumsum(known[rows] & plain[rows]) == 0
        is_apart = (breaks[cuts] & (2 * counts < count)) & (is_plain | (least == 1))
        hits &= is_apart | (is_exact & is_plain & (counts > 1) & (3 * counts <= count))
        if hits.any():
            side = rows[: hits.argmax() + 1]
            found[side] = plain[side]
            break
    return found
