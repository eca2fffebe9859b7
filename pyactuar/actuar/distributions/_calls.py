"""R's argument rules for the d, p, q, r, m, lev and mgf functions."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from pyactuar._core import by_label, warn
from pyactuar.severities import BY_PREFIX, conflict, positive

density, probability, quantile, variates, moment, limited, generating = BY_PREFIX.values()

P = ParamSpec("P")
T = TypeVar("T")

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


def r_spelling(function: Callable[P, T]) -> Callable[P, T]:
    """Accept R's own argument names too, as in ``**{"lower.tail": False, "lambda": 3}``."""

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        for name in tuple(kwargs):
            if "." in name or name in ("lambda", "from"):
                ours = name.replace(".", "_") if "." in name else name + "_"
                if ours in kwargs:
                    raise TypeError(f"{name} and {ours} are the same argument: give one of them.")
                kwargs[ours] = kwargs.pop(name)
        try:
            return function(*args, **kwargs)
        except TypeError:
            known = inspect.signature(function).parameters
            if all(p.kind != p.VAR_KEYWORD for p in known.values()):
                for name in kwargs:
                    if name not in known:
                        raise misspelt(name, function.__name__, list(known)) from None
            raise

    return call


def misspelt(name: str, function: str, known: list[str]) -> TypeError:
    """Return the error for an unknown keyword, which may be an abbreviation that R would take."""
    from difflib import get_close_matches

    close = [k for k in known if k.startswith(name)] or get_close_matches(name, known, 1, 0.55)
    cure = (
        f"did you mean {' or '.join(close)}?" if close else f"the arguments are {', '.join(known)}."
    )
    return TypeError(f"{name} is not an argument of {function}: {cure}")


def r_function(function: Callable[P, T]) -> Callable[P, T]:
    """Accept R's spelling, and complete the docstring with the arguments, which all share."""
    code = function.__code__
    names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    listed = "".join([f"    {name} : {_ARGUMENTS[name]}\n" for name in names])
    function.__doc__ = f"{function.__doc__}\n\n    Parameters\n    ----------\n{listed}{_RETURNS}"
    # The arguments of a phase-type distribution are about its states, not about the points.
    return r_spelling(function if "rates" in names else by_label(function))


def scale_from(rate: Any, scale: Any, names: tuple[str, str] = ("rate", "scale")) -> Any:
    """Return the scale. Given both, actuar uses the scale and says nothing."""
    if scale is None:
        return 1 / positive(names[0], rate)
    if conflict(rate, scale, names):
        warn(f"{names[0]} is ignored because {names[1]} is given too: give only one of them.")
    return scale


def central(ncp: Any) -> bool:
    """Tell whether the noncentrality is a plain 0."""
    return isinstance(ncp, (int, float)) and ncp == 0
