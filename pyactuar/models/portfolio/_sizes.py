"""One claim size on the lattice, from a vector or a distribution."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from pyactuar._core import Array, checks
from pyactuar.models._lattice_model import SUM_NOISE
from pyactuar.severities import Severity
from pyactuar.severities._base import as_severity
from pyactuar.severities._discretize import to_lattice

_FEW = 2**16


def as_size(given: Any, name: str) -> Array | Severity:
    """Return a checked vector of probabilities, or a severity."""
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


def counts_steps(severity: Severity) -> bool:
    """Tell whether a severity seems to take only whole values, few enough for a step of 1."""
    amounts = severity.ppf(np.array([1e-3, 0.03, 0.2, 0.4, 0.6, 0.8, 0.97, 0.999]))
    whole = (amounts == np.rint(amounts)) & (amounts <= _FEW)
    return bool(whole.all() and (severity.cdf(amounts) > severity.cdf(amounts - 1e-6) + 1e-5).all())


class Size(ABC):
    """A claim size whose lattice has the same mean.

    ``extent`` is the largest claim of a vector in steps, and otherwise a typical one. ``deficit``
    is the probability that a vector leaves unassigned; moments count it at the first node past the
    vector.
    """

    extent: int
    exact: bool = True  # given on the lattice
    deficit: float = 0.0

    @abstractmethod
    def masses(self, n: int) -> Array:
        """Return the probabilities of the first n nodes, or fewer if only zeros follow."""

    @abstractmethod
    def beyond(self, n: int) -> float:
        """Return the probability of all later nodes, with the deficit."""

    @abstractmethod
    def _moment(self, k: int) -> float: ...

    def moment(self, k: int) -> float:
        """Return E[X^k] in money, before any discretization."""
        known = self.__dict__.setdefault("_moments", {})
        if k not in known:
            known[k] = self._moment(k)
        return known[k]

    def moved(self, method: str) -> "Size":
        """Return the size with every amount moved down ("upper") or up ("lower") to a node."""
        return self


def on_lattice(size: Array | Severity, step: float) -> Size:
    """Return a result of ``as_size`` on the lattice of this step."""
    return _Vector(size, step) if isinstance(size, np.ndarray) else _Spread(size, step)


class _Vector(Size):
    def __init__(self, probabilities: Array, step: float) -> None:
        self.extent = int(np.flatnonzero(probabilities).max(initial=0))
        deficit = 1 - float(probabilities.sum())
        self.deficit = deficit if deficit > SUM_NOISE else 0.0
        self._end = len(probabilities)
        self._probabilities, self._step = probabilities[: self.extent + 1], step

    def masses(self, n: int) -> Array:
        return self._probabilities[:n]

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

    def __init__(self, severity: Severity, step: float, method: str = "unbiased") -> None:
        self._severity, self._step, self._method = severity, step, method
        self._top = float(severity.support()[1])
        self.extent = math.ceil(min(float(severity.isf(1e-3)) / step, checks.MAX_NODES))
        self._longest = np.zeros(0)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_longest": np.zeros(0)}

    def moved(self, method: str) -> Size:
        return _Spread(self._severity, self._step, method)

    def masses(self, n: int) -> Array:
        n = int(min(n, self._top / self._step + 2))
        masses = self._longest
        if len(masses) < n:
            self._longest = masses = to_lattice(self._severity, self._step, n, self._method)
        return masses[: np.flatnonzero(masses[:n]).max(initial=0) + 1]

    def beyond(self, n: int) -> float:
        least, most = self._severity.sf(np.array([n, n - 1]) * self._step)
        return min(max(1 - float(self.masses(n).sum()), float(least)), float(most))

    def _moment(self, k: int) -> float:
        return float(self._severity.moment(k))
