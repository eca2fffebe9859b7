"""Text and printing."""

from __future__ import annotations

import ast
import re

from r_compat._port._language import (
    SCALAR,
    Kind,
    Lines,
    Node,
    Translator,
    UntranslatableError,
    given,
    tidy,
)
from r_compat._port._rules._table import Call, Table

_CONVERSION = re.compile(r"%[-+ #0]*\d*(?:\.\d+)?([a-zA-Z%$*])")


def _written(t: Translator, node: Node, digits: int) -> str:
    """Return a value as R would write it."""
    if t.has(node, "character") and not t.has(node, "double", "integer", "logical"):
        return t.values(node)
    return f"_rb.as_character({t.values(node)}{f', {digits}' * (digits != 15)})"


def _joined(t: Translator, parts: list[Node], separator: str, digits: int) -> str:
    """Return an f-string of single values."""
    if len(parts) == 1 and t.has(parts[0], "character") and not t.has(parts[0], "na"):
        return t(parts[0])
    pieces: list[ast.expr] = []
    for i, part in enumerate(parts):
        pieces += [ast.Constant(separator)] * bool(i and separator)
        if part.text is not None:
            pieces.append(ast.Constant(part.text))
            continue
        is_number = t.has(part, "double") and not t.has(
            part, "character", "na", "infinite", "logical"
        )
        is_plain = t.has(part, "character", "integer", "factor") and not t.has(part, "na", "double")
        text = t(part) if is_number or is_plain else _written(t, part, digits)
        form = ast.JoinedStr([ast.Constant(f".{digits}g")]) if is_number else None
        if is_number and digits != 15:
            text, form = _written(t, part, digits), None
        pieces.append(ast.FormattedValue(ast.parse(text, mode="eval").body, -1, form))
    if whole := _f_string(pieces):
        return whole
    each = (t(p) if p.text is not None else f"str({_written(t, p, digits)})" for p in parts)
    return f"{separator!r}.join([{', '.join(each)}])"


def _f_string(pieces: list[ast.expr]) -> str | None:
    """Return an f-string, if every version of Python takes it."""
    values = [p for p in pieces if isinstance(p, ast.FormattedValue)]
    if not values:
        return repr("".join(str(getattr(p, "value", "")) for p in pieces))
    if not any(re.search(r"[\\\"#]|lambda", ast.unparse(p.value)) for p in values):
        try:
            return tidy(ast.unparse(ast.JoinedStr(pieces)))
        except (UntranslatableError, ValueError):
            pass
    return None


def _over(t: Translator, parts: list[Node], single: object) -> tuple[str, bool]:
    """Return text for each entry of some vectors, and whether that is a comprehension."""
    assert callable(single)
    vectors = [part for part in parts if not t.has(part, SCALAR)]
    if not vectors:
        return single(parts), False
    names = [f"{t.spare('item')}{i + 1 if len(vectors) > 1 else ''}" for i in range(len(vectors))]
    each = {
        v: given(name, Kind(t.facts.kind(v).traits - {"named", "matrix", "list"}, frozenset({1})))
        for v, name in zip(vectors, names, strict=True)
    }
    source = t.zipped(vectors)
    return (
        f"[{single([each.get(part, part) for part in parts])} for {', '.join(names)} in {source}]",
        True,
    )


def _as_result(call: Call, text: str, is_list: bool) -> str:
    if not is_list:
        return text
    return f"{text}[0]" if call.t.has(call.node, SCALAR) else f"np.array({text}, dtype=object)"


def _paste(call: Call) -> str:
    t = call.t
    parts = [value for _, value in call.dots if not (value.is_constant and value.value is None)]
    separator = "" if call.node.head == "paste0" else call["sep"].text
    if separator is None:
        raise UntranslatableError("paste has no rule for a sep that is computed")
    text, is_list = _over(t, parts, lambda each: _joined(t, each, separator, 15))
    if "collapse" in call and is_list:
        return f"{t(call['collapse'])}.join({text})"
    return _as_result(call, text, is_list)


def _sprintf(call: Call) -> str:
    t, form = call.t, call["fmt"].text
    letters = [letter for letter in _CONVERSION.findall(form or "") if letter != "%"]
    if form is None or len(letters) != len(call.dots) or set(letters) - set("dieEfgGs"):
        raise UntranslatableError("sprintf has no rule for such a format")

    def single(parts: list[Node]) -> str:
        values = [
            _written(t, p, 15) if k == "s" else t(p) for k, p in zip(letters, parts, strict=True)
        ]
        pieces: list[ast.expr] = []
        waiting = list(zip(parts, values, strict=True))
        for i, word in enumerate(re.split(r"(%[-+ #0]*\d*(?:\.\d+)?[a-zA-Z%])", form)):
            if i % 2 == 0 or word == "%%":
                pieces.append(ast.Constant(word[: 1 if i % 2 else None]))
                continue
            part, value = waiting.pop(0)
            spec = word[1:].replace("i", "d").replace("-", "<").removesuffix("s")
            spec = ">" + spec if word[-1] == "s" and spec[:1].isdigit() else spec
            spec = spec.replace("d", "d" if t.facts.is_whole(part) else ".0f")
            code = ast.parse(value, mode="eval").body
            pieces.append(
                ast.FormattedValue(code, -1, ast.JoinedStr([ast.Constant(spec)]) if spec else None)
            )
        return _f_string(pieces) or f"{form!r} % ({''.join(f'{value}, ' for value in values)})"

    return _as_result(call, *_over(t, [value for _, value in call.dots], single))


def _format_c(call: Call) -> str:
    t, letter, digits = call.t, call["format"].text, call["digits"].number
    flag, width = call["flag"].text, call["width"].number
    if (
        letter not in ("f", "d", "e", "g")
        or call["big_mark"].text not in ("", ",")
        or flag not in ("", "0", "-")
        or width is None
        or ("digits" in call and digits is None)
    ):
        raise UntranslatableError("formatC has no rule for such a format")
    precision = (
        ".0f"
        if letter == "d"
        else f".{int(digits)}{letter}"
        if digits is not None
        else f".4{letter}"
        if letter != "g"
        else "g"
    )
    form = f"{flag.replace('-', '<')}{int(width) or ''}{call['big_mark'].text}{precision}"
    text = _as_result(
        call, *_over(t, [call["x"]], lambda parts: f"format({t(parts[0])}, {form!r})")
    )
    return t.like(text, call.node, call["x"])


def _digits(call: Call) -> int:
    """Return the digits that the script has asked for with ``options``."""
    is_late = call.node.scope is not None
    calls = (
        n
        for n in call.t.nodes
        if n.head == "options" and (is_late or n.statement < call.node.statement)
    )
    asked = [value.number for node in calls for name, value in node.pairs() if name == "digits"]
    return int(asked[-1] or 7) if asked else 7


def _cat(call: Call) -> str:
    t, separator, digits = call.t, call["sep"].text, _digits(call)
    call.only("...", "sep")
    parts = [value for _, value in call.dots if not (value.is_constant and value.value is None)]
    ending = ", end=''"
    if parts and (parts[-1].text or "").endswith("\n") and separator is not None:
        last = (parts.pop().text or "")[:-1]
        parts += [Node(value=last, is_constant=True, kind=Kind.of("character", 1))] * bool(last)
        ending = ""
    elif separator == "\n":
        ending = ""
    if separator is not None and all(t.has(part, SCALAR) for part in parts):
        return Lines(
            f"print({_joined(t, parts, separator, digits) if parts else repr('')}{ending})"
        )
    items = (
        _written(t, part, digits)
        if t.has(part, SCALAR)
        else f"*_rb.as_character(_rb.combine({t(part)}), {digits})"
        if t.has(part, "list", "NULL")
        else f"*_rb.as_character({t.flat(part)}, {digits})"
        for part in parts
    )
    between = call.fill(", sep={sep}") if "sep" in call else ""
    return Lines(f"print({', '.join(items)}{between}{ending})")


def message_of(call: Call) -> str:
    """Return the text that ``message``, ``warning`` or ``stop`` makes of its arguments."""
    parts = [value for _, value in call.dots]
    if all(call.t.has(part, SCALAR) or not part.kind for part in parts):
        return _joined(call.t, parts, "", 15)
    return f"''.join(_rb.as_character(_rb.combine({', '.join(map(call.t, parts))})))"


def _format(call: Call) -> str:
    if call.t.has(call["x"], "frame", "list", "Date", "POSIXct"):
        raise UntranslatableError("format has no rule for tables and dates")
    options = "".join(f", {name}={call.t(v)}" for name, v in call.given.items() if name != "x")
    if "digits" not in call and _digits(call) != 7:
        options += f", digits={_digits(call)}"
    return f"_rb.format_values({call.t(call['x'])}{options})"


def _each(template: str, argument: str = "x") -> object:
    def rule(call: Call) -> str:
        def single(parts: list[Node]) -> str:
            part = given(_written(call.t, parts[0], 15), Kind.of("character", 1))
            return Call(call.t, call.node, {**call.given, argument: part}, [], call.defaults).fill(
                template
            )

        text, is_list = _over(call.t, [call[argument]], single)
        if is_list and not call.t.has(call.node, "character"):
            return f"np.array({text})"
        return _as_result(call, text, is_list)

    return rule


def _pattern(template: str) -> dict[str, object]:
    def checked(call: Call) -> str:
        pattern = call["pattern"].text
        if call["fixed"].flag is None or pattern is None or "[:" in pattern:
            raise UntranslatableError(f"{call.node.head} has no rule for such a pattern")
        own = template.replace("{pattern}", "re.escape({pattern})") if "fixed" in call else template
        return _each(own)(call)  # type: ignore[operator]

    return {"": checked}


TABLE: Table = {
    "paste paste0(..., sep=' ', collapse=NULL)": _paste,
    "sprintf(fmt, ...)": _sprintf,
    "format(x, trim=FALSE, digits, nsmall, width, big.mark, scientific)": _format,
    "prettyNum(x, big.mark, scientific)": _format,
    "formatC(x, width=0, digits=NULL, format='g', flag='', big.mark='')": _format_c,
    "as.character(x)": "_rb.as_character({x:v})",
    "toString(x)": "', '.join(_rb.as_character({x:p}))",
    "nchar(x)": _each("len({x})"),
    "toupper(x)": _each("{x}.upper()"),
    "tolower(x)": _each("{x}.lower()"),
    "trimws(x)": _each("{x}.strip()"),
    "substr substring(x, start, stop=1000000)": _each("{x}[{start:i} - 1 : {stop:i}]"),
    "startsWith(x, prefix)": _each("{x}.startswith({prefix})"),
    "strsplit(x, split, fixed=FALSE)": {
        "split=''": "[np.array(list(text), dtype=object) for text in {x:p}]",
        "fixed=TRUE": "[np.array(text.split({split}), dtype=object) for text in {x:p}]",
        "": "[np.array(re.split({split}, text), dtype=object) for text in {x:p}]",
    },
    "strrep(x, times)": "{x:s} * {times:i}",
    "gsub(pattern, replacement, x, fixed=FALSE)": _pattern("re.sub({pattern}, {replacement}, {x})"),
    "sub(pattern, replacement, x, fixed=FALSE)": _pattern(
        "re.sub({pattern}, {replacement}, {x}, count=1)"
    ),
    "grepl(pattern, x, fixed=FALSE)": _pattern("bool(re.search({pattern}, {x}))"),
    "cat(..., sep=' ', file, fill, append)": _cat,
    # The options of print change how a value looks, and not what it is.
    "print(x, digits, quote, row.names, ...)": lambda call: Lines(f"print({call.t(call['x'])})"),
    "noquote(obj)": "{obj}",
    "writeLines(text)": "!print(*{text:p}, sep='\\n')",
    "message(...)": lambda call: Lines(f"print({message_of(call)}, file=sys.stderr)"),
    "warning(..., call.)": lambda call: Lines(f"warnings.warn({message_of(call)}, stacklevel=2)"),
    "stop(..., call.)": lambda call: Lines(f"raise ValueError({message_of(call)})"),
    "conditionMessage(c)": "str({c})",
}
