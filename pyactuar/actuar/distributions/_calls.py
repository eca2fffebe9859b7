"""R's spelling of argument names."""

import functools
import inspect
from collections.abc import Callable
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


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
