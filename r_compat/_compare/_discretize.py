"""discretize."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar import _checks
from pyactuar._types import Array
from pyactuar.severities._base import as_severity, is_distribution
from pyactuar.severities._discretize import METHODS
from r_compat import _session
from r_compat._compare import _values
from r_compat._compare._values import flat, negative_note
from r_compat._referee import _measures
from r_compat._report import Report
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
        "method": _checks.choice("method", given.get("method", "upper"), METHODS),
    }


def check(arguments: dict[str, Any], ours: Array) -> Report:
    """Have R discretize, with the Python functions' values at the points that it asks for."""
    grid, cdf, lev = grid_of(arguments), arguments["cdf"], arguments.get("lev")
    if is_distribution(cdf):
        severity = as_severity(cdf, "cdf")
        cdf, lev = severity.cdf, lev or severity.lev
    r = _session.call("discretize_points", grid)
    if not r.error:
        values = {"cdf": _at(cdf, r.value["cdf"]), "lev": _at(lev, r.value["lev"])}
        r = _session.call("discretize_values", grid, r.value, values)
    report = judge(grid, ours, r, cdf, lev, accurate=ours)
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
    accurate: Array | None = None,
) -> Report:
    """Compare the masses. The referee takes differences of ``cdf`` and ``lev``.

    ``accurate`` holds masses with digits in the far tail too, against which R's are noted.
    """
    x = grid["from"] + grid["step"] * np.arange(ours.size)
    noise = _NOISE
    if grid["method"] == "unbiased":
        largest_lev = abs(grid["from"]) + grid["step"] * np.abs(1 - np.cumsum(ours)).sum()
        noise *= 1 + largest_lev / grid["step"]
    report = _values.judge(
        x,
        ours,
        r,
        lambda indices: [_measures.mass(k, ours.size, grid, cdf, lev or cdf) for k in indices],
        noise,
    )
    if not r.error and report.x.size:
        report.notes += negative_note(report.r_values)
        if accurate is not None and accurate.size == ours.size:
            lost = (accurate > 0) & (np.abs(report.r_values - accurate) > 0.1 * accurate)
            if lost.any():
                report.notes.append(
                    f"{lost.sum():,} of R's masses have no correct digit, the first at x = "
                    f"{x[lost][0]:g}: they are below the rounding error of the cdf. pyactuar "
                    "keeps their digits when it is given a distribution object."
                )
    return report
