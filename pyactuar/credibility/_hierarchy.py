"""The models of Buhlmann, of Buhlmann and Straub, and Jewell's hierarchical one.

The first two are hierarchies of one level. The work goes up the tree, and at each level estimates
the variance b between the children of a parent. A child of weight w then has the credibility
factor Z = w / (w + v / b), where v is the nearest variance below that is not 0. Its parent gets
the weight sum(Z), and the mean that those factors weight. Premiums then come back down.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import scipy

from pyactuar._core import Array, warn
from pyactuar.credibility._experience import Experience, Positions, top_name, totals
from pyactuar.credibility._fits import CredibilityFit

METHODS = ("Buhlmann-Gisler", "Ohlsson", "iterative")


class Nodes(NamedTuple):
    """The weights and means of some nodes. One without weight has the mean 0."""

    weights: Array
    means: Array


class Pooled(NamedTuple):
    """The variance between children, their credibility factors, and their parents."""

    between: float
    factors: Array
    parents: Nodes


def _ratio(top: Array, bottom: Array) -> Array:
    return np.divide(top, bottom, out=np.zeros(bottom.shape), where=bottom > 0)


def _grouped(nodes: Nodes, groups: Positions, size: int) -> tuple[Nodes, Array]:
    """Return the groups' weights and means, and each node's weighted squared deviation."""
    weights = totals(groups, nodes.weights, size)
    means = _ratio(totals(groups, nodes.weights * nodes.means, size), weights)
    squares = means[groups]  # worked on in place, as there may be millions
    squares -= nodes.means
    squares *= squares
    squares *= nodes.weights
    return Nodes(weights, means), squares


def _factors(weights: Array, below: float, between: float) -> Array:
    return _ratio(weights, weights + below / between) if between > 0 else 0 * weights


def pool(children: Nodes, parents: Positions, below: float, method: str) -> Pooled:
    """Do one level. Ohlsson's estimate is returned as it is, but counts as 0 if it is negative."""
    size = int(parents.max()) + 1
    natural, squares = _grouped(children, parents, size)
    freedom = np.maximum(totals(parents, children.weights > 0, size) - 1, 0)
    # For each parent, excess / scale is an unbiased estimate of the variance.
    shares = _ratio(children.weights, natural.weights[parents])
    several = freedom > 0
    excess = several * (totals(parents, squares, size) - freedom * below)
    scale = several * totals(parents, children.weights * (1 - shares), size)
    if method == "Buhlmann-Gisler":
        between = float(np.maximum(_ratio(excess, scale), 0.0)[natural.weights > 0].mean())
    else:
        between = float(excess.sum() / scale.sum()) if scale.any() else 0.0
    if method == "iterative":
        between = _fixed_point(children, parents, below, between, float(freedom.sum()))
    factors = _factors(children.weights, below, between)
    above = _grouped(Nodes(factors, children.means), parents, size)[0] if between > 0 else natural
    return Pooled(between, factors, above)


def _fixed_point(
    children: Nodes, parents: Positions, below: float, start: float, freedom: float
) -> float:
    """Solve b = sum(Z (mean - Z-weighted mean)^2) / freedom, the Bichsel-Straub equation.

    The right side over b falls as b grows, so there is one root above 0 if Ohlsson's estimate
    ``start`` is positive, and otherwise none. Bracketing it is surer than iterating.
    """
    size = int(parents.max()) + 1

    def gap(multiple: float) -> float:
        per_variance = _ratio(children.weights, children.weights * (multiple * start) + below)
        squares = _grouped(Nodes(per_variance, children.means), parents, size)[1]
        return float(squares.sum()) / freedom - 1

    if start <= 0:
        return 0.0
    low, high = 0.5, 2.0
    while gap(high) > 0:
        low, high = high, 4 * high
    while gap(low) < 0:
        low, high = low / 4, low
        if low < 1e-30:
            return 0.0
    return start * float(scipy.optimize.brentq(gap, low, high, xtol=1e-300, rtol=1e-13))


def one_level(nodes: Nodes, within: float, method: str) -> Pooled:
    """Do a model of one level. As in R, it reports a negative estimate, and treats it as 0."""
    # With equal weights the iterative estimate is the unbiased one.
    iterate = method == "iterative" and np.ptp(nodes.weights) > 0
    root = np.zeros(nodes.weights.size, dtype=np.intp)
    return pool(nodes, root, within, method if iterate else "Ohlsson")


def hierarchical(experience: Experience, method: str) -> CredibilityFit:
    """Fit a model of any depth."""
    import pandas as pd

    levels, cells = experience.levels, Nodes(experience.weights, experience.ratios)
    nodes, squares = _grouped(cells, experience.contracts, len(levels[-1].labels))
    # As in R, a period of weight 0 is counted here, and a missing one is not.
    freedom = np.maximum(experience.by_contract() - 1, 0).sum()
    informative = np.maximum(experience.by_contract(cells.weights > 0) - 1, 0).sum()
    if not informative:
        raise ValueError(
            "No contract has more than one period of experience, so the variance within contracts "
            "cannot be estimated: name all the periods in ratios, or give each its own row."
        )
    if informative < 0.9 * freedom:
        warn(
            f"As in R, periods of weight 0 count as experience. That lowers the variance within "
            f"contracts by {1 - informative / freedom:.0%}, and raises the credibility factors: "
            "make their ratios NaN to leave them out."
        )
    below = float(squares.sum() / freedom)
    variances = [below]
    found: list[tuple[Nodes, Array]] = []
    for level in reversed(levels):
        if len(levels) == 1:
            between, factors, above = one_level(nodes, below, method)
        else:
            between, factors, above = pool(nodes, level.parents, below, method)
        found.insert(0, (nodes, factors))
        variances.insert(0, between)
        nodes, below = above, between if between > 0 else below

    names = [level.name for level in levels]
    top, premium = top_name(names), nodes.means
    means: dict[str, Any] = {top: float(nodes.means[0])}
    weights: dict[str, Any] = {top: float(nodes.weights[0])}
    cred, premiums = {}, {}
    for (name, labels, parents), (own, factors) in zip(levels, found, strict=True):
        premium = premium[parents] + factors * (own.means - premium[parents])
        means[name] = pd.Series(np.where(own.weights > 0, own.means, np.nan), labels, name="mean")
        weights[name] = pd.Series(own.weights, labels, name="weight")
        cred[name] = pd.Series(factors, labels, name="factor")
        premiums[name] = pd.Series(premium, labels, name="premium")
    plain = "Buhlmann" if (experience.weights == 1).all() else "Buhlmann-Straub"
    model = plain if len(levels) == 1 else "Hierarchical"
    estimates = pd.Series(variances, [top, *names], name="variance")
    return CredibilityFit(model, method, estimates, means, weights, cred, premiums)
