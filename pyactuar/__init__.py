"""Aggregate loss distributions with R's interface, Panjer's accuracy and the FFT's speed."""

import importlib
from typing import TYPE_CHECKING

from pyactuar import actuar, models
from pyactuar import counts as counts
from pyactuar import distortions as distortions
from pyactuar import factors as factors
from pyactuar import results as results
from pyactuar import severities as severities
from pyactuar._core import AccuracyWarning as AccuracyWarning
from pyactuar._core import IncompleteWarning as IncompleteWarning
from pyactuar._core import PyactuarWarning as PyactuarWarning
from pyactuar.actuar import *  # noqa: F403
from pyactuar.models import *  # noqa: F403

__version__ = "0.1.0"

if TYPE_CHECKING:
    from pyactuar import io as io
    from pyactuar.io import read_claims as read_claims
    from pyactuar.io import read_obligors as read_obligors
else:
    _FILES = ["read_claims", "read_obligors"]

    def __getattr__(name: str) -> object:
        """Load the file readers on first use."""
        if name not in ("io", *_FILES):
            raise AttributeError(f"module 'pyactuar' has no attribute {name!r}")
        module = importlib.import_module("pyactuar.io")
        return module if name == "io" else getattr(module, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), "io", *_FILES})

    # A type checker cannot read a computed list. If it saw one, it would export no names at all.
    __all__ = ["AccuracyWarning", "IncompleteWarning", "PyactuarWarning"]
    __all__ += ["counts", "factors", "results", "severities", *_FILES]
    __all__ += ["distortions"]
    __all__ += [*actuar.__all__, *models.__all__]
