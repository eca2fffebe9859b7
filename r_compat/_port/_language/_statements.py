"""Blocks, assignments, choices and loops.

In R each of these has a value. ``tail`` says what is done with it: None drops it, "print" and
"return" do that, and "name =" assigns it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from r_compat._port._language import _indexing
from r_compat._port._language._code import Lines, UntranslatableError, indented, tidy
from r_compat._port._language._facts import ARRAY, SCALAR
from r_compat._port._language._operators import rising
from r_compat._port._language._tree import ASSIGNING, Node

if TYPE_CHECKING:
    from r_compat._port._language._translator import Translator

CONTROL = (
    "{",
    "if",
    "for",
    "while",
    "repeat",
    "break",
    "next",
    "return",
    "switch",
    "tryCatch",
    "try",
)
# These may return the very array that they are given, or a view of it.
_VIEWS = (
    "[",
    "[[",
    "$",
    "(",
    "t",
    "rev",
    "head",
    "tail",
    "as.numeric",
    "as.vector",
    "c",
    "as.matrix",
    "unname",
    "drop",
)


def lines(t: Translator, node: Node, tail: str | None) -> list[str]:
    """Return the statements for a node, after the functions that they need."""
    outer, t.hoisted = t.hoisted, []
    try:
        own = _lines(t, node, tail)
        return [*t.hoisted, *own]
    finally:
        t.hoisted = outer


def _finish(text: str, tail: str | None) -> list[str]:
    if tail is None:
        return [tidy(text)]
    return [f"print({tidy(text)})" if tail == "print" else f"{tail} {tidy(text)}"]


def _lines(t: Translator, node: Node, tail: str | None) -> list[str]:
    head = node.head
    if head in ASSIGNING:
        done = _assignment(t, node)
        return done if tail in (None, "print") else done + _finish(_assigned(t, node), tail)
    if head == "(" and node[0].head in ASSIGNING:
        return _assignment(t, node[0]) + (_finish(_assigned(t, node[0]), tail) if tail else [])
    if head in _FORMS:
        return _FORMS[head](t, node, tail)
    if head == "invisible":
        quiet = None if tail == "print" else tail
        return lines(t, node[0], quiet) if node.arguments and (quiet or node[0].head) else []
    text = t.raw(node)
    if not isinstance(text, Lines):
        return _finish(text, tail)
    done = [tidy(text)] if text else []
    if tail not in (None, "print") and head == "print" and node[0].name:
        done += _finish(t(node[0]), tail)
    elif tail not in (None, "print", "return") and head != "stop":
        done += _finish("None", tail)
    return done


def _assigned(t: Translator, node: Node) -> str:
    return t.name(node[0].root or "") if node[0].head is None else t(node[1])


def _block(t: Translator, node: Node, tail: str | None) -> list[str]:
    done: list[str] = []
    for i, part in enumerate(node.arguments):
        first, last = node.lines[i] if node.lines else (0, 0)
        done += [t.comments.pop(n) for n in sorted(t.comments) if n < first]
        own = lines(t, part, tail if i == len(node.arguments) - 1 else None)
        shares = any(start == last for start, _ in node.lines[i + 1 :])
        if own and first == last and last in t.comments and not shares:
            own[-1] += "  " + t.comments.pop(last)
        done += own
    return done


def _if(t: Translator, node: Node, tail: str | None) -> list[str]:
    condition = tidy(t.scalar(node[0]))
    done = [f"if {condition}:", *indented(lines(t, node[1], tail))]
    if len(node.arguments) == 2:
        return done + (["else:", f"    {tail} None"] if tail and tail.endswith("=") else [])
    other = lines(t, node[2], tail)
    if node[2].head == "if" and other[0].startswith("if "):
        return [*done, "el" + other[0], *other[1:]]
    return [*done, "else:", *indented(other)]


def iterated(t: Translator, node: Node) -> str:
    """Return what a loop or a comprehension runs over."""
    node = node.bare
    if node.head == ":" and (ends := rising(t, node)):
        return f"range({ends})"
    if node.head in ("seq_len", "seq_along") and not t.is_scripts(node.head, node):
        return tidy(t(node)).replace("np.arange(", "range(", 1)
    if t.has(node, "frame"):
        return f"({t(node)}[name].to_numpy() for name in {t(node)})"
    if t.has(node, "list"):
        return f"{t(node)}.values()" if t.has(node, "named") else t(node)
    if node.head == "c" and t.facts.is_listed(node) and t.has(node, "character"):
        return f"[{', '.join(map(t, node.arguments))}]"
    return t.flat(node)


def _for(t: Translator, node: Node, tail: str | None) -> list[str]:
    start = f"for {t.name(node[0].name or '')} in {tidy(iterated(t, node[1]))}:"
    return [start, *indented(lines(t, node[2], None))]


def _while(t: Translator, node: Node, tail: str | None) -> list[str]:
    condition = "True" if node.head == "repeat" else tidy(t.scalar(node[0]))
    return [f"while {condition}:", *indented(lines(t, node[-1], None))]


def _return(t: Translator, node: Node, tail: str | None) -> list[str]:
    if node.scope is None or t.in_helper:
        raise UntranslatableError("return stands inside an expression")
    return lines(t, node[0], "return") if node.arguments else ["return"]


def _switch(t: Translator, node: Node, tail: str | None) -> list[str]:
    key, waiting = tidy(t.scalar(node[0])), []
    done: list[str] = []
    cases = node.pairs()[1:]
    by_number = not any(name for name, _ in cases)
    for i, (name, value) in enumerate(cases, 1):
        waiting.append(i if by_number else name)
        if value is not None:
            test = f"in {tuple(waiting)!r}" if len(waiting) > 1 else f"== {waiting[0]!r}"
            start = f"{'elif' if done else 'if'} {tidy(f'({key}) {test}')}:"
            done += [start if name or by_number else "else:", *indented(lines(t, value, tail))]
            waiting = []
    if tail and tail.endswith("=") and (by_number or cases[-1][0]):
        done += ["else:", f"    {tail} None"]
    return done


def _try(t: Translator, node: Node, tail: str | None) -> list[str]:
    parts = {name or "expr": value for name, value in node.pairs()}
    if unknown := set(parts) - {"expr", "error", "finally", "silent"}:
        raise UntranslatableError(f"{node.head} has no rule with {min(unknown)}")
    done = ["try:", *indented(lines(t, parts["expr"], tail))]
    if node.head == "try":
        if node.kind.has("try-error"):
            raise UntranslatableError("the value of a failed try has no counterpart")
        done += ["except Exception as error:", "    print(error, file=sys.stderr)"]
    if handler := parts.get("error"):
        if handler.head != "function" or len(handler.names) != 2:
            raise UntranslatableError("the handler of tryCatch is not written out")
        if tail != "return" and any(part.head == "return" for part in handler.walk()):
            if handler[-1].bare.head != "return":
                raise UntranslatableError("the handler of tryCatch returns early")
            handler = Node("function", [None, handler[-1].bare[0]], handler.names)
        is_used = any(part.name == handler.names[0] for part in handler[-1].walk())
        done += [f"except Exception{f' as {t.name(handler.names[0])}' * is_used}:"]
        done += indented(lines(t, handler[-1], tail))
    if "finally" in parts:
        done += ["finally:", *indented(lines(t, parts["finally"], None))]
    return done


def _assignment(t: Translator, node: Node) -> list[str]:
    target, value = node.arguments
    if target.head == "[" and target[0].head == "formals" and t.has(value, "named"):
        # New defaults for some of a function's arguments.
        if target[1].head != "names" or target[1][0].name != value.name:
            raise UntranslatableError("formals has no rule for this index")
        return _indexing.replace(
            t, target[0][0], tidy(f"functools.partial({t(target[0][0])}, **{t(value)})")
        )
    if target.head in ("[", "[[", "$"):
        return [tidy(line) for line in _indexing.write(t, target, value)]
    if target.head is not None:
        if (setter := f"{target.head}<-") not in t.rules:
            raise UntranslatableError(f"{setter} has no rule")
        call = Node(setter, [*target.arguments, value], [*target.names, "value"], kind=target.kind)
        text = t.rules[setter](t, call)
        return [
            tidy(line)
            for line in (
                [text] if isinstance(text, Lines) else _indexing.replace(t, target[0], text)
            )
        ]
    root = target.root or ""
    name, value = t.name(root), value.bare
    if value.head == "function":
        return t.define(name, value)
    if value.head == "match.arg" and len(value.arguments) == 1 and value[0].name == root:
        choices = dict(node.scope.pairs())[root] if node.scope else value
        test = tidy(f"{name} not in [{', '.join(map(t, choices.arguments))}]")
        return [f"if {test}:", f"    raise ValueError({f'{name} is not one of its choices'!r})"]
    if value.head in ASSIGNING:
        first = Node(
            name=value[0].root, kind=t.facts.kind(value), scope=node.scope, statement=node.statement
        )
        second = (
            _copied(t, node, first, t.name(value[0].root or ""))
            if value[0].head is None
            else t(value[1])
        )
        return [*_assignment(t, value), f"{name} = {tidy(second)}"]
    if value.head in _FORMS and not (value.head == "if" and t.inline(value)):
        return lines(t, value, f"{name} =")
    text = t.raw(value)
    if isinstance(text, Lines):
        return [*([tidy(text)] if text else []), f"{name} = None"]
    return [f"{name} = {tidy(_copied(t, node, value, text))}"]


def _copied(t: Translator, assignment: Node, value: Node, text: str) -> str:
    """R copies on assignment. Python must too, where either side is changed later."""
    facts, root = t.facts, assignment[0].root or ""
    changes = facts.is_changed(root, assignment.scope)
    if t.has(value, SCALAR, "NULL", "function") or (value.head == "list" and not value.arguments):
        return text
    if changes and t.has(value, "logical", "integer", "double") and not facts.is_float(value):
        ever = facts.ever(root, assignment.scope)
        if ever.has("double") or (ever.has("na") and not ever.has("character")):
            return f"({text}).astype(float)" if t.has(value, ARRAY) else f"np.array({text}, float)"
    source = value
    while (
        source.head in _VIEWS
        and source.arguments
        and source[0]
        and (source.head != "c" or len(source.arguments) == 1)
    ):
        source = source[0]
    is_shared = source.name is not None or (
        source.head is not None and t.is_scripts(source.head, source) and not t.has(value, "list")
    )
    if is_shared and (changes or facts.is_changed(source.name, source.scope)):
        is_array = (t.has(value, ARRAY) and not t.has(value, "list")) or t.has(value, "frame")
        is_array = is_array and not t.has(value, "grouped.data")
        return f"({text}).copy()" if is_array else f"_copy.deepcopy({text})"
    holds = value.head == "list" and (
        changes or any(a and facts.is_changed(a.name, a.scope) for a in value.arguments)
    )
    return (
        f"_copy.deepcopy({text})"
        if holds and any(a and a.name and not t.has(a, SCALAR) for a in value.arguments)
        else text
    )


_FORMS = {
    "{": _block,
    "if": _if,
    "for": _for,
    "while": _while,
    "repeat": _while,
    "break": lambda t, node, tail: ["break"],
    "next": lambda t, node, tail: ["continue"],
    "return": _return,
    "switch": _switch,
    "tryCatch": _try,
    "try": _try,
}
