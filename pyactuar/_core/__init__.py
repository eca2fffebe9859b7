"""What every other package shares: argument checks, type names and warnings. It is internal."""

from pyactuar._core import checks
from pyactuar._core._amounts import AMOUNT_ROUNDING, tidy
from pyactuar._core._labels import aligned, by_label, is_labelled
from pyactuar._core._types import Array, Seed
from pyactuar._core._warnings import AccuracyWarning, IncompleteWarning, PyactuarWarning, warn

__all__ = [
    "AMOUNT_ROUNDING",
    "AccuracyWarning",
    "Array",
    "IncompleteWarning",
    "PyactuarWarning",
    "Seed",
    "aligned",
    "by_label",
    "checks",
    "is_labelled",
    "tidy",
    "warn",
]
