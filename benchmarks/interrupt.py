"""How long the engine can take to notice Ctrl-C, on a very long lattice."""

import signal
import time
from itertools import pairwise

import numpy as np

from benchmarks.figures import Figures, Ratio
from pyactuar import lattice


def interrupt() -> Figures:
    """Send a signal every 10 ms, and find the longest time in which none was handled."""
    f = np.arange(1.0, 2e7) ** -2 / 2
    handled = [time.perf_counter()]
    before = signal.signal(signal.SIGALRM, lambda *_: handled.append(time.perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    try:
        lattice.convolve(f, lattice.recurse(f, len(f), c=1.0), len(f))
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    wait = max(b - a for a, b in pairwise([*handled, time.perf_counter()]))
    yield Ratio("20,000,000 knots: longest wait for Ctrl-C, in seconds", wait, 1)


GROUPS = [interrupt]
