"""From a run of a script to its port, and the report on it."""

from __future__ import annotations

import ast
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from r_compat._driver import Recording, Script, Watch
from r_compat._port import _verdicts
from r_compat._port._language import Translator
from r_compat._port._plan import TRANSLATED, Piece, planned
from r_compat._port._proof import Finding, prove
from r_compat._port._rules import GENERATORS, RULES
from r_compat._port._source import Source, source_of
from r_compat._port._statement import Statement, statements_of

WATCH = Watch(
    traced={*RULES, "switch", "tryCatch", "try"}, generators={*GENERATORS, "rmultinom", "rt"}
)
# A statement that stops in Python is left in R, and the proof is run again, at most so often.
_ROUNDS = 4


@dataclass
class Port:
    """A program, and the proof's findings on it. ``report`` is plain data, as ``--json`` prints."""

    script: Script
    statements: list[Statement]
    pieces: list[Piece]
    translator: Translator
    source: Source
    findings: list[Finding]
    report: dict[str, Any] = field(default_factory=dict)

    def proved(self, source: Source, **options: Any) -> list[Finding]:
        """Run a text of the program against the run in R."""
        folder = self.script.path.resolve().parent if self.script.is_document else None
        states = [piece.state for piece in self.pieces]
        return prove(
            self.statements, states, source, self.translator.name, folder=folder, **options
        )

    def statuses(self, findings: list[Finding]) -> list[tuple[str, str]]:
        return _verdicts.statuses(self.statements, self.pieces, findings)


def ported(script: Script, recording: Recording, **options: Any) -> Port:
    """Translate a script that has been run, and prove the result. See `prove` for the options."""
    statements = statements_of(recording)
    refused: dict[int, str] = {}
    for _ in range(_ROUNDS):
        pieces, translator = planned(statements, recording.comments, refused)
        port = Port(
            script,
            statements,
            pieces,
            translator,
            _written(script, recording, statements, pieces, translator),
            [],
        )
        port.findings = port.proved(port.source, **options)
        if not (stopped := _stopped(port)):
            break
        refused |= stopped
    marks = {
        s.index: f.difference
        for s, f in zip(statements, port.findings, strict=True)
        if f.difference
    }
    for index, difference in marks.items():
        pieces[index].comments = {
            0: f"# DIFFERS FROM R: {' '.join(difference.split())}",
            **pieces[index].comments,
        }
    if marks:
        port.source = _written(script, recording, statements, pieces, translator)
    port.report = _report(port, recording)
    return port


def _written(
    script: Script,
    recording: Recording,
    statements: list[Statement],
    pieces: list[Piece],
    t: Translator,
) -> Source:
    return source_of(script, statements, pieces, recording.comments, set(t.renamed.values()))


def _stopped(port: Port) -> dict[int, str]:
    """Return the translated statements that raise an error by their own fault."""
    errors = {
        s.index: f.error for s, f in zip(port.statements, port.findings, strict=True) if f.error
    }
    return {
        i: f"its translation stops with {error[:200].rstrip('.')}"
        for i, error in errors.items()
        if port.pieces[i].state == TRANSLATED
        and not any(
            (s.index in errors or port.findings[s.index].difference) and not s.changes[n].is_data
            for n, s in port.statements[i].sources.items()
        )
    }


def _report(port: Port, recording: Recording) -> dict[str, Any]:
    body, lines = ast.parse(port.source.text).body, port.source.text.split("\n")
    ran = set().union(*(statement.ran for statement in port.statements))
    entries = []
    for statement, (status, reason) in zip(
        port.statements, port.statuses(port.findings), strict=True
    ):
        span, finding = port.source.spans[statement.index], port.findings[statement.index]
        place = [body[span[0]].lineno, body[span[-1]].end_lineno or 0] if span else None
        notes = list(finding.notes)
        if status == _verdicts.VERIFIED and _verdicts.has_idle_branch(statement.tree, ran):
            notes.append(
                "It has a branch that R did not take, which is translated and not compared."
            )
        entries.append(
            {
                "lines": [statement.first, statement.last],
                "r": statement.text,
                "python_lines": place,
                "python": "\n".join(lines[place[0] - 1 : place[1]]) if place else "",
                "status": status,
                "reason": reason,
                "referee": finding.referee,
                "variables": sorted(statement.changes),
                "notes": notes,
            }
        )
    counts = Counter(entry["status"] for entry in entries)
    notes = list(port.script.notes)
    notes += ["The port is not formatted, as ruff is not installed."] * (
        not port.source.is_formatted
    )
    if missed := recording.size - len(entries):
        notes.append(f"R ended before the last {missed} statements, and the port lacks them.")
    is_sound = set(counts) <= {_verdicts.VERIFIED, _verdicts.NOT_COMPARED}
    return {
        "script": str(port.script.path),
        "output": None,
        "versions": recording.versions,
        "complete": is_sound and not missed,
        "summary": {status: counts[status] for status in _verdicts.STATUSES},
        "notes": notes,
        "renamed": {
            r: own
            for r, own in sorted(port.translator.renamed.items())
            if own != r.replace(".", "_")
        },
        "statements": entries,
        "python": port.source.text,
    }
