"""The tilted FFT, for comparison with the recursion."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
import scipy

from pyactuar import lattice
from pyactuar._core import Array
from pyactuar.models._lattice_model import CompoundModel

if TYPE_CHECKING:
    from pyactuar.counts import Count

# Over the whole transform the tilt falls by this many e-folds. Mass that wraps around is damped by
# exp(-20) = 2e-9, and rounding errors in the half that is kept grow by at most exp(10) = 2e4.
_TILT = 20.0
_UNDER_ROUNDING = 1e-22
NOISE = 1e-9


def tilted_fft(count: Count, f: Array, n: int) -> Array:
    """Return P(S = 0), ..., P(S = n - 1) by inverting the count's generating function.

    Errors are absolute, so probabilities far below the largest have no correct digit. The
    transform has about 2 n points.
    """
    lattice.reuse_freed_memory()
    length = scipy.fft.next_fast_len(2 * n, real=True)
    rate, side = -_TILT / length, math.isqrt(n) + 1
    steps = np.arange(side)
    ramp = np.outer(np.exp(rate * side * steps), np.exp(rate * steps)).ravel()[:n]
    used = min(n, len(f))
    tilted = np.zeros(length)
    np.multiply(f[:used], ramp[:used], out=tilted[:used])
    spectrum = scipy.fft.rfft(tilted, overwrite_x=True)
    # |pgf(z)| <= pgf(|z|), so with many claims most frequencies need no evaluation.
    radii = np.linspace(0, min(spectrum[0].real, 1.0), 33)
    ceilings = count.pgf(radii)
    least = radii[ceilings < _UNDER_ROUNDING * ceilings[-1]].max(initial=0.0)
    wanted = np.flatnonzero(abs(spectrum) >= least)
    values = count.pgf(spectrum[wanted])
    spectrum[:] = 0.0
    spectrum[wanted] = values
    p = np.divide(scipy.fft.irfft(spectrum, length, overwrite_x=True)[:n], ramp, out=ramp)
    return np.maximum(p, 0.0, out=p)


class FftModel(CompoundModel):
    """A count and a severity vector, compounded by the tilted FFT."""

    def __init__(self, count: Count, severity: Array, step: float) -> None:
        super().__init__(count, severity, step)
        self.streams, self.brief, self.noise = False, False, NOISE

    def probabilities(self, n: int, mass: float | None = None) -> Array:
        return tilted_fft(self.count, self.severity, n)
