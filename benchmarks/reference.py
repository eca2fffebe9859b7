"""What the benchmarks measure against: plain sums, and formulas in high precision."""

import mpmath as mp
import numpy as np
from scipy.linalg import toeplitz
from scipy.linalg.blas import dtrsv

from pyactuar._core import Array
from pyactuar.lattice._direct import dense

_BLOCK = 256
_SCALE = 2.0**400  # keeps subnormal numbers out of the matrix products


def direct(f: Array, lam: float, n: int) -> Array:
    """Return the compound Poisson distribution with every term summed, through ``dgemm``.

    Halving the range makes the matrix products as large, and so as fast, as they can be.
    """
    f = f[: np.flatnonzero(f[:n]).max(initial=0) + 1]
    weights = lam * np.arange(len(f)) * f
    inner = np.asfortranarray(
        -toeplitz(np.r_[weights, np.zeros(_BLOCK)][:_BLOCK], np.zeros(_BLOCK))
    )
    g = np.zeros(n + -n % _BLOCK)
    g[0] = _SCALE * np.exp(-lam * (1 - f[0]))

    def solve(lo: int, hi: int) -> None:
        if hi - lo == _BLOCK:
            np.fill_diagonal(inner, np.maximum(1, np.arange(lo, hi)))
            g[lo:hi] = dtrsv(inner, g[lo:hi], lower=1)
            return
        middle = lo + (hi - lo) // (2 * _BLOCK) * _BLOCK
        solve(lo, middle)
        first, last = max(lo, middle - len(f)), min(hi, middle + len(f))
        g[middle:last] += dense(
            g[first:middle], weights[: last - first], middle - first, last - first
        )
        solve(middle, hi)

    solve(0, len(g))
    return g[:n] / _SCALE


def by_definition(count: Array, f: Array, n: int) -> Array:
    """Return the sum over k of count[k] times the k-fold convolution of f, by plain sums."""
    powers = [np.eye(1, n)[0]]
    for _ in range(int(len(count) ** 0.5)):
        powers.append(dense(powers[-1], f, 0, n))
    giant, table = powers[-1], np.array(powers[:-1])
    total = np.zeros(n)
    for start in reversed(range(0, len(count), len(table))):
        part = count[start : start + len(table)]
        total = dense(total, giant, 0, n) + part @ table[: len(part)]
    return total


def poisson_by_saddle_point(lam: float, f: Array, m: int) -> float:
    """Return P(S = m) for very many claims, by Cauchy's integral through the saddle point."""
    with mp.workdps(30):

        def derivative(s: mp.mpc, order: int) -> mp.mpc:
            return lam * mp.fsum(mp.mpf(p) * j**order * mp.exp(s * j) for j, p in enumerate(f))

        saddle = mp.findroot(lambda s: mp.log(derivative(s, 1) / m), 0)
        step = 0.5 / mp.sqrt(derivative(saddle, 2))
        points = (mp.mpc(saddle, k * step) for k in range(-24, 25))
        total = mp.fsum(mp.exp(derivative(s, 0) - lam - m * s) for s in points)
        return float(total.real * step / (2 * mp.pi))


def poisson_sibuya(lam: float, m: int) -> float:
    """Return P(S = m) for Poisson claims whose size has generating function 1 - sqrt(1 - z)."""
    with mp.workdps(30):
        total, k = mp.mpf(0), 1
        term = mp.exp(-lam) * lam * mp.binomial(2 * m - 1, m) / (2 * m - 1) * mp.ldexp(1, 1 - 2 * m)
        while k <= m and term > total * 1e-25:
            total += term
            term *= mp.mpf(2 * lam) * (m - k) / (k * max(1, 2 * m - k - 1))
            k += 1
        return float(total)


def poisson_geometric(lam: float, ratio: float, m: int) -> float:
    """Return P(S = m) for Poisson claims of size j with probability (1 - ratio) ratio^(j - 1)."""
    with mp.workdps(30):
        r = mp.mpf(ratio)
        total, k = mp.mpf(0), 1
        term = mp.exp(-lam) * lam * (1 - r) * r ** (m - 1)
        while k <= m and term > total * 1e-25:
            total += term
            term *= lam * (1 - r) / r * (m - k) / (k * (k + 1))
            k += 1
        return float(total)
