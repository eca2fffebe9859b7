"""Years and dates as people write them. A whole column settles the order of day and month."""

from __future__ import annotations

import contextlib
import datetime
import functools
import re
from typing import NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.io import _numbers, _words

ORDERS = ("dmy", "mdy", "ymd")
EPOCH = datetime.date(1970, 1, 1).toordinal()
TIME = r"[T :]\d{1,2}:\d\d.*"

_MONTHS = (
    "jan ene gen sty oca", "feb fev lut sub", "mar mrz maa mrt", "apr avr abr kwi nis",
    "may mai mag mei maj", "jun juin giu cze haz", "jul juil lug lip tem", "aug aou ago sie agu",
    "sep set wrz eyl", "oct okt ott out paz eki", "nov lis kas", "dec dez dic des gru ara",
)  # fmt: skip
_MONTH = {name: i for i, names in enumerate(_MONTHS, 1) for name in names.split()}
_ERAS = {"令和": 2018, "平成": 1988, "昭和": 1925}
_SERIAL = re.compile(r"[1-7]\d{4}([.,]\d+)?")
_ISO = re.compile(r"([12]\d{3})-(\d\d)-(\d\d)", re.ASCII)
_CLOCK = re.compile(r"\d{1,2}:\d\d(:\d\d)?(\.\d+)?(\s*[+-]\d\d:?\d\d)?")
_DAY_ZERO = datetime.date(1899, 12, 30).toordinal()
_NAN = float("nan")


class When(NamedTuple):
    """A year, and a day since 1970. NaN where a cell does not give it."""

    year: float = _NAN
    day: float = _NAN


class Dates(NamedTuple):
    """The years and days of some cells, in each order that fits them all."""

    years: dict[str, Array]
    days: dict[str, Array]
    remark: str  # what had to be assumed


def is_date(cell: str) -> bool:
    """Tell whether a cell is a full date, and no mere number."""
    if not 5 < len(cell) < 50 or not re.search(r"\d", cell) or _numbers.read_number(cell):
        return False
    return any(when.day == when.day for when in _meanings(cell))


def read_dates(
    cells: list[str], order: str | None, serials: bool, short_years: bool = True
) -> Dates:
    """Read different cells of one column. With ``serials``, Excel's day numbers are dates."""
    if cells and all(map(_ISO.fullmatch, cells)):
        with contextlib.suppress(ValueError):  # a day that its month lacks
            days = np.array(cells, "datetime64[D]")
            years = days.astype("datetime64[Y]").astype(float) + 1970
            return Dates({"ymd": years}, {"ymd": days.astype(float)}, "")
    figures = (x for cell in cells for when in _meanings(cell) for x in when)
    found = np.fromiter(figures, float, 6 * len(cells)).reshape(len(cells), 3, 2)
    remark = ""
    for i, cell in enumerate(cells):
        if serials and _SERIAL.fullmatch(cell):
            date = datetime.date.fromordinal(_DAY_ZERO + int(cell[:5]))
            found[i], remark = (date.year, date.toordinal() - EPOCH), "Excel's day numbers"
    years, days = found[:, :, 0], found[:, :, 1]
    known = ~np.isnan(years).all(axis=1)
    texts = [cell for cell, k in zip(cells, known, strict=True) if k]
    if short_years and texts and np.nanmax(years) < 100:
        gap = np.diff(np.unique(years[known])).max(initial=0)
        if gap > 50 or all(len(text.strip("'")) == 2 for text in texts):
            years[:] = _century(years)
    if not remark and any(not re.search(r"\d{4}|年", text) for text in texts):
        remark = "years of two digits" if np.nanmin(years) > 100 else ""
    orders = [ORDERS.index(order)] if order else _plausible(years, days)
    by_order = [{ORDERS[i]: x[:, i] for i in orders} for x in (years, days)]
    return Dates(by_order[0], by_order[1], remark)


def _plausible(years: Array, days: Array) -> list[int]:
    """Return the orders that fit the most cells, less those that scatter the years."""
    fits = (~np.isnan(years)).sum(axis=0) + (~np.isnan(days)).sum(axis=0)
    orders = np.flatnonzero(fits == fits.max()).tolist()
    if not fits.max() or orders[-1] != 2 or len(orders) == 1:
        return orders
    last, first = years[:, orders[0]], years[:, 2]
    if np.array_equal(last, first, equal_nan=True):
        return orders
    soon = datetime.date.today().year + 1
    spans = [np.nanmax(x) - np.nanmin(x) for x in (last, first)]
    if np.nanmax(first) > soon >= np.nanmax(last) or spans[0] < spans[1] or np.nanmax(first) < 2002:
        return orders[:-1]
    return [2] if np.nanmax(last) > soon >= np.nanmax(first) else orders


def _century(year: Array) -> Array:
    """Return the year that two digits stand for: at most five years from now."""
    return year + np.where(year + 2000 <= datetime.date.today().year + 5, 2000, 1900)


def _full(digits: str) -> int:
    return int(digits) if len(digits) == 4 else int(_century(np.array(int(digits))))


def _day(year: int, month: int | str, day: int | str) -> When | None:
    try:
        return When(year, datetime.date(year, int(month), int(day)).toordinal() - EPOCH)
    except (ValueError, OverflowError):
        return None


@functools.lru_cache(maxsize=4096)
def _meanings(cell: str) -> tuple[When, ...]:
    """Return what a cell means in each of the orders."""
    if iso := _ISO.fullmatch(cell):
        return (_day(int(iso[1]), iso[2], iso[3]) or When(int(iso[1])),) * 3
    text = _numbers.clean(cell[:100]).removeprefix("'")
    if text.startswith('="'):
        text = text[2:].removesuffix('"')
    if era := re.match(r"(令和|平成|昭和) ?(\d{1,2}|元)", text):
        text = f"{_ERAS[era[1]] + int(era[2].replace('元', '1'))}{text[era.end() :]}"
    if compact := re.fullmatch(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)?([T ].*|\d{6})?", text):
        return (_day(int(compact[1]), compact[2], compact[3] or 0) or When(int(compact[1])),) * 3
    if whole := re.fullmatch(r"(\d{1,4})([.,]0{1,2})?|([12])[., '](\d{3})([.,]0{1,2})?", text):
        return (When(int(whole[1] or whole[3] + whole[4])),) * 3
    if compact := re.fullmatch(r"([0-3]?\d)([0-3]\d)((?:19|20)\d\d)", text):
        text = "/".join(compact.groups())
    if _numbers.read_number(text) and not re.fullmatch(r"\d\d\.\d{4}", text):
        return (When(),) * 3
    text = _CLOCK.sub(" ", re.sub(r"(?<=[A-Za-z])(\d{4}|\d\d):(?=\d\d:\d\d:)", r"\1 ", text))  # SAS
    digits = re.findall(r"\d+", text)
    # The last word that fits: in "mar. 3 nov. 2020" the first one is a Tuesday.
    names = (_MONTH.get(w[:4]) or _MONTH.get(w[:3]) for w in _words.words(text).split()[::-1])
    month = next(filter(None, names), None)
    year = When(_year(text, digits, month))
    if month and len(digits) == 2:
        day, last = digits[::-1] if len(digits[0]) == 4 else digits
        return ((len(last) in (2, 4) and _day(_full(last), month, day)) or year,) * 3
    if len(digits) != 3 or re.search(r"^[A-Za-z]{1,5}-?\d|\d[A-SU-Za-z]+\d", text):
        return (year,) * 3
    a, b, c = digits
    if len(a) == 4 or "年" in text:
        return ((len(a) in (2, 4) and _day(_full(a), b, c)) or year,) * 3
    dmy, mdy = (_day(_full(c), *x) if len(c) in (2, 4) else None for x in ((b, a), (a, b)))
    ymd = _day(_full(a), b, c) if len(a) == 2 and len(c) <= 2 else None
    if "." in text and dmy:  # dates with points start with the day, wherever they are used
        mdy = None
    return dmy or year, mdy or year, ymd or year


def _year(text: str, digits: list[str], month: int | None) -> float:
    """Return the year in a text that need be no date. Of a period, it is the first year."""
    years = [int(d) for d in digits if len(d) == 4 and 1500 <= int(d) < 2300]
    if years:
        return years[0] if set(years) <= {years[0], years[0] + 1} else _NAN
    short = re.fullmatch(
        r"(?i)(?:(?:[afpuc]y|uwy?|[qh][1-4]|[1-4]q)[ '/-]*)?(\d\d)(?:[/-](\d\d))?", text.strip()
    )
    if short and (not short[2] or int(short[2]) == (int(short[1]) + 1) % 100):
        return _full(short[1])
    if month and re.fullmatch(r"[^\W\d]+\.?[ '/-]+\d\d", text.strip()):
        return _full(digits[0])
    return _NAN
