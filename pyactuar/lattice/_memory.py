"""A hint to the memory allocator."""

from functools import cache

import numpy as np


@cache
def reuse_freed_memory() -> None:
    """Let arrays of a few megabytes reuse freed memory.

    glibc hands such arrays back to the system, and the page faults of getting them again can cost
    as much as the FFTs on them. It stops doing so for sizes below the largest block that it has
    seen freed. This block is never touched, so it costs nothing, there or elsewhere.
    """
    np.empty(2**21)
