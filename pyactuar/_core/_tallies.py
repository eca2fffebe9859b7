"""Telling a table of frequencies from the observations that it counts.

``value_counts`` puts the observations in the index and their frequencies in the values. NumPy sees
only the values, so the frequencies would silently be taken for the data.
"""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from pyactuar._core._warnings import warn

_TALLY_NAMES = ("count", "proportion", "size", "freq", "frequency")


def refuse_tally(name: str, values: Any, cure: str = "") -> None:
    """Refuse a table of frequencies, and warn of a Series that may be one.

    ``cure`` says how to give such a table. Numbers of claims by year or by name are no such table.
    """
    cure = cure or "repeat each value by its frequency, with numpy.repeat(table.index, table)"
    if isinstance(values, Mapping):
        raise TypeError(f"{name} is a dict. If it maps each value to its frequency, {cure}.")
    pandas: Any = sys.modules.get("pandas")
    is_series = isinstance(values, getattr(pandas, "Series", ()))
    if not is_series or len(values) < 2:
        return
    if values.dtype.kind not in "iuf":
        return
    if isinstance(values.index, pandas.MultiIndex):
        values = _by_observation(values)
        if values is None:
            return
    x, named = values.to_numpy(dtype=float, na_value=np.nan), values.name in _TALLY_NAMES
    whole = bool(np.all((x >= 0) & (x % 1 == 0)))
    if not (whole or values.name == "proportion"):
        return
    index = _numbers(values.index)
    if index is None or _are_periods(index):
        return
    in_order = x[index.argsort()]
    # The frequencies of 0, 1, 2, ... claims rise at most once, and then die away.
    peak = int(in_order.argmax())
    dies_away = in_order[-1] <= in_order[peak] / 3 and _falls(in_order[peak:], in_order[peak])
    dies_away = dies_away and _falls(in_order[peak::-1], in_order[peak])
    positions = np.array_equal(index, np.arange(index.size))
    numbered = np.array_equal(np.sort(index), np.arange(1, index.size + 1)) and index.size > 3
    grouped = values.index.name is not None and values.name in (None, values.index.name)
    if positions and values.index.name is None:
        # A column of a DataFrame has this index too.
        plain = isinstance(values.index, pandas.RangeIndex)
        doubtful = dies_away and (named or not plain)
        certain = doubtful and not plain
    elif named:
        doubtful, certain = True, dies_away or not numbered
    else:
        doubtful = dies_away and (grouped or (index.min() <= 1 and index.size > 2))
        certain = doubtful and grouped
        # value_counts also shows in its order: by frequency, and not by label.
        by_frequency = np.all(np.diff(x) <= 0) and np.ptp(np.sign(np.diff(index))) > 0
        doubtful = doubtful or bool(by_frequency and index.size < x.sum())
    text = (
        f"{name} looks like a table of frequencies, with the observations in its index. If so, "
        f"{cure}. If its values are the observations, give {name}.to_numpy()."
    )
    if certain:
        raise ValueError(text)
    if doubtful:
        warn(text)


def _by_observation(values: Any) -> Any:
    """Return what ``DataFrame.value_counts`` gives with a plain index, or None if it has none.

    Among several levels, the observations are a level of numbers that starts at 0.
    """
    if values.index.nlevels == 1:
        return values.set_axis(values.index.get_level_values(0))
    if values.name in _TALLY_NAMES:
        for i, level in enumerate(values.index.levels):
            if level.dtype.kind in "iuf" and level.size > 2 and level.min() == 0:
                return values.groupby(level=i).sum()
    return None


def _falls(x: Any, peak: float) -> bool:
    """Tell whether frequencies fall, but for the scatter of counting."""
    lowest = np.minimum.accumulate(x)
    return bool(np.all(x - lowest <= np.minimum(3 * np.sqrt(lowest + 1), peak / 5)))


def _numbers(index: Any) -> Any:
    """Return the labels as numbers, reading "5+" as 5, or None if they are not distinct numbers."""
    if not index.is_unique or index.dtype.kind in "mMb":
        return None
    if index.dtype.kind in "iuf":
        return index.to_numpy(dtype=float, na_value=np.nan)
    try:
        return np.array([float(str(getattr(label, "left", label)).rstrip("+")) for label in index])
    except ValueError:
        return None


def _are_periods(index: Any) -> bool:
    """Tell whether labels are years with few gaps, or periods such as 202403 and 20240331."""
    for unit in 1, 10, 100, 10_000:
        years = index // unit
        if years.min() >= 1900 and years.max() <= 2100 and not (index % 1).any():
            return bool(np.ptp(years) < 2 * np.unique(years).size)
    return False
