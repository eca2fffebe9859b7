"""`read_obligors`: a file of loans as the data frame that `CreditRiskPlus` takes."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import working
from pyactuar.io import _choice, _loans, _money, _rows, _sectors, _values
from pyactuar.io._loans import Loans
from pyactuar.io._messages import ReadError, ReadNote, few_of, option, pair, quoted, tell
from pyactuar.io._record import record
from pyactuar.io._settings import Settings, Source, Where, as_texts, is_number

if TYPE_CHECKING:
    import pandas as pd

ROLES = (*_loans.NAMES, "currency", "count")


@working("Reading the obligors")
def read_obligors(
    source: Source,
    *,
    sector: Mapping[str, Any] | Iterable[str] | None = None,
    variance: float | None = None,
    column: Mapping[str, str | int | None] | None = None,
    sheet: str | int | None = None,
    all_sheets: bool = False,
    where: Where = None,
    unit: float | None = None,
    shares: Mapping[str, str] | None = None,
    skip_missing: bool = False,
    skip_nil: bool = False,
    skip_negative: bool = False,
    keep_totals: bool = False,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> pd.DataFrame:
    """Read a file of obligors, and return it as `CreditRiskPlus` takes it.

    The columns are found by their names and values. Titles and totals are skipped, each with a
    `ReadNote`. Each keyword is a flag of the command.

    Parameters
    ----------
    source : path, open file or pandas.DataFrame
        Delimited text, .xlsx, .xls, .ods, Parquet, .rds or .RData. ``"-"`` is standard input.
    sector : dict or list of str, optional
        The sectors, perhaps with their variances. Each is a column of weights, or a value in the
        sector column. Without ``sector`` and ``variance``, every such value and every other column
        of shares becomes a column of weights.
    variance : float, optional
        The variance of every other value in the sector column. Without that column, of one sector
        called ``common``.
    column : dict, optional
        The column for a role, by name or by number from 1, as ``{"exposure": "Drawn"}``. The roles
        are exposure, pd, lgd, lgd_sd, sector, name, currency and count. None says that no column
        has the role.
    sheet : str or int, optional
        The sheet or R object, by name or by number from 1.
    all_sheets : bool
        Read every sheet of obligors as one table.
    where : dict, str or list of str, optional
        Keep the rows that meet these conditions, as ``{"Country": "FR"}`` or ``"EAD>=1000"``.
    unit : float, optional
        The multiple in which exposures are written. By default what the file states, or 1.
    shares : dict, optional
        How a column of shares is written, as ``{"pd": "percent"}``: fraction, percent or bp.
    skip_missing, skip_nil, skip_negative : bool
        Leave out rows without a value, exposures of 0, and negative exposures.
    keep_totals : bool
        Read rows that look like totals as obligors.
    delimiter, decimal, encoding : str, optional
        How a text file is written, as ``";"``, ``"comma"`` and ``"cp1250"``.

    Returns
    -------
    pandas.DataFrame
        The columns ``exposure`` and ``pd``, ``lgd`` and ``lgd_sd`` where the file gives them, and
        one column of weights a sector. The index names the obligors. ``attrs["variances"]`` has
        the variances given, and ``attrs["unused"]`` the columns of the file that play no part.

    Raises
    ------
    ReadError
        If the file has no plausible reading, or several. The message names the cure.

    Examples
    --------
    >>> import io
    >>> loans = read_obligors(io.StringIO("Name,EAD,PD,Sector\\nA,100,1%,Retail\\nB,250,4%,Energy"))
    >>> list(loans.columns), loans["pd"].tolist()
    (['exposure', 'pd', 'Energy', 'Retail'], [0.01, 0.04])
    """
    settings = Settings.checked(ROLES, locals())
    import pandas as pd

    if isinstance(sector, Mapping):
        sectors = {str(name): value for name, value in sector.items()}
    else:
        sectors = dict.fromkeys([] if sector is None else as_texts(sector))
    if variance is not None and not (is_number(variance) and variance >= 0):
        raise ReadError(f"{option('variance', variance)} is out of range: give 0 or more.")
    units = {} if shares is None else shares
    if not isinstance(units, Mapping) or not all(u in list(_values.SHARES) for u in units.values()):
        raise ReadError(
            f"{option('shares')} must give each column one of {few_of(_values.SHARES)}, as "
            f"{pair('shares', 'pd', 'percent')} does."
        )
    settings = dataclasses.replace(settings, weights=tuple(sectors))

    notes: list[ReadNote] = []
    names = (*_loans.NAMES["exposure"], *_loans.NAMES["pd"])
    name, tables = _choice.chosen_tables(
        source, settings, names, lambda table: Loans(table, units, False).verdict(), notes
    )
    books = [Loans(table, units, variance is None) for table in tables]
    for book in books:
        book.note_labels()
    _rows.filter_all(tables)
    books = [book for book in books if book.table.rows.size]
    parts = [book.read() for book in books]
    if settings.column.get("currency", "") is not None:
        _money.check_alike(name, [book.currency for book in books])
    for book, part in zip(books, parts, strict=True):
        if lacking := {role for other in parts for role in other} - set(part):
            raise ReadError(
                f"{book.table.name} has no column {quoted(min(lacking))}, but other tables have: "
                f"add it, or give {pair('column', min(lacking), None)}."
            )
    data = {role: np.concatenate([part[role] for part in parts]) for role in parts[0]}
    if not data["exposure"].size:
        raise ReadError(f"{name}: every obligor is left out: loosen the options.")
    weights, variances = _sectors.weights(books, sectors, variance)
    if taken := set(weights) & {*_loans.NAMES, "idiosyncratic"} - {"name", "sector"}:
        raise ReadError(f"{name}: a sector cannot be called {min(taken)}: rename it.")
    first, *others = (book.labels(len(books) > 1) for book in books)
    index = first.append(others) if others else first
    frame = pd.DataFrame({**data, **weights}, index=index.rename("obligor"), copy=False)
    unused = list(dict.fromkeys(title for book in books for title in book.unused()))
    frame.attrs = {"source": name, "unit": books[0].unit, "variances": variances, "unused": unused}
    notes += [note for table in tables for note in table.notes]
    frame.attrs |= record(source, notes)
    tell(notes)
    return frame
