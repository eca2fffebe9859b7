"""The audit for people and for machines."""

from __future__ import annotations

import json
import math
import textwrap
from collections import Counter
from itertools import groupby
from typing import Any

from r_compat._audit._replay import Row
from r_compat._audit._translate import PREAMBLE
from r_compat._driver import Recording, Script
from r_compat._report import AGREE

_MARGIN = " " * 20


def _is_routine(row: Row) -> bool:
    return row.report.verdict == AGREE and not row.report.notes


def _repeats(row: Row) -> Any:
    """A key that is equal for routine calls from one place in a loop, which assign nothing."""
    assigns = " = " in row.python
    return (row.line, row.report.r_call) if _is_routine(row) and not assigns else id(row)


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100, initial_indent=_MARGIN, subsequent_indent=_MARGIN)


def as_table(script: Script, recording: Recording, rows: list[Row]) -> str:
    """Return the verdicts as a table, with each call's Python statement below it."""
    versions = ", ".join(f"{name} {version}" for name, version in recording.versions.items())
    lines = [f"Audit of {script.path} ({versions})", *script.notes, ""]
    if rows:
        lines += [f"{'line':>4}  {'verdict':14}call", f"{_MARGIN}>>> {PREAMBLE}"]
    for _, group in groupby(rows, _repeats):
        row, *more = group
        report = row.report
        verdict = report.verdict + "*" * (report.verdict == AGREE and bool(report.notes))
        call = report.r_call if len(report.r_call) <= 160 else report.r_call[:157] + "..."
        lines.append(f"{row.line:4}  {verdict:14}{call}")
        if row.python:
            lines.append(f"{_MARGIN}>>> {row.python}")
        if more:
            lines.append(
                f"{_MARGIN}This call agrees each of the {len(more) + 1:,} times that it is checked."
            )
        if report.verdict != AGREE:
            lines.append(_wrapped(report.explanation))
        lines += [_wrapped(f"* {note}") for note in report.notes]
        lines += [_wrapped(f"R warned: {warning}") for warning in report.r_warnings]

    counted = Counter(row.report.verdict for row in rows)
    total = ", ".join(f"{n:,} {verdict}" for verdict, n in counted.most_common())
    if rows:
        lines += ["", f"{len(rows):,} call{'s' * (len(rows) > 1)}: {total}."]
    else:
        lines.append("The script made no call of a function that the audit checks.")
    lines += [f"Line {f['line']} fails in R: {f['message']}" for f in recording.failures]
    if recording.error:
        where = f" at line {recording.error_line}" if recording.error_line else ""
        lines.append(
            f"The script stopped{where}, so later calls are not checked: {recording.error}"
        )
    return "\n".join(lines)


def _finite(x: float) -> float | None:
    return x if math.isfinite(x) else None


def as_json(script: Script, recording: Recording, rows: list[Row]) -> str:
    """Return the audit as strict JSON, with null for a number that is not finite."""
    error = recording.error and {"message": recording.error, "line": recording.error_line}
    error = error or next(iter(recording.failures), None)
    return json.dumps(
        {
            "script": str(script.path),
            "versions": recording.versions,
            "notes": script.notes,
            "error": error,
            "failures": recording.failures,
            "summary": Counter(row.report.verdict for row in rows),
            "preamble": PREAMBLE,
            "calls": [_call(row) for row in rows],
        },
        indent=2,
        allow_nan=False,
    )


def _call(row: Row) -> dict[str, Any]:
    report = row.report
    differences = ("max_abs_diff", "max_abs_at", "max_rel_diff", "max_rel_at")
    return {
        "line": row.line,
        "function": report.function,
        "verdict": report.verdict,
        "flags": report.flags,
        "explanation": report.explanation,
        "notes": report.notes,
        "r_call": report.r_call,
        "python": row.python,
        **{name: _finite(getattr(report, name)) for name in differences},
        "risk_measures": {
            name: {"python": _finite(ours), "r": _finite(theirs)}
            for name, (ours, theirs) in report.risk_measures.items()
        },
        "r_warnings": report.r_warnings,
        "python_warnings": report.python_warnings,
    }
