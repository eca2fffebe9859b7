"""The report of an audit or a port, with R and Python side by side. It reads the data of --json."""

from __future__ import annotations

import argparse
import itertools
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pyactuar import io
from pyactuar._core.blocks import Cell, Number, Table, Text
from r_compat._session import ScriptError

_WORDS = {
    "r_incomplete": "R is incomplete",
    "r_wrong": "R is wrong",
    "r_fails": "R fails",
    "not_compared": "not compared",
    "left_in_r": "left in R",
    "fails_in_r": "fails in R",
}
_IN_ORDER = ("agree", "verified", "not_compared")

Entry = Mapping[str, Any]


def prepare(options: argparse.Namespace, words: Sequence[str]) -> None:
    """Refuse a --report that cannot be written, and note what the report will need."""
    if options.report is None:
        return
    try:
        io.check_report_name("--report ", options.report, options.script)
    except ValueError as error:
        raise ScriptError(str(error)) from None
    if os.path.lexists(options.report) and not getattr(options, "force", True):
        raise ScriptError(
            f"{options.report} exists already: give --force to replace it, or another --report."
        )
    options.report = os.path.abspath(os.path.expanduser(options.report))
    options.typed = io.command_line(["python", "-m", "r_compat", *words])
    options.digest = io.fingerprint(str(options.script))


def write(options: argparse.Namespace, found: Entry) -> None:
    """Write the report that --report asks for."""
    sections, problems = (_port if options.command == "port" else _audit)(found)
    counts = [(_WORDS.get(name, name), n) for name, n in found["summary"].items() if n]
    counted = "Statements" if options.command == "port" else "Calls"
    summary = Table(counts, ["Verdict", counted]) if counts else Text("Nothing was checked.")
    warnings = [Text(text, "warning") for text in problems]
    script = [("Script", found["script"]), ("SHA-256", options.digest)]
    script += [("Port", found["output"])] if found.get("output") else []
    others = [(name, str(v)) for name, v in found["versions"].items() if name != "pyactuar"]
    document = io.Document(
        f"{options.command.capitalize()} of {os.path.basename(found['script'])}",
        [],
        [
            io.Section("Summary", [summary, *warnings, *map(Text, found["notes"])]),
            *sections,
            io.Section("Inputs", [Table(script)]),
            io.Section("Versions", [io.versions(others)]),
            io.Section("Command", [Text(options.typed, "code")]),
        ],
    )
    io.save_all({options.report: io.report_writer(document, options.report)})


def _audit(found: Entry) -> tuple[list[io.Section], list[str]]:
    rows: list[Sequence[Cell]] = []
    figures: list[Sequence[Cell]] = []
    # Calls from a loop that differ in nothing but their numbers share a row.
    same = "line", "r_call", "python", "verdict", "notes", "r_warnings", "python_warnings"
    for _, group in itertools.groupby(found["calls"], lambda call: [call[key] for key in same]):
        calls = list(group)
        call = calls[0]
        rows.append(_row(call["line"], call["r_call"], call["python"], call["verdict"]))
        if remarks := " ".join(_of_calls(calls)):
            rows.append([Text(remarks, "remark")])
        for each in calls:
            figures += [
                (_line(each["line"]), name, _figure(pair["r"]), _figure(pair["python"]))
                for name, pair in each["risk_measures"].items()
            ]
    sections = []
    if rows:
        start = Text("To run the Python, start with:", "remark"), Text(found["preamble"], "code")
        sections.append(io.Section("R and Python", [_side_by_side(rows), *start]))
    if figures:
        table = Table(figures, ["Line", "Measure", "R", "Python"])
        sections.append(io.Section("Risk measures", [table]))
    problems = [f"Line {each['line']} fails in R: {each['message']}" for each in found["failures"]]
    if found["error"] and found["error"] not in found["failures"]:
        problems.append(f"Later calls are not checked, as R stopped: {found['error']['message']}")
    if n := found["summary"].get("disagree"):
        problems.append(f"R and Python disagree in {n:,} of the calls.")
    return sections, problems


def _of_calls(calls: Sequence[Entry]) -> Iterator[str]:
    call = calls[0]
    if len(calls) > 1:
        yield f"This call was checked {len(calls):,} times."
    if call["verdict"] != "agree":
        yield from dict.fromkeys(each["explanation"] for each in calls)
    yield from call["notes"]
    for kind, key in ("absolute", "max_abs_diff"), ("relative", "max_rel_diff"):
        gaps = [each[key] for each in calls]
        if None not in gaps and max(gaps) > 0:
            yield f"The largest {kind} difference is {max(gaps):.2g}."
    yield from (f"R warned: {text}" for text in call["r_warnings"])
    yield from (f"pyactuar warned: {text}" for text in call["python_warnings"])


def _port(found: Entry) -> tuple[list[io.Section], list[str]]:
    rows: list[Sequence[Cell]] = []
    for entry in found["statements"]:
        rows.append(_row(entry["lines"][0], entry["r"], entry["python"], entry["status"]))
        remarks = [entry["reason"], *entry["notes"]]
        if referee := entry["referee"]:
            verdict = _WORDS.get(referee["verdict"], referee["verdict"])
            remarks += [f"The referee on {referee['function']}: {verdict}.", referee["explanation"]]
        if any(remarks):
            rows.append([Text(" ".join(filter(None, remarks)), "remark")])
    sections = [io.Section("R and Python", [_side_by_side(rows)])]
    if found["renamed"]:
        names = Table(list(found["renamed"].items()), ["In R", "In Python"])
        sections.append(io.Section("Renamed", [names]))
    sections.append(io.Section("The port", [Text(found["python"], "code")]))
    return sections, ["The port needs your attention."] * (not found["complete"])


def _side_by_side(rows: Sequence[Sequence[Cell]]) -> Table:
    return Table(rows, ["Line", "R", "Python", "Verdict"])


def _row(line: int, r: str, python: str, verdict: str) -> Sequence[Cell]:
    word = Text(_WORDS.get(verdict, verdict), "plain" if verdict in _IN_ORDER else "warning")
    return _line(line), Text(r, "code"), Text(python, "code"), word


def _line(line: int) -> Number:
    return Number(line, str(line))


def _figure(value: float | None) -> Number:
    return Number(math.nan, "not finite") if value is None else Number(value, f"{value:,.9g}")
