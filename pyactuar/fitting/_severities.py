"""pyactuar's own families of claim sizes: their parameters, and where to start a fit."""

import math
from collections.abc import Callable
from itertools import product

import numpy as np

from pyactuar.fitting._claims import Claims
from pyactuar.fitting._family import Family
from pyactuar.fitting._optimize import Domain, Span, Values
from pyactuar.fitting._registry import SEVERITIES

_ONE_SHAPE = (
    "gamma", "weibull", "pareto", "loglogistic", "paralogistic",
    "inverse gamma", "inverse weibull", "inverse pareto", "inverse paralogistic",
)  # fmt: skip
_TWO_SHAPES = (
    "burr", "inverse burr", "generalized pareto", "transformed gamma", "inverse transformed gamma",
)  # fmt: skip
_SHAPES: dict[str, Domain] = {"shape1": "positive", "shape2": "positive"}
DOMAINS: dict[str, dict[str, Domain]] = {
    "exponential": {"rate": "scale"},
    "lognormal": {"meanlog": "real", "sdlog": "positive"},
    "inverse gaussian": {"mean": "positive", "shape": "positive"},
    "loggamma": {"shapelog": "positive", "ratelog": "positive"},
    "pareto1": {"shape": "positive", "min": "scale"},
    "inverse exponential": {"scale": "scale"},
    **{name: {"shape": "positive", "scale": "scale"} for name in _ONE_SHAPE},
    **{name: _SHAPES | {"scale": "scale"} for name in _TWO_SHAPES},
    "transformed beta": _SHAPES | {"shape3": "positive", "scale": "scale"},
}
# A shape this large stands for a limit.
_HUGE = 1e6
# From the parameters of each special or limiting case to those of its family; s is the scale.
SPECIAL_CASES: dict[str, dict[str, Callable[..., tuple[float, ...]]]] = {
    "burr": {
        "pareto": lambda a, s: (a, 1, s),
        "loglogistic": lambda a, s: (1, a, s),
        "paralogistic": lambda a, s: (a, a, s),
        "weibull": lambda a, s: (_HUGE, a, s * _HUGE ** (1 / a)),
    },
    "inverse burr": {
        "inverse pareto": lambda a, s: (a, 1, s),
        "loglogistic": lambda a, s: (1, a, s),
        "inverse paralogistic": lambda a, s: (a, a, s),
        "inverse weibull": lambda a, s: (_HUGE, a, s / _HUGE ** (1 / a)),
    },
    "generalized pareto": {
        "pareto": lambda a, s: (a, 1, s),
        "inverse pareto": lambda a, s: (1, a, s),
        "gamma": lambda a, s: (_HUGE, a, s * _HUGE),
        "inverse gamma": lambda a, s: (a, _HUGE, s / _HUGE),
    },
    "transformed gamma": {"gamma": lambda a, s: (a, 1, s), "weibull": lambda a, s: (1, a, s)},
    "inverse transformed gamma": {
        "inverse gamma": lambda a, s: (a, 1, s),
        "inverse weibull": lambda a, s: (1, a, s),
    },
    "transformed beta": {
        "burr": lambda a, b, s: (a, b, 1, s),
        "inverse burr": lambda a, b, s: (1, b, a, s),
        "generalized pareto": lambda a, b, s: (a, 1, b, s),
        "transformed gamma": lambda a, b, s: (_HUGE, b, a, s * _HUGE ** (1 / b)),
        "inverse transformed gamma": lambda a, b, s: (a, b, _HUGE, s / _HUGE ** (1 / b)),
    },
}
# Families that are fitted only when they are named. Below a shape of -1, the likelihood of the
# generalized Pareto has no maximum.
OTHER_DOMAINS: dict[str, dict[str, Domain]] = {
    "gpd": {"shape": Span(-1.0, math.inf), "scale": "scale", "threshold": "location"},
    "gumbel": {"alpha": "location", "scale": "scale"},
    "normal": {"mean": "location", "sd": "scale"},
    "uniform": {"min": "location", "max": "location"},
    "beta": _SHAPES,
    "chi-squared": {"df": "positive"},
}


class SeverityFamily(Family):
    """A family of `pyactuar.severities`."""

    def __init__(self, name: str) -> None:
        super().__init__(name, (DOMAINS | OTHER_DOMAINS)[name], SEVERITIES[name])
        self.signed = name in ("gumbel", "normal", "uniform")

    def held(self, data: Claims, fixed: Values, start: Values) -> Values:
        bounds = {"min": -1e308, "max": 1e308} if self.name == "uniform" else {}
        self.distribution(dict.fromkeys(self.domains, 1.0) | bounds | start | fixed)
        if self.name == "loggamma" and data.high.min() <= 1:
            raise ValueError(
                f"claims go down to {data.high.min():g}, and family='loggamma' lives above 1: use "
                "a smaller unit of money, or another family."
            )
        if self.name == "beta" and data.low[-1] >= 1:
            raise ValueError(
                f"claims go up to {data.low[-1]:g}, and family='beta' lives below 1: divide them "
                "by the sum insured, or use another family."
            )
        if self.name == "gpd":
            return {"threshold": max(data.floor, 0.0)} | fixed
        return fixed

    def pinned(self, data: Claims, fixed: Values) -> Values:
        # The likelihood rises as an end of the support moves in, until that meets a claim.
        ends = {}
        if self.name in ("pareto1", "uniform") and data.scheme == "amounts":
            ends["min"] = float(data.high.min())
            if self.name == "uniform" and data.exact.all():
                ends["max"] = float(data.low[-1])
        return {name: value for name, value in ends.items() if name not in fixed}

    def special_cases(self) -> list[tuple[Family, Callable[..., tuple[float, ...]]]]:
        return [(SeverityFamily(k), to) for k, to in SPECIAL_CASES.get(self.name, {}).items()]

    def starts(self, data: Claims, given: Values) -> list[Values]:
        if self.name == "gpd":
            guesses = _tail_starts(data, given["threshold"])
        elif self.name in OTHER_DOMAINS:
            guesses = [_moment_start(self.name, data)]
        else:
            guesses = _starts(self.name, data, given)
        return [guess | given for guess in guesses]


def _tail_starts(claims: Claims, threshold: float) -> list[Values]:
    median = float(claims.rough_quantiles(0.5)[0]) - threshold
    median, largest = median if median > 0 else claims.spread, claims.low[-1] - threshold
    starts = [{"shape": xi, "scale": median * xi / (2**xi - 1)} for xi in (0.1, 0.5, 1.5)]
    return [*starts, {"shape": -0.4, "scale": max(1.6 * median, 0.5 * largest)}]


def _moment_start(family: str, claims: Claims) -> Values:
    x = claims.typical
    mean = claims.average(x)
    sd = math.sqrt(claims.average((x - mean) ** 2)) or claims.spread
    if family == "gumbel":
        return {"alpha": mean - 0.45 * sd, "scale": 0.78 * sd}
    if family == "normal":
        return {"mean": mean, "sd": sd}
    if family == "uniform":
        return {"min": x.min() - 0.1 * sd, "max": x.max() + 0.1 * sd}
    if family == "beta":
        size = max(mean * (1 - mean) / sd**2 - 1, 0.1)
        return {"shape1": mean * size, "shape2": abs(1 - mean) * size}
    return {"df": mean}


def _starts(family: str, claims: Claims, given: Values) -> list[Values]:
    """Return closed forms, or a grid of shapes, each with the scale that fits the median."""
    x = np.where(claims.typical > 0, claims.typical, claims.spread)
    logs, deductibles = np.log(x), np.maximum(claims.deductibles, 0.0)
    seen, centre = claims.average(claims.high < np.inf), claims.average(logs)
    spread = math.sqrt(claims.average((logs - centre) ** 2)) or 1.0
    if family == "exponential":
        return [{"rate": seen / (claims.average(x - deductibles) or claims.average(x))}]
    if family == "pareto1":
        least = given.get("min", 0.99 * float(x.min()))
        excess = claims.average(np.log(x / np.maximum(deductibles, least)))
        return [{"shape": seen / excess if excess > 0 else 1.0, "min": least}]
    if family == "lognormal":
        return [{"meanlog": centre - k * spread, "sdlog": (1 + k) * spread} for k in (0, 1)]
    if family == "inverse gaussian":
        mean = claims.average(x)
        return [{"mean": mean, "shape": 1 / (claims.average((x / mean - 1) ** 2 / x) or 1 / mean)}]
    if family == "loggamma":
        return [{"shapelog": (centre / spread) ** 2, "ratelog": abs(centre) / spread**2}]
    names = [name for name in DOMAINS[family] if name != "scale"]
    grid = [0.5, 1.0, 3.0, 1.5 / spread] + [1 / spread**2] * (len(names) == 1)
    median = float(claims.rough_quantiles(0.5)[0]) or claims.spread
    table = np.array(list(product(*([given[name]] if name in given else grid for name in names))))
    units = SEVERITIES[family](**dict(zip(names, table.T, strict=True)), scale=1).ppf([0.5])
    starts = [
        dict(zip(names, shapes, strict=True)) | {"scale": median / unit}
        for shapes, unit in zip(table.tolist(), np.clip(units, 1e-100, 1e100).tolist(), strict=True)
    ]
    if family == "burr":
        # Towards the single-parameter Pareto the likelihood can have a second, narrow ridge.
        least, sharp = float(x.min()), 1e3 * x.size / spread
        tail = _starts("pareto1", claims, {"min": least})[0]["shape"]
        starts.append(
            {"shape1": tail / sharp, "shape2": sharp, "scale": least * math.exp(-8 / sharp)}
        )
    if family.endswith("transformed gamma"):
        # The ridge towards the lognormal is too narrow to follow. This is a point far along it,
        # where the scale is still a float.
        shape = min((45 / spread) ** 2, 1e4)
        shift = spread * math.sqrt(shape) * math.log(shape - 0.5 if shape > 1 else 1.0)
        scale = math.exp(centre + (shift if "inverse" in family else -shift))
        starts.append({"shape1": shape, "shape2": 1 / (spread * math.sqrt(shape)), "scale": scale})
    return starts
