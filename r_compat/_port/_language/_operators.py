"""Arithmetic, comparisons, logic and sequences."""

from __future__ import annotations

from typing import TYPE_CHECKING

from r_compat._port._language._code import UntranslatableError, plus
from r_compat._port._language._facts import SCALAR
from r_compat._port._language._tree import Node

if TYPE_CHECKING:
    from r_compat._port._language._translator import Translator

OTHERS = ("&&", "||", ":", "%*%")
_SIGNS = {"^": "**", "%%": "%", "%/%": "//"}
_UFUNCS = {
    "/": "divide",
    "^": "float_power",
    "%%": "mod",
    "%/%": "floor_divide",
    "&": "logical_and",
    "|": "logical_or",
}


def translate(t: Translator, node: Node) -> str:
    """Return a call of an operator."""
    head = node.head or ""
    if head == "(":
        return t.raw(node[0])
    if head == ":":
        ends = rising(t, node)
        return (
            f"np.arange({ends})" if ends else f"_pa.seq({t.scalar(node[0])}, {t.scalar(node[1])})"
        )
    if head in ("&&", "||"):
        return f" {'and' if head == '&&' else 'or'} ".join(map(t.scalar, node.arguments))
    if head == "%*%":
        return _product(t, node)
    if any(t.has(part, "Date", "POSIXct", "ts", "ordered") for part in node.arguments):
        raise UntranslatableError("arithmetic on dates, time series and ranks is not covered")
    if head == "!":
        if t.has(node[0], SCALAR):
            return f"not {t(node[0])}"
        is_mask = t.has(node[0], "logical") and t.has(node[0], "array") and not t.has(node[0], "na")
        return f"~{t(node[0])}" if is_mask else f"np.logical_not({t(node[0])})"
    if len(node.arguments) == 1:
        return f"{head}{_counted(t, node[0], t(node[0]))}"
    return _binary(t, node)


def rising(t: Translator, node: Node) -> str | None:
    """Return the arguments of ``range`` for ``a:b``, if it runs upwards in whole numbers."""
    first, last = node.arguments
    if t.has(node, "falling", "double") or not (first.number is not None or t.has(node, "integer")):
        return None
    if first.number is not None and last.number is not None and first.number > last.number:
        return None
    if first.number is not None and first.number % 1:
        return None
    if not t.facts.is_whole(last) and last.number is None and t.has(node, "negative"):
        return None
    if first.number is None and max(node.kind.lengths, default=0) < 2:
        return None
    end = plus(whole_end(t, last), 1)
    return end if first.number == 0 else f"{t.integer(first)}, {end}"


def whole_end(t: Translator, last: Node) -> str:
    """R's a:b reaches an end that is missed by rounding, as 0.3 / 0.1 is."""
    if last.bare.head in ("/", "*") and not t.facts.is_whole(last):
        return f"int({t.scalar(last)} + 1e-7)"
    return t.integer(last)


def _counted(t: Translator, node: Node, text: str) -> str:
    """R adds and subtracts truth values as numbers, and NumPy does not."""
    return f"(1 * {text})" if t.has(node, "logical") and not node.is_constant else text


def _binary(t: Translator, node: Node) -> str:
    head, facts = node.head or "", t.facts
    a, b = node.arguments
    left, right = t(a), t(b)
    # pandas matches two sides by their labels, and R by their positions.
    if facts.is_labelled(a) and facts.is_labelled(b):
        keeps_right = t.has(b, "matrix", "frame") and not t.has(a, "matrix", "frame")
        left, right = (t.values(a), right) if keeps_right else (left, t.values(b))
    left, right = (t.values(x) if t.has(x, "factor") else s for x, s in ((a, left), (b, right)))
    tables = [t.has(part, "matrix", "frame") for part in (a, b)]
    lengths = [facts.kind(part).lengths - {0, 1} for part in (a, b)]
    if tables[0] != tables[1] and not t.has(b if tables[0] else a, SCALAR):
        table, vector = (a, b) if tables[0] else (b, a)
        spread = f"_rb.recycle({t.values(vector)}, {t(table)})"
        left, right = (left, spread) if tables[0] else (spread, right)
    elif not any(tables) and all(lengths) and lengths[0] != lengths[1]:
        if max(lengths[0]) > max(lengths[1]) and not lengths[0] > lengths[1]:
            right = f"np.resize({t.values(b)}, len({left}))"
        elif not (lengths[0] < lengths[1] or lengths[0] > lengths[1]):
            left = f"np.resize({t.values(a)}, len({right}))"
    if head in ("+", "-") and t.has(a, "logical") and t.has(b, "logical"):
        left = _counted(t, a, left)
    if head in ("&", "|") and not all(t.has(x, "logical") and not t.has(x, "na") for x in (a, b)):
        return f"np.{_UFUNCS[head]}({left}, {right})"
    # Python's own numbers refuse 1 / 0 and (-8) ** 0.5, where R gives Inf and NaN.
    is_refused = t.has(node, "infinite", "na") or (head != "^" and t.has(b, "zero"))
    if head in _SIGNS.keys() | {"/"} and t.has(node, SCALAR) and is_refused:
        return f"np.{_UFUNCS[head]}({left}, {right})"
    if head == "^" and not (facts.is_whole(node) or facts.is_float(a) or facts.is_float(b)):
        return _power(t, node, left, right)
    return f"{left} {_SIGNS.get(head, head)} {right}"


def _power(t: Translator, node: Node, left: str, right: str) -> str:
    """A power of NumPy's ints overflows without a word, and refuses a negative exponent."""
    a, b = node.arguments
    if a.number is not None:
        return f"({float(a.number)!r}) ** {right}"
    if b.number is not None:
        is_safe = t.has(node, "complex") or (b.number == 2 and not t.has(a, "integer"))
        return f"{left} ** ({right if is_safe else repr(float(b.number))})"
    if t.has(node, "complex"):
        return f"{left} ** {right}"
    return f"np.float_power({left}, {right})"


def _product(t: Translator, node: Node) -> str:
    """R's product is always a matrix."""
    a, b = node.arguments
    left, right = t.plain(a), t.plain(b)
    if not t.has(a, "matrix"):
        is_column = t.has(b, "matrix") and t.facts.kind(node).lengths > t.facts.kind(b).lengths
        left = f"{left}[:, None]" if is_column else f"{left}[None, :]"
    elif t.has(a, "flat"):
        left = f"np.atleast_2d({left})"
    if t.has(b, "matrix") and t.has(b, "flat"):
        right = f"np.c_[{right}]"
    text = f"{left} @ {right if t.has(b, 'matrix') else right + '[:, None]'}"
    if not t.has(node, "named"):
        return text
    rows = f", index={t(a)}.index" if t.has(a, "rownames") else ""
    has_columns = t.has(b, "matrix") and t.has(b, "named")
    return f"pd.DataFrame({text}{rows}{f', columns={t(b)}.columns' * has_columns})"
