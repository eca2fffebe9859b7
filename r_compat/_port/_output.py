"""The report as a table, and the port as a notebook."""

from __future__ import annotations

import ast
import json
import textwrap
from itertools import groupby
from typing import Any

from r_compat._port._source import PROSE

_WORDS = {"not_compared": "not compared", "left_in_r": "left in R", "fails_in_r": "fails in R"}
_MARGIN = " " * 20


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100, initial_indent=_MARGIN, subsequent_indent=_MARGIN)


def as_table(report: dict[str, Any]) -> str:
    """Return a line for each statement, with the reason below any that is not in order."""
    versions = ", ".join(f"{name} {version}" for name, version in report["versions"].items())
    lines = [f"Port of {report['script']} ({versions})", *report["notes"], ""]
    lines.append(f"{'line':>4}  {'status':14}statement")
    said: set[str] = set()
    for entry in report["statements"]:
        status = entry["status"]
        text = "".join(c if c.isprintable() else " " for c in " ".join(entry["r"].split()))
        text = text if len(text) <= 80 else text[:77] + "..."
        lines.append(f"{entry['lines'][0]:4}  {_WORDS.get(status, status):14}{text}")
        if status not in ("verified", "not_compared"):
            lines.append(_wrapped(entry["reason"]))
        if referee := entry["referee"]:
            verdict = f"The referee's verdict on {referee['function']} is {referee['verdict']}."
            lines.append(
                _wrapped(
                    verdict
                    if referee["explanation"] in said
                    else f"{verdict} {referee['explanation']}"
                )
            )
            said.add(referee["explanation"])
        lines += [_wrapped(f"* {note}") for note in entry["notes"] if note not in said]
        said.update(entry["notes"])
    counts = ", ".join(f"{n:,} {_WORDS.get(s, s)}" for s, n in report["summary"].items() if n)
    total = len(report["statements"])
    lines += ["", f"{total:,} statement{'s' * (total != 1)}{': ' * bool(counts)}{counts}."]
    if report["renamed"]:
        lines.append(
            "Renamed: " + ", ".join(f"{r} is {own}" for r, own in report["renamed"].items()) + "."
        )
    state = "is complete and verified" if report["complete"] else "needs your attention"
    lines.append(
        f"The port in {report['output']} {state}." if report["output"] else f"The port {state}."
    )
    return "\n".join(lines)


def as_notebook(program: str, is_document: bool) -> str:
    """Return a Jupyter notebook, with a cell for each paragraph of the program."""
    lines = program.rstrip("\n").split("\n")
    inside = {
        n for node in ast.parse(program).body for n in range(node.lineno, node.end_lineno or 0)
    }
    first_code = next(
        (
            n.lineno
            for n in ast.parse(program).body[1:]
            if not isinstance(n, (ast.Import, ast.ImportFrom))
        ),
        len(lines) + 1,
    )
    last_import = max(
        (n.end_lineno or 0 for n in ast.parse(program).body if n.lineno < first_code), default=0
    )

    def role(item: tuple[int, str]) -> str:
        i, line = item
        if i in inside or i < last_import:
            return "code"
        return (
            "markdown" if is_document and line.startswith(PROSE.strip()) else "code" if line else ""
        )

    cells: list[dict[str, Any]] = []
    for kind, group in groupby(enumerate(lines), role):
        own = [line[len(PROSE) :] if kind == "markdown" else line for _, line in group]
        if kind == "markdown" and own[0] == "---" and "---" in own[1:]:
            own = own[own.index("---", 1) + 1 :]  # the document's settings
        if kind and (text := "\n".join(own).strip("\n")):
            extra: dict[str, Any] = (
                {"execution_count": None, "outputs": []} if kind == "code" else {}
            )
            cell = {"cell_type": kind, "id": f"cell-{len(cells) + 1}", "metadata": {}, **extra}
            cells.append({**cell, "source": text.splitlines(keepends=True)})
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook = {
        "cells": cells,
        "metadata": {"kernelspec": kernel},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1, ensure_ascii=False) + "\n"
