"""Numerics on non-negative power series: the one engine under every model.

This package knows no distribution and trusts its callers to check their input. It is internal:
its names may change between releases.
"""

from pyactuar.lattice._arrays import resized
from pyactuar.lattice._classical import classical
from pyactuar.lattice._convolution import TABLE_ENTRIES, compose, convolve
from pyactuar.lattice._engine import engine_name
from pyactuar.lattice._memory import reuse_freed_memory
from pyactuar.lattice._power import power
from pyactuar.lattice._recursion import recurse
from pyactuar.lattice._scaling import Scalar, exact_sum, precise

__all__ = [
    "TABLE_ENTRIES",
    "Scalar",
    "classical",
    "compose",
    "convolve",
    "engine_name",
    "exact_sum",
    "power",
    "precise",
    "recurse",
    "resized",
    "reuse_freed_memory",
]
