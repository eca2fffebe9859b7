"""The script's own functions: defining them, calling them and passing them on."""

from __future__ import annotations

from typing import TYPE_CHECKING

from r_compat._port._language._code import Lines, UntranslatableError, indented, tidy
from r_compat._port._language._facts import ARRAY, OPERATORS
from r_compat._port._language._matching import matched
from r_compat._port._language._tree import ASSIGNING, Kind, Node, given, own_names

if TYPE_CHECKING:
    from r_compat._port._language._translator import Translator


def _is_fixed(t: Translator, default: Node) -> bool:
    """Whether a default can stand in Python's signature, where it is evaluated at once."""
    return all(
        part.is_constant or part.head in ("-", "/", "*", "(", "^") for part in default.walk()
    )


def _signature(t: Translator, node: Node) -> tuple[list[str], list[str]]:
    """Return the parameters, and the statements that give them their late defaults."""
    inside = list(node[-1].walk(into_functions=False))
    asked = {part[0].name for part in inside if part.head == "missing"}
    chosen = {part[0].name for part in inside if part.head == "match.arg" and part.arguments}
    parameters, first, needs_default = [], [], False
    for r_name, default in node.pairs()[:-1]:
        name = t.name(r_name) if r_name != "..." else "*args"
        if r_name == "...":
            parameters.append(name)
        elif default is not None and r_name in asked:
            raise UntranslatableError("missing is asked of an argument that has a default")
        elif default is not None and r_name in chosen and default.head == "c":
            parameters.append(f"{name}={t(default[0])}")
        elif default is not None and _is_fixed(t, default):
            parameters.append(f"{name}={t(default)}")
        else:
            is_optional = default is not None or needs_default or r_name in asked
            parameters.append(name + "=None" * is_optional)
            if default is not None:
                first += [f"if {name} is None:", *indented(t.lines(default, f"{name} ="))]
        needs_default = needs_default or "=" in parameters[-1]
    return parameters + ["**kwargs"] * ("..." in node.names), first


def _declarations(t: Translator, node: Node) -> list[str]:
    """Return what Python needs to give a function's variables the meaning that they have in R."""
    facts, done = t.facts, []
    inside = list(node[-1].walk(into_functions=False))
    own = own_names(node)
    for name in dict.fromkeys(part[0].root or "" for part in inside if part.head == "<<-"):
        if name in own:
            raise UntranslatableError(f"{name} is assigned with both <- and <<-")
        done.append(f"{'nonlocal' if facts.home(name, node, True) else 'global'} {t.name(name)}")
    if any(part.head == "set.seed" for part in inside):
        done.append("global rng")
    for name in sorted(own - set(node.names)):
        if _is_read_first(node[-1], name):
            if facts.home(name, node, True):
                raise UntranslatableError(f"{name} is read from outside a function that assigns it")
            if name in t.made:
                done.append(f"{t.name(name)} = _copy.copy(globals()[{t.name(name)!r}])")
    for name in node.names:
        if name and facts.is_changed(name, node):
            ever = facts.ever(name, node)
            is_vector = ever.has("double") and not ever.has("named", "list")
            made = (
                f"np.array({t.name(name)}, dtype=float)"
                if is_vector
                else f"_copy.deepcopy({t.name(name)})"
            )
            done.append(f"{t.name(name)} = {made}")
    return done


def _is_read_first(body: Node, name: str) -> bool:
    for part in body.walk(into_functions=False):
        if part.head in (*ASSIGNING, "for") and part[0].name == name:
            return part[1].head != "function" and any(p.name == name for p in part[1].walk(False))
        if part.name == name:
            return True
    return False


def define(t: Translator, name: str, node: Node) -> list[str]:
    """Return a ``def``."""
    with t.inside(node):
        parameters, first = _signature(t, node)
        body = [*_declarations(t, node), *first, *t.lines(node[-1], "return")]
    start = tidy(f"def {name}({', '.join(parameters)}): pass").rsplit("\n", 1)[0]
    return [start, *indented(body)]


def inline(t: Translator, node: Node) -> str | None:
    """Return an expression, or None if it needs statements."""
    node = node.bare
    node = node[0].bare if node.head == "return" and node.arguments else node
    if node.head in ("{", "for", "while", "repeat", "switch", "tryCatch", "try"):
        return None
    if any(part.head in (*ASSIGNING, "return") for part in node.walk(into_functions=False)):
        return None
    outer, t.hoisted, comments = t.hoisted, [], dict(t.comments)
    taken = set(t.taken)
    try:
        text = t.raw(node)
        if t.hoisted or isinstance(text, Lines):
            t.comments, t.taken = comments, taken | set(t.renamed.values())
            return None
        return f"({text})"
    finally:
        t.hoisted = outer


def anonymous(t: Translator, parameters: list[str], body: Node, stem: str) -> str:
    """Return a lambda, or hoist a ``def`` and return its name."""
    if (text := inline(t, body)) is not None:
        return f"(lambda {', '.join(parameters)}: {text})"
    name = t.fresh(stem)
    raised = (part for part in body.walk(into_functions=False) if part.head == "<<-")
    homes = {part[0].root or "": t.facts.home(part[0].root or "", part.scope) for part in raised}
    inside = [f"{'nonlocal' if home else 'global'} {t.name(n)}" for n, home in homes.items()]
    inside += t.lines(body, "return")
    t.hoisted += [f"def {name}({', '.join(parameters)}):", *indented(inside)]
    return name


def as_expression(t: Translator, node: Node) -> str:
    """Return a function, a choice, a block or an assignment that stands inside an expression."""
    if node.head == "function":
        with t.inside(node):
            parameters, first = _signature(t, node)
            text = None if first or _declarations(t, node) else inline(t, node[-1])
        if text is not None:
            return f"lambda {', '.join(parameters)}: {text}"
        name = t.fresh("helper")
        t.hoisted += define(t, name, node)
        return name
    if node.bare is not node:
        return t.raw(node.bare)
    if node.head in ("<-", "=") and node[0].name:
        return f"({t.name(node[0].name)} := {t(node[1])})"
    if node.head == "if":
        branches = [inline(t, branch) for branch in node.arguments[1:]] + ["None"]
        if all(branches) and not any(b.bare.head == "return" for b in node.arguments[1:]):
            return f"{branches[0]} if {t.scalar(node[0])} else {branches[1]}"
    if node.head in ("break", "next", "return"):
        return Lines(node.head)
    name = t.fresh("value")
    assigned = (p[0].root or "" for p in node.walk(False) if p.head in (*ASSIGNING, "for"))
    word = "nonlocal" if node.scope else "global"
    shared = [n for n in dict.fromkeys(assigned) if not node.scope or n in node.scope.names]
    was, t.in_helper = t.in_helper, True
    try:
        inside = [*(f"{word} {t.name(n)}" for n in shared), *t.lines(node, "return")]
    finally:
        t.in_helper = was
    t.hoisted += [f"def {name}():", *indented(inside)]
    return f"{name}()"


def as_value(t: Translator, node: Node) -> str:
    """Return a function that is passed on. One of R's library becomes a lambda of one vector."""
    name = node.text or node.name
    if name is None or t.is_scripts(name, node) or t.is_bound(name):
        return t(node) if node.text is None else t.name(node.text)
    if name in t.facts.habits["mirrored"]:
        return f"_pa.{name}"
    parameters = ["x", "y"] if name in OPERATORS else ["x"]
    call = Node(name, [given(p, Kind.of("double", 1, 2)) for p in parameters])
    return f"(lambda {', '.join(parameters)}: {t(call)})"


def call(t: Translator, node: Node) -> str:
    """Return a call of one of the script's functions, or of a result such as a cdf."""
    made = node.callee.bare if node.callee else t.facts.definition(node.head or "", node)
    if node.callee:
        callee = t(node.callee)
    else:
        callee = t(Node(name=node.head, scope=node.scope, statement=node.statement))
    if made is None or made.head != "function":
        # R's step functions drop the names of their argument.
        convert = t if t.has(node, "named") or not t.has(node, ARRAY) else t.values
        return f"{callee}({', '.join(t.arguments(node.pairs(), convert))})"
    formals = made.names[:-1]
    found, dots = matched(formals, node)
    named = {id(value) for name, value in node.pairs() if name}
    has_unnamed_dots = any(not name for name, _ in dots)
    pairs, in_order = [], True
    for formal in formals:
        in_order = (
            in_order and formal in found and (id(found[formal]) not in named or has_unnamed_dots)
        )
        if formal in found:
            pairs.append(("" if in_order else formal, found[formal]))
    return f"{callee}({', '.join(t.arguments(pairs + dots))})"
