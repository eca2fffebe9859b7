"""mde, and fitdistrplus' fitdist, fitdistcens and gofstat.

Two searches never stop at the same digits. So the referee evaluates what is minimized at both
estimates, and they agree if R's is nearly as good.
"""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from typing import Any

import numpy as np

import pyactuar
from pyactuar import fitting
from pyactuar._core import Array, checks
from r_compat import _session
from r_compat._compare import _values
from r_compat._compare._data import columns_of, for_r, made_by, text_of
from r_compat._compare._values import flat
from r_compat._referee import _fits
from r_compat._report import AGREE, DISAGREE, R_FAILS, R_WRONG, UNCHECKED, Report
from r_compat._session import Outcome
from r_compat._spelling import r_name

FUNCTIONS = ("mde", "fitdist", "fitdistcens", "gofstat")
# By how much R's search may stop short: in the log-likelihood, in squared relative errors of
# moments or errors of levels, and as a share of a distance.
_SLACK = {"mle": 1e-2, "mme": 1e-5, "qme": 1e-6}
_SLACK_OF_DISTANCE = 1e-3


def _verdict(
    what: str, ours: Array, r: Outcome, misfit: Callable[[Array], float], slack: float | None
) -> Report:
    """Judge two estimates by ``misfit``, of which less is better."""
    theirs = np.full(ours.size, np.nan) if r.error else flat(r.value)[: ours.size]
    report = Report(AGREE, "", np.arange(1.0, ours.size + 1), ours, theirs, r_warnings=r.warnings)
    if r.error:
        report.verdict, report.explanation = R_FAILS, f"R stops: {' '.join(r.error.split())}"
        return report
    if np.allclose(ours, theirs, rtol=1e-9, atol=0):
        report.explanation = "The estimates are equal to nine digits."
        return report
    own, other = misfit(ours), misfit(theirs)
    figures = (
        f"By its definition, {what} is {own:.10g} at pyactuar's estimate and {other:.10g} at R's."
    )
    slack = _SLACK_OF_DISTANCE * own + 1e-12 if slack is None else slack
    if math.isnan(own):
        near = np.allclose(ours, theirs, rtol=1e-3, atol=0)
        report.verdict = AGREE if near else DISAGREE
        report.explanation = (
            "The estimates are equal to three digits."
            if near
            else "No third computation could decide."
        )
    elif other < own - 1e-3 * slack:
        report.verdict, report.explanation = DISAGREE, figures
    elif other <= own + slack:
        report.explanation = f"The estimates are as close as R's search goes. {figures}"
    else:
        report.verdict, report.explanation = R_WRONG, f"R's estimate is not the best. {figures}"
    return report


def _check_mde(
    arguments: dict[str, Any], found: pyactuar.MinimumDistance, r: Outcome | None
) -> Report:
    fun, fixed = inspect.unwrap(arguments["fun"]), arguments.get("fixed", {})
    names, weights = list(found.estimate.index), arguments.get("weights")
    measure = checks.choice(
        "measure", arguments.get("measure", "CvM"), ("CvM", "chi-square", "LAS")
    )
    known = fun.__name__ if getattr(fun, "__module__", "") == "pyactuar" else None
    spelt = {name: r_name(name) if known else name for name in [*names, *fixed]}

    def python(x: Any, values: Any) -> Array:
        try:
            with np.errstate(all="ignore"):
                given = dict(zip(names, flat(values).tolist(), strict=True))
                return flat(arguments["fun"](x, **given, **fixed))
        except (ValueError, ArithmeticError):
            return np.full(np.size(x), np.nan)

    def distance(values: Array) -> float:
        given = {
            spelt[k]: v for k, v in (dict(zip(names, values.tolist(), strict=True)) | fixed).items()
        }
        defined = _fits.named(known, given) if known else lambda x: math.nan

        def model(x: float) -> float:
            # A function that the referee lacks is the user's own, and so is its definition.
            value = defined(x)
            return float(python(np.array([x]), values)[0]) if math.isnan(value) else value

        listed = None if weights is None else flat(weights).tolist()
        return _fits.minimum_distance(columns_of(arguments["x"])[0], measure, model, listed)

    given = {"x": for_r(arguments["x"]), "fun": made_by("identity", (known or "fun",))}
    given |= {"start": {spelt[k]: float(arguments["start"][k]) for k in names}, "measure": measure}
    given |= {} if weights is None else {"weights": flat(weights)}
    shown = made_by("mde", given | {spelt[k]: for_r(v) for k, v in fixed.items() if known})
    call = shown
    if not known:
        own = made_by("with_parameters", (_session.callback(python), tuple(names)))
        call = made_by("mde", given | {"fun": own})
    ours = found.estimate.to_numpy()
    r = r or _session.call("data_figures", call)
    report = _verdict("the distance", ours, r, distance, None)
    if not math.isclose(defined := distance(ours), found.distance, rel_tol=1e-7, abs_tol=1e-18):
        report.verdict = DISAGREE
        report.explanation = (
            f"pyactuar's distance is {found.distance:.10g}, the definition's {defined:.10g}."
        )
    report.r_call = text_of(shown)
    return report


class _NoCounterpart(Exception):
    """R cannot make this fit."""


def _r_family(fit: pyactuar.Fit) -> str:
    """Return R's name for a fit's family."""
    special = {"scipy.stats.logistic": "logis", "scipy.stats.cauchy": "cauchy"}
    registry = fitting.COUNTS | fitting.SEVERITIES
    for name in vars(pyactuar.actuar.distributions)["__all__"]:
        if name[0] == "q" and name[1:] not in ("pig", "pearson6", "lgompertz"):
            try:
                if fitting.family_name("distr", name[1:], registry) == fit.family:
                    return name[1:]
            except ValueError:
                continue
    if fit.family not in special:
        raise _NoCounterpart(f"R has no {fit.family} family.")
    return special[fit.family]


def _r_parameters(fit: pyactuar.Fit) -> tuple[dict[str, float], dict[str, float]]:
    """Return the estimated and the fixed parameters under R's names."""
    spelling = {"lam": "lambda", "loc": "location"}
    held = {spelling.get(k, k): v for k, v in fitting.problem_of(fit).fixed.items()}
    if fit.family == "gamma" and "scale" in held:
        held["rate"] = 1 / held.pop("scale")
    if isinstance(fit, pyactuar.FitDist):
        return fit.estimate.to_dict(), held
    return {
        spelling.get(k, k): v
        for k, v in fit.parameters.items()
        if k not in fitting.problem_of(fit).fixed
    }, held


def _fit_call(fit: pyactuar.Fit, start: Any, fixed: dict[str, float]) -> tuple[dict[str, Any], Any]:
    """Return R's call for a fit, and the claims in the referee's form."""
    problem, data = fitting.problem_of(fit), fitting.problem_of(fit).data
    if data.exposed if data.discrete else data.deductibles.max() > -np.inf:
        raise _NoCounterpart("fitdistrplus has no deductibles, thresholds or exposures.")
    if (data.weights % 1).any() or data.n > 1e6:
        raise _NoCounterpart("R would need each observation once.")
    low, high = (data.values,) * 2 if data.discrete else (data.low, data.high)
    claims = list(zip(low.tolist(), high.tolist(), data.weights.tolist(), strict=True))
    low, high = (
        np.where(np.isinf(x), np.nan, x).repeat(data.weights.astype(int)) for x in (low, high)
    )
    given: dict[str, Any] = {"distr": _r_family(fit)}
    given |= {k: dict(v) for k, v in (("start", start), ("fix.arg", fixed)) if v}
    if not np.array_equal(low, high):
        if fit.method != "mle":
            raise _NoCounterpart("fitdistrplus fits censored claims only by maximum likelihood.")
        table = made_by("censored_table", {"left": low, "right": high})
        return made_by("fitdistcens", {"censdata": table, **given}), claims
    given |= {"method": fit.method, "discrete": data.discrete}
    if fit.method == "mme":
        given |= {"order": problem.option, "memp": made_by("moments", ())}
    elif fit.method != "mle":
        given["probs" if fit.method == "qme" else "gof"] = problem.option
    return made_by("fitdist", {"data": low, **given}), claims


def _check_fit(arguments: dict[str, Any], fit: pyactuar.FitDist, r: Outcome | None) -> Report:
    estimate, fixed = _r_parameters(fit)
    start = {r_name(k): float(v) for k, v in (arguments.get("start") or {}).items()}
    # R's estimate has the names of its start.
    call, claims = _fit_call(fit, start if start.keys() == estimate.keys() else None, fixed)
    option = fitting.problem_of(fit).option

    def misfit(values: Array) -> float:
        given = dict(zip(estimate, values.tolist(), strict=True)) | fixed
        listed = option.tolist() if isinstance(option, np.ndarray) else option
        return _fits.misfit(call["arguments"]["distr"], given, claims, fit.method, listed)

    what = {"mle": "minus the log-likelihood", "mge": "the distance"}.get(
        fit.method, "the mismatch"
    )
    r = r or _session.call("fit_figures", call, tuple(estimate))
    report = _verdict(what, flat(list(estimate.values())), r, misfit, _SLACK.get(fit.method))
    report.r_call = text_of(call)
    return report


def _check_gof(arguments: dict[str, Any], found: pyactuar.GofStat, known: Outcome | None) -> Report:
    given = arguments["f"]
    fits = (
        [given]
        if isinstance(given, pyactuar.Fit)
        else list(given["fit"] if hasattr(given, "columns") else given)
    )
    options = {
        k: flat(arguments[k]) for k in ("chisqbreaks", "meancount") if arguments.get(k) is not None
    }
    table, ours, truths, r = found.to_frame(), [], [], Outcome()
    theirs: list[float] = []
    for fit, (_, column) in zip(fits, table.items(), strict=True):
        estimate, fixed = _r_parameters(fit)
        call, claims = _fit_call(fit, estimate, fixed)
        if call["made_by"] != "fitdist":
            raise _NoCounterpart("fitdistrplus does not test censored claims.")
        rows = ["chisq"] if fitting.problem_of(fit).data.discrete else ["ks", "cvm", "ad", "chisq"]
        ours += column[rows].tolist()
        if not (known or r.error):
            r = _session.call("gof_figures", call, estimate, options or ())
            theirs += [] if r.error else r.value.tolist()
        x = [low for low, _, n in claims for _ in range(int(n))]
        truths += [(row, call["arguments"]["distr"], estimate | fixed, x) for row in rows]

    def defined(row: str, *model: Any) -> float:
        if row == "chisq":
            return _fits.pearson(*model, found.chisqbreaks.tolist())  # type: ignore[call-arg]
        return _fits.tests(*model)[{"cvm": "CvM"}.get(row, row.upper())]

    r = known or (r if r.error else Outcome(flat(theirs), None, r.warnings))
    positions = np.arange(1.0, len(ours) + 1)
    report = _values.judge(
        positions, flat(ours), r, lambda i: [defined(*truths[k]) for k in i], 1e-8
    )
    report.r_call = text_of(made_by("gofstat", {"f": call, **options}))
    return report


def check(name: str, arguments: dict[str, Any], value: Any, r: Outcome | None = None) -> Report:
    """Make the same call in R, unless its outcome ``r`` is known."""
    if name != "mde" and not (r or _session.call("has_fitdistrplus").value[0]):
        return Report(UNCHECKED, "R lacks the package fitdistrplus.")
    judge: Any = {"mde": _check_mde, "gofstat": _check_gof}.get(name, _check_fit)
    try:
        return judge(arguments, value, r)
    except _NoCounterpart as reason:
        return Report(UNCHECKED, str(reason))
