"""What a fit needs to know about a family of distributions."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from pyactuar._core import checks
from pyactuar.fitting._optimize import Domain, Span, Values


class Family:
    """A family to be fitted. ``data`` below are `Claims`, or for a count `Numbers`."""

    # Whether it takes amounts of 0 or less.
    signed = False

    def __init__(self, name: str, domains: Mapping[str, Domain], build: Callable[..., Any]) -> None:
        self.name, self.domains, self._build = name, dict(domains), build

    @property
    def recipe(self) -> dict[str, Any]:
        """The arguments of `fit_severity` or `fit_count` that name this family."""
        return {"family": self.name}

    def distribution(self, values: Values) -> Any:
        """Return the count or the severity with these parameters."""
        return self._build(**values)

    def law(self, values: Values) -> Any:
        """Return something that is quick to make, with the log probabilities of `distribution`."""
        return self.distribution(values)

    def held(self, data: Any, fixed: Values, start: Values) -> Values:
        """Check that the family suits the data, and return all parameters that are not fitted."""
        return fixed

    def pinned(self, data: Any, fixed: Values) -> Values:
        """Return maximum likelihood estimates that lie at an end of the data."""
        return {}

    def closed_form(self, data: Any, known: Values) -> tuple[str, float, float] | None:
        """Return a probability whose likelihood is a factor by itself, so that it needs no search.

        That is its name, its estimate, and the number of trials in one observation.
        """
        return None

    def starts(self, data: Any, given: Values) -> list[Values]:
        """Return guesses of all parameters, which agree with those ``given``."""
        raise NotImplementedError

    def special_cases(self) -> "list[tuple[Family, Callable[..., tuple[float, ...]]]]":
        """Return the families within this one, each with a map from its parameters to these."""
        return []

    def free(self, data: Any, known: Values) -> dict[str, Domain]:
        """Return the domains of the parameters that are not known."""
        return {
            name: Span(-math.inf, math.inf, 500.0, data.spread) if domain == "location" else domain
            for name, domain in self.domains.items()
            if name not in known
        }

    def named(self, argument: str, given: Any) -> Values:
        """Return the checked ``fixed`` or ``start`` of a fit."""
        if given is None:
            return {}
        if not isinstance(given, Mapping):
            raise TypeError(f"{argument}={checks.show(given)} is not a dict: give values by name.")
        for name in given:
            if name not in self.domains:
                raise ValueError(
                    f"{argument} has {name!r}, which the {self.name} fit lacks: choose from "
                    f"{', '.join(map(repr, self.domains))}."
                )
        return {k: checks.number(f"{argument}[{k!r}]", value) for k, value in given.items()}
