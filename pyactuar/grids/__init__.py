"""The planner: from a model and a question to lattices, an answer and its error. It is internal.

Read it in this order: `Model` says what is asked of a loss; `Ladder` holds rungs, each a few short
lattices for one octave of amounts; `Planner` answers from them.
"""

from pyactuar.grids import _graded as graded
from pyactuar.grids._atoms import Atoms, bands
from pyactuar.grids._combined import NOTHING, Mixture, Multiple, Sum, atomic_parts
from pyactuar.grids._compared import Compared, compared
from pyactuar.grids._graded import Graded, Grid
from pyactuar.grids._knots import shown_length, shown_masses, shown_step
from pyactuar.grids._layer import LayerPlanner, layer_of
from pyactuar.grids._level import Estimate, extrapolated
from pyactuar.grids._linear import (
    LinearPlanner,
    check_range,
    difference,
    layered,
    linear,
    non_negative,
    shifted,
    total,
    usual_size,
)
from pyactuar.grids._model import (
    Comb,
    Listing,
    Model,
    central,
    find_combs,
    moments_of_sum,
    raw_moments,
)
from pyactuar.grids._payment import Payment
from pyactuar.grids._planner import DEFAULT_RTOL, Planner
from pyactuar.grids._points import NO_POINTS, SAME, Points, common_step, sums_from
from pyactuar.grids._reflected import Reflected, ceiling
from pyactuar.grids._rung import list_atoms

__all__ = [
    "DEFAULT_RTOL",
    "NOTHING",
    "NO_POINTS",
    "SAME",
    "Atoms",
    "Comb",
    "Compared",
    "Estimate",
    "Graded",
    "Grid",
    "LayerPlanner",
    "LinearPlanner",
    "Listing",
    "Mixture",
    "Model",
    "Multiple",
    "Payment",
    "Planner",
    "Points",
    "Reflected",
    "Sum",
    "atomic_parts",
    "bands",
    "ceiling",
    "central",
    "check_range",
    "common_step",
    "compared",
    "difference",
    "extrapolated",
    "find_combs",
    "graded",
    "layer_of",
    "layered",
    "linear",
    "list_atoms",
    "moments_of_sum",
    "non_negative",
    "raw_moments",
    "shifted",
    "shown_length",
    "shown_masses",
    "shown_step",
    "sums_from",
    "total",
    "usual_size",
]
