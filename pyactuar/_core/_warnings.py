"""The package's warning classes, and a way to raise them at the user's own line."""

import sys
import warnings
from types import FrameType


class PyactuarWarning(UserWarning):
    """Base class of every warning that pyactuar gives."""


class IncompleteWarning(PyactuarWarning):
    """Probability mass is missing from a result, or a question reaches past its last knot."""


class AccuracyWarning(PyactuarWarning):
    """A result is less accurate than was asked for."""


def warn(message: str, category: type[Warning] = PyactuarWarning) -> None:
    """Warn, blaming the first caller outside the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in ("pyactuar", "r_compat"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
