"""What each method costs on each engine. The choice between methods rests on these estimates.

They are in nanoseconds on a recent processor, and only their ratios matter.
"""

import math
from enum import IntEnum
from typing import NamedTuple


class Way(IntEnum):
    """How a level of the recursion gets its contribution while its transforms are paused."""

    HANDED_IN = 0  # from the accurate product
    DENSE = 1
    SPARSE = 2


class Costs(NamedTuple):
    """The prices of one engine, and the sizes that suit its recursion."""

    call: float  # of plain sums, whatever their size
    term: float  # of dense sums
    narrow_term: float  # what a term costs more, times the root of the number of outputs
    output: float
    copy: float  # of one shifted copy, whatever its length
    copied_term: float
    scattered_term: float
    most_scattered: float  # terms; more would need too much memory
    attempt: float  # by transforms, whatever its size
    transformed: float  # for each entry of a block
    multiplied: float  # for each entry of a pair of blocks

    first_level: tuple[int, int]  # its size if a = 0, and if a > 0
    all_short: float  # a severity of up to so many times that size needs no level
    radix: int  # the ratio of the sizes of two levels
    most_parts: int  # the mean number of blocks of weights that the last level may meet

    def dense(self, nx: int, nw: int, lo: int, hi: int) -> float:
        """Estimate the cost of summing every term of entries ``lo`` to ``hi`` of x * w."""
        terms = _terms(nx, nw, hi) - _terms(nx, nw, lo)
        each = self.term + self.narrow_term / math.sqrt(hi - lo)
        return self.call + terms * each + self.output * (hi - lo)

    def sparse(self, points: int, length: int) -> float:
        """Estimate the cost of adding so many shifted copies of this length."""
        return points * (self.copy + self.copied_term * length)

    def scattered(self, terms: int) -> float:
        """Estimate the cost of adding so many single terms."""
        return self.call + self.scattered_term * terms if terms < self.most_scattered else math.inf

    def transforms(self, size: int, blocks: int, pairs: int) -> float:
        """Estimate the cost of transforming so many blocks, and multiplying so many pairs."""
        return self.attempt + size * (self.transformed * blocks + self.multiplied * pairs)


def _terms(nx: int, nw: int, m: int) -> float:
    """Return about how many pairs i < nx, j < nw have i + j < m."""
    if nx > nw:
        nx, nw = nw, nx
    if m <= nw:
        return m * m / 2 if m <= nx else nx * (m - nx / 2)
    return nx * nw - max(0, nx + nw - m) ** 2 / 2


NUMPY = Costs(
    call=10_000,
    term=0.05,
    narrow_term=1.2,
    output=4,
    copy=2_000,
    copied_term=0.8,
    scattered_term=12,
    most_scattered=2**22,
    attempt=200_000,
    transformed=20,
    multiplied=1.5,
    first_level=(1024, 512),
    all_short=1.5,
    radix=16,
    most_parts=32,
)


def of_kernel(lanes: int, least_level: int) -> Costs:
    """Return the costs of the compiled kernel, for vectors of so many doubles."""
    slowness = 1 if lanes > 2 else 3
    return Costs(
        call=1_000,
        term=0.037 * slowness,
        narrow_term=0.1 * slowness,
        output=0.3,
        copy=20,
        copied_term=0.12 * slowness,
        scattered_term=1.5,
        most_scattered=math.inf,
        attempt=10_000,
        transformed=1.6 * slowness,
        multiplied=0.2 * slowness,
        first_level=(least_level, least_level),
        all_short=4,
        radix=8,
        most_parts=10,
    )
