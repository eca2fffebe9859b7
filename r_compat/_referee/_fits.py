"""What each method of estimation minimizes, by its definition.

Estimates are judged by these values: the better estimate is the one with the lower value.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from r_compat._referee import _data, _functions
from r_compat._referee._laws import law
from r_compat._referee._precision import mp, mpf, precision

Function = Callable[[float], float]


def named(function: str, parameters: dict[str, float], **options: Any) -> Function:
    """Return one of R's functions of a family, with its parameters set."""
    first = {"d": "x", "p": "q", "m": "order", "l": "limit"}[function[0]]
    found = law(function[1:], parameters) if function[0] == "d" else None
    if found is not None and options.get("log"):
        return lambda x: (
            float(mp.log(found.pdf(mpf(x))))
            if found.low < x <= found.high
            else _functions.evaluate(function, {first: x, **parameters, **options})
        )
    return lambda x: _functions.evaluate(function, {first: x, **parameters, **options})


def minimum_distance(
    groups: _data.Groups, measure: str, model: Function, weights: Sequence[float] | None
) -> float:
    """Return the sum of squares of actuar's mde."""
    points = sorted({end for low, high, _ in groups for end in (low, high)})
    if measure == "LAS":
        gaps = [model(x) - _data.limited_mean(groups, x) for x in points]
    elif groups[0][0] == groups[0][1]:
        tally, n, reached, gaps = Counter(low for low, *_ in groups), len(groups), 0, []
        for x in points:
            reached += tally[x]
            gaps.append(model(x) - reached / n)
    else:
        gaps = [model(x) - _data.cdf(groups, x) for x in points]
    if measure != "CvM":
        factor = sum(n for *_, n in groups) if measure == "chi-square" else 1
        gaps = [factor * (b - a) for a, b in pairwise(gaps)]
    if weights is None:
        weights = [1 / n for *_, n in groups] if measure == "chi-square" else [1.0]
    weights = list(weights) * (len(gaps) // len(weights))
    return math.fsum(w * gap * gap for w, gap in zip(weights, gaps, strict=True))


def statistics(levels: Sequence[float], tails: Sequence[float]) -> dict[str, float]:
    """Return the textbook statistics, from the cdf and its complement at the sorted claims."""
    n = len(levels)
    with precision(30):
        left = mp.fsum((2 * i + 1) * mp.log(u) for i, u in enumerate(levels)) / n
        right = mp.fsum((2 * (n - i) - 1) * mp.log(v) for i, v in enumerate(tails)) / n
        halves = -1.5 * n + 2 * mp.fsum(levels) - left, n / 2 - 2 * mp.fsum(levels) - right
        return {
            "KS": max(max((i + 1) / n - u, u - i / n) for i, u in enumerate(levels)),
            "CvM": 1 / (12 * n) + math.fsum((u - (i + 0.5) / n) ** 2 for i, u in enumerate(levels)),
            "AD": float(sum(halves)),
            "ADL": float(halves[0]),
            "ADR": float(halves[1]),
        }


def tests(family: str, parameters: dict[str, float], x: Sequence[float]) -> dict[str, float]:
    """Return `statistics` of a family's member."""
    cdf, sf = (
        named(f"p{family}", parameters),
        named(f"p{family}", parameters, **{"lower.tail": False}),
    )
    return statistics([cdf(v) for v in sorted(x)], [sf(v) for v in sorted(x)])


def pearson(
    family: str, parameters: dict[str, float], x: Sequence[float], breaks: Sequence[float]
) -> float:
    """Return the chi-square statistic."""
    sf = named(f"p{family}", parameters, **{"lower.tail": False})
    expected = [len(x) * (a - b) for a, b in pairwise([1, *map(sf, breaks), 0])]
    observed = _data.counts(x, [-math.inf, *breaks, math.inf], True)
    return math.fsum(
        (o - e) ** 2 / e if e else math.inf for o, e in zip(observed, expected, strict=True)
    )


def misfit(
    family: str, parameters: dict[str, float], claims: _data.Groups, method: str, option: Any
) -> float:
    """Return what a method of fitdist minimizes. A claim lies anywhere between its two ends."""
    if method == "mle":
        density, cdf = named(f"d{family}", parameters, log=True), named(f"p{family}", parameters)
        sf = named(f"p{family}", parameters, **{"lower.tail": False})
        tally: Counter[tuple[float, float]] = Counter()
        for low, high, n in claims:
            tally[low, high] += n  # type: ignore[assignment]

        def log_probability(a: float, b: float) -> float:
            if a == b:
                return density(a)
            return float(mp.log(cdf(b) - cdf(a) if cdf(a) < 0.5 else sf(a) - sf(b)))

        return -math.fsum(n * log_probability(*ends) for ends, n in tally.items() if n)
    if method == "mme":
        moment = named(f"m{family}", parameters)
        if math.isnan(moment(1)):  # a count
            pmf, last = named(f"d{family}", parameters), 10 * int(max(claims)[0]) + 50
            masses = [(k, k, pmf(k)) for k in range(min(last, 500))]
            moment = lambda k: _data.moment(masses, k) if last <= 500 else math.nan  # noqa: E731
        return math.fsum((moment(k) / _data.moment(claims, k) - 1) ** 2 for k in option)
    x = sorted(low for low, _, n in claims for _ in range(int(n)))
    if method == "mge":
        return tests(family, parameters, x)[option]
    cdf, total = named(f"p{family}", parameters), 0.0
    for p in option:
        below, share = divmod(p * (len(x) - 1), 1)
        total += (cdf((1 - share) * x[int(below)] + share * x[int(below) + 1]) - p) ** 2
    return total
