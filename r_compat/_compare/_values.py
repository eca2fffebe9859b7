"""The verdict on two arrays of values."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyactuar._core import Array
from r_compat._report import AGREE, DISAGREE, NEGATIVE, NO_DIGIT, R_FAILS, R_WRONG, Report
from r_compat._session import Outcome

RTOL = 1e-10
# The accuracy contract says nothing of smaller probabilities.
TINY = 1e-290
# Differences in probabilities up to this size are noise, if they move no risk measure.
_NOISE = 1e-11
_LEVELS = np.array([0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.99, 0.995, 0.999])
_SAMPLE = 12

Referee = Callable[[list[int]], Any]


def close(a: Array, b: Array, atol: float = TINY) -> NDArray[np.bool_]:
    """Tell where two arrays are equal to ten digits, within ``atol``, or both NaN."""
    with np.errstate(all="ignore"):
        near = np.abs(a - b) <= RTOL * np.minimum(np.abs(a), np.abs(b)) + atol
    return (near & np.isfinite(a) & np.isfinite(b)) | (a == b) | (np.isnan(a) & np.isnan(b))


def flat(values: Any) -> Array:
    """Return any numbers as a flat array."""
    return np.ravel(np.asarray(values, dtype=float))


def flag_negatives(report: Report, theirs: Array) -> None:
    """Flag a report if some of R's probabilities are negative."""
    if (negative := theirs[theirs < 0]).size:
        note = f"R gives {negative.size:,} negative probabilities, down to {negative.min():.2g}."
        report._flag(NEGATIVE, note)


def without_digits(theirs: Array, accurate: Array) -> NDArray[np.intp]:
    """Return the indices at which not even the first digit of a probability is right."""
    return np.flatnonzero((accurate > TINY) & (np.abs(theirs - accurate) > 0.1 * accurate))


def _measures(x: Array, p: Array) -> Array:
    """Return the mean, and the quantile and the CTE at each usual level."""
    at = np.searchsorted(np.maximum.accumulate(np.cumsum(p)), _LEVELS * p.sum() - 1e-9)
    tails = [(x[k:] @ p[k:]) / p[k:].sum() for k in np.minimum(at, p.size - 1)]
    return np.array([x @ p, *at, *tails])


def excuse_noise(report: Report, theirs: Array) -> None:
    """Turn "r_wrong" into "agree" with a flag, if R's errors move no mean, quantile or CTE."""
    if report.verdict != R_WRONG or not report.max_abs_diff <= _NOISE:
        return
    with np.errstate(all="ignore"):
        ours, in_r = (_measures(report.x, p) for p in (report.python_values, theirs))
    if np.allclose(ours, in_r, rtol=1e-7, atol=0):
        if not report.flags:
            report._flag(NO_DIGIT, "R's smallest probabilities lose digits to rounding.")
        report.verdict = AGREE
        report.explanation = (
            f"R's rounding noise, of at most {report.max_abs_diff:.2g}, moves no mean, quantile "
            "or CTE."
        )


def judge(
    x: Array, ours: Array, r: Outcome, referee: Referee | None = None, atol: float = TINY
) -> Report:
    """Compare point by point.

    The referee gives the true values at the indices that it is sent, or at the first of them.
    """
    theirs = np.full(ours.size, np.nan) if r.error else flat(r.value)
    if theirs.size != ours.size:
        return Report(DISAGREE, f"pyactuar gives {ours.size:,} values and R {theirs.size:,}.")
    report = Report(AGREE, "", x, ours, theirs, r_warnings=r.warnings)
    differing = np.arange(ours.size) if r.error else np.flatnonzero(~close(ours, theirs, atol))
    if not (differing.size or r.error):
        noise = "" if close(ours, theirs).all() else ", or to rounding noise"
        report.explanation = f"The values are equal to ten digits{noise}."
        return report

    spread = differing[np.linspace(0, differing.size - 1, min(_SAMPLE, differing.size)).astype(int)]
    worst = [differing[d[differing].argmax()] for d in report._differences() if differing.size]
    sample = np.array(list(dict.fromkeys([*worst, *spread])), dtype=int)
    truth = flat(referee(sample.tolist())) if referee else np.full(sample.size, np.nan)
    sample = sample[: truth.size]
    known = ~np.isnan(truth)
    refuted = known & ~close(ours[sample], truth, atol)

    def at(k: Any) -> str:
        i = sample[k]
        where = f"At {x[i]:.10g}, " if ours.size > 1 else ""
        third = f", and the definition gives {truth[k]:.12g}" if known[k] else ""
        return f"{where}pyactuar gives {ours[i]:.12g}, R gives {theirs[i]:.12g}{third}."

    if refuted.any():
        report.verdict, report.explanation = DISAGREE, at(refuted.argmax())
    elif r.error:
        report.verdict, report.explanation = R_FAILS, f"R stops: {r.error}"
        report.notes.append(f"The definition confirms pyactuar at {known.sum()} points.")
    elif not known.all():
        report.verdict = DISAGREE
        report.explanation = f"{at(known.argmin())} No third computation could decide."
    elif close(theirs[sample], truth, atol).all():
        report.explanation = "Both are within ten digits of the definition."
    else:
        report.verdict, report.explanation = R_WRONG, at(0)
    return report
