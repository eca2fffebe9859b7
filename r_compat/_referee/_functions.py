"""R's d, p, q, m, lev and mgf functions by their definitions."""

from __future__ import annotations

import math
import re
from itertools import islice
from typing import Any

from r_compat._referee import _counts
from r_compat._referee._laws import Function, Law, law
from r_compat._referee._precision import mp, mpf, precision

_DIGITS = 25
_FAR = 1e60
_MOST_TERMS = 200_000
_COUNTS = {
    "pois": "poisson",
    "binom": "binomial",
    "nbinom": "negative binomial",
    "geom": "geometric",
    "logarithmic": "logarithmic",
    "poisinvgauss": "poisson inverse gaussian",
    "pig": "poisson inverse gaussian",
}
_FIRST = {"d": "x", "p": "q", "q": "p", "m": "order", "lev": "limit", "mgf": "t"}


def _is_limit(name: str, value: Any) -> bool:
    if isinstance(value, list):
        return False
    return math.isinf(value) or (
        value == 0 and name not in ("mean", "meanlog", "alpha", "min", "max", "ncp")
    )


def evaluate(name: str, arguments: dict[str, Any], guess: float = math.nan) -> float:
    """Return a function's value at one point, from R's named arguments.

    A quantile is sought near ``guess``, and is NaN if it does not lie there.
    """
    parts = re.fullmatch("(mgf|lev|[dpqm])(.+)", name)
    if not parts or _FIRST[parts[1]] not in arguments:
        return math.nan
    kind, family = parts.groups()
    given = {k: v for k, v in arguments.items() if k not in ("tol", "maxit", "echo", "trace")}
    x = mpf(given.pop(_FIRST[kind]))
    upper = not given.pop("lower.tail", True)
    logged = given.pop("log.p", False) or given.pop("log", False)
    order = mpf(given.pop("order", 1))
    edges = [k for k, v in given.items() if _is_limit(k, v)]
    if edges and kind in ("d", "p") and family.removeprefix("zt").removeprefix("zm") not in _COUNTS:
        # A parameter at the edge of its range stands for the limit. A cdf is right-continuous.
        near = {k: math.copysign(_FAR, given[k]) if given[k] else 1 / _FAR for k in edges}
        nudged = float(x) + (kind == "p") * max(1e-15 * abs(float(x)), 1e-20)
        point = {_FIRST[kind]: nudged if mp.isfinite(x) else float(x)}
        value = evaluate(
            name, {k: v for k, v in (arguments | near | point).items() if k[:3] != "log"}
        )
        value = 0.0 if value < 1e-25 else math.inf if value > 1e25 else value
        return float(mp.log(value)) if logged else value
    with precision(_DIGITS):
        try:
            found = law(family, given) or _count(family, given)
            if kind == "q":
                return float(
                    _quantile(found, mp.exp(x) if logged else x, upper, logged and x, guess)
                )
            if kind == "p":
                value, other = _tail(found, x, upper), _tail(found, x, not upper)
                if logged and other < 0.5:
                    return float(mp.log1p(-other))
            elif kind == "d":
                value = _density(found, x)
            elif isinstance(found, Law):
                value = _expectation(found, kind, x, order)
            else:
                return math.nan
            return float(mp.log(value) if logged else value)
        except (ArithmeticError, KeyError, TypeError, ValueError, mp.NoConvergence):
            return math.nan


def _count(family: str, given: dict[str, Any]) -> _counts.Count:
    p0 = given.pop("p0", 0.0 if family.startswith("zt") else None)
    if "dispersion" in given:
        given["shape"] = 1 / mpf(given.pop("dispersion"))
    name = _COUNTS[family.removeprefix("zt").removeprefix("zm")]
    return _counts.named(name, {"shape": 1, **given} if "inverse" in name else given, p0)


def _first(count: _counts.Count, n: Any) -> list[Any]:
    if n > _MOST_TERMS:
        raise ValueError("too many terms")
    return list(islice(count.probabilities(), int(n)))


def _density(found: Law | _counts.Count, x: Any) -> Any:
    if isinstance(found, Law):
        if x == found.low and mp.isfinite(x):
            # The density at the edge is its limit from inside: 0, infinite, or in between.
            with precision(400):
                near, nearer = (found.pdf(x + mpf(10) ** -e) for e in (100, 300))
            if abs(nearer - near) <= 1e-20 * near:
                return near
            return mp.inf if nearer > near else 0
        return found.pdf(x) if found.low < x <= found.high and mp.isfinite(x) else 0
    n = mp.nint(x)  # R takes a number this close to a whole one for that one
    return _first(found, n + 1)[-1] if x >= 0 and abs(x - n) <= 1e-7 * max(n, 1) else 0


def _tail(found: Law | _counts.Count, x: Any, upper: bool) -> Any:
    if isinstance(found, Law):
        if not found.low < x < found.high:
            return mpf((x <= found.low) == upper)
        return found.sf(x) if upper else found.cdf(x)
    if x < 0 or mp.isinf(x):
        return mpf((x < 0) == upper)
    below = mp.fsum(_first(found, mp.floor(x) + 1))
    return _counts.at_least(int(x) + 1, found.probabilities) if upper else below


def _quantile(found: Law | _counts.Count, p: Any, upper: bool, log_p: Any, guess: float) -> Any:
    if p > 0.5:
        p, upper = -mp.expm1(log_p) if log_p else 1 - p, not upper

    def reached(x: Any) -> bool:
        return _tail(found, x, True) <= p if upper else _tail(found, x, False) >= p

    if not isinstance(found, Law):
        if p == 0 and not upper:
            return next(n for n, mass in enumerate(_first(found, 1000)) if mass > 0)
        n = mp.nint(guess)
        return n if reached(n) and not reached(n - 1) else math.nan
    if p == 0:
        return found.high if upper else found.low
    width = 1e-3 * abs(mpf(guess)) or mpf(1e-300)
    low, high = guess - width, guess + width
    if reached(low) or not reached(high):
        return math.nan
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (low, middle) if reached(middle) else (middle, high)
    return high


def _expectation(found: Law, kind: str, x: Any, order: Any) -> Any:
    if kind == "mgf":
        if x and x >= found.mgf_limit:
            return mp.inf
        return _integral(found, lambda y: mp.exp(x * y), found.high)
    k, limit = (x, mp.inf) if kind == "m" else (order, x)
    if limit <= found.low:
        return limit**k
    if k <= -found.head or (k >= found.tail and mp.isinf(limit)):
        return mp.inf
    beyond = limit**k * found.sf(limit) if limit < found.high else 0
    return _integral(found, lambda y: y**k, min(limit, found.high)) + beyond


def _integral(found: Law, g: Function, high: Any) -> Any:
    """Return the integral of g times the density up to ``high``, or NaN if it does not settle."""
    whole_line = mp.isinf(found.low)

    # On a logarithmic scale a power tail, and a pole at the lower end, both fall off fast.
    def integrand(t: Any) -> Any:
        if whole_line:
            return g(t) * found.pdf(t)
        with precision(mp.dps + (min(int(-t), 400) if found.low and t < 0 else 0)):
            x = found.low + mp.exp(t)
            return g(x) * found.pdf(x) * mp.exp(t) if found.low < x < found.high else 0

    top = high if whole_line else mp.log(high - found.low)
    centre = min(found.centre if whole_line else mp.log(found.centre - found.low), top)
    ends, peak = [centre], abs(integrand(centre))
    for direction in (-1, 1):
        for j in range(-4, 16):
            t = min(centre + direction * mpf(2) ** j, top)
            ends.append(t)
            height = abs(integrand(t))
            peak = max(peak, height)
            if t == top or (j > 0 and height <= 1e-22 * peak):
                break
        else:
            return math.nan
    value, error = mp.quad(lambda t: integrand(t) / peak, sorted(set(ends)), error=True)
    return value * peak if error <= 1e-12 * max(abs(value), whole_line) else math.nan


def payment(
    names: dict[str, str], terms: dict[str, float], y: float, parameters: dict[str, Any]
) -> float:
    """Return the density, or else the cdf, of the payment under coverage's terms.

    At an atom the density is its probability, as in R.
    """
    with precision(_DIGITS):
        found = law(next(iter(names.values()))[1:], parameters)
        if found is None or math.isnan(y):
            return math.nan
        deductible, limit = terms.get("deductible", 0.0), terms.get("limit", math.inf)
        share, growth = terms.get("coinsurance", 1.0), 1 + mpf(terms.get("inflation", 0.0))
        origin = 0.0 if terms.get("franchise") else deductible
        least, most = share * (deductible - origin), share * (limit - origin)
        # 0.55 * 3000 is 1650 on paper, and a little more in floating point.
        for end in least, most:
            if 0 < end < math.inf and abs(y - end) <= 4e-15 * (end + share * origin):
                y = end
        unpaid, paid = (_tail(found, deductible / growth, upper) for upper in (False, True))
        at_zero, given = (unpaid, 1) if terms.get("per.loss") else (0, paid)
        loss = (mpf(y) / share + origin) / growth
        if "pdf" in names:
            if y == most:
                return float(_tail(found, limit / growth, True) / given)
            inside = _density(found, loss) / (share * growth * given) if least < y < most else 0
            return float(at_zero if y == 0 else inside)
        if y < 0 or y >= most:
            return float(y >= most)
        return float(at_zero + ((paid - _tail(found, loss, True)) / given if y > least else 0))
