"""What a computation returns: distributions of an aggregate loss.

Every result is a :class:`Distribution`. Those with knots are a :class:`DiscreteDistribution`. A
:class:`LatticeDistribution` answers for a lattice that you chose, and a :class:`ModelDistribution`
for the model itself.
"""

from pyactuar.results import _linear  # noqa: F401 (it supplies a hook)
from pyactuar.results._approximations import NormalApproximation, NormalPowerApproximation
from pyactuar.results._base import Distribution
from pyactuar.results._discrete import DiscreteDistribution
from pyactuar.results._empirical import EmpiricalDistribution
from pyactuar.results._lattice import Diagnostics, LatticeDistribution
from pyactuar.results._layer import LayerDistribution
from pyactuar.results._matched import GammaApproximation, LognormalApproximation
from pyactuar.results._planned import ModelDistribution
from pyactuar.results._simulated import SimulatedDistribution

# isort: split
# For the other packages of pyactuar. These names are not public.
from pyactuar.results._base import left_out as left_out
from pyactuar.results._base import moments as moments
from pyactuar.results._base import part_of as part_of
from pyactuar.results._base import risk as risk
from pyactuar.results._base import smooth_quantile as smooth_quantile
from pyactuar.results._discrete import DRIFT as DRIFT
from pyactuar.results._discrete import ROUNDING as ROUNDING
from pyactuar.results._discrete import is_complete as is_complete
from pyactuar.results._display import cell as cell
from pyactuar.results._display import with_error as with_error
from pyactuar.results._lattice import banded as banded
from pyactuar.results._lattice import given as given
from pyactuar.results._lattice import on_lattice as on_lattice
from pyactuar.results._lattice_sum import DoubledModel as DoubledModel
from pyactuar.results._model import LatticeModel as LatticeModel
from pyactuar.results._planned import checked_rtol as checked_rtol
from pyactuar.results._planned import planned as planned
from pyactuar.results._simulated import simulated as simulated
from pyactuar.results._simulated import standard_error as standard_error
from pyactuar.results._sum import model_of as model_of
from pyactuar.results._sum import planner_of as planner_of

__all__ = [
    "Diagnostics",
    "DiscreteDistribution",
    "Distribution",
    "EmpiricalDistribution",
    "GammaApproximation",
    "LatticeDistribution",
    "LayerDistribution",
    "LognormalApproximation",
    "ModelDistribution",
    "NormalApproximation",
    "NormalPowerApproximation",
    "SimulatedDistribution",
]
