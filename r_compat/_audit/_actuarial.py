"""Recomputing a recorded call about ruin, credibility or a portfolio, and judging it."""

from __future__ import annotations

import inspect
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import pyactuar
from pyactuar._core import Array, collected_warnings
from r_compat._audit._translate import (
    FUNCTIONS,
    UntranslatableError,
    Vectors,
    expression,
    number,
    variable,
)
from r_compat._compare import _credibility, _portfolios, _ruin
from r_compat._report import AGREE, R_WRONG, Report
from r_compat._session import Outcome
from r_compat._spelling import python_name

_PYTHON = {"np": np, **{name: getattr(pyactuar, name) for name in FUNCTIONS}}
_SUMMARIES = {"sum": (sum, "sum"), "mean": (np.mean, "np.mean"), "median": (np.median, "np.median")}
_STEMS = {"ruin": "psi", "adjCoef": "R", "cm": "fit", "rcomphierarc": "book"}
_MODELS = ("model_freq", "model_sev")
_ALIASES = {"simul": "rcomphierarc", "simpf": "rcomphierarc"}


class _Made(NamedTuple):
    """A value, and the Python text for it."""

    value: Any
    text: str


def levels_text(model: dict[str, Any]) -> str:
    """Return a hierarchical model as a dict of functions."""

    def function(level: dict[str, Any] | None) -> str:
        if level is None:
            return "None"
        if level["tree"] is None:
            raise UntranslatableError("one of its models has no counterpart in pyactuar")
        arguments = ", ".join(["n", "rng", *map(variable, level["needs"])])
        return f"lambda {arguments}: {expression(level['tree'])}"

    return f"{{{', '.join(f'{k!r}: {function(v)}' for k, v in model['levels'].items())}}}"


def _replaying(drawn: Array, needs: list[str]) -> Callable[..., Array]:
    """Return a level's model that hands out R's draws in turn."""
    left = [drawn]

    def draw(n: int, **_: Any) -> Array:
        taken, left[0] = left[0][:n], left[0][n:]
        return taken

    keyword = inspect.Parameter.KEYWORD_ONLY
    names = "n", *map(variable, needs)
    draw.__signature__ = inspect.Signature([inspect.Parameter(k, keyword) for k in names])  # type: ignore[attr-defined]
    return draw


def _is_unnormalised(parameters: Any) -> bool:
    """Tell whether the weights of a mixture, recycled as in R, miss the sum 1."""
    weights = [v for k, v in (parameters or {}).items() if "weights".startswith(k)]
    size = max(map(len, parameters.values())) if weights else 0
    return size > 1 and abs(np.resize(weights[0], size).sum() - 1) > 1e-6


class Replay:
    """The models, functions and portfolios that the Python statements have made so far."""

    def __init__(self, vectors: Vectors) -> None:
        self._vectors = vectors
        self._objects: dict[int, _Made] = {}
        self._counts: Counter[str] = Counter()
        self._statement = ""

    def row(self, call: dict[str, Any], r: Outcome) -> tuple[Report, str, Outcome]:
        """Return the verdict, the Python statement, and its outcome."""
        name = _ALIASES.get(call["name"], call["name"])
        given = {python_name(k): v for k, v in (call["arguments"] or {}).items()}
        judge = {
            **{"ruin": self._ruin, "adjCoef": self._adjustment, "cm": self._model},
            **{"psi": self._values, "R": self._values, "unroll": self._unroll},
            **{"predict": self._prediction, "summary": self._prediction},
            "rcomphierarc": self._simulation,
        }.get(name, self._table)
        self._statement = f"{name}(...)"
        with collected_warnings() as caught:
            try:
                report, value = judge(name, call, given, r)
            except (TypeError, ValueError) as error:
                if not r.error:
                    raise UntranslatableError(
                        f"pyactuar refuses it: {str(error).rstrip('.')}"
                    ) from None
                note = f"Both refuse it. pyactuar: {error}"
                report, value = Report(AGREE, "Both refuse it.", notes=[note]), error
        if isinstance(value, Exception):
            return report, self._statement, Outcome(error=str(value))
        if "id" in call:
            self._counts[name] += 1
            made = _Made(value, f"{_STEMS[name]}{self._counts[name]}")
            self._objects[int(call["id"][0])] = made
            self._statement = f"{made.text} = {self._statement}"
        return report, self._statement, Outcome(value, None, [str(w) for w in caught])

    def _made(self, item: Any, vector: bool = False) -> _Made:
        """R has only vectors: one of length 1 becomes a number, unless it is to stay a vector."""
        if isinstance(item, _Made):
            return item
        if isinstance(item, np.ndarray):
            if item.size == 1 and not vector:
                return _Made(float(item[0]), number(float(item[0])))
            return _Made(item, self._vectors.text(item))
        if isinstance(item, list):
            parts = [self._made(part, True) for part in item]
            return _Made([p.value for p in parts], f"[{', '.join(p.text for p in parts)}]")
        if isinstance(item, dict):
            named = {key: self._made(part, vector) for key, part in item.items()}
            text = ", ".join(f"{key!r}: {part.text}" for key, part in named.items())
            return _Made({key: part.value for key, part in named.items()}, f"{{{text}}}")
        return _Made(item, repr(item))

    def _written(self, name: str, given: dict[str, Any], *first: _Made) -> dict[str, Any]:
        """Note the statement for a call, and return its named arguments."""
        if not all(key.isidentifier() for key in given):
            raise UntranslatableError("an argument has a name that Python cannot take")
        named = {key: self._made(item) for key, item in given.items()}
        listed = [*(part.text for part in first), *(f"{k}={v.text}" for k, v in named.items())]
        self._statement = f"{name}({', '.join(listed)})"
        return {key: part.value for key, part in named.items()}

    def _subject(self, call: dict[str, Any]) -> _Made:
        if (found := self._objects.get(int(call["subject"][0]))) is None:
            raise UntranslatableError("pyactuar has no counterpart of what it is applied to")
        return found

    def _ruin(self, name: str, call: Any, given: Any, r: Outcome) -> tuple[Report, Any]:
        try:
            psi = pyactuar.ruin(**self._written(name, given))
        except ValueError as error:
            if r.error or not any(
                _is_unnormalised(given.get(k)) for k in ("par_claims", "par_wait")
            ):
                raise
            said = "R gives a result although the weights of a mixture do not sum to 1."
            return Report(R_WRONG, f"{said} pyactuar refuses: {error}"), error
        at = call.get("at", psi.claims.mean() * np.array([0.0, 1, 5]))
        return _ruin.judge_ruin(psi, at, False, r), psi

    def _values(self, name: str, call: Any, given: Any, r: Outcome) -> tuple[Report, Any]:
        (function, text), x, survival = self._subject(call), given["x"], given["survival"]
        self._written(text, {"survival": True} if survival else {}, self._made(x))
        if name == "psi":
            return _ruin.judge_ruin(function, x, survival, r), function(x, survival)
        arguments, curve = function
        return _ruin.judge_curve(arguments, curve, x, r), curve(x)

    def _adjustment(self, name: str, call: Any, given: Any, r: Outcome) -> tuple[Report, Any]:
        for role, item in given.items():
            if isinstance(item, dict):
                text = f"lambda {', '.join(item['variables'])}: {expression(item['tree'])}"
                given[role] = _Made(eval(text, dict(_PYTHON)), text)
        arguments = self._written(name, given)
        try:
            found = pyactuar.adjCoef(**arguments)
        except ValueError as error:
            if r.error or "id" in call or not (report := _ruin.judge_no_root(arguments, r)):
                raise
            return report, error
        return _ruin.check_adjustment(arguments, found, r), (arguments, found)

    def _model(self, name: str, call: Any, given: Any, r: Outcome) -> tuple[Report, Any]:
        formula, data = self._made(given.pop("formula")), self._made(given.pop("data", None), True)
        known = pyactuar.hachemeister
        if isinstance(data.value, dict) and "ratios" in given:
            same = (k in known and np.array_equal(v, known[k]) for k, v in data.value.items())
            data = _Made(known, "hachemeister") if all(same) else data
        for role in "ratios", "weights":
            if isinstance(data.value, (dict, type(known))) and len(given.get(role, [])) > 2:
                names, columns = given[role], list(data.value)
                start = columns.index(names[0]) if names[0] in columns else 0
                if columns[start : start + len(names)] == names and ":" not in "".join(names):
                    given[role] = f"{names[0]}:{names[-1]}"
        if "regdata" in given:
            given["regdata"] = self._made(given["regdata"], True)
        arguments = self._written(name, given, formula, data)
        fit = pyactuar.cm(formula.value, data.value, **arguments)
        return _credibility.check(name, fit, {"newdata": arguments.get("regdata")}, r), fit

    def _prediction(self, name: str, call: Any, given: Any, r: Outcome) -> tuple[Report, Any]:
        fit = self._subject(call)
        arguments = self._written(name, given, fit)
        value = getattr(pyactuar, name)(fit.value, **arguments)
        return _credibility.check(name, fit.value, arguments, r), value

    def _simulation(self, name: str, call: Any, given: Any, r: Outcome) -> tuple[Report, Any]:
        if r.error:
            raise UntranslatableError(f"R stops with: {r.error}")
        models = {role: given.pop(role) for role in _MODELS if role in given}
        arguments, replayed = self._written(name, given), {}
        for role, model in models.items():
            drawn = r.value["drawn"][role.replace("_", ".")]
            replayed[role] = {
                level: _replaying(drawn[level], model["levels"][level]["needs"]) for level in drawn
            }
        asked = {
            f"{python_name(role)}[{level!r}]": values
            for role, levels in r.value["asked"].items()
            for level, values in levels.items()
        }
        known = Outcome(r.value | {"asked": asked}, None, r.warnings)
        report = _portfolios.check_simulation(arguments | replayed, known)
        parts = {key: self._made(values, True) for key, values in call["portfolio"].items()}
        try:
            texts = {role: _Made(None, levels_text(model)) for role, model in models.items()}
            self._written(name, given | texts | {"seed": 1})
        except UntranslatableError:
            self._written("SimulatedPortfolio", given | parts)
        return report, pyactuar.SimulatedPortfolio(**arguments, **call["portfolio"])

    def _table(self, name: str, call: Any, given: Any, r: Outcome) -> tuple[Report, Any]:
        book = self._subject(call)
        if "FUN" in given:
            given["FUN"] = _Made(*_SUMMARIES[given["FUN"]])
        if isinstance(periods := given.get("splitcol"), np.ndarray) and periods.min() == 0:
            given["splitcol"] = np.flatnonzero(periods) + 1.0  # it was a mask
        arguments = self._written(name, given, book)
        value = getattr(pyactuar, name)(book.value, **arguments)
        report = _portfolios.check_table(name, book.value, arguments, value, r)
        report.explanation += " Both were applied to R's portfolio."
        return report, value

    def _unroll(self, name: str, call: Any, given: Any, r: Outcome) -> tuple[Report, Any]:
        x = self._made(given.pop("x"))
        arguments = self._written(name, given, x)
        value = pyactuar.unroll(x.value, **arguments)
        return _portfolios.check_unroll({"x": x.value, **arguments}, value, r), value
