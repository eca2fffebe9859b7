"""Parameters at the edge of their range, which R reads as the limit of the family.

``pgamma(x, shape=0)`` is the cdf of a point at 0, and ``pexp(x, rate=0)`` that of a point at
infinity. The classes in `pyactuar.severities` refuse such parameters; R's functions take them.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core import Array, checks
from pyactuar.severities import ONE

INF = math.inf
_LOCATIONS = {
    "norm": ("mean",),
    "lnorm": ("meanlog",),
    "gumbel": ("alpha",),
    "unif": ("min", "max"),
}
_RECIPROCALS = {"rate": "scale", "dispersion": "shape"}
_WITHOUT_ZEROS = ("ztpois", "ztbinom", "ztnbinom", "zmpois", "zmbinom", "zmnbinom")
_COUNTS = ("pois", "binom", "nbinom", "poisinvgauss", *_WITHOUT_ZEROS)
# Every member of these has the density 0 at 0, and R keeps that in the limit.
_VANISHING = ("lnorm", "invexp", "invgamma", "invweibull", "invtrgamma")
# Stands for 0 degrees of freedom beside a noncentrality: only the atom at 0 needs more care.
_NO_FREEDOM = 1e-200


class _Limit(NamedTuple):
    """Where a limit applies, and its law: ``share`` at ``point``, and the rest at ``other``."""

    where: Any
    point: Any
    other: Any = INF
    share: Any = 1.0


def _limits(family: str, p: dict[str, Array]) -> Iterator[_Limit]:
    """Yield the limits of a family. Where several apply, the first one counts."""
    if family in ("beta", "genbeta"):
        a, b, top = p["shape1"], p["shape2"], p.get("scale", 1.0)
        power = p.get("shape3", 1.0)
        central = p.get("ncp", 0.0) == 0
        yield _Limit((a == 0) & (b == 0) & central, 0.0, top, 0.5)
        yield _Limit((a == INF) & (b == INF), top * 0.5 ** np.divide(1, power))
        yield _Limit(((a == 0) & central) | (b == INF) | (power == 0), 0.0)
        yield _Limit((a == INF) | (b == 0) | (power == INF) | (p.get("ncp") == INF), top)
    elif family in ("gamma", "chisq"):
        shape = p["shape" if family == "gamma" else "df"]
        yield _Limit((shape == 0) & (p.get("ncp", 0.0) == 0), 0.0)
        yield _Limit(shape == INF, INF)
    elif family in ("norm", "lnorm"):
        centre, spread = p.values()
        amount = np.exp if family == "lnorm" else np.asarray
        yield _Limit((spread == 0) | np.isinf(centre), amount(centre))
        yield _Limit(spread == INF, amount(-INF), INF, 0.5)
    elif family == "gumbel":
        yield _Limit((p["scale"] == 0) | np.isinf(p["alpha"]), p["alpha"])
        yield _Limit(p["scale"] == INF, -INF, INF, math.exp(-1))
    elif family == "unif":
        low, high = p["min"], p["max"]
        yield _Limit(low == high, low)
        yield _Limit((low == -INF) & (high == INF), -INF, INF, 0.5)
        yield _Limit((low == -INF) | (high == INF), low + high)
    elif family == "weibull":
        yield _Limit(p["shape"] == INF, p["scale"])
    elif family == "lgamma":
        yield _Limit(p["ratelog"] == 0, INF)
    elif family in ("invgauss", "poisinvgauss"):
        yield _Limit((p["shape"] == 0) & (p["mean"] > 0), 0.0)
        yield _Limit((p["shape"] == INF) & (p["mean"] > 0) & (family == "invgauss"), p["mean"])
    elif family == "pois":
        yield _Limit(p["lambda_"] == INF, INF)
    elif family == "binom":
        yield _Limit((p["size"] == INF) & (p["prob"] <= 1), np.where(p["prob"] > 0, INF, 0.0))
    elif family == "nbinom":
        size, prob = p["size"], p.get("prob", math.nan)
        yield _Limit(((size == 0) & ((prob == 0) | (p.get("mu") == INF))) | (prob == 1), 0.0)
        yield _Limit((p.get("mu") == INF) | ((size == INF) & (prob < 1)), INF)
    elif family in _WITHOUT_ZEROS:
        size, prob, p0 = (
            p["size" if "size" in p else "lambda_"],
            p.get("prob", 0.5),
            p.get("p0", 0.0),
        )
        yield _Limit((size == INF) & (prob > 0) & (prob < 1) & (p0 <= 1), 0.0, INF, p0)
        yield _Limit((size == 0) & (family == "zmbinom") & (prob <= 1) & (p0 <= 1), 0.0, 1.0, p0)
    if "scale" in p:
        yield _Limit(p["scale"] == 0, p.get("min", 0.0))
        yield _Limit(p["scale"] == INF, INF)


def _support(family: str, p: dict[str, Array]) -> tuple[Any, Any]:
    """Return the quantiles at the levels 0 and 1, which R keeps at the ends of the range."""
    if family in ("norm", "gumbel"):
        return -INF, INF
    top = {"beta": 1.0, "genbeta": p.get("scale"), "unif": p.get("max")}.get(family, INF)
    return p.get("min", float(family == "lgamma")), top


def _settled(given: dict[str, Any]) -> dict[str, Array]:
    """Return the parameters as arrays, with a rate as a scale and a dispersion as a shape."""
    p = {k: checks.floats(k, v) for k, v in given.items() if v is not None}
    if "rate" in p and "scale" in p and given["rate"] is not ONE:
        return {}
    for name, other in _RECIPROCALS.items():
        if name in p:
            reciprocal = np.where((value := p.pop(name)) < 0, -1.0, 1 / np.abs(value))
            p[other] = p[other] if name == "rate" and other in p else reciprocal
    return p


def _value(
    prefix: str, family: str, x: Array, law: _Limit, ends: tuple[Any, Any], options: tuple[Any, ...]
) -> Array:
    """Return one of R's functions of a law on two points."""
    _, point, other, share = law

    def mean(f: Callable[[Any], Any]) -> Array:
        return share * f(point) + np.where(share < 1, (1 - share) * f(other), 0.0)

    if prefix == "r":
        return np.where(x < share, point, other)
    if prefix == "m":
        return mean(lambda at: at**x)
    if prefix == "lev":
        return mean(lambda at: np.minimum(at, x) ** options[0])
    logged = checks.flag("log", options[-1])
    if prefix == "q":
        level = checks.levels("p", x, log=logged)
        empty, full = level == (-INF if logged else 0), level == (0 if logged else 1)
        level = np.exp(level) if logged else level
        if not checks.flag("lower_tail", options[0]):
            level, empty, full = 1 - level, full, empty
        inside = np.where(level <= share, point, other)
        return inside if family in _COUNTS else np.select([empty, full], ends, inside)
    if prefix == "mgf":
        logs = np.where(x == 0, 0.0, x * point)
        logs = np.where(share < 1, np.log(mean(lambda at: np.exp(x * at))), logs)
        return logs if logged else np.exp(logs)
    if prefix == "p":
        lower = checks.flag("lower_tail", options[0])
        value = mean(lambda at: (at <= x) == lower)
    else:
        value = mean(
            lambda at: (at == x) & np.isfinite(x) & ((x != 0) | (family not in _VANISHING))
        )
        value = value if family in _COUNTS else np.where(value > 0, INF, 0.0)
    return np.log(value) if logged else value


def with_limits(
    prefix: str, family: str, make: Callable[..., Any], run: Callable[..., Any]
) -> Callable[..., Any]:
    """Return ``run(make(**given), x, *options)`` as one function that takes the limits too."""

    def regular(given: dict[str, Any], *arguments: Any) -> Any:
        return run(make(**given), *arguments)

    def call(given: dict[str, Any], *arguments: Any) -> Any:
        try:
            return run(make(**given), *arguments)
        except ValueError:
            with np.errstate(all="ignore"):
                value = _at_limits(prefix, family, regular, given, *arguments)
            if value is None:
                raise
            return value

    return regular if family == "phtype" else call


def _at_limits(
    prefix: str,
    family: str,
    regular: Callable[..., Any],
    given: dict[str, Any],
    x: Any,
    *options: Any,
) -> Any:
    """Return the values where some parameters are at a limit, and otherwise None."""
    if not (p := _settled(given)):
        return None
    free = _LOCATIONS.get(family, ("min",) if "scale" in p else ())
    valid: Any = True
    checks.common_shape("a parameter", *(value.shape for value in p.values()))
    for name, value in p.items():
        valid = valid & (~np.isnan(value) if name in free else value >= 0)
    laws = [law for law in _limits(family, p) if np.any(law.where & valid)]
    no_freedom = valid & (p.get("df", math.nan) == 0) & (p.get("ncp", 0.0) > 0)
    if not laws and not np.any(no_freedom):
        return None

    if prefix == "r":
        options = (checks.generator(options[0]),)
        x = options[0].random(checks.sample_size(x, np.shape(valid)))
    x = checks.floats("x", x)
    if prefix == "lev":
        options = (checks.floats("order", options[0]),)
    shape = checks.common_shape("x", x.shape, np.shape(valid), *map(np.shape, options))
    out, done = np.zeros(shape), np.zeros(shape, dtype=bool)
    for law in laws:
        here = law.where & valid & ~done
        out = np.where(here, _value(prefix, family, x, law, _support(family, p), options), out)
        done |= here

    def rest(values: Any) -> Any:
        return values if np.ndim(values) == 0 else np.broadcast_to(values, shape)[~done]

    if not done.all():
        if np.any(no_freedom):
            given = given | {"df": np.where(no_freedom, _NO_FREEDOM, p["df"])}
        first = int((~done).sum()) if prefix == "r" else np.broadcast_to(x, shape)[~done]
        out[~done] = regular({k: rest(v) for k, v in given.items()}, first, *map(rest, options))
    if np.any(no_freedom) and prefix in ("p", "q"):
        out = np.where(no_freedom, _with_atom(prefix, x, out, -p["ncp"] / 2, *options), out)
    out = np.where(np.isnan(x), np.nan, out)
    if prefix == "r" and family in _COUNTS and np.isfinite(out).all():
        return out.astype(np.int64)
    return out if out.ndim else float(out)


def _with_atom(prefix: str, x: Array, out: Array, log_atom: Array, lower: bool, log: bool) -> Array:
    """Put the atom at 0 into the p or q function of a chi-squared with no degrees of freedom."""
    level = log_atom if lower else np.log(-np.expm1(log_atom))
    level = level if log else np.exp(level)
    if prefix == "p":
        return np.where(x == 0, level, out)
    return np.where(x <= level if lower else x >= level, 0.0, out)
