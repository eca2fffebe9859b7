"""Simulated results and random variates, which can only be compared statistically."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy

from pyactuar import counts, results
from pyactuar._core import Array, collected_warnings
from pyactuar.counts import as_count
from pyactuar.models import Sampler, is_sampler
from pyactuar.severities import as_severity
from r_compat import _session
from r_compat._compare import _counts
from r_compat._compare._aggregate import side_by_side
from r_compat._compare._values import flat
from r_compat._convert import sample_of
from r_compat._report import AGREE, DISAGREE, R_FAILS, Report
from r_compat._session import Outcome
from r_compat._spelling import Code, r_text

# The chance that each of the two tests condemns two samples from one distribution.
_ALPHA = 1e-5
R_SEED = 20_100
_R_YEARS = 20_000
_R_CLAIMS = 2e6

_R_COUNTS = {
    "poisson": "rpois",
    "binomial": "rbinom",
    "geometric": "rgeom",
    "negative binomial": "rnbinom",
    "logarithmic": "rlogarithmic",
    "poisson inverse gaussian": "rpoisinvgauss",
}
R_SEVERITIES = {
    "Beta": "rbeta",
    "Burr": "rburr",
    "Gamma": "rgamma",
    "GeneralizedPareto": "rgenpareto",
    "InverseGamma": "rinvgamma",
    "InverseGaussian": "rinvgauss",
    "Loggamma": "rlgamma",
    "Loglogistic": "rllogis",
    "Lognormal": "rlnorm",
    "Normal": "rnorm",
    "Pareto": "rpareto",
    "Pareto1": "rpareto1",
    "Uniform": "runif",
    "Weibull": "rweibull",
}


def judge_samples(ours: Array, theirs: Array) -> Report:
    """Compare by the Kolmogorov-Smirnov test, and by Welch's test of the means."""
    if not (ours.size and theirs.size):
        same = ours.size == theirs.size
        return Report(AGREE if same else DISAGREE, f"{ours.size} draws, and {theirs.size} in R.")
    # Sums of the same claims in another order can differ in the last digit, and must still tie.
    a, b = (np.sort(_rounded(sample)) for sample in (ours, theirs))
    x = np.unique(np.concatenate((a, b)))
    cdfs = [np.searchsorted(sample, x, side="right") / sample.size for sample in (a, b)]
    distance = float(np.abs(cdfs[0] - cdfs[1]).max())
    p_values = [float(scipy.special.kolmogorov(distance / math.sqrt(1 / a.size + 1 / b.size)))]
    with np.errstate(all="ignore"):
        error = np.sqrt(a.var() / a.size + b.var() / b.size)
        if min(a.size, b.size) >= 1000 and 0 < error < np.inf:
            p_values.append(float(2 * scipy.special.ndtr(-abs(a.mean() - b.mean()) / error)))
    return Report(
        AGREE if min(p_values) > _ALPHA else DISAGREE,
        f"Samples of {a.size:,} and, in R, {b.size:,}: the cdfs differ by at most {distance:.2g}. "
        f"The smallest p-value is {min(p_values):.2g}, against a limit of {_ALPHA:g}.",
        x,
        cdfs[0],
        cdfs[1],
    )


def judge_draws(ours: Array, r: Outcome) -> Report:
    """Compare random variates with R's."""
    report = Report(R_FAILS, f"R stops: {r.error}") if r.error else judge_samples(ours, r.value)
    report.r_warnings = r.warnings
    return report


def _rounded(values: Array) -> Array:
    mantissa, exponent = np.frexp(values)
    return np.ldexp(np.round(mantissa * 2.0**36) / 2.0**36, exponent)


def judge(ours: results.EmpiricalDistribution, r: Outcome, years: float) -> Report:
    """Compare two simulated results. R's is of this many years."""
    if r.error:
        return Report(R_FAILS, f"R stops: {r.error}", r_warnings=r.warnings)
    theirs = sample_of(r.value)
    report = judge_samples(
        np.repeat(ours.knots, np.rint(ours.sample_size * ours.probabilities).astype(np.intp)),
        np.repeat(theirs, max(round(years / theirs.size), 1)),
    )
    report.risk_measures = side_by_side(ours, r.value["measures"])
    report.r_warnings = r.warnings
    return report


def models_of(arguments: dict[str, Any]) -> tuple[Any, Any]:
    """Return the count and the severity, with objects in the place of names and vectors."""
    count, severity = arguments.get("model_freq"), arguments.get("model_sev")
    if isinstance(count, str):
        count = _counts.python_count(arguments)
    elif count is not None and not (is_sampler(count) or isinstance(count, Mapping)):
        count = counts.Table(flat(count) / flat(count).sum())
    if severity is not None and not (is_sampler(severity) or isinstance(severity, Mapping)):
        p = flat(severity) / flat(severity).sum()
        severity = results.LatticeDistribution(p, arguments.get("x_scale", 1))
    return count, severity


def check(arguments: dict[str, Any], ours: results.EmpiricalDistribution) -> Report:
    """Simulate in R: with R's own generators where it has them, or else from fresh draws."""
    years, sources = _sources(*models_of(arguments))
    report = judge(ours, _session.call("simulation", *sources.values(), years, R_SEED), years)
    shown = {"method": "simulation", **_shown(sources, report), "nb.simul": years}
    report.r_call = r_text("aggregateDist", shown)
    return report


def check_variates(name: str, arguments: dict[str, Any], value: Any) -> Report:
    """Draw from R's rcompound, rcomppois or rmixture."""
    given: dict[str, Any]
    if name == "rmixture":
        rng = np.random.default_rng(R_SEED)
        sources = {
            f"model{i}": _r_severity(model) or {"values": Sampler("models", model)(_R_YEARS, rng)}
            for i, model in enumerate(arguments["models"], 1)
        }
        given = {"n": _R_YEARS, "probs": flat(arguments["probs"])}
    else:
        count = arguments.get("model_freq") or counts.Poisson(float(flat(arguments["lambda_"])[0]))
        years, sources = _sources(count, arguments["model_sev"])
        name, given = "rcompound", {"n": years}
    r = _session.call("model_draws", name, given, tuple(sources.values()), R_SEED)
    report = judge_draws(flat(value["aggregate"] if isinstance(value, dict) else value), r)
    report.r_call = r_text(name, given | _shown(sources, report))
    return report


def _sources(count: Any, severity: Any) -> tuple[int, dict[str, Any]]:
    """Return how many years R should simulate, and what bridge.R's samplers are made from."""
    rng = np.random.default_rng(R_SEED)
    numbers = np.ones(_R_YEARS) if count is None else Sampler("model_freq", count)(_R_YEARS, rng)
    if severity is not None:
        numbers = numbers[: max(int(np.searchsorted(np.cumsum(numbers), _R_CLAIMS)), 1)]
    r_severity = None if severity is None else _r_severity(severity)
    r_count = None if count is None else _r_count(count)
    if severity is not None and r_severity is None:
        # R must ask for exactly the claims that are drawn here, so it gets the counts too.
        claims = Sampler("model_sev", severity)(max(int(numbers.sum()), 1), rng)
        r_severity, r_count = {"values": claims}, None
    if count is not None and r_count is None:
        r_count = {"values": numbers}
    return numbers.size, {"model.freq": r_count, "model.sev": r_severity}


def _shown(sources: dict[str, Any], report: Report) -> dict[str, Code]:
    """Return the samplers as text, and note in the report those that are not R's own."""
    shown = {}
    for name, source in sources.items():
        if source and "values" in source:
            shown[name] = Code("<draws>")
            report.notes.append(f"R was given fresh draws from Python for {name}.")
        elif source:
            shown[name] = Code(f"expression(y = {r_text(source['name'], source['parameters'])})")
    return shown


def _converted(convert: Any, source: Any) -> Any:
    """Return pyactuar's own object for a distribution, or None for anything else."""
    if isinstance(source, results.Distribution) or not hasattr(source, "cdf"):
        return None
    try:
        with collected_warnings(), np.errstate(all="ignore"):
            return convert(source, "source")
    except (TypeError, ValueError):
        return None


def _r_count(source: Any) -> dict[str, Any] | None:
    count = _counts.from_object(_converted(as_count, source))
    if count is None or count.first or count.family not in _R_COUNTS:
        return None
    return {"name": _R_COUNTS[count.family], "parameters": count.parameters}


def _r_severity(source: Any) -> dict[str, Any] | None:
    severity = _converted(as_severity, source)
    name = type(severity).__name__
    if name == "Exponential":
        return {"name": "rexp", "parameters": {"rate": 1 / severity.mean()}}
    if name not in R_SEVERITIES:
        return None
    return {"name": R_SEVERITIES[name], "parameters": severity.parameters}
