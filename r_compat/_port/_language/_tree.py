"""A statement as R's parser gave it, with the kinds of value that each part had in the run."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

ASSIGNING = ("<-", "=", "<<-")


@dataclass(frozen=True)
class Kind:
    """What was seen of a value: its lengths, and its modes, classes and traits (see trace.R)."""

    traits: frozenset[str] = frozenset()
    lengths: frozenset[int] = frozenset()

    @staticmethod
    def of(traits: str, *lengths: int) -> Kind:
        return Kind(frozenset(traits.split()), frozenset(lengths))

    def __or__(self, other: Kind) -> Kind:
        return Kind(self.traits | other.traits, self.lengths | other.lengths)

    def __bool__(self) -> bool:
        return bool(self.traits)

    def has(self, *traits: str) -> bool:
        """Tell whether any of these traits was ever seen."""
        return not self.traits.isdisjoint(traits)


@dataclass(eq=False)
class Node:
    """A constant, a name, a call, or a piece of Python that the translator has made."""

    head: str | None = None  # a call's function, or "" if `callee` computes it
    arguments: list[Any] = field(default_factory=list)  # None is an empty argument
    names: list[str] = field(default_factory=list)
    name: str | None = None
    value: Any = None
    is_constant: bool = False
    python: str | None = None
    callee: Node | None = None
    kind: Kind = Kind()
    lines: list[tuple[int, int]] = field(default_factory=list)  # of a block's statements
    id: int = 0
    statement: int = 0
    scope: Node | None = None  # the function that it stands in

    def __post_init__(self) -> None:
        self.names = self.names or [""] * len(self.arguments)

    def __getitem__(self, i: int) -> Node:
        return self.arguments[i]

    @property
    def bare(self) -> Node:
        """The node without brackets, or braces around a single expression."""
        return self[0].bare if self.head in ("(", "{") and len(self.arguments) == 1 else self

    @property
    def number(self) -> float | None:
        """The value of a literal number, which may be negative."""
        node = self.bare
        if node.head == "-" and len(node.arguments) == 1 and node[0].number is not None:
            return -node[0].number  # type: ignore[operator]
        is_number = type(node.value) in (int, float) and node.value == node.value
        return node.value if is_number else None

    @property
    def flag(self) -> bool | None:
        """The value of a literal TRUE or FALSE."""
        return self.value if isinstance(self.value, bool) else None

    @property
    def text(self) -> str | None:
        """The value of a literal string."""
        return self.value if isinstance(self.value, str) else None

    @property
    def root(self) -> str | None:
        """The variable that an assignment to this changes."""
        return self[0].root if self.arguments and self[0] else self.name or self.text

    def pairs(self) -> list[tuple[str, Any]]:
        return list(zip(self.names, self.arguments, strict=True))

    def walk(self, into_functions: bool = True) -> Iterator[Node]:
        """Yield this node and those below it, but not the names after ``$``."""
        yield self
        if self.head != "function" or into_functions:
            for part in [self.callee, *self.arguments[: 1 if self.head == "$" else None]]:
                if part is not None:
                    yield from part.walk(into_functions)


def given(python: str, kind: Kind | None = None) -> Node:
    """Return a node that stands for Python code."""
    return Node(python=python, kind=kind or Kind())


def tree_of(raw: dict[str, Any], kinds: list[str], statement: int, scope: Any = None) -> Node:
    """Return the tree of what trace.R recorded."""
    node = Node(id=int(raw["id"][0]), statement=statement, scope=scope)
    for seen in filter(None, kinds[node.id - 1].split(";")):
        mode, r_class, length, traits = seen.split("|")
        node.kind |= Kind.of(f"{mode} {r_class} {traits}", int(length))
    if "constant" in raw:
        value = raw["constant"]
        node.is_constant, node.value = True, value.python()
        is_missing = value.type == "vector" and (node.value is None or node.value != node.value)
        node.value = float("nan") if is_missing else node.value
        node.kind = Kind.of(f"{value.mode or 'NULL'} {'na' * is_missing}", int(bool(value.mode)))
    elif "name" in raw:
        node.name = raw["name"]
    else:
        node.head = raw["head"]
        inner = node if node.head == "function" else scope
        node.arguments = [
            part and tree_of(part, kinds, statement, inner) for part in raw["arguments"]
        ]
        node.names = raw["names"] or [""] * len(node.arguments)
        node.callee = raw.get("callee") and tree_of(raw["callee"], kinds, statement, scope)
        node.lines = [(int(first), int(last)) for first, last in raw.get("lines", [])]
    return node


def own_names(function: Node) -> set[str]:
    """Return a function's arguments and the variables that it assigns."""
    inside = function[-1].walk(into_functions=False)
    assigned = (node[0].root for node in inside if node.head in ("<-", "=", "for"))
    return {name for name in (*function.names, *assigned) if name}


def free_names(node: Node) -> set[str]:
    """Return the names that code may look up outside itself."""
    if node.head == "function":
        inside = set().union(*(free_names(part) for part in node.arguments if part))
        return inside - set(node.names)
    parts = [node.callee, *node.arguments[: 1 if node.head == "$" else None]]
    if node.head in (*ASSIGNING, "for") and node[0].head is None:
        parts = node.arguments[1:]
    elif node.head in ("match.fun", "do.call", "sapply", "lapply", "get", "exists"):
        parts += [Node(name=part.text) for part in node.arguments if part and part.text]
    own = {name for name in (node.name, node.head) if name}
    return own.union(*(free_names(part) for part in parts if part))
