"""The translator: the state of one script's translation, and the way from a node to its text."""

from __future__ import annotations

import keyword
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from r_compat._port._language import _functions, _indexing, _operators, _statements
from r_compat._port._language._code import Lines, UntranslatableError, literal
from r_compat._port._language._facts import ARRAY, OPERATORS, SCALAR, Facts
from r_compat._port._language._tree import ASSIGNING, Kind, Node, own_names
from r_compat._spelling import python_name

# A port needs these names for itself, so a variable of the script's gains an underscore.
_RESERVED = re.compile(
    r"np|pd|plt|rng|default_rng|figure_file|_copy|re|os|io|sys|warnings|functools|itertools|Path|pyactuar|r_session|_pa|_rb|_sp|_mpl|_time|args|kwargs|abs|all|any|bool|callable|complex|dict"
    r"|enumerate|float|format|globals|int|isinstance|len|list|map|max|min|next|object|print|range"
    r"|round|sorted|str|sum|zip|Exception|ValueError|__\w*__"
)
_CONSTANTS = {
    "pi": "np.pi",
    "letters": "np.array(list('abcdefghijklmnopqrstuvwxyz'))",
    "LETTERS": "np.array(list('ABCDEFGHIJKLMNOPQRSTUVWXYZ'))",
    "month.abb": "np.array('Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split())",
    "dental": "_pa.dental",
    "gdental": "_pa.gdental",
    "hachemeister": "_pa.hachemeister",
}
Rule = Callable[["Translator", Node], str]


class Translator:
    """Call it on a node for a bracketed expression. `statement` translates a whole statement."""

    def __init__(self, trees: list[Node], facts: Facts, rules: Mapping[str, Rule]) -> None:
        self.facts, self.rules = facts, rules
        self.comments: dict[int, str] = {}
        self.variables: set[str] = set()  # those that exist before the present statement
        self.made: set[str] = set()  # all that the script makes at top level
        self.hoisted: list[str] = []  # functions to define before the present statement
        self.in_helper = False  # whether a return would leave such a function, and not R's
        self.nodes = [node for tree in trees for node in tree.walk()]
        self._bound: dict[str, Node] = {}
        self.renamed: dict[str, str] = {}
        words = {
            word for node in self.nodes for word in (node.name, node.head, *node.names) if word
        }
        self.taken = set(words)
        for node in self.nodes:
            if node.name in ("T", "F") and not (
                facts.assignments(node.name, node)
                or facts.is_argument(node.name, node.scope)
                or node.kind.has("double", "integer")
            ):
                is_target = any(n.head in ("<-", "=", "for") and n[0] is node for n in self.nodes)
                if not is_target:
                    node.name, node.value, node.is_constant = None, node.name == "T", True
                    node.kind = Kind.of("logical", 1)

    def name(self, name: str) -> str:
        """Return a variable's name in Python. No two variables get the same."""
        if name not in self.renamed:
            plain = unicodedata.normalize("NFKC", name)
            new = "".join(c if f"_{c}".isidentifier() else "_" for c in plain)
            new = new if new.isidentifier() else f"_{new}"
            new += "_" * bool(keyword.iskeyword(new) or _RESERVED.fullmatch(new))
            self.renamed[name] = new if new == name else self.fresh(new, "_")
        return self.renamed[name]

    def fresh(self, stem: str, suffix: str = "") -> str:
        """Return a name that nothing has yet."""
        name, n = stem, 1
        while name in self.taken:
            n += 1
            name = name + suffix if suffix else f"{stem}{n}"
        self.taken.add(name)
        return name

    def spare(self, *stems: str) -> str:
        """Return a name for a comprehension or a lambda, which hides nothing that is in use."""
        used = self.taken | {node.python for node in self._bound.values()}
        choices = (f"{stem}{n or ''}" for n in range(1000) for stem in stems)
        return next(name for name in choices if name not in used)

    def keyword(self, name: str) -> str:
        """Return an argument's name, for a function that is not known."""
        if name not in self.facts.formals and python_name(name).isidentifier():
            return python_name(name)
        return self.name(name)

    @contextmanager
    def binding(self, names: Mapping[str, Node]) -> Iterator[None]:
        """Let these names stand for other nodes, as the columns do inside ``with``."""
        before = self._bound
        self._bound = {**before, **names}
        try:
            yield
        finally:
            self._bound = before

    @contextmanager
    def inside(self, function: Node) -> Iterator[None]:
        """Translate the body of a function, whose own variables hide the names that are bound."""
        before = self._bound, self.in_helper
        own = own_names(function)
        self._bound = {name: node for name, node in self._bound.items() if name not in own}
        self.in_helper = False
        try:
            yield
        finally:
            self._bound, self.in_helper = before

    def is_bound(self, name: str) -> bool:
        return name in self._bound

    def define(self, name: str, function: Node) -> list[str]:
        """Return a ``def``."""
        return _functions.define(self, name, function)

    def iterated(self, node: Node) -> str:
        """Return what a loop or a comprehension runs over."""
        return _statements.iterated(self, node)

    def zipped(self, vectors: list[Node]) -> str:
        """Return what a comprehension over several vectors runs over. Short ones are recycled."""
        longest = max(vectors, key=lambda vector: max(vector.kind.lengths, default=0))
        sources = [
            self.iterated(vector)
            if vector.kind.lengths == longest.kind.lengths
            else f"np.resize({self.flat(vector)}, len({self.flat(longest)}))"
            for vector in vectors
        ]
        return sources[0] if len(vectors) == 1 else f"zip({', '.join(sources)}, strict=True)"

    def statement(self, tree: Node, is_visible: bool) -> str:
        """Return the Python for a top-level statement."""
        self.hoisted, self._bound = [], {}
        return "\n".join(_statements.lines(self, tree, "print" if is_visible else None))

    def lines(self, node: Node, tail: str | None) -> list[str]:
        """Return statements. ``tail`` is what is done with the value: see `_statements`."""
        return _statements.lines(self, node, tail)

    def function(self, node: Node) -> str:
        """Return a function that is passed as a value."""
        return _functions.as_value(self, node)

    def anonymous(self, parameters: list[str], body: Node, stem: str = "helper") -> str:
        """Return a lambda, or else the name of a function that is defined before the statement."""
        return _functions.anonymous(self, parameters, body, stem)

    def inline(self, node: Node) -> str | None:
        """Return an expression, unless it needs statements before it."""
        return _functions.inline(self, node)

    def __call__(self, node: Node) -> str:
        text = self.raw(node)
        if isinstance(text, Lines):
            raise UntranslatableError(f"the value of {node.head} is used")
        return f"({text})"

    def raw(self, node: Node) -> str:
        """Return an expression without brackets, or the `Lines` of a call that has no value."""
        if node is None:
            raise UntranslatableError("an argument is empty")
        if node.python is not None:
            return node.python
        if node.is_constant:
            return literal(node.value)
        if node.name is not None:
            return self._variable(node)
        if node.kind.has("cube"):
            raise UntranslatableError("arrays of three or more dimensions are not covered")
        head = node.head or ""
        if head in OPERATORS or head in _operators.OTHERS:
            return _operators.translate(self, node)
        if head in ("[", "[[", "$"):
            return _indexing.read(self, node)
        if head in (*ASSIGNING, "function", *_statements.CONTROL):
            return _functions.as_expression(self, node)
        if not head or head in self._bound or self.is_scripts(head, node):
            return _functions.call(self, node)
        if head not in self.rules:
            raise UntranslatableError(f"{head} has no rule")
        return self.rules[head](self, node)

    def unknown_function(self, tree: Node) -> str | None:
        """Return, as a reason, the first function in a statement that has no rule at all."""
        for node in tree.walk():
            head = node.head or ""
            is_own = head in (*_statements.CONTROL, "function") or not head[:1].isalpha()
            if not (is_own or head in self.rules or self.is_scripts(head, node)):
                return f"{head} has no rule"
        return None

    def is_scripts(self, name: str, at: Node) -> bool:
        """Tell whether a function of this name is the script's own."""
        is_known = name in self.made or self.facts.home(name, at.scope) is not None
        return self.facts.is_scripts_function(name, at) or (is_known and name not in self.rules)

    def is_variable(self, node: Node) -> bool:
        name = node.name or ""
        in_function = node.scope is not None and name in self.made
        is_local = self.facts.home(name, node.scope) is not None
        return (
            is_local
            or in_function
            or name in self.variables
            or bool(self.facts.assignments(name, node))
        )

    def _variable(self, node: Node) -> str:
        name = node.name or ""
        if name in self._bound:
            return self.raw(self._bound[name])
        if name == "...":
            raise UntranslatableError("... is passed to a function that has no rule for it")
        if name in _CONSTANTS and not (
            self.facts.assignments(name, node) or self.facts.is_argument(name, node.scope)
        ):
            return self.name(name) if name in self.variables else _CONSTANTS[name]
        if self.is_variable(node):
            return self.name(name)
        if name in self.rules or name in OPERATORS:
            return self.function(node)
        raise UntranslatableError(f"{name} is not made by the script")

    def has(self, node: Node, *traits: str) -> bool:
        """Tell whether a node was seen with any of these traits, or has this shape in Python."""
        return (
            self.facts.kind(node).has(*traits)
            or self.facts.shape(node) in traits
            or ("labelled" in traits and self.facts.is_labelled(node))
        )

    def values(self, node: Node) -> str:
        """Return a value without its labels."""
        if node.head == "c" and any(node.names) and self.facts.is_listed(node):
            return f"np.array([{', '.join(map(self, node.arguments))}])"
        if node.name and self.has(node, "NULL") and self.has(node, "double", "integer"):
            return f"_rb.combine({self(node)})"
        is_wrapped = self.facts.is_labelled(node) or self.has(node, "factor")
        return f"np.asarray({self(node)})" if is_wrapped else self(node)

    def array(self, node: Node) -> str:
        """Return a value that has a length, with its labels."""
        if self.facts.shape(node) == ARRAY or self.facts.is_labelled(node):
            return self(node)
        if self.has(node, "NULL"):
            return f"_rb.combine({self(node)})"
        return f"np.atleast_1d({self(node)})"

    def plain(self, node: Node) -> str:
        """Return an array without labels."""
        return self.values(node) if self.facts.shape(node) == ARRAY else self.array(node)

    def flat(self, node: Node) -> str:
        """Return an array of one dimension. A matrix is read by columns."""
        if self.has(node, "matrix"):
            return f"np.ravel({self(node)}, order='F')"
        return self.plain(node)

    def listed(self, node: Node) -> str:
        """Return an argument for which a list of numbers is as good as an array."""
        if node.head == "c" and len(node.arguments) > 1 and self.facts.is_listed(node):
            return f"[{', '.join(map(self, node.arguments))}]"
        return self(node) if self.has(node, "frame") else self.values(node)

    def scalar(self, node: Node) -> str:
        """Return a single value. A longer vector raises an error when the port runs."""
        kind = self.facts.kind(node)
        if self.facts.shape(node) == SCALAR or not kind.lengths or kind.has("NULL"):
            return self(node)
        return f"np.asarray({self(node)}).item()"

    def integer(self, node: Node) -> str:
        """Return a single int."""
        if node.number is not None and abs(node.number) < 1e15:
            return f"({int(node.number)})"
        return self.scalar(node) if self.facts.is_whole(node) else f"int({self.scalar(node)})"

    def integers(self, node: Node) -> str:
        """Return an int, or an array of them."""
        if self.facts.shape(node) == SCALAR:
            return self.integer(node)
        if node.head == "c" and self.facts.is_listed(node):
            return f"np.array([{', '.join(map(self.integer, node.arguments))}])"
        if self.facts.is_whole(node):
            return self.values(node)
        return f"np.asarray({self(node)}).astype(int)"

    def like(self, text: str, node: Node, source: Node) -> str:
        """Give a result the labels of ``source``, if it has them in R."""
        if not (self.facts.is_labelled(source) and self.facts.kind(node).has("named")):
            return text
        if self.has(source, "matrix", "frame"):
            return f"pd.DataFrame({text}, {self(source)}.index, {self(source)}.columns)"
        return f"pd.Series({text}, {self(source)}.index)"

    def arguments(self, pairs: list[tuple[str, Node]], convert: Any = None) -> list[str]:
        """Return arguments as Python wants them: those without a name first."""
        convert = convert or self
        dots = any(value and value.name == "..." for _, value in pairs)
        pairs = [(name, value) for name, value in pairs if not (value and value.name == "...")]
        return [
            *(convert(value) for name, value in pairs if not name),
            *["*args"] * dots,
            *(f"{self.keyword(name)}={convert(value)}" for name, value in pairs if name),
            *["**kwargs"] * dots,
        ]
