"""The verdict on figures that R finds by iterating, and so to fewer than ten digits."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyactuar._core import Array
from r_compat._compare._values import TINY, flat
from r_compat._report import AGREE, DISAGREE, R_FAILS, R_WRONG, Report
from r_compat._session import Outcome


def _near(a: Array, b: Array, digits: int, atol: Any) -> NDArray[np.bool_]:
    with np.errstate(all="ignore"):
        near = np.abs(a - b) <= 10.0**-digits * np.minimum(np.abs(a), np.abs(b)) + atol
    return (near & np.isfinite(a) & np.isfinite(b)) | (a == b) | (np.isnan(a) & np.isnan(b))


def judge(
    ours: Array,
    r: Outcome,
    referee: Callable[[], Any],
    name_of: Callable[[int], str],
    *,
    digits: int = 10,
    atol: Any = TINY,
    x: Array | None = None,
) -> Report:
    """Compare to some digits. The referee gives all the true values, or None if it cannot."""
    theirs = np.full(ours.size, np.nan) if r.error else flat(r.value)
    points = np.arange(1.0, ours.size + 1) if x is None else x
    sized = theirs.size == ours.size
    shown = theirs if sized else np.full(ours.size, np.nan)
    report = Report(AGREE, "", points, ours, shown, r_warnings=r.warnings)
    same = _near(ours, shown, digits, atol)
    if same.all() and sized and not r.error:
        report.explanation = f"The values are equal to {digits} digits."
        return report

    found = referee()
    truth = np.full(ours.size, np.nan) if found is None else flat(found)
    if truth.size != ours.size:
        return Report(
            DISAGREE, f"pyactuar gives {ours.size:,} values, the definition {truth.size:,}."
        )
    known = (~np.isnan(truth) | np.isnan(ours)) & (found is not None)
    refuted = known & ~_near(ours, truth, max(digits, 6), atol)

    def at(i: Any) -> str:
        third = f", and the definition gives {truth[i]:.12g}" if known[i] else ""
        return (
            f"For {name_of(int(i))}, pyactuar gives {ours[i]:.12g}, R gives {shown[i]:.12g}{third}."
        )

    if refuted.any():
        report.verdict, report.explanation = DISAGREE, at(refuted.argmax())
    elif r.error:
        report.verdict, report.explanation = R_FAILS, f"R stops: {r.error}"
        report.notes.append(f"The definition confirms {known.sum()} of pyactuar's values.")
    elif (undecided := ~same & ~known).any():
        report.verdict = DISAGREE
        report.explanation = f"{at(undecided.argmax())} No third computation could decide."
    elif not sized:
        report.verdict = R_WRONG
        report.explanation = f"R gives {theirs.size:,} values, where there are {ours.size:,}."
    else:
        worst = np.where(same, -1.0, report._differences()[1]).argmax()
        report.verdict, report.explanation = R_WRONG, at(worst)
    return report
