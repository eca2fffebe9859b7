"""The equations of moment matching and of quantile matching."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar._core import Array
from pyactuar.data import sample_quantile, uniform_moment
from pyactuar.fitting._claims import Claims, tally
from pyactuar.fitting._family import Family
from pyactuar.fitting._optimize import Values

Errors = Callable[[Values], Array]


def moment_errors(family: Family, data: Any, orders: Array) -> Errors:
    """Return how far a model's moments are from the data's, as a function of its parameters.

    The moments are those of the claims as they were recorded: above the deductible, and capped.
    """
    if data.discrete and data.exposed:
        return _exposed_errors(family, data, orders)
    low, high, terms = _recorded(data)

    def raw(model: Any, k: float) -> float:
        if terms is None:
            return model.moment(k)
        (deductibles, limits), weights = terms
        cut = np.isfinite(deductibles)
        d = np.where(cut, deductibles, 1.0)
        values = model.lev(limits, k)
        values = np.where(cut, d**k + (values - model.lev(d, k)) / model.sf(d), values)
        return float(values @ weights) / data.n

    targets = np.array([data.average(uniform_moment(low, high, k)) for k in orders])
    if orders[:2].tolist() != [1, 2][: orders.size]:
        return lambda v: _relative([raw(family.distribution(v), k) for k in orders], targets)
    # The first two equations are put as the mean and the variance, which are nearly unrelated.
    mean = targets[0]
    variance = data.average(uniform_moment(low - mean, high - mean, 2))
    unit = variance**0.5 or abs(mean) or 1.0

    def errors(values: Values) -> Array:
        model = family.distribution(values)
        first = raw(model, 1)
        out = [(first - mean) / unit if family.signed else np.log(first / mean) * mean / unit]
        if orders.size > 1:
            out.append(
                np.log((model.var() if terms is None else raw(model, 2) - first**2) / variance)
            )
        return np.append(out, _relative([raw(model, k) for k in orders[2:]], targets[2:]))

    return errors


def _relative(moments: list[float], targets: Array) -> Array:
    ratios = np.array(moments) / targets
    return np.where(ratios > 0, np.log(ratios), ratios - 1)


def _recorded(data: Any) -> tuple[Array, Array, Any]:
    """Return the range of each recorded value, and the distinct deductibles and limits, if any."""
    if data.discrete:
        return data.values, data.values, None
    capped, limits = data.high == np.inf, data.limits
    if data.scheme != "amounts":
        caps = np.unique(data.low[capped])
        if (
            caps.size > 1
            or (data.low == -np.inf).any()
            or (data.high[~capped] > caps[:1].max(initial=-np.inf)).any() * caps.size
        ):
            raise ValueError(
                "method='mme' needs moments, which intervals with an open end do not have: use "
                "method='mle'."
            )
        limits = np.full(capped.shape, caps.min(initial=np.inf))
    plain = data.deductibles.max() == -np.inf and limits.min() == np.inf
    terms = None if plain else tally(np.array([data.deductibles, limits]), data.weights)
    return data.low, np.where(capped, data.low, data.high), terms


def _exposed_errors(family: Family, data: Any, orders: Array) -> Errors:
    """A mixed Poisson count's k-th factorial moment grows as the k-th power of the exposure."""
    if orders.tolist() != [1, 2][: orders.size]:
        raise ValueError(f"order={orders.tolist()} cannot be matched with exposure: leave it out.")
    x, e = data.values, data.exposures
    targets = np.array(
        [data.average(x) / data.average(e), data.average(x * (x - 1)) / data.average(e * e)]
    )

    def errors(values: Values) -> Array:
        model = family.distribution(values)
        mean = model.mean()
        return _relative([mean, model.var() + mean * (mean - 1)], targets)[: orders.size]

    return errors


def quantile_errors(family: Family, data: Claims, probs: Array) -> Errors:
    """Return how far, in log odds, a model's levels at the data's quantiles are from ``probs``."""
    amounts = _quantiles(data, probs)
    if np.unique(amounts).size < amounts.size:
        raise ValueError(f"probs={probs.tolist()} meet the same claim: give levels further apart.")

    def errors(values: Values) -> Array:
        log_tail = data.log_tail(family.law(values), amounts)
        return np.log(-np.expm1(log_tail)) - log_tail - np.log(probs / (1 - probs))

    return errors


def _quantiles(data: Claims, probs: Array) -> Array:
    points, reached = data.empirical
    one_policy = data.deductibles.max() == data.floor and data.limits.max() == data.limits.min()
    if data.scheme == "amounts" and one_policy and not (data.weights % 1).any():
        amounts = sample_quantile(data.high, probs, 7, data.weights)
    elif data.scheme == "groups":
        j = np.minimum(reached.searchsorted(probs), points.size - 1)
        before = np.append(0.0, reached)[j]
        start = np.append(data.floor, points)[j]
        amounts = start + (points[j] - start) * (probs - before) / (reached[j] - before)
        amounts[probs > reached[-1]] = np.inf
    else:
        amounts = np.append(points, np.inf)[reached.searchsorted(probs - 1e-12)]
    if not np.isfinite(amounts).all():
        raise ValueError(
            f"probs has {probs[~np.isfinite(amounts)][0]:g}, whose quantile lies among capped "
            "claims or in an open group: give other levels."
        )
    return amounts
