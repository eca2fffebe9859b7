"""What the other packages of pyactuar ask of a factor L. It is internal, and checks no input.

Given L, claims of j steps arrive with the intensity ``L * nu[j]``. ``total`` is the sum of those
intensities for j > 0, past the end of ``nu`` too. psi(s) is -log E[exp(-s L)].
"""

from pyactuar._core import Array
from pyactuar.factors._base import Factor, Scaled, Sum
from pyactuar.factors._stable import TemperedStable


def probabilities(factor: Factor, nu: Array, total: float, n: int, lost: float) -> Array:
    """Return P(S = 0), ..., P(S = n - 1). ``lost`` is the part of ``total`` that ``nu`` lacks."""
    return factor._mix(nu, total, n, lost)


def clusters(factor: Factor, nu: Array, total: float, n: int) -> tuple[Array, float]:
    """Return S as a compound Poisson sum: n intensities by size, and psi(total)."""
    return factor._levy(nu, total, n)


def split(factor: Factor) -> tuple[Factor | None, list[tuple[Factor, Factor]]]:
    """Return L as a sum of independent parts: one that has `clusters`, and any that have none.

    Each of the latter comes with the factor whose density is its own times y, rescaled.
    """
    if isinstance(factor, TemperedStable) and factor.m:
        weighted = TemperedStable(factor.alpha, factor.sigma, factor.tau, factor.m - 1)
        return None, [(factor, weighted)]
    if isinstance(factor, Scaled):
        rest, others = split(factor.base)
        if others:
            c = factor.scale
            return rest and c * rest, [(c * own, c * weighted) for own, weighted in others]
    if isinstance(factor, Sum):
        each = [split(part) for part in factor._parts]
        if others := [pair for _, pairs in each for pair in pairs]:
            rests = [rest for rest, _ in each if rest]
            return Sum(rests, factor._drift) if rests or factor._drift else None, others
    return factor, []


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
