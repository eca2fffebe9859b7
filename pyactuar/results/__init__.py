"""What a computation returns: distributions of an aggregate loss.

Every result is a :class:`Distribution`. Those with knots are a :class:`DiscreteDistribution`.
A :class:`LatticeDistribution` also holds the model that it came from, and asks it for
exact moments and for the tail beyond the last knot.
"""

from pyactuar.results._approximations import NormalApproximation, NormalPowerApproximation
from pyactuar.results._base import Distribution
from pyactuar.results._discrete import DiscreteDistribution
from pyactuar.results._empirical import EmpiricalDistribution
from pyactuar.results._lattice import Diagnostics, LatticeDistribution
from pyactuar.results._layer import LayerDistribution
from pyactuar.results._model import LatticeModel as LatticeModel

__all__ = [
    "Diagnostics",
    "DiscreteDistribution",
    "Distribution",
    "EmpiricalDistribution",
    "LatticeDistribution",
    "LayerDistribution",
    "NormalApproximation",
    "NormalPowerApproximation",
]
