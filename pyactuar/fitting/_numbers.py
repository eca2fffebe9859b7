"""Claim numbers as they were observed, each with its exposure."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar._core import Array, aligned, checks, refuse_tally
from pyactuar.data import as_grouped
from pyactuar.fitting._claims import tally, total
from pyactuar.fitting._input import TALLY_CURE, checked_weights, for_each

# With more observations than this for each value, a simulation draws how often each value occurs.
_CROWDED = 200


@dataclass(frozen=True, eq=False)
class Numbers:
    """The distinct pairs of a claim number and an exposure, in rising order, with their weights."""

    values: Array
    exposures: Array
    weights: Array

    discrete = True
    scheme = "numbers"

    @classmethod
    def of(cls, values: Array, exposures: Array, weights: Array) -> "Numbers":
        """Return observations that are in any order."""
        pairs, totals = tally(np.array([values, exposures])[:, weights > 0], weights[weights > 0])
        return cls(pairs[0], pairs[1], totals)

    @classmethod
    def checked(cls, numbers: Any, weights: Any, exposure: Any) -> "Numbers":
        """Return what a user gave."""
        if as_grouped(numbers) is not None:
            raise ValueError(
                "numbers is grouped: give each number of claims, with its frequency in weights=."
            )
        refuse_tally("numbers", numbers, TALLY_CURE)
        numbers, weights, exposure = aligned(numbers=numbers, weights=weights, exposure=exposure)
        x = checks.vector("numbers", numbers)
        if (wrong := (x < 0) | (x % 1 != 0)).any():
            i = int(wrong.argmax())
            raise ValueError(f"numbers[{i}] is {x[i]:g}: give whole numbers of claims, 0 or more.")
        counts = checked_weights(weights, x.size, "for each number")
        given = checks.parameter("exposure", 1.0 if exposure is None else exposure, at_least=0)
        volumes = for_each("exposure", given, x.size, "for each number")
        if (wrong := (volumes == 0) & (x > 0) & (counts > 0)).any():
            i = int(wrong.argmax())
            raise ValueError(
                f"numbers[{i}] is {x[i]:g}, but its exposure is 0: correct one of them."
            )
        if not (counts * volumes).any():
            raise ValueError("exposure is 0 throughout: give at least one positive exposure.")
        return cls.of(x, volumes, counts * (volumes > 0))

    def stored(self) -> dict[str, Any]:
        """Return the fields, for a pickle."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def n(self) -> float:
        """The number of observations."""
        return total(self.weights)

    @cached_property
    def exposed(self) -> bool:
        """Whether any exposure is other than 1."""
        return bool((self.exposures != 1).any())

    @property
    def rough(self) -> "Numbers":
        """These numbers: a tally is small enough as it is."""
        return self

    sketch = rough

    def average(self, values: Any) -> float:
        """Return the weighted mean of one value an observation."""
        return float(self.weights @ values) / self.n

    @cached_property
    def empirical(self) -> tuple[Array, Array]:
        """Each number seen and the one before it, and the share of the numbers up to there."""
        points = np.union1d(self.values, np.maximum(self.values - 1, 0))
        reached = np.append(0.0, self.weights.cumsum()) / self.n
        return points, reached[self.values.searchsorted(points, "right")]

    def log_likelihood(self, law: Any) -> float:
        """Return the mean log-likelihood of an observation."""
        exposure = (self.exposures,) * self.exposed
        return self.average(law.logpmf(self.values, *exposure))

    def log_tail(self, law: Any, x: Array) -> Array:
        """Return log P(N > x) for an observation that is picked at random."""
        if not self.exposed:
            return law.logsf(x)
        exposures, weights = tally(self.exposures, self.weights)
        with np.errstate(divide="ignore"):
            return np.log(np.minimum(law.sf(x, exposures) @ weights / self.n, 1.0))

    def resampled(self, rng: "np.random.Generator") -> "Numbers":
        """Return as many observations, drawn from these with replacement."""
        weights = rng.multinomial(int(self.n), self.weights / self.n).astype(float)
        return Numbers.of(self.values, self.exposures, weights)

    def simulated(
        self, family: Any, values: dict[str, float], rng: "np.random.Generator"
    ) -> "Numbers":
        """Return numbers from a model, with the same exposures."""
        if self.exposed:
            exposures = self.exposures.repeat(self.weights.astype(int))
            draws = family.law(values, exposed=True).draw(exposures, rng)
            return Numbers.of(draws, exposures, np.ones(draws.size))
        count, last = family.distribution(values), self.values[-1]
        if self.n < _CROWDED * (last + 1):
            draws = count.rvs(int(self.n), rng)
            weights = np.ones(draws.size)
        else:
            # The last cell holds every larger number. Those few are drawn one by one.
            shares = np.append(count.pmf(np.arange(last + 1)), count.sf(last))
            *tallies, beyond = rng.multinomial(int(self.n), shares / shares.sum())
            large = count.isf((1 - rng.random(beyond)) * shares[-1]) if beyond else []
            draws = np.append(np.arange(last + 1), np.maximum(large, last + 1))
            weights = np.append(tallies, np.ones(beyond))
        return Numbers.of(draws, np.ones(draws.size), weights)

    def without_zeros(self) -> "Numbers":
        """Return the numbers above 0, if there are any."""
        keep = (self.values > 0) | (self.values[-1] == 0)
        return replace(self, **{name: column[keep] for name, column in self.stored().items()})
