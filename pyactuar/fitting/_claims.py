"""Claim sizes as they were observed: exact, capped, or known to lie in an interval."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar._core import Array
from pyactuar._numerics.special import log1mexp
from pyactuar.data import sample_quantile
from pyactuar.fitting._empirical import product_limit, self_consistent

# A search among more claims than twice this works on a stand-in for them.
_ROUGH = 500
_BINS = 50
MOST_SIMULATED = 10**7


def tally(values: Array, weights: Array) -> tuple[Array, Array]:
    """Return the distinct values, or columns of a table, and the total weight of each."""
    if values.ndim == 1:
        distinct, which = np.unique(values, return_inverse=True)
        return distinct, np.bincount(which, weights, len(distinct)).astype(float)
    pairs = np.empty(values.shape[1], dtype=complex)
    pairs.real, pairs.imag = values
    pairs, totals = tally(pairs, weights)  # type: ignore[assignment]
    return np.array([pairs.real, pairs.imag]), totals


def _condensed(x: Array, weights: Array) -> tuple[Array, Array]:
    """Return some 200 amounts and weights, whose sum of a smooth function is nearly the same.

    The rising amounts are cut into bins, which shrink to single claims at both ends. Two points
    take the place of each bin, and keep its first three moments.
    """
    if x.ndim > 1 or x.size <= _ROUGH:
        return x, weights
    ends = np.geomspace(1, x.size / 8, _BINS // 2).astype(int)
    body = np.linspace(0, x.size, _BINS, endpoint=False).astype(int)
    first = np.unique(np.concatenate([body, ends, x.size - ends]))
    mass = np.add.reduceat(weights, first)
    mean = (
        x[first]
        + np.add.reduceat(
            weights * (x - x[first].repeat(sizes := np.diff(first, append=x.size))), first
        )
        / mass
    )
    width = np.where(sizes > 1, x[first + sizes - 1] - x[first], 1.0)
    off = (x - mean.repeat(sizes)) / width.repeat(sizes)
    variance, third = (np.add.reduceat(weights * off**k, first) / mass for k in (2, 3))
    lean = third / np.maximum(2 * variance, 1e-300)
    half = np.sqrt(lean**2 + variance)
    lower = (1 + lean / np.maximum(half, 1e-300)) / 2
    points = np.clip(
        mean + width * (lean + np.array([-half, half])), x[first], x[first + sizes - 1]
    )
    return tally(points.ravel(), (mass * np.array([lower, 1 - lower])).ravel())


def total(weights: Array) -> float:
    """Return the number of observations, as an int if it is whole."""
    n = float(weights.sum())
    return int(n) if n.is_integer() else n


@dataclass(frozen=True, eq=False)
class Claims:
    """Losses that lie in (low, high], or at low if the two are equal, in rising order.

    Each was reported because it exceeds its deductible, which is ``-inf`` if there was none.
    ``scheme`` says how a loss would have been recorded had it been another size:

    - "amounts": exactly, or as (limit, inf) if it reached its limit;
    - "groups": between two of ``boundaries``;
    - "intervals": this is not known.
    """

    low: Array
    high: Array
    weights: Array
    deductibles: Array
    limits: Array
    scheme: str = "amounts"
    boundaries: Array | None = None

    discrete = False

    @classmethod
    def of_amounts(cls, x: Array, weights: Array, deductibles: Array, limits: Array) -> "Claims":
        """Return losses in any order, capped at their limits."""
        low, high = np.minimum(x, limits), np.where(x < limits, x, np.inf)
        return cls(low, high, weights, deductibles, limits).sorted()

    def rows(self, which: Any, weights: Array | None = None) -> "Claims":
        """Return some of the claims, perhaps with other weights."""
        columns = {k: getattr(self, k)[which] for k in ("low", "high", "deductibles", "limits")}
        return replace(self, **columns, weights=self.weights[which] if weights is None else weights)

    def sorted(self) -> "Claims":
        """Return the claims that have any weight, in rising order."""
        order = np.lexsort((self.high, self.low))
        return self.rows(order[self.weights[order] > 0])

    def stored(self) -> dict[str, Any]:
        """Return the fields, for a pickle."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def n(self) -> float:
        """The number of claims."""
        return total(self.weights)

    @cached_property
    def exact(self) -> Any:
        """Which claims are known exactly."""
        return self.low == self.high

    @cached_property
    def floor(self) -> float:
        """The smallest deductible: nothing is known about the losses below it."""
        return float(self.deductibles.min())

    @cached_property
    def typical(self) -> Array:
        """One amount for each claim, good enough for starting values and for a plot's range."""
        low = np.where(self.low > -np.inf, self.low, np.minimum(self.high, 0.0))
        return np.where(self.high < np.inf, low + (self.high - low) / 2, low)

    def average(self, values: Any) -> float:
        """Return the weighted mean of one value a claim."""
        return float(self.weights @ values) / self.n

    def rough_quantiles(self, *levels: float) -> Array:
        """Return quantiles of the `typical` amounts."""
        counts = self.weights / min(self.weights.min(), 1.0)
        return sample_quantile(self.typical, np.array(levels), 7, counts)

    @cached_property
    def spread(self) -> float:
        """The size of a noticeable difference between claims."""
        lower, upper = self.rough_quantiles(0.25, 0.75)
        return float(upper - lower or np.ptp(self.typical) or abs(upper) or 1.0)

    @cached_property
    def rough(self) -> "Claims":
        """These claims, or fewer that are spread like them."""
        if self.low.size <= 2 * _ROUGH:
            return self
        picks = self.weights.cumsum().searchsorted((np.arange(_ROUGH) + 0.5) * (self.n / _ROUGH))
        # The two ends stay, since they decide whether a family can have given the data.
        weights = np.concatenate([[1e-9], np.ones(_ROUGH), [1e-9]])
        return self.rows(np.concatenate([[0], picks, [-1]]), weights)

    @cached_property
    def sketch(self) -> "Claims":
        """These claims, with a likelihood that is quicker, and right to about six digits."""
        if self.low.size <= 2 * _ROUGH:
            return self
        twin = replace(self)
        vars(twin).update(_terms=[_condensed(*term) for term in self._terms], sketch=twin)
        return twin

    @cached_property
    def empirical(self) -> tuple[Array, Array]:
        """Amounts, and an estimate of the cdf at them that assumes no family.

        It is the cdf of the losses above `floor`: Kaplan and Meier's, or Turnbull's for intervals.
        """
        if self.boundaries is not None:
            inner = self.boundaries[1:-1]
            reached = np.append(0.0, self.weights.cumsum()) / self.n
            return inner, reached[self.high.searchsorted(inner, "right")]
        estimator = product_limit if (self.exact | (self.high == np.inf)).all() else self_consistent
        return estimator(self.low, self.high, self.weights, self.deductibles)

    @cached_property
    def _terms(self) -> list[tuple[Array, Array]]:
        capped, cut = self.high == np.inf, self.deductibles > -np.inf
        between = ~self.exact & ~capped
        return [
            tally(self.low[self.exact], self.weights[self.exact]),
            tally(self.low[capped], self.weights[capped]),
            tally(np.array([self.low[between], self.high[between]]), self.weights[between]),
            tally(self.deductibles[cut], self.weights[cut]),
        ]

    def log_likelihood(self, law: Any) -> float:
        """Return the mean log-likelihood of a claim."""
        kernels: list[Callable[[Array], Array]] = [
            law.logpdf,
            law.logsf,
            lambda ends: log_between(law, *ends),
            law.logsf,
        ]
        *seen, unseen = (
            float(kernel(x) @ weights) if weights.size else 0.0
            for kernel, (x, weights) in zip(kernels, self._terms, strict=True)
        )
        # So far in the tail, the difference of the two logarithms is rounding noise.
        return (sum(seen) - unseen) / self.n if unseen > -1e4 * self.n else -math.inf

    def log_tail(self, law: Any, x: Array) -> Array:
        """Return log P(X > x), given that X is above `floor`."""
        return np.minimum(law.logsf(x) - (law.logsf(self.floor) if self.floor > -np.inf else 0), 0)

    def resampled(self, rng: "np.random.Generator") -> "Claims":
        """Return as many claims, drawn from these with replacement."""
        weights = rng.multinomial(int(self.n), self.weights / self.n).astype(float)
        return self.rows(weights > 0, weights[weights > 0])

    def simulated(
        self, family: Any, values: dict[str, float], rng: "np.random.Generator"
    ) -> "Claims":
        """Return claims from a model, under the same deductibles, limits and groups."""
        if self.boundaries is not None:
            law, edges = family.law(values), self.boundaries
            logs = log_between(law, edges[:-1], edges[1:])
            shares = np.exp(logs - logs.max())
            weights = rng.multinomial(int(self.n), shares / shares.sum()).astype(float)
            terms = np.full(weights.size, self.floor), np.full(weights.size, np.inf)
            return Claims(edges[:-1], edges[1:], weights, *terms, "groups", edges).sorted()
        model, repeats = family.distribution(values), self.weights.astype(int)
        deductibles, limits = self.deductibles.repeat(repeats), self.limits.repeat(repeats)
        x = model.rvs(deductibles.size, rng)
        if (unseen := x <= deductibles).any():
            cut = deductibles[unseen]
            x[unseen] = np.maximum(model.isf((1 - rng.random(cut.size)) * model.sf(cut)), cut)
        return Claims.of_amounts(x, np.ones(x.size), deductibles, limits)


def log_between(law: Any, low: Array, high: Array) -> Array:
    """Return log P(low < X <= high), from the nearer tail."""
    ends = np.array([low, high])
    larger, smaller = law.logsf(ends)
    if (left := larger > -0.5).any():
        smaller[left], larger[left] = law.logcdf(ends[:, left])
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(smaller < larger, larger + log1mexp(smaller - larger), -np.inf)
