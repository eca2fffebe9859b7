"""Integrals, roots and optima. SciPy is asked for more digits than R's default."""

from __future__ import annotations

from r_compat._port._language import Kind, UntranslatableError, given
from r_compat._port._rules._apply import applied
from r_compat._port._rules._table import Call, Table


def _objective(
    call: Call, role: str, argument: str = "{}", result: str = "{}", kind: Kind | None = None
) -> str:
    """Return the function, with the call's further arguments bound."""
    t, function = call.t, call[role].bare
    name = function.name or function.text
    is_ready = name is None or t.is_scripts(name, function) or name in t.facts.habits["mirrored"]
    if is_ready and not call.dots and argument == result == "{}":
        return t.function(function)
    x = t.spare("x", "z")
    value = given(argument.format(x), kind or Kind.of("double", 1))
    return f"lambda {x}: {result.format(applied(call, [value], role=role))}"


def _ends(call: Call) -> str:
    if "interval" not in call:
        return call.fill("({lower}, {upper})")
    interval = call["interval"]
    is_pair = interval.head == "c" and len(interval.arguments) == 2
    return (
        f"({', '.join(map(call.t.scalar, interval.arguments))})"
        if is_pair
        else f"tuple({call.t.values(interval)})"
    )


def _integrate(call: Call) -> str:
    is_plain = call.t.facts.takes_numbers(call["f"].bare)
    function = (
        _objective(call, "f")
        if is_plain
        else _objective(call, "f", "np.array([{}])", "np.asarray({}).item()")
    )
    return (
        f"_sp.integrate.quad({function}, {call.fill('{lower:s}, {upper:s}')}, "
        f"epsabs=0, epsrel=1e-10, limit=200)"
    )


def _uniroot(call: Call) -> str:
    return f"_sp.optimize.root_scalar({_objective(call, 'f')}, bracket={_ends(call)})"


def _optimize(call: Call) -> str:
    if call["maximum"].flag is None:
        raise UntranslatableError("optimize has no rule for a maximum that is computed")
    function = _objective(call, "f", result="-{}" if "maximum" in call else "{}")
    return (
        f"_sp.optimize.minimize_scalar({function}, "
        f"bounds={_ends(call)}, options={{'xatol': 1e-12}})"
    )


def _optim(call: Call) -> str:
    t, start = call.t, call["par"]
    control = dict(call["control"].pairs()) if "control" in call else {}
    sign = control["fnscale"].number if "fnscale" in control else 1
    if sign is None or ("control" in call and call["control"].head != "list"):
        raise UntranslatableError("optim has no rule for a control that is computed")
    options = [t(start) if t.has(start, "labelled") else t.listed(start), _objective(call, "fn")]
    options += [f"{k}={t.listed(call[k])}" for k in ("lower", "upper", "hessian") if k in call]
    return f"_rb.optim({', '.join(options + ['maximize=True'] * (sign < 0))})"


TABLE: Table = {
    "integrate(f, lower, upper, ..., subdivisions, rel.tol, abs.tol, stop.on.error)": _integrate,
    "uniroot(f, interval, ..., lower, upper, tol, maxiter, extendInt)": _uniroot,
    "optimize optimise(f, interval, ..., lower, upper, maximum=FALSE, tol)": _optimize,
    "optim(par, fn, gr, ..., method, lower, upper, control, hessian=FALSE)": _optim,
}
