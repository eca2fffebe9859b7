"""Making the d, p, q, r, m, lev and mgf functions of a family.

Each is compiled from one line of text, as a dataclass's methods are. So it is an ordinary function:
it has a real signature, and Python's own errors for a missing argument.
"""

import functools
import inspect
from collections.abc import Callable, Iterable
from types import CodeType, FunctionType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyactuar._core import Array, Seed, by_label, warn
from pyactuar.actuar.distributions import _count_calls
from pyactuar.actuar.distributions._calls import r_spelling
from pyactuar.actuar.distributions._limits import with_limits
from pyactuar.severities import BY_PREFIX, ONE, conflict, positive

Functions = dict[str, Callable[..., Any]]
_REQUIRED = inspect.Parameter.empty


class _Kind(NamedTuple):
    """What a prefix gives, its first argument, and the options that follow the parameters."""

    gives: str
    first: str
    options: dict[str, Any]


_KINDS = {
    "d": _Kind("density", "x", {"log": False}),
    "p": _Kind("distribution function", "q", {"lower_tail": True, "log_p": False}),
    "q": _Kind("quantile function", "p", {"lower_tail": True, "log_p": False}),
    "r": _Kind("random variates", "n", {"seed": None}),
    "m": _Kind("raw moment", "order", {}),
    "lev": _Kind("limited moment", "limit", {"order": 1}),
    "mgf": _Kind("generating function", "t", {"log": False}),
}
# Arguments that R has, and that are accepted and not used.
_UNUSED = {"qinvgauss": {"tol": 1e-14, "maxit": 100, "echo": False, "trace": None}}
# The types of the arguments that are not ArrayLike.
_TYPES = {
    **dict.fromkeys(["log", "lower_tail", "log_p", "echo"], "bool"),
    "tol": "float",
    "maxit": "int",
    "trace": "bool | None",
    "seed": "Seed",
}
# What typing.get_type_hints needs to read the annotations.
_NAMESPACE: dict[str, Any] = {
    "ArrayLike": ArrayLike,
    "NDArray": NDArray,
    "Array": Array,
    "Seed": Seed,
    "np": np,
    "__name__": __name__,
}
_ARGUMENTS = {
    "x": "array_like\n        Values.",
    "q": "array_like\n        Quantiles.",
    "p": "array_like\n        Probabilities.",
    "n": "int\n        How many to draw; as in R, a longer vector stands for its length.",
    "t": "array_like\n        Arguments of the moment generating function.",
    "limit": "array_like\n        The limit u in E[min(X, u)^order].",
    "order": "array_like\n        The order of the moment.",
    "rate": "array_like\n        The reciprocal of the scale.",
    "scale": "array_like\n        The scale. Where it defaults to None, it is ``1 / rate``.",
    "dispersion": "array_like, optional\n        By default ``1 / shape``.",
    "min": "array_like\n        The smallest value.",
    "max": "array_like\n        The largest value.",
    "mean": "array_like\n        The mean.",
    "sd": "array_like\n        The standard deviation.",
    "meanlog": "array_like\n        The mean of log X.",
    "sdlog": "array_like\n        The standard deviation of log X.",
    "shapelog": "array_like\n        The shape of the gamma variable log X.",
    "ratelog": "array_like\n        The rate of the gamma variable log X.",
    "alpha": "array_like\n        The location.",
    "df": "array_like\n        The degrees of freedom.",
    "ncp": "array_like\n        The noncentrality.",
    "lambda_": "array_like\n        The Poisson mean, before any change at zero.",
    "size": "array_like\n        The number of trials, or the negative binomial's shape.",
    "prob": "array_like\n        The probability parameter; for phase-type, the initial vector.",
    "mu": "array_like, optional\n        The mean, given in place of ``prob``.",
    "p0": "array_like\n        The probability of 0.",
    "rates": "array_like\n        The square matrix of transition rates.",
    "lower_tail": "bool\n        Probabilities are P(X <= x) if true, and otherwise P(X > x).",
    "log_p": "bool\n        Probabilities are given as logarithms.",
    "log": "bool\n        Return the logarithm.",
    "seed": "int or numpy.random.Generator, optional\n        Makes the draw repeatable.",
    **dict.fromkeys(
        ["shape", "shape1", "shape2", "shape3"], "array_like\n        A positive shape."
    ),
    **dict.fromkeys(
        ["tol", "maxit", "echo", "trace"],
        "optional\n        Accepted for R's sake: the quantile is always found to full precision.",
    ),
}
_RETURNS = """
    Returns
    -------
    float or numpy.ndarray
        The arguments broadcast as in NumPy.
    """


def severity_functions(
    name: str,
    words: str,
    make: Callable[..., Any],
    prefixes: Iterable[str],
    *,
    see: str = "",
    alias: str = "",
    base_r: bool = False,
) -> Functions:
    """Return the functions of the severities that ``make`` makes, by name.

    ``see`` is the class that documents them, if ``make`` is not. With ``base_r``, a rate and a
    scale that disagree are left for ``make`` to refuse.
    """
    parameters = _parameters(make)
    remark = f"; see `severities.{see or make.__name__}`"
    make = make if base_r else _settling_scale(make, parameters)
    found = {}
    for prefix in prefixes:
        summary = f"Return the {words} {_KINDS[prefix].gives}{remark}."
        found[prefix] = _function(prefix, name, summary, parameters, make, BY_PREFIX[prefix])
    return _named(found, name, alias)


def count_functions(
    name: str,
    words: str,
    make: Callable[..., Any],
    *,
    takes_arrays: bool = False,
    modified: bool = False,
    draw: Callable[..., Any] | None = None,
    alias: str = "",
) -> Functions:
    """Return the d, p, q and r functions of the counts that ``make`` makes, by name.

    ``make`` returns one count or, if it ``takes_arrays``, a `Model`. ``modified`` adds the
    parameter p0. ``draw(n, seed, **parameters)`` replaces the general way to draw.
    """
    parameters, model = _parameters(make), _count_calls.Model
    if modified:
        parameters["p0"] = _REQUIRED
    if not takes_arrays:
        make = functools.partial(_count_calls.modified if modified else model, make)
    make = _settling_scale(make, parameters)
    ways: dict[str, tuple[Callable[..., Any], Callable[..., Any]]] = {
        "d": (make, model.density),
        "p": (make, model.probability),
        "q": (make, model.quantile),
        "r": (make, model.variates),
    }
    if draw:
        ways["r"] = dict, lambda given, n, seed: draw(n, seed, **given)
    found = {}
    for prefix, way in ways.items():
        summary = (
            f"Return the {words} {'probabilities' if prefix == 'd' else _KINDS[prefix].gives}."
        )
        found[prefix] = _function(prefix, name, summary, parameters, *way)
    found["r"].__annotations__["return"] = "NDArray[np.int64]"
    return _named(found, name, alias)


def _named(by_prefix: Functions, *names: str) -> Functions:
    return {p + name: function for p, function in by_prefix.items() for name in names if name}


def _parameters(make: Callable[..., Any]) -> dict[str, Any]:
    return {name: p.default for name, p in inspect.signature(make).parameters.items()}


def _settling_scale(make: Callable[..., Any], parameters: dict[str, Any]) -> Callable[..., Any]:
    """Apply actuar's rule for a parameter and its reciprocal: given both, the second is used."""
    names = ("shape", "dispersion") if "dispersion" in parameters else ("rate", "scale")
    if parameters.get(names[0]) is not ONE:
        return make

    def settled(**given: Any) -> Any:
        rate, scale = given.pop(names[0]), given[names[1]]
        if scale is None:
            given[names[1]] = 1 / positive(names[0], rate)
        elif conflict(rate, scale, names):
            warn(f"{names[0]} is ignored because {names[1]} is given too: give only one of them.")
        return make(**given)

    return settled


@functools.cache
def _compiled(prefix: str, parameters: tuple[str, ...], unused: tuple[str, ...]) -> CodeType:
    """Return code such as ``lambda x, shape, log: run({"shape": shape}, x, log)``."""
    _, first, options = _KINDS[prefix]
    arguments = ", ".join([first, *parameters, *options, *unused]).replace("seed", "*, seed")
    passed = ", ".join(f"{name!r}: {name}" for name in parameters)
    text = f"lambda {arguments}: run({{{passed}}}, {', '.join([first, *options])})"
    return eval(compile(text, "<R-style function>", "eval")).__code__


def _function(
    prefix: str,
    family: str,
    summary: str,
    parameters: dict[str, Any],
    make: Callable[..., Any],
    run: Callable[..., Any],
) -> Callable[..., Any]:
    name, kind = prefix + family, _KINDS[prefix]
    unused = _UNUSED.get(name, {})
    arguments = {kind.first: _REQUIRED, **parameters, **kind.options, **unused}
    code = _compiled(prefix, tuple(parameters), tuple(unused)).replace(co_name=name)
    defaults = tuple(v for k, v in arguments.items() if v is not _REQUIRED and k != "seed")
    function = FunctionType(
        code, _NAMESPACE | {"run": with_limits(prefix, family, make, run)}, name, defaults
    )
    function.__kwdefaults__ = {"seed": None} if prefix == "r" else None
    # Pickles name a function by its module, which must therefore be a public one.
    function.__module__, function.__qualname__ = "pyactuar", name
    function.__annotations__ = {
        argument: _TYPES.get(argument, "ArrayLike | None" if default is None else "ArrayLike")
        for argument, default in arguments.items()
    } | {"return": "Array" if prefix == "r" else "float | Array"}
    listed = "".join(f"    {argument} : {_ARGUMENTS[argument]}\n" for argument in arguments)
    function.__doc__ = f"{summary}\n\n    Parameters\n    ----------\n{listed}{_RETURNS}"
    # The arguments of a phase-type distribution are about its states, not about the points.
    return r_spelling(function if "rates" in parameters else by_label(function))
