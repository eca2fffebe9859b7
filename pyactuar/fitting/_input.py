"""Checking the claims that a user gives, in any of their forms."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pyactuar._core import Array, aligned, checks, refuse_tally, warn
from pyactuar._core.checks import parameter
from pyactuar.data import GroupedData, as_grouped
from pyactuar.fitting._claims import Claims

# A claim this close, relatively, to a limit or a deductible is at it. Claims are often sums of many
# payments, or have been through a spreadsheet that keeps 15 digits.
SAME_AMOUNT = 1e-12
TALLY_CURE = "give table.index, with weights=table.to_numpy()"


def for_each(name: str, values: Any, n: int, what: str = "a claim") -> Array:
    """Return one value for each of n observations."""
    if np.shape(values) not in ((), (1,), (n,)):
        raise ValueError(
            f"{name} has shape {np.shape(values)}: give one number, or one {what} ({n})."
        )
    return np.array(np.broadcast_to(values, n), dtype=float)


def checked_weights(weights: Any, n: int, what: str = "a claim") -> Array:
    """Return how many times each of n observations counts."""
    if weights is None:
        return np.ones(n)
    given = for_each("weights", parameter("weights", weights, at_least=0), n, what)
    if not given.any():
        raise ValueError("weights are all 0: give at least one positive weight.")
    if np.count_nonzero(given) > 1 and given.sum() < 1 + 1e-6:
        warn(
            f"weights add to {given.sum():.6g}, and are taken as numbers of observations. The "
            "estimates hold, but standard errors, AIC and tests do not: multiply shares by the "
            "size of the sample."
        )
    return given


def moved_onto(bound: Any, x: Array, slack: float) -> Array:
    """Return the amounts, with those within rounding of a bound put on it."""
    with np.errstate(invalid="ignore"):
        return np.where((abs(x - bound) <= slack * abs(x)) & np.isfinite(x), bound, x)


def _precision(amounts: Any) -> float:
    """Return the relative error that amounts may carry: more if kept in single precision."""
    return 2.4e-7 if getattr(amounts, "dtype", None) == np.float32 else SAME_AMOUNT


def _terms(deductible: Any, limit: Any, n: int) -> tuple[Array, Array]:
    low = for_each("deductible", parameter("deductible", deductible, at_least=0), n)
    high = for_each("limit", parameter("limit", limit, above=0, infinite=True), n)
    if (wrong := high <= low).any():
        i = int(wrong.argmax())
        raise ValueError(
            f"limit={high[i]:g} is not above deductible={low[i]:g}: the limit is the largest "
            "loss covered, so add the deductible to the largest payment."
        )
    return np.where(low > 0, low, -np.inf), high


def _refuse_small(label: str, amount: float, deductible: float) -> None:
    if deductible > 0:
        raise ValueError(
            f"{label} {amount:g}, below deductible={deductible:g}: give losses from the ground up, "
            "by adding the deductible to each payment."
        )
    raise ValueError(
        f"{label} {amount:g}: give positive amounts. Leave out claims closed without payment, "
        "here and in the claim numbers."
    )


def checked_claims(claims: Any, deductible: Any, limit: Any, weights: Any, signed: bool) -> Claims:
    """Return claims from amounts, groups or intervals. ``signed`` allows amounts of 0 or less."""
    if (groups := as_grouped(claims)) is not None:
        if weights is not None:
            raise ValueError("weights do not apply to grouped data: put them in the counts.")
        data = _from_groups(groups, deductible, limit, signed)
    else:
        ends = _ends(claims)
        if ends is None:
            refuse_tally("claims", claims, TALLY_CURE)
        first, last, deductible, limit, weights = aligned(
            claims=claims if ends is None else ends[0],
            right=None if ends is None else ends[1],
            deductible=deductible,
            limit=limit,
            weights=weights,
        )
        if ends is None:
            data = _from_amounts(first, deductible, limit, weights, signed)
        else:
            data = _from_intervals(first, last, deductible, limit, weights, signed)
    if (data.high == np.inf).all():
        raise ValueError("claims are all at the limit, so their size is unknown: check limit.")
    return data


def _from_amounts(claims: Any, deductible: Any, limit: Any, weights: Any, signed: bool) -> Claims:
    x = checks.vector("claims", claims)
    (low, high), counts = _terms(deductible, limit, x.size), checked_weights(weights, x.size)
    slack = max(map(_precision, (claims, deductible, limit)))
    x = moved_onto(high, moved_onto(low, x, slack), slack)
    if (wrong := ((x < low) | ((x <= 0) & (not signed))) & (counts > 0)).any():
        i = int(wrong.argmax())
        _refuse_small(f"claims[{i}] is", x[i], low[i])
    return Claims.of_amounts(x, counts, low, high)


def _ends(claims: Any) -> tuple[Any, Any] | None:
    """Return the lower and upper ends of claims that are given as intervals."""
    if isinstance(claims, Mapping) or hasattr(claims, "columns"):
        if "left" in claims and "right" in claims:
            return claims["left"], claims["right"]
        if hasattr(claims, "columns"):
            raise ValueError(
                f"claims is a table with the columns {checks.show(list(claims.columns))}: give "
                'one column of amounts, or the columns "left" and "right" for intervals.'
            )
    if type(claims).__name__ == "CensoredData":  # scipy's, which has no public accessors
        exact, left, right = claims._uncensored, claims._left, claims._right
        low = [exact, np.full(left.size, -np.inf), right, claims._interval[:, 0]]
        high = [exact, left, np.full(right.size, np.inf), claims._interval[:, 1]]
        return np.concatenate(low), np.concatenate(high)
    kind = getattr(getattr(claims, "dtype", None), "categories", claims)
    if str(getattr(kind, "dtype", "")).startswith("interval"):
        import pandas as pd

        intervals = pd.IntervalIndex(claims)
        labels = claims.index if isinstance(claims, pd.Series) else None
        return pd.Series(intervals.left, labels), pd.Series(intervals.right, labels)
    return None


def _from_intervals(
    left: Any, right: Any, deductible: Any, limit: Any, weights: Any, signed: bool
) -> Claims:
    low, high = checks.floats('claims["left"]', left), checks.floats('claims["right"]', right)
    if low.ndim != 1 or low.shape != high.shape or not low.size:
        raise ValueError(
            f"claims has ends of the shapes {low.shape} and {high.shape}: give two equally long "
            "lists."
        )
    low, high = np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
    if (wrong := (low > high) | (np.isinf(low) & np.isinf(high))).any():
        i = int(wrong.argmax())
        raise ValueError(
            f"claims[{i}] runs from {low[i]:g} to {high[i]:g}: give a left end that is at most "
            "the right one, and leave at most one of them open."
        )
    if (low == high).all():
        return _from_amounts(low, deductible, limit, weights, signed)
    (floors, limits), counts = (
        _terms(deductible, limit, low.size),
        checked_weights(weights, low.size),
    )
    small = (high < floors) | ((high == floors) & (low < high)) | ((high <= 0) & (not signed))
    if (wrong := small & (counts > 0)).any():
        i = int(wrong.argmax())
        _refuse_small(f"claims[{i}] is at most", high[i], floors[i])
    low, high = np.clip(low, floors, limits), np.where(high < limits, high, np.inf)
    data = Claims(low, high, counts, floors, limits, "intervals").sorted()
    # Two plain cases show how any other loss would have been recorded.
    capped = data.high == np.inf
    if (data.exact | capped).all() and not (data.low[capped] < data.low[-1]).any():
        if capped.any() and not (data.low[~capped] == data.low[-1]).any():
            cap = np.minimum(data.limits, data.low[-1])
            return replace(data, limits=cap, scheme="amounts")
    elif np.ptp(np.maximum(floors, 0)) == 0 and not data.exact.any():
        edges = np.unique(np.concatenate([data.low, data.high]))
        if (edges.searchsorted(data.high) - edges.searchsorted(data.low) == 1).all():
            return as_groups(data, edges)
    return data


def as_groups(data: Claims, edges: Array) -> Claims:
    """Return claims in adjacent groups, with the boundaries that cover every possible loss."""
    edges = np.unique(np.concatenate([[data.floor], edges[edges > data.floor], [np.inf]]))
    return replace(data, scheme="groups", boundaries=edges)


def _from_groups(groups: GroupedData, deductible: Any, limit: Any, signed: bool) -> Claims:
    (floor,), (cap,) = _terms(
        checks.number("deductible", deductible), checks.number("limit", limit, infinite=True), 1
    )
    edges, counts = groups.boundaries, groups.counts
    if not counts.any():
        raise ValueError("claims has only counts of 0: give at least one claim.")
    top = edges[1:][counts > 0][0]
    if top <= floor or (top <= 0 and not signed):
        _refuse_small("claims has a group that ends at", top, floor)
    # A group that holds the limit holds every larger loss too.
    edges = np.where(
        edges >= cap if groups.right else edges > cap, np.inf, np.maximum(edges, floor)
    )
    low = np.minimum(edges[:-1], edges[np.isfinite(edges)].max(initial=floor))
    terms = np.full(counts.size, floor), np.full(counts.size, np.inf)
    return as_groups(Claims(low, edges[1:], counts, *terms).sorted(), edges)


def split(data: Claims, threshold: float) -> Any:
    """Tell which claims lie above a threshold."""
    above = (data.low > threshold) | ((data.low == threshold) & ~data.exact)
    if (unknown := ~above & (data.high > threshold)).any():
        i = int(unknown.argmax())
        raise ValueError(
            f"threshold={threshold:g} lies within a claim's range, from {data.low[i]:g} to "
            f"{data.high[i]:g}: choose a boundary between groups, below any limit."
        )
    return above


def exceedances(data: Claims, threshold: float) -> Claims:
    """Return the claims above a threshold, as if it were their deductible."""
    large = data.rows(split(data, threshold))
    if np.unique(large.low).size < 2 or (large.high == np.inf).all():
        raise ValueError(
            f"threshold={threshold:g} leaves {large.n:,} claims above it, too few to fit a tail: "
            "give a lower one."
        )
    large = replace(large, deductibles=np.maximum(large.deductibles, threshold))
    return large if data.boundaries is None else as_groups(large, data.boundaries)
