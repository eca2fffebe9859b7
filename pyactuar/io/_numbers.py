"""Numbers as people write them: either decimal mark, grouped digits, currency and percent signs."""

import re
import unicodedata
from typing import NamedTuple

from pyactuar.io import _currencies

MARKS = ("point", "comma")

_MISSING = {
    "", "na", "n/a", "#n/a", "n.a.", "nan", "nat", "<na>", "null", "none", "-", "--", ".", "?",
    "tba", "tbc", "tbd",
}  # fmt: skip
_ERRORS = ("#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#nv")
_LONGEST = 400  # characters in a number; a float has 309 digits at most
_PLAIN = re.compile(r"[0-9]+(\.[0-9]+)?")
_NO_NUMBER = re.compile(r"\d+-\d+-\d|[A-Za-z ]{4,}$")  # the commonest other cells
_POWERS = {"k": 3, "m": 6, "mm": 6, "mn": 6, "million": 6, "bn": 9, "billion": 9}
_SUFFIX = re.compile(rf"(?i)(?<=\d) ?({'|'.join(_POWERS)})$")
_DASHES = dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013\u2014"), "-")
_FOLD = {**_DASHES, 0x2019: "'", **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))}


def _grammar(decimal: str, group: str) -> re.Pattern[str]:
    western = rf"[1-9]\d{{0,2}}(?P<group>[{group} '_])\d{{3}}(?:(?P=group)\d{{3}})*"
    indian = rf"|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}" if group == "," else ""
    return re.compile(
        rf"(?=[{decimal}]?\d)(?P<whole>{western}{indian}|\d*)(?:[{decimal}](?P<part>\d*))?"
        r"(?:[eE](?P<power>[+-]?\d{1,4}))?",
        re.ASCII,
    )


_GRAMMARS = _grammar(".", ","), _grammar(",", ".")


class Reading(NamedTuple):
    """What a cell means with a decimal point and with a decimal comma: None where nothing."""

    point: float | None
    comma: float | None
    percent: bool = False  # or basis points; the values are already fractions
    currency: str = ""

    def shows(self) -> str | None:
        """Return the decimal mark that this number alone proves, if any."""
        return "point" if self.comma is None else "comma" if self.point is None else None


class Stored(str):
    """The text of a cell that the file holds as a number, and that needs no interpreting."""

    reading: Reading

    def __new__(cls, value: float) -> "Stored":
        self = super().__new__(cls, f"{value:.15g}")
        self.reading = Reading(value, value)
        return self


def clean(text: str) -> str:
    """Fold typographic spaces, dashes and wide digits into plain ones, and trim."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_FOLD)
    return text.strip()


def is_missing(cell: str) -> bool:
    """Tell whether a cell is empty, or one of the usual ways to say so."""
    text = clean(cell).casefold()
    return text in _MISSING or text in _ERRORS


def read_number(cell: str) -> Reading | None:
    """Return the meanings of a cell, or None if it is no number under either decimal mark.

    >>> read_number("1.234,50 €")
    Reading(point=None, comma=1234.5, percent=False, currency='€')
    >>> read_number("1,234")[:2]
    (1234.0, 1.234)
    """
    if isinstance(cell, Stored):
        return cell.reading
    if len(cell) > _LONGEST or _NO_NUMBER.match(cell):
        return None
    if _PLAIN.fullmatch(cell) and cell[-4:-3] != ".":
        value = float(cell)
        return Reading(value, None if "." in cell else value)
    text = clean(cell).removeprefix("'")
    if text.startswith('="') and text.endswith('"'):  # how exports keep a spreadsheet off a value
        text = text[2:-1]
    currency = ""
    if found := _currencies.in_cell(text):
        before, after = text[: found.start()], text[found.end() :]
        if any(map(str.isdigit, before)) and any(map(str.isdigit, after)):
            return None
        currency, text = found[0], before.strip() + after.strip()
        if text in ("-", "--"):  # the accounting format's zero
            text = "0"
    if text.casefold() == "nil":
        text = "0"
    if text.endswith((",-", ".-")):  # a whole amount
        text = text[:-1] + "00"
    sign = ""
    if text.startswith("(") and text.endswith(")"):
        sign, text = "-", text[1:-1].strip()
    elif text.startswith(("-", "+")):
        sign, text = text[0], text[1:].strip()
    elif text.endswith("-"):
        sign, text = "-", text[:-1].strip()
    shift = 0
    if currency and (suffix := _SUFFIX.search(text)):
        shift, text = -_POWERS[suffix[1].lower()], text[: suffix.start()]
    elif text.endswith(("%", "bp", "bps")):
        shift, text = 2 if text[-1] == "%" else 4, re.sub(r"(%|bps?)$", "", text).strip()
    point, comma = (_value(grammar.fullmatch(text), sign, shift) for grammar in _GRAMMARS)
    return None if point is None and comma is None else Reading(point, comma, shift > 0, currency)


def _value(match: re.Match[str] | None, sign: str, shift: int) -> float | None:
    if match is None:
        return None
    whole = "".join(filter(str.isdigit, match["whole"]))
    power = int(match["power"] or 0) - shift
    return float(f"{sign}0{whole}.{match['part'] or 0}e{power}")


def has_own_unit(cell: str) -> bool:
    """Tell whether an amount is written with its unit, as $1.2M is."""
    text = clean(cell)
    if found := _currencies.in_cell(text):
        return bool(_SUFFIX.search((text[: found.start()] + text[found.end() :]).strip("()- ")))
    return False


def has_number(cells: list[str]) -> bool:
    """Tell whether any of these cells is a number."""
    return any(map(read_number, cells))
