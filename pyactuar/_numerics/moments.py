"""Moments of sums and of random sums, as derivatives of products and of compositions.

Every term is non-negative, so nothing cancels, and an infinite moment stays infinite.
"""

import math
from collections.abc import Sequence


def times(*factors: float) -> float:
    """Multiply, with 0 times infinity equal to 0, as in an expectation."""
    return math.prod(factors, start=1.0) if all(factors) else 0.0


def product_rule(x: Sequence[float], y: Sequence[float]) -> list[float]:
    """Return the derivatives of a product from those of its two factors (Leibniz)."""
    return [
        sum(times(math.comb(n, j), x[j], y[n - j]) for j in range(n + 1)) for n in range(len(x))
    ]


def chain_rule(outer: Sequence[float], inner: Sequence[float]) -> list[float]:
    """Return the derivatives of a composition from those of its two functions (Faa di Bruno).

    With the factorial moments of N and the moments of X, these are the moments of X1 + ... + XN.
    ``inner[0]`` is not used.
    """
    size = len(inner)
    bell = [1.0] + [0.0] * (size - 1)
    out = [outer[0]] + [0.0] * (size - 1)
    for k in range(1, size):
        bell = [
            sum(times(math.comb(n - 1, j - 1), inner[j], bell[n - j]) for j in range(1, n - k + 2))
            for n in range(size)
        ]
        out = [total + times(outer[k], b) for total, b in zip(out, bell, strict=True)]
    return out
