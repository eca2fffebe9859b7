"""Recomputing each recorded call in Python, and judging it."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

import pyactuar
from pyactuar._core import collected_warnings
from pyactuar.actuar.aggregate import aggregateDist, count_names
from pyactuar.actuar.distributions import discretize
from r_compat._audit import _actuarial, _data, _functions
from r_compat._audit._translate import (
    FUNCTIONS,
    UntranslatableError,
    Vectors,
    expression,
    family_of,
    number,
)
from r_compat._compare import _aggregate, _discretize, _generics, _portfolios, _simulation
from r_compat._convert import from_description, sample_of
from r_compat._driver import Recording
from r_compat._referee import _functions as _definitions
from r_compat._report import AGREE, DISAGREE, IGNORED, R_WRONG, UNCHECKED, Report
from r_compat._session import Outcome
from r_compat._spelling import python_name, r_name

_VECTORS = ("model_freq", "model_sev", "moments", "xlim")
_USED = {
    "recursive": ("model_freq", "model_sev", "p0", "x_scale", "convolve", "tol", "maxit"),
    "convolution": ("model_freq", "model_sev", "x_scale"),
    "normal": ("moments",),
    "npower": ("moments",),
    "simulation": ("model_freq", "model_sev", "nb_simul"),
}
_PYTHON = {"np": np, **{name: getattr(pyactuar, name) for name in FUNCTIONS}}


@dataclass
class Row:
    """One call of the script: where it is, its verdict, and the Python statement for it."""

    line: int
    report: Report
    python: str = ""


@dataclass
class _Result:
    """An R result's counterpart: its variable, and the verdict on it."""

    variable: str
    value: Any
    verdict: str = AGREE
    is_r_sample: bool = False
    definition: _generics.Definition | None = None


def replay(recording: Recording, data_folder: Path | None) -> list[Row]:
    """Return a row for each call, in order."""
    session = _Replay(Vectors(data_folder))
    with collected_warnings(), np.errstate(all="ignore"):
        return [session.row(call) for call in recording.calls]


def _run(function: Callable[..., Any], *args: Any, **kwargs: Any) -> Outcome:
    with collected_warnings() as caught:
        try:
            return Outcome(function(*args, **kwargs), None, [str(w) for w in caught])
        except (TypeError, ValueError) as error:
            return Outcome(error=str(error))


def _by_definition(name: str, x: float, **parameters: Any) -> float:
    first = next(iter(inspect.signature(_PYTHON[name]).parameters))
    given = {r_name(k): v if isinstance(v, bool) else float(v) for k, v in parameters.items()}
    return _definitions.evaluate(name, {first: float(x), **given})


_REFEREE = {"np": np, **{name: partial(_by_definition, name) for name in FUNCTIONS}}


def _as_scalar(function: Callable[..., Any]) -> Callable[[float], float]:
    return lambda x: float(function(np.float64(x)))


def _refused(ours: Outcome, r: Outcome, flaw: str | None) -> Report:
    """Judge a call that pyactuar refuses. ``flaw`` is what is wrong with it, by a separate look."""
    if r.error:
        return Report(AGREE, "Both refuse it.", notes=[f"Both refuse it. pyactuar: {ours.error}"])
    if flaw:
        return Report(R_WRONG, f"R gives a result although {flaw}. pyactuar refuses: {ours.error}")
    return Report(DISAGREE, f"R gives a result, and pyactuar refuses: {ours.error}")


def _flaw(name: str, p: Any) -> str | None:
    if not isinstance(p, np.ndarray) or (p.size and p.min() > -1e-10 and p.sum() <= 1 + 1e-6):
        return None
    return f"{name} is not a vector of probabilities"


class _Replay:
    """The variables that the Python statements have made so far."""

    def __init__(self, vectors: Vectors) -> None:
        self._vectors = vectors
        self._results: dict[int, _Result] = {}
        self._made = {"fx": 0, "Fs": 0}
        self._actuarial = _actuarial.Replay(vectors)

    def row(self, call: dict[str, Any]) -> Row:
        r = Outcome(call.get("value"), call.get("error"), call.get("warnings", []))
        given = {python_name(k): v for k, v in (call.get("arguments") or {}).items()}
        try:
            if "unrecorded" in call:
                raise UntranslatableError(
                    f"R stops with: {r.error}" if r.error else call["unrecorded"]
                )
            if call.get("topic") == "data":
                report, python, ours = _data.replay(call, self._vectors, r)
            elif call.get("topic") == "functions":
                report, python, ours = _functions.replay(call, self._vectors, r)
            elif call.get("topic") == "actuarial":
                report, python, ours = self._actuarial.row(call, r)
            elif call["name"] == "discretize":
                report, python, ours = self._discretize(_scalars(given), r)
            elif call["name"] == "aggregateDist":
                report, python, ours = self._aggregate(_scalars(given), r)
            else:
                report, python, ours = self._generic(call["name"], call["subject"], given, r)
            report.python_warnings = ours.warnings
            python = f"# {python}" if ours.error else python
        except UntranslatableError as reason:
            report, python = Report(UNCHECKED, f"It cannot be recomputed: {reason}."), ""
            if (
                call["name"] == "aggregateDist"
                and r.value
                and int(r.value["id"][0]) not in self._results
            ):
                python = self._load(r.value)
        report.function, report.r_call, report.r_warnings = call["name"], call["text"], r.warnings
        return Row(int(call["line"][0]), report, python)

    def _variable(self, stem: str) -> str:
        self._made[stem] += 1
        return f"{stem}{self._made[stem]}"

    def _text(self, value: Any) -> str:
        if isinstance(value, np.ndarray):
            return self._vectors.text(value)
        return number(value) if isinstance(value, float) else repr(value)

    def _listed(self, arguments: dict[str, Any], texts: dict[str, str]) -> list[str]:
        return [f"{k}={texts.get(k) or self._text(v)}" for k, v in arguments.items()]

    def _discretize(self, given: dict[str, Any], r: Outcome) -> tuple[Report, str, Outcome]:
        texts, notes, family = {}, [], None
        defined: dict[str, Any] = {}
        for role in ("cdf", "lev"):
            if (tree := given.get(role)) is None:
                continue
            if "points" in tree:
                table = [self._text(tree["points"]), self._text(tree["values"])]
                texts[role] = f"lambda x: np.interp(x, {', '.join(table)})"
                given[role] = defined[role] = partial(
                    np.interp, xp=tree["points"], fp=tree["values"]
                )
                notes.append(f"The {role} has no Python equivalent, so R's values of it were used.")
            else:
                texts[role] = f"lambda x: {expression(tree)}"
                given[role] = eval(texts[role], dict(_PYTHON))
                defined[role] = _as_scalar(eval(texts[role], dict(_REFEREE)))
                if role == "cdf":
                    family = family_of(tree)
        ours = _run(discretize, **given)
        variable = self._variable("fx")

        def statement() -> str:
            listed = self._listed({k: v for k, v in given.items() if k != "cdf"}, texts)
            return f"{variable} = discretize({', '.join([texts['cdf'], *listed])})"

        if ours.error:
            return _refused(ours, r, _flaw("what it gives", r.value)), statement(), ours
        grid = _discretize.grid_of(given)
        judge = partial(_discretize.judge, grid, r=r, cdf=defined["cdf"], lev=defined.get("lev"))
        report = judge(ours.value)
        if family and report.flags and _is_same(report):
            # A function loses the tail in Python too, so the equivalent call takes an object.
            made, survival = family
            by_object = {k: v for k, v in given.items() if k != "lev"}
            by_object["cdf"] = _run(eval, made, {"severities": pyactuar.severities}).value
            if not (exact := _run(discretize, **by_object)).error:
                finer = judge(exact.value, sf=_as_scalar(eval(survival, dict(_REFEREE))))
                if finer.flags and _is_same(finer):
                    report, ours, given, texts["cdf"] = finer, exact, by_object, made
        report.notes += notes
        if _is_same(report):
            self._vectors.name(variable, r.value)
        return report, statement(), ours

    def _aggregate(self, given: dict[str, Any], r: Outcome) -> tuple[Report, str, Outcome]:
        chosen = _run(_used_arguments, given)
        if chosen.error:
            return _refused(chosen, r, None), "aggregateDist(...)", chosen
        method, used = chosen.value
        ignored = [r_name(k) or "an unnamed argument" for k in given if k not in (*used, "method")]
        texts = {}
        for name, tree in used.items():
            if isinstance(tree, dict):
                texts[name] = (
                    _actuarial.levels_text(tree)
                    if "levels" in tree
                    else f"lambda n, rng: {expression(tree)}"
                )
                used[name] = eval(texts[name], dict(_PYTHON))
        if method == "simulation":
            used["seed"] = 1
        ours = _run(aggregateDist, method, **used)
        variable = self._variable("Fs")
        python = (
            f"{variable} = aggregateDist({', '.join([repr(method), *self._listed(used, texts)])})"
        )

        arguments = {"method": method, **used}
        if ours.error:
            report = _refused(ours, r, _aggregate_flaw(used, r))
        elif any(isinstance(model, dict) for model in used.values()):
            report = _portfolios.check_years(used, ours.value, r)
        elif method == "simulation":
            report = _simulation.judge(ours.value, r, used["nb_simul"])
        elif method in ("normal", "npower"):
            report = _aggregate.judge_moments(arguments, ours.value, r)
        else:
            report = _aggregate.judge_lattice(arguments, ours.value, r)
        if ignored:
            report._flag(IGNORED, f"R ignores {', '.join(ignored)} here, without saying so.")
        if not r.error:
            sampled = method == "simulation" and not ours.error
            value = from_description(r.value) if sampled else ours.value
            verdict = AGREE if sampled else report.verdict
            self._results[int(r.value["id"][0])] = _Result(variable, value, verdict, sampled)
            if not ours.error and method in ("recursive", "convolution"):
                self._results[int(r.value["id"][0])].definition = _generics.Definition(
                    cache(partial(_aggregate.defined, arguments)),
                    float(used.get("x_scale", 1)),
                    r.value["knots"].size,
                )
            if "knots" in r.value and np.array_equal(
                r.value["knots"], getattr(ours.value, "knots", [])
            ):
                self._vectors.name(f"knots({variable})", r.value["knots"])
        return report, python, ours

    def _load(self, found: dict[str, Any]) -> str:
        """Take over a result that was not recomputed, and return the statement that makes it."""
        loaded = _run(from_description, found)
        variable = self._variable("Fs")
        self._results[int(found["id"][0])] = _Result(variable, loaded.value)
        if loaded.error or _flaw("", found.get("probabilities")):
            self._results[int(found["id"][0])].value = None
            return ""
        if found["kind"] == "sample":
            return f"{variable} = results.EmpiricalDistribution({self._text(sample_of(found))})"
        if found["kind"] == "lattice":
            parts = f"{self._text(found['probabilities'])}, {number(loaded.value.step)}"
            return f"{variable} = results.LatticeDistribution({parts})"
        method = "normal" if found["moments"].size == 2 else "npower"
        return f"{variable} = aggregateDist({method!r}, moments={self._text(found['moments'])})"

    def _generic(
        self, name: str, subject: dict[str, Any], given: dict[str, Any], r: Outcome
    ) -> tuple[Report, str, Outcome]:
        key = int(subject["id"][0])
        setup = self._load(subject) if "kind" in subject else ""
        result = self._results.get(key)
        if result is None or result.value is None:
            raise UntranslatableError(
                "pyactuar has no counterpart of the result that it is applied to"
            )
        if "smooth" in given:
            given["smooth"] = bool(np.all(given["smooth"]))
        single = {k: float(v[0]) if np.ndim(v) and v.size == 1 else v for k, v in given.items()}
        if name == "cdf":
            python, ours = (
                f"{result.variable}({self._text(single['x'])})",
                _run(result.value, given["x"]),
            )
        else:
            python = f"{name}({', '.join([result.variable, *self._listed(single, {})])})"
            ours = _run(getattr(pyactuar, name), result.value, **given)
        if ours.error:
            levels = np.ravel(given.get("probs", given.get("conf_level", 0.0)))
            valid = (levels >= 0) & (levels <= 1)
            report = _refused(ours, r, None if valid.all() else "a level is not between 0 and 1")
            if not (r.error or valid.all()) and np.isnan(r.value[~valid]).all():
                report = _refused(ours, Outcome(error="NA"), None)
            return report, f"{setup}  # {python}" if setup else python, Outcome() if setup else ours
        report = _generics.judge(
            name, result.value, given, ours.value, r, result.verdict, result.definition
        )
        if result.is_r_sample:
            report.explanation += " Both were applied to R's sample."
        return report, f"{setup}; {python}" if setup else python, ours


def _scalars(given: dict[str, Any]) -> dict[str, Any]:
    """R has only vectors: return those that stand for a number as floats."""
    return {
        name: float(value[0])
        if isinstance(value, np.ndarray) and name not in _VECTORS and value.size == 1
        else value
        for name, value in given.items()
    }


def _used_arguments(given: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """Return the method, and the arguments that have an effect in R."""
    method = _aggregate.method_of(given)
    names = list(_USED[method])
    if method == "recursive" and isinstance(given.get("model_freq"), str):
        names += count_names.FAMILIES[
            count_names.family_of(count_names.full_name(given["model_freq"]))
        ]
    used = {name: value for name, value in given.items() if name in names}
    for name in ("maxit", "nb_simul"):
        if isinstance(used.get(name), float) and math.isfinite(used[name]):
            used[name] = float(math.floor(used[name]))
    if "mu" in used and "prob" in used:
        del used["mu"]
    return method, used


def _aggregate_flaw(used: dict[str, Any], r: Outcome) -> str | None:
    name = used.get("model_freq")
    if isinstance(name, str) and count_names.family_of(count_names.full_name(name)) == "binomial":
        size = used.get("size")
        if isinstance(size, float) and not size.is_integer():
            return "size is not a whole number"
    for key, value in used.items():
        if key not in _VECTORS and isinstance(value, (np.ndarray, str)):
            return f"{r_name(key)} is not a single number"
    if not 0 < used.get("x_scale", 1) < math.inf:
        return "x.scale is not a positive amount"
    if not 0 <= used.get("tol", 0) < 1:
        return "tol is not a probability below 1"
    for key in ("convolve", "maxit"):
        if used.get(key, 0) < 0 or used.get(key, 0) % 1 > 0:
            return f"{key} is not a number of times"
    moments = used.get("moments", np.ones(2))
    if not (np.isfinite(moments).all() and moments[1:2].min(initial=1) > 0):
        return "moments are those of no distribution"
    return (
        _flaw("model.sev", used.get("model_sev"))
        or _flaw("model.freq", name)
        or _flaw("what it gives", r.value and r.value.get("probabilities"))
    )


def _is_same(report: Report) -> bool:
    """Whether pyactuar's masses can stand for R's in later calls."""
    return report.verdict == AGREE or (report.verdict == R_WRONG and report.max_abs_diff < 1e-10)
