"""Giving the port the answers of R's solvers, once its own are as near as R's accuracy allows.

R stops a search after about four digits. Handing its answer on lets everything that is computed
from the answer be compared to nine.
"""

from __future__ import annotations

import dataclasses
import functools
from collections import defaultdict, deque
from collections.abc import Callable
from typing import Any

import numpy as np

from r_compat._port._proof._compare import Comparison

# How far R's optimum may be from the true one, as a share of the parameters' size.
_OPTIMUM = 0.02


def _near(a: Any, b: Any, rtol: float, atol: Any = 0.0) -> bool:
    return np.size(a) == np.size(b) and bool(
        np.all(np.abs(np.ravel(a) - b) <= rtol * np.abs(b) + atol)
    )


def _integral(ours: Any, r: dict[str, Any], slack: float, f: Any) -> Any:
    return (float(r["value"][0]), ours[1]) if _near(ours[0], r["value"], 1e-9, slack) else None


def _root(ours: Any, r: dict[str, Any], slack: float, f: Any) -> Any:
    if not _near(ours.root, r["root"], 1e-9, slack):
        return None
    ours.root = float(r["root"][0])
    return ours


def _optimum(ours: Any, r: dict[str, Any], slack: float, f: Any) -> Any:
    """The two points must be near, and the function must have R's value at R's point."""
    x, value = _like(ours.x, r["x"]), float(r["fun"][0])
    limits = (1e-7, slack) if slack else (_OPTIMUM, 1e-3 * np.abs(r["x"]).max())
    if not (_near(ours.x, r["x"], *limits) and _near(f(x), value, 1e-8, 1e-13)):
        return None
    if "hessian" in ours:
        if not _near(ours.hessian, r["hessian"], _OPTIMUM, 1e-6 * np.abs(r["hessian"]).max()):
            return None
        ours.hessian = 0 * ours.hessian + r["hessian"].reshape(np.shape(ours.hessian))
    ours.x, ours.fun = x, value
    return ours


def _like(ours: Any, theirs: Any) -> Any:
    return 0 * ours + (theirs if np.ndim(ours) else float(theirs[0]))


def _distance(ours: Any, r: dict[str, Any], slack: float, f: Any) -> Any:
    if not (
        _near(ours.estimate, r["estimate"], _OPTIMUM) and _near(ours.distance, r["distance"], 1e-3)
    ):
        return None
    estimate = type(ours.estimate)(r["estimate"], ours.estimate.index)
    return dataclasses.replace(ours, estimate=estimate, distance=float(r["distance"][0]))


# Each solver of the port's: R's name for it, and the rule that gives R's answer or None.
SOLVERS = {
    "quad": ("integrate", _integral),
    "root_scalar": ("uniroot", _root),
    "minimize_scalar": ("optimize", _optimum),
    "optim": ("optim", _optimum),
    "mde": ("mde", _distance),
}


class Answers:
    """The answers of the present statement."""

    def __init__(self) -> None:
        self._waiting: dict[str, deque[dict[str, Any]]] = {}
        self._comparison = Comparison()
        self._depth = 0

    def begin(self, recorded: list[dict[str, Any]], comparison: Comparison) -> None:
        self._waiting, self._comparison = defaultdict(deque), comparison
        for answer in recorded:
            self._waiting[answer["name"]].append(answer)

    def solver(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """Return a stand-in for one of `SOLVERS`."""
        name, rule = SOLVERS[function.__name__]

        @functools.wraps(function)
        def solve(*args: Any, **kwargs: Any) -> Any:
            self._depth += 1
            try:
                ours = function(*args, **kwargs)
                if self._depth > 1 or not self._waiting[name]:
                    return ours
                answer = self._waiting[name].popleft()
                theirs = rule(
                    ours,
                    answer["value"].figures,
                    float(answer["slack"][0]),
                    args[name == "optim"] if args else None,
                )
            finally:
                self._depth -= 1
            if theirs is None:
                return ours
            self._comparison.notes.add(
                f"The answer is that of R's {name} to R's accuracy, and the check went on with R's."
            )
            return theirs

        return solve
