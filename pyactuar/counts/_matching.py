"""The parameters of a count that give a mean and a variance."""

import math
from collections.abc import Callable
from typing import Any

Parameters = dict[str, Any]

# These have one parameter, and so a variance that the mean fixes.
_FROM_MEAN: dict[str, Callable[[float], tuple[Parameters, float]]] = {
    "Geometric": lambda mean: ({"prob": 1 / (1 + mean)}, mean * (1 + mean)),
    "Poisson": lambda mean: ({"lam": mean}, mean),
}
# These take the mean, and what the variance has above it.
_OVERDISPERSED: dict[str, Callable[[float, float], Parameters]] = {
    "NegativeBinomial": lambda mean, excess: {"size": mean * mean / excess, "mu": mean},
    "PoissonInverseGaussian": lambda mean, excess: {"mean": mean, "shape": mean**3 / excess},
}


def parameters(family: str, mean: float, spread: tuple[float, str] | None) -> Parameters:
    """Return the parameters. ``spread`` is the variance, and the user's words for it."""
    known = sorted(["Binomial", *_FROM_MEAN, *_OVERDISPERSED])
    if family not in known:
        raise TypeError(
            f"{family} has no from_mean: give its parameters, or use one of {', '.join(known)}."
        )
    if family in _FROM_MEAN:
        values, variance = _FROM_MEAN[family](mean)
        if spread and not math.isclose(spread[0], variance, rel_tol=1e-9):
            raise ValueError(
                f"{spread[1]} does not fit {family} with mean={mean:g}, whose variance is "
                f"{variance:g}: leave it out, or use NegativeBinomial."
            )
        return values
    if spread is None:
        raise TypeError(f"mean={mean:g} does not fix a {family}: give cv, std or variance too.")
    variance, given = spread
    problem = f"No {family} has mean={mean:g} and {given}"
    if not mean or math.isclose(variance, mean, rel_tol=1e-14):
        raise ValueError(f"{problem}: use Poisson({mean:g}), whose variance is its mean.")
    if (variance > mean) != (family in _OVERDISPERSED):
        side, other = ("below", "NegativeBinomial") if variance > mean else ("above", "Binomial")
        raise ValueError(
            f"{problem}, as its variance is {side} its mean: change the variance, which would be "
            f"{variance:g}, or use {other}."
        )
    if family in _OVERDISPERSED:
        return _OVERDISPERSED[family](mean, variance - mean)
    size = mean * mean / (mean - variance)
    whole = max(round(size), math.ceil(mean))
    if not math.isclose(size, whole, rel_tol=1e-9):
        raise ValueError(
            f"{problem}, as its size would be {size:.10g}, not a whole number: the nearest is "
            f"Binomial({whole}, {mean / whole:.10g})."
        )
    return {"size": whole, "prob": mean / whole}
