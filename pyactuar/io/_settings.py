"""The keywords that both readers take, checked."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from pyactuar._core import checks
from pyactuar.io._dates import ORDERS
from pyactuar.io._messages import ReadError, few_of, option, pair, quoted
from pyactuar.io._numbers import MARKS
from pyactuar.io._text import DELIMITERS

Source = Any  # a path, an open file or a data frame
Where = Mapping[str, Any] | str | Sequence[str] | None


class Condition(NamedTuple):
    """A test on a column. With "=" a cell must be one of the values, and with "!=" none."""

    column: str
    sign: str
    values: list[str]


@dataclass(frozen=True)
class Settings:
    """What the user has said about a file. None means: find it out."""

    column: dict[str, str | None]
    sheet: str | None
    all_sheets: bool
    delimiter: str | None
    decimal: str | None
    encoding: str | None
    date_order: str | None
    where: list[Condition]
    unit: float | None
    skip_missing: bool
    skip_nil: bool
    skip_negative: bool
    keep_totals: bool
    weights: tuple[str, ...]  # the names of other columns that the user needs

    @classmethod
    def checked(cls, roles: Sequence[str], given: Mapping[str, Any]) -> Settings:
        """Return the settings among a reader's arguments."""
        switches = "all_sheets", "skip_missing", "skip_nil", "skip_negative", "keep_totals"
        sheet, encoding, unit = given["sheet"], given["encoding"], given["unit"]
        if sheet is not None and given["all_sheets"]:
            raise ReadError(f"Give {option('sheet')} or {option('all_sheets', True)}, not both.")
        if unit is not None and not (is_number(unit) and unit > 0):
            raise ReadError(f"{option('unit', unit)} is no multiple: give one such as 1000.")
        decimal = {".": "point", ",": "comma"}.get(given["decimal"], given["decimal"])
        if decimal not in (None, *MARKS):
            raise ReadError(f"{option('decimal', decimal)} is unknown: give point or comma.")
        if (order := given.get("date_order")) not in (None, *ORDERS):
            raise ReadError(f"{option('date_order', order)} is unknown: give {few_of(ORDERS)}.")
        return cls(
            date_order=order,
            weights=(),
            column=_roles(given["column"], roles),
            sheet=None if sheet is None else str(sheet),
            delimiter=_given_delimiter(given["delimiter"]),
            decimal=decimal,
            encoding=None if encoding is None else str(encoding),
            where=_conditions(given["where"]),
            unit=unit,
            **{name: checks.flag(name, given[name]) for name in switches},
        )

    def names(self) -> list[str]:
        """Return the names of columns that the user has given."""
        asked = [
            *self.column.values(),
            *(condition.column for condition in self.where),
            *self.weights,
        ]
        return [name for name in asked if name and not name.isdecimal()]


def is_number(value: Any) -> bool:
    """Tell whether an argument is a finite number."""
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)


def _roles(given: Any, roles: Sequence[str]) -> dict[str, str | None]:
    if given is None:
        return {}
    if not isinstance(given, Mapping) or not set(given) <= set(roles):
        raise ReadError(
            f"{option('column', given)} does not give columns to roles, as "
            f"{pair('column', roles[0], 'Gross')} does: the roles are {few_of(roles)}."
        )
    for role in {"amount", "exposure", "pd"} & set(given):
        if given[role] is None:
            raise ReadError(f"{pair('column', role, None)} leaves nothing to read: name a column.")
    return {role: None if name is None else str(name) for role, name in given.items()}


def _given_delimiter(given: Any) -> str | None:
    if given is None:
        return None
    text = DELIMITERS.get(str(given), "\t" if given == r"\t" else str(given))
    if len(text) != 1 or text in '"\r\n\0':
        raise ReadError(
            f"{option('delimiter', given)} is unknown: give one character, or {few_of(DELIMITERS)}."
        )
    return text


def _conditions(given: Where) -> list[Condition]:
    if isinstance(given, Mapping):
        return [Condition(str(name), "=", as_texts(values)) for name, values in given.items()]
    found: dict[tuple[str, str], list[str]] = {}
    for text in as_texts(given) if given is not None else ():
        parts = re.fullmatch(r"(.+?)(!=|<=|>=|==?|<|>)(.*)", text, re.DOTALL)
        if parts is None:
            raise ReadError(
                f"{option('where')} {quoted(text)} is no condition: give one such as "
                "'Line=Motor', 'Status!=Void' or 'Paid>=1000'."
            )
        sign = parts[2].replace("==", "=")
        found.setdefault((parts[1].strip(), sign), []).append(parts[3].strip())
    return [Condition(name, sign, values) for (name, sign), values in found.items()]


def as_texts(values: Any) -> list[str]:
    """Return one value, or several, as a list of texts."""
    many = isinstance(values, Iterable) and not isinstance(values, str)
    return ["" if value is None else str(value) for value in (values if many else [values])]
