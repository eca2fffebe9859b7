"""ruin, adjCoef, and the functions that they return."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

import pyactuar
from pyactuar import risk
from pyactuar._core import Array, aligned, checks
from r_compat import _session
from r_compat._compare import _figures, _values
from r_compat._compare._values import flat
from r_compat._referee import _ruin
from r_compat._report import DISAGREE, R_WRONG, Report
from r_compat._session import Outcome
from r_compat._spelling import Code, r_name, r_text

# R iterates until a change is below 1.5e-8, which leaves it about this many digits.
_DIGITS = 5
_NAMES = {
    "e": ("rate", "weights"),
    "E": ("shape", "rate", "scale", "weights"),
    "p": ("prob", "rates"),
}


def _law(law: Any) -> dict[str, Any]:
    return {name: values.tolist() for name, values in law.parameters.items()}


def judge_ruin(psi: risk.RuinFunction, u: Array, survival: bool, r: Outcome) -> Report:
    """Compare the probabilities at some surpluses."""
    claims, wait = ((law["prob"], law["rates"]) for law in map(_law, (psi.claims, psi.wait)))
    return _figures.judge(
        psi(u, survival),
        r,
        lambda: _ruin.ruin(claims, wait, psi.premium_rate, u.tolist(), survival),
        lambda i: f"u = {u[i]:.10g}",
        digits=_DIGITS,
        x=u,
    )


def _compare(psi: risk.RuinFunction, given: dict[str, Any], u: Array, survival: bool) -> Report:
    given["premium.rate"] = given.get("premium.rate", psi.premium_rate)
    report = judge_ruin(psi, u, survival, _session.call("ruin_values", given, u, survival))
    shown = {k: Code(r_text("list", v)) if isinstance(v, dict) else v for k, v in given.items()}
    report.r_call = r_text(
        r_text("ruin", shown), {"u": u} | ({"survival": True} if survival else {})
    )
    return report


def check_ruin(arguments: dict[str, Any], psi: risk.RuinFunction) -> Report:
    """Compare from a surplus of 0 to one that leaves a millionth of that chance of ruin."""
    given: dict[str, Any] = {}
    for role in "claims", "wait":
        given[role] = family = arguments.get(role, "exponential")
        values, named = arguments[f"par_{role}"], _NAMES[family[0]]
        if family[0] == "p":
            given[f"par.{role}"] = _law(getattr(psi, role))
        else:
            pairs = zip(values.keys(), aligned(**values), strict=True)
            given[f"par.{role}"] = {checks.choice(role, k, named): flat(v) for k, v in pairs}
    given |= {r_name(k): arguments[k] for k in ("tol", "maxit") if k in arguments}
    u = psi.capital(psi(0.0) * np.array([1, 0.5, 0.1, 1e-2, 1e-4, 1e-6]))
    if not np.isfinite(u).all():
        u = psi.claims.mean() * np.array([0.0, 1, 5, 20])
    return _compare(psi, given, np.array([float(f"{x:.3g}") for x in np.r_[0.0, u[1:]]]), False)


def check_call(function: Any, arguments: dict[str, Any], value: Any) -> Report:
    """Compare the values of what ruin or adjCoef returned."""
    if isinstance(function, risk.AdjustmentCurve):
        x = flat(arguments["x"])
        r = _session.call("interpolated", function.retentions, function.coefficients, x)
        report = _values.judge(x, flat(value), r)
        report.r_call = r_text("R", {"x": x})
        return report
    lower = arguments.get("lower_tail")
    survival = bool(arguments.get("survival") if lower is None else not lower)
    given: dict[str, Any] = {}
    for role in "claims", "wait":
        law = _law(getattr(function, role))
        plain = law["prob"] == [1]  # R has other methods for an exponential law
        given[role] = "exponential" if plain else "phase-type"
        given[f"par.{role}"] = {"rate": -law["rates"][0][0]} if plain else law
    return _compare(function, given, flat(arguments["u"]), survival)


def _total(function: Callable[..., Any]) -> Callable[..., float]:
    """Return a function of single numbers that gives NaN outside its domain."""

    def call(*at: Any) -> float:
        try:
            with np.errstate(all="ignore"):
                return float(flat(function(*(float(flat(x)[0]) for x in at)))[0])
        except (ArithmeticError, TypeError, ValueError):
            return math.nan

    return call


def _parts(arguments: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the functions that adjCoef uses and its other arguments, by R's names."""
    arguments = {"mgf_wait": pyactuar.mgfexp} | {
        k: v for k, v in arguments.items() if v is not None
    }
    unused = ("h",) if "mgf_claim" in arguments else ("mgf_wait", "premium_rate")
    used = {r_name(k): v for k, v in arguments.items() if k not in unused}
    functions = {k: _total(v) for k, v in used.items() if callable(v)}
    return functions, {k: v for k, v in used.items() if k not in functions}


def _equation(arguments: dict[str, Any], *y: float) -> Callable[[float], float]:
    """Return Lundberg's h, at the retention y if there is one."""
    functions, numbers = _parts(arguments)
    if "h" in functions:
        return lambda r: functions["h"](r, *y)
    rate = functions["premium.rate"](*y) if y else numbers["premium.rate"]
    return lambda r: functions["mgf.claim"](r, *y) * functions["mgf.wait"](-r * rate)


def judge_curve(
    arguments: dict[str, Any], curve: risk.AdjustmentCurve, x: Array, r: Outcome
) -> Report:
    """Compare the coefficients at some retentions, which lie between those computed."""
    largest = curve.coefficients.max()

    def referee() -> Array:
        pairs = zip(curve.retentions.tolist(), curve.coefficients.tolist(), strict=True)
        roots = [_ruin.first_root(_equation(arguments, y), near or largest) for y, near in pairs]
        return np.interp(x, curve.retentions, roots)

    ours = curve(x)
    atol = np.where(ours > 0, 0.0, 10.0**-_DIGITS * largest)
    return _figures.judge(
        ours, r, referee, lambda i: f"the retention {x[i]:.6g}", digits=_DIGITS, atol=atol, x=x
    )


def check_adjustment(arguments: dict[str, Any], result: Any, r: Outcome | None = None) -> Report:
    """Let R find the roots of the same Python functions, unless its outcome ``r`` is known."""
    functions, numbers = _parts(arguments)
    curve = isinstance(result, risk.AdjustmentCurve)
    if r is None:
        callbacks = {name: _session.callback(function) for name, function in functions.items()}
        r = _session.call(
            "adjustment", callbacks, numbers, flat(result.retentions if curve else [])
        )
    if curve:
        report = judge_curve(arguments, result, result.retentions, r)
    else:
        report = _figures.judge(
            flat(result),
            r,
            lambda: [_ruin.first_root(_equation(arguments), result)],
            lambda i: "the coefficient",
            digits=_DIGITS,
        )
    report.r_call = r_text("adjCoef", dict.fromkeys(functions, Code("<function>")) | numbers)
    return report


def judge_no_root(arguments: dict[str, Any], r: Outcome) -> Report | None:
    """Judge R's coefficient where pyactuar finds none. None says that h cannot be followed."""
    h, top = _equation(arguments), min(arguments.get("upper_bound", math.nan), 1e300)
    values = np.array([h(x) for x in (top * np.geomspace(1e-12, 1, 1000)).tolist()])
    values = values[: np.argmin(np.append((values > 0) & np.isfinite(values), False))]
    if not (values.size and abs(values[0] - 1) < 1e-3):
        return None
    said = f"R gives {flat(r.value)[0]:.6g}, and pyactuar finds no root"
    if (np.logical_or.accumulate(values < 1 - 1e-12) & (values >= 1)).any():
        return Report(DISAGREE, f"{said}, although h crosses 1.")
    return Report(R_WRONG, f"{said}. Up to the bound, h never comes up to 1 from below.")
