"""The flags that say how to read a file. Each is a keyword of `read_claims` or `read_obligors`."""

from __future__ import annotations

import argparse
import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from pyactuar.cli._messages import UserError, listed, quoted
from pyactuar.cli._options import Parser, number
from pyactuar.io import CLAIM_ROLES, OBLIGOR_ROLES, read_claims, read_obligors

if TYPE_CHECKING:
    import pandas as pd

FORMATS = "a CSV, .xlsx, .xls, .ods, Parquet, .rds or .RData file; - for standard input"

_MONEY_FLAGS = ("threshold", "cap", "tail_from", "attachment", "limit", "step", "loss_unit", "to")


def add_claims(parser: Parser) -> None:
    """Add the flags for a claims file."""
    _add_reading(parser, CLAIM_ROLES).add_argument(
        "--date-order", choices=("dmy", "mdy", "ymd"), help="the order of day, month and year"
    )
    group = _add_choosing(parser, "claims")
    group.add_argument(
        "--years",
        help="the years observed, as 2015:2024, outside which claims are left out (default: from "
        "the first claim to the last); or their number, for a Poisson count",
    )
    group.add_argument(
        "--observed", metavar="FIRST:LAST", help="the days observed, as 2020-11-01:2022-02-28"
    )
    group.add_argument(
        "--sum-by-claim", action="store_true", help="add up the rows that have one claim number"
    )
    group.add_argument(
        "--inflation",
        metavar="RATE",
        help="bring the amounts to one year's money at this yearly rate, as 0.05 or 5%%",
    )
    group.add_argument(
        "--money-year", type=int, metavar="YEAR", help="that year (default: the last observed)"
    )


def add_obligors(parser: Parser) -> None:
    """Add the flags for an obligor file."""
    _add_reading(parser, OBLIGOR_ROLES).add_argument(
        "--shares",
        action="append",
        metavar="COLUMN=UNIT",
        help="how a column of shares is written, as pd=percent: fraction, percent or bp",
    )
    _add_choosing(parser, "exposures")


def _add_reading(parser: Parser, roles: Sequence[str]) -> Any:
    group = parser.add_argument_group("reading the file (each is found out if left out)")
    group.add_argument(
        "--column",
        action="append",
        metavar="ROLE=NAME",
        help=f"the column, by name or number or none, for a role: {', '.join(roles)}",
    )
    group.add_argument("--sheet", help="the sheet or R object, by name or number")
    group.add_argument("--all-sheets", action="store_true", help="read all sheets as one table")
    group.add_argument("--delimiter", help="tab, semicolon, pipe, comma, space, or one character")
    group.add_argument("--decimal", metavar="{point,comma}", help="the decimal mark")
    group.add_argument("--encoding", help="the code page, such as cp1250")
    group.add_argument(
        "--unit", type=number(above=0), help="the multiple in which money is written, as 1000"
    )
    return group


def _add_choosing(parser: Parser, what: str) -> Any:
    group = parser.add_argument_group(f"choosing the {what}")
    group.add_argument(
        "--where",
        action="append",
        metavar="CONDITION",
        help="keep only such rows, as Line=Motor, 'Status!=Void' or 'Paid>=1000'; may be repeated",
    )
    switches = {
        "--skip-missing": "leave out rows with an empty or NA value, instead of stopping",
        "--skip-nil": f"leave out {what} of 0",
        "--skip-negative": f"leave out negative {what}, instead of stopping",
        "--keep-totals": "read rows that look like totals as any others",
    }
    for flag, text in switches.items():
        group.add_argument(flag, action="store_true", help=text)
    return group


def _keywords(args: argparse.Namespace, reader: Callable[..., Any]) -> dict[str, Any]:
    """Return the flags that were given, of those that a reader takes."""
    _, *names = inspect.signature(reader).parameters
    given = {name: getattr(args, name) for name in names}
    return {
        name: value for name, value in given.items() if value is not None and value is not False
    }


def _columns(texts: Sequence[str] | None, roles: Sequence[str]) -> dict[str, str | None]:
    """Return the column that --column gives to each role."""
    chosen: dict[str, str] = {}
    for text in texts or ():
        role, _, name = (part.strip() for part in text.partition("="))
        if role.lower() not in roles or not name:
            raise UserError(
                f"--column {quoted(text)} is not ROLE=NAME, as in --column {roles[0]}=Gross: the "
                f"roles are {listed(roles)}."
            )
        if chosen.setdefault(role.lower(), name) != name:
            raise UserError(f"--column {role} is given twice: keep one.")
    return {role: None if name == "none" else name for role, name in chosen.items()}


def claims(args: argparse.Namespace, for_count: bool) -> pd.DataFrame | None:
    """Read the file of --claims, if there is one. Its years matter only to some commands."""
    keywords = _keywords(args, read_claims)
    if args.claims is None:
        fitting = ("threshold", "cap", "tail_from", "fit_method")
        for name in (*keywords, *(name for name in fitting if getattr(args, name))):
            raise UserError(f"--{name.replace('_', '-')} describes a file: give --claims FILE.")
        return None
    if args.inflation is not None and (args.threshold or args.cap):
        raise UserError(
            "--inflation moves a --threshold or --cap to another amount in each year, which the "
            "fit cannot allow for: leave out one of them."
        )
    if not for_count and re.fullmatch(r"[\d.]{1,3}", args.years or ""):
        raise UserError(f"--years {args.years} is for fitting the count, and none is fitted.")
    column = keywords["column"] = _columns(args.column, CLAIM_ROLES)
    if not for_count and not {"years", "observed", "inflation"} & set(keywords):
        column.setdefault("year", None)
    return _check_unit(read_claims(args.claims, **keywords), args)


def obligors(args: argparse.Namespace, sectors: Mapping[str, float]) -> pd.DataFrame:
    """Read the file of obligors."""
    if not sectors and args.variance is None:
        raise UserError(
            "No sector has a variance: give --sector NAME=VARIANCE for each column of weights, or "
            "--variance for one factor common to all (0 for independent defaults)."
        )
    keywords: dict[str, Any] = _keywords(args, read_obligors)
    keywords |= {
        "sector": sectors,
        "column": _columns(args.column, OBLIGOR_ROLES),
        "shares": dict(text.rpartition("=")[::2] for text in args.shares or ()),
    }
    return _check_unit(read_obligors(args.file, **keywords), args)


def _check_unit(frame: pd.DataFrame, args: argparse.Namespace) -> pd.DataFrame:
    """Refuse an amount in a flag that may be in the file's unit, or in single units of money."""
    unit = frame.attrs["unit"]
    for name in _MONEY_FLAGS:
        if unit != 1 and args.unit is None and getattr(args, name, None):
            raise UserError(
                f"{frame.attrs['source']} is in units of {unit:,.0f}, and "
                f"--{name.replace('_', '-')} may be too: give --unit 1 if it is, or "
                f"--unit {unit:.0f} if it is in single units of money."
            )
    return frame
