"""Ruin probabilities from the roots of Lundberg's equation, and such a root by bisection."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

from r_compat._referee._precision import mp, mpf, precision

_MOST_PHASES = 32

# A phase-type law: its starting probabilities, and its matrix of rates as a list of rows.
Law = tuple[Sequence[float], Sequence[Sequence[float]]]


def _transform(start: Any, rates: Any, r: Any) -> tuple[Any, Any]:
    """Return the numerator and the denominator of the moment generating function at r."""
    shifted = -rates - r * mp.eye(rates.rows)
    below = mp.det(shifted)
    return below * (1 + r * (start * mp.lu_solve(shifted, mp.ones(rates.rows, 1)))[0]), below


def _exact(law: Law, scale: Any) -> tuple[Any, Any, Any]:
    """Return a law in a unit, and its mean. Equal rates are parted by far less than is printed."""
    start, rates = mp.matrix([list(law[0])]), mp.matrix([list(row) for row in law[1]]) * scale
    for i in range(rates.rows):
        rates[i, i] *= 1 + (i + 1) * mpf(10) ** -25
    return start, rates, (start * mp.lu_solve(-rates, mp.ones(rates.rows, 1)))[0]


def ruin(claims: Law, wait: Law, premium: float, u: Sequence[float], survival: bool) -> list[float]:
    """Return the probabilities of ruin, or of survival.

    With n phases in a claim, E exp(r (X - c W)) = 1 has n roots R to the right of 0. If d is the
    denominator of the claim's mgf, then by the Wiener-Hopf factorization the probability of ruin
    is the sum over those roots of exp(-R u) d(R) / d(0) times the product of R' / (R' - R).
    """
    n, degree = len(claims[0]), len(claims[0]) + len(wait[0])
    if degree > _MOST_PHASES:
        return [math.nan] * len(u)
    with precision(100 + 4 * degree):
        unit = _exact(claims, 1)[2]
        *claim, _ = _exact(claims, unit)
        *pause, earned = _exact(wait, unit / premium) if premium else (None, None, 0)
        if earned <= 1 + 1e-14:
            return [math.nan if math.isnan(x) else float(not survival) for x in u]

        # The equation, cleared of fractions and of its root at 0, is a polynomial.
        def polynomial(r: Any) -> Any:
            (a, b), (c, d) = _transform(*claim, r), _transform(*pause, -r)  # type: ignore[call-arg]
            return (a * c - b * d) / r

        circle = [mp.expjpi(mpf(2 * k + 0.5) / degree) for k in range(degree)]
        values = [polynomial(z) for z in circle]
        coefficients = [
            mp.re(mp.fsum(v / z**k for v, z in zip(values, circle, strict=True)))
            for k in reversed(range(degree))
        ]
        companion = mp.zeros(degree - 1)
        for k in range(degree - 1):
            companion[0, k] = -coefficients[k + 1] / coefficients[0]
            if k:
                companion[k, k - 1] = 1
        # For a single root, some versions of mpmath return more than they are asked for.
        roots = [companion[0, 0]] if degree == 2 else mp.eig(companion, right=False)
        roots = sorted(roots, key=mp.re)[-n:]
        weights = [
            mp.det(-claim[1] - r * mp.eye(n))
            / mp.det(-claim[1])
            * mp.fprod(other / (other - r) for j, other in enumerate(roots) if j != i)
            for i, r in enumerate(roots)
        ]

        def value(x: float) -> float:
            if not 0 <= x < math.inf:
                return math.nan if math.isnan(x) else float((x < 0) != survival)
            terms = (w * mp.exp(-r * x / unit) for w, r in zip(weights, roots, strict=True))
            psi = mp.re(mp.fsum(terms))
            return float(1 - psi if survival else psi)

        return [value(x) for x in u]


def first_root(h: Callable[[float], float], scale: float) -> float:
    """Return where h first comes back to 1, looking from far below ``scale`` to twice that.

    The result is 0 if h never falls below 1.
    """
    grid = [scale * 2.0**-k for k in range(12, 4, -1)] + [scale * k / 16 for k in range(1, 33)]
    below = [0 < h(r) < 1 for r in grid]
    if not any(below[:12]):
        return 0.0
    if all(below[below.index(True) :]):
        return math.nan
    end = below.index(False, below.index(True))
    low, high = grid[end - 1], grid[end]
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if 0 < h(middle) < 1 else (low, middle)
    return low
