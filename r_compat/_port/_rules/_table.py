"""The form of a rule.

A table's key is R's signature, and may name several functions: ``"var cov(x, y=NULL)"``. Its
value is a template, a function of a `Call`, or a dict of these by condition, of which the first
that fits is used.
A template fits only if it uses every argument that the call gives, so none is dropped.

A condition is made of words, which must all hold:

- ``x``: the argument is given;
- ``x=TRUE``: it is this constant, which counts as using it;
- ``x:matrix,frame``: it has one of these traits (see `Translator.has`). ``:named`` asks that of the
  result.

In a template, ``{x}`` is an argument, with an underscore for a dot, ``{x:p}`` converts it (see
`_CONVERSIONS`), and ``{...}`` is the arguments of R's ``...``. A template that starts with ``!``
is a statement. One that ends with ``~~x`` gives the result the names of x.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from r_compat._port._language import Kind, Lines, Node, Translator, UntranslatableError, matched

Table = dict[str, Any]

_CONVERSIONS: dict[str, Callable[[Translator, Node], str]] = {
    "": Translator.__call__,
    "v": Translator.values,
    "a": Translator.array,
    "p": Translator.plain,
    "r": Translator.flat,
    "l": Translator.listed,
    "s": Translator.scalar,
    "i": Translator.integer,
    "ii": Translator.integers,
    "f": Translator.function,
}
_FIELD = re.compile(r"\{(\w+|\.\.\.)(?::(\w+))?\}")
_CONSTANTS = {"TRUE": True, "FALSE": False, "NULL": None, "NA": float("nan")}


def words(text: str) -> set[str]:
    """Return the names in a text."""
    return set(text.split())


def _constant(text: str) -> Any:
    if text in _CONSTANTS:
        return _CONSTANTS[text]
    return text.strip("'") if text.startswith("'") else float(text)


def _is(node: Node, text: str) -> bool:
    value = node.number if node.number is not None else node.value
    is_literal = node.is_constant or node.number is not None
    return (
        is_literal
        and value == _constant(text)
        and isinstance(value, bool) == (text in ("TRUE", "FALSE"))
    )


@dataclass
class Call:
    """A call whose arguments have been matched. Those at their defaults are not in ``given``."""

    t: Translator
    node: Node
    given: dict[str, Node]
    dots: list[tuple[str, Node]]
    defaults: dict[str, str]
    formals: tuple[str, ...] = ()

    def __getitem__(self, name: str) -> Node:
        if name in self.given:
            return self.given[name]
        if name not in self.defaults:
            raise UntranslatableError(f"{self.node.head} has no rule without {name}")
        value = _constant(self.defaults[name])
        return Node(value=value, is_constant=True, kind=Kind.of("constant", 1))

    def __contains__(self, name: str) -> bool:
        return name in self.given

    def fill(self, template: str) -> str:
        """Return a template with the arguments in it."""
        text, _, source = template.partition(" ~~")

        def field(match: re.Match[str]) -> str:
            convert = partial(_CONVERSIONS[match[2] or ""], self.t)
            if match[1] == "...":
                return ", ".join(map(convert, (value for _, value in self.dots)))
            return convert(self[match[1]])

        text = _FIELD.sub(field, text)
        if text.startswith("!"):
            return Lines(text[1:])
        return self.t.like(text, self.node, self[source]) if source else text

    def only(self, *names: str) -> None:
        """Refuse a call that gives other arguments than these."""
        others = [*self.given, *(name or "..." for name, _ in self.dots if "..." not in names)]
        if unused := [name for name in others if name not in names]:
            raise UntranslatableError(f"{self.node.head} has no rule with {unused[0]}")

    def holds(self, word: str) -> bool:
        name, sign, rest = re.split(r"([=:]|$)", word, maxsplit=1)
        if name == "...":
            return any(self.t.has(v, *rest.split(",")) if sign else v for _, v in self.dots)
        if name and name not in self.given:
            return False
        if sign == ":":
            return self.t.has(self.given[name] if name else self.node, *rest.split(","))
        return not sign or _is(self.given[name], rest)


def _apply(signature: str, forms: Mapping[str, Any], t: Translator, node: Node) -> str:
    parts = [part.partition("=") for part in signature.split(", ") if part]
    found, dots = matched([name for name, _, _ in parts], node)
    defaults = {name.replace(".", "_"): value for name, _, value in parts if value}
    named = {name.replace(".", "_"): value for name, value in found.items()}
    own = {k: v for k, v in named.items() if not (k in defaults and _is(v, defaults[k]))}
    call, unused = (
        Call(t, node, own, dots, defaults, tuple(name for name, _, _ in parts)),
        "such arguments",
    )
    for condition, form in forms.items():
        if not all(map(call.holds, condition.split())):
            continue
        if callable(form):
            return form(call)
        fields = {match[1] for match in _FIELD.finditer(form)}
        fixed = {word.partition("=")[0] for word in condition.split() if "=" in word}
        passed = [*own, *(name or "..." for name, _ in dots if name or "..." not in fields)]
        if left := [name for name in passed if name not in fields | fixed]:
            unused = left[0].replace("_", ".")
        elif fields <= {*own, *defaults, "..."}:
            return call.fill(form)
    raise UntranslatableError(f"{node.head} has no rule with {unused}")


def compiled(*tables: Table) -> dict[str, Callable[[Translator, Node], str]]:
    """Return the rules by function. A later entry for a function is tried if an earlier fails."""
    entries: dict[str, list[Any]] = {}
    for table in tables:
        for key, forms in table.items():
            names, signature = key.removesuffix(")").split("(", 1)
            for name in names.split():
                rule = partial(_apply, signature, forms if isinstance(forms, dict) else {"": forms})
                entries.setdefault(name, []).append(rule)
    return {name: partial(_first, rules) for name, rules in entries.items()}


def _first(rules: list[Any], t: Translator, node: Node) -> str:
    for rule in rules[:-1]:
        try:
            return rule(t, node)
        except UntranslatableError as error:
            if not str(error).startswith(f"{node.head} has no rule"):
                raise
    return rules[-1](t, node)
