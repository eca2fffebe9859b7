"""A top-level statement, and what it did in R."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from r_compat._driver import Recording, RValue
from r_compat._port._language import Node, free_names, tree_of

# Which variables these read cannot be seen in the script.
_READ_ANYTHING = ("source", "get", "mget", "eval", "save.image")


@dataclass(eq=False)
class Statement:
    """``sources`` has, for each variable that it may read, the statement that last changed it."""

    index: int
    first: int
    last: int
    text: str
    tree: Node
    error: str | None
    is_visible: bool
    is_random: bool
    seconds: float
    changes: dict[str, RValue]
    removed: list[str]
    output: list[RValue | str]
    draws: dict[str, Any]
    answers: list[dict[str, Any]]
    ran: set[int]  # the nodes, of any statement, that were evaluated
    variables: set[str]  # those that exist before it
    sources: dict[str, Statement]


def statements_of(recording: Recording) -> list[Statement]:
    """Return the statements of a traced run."""
    done: list[Statement] = []
    latest: dict[str, Statement] = {}
    for index, event in enumerate(recording.statements):
        tree = tree_of(event["tree"], recording.kinds or [], index)
        found = event["changes"]
        changes = dict(zip(found["names"] or [], found["values"], strict=True))
        # An assignment of the value that a variable already has is an assignment still.
        for name in _assigned(tree):
            if name in latest and name not in changes and not event.get("error"):
                changes[name] = latest[name].changes[name]
        statement = Statement(
            index,
            first=int(event["lines"][0]),
            last=int(event["lines"][1]),
            text=event["text"],
            tree=tree,
            error=event.get("error"),
            is_visible=event["visible"],
            is_random=event["random"],
            seconds=float(event["seconds"][0]),
            changes=changes,
            removed=found["removed"] or [],
            output=event["output"],
            draws=event["draws"] or {},
            answers=event["answers"],
            ran=set(event["ran"].astype(int).tolist()),
            variables=set(latest),
            sources=_sources(tree, latest),
        )
        done.append(statement)
        latest |= dict.fromkeys(changes, statement)
        for name in statement.removed:
            latest.pop(name, None)
    return done


def _assigned(node: Node) -> Iterator[str]:
    """Yield the variables that a statement assigns, other than inside the arguments of a call."""
    if node.head in ("<-", "=") and node[0].root:
        yield node[0].root or ""
    if node.head in ("<-", "=", "(", "{", "if", "for", "while", "repeat"):
        for part in node.arguments:
            yield from _assigned(part)


def _sources(tree: Node, latest: dict[str, Statement]) -> dict[str, Statement]:
    """A function or an expression reads its variables when it is used, not when it is made."""
    found: dict[str, Statement] = {}
    is_definition = tree.head in ("<-", "=") and tree[0].name and tree[1].head == "function"
    waiting = set() if is_definition else free_names(tree)
    while waiting:
        name = waiting.pop()
        if name in _READ_ANYTHING and name not in latest:
            waiting |= set(latest) - set(found)
        if name in latest and name not in found:
            found[name] = source = latest[name]
            if not source.changes[name].is_data and source.changes[name].type != "object":
                waiting |= free_names(source.tree)
    return dict(sorted(found.items()))
