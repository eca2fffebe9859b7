"""The apply family, as comprehensions."""

from __future__ import annotations

from r_compat._port._language import Kind, Node, Translator, UntranslatableError, given, tidy
from r_compat._port._rules._table import Call, Table

_REDUCTIONS = ("sum", "mean", "min", "max", "prod", "median")


def _entry(t: Translator, vector: Node, name: str) -> Node:
    """Return a stand-in for each entry of a vector or a list."""
    kind = t.facts.kind(vector)
    if kind.has("list"):
        items = {trait[5:] for trait in kind.traits if trait.startswith("item:")}
        return given(name, Kind(frozenset(items), frozenset({2} if kind.has("frame") else {1, 2})))
    return given(name, Kind(kind.traits - {"named", "matrix", "table"}, frozenset({1})))


def applied(
    call: Call, values: list[Node], role: str = "FUN", names: list[str] | None = None
) -> str:
    """Return a call of the function argument on these values, with the call's further arguments."""
    t, function = call.t, call[role].bare
    arguments = [*values, *(value for _, value in call.dots)]
    keys = [*(names or [""] * len(values)), *(name for name, _ in call.dots)]
    name = function.name or function.text
    node = Node(
        name or "",
        arguments,
        keys,
        callee=None if name else function,
        scope=call.node.scope,
        statement=call.node.statement,
    )
    if name in ("[", "[["):
        node.kind = Kind(call.node.kind.traits - {"list", "named"}, frozenset({1}))
    elif name == "quantile" and not call.t.has(call.node, "matrix", "list"):
        node.kind = Kind.of("double", 1)
    if name is None and function.head == "function":
        if (
            len(function.names) == len(values) + 1
            and not call.dots
            and all((v.python or "").isidentifier() for v in values)
        ):
            with t.inside(function), t.binding(dict(zip(function.names, values, strict=False))):
                hides = {v.python for v in values} & {part.name for part in function.walk()} - set(
                    function.names
                )
                if not hides and (body := t.inline(function[-1])):
                    return body
        node.callee, text = None, t.function(function)
        return f"{text}({', '.join(t.arguments(node.pairs()))})"
    return t(node)


def _each(call: Call, vectors: list[Node], names: list[str] | None = None) -> tuple[str, list[str]]:
    """Return the expression of a comprehension, and its variables."""
    t, function = call.t, call["FUN"].bare
    formals = function.names[:-1] if function.head == "function" else []
    if (
        len(formals) == len(vectors)
        and not call.dots
        and "..." not in formals
        and not any(names or [])
    ):
        with t.inside(function):
            text = t.inline(function[-1])
        if text is not None:
            return text, [t.name(formal) for formal in formals]
    stem = t.spare("item")
    variables = [stem + f"{i + 1}" * (len(vectors) > 1) for i in range(len(vectors))]
    entries = [_entry(t, vector, name) for vector, name in zip(vectors, variables, strict=True)]
    return applied(call, entries, names=names), variables


def _results(
    call: Call, vectors: list[Node], has_names: bool, names: list[str] | None = None
) -> str:
    t, first = call.t, vectors[0]
    text, variables = _each(call, vectors, names)
    source = t.zipped(vectors)
    target = ", ".join(variables)
    if not has_names:
        return f"[{text} for {target} in {source}]"
    if len(vectors) == 1 and t.has(first, "character") and not t.has(first, "named"):
        return f"{{{target}: {text} for {target} in {source}}}"
    key = t.spare("name", "key")
    if len(vectors) == 1 and t.has(first, "named") and not t.has(first, "frame"):
        return f"{{{key}: {text} for {key}, {target} in {t(first)}.items()}}"
    keys = f"{t(first)}.keys()" if t.has(first, "named") else t(first)
    return f"{{{key}: {text} for {key}, ({target}) in zip({keys}, {source})}}"


def _simplified(call: Call, text: str) -> str:
    is_plain = not call.t.has(call.node, "named", "matrix", "list", "character")
    function = call.given.get("FUN")
    body = function[-1] if function and function.head == "function" else call.given.get("expr")
    if is_plain and text[0] == "[" and body and call.t.has(body, "scalar"):
        return f"np.array({text})"
    are_numbers = is_plain and not call.t.has(call.node, "NULL")
    return (
        f"np.hstack({text})"
        if are_numbers and text[0] == "[" and 0 not in call.node.kind.lengths
        else f"_rb.simplify({text})"
    )


def _has_names(call: Call, first: Node) -> bool:
    t = call.t
    is_named = t.has(first, "labelled") or (t.has(first, "list") and t.has(first, "named"))
    simplifies = call.node.head not in ("lapply",)
    has_own = (is_named and not t.has(first, "matrix")) or (
        simplifies and t.has(first, "character")
    )
    return has_own and "USE_NAMES" not in call


def _sapply(call: Call) -> str:
    text = _results(call, [call["X"]], _has_names(call, call["X"]))
    return text if call.node.head == "lapply" or "simplify" in call else _simplified(call, text)


def _mapply(call: Call) -> str:
    role = "f" if call.node.head == "Map" else "FUN"
    more = call["MoreArgs"].pairs() if "MoreArgs" in call else []
    if more and call["MoreArgs"].head != "list":
        raise UntranslatableError("mapply has no rule for MoreArgs that is not written out")
    inner = Call(call.t, call.node, {**call.given, "FUN": call[role]}, more, call.defaults)
    names, vectors = [name for name, _ in call.dots], [value for _, value in call.dots]
    text = _results(inner, vectors, _has_names(call, vectors[0]), names)
    return text if role == "f" or "SIMPLIFY" in call else _simplified(call, text)


def _replicate(call: Call) -> str:
    t = call.t
    text = t.inline(call["expr"]) or f"{t.anonymous([], call['expr'], 'one_draw')}()"
    text = f"[{text} for _ in range({t.integer(call['n'])})]"
    return text if "simplify" in call else _simplified(call, text)


def on_vectors(call: Call, kind: Kind) -> str:
    """Return the function argument as a function of one vector."""
    t, function = call.t, call["FUN"].bare
    name = function.name or function.text
    if not call.dots and (name is None or t.is_scripts(name, function)):
        return t.function(function)
    variable = t.spare("values")
    text = tidy(applied(call, [given(variable, kind)]))
    short = text.removesuffix(f"({variable})")
    return short if short.replace(".", "").isidentifier() else f"lambda {variable}: {text}"


def _apply(call: Call) -> str:
    t, x, margin = call.t, call["X"], call["MARGIN"].number
    if margin not in (1, 2):
        if [part.number for part in call["MARGIN"].arguments] != [1, 2]:
            raise UntranslatableError("apply has no rule for such a margin")
        return t.like(
            f"np.vectorize({on_vectors(call, Kind.of('double', 1))})({t.values(x)})", call.node, x
        )
    name = call["FUN"].name
    if name in _REDUCTIONS and not (call.dots or t.has(x, "labelled") or t.is_scripts(name, x)):
        return f"np.{name}({t(x)}, axis={2 - int(margin)})"
    is_named = t.has(x, "labelled") and (margin == 1 or t.has(x, "rownames"))
    kind = Kind.of("double" + " named" * is_named + " na" * t.has(x, "na"), 2)
    return f"_rb.apply({t(x)}, {int(margin)}, {on_vectors(call, kind)})"


def _tapply(call: Call) -> str:
    kind = Kind(call.t.facts.kind(call["X"]).traits - {"named"}, frozenset({2}))
    return call.fill("_rb.tapply({X}, {INDEX}, ") + f"{on_vectors(call, kind)})"


def _reduce(call: Call) -> str:
    t = call.t
    items = t.iterated(call["x"])
    if "accumulate" not in call:
        first = call.fill(", {init}") if "init" in call else ""
        return f"functools.reduce({t.function(call['f'])}, {items}{first})"
    start = call.fill(", initial={init}") if "init" in call else ""
    text = f"list(itertools.accumulate({items}, {t.function(call['f'])}{start}))"
    return text if t.has(call.node, "list") else f"np.hstack({text})"


def _do_call(call: Call) -> str:
    t, what, items = call.t, call["what"], call["args"]
    name = what.name or what.text
    if items.head == "list" and name:
        node = call.node
        return t.raw(
            Node(
                name,
                items.arguments,
                items.names,
                kind=node.kind,
                scope=node.scope,
                statement=node.statement,
            )
        )
    is_dict = t.has(items, "named")
    if name in ("rbind", "cbind") and t.has(call.node, "frame"):
        parts = f"{t(items)}.values()" if is_dict else t(items)
        joined = f"pd.concat({parts}, {'ignore_index=True' if name == 'rbind' else 'axis=1'})"
        return (
            f"{joined}.set_axis(list({t(items)}))"
            if is_dict and t.has(call.node, "rownames")
            else joined
        )
    if name in ("rbind", "cbind", "c"):
        return f"_rb.{'combine' if name == 'c' else name}({'*' * (not is_dict)}{t(items)})"
    if not (name is None or t.is_scripts(name, what) or name in t.facts.habits["mirrored"]):
        raise UntranslatableError(f"do.call has no rule for {name}")
    if items.head == "c":
        groups = [v.pairs() if v.head == "list" else [(n, v)] for n, v in items.pairs()]
        pairs = [pair for some in groups for pair in some]
        spread = [v for n, v in pairs if not n and t.has(v, "named")]
        own = t.arguments([(n, v) for n, v in pairs if v not in spread])
        return f"{t.function(what)}({', '.join([*own, *(f'**dict({t(v)})' for v in spread)])})"
    return f"{t.function(what)}({'**' if is_dict else '*'}{t(items)})"


def _filter(call: Call) -> str:
    t, x, item = call.t, call["x"], call.t.spare("item")
    if t.has(x, "named"):
        raise UntranslatableError("Filter has no rule for names")
    test = applied(call, [_entry(t, x, item)], role="f")
    text = f"[{item} for {item} in {t.iterated(x)} if {test}]"
    return text if t.has(x, "list") else f"np.array({text})"


TABLE: Table = {
    "sapply lapply(X, FUN, ..., simplify=TRUE, USE.NAMES=TRUE)": _sapply,
    "vapply(X, FUN, FUN.VALUE, ..., USE.NAMES=TRUE)": _sapply,
    "mapply(FUN, ..., MoreArgs=NULL, SIMPLIFY=TRUE, USE.NAMES=TRUE)": _mapply,
    "Map(f, ...)": _mapply,
    "replicate(n, expr, simplify=TRUE)": _replicate,
    "apply(X, MARGIN, FUN, ...)": _apply,
    "tapply(X, INDEX, FUN, ...)": _tapply,
    "Reduce(f, x, init, accumulate=FALSE)": _reduce,
    "Filter(f, x)": _filter,
    "do.call(what, args)": _do_call,
    "Vectorize(FUN)": "np.vectorize({FUN:f}, otypes=[float])",
    "match.fun(FUN)": {"FUN:function": "{FUN}", "FUN:character": "getattr(pyactuar, {FUN:s})"},
    "match.arg(arg)": "{arg}",
    "missing(x)": "{x} is None",
}
