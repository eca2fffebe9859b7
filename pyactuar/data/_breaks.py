"""Sorting raw claims into groups, at the round boundaries that R's ``hist`` chooses."""

import math
from typing import Any

import numpy as np

from pyactuar._core import AMOUNT_ROUNDING, Array, checks
from pyactuar.data._sample import sample_quantile

_MOST_GROUPS = 1_000_000


def checked_boundaries(name: str, values: Any) -> Array:
    """Return a private copy of rising boundaries. The first and the last may be infinite."""
    edges = np.array(checks.floats(name, values))
    if edges.ndim != 1 or edges.size < 2:
        raise ValueError(
            f"{name}={checks.show(values)} makes no group: give two or more boundaries."
        )
    if (wrong := ~(edges[1:] > edges[:-1])).any():
        i = int(wrong.argmax())
        raise ValueError(
            f"{name}[{i + 1}] is {edges[i + 1]:g}, not above {edges[i]:g}: give boundaries in "
            "rising order."
        )
    return edges


def _wanted(x: Array, rule: Any) -> int:
    """Return about how many groups there should be."""
    if not isinstance(rule, str):
        return int(checks.number("breaks", np.ravel(rule)[0], at_least=1, at_most=_MOST_GROUPS))
    rule = checks.choice("breaks", rule.lower(), ("sturges", "scott", "fd", "freedman-diaconis"))
    if rule == "sturges" or x.size < 2:
        return math.ceil(math.log2(x.size) + 1)
    width = 3.5 * x.std(ddof=1)
    if rule != "scott":
        width = 2 * np.diff(sample_quantile(x, np.array([0.25, 0.75])))[0] or width
    return min(math.ceil(np.ptp(x) / width * x.size ** (1 / 3)), _MOST_GROUPS) if width else 1


def _round_boundaries(low: float, high: float, groups: int) -> Array:
    """Return multiples of 1, 2 or 5 times a power of ten that cover a range."""
    width = (high - low) / groups or abs(low) or 1.0
    power = math.floor(math.log10(width))
    # The larger unit is preferred: these are the widths from which R takes it.
    ratio = width / 10.0**power
    digit = 10 if ratio > 7 else 5 if ratio > 2.8 else 2 if ratio > 1.4 else 1
    unit = digit * 10.0**power
    first, last = math.floor(low / unit + 1e-10), math.ceil(high / unit - 1e-10)
    first -= first == last
    steps = np.arange(first, last + 1.0) * digit
    return steps * 10.0**power if power >= 0 else steps / 10.0**-power


def boundaries_for(x: Array, breaks: Any) -> Array:
    """Return boundaries from a vector of them, a number of groups, a rule's name or a function."""
    if callable(breaks):
        breaks = breaks(x)
    if not isinstance(breaks, str) and np.size(breaks) != 1:
        return checked_boundaries("breaks", breaks)
    return _round_boundaries(float(x.min()), float(x.max()), _wanted(x, breaks))


def counted(name: str, x: Array, edges: Array, right: bool, include_lowest: bool) -> Array:
    """Return how many values fall in each group. A value within rounding of a boundary is on it."""
    slack = np.where(np.isfinite(edges), AMOUNT_ROUNDING * np.abs(edges), 0.0)
    moved = edges + (slack if right else -slack)
    if include_lowest:
        end, outward = (0, -1) if right else (-1, 1)
        moved[end] = np.nextafter(edges[end] + outward * slack[end], outward * np.inf)
    group = moved.searchsorted(x, "left" if right else "right") - 1
    if (outside := (group < 0) | (group >= edges.size - 1)).any():
        raise ValueError(
            f"{name} has {x[outside][0]:g}, outside the groups from {edges[0]:g} to "
            f"{edges[-1]:g}: give breaks that span the data."
        )
    return np.bincount(group, minlength=edges.size - 1).astype(float)
