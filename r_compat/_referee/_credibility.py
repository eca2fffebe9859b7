"""Credibility models from their definitions, one node at a time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from r_compat._referee._precision import mp, mpf, precision

_MOST_CELLS = 50_000
_ROUNDS = 3000

Figures = dict[str, list[float]]
# A contract's ratio and weight in each period, and for a regression the regressors too.
Periods = Sequence[tuple[Any, ...]]


def _mean(pairs: Sequence[tuple[Any, Any]]) -> Any:
    total = mp.fsum(w for _, w in pairs)
    return mp.fsum(w * x for x, w in pairs) / total if total else mpf(0)


def _squares(pairs: Sequence[tuple[Any, Any]]) -> Any:
    centre = _mean(pairs)
    return mp.fsum(w * (x - centre) ** 2 for x, w in pairs)


def _factor(weight: Any, below: Any, between: Any) -> Any:
    return weight / (weight + below / between) if between > 0 and weight else mpf(0)


def _between(families: list[list[tuple[Any, Any]]], below: Any, method: str, alone: bool) -> Any:
    """Estimate the variance between siblings, given as their means and weights."""
    families = [kept for family in families if (kept := [(x, w) for x, w in family if w])]
    excess = [_squares(family) - (len(family) - 1) * below for family in families]
    totals = [(mp.fsum(w for _, w in f), mp.fsum(w * w for _, w in f)) for f in families]
    scale = [(a - b / a) * (len(f) > 1) for (a, b), f in zip(totals, families, strict=True)]
    if method == "Buhlmann-Gisler" and not alone:
        each = [max(b / c, 0) if c else 0 for b, c in zip(excess, scale, strict=True)]
        return mp.fsum(each) / len(each)
    between = mp.fsum(excess) / mp.fsum(scale) if any(scale) else mpf(0)
    if method != "iterative" or between <= 0:
        return max(between, 0) if method == "iterative" else between
    for _ in range(_ROUNDS):
        weighted = ([(x, _factor(w, below, between)) for x, w in f] for f in families)
        before = between
        between = mp.fsum(map(_squares, weighted)) / sum(len(f) - 1 for f in families)
        if abs(between - before) < 1e-13 * between:
            return between
    return mp.nan


def hierarchical(
    paths: Sequence[tuple[Any, ...]], cells: Sequence[Periods], method: str
) -> Figures:
    """Fit a hierarchy. Each contract has the path of its labels, and its periods."""
    if sum(map(len, cells)) > _MOST_CELLS:
        return {}
    with precision(30):
        cells = [[(mpf(x), mpf(w)) for x, w in periods] for periods in cells]
        below = mp.fsum(map(_squares, cells)) / sum(max(len(periods) - 1, 0) for periods in cells)
        nodes = {
            (*path[:-1], i): (_mean(periods), mp.fsum(w for _, w in periods))
            for i, (path, periods) in enumerate(zip(paths, cells, strict=True))
        }
        variances, levels = [below], []
        for _ in paths[0]:
            families: dict[Any, list[Any]] = {}
            for path, node in nodes.items():
                families.setdefault(path[:-1], []).append(node)
            between = _between(list(families.values()), below, method, len(paths[0]) == 1)
            levels.append({k: (x, w, _factor(w, below, between)) for k, (x, w) in nodes.items()})
            if between > 0:
                for key, family in families.items():
                    families[key] = [(x, _factor(w, below, between)) for x, w in family]
                below = between
            nodes = {k: (_mean(f), mp.fsum(w for _, w in f)) for k, f in sorted(families.items())}
            variances.append(between)
        premiums, rows = {(): nodes[()][0]}, []
        for level in reversed(levels):
            for path, (x, w, z) in level.items():
                premiums[path] = z * x + (1 - z) * premiums[path[:-1]]
                rows.append((x, w, z, premiums[path]))
    names = "means", "weights", "factors", "premiums"
    columns = {name: [float(row[i]) for row in rows] for i, name in enumerate(names)}
    return {"variances": [float(v) for v in reversed(variances)], **columns}


def regression(
    cells: Sequence[Periods], wanted: Sequence[Sequence[float]], adjusted: bool, method: str
) -> Figures:
    """Fit Hachemeister's model, and predict at each of the ``wanted`` rows of regressors."""
    if len(cells) > 200:
        return {}
    with precision(60):
        p, grams, moments, lines, variances = len(wanted[0]), [], [], {}, []
        for i, periods in enumerate(cells):
            used = [(mpf(y), mpf(w), mp.matrix(list(x))) for y, w, x in periods if w]
            grams.append(sum((w * x * x.T for _, w, x in used), mp.zeros(p)))
            moments.append(sum((w * y * x for y, w, x in used), mp.zeros(p, 1)))
            if abs(mp.det(grams[i])) > 1e-45 * mp.fprod(grams[i][k, k] for k in range(p)):
                lines[i] = mp.lu_solve(grams[i], moments[i])
            if i in lines and len(used) > p:
                squares = mp.fsum(w * (y - (x.T * lines[i])[0]) ** 2 for y, w, x in used)
                variances.append(squares / (len(used) - p))
            elif used:
                variances.append(mpf(0))
        within = mp.fsum(variances) / len(variances)
        if within < 1e-24 * max(abs(m) for moment in moments for m in moment):
            return {}
        weight = mp.fsum(w for periods in cells for _, w, _ in periods)
        # The columns of X / basis are orthonormal under the portfolio's weights.
        basis = mp.cholesky(sum(grams, mp.zeros(p)) / weight).T
        back = basis**-1
        grams, moments = [back.T * g * back for g in grams], [back.T * m for m in moments]
        lines = {i: basis * line for i, line in lines.items()}
        fit = _separately if adjusted else _jointly
        collective, between, factors = fit(lines, grams, within, method)
        coefficients = []
        for i, (gram, moment) in enumerate(zip(grams, moments, strict=True)):
            if i in lines:
                shift = factors[i] * (lines[i] - collective)
            else:
                shift = between * (within * mp.eye(p) + gram * between) ** -1
                shift *= moment - gram * collective
            coefficients.append(back * (collective + shift))
        premiums = [float((mp.matrix([list(x)]) * c)[0]) for x in wanted for c in coefficients]
    return {"variances": [float(within)], "premiums": premiums}


def _separately(lines: dict[int, Any], grams: list[Any], within: Any, method: str) -> Any:
    means, variances, factors = [], [], []
    for k in range(grams[0].rows):
        family = [(line[k], grams[i][k, k]) for i, line in lines.items()]
        between = _between([family], within, method, alone=True)
        weighted = [(x, _factor(w, within, between)) for x, w in family]
        means.append(_mean(weighted if between > 0 else family))
        variances.append(max(between, 0))
        factors.append([z for _, z in weighted])
    matrices = map(mp.diag, zip(*factors, strict=True))
    return mp.matrix(means), mp.diag(variances), dict(zip(lines, matrices, strict=True))


def _jointly(lines: dict[int, Any], grams: list[Any], within: Any, method: str) -> Any:
    p = grams[0].rows
    factors = {i: mp.eye(p) for i in lines}
    noise = {i: within * grams[i] ** -1 for i in lines}
    collective = sum(lines.values(), mp.zeros(p, 1)) / len(lines)
    for _ in range(_ROUNDS):
        products = (factors[i] * (b - collective) * (b - collective).T for i, b in lines.items())
        between = sum(products, mp.zeros(p)) / (len(lines) - 1)
        between = (between + between.T) / 2
        inverses = {i: (between + noise[i]) ** -1 for i in lines}
        before, factors = factors, {i: between * inverses[i] for i in lines}
        pulled = sum((inverses[i] * line for i, line in lines.items()), mp.zeros(p, 1))
        collective = mp.lu_solve(sum(inverses.values(), mp.zeros(p)), pulled)
        if max(mp.mnorm(factors[i] - before[i], 1) for i in lines) < 1e-10:
            return collective, between, factors
    return collective * mp.nan, between, factors


def bayes(x: Sequence[float], likelihood: str, given: dict[str, float]) -> Figures:
    """Return the Bayesian premium: the mean of the risk premium under the posterior."""
    x = [value for value in x if not math.isnan(value)]
    n, total, size = len(x), math.fsum(x), given.get("size", given.get("shape_lik", 1.0))
    shape, a, b = (given.get(name, math.nan) for name in ("shape", "shape1", "shape2"))
    rate = given.get("rate", 1 / given.get("scale", 1.0))
    if likelihood == "normal":
        prior, each = given.get("sd", 1.0) ** -2, given["sd_lik"] ** -2
        top, bottom = given.get("mean", 0.0) * prior + total * each, prior + n * each
    elif likelihood == "poisson":  # the mean of a gamma
        top, bottom = shape + total, rate + n
    elif likelihood == "pareto":
        top, bottom = shape + n, rate + math.fsum(math.log(value / given["min"]) for value in x)
    elif likelihood in ("exponential", "gamma"):  # that of size over a gamma
        top, bottom = size * (rate + total), shape + n * size - 1
    elif likelihood in ("bernoulli", "binomial"):  # that of size times a beta
        top, bottom = size * (a + total), a + b + n * size
    else:  # that of size (1 - p) / p for a beta p
        top, bottom = size * (b + total), a + n * size - 1
    return {"premiums": [top / bottom if bottom > 0 else math.inf]}
