"""Data frames, factors, tables and files."""

from __future__ import annotations

import re
from contextlib import AbstractContextManager

from r_compat._port._language import SCALAR, Kind, Node, UntranslatableError, given
from r_compat._port._rules._apply import applied
from r_compat._port._rules._table import Call, Table


def column_name(node: Node) -> str:
    """Return the name that R makes for a column that has none."""

    def written(part: Node) -> str:
        if part.head is None:
            return part.name or (f'"{part.text}"' if part.text else f"{part.value:g}")
        inside = [f"{n} = {written(v)}" if n else written(v) for n, v in part.pairs() if v]
        if part.head in ("$", ":", "^", "/") or (
            not part.head[0].isalpha() and len(inside) == 2 and part.head != "["
        ):
            return (part.head if part.head in ("$", ":", "^", "/") else f" {part.head} ").join(
                inside
            )
        return (
            f"{inside[0]}[{', '.join(inside[1:])}]"
            if part.head == "["
            else f"{part.head}({', '.join(inside)})"
        )

    name = re.sub(r"[^\w.]", ".", written(node))
    return name if name[0].isalpha() else f"X{name}"


def _data_frame(call: Call) -> str:
    t, items, rows = call.t, [], ""
    call.only("...", "stringsAsFactors", "check_names", "row_names")
    longest = max(
        (
            max(t.facts.kind(v).lengths, default=0)
            for _, v in call.dots
            if not t.has(v, "matrix", "frame")
        ),
        default=0,
    )
    for name, value in call.dots:
        if t.has(value, "frame") or (t.has(value, "matrix") and t.has(value, "named") and not name):
            items.append(f"**{t(value)}.to_dict('list')")
        elif t.has(value, "matrix"):
            j, column = t.spare("j"), t.spare("column")
            start = f"{name}." if name else "X"
            items.append(
                f"**{{{start!r} + str({j}): {column} for {j}, {column} "
                f"in enumerate({t.values(value)}.T, 1)}}"
            )
        elif t.has(value, "list", "table"):
            raise UntranslatableError("data.frame has no rule for a list or a table")
        else:
            label = name or column_name(value)
            if call["check_names"].flag:
                label = re.sub(
                    r"[^\w.]", ".", label if re.match(r"[^\W\d_]|\.", label) else f"X{label}"
                )
            text = t(value) if t.has(value, "factor") else t.values(value)
            if 1 < max(t.facts.kind(value).lengths, default=0) < longest:
                other = next(v for _, v in call.dots if longest in t.facts.kind(v).lengths)
                text = f"np.resize({text}, len({t(other)}))"
            if t.has(value, "character") and call["stringsAsFactors"].flag:
                text = f"_rb.factor({text})"
            items.append(f"{label!r}: {text}")
        if t.has(value, "labelled") and t.has(call.node, "rownames") and not rows:
            rows = f", index={t(value)}.index"
    if "row_names" in call and t.has(call["row_names"], "character"):
        rows = f", index={t.plain(call['row_names'])}"
    if call.dots and not rows and all(not t.has(value, "array") for _, value in call.dots):
        rows = (
            ", index=[0]"
            if all(t.has(value, SCALAR) or value.kind.lengths == {1} for _, value in call.dots)
            else ""
        )
    return f"pd.DataFrame({{{', '.join(items)}}}{rows})"


def columns_of(call: Call, table: Node, *code: Node) -> AbstractContextManager[None]:
    """Bind those names in some code that are the table's columns."""
    t, bound = call.t, {}
    if (
        table.name is None
        and table.python is None
        and any(p.head in t.facts.habits["random"] for p in table.walk())
    ):
        raise UntranslatableError(
            f"{call.node.head} has no rule for a table that is drawn in place"
        )
    ending = ".to_numpy()" * t.has(table, "frame")
    for part in (part for node in code for part in node.walk() if part.name):
        name = part.name or ""
        if f"column:{name}" in t.facts.kind(table).traits and not t.facts.is_argument(
            name, part.scope if part.scope is not table.scope else None
        ):
            bound[name] = given(
                f"{t(table)}[{name!r}]{'.array' if t.has(part, 'factor') else ending}", part.kind
            )
    return t.binding(bound)


def _with(call: Call) -> str:
    with columns_of(call, call["data"], call["expr"]):
        return call.t.raw(call["expr"])


def _transform(call: Call) -> str:
    with columns_of(call, call["_data"], *(value for _, value in call.dots)):
        new = ", ".join(f"{name!r}: {call.t.values(value)}" for name, value in call.dots)
    return f"{call.t(call['_data'])}.assign(**{{{new}}})"


def _subset(call: Call) -> str:
    t, x = call.t, call["x"]
    if not t.has(x, "frame"):
        return call.fill("{x}[{subset:v}]")
    text = t(x)
    if "subset" in call:
        with columns_of(call, x, call["subset"]):
            text += f"[{t.values(call['subset'])}]"
    if "select" not in call:
        return text
    select = call["select"]
    drops = select.head == "-" and len(select.arguments) == 1
    select = select[0] if drops else select
    if select.head == ":" and select[0].name and not drops:
        return f"{text}.loc[:, {select[0].name!r}:{select[1].name!r}]"
    names = [
        part.name or part.text for part in (select.arguments if select.head == "c" else [select])
    ]
    if not all(f"column:{name}" in t.facts.kind(x).traits for name in names):
        raise UntranslatableError("subset has no rule for a select that is computed")
    return f"{text}.drop(columns={names})" if drops else f"{text}[{names}]"


def terms(node: Node) -> list[str]:
    """Return the variables on one side of a formula."""
    if node.head in ("+", "cbind"):
        return [name for part in node.arguments for name in terms(part)]
    if not node.name or node.name == ".":
        raise UntranslatableError("the formula has terms that are not variables")
    return [node.name]


def _aggregate(call: Call) -> str:
    t, formula = call.t, call["x"]
    group = t.spare("group")
    function = (
        f"lambda {group}: {applied(call, [given(f'{group}.to_numpy()', Kind.of('double', 2))])}"
    )
    if formula.head == "~":
        left, right = terms(formula[0]), terms(formula[1])
        data = call["data"] if "data" in call else call["by"]
        table = f"{t(data)}[{right + left}].dropna()"
    else:
        by = call["by"]
        if by.head != "list" or t.has(formula, "frame", "matrix"):
            raise UntranslatableError("aggregate has no rule with such groups")
        left, right = ["x"], [name or f"Group.{i}" for i, name in enumerate(by.names, 1)]
        columns = zip([*right, "x"], map(t, [*by.arguments, formula]), strict=True)
        table = f"pd.DataFrame({{{', '.join(f'{k!r}: {v}' for k, v in columns)}}})"
    text = f"{table}.groupby({right[::-1]}, observed=True)[{left}].agg({function}).reset_index()"
    return text + f"[{right + left}]" * (len(right) > 1)


def _ave(call: Call) -> str:
    groups = call.fill("pd.Series({x:v}).groupby([{...:v}])")
    function = "'mean'"
    if "FUN" in call:
        group, call.dots = call.t.spare("group"), []
        values = given(f"{group}.to_numpy()", Kind.of("double", 2))
        function = f"lambda {group}: {applied(call, [values])}"
    return f"{groups}.transform({function}).to_numpy()"


def _expand_grid(call: Call) -> str:
    names = [name or f"Var{i}" for i, (name, _) in enumerate(call.dots, 1)]
    values = ", ".join(call.t.plain(value) for _, value in reversed(call.dots))
    return (
        f"pd.MultiIndex.from_product([{values}], names={names[::-1]})"
        f".to_frame(index=False)[{names}]"
    )


def _read(separator: str, decimal: str, has_header: bool) -> object:
    def rule(call: Call) -> str:
        t = call.t
        options = [t(call["file"]) if "file" in call else f"io.StringIO({t(call['text'])})"]
        sep = call["sep"].text if "sep" in call else separator
        header = call["header"].flag if "header" in call else has_header
        if sep is None or header is None:
            raise UntranslatableError(f"{call.node.head} has no rule for a layout that is computed")
        options += [f"sep={sep or chr(92) + 's+'!r}"] * (sep != ",")
        options += [f"decimal={t(call['dec']) if 'dec' in call else repr(decimal)}"] * (
            "dec" in call or decimal != "."
        )
        options += ["header=None"] * (not header)
        options += ["comment='#'"] * (call.node.head == "read.table")
        missing = t.listed(call["na_strings"]) if "na_strings" in call else "'NA'"
        options += [
            f"na_values=[*np.ravel({missing}), '']"
            if "na_strings" in call
            else "na_values=['NA', '']",
            "keep_default_na=False",
        ]
        for r_name, name in (("skip", "skiprows"), ("nrows", "nrows")):
            options += [f"{name}={t.integer(call[r_name])}"] if r_name in call else []
        options += [f"encoding={t(call['fileEncoding'])}"] if "fileEncoding" in call else []
        if "row_names" in call:
            options.append(f"index_col={t.integer(call['row_names'])} - 1")
        text = f"pd.read_csv({', '.join(options)})"
        if "col_names" in call:
            text += f".set_axis({t.plain(call['col_names'])}, axis=1)"
        elif not header:
            text += ".rename(columns=lambda j: f'V{j + 1}')"
        elif call["check_names"].flag and any(
            re.search(r"^column:(X\d|.*\.)", trait) for trait in call.node.kind.traits
        ):
            text += (
                r".rename(columns=lambda name: re.sub(r'^(?=[\d_])', "
                r"'X', re.sub(r'[^\w.]', '.', name)))"
            )
        if call["stringsAsFactors"].flag:
            text += ".apply(lambda c: c if pd.api.types.is_numeric_dtype(c) else _rb.factor(c))"
        return text

    return rule


_READ = (
    "(file, header, sep, dec, row.names, col.names, na.strings, nrows, skip, check.names=TRUE, "
    "stringsAsFactors=FALSE, fileEncoding, text)"
)
TABLE: Table = {
    "data.frame(..., row.names, check.names=TRUE, stringsAsFactors=FALSE)": _data_frame,
    "as.data.frame(x)": {
        "x:table x:matrix": (
            "{x}.T.stack().rename_axis(['Var2', 'Var1'])"
            ".reset_index(name='Freq')[['Var1', 'Var2', 'Freq']]"
        ),
        "x:table": "{x}.rename_axis('Var1').reset_index(name='Freq')",
        "x:named": "pd.DataFrame({x})",
        "x:matrix": "pd.DataFrame({x}).rename(columns=lambda j: f'V{j + 1}')",
    },
    "with(data, expr)": _with,
    "transform(_data, ...)": _transform,
    "subset(x, subset, select)": _subset,
    "aggregate(x, by, FUN, ..., data)": _aggregate,
    "expand.grid(...)": _expand_grid,
    "str(object)": {"object:frame": "!{object}.info()", "": "!print(repr({object}))"},
    "addmargins(A)": {
        "A:matrix": "{A}.assign(Sum={A}.sum(axis=1)).T.assign(Sum=lambda rows: rows.sum(axis=1)).T",
        "": "_rb.combine({A}, {'Sum': {A}.sum()})",
    },
    "merge(x, y, by, all.x=FALSE)": {
        "by all_x=TRUE": (
            "{x}.set_index({by:l}).reset_index().merge({y}, how='left', on={by:l}, sort=True)"
        ),
        "by": "{x}.set_index({by:l}).reset_index().merge({y}, on={by:l}, sort=True)",
        "": (
            "{x}.set_index(list({x}.columns.intersection({y}.columns)))"
            ".reset_index().merge({y}, sort=True)"
        ),
    },
    "is.data.frame(x)": "isinstance({x}, pd.DataFrame)",
    "ave(x, ..., FUN)": _ave,
    "complete.cases(x)": "pd.DataFrame({x}).notna().all(axis=1).to_numpy()",
    "split(x, f)": {
        "x:frame": "dict(list({x}.groupby(_rb.factor({f}), observed=False)))",
        "": "_rb.tapply({x}, {f}, np.copy).to_dict()",
    },
    "factor as.factor(x, levels, labels)": {
        "levels labels": "_rb.factor({x:v}, {levels:l}, {labels:l})",
        "levels": "_rb.factor({x:v}, {levels:l})",
        "labels": "_rb.factor({x:v}, labels={labels:l})",
        "": "_rb.factor({x})",
    },
    "levels(x)": "np.array({x}.categories, dtype=object)",
    "nlevels(x)": "len({x}.categories)",
    "cut(x, breaks, labels=NULL, include.lowest=FALSE, right=TRUE)": {
        "labels=FALSE": "_rb.cut({x:v}, {breaks:l}, None, {right}, {include_lowest}).codes + 1",
        "labels:character": "_rb.cut({x:v}, {breaks:l}, {labels:l})",
        "x": "_rb.cut({x:v}, {breaks:l})",
        "": (
            "_rb.cut({x:v}, {breaks:l}, {labels:l}, right={right}, include_lowest={include_lowest})"
        ),
    },
    "table(...)": lambda call: (
        f"_rb.table({', '.join(call.t(value) for _, value in call.dots)})"
        if not {"useNA", "exclude", "dnn"} & {name for name, _ in call.dots}
        else call.only()
    ),
    "prop.table proportions(x, margin=NULL)": {
        "margin=1": "{x} / {x:v}.sum(axis=1, keepdims=True)",
        "margin=2": "{x} / {x:v}.sum(axis=0)",
        "": "{x} / {x:v}.sum()",
    },
    "read.csv" + _READ: _read(",", ".", True),
    "read.csv2" + _READ: _read(";", ",", True),
    "read.delim" + _READ: _read("\t", ".", True),
    "read.table" + _READ: _read("", ".", False),
    "scan(file, what, sep, skip=0, quiet, text)": {
        **{
            f"{source} {sep} {quiet}": (
                "np.array(" + text + ".replace({sep}, ' ')" * bool(sep) + ".split(), dtype=float)"
            )
            for source, text in (
                ("text", "{text}"),
                ("file skip", "Path({file}).read_text().split('\\n', {skip:i})[-1]"),
                ("file", "Path({file}).read_text()"),
            )
            for sep in ("sep", "")
            for quiet in ("quiet=TRUE", "")
        }
    },
    "readLines(con)": "np.array(Path({con}).read_text().splitlines(), dtype=object)",
    "file.path(...)": "'/'.join([{...}])",
    "file.exists(x)": "Path({x}).exists()",
    "write.csv(x, file, row.names=TRUE)": {
        "row_names=FALSE": "!pd.DataFrame({x}).to_csv({file}, index=False, na_rep='NA')",
        "x:rownames": "!{x}.to_csv({file}, na_rep='NA')",
        "": "!pd.DataFrame({x}).rename(index=lambda i: i + 1).to_csv({file}, na_rep='NA')",
    },
}
