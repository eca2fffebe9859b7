"""aggregateDist on a lattice or from moments."""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy

from pyactuar import counts, results
from pyactuar._core import Array, checks, collected_warnings
from pyactuar.actuar.aggregate import CTE, METHODS, count_names
from pyactuar.models import DEFAULT_TOL
from r_compat import _session
from r_compat._compare import _counts, _values
from r_compat._compare._values import TINY, close, flag_negatives, flat, without_digits
from r_compat._referee import _compound, _measures
from r_compat._report import (
    AGREE,
    DISAGREE,
    IGNORED,
    NO_DIGIT,
    R_FAILS,
    R_INCOMPLETE,
    R_WRONG,
    Report,
)
from r_compat._session import Outcome
from r_compat._spelling import Code, r_name, r_text

# What R's transforms and subtractions leave in a probability.
NOISE = 1e-14
# What rounding can do to a total, and so to the knot at which a recursion stops.
_TOTAL_NOISE = 1e-11
# R does not tighten tol below this for the parts of a convolve.
_R_LEAST_TOL = 1.5e-8
# R's convolution method takes time in proportion to counts * (counts * claim sizes)^2.
_R_CONVOLUTION_WORK = 4e9
# The levels of describe.R's risk_measures.
_LEVELS = np.array([0.9, 0.95, 0.99, 0.995])
_SHARED = ("model_freq", "model_sev", "p0", "x_scale", "convolve", "tol", "maxit")


def method_of(arguments: dict[str, Any]) -> str:
    """Return the full name of the method."""
    return checks.choice("method", arguments.get("method", "recursive"), METHODS)


def side_by_side(ours: results.Distribution, theirs: Array) -> dict[str, tuple[float, float]]:
    """Pair pyactuar's mean, VaR and CTE with R's."""
    names = ["mean", *(f"{kind} {100 * q:g}%" for kind in ("VaR", "CTE") for q in _LEVELS)]
    with collected_warnings(), np.errstate(all="ignore"):
        values = [ours.mean(), *ours.ppf(_LEVELS), *CTE(ours, _LEVELS, names=False)]
    return {k: (float(a), float(b)) for k, a, b in zip(names, values, theirs, strict=True)}


def check_lattice(arguments: dict[str, Any], ours: results.LatticeDistribution) -> Report:
    """Run the recursive or the convolution method in R."""
    method = method_of(arguments)
    given = {r_name(k): arguments[k] for k in _SHARED if arguments.get(k) is not None}
    given = {k: v if isinstance(v, str) or k == "model.freq" else flat(v) for k, v in given.items()}
    if "maxit" in given:
        given["maxit"] = np.minimum(given["maxit"], 2**31 - 1)
    if method == "convolution":
        given["model.freq"] = flat(given["model.freq"])
    elif _r_has_name(given["model.freq"]):
        given["model.freq"] = count_names.full_name(given["model.freq"])
        given |= {r_name(k): v for k, v in _counts.parameters_of(arguments).items()}
    elif count := _counts.recursion_arguments(_counts.defined_count(arguments)[0]):
        given.pop("p0", None)
        given |= count
    else:
        return _check_by_convolution(arguments, ours)
    given = {"method": method, **given}
    report = judge_lattice(arguments, ours, _session.call("aggregate", given))
    report.r_call = r_text("aggregateDist", given)
    if "mu" in given and "prob" in given:
        report._flag(IGNORED, "R ignores mu here, without saying so.")
    return report


def _r_has_name(model_freq: Any) -> bool:
    return isinstance(model_freq, str) and "extended" not in count_names.full_name(model_freq)


def _check_by_convolution(arguments: dict[str, Any], ours: results.LatticeDistribution) -> Report:
    """Give R's convolution method the probabilities of a count that its recursion lacks."""
    f = np.maximum(flat(arguments["model_sev"]), 0)
    doublings = int(arguments.get("convolve", 0))
    nodes = ((ours.knots.size - 1) >> doublings) + 1
    count = _counts.python_count(arguments)
    while True:
        last = _counts_needed(count, f, nodes)
        if nodes == 1 or last * (last * min(f.size, nodes)) ** 2 <= _R_CONVOLUTION_WORK:
            break
        nodes = nodes * 3 // 4
    defined = _counts.defined_count(arguments)[0]
    cut = f[: max(nodes, 2)]
    r = _session.call("convolution", _counts.as_data(defined), last, cut, ours.step)
    if not r.error:
        p = np.pad(r.value["probabilities"], (0, nodes))[:nodes]
        for _ in range(doublings):
            p = np.convolve(p, p)[:nodes]
        r.value |= {"probabilities": p, "knots": ours.step * np.arange(nodes)}
        if nodes < ours.knots.size:
            del r.value["measures"]
    report = judge_lattice(arguments, ours, r, whole=False)
    report.notes.insert(
        0,
        f"R's recursion lacks this count, so its convolution method was given P(N = 0), ..., "
        f"P(N = {last}). That settles {nodes:,} of the {ours.knots.size:,} knots.",
    )
    shown = {"model.freq": Code(f"<{last + 1} probabilities>"), "model.sev": cut}
    report.r_call = r_text(
        "aggregateDist", {"method": "convolution", **shown, "x.scale": ours.step}
    )
    return report


def _counts_needed(count: counts.Count, f: Array, nodes: int) -> int:
    """Return a number of claims beyond which the first knots gain nothing that R could see."""
    positive = np.flatnonzero(f[1:])
    most_paid = (nodes - 1) // (positive[0] + 1) if positive.size else 0
    last = 4
    while last < 5000:
        fits = scipy.special.bdtr(min(most_paid, last + 1), last + 1, max(1 - f[0], 0.0))
        if fits < 1e-16 or fits * count.sf(last) < 1e-16:
            break
        last += 1 + last // 8
    return last


def judge_lattice(
    arguments: dict[str, Any], ours: results.LatticeDistribution, r: Outcome, whole: bool = True
) -> Report:
    """Compare two lattice results. Unless ``whole``, R's covers only the first knots."""
    recursive = method_of(arguments) == "recursive"
    doublings = int(arguments.get("convolve", 0)) if recursive else 0
    tol = float(arguments.get("tol", DEFAULT_TOL))
    if recursive:
        count, notes = _counts.defined_count(arguments)
        claims = _counts.python_count(arguments).mean()
    else:
        frequencies = flat(arguments["model_freq"])
        count, notes = _counts.table(frequencies), []
        claims = float(frequencies @ np.arange(frequencies.size))
    given = flat(arguments["model_sev"])
    f = np.maximum(given, 0)
    if f[0] > 1 or (f.sum() > 1 + 1e-14 and (f.sum() - 1) * claims > DEFAULT_TOL):
        f = f / f.sum()
    # R keeps the negative noise of a discretization, and each claim carries it into the result.
    noise = NOISE - 2 * min(claims * 2**doublings, ours.knots.size) * min(given.min(), 0.0)

    p = ours.probabilities
    q = np.zeros(0) if r.error else r.value["probabilities"]
    common = min(p.size, q.size)
    if whole and doublings and common and p.size != q.size:
        common = ((common - 1) >> doublings) + 1  # past this, each depends on where its parts end
    report = Report(AGREE, "", ours.knots[:common], p[:common], q[:common], notes)
    report.r_warnings = r.warnings
    if not r.error and "measures" in r.value:
        report.risk_measures = side_by_side(ours, r.value["measures"])
    r_knots = np.zeros(0) if r.error else r.value["knots"][:common]  # R has none at a NaN
    if not close(r_knots, report.x[: r_knots.size]).all():
        return _decided(report, DISAGREE, "The knots differ.")

    wrong = ~close(p[:common], q[:common], noise)
    suspect = bool(r.error or wrong.any() or p.min() < -noise)
    truth = np.full(p.size, np.nan)
    if suspect or p.size > common or not close(p[:common], q[:common]).all():
        part = _compound.compound(count, f, ((p.size - 1) >> doublings) + 1, 1 if suspect else 0.02)
        truth = np.resize(_compound.doubled(part, doublings), p.size)
    known = ~np.isnan(truth)
    refuted = known & ~close(p, truth, TINY if arguments.get("stable", True) else noise)

    def worst(values: Array, among: Any) -> str:
        with np.errstate(invalid="ignore"):
            k = int(
                np.where(
                    among, np.nan_to_num(np.abs(values - truth[: values.size]), nan=np.inf), -1
                ).argmax()
            )
        in_r = f"{q[k]:.10g} in R, " if k < q.size else ""
        return (
            f"P(S = {ours.knots[k]:.10g}) is {p[k]:.10g} in pyactuar, {in_r}and "
            f"{truth[k]:.10g} by the definition."
        )

    if refuted.any():
        return _decided(report, DISAGREE, worst(p, refuted))
    if suspect or (p.size > common and not known.all()):
        report.notes.append(
            f"The definition confirms {known.sum():,} of pyactuar's {p.size:,} knots."
        )
    if r.error:
        return _decided(report, R_FAILS, f"R stops: {r.error}")
    flag_negatives(report, q)
    if not wrong.any() and (lost := without_digits(q[:common], truth[:common])).size:
        report._flag(
            NO_DIGIT, f"{lost.size:,} of R's smallest probabilities have no correct digit."
        )
    if wrong.any():
        shown_wrong = known[:common] & ~close(q[:common], truth[:common], noise)
        if shown_wrong.any():
            _decided(report, R_WRONG, worst(q[:common], shown_wrong))
            _values.excuse_noise(report, q[:common])
            if report.verdict == R_WRONG:
                return report
        elif not known[:common][wrong].all():
            return _decided(report, DISAGREE, "They differ where the definition is too costly.")
    if not whole:
        return _decided(report, AGREE, f"The first {common:,} probabilities are equal.")
    return _judge_ends(report, p, q, tol, doublings)


def defined(arguments: dict[str, Any]) -> Array:
    """Return the probabilities of a call by their definition, whatever its tol and maxit."""
    recursive = method_of(arguments) == "recursive"
    count = (
        _counts.defined_count(arguments)[0]
        if recursive
        else _counts.table(flat(arguments["model_freq"]))
    )
    severity = np.maximum(flat(arguments["model_sev"]), 0)
    return _compound.whole(count, severity, int(arguments.get("convolve", 0)) if recursive else 0)


def _judge_ends(report: Report, p: Array, q: Array, tol: float, doublings: int) -> Report:
    """The probabilities that both have are equal: see whether each side stops where it should."""
    missing, r_missing = 1 - p.sum(), 1 - q.sum()
    lengths = f"pyactuar has {p.size:,} knots and R has {q.size:,}"
    if missing - r_missing > tol + _TOTAL_NOISE:
        return _decided(report, DISAGREE, f"{lengths}: pyactuar lacks {missing:.3g} of the mass.")
    if r_missing > tol + _TOTAL_NOISE:
        return _decided(
            report,
            R_INCOMPLETE,
            f"The probabilities that both have are equal, but R's lack {r_missing:.3g} of the "
            f"mass, and pyactuar's {max(missing, 0):.3g}. R's mean, quantiles and CTE ignore that.",
        )
    if p.size != q.size:
        gaps = abs(missing - r_missing), abs(max(missing, r_missing) - tol)
        # R also stops early on a total above 1, and does not follow a small tol into a convolve.
        r_stops_early = r_missing < 0 or (doublings and tol < _R_LEAST_TOL * 2**doublings)
        if min(gaps) > _TOTAL_NOISE and not (r_stops_early and p.size > q.size):
            return _decided(report, DISAGREE, f"{lengths}, with the same tol.")
        report.notes.append(f"{lengths}; both are complete.")
    exactly = close(report.python_values, report.r_values).all()
    noise = "" if exactly else ", or to R's rounding noise"
    return _decided(
        report, AGREE, f"The {report.x.size:,} probabilities are equal to ten digits{noise}."
    )


def _decided(report: Report, verdict: str, explanation: str) -> Report:
    report.verdict, report.explanation = verdict, explanation
    return report


def moment_points(moments: Array) -> Array:
    """Return the amounts at which two approximations are compared, as record.R does."""
    return moments[0] + np.sqrt(moments[1]) * np.arange(-16, 33) / 4


def check_moments(arguments: dict[str, Any], ours: results.Distribution) -> Report:
    """Run the normal or the normal power approximation in R."""
    given = {"method": method_of(arguments), "moments": flat(arguments["moments"])}
    r = _session.call("approximation", given, moment_points(flat(arguments["moments"])))
    report = judge_moments(arguments, ours, r)
    report.r_call = r_text("aggregateDist", given)
    return report


def judge_moments(arguments: dict[str, Any], ours: results.Distribution, r: Outcome) -> Report:
    """Compare the cdfs of two approximations, then their risk measures."""
    moments = flat(arguments["moments"])[: 2 if method_of(arguments) == "normal" else 3]
    x = moment_points(moments)
    report = _values.judge(
        x,
        ours.cdf(x),
        Outcome(r.value and r.value["cdf"], r.error, r.warnings),
        lambda indices: _measures.from_moments("cdf", moments.tolist(), x[indices].tolist()),
    )
    if not r.error:
        report.risk_measures = side_by_side(ours, r.value["measures"])
        for name, (a, b) in report.risk_measures.items():
            if not close(flat(a), flat(b), 1e-14 * abs(moments[0]))[0]:
                return _decided(report, DISAGREE, f"The {name} is {a:.12g} here and {b:.12g} in R.")
    return report
