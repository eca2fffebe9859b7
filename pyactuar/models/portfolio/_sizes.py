"""One claim size on the lattice, from a vector or a distribution."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar._core import Array, checks
from pyactuar.grids import Grid, Model
from pyactuar.models._claim import claim_model, vector_model
from pyactuar.models._lattice_model import SUM_NOISE
from pyactuar.results import Distribution
from pyactuar.severities import as_severity


def as_size(given: Any, name: str) -> Any:
    """Return a checked vector of probabilities, or a severity, a result or a model."""
    if isinstance(given, (Model, Distribution)):
        return given
    if not hasattr(given, "cdf"):
        if np.isscalar(given):
            raise TypeError(
                f"{name}={checks.show(given)} is not a distribution: give a vector of "
                "probabilities, such as [0, 1] for a claim of one step, or a severity object."
            )
        return checks.by_position(name, given)
    severity = as_severity(given, name)
    if (negative := float(severity.cdf(-1e-300))) > 1e-12:
        raise ValueError(
            f"{name}={severity!r} is negative with probability {negative:.3g}: give a distribution "
            "on amounts of 0 or more."
        )
    return severity


class Size(ABC):
    """A claim size whose lattice has the same mean.

    ``extent`` is the largest claim of a vector in steps, and otherwise a typical one. ``deficit``
    is the probability that a vector leaves unassigned; moments count it at the first knot past the
    vector.
    """

    extent: int
    exact: bool = True  # given on the lattice
    deficit: float = 0.0

    @abstractmethod
    def masses(self, n: int) -> Array:
        """Return the probabilities of the first n knots, or fewer if only zeros follow."""

    @abstractmethod
    def beyond(self, n: int) -> float:
        """Return the probability of all later knots, with the deficit."""

    @abstractmethod
    def _moment(self, k: int) -> float: ...

    def moment(self, k: int) -> float:
        """Return E[X^k] in money, before any discretization."""
        known = self.__dict__.setdefault("_moments", {})
        if k not in known:
            known[k] = self._moment(k)
        return known[k]

    def moved(self, method: str) -> "Size":
        """Return the size with every amount moved down ("upper") or up ("lower") to a knot."""
        return self

    def at(self, step: float) -> "Size":
        """Return the same size on another step. That needs a distribution, not a vector."""
        raise NotImplementedError

    @abstractmethod
    def model(self) -> Model:
        """Return the size before any discretization."""


def on_lattice(size: Any, step: float) -> Size:
    """Return a result of ``as_size`` on the lattice of this step."""
    return _Vector(size, step) if isinstance(size, np.ndarray) else _Spread(claim_model(size), step)


class _Vector(Size):
    def __init__(self, probabilities: Array, step: float) -> None:
        self.extent = int(np.flatnonzero(probabilities).max(initial=0))
        deficit = 1 - float(probabilities.sum())
        self.deficit = deficit if deficit > SUM_NOISE else 0.0
        self._end = len(probabilities)
        self._probabilities, self._step = probabilities[: self.extent + 1], step

    def masses(self, n: int) -> Array:
        return self._probabilities[:n]

    def model(self) -> Model:
        return vector_model(self._probabilities, self._step)

    def beyond(self, n: int) -> float:
        return float(self._probabilities[n:].sum()) + self.deficit

    def _moment(self, k: int) -> float:
        nodes = np.append(np.arange(self.extent + 1), self._end)
        p = np.append(self._probabilities, self.deficit)
        with np.errstate(over="ignore"):
            return float((nodes[p > 0] * self._step) ** k @ p[p > 0])


class _Spread(Size):
    """A distribution object, discretized as far as each question needs."""

    exact = False

    def __init__(self, model: Model, step: float, method: str = "unbiased") -> None:
        self._model, self._step, self._method = model, step, method
        self._longest = np.zeros(0), 1.0

    def __getstate__(self) -> dict[str, Any]:
        return {"_model": self._model, "_step": self._step, "_method": self._method}

    def __setstate__(self, state: dict[str, Any]) -> None:
        model = state["_model"] if "_model" in state else claim_model(state["_severity"])
        _Spread.__init__(self, model, state["_step"], state["_method"])

    @cached_property
    def extent(self) -> int:  # type: ignore[override]
        amount = self._model.typical
        while amount < 1e280 and self._model.large(amount, 0) > 1e-3:
            amount *= 2
        return math.ceil(min(min(amount, self._model.support()[1]) / self._step, checks.MAX_NODES))

    def moved(self, method: str) -> Size:
        return _Spread(self._model, self._step, method)

    def at(self, step: float) -> Size:
        return _Spread(self._model, step)

    def model(self) -> Model:
        return self._model

    def _reaching(self, n: int) -> tuple[Array, float]:
        n = int(min(n, self._model.support()[1] / self._step + 2))
        if len((longest := self._longest)[0]) < n:
            whole = self._model.graded(Grid(self._step, n, method=self._method)).flat(n)
            self._longest = longest = whole.layers[0], whole.lacking()
        return longest

    def masses(self, n: int) -> Array:
        masses = self._reaching(n)[0]
        return masses[: np.flatnonzero(masses[:n]).max(initial=0) + 1]

    def beyond(self, n: int) -> float:
        masses, outside = self._reaching(n)
        return float(masses[n:].sum()) + outside

    def _moment(self, k: int) -> float:
        return self._model.moment(k)
