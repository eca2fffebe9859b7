"""discretize."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar._core import Array, checks
from pyactuar.severities import METHODS, as_severity, is_distribution
from r_compat import _session
from r_compat._compare import _values
from r_compat._compare._values import flag_negatives, flat, without_digits
from r_compat._referee import _measures
from r_compat._report import AGREE, NO_DIGIT, Report
from r_compat._session import Outcome
from r_compat._spelling import Code, r_text

# The error, relative to its size, of a cdf or a limited expected value that is well computed.
_NOISE = 2e-14

Function = Callable[..., Any]


def grid_of(arguments: dict[str, Any]) -> dict[str, Any]:
    """Return R's from, to, step and method, whichever way they were given."""
    given = {k: v for k, v in arguments.items() if v is not None}
    ends = flat(given.get("xlim", [np.nan, np.nan]))
    return {
        "from": float(given.get("from_", ends[0])),
        "to": float(given.get("to", ends[1])),
        "step": float(given.get("by", given.get("step", 1))),
        "method": checks.choice("method", given.get("method", "upper"), METHODS),
    }


def check(arguments: dict[str, Any], ours: Array) -> Report:
    """Have R discretize, with the Python functions' values at the points that it asks for."""
    grid, cdf, lev = grid_of(arguments), arguments["cdf"], arguments.get("lev")
    sf = None
    if is_distribution(cdf):
        severity = as_severity(cdf, "cdf")
        sf = None if lev is not None and grid["method"] == "unbiased" else severity.sf
        cdf, lev = severity.cdf, lev or severity.lev
    r = _session.call("discretize_points", grid)
    if not r.error:
        values = {"cdf": _at(cdf, r.value["cdf"]), "lev": _at(lev, r.value["lev"])}
        r = _session.call("discretize_values", grid, r.value, values)
    report = judge(grid, ours, r, cdf, lev, sf)
    shown = {"lev": Code("lev(x)")} if grid["method"] == "unbiased" else {}
    report.r_call = r_text("discretize", {"cdf": Code("cdf(x)"), **grid, **shown})
    return report


def _at(function: Any, x: Array) -> Array:
    """Evaluate a function that may take only one number at a time."""
    if x.size:
        try:
            values = flat(function(x.copy()))
            if values.shape == x.shape:
                return values
        except Exception:
            pass
    return flat([function(point) for point in x.tolist()])


def judge(
    grid: dict[str, Any],
    ours: Array,
    r: Outcome,
    cdf: Function,
    lev: Function | None,
    sf: Function | None = None,
) -> Report:
    """Compare the masses. The referee takes differences of ``cdf`` and ``lev``.

    ``sf`` is the survival function, given if ``ours`` claims digits in the far tails too.
    """
    x = grid["from"] + grid["step"] * np.arange(ours.size)
    noise = _NOISE
    if grid["method"] == "unbiased":
        largest_lev = abs(grid["from"]) + grid["step"] * np.abs(1 - np.cumsum(ours)).sum()
        noise *= 1 + largest_lev / grid["step"]

    def referee(indices: Any) -> Array:
        return flat([_measures.mass(k, ours.size, grid, cdf, lev or cdf) for k in indices])

    report = _values.judge(x, ours, r, referee, noise)
    if r.error or not report.x.size:
        return report
    theirs = report.r_values
    flag_negatives(report, theirs)
    _values.excuse_noise(report, theirs)
    if report.verdict != AGREE:
        return report

    if sf is None:
        _flag_shared_loss(report)
    elif (lost := without_digits(theirs, ours)).size:
        report._flag(
            NO_DIGIT,
            f"{lost.size:,} of R's masses have no correct digit, the first at x = {x[lost[0]]:g}: "
            "they are below the rounding error of the cdf. pyactuar keeps their digits when it is "
            "given a distribution object.",
        )
    return report


def _flag_shared_loss(report: Report) -> None:
    """Flag masses that are only a few units in the last place of a cdf near 1, on both sides."""
    masses = report.r_values
    lost = (masses > 0) & (masses < 5e-16) & (np.cumsum(masses) > masses.sum() / 2)
    if (lost := lost & (masses % 2.0**-54 == 0)).any():
        report._flag(
            NO_DIGIT,
            f"From x = {report.x[lost][0]:g} the masses are as small as the rounding error of the "
            "cdf, and have no correct digit on either side. pyactuar keeps their digits when it "
            "is given a distribution object.",
        )
