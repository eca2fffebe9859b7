"""Figures of a sample: its quantiles in Hyndman and Fan's nine definitions, and R's summary."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, checks, refuse_tally

if TYPE_CHECKING:
    import pandas as pd

SUMMARY_LABELS = ("Min.", "1st Qu.", "Median", "Mean", "3rd Qu.", "Max.")
QUARTILES = (0.0, 0.25, 0.5, 0.75, 1.0)

# Types 4 to 9 put the k-th of n values at the level (k - a) / (n + 1 - a - b).
_POSITIONS = {4: (0, 1), 5: (0.5, 0.5), 6: (0, 0), 7: (1, 1), 8: (1 / 3, 1 / 3), 9: (3 / 8, 3 / 8)}
_ROUNDING = 4 * np.finfo(float).eps


def sample(name: str, values: Any, na_rm: bool = False) -> Array:
    """Return a flat private copy of a sample. It may hold infinite values, but no missing one."""
    x = np.array(checks.floats(name, values), ndmin=1)
    if x.squeeze().ndim > 1:
        raise ValueError(f"{name} has shape {x.shape}: give a flat list of at least one number.")
    x = x.ravel()
    missing = np.isnan(x)
    if not checks.flag("na_rm", na_rm) and missing.any():
        raise ValueError(
            f"{name}[{missing.argmax()}] is nan: replace it with a number, or give na_rm=True."
        )
    if missing.all():
        raise ValueError(f"{name} has no values: give a flat list of at least one number.")
    return x[~missing]


def observations(name: str, values: Any, na_rm: bool = False) -> Array:
    """Return a flat private copy of finite claims."""
    refuse_tally(name, values)
    return checks.vector(
        name, sample(name, values, True) if checks.flag("na_rm", na_rm) else values
    )


def sample_quantile(x: Array, q: Array, type: int = 7, counts: Array | None = None) -> Array:
    """Return quantiles by one of the definitions of Hyndman and Fan (1996), numbered as in R.

    ``counts`` says how often each value was seen.
    """
    type = checks.whole("type", type, at_least=1, at_most=9)
    order = x.argsort()
    x = x[order]
    reached = np.arange(1.0, x.size + 1) if counts is None else counts[order].cumsum()
    n = reached[-1]
    known = ~np.isnan(q)
    p = np.where(known, q, 0.0)
    if type > 3:
        a, b = _POSITIONS[type]
        rank = a + p * (n + 1 - a - b)
        rank = np.where(np.abs(rank - rank.round()) < _ROUNDING, rank.round(), rank)
    else:
        rank = n * p - (0.5 if type == 3 else 0.0)
    below = np.floor(rank)
    share = rank - below  # of the next value up
    if type <= 3:
        on_a_value = {1: 0.0, 2: 0.5, 3: below % 2}[type]
        share = np.where(share > 0, 1.0, on_a_value)
    low, high = (x[reached.searchsorted(np.clip(k, 0, n))] for k in (below, below + 1))
    with np.errstate(invalid="ignore"):
        between = (1 - share) * low + share * high
    values = np.where((share == 0) | (low == high), low, np.where(share == 1, high, between))
    return np.where(known, values, np.nan)


def sample_summary(x: Array) -> pd.Series:
    """Return the ends, the quartiles and the mean of a sample, under R's labels."""
    quartiles = sample_quantile(x, np.array(QUARTILES))
    return six_figures(np.insert(quartiles, 3, x.mean()))


def six_figures(values: Any, name: str | None = None) -> pd.Series:
    """Return the figures of a summary under R's labels."""
    return figures(values, list(SUMMARY_LABELS), name)


def figures(values: Any, labels: Any, name: str | None = None) -> pd.Series:
    """Return labelled amounts, which print in full."""
    from pyactuar.data._figures import Figures

    return Figures(values, index=labels, name=name, dtype=float)
