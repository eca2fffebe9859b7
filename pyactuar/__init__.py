"""Aggregate loss distributions with R's interface, Panjer's accuracy and the FFT's speed."""

from pyactuar import actuar, counts, factors, models, results, severities
from pyactuar._core import AccuracyWarning, IncompleteWarning, PyactuarWarning
from pyactuar.actuar import *  # noqa: F403
from pyactuar.io import read_claims, read_obligors
from pyactuar.models import *  # noqa: F403

__version__ = "0.1.0"

__all__ = [
    "AccuracyWarning",
    "IncompleteWarning",
    "PyactuarWarning",
    "counts",
    "factors",
    "read_claims",
    "read_obligors",
    "results",
    "severities",
]
__all__ += actuar.__all__
__all__ += models.__all__
