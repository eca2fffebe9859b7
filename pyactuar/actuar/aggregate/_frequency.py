"""From R's name and parameters for a claim count to a count object."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from pyactuar import counts
from pyactuar._core import checks, warn
from pyactuar.counts import as_count

_TRUNCATED, _MODIFIED = "zero-truncated ", "zero-modified "
_CLASSICAL = ("poisson", "geometric", "negative binomial", "binomial")

# The parameters of each family.
FAMILIES = {
    "poisson": ("lambda_",),
    "geometric": ("prob",),
    "negative binomial": ("size", "prob", "mu"),
    "binomial": ("size", "prob"),
    "logarithmic": ("prob",),
    "extended negative binomial": ("size", "prob", "k"),
    "extended logarithmic": ("k", "prob"),
}
PARAMETERS = ("lambda_", "size", "prob", "mu", "k")
NAMES = (
    *FAMILIES,
    *(_TRUNCATED + family for family in _CLASSICAL),
    *(_MODIFIED + family for family in (*_CLASSICAL, "logarithmic")),
)


def full_name(model_freq: str) -> str:
    """Return the name that this one abbreviates, in any case of letters."""
    return checks.choice("model_freq", model_freq.lower(), NAMES)


def family_of(name: str) -> str:
    """Return the family of a full name."""
    return name.removeprefix(_TRUNCATED).removeprefix(_MODIFIED)


def frequency(model_freq: Any, p0: Any, parameters: dict[str, Any]) -> counts.Count:
    """Return the count for a name with its parameters, or for a distribution object."""
    p0 = _probability_at_zero(p0)
    if not isinstance(model_freq, str):
        refuse_parameters(parameters)
        return _with_p0(as_count(model_freq, "model_freq"), p0)
    name = full_name(model_freq)
    family = family_of(name)
    for given in parameters:
        if given not in FAMILIES[family]:
            raise TypeError(
                f"{given} is not a parameter of model_freq={name!r}: "
                f"its parameters are {', '.join(FAMILIES[family])}."
            )
    if name.startswith(_TRUNCATED):
        if p0:
            warn(f"p0={p0:g} is ignored with model_freq={name!r}: use {_MODIFIED + family!r}.")
        p0 = 0.0
    elif name.startswith(_MODIFIED) and p0 is None:
        warn(f"model_freq={name!r} has no p0, so it is a plain {family}: give p0 to modify it.")
    return _with_p0(_family(family, parameters, positive_part=p0 is not None), p0)


def refuse_parameters(parameters: dict[str, Any]) -> None:
    """Refuse parameters of a count that is not given by its name."""
    if parameters:
        raise TypeError(
            f"{', '.join(parameters)} cannot be used here: only a model_freq that is a name, "
            'such as "poisson", takes parameters.'
        )


def _probability_at_zero(p0: Any) -> float | None:
    if p0 is None:
        return None
    if np.ndim(p0) == 1 and len(p0):
        if len(p0) > 1:
            warn(f"p0={checks.show(p0)} has several values: only the first is used.")
        p0 = next(iter(p0))
    return checks.number("p0", p0, at_least=0, at_most=1)


def _with_p0(count: counts.Count, p0: float | None) -> counts.Count:
    if p0 is None:
        return count
    if p0 == 1 or count.mean() == 0:
        # As the expected count falls to 0, a year with any claim has exactly one.
        return counts.Table([p0, 1 - p0])
    return count.modified([p0]) if p0 else count.truncated(1)


def _family(family: str, given: dict[str, Any], positive_part: bool) -> counts.Count:
    """Build a family. If only its positive part is used, more parameter values make sense."""

    def value(name: str) -> Any:
        if given.get(name) is None:
            raise TypeError(f"{name} is missing: model_freq={family!r} needs it.")
        return given[name]

    def number(name: str, **limits: Any) -> float:
        return checks.number(name, value(name), **limits)

    if family == "poisson":
        return counts.Poisson(number("lambda_", at_least=0))
    if family == "geometric":
        return counts.Geometric(number("prob", above=0, at_most=1))
    if family == "binomial":
        trials = checks.whole("size", value("size"))
        return counts.Binomial(trials, number("prob", at_least=0, at_most=1))
    if family == "logarithmic":
        return _logarithmic(number("prob", at_least=0, below=1))
    if family == "extended logarithmic":
        k = checks.whole("k", value("k"), at_least=2)
        return counts.ExtLog(k, number("prob", above=0, at_most=1))
    if family == "extended negative binomial":
        return _extended(
            number("size", below=0), number("prob", at_least=0, below=1), given.get("k")
        )

    if given.get("mu") is not None:
        if given.get("prob") is None:
            return counts.NegativeBinomial(number("size", above=0), mu=number("mu", at_least=0))
        warn(f"mu={checks.show(given['mu'])} is ignored, as prob is given too: give only one.")
    if not positive_part:
        return counts.NegativeBinomial(value("size"), value("prob"))
    size = number("size", above=-1)
    prob = number("prob", at_most=1, **{"at_least" if size < 0 else "above": 0})
    if prob == 1:
        return counts.Poisson(0)
    if size > 0:
        return counts.NegativeBinomial(size, prob)
    return counts.ExtNegBin(size, 1, prob) if size else _logarithmic(1 - prob)


def _logarithmic(prob: float) -> counts.Count:
    return counts.Logarithmic(prob) if prob else counts.Table([0, 1])


def _extended(size: float, prob: float, k: Any) -> counts.Count:
    if size.is_integer():
        raise ValueError(
            f"size={size:g} is a whole number: give a size between two negative whole numbers, or "
            'use model_freq="extended logarithmic", which is the limit.'
        )
    least = math.ceil(-size)
    if k is not None and checks.whole("k", k) != least:
        raise ValueError(f"k={k} does not fit size={size:g}, which implies k={least}: leave k out.")
    return counts.ExtNegBin(size, least, prob)
