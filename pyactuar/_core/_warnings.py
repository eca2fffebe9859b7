"""The package's warning classes, and a way to raise them at the user's own line."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

from pyactuar._core._progress import make_room

_COLLECTOR: ContextVar[list[Warning] | None] = ContextVar("collector", default=None)


class PyactuarWarning(UserWarning):
    """Base class of every warning that pyactuar gives."""


class IncompleteWarning(PyactuarWarning):
    """Probability mass is missing from a result, or a question reaches past its last knot."""


class AccuracyWarning(PyactuarWarning):
    """A result is less accurate than was asked for."""


# Tracebacks and pickles name a class by its module.
for _category in PyactuarWarning, IncompleteWarning, AccuracyWarning:
    _category.__module__ = "pyactuar"


@contextmanager
def collected_warnings() -> Iterator[list[Warning]]:
    """Gather the warnings that pyactuar gives in this thread in a list, and show none of them.

    ``warnings.catch_warnings`` would change the filters of every thread.
    """
    caught: list[Warning] = []
    token = _COLLECTOR.set(caught)
    try:
        yield caught
    finally:
        _COLLECTOR.reset(token)


def warn(message: str, category: type[Warning] = PyactuarWarning) -> None:
    """Warn, blaming the first caller outside the package."""
    if (caught := _COLLECTOR.get()) is not None:
        caught.append(category(message))
        return
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in ("pyactuar", "r_compat"):
        frame, level = frame.f_back, level + 1
    make_room()
    warnings.warn(message, category, stacklevel=level)
