"""The pieces as one formatted program."""

from __future__ import annotations

import ast
import importlib.util
import subprocess
import sys
from dataclasses import dataclass

from r_compat._driver import Script
from r_compat._port._imports import Imports
from r_compat._port._plan import Piece
from r_compat._port._statement import Statement

# The comment before each line of a document's text. A notebook makes Markdown cells of them.
PROSE = "#' "
_SEED = 1


@dataclass
class Source:
    """``spans`` has the places, among the program's top-level statements, of each piece's."""

    text: str
    spans: list[range]
    start: int  # how many statements come before the first piece
    is_formatted: bool


def _count(code: str) -> int:
    return len(ast.parse(code).body)


def _names(code: str) -> set[str]:
    return {node.id for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)}


def source_of(
    script: Script,
    statements: list[Statement],
    pieces: list[Piece],
    comments: dict[int, str],
    taken: set[str],
) -> Source:
    """Return the program, with the script's comments and empty lines in their places."""
    imports, r_lines = Imports(taken), script.code.split("\n")
    codes = [imports.resolved(piece.code) for piece in pieces]
    body: list[str] = []

    def between(start: int, end: int) -> None:
        for line in range(start, end):
            if line in script.prose:
                body.append(
                    (PROSE + script.prose[line]).rstrip()
                    if script.prose[line] or (line - 1 in script.prose and line + 1 in script.prose)
                    else ""
                )
            elif line in comments or not r_lines[line - 1].strip():
                body.append(comments.get(line, ""))

    line = 1
    for statement, piece, code in zip(statements, pieces, codes, strict=True):
        between(line, statement.first)
        left = dict(piece.comments)
        at_end = left.pop(statement.last, "") if code and "\n" not in code else ""
        body += [*left.values(), *[code + f"  {at_end}" * bool(at_end)] * bool(code)]
        line = statement.last + 1
    between(line, len(r_lines))

    setup = ["r_session = RSession()"] * any("r_session" in _names(code) for code in codes)
    first = next((code for code in codes if "rng" in _names(code)), None)
    if first is not None and not first.startswith("rng = "):
        setup.append(f"rng = default_rng({_SEED})")
    draws = any(_names(code) & {"plt", "curve", "new_plot"} for code in codes)
    lines = [*setup, "", *body, "", *["plt.show()"] * draws]
    program = "\n".join(
        line for line, last in zip(lines, ["", *lines], strict=False) if line or last
    )
    head = f"{f'Ported from {script.path.name}.'!r}\n\n{imports.statements(program)}\n\n"
    spans, position = [], _count(head) + len(setup)
    start = position
    for code in codes:
        spans.append(range(position, position := position + _count(code)))
    text = head + program + "\n"
    tidied = _formatted(text)
    return Source(tidied or text, spans, start, tidied is not None)


def _formatted(text: str) -> str | None:
    if importlib.util.find_spec("ruff") is None:
        return None
    if text.startswith("'") and not set(first := text.partition("\n")[0][1:-1]) & set("\\\"'"):
        text = f'"""{first}"""' + text[len(first) + 2 :]
    command = [sys.executable, "-m", "ruff", "format", "--isolated", "--line-length", "100", "-"]
    done = subprocess.run(command, input=text.encode(), capture_output=True)
    return None if done.returncode else done.stdout.decode().replace("\r\n", "\n")
