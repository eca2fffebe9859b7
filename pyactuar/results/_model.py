"""What a lattice result needs to know about the model behind it."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from pyactuar import grids
from pyactuar._core import Array
from pyactuar.lattice import resized


class LatticeModel(ABC):
    """A loss S on the lattice 0, step, 2 step, ..., which can be computed to any length.

    A subclass sets ``step`` and defines ``probabilities`` and ``moment``; the rest has defaults.
    It must be picklable, and is never changed. Amounts are in money, not in steps.

    Attributes
    ----------
    step : float
        The distance between knots.
    unreachable : float
        The probability that no length of lattice would hold, because the severity was cut short.
    span : int
        The largest claim, in knots, or a bound on the gaps in the support. The tail counts as
        over only after a stretch this long with next to no probability.
    streams : bool
        Whether ``probabilities`` stops at ``mass``, at a cost that does not depend on ``n``.
    brief : bool
        Whether it streams, and will very probably reach the mass within a few thousand knots.
    noise : float
        The absolute error of a sum of probabilities, if they lack relative accuracy.
    """

    step: float = 1.0
    unreachable: float = 0.0
    span: int = 1
    streams: bool = False
    brief: bool = False
    noise: float = 0.0

    @property
    def look_ahead(self) -> int | None:
        """The most knots worth computing to refine the tail, if their cost grows fast."""
        return None

    @abstractmethod
    def probabilities(self, n: int, mass: float | None = None) -> Array:
        """Return P(S = k step) for k < n. It may stop once their sum has reached ``mass``."""

    @abstractmethod
    def moment(self, k: int) -> float:
        """Return the exact E[S^k] for k >= 1, before any discretization. It may be infinite."""

    def cumulants(self) -> tuple[float, float, float]:
        """Return the exact mean, variance and third central moment.

        The default subtracts raw moments, which loses digits when the mean is many standard
        deviations from 0.
        """
        return grids.central(*(self.moment(k) for k in (1, 2, 3)))

    def size(self) -> tuple[float, float]:
        """Return the mean and the variance, from which a first length is guessed."""
        return self.cumulants()[:2]

    def rare_claim(self, chance: float) -> float:
        """Return a size that some claim exceeds with about this chance, to improve that guess."""
        return 0.0

    def why_unreachable(self, name: str) -> tuple[str, str]:
        """Return the cause and the cure of unreachable mass, where ``name`` is the severity's."""
        return f"{name} sums to less than 1", "give probabilities that sum to 1"

    def lattice_mean(self) -> float:
        """Return the mean over the whole infinite lattice, which places the mass past the knots.

        Override it where discretization moves the mean.
        """
        return self.moment(1)

    def bracket(self) -> tuple[LatticeModel, LatticeModel] | None:
        """Return two models that are stochastically below and above the true loss.

        Their quantiles are the result's ``bounds``. None says that the lattice is exact.
        """
        return None

    @property
    def rounds(self) -> bool:
        """Whether the claims were moved to the lattice, so that it differs from `origin`."""
        return False

    def origin(self) -> grids.Model | None:
        """Return the model before any such move, if there is one for the planner."""
        return None


class FixedModel(LatticeModel):
    """Given probabilities and nothing more. For moments, missing mass lies on the next knot."""

    def __init__(self, probabilities: Array, step: float, unreachable: float) -> None:
        self._probabilities = probabilities
        self.step = step
        self.unreachable = unreachable
        self.span = probabilities.size

    def probabilities(self, n: int, mass: float | None = None) -> Array:
        return resized(self._probabilities, n)

    def moment(self, k: int) -> float:
        amounts = self.step * np.arange(self.span + 1.0)
        return float(amounts**k @ np.append(self._probabilities, self.unreachable))
