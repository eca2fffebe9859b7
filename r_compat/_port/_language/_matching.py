"""R's rules for matching arguments: by name, by the start of a name, and then by position."""

from __future__ import annotations

from r_compat._port._language._code import UntranslatableError
from r_compat._port._language._tree import Node


def matched(formals: list[str], call: Node) -> tuple[dict[str, Node], list[tuple[str, Node]]]:
    """Return the arguments by their full names, and those that go to ``...``."""
    before = formals[: formals.index("...")] if "..." in formals else formals
    found = {name: value for name, value in call.pairs() if name in formals}
    rest = []
    for name, value in call.pairs():
        if name not in formals:
            starts = [f for f in before if name and f.startswith(name) and f not in found]
            if len(starts) == 1:
                found[starts[0]] = value
            else:
                rest.append((name, value))
    free = [name for name in before if name not in found]
    dots = []
    for name, value in rest:
        if value is not None and value.name == "...":
            free = []
        if not name and free:
            found[free.pop(0)] = value
        elif value is None:
            continue
        elif "..." in formals or value.name == "...":
            dots.append((name, value))
        else:
            which = f"the argument {name}" if name else "so many arguments"
            raise UntranslatableError(f"{call.head} has no rule with {which}")
    return {name: value for name, value in found.items() if value is not None}, dots
