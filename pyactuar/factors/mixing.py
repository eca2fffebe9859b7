"""What the other packages of pyactuar ask of a factor L. It is internal, and checks no input.

Given L, claims of j steps arrive with the intensity ``L * nu[j]``. ``total`` is the sum of those
intensities for j > 0, past the end of ``nu`` too. psi(s) is -log E[exp(-s L)].
"""

from pyactuar._core import Array
from pyactuar.factors._base import Factor


def probabilities(factor: Factor, nu: Array, total: float, n: int, lost: float) -> Array:
    """Return P(S = 0), ..., P(S = n - 1). ``lost`` is the part of ``total`` that ``nu`` lacks."""
    return factor._mix(nu, total, n, lost)


def clusters(factor: Factor, nu: Array, total: float, n: int) -> tuple[Array, float]:
    """Return S as a compound Poisson sum: n intensities by size, and psi(total)."""
    return factor._levy(nu, total, n)


def bias(factor: Factor, nu: Array, total: float, n: int) -> Array:
    """Return the series whose convolution with the probabilities of S is E[L; S = .]."""
    return factor._bias(nu, total, n)


def psi(factor: Factor, s: float) -> float:
    """Return psi(s), to a relative error."""
    return factor._psi(s)


def moments(factor: Factor, order: int) -> list[float]:
    """Return E[L^k] for k = 0, ..., order."""
    return factor._moments(order)


def error_bound(factor: Factor, total: float) -> float:
    """Return the total-variation error of `clusters`, beyond rounding."""
    return factor._error_bound(total)


def log_density(factor: Factor, u: Array) -> Array | None:
    """Return the log of the density of log L, if it has a formula and is concave."""
    return factor._log_density(u)


def is_slow(factor: Factor) -> bool:
    """Tell whether compounding sums a long table of convolution powers."""
    return factor._long_table
