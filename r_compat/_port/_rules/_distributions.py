"""The d, p, q, r, m, lev and mgf functions, and sampling."""

from __future__ import annotations

import inspect

import pyactuar
from r_compat._port._language import SCALAR, Node, Translator, UntranslatableError, tidy
from r_compat._port._rules._table import Call, Table
from r_compat._spelling import python_name, r_name

_ALL = frozenset[str](vars(pyactuar.actuar.distributions)["__all__"]) - {
    *("discretize", "discretise", "coverage", "rcompound", "rcomppois", "rmixture")
}
GENERATORS = frozenset(name for name in _ALL if name.startswith("r"))
POINTWISE = _ALL - GENERATORS

# Those that pyactuar lacks: SciPy's name, and R's parameters.
_SCIPY = {
    "t": ("t", "df", "{df}"),
    "f": ("f", "df1, df2", "{df1}, {df2}"),
    "logis": ("logistic", "location=0, scale=1", "{location}, {scale}"),
    "cauchy": ("cauchy", "location=0, scale=1", "{location}, {scale}"),
    "hyper": ("hypergeom", "m, n, k", "{m} + {n}, {m}, {k}"),
}
OTHERS = frozenset(f"{letter}{name}" for name in _SCIPY for letter in "dpq")


def signature_of(function: object, *without: str) -> str:
    """Return R's signature of a function of pyactuar's."""
    assert callable(function)
    parameters = inspect.signature(function).parameters.values()
    names = ("..." if p.kind == p.VAR_KEYWORD else r_name(p.name) for p in parameters)
    return ", ".join(name for name in names if name not in ("seed", *without))


def passed(call: Call, convert: object = None) -> list[str]:
    """Return the arguments as the script gives them: by position while it does, then by name."""
    t, done, in_order = call.t, [], True
    write = convert if callable(convert) else lambda name, value: t.listed(value)
    named = {id(value) for name, value in call.node.pairs() if name}
    for formal in call.formals:
        name = formal.replace(".", "_")
        in_order = in_order and name in call and id(call[name]) not in named
        if name in call:
            done.append(f"{python_name(formal)}=" * (not in_order) + write(name, call[name]))
    rest = t.arguments(call.dots, t.listed)
    return sorted(
        [*done, *rest], key=lambda text: 2 if text.startswith("**") else bool(_is_keyword(text))
    )


def _is_keyword(text: str) -> bool:
    name, sign, rest = text.partition("=")
    return name.isidentifier() and bool(sign) and not rest.startswith("=")


def _recycled(t: Translator, call: Call, size: str | None) -> object:
    """Return a converter that repeats the short parameters, which pyactuar does not do itself."""
    vectors = [v for k, v in call.given.items() if k not in ("n", "rates") and v.kind.lengths - {1}]
    lengths = call.node.kind.lengths

    def convert(name: str, value: Node) -> str:
        is_short = value in vectors and lengths and not value.kind.lengths - {1} <= lengths
        if not is_short or (call.node.head or "").endswith("phtype"):
            return t.listed(value)
        longest = max(vectors, key=lambda v: max(v.kind.lengths))
        return f"np.resize({t.listed(value)}, {size or f'len({t.listed(longest)})'})"

    return convert


def _pointwise(call: Call) -> str:
    t = call.t
    text = f"_pa.{call.node.head}({', '.join(passed(call, _recycled(t, call, None)))})"
    source = next((v for v in call.given.values() if t.has(v, "labelled")), None)
    return t.like(text, call.node, source) if source else text


def _generator(call: Call) -> str:
    t = call.t
    size = t.integer(call["n"]) if "n" in call else None
    text = (
        f"_pa.{call.node.head}({', '.join([*passed(call, _recycled(t, call, size)), 'seed=rng'])})"
    )
    return text + "[0]" * t.has(call.node, SCALAR)


def _sample(call: Call) -> str:
    t, x = call.t, call["x"]
    if t.has(x, "list", "labelled", "factor"):
        raise UntranslatableError("sample has no rule for lists and names")
    values = f"np.arange(1, {t.integer(x)} + 1)" if t.has(x, SCALAR) else t.flat(x)
    size = (
        t.integer(call["size"])
        if "size" in call
        else t.integer(x)
        if t.has(x, SCALAR)
        else f"len({values})"
    )
    options = [values, size, f"replace={t(call['replace'])}"]
    if "prob" in call:
        weights = tidy(t.values(call["prob"]))
        options.append(f"p=({weights}) / np.sum({weights})")
    return f"rng.choice({', '.join(options)})" + "[0]" * t.has(call.node, SCALAR)


def _scipy(name: str, own: str, used: str) -> Table:
    density = "pmf" if own.startswith("m,") else "pdf"
    start = f"_sp.stats.{name}"
    return {
        "d(x, %s, log=FALSE)": {
            "log=TRUE": f"{start}.log{density}({{x}}, {used})",
            "": f"{start}.{density}({{x}}, {used})",
        },
        "p(q, %s, lower.tail=TRUE)": {
            "lower_tail=FALSE": f"{start}.sf({{q}}, {used})",
            "": f"{start}.cdf({{q}}, {used})",
        },
        "q(p, %s, lower.tail=TRUE)": {
            "lower_tail=FALSE": f"{start}.isf({{p}}, {used})",
            "": f"{start}.ppf({{p}}, {used})",
        },
    }


TABLE: Table = {
    **{f"{name}({signature_of(getattr(pyactuar, name))})": _pointwise for name in POINTWISE},
    **{f"{name}({signature_of(getattr(pyactuar, name))})": _generator for name in GENERATORS},
    **{
        key[0] + r_family + key[1:] % own: forms
        for r_family, (name, own, used) in _SCIPY.items()
        for key, forms in _scipy(name, own, used).items()
    },
    "sample(x, size, replace=FALSE, prob=NULL)": _sample,
    "rt(n, df)": {":scalar": "rng.standard_t({df}, {n:i})[0]", "": "rng.standard_t({df:v}, {n:i})"},
    "set.seed(seed)": "!rng = default_rng({seed:i})",
}
