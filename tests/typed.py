"""What a user's type checker must see. mypy reads this file; a needless ignore is an error."""

# mypy: warn-unused-ignores
# ruff: noqa: F403, F405

from pyactuar import *


def numbers_give_floats() -> list[float]:
    return [pburr(1, 2, 3), dpig(1, 2), counts.Poisson(2).lev(1), severities.Gamma(2).ppf(0.5)]


def arrays_give_arrays() -> list[tuple[int, ...]]:
    return [pburr([1], 2, 3).shape, rpois(3, 2).shape, factors.Gamma(2, 2).sf([1]).shape]


def mistakes_are_seen() -> list[str]:
    pburr(1, 2, 3, lower=False)  # type: ignore[call-overload]
    return [
        dpois(1, 2),  # type: ignore[list-item]
        counts.Poisson(2).cdf(1),  # type: ignore[list-item]
    ]
