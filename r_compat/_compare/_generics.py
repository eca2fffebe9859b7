"""R's generics on a result, and the result called as a cdf."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

import pyactuar
from pyactuar import results
from pyactuar._core import Array
from r_compat import _session
from r_compat._compare import _values
from r_compat._compare._aggregate import NOISE
from r_compat._compare._values import close, flat
from r_compat._convert import parts_of
from r_compat._referee import _measures
from r_compat._report import AGREE, DISAGREE, R_INCOMPLETE, R_WRONG, TIED, Report
from r_compat._session import Outcome
from r_compat._spelling import Code, r_name, r_text

# What rounding can take from a sum of probabilities.
_LEVEL_NOISE = 1e-12
_LEVELS = {"quantile": "probs", "VaR": "conf_level", "CTE": "conf_level"}


@dataclass
class Definition:
    """A result's probabilities by the referee's own computation, and how many knots R has."""

    probabilities: Callable[[], Array]
    step: float
    r_size: int

    def measure(self, name: str, x: Array, smooth: bool, size: int | None = None) -> Array:
        """Return a generic's values, from all the probabilities or from the first so many."""
        p = self.probabilities()
        p = np.pad(p, (0, max((size or 0) - p.size, 0)))[:size]
        knots = self.step * np.arange(p.size)

        def at(name: str, points: Any) -> Any:
            return _measures.on_knots(name, knots.tolist(), p.tolist(), list(points), smooth)

        if name != "summary":
            return flat(at(name.replace("VaR", "quantile"), x.tolist()))
        lower, median, upper = at("quantile", [0.25, 0.5, 0.75])
        return flat([0, lower, median, *at("mean", []), upper, knots[-1]])


def _judge_by_ends(
    report: Report, name: str, smooth: bool, size: int, definition: Definition, parent: str
) -> None:
    """Judge again, if the two sides differ and their recursions stop at different knots."""
    ours, theirs, x = report.python_values, report.r_values, report.x
    differing = np.flatnonzero(~close(ours, theirs, 10 * NOISE * (name == "cdf")))
    if size == definition.r_size or not differing.size or not definition.probabilities().size:
        return
    truth, own, rs = (
        definition.measure(name, x, smooth, n) for n in (None, size, definition.r_size)
    )
    is_exact = close(theirs, truth, NOISE)
    # Past its last knot, a result that is complete to its tol has a cdf of 1.
    ends = [
        (name == "cdf") & (side == 1) & (x > definition.step * (n - 1))
        for side, n in ((ours, size), (theirs, definition.r_size))
    ]
    if not (close(ours, own, NOISE) | close(ours, truth, NOISE) | ends[0])[differing].all():
        return
    k = differing[np.argmin(is_exact[differing])]
    if is_exact[differing].all() or (
        parent == AGREE and (is_exact | close(theirs, rs, NOISE) | ends[1])[differing].all()
    ):
        report.verdict = AGREE
    elif parent == R_INCOMPLETE:
        report.verdict = parent
    where = f"At {x[k]:.10g}, " if ours.size > 1 else ""
    third = f", and the definition gives {truth[k]:.12g}" if name != "summary" or k < 5 else ""
    report.explanation = f"{where}pyactuar gives {ours[k]:.12g}, R gives {theirs[k]:.12g}{third}."
    if report.verdict == AGREE:
        report.notes.append(
            f"The two recursions stop at different knots, as tol allows. {report.explanation}"
        )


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
    definition: Definition | None = None,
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

    def referee(indices: Any, nudge: float = 0.0) -> Array:
        if name == "summary":
            return _summary(result, nudge)[list(indices)]
        at = x[list(indices)] + nudge
        return _defined(name.replace("VaR", "quantile"), result, at, bool(arguments.get("smooth")))

    theirs = flat(np.nan if r.error else r.value)
    if not isinstance(result, results.DiscreteDistribution) or r.error or theirs.size != ours.size:
        report = _values.judge(x, ours, r, referee, 0.0)
    elif name in (*_LEVELS, "summary"):
        report = _judge_at_levels(x, ours, r, referee, result.missing_mass)
    else:
        report = _values.judge(x, ours, r, referee, 10 * NOISE if name == "cdf" else 0.0)
    if definition and not r.error and report.verdict != AGREE:
        size = result.knots.size  # type: ignore[attr-defined]
        _judge_by_ends(report, name, bool(arguments.get("smooth")), size, definition, parent)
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


def _judge_at_levels(x: Array, ours: Array, r: Outcome, referee: Any, missing: float) -> Report:
    """Compare measures that jump from knot to knot, and have no value above the mass computed."""
    theirs = flat(r.value)
    doubted = np.flatnonzero(~close(ours, theirs))
    undefined = tied = doubted[:0]
    if doubted.size:
        confirmed = doubted[close(ours[doubted], referee(doubted))]
        undefined = confirmed[np.isnan(ours[confirmed])]
        rounded = close(theirs[confirmed], referee(confirmed, _LEVEL_NOISE))
        tied = np.setdiff1d(confirmed[rounded & ~np.isnan(theirs[confirmed])], undefined)
    excused = theirs.copy()
    excused[undefined], excused[tied] = np.nan, ours[tied]
    report = _values.judge(x, ours, Outcome(excused, None, r.warnings), referee, 0.0)
    report.r_values = theirs
    if tied.size:
        report._flag(
            TIED,
            "The cdf equals a level exactly, and rounding in R's sum takes it to the next knot: "
            f"{theirs[tied[0]]:.10g} for {ours[tied[0]]:.10g}.",
        )
    if undefined.size and report.verdict == AGREE:
        report.verdict = R_INCOMPLETE if missing > _LEVEL_NOISE else R_WRONG
        report.explanation = (
            "The knots do not reach far enough for a value, and yet R gives "
            f"{theirs[undefined[0]]:.10g}."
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
    if name == "cdf" and results.is_complete(result):
        values[at > knots[-1] * (1 + 1e-12)] = 1.0
    return values


def _summary(result: results.Distribution, nudge: float) -> Array:
    discrete = isinstance(result, results.DiscreteDistribution)
    first, last = result.knots[[0, -1]] if discrete else (0, np.nan)  # type: ignore[attr-defined]
    lower, median, upper = _defined("quantile", result, np.array([0.25, 0.5, 0.75]) + nudge)
    return np.array([first, lower, median, *_defined("mean", result, np.zeros(0)), upper, last])
