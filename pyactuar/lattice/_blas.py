"""The one BLAS routine that NumPy lacks."""

import importlib.machinery
import importlib.util
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache

import scipy

from pyactuar._core import Array

_EXTENSION = "scipy.linalg._fblas"


@cache
def triangular_solver() -> Callable[..., Array]:
    """Return ``scipy.linalg.blas.dtrsv``.

    Importing scipy.linalg takes longer than importing NumPy and pyactuar together, so the extension
    module that holds the routine is loaded on its own where that works.
    """
    if _EXTENSION not in sys.modules:
        with suppress(Exception):
            folder = os.path.join(scipy.__path__[0], "linalg")
            spec = importlib.machinery.PathFinder.find_spec(_EXTENSION, [folder])
            if spec and spec.loader:
                module = importlib.util.module_from_spec(spec)
                spec.loader.exec_module(module)
                sys.modules.pop(_EXTENSION, None)  # scipy.linalg imports it in its own way
                return module.dtrsv
    return scipy.linalg.blas.dtrsv
