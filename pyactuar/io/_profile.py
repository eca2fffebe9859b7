"""What the values in a column say about it, whatever its name."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.io import _numbers
from pyactuar.io._table import FileTable


class Profile(NamedTuple):
    """A sample of a column. ``values`` has NaN for a cell that is no number."""

    values: Array
    is_numeric: bool  # most of the cells that have a value
    is_full: bool = False  # most of the cells have one
    is_percent: bool = False
    is_whole: bool = False  # whole numbers, without grouped digits or a currency
    is_index: bool = False  # 1, 2, 3 and so on
    is_code: bool = False  # an identifier, beyond reasonable doubt
    may_be_code: bool = False
    is_grade: bool = False
    is_year: bool = False

    @property
    def is_doubtful(self) -> bool:
        """Whether the numbers are more like labels than like money."""
        return self.is_index or self.is_code or self.may_be_code or self.is_grade or self.is_year


def profiles(table: FileTable) -> list[Profile]:
    """Return the profile of each column."""
    return [_profile(table.sample(i)) for i in range(table.width)]


def _profile(cells: list[str]) -> Profile:
    given = [cell for cell in cells if not _numbers.is_missing(cell)]
    if len(given) > 100 and not _numbers.has_number(given[:: len(given) // 50]):
        return Profile(np.full(len(cells), np.nan), False, 2 * len(given) > len(cells))
    readings = [_numbers.read_number(cell) for cell in cells]
    found = [(cell, r) for cell, r in zip(cells, readings, strict=True) if r]
    mark = int(any(r.point is None for _, r in found))
    values = np.array([r[mark] if r else None for r in readings], float)
    profile = Profile(
        values,
        is_numeric=2 * len(found) > len(given),
        is_full=2 * len(given) > len(cells),
        is_percent=2 * sum(r.percent for _, r in found) > len(found),
    )
    texts = [re.sub(r"^'|\.0$", "", cell) for cell, _ in found]
    if not texts or not all(text.isdecimal() and len(text) < 30 for text in texts):
        return profile
    x = np.array([float(text) for text in texts])
    n, steps, distinct = x.size, np.diff(x[:400]), np.unique(x).size
    is_index = n > 2 and x[0] in (0, 1) and bool((steps == 1).all())
    is_level = len(set(map(len, texts))) == 1 and len(texts[0]) > 2
    is_round = bool((x % 5 == 0).all())
    is_close = is_level and np.ptp(x) < 0.05 * x.min() and 2 * distinct > n > 3
    is_even = n > 3 and steps[0] != 0 and bool((steps == steps[0]).all())
    is_padded = (
        any(len(text) > 1 and text[0] == "0" for text in texts) and is_level and not is_round
    )
    is_rising = n > 2 and bool((steps > 0).all()) and steps.max() <= max(20, 0.05 * x.min())
    return profile._replace(
        is_whole=True,
        is_index=is_index,
        is_code=not is_round and (is_close or is_even or (is_level and len(texts[0]) > 11)),
        may_be_code=is_padded or (not is_round and (is_rising or (is_level and n > 4))),
        is_grade=bool(x.max() <= 10) and distinct < n,
        is_year=bool(((x >= 1900) & (x <= 2100)).all()) and (n > 2 or not is_round),
    )
