"""Translating each statement, or else leaving it in R."""

from __future__ import annotations

import re
from dataclasses import dataclass

from r_compat._port._language import Facts, Translator, UntranslatableError, tidy
from r_compat._port._rules import HABITS, RULES
from r_compat._port._statement import Statement

TRANSLATED, LEFT, FAILED = "translated", "left", "failed"


@dataclass
class Piece:
    """The Python for one statement. ``comments`` are those of its lines that ``code`` lacks."""

    state: str
    code: str
    comments: dict[int, str]
    reason: str = ""


def planned(
    statements: list[Statement], comments: dict[int, str], refused: dict[int, str]
) -> tuple[list[Piece], Translator]:
    """Return a piece for each statement. ``refused`` has reasons to leave some of them in R."""
    trees = [statement.tree for statement in statements]
    refused = dict(refused)
    while True:
        t = Translator(trees, Facts(trees, HABITS), RULES)
        t.made = {name for statement in statements for name in statement.changes}
        pieces: list[Piece] = []
        for statement in statements:
            t.comments = _own_comments(statement, statements, comments)
            pieces.append(_piece(t, statement, pieces, refused.get(statement.index)))
        needed = _needed_in_r(statements, pieces)
        # A random result must be one and the same on both sides, so only R can make it.
        drawn = {i: why for i, why in needed.items() if statements[i].is_random}
        if not drawn:
            break
        refused |= {i: f"R needs its random result {why}" for i, why in drawn.items()}
    for i, why in needed.items():
        again = _in_r(t, statements[i], returns=False)
        pieces[i].code = f"# R needs this too, {why}.\n{again}\n{pieces[i].code}"
    return pieces, t


def _own_comments(
    statement: Statement, statements: list[Statement], comments: dict[int, str]
) -> dict[int, str]:
    shares = statements[statement.index + 1 :][:1]
    last = statement.last - any(other.first == statement.last for other in shares)
    return {line: comments[line] for line in range(statement.first, last + 1) if line in comments}


def _piece(t: Translator, statement: Statement, earlier: list[Piece], reason: str | None) -> Piece:
    comments = dict(t.comments)
    at_end = {line: text for line, text in comments.items() if line == statement.last}
    if statement.error:
        lines = [f"FAILS IN R: {' '.join(statement.error.split())}", *statement.text.split("\n")]
        return Piece(FAILED, "\n".join(f"# {line}" for line in lines), at_end, statement.error)
    for name, source in statement.sources.items():
        if earlier[source.index].state == LEFT and not source.changes[name].is_data:
            reason = reason or f"it uses {name}, which exists only in R"
    if not reason:
        t.variables = statement.variables
        try:
            if statement.text.startswith("knitr::opts_"):
                return Piece(TRANSLATED, "", comments)
            code = t.statement(statement.tree, statement.is_visible)
            compile(code, "port", "exec")
            return Piece(TRANSLATED, code, t.comments)
        except UntranslatableError as error:
            reason = t.unknown_function(statement.tree) or str(error)
        except (SyntaxError, LookupError, AttributeError, TypeError, RecursionError):
            reason = "the rules do not cover its form"
    mark = f"# LEFT IN R, because {' '.join(reason.split())}."
    return Piece(LEFT, f"{mark}\n{_in_r(t, statement)}", at_end, reason)


def _needed_in_r(statements: list[Statement], pieces: list[Piece]) -> dict[int, str]:
    """Return the translated statements whose results R needs and cannot be sent."""
    needed: dict[int, str] = {}
    for statement in reversed(statements):
        if pieces[statement.index].state != LEFT and statement.index not in needed:
            continue
        why = needed.get(statement.index, f"for line {statement.first} of the script")
        sources = [s for name, s in statement.sources.items() if not _is_sent(s, name)]
        sources += [s for s in statements[: statement.index] if _attaches(s)]
        needed |= {s.index: why for s in sources if pieces[s.index].state == TRANSLATED}
    return needed


def _is_sent(source: Statement, name: str) -> bool:
    return source.changes[name].is_data


def _attaches(statement: Statement) -> bool:
    calls = (node for node in statement.tree.walk() if node.head in ("library", "require"))
    return any((node[0].name or node[0].text) in ("fitdistrplus", "MASS") for node in calls)


def _quoted(code: str) -> str:
    """Return R code as a Python string that looks like it, if that is safe."""
    is_plain = code.replace("\n", "").isprintable() and not re.search(r'"""|[\\"]$|[ \\]\n', code)
    if "\n" in code and is_plain:
        return f'r"""{code}"""' if "\\" in code else f'"""{code}"""'
    return repr(code)


def _in_r(t: Translator, statement: Statement, returns: bool = True) -> str:
    """Return the call that runs a statement in R, with the data that it reads and makes."""
    sent = {n: s.changes[n] for n, s in statement.sources.items() if _is_sent(s, n)}
    made = [name for name, value in statement.changes.items() if value.is_data and returns]
    arguments = [_quoted(statement.text)]
    if sent:
        arguments.append(tidy("{" + ", ".join(f"{n!r}: {t.name(n)}" for n in sent) + "}"))
    if made:
        arguments.append(f"returns={(made if len(made) > 1 else made[0])!r}")
    if matrices := [n for n, v in sent.items() if v.dim is not None and (v.rows or v.names)]:
        arguments.append(f"matrices={matrices!r}")
    arguments += ["seed=rng"] * statement.is_random + ["quiet=True"] * (not returns)
    targets = f"{', '.join(map(t.name, made))} = " if made else ""
    return f"{targets}r_session.run({', '.join(arguments)})"
