"""The likelihood of claim sizes under deductibles and limits, and where to start on it."""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core import Array, aligned, checks
from pyactuar._core.checks import parameter
from pyactuar.fitting._optimize import Domain, Values, maximize
from pyactuar.fitting._registry import SEVERITIES
from pyactuar.fitting._result import Fit, conclude, named_values
from pyactuar.severities import Severity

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
# The first search looks at this many claims, evenly spread over their order.
_ROUGH = 2000
# A claim this close, relatively, to a limit or a deductible is at it. Claims are often sums of many
# payments, or have been through a spreadsheet that keeps 15 digits.
_SAME_AMOUNT = 1e-12


class Claims(NamedTuple):
    """Losses, each with the deductible above which it was seen and the limit that caps it."""

    losses: Array
    deductibles: Array
    limits: Array

    @classmethod
    def checked(cls, claims: Any, deductible: Any, limit: Any) -> "Claims":
        """Return the claims in increasing order, capped at their limits."""
        claims, deductible, limit = aligned(claims=claims, deductible=deductible, limit=limit)
        x = checks.vector("claims", claims)
        low = _for_each("deductible", parameter("deductible", deductible, at_least=0), x.size)
        high = _for_each("limit", parameter("limit", limit, above=0, infinite=True), x.size)
        if (wrong := high <= low).any():
            i = int(wrong.argmax())
            raise ValueError(
                f"limit={high[i]:g} is not above deductible={low[i]:g}: the limit is the largest "
                "loss covered, so add the deductible to the largest payment."
            )
        slack = max(map(_precision, (claims, deductible, limit)))
        x = _moved_onto(high, _moved_onto(low, x, slack), slack)
        if (wrong := (x < low) | (x <= 0)).any():
            i = int(wrong.argmax())
            if low[i]:
                raise ValueError(
                    f"claims[{i}] is {x[i]:g}, below deductible={low[i]:g}: give losses from the "
                    "ground up, by adding the deductible to each payment."
                )
            raise ValueError(
                f"claims[{i}] is {x[i]:g}: give positive amounts. Leave out claims closed without "
                "payment, here and in the claim numbers."
            )
        if (x >= high).all():
            raise ValueError("claims are all at the limit, so their size is unknown: check limit.")
        order = np.argsort(x)
        return cls(np.minimum(x, high)[order], low[order], high[order])

    def likelihood(self, build: Any, fixed: Values) -> Any:
        """Return the mean log-likelihood as a function of the free parameters."""
        capped = self.losses >= self.limits
        seen, censored, truncated = (
            np.unique(x, return_counts=True)
            for x in (
                self.losses[~capped],
                self.losses[capped],
                self.deductibles[self.deductibles > 0],
            )
        )

        def mean(values: Values) -> float:
            severity: Severity = build(**fixed | values)
            with np.errstate(all="ignore"):
                total: Any = severity.logpdf(seen[0]) @ seen[1]
                if censored[0].size:
                    total += severity.logsf(censored[0]) @ censored[1]
                if truncated[0].size:
                    unseen = severity.logsf(truncated[0]) @ truncated[1]
                    # So far in the tail, the difference of the two logarithms is rounding noise.
                    total = total - unseen if unseen > -1e4 * self.losses.size else -math.inf
            return float(total) / self.losses.size

        return mean


def _precision(amounts: Any) -> float:
    """Return the relative error that amounts may carry: more if kept in single precision."""
    return 2.4e-7 if np.asarray(amounts).dtype == np.float32 else _SAME_AMOUNT


def _moved_onto(bound: Any, x: Array, slack: float) -> Array:
    return np.where(abs(x - bound) <= slack * x, bound, x)


def _for_each(name: str, values: Any, n: int) -> Array:
    if np.shape(values) not in ((), (1,), (n,)):
        raise ValueError(
            f"{name} has shape {np.shape(values)}: give one number, or one a claim ({n})."
        )
    return np.broadcast_to(values, n)


def _starts(family: str, claims: Claims, given: Values) -> list[Values]:
    """Return closed forms, or a grid of shapes, each with the scale that fits the median."""
    x, logs = claims.losses, np.log(claims.losses)
    seen = int(np.count_nonzero(x < claims.limits))
    centre, spread = float(logs.mean()), float(logs.std()) or 1.0
    if family == "exponential":
        return [{"rate": seen / (float(np.sum(x - claims.deductibles)) or float(x.sum()))} | given]
    if family == "pareto1":
        excess = float(np.log(x / np.maximum(claims.deductibles, given["min"])).sum())
        return [{"shape": seen / excess if excess > 0 else 1.0} | given]
    if family == "lognormal":
        return [{"meanlog": centre - k * spread, "sdlog": (1 + k) * spread} | given for k in (0, 1)]
    if family == "inverse gaussian":
        mean = float(x.mean())
        dispersion = float(np.mean((x / mean - 1) ** 2 / x)) or 1 / mean
        return [{"mean": mean, "shape": 1 / dispersion} | given]
    if family == "loggamma":
        return [{"shapelog": (centre / spread) ** 2, "ratelog": centre / spread**2} | given]
    names = [name for name in DOMAINS[family] if name != "scale"]
    grid = [0.5, 1.0, 3.0, 1.5 / spread] + [1 / spread**2] * (len(names) == 1)
    starts, median = [], float(np.median(x))
    for values in product(*([given[name]] if name in given else grid for name in names)):
        shapes = dict(zip(names, values, strict=True))
        unit = min(max(SEVERITIES[family](**shapes, scale=1).median(), 1e-100), 1e100)
        starts.append(shapes | {"scale": median / unit} | given)
    if family == "burr":
        # Towards the single-parameter Pareto the likelihood can have a second, narrow ridge.
        least, sharp = float(x.min()), 1e3 * x.size / spread
        tail = _starts("pareto1", claims, {"min": least})[0]["shape"]
        starts.append(
            {"shape1": tail / sharp, "shape2": sharp, "scale": least * math.exp(-8 / sharp)} | given
        )
    return starts


def _nested(claims: Claims, family: str, seen: dict[str, Fit]) -> list[Values]:
    """Return the fits of a family's special cases, in its own parameters."""
    points = []
    for case, convert in SPECIAL_CASES[family].items():
        # A case that cannot have given the data, or lies outside the floats, is no rival.
        with suppress(ValueError, OverflowError):
            if case not in seen:
                seen[case] = fit(claims, case, None, None, seen)
            point = dict(
                zip(DOMAINS[family], convert(*seen[case].parameters.values()), strict=True)
            )
            SEVERITIES[family](**point)
            points.append(point)
    return points


def fit(
    claims: Claims, family: str, fixed: Any, start: Any, seen: dict[str, Fit] | None = None
) -> Fit:
    """Fit one family to checked claims. ``seen`` keeps the fits of special cases."""
    build, domains, x = SEVERITIES[family], DOMAINS[family], claims.losses
    fixed = named_values("fixed", fixed, domains, family)
    start = named_values("start", start, domains, family)
    build(**dict.fromkeys(domains, 1.0) | start | fixed)
    if len(domains) - len(fixed) > 1 and x.min() == x.max():
        raise ValueError(
            f"claims has only one distinct amount, too few for family={family!r}: give more "
            "claims, or fix a parameter."
        )
    if family == "loggamma" and x.min() <= 1:
        raise ValueError(
            f"claims go down to {x.min():g}, and family='loggamma' lives above 1: use a smaller "
            "unit of money, or another family."
        )
    if "min" in fixed:
        x = _moved_onto(fixed["min"], x, _SAME_AMOUNT)
        claims = claims._replace(losses=x)
    irregular = {}
    if family == "pareto1" and "min" not in fixed:
        # The likelihood rises with the minimum until that meets a claim.
        irregular["min"] = float(x[x < claims.limits].min())
    known = fixed | irregular
    likelihood, sample, rough = claims.likelihood(build, known), claims, None
    if x.size > 2 * _ROUGH:
        picks = ((np.arange(_ROUGH) + 0.5) * (x.size / _ROUGH)).astype(int)
        sample = Claims(*(column[picks] for column in claims))
        rough = sample.likelihood(build, known)
    free = {name: domain for name, domain in domains.items() if name not in known}
    starts = _starts(family, claims, start | known)
    optimum = maximize(likelihood, free, starts, rough)
    if family in SPECIAL_CASES and not fixed and not start:
        # The search is local, so it may have missed a peak that a special case finds.
        nested = _nested(sample, family, {} if seen is None else seen)
        best = max(nested, key=lambda v: np.nan_to_num(likelihood(v), nan=-np.inf), default=None)
        if best and (likelihood(best) - likelihood(optimum.values)) * x.size > 1e-4:
            optimum = maximize(likelihood, free, [*starts, best])
    total = likelihood(optimum.values) * x.size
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
