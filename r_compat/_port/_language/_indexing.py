"""Reading and assigning parts of vectors, matrices, lists and data frames."""

from __future__ import annotations

from typing import TYPE_CHECKING

from r_compat._port._language._code import UntranslatableError, minus_one, tidy
from r_compat._port._language._facts import ARRAY, SCALAR
from r_compat._port._language._operators import rising, whole_end
from r_compat._port._language._tree import Kind, Node, given

if TYPE_CHECKING:
    from r_compat._port._language._translator import Translator

# The parts of the objects that have another form in Python.
_FIELDS = {
    "integrate": {"value": "{}[0]", "abs.error": "{}[1]"},
    "uniroot": {"root": "{}.root", "iter": "{}.iterations"},
    "minimum": {"minimum": "{}.x", "objective": "{}.fun"},
    "maximum": {"maximum": "{}.x", "objective": "-{}.fun"},
    "optim": {
        "par": "{}.x",
        "value": "{}.fun",
        "convergence": "{}.status",
        "hessian": "{}.hessian",
    },
    "mde": {"estimate": "{}.estimate", "distance": "{}.distance"},
    "histogram": {name: f"{{}}.{name}" for name in ("breaks", "counts", "density", "mids")},
    "fitdist": {name: f"{{}}.{name}" for name in ("estimate", "sd", "loglik", "aic", "bic", "n")},
    "cm": {name: f"{{}}.{name}" for name in ("means", "cred", "unbiased", "iterative", "weights")},
    "portfolio": {"data": "{}.data", "nodes": "{}.nodes"},
}


def _indices(node: Node) -> list[Node | None]:
    if node.head == "$":
        return [
            Node(value=node[1].name or node[1].text, is_constant=True, kind=Kind.of("character", 1))
        ]
    return [value for name, value in node.pairs()[1:] if name not in ("drop", "exact")]


def _is_negative(t: Translator, index: Node) -> bool:
    negated = index.bare.head == "-" and len(index.bare.arguments) == 1
    return t.has(index, "negative") or (negated and not index.kind)


def _negated(index: Node) -> Node:
    index = index.bare
    if index.head == "-" and len(index.arguments) == 1:
        return index[0].bare
    return Node("-", [index], kind=Kind(index.kind.traits - {"negative"}, index.kind.lengths))


def _position(t: Translator, index: Node | None, size: str) -> str:
    """Return a position, a slice, a mask or an array of positions along an axis of this size."""
    if index is None:
        return ":"
    index = index.bare
    if t.has(index, "logical"):
        return t.plain(index)
    if t.has(index, "factor"):
        return f"pd.Categorical({t(index)}).codes"
    if _is_negative(t, index):
        left_out = _negated(index)
        if left_out.number == 1:
            return "1:"
        if tidy(t(left_out)) == tidy(size):
            return ":-1"
        if left_out.head == ":" and left_out[0].number == 1 and rising(t, left_out):
            return f"{t.integer(left_out[1])}:"
        return f"np.delete(np.arange({size}), {minus_one(t.integers(left_out))})"
    if index.head == ":" and rising(t, index):
        start = "" if index[0].number == 1 else minus_one(t.integer(index[0]))
        return f"{start}:{whole_end(t, index[1])}"
    if (
        index.head == "c"
        and all(part.number for part in index.arguments)
        and len(index.arguments) > 1
    ):
        return str([int(part.number) - 1 for part in index.arguments])
    return "-1" if tidy(t(index)) == tidy(size) else minus_one(t.integers(index))


def _labels(t: Translator, index: Node) -> str:
    return t(index) if t.has(index, SCALAR) else t.listed(index)


def _is_irregular(t: Translator, node: Node, index: Node) -> bool:
    """Whether NumPy would refuse or misread an index: 0, NA, past the end, or a recycled mask."""
    x, kind = t.facts.kind(node[0]), t.facts.kind(index)
    if kind.has("logical"):
        return kind.has("na") or (
            bool(x) and not kind.lengths <= x.lengths and len(kind.lengths) < 30
        )
    past_the_end = node.kind.has("na") and not x.has("na")
    return past_the_end or index.number == 0 or kind.has("na", "zero", "NULL")


def read(t: Translator, node: Node) -> str:
    """Return ``x[i]``, ``x[i, j]``, ``x[[i]]`` or ``x$name``."""
    x, indices = node[0], _indices(node)
    for r_class, fields in _FIELDS.items():
        if t.has(x, r_class):
            return _field(t, node, r_class, fields)
    if indices == [None] or not indices:
        return t(x)
    if t.has(x, "grouped.data"):
        return _grouped(t, node)
    if len(indices) > 1:
        return _read_table(t, node, indices)
    index = indices[0]
    assert index is not None
    if t.has(x, "frame"):
        return _read_columns(t, node, index)
    if t.has(x, "list") or node.head == "$":
        return _read_list(t, node, index)
    if t.has(x, "matrix"):
        if t.has(index, "matrix") and t.has(index, "logical"):
            return f"{t.values(x)}.T[{t.values(index)}.T]"
        if t.has(index, "matrix"):
            places = minus_one(t.integers(index))
            return f"{t.values(x)}[{places}[:, 0], {places}[:, 1]]"
        x = given(t.flat(x), Kind(x.kind.traits - {"matrix", "named"}, x.kind.lengths))
    if _is_irregular(t, node, index):
        return f"_rb.pick({t(x)}, {t.listed(index)})"
    if t.has(index, "character"):
        return f"{t(x)}[{_labels(t, index)}]"
    base = t.array(x)
    position = _position(t, index, f"len({base})")
    if t.has(x, "labelled"):
        return f"{base}.iloc[{position}]"
    if position.startswith("np.delete"):
        return f"np.delete({base}, {minus_one(t.integers(_negated(index)))})"
    return f"{base}[{position}]"


def _field(t: Translator, node: Node, r_class: str, fields: dict[str, str]) -> str:
    index = _indices(node)[0]
    name = index.text if index else None
    found = [key for key in fields if name and key.startswith(name)]
    if node.head == "[" or len(found) != 1:
        raise UntranslatableError(f"this part of the result of {r_class} has no counterpart")
    text = fields[found[0]].format(t(node[0]))
    is_one = found[0] in ("estimate", "par", "sd") and t.has(node, SCALAR)
    return f"np.asarray({text}).item()" if is_one else text


def _grouped(t: Translator, node: Node) -> str:
    x, indices = t(node[0]), _indices(node)
    if len(indices) == 1 and indices[0] and t.has(indices[0], "character") and node.head != "[":
        return f"{x}[{t(indices[0])}]"
    if len(indices) == 1 and node.head == "[" and not t.has(node, "grouped.data"):
        return _read_columns(t, Node("[", [given(f"{x}.to_frame()")], kind=node.kind), node[1])
    rows, columns = indices if len(indices) == 2 else (None, indices[0])
    return f"{x}[{_position(t, rows, f'{x}.shape[0]')}, {_position(t, columns, f'{x}.shape[1]')}]"


def _column(t: Translator, node: Node, text: str) -> str:
    return f"{text}.array" if t.has(node, "factor") else f"{text}.to_numpy()"


def _read_columns(t: Translator, node: Node, index: Node) -> str:
    x = t(node[0])
    if t.has(node, "NULL"):
        return f"{x}.get({t(index)})"
    if t.has(index, "matrix"):
        return f"{x}.to_numpy().T[{t.values(index)}.T]"
    is_text = t.has(index, "character")
    which = _labels(t, index) if is_text else _position(t, index, f"{x}.shape[1]")
    if node.head == "[" and t.has(index, SCALAR) and not _is_negative(t, index):
        which = f"[{which}]"
    text = f"{x}[{which}]" if is_text else f"{x}.iloc[:, {which}]"
    return text if node.head == "[" else _column(t, node, text)


def _read_list(t: Translator, node: Node, index: Node) -> str:
    x, is_dict = t(node[0]), t.has(node[0], "named")
    if t.has(index, "character"):
        if node.head == "[":
            key = t.spare("key")
            return f"{{{key}: {x}[{key}] for {key} in {t.plain(index)}}}"
        return f"{x}.get({t(index)})" if t.has(node, "NULL") else f"{x}[{t(index)}]"
    if node.head == "[":
        return f"_rb.pick({x}, {t.listed(index)})"
    position = _position(t, index, f"len({x})")
    return f"list({x}.values())[{position}]" if is_dict else f"{x}[{position}]"


def _table_key(t: Translator, x: Node, indices: list[Node | None], keep: bool) -> str:
    """Return what follows a matrix or a data frame to select rows and columns."""
    if len(indices) > 2:
        raise UntranslatableError("arrays of three or more dimensions are not covered")
    base = t(x)
    texts = [i is not None and t.has(i, "character") for i in indices]
    by_label = any(texts) and all(i is None or t.has(i, "character", "logical") for i in indices)
    keys, single = [], []
    for axis, (index, is_text) in enumerate(zip(indices, texts, strict=True)):
        is_one = index is not None and t.has(index, SCALAR) and not t.has(index, "logical")
        is_one = is_one and not (index and _is_negative(t, index))
        if index is not None and is_text:
            key = _labels(t, index)
            method = f"{base}.{('index', 'columns')[axis]}.get_{'loc' if is_one else 'indexer'}"
            key = key if by_label else f"{method}({key})"
        else:
            key = _position(t, index, f"{base}.shape[{axis}]")
        keys.append(f"[{key}]" if is_one and keep else key)
        single.append(is_one and not keep)
    if t.has(x, "labelled"):
        return f".{'loc' if by_label else 'iloc'}[{keys[0]}, {keys[1]}]"
    is_slice = [_is_slice(key) for key in keys]
    if not (any(single) or any(is_slice)):
        return f"[np.ix_({keys[0]}, {keys[1]})]"
    return f"[{keys[0]}, {keys[1]}]"


def _is_slice(key: str) -> bool:
    try:
        tidy(f"({key})")
    except UntranslatableError:
        return True
    return False


def _read_table(t: Translator, node: Node, indices: list[Node | None]) -> str:
    x = node[0]
    if any(i and t.has(i, "na") for i in indices):
        raise UntranslatableError("a row or a column is chosen by NA")
    stays = t.has(node, "matrix", "frame")
    text = t(x) + _table_key(t, x, indices, stays)
    if stays or t.has(node, SCALAR) or not node.kind:
        return text
    if all(
        i is None or not t.has(i, SCALAR) or _is_negative(t, i) or t.has(i, "logical")
        for i in indices
    ):
        return f"{text}.squeeze()" if t.has(node, "labelled") else f"np.ravel({text})"
    return _column(t, node, text) if t.has(x, "labelled") and not t.has(node, "named") else text


def write(t: Translator, target: Node, value: Node) -> list[str]:
    """Return the statements for an assignment to part of an object."""
    x, indices = target[0], _indices(target)
    if any(t.has(x, r_class) for r_class in _FIELDS):
        raise UntranslatableError("part of a result is changed")
    removes = value.is_constant and value.value is None
    new = (
        t.scalar(value)
        if t.facts.kind(value).lengths == {1}
        and t.has(value, ARRAY)
        and target.head == "["
        and not t.has(value, "list")
        else t.values(value)
    )
    if t.has(x, "grouped.data"):
        return [f"{_grouped(t, target)} = {new}"]
    if len(indices) > 1:
        return _write_table(t, target, value, new)
    index = indices[0] if indices else None
    if index is None:
        return [f"{t(x)}{'.iloc' * t.has(x, 'labelled')}[:] = {new}"]
    if t.has(x, "frame") and not t.has(index, "matrix"):
        if not t.has(index, "character"):
            index = given(f"{t(x)}.columns[{_position(t, index, f'{t(x)}.shape[1]')}]", index.kind)
        new = t(value) if t.has(value, "factor") else new
        return [f"del {t(x)}[{t(index)}]" if removes else f"{t(x)}[{_labels(t, index)}] = {new}"]
    if (
        (t.has(x, "list") and not t.has(x, "frame"))
        or target.head == "$"
        or (target.kind.has("list") and not target.kind.has("frame"))
    ):
        return _write_list(t, target, index, value, removes)
    if t.has(index, "matrix") and t.has(index, "logical") and t.has(value, SCALAR):
        return [f"{t(x)}[{t(index) if t.has(x, 'labelled') else t.values(index)}] = {new}"]
    is_new_type = t.has(value, "character") != t.has(x, "character") and bool(value.kind)
    lengths = t.facts.kind(value).lengths - {1}
    is_recycled = (
        bool(lengths)
        and not t.has(index, "logical", "negative")
        and not lengths <= index.kind.lengths
    )
    if (
        target.kind.has("grown")
        or x.head is not None
        or not t.has(x, ARRAY)
        or t.has(x, "matrix", "character")
        or is_new_type
        or is_recycled
        or _is_irregular(t, Node("[", [x]), index)
    ):
        return replace(t, x, f"_rb.put({t(x)}, {t.listed(index)}, {new})")
    if t.has(index, "character"):
        return [f"{t(x)}[{_labels(t, index)}] = {new}"]
    position = _position(t, index, f"len({t(x)})")
    return [f"{t(x)}{'.iloc' * t.has(x, 'labelled')}[{position}] = {new}"]


def replace(t: Translator, target: Node, text: str) -> list[str]:
    """Return the statements that give a variable, or part of one, a new value."""
    if target.name:
        return [f"{t.name(target.name)} = {text}"]
    return t.lines(
        Node("<-", [target, given(text, Kind(target.kind.traits, frozenset({2})))]), None
    )


def _write_list(t: Translator, target: Node, index: Node, value: Node, removes: bool) -> list[str]:
    x = target[0]
    if target.head == "[" and not ((t.has(index, SCALAR) and t.has(value, SCALAR)) or removes):
        raise UntranslatableError("several items of a list are assigned at once")
    new = t(value)
    if value.name and t.facts.is_changed(value.name, value.scope):
        new = f"_copy.deepcopy({new})"
    if t.has(index, "character"):
        if removes:
            return [f"{t(x)}.pop({t(index)}, None)"]
        if t.has(x, "named") and not t.has(x, "NULL") and 0 not in x.kind.lengths:
            return [f"{t(x)}[{t(index)}] = {new}"]
        return replace(t, x, f"_rb.put({t(x)} or {{}}, {t(index)}, {new})")
    position = _position(t, index, f"len({t(x)})")
    key = f"list({t(x)})[{position}]" if t.has(x, "named") else position
    if removes:
        return [f"del {t(x)}[{key}]"]
    if target.kind.has("grown"):
        base = f"{t(x)} or []" if t.has(x, "NULL") else t(x)
        return replace(t, x, f"_rb.put({base}, {t(index)}, {new})")
    return [f"{t(x)}[{key}] = {new}"]


def _write_table(t: Translator, target: Node, value: Node, new: str) -> list[str]:
    x, indices = target[0], _indices(target)
    if t.has(x, "frame") and indices[0] is None and indices[1] and t.has(indices[1], SCALAR):
        return write(t, Node("[[", [x, indices[1]], kind=target.kind), value)
    is_next_row = (
        indices[0] is not None
        and indices[1] is None
        and tidy(t(indices[0])) == tidy(f"{t(x)}.shape[0] + 1")
    )
    if t.has(x, "frame") and is_next_row:
        row = (
            f"list({t(value)}.values())" if t.has(value, "list") and t.has(value, "named") else new
        )
        return replace(
            t,
            x,
            (
                f"pd.concat([{t(x)}, pd.DataFrame([{row}], "
                f"columns={t(x)}.columns)], ignore_index=True)"
            ),
        )
    if x.head not in (None, "$", "[["):
        raise UntranslatableError("part of a part of a table is assigned")
    if t.has(x, "frame") and t.has(value, "list"):
        new = (
            f"list({t(value)}.values())"
            if t.has(value, "named") and not t.has(value, "frame")
            else new
        )
    key = _table_key(t, x, indices, False)
    is_block = all(i is None or not t.has(i, SCALAR) for i in indices)
    if is_block and not t.has(value, SCALAR, "matrix", "frame"):
        new = f"_rb.recycle({new}, {t(x)}{key})"
    return [f"{t(x)}{key} = {new}"]
