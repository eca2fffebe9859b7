"""actuar's models and their generics. An unevaluated expression becomes a lambda."""

from __future__ import annotations

import pyactuar
from r_compat._port._language import (
    SCALAR,
    Kind,
    Node,
    Translator,
    UntranslatableError,
    given,
)
from r_compat._port._rules._apply import on_vectors
from r_compat._port._rules._distributions import passed, signature_of
from r_compat._port._rules._frames import column_name, columns_of
from r_compat._port._rules._table import Call, Table
from r_compat._spelling import python_name

OBJECTS = "aggregateDist,grouped.data,ecdf,stepfun,ogive,elev,cm,portfolio"
_VECTOR = Kind.of("double", 1, 2)


def in_terms_of(t: Translator, node: Node, *variables: str) -> str:
    """Return an expression in x as a function. A function's name stands for itself."""
    if node.name and node.name not in variables:
        return t.function(node)
    with t.binding({name: given(t.name(name), _VECTOR) for name in variables}):
        return t.anonymous([t.name(name) for name in variables], node)


def _call(call: Call, special: dict[str, object], *more: str, name: str | None = None) -> str:
    def convert(argument: str, value: Node) -> str:
        write = special.get(argument)
        return write(value) if callable(write) else call.t.listed(value)

    arguments = ", ".join([*passed(call, convert), *more])
    return f"_pa.{name or python_name(call.node.head or '')}({arguments})"


def _plain(call: Call) -> str:
    return _call(call, {})


def _keywords(t: Translator, node: Node) -> str:
    """Return a list of parameters, which are passed on by name."""
    if node.head in ("list", "c") and all(node.names):
        return "{" + ", ".join(f"{t.keyword(k)!r}: {t.listed(v)}" for k, v in node.pairs()) + "}"
    return f"dict({t(node)})" if t.has(node, "labelled") else t(node)


def _discretize(call: Call) -> str:
    special = dict.fromkeys(("cdf", "lev"), lambda value: in_terms_of(call.t, value, "x"))
    return _call(call, dict(special), name="discretize")


def _sampler(t: Translator, model: Node, levels: list[str]) -> str:
    """Return a model such as rgamma(2), to which R adds the number of draws as n."""
    if model.is_constant and model.value is None:
        return "None"
    if model.head is None:
        return (
            t(model)
            if t.has(model, "expression")
            else _sampler(t, Node(model.name, scope=model.scope, statement=model.statement), levels)
        )
    used = [name for name in levels if any(part.name == name for part in model.walk())]
    n = "n" if not any(part.name == "n" for part in model.walk()) else t.spare("n")
    is_scripts = t.is_scripts(model.head, model)
    size = given(n, Kind.of("integer", 1))
    arguments, names = [size, *model.arguments], ["n" if is_scripts else "", *model.names]
    draw = Node(
        model.head, arguments, names, kind=Kind(), scope=model.scope, statement=model.statement
    )
    with t.binding({name: given(python_name(name), _VECTOR) for name in used}):
        return f"lambda {', '.join([n, 'rng', *map(python_name, used)])}: {t(draw)}"


def _expression(call: Call) -> str:
    t, names = call.t, [name for name, _ in call.dots]
    if not all(v.head or (v.value is None and v.is_constant) for _, v in call.dots):
        raise UntranslatableError("expression has no rule for anything but random models")
    if not any(names):
        return f"[{', '.join(_sampler(t, value, []) for _, value in call.dots)}]"
    models = (
        f"{python_name(k)!r}: {_sampler(t, v, [*names[:i], 'weights'])}"
        for i, (k, v) in enumerate(call.dots)
    )
    return "{" + ", ".join(models) + "}"


def _aggregate_dist(call: Call) -> str:
    t, method = call.t, call["method"].text if "method" in call else None
    is_random = bool(method) and "simulation".startswith(method or "")

    def model(value: Node) -> str:
        is_single = value.head == "expression" and len(value.arguments) == 1
        return _sampler(t, value[0], []) if is_single else t.listed(value)

    return _call(call, {"model_freq": model, "model_sev": model}, *["seed=rng"] * is_random)


def _compound(call: Call) -> str:
    def model(value: Node) -> str:
        t = call.t
        made = t.facts.assignments(value.name, value) if value.name else []
        if any(assignment[1].head == "expression" for assignment in made):
            return f"{t(value)}[0]"
        return _sampler(t, value[0] if value.head == "expression" else value, [])

    return _call(call, {"model_freq": model, "model_sev": model}, "seed=rng")


def _simul(call: Call) -> str:
    def nodes(value: Node) -> str:
        return _keywords(call.t, value)

    return _call(call, {"nodes": nodes}, "seed=rng")


def _adj_coef(call: Call) -> str:
    t = call.t
    has_treaty = "reinsurance" in call and not "none".startswith(call["reinsurance"].text or "?")
    both = ("x", "y") if has_treaty else ("x",)
    special: dict[str, object] = {
        "mgf_claim": lambda value: in_terms_of(t, value, *both),
        "h": lambda value: in_terms_of(t, value, *both),
        "mgf_wait": lambda value: in_terms_of(t, value, "x"),
    }
    if has_treaty:
        special["premium_rate"] = lambda value: in_terms_of(t, value, "y")
    return _call(call, special)


def _ruin(call: Call) -> str:
    return _call(call, dict.fromkeys(("par_claims", "par_wait"), lambda v: _keywords(call.t, v)))


def _coverage(call: Call) -> str:
    return _call(call, dict.fromkeys(("pdf", "cdf"), call.t.function))


def _mde(call: Call) -> str:
    # These steer R's search, and pyactuar has its own.
    call.dots = [(k, v) for k, v in call.dots if k not in ("method", "lower", "upper", "control")]
    return _call(
        call, {"x": call.t, "fun": call.t.function, "start": lambda v: _keywords(call.t, v)}
    )


def _grouped_data(call: Call) -> str:
    t = call.t
    names = [name or value.name or column_name(value) for name, value in call.dots]
    columns = ", ".join(f"{k!r}: {t.listed(v)}" for k, (_, v) in zip(names, call.dots, strict=True))
    options = [
        f"{k}={t.listed(v)}" for k, v in call.given.items() if k not in ("row_names", "check_names")
    ]
    if all(name.isidentifier() and name == python_name(name) for name in names):
        columns = ", ".join(
            f"{k}={t.listed(v)}" for k, (_, v) in zip(names, call.dots, strict=True)
        )
        return f"_pa.grouped_data({', '.join([columns, *options])})"
    return f"_pa.grouped_data({', '.join([*options, f'**{{{columns}}}'])})"


def _formula(node: Node) -> str:
    """Return a formula, or a range of columns, as text."""
    if node.head is None:
        return node.name or node.text or f"{node.value:g}"
    parts = [_formula(part) for part in node.arguments]
    if node.head == "(" or node.head.isalpha():
        return f"{node.head.strip('(')}({', '.join(parts)})"
    between = f" {node.head} " if node.head in "+-" else node.head
    return between.join(parts) if len(parts) > 1 else node.head + parts[0]


def _cm(call: Call) -> str:
    t = call.t

    def text(value: Node) -> str:
        return repr(_formula(value)) if value.head == "~" else t(value)

    def columns(value: Node) -> str:
        if any(part.number for part in value.walk()):
            return f"list({t(call['data'])}.columns[{t.integers(value)} - 1])"
        return (
            str([_formula(part) for part in value.arguments])
            if value.head == "c"
            else repr(_formula(value))
        )

    def rows(value: Node) -> str:
        with columns_of(call, call["data"], value):
            return t(value)

    table = {"data": t, "regdata": t, "subset": rows, "ratios": columns, "weights": columns}
    return _call(call, {"formula": text, "regformula": text, **table})


def _measure(call: Call) -> str:
    """pyactuar gives a float for one level, and a Series for several."""
    t = call.t
    call.given = {k: v for k, v in call.given.items() if k != "names"}
    levels = call.given.get("probs") or call.given.get("conf_level")
    text = _call(call, {"x": t.values})
    if t.has(call.node, SCALAR) and (levels is None or t.has(levels, SCALAR)):
        return text
    if t.has(call.node, SCALAR):
        return f"np.asarray({text}).item()"
    return f"np.asarray({text})" if call.node.kind and not t.has(call.node, "named") else text


def _predict(call: Call) -> str:
    """R's premiums have no names, and come in a list if levels are asked for."""
    t, text = call.t, _plain(call)
    if not t.has(call.node, "list"):
        return text if t.has(call.node, "named") else f"np.asarray({text})"
    if call.node.kind.lengths == {1}:
        return f"{{{t(call['levels'])}: {text}.to_numpy()}}"
    name, value = t.spare("level"), t.spare("premiums")
    return f"{{{name}: {value}.to_numpy() for {name}, {value} in {text}.items()}}"


def _portfolio_table(call: Call) -> str:
    t = call.t
    if "FUN" in call:
        function = on_vectors(call, Kind.of("double", 2))
        call.dots = []
        return _call(call, {"x": t, "FUN": lambda value: function})
    return _plain(call)


def _fit(call: Call) -> str:
    return _call(call, dict.fromkeys(("start", "fix_arg"), lambda v: _keywords(call.t, v)))


def _same(name: str, *without: str) -> str:
    return f"{name}({signature_of(getattr(pyactuar, python_name(name)), *without)})"


TABLE: Table = {
    "discretize discretise(cdf, from, to, step, method, lev, by, xlim)": _discretize,
    (
        "aggregateDist(method, model.freq, model.sev, p0, x.scale, "
        "convolve, moments, nb.simul, ..., tol, maxit, echo)"
    ): _aggregate_dist,
    "expression(...)": _expression,
    "rcompound(n, model.freq, model.sev, SIMPLIFY)": _compound,
    "rcomppois(n, lambda, model.sev, SIMPLIFY)": _compound,
    "rmixture(n, probs, models, shuffle)": lambda call: _call(call, {}, "seed=rng"),
    "simul rcomphierarc(nodes, model.freq, model.sev, weights)": _simul,
    _same("coverage"): _coverage,
    _same("ruin"): _ruin,
    _same("adjCoef"): _adj_coef,
    "mde(x, fun, start, measure, weights, ...)": _mde,
    (
        "grouped.data(..., breaks, include.lowest, right, nclass, group, row.names, check.names)"
    ): _grouped_data,
    (
        "cm(formula, data, ratios, weights, subset, regformula, regdata, "
        "adj.intercept, method, likelihood, ..., tol, maxit, echo)"
    ): _cm,
    _same("ogive"): _plain,
    _same("elev"): _plain,
    _same("emm"): lambda call: _call(call, {"x": call.t}),
    _same("ecdf"): _plain,
    _same("stepfun"): _plain,
    _same("knots"): _plain,
    _same("diffinv"): _plain,
    _same("unroll"): _plain,
    "betaint(x, a, b)": (
        "_sp.special.gamma({a}) * _sp.special.gamma({b}) * _sp.special.betainc({a}, {b}, {x})"
    ),
    "VaR(x, conf.level, smooth, names)": _measure,
    "CTE TVaR(x, conf.level, names)": _measure,
    "quantile(x, probs, na.rm, names, type, smooth)": _measure,
    "mean var sd diff(x)": {f"x:{OBJECTS}": _plain},
    "summary(object, ...)": {
        "object:grouped.data": _plain,
        "object:frame": "{object}.describe(include='all')",
        "object:factor": "_rb.table({object})",
        "object:na object:double,integer": (
            "_rb.combine(_pa.summary({object:v}[~pd.isna({object:v})]), "
            '{"NA\'s": np.sum(pd.isna({object:v}))})'
        ),
        "object:matrix,character,logical": lambda call: call.only(),
        f"object:{OBJECTS},double,integer": _plain,
        "object:fitdist": "{object}",
    },
    "predict(object, levels, newdata)": {"object:cm,bayes": _predict},
    "aggregate(x, by, FUN, classification, prefix, ...)": {"x:portfolio": _portfolio_table},
    "frequency(x, by, classification, prefix)": {"x:portfolio": _portfolio_table},
    "severity(x, by, splitcol, classification, prefix)": {"x:portfolio": _portfolio_table},
    "severity(x, bycol, drop)": {"x:matrix": lambda call: _call(call, {}, name="unroll")},
    "weights(object, classification, prefix)": {"object:portfolio": _portfolio_table},
    "fitdist(data, distr, method, start, fix.arg, discrete, ...)": _fit,
    "coef(object)": {"object:fitdist": "{object}.estimate"},
    "AIC(object)": {"object:fitdist": "{object}.aic"},
    "BIC(object)": {"object:fitdist": "{object}.bic"},
}
