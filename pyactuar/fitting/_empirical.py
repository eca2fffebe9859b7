"""Estimates of a cdf from truncated and censored claims, which assume no family."""

import numpy as np

from pyactuar._core import Array

_MOST_STEPS = 2000


def _weight_up_to(values: Array, weights: Array, x: Array, side: str) -> Array:
    order = values.argsort()
    return np.append(0.0, weights[order].cumsum())[values[order].searchsorted(x, side)]  # type: ignore[call-overload]


def product_limit(
    low: Array, high: Array, weights: Array, deductibles: Array
) -> tuple[Array, Array]:
    """Return the exact amounts, and Kaplan and Meier's estimate of the cdf at them."""
    exact = low == high
    x, which = np.unique(low[exact], return_inverse=True)
    events = np.bincount(which, weights[exact]).astype(float)
    entered = _weight_up_to(deductibles, weights, x, "right")
    at_risk = entered - _weight_up_to(low, weights, x, "left")
    return x, 1 - np.cumprod(np.maximum(1 - events / at_risk, 0.0))


def self_consistent(
    low: Array, high: Array, weights: Array, deductibles: Array
) -> tuple[Array, Array]:
    """Return the amounts at which Turnbull's (1976) estimate of the cdf is defined, and its values.

    Mass can lie only in the innermost intervals: those from a lower end to the very next upper end.
    Each step shares every claim among its intervals, adds the claims that its deductible would
    have hidden, and takes the totals for the new masses.
    """
    low = np.where(low == high, np.nextafter(low, -np.inf), low)
    deductibles = np.minimum(deductibles, low)
    ends = np.unique(np.concatenate([low, high, deductibles]))
    upper = np.isin(ends, np.concatenate([high, deductibles]))
    tops = ends[1:][np.isin(ends[:-1], low) & upper[1:]]
    first, last, seen = (tops.searchsorted(x, "right") for x in (low, high, deductibles))
    m = tops.size + 1
    reached = np.linspace(0.0, 1.0, m)
    for _ in range(_MOST_STEPS):
        shared = weights / np.maximum(reached[last] - reached[first], 1e-300)
        hidden = weights / np.maximum(1 - reached[seen], 1e-300)
        changes = np.bincount(first, shared, m) - np.bincount(last, shared, m)
        changes -= np.bincount(seen, hidden, m)
        masses = np.diff(reached) * np.maximum(changes.cumsum()[:-1] + hidden.sum(), 0.0)
        before, reached = reached, np.append(0.0, masses.cumsum() / masses.sum())
        if np.abs(reached - before).max() < 1e-6:
            break
    return tops[tops < np.inf], reached[1:][tops < np.inf]
