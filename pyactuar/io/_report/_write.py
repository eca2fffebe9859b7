"""`write_report`: a page or a workbook about a loss."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from pyactuar import results
from pyactuar._core import call_of, checks, working
from pyactuar._core.blocks import Text
from pyactuar.fitting import Fit
from pyactuar.io._report._formats import check_report_name, report_writer
from pyactuar.io._report._loss import LEVELS, Contents, loss_document
from pyactuar.io._report._origin import python_code
from pyactuar.io._saving import save_all
from pyactuar.models import CreditRiskPlus, Lines, Portfolio
from pyactuar.models.portfolio import ConditionalPortfolio

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

_PORTFOLIOS = CreditRiskPlus, Portfolio, ConditionalPortfolio


@working("Writing the report")
def write_report(
    path: str | os.PathLike[str],
    loss: results.Distribution | CreditRiskPlus | Portfolio | ConditionalPortfolio | Lines,
    *,
    data: pd.DataFrame | None = None,
    fits: Fit | pd.DataFrame | Sequence[Fit | pd.DataFrame] = (),
    levels: ArrayLike = LEVELS,
    intervals: pd.DataFrame | None = None,
    title: str | None = None,
    code: str | None = None,
) -> None:
    """Write a report on a loss, as one offline page or as a workbook.

    It has the risk measures with their errors, the warnings, the inputs, the rows skipped, the
    fits with their plots, the versions, and code that computes the loss again.

    Parameters
    ----------
    path : str or path
        The file, ending in .html or .xlsx. An older one is replaced once the new one is complete.
    loss : result, CreditRiskPlus, Portfolio or Lines
        The loss. For a portfolio, its distribution, or lines, the report also splits the expected
        shortfall at the highest level.
    data : pandas.DataFrame, optional
        What `read_claims` or `read_obligors` returned. It knows its file and the rows skipped.
        By default the obligors of a `CreditRiskPlus`.
    fits : Fit or list of Fit
        The fits behind the loss. In place of a fit, give the table of `compare_counts` or
        `compare_severities` if you used its first row.
    levels : array_like
        The levels of the value at risk and the expected shortfall.
    intervals : pandas.DataFrame, optional
        What `compound_interval` returned.
    title : str, optional
        The title.
    code : str, optional
        Your own code, to be shown in place of that which pyactuar writes.

    Examples
    --------
    >>> import tempfile
    >>> from pyactuar import compound, counts, severities
    >>> S = compound(counts.Poisson(10), severities.Gamma(2))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_report(f"{folder}/motor.html", S, title="Motor, next year")
    """
    import pandas as pd

    if not isinstance(path, str | os.PathLike):
        raise TypeError(
            f"path={checks.show(path)} is no file name: give one first, such as 'report.html'."
        )
    for name, text in ("title", title), ("code", code):
        if not isinstance(text, str | None):
            raise TypeError(f"{name}={checks.show(text)} is not text: give a string.")
    if not isinstance(data, pd.DataFrame | None):
        raise TypeError(f"data={checks.show(data)} is no table: give what read_claims returned.")
    if intervals is not None and not _are_intervals(intervals):
        raise TypeError("intervals is not what compound_interval returns: give that table.")
    q = checks.levels("levels", checks.vector("levels", levels), below_one=True).tolist()
    groups = [_group(item) for item in (fits if isinstance(fits, list | tuple) else [fits])]
    model = _model(loss)
    if data is None and isinstance(model, CreditRiskPlus):
        data = model.parameters["obligors"]
    file = os.fspath(path)
    check_report_name("path=", file, None if data is None else data.attrs.get("path"))

    total: Any = loss.total if isinstance(loss, Lines) else loss
    total = total.distribution() if isinstance(total, _PORTFOLIOS) else total
    contents = Contents(
        title or ("Credit loss" if isinstance(model, CreditRiskPlus) else "Aggregate loss"),
        total,
        q,
        [Text(python_code(total, q) if code is None else code, "code")],
        model,
        data=data,
        fits=groups,
        intervals=intervals,
        notes=() if data is None else data.attrs.get("notes", ()),
    )
    save_all({file: report_writer(loss_document(contents, [file]), file)})


def _model(loss: Any) -> Any:
    """Return the portfolio or the lines behind a loss, if there are any."""
    if isinstance(loss, (*_PORTFOLIOS, Lines)):
        return loss
    if not isinstance(loss, results.Distribution):
        raise TypeError(
            f"loss={checks.show(loss)} is not a loss: give a result of compound, a portfolio, "
            "lines, or one part of a treaty, such as treaty.retained."
        )
    call = call_of(loss)
    owner = call and (call.arguments["owner"] if call.name == "attribute" else call.receiver)
    return owner if isinstance(owner, (*_PORTFOLIOS, Lines)) else None


def _group(given: Any) -> list[Fit]:
    """Return one fit, or those of a comparison."""
    fits = list(given["fit"]) if "fit" in getattr(given, "columns", ()) else [given]
    if not (fits and all(isinstance(fit, Fit) for fit in fits)):
        raise TypeError(
            f"fits has {checks.show(given)}, which is no fit: give what fit_severity, fit_count "
            "or compare_severities returned."
        )
    return fits


def _are_intervals(table: Any) -> bool:
    has_ends = {"lower", "upper"} <= set(getattr(table, "columns", ()))
    return has_ends and list(table.index.names) == ["measure", "level"]
