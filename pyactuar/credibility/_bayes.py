"""The cases in which the Bayesian premium is linear in the experience.

After n years with the total t, the premium is (a + t) / (k + n). So the prior is worth k years
with the total a, the collective premium is a / k, and the credibility factor is n / (n + k).
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core import Array, checks
from pyactuar.credibility._fits import CredibilityFit

_GAMMA, _BETA = ("shape", "rate", "scale"), ("shape1", "shape2")
# The parameters of the prior, and those of the likelihood that are known.
LIKELIHOODS = {
    "poisson": _GAMMA,
    "exponential": _GAMMA,
    "gamma": (*_GAMMA, "shape_lik"),
    "normal": ("mean", "sd", "sd_lik"),
    "bernoulli": _BETA,
    "binomial": (*_BETA, "size"),
    "geometric": _BETA,
    "negative binomial": (*_BETA, "size"),
    "pareto": (*_GAMMA, "min"),
}


class _Prior(NamedTuple):
    """What a prior is worth, the variance of the risk premium, and the mean process variance."""

    total: float
    years: float
    between: float
    within: float


def _quotient(top: float, bottom: float) -> float:
    """Return a moment of the prior, which is infinite unless its denominator is positive."""
    return top / bottom if bottom > 0 else math.inf


def _checked(likelihood: str, given: dict[str, Any]) -> dict[str, float]:
    known = LIKELIHOODS[likelihood]
    for name in given:
        if name not in known:
            raise TypeError(
                f"{name} is no parameter of the {likelihood} case: give {', '.join(known)}."
            )
    if "rate" in given and "scale" in given:
        raise TypeError("rate and scale are one parameter: give one of them.")
    values = {"mean": 0.0, "sd": 1.0}
    for name, value in given.items():
        values[name] = checks.number(name, value, above=None if name == "mean" else 0)
    if "scale" in values:
        values["rate"] = 1 / values["scale"]
    if lacking := [name for name in known if name not in values and name != "scale"]:
        raise TypeError(f"{' and '.join(lacking)} is missing: the {likelihood} case needs it.")
    if likelihood == "binomial":
        checks.whole("size", values["size"])
    return {"size": 1.0, "shape_lik": 1.0} | values


def _prior(likelihood: str, p: dict[str, float]) -> _Prior:
    if likelihood == "normal":
        years = (p["sd_lik"] / p["sd"]) ** 2
        return _Prior(years * p["mean"], years, p["sd"] ** 2, p["sd_lik"] ** 2)
    if likelihood == "poisson":
        return _Prior(p["shape"], p["rate"], p["shape"] / p["rate"] ** 2, p["shape"] / p["rate"])
    if likelihood in ("bernoulli", "binomial"):
        a, b, size = p["shape1"], p["shape2"], p["size"]
        within = size * a * b / ((a + b) * (a + b + 1))
        return _Prior(a, (a + b) / size, within * size / (a + b), within)
    if likelihood in ("exponential", "gamma"):
        a, total, size = p["shape"], p["rate"], p["shape_lik"]
        square = size * total**2
    else:
        a, total, size = p["shape1"], p["shape2"], p["size"]
        square = size * total * (a + total - 1)
    within = square / ((a - 1) * (a - 2)) if a > 2 else math.inf
    return _Prior(total, (a - 1) / size, _quotient(within * size, a - 1), within)


def _observed(likelihood: str, data: Any, p: dict[str, float]) -> Array:
    x = np.array(checks.floats("data", [] if data is None else data), ndmin=1)
    if x.ndim > 1:
        raise ValueError(f"data has shape {x.shape}: give one risk's experience, as a flat list.")
    least = -math.inf if likelihood == "normal" else p.get("min", 0.0)
    most = p["size"] if likelihood in ("bernoulli", "binomial") else math.inf
    if (wrong := (x < least) | (x > most) | np.isinf(x)).any():
        raise ValueError(
            f"data[{wrong.argmax()}] is {x[wrong][0]:g}, which the {likelihood} likelihood rules "
            f"out: give finite values from {least:g} to {most:g}."
        )
    return x[~np.isnan(x)]


def linear_bayes(data: Any, likelihood: str, parameters: dict[str, Any]) -> CredibilityFit:
    """Return the Bayesian premium of one risk, in the form of a credibility premium."""
    import pandas as pd

    p = _checked(likelihood, parameters)
    x = _observed(likelihood, data, p)
    if likelihood == "pareto":
        # This estimates the tail index. The logarithms play the part of the years.
        prior = _Prior(p["shape"], p["rate"], math.nan, math.nan)
        total, years = float(x.size), float(np.log(x / p["min"]).sum())
    else:
        prior, total, years = _prior(likelihood, p), float(x.sum()), float(x.size)
    own = _quotient(total, years) if x.size else math.nan
    factor = _quotient(years, years + prior.years) if years else 0.0
    premium = _quotient(prior.total + total, prior.years + years)

    def one(name: str, value: float) -> dict[str, pd.Series]:
        return {"risk": pd.Series([value], pd.Index([1], name="risk"), name=name)}

    return CredibilityFit(
        "Linear Bayes",
        likelihood,
        pd.Series([prior.between, prior.within], ["portfolio", "risk"], name="variance"),
        {"portfolio": _quotient(prior.total, prior.years)} | one("mean", own),
        {"portfolio": math.nan} | one("weight", float(x.size)),
        one("factor", factor),
        one("premium", premium),
    )
