"""The period in which the claims were observed, and the number of claims in each of its years."""

from __future__ import annotations

import calendar
import datetime
import re
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.io import _dates
from pyactuar.io._messages import ReadError, option
from pyactuar.io._settings import is_number

MAX_YEARS = 1000


class Period(NamedTuple):
    """The first and the last day observed."""

    first: datetime.date
    last: datetime.date

    def days(self) -> tuple[int, int]:
        """Return both as days since 1970."""
        return self.first.toordinal() - _dates.EPOCH, self.last.toordinal() - _dates.EPOCH

    def length(self) -> float:
        """Return the length in years. Each month is a twelfth."""
        after = self.last + datetime.timedelta(1)
        if (after.month, after.day) == (self.first.month, self.first.day):
            return float(after.year - self.first.year)
        return (_months(after) - _months(self.first)) / 12

    def numbers(self, days: Array) -> list[int]:
        """Return the number of claims in each twelve months, if the period is whole years."""
        if self.length() % 1:
            return []
        start = np.datetime64(self.first, "M") + 12 * np.arange(int(self.length()))
        starts = start.astype("datetime64[D]").astype(int) + self.first.day - 1
        return np.bincount(starts.searchsorted(days, "right") - 1, minlength=start.size).tolist()


def _months(date: datetime.date) -> float:
    days = calendar.monthrange(date.year, date.month)[1]
    return 12 * date.year + date.month + (date.day - 1) / days


def years(given: Any) -> tuple[int, int] | float | None:
    """Return the argument ``years`` as a span, or as a length."""
    value = given
    if isinstance(given, str):
        if span := re.fullmatch(r"\s*(\d{1,4})\s*(?::|-|\.\.)\s*(\d{1,4})\s*", given):
            value = int(span[1]), int(span[2])
        elif re.fullmatch(r"\d*\.?\d+", given):
            value = float(given)
    elif isinstance(given, range) and given.step == 1 and len(given):
        value = given[0], given[-1]
    if value is None or (is_number(value) and 0 < value <= MAX_YEARS):
        return value and float(value)
    is_pair = isinstance(value, (tuple, list)) and len(value) == 2
    if is_pair and all(is_number(x) and x % 1 == 0 for x in value):
        first, last = map(int, value)
        if 0 <= last - first < MAX_YEARS:
            return first, last
    raise ReadError(
        f"{option('years', given)} is neither a span such as {option('years', (2015, 2024))} nor "
        f"a number of years up to {MAX_YEARS}."
    )


def observed(given: Any) -> Period | None:
    """Return the argument ``observed``. A month or a year stands for the whole of it."""
    if given is None:
        return None
    try:
        first, last = re.split(r":|\.\.", given) if isinstance(given, str) else given
        period = Period(_end_day(first, False), _end_day(last, True))
        if period.first <= period.last and period.length() <= MAX_YEARS:
            return period
    except (ValueError, TypeError, OverflowError):
        pass
    raise ReadError(
        f"{option('observed', given)} is no period: give the first day and the last, as "
        f"{option('observed', ('2020-11-01', '2022-02-28'))}."
    )


def _end_day(given: Any, is_last: bool) -> datetime.date:
    found = re.fullmatch(r"(\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:[T ].*)?)?)?", str(given).strip())
    if not found:
        raise ValueError(given)
    year, month = int(found[1]), int(found[2] or (12 if is_last else 1))
    day = int(found[3] or (calendar.monthrange(year, month)[1] if is_last else 1))
    return datetime.date(year, month, day)


def as_date(day: float) -> datetime.date:
    """Return the date of a day since 1970."""
    return datetime.date.fromordinal(int(day) + _dates.EPOCH)


def is_partial(days: Array, length: int) -> bool:
    """Tell whether the claims lie too close together to have come from so many whole years."""
    n, share = days.size, (np.ptp(days) + 1) / (365.25 * length)
    if n < 3 or share > 0.97:
        return False
    dates = days[:1000].astype("int64").astype("datetime64[D]")
    if len({str(date)[5:] for date in dates}) == 1:  # each date only stands for its year
        return False
    if (dates == dates.astype("datetime64[M]")).all():  # or for its month
        share += 30 / (365.25 * length)
    # The chance that n points, spread evenly at random, cover no more than this share.
    chance = share ** (n - 1) * (n - (n - 1) * share)
    return bool(share < 0.97 and chance < (0.1 if share < 0.7 else 0.01))


def rate(given: Any) -> float | None:
    """Return the argument ``inflation`` as a fraction."""
    value = given
    if isinstance(given, str) and (found := re.fullmatch(r"([+-]?\d*\.?\d+) ?(%?)", given.strip())):
        value = float(found[1] + ("e-2" if found[2] else ""))
        if found[2] and value > -1:
            return value
    if value is None or (is_number(value) and -1 < value < 1):
        return value and float(value)
    raise ReadError(f"{option('inflation', given)} is no yearly rate: give one such as 0.05 or 5%.")
