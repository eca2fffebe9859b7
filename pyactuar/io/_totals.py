"""Rows that are no claim and no loan: totals, subtotals, averages and headings.

There are three kinds of evidence: a label, cells that the other rows have and this one lacks, and
arithmetic. A row is skipped on two of them, or on a sum that is too exact to be chance.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pyactuar._core import Array
from pyactuar.io import _dates, _header, _numbers, _sums, _values, _words
from pyactuar.io._column import spread
from pyactuar.io._messages import ReadError, ReadWarning, option
from pyactuar.io._table import FileTable

if TYPE_CHECKING:
    from pyactuar.io._column import Index, Mask

# What a cell says: "Total Motor" mentions a total, and "Grand total 2020" is nothing but one.
_NOTHING, _MENTION, _STATISTIC, _TOTAL = range(4)
# How a cell is written: nothing, "2020-02-03", "C17", "Accident year 2020", "Motor"
_EMPTY, _DIGITS, _CODE, _PHRASE, _WORDS = range(5)
_DIGIT, _LETTER, _LETTERS = map(re.compile, (r"\d", r"[^\W\d]", r"[^\W\d]{2}"))
_RULE = re.compile(r"(?=.*(---|===|___))[-=_:+* ]+")
_FIGURES = 20  # rows, at most, of the figures below a table
_ENDS = 100  # rows at each end of a long table that are always looked at closely


class _Evidence(NamedTuple):
    """What the other cells say about each row."""

    label: Index
    is_kind: Mask  # the label stands among kinds of loss, such as Partial and Total
    pattern: Index  # which of the usual cells the row lacks: 0 for none
    lacks: Mask  # a cell that nearly all other rows have
    is_odd: Mask  # it has a cell that is unlike the rest of its column
    filled: Index  # its number of other cells
    is_known: Mask  # it has a date, a claim number or a default probability of its own


def skip(table: FileTable, column: int, keys: Collection[int], years: Collection[int] = ()) -> None:
    """Skip headings and totals. ``keys`` are the columns that mark a row as a true one."""
    evidence = _evidence(table, column, keys, years)
    rows = table.rows
    headings = _find_headings(table, column, evidence, years)
    for row in rows[headings].tolist():
        table.captions.append((int(table.lines[row]), " ".join(filter(None, table.cells(row)))))
    if not table.settings.keep_totals:
        breaks = headings | table.gaps()
        values = _values.trial_values(table, column)
        trials = [_find_totals(_with_strays(table, x, evidence), evidence, breaks) for x in values]
        totals, unmatched, doubts, unclear = max(trials, key=lambda t: t[0].sum() - t[1].sum())
        below = _below(totals, headings, evidence)
        if (unclear := unclear & ~below).any():
            raise ReadError(
                f"{table.where(rows[unclear.argmax()])} is labelled as a total, but is not the sum "
                f"of the rows beside it: delete it, or give {option('keep_totals', True)} to read "
                "it like the others."
            )
        table.skip(rows[totals & ~unmatched & ~headings], "the total or average of other rows")
        reason = "labelled as a total, though the other rows do not add up to it"
        table.skip(rows[unmatched], reason, ReadWarning)
        table.skip(rows[below], "below the total, and unlike the rows above it", ReadWarning)
        for row in rows[doubts & ~below][:3]:
            table.note(
                f"{table.noun} {table.lines[row]} equals the sum of the rows beside it, and is "
                "kept: delete it if it is a total.",
                ReadWarning,
            )
    table.skip(rows[headings], "a heading or a remark")


def _below(totals: Mask, headings: Mask, e: _Evidence) -> Mask:
    """Return the figures that follow the last total under words of their own, such as IBNR."""
    found = np.zeros(totals.size, bool)
    start = max(totals.size - _FIGURES, 0)
    has_words = (e.is_odd | (e.filled == 1))[start:]
    is_figure = (e.lacks & ~e.is_known)[start:] & has_words
    ordinary = np.flatnonzero(~(is_figure | totals[start:] | headings[start:]))
    if ordinary.size:
        end = slice(start + ordinary[-1] + 1, None)
        found[end] = np.logical_or.accumulate(totals[end]) & ~totals[end] & ~headings[end]
    return found


def _with_strays(table: FileTable, values: Array, e: _Evidence) -> Array:
    """Take a lone number for the amount of its row, since a subtotal may have its own column."""
    strays = np.flatnonzero((e.filled == 1) & e.lacks & ~e.is_known)
    strays = spread(strays[np.isnan(values[strays])])
    values = values.copy() if strays.size else values
    for at in strays.tolist():
        text = "".join(table.cells(table.rows[at]))
        if (found := _numbers.read_number(text)) and not re.fullmatch(r"(19|20)\d\d", text):
            values[at] = found.comma if found.point is None else found.point
    return values


def _label(cell: str) -> int:
    if len(cell) > 80 or not _LETTERS.search(cell):
        return _NOTHING
    if not _words.says(cell, "sum", "statistic") or _words.says(cell, "write-off"):
        return _NOTHING
    if re.fullmatch(r"[A-Za-z]{2,3}[-/_]?\d+([-/_]\d+)*", cell):  # SUM-001 is a claim's number
        return _NOTHING
    if _words.besides(cell, "sum", "statistic", "filler"):
        return _MENTION
    return _STATISTIC if _words.says(cell, "statistic") else _TOTAL


def _form(cell: str) -> int:
    if not cell:
        return _EMPTY
    if not _DIGIT.search(cell):
        return _WORDS
    if not _LETTER.search(cell):
        return _DIGITS
    return _PHRASE if " " in cell else _CODE


def _evidence(
    table: FileTable, amount: int, keys: Collection[int], years: Collection[int]
) -> _Evidence:
    rows, n = table.rows, table.rows.size
    others = [i for i in range(table.width) if i != amount and not table.columns[i].empty.all()]
    # In a long column of different texts, only the rows that stand out are read one by one.
    close = np.zeros(n, bool)
    close[:_ENDS] = close[-_ENDS:] = True
    for column in (table.columns[i] for i in (*others, amount)):
        if 0 < np.count_nonzero(column.empty[table.used]) < 0.1 * n:
            close |= column.empty[table.used]
    labels, forms = {}, {}
    for i in others:
        labels[i], forms[i] = _labels_and_forms(table, i, close)
    if len(others) == 1 or any(found.any() for found in labels.values()):
        for i in others:
            if table.columns[i].text is not None and table.columns[i].is_varied:
                unusual = table.columns[i].stands_out()[rows]
                if unusual.mean() > 0.4:  # names or remarks: look for the labels seen so far
                    seen = table.columns[i].cells(rows[labels[i] > _MENTION][:50])
                    unusual = table.columns[i].has_any({"Total", "TOTAL", *seen})[table.used]
                labels[i], forms[i] = _labels_and_forms(table, i, close | unusual)

    label, is_kind = np.zeros(n, np.int8), np.zeros(n, bool)
    for i in others:
        if labels[i].any():
            if _holds_kinds(table, i):
                is_kind |= labels[i] > 0
            label = np.maximum(label, labels[i])
    pattern, filled = np.zeros(n, np.intp), np.zeros(n, np.int16)
    lacks, is_odd, is_known = np.zeros((3, n), bool)
    plain = np.arange(0, n, 1 + n // 20_000)
    plain = plain[(label[plain] <= _MENTION) & ~table.columns[amount].empty[rows[plain]]]
    if not label[plain].all():
        plain = plain[label[plain] == 0]
    for i in others:
        filled += forms[i] != _EMPTY
        tally = np.bincount(forms[i][plain], minlength=5)
        usual = 1 + int(tally[1:].argmax())
        if tally[usual] < 0.4 * plain.size or not tally[usual]:
            continue
        is_prose = usual == _WORDS or (usual == _PHRASE and i not in keys and i not in years)
        odd = (forms[i] != _EMPTY) & (not is_prose)
        odd &= (forms[i] > usual) | (labels[i] > _MENTION)
        odd[odd] = (tally[forms[i][odd]] < 0.4 * plain.size) | (labels[i][odd] > _MENTION)
        if i in keys and table.columns[i].text is not None and not table.columns[i].is_varied:
            odd |= _years_among_dates(table, i)
        absent = odd | (forms[i] == _EMPTY)
        if absent.any():
            pattern[absent] += 1 << (i % 60)
            is_odd |= odd
        if i in keys or i in years or tally[usual] >= 0.85 * plain.size:
            lacks |= absent
        if i in keys:
            is_known |= ~absent
    return _Evidence(label, is_kind, pattern, lacks, is_odd, filled, is_known)  # type: ignore[arg-type]


def _labels_and_forms(table: FileTable, i: int, close: Mask) -> tuple[Index, Index]:
    """Return the label and the form of each cell in a column."""
    column, rows = table.columns[i], table.rows
    labels = np.zeros(rows.size, np.int8)
    if column.text is None:
        return labels, (~column.empty[table.used]).astype(np.int8)  # type: ignore[return-value]
    if column.is_varied:
        usual = np.bincount([_form(cell) for cell in table.sample(i)], minlength=5)
        forms = ~column.empty[table.used] * np.int8(1 + usual[1:].argmax())
        at = spread(np.flatnonzero(close), 100_000)
        cells = column.cells(rows[at])
        labels[at], forms[at] = list(map(_label, cells)), list(map(_form, cells))
        return labels, forms  # type: ignore[return-value]
    return column.map(_label, np.int8)[table.used], column.map(_form, np.int8)[table.used]


def _years_among_dates(table: FileTable, column: int) -> Mask:
    cells = table.sample(column)[:20]
    if 2 * sum(map(_dates.is_date, cells)) <= len(cells):
        return np.zeros(table.rows.size, bool)
    return table.columns[column].map(lambda cell: len(cell) == 4)[table.used]


def _holds_kinds(table: FileTable, column: int) -> bool:
    """Tell whether "Total" in a column is a kind of loss."""
    if _words.says(table.label(column), "kind"):
        return True
    return any(_words.says(cell, "partial") for cell in set(table.sample(column)))


def _find_headings(
    table: FileTable, column: int, evidence: _Evidence, years: Collection[int]
) -> Mask:
    """Return the rows without an amount that only head or annotate the others."""
    rows, found = table.rows, table.columns[column].readings
    unread = np.isnan(found.point[table.used]) & np.isnan(found.comma[table.used])
    empty = table.columns[column].empty[table.used]
    headings = np.zeros(rows.size, bool)
    is_lone = (empty & (evidence.filled == 1)) | (unread & ~empty & (evidence.filled == 0))
    is_few = unread & (evidence.filled <= 3) & (evidence.is_odd | (evidence.filled == 0))
    for at in spread(np.flatnonzero(unread & ~empty), 2000).tolist():  # a ruled line
        headings[at] = bool(_RULE.fullmatch("".join(table.cells(rows[at]))))
    is_lone, is_few = is_lone & ~headings, is_few & ~headings
    titles = {text for _, text in table.captions}
    is_sectioned = bool(is_lone[0]) and table.width > 2
    for at in spread(np.flatnonzero(is_lone | is_few), 20_000).tolist():
        cells = table.cells(rows[at])
        text = " ".join(filter(None, cells))
        if _numbers.is_missing(text) or _dates.is_date(text) or evidence.label[at] > _MENTION:
            continue
        if text in titles or _header.is_units(cells):
            headings[at] = True
        elif not evidence.filled[at] and _label(text) > _MENTION:
            headings[at] = True
            if at + 1 < rows.size and not evidence.filled[at + 1] and _form(text) == _WORDS:
                evidence.label[at + 1] = _label(text)  # its figure stands below it
        elif not empty[at]:  # the text stands where the amount should be
            headings[at] = evidence.lacks[at] and not evidence.filled[at] and column == 0
            headings[at] &= not re.match(r"\W*\d+\S*$", text) or not table.header
        elif evidence.is_odd[at]:
            headings[at] = not evidence.is_known[at]
        elif at + 1 < rows.size and any(cells[i] for i in years):
            headings[at] = any(table.columns[i].empty[rows[at + 1]] for i in years if cells[i])
        elif re.fullmatch(r"(19|20)\d\d", text):
            headings[at] = not any(cells[i] for i in years) and table.width > 1
        elif not evidence.is_known[at] and evidence.lacks[at] and not _numbers.read_number(text):
            is_apart = at > 0 and table.lines[rows[at]] > table.lines[rows[at - 1]] + 1
            headings[at] = is_apart or is_sectioned or text.endswith(":")
    return headings


def _find_totals(values: Array, e: _Evidence, breaks: Mask) -> tuple[Mask, Mask, Mask, Mask]:
    """Return the totals, those of them that do not add up, and the doubtful and unclear rows."""
    has_value = (values < 1e250) & (values > -1e250)
    x = values if has_value.all() else np.where(has_value, values, 0.0)
    is_stated = e.label > _MENTION
    sure = is_stated & e.lacks & ~e.is_kind & (e.is_odd | ~e.is_known)
    sure &= (e.label == _TOTAL) | (e.filled <= 2)
    sure |= is_stated & ~has_value & ~(e.is_known & e.is_kind)
    is_claim = e.is_kind & ~e.lacks & (e.is_known | (e.label != _TOTAL))
    suspects = has_value & ((e.label > 0) | (e.pattern > 0)) & ~is_claim
    suspects &= (e.label != _STATISTIC) | e.lacks
    likely = suspects & ~e.is_known & (e.lacks | is_stated)
    step = _sums.step(x)
    # A summary at either end starts at a break, or where the rows begin to look different.
    edges = breaks | np.append(False, (suspects | sure)[1:] != (suspects | sure)[:-1])
    adds = _sums.summary_rows(x, has_value & ~sure, edges, e.is_known, step, 2)
    totals = sure | adds
    for _ in range(6):  # subtotals first, and then the totals of those
        if not suspects.any():
            break
        parts, is_exact = _sums.matches(x, has_value & ~totals, suspects, likely, totals, breaks)
        adds |= parts > 0
        odds = np.where(is_exact, np.abs(x) / step, np.abs(x) / np.maximum(step, parts + 1))
        new = suspects & ~totals & _accepted(e, suspects, totals, parts, odds)
        if not new.any():
            break
        totals |= new
    totals |= _statistics(x, has_value & ~totals, totals, e)
    plain = has_value & ~totals
    chain, doubts = _sums.unmarked(x, plain, step)
    if not chain.any() and (stated := plain & (e.label == _TOTAL) & ~e.is_kind).any():
        inner = _sums.unmarked(x, plain & ~stated, step)[0]  # subtotals above, the total below
        if inner.any() and np.allclose(x[stated], x[inner].sum(), rtol=1e-9, atol=0):
            chain = inner | stated
    if np.count_nonzero(chain) < 2:  # a sum that closes every group is no claim, however it looks
        doubts |= chain & (e.is_kind | (e.is_known & (e.filled > 2) & (e.pattern == 0)))
    totals |= chain & ~doubts
    totals |= _sums.summary_rows(x, has_value & ~totals, breaks | totals, e.is_known, step, 1)
    if e.is_odd[-1] and e.lacks[-1] and x.size > 5:  # an export's last record counts the others
        totals[-1] |= x[-1] == np.count_nonzero(~totals[:-1])
    if (unmatched := sure & has_value & ~adds & (e.label == _TOTAL)).any():
        whole = x.sum(where=~totals)  # unmarked subtotals are out of the way by now
        unmatched[unmatched] = np.abs(x[unmatched] - whole) > 1e-9 * abs(whole)
    unclear = has_value & ~totals & ~e.is_kind & ~e.is_known
    unclear &= (e.label == _TOTAL) | ((e.label == _MENTION) & e.lacks)
    if unclear.any():
        largest = x[has_value & ~totals & (e.label == 0)].max(initial=0)
        unclear &= (x > largest) & (largest > 0)
    if e.label[-1] == _TOTAL and not (totals[-1] or e.is_kind[-1]) and x.size > 2:
        rest = x[:-1][~totals[:-1]].sum()
        unclear[-1] |= abs(x[-1] - rest) < 0.2 * rest  # a total that was not kept up to date
    return totals, unmatched, doubts & ~totals, unclear


def _accepted(e: _Evidence, suspects: Mask, totals: Mask, parts: Index, odds: Array) -> Mask:
    """Return the rows whose sum, with what else is known of them, shows them to be totals."""
    several = parts > 1
    stated = (e.label == _TOTAL) & ~e.is_kind
    accepted = stated & (parts > 0) & ~e.is_known
    is_last = np.zeros(parts.size, bool)
    is_last[-1] = True
    is_usual = np.count_nonzero(stated & (parts > 0)) > 1
    accepted |= stated & several & ((odds >= 100) | (parts > 2) | is_last | is_usual)
    accepted |= stated & (parts > 0) & is_usual & (stated & several).any()
    accepted |= (
        (e.label > 0)
        & several
        & ((e.lacks & ~e.is_known) | (odds >= np.where(e.is_known, 1000, 100)))
    )
    # Rows that lack the same cells are judged together: are they sums as a rule, or by chance?
    at = np.flatnonzero(suspects)
    _, group = np.unique(np.stack([e.pattern[at], e.label[at] > 0]), axis=1, return_inverse=True)
    group = group.ravel()
    size = np.bincount(group)[group]
    hits = np.bincount(group, (parts[at] > 0) | totals[at])[group]
    strong = np.bincount(group, several[at] | totals[at])[group]
    is_rule = (hits > 0.6 * size) & (strong > 0)
    is_clear = (hits > 1) & ~e.is_known[at] & (e.lacks[at] | (strong > 1))
    is_clear |= (odds[at] >= 100) | (e.filled[at] == 0)
    is_clear |= e.lacks[at] & ~e.is_known[at] & (parts[at] >= (~totals).sum() - 1)
    is_rare = several[at] & (odds[at] >= 1e4 * size) & ~e.is_known[at]
    accepted[at] |= (parts[at] > 0) & ((is_rule & is_clear) | is_rare)
    return accepted


def _statistics(x: Array, plain: Mask, totals: Mask, e: _Evidence) -> Mask:
    """Return the rows that give the mean, the count or the like of the rows beside them."""
    found = np.zeros(x.size, bool)
    is_bare = e.lacks & ~e.is_known
    marked = plain & ((e.label > 0) | is_bare)
    body = plain & ~marked
    if not marked.any() or np.count_nonzero(body) < 2:
        return found
    kept, ends, whole = np.flatnonzero(body), np.flatnonzero(marked | totals), _figures(x[body])
    has_total = totals[: kept[0]].any() or totals[kept[-1] :].any()
    candidates = spread(np.flatnonzero(marked & ~e.is_kind), 400)
    group_means = np.zeros(x.size, bool)
    for at in candidates.tolist():
        last = kept[max(kept.searchsorted(at) - 1, 0)]
        start = ends[: ends.searchsorted(last)][-1:].sum()
        group = _figures(x[start : last + 1][body[start : last + 1]])
        hits = [[_sums.is_near(x[at], figure) for figure in some] for some in (whole, group)]
        is_mean, is_other = hits[0][0] or hits[1][0], any(hits[0] + hits[1])
        is_fine = abs(x[at]) > 20 or x[at] % 1 != 0
        group_means[at] = hits[1][0] and is_fine
        is_outside = not kept[0] < at < kept[-1]
        follows = at > 0 and (totals[at - 1] or found[at - 1])
        is_backed = is_outside and (has_total or follows)
        if e.label[at] != _STATISTIC:
            found[at] = is_mean and is_outside and not e.is_known[at] and (is_backed or x[at] % 10)
            found[at] |= (
                is_other and is_backed and is_bare[at] and (e.is_odd[at] or not e.filled[at])
            )
            found[at] |= is_mean and e.label[at] > 0 and is_bare[at]
        elif is_bare[at]:
            found[at] = is_other or is_backed
        else:  # Max may be a claimant, and Average a grade
            found[at] = is_mean and is_fine and (is_outside or follows)
            found[at] |= is_backed and follows and (is_other or not e.is_known[at])
    # Averages between the groups: nearly all rows of their sort must be such.
    for sort in e.label[candidates] > 0, e.label[candidates] == 0:
        rows = candidates[sort & ~found[candidates]]
        if group_means[candidates[sort]].sum() > 1 and group_means[rows].sum() > 0.6 * rows.size:
            found[rows] = group_means[rows]
    return found


def _figures(x: Array) -> list[float]:
    """Return the mean of some amounts, and then their other usual statistics."""
    if x.size < 2 or x.min() == x.max():
        return [np.nan]
    with np.errstate(over="ignore"):
        return [x.mean(), x.size, x.max(), x.min(), np.median(x), x.std(ddof=1)]
