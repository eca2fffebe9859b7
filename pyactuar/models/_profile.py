"""A limit profile: bands of policies with their limits and deductibles, as one count and claim."""

from __future__ import annotations

import difflib
import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import counts, severities
from pyactuar._core import Array, Value, checks, frozen, heading
from pyactuar.severities import Severity, as_severity

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = "limit", "deductible", "sum_insured", "claims", "premium", "loss_ratio", "severity"
# Words that other tables use. A column that is probably meant must not be ignored in silence.
_OTHER_WORDS = {
    **dict.fromkeys(["attachment", "excess", "retention", "ded", "sir", "xs"], "deductible"),
    **dict.fromkeys(["tiv", "si", "tsi", "pml", "mpl", "insured_value"], "sum_insured"),
    **dict.fromkeys(["lr", "elr"], "loss_ratio"),
}


class LimitProfile(Value):
    """A book described by bands of policies, each with its limit, deductible and volume.

    A loss X in a band is paid ``min(max(X - deductible, 0), limit)``.

    Parameters
    ----------
    table : pandas.DataFrame or dict of columns
        One row a band. ``limit`` is the most that a policy pays for a loss, and may be ``inf``.
        ``deductible`` is 0 by default. ``claims`` is the expected number of losses above it; or
        else give ``premium``, with a ``loss_ratio`` as a column or an argument. With a column
        ``sum_insured`` the severity is a share of that, as `severities.MBBEFD` is, and ``limit``
        may be left out. A column ``severity`` gives each band its own distribution.
    severity : Severity or scipy.stats distribution, optional
        The size of a loss from the ground up.
    loss_ratio : float, optional
        The expected payments as a share of the premium, such as 0.65.

    Attributes
    ----------
    count : counts.Poisson
        The number of payments in all bands.
    severity : Severity
        The size of a payment. Give both to `compound` or `Programme`.

    Examples
    --------
    >>> table = {"limit": [1000, 5000], "premium": [40_000, 60_000]}
    >>> book = LimitProfile(table, severities.Pareto(2, 1000), loss_ratio=0.5)
    >>> round(book.count.mean(), 6), round(book.severity.mean(), 1)
    (76.0, 657.9)
    """

    def __init__(self, table: Any, severity: Any = None, *, loss_ratio: float | None = None):
        self._table = _checked_table(table)
        self._ground_up = None if severity is None else as_severity(severity, "severity")
        self._loss_ratio = loss_ratio
        self._payments = [self._payment(i, loss) for i, loss in enumerate(self._losses())]
        self._means = np.array([payment.mean() for payment in self._payments])
        self._claims = frozen(self._expected_claims())
        if not self._claims.any():
            raise ValueError("table expects no claim at all: give some claims or premium above 0.")
        self.count = counts.Poisson(math.fsum(self._claims))
        self.severity: Severity = severities.Mixture(self._payments, self._claims)

    def _arguments(self) -> dict[str, Any]:
        table = self._table.copy()
        return {"table": table, "severity": self._ground_up, "loss_ratio": self._loss_ratio}

    def _view(self) -> Iterator[Any]:
        yield heading(repr(self))
        yield self.to_frame()

    def __repr__(self) -> str:
        return f"<LimitProfile: {len(self._table)} bands, {self.count.mean():.6g} expected claims>"

    def to_frame(self, limit: float | None = None, attachment: float = 0.0) -> pd.DataFrame:
        """Return the bands with their expected ``claims``, ``mean_claim`` and ``expected_loss``.

        Given a layer ``limit`` xs ``attachment`` on each payment, the columns ``layer_claims`` and
        ``layer_loss`` say what each band is expected to put into it. This is exposure rating.
        """
        table = self._table.drop(columns="severity", errors="ignore")
        table["claims"], table["mean_claim"] = self._claims, self._means
        table["expected_loss"] = self._claims * np.where(self._claims > 0, self._means, 0.0)
        if limit is not None or attachment:
            width = math.inf if limit is None else limit
            means = np.array([each.layer(width, attachment).mean() for each in self._payments])
            table["layer_claims"] = self._claims * [each.sf(attachment) for each in self._payments]
            table["layer_loss"] = self._claims * np.where(self._claims > 0, means, 0.0)
        return table

    def _name(self, column: str, row: int) -> str:
        return f"table[{column!r}][{checks.show(self._table.index[row])}]"

    def _entry(self, column: str, row: int, default: float, **bounds: Any) -> float:
        if column not in self._table:
            return default
        return checks.number(self._name(column, row), self._table[column].iloc[row], **bounds)

    def _losses(self) -> list[Severity]:
        if ("severity" in self._table) == (self._ground_up is not None):
            raise TypeError("Give severity once: as an argument, or as a column of table.")
        if self._ground_up is not None:
            return [self._ground_up] * len(self._table)
        own = enumerate(self._table["severity"])
        return [as_severity(each, self._name("severity", row)) for row, each in own]

    def _payment(self, row: int, loss: Severity) -> Severity:
        limit = self._entry("limit", row, math.inf, above=0, infinite=True)
        deductible = self._entry("deductible", row, 0.0, at_least=0)
        if "sum_insured" in self._table:
            if loss.support()[1] > 1:
                raise ValueError(
                    f"severity={loss!r} can exceed 1, so it is no share of table['sum_insured']: "
                    "give one such as severities.MBBEFD, or leave that column out."
                )
            loss = self._entry("sum_insured", row, 1.0, above=0) * loss
        elif isinstance(loss, severities.MBBEFD):
            raise ValueError(
                f"severity={loss!r} is a share of the sum insured: give table a column "
                "'sum_insured'."
            )
        if not loss.sf(deductible):
            raise ValueError(
                f"{self._name('deductible', row)}={deductible:g} is above every loss: lower it, or "
                "leave that band out."
            )
        return loss.coverage(deductible=deductible, limit=deductible + limit)

    def _expected_claims(self) -> Array:
        rows, given = range(len(self._table)), self._loss_ratio is not None
        if "claims" in self._table:
            if given or "loss_ratio" in self._table:
                raise ValueError(
                    "table['claims'] and loss_ratio both set the volume: leave out one of them."
                )
            return np.array([self._entry("claims", row, 0.0, at_least=0) for row in rows])
        if given == ("loss_ratio" in self._table):
            raise TypeError(
                "table['premium'] needs one loss_ratio, such as 0.65: give it as an argument or as "
                "a column."
            )
        bounds = {"at_least": 0, "at_most": 10}  # more than that is a percentage
        ratio = checks.number("loss_ratio", self._loss_ratio, **bounds) if given else 0.0  # type: ignore[arg-type]
        if not np.isfinite(self._means).all():
            raise ValueError(
                f"{self._name('premium', int(self._means.argmax()))} cannot pay for claims with "
                "an infinite mean: give that band a finite limit."
            )
        premiums = [self._entry("premium", row, 0.0, at_least=0) for row in rows]
        ratios = [self._entry("loss_ratio", row, ratio, **bounds) for row in rows]
        return np.asarray(np.multiply(premiums, ratios) / self._means)


def _checked_table(table: Any) -> pd.DataFrame:
    """Return a copy of the columns that are read."""
    import pandas as pd

    if not isinstance(table, (Mapping, pd.DataFrame)):
        raise TypeError(
            f"table={checks.show(table)} is not a table: give a DataFrame or a dict of columns."
        )
    try:
        frame = pd.DataFrame(table)
    except ValueError as error:
        raise ValueError(f"table has no rows of one length ({error}): give equal lists.") from None
    frame = frame.rename(columns=lambda name: str(name).strip().lower().replace(" ", "_"))
    for name in frame.columns.difference(_COLUMNS):
        close = difflib.get_close_matches(name, _COLUMNS, 1, 0.75)
        close += [word for word in _COLUMNS[:3] if word in name]
        if (meant := _OTHER_WORDS.get(name) or next(iter(close), None)) and meant not in frame:
            raise ValueError(
                f"table has a column {name!r}, which is not read: rename it to {meant!r}, or "
                "drop it."
            )
    frame = frame.loc[:, frame.columns.isin(_COLUMNS)].copy()
    if frame.columns.has_duplicates:
        twice = frame.columns[frame.columns.duplicated()][0]
        raise ValueError(f"table has two columns {twice!r}: drop one.")
    for pair in ("limit", "sum_insured"), ("claims", "premium"):
        if not frame.columns.isin(pair).any():
            raise ValueError(f"table has no column {pair[0]!r} or {pair[1]!r}: add one of them.")
    if frame.empty:
        raise ValueError("table has no rows: give at least one band.")
    return frame
