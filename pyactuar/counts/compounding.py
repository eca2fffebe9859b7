"""What the other packages of pyactuar ask of a count. It is internal, and checks no input."""

from pyactuar._core import Array
from pyactuar.counts._base import Count


def stable(
    count: Count, f: Array, n: int, mass: float | None = None, rest: float | None = None
) -> Array:
    """Return P(S = 0), ..., P(S = n - 1) for the claim size probabilities ``f``.

    ``rest`` is 1 - f[0], if that is known to more digits. If the count `streams`, the result may
    end at a knot where its sum has reached ``mass``.
    """
    return count._compound(f, n, mass, rest)


def classical(count: Count, f: Array, n: int, mass: float | None = None) -> Array:
    """Return the same by the textbook recursion, with no protection against cancellation."""
    return count._classical(f, n, mass)


def chance_of_any(count: Count, share: float) -> float:
    """Return the probability of at least one claim of a kind that has this share of the claims."""
    return count._complement(share)


def streams(count: Count) -> bool:
    """Tell whether compounding ends in one recursion, which can stop at a given mass."""
    return count._streams


def is_slow(count: Count) -> bool:
    """Tell whether compounding sums a long table of convolution powers."""
    return count._long_table


def most_claims(count: Count) -> float:
    """Return the greatest number of claims that such a table may have to include."""
    return count._most_claims()


def recursion(count: Count) -> tuple[float, float, int] | None:
    """Return a, a + b and k if P(N = n) = (a + b / n) P(N = n - 1) for every n > k."""
    return count._recursion()
