"""What the other packages of pyactuar ask of a severity. It is internal, and checks no input."""

import numpy as np

from pyactuar._core import Array
from pyactuar.severities._base import Severity


def masses(
    severity: Severity, start: float, step: float, n: int, left_closed: bool = False
) -> Array:
    """Return the masses of n cells of width ``step``, closed on the right by default."""
    with np.errstate(all="ignore"):
        return severity._bins(start, step, n, left_closed)


def shares(severity: Severity, start: float, step: float, n: int) -> tuple[Array, Array]:
    """Split the mass of each cell between its left and right ends so as to keep its mean."""
    with np.errstate(all="ignore"):
        return severity._shares(start, step, n)


def components(severity: Severity, top: float) -> list[tuple[float, Severity]]:
    """Return weighted parts, each all atoms or all density, that equal it up to ``top``."""
    with np.errstate(all="ignore"):
        return severity._components(top)


def atoms(severity: Severity, top: float) -> Array:
    """Return the amounts that have a probability of their own: all of those up to ``top``."""
    with np.errstate(all="ignore"):
        return np.unique(severity._atoms(top))
