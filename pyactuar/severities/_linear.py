"""A claim size times a number, plus a number."""

import math
from typing import Any

import numpy as np

from pyactuar._core import Array, Call, made_by
from pyactuar.severities._base import Severity, make_linear
from pyactuar.severities._continuous import Continuous
from pyactuar.severities._discrete import Empirical, computed_atoms
from pyactuar.severities._family import Family
from pyactuar.severities._mixture import Mixture

# A family with no parameters but shapes and some of these stays in its family when it is scaled.
_IN_MONEY = {"scale", "min", "max"}


@make_linear.supply
def linear(claim: Severity, scale: float, shift: float, call: Call) -> Severity:
    """Return scale X + shift."""
    if not scale:
        return Empirical([shift])
    if scale > 0 and not shift and (same := _in_family(claim, scale)):
        return same
    out = negated(claim) if scale < 0 else claim
    out = out._piece(-math.inf, math.inf, 0.0, abs(scale), shift)
    times = {1.0: "", -1.0: "-"}.get(scale, f"{scale:.10g} * ")
    out._label = f"({times}{claim!r}{f' + {shift:.10g}'.replace('+ -', '- ') if shift else ''})"
    return made_by(out, call)


def _in_family(claim: Severity, factor: float) -> Severity | None:
    if not (isinstance(claim, Family) and type(claim).__module__.startswith("pyactuar.")):
        return None
    values = claim.parameters
    money = {name for name in values if not name.startswith("shape")}
    if money == {"meanlog", "sdlog"}:
        values["meanlog"] += math.log(factor)
    elif money == {"rate"}:
        values["rate"] /= factor
    elif money == {"mean", "sd"} or (money and money <= _IN_MONEY):
        values |= {name: values[name] * factor for name in money}
    else:
        return None
    return type(claim)(**values)


def negated(claim: Severity) -> Severity:
    """Return -X."""

    def turned(part: Severity) -> Severity:
        if isinstance(part, Empirical):
            return computed_atoms(0.0 - part._points, part._masses, part._blur)
        return part._base if isinstance(part, _Negated) else _Negated(part)

    with np.errstate(all="ignore"):
        top = claim.support()[1]
        parts = claim._components(top if math.isfinite(top) else float(claim.isf(1e-18)))
    turns = [turned(part) for _, part in parts]
    return turns[0] if len(turns) == 1 else Mixture(turns, [weight for weight, _ in parts])


class _Negated(Continuous):
    """-X, for a claim size with a density."""

    def __init__(self, base: Any) -> None:
        self._base: Continuous = base
        self._regular = base._regular

    def _recipe(self) -> Call:
        return Call("negated", {"claim": self._base})

    def _describe(self) -> str:
        return f"-{self._base!r}"

    def _support(self) -> tuple[Any, Any]:
        low, high = self._base._support()
        return 0.0 - high, 0.0 - low

    def _noise(self, x: Array) -> Any:
        return self._base._noise(-x)

    def _cdf(self, x: Array) -> Array:
        return self._base._sf(-x)

    def _sf(self, x: Array) -> Array:
        return self._base._cdf(-x)

    def _logpdf(self, x: Array) -> Array:
        return self._base._logpdf(-x)

    def _quantile(self, p: Array, q: Array) -> Array:
        return -self._base._quantile(q, p)

    def _rvs(self, rng: "np.random.Generator", size: tuple[int, ...]) -> Array:
        return -self._base._rvs(rng, size)

    def _moment(self, k: Any) -> Any:
        return (-1.0) ** k * self._base._moment(k) if np.all(k % 1 == 0) else super()._moment(k)

    def _var(self) -> Any:
        return self._base._var()
