"""What every other package shares: argument checks, type names and warnings. It is internal."""

from pyactuar._core import checks
from pyactuar._core._types import Array, Seed
from pyactuar._core._warnings import AccuracyWarning, IncompleteWarning, PyactuarWarning, warn

__all__ = [
    "AccuracyWarning",
    "Array",
    "IncompleteWarning",
    "PyactuarWarning",
    "Seed",
    "checks",
    "warn",
]
