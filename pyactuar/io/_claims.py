"""`read_claims`: a claims file as a data frame with one row a claim."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from pyactuar._core import checks, working
from pyactuar.io import _choice, _ledger, _period, _rows
from pyactuar.io._ledger import Ledger, Needs
from pyactuar.io._listing import ClaimRows
from pyactuar.io._messages import ReadError, ReadNote, option, tell
from pyactuar.io._record import record
from pyactuar.io._settings import Settings, Source, Where, is_number

if TYPE_CHECKING:
    import pandas as pd

ROLES = ("amount", "year", "date", "id", "currency", "count")


@working("Reading the claims")
def read_claims(
    source: Source,
    *,
    column: Mapping[str, str | int | None] | None = None,
    sheet: str | int | None = None,
    all_sheets: bool = False,
    where: Where = None,
    years: Sequence[int] | str | float | None = None,
    observed: Sequence[Any] | str | None = None,
    sum_by_claim: bool = False,
    inflation: float | str | None = None,
    money_year: int | None = None,
    unit: float | None = None,
    skip_missing: bool = False,
    skip_nil: bool = False,
    skip_negative: bool = False,
    keep_totals: bool = False,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
) -> pd.DataFrame:
    """Read a claims file, and return one row a claim.

    The columns are found by their names and values. Titles and totals are skipped, each with a
    `ReadNote`. Each keyword is a flag of the command.

    Parameters
    ----------
    source : path, open file or pandas.DataFrame
        Delimited text, .xlsx, .xls, .ods, Parquet, .rds or .RData. ``"-"`` is standard input.
    column : dict, optional
        The column for a role, by name or by number from 1, as ``{"amount": "Incurred"}``. The
        roles are amount, year, date, id, currency and count. None says that no column has the role.
    sheet : str or int, optional
        The sheet or R object, by name or by number from 1.
    all_sheets : bool
        Read every sheet of claims as one table.
    where : dict, str or list of str, optional
        Keep the rows that meet these conditions, as ``{"Line": "Motor"}`` or ``"Paid>=1000"``.
    years : (int, int) or float, optional
        The first and the last year observed. Claims of other years are left out. One number is
        the length of the observation.
    observed : (date, date), optional
        The first and the last day observed, as dates or as text such as ``"2020-11-01"``.
    sum_by_claim : bool
        Add up the rows that have one claim number. The claim gets the earliest year and date.
    inflation : float or str, optional
        A yearly rate, as 0.05 or ``"5%"``, at which amounts are brought to one year's money.
    money_year : int, optional
        That year. By default the last one observed.
    unit : float, optional
        The multiple in which the amounts are written. By default what the file states, or 1.
    skip_missing, skip_nil, skip_negative : bool
        Leave out rows without a value, claims of 0, and negative claims.
    keep_totals : bool
        Read rows that look like totals as claims.
    delimiter, decimal, encoding : str, optional
        How a text file is written, as ``";"``, ``"comma"`` and ``"cp1250"``.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year.

    Returns
    -------
    pandas.DataFrame
        The column ``amount``, and ``year``, ``date`` and ``id`` where the file gives them.
        ``attrs["length"]`` is the length of the observation in years, and ``attrs["numbers"]``
        the number of claims by year, where these are known.

    Raises
    ------
    ReadError
        If the file has no plausible reading, or several. The message names the cure.

    Examples
    --------
    >>> import io
    >>> claims = read_claims(io.StringIO("Jahr;Betrag\\n2020;1.200,50\\n2021;980,10\\n2021;75"))
    >>> claims["amount"].tolist(), claims.attrs["numbers"]
    ([1200.5, 980.1, 75.0], {2020: 1, 2021: 2})
    """
    settings = Settings.checked(ROLES, locals())
    span, period, rate = _period.years(years), _period.observed(observed), _period.rate(inflation)
    if span is not None and period is not None:
        raise ReadError(f"Give {option('years')} or {option('observed')}, not both.")
    if money_year is not None and rate is None:
        raise ReadError(f"{option('money_year')} needs a rate: give {option('inflation', 0.05)}.")
    if money_year is not None and not (is_number(money_year) and 0 <= money_year < 10_000):
        raise ReadError(f"{option('money_year', money_year)} is no year: give one such as 2024.")
    needs = Needs(
        years=not isinstance(span, float) or rate is not None,
        days=period is not None,
        span=span if isinstance(span, tuple) else None,
    )

    notes: list[ReadNote] = []
    name, tables = _choice.chosen_tables(
        source, settings, _ledger.NAMES, lambda table: Ledger(table).verdict(), notes
    )
    ledgers = [Ledger(table) for table in tables]
    _rows.filter_all(tables)
    listing = ClaimRows(name, [ledger for ledger in ledgers if ledger.table.rows.size], needs)
    listing.join_payments(checks.flag("sum_by_claim", sum_by_claim), rate, span, period, money_year)
    listing.select(span, period)
    frame = listing.finish(span, period)
    notes += [*(note for table in tables for note in table.notes), *listing.notes]
    frame.attrs |= record(source, notes)
    tell(notes)
    return frame
