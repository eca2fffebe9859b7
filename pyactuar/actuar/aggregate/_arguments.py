"""R's spelling of argument names."""

import functools
import keyword
from collections.abc import Callable, Iterable
from typing import Any, ParamSpec, TypeVar

from pyactuar import _checks

P = ParamSpec("P")
T = TypeVar("T")


def python_names(arguments: dict[str, Any]) -> dict[str, Any]:
    """Rename R's arguments: a dot becomes an underscore, and a Python keyword gains one."""
    renamed = {}
    for given, value in arguments.items():
        name = given + "_" if keyword.iskeyword(given) else given.replace(".", "_")
        if name in renamed:
            raise TypeError(f"{name} is given twice, in R's spelling and Python's: keep one.")
        renamed[name] = value
    return renamed


def r_spelling(function: Callable[P, T]) -> Callable[P, T]:
    """Let a function take R's own names too, as in ``**{"x.scale": 2, "lambda": 3}``."""

    @functools.wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        return function(*args, **python_names(kwargs))

    return wrapper


def unknown_argument(name: str, known: Iterable[str]) -> TypeError:
    """Return the error for a misspelt keyword."""
    from difflib import get_close_matches

    known = list(known)
    close = get_close_matches(name, known, n=1, cutoff=0.55)
    cure = f"did you mean {close[0]}?" if close else f"the arguments are {', '.join(known)}."
    return TypeError(f"{name} is not an argument: {cure}")


def flag(name: str, value: Any) -> bool:
    """Return True or False. The text "FALSE" is neither."""
    if getattr(value, "ndim", 0) == 0 and value in (True, False):
        return bool(value)
    raise TypeError(f"{name}={_checks.show(value)} is not a flag: give True or False.")
