"""Currencies and units of money, as they are written in a cell or in a column's name."""

import functools
import re
from collections.abc import Iterable

CODES = (
    "AED|AOA|ARS|ATS|AUD|AZN|BAM|BBD|BDT|BEF|BGN|BHD|BMD|BOB|BRL|BWP|BYN|CAD|CHF|CLP|CNH|CNY|COP|"
    "CRC|CZK|DEM|DKK|DOP|DZD|EGP|ESP|ETB|EUR|FJD|FRF|GBP|GEL|GHS|GTQ|HKD|HRK|HUF|IDR|ILS|INR|IQD|"
    "IRR|ISK|ITL|JMD|JOD|JPY|KES|KHR|KRW|KWD|KYD|KZT|LBP|LKR|MAD|MDL|MKD|MMK|MNT|MUR|MWK|MXN|MYR|"
    "MZN|NAD|NGN|NLG|NOK|NPR|NZD|OMR|PEN|PGK|PHP|PKR|PLN|PYG|QAR|RMB|RON|RSD|RUB|RWF|SAR|SEK|SGD|"
    "THB|TND|TRY|TTD|TWD|TZS|UAH|UGX|USD|UYU|UZS|VES|VND|XAF|XCD|XOF|ZAR|ZMW"
)
_SIGNS = "$¢-¥₠-₿฿円元원"
_LETTERS = (
    r"(?i:euros?|eur|usd|gbp|chf|kr\.?|dollars?|yen|rand|zł|kč|lei|ksh\.?|\u0440\u0443\u0431\.?|грн\.?|лв\.?)|"
    r"Ft|S?Fr\.?|Rs\.?|Rp\.?|RM|TL|DM|S/\.?|Dhs?|F?CFA"
)
# R1001 is more likely a reference than rand. So a lone letter needs a space, or a number with
# cents or grouped digits.
_LETTER = r"(?<![^-(])(?:[RNPK](?= [\d-])|R(?=\d{1,3}[, .]\d{3}|\d+[.,]\d\d\)?$))"
_MEANS = {
    "€": "EUR", "EURO": "EUR", "EUROS": "EUR", "£": "GBP", "US$": "USD", "R": "ZAR", "RAND": "ZAR",
    "R$": "BRL", "C$": "CAD", "CA$": "CAD", "A$": "AUD", "AU$": "AUD", "₹": "INR", "円": "JPY",
    "YEN": "JPY", "ZŁ": "PLN", "KČ": "CZK", "FR": "CHF", "SFR": "CHF", "RMB": "CNY", "元": "CNY",
}  # fmt: skip
_SHARED = {
    "$": {"USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"},
    "¥": {"JPY", "CNY"},
    "KR": {"SEK", "NOK", "DKK", "ISK"},
}
_MONEY = rf"(?:[{_SIGNS}]|{CODES}|euros?)"
_IN_WORDS = (
    (1e9, r"\b(?:billions?|bn|mrd|milliarden|milliards?)\b"),
    (1e8, "[亿億]"),
    (1e7, r"\b(?:crores?)\b"),
    (1e6, r"\b(?:millions?|millionen|millones|milioni|milhões|miljoen|mio|mln|mn|mill?)\b|百万"),
    (1e5, r"\b(?:lakhs?|lacs?)\b"),
    (1e4, "万[円元]"),
    (
        1e3,
        r"\b(?:thousands?|tsd|tausend|milliers|miles de|en miles|migliaia|milhares|duizend(?:en)?|"
        r"tusen|tys|tis|тыс|tkr)\b|千[円元]",
    ),
)


@functools.cache
def _cell_pattern() -> re.Pattern[str]:
    return re.compile(rf"[A-Z]{{0,2}}\$|[{_SIGNS}]|{CODES}|{_LETTERS}|{_LETTER}")


def in_cell(text: str) -> re.Match[str] | None:
    """Find the currency that stands beside a number."""
    return _cell_pattern().search(text)


def is_currency(text: str) -> bool:
    """Tell whether a cell holds a currency and nothing else."""
    return len(text) < 9 and bool(_cell_pattern().fullmatch(text))


def in_name(name: str) -> str:
    """Return the currency that a column's name states, if any."""
    found = re.search(rf"[{_SIGNS}]|(?<![A-Z])[kKTM]?({CODES})(?![A-Za-z])", name)
    found = found or re.search(r"(?i)(?<![a-z])(eur|euros?|usd|gbp|chf|jpy|cad|aud)(?![a-z])", name)
    return (found[1] or found[0]) if found else ""


def in_format(code: str) -> str:
    """Return the currency that a spreadsheet's number format shows, if any."""
    if found := re.search(r"\[\$([^\]-]+)", code):
        return found[1].strip()
    shown = re.sub(r'\[.*?\]|_.|["\\]', "", code.split(";")[0])
    return sign[0] if (sign := in_cell(shown)) else ""


def shown_in(code: str) -> float:
    """Return the multiple in which a number format shows its cells: 1000 for "#,##0,"."""
    digits = re.sub(r'\[.*?\]|".*?"|[_\\].', "", code.split(";")[0])
    found = re.search(r"[0#](,+)(?![,0#?])", digits)
    return 1000.0 ** len(found[1]) if found else 1.0


def without_currency(name: str) -> str:
    """Return a column's name without a currency at its end."""
    return re.sub(rf"(?i)[\s_.](in\s+)?({CODES})\W*$", "", name)


def different(spellings: Iterable[str], *, in_one_column: bool = False) -> list[str]:
    """Return one spelling of each currency among these. € and EUR are one currency.

    $ may be any dollar, except in one column with US$ or CAD: those mark the foreign amounts.
    """
    found: dict[str, str] = {}
    for spelling in filter(None, spellings):
        code = spelling.upper().rstrip(".")
        found.setdefault(_MEANS.get(code, code), spelling)
    if in_one_column:
        return list(found.values())
    return [text for code, text in found.items() if not _SHARED.get(code, set()) & set(found)]


def unit(text: str, *, title: bool = False) -> float:
    """Return the multiple that a column's name or a ``title`` states: 1000 for "EUR '000"."""
    text = text.replace("_", " ").replace("\u2019", "'").replace("\u2018", "'")
    power = r"(?i)(?:\bin|\ben|\bx|\u00d7|\*|\()\s*\D?\s?1((?:[,.' ]?000){1,2})(?![,.' ]?\d)"
    if found := re.search(power, text):
        return 10.0 ** found[1].count("0")
    # An amount, as in "claims above $1 million", is no unit.
    text = re.sub(rf"(?i){_MONEY}? ?(?<!\d)[1-9][\d,.']*(?: 000)* ?[^\W\d]*", " ", text)
    if found := re.search(r"(?<![\w,.])(?:[A-Za-z]{1,3})?(000(?:[,.' ]?000)?)(?:'?s)?\b", text):
        return 10.0 ** found[1].count("0")
    for size, words in _IN_WORDS:
        if re.search(words, text, re.IGNORECASE):
            return size
    for size, before, after in (1e3, "[kt]", "k"), (1e6, "m", "mm?"):
        alone = "" if title else rf"|(?<=[(\[]){after}(?=[)\]])|(?<= ){after}$"
        forms = rf"{before} ?{_MONEY}|{_MONEY} ?'?{after}{alone}"
        if re.search(rf"(?i)(?<![^\W\d])(?:{forms})(?![^\W\d])", text):
            return size
    return 1.0
