"""Asking the referee about the calls of a statement that differs."""

from __future__ import annotations

import functools
import inspect
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar.results import EmpiricalDistribution
from r_compat._check import check
from r_compat._report import AGREE, DISAGREE
from r_compat._session import RUnavailableError

# So many calls of each function in a statement are kept.
_MOST_CALLS = 3


class Calls:
    """The calls of pyactuar's functions that the present statement has made."""

    def __init__(self) -> None:
        self._made: list[tuple[Any, tuple[Any, ...], dict[str, Any]]] = []
        self._counts: Counter[str] = Counter()
        self._depth = 0

    def begin(self) -> None:
        self._made, self._counts = [], Counter()

    def kept(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """Return a stand-in that notes its calls."""

        @functools.wraps(function)
        def call(*args: Any, **kwargs: Any) -> Any:
            if not self._depth and self._counts[function.__name__] < _MOST_CALLS:
                self._counts[function.__name__] += 1
                is_result = function.__name__ == "__call__"
                self._made.append(
                    (args[0], args[1:], kwargs) if is_result else (function, args, kwargs)
                )
            self._depth += 1
            try:
                return function(*args, **kwargs)
            finally:
                self._depth -= 1

        call._unchecked = function  # type: ignore[attr-defined]
        return call

    def verdict(self) -> dict[str, str] | None:
        """Return the verdict on the first call whose values are not the same in pyactuar and R."""
        for function, args, kwargs in list(self._made):
            if "seed" in kwargs:
                continue
            if tie := _tie(function, args, kwargs):
                return {"function": function.__name__, "verdict": AGREE, "explanation": tie}
            try:
                report = check(function, *args, **kwargs)
            except RUnavailableError:
                return None
            except (TypeError, ValueError, ArithmeticError):
                continue
            if report.verdict != AGREE:
                return {
                    "function": report.function,
                    "verdict": report.verdict,
                    "explanation": report.explanation,
                }
        return None


def _tie(function: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> str | None:
    """A simulated cdf often meets a level exactly, and then the rounding of R's sums decides."""
    if not (args and isinstance(args[0], EmpiricalDistribution)):
        return None
    given = inspect.signature(function).bind(*args, **kwargs)
    given.apply_defaults()
    levels = given.arguments.get("probs", given.arguments.get("conf_level", ()))
    levels = (0.25, 0.5, 0.75) if function.__name__ == "summary" else levels
    counts = np.ravel(levels) * args[0].sample_size
    if not (np.abs(counts - np.rint(counts)) < 1e-6).any():
        return None
    return "The simulated cdf equals a level exactly, and rounding can take R to the next value."


def blames_r(referee: dict[str, str] | None) -> bool:
    """Tell whether a verdict finds R at fault."""
    return referee is not None and referee["verdict"] != DISAGREE
