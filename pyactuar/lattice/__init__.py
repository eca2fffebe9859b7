"""Numerics on non-negative power series: the one engine under every model.

This package knows no distribution and trusts its callers to check their input. It is internal:
its names may change between releases.
"""

from pyactuar.lattice._classical import classical
from pyactuar.lattice._convolution import compose, convolve, power
from pyactuar.lattice._memory import reuse_freed_memory
from pyactuar.lattice._recursion import recurse
from pyactuar.lattice._scaling import exact_sum, precise

__all__ = [
    "classical",
    "compose",
    "convolve",
    "exact_sum",
    "power",
    "precise",
    "recurse",
    "reuse_freed_memory",
]
