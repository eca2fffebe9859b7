"""Continuous distributions, mostly as monotone functions of a gamma, beta or normal variable."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from r_compat._referee._precision import mp, mpf, precision

Function = Callable[[Any], Any]

_MOST_MEMBERS = 20_000


@dataclass
class Law:
    """A density and both tails within the support, and the orders at which moments end.

    E[X^k] is finite for -head < k < tail, and E[exp(t X)] for t below ``mgf_limit``.
    """

    pdf: Function
    cdf: Function
    sf: Function
    low: Any
    high: Any
    centre: Any
    head: Any = mp.inf
    tail: Any = mp.inf
    mgf_limit: Any = mp.inf


def _gamma(shape: Any) -> Law:
    return Law(
        lambda y: y ** (shape - 1) * mp.exp(-y) / mp.gamma(shape),
        lambda y: mp.gammainc(shape, 0, y, regularized=True),
        lambda y: mp.gammainc(shape, y, mp.inf, regularized=True),
        *(0, mp.inf, shape),
        head=shape,
    )


def _beta(a: Any, b: Any) -> Law:
    return Law(
        lambda y: y ** (a - 1) * (1 - y) ** (b - 1) / mp.beta(a, b),
        lambda y: mp.betainc(a, b, 0, y, regularized=True),
        lambda y: mp.betainc(b, a, 0, 1 - y, regularized=True),
        *(0, 1, a / (a + b)),
        head=a,
    )


def _beta_prime(a: Any, b: Any) -> Law:
    def tail(y: Any, a: Any, b: Any) -> Any:
        if y > 1:
            return 1 - tail(1 / y, b, a)
        return mp.betainc(a, b, 0, y / (1 + y), regularized=True)

    return Law(
        lambda y: y ** (a - 1) * (1 + y) ** (-a - b) / mp.beta(a, b),
        lambda y: tail(y, a, b),
        lambda y: tail(1 / y, b, a),
        *(0, mp.inf, a / b),
        head=a,
        tail=b,
    )


def _powered(base: Law, power: Any, scale: Any, shift: Any = 0) -> Law:
    """Return the law of shift + scale Y^(1 / power)."""

    def y(x: Any) -> Any:
        return ((x - shift) / scale) ** power

    lower, upper = (base.cdf, base.sf) if power > 0 else (base.sf, base.cdf)
    head, tail = (base.head, base.tail) if power > 0 else (base.tail, base.head)
    return Law(
        lambda x: base.pdf(y(x)) * abs(power) * y(x) / (x - shift),
        lambda x: lower(y(x)),
        lambda x: upper(y(x)),
        shift,
        shift + scale * base.high,
        shift + scale * mpf(base.centre) ** (1 / mpf(power)),
        head=mp.inf if shift else head * abs(power),
        tail=tail * abs(power),
        mgf_limit=mp.inf if base.high == 1 else 1 / scale if power == 1 else 0,
    )


def _exponentiated(base: Law, tail: Any) -> Law:
    return Law(
        lambda x: base.pdf(mp.log(x)) / x,
        lambda x: base.cdf(mp.log(x)),
        lambda x: base.sf(mp.log(x)),
        *(mp.exp(base.low), mp.inf, mp.exp(base.centre)),
        tail=tail,
        mgf_limit=0,
    )


def _normal(mean: Any = 0, sd: Any = 1) -> Law:
    return Law(
        lambda x: mp.npdf(x, mean, sd),
        lambda x: mp.ncdf(x, mean, sd),
        lambda x: mp.ncdf(-x, -mean, sd),
        *(-mp.inf, mp.inf, mean),
    )


def _gumbel(alpha: Any, scale: Any) -> Law:
    def u(x: Any) -> Any:
        return mp.exp(min((alpha - x) / scale, 50))

    return Law(
        lambda x: u(x) * mp.exp(-u(x)) / scale,
        lambda x: mp.exp(-u(x)),
        lambda x: -mp.expm1(-u(x)),
        *(-mp.inf, mp.inf, alpha),
        mgf_limit=1 / scale,
    )


def _inverse_gaussian(mean: Any, shape: Any = 1, dispersion: Any = None) -> Law:
    shape = shape if dispersion is None else 1 / dispersion

    def tail(x: Any, sign: int) -> Any:
        with precision(3 * mp.dps):
            root = mp.sqrt(shape / x)
            mirrored = mp.exp(2 * shape / mean) * mp.ncdf(-root * (x / mean + 1))
            return mp.ncdf(sign * root * (x / mean - 1)) + sign * mirrored

    return Law(
        lambda x: (
            mp.sqrt(shape / (2 * mp.pi * x**3)) * mp.exp(-shape * (x / mean - 1) ** 2 / 2 / x)
        ),
        lambda x: tail(x, 1),
        lambda x: tail(x, -1),
        *(0, mp.inf, mean),
        mgf_limit=shape / (2 * mean**2),
    )


def _phase_type(prob: Any, rates: Any) -> Law:
    start, generator = mp.matrix([prob]), mp.matrix(rates)
    ones = mp.ones(len(prob), 1)

    def sf(x: Any) -> Any:
        return (start * mp.expm(generator * x) * ones)[0]

    return Law(
        lambda x: -(start * mp.expm(generator * x) * generator * ones)[0],
        lambda x: 1 - sf(x),
        sf,
        *(0, mp.inf, -(start * generator**-1 * ones)[0]),
        mgf_limit=min(-mp.re(value) for value in mp.eig(generator)[0]),
    )


def _noncentral(member: Callable[[int], Law], ncp: Any) -> Law:
    """Return the Poisson(ncp / 2) mixture of the members."""
    if not ncp:
        return member(0)
    member = cache(member)

    def mixed(name: str) -> Function:
        def total(x: Any) -> Any:
            value, weight = mpf(0), mp.exp(-ncp / 2)
            for j in range(_MOST_MEMBERS):
                term = weight * getattr(member(j), name)(x)
                value += term
                if j > ncp and term <= mp.eps * value:
                    return value
                weight *= ncp / 2 / (j + 1)
            raise ValueError("the mixture does not settle")

        return total

    first = member(0)
    ends = first.low, first.high, member(int(ncp / 2)).centre, first.head, first.tail
    return Law(mixed("pdf"), mixed("cdf"), mixed("sf"), *ends, first.mgf_limit)


def _feller(min: Any, shape1: Any, shape2: Any, shape3: Any, scale: Any) -> Law:
    return _powered(_beta_prime(shape3, shape1), shape2, scale, min)


_FAMILIES: dict[str, Callable[..., Law]] = {
    "beta": lambda shape1, shape2, ncp=0: _noncentral(lambda j: _beta(shape1 + j, shape2), ncp),
    "burr": lambda shape1, shape2, scale=1: _feller(0, shape1, shape2, 1, scale),
    "chisq": lambda df, ncp=0: _noncentral(lambda j: _powered(_gamma(df / 2 + j), 1, mpf(2)), ncp),
    "exp": lambda scale=1: _powered(_gamma(1), 1, scale),
    "fpareto": lambda min, shape1, shape2, shape3, scale=1: _feller(
        min, shape1, shape2, shape3, scale
    ),
    "gamma": lambda shape, scale=1: _powered(_gamma(shape), 1, scale),
    "genbeta": lambda shape1, shape2, shape3, scale=1: _powered(
        _beta(shape1, shape2), shape3, scale
    ),
    "genpareto": lambda shape1, shape2, scale=1: _feller(0, shape1, 1, shape2, scale),
    "gumbel": _gumbel,
    "invburr": lambda shape1, shape2, scale=1: _feller(0, 1, shape2, shape1, scale),
    "invexp": lambda scale=1: _powered(_gamma(1), -1, scale),
    "invgamma": lambda shape, scale=1: _powered(_gamma(shape), -1, scale),
    "invgauss": _inverse_gaussian,
    "invparalogis": lambda shape, scale=1: _feller(0, 1, shape, shape, scale),
    "invpareto": lambda shape, scale: _feller(0, 1, 1, shape, scale),
    "invtrgamma": lambda shape1, shape2, scale=1: _powered(_gamma(shape1), -shape2, scale),
    "invweibull": lambda shape, scale=1: _powered(_gamma(1), -shape, scale),
    "lgamma": lambda shapelog, ratelog: _exponentiated(
        _powered(_gamma(shapelog), 1, 1 / ratelog), ratelog
    ),
    "llogis": lambda shape, scale=1: _feller(0, 1, shape, 1, scale),
    "lnorm": lambda meanlog=0, sdlog=1: _exponentiated(_normal(meanlog, sdlog), mp.inf),
    "norm": _normal,
    "paralogis": lambda shape, scale=1: _feller(0, shape, shape, 1, scale),
    "pareto": lambda shape, scale: _feller(0, shape, 1, 1, scale),
    "pareto1": lambda shape, min: _feller(min, shape, 1, 1, min),
    "pareto2": lambda min, shape, scale=1: _feller(min, shape, 1, 1, scale),
    "pareto3": lambda min, shape, scale=1: _feller(min, 1, shape, 1, scale),
    "pareto4": lambda min, shape1, shape2, scale=1: _feller(min, shape1, shape2, 1, scale),
    "phtype": _phase_type,
    "trbeta": lambda shape1, shape2, shape3, scale=1: _feller(0, shape1, shape2, shape3, scale),
    "trgamma": lambda shape1, shape2, scale=1: _powered(_gamma(shape1), shape2, scale),
    "unif": lambda min=0, max=1: _powered(_beta(mpf(1), mpf(1)), 1, max - min, min),
    "weibull": lambda shape, scale=1: _powered(_gamma(1), shape, scale),
}
_FAMILIES["pearson6"], _FAMILIES["lgompertz"] = _FAMILIES["trbeta"], _FAMILIES["invweibull"]


def law(family: str, parameters: dict[str, Any]) -> Law | None:
    """Return the law for R's name and parameters, or None if the family is not continuous."""
    if family not in _FAMILIES:
        return None
    values: dict[str, Any] = {
        k: v if isinstance(v, list) else mpf(v) for k, v in parameters.items()
    }
    if "rate" in values:
        values.setdefault("scale", 1 / values.pop("rate"))
    return _FAMILIES[family](**values)
