"""The referee's own mpmath context.

mpmath's usual context, ``mpmath.mp``, has one precision for the whole program. The referee leaves
it alone, and lets one thread at a time set the precision of its own.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import mpmath

mp = mpmath.mp.clone()
mp.dps = 15
# Quadrature and some special functions reach the other kinds of context through these.
mp._mp, mp._fp, mp._iv = mp, mpmath.fp, mpmath.iv
mpf = mp.mpf
_LOCK = threading.RLock()


@contextmanager
def precision(n: int) -> Iterator[None]:
    """Compute with n decimal digits."""
    with _LOCK, mp.workdps(n):
        yield
