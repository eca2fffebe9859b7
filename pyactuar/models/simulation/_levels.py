"""Hierarchical models, in which each level's draws are parameters of the levels below."""

from __future__ import annotations

import inspect
import keyword
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pyactuar._core import Array, checks
from pyactuar.models.simulation._sampler import GENERATOR_NAMES, Sampler, checked_draws, is_sampler

_EXAMPLE = "lambda n, rng, contract: rpois(n, contract, seed=rng)"


class Level:
    """The model of one level: a distribution, or a function whose arguments say what it needs.

    Attributes
    ----------
    needs : dict
        The higher levels that it depends on, and perhaps "weights", by the name of the argument.
    seeded : bool
        Whether it draws from our generator. A function that takes none passes if it takes no size
        either, as it then returns a distribution or works out values.
    """

    def __init__(self, name: str, source: Any, known: Sequence[str]) -> None:
        if not is_sampler(source):
            raise TypeError(
                f"{name}={checks.show(source)} is not a model: give None, a distribution, or a "
                f"function such as {_EXAMPLE}."
            )
        self.name, self._source = name, source
        self.is_function = not (hasattr(source, "rvs") or hasattr(source, "icdf"))
        parameters = self._parameters() if self.is_function else {}
        spelt = {
            re.sub(r"\W", "_", level) + "_" * keyword.iskeyword(level): level for level in known
        }
        self.needs = {key: spelt[key] for key in parameters if key in spelt}
        free = [key for key in parameters if key not in spelt]
        self._size = next((key for key in ("n", "size") if key in free), None)
        self._rng = next((key for key in GENERATOR_NAMES if key in free), None)
        self.seeded = self._rng is not None or self._size is None
        for key in free:
            if (
                key not in (self._size, self._rng)
                and parameters[key].default is inspect.Parameter.empty
            ):
                raise TypeError(
                    f"{name} has the argument {key!r}, which stands for nothing here: use "
                    f"{', '.join(['n', 'rng', *spelt])}. A higher level counts if it has a model."
                )

    def _parameters(self) -> dict[str, inspect.Parameter]:
        try:
            found = inspect.signature(self._source).parameters
        except (TypeError, ValueError):
            raise TypeError(f"{self.name} does not show its arguments: write {_EXAMPLE}.") from None
        return {k: p for k, p in found.items() if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}

    def __call__(self, n: int, rng: np.random.Generator, given: Mapping[str, Array]) -> Array:
        """Draw n values. ``given`` has n values of each thing that the model needs."""
        if not n:
            return np.zeros(0)
        drawn = self._source
        if self.is_function:
            arguments: dict[str, Any] = {
                key: given[name].copy() for key, name in self.needs.items()
            }
            extra = ((self._size, n), (self._rng, rng))
            drawn = drawn(**arguments, **{key: value for key, value in extra if key})
        if hasattr(drawn, "icdf") and not hasattr(drawn, "rvs") and np.ndim(drawn.support()[0]):
            drawn = drawn.sample(rng=rng)  # scipy's newer kind, with a parameter for each value
        elif is_sampler(drawn):
            return Sampler(self.name, drawn)(n, rng)
        return checked_draws(self.name, drawn, n)


class Hierarchy:
    """The models of some levels, from the top down. The last draws the counts or the claims.

    Called as a `Sampler`, it draws every level anew for each value.
    """

    def __init__(self, name: str, models: Any, levels: list[str], weighted: bool = False) -> None:
        if not isinstance(models, Mapping):
            models = {levels[-1]: models}
        if not levels or not all(isinstance(level, str) for level in levels):
            raise TypeError(
                f"{name} is a dict without names: give a model for each level, by name."
            )
        if reserved := {"n", "weights", *GENERATOR_NAMES} & set(levels):
            raise ValueError(f"A level cannot be called {reserved.pop()!r}: rename it.")
        if unknown := [level for level in models if level not in levels]:
            raise ValueError(
                f"{name} has the level {unknown[0]!r}, which nodes lacks: use {levels}."
            )
        if models.get(levels[-1]) is None:
            raise ValueError(f"{name} has no model for the last level, {levels[-1]!r}: give one.")
        self.name = name
        self.upper: dict[str, Level] = {}
        for level in levels[:-1]:
            if models.get(level) is not None:
                self.upper[level] = Level(f"{name}[{level!r}]", models[level], list(self.upper))
        known = [*self.upper, *["weights"] * weighted]
        self.last = Level(f"{name}[{levels[-1]!r}]", models[levels[-1]], known)
        every = [*self.upper.values(), self.last]
        self.seeded = all(level.seeded for level in every)
        self.is_function = any(level.is_function for level in every)

    def above(self, n: int, rng: np.random.Generator) -> dict[str, Array]:
        """Draw n independent branches, and return what the last level needs of them."""
        values: dict[str, Array] = {}
        for name, level in self.upper.items():
            values[name] = level(n, rng, values)
        return {name: values[name] for name in self.last.needs.values()}

    def in_tree(self, children: dict[str, Any], rng: np.random.Generator) -> dict[str, Array]:
        """Draw one value for each node, and return those above each node of the last level.

        ``children`` has, for each level, the number of its nodes under each node of the one above.
        """
        values: dict[str, Array] = {}
        for name, numbers in children.items():
            values = {upper: np.repeat(drawn, numbers) for upper, drawn in values.items()}
            if name in self.upper:
                values[name] = self.upper[name](int(numbers.sum()), rng, values)
        return {name: drawn for name, drawn in values.items() if name in self.last.needs.values()}

    def __call__(self, n: int, rng: np.random.Generator) -> Array:
        return self.last(n, rng, self.above(n, rng))
