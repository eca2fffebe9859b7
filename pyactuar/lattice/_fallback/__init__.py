"""The NumPy engine, which runs where the compiled kernel is missing.

The kernel has the same functions, with the same arguments. Both only do arithmetic: the modules
above this package choose the methods and the tolerances. Arrays are contiguous doubles that hold
nothing negative, and results are written into arrays that the caller provides.
"""

from pyactuar.lattice._fallback._passes import (
    dense,
    normalise,
    rescale,
    runs,
    scattered,
    sparse,
    support,
)
from pyactuar.lattice._fallback._recursion import Recursion
from pyactuar.lattice._fallback._spectral import attempt, outline

__all__ = [
    "Recursion",
    "attempt",
    "dense",
    "normalise",
    "outline",
    "rescale",
    "runs",
    "scattered",
    "sparse",
    "support",
]
