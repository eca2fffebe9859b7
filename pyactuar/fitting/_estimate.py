"""Estimating a family's parameters from data, by any method."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core import Array, checks
from pyactuar.fitting import _distances, _matching
from pyactuar.fitting._family import Family
from pyactuar.fitting._optimize import (
    Likelihood,
    Optimum,
    Span,
    Status,
    Values,
    approach,
    maximize,
    polish,
    solve,
)

METHODS = {
    "mle": "maximum likelihood",
    "mme": "moment matching",
    "qme": "quantile matching",
    "mge": "minimum distance",
}
# A whole parameter this many times its least value stands for infinity.
_ENDLESS = 2**23


@dataclass(frozen=True)
class Problem:
    """A family, the data, the parameters held, and a method with its ``option``.

    That is the orders of the moments, the levels of the quantiles, or the name of the distance.
    """

    family: Family
    data: Any
    fixed: Values = field(default_factory=dict)
    method: str = "mle"
    option: Any = None

    def law(self, values: Values) -> Any:
        """Return the model with these parameters, in the form that the data evaluate."""
        if self.data.discrete and self.data.exposed:
            return self.family.law(values, exposed=True)  # type: ignore[call-arg]
        return self.family.law(values)

    @np.errstate(all="ignore")
    def log_likelihood(self, values: Values) -> float:
        """Return the mean log-likelihood of an observation."""
        try:
            value = self.data.log_likelihood(self.law(values))
        except (ValueError, ArithmeticError):  # a parameter has rounded to an end of its range
            return -math.inf
        return -math.inf if math.isnan(value) else value

    @np.errstate(all="ignore")
    def merit(self, values: Values) -> float:
        """Return what the method maximizes."""
        if self.method == "mle":
            return self.log_likelihood(values)
        try:
            if self.method != "mge":
                return -float(np.square(self.errors(len(self.option))(values)).sum())
            distance = _distances.distances(self.data, self.law(values))[self.option]
        except (ValueError, ArithmeticError):
            return -math.inf
        return -distance if self.option == "KS" else -distance / self.data.n

    def errors(self, equations: int) -> _matching.Errors:
        """Return the errors of the first equations of a matching method."""
        make = _matching.moment_errors if self.method == "mme" else _matching.quantile_errors
        errors = make(self.family, self.data, self.option[:equations])

        def safe(values: Values) -> Array:
            try:
                return errors(values)
            except (ValueError, ArithmeticError):
                return np.full(equations, np.nan)

        return safe


def common_data(problems: list[Problem]) -> Any:
    """Return the data of fits that are to be compared."""
    data = problems[0].data
    for problem in problems[1:]:
        other = problem.data.stored()
        if not all(np.array_equal(v, other.get(k)) for k, v in data.stored().items()):
            raise ValueError(f"The {problem.family.name} fit is to other data: judge it by itself.")
    return data


class Estimate(NamedTuple):
    """All parameters in the family's order, with their covariance, and how the search ended."""

    parameters: Values
    covariance: Array
    status: Status
    edge: dict[str, float]


def checked_option(method: str, free: int, order: Any, probs: Any, gof: Any) -> Any:
    """Return the option of a method that has ``free`` parameters to find."""
    for name, value, owner in ("order", order, "mme"), ("probs", probs, "qme"), ("gof", gof, "mge"):
        if value is not None and method != owner:
            raise ValueError(
                f"{name} applies only to method={owner!r}: give that, or leave it out."
            )
    if method == "mge":
        known = {name.lower(): name for name in _distances.DISTANCES}
        if str(gof or "CvM").lower() not in known:
            checks.choice("gof", [gof], _distances.DISTANCES)
        return known[str(gof or "CvM").lower()]
    if method == "mle":
        return None
    name, given = ("order", order) if method == "mme" else ("probs", probs)
    if given is None:
        return np.arange(1.0, free + 1) / (1 if method == "mme" else free + 1)
    values = np.unique(checks.vector(name, given))
    checks.parameter(name, values, above=0, below=None if method == "mme" else 1)
    if values.size != free:
        raise ValueError(
            f"{name} has {values.size} distinct values for {free} parameters: give one for each."
        )
    return values


def estimate(
    problem: Problem, start: Values | None = None, near: Values | None = None, seen: Any = None
) -> Estimate:
    """Return the estimate. ``near`` is one from similar data, which makes the search short.

    ``seen`` keeps the fits of special cases, for other families that share them.
    """
    family, data, fixed = problem.family, problem.data, problem.fixed
    irregular = family.pinned(data, fixed) if problem.method == "mle" else {}
    whole = [k for k, domain in family.domains.items() if domain == "whole" and k not in fixed]
    if len(whole) > 1:
        raise ValueError(
            f"family={family.name!r} has the whole parameters {', '.join(whole)}: give all but "
            "one of them in fixed=."
        )
    if whole:
        irregular, optimum = _profile(problem, whole[0], start or {})
    else:
        optimum = _continuous(problem, fixed | irregular, start or {}, near, seen)
    if problem.method == "mle" and optimum.status != "converged":
        if data.discrete:
            optimum = _onto_ends(problem, fixed | irregular, optimum)
        elif at_end := _at_an_end(problem, fixed | irregular, optimum):
            irregular, optimum = irregular | at_end[0], at_end[1]

    found = fixed | irregular | optimum.values
    names = list(family.domains)
    covariance = np.zeros((len(names), len(names)))
    regular = [names.index(name) for name in optimum.values]
    # The usual variances hold for maximum likelihood, and then only if a whole parameter is known.
    usual = problem.method == "mle" and not whole
    covariance[np.ix_(regular, regular)] = optimum.covariance / data.n if usual else np.nan
    for name in irregular:
        covariance[names.index(name)] = covariance[:, names.index(name)] = np.nan
    return Estimate({name: found[name] for name in names}, covariance, optimum.status, optimum.edge)


def _continuous(
    problem: Problem, known: Values, start: Values, near: Values | None = None, seen: Any = None
) -> Optimum:
    """Find the parameters that are not known, none of which is a whole number."""
    family, data, method = problem.family, problem.data, problem.method
    if method == "mle" and (closed := family.closed_form(data, known)):
        name, p, trials = closed
        rest = _continuous(problem, known | {name: p}, start, near, seen)
        covariance = np.pad(rest.covariance, (0, 1))
        covariance[-1, -1] = p * (1 - p) / trials if 0 < p < 1 else np.nan
        rest = rest._replace(values=rest.values | {name: p}, covariance=covariance)
        return rest if 0 < p < 1 else rest._replace(status="boundary", edge=rest.edge | {name: p})
    free = family.free(data, known)
    smooth = method == "mle" or (method == "mge" and _distances.is_smooth(data, problem.option))

    def merit(on: Problem) -> Likelihood:
        return lambda values: on.merit(known | values)

    if method in ("mme", "qme") and free:
        equations = problem.errors(len(free))

        def errors(values: Values) -> Array:
            return equations(known | values)

        if near and (optimum := solve(errors, free, [near])).status == "converged":
            return optimum
    elif not free:
        return maximize(merit(problem), free, [])
    elif near and smooth and (quick := polish(merit(problem), free, near)):
        return quick
    elif near and not smooth:
        return maximize(merit(problem), free, [near], smooth=False)

    starts = [guess | start for guess in family.starts(data, start | known)]
    if method != "mle" and not start:
        likeliest = _continuous(
            replace(problem, method="mle"), known | family.pinned(data, known), {}
        )
        if likeliest.status == "converged":
            starts.insert(0, starts[0] | family.pinned(data, known) | likeliest.values)
    if method in ("mme", "qme"):
        return solve(errors, free, starts + _lighter(starts, free))
    if method == "mge":
        return maximize(
            merit(problem), free, starts, merit(replace(problem, data=data.rough)), smooth
        )

    sketch = replace(problem, data=data.sketch)
    patience = 300 if data.sketch is data else 50
    quick = polish(merit(sketch), free, starts[0]) if len(starts) == 1 else None
    optimum = quick or maximize(merit(sketch), free, starts, patience=patience)
    if not (known or start or near):
        # The search is local, so it may have missed a peak that a special case finds.
        cases = _special_cases(sketch, {} if seen is None else seen, data.sketch is not data)
        best = max(cases, key=sketch.merit, default=None)
        if best and (sketch.merit(best) - sketch.merit(optimum.values)) * data.n > 1e-4:
            optimum = maximize(sketch.merit, free, [*starts, best], patience=patience)
    if data.sketch is data or optimum.status == "boundary":
        return optimum
    starts.insert(0, optimum.values)
    return polish(merit(problem), free, starts[0]) or maximize(merit(problem), free, starts)


def _lighter(starts: list[Values], free: dict[str, Any]) -> list[Values]:
    """Return starts with lighter tails, for when the others lack the moments to be matched."""
    shapes = [
        name for name, domain in free.items() if domain == "positive" or isinstance(domain, Span)
    ]
    return [start | {k: 8 * start[k] for k in shapes} for start in starts if shapes]


def _special_cases(problem: Problem, seen: dict[str, Values], hurried: bool) -> list[Values]:
    """Return the fits of a family's special cases, in its own parameters."""
    points = []
    for case, convert in problem.family.special_cases():
        inner, data = replace(problem, family=case), problem.data
        # A case that cannot have given the data, or lies outside the floats, is no rival.
        with suppress(ValueError, OverflowError):
            if case.name not in seen and hurried:
                starts = case.starts(data, {}) + _special_cases(inner, seen, hurried)
                seen[case.name] = approach(inner.merit, case.free(data, {}), starts)
            elif case.name not in seen:
                seen[case.name] = estimate(inner, seen=seen).parameters
            values = convert(*seen[case.name].values())
            points.append(dict(zip(problem.family.domains, values, strict=True)))
    return points


def _profile(problem: Problem, name: str, start: Values) -> tuple[Values, Optimum]:
    """Search the values of a whole parameter, each with the best of the other parameters.

    The search takes that profile to have one peak, as a binomial's has.
    """
    family, data = problem.family, problem.data
    start = {k: v for k, v in start.items() if k != name}
    found: dict[int, tuple[float, Optimum]] = {}

    def merit(size: int) -> float:
        if size not in found:
            known = problem.fixed | {name: size}
            guess = max(family.starts(data, known), key=problem.merit)
            optimum = _continuous(problem, known, start, guess)
            found[size] = problem.merit(known | optimum.values), optimum
        return found[size][0]

    # A number of trials is at least the largest count, and other whole parameters at least 1.
    top = max(int(data.values[-1]), 1) if data.discrete else 1
    likely = replace(problem, method="mle").merit
    least = (
        1 if max(map(likely, family.starts(data, problem.fixed | {name: 1}))) > -math.inf else top
    )
    high = least
    while high < least * _ENDLESS and merit(2 * high) > merit(high) - 1e-13 * (high > 64 * least):
        high *= 2 if high < 64 * least else 16
    if high >= least * _ENDLESS:
        merit(high)
        return {name: high}, found[high][1]._replace(status="boundary", edge={name: math.inf})
    low, high = max(least, high // 16), 2 * high
    size = _peak(merit, low, high)
    return {name: size}, found[size][1]


def _peak(merit: Callable[[int], float], low: int, high: int) -> int:
    """Return the whole number between two others at which a function with one peak is highest."""
    while low < high:
        middle, gap = (low + high) // 2, max((high - low) // 16, 1)
        if merit(middle) < merit(middle + gap):
            low = middle + 1
        else:
            high = middle + gap - 1
    merit(low)
    return low


def _onto_ends(problem: Problem, known: Values, optimum: Optimum) -> Optimum:
    """Unlike infinity, an edge at 0 or 1 may be a value that a count's parameter can take."""
    for name, value in optimum.values.items():
        domain = problem.family.domains[name]
        at_one = domain == "unit" and value > 1 - 1e-6
        end = optimum.edge.get(name, 1.0 if at_one else math.nan)
        moved = optimum.values | {name: end}
        if end in (0, 1) and problem.merit(known | moved) >= problem.merit(known | optimum.values):
            optimum = optimum._replace(
                values=moved, status="boundary", edge=optimum.edge | {name: end}
            )
    return optimum


def _at_an_end(problem: Problem, known: Values, optimum: Optimum) -> tuple[Values, Optimum] | None:
    """Return the fit with an end of the support on the outermost claim, if the search led there.

    That takes an end which one parameter alone moves, in proportion.
    """
    data, values = problem.data, known | optimum.values
    if not hasattr(problem.family.law(values), "support"):
        return None

    def ends(changed: Values) -> Array:
        try:
            return np.array(problem.family.law(values | changed).support(), dtype=float)
        except ValueError:
            return np.full(2, np.nan)

    now = ends({})
    pinned: Values = {}
    for side, claim in enumerate((data.high.min(), data.low[-1])):
        if not abs(now[side] - claim) < 1e-2 * data.spread:
            continue
        steps = {k: 1e-3 * (abs(v) or data.spread) for k, v in optimum.values.items()}
        slopes = {k: (ends({k: values[k] + h})[side] - now[side]) / h for k, h in steps.items()}
        movers = [k for k, slope in slopes.items() if slope != 0 and k not in pinned]
        if len(movers) == 1:
            target = claim + (2 * side - 1) * 1e-12 * (abs(claim) or data.spread)
            gap = target - ends(pinned)[side]
            pinned[movers[0]] = float(values[movers[0]] + gap / slopes[movers[0]])
    if not pinned or not math.isfinite(problem.merit(values | pinned)):
        return None
    rest = _continuous(problem, known | pinned, {}, values)
    better = problem.merit(known | pinned | rest.values) >= problem.merit(values) - 1e-9
    # An infinite density at the end would make the likelihood as large as one likes.
    bounded = problem.merit(values | pinned) - problem.merit(values) < 5 / data.n
    return (pinned, rest) if better and bounded and rest.status == "converged" else None
