"""Matrices. One with row or column names is a DataFrame."""

from __future__ import annotations

import numpy as np

from r_compat._port._language import ARRAY, SCALAR, Kind, Node, UntranslatableError, given
from r_compat._port._rules._apply import applied
from r_compat._port._rules._table import Call, Table


def _matrix(call: Call) -> str:
    t, data = call.t, call["data"]
    sizes = [t.integer(call[name]) if name in call else "-1" for name in ("nrow", "ncol")]
    shape = "(-1, 1)" if sizes == ["-1", "-1"] else f"({sizes[0]}, {sizes[1]})"
    by_row = call["byrow"].flag
    if by_row is None:
        raise UntranslatableError("matrix has no rule for a byrow that is computed")
    width = (
        call["ncol"].number
        if "ncol" in call
        else "nrow" in call and call["nrow"].number and len(data.arguments) / call["nrow"].number
    )
    is_written_out = (
        data.head == "c"
        and t.facts.is_listed(data)
        and not any(data.names)
        and t.has(data, "double")
    )
    if by_row and is_written_out and width and len(data.arguments) in call.node.kind.lengths:
        rows = np.reshape(list(map(t, data.arguments)), (-1, int(width)))
        text = f"np.array([{', '.join('[' + ', '.join(row) + ']' for row in rows)}], dtype=float)"
    elif t.has(data, "list"):
        text = f"np.fromiter({t.iterated(data)}, object).reshape({shape}, order={'FC'[by_row]!r})"
    elif t.has(data, SCALAR):
        dtype = (
            "object"
            if t.has(data, "character")
            else "float"
            if t.has(data, "double", "na", "constant")
            else ""
        )
        shape = shape.replace("-1", "1")
        text = f"np.full({shape}, {t(data)}{f', dtype={dtype}' * bool(dtype)})"
        text = f"np.zeros({shape})" if data.number == 0 and dtype else text
    else:
        values = t.flat(data)
        if t.has(data, "double") and not t.facts.is_float(data):
            values += ".astype(float)"
        if "-1" not in sizes and data.kind.lengths != call.node.kind.lengths:
            values = f"np.resize({values}, {sizes[0]} * {sizes[1]})"
        text = f"{values}.reshape({shape}{'' if by_row else ', order=' + repr('F')})"
        text += ".copy()" * (data.name is not None and values == t(data))
    return _with_names(call, text, "dimnames") if "dimnames" in call else text


def _with_names(call: Call, text: str, argument: str) -> str:
    names = call[argument]
    if names.head != "list" or len(names.arguments) != 2:
        raise UntranslatableError("dimnames is not written out as a list")

    def written(part: Node) -> str:
        is_text = call.t.has(part, "character") and call.t.has(part, ARRAY)
        return call.t.listed(part) if is_text else f"_rb.as_character({call.t.plain(part)})"

    labels = [
        f"{axis}={written(part)}"
        for axis, part in zip(("index", "columns"), names.arguments, strict=True)
        if not call.t.has(part, "NULL")
    ]
    return f"pd.DataFrame({text}, {', '.join(labels)})"


def _bind(call: Call) -> str:
    t, head, parts = call.t, call.node.head, [value for _, value in call.dots]
    call.only("...")
    named = [
        (name or (value.name if not t.has(value, "matrix", "frame", "NULL") else "") or "", value)
        for name, value in call.dots
    ]
    if t.has(call.node, "frame"):
        if head == "rbind":
            if not all(t.has(part, "frame", "NULL") for part in parts):
                raise UntranslatableError("rbind has no rule for a data frame and a vector")
            return f"pd.concat([{', '.join(map(t, parts))}], ignore_index=True)"
        text = t(parts[0])
        for name, value in named[1:]:
            if not t.has(parts[0], "frame") or not (name or t.has(value, "labelled")):
                raise UntranslatableError("cbind has no rule for a column without a name")
            new = f"{{{name!r}: {t.values(value)}}}" if name else f"{t(value)}.to_dict('list')"
            text += f".assign(**{new})"
        return text
    if t.has(call.node, "list"):
        raise UntranslatableError("matrices of lists are not covered")
    lengths = {t.facts.kind(part).lengths for part in parts if not t.has(part, "matrix")}
    is_even = len(lengths) <= 1 and all(t.has(part, ARRAY) for part in parts)
    if is_even and not t.has(call.node, "named", "character"):
        stack = "column_stack" if head == "cbind" else "vstack"
        return f"np.{stack}([{', '.join(map(t.values, parts))}])"
    if all(name for name, _ in named) and len(dict(named)) == len(named):
        return f"_rb.{head}({{{', '.join(f'{n!r}: {t(v)}' for n, v in named)}}})"
    items = (f"{{{name!r}: {t(value)}}}" if name else t(value) for name, value in named)
    return f"_rb.{head}({', '.join(items)})"


def _outer(call: Call) -> str:
    t = call.t
    x, y = t.flat(call["X"]), t.flat(call["Y"])
    if "FUN" not in call or call["FUN"].text == "*":
        text = f"np.outer({x}, {y})"
    elif call["FUN"].text in ("+", "-", "/"):
        text = f"{x}[:, None] {call['FUN'].text} {y}"
    else:
        kinds = [Kind(t.facts.kind(call[k]).traits - {"named"}, frozenset({2})) for k in "XY"]
        pairs = (
            given(f"np.repeat({x}, len({y}))", kinds[0]),
            given(f"np.tile({y}, len({x}))", kinds[1]),
        )
        text = f"np.reshape({applied(call, list(pairs))}, (len({x}), -1))"
    axes = [
        f"{axis}={t(call[k])}.index"
        for axis, k in (("index", "X"), ("columns", "Y"))
        if t.has(call[k], "labelled")
    ]
    return f"pd.DataFrame({text}, {', '.join(axes)})" if axes else text


def _margins(function: str, axis: int) -> dict[str, str]:
    return {
        "x:labelled :named": f"{{x}}.{function}(axis={axis}, skipna={{na_rm}})",
        "na_rm=TRUE": f"np.nan{function}({{x:v}}, axis={axis})",
        "": f"{{x:v}}.{function}(axis={axis})",
    }


def _sweep(call: Call) -> str:
    sign = call["FUN"].text or call["FUN"].name
    if sign not in ("+", "-", "*", "/") or call["MARGIN"].number not in (1, 2):
        raise UntranslatableError("sweep has no rule with this function")
    return call.fill(f"{{x}} {sign} {{STATS:p}}" + "[:, None]" * (call["MARGIN"].number == 1))


def _axis(name: str) -> dict[str, str]:
    return {
        "value=NULL": (
            f"pd.DataFrame({{x}}).set_axis(range({{x}}.shape[{int(name == 'columns')}]), "
            f"axis={name!r})"
        ),
        "value:character": f"pd.DataFrame({{x}}).set_axis({{value:p}}, axis={name!r})",
        "": f"pd.DataFrame({{x}}).set_axis(_rb.as_character({{value:p}}), axis={name!r})",
    }


TABLE: Table = {
    "matrix(data=NA, nrow, ncol, byrow=FALSE, dimnames=NULL)": _matrix,
    "array(data=NA, dim)": {":matrix": "_rb.recycle(1.0 * {data:v}, np.empty({dim:ii}))"},
    "cbind rbind(..., deparse.level=1)": _bind,
    "t(x)": {
        "x:matrix,frame": "{x}.T",
        "x:labelled": "{x}.to_frame().T.reset_index(drop=True)",
        "": "{x:p}[None, :]",
    },
    "dim(x)": "np.array({x}.shape)",
    "nrow(x)": "{x}.shape[0]",
    "NROW(x)": "len({x:a})",
    "ncol(x)": "{x}.shape[1]",
    "dim<-(x, value)": "np.reshape({x:r}, {value:ii}, order='F')",
    "colnames(x)": "np.array({x}.columns, dtype=object)",
    "rownames row.names(x)": {
        "x:rownames": "np.array({x}.index, dtype=object)",
        "x:frame": "_rb.as_character({x}.index + 1)",
    },
    "colnames<-(x, value)": _axis("columns"),
    "rownames<- row.names<-(x, value)": _axis("index"),
    "dimnames<-(x, value)": lambda call: _with_names(call, call.t.values(call["x"]), "value"),
    "diag(x, nrow)": {
        "x:matrix": "np.diag({x}).copy()",
        "nrow": "{x:v} * np.eye({nrow:i})",
        "x:scalar": "np.eye({x:i})",
        "": "np.diag({x:p})",
    },
    "diag<-(x, value)": "np.where(np.eye(*{x}.shape), {value:v}, {x:v}) ~~x",
    "solve(a, b)": {
        "b:matrix": "np.linalg.solve({a}, {b})",
        "b :named": "pd.Series(np.linalg.solve({a}, {b}), {a}.columns)",
        "b": "np.linalg.solve({a}, {b})",
        ":named": "pd.DataFrame(np.linalg.inv({a}), {a}.columns, {a}.index)",
        "": "np.linalg.inv({a})",
    },
    "eigen(x)": (
        "{'values': np.array(sorted(np.real_if_close(np.linalg.eigvals({x})), "
        "key=abs, reverse=True))}"
    ),
    "det(x)": "np.linalg.det({x})",
    "chol(x)": "np.linalg.cholesky({x}).T ~~x",
    "crossprod(x, y=NULL)": {
        "y": "np.c_[{x:v}].T @ np.c_[{y:v}]",
        "": "np.c_[{x:v}].T @ np.c_[{x:v}]",
    },
    "outer %o%(X, Y, FUN, ...)": _outer,
    "drop(x)": {":scalar": "np.asarray({x}).item()", "": "np.squeeze({x})"},
    "as.matrix(x)": {"x:frame,matrix": "{x}", "": "{x:p}[:, None]"},
    "row(x)": "np.indices({x}.shape)[0] + 1",
    "col(x)": "np.indices({x}.shape)[1] + 1",
    "upper.tri(x, diag=FALSE)": "~np.tri(*{x}.shape, -int({diag}), dtype=bool)",
    "lower.tri(x, diag=FALSE)": "np.tri(*{x}.shape, int({diag}) - 1, dtype=bool)",
    "rowSums(x, na.rm=FALSE)": _margins("sum", 1),
    "colSums(x, na.rm=FALSE)": _margins("sum", 0),
    "rowMeans(x, na.rm=FALSE)": _margins("mean", 1),
    "colMeans(x, na.rm=FALSE)": _margins("mean", 0),
    "sweep(x, MARGIN, STATS, FUN='-')": _sweep,
}
