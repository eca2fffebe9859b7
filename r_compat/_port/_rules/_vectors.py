"""Making vectors and lists, and asking about them."""

from __future__ import annotations

from r_compat._port._language import SCALAR, Node, Translator, UntranslatableError
from r_compat._port._rules._table import Call, Table


def as_dict(t: Translator, pairs: list[tuple[str, Node]], convert: object = None) -> str:
    """Return a dict of named arguments."""
    write = convert if callable(convert) else t
    return "{" + ", ".join(f"{name!r}: {write(value)}" for name, value in pairs) + "}"


def _c(call: Call) -> str:
    t, node, pairs = call.t, call.node, call.dots
    if not pairs:
        return "None"
    if any(value.name == "..." for _, value in pairs):
        items = ["*args, kwargs" if value.name == "..." else t(value) for _, value in pairs]
        return f"_rb.combine({', '.join(items)})"
    if t.has(node, "list"):
        return _joined_lists(call)
    if t.has(node, "factor"):
        raise UntranslatableError("c has no rule for factors")
    if len(pairs) == 1 and not pairs[0][0]:
        return t.flat(node[0]) if t.has(node[0], "matrix") else t(node[0])
    is_text = t.has(node, "character") or any(t.has(value, "character") for _, value in pairs)
    is_mixed = is_text and not all(t.has(value, "character", "na") for _, value in pairs)
    names = [name for name, _ in pairs]
    if t.facts.is_listed(node) and not is_mixed:
        items = ["None" if is_text and v.is_constant and not v.text else t(v) for _, v in pairs]
        is_float = t.has(node, "double") or not (node.kind or is_text or t.has(node[0], "logical"))
        needs_type = is_float and not any(t.facts.is_float(value) for _, value in pairs)
        dtype = ", dtype=object" if is_text else ", dtype=float" * needs_type
        if all(names) and len(set(names)) == len(names):
            return f"pd.Series({as_dict(t, pairs)}{dtype})"
        labels = f", {names!r}" if any(names) else ""
        return f"{'pd.Series' if labels else 'np.array'}([{', '.join(items)}]{labels}{dtype})"
    needs_rules = any(t.has(value, "labelled", "NULL", "matrix") for _, value in pairs)
    if needs_rules or any(names) or is_text:
        items = [f"{{{name!r}: {t(value)}}}" if name else t(value) for name, value in pairs]
        return f"_rb.combine({', '.join(items)})"
    return f"np.r_[{', '.join(t(value) for _, value in pairs)}]"


def _joined_lists(call: Call) -> str:
    t, pairs = call.t, [(n, v) for n, v in call.dots]
    if t.has(call.node, "named"):
        if not all(name or t.has(value, "named", "NULL", "list") for name, value in pairs):
            raise UntranslatableError("a list has names for only some of its items")
        return "{" + ", ".join(f"{n!r}: {t(v)}" if n else f"**dict({t(v)})" for n, v in pairs) + "}"
    items = (
        t(v) if t.has(v, SCALAR) else f"*({t(v)} or [])" if t.has(v, "NULL") else f"*{t(v)}"
        for _, v in pairs
    )
    return f"[{', '.join(items)}]"


def _list(call: Call) -> str:
    names = [name for name, _ in call.dots]
    if [value.name for _, value in call.dots] == ["..."]:
        return "kwargs" if call.t.has(call.node, "named") else "list(args)"
    if not any(names):
        return call.fill("[{...}]")
    if not all(names) or len(set(names)) < len(names):
        raise UntranslatableError("a list has names for only some of its items")
    return as_dict(call.t, call.dots)


def _seq(call: Call) -> str:
    call.only("from", "to", "by", "length_out", "along_with")
    if {*call.given} == {"from", "to", "length_out"}:
        return call.fill("np.linspace({from:s}, {to:s}, {length_out:i})")
    in_order = [name for name in ("from", "to") if name in call and "from" in call]
    own = [call.t.values(call[name]) for name in in_order]
    own += [f"{name}={call.t.values(v)}" for name, v in call.given.items() if name not in in_order]
    return f"_pa.seq({', '.join(own)})"


def _rep(call: Call) -> str:
    t, x = call.t, call["x"]
    if t.has(x, "list"):
        call.only("x", "times")
        return call.fill("_copy.deepcopy({x}) * {times:i}")
    if t.has(x, "factor"):
        raise UntranslatableError("rep has no rule for factors")
    dtype = ", dtype=object" if t.has(x, "character") else ""
    is_int = t.has(x, "double") and not t.facts.is_float(x)
    if t.has(x, SCALAR) and {*call.given} == {"x", "times"}:
        if x.number == 0 and is_int:
            return call.fill("np.zeros({times:i})")
        return call.fill(f"np.full({{times:i}}, {{x}}{dtype or ', dtype=float' * is_int})")

    def repeated(text: str) -> str:
        if "each" in call:
            text = f"np.repeat({text}, {t.integer(call['each'])})"
        if "length_out" in call:
            return f"np.resize({text}, {t.integer(call['length_out'])})"
        if "times" in call:
            is_one = t.facts.kind(call["times"]).lengths <= {1}
            times = t.integer(call["times"]) if is_one else t.integers(call["times"])
            return f"np.{'tile' if is_one else 'repeat'}({text}, {times})"
        return text

    values = repeated(t.flat(x)) + ".astype(float)" * is_int
    return (
        f"pd.Series({values}, {repeated(t(x) + '.index')})"
        if t.has(x, "labelled") and not t.has(x, "matrix")
        else values
    )


def _order(call: Call) -> str:
    t, keys = call.t, [value for _, value in call.dots]
    if "decreasing" in call and not call["decreasing"].flag:
        call.only("...")
    sign = "-" * ("decreasing" in call)
    texts = [
        sign
        + (f"_rb.factor({t(key)}).codes" if t.has(key, "character", "factor") else t.plain(key))
        for key in keys
    ]
    if len(keys) == 1:
        return f"np.argsort({texts[0]}, kind='stable') + 1"
    return f"np.lexsort(({', '.join(reversed(texts))})) + 1"


def _ends(call: Call) -> str:
    call.only("x", "n")
    x, n = call.t.array(call["x"]), call.t.integer(call["n"])
    is_head = call.node.head == "head"
    if call.t.has(call["x"], "list") and not call.t.has(call["x"], "frame"):
        raise UntranslatableError(f"{call.node.head} has no rule for lists")
    x += ".iloc" * call.t.has(call["x"], "labelled")
    if call["n"].number == 1 and not call.t.has(call["x"], "matrix", "frame"):
        return f"{x}[{0 if is_head else -1}]"
    if (number := call["n"].number) is not None and not is_head:
        return f"{x}[{-int(number)}:]" if number else f"{x}[:0]"
    return f"{x}[:{n}]" if is_head else f"{x}[-{n} or len({x.removesuffix('.iloc')}):]"


def _names(call: Call) -> str:
    inner = call["x"].bare
    if inner.head in ("which.max", "which.min") and call.t.has(inner[0], "labelled"):
        return f"np.array([{call.t(inner[0])}.idx{inner.head[6:]}()])"
    if not call.t.has(inner, "labelled", "list"):
        raise UntranslatableError("it asks for names that a single number does not keep in Python")
    return call.fill("np.array(list({x}.keys()), dtype=object)")


def _ifelse_unknown(call: Call) -> str:
    """A comparison with NaN is false in NumPy, and NA in R."""
    t, test = call.t, call["test"].bare
    if test.head not in ("==", "!=", "<", "<=", ">", ">="):
        raise UntranslatableError("ifelse has no rule for such a test with missing values")
    unknown = " | ".join(
        f"pd.isna({t.values(side)})" for side in test.arguments if t.has(side, "na")
    )
    blank = "None" if t.has(call.node, "character") else "np.nan"
    chosen = call.fill("np.where({test:v}, {yes:v}, {no:v})")
    return t.like(f"np.where({unknown}, {blank}, {chosen})", call.node, test)


_TEXT = "_rb.as_character({value:p})"
TABLE: Table = {
    "c(...)": _c,
    "list(...)": _list,
    "seq seq.int(from, to, by, length.out, along.with)": _seq,
    "seq_len(length.out)": "np.arange(1, {length_out:i} + 1)",
    "seq_along(along.with)": {
        "along_with:frame": "np.arange(1, {along_with}.shape[1] + 1)",
        "along_with:list": "np.arange(1, len({along_with}) + 1)",
        "": "np.arange(1, len({along_with:r}) + 1)",
    },
    "rep(x, times, length.out, each)": _rep,
    "rep_len(x, length.out)": "np.resize({x:r}, {length_out:i})",
    "numeric double(length=0)": "np.zeros({length:i})",
    "integer(length=0)": "np.zeros({length:i}, dtype=int)",
    "logical(length=0)": "np.zeros({length:i}, dtype=bool)",
    "character(length=0)": "np.full({length:i}, '', dtype=object)",
    "vector(mode='logical', length=0)": {
        "mode='list'": "[None] * {length:i}",
        "mode='numeric'": "np.zeros({length:i})",
        "mode='double'": "np.zeros({length:i})",
        "mode='integer'": "np.zeros({length:i}, dtype=int)",
        "mode='character'": "np.full({length:i}, '', dtype=object)",
        "": "np.zeros({length:i}, dtype=bool)",
    },
    "length(x)": {
        "x:frame": "{x}.shape[1]",
        "x:matrix": "{x}.size",
        "x:NULL": "len(_rb.combine({x}))",
        "x:array": "len({x})",
        "": "np.size({x})",
    },
    "lengths(x)": {
        "x:named": "pd.Series({x}).map(np.size)",
        "": "np.array(list(map(np.size, {x})))",
    },
    "append(x, values, after)": {
        "x:list values:list": "[*{x}, *{values}]",
        "x:list": "[*{x}, {values}]",
        "after": "np.insert(1.0 * {x:p}, {after:i}, {values})",
        "": "_rb.combine({x}, {values})",
    },
    "unlist(x, use.names=TRUE)": {
        "use_names=FALSE": "np.asarray(_rb.combine({x}))",
        "": "_rb.combine({x})",
    },
    "rev(x)": {"x:labelled": "{x}.iloc[::-1]", "x:list": "{x}[::-1]", "": "{x:r}[::-1]"},
    "sort(x, decreasing=FALSE)": {
        "x:labelled": "{x}.dropna().sort_values(ascending=not {decreasing}, kind='stable')",
        "x:character decreasing=TRUE": "np.asarray(_rb.factor({x}).sort_values())[::-1]",
        "x:character": "np.asarray(_rb.factor({x}).sort_values())",
        "x:na": "np.sort({x}[~np.isnan({x})])[:: -1 if {decreasing} else 1]",
        "decreasing=TRUE": "np.sort({x:r})[::-1]",
        "": "np.sort({x:r})",
    },
    "order(..., decreasing=FALSE)": _order,
    "rank(x, ties.method='average')": {
        "ties_method='first'": "_sp.stats.rankdata({x:v}, 'ordinal') ~~x",
        "ties_method": "_sp.stats.rankdata({x:v}, {ties_method}) ~~x",
        "": "_sp.stats.rankdata({x:v}) ~~x",
    },
    "unique(x)": {"x:frame": "{x}.drop_duplicates()", "": "pd.unique({x:p})"},
    "duplicated(x)": {
        "x:frame": "{x}.duplicated().to_numpy()",
        "": "pd.Series({x:p}).duplicated().to_numpy()",
    },
    "which(x)": {
        "x:matrix": "np.flatnonzero({x:r}) + 1",
        "x:labelled": "pd.Series(np.flatnonzero({x}) + 1, {x}.index[{x}])",
        "": "np.flatnonzero({x}) + 1",
    },
    "which.max(x)": "np.nanargmax({x:r}) + 1",
    "which.min(x)": "np.nanargmin({x:r}) + 1",
    "head tail(x, n=6)": _ends,
    "ifelse(test, yes, no)": {
        ":scalar": "{yes} if {test} else {no}",
        "test:na": _ifelse_unknown,
        ":character": "np.where({test:v}, {yes:v}, {no:v}).astype(object) ~~test",
        "": "np.where({test:v}, {yes:v}, {no:v}) ~~test",
    },
    "%in% is.element(x, table)": {"x:scalar": "{x} in {table:r}", "": "np.isin({x:v}, {table:l})"},
    "match(x, table)": {
        "x:scalar": "list({table:p}).index({x}) + 1",
        "": "np.array(list(map(list({table:p}).index, {x:p}))) + 1",
    },
    "union(x, y)": "pd.unique(np.concatenate([{x:p}, {y:p}]))",
    "intersect(x, y)": "pd.unique({x:p}[np.isin({x:p}, {y:p})])",
    "setdiff(x, y)": "pd.unique({x:p}[~np.isin({x:p}, {y:p})])",
    "findInterval(x, vec)": "np.searchsorted({vec:v}, {x:v}, side='right')",
    "tabulate(bin, nbins)": {
        "nbins": "np.bincount({bin:ii}, minlength={nbins:i} + 1)[1 : {nbins:i} + 1]",
        "": "np.bincount({bin:ii})[1:]",
    },
    "replace(x, list, values)": "_rb.put({x}, {list:l}, {values:v})",
    "na.omit(object)": {"object:labelled": "{object}.dropna()", "": "{object}[~pd.isna({object})]"},
    "names(x)": {":NULL": "getattr({x}, 'index', None)", "": _names},
    "names<-(x, value)": {
        "x:frame value:character": "{x}.set_axis({value:l}, axis=1)",
        "x:frame": f"{{x}}.set_axis({_TEXT}, axis=1)",
        "x:list x:named": f"dict(zip({_TEXT}, {{x}}.values()))",
        "x:list": f"dict(zip({_TEXT}, {{x}}))",
        "value=NULL": "{x:v}",
        "value:character value:array": "pd.Series({x:p}, {value:l}, copy=True)",
        "": f"pd.Series({{x:p}}, {_TEXT}, copy=True)",
    },
    "setNames(object, nm)": {
        "object:frame": "{object}.set_axis({nm:p}, axis=1)",
        "object:list": "dict(zip(_rb.as_character({nm:p}), {object}))",
        "": "pd.Series({object:p}, _rb.as_character({nm:p}))",
    },
    "unname(obj)": {"obj:list obj:named": "list({obj}.values())", "": "{obj:v}"},
    "as.numeric as.double(x)": {
        "x:factor": "pd.Categorical({x}).codes + 1.0",
        "x:list": "np.asarray(_rb.combine({x}), dtype=float)",
        "x:scalar": "float({x})",
        "x:character": "pd.to_numeric({x:p}, errors='coerce').astype(float)",
        "": "np.asarray({x:r}, dtype=float)",
    },
    "as.integer(x)": {
        "x:factor": "pd.Categorical({x}).codes + 1",
        "x:scalar": "int(float({x}))",
        "": "np.asarray({x:r}, dtype=float).astype(int)",
    },
    "as.logical(x)": {"x:double,integer,logical": "{x:v} != 0"},
    "as.vector(x)": {"x:list,scalar": "{x}", "": "{x:r}"},
    "as.list(x)": {"x:named": "dict({x})", "": "list({x:a})"},
    "is.na(x)": "pd.isna({x})",
    "anyNA(x)": "np.any(pd.isna({x:v}))",
    "is.null(x)": "{x} is None",
    "is.numeric(x)": "np.asarray({x}).dtype.kind in 'iuf'",
    "is.character(x)": "np.asarray({x}).dtype.kind in 'UO'",
    "is.function(x)": "callable({x})",
    "is.matrix(x)": "np.ndim({x}) == 2",
    "isTRUE(x)": "np.size({x}) == 1 and bool({x:v} == 1)",
    "identical(x, y)": "np.array_equal({x}, {y})",
    "identity force I(x)": "{x}",
}
