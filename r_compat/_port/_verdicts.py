"""From what the proof saw to the status of each statement."""

from __future__ import annotations

from r_compat._port._language import Node
from r_compat._port._plan import FAILED, LEFT, Piece
from r_compat._port._proof import Finding
from r_compat._port._rules import DRAWING
from r_compat._port._statement import Statement

VERIFIED, DIFFERS, NOT_COMPARED = "verified", "differs", "not_compared"
LEFT_IN_R, FAILS_IN_R = "left_in_r", "fails_in_r"
STATUSES = (VERIFIED, NOT_COMPARED, DIFFERS, LEFT_IN_R, FAILS_IN_R)


def statuses(
    statements: list[Statement], pieces: list[Piece], findings: list[Finding]
) -> list[tuple[str, str]]:
    """Return each statement's status and the reason for it.

    A function has no value to compare. It is verified by the later statements that use it.
    """
    found: dict[int, tuple[str, str]] = {}
    for statement in reversed(statements):
        piece, finding = pieces[statement.index], findings[statement.index]
        if piece.state == FAILED:
            status = FAILS_IN_R, piece.reason
        elif finding.error:
            status = DIFFERS, f"The port stops here with {finding.error}"
        elif piece.state == LEFT and not finding.difference:
            status = LEFT_IN_R, f"It is left in R because {piece.reason}."
        elif finding.difference:
            status = DIFFERS, finding.difference
        elif finding.uncompared:
            users = [s for s in statements[statement.index + 1 :] if _uses(s, statement)]
            status = _by_use({found[s.index][0]: s.first for s in reversed(users)})
        elif finding.compared:
            status = VERIFIED, ""
        else:
            draws = any(
                node.head in DRAWING
                for s in (statement, *statement.sources.values())
                for node in s.tree.walk()
            )
            status = NOT_COMPARED, "It draws." if draws else "It has no value to compare."
        found[statement.index] = status
    return [found[statement.index] for statement in statements]


def _uses(user: Statement, maker: Statement) -> bool:
    if maker not in user.sources.values():
        return False
    traced = {
        node.id
        for node in maker.tree.walk()
        if node.scope is not None and node.kind and not node.is_constant
    }
    return (
        (not traced and not _is_written_out(maker))
        or bool(traced & user.ran)
        or _is_constant(maker)
    )


def _is_written_out(maker: Statement) -> bool:
    return maker.tree.head in ("<-", "=") and maker.tree[1].head == "function"


def _is_constant(maker: Statement) -> bool:
    return _is_written_out(maker) and maker.tree[1][-1].bare.is_constant


def _by_use(lines: dict[str, int]) -> tuple[str, str]:
    if DIFFERS in lines:
        return NOT_COMPARED, f"It is used on line {lines[DIFFERS]}, which differs."
    if VERIFIED in lines:
        return VERIFIED, f"It is verified by its use on line {lines[VERIFIED]}."
    return NOT_COMPARED, "No statement that is compared uses it."


def has_idle_branch(tree: Node, ran: set[int]) -> bool:
    """Tell whether a choice has a branch that R never took."""
    choices = (node for node in tree.walk() if node.head in ("if", "switch"))
    for branch in (branch for choice in choices for branch in choice.arguments[1:] if branch):
        parts = {
            node.id
            for node in branch.walk()
            if node.name or (node.head and node.head not in ("{", "break", "next", "return"))
        }
        if parts and not parts & ran:
            return True
    return False
