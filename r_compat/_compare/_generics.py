"""R's generics on a result, and the result called as a cdf."""

from __future__ import annotations

import inspect
from collections.abc import Sequence
from typing import Any

import numpy as np

import pyactuar
from pyactuar import results
from pyactuar._types import Array
from r_compat import _session
from r_compat._compare import _values
from r_compat._compare._aggregate import NOISE
from r_compat._compare._values import close, flat
from r_compat._convert import parts_of
from r_compat._referee import _measures
from r_compat._report import AGREE, DISAGREE, R_INCOMPLETE, R_WRONG, Report
from r_compat._session import Outcome
from r_compat._spelling import Code, r_name, r_text

NAMES = ("cdf", "quantile", "VaR", "CTE", "mean", "var", "sd", "summary", "knots", "diff")
_LEVELS = {"quantile": "probs", "VaR": "conf_level", "CTE": "conf_level"}


def check(name: str, result: results.Distribution, arguments: dict[str, Any], ours: Any) -> Report:
    """Apply R's own method to the Python result."""
    given = {r_name(k): v if isinstance(v, bool) else flat(v) for k, v in arguments.items()}
    r = _session.call("generic", name, parts_of(result), given)
    report = judge(name, result, arguments, ours, r)
    report.r_call = r_text(
        "Fs" if name == "cdf" else name, given if name == "cdf" else {"x": Code("Fs"), **given}
    )
    if name in ("var", "sd"):
        report.notes.append(f"actuar has no {name} method, so R summed over the knots.")
    return report


def judge(
    name: str,
    result: results.Distribution,
    arguments: dict[str, Any],
    value: Any,
    r: Outcome,
    parent: str = AGREE,
) -> Report:
    """Compare a generic's values. ``parent`` is the verdict on the result that R applied it to."""
    ours = flat(value)
    if name in ("knots", "diff"):
        return _judge_vectors(name, ours, r, parent)
    if name in _LEVELS:
        default = inspect.signature(getattr(pyactuar, name)).parameters[_LEVELS[name]].default
        x = flat(arguments.get(_LEVELS[name], default))
    else:
        x = flat(arguments["x"]) if name == "cdf" else np.arange(1.0, ours.size + 1)
    smooth = bool(arguments.get("smooth", False))

    def referee(indices: Sequence[int]) -> Array:
        if name == "summary":
            return _summary(result)[list(indices)]
        return _defined(name.replace("VaR", "quantile"), result, x[list(indices)], smooth)

    # Where the definition has no value either, pyactuar's NaN is right and R's number is not.
    undefined = np.zeros(ours.size, bool)
    discrete = isinstance(result, results.DiscreteDistribution)
    theirs = flat(np.nan if r.error else r.value)
    if discrete and theirs.size == ours.size:
        doubted = np.flatnonzero(np.isnan(ours) & ~np.isnan(theirs))
        if doubted.size:
            undefined[doubted] = np.isnan(referee(doubted.tolist()))
            r = Outcome(np.where(undefined, np.nan, theirs), r.error, r.warnings)
    report = _values.judge(x, ours, r, referee, 10 * NOISE if name == "cdf" and discrete else 0.0)
    if undefined.any():
        report.r_values = theirs
        if report.verdict == AGREE:
            report.verdict = R_INCOMPLETE if getattr(result, "missing_mass", 0) > 1e-12 else R_WRONG
            report.explanation = (
                f"The knots do not reach far enough for a value, and yet R gives "
                f"{theirs[undefined][0]:.10g}."
            )
    if report.verdict == R_WRONG and parent in (R_INCOMPLETE, DISAGREE):
        report.verdict = parent
    if report.verdict == DISAGREE and name in ("mean", "var", "sd") and _has_exact_moments(result):
        exact = {"mean": result.mean, "var": result.var, "sd": result.std}[name]()
        if ours[0] == exact and close(theirs, referee([0])).all():
            report.verdict = R_INCOMPLETE
            report.explanation = (
                f"R's {theirs[0]:.12g} is the right sum over the knots. pyactuar's {exact:.12g} is "
                "the model's own moment, with the tail beyond them."
            )
    return report


def _has_exact_moments(result: results.Distribution) -> bool:
    return isinstance(result, results.LayerDistribution) or getattr(result, "_exact_moments", False)


def _judge_vectors(name: str, ours: Array, r: Outcome, parent: str) -> Report:
    """The knots and the probabilities are the result itself, so its verdict holds for them."""
    common = ours.size if r.error else min(ours.size, flat(r.value).size)
    cut = Outcome(None if r.error else flat(r.value)[:common], r.error, r.warnings)
    noise = 1e-12 if name == "diff" else 0.0
    report = _values.judge(np.arange(1.0, common + 1), ours[:common], cut, atol=noise)
    if parent != AGREE and not r.error and (report.verdict != AGREE or r.value.size != ours.size):
        report.verdict, report.explanation = parent, "They differ as the two results do."
    return report


def _defined(name: str, result: results.Distribution, at: Array, smooth: bool = False) -> Array:
    if not isinstance(result, results.DiscreteDistribution):
        return flat(_measures.from_moments(name, parts_of(result)["moments"].tolist(), at.tolist()))
    knots, p = result.knots.tolist(), result.probabilities.tolist()
    values = flat(_measures.on_knots(name, knots, p, at.tolist(), smooth))
    if name == "cdf" and result._complete:
        values[at > knots[-1] * (1 + 1e-12)] = 1.0
    return values


def _summary(result: results.Distribution) -> Array:
    discrete = isinstance(result, results.DiscreteDistribution)
    first, last = result.knots[[0, -1]] if discrete else (0, np.nan)  # type: ignore[attr-defined]
    lower, median, upper = _defined("quantile", result, np.array([0.25, 0.5, 0.75]))
    return np.array([first, lower, median, *_defined("mean", result, np.zeros(0)), upper, last])
