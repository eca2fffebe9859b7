"""The rows of all the tables that are read, on their way to one row a claim."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array
from pyactuar.io import _identifiers, _money, _period, _rows, _words
from pyactuar.io._ledger import Ledger, Needs
from pyactuar.io._messages import (
    ReadError,
    ReadNote,
    ReadWarning,
    few_of,
    option,
    pair,
    plural,
    quoted,
)
from pyactuar.io._period import Period

if TYPE_CHECKING:
    import pandas as pd

    from pyactuar.io._column import Mask

Span = tuple[int, int] | float | None

_LONGEST_GAP = 50  # years without a claim; more is probably a mistyped year


class ClaimRows:
    """A data frame of claims. Its columns ``table`` and ``row`` say where each came from."""

    def __init__(self, name: str, ledgers: list[Ledger], needs: Needs) -> None:
        import pandas as pd

        self._name, self._ledgers = name, ledgers
        self._settings = ledgers[0].table.settings
        self._is_summed = False
        self.notes: list[ReadNote] = []
        parts = [ledger.read(needs, len(ledgers) > 1) for ledger in ledgers]
        frames = [
            pd.DataFrame({**part, "table": np.full(part["row"].size, i, np.int16)}, copy=False)
            for i, part in enumerate(parts)
        ]
        if len(frames) > 1:
            self._check_alike(frames, needs)
            shared = [key for key in frames[0] if all(key in frame for frame in frames)]
            if len({f["id"].dtype.kind for f in frames if "id" in shared}) > 1:
                frames = [f.assign(id=f["id"].map(str, "ignore")) for f in frames]
            frames = [pd.concat([frame[shared] for frame in frames], ignore_index=True)]
        self._frame = frames[0]

    def _note(self, text: str, kind: type[ReadNote] = ReadNote) -> None:
        self.notes.append(kind(f"{self._name}: {text}"))

    def _place(self, at: int, role: str = "amount") -> str:
        ledger = self._ledgers[int(self._frame["table"].iloc[at])]
        row = int(self._frame["row"].iloc[at])
        if role == "amount" and (self._is_summed or len(ledger.amounts) > 1):
            return (
                f"{ledger.table.where(row)}: the claim's sum, {self._frame['amount'].iloc[at]:g},"
            )
        column = {"amount": ledger.amounts[0], "year": ledger.year, "id": ledger.id}[role]
        return ledger.table.where(row) if column is None else ledger.table.place(row, column)

    def _keep(self, rows: Mask) -> None:
        if not rows.all():
            self._frame = self._frame[rows]
        if self._frame.empty:
            raise ReadError(f"{self._name}: every claim is left out: loosen the options.")

    def _check_alike(self, frames: list[pd.DataFrame], needs: Needs) -> None:
        """Refuse tables that do not belong together."""
        tables = [ledger.table for ledger in self._ledgers]
        if self._settings.column.get("currency", "") is not None:
            _money.check_alike(self._name, [ledger.currency for ledger in self._ledgers])
        names = [ledger.table.label(ledger.amounts[0]) for ledger in self._ledgers]
        paid = {_words.says(n, "paid"): n for n in names if _words.says(n, "paid", "incurred")}
        if len(paid) > 1 and "amount" not in self._settings.column:
            raise ReadError(
                f"{self._name} has {quoted(paid[True])} in one table and {quoted(paid[False])} in "
                f"another: read one with {option('sheet')}, or give {pair('column', 'amount', 2)} "
                "with the number of their column."
            )
        dated = ["year" in frame for frame in frames]
        if needs.years and any(dated) and not all(dated):
            raise ReadError(
                f"{tables[dated.index(False)].name} has no years, but other tables have: add them, "
                f"or give {pair('column', 'year', None)}."
            )
        for i, frame in enumerate(frames):
            for j, other in enumerate(frames[:i]):
                small, large = sorted((frame["amount"], other["amount"]), key=len)
                if small.nunique() > 1 and small.isin(large).all() and (small % 50).any():
                    self._note(
                        f"{quoted(tables[i].tab)} and {quoted(tables[j].tab)} share amounts, and "
                        f"may list the same claims. To read one, give {option('sheet')}.",
                        ReadWarning,
                    )

    def join_payments(
        self, add: bool, rate: float | None, span: Span, period: Period | None, year: int | None
    ) -> None:
        """Bring each row to one year's money, and then add up or refuse rows of one claim."""
        if "year" in self._frame and span is None and period is None:
            self._check_gaps()
        if rate is not None:
            self._inflate(rate, span, period, year)
        frame = self._frame
        if "id" not in frame:
            if add:
                raise ReadError(
                    f"{option('sum_by_claim', True)} needs the claim numbers of {self._name}: give "
                    f"{pair('column', 'id')} with one of {self._ledgers[0].table.titles()}."
                )
            return
        if len(self._ledgers) == 1 and self._ledgers[0].has_distinct_ids:
            return
        unknown = frame["id"].isna().to_numpy()
        if not add and self._ledgers[0].is_id_sure and unknown.any():
            self.notes.append(
                ReadWarning(
                    f"{self._place(int(unknown.argmax()), 'id')} is no claim number. The "
                    f"{plural(int(unknown.sum()), 'such row')} may be payments on the claim "
                    "above, but each is read as a claim."
                )
            )
        keys = frame["id"] if frame["id"].dtype.kind == "i" else frame["id"].str.upper()
        again = keys.duplicated().to_numpy() & ~unknown
        if not again.any():
            return
        if not add and frame["id"].dtype.kind == "i":
            for key in {"year", "table"} & set(frame):
                if _identifiers.restart_each_year(frame["id"].to_numpy(), frame[key].to_numpy()):
                    self._note("the claim numbers start again from 1, so each row is one claim.")
                    return
        is_sure = all(ledger.is_id_sure for ledger in self._ledgers)
        if add or is_sure:
            for ledger in self._ledgers:
                ledger.check_not_snapshots()
        if add:
            self._add_up(keys)
            return
        text = (
            f"{self._place(int(again.argmax()), 'id')} recurs, so the {plural(len(frame), 'row')} "
            f"may be payments on {plural(len(frame) - int(again.sum()), 'claim')}: give "
            f"{option('sum_by_claim', True)} to add them up, or {pair('column', 'id', None)} if "
            "each row is a claim."
        )
        if is_sure:
            raise ReadError(text)
        self.notes.append(ReadWarning(text))

    def _add_up(self, keys: pd.Series) -> None:
        frame = self._frame
        if (unknown := frame["id"].isna().to_numpy()).any():
            raise ReadError(
                f"{self._place(int(unknown.argmax()), 'id')} is no claim number, which "
                f"{option('sum_by_claim', True)} needs: fill it in."
            )
        if "day" in frame and (twice := frame.duplicated(["id", "amount", "day"])).any():
            self.notes.append(
                ReadWarning(
                    f"{self._place(int(twice.argmax()))} has the claim, date and amount of an "
                    "earlier row. Both are added: delete one if it is the same payment."
                )
            )
        if "year" in frame and all(ledger.has_years_of_loss for ledger in self._ledgers):
            earliest = frame["year"].groupby(keys.to_numpy(), sort=False).transform("min")
            if (is_later := (frame["year"] > earliest).to_numpy()).any():
                self.notes.append(
                    ReadWarning(
                        f"{self._place(int(is_later.argmax()), 'id')} has losses in several years, "
                        "which are added up as one claim: if they are not one, number them apart."
                    )
                )
        rules = {"amount": "sum", "size": "sum", "year": "min", "day": "min"}
        frame = frame.assign(size=frame["amount"].abs())
        claims = frame.groupby(keys.to_numpy(), sort=False).agg(
            {key: rules.get(key, "first") for key in frame}
        )
        # A payment and its reversal leave exactly nothing.
        claims.loc[claims["amount"].abs() < 1e-13 * claims.pop("size"), "amount"] = 0.0
        self._note(f"{plural(len(frame), 'row')} are added up to {plural(len(claims), 'claim')}.")
        self._frame, self._is_summed = claims, True

    def _check_gaps(self) -> None:
        years = self._frame["year"].to_numpy()
        if np.ptp(years) > _LONGEST_GAP and np.diff(np.unique(years)).max() > _LONGEST_GAP:
            at = int(np.abs(years - np.median(years)).argmax())
            raise ReadError(
                f"{self._place(at, 'year')} lies far from the other years: correct it, or give "
                f"the span with {option('years')}."
            )

    def _need_years(self, keyword: str) -> None:
        if "year" not in self._frame:
            raise ReadError(
                f"{option(keyword)} needs the year of each claim in {self._name}: give "
                f"{pair('column', 'year')}."
            )

    def _inflate(self, rate: float, span: Span, period: Period | None, year: int | None) -> None:
        self._need_years("inflation")
        years = self._frame["year"].to_numpy()
        if year is None:
            year = period.last.year if period else self._span(span)[1]
        if np.abs(year - years).min() > 200:
            raise ReadError(
                f"{option('money_year', year)} lies far from the years of {self._name}, which end "
                f"in {years.max():.0f}: give a nearer one."
            )
        with np.errstate(over="ignore", invalid="ignore"):
            amounts = self._frame["amount"].to_numpy() * (1 + rate) ** (year - years)
        if not np.isfinite(amounts).all():
            raise ReadError(f"{option('inflation', rate)} makes the amounts too large: lower it.")
        self._frame["amount"] = amounts
        self._note(f"the amounts are brought to the money of {year}, at {100 * rate:g}% a year.")

    def _span(self, span: Span) -> tuple[int, int]:
        """Return the years observed. A year stays one if a filter leaves it without claims."""
        if isinstance(span, tuple):
            return span
        years = self._frame["year"]
        first, last = years.min(), years.max()
        for ledger in self._ledgers:
            if ledger.span and not self._is_summed and np.ptp([*ledger.span, first]) < _LONGEST_GAP:
                first, last = min(first, ledger.span[0]), max(last, ledger.span[1])
        return int(first), int(last)

    def select(self, span: Span, period: Period | None) -> None:
        """Leave out the claims that lie outside the years or the days observed."""
        frame = self._frame
        if period is not None and "day" in frame:
            inside, what = frame["day"].between(*period.days()), f"{period.first} to {period.last}"
        elif "year" in frame and (period is not None or isinstance(span, tuple)):
            first, last = (period.first.year, period.last.year) if period else self._span(span)
            inside, what = frame["year"].between(first, last), f"the years {first} to {last}"
        else:
            return
        if not inside.any():
            raise ReadError(
                f"{self._name} has no claim in {what}: its years are {frame['year'].min():.0f} to "
                f"{frame['year'].max():.0f}."
            )
        if not inside.all():
            outside = few_of(np.unique(frame["year"][~inside]).astype(int))
            self._note(
                f"left out {plural(int((~inside).sum()), 'claim')} outside {what}, of {outside}."
            )
        self._keep(inside.to_numpy())

    def finish(self, span: Span, period: Period | None) -> pd.DataFrame:
        """Leave out nil or negative claims if asked to, and return the public frame."""
        import pandas as pd

        years = self._span(span) if "year" in self._frame else None
        amounts = self._frame["amount"].to_numpy()
        self._keep(_rows.by_sign(amounts, self._settings, "claim", self._place, self._note))
        frame, first = self._frame, self._ledgers[0]
        data: dict[str, Any] = {"amount": frame["amount"].to_numpy() + 0.0}
        self._check_placeholder(data["amount"])
        if years:
            data["year"] = frame["year"].to_numpy().astype(np.int64)
        if "day" in frame:
            days = frame["day"].to_numpy()
            with np.errstate(invalid="ignore"):
                seconds = days.astype(np.int64)
            seconds *= 86400
            data["date"] = seconds.view("datetime64[s]")
            data["date"][np.isnan(days)] = np.datetime64("NaT", "s")
        if "id" in frame:
            data["id"] = frame["id"].array
        claims = pd.DataFrame(data, copy=False)
        claims.attrs = {
            "source": self._name,
            "column": " + ".join(map(first.table.title, first.amounts)),
            "unit": first.unit,
            "smallest": self._place(int(data["amount"].argmin())),
            **self._observation(span, period, years),
        }
        return claims

    def _observation(
        self, span: Span, period: Period | None, years: tuple[int, int] | None
    ) -> dict[str, Any]:
        """Return the length of the observation, and the number of claims in each of its years."""
        frame = self._frame
        self._check_yearly_totals()
        if isinstance(span, float):
            self._check_length(span)
            return {"length": span}
        if period is not None:
            is_calendar = period.first.timetuple().tm_yday == 1 and not period.length() % 1
            if not (is_calendar and years):
                numbers = period.numbers(frame["day"].to_numpy()) if "day" in frame else []
                by_year = (
                    {"numbers": dict(enumerate(numbers, period.first.year))} if numbers else {}
                )
                return {"length": period.length(), **by_year}
            years = period.first.year, period.last.year
        if years is None:
            return {} if span is None else {"length": float(span[1] - span[0] + 1)}
        first, last = years
        counts = np.bincount(
            frame["year"].to_numpy().astype(int) - first, minlength=last - first + 1
        )
        if span is None and period is None:
            if not counts.all():
                empty = few_of(first + np.flatnonzero(counts == 0))
                text = f"there is no claim in {empty}: each counts as a year with 0 claims."
                # At the rate of the other years, so many would be empty less than once in 10,000.
                if (
                    counts[counts > 0].mean() * np.count_nonzero(counts == 0) > 9.2
                    and counts.max() > 4
                ):
                    cure = "look for a mistyped year or missing rows, or confirm the span with"
                    text += f" That is unlikely: {cure} {option('years', years)}."
                    self._note(text, ReadWarning)
                else:
                    self._note(text)
            self._check_whole_years(counts.size)
        return {"length": float(counts.size), "numbers": dict(enumerate(counts.tolist(), first))}

    def _check_length(self, length: float) -> None:
        """Warn if the claims cover more time than the user says was observed."""
        days = _known_days([self._frame["day"].to_numpy()]) if "day" in self._frame else np.empty(0)
        least = np.ptp(days) / 365.25 if days.size else 0
        if "year" in self._frame:
            least = max(least, np.ptp(self._frame["year"].to_numpy()) - 1)
        if least > 1.05 * length:
            self._note(
                f"the claims cover at least {least:.3g} years, but all count for the {length:g} of "
                f"{option('years')}. To choose years, give the first and the last.",
                ReadWarning,
            )

    def _check_placeholder(self, amounts: Array) -> None:
        """Warn of an amount such as 999999999, by which some systems mean "not known"."""
        top = amounts.max()
        if re.fullmatch(r"9{5,}\.(00|99)", f"{top:.2f}") and top > 10 * amounts.max(
            where=amounts < top, initial=0
        ):
            self.notes.append(
                ReadWarning(
                    f"{self._place(int(amounts.argmax()))} is read as an amount, but may stand for "
                    f"an unknown one: if so, leave it out with {option('where')}."
                )
            )

    def _check_yearly_totals(self) -> None:
        if len(self._ledgers) > 1 or not self._ledgers[0].has_one_row_a_year(3):
            return
        table, column = self._ledgers[0].table, self._ledgers[0].amounts[0]
        name = table.label(column)
        is_total = _words.says(name, "yearly", "statistic") or self._ledgers[0].may_have_counts()
        if is_total and not {"amount", "count"} & set(self._settings.column):
            raise ReadError(
                f"{table.name} has one row a period, so column {table.title(column)} seems to hold "
                "monthly or yearly totals: give a file with one row a claim. If these are single "
                "claims, give "
                f"{pair('column', 'amount', table.handle(column))}."
            )
        self._note(
            "there is one row a year or month: each is read as one claim, not as a sum.",
            ReadWarning,
        )

    def _check_whole_years(self, length: int) -> None:
        """Warn if the dates fill only a part of their first or last year."""
        if not all(ledger.days for ledger in self._ledgers):
            return
        which = range(max(len(ledger.days) for ledger in self._ledgers))
        orders = [_known_days([x.days[i % len(x.days)] for x in self._ledgers]) for i in which]
        if all(_period.is_partial(days, length) for days in orders):
            first, last = _period.as_date(orders[0].min()), _period.as_date(orders[0].max())
            self._note(
                f"the claims run from {first} to {last}, but count as "
                f"{plural(length, 'whole year')}, which makes them too rare if less was observed. "
                "Give the true period, as "
                f"{option('observed', (f'{first:%Y-%m}', f'{last:%Y-%m}'))}, or confirm it with "
                f"{option('years', (first.year, last.year))}.",
                ReadWarning,
            )


def _known_days(parts: list[Array]) -> Array:
    days = parts[0] if len(parts) == 1 else np.concatenate(parts)
    return days[~np.isnan(days)] if np.isnan(days.sum()) else days
