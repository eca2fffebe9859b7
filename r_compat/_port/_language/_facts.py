"""What a node's value is in Python, from the kinds seen in R and from how it was made.

R has only vectors. A value is a Python number if it always had length 1 and was made in a way that
cannot give another length, so that new data does not break the port.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from operator import or_
from typing import Any

from r_compat._port._language._tree import ASSIGNING, Kind, Node, own_names

SCALAR, ARRAY, EITHER = "scalar", "array", "either"
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
OPERATORS = ("+", "-", "*", "/", "^", "%%", "%/%", "&", "|", "!", "(", *COMPARISONS)
_MOST_DEPTH = 40
# R's integrate asks for so many values at a time.
_NODES = {15, 21}


class Facts:
    """``habits`` has the functions that are "elementwise", or give a "vector" or a "number"."""

    def __init__(self, statements: list[Node], habits: Mapping[str, set[str]]) -> None:
        self.habits = habits
        self.elementwise = {*OPERATORS, *habits["elementwise"]}
        self.formals: set[str] = set()
        self._statements = statements
        self._own: dict[Node, set[str]] = {}
        self._assignments: dict[Any, list[Node]] = defaultdict(list)
        self._seen: dict[Any, Kind] = defaultdict(Kind)
        self._changed: set[Any] = set()
        self._asking: set[Any] = set()
        self._shapes: dict[Node, str] = {}
        for node in (node for statement in statements for node in statement.walk()):
            if node.head == "function":
                self._own[node] = own_names(node)
                self.formals.update(node.names)
            elif node.name:
                self._seen[self._key(node.name, node.scope)] |= node.kind
            elif node.head in (*ASSIGNING, "for") and node[0].root:
                key = self._key(node[0].root, node.scope, node.head == "<<-")
                if node[0].head is None:
                    self._assignments[key].append(node)
                else:
                    self._changed.add(key)
                    self._seen[key] |= node[0].kind if node[0][0].name else Kind()

    def home(self, name: str, scope: Node | None, outside: bool = False) -> Node | None:
        """Return the function that a variable belongs to, or None at top level."""
        scope = scope.scope if scope and outside else scope
        while scope and name not in self._own.setdefault(scope, own_names(scope)):
            scope = scope.scope
        return scope

    def _key(self, name: str, scope: Node | None, outside: bool = False) -> Any:
        return name, self.home(name, scope, outside)

    def is_changed(self, name: str | None, scope: Node | None) -> bool:
        """Tell whether part of a variable is assigned anywhere."""
        return name is not None and self._key(name, scope) in self._changed

    def ever(self, name: str, scope: Node | None) -> Kind:
        """Return all that was seen of a variable."""
        return self._seen[self._key(name, scope)]

    def is_argument(self, name: str, scope: Node | None) -> bool:
        home = self.home(name, scope)
        return home is not None and name in home.names

    def assignments(self, name: str, at: Node) -> list[Node]:
        """Return the assignments and loops that may have given a variable its value here."""
        key = self._key(name, at.scope)
        found = self._assignments[key]
        if key[1] is None:
            earlier = [a for a in found if a.statement < at.statement]
            last = max(
                (a.statement for a in earlier if a is self._statements[a.statement]), default=0
            )
            end = at.statement if at.scope is None else len(self._statements)
            found = [a for a in found if last <= a.statement <= end or a.scope is not None]
            found = [
                a
                for a in found
                if a is not self._statements[at.statement] or a.head == "for" or at.scope
            ]
        return found

    def _values(self, node: Node) -> list[Node]:
        return [a[1] for a in self.assignments(node.name or "", node) if a.head != "for"]

    def definition(self, name: str, at: Node) -> Node | None:
        """Return the ``function`` that a name stands for, if the script writes it out."""
        values = [a[1].bare for a in self.assignments(name, at) if a.head != "for"]
        functions = [value for value in values if value.head == "function"]
        earlier = [f for f in functions if f.statement <= at.statement] or functions
        return earlier[-1] if earlier and not self.is_argument(name, at.scope) else None

    def is_scripts_function(self, name: str, at: Node) -> bool:
        """Tell whether calling this name calls something of the script's. R skips other values."""
        kinds = [self.kind(a[1]) for a in self.assignments(name, at) if a.head != "for"]
        if self.is_argument(name, at.scope):
            kinds.append(self.ever(name, at.scope))
        return any(kind.has("function") or not kind for kind in kinds)

    def results(self, node: Node) -> Iterator[Node]:
        """Yield the expressions that may give a block's, a choice's or a function's value."""
        if node.head == "function":
            inside = node[-1].walk(into_functions=False)
            yield from (part[0] for part in inside if part.head == "return" and part.arguments)
        if node.head in ("function", "{", "(", *ASSIGNING) and node.arguments:
            yield from self.results(node[-1])
        elif node.head == "if":
            for branch in node.arguments[1:]:
                yield from self.results(branch)
        elif node.head != "return":
            yield node

    def _guarded(self, question: str, node: Node, otherwise: Any, ask: Callable[[], Any]) -> Any:
        """Answer a question, unless it is already being asked, as for ``x <- x + 1``."""
        key = question, node
        if key in self._asking or len(self._asking) > _MOST_DEPTH:
            return otherwise
        self._asking.add(key)
        try:
            return ask()
        finally:
            self._asking.remove(key)

    def kind(self, node: Node) -> Kind:
        """Return the kind seen, or for code that never ran, that of its parts."""
        if node.kind or node.python:
            return node.kind
        if node.head == "function":
            return Kind.of("function", 1)
        if node.name:
            return self.ever(node.name, node.scope)
        if node.head in ("{", "if", *ASSIGNING) and node.arguments:
            return reduce(or_, map(self.kind, self.results(node)), Kind())
        if node.head in (*COMPARISONS, "&", "|", "!", "&&", "||"):
            return Kind.of("logical")
        if node.head in (":", "length", "nrow", "ncol", "seq_len", "seq_along"):
            return Kind.of("integer")
        return self.kind(node[0]) if node.head == "(" else Kind()

    def shape(self, node: Node) -> str:
        """Return SCALAR for a Python number or string, ARRAY for what has a length, or EITHER."""
        if node not in self._shapes:
            found = self._guarded("shape", node, None, lambda: self._shape(node))
            if found is None:
                return SCALAR if self.kind(node).lengths == {1} else EITHER
            self._shapes[node] = found
        return self._shapes[node]

    def _shape(self, node: Node) -> str:
        kind = self.kind(node)
        if kind.has("NULL"):
            return EITHER
        if (kind.lengths and 1 not in kind.lengths) or kind.has("matrix", "list"):
            return ARRAY
        seen = SCALAR if kind.lengths == {1} else EITHER
        parts = [part for part in node.arguments if part]
        if node.name:
            shapes = set(map(self.shape, self._values(node)))
            if self.is_argument(node.name, node.scope) or not shapes:
                shapes.add(seen)
            if self.is_changed(node.name, node.scope) and shapes != {ARRAY}:
                return EITHER
            return self._common(shapes)
        if node.head is None or node.head == "function":
            return seen
        if node.head in ("{", "if", *ASSIGNING):
            return self._common(set(map(self.shape, self.results(node))))
        if self.is_scripts_function(node.head, node):
            made = self.definition(node.head, node)
            inner = [*self.results(made)] if made else parts[:1]
            is_fixed = all(self.shape(part) == SCALAR for part in parts) or made
            stretches = any(self._stretches(part) for part in inner)
            return seen if is_fixed and not stretches else EITHER
        if node.head in self.elementwise:
            shapes = set(map(self.shape, parts))
            return ARRAY if ARRAY in shapes else EITHER if EITHER in shapes else SCALAR
        if node.head == "[":
            indices = [part for name, part in node.pairs()[1:] if name != "drop"]
            if any(i is None or self.kind(i).has("logical", "negative") for i in indices):
                return ARRAY
            shapes = set(map(self.shape, indices))
            return ARRAY if ARRAY in shapes else self._common(shapes)
        if node.head in ("$", "[[") and self.kind(node[0]).has("frame"):
            return ARRAY
        if node.head in ("$", "[[") and self._holds_vectors(node[0]):
            return EITHER
        if node.head in self.habits["random"]:
            return SCALAR if parts and self._size(node) == 1 else ARRAY
        if node.head in ("head", "tail") and len(parts) == 2 and parts[1].number == 1:
            return SCALAR
        if node.head == "c" and len(parts) == 1 and not node.names[0]:
            return self.shape(parts[0])
        if node.head in self.habits["vector"]:
            return ARRAY
        return SCALAR if node.head in self.habits["number"] and not kind else seen

    def _holds_vectors(self, node: Node) -> bool:
        """Tell whether a list's item that had length 1 could be an array."""
        lists = [value for value in self._values(node) if value.head == "list"] if node.name else []
        return any(
            self._stretches(item) and 1 in item.kind.lengths for x in lists for item in x.arguments
        )

    def _stretches(self, node: Node) -> bool:
        return self.shape(node) != SCALAR and node.kind.lengths == {1}

    @staticmethod
    def _size(call: Node) -> float | None:
        name, place = ("size", 1) if call.head == "sample" else ("n", 0)
        unnamed = [value for key, value in call.pairs() if not key][place:]
        size = dict(call.pairs()).get(name) or next(iter(unnamed), None)
        return size.number if size else None

    @staticmethod
    def _common(shapes: set[str]) -> str:
        return shapes.pop() if len(shapes) == 1 else EITHER

    def is_labelled(self, node: Node) -> bool:
        """Tell whether the value is a Series or a DataFrame. A Python number has no name."""
        kind = self.kind(node)
        if kind.has("grouped.data"):
            return False
        if kind.has("frame") or (kind.has("matrix") and kind.has("named")):
            return True
        if not kind.has("named") or kind.has("list", "expression") or self.shape(node) == SCALAR:
            return False
        return self._guarded("labelled", node, False, lambda: self._keeps_names(node))

    def _keeps_names(self, node: Node) -> bool:
        parts = [part for part in node.arguments if part]
        if node.name and (values := self._values(node)):
            is_own = self.is_changed(node.name, node.scope) or self.is_argument(
                node.name, node.scope
            )
            return is_own or any(map(self.is_labelled, values))
        if node.head in ("c", *self.elementwise):
            return (node.head == "c" and any(node.names)) or any(map(self.is_labelled, parts))
        if node.head in ("sapply", "vapply", "mapply", "replicate"):
            return (
                self.is_labelled(parts[0])
                or self.kind(parts[0]).has("character")
                or (self.kind(parts[0]).has("list") and self.kind(parts[0]).has("named"))
            )
        return self.is_labelled(parts[0]) if node.head in ("[", "rev", "cumsum", "sort") else True

    def is_whole(self, node: Node) -> bool:
        """Tell whether the value is surely of Python's or NumPy's type int."""
        return self._guarded("whole", node, True, lambda: self._is_whole(node))

    def _is_whole(self, node: Node) -> bool:
        kind = self.kind(node)
        if node.is_constant:
            return node.number is not None and node.number % 1 == 0 and node.number < 1e6
        if node.name and self.is_changed(node.name, node.scope):
            return not self.ever(node.name, node.scope).has("double", "na", "logical")
        if kind.has("integer") and not kind.has("double", "na"):
            return True
        if node.name:
            made = self.assignments(node.name, node)
            is_own = bool(made) and not self.is_argument(node.name, node.scope)
            return is_own and all(self.is_whole(assignment[1]) for assignment in made)
        if node.head in ("+", "-", "*", "%%", "%/%", "(", "min", "max", "abs", "pmin", "pmax"):
            return all(map(self.is_whole, node.arguments))
        if node.head == "^":
            numbers = [part.number for part in node.arguments]
            return all(n is not None and n % 1 == 0 and 0 <= n < 40 for n in numbers) and (
                numbers[0] ** numbers[1] < 2**31
            )
        return node.head == "[" and self.is_whole(node[0])

    def is_float(self, node: Node) -> bool:
        """Tell whether the value is surely of a floating type."""
        return self._guarded("float", node, True, lambda: self._is_float(node))

    def _is_float(self, node: Node) -> bool:
        if node.is_constant:
            return isinstance(node.value, float) and not self.is_whole(node)
        if node.name:
            if self.is_changed(node.name, node.scope) and self.shape(node) == ARRAY:
                return self.ever(node.name, node.scope).has("double")
            values = [a[1] for a in self.assignments(node.name, node)]
            is_own = bool(values) and not self.is_argument(node.name, node.scope)
            return is_own and all(map(self.is_float, values))
        if node.head in ("+", "-", "*", "(", "pmin", "pmax"):
            return any(map(self.is_float, node.arguments))
        if node.head in ("[", "sum", "cumsum", "abs", "rev", "sort", "diff"):
            return bool(node.arguments) and self.is_float(node[0])
        if node.head in ("c", "rep", "matrix", "vector"):
            kind = self.kind(node)
            is_plain = not kind.has("named", "list") and self.shape(node) == ARRAY
            return (
                is_plain and kind.has("double", "na") and (node.head != "c" or self.is_listed(node))
            )
        if node.head == "^":
            return not self.is_whole(node)
        return node.head == "/" or node.head in self.habits["float"]

    def is_listed(self, call: Node) -> bool:
        """Tell whether a call's arguments are single values."""
        return all(part and self.shape(part) == SCALAR for part in call.arguments)

    def takes_numbers(self, node: Node) -> bool:
        """Tell whether an integrand, though R gave it vectors, works on single numbers too."""
        made = self.definition(node.name, node) if node.name else node
        if made is None or made.head != "function":
            return True
        return self._guarded("numbers", made, True, lambda: self._is_elementwise(made[-1]))

    def _is_elementwise(self, body: Node) -> bool:
        for part in body.walk():
            if part.head is None or not any(a and a.kind.lengths & _NODES for a in part.arguments):
                continue
            if self.is_scripts_function(part.head, part):
                if not self.takes_numbers(
                    Node(name=part.head, scope=part.scope, statement=part.statement)
                ):
                    return False
            elif part.head not in (*self.elementwise, "{", "return", *ASSIGNING):
                return False
        return True
