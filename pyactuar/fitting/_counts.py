"""The likelihood of claim numbers, and where to start on it."""

import math
from typing import Any

import numpy as np

from pyactuar._core import Array, checks
from pyactuar.fitting._optimize import Domain, Optimum, Values, maximize
from pyactuar.fitting._registry import COUNTS
from pyactuar.fitting._result import Fit, conclude, named_values

_BASES: dict[str, dict[str, Domain]] = {
    "poisson": {"lam": "positive"},
    "geometric": {"prob": "unit"},
    "negative binomial": {"size": "positive", "prob": "unit"},
}
DOMAINS: dict[str, dict[str, Domain]] = {
    **_BASES,
    "negative binomial": {"size": "positive", "mu": "positive"},
    "binomial": {"size": "positive", "prob": "unit"},
    "logarithmic": {"prob": "unit"},
    "poisson-inverse gaussian": {"mean": "positive", "shape": "positive"},
    **{f"zero-truncated {name}": base for name, base in _BASES.items()},
    **{f"zero-modified {name}": base | {"p0": "unit"} for name, base in _BASES.items()},
    "zero-modified logarithmic": {"prob": "unit", "p0": "unit"},
}
_LARGEST_SIZE = 2**52


def checked(numbers: Any) -> Array:
    """Return the claim numbers."""
    x = checks.vector("numbers", numbers)
    if (wrong := (x < 0) | (x % 1 != 0)).any():
        i = int(wrong.argmax())
        raise ValueError(f"numbers[{i}] is {x[i]:g}: give whole numbers of claims, 0 or more.")
    return x


def _starts(family: str, x: Array) -> list[Values]:
    """Return guesses from the moments; for the Poisson and the geometric they are the maximum."""
    positive = x[x > 0] if family.startswith("zero") and x.any() else x
    mean = max(float(positive.mean()), 1e-3 / x.size)
    excess = max(float(positive.var()) - mean, 0.05 * mean)
    starts = []
    for size in mean**2 / excess, 1.0:
        prob = size / (size + mean) if "negative" in family else 1 / (1 + mean)
        if "logarithmic" in family:
            prob = 1 - prob
        guess = {"size": size, "prob": prob, "shape": size * mean, "p0": float(np.mean(x == 0))}
        guess["p0"] = min(max(guess["p0"], 0.5 / x.size), 1 - 0.5 / x.size)
        starts.append(guess | dict.fromkeys(["lam", "mu", "mean"], mean))
    return starts


def fit(x: Array, family: str, fixed: Any, start: Any) -> Fit:
    """Fit one family to checked claim numbers."""
    build, domains = COUNTS[family], DOMAINS[family]
    fixed = named_values("fixed", fixed, domains, family)
    start = named_values("start", start, domains, family)
    if x.min() == 0 and (family == "logarithmic" or "truncated" in family):
        raise ValueError(
            f"numbers has a 0, which family={family!r} never gives: use a zero-modified family."
        )
    points, repeats = np.unique(x, return_counts=True)

    def likelihood(values: Values) -> float:
        try:
            count = build(**fixed | values)
        except ValueError:
            # A probability has rounded to an end of its range.
            return -math.inf
        return float(count.logpmf(points) @ repeats) / x.size

    starts = [guess | start for guess in _starts(family, x)]
    irregular: Values = {}
    if family == "binomial":
        build(**{"size": 1, "prob": 0.5} | fixed)
        optimum, irregular = _binomial(x, fixed, likelihood)
    else:
        build(**{name: (starts[0] | fixed)[name] for name in domains})
        free = {name: domain for name, domain in domains.items() if name not in fixed}
        optimum = maximize(likelihood, free, starts)
    # Unlike infinity, an edge at 0 or 1 may be a value that the parameter can take.
    for name, limit in optimum.edge.items():
        if limit in ("0", "1"):
            moved = optimum.values | {name: float(limit)}
            if not irregular and likelihood(moved) >= likelihood(optimum.values):
                optimum = optimum._replace(values=moved)
    total = likelihood(optimum.values | irregular) * x.size
    return conclude(
        family,
        build,
        domains,
        optimum,
        fixed=fixed,
        irregular=irregular,
        log_likelihood=total,
        n=x.size,
    )


def _binomial(x: Array, fixed: Values, likelihood: Any) -> tuple[Optimum, Values]:
    """Search the whole sizes, each with its best probability, mean / size.

    That profile has one peak, at a finite size exactly when the variance is below the mean.
    """
    mean, least = float(x.mean()), max(int(x.max()), 1)

    def values(size: float) -> Values:
        return {"size": size, "prob": fixed.get("prob", min(mean / max(size, 1), 1.0))}

    edge = {}
    if "size" in fixed:
        size = int(fixed["size"])
    elif "prob" not in fixed and 0 < mean <= x.var():
        size, edge = min(least * 10**7, _LARGEST_SIZE), {"size": "infinity"}
    else:
        low, high = least, 2 * least
        while high < _LARGEST_SIZE and likelihood(values(2 * high)) > likelihood(values(high)):
            high *= 2
        high *= 2
        while high - low > 2:
            third = (high - low) // 3
            if likelihood(values(low + third)) < likelihood(values(high - third)):
                low += third
            else:
                high -= third
        size = max(range(low, high + 1), key=lambda size: likelihood(values(size)))
    prob = values(size)["prob"]
    free = {} if "prob" in fixed else {"prob": prob}
    if free and prob in (0, 1):
        edge["prob"] = f"{prob:.0f}"
    # The usual variance of the probability holds only if the size is known.
    variance = prob * (1 - prob) / size if "size" in fixed and not edge else math.nan
    optimum = Optimum(
        free, np.full((len(free),) * 2, variance), "boundary" if edge else "converged", edge
    )
    return optimum, {} if "size" in fixed else {"size": size}
