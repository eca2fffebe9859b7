"""Work on several cores, for pandas, pyarrow and NumPy, which let other threads run."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

_MOST = 4  # threads
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def on_cores(function: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
    """Return a function of each item, in order."""
    items = list(items)
    threads = min(_MOST, os.cpu_count() or 1, len(items))
    if threads < 2:
        return list(map(function, items))
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, items))
