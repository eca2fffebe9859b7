"""Recomputing a recorded call of a distribution function, a coverage or a generator."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

import pyactuar
from pyactuar._core import collected_warnings
from r_compat._audit._translate import FUNCTIONS, UntranslatableError, Vectors, expression, number
from r_compat._compare import _functions, _simulation
from r_compat._report import AGREE, NO_DIGIT, R_WRONG, Report
from r_compat._session import Outcome
from r_compat._spelling import python_name

# What a subtraction from 1 leaves in a probability.
_NOISE = 1e-14
_LEAST_DRAWS = 5000


def replay(call: dict[str, Any], vectors: Vectors, r: Outcome) -> tuple[Report, str, Outcome]:
    """Return the verdict, the Python statement, and its outcome."""
    name = call["name"]
    given = {python_name(k): v for k, v in (call.get("arguments") or {}).items()}
    if r.error:
        raise UntranslatableError(f"R stops with: {r.error}")

    def text(value: Any) -> str:
        if not isinstance(value, np.ndarray):
            return str(value)
        if value.ndim == 2:
            return f"[{', '.join(map(vectors.text, value))}]"
        return vectors.text(value) if value.size != 1 else number(float(value[0]))

    function: Callable[..., Any]
    if "models" in call:
        return _compound(name, given, call["models"], text, r)
    if name == "coverage":
        terms = {python_name(k): v for k, v in call["terms"].items()}
        if not all(terms[role] in FUNCTIONS for role in ("pdf", "cdf") if role in terms):
            raise UntranslatableError("its pdf or cdf is the script's own")
        made = f"coverage({', '.join(f'{k}={text(v)}' for k, v in terms.items())})"
        terms = {k: v.item() if isinstance(v, np.ndarray) else v for k, v in terms.items()}
    given = _recycled(name, given, r.value.size)
    first, *others = given
    is_random = name.startswith("r")
    listed = [
        text(given[first]),
        *(f"{k}={text(given[k])}" for k in others),
        *["seed=1"] * is_random,
    ]
    python = f"{made if name == 'coverage' else name}({', '.join(listed)})"
    single = {
        k: v.item() if np.shape(v) == (1,) and isinstance(v, np.ndarray) and k != "prob" else v
        for k, v in given.items()
    }
    with collected_warnings() as caught:
        try:
            function = pyactuar.coverage(**terms) if name == "coverage" else getattr(pyactuar, name)
            seed = {"seed": 1} if is_random else {}
            value = function(single[first], **{k: single[k] for k in others}, **seed)
        except (TypeError, ValueError) as error:
            if np.isfinite(r.value).all():
                raise UntranslatableError(f"pyactuar refuses it: {str(error)[:-1]}") from None
            note = f"R gives NA or NaN, and pyactuar refuses: {error}"
            return Report(AGREE, "Both refuse it.", notes=[note]), python, Outcome(error=str(error))
    if is_random:
        report = _simulation.judge_draws(np.asarray(value, dtype=float), r)
    elif name == "coverage":
        report = _functions.check_coverage(
            terms, single[first], {k: single[k] for k in others}, value, r
        )
    else:
        report = _functions.check(name, single, value, r)
    if report.verdict == R_WRONG and name[0] in "dpc" and report.max_abs_diff < _NOISE:
        report.verdict = AGREE
        report._flag(
            NO_DIGIT, f"Some of R's values near 0 are rounding noise. {report.explanation}"
        )
    return report, python, Outcome(value, None, [str(warning) for warning in caught])


def _recycled(name: str, given: dict[str, Any], size: int) -> dict[str, Any]:
    """Return the arguments with R's recycling done, and a phase-type's rates as a matrix."""
    if name.endswith("phtype"):
        return given | {"rates": given["rates"].reshape(given["prob"].size, -1).T}
    return {k: np.resize(v, size) if np.size(v) > 1 else v for k, v in given.items()}


def _compound(
    name: str, given: dict[str, Any], models: list[Any], text: Any, r: Outcome
) -> tuple[Report, str, Outcome]:
    samplers = [f"lambda n, rng: {expression(tree)}" for tree in models]
    own = [text(given[key]) for key in ("lambda_", "probs") if key in given]
    size = r.value.size if np.size(given.get("lambda_", 0)) > 1 else max(r.value.size, _LEAST_DRAWS)
    parts = [*own, f"[{', '.join(samplers)}]"] if name == "rmixture" else [*own, *samplers]
    python = f"{name}({{}}, {', '.join(parts).replace('{', '{{').replace('}', '}}')}, seed=1)"
    try:
        ours = eval(python.format(size), {"np": np, **vars(pyactuar)})
    except (TypeError, ValueError) as error:
        raise UntranslatableError(f"pyactuar refuses it: {str(error)[:-1]}") from None
    return _simulation.judge_draws(ours, r), python.format(r.value.size), Outcome(ours)
