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
from r_compat._report import Report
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


def _compare(psi: risk.RuinFunction, given: dict[str, Any], u: Array, survival: bool) -> Report:
    given["premium.rate"] = given.get("premium.rate", psi.premium_rate)
    r = _session.call("ruin_values", given, u, survival)
    claims, wait = ((law["prob"], law["rates"]) for law in map(_law, (psi.claims, psi.wait)))
    report = _figures.judge(
        psi(u, survival),
        r,
        lambda: _ruin.ruin(claims, wait, psi.premium_rate, u.tolist(), survival),
        lambda i: f"u = {u[i]:.10g}",
        digits=_DIGITS,
        x=u,
    )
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


def check_adjustment(arguments: dict[str, Any], result: Any) -> Report:
    """Let R find the roots of the same Python functions."""
    arguments = {"mgf_wait": pyactuar.mgfexp} | {
        k: v for k, v in arguments.items() if v is not None
    }
    unused = ("h",) if "mgf_claim" in arguments else ("mgf_wait", "premium_rate")
    used = {r_name(k): v for k, v in arguments.items() if k not in unused}
    functions = {k: _total(v) for k, v in used.items() if callable(v)}
    numbers = {k: v for k, v in used.items() if k not in functions}
    curve = isinstance(result, risk.AdjustmentCurve)
    retentions, ours = (
        (result.retentions, result.coefficients) if curve else (flat([]), flat(result))
    )

    def root(i: int) -> float:
        y = retentions[i : i + 1].tolist()

        def h(r: float) -> float:
            if "h" in functions:
                return functions["h"](r, *y)
            rate = functions["premium.rate"](*y) if curve else used["premium.rate"]
            return functions["mgf.claim"](r, *y) * functions["mgf.wait"](-r * rate)

        return _ruin.first_root(h, float(ours[i] or ours.max()))

    callbacks = {name: _session.callback(function) for name, function in functions.items()}
    report = _figures.judge(
        ours,
        _session.call("adjustment", callbacks, numbers, retentions),
        lambda: [root(i) for i in range(ours.size)],
        lambda i: f"the retention {retentions[i]:.6g}" if curve else "the coefficient",
        digits=_DIGITS,
        atol=np.where(ours > 0, 0.0, 10.0**-_DIGITS * ours.max()),
        x=retentions if curve else None,
    )
    report.r_call = r_text("adjCoef", dict.fromkeys(functions, Code("<function>")) | numbers)
    return report
