"""What the other packages of pyactuar ask of a severity. It is internal, and checks no input."""

import numpy as np

from pyactuar._core import Array
from pyactuar.severities._base import Severity
from pyactuar.severities._discrete import Empirical
from pyactuar.severities._mixture import mass_between


def shares(severity: Severity, start: float, step: float, n: int) -> tuple[Array, Array]:
    """Split the mass of each cell between its left and right ends so as to keep its mean."""
    with np.errstate(all="ignore"):
        return severity._shares(start, step, n)


def components(severity: Severity, top: float) -> list[tuple[float, Severity]]:
    """Return weighted parts, each all atoms or all density, that equal it up to ``top``."""
    with np.errstate(all="ignore"):
        return severity._components(top)


def atoms(severity: Severity) -> tuple[Array, Array] | None:
    """Return the amounts and probabilities of one of the `components`; None if it has a density."""
    return (severity._points, severity._masses) if isinstance(severity, Empirical) else None


def between(
    severity: Severity, low: float, high: float, origin: float
) -> tuple[float, Severity | None]:
    """Return P(low < X <= high), and X - origin given that, if it can happen."""
    chance = mass_between(severity, low, high)
    return chance, severity._piece(low, high, origin, 1.0, 0.0) if chance else None


def image(
    severity: Severity, low: float, high: float, origin: float, slope: float, offset: float
) -> tuple[float, Severity | None]:
    """Return P(low < X <= high), and offset + slope (X - origin) given that, if it varies."""
    chance = mass_between(severity, low, high)
    return chance, severity._piece(low, high, origin, slope, offset) if chance and slope else None
