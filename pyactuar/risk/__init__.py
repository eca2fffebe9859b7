"""Ruin theory: the chance that a surplus falls below 0, and the capital that keeps it small."""

from pyactuar.risk._finite import finite_ruin_probability
from pyactuar.risk._lundberg import AdjustmentCurve, adjustment_coefficient, lundberg_bound
from pyactuar.risk._renewal import RuinFunction
from pyactuar.risk._ultimate import ruin_capital, ruin_probability

# isort: split
# For the other packages of pyactuar. These names are not public.
from pyactuar.risk._renewal import MOST_PHASES as MOST_PHASES
from pyactuar.risk._root import NoLoadingError as NoLoadingError
from pyactuar.risk._root import lundberg_root as lundberg_root

__all__ = [
    "AdjustmentCurve",
    "RuinFunction",
    "adjustment_coefficient",
    "finite_ruin_probability",
    "lundberg_bound",
    "ruin_capital",
    "ruin_probability",
]
