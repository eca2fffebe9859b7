"""The choice of engine: the compiled kernel where it was built, and NumPy elsewhere.

The environment variable PYACTUAR_ENGINE overrides it, with a name that `available` returns.
"""

import importlib
import os
from typing import TYPE_CHECKING, Any

from pyactuar.lattice import _costs, _limits

_LABELS = {"avx512": "AVX-512", "avx2": "AVX2", "baseline": "baseline instructions"}


def _load_kernel() -> Any:
    try:
        return importlib.import_module("pyactuar.lattice._kernel")
    except ImportError:
        return None


def available() -> list[str]:
    """Return the names of the engines that can run here, fastest first."""
    kernel = _load_kernel()
    return [*(kernel.instruction_sets() if kernel else []), "numpy"]


def _choose() -> str:
    given = os.environ.get("PYACTUAR_ENGINE", "")
    wanted = given.strip().lower()
    if wanted == "numpy":  # without loading the kernel, in case that is what fails
        return wanted
    names = available()
    if wanted and wanted not in names:
        raise ImportError(
            f"PYACTUAR_ENGINE={given!r} names no engine that can run here: choose from "
            f"{', '.join(names)}, or leave it unset for the fastest."
        )
    return wanted or names[0]


def engine_name() -> str:
    """Say in words which engine runs."""
    return "NumPy engine" if NAME == "numpy" else f"compiled kernel, {_LABELS[NAME]}"


NAME = _choose()
if TYPE_CHECKING or NAME == "numpy":
    from pyactuar.lattice import _fallback as engine

    costs = _costs.NUMPY
else:
    engine = _load_kernel()
    _tolerances = {name.lower(): value for name, value in vars(_limits).items() if name.isupper()}
    costs = _costs.of_kernel(*engine.configure(NAME, **_tolerances))

__all__ = ["NAME", "available", "costs", "engine", "engine_name"]
