"""The short lags of the recursion: each block of knots as one triangular system."""

import numpy as np

from pyactuar._core import Array
from pyactuar.lattice._arrays import lower_toeplitz, strided, weights_of, window
from pyactuar.lattice._blas import triangular_solver
from pyactuar.lattice._scaling import shifted

_WIDTH = 16  # columns of the matrix product that brings in the preceding knots


class Near:
    """Solves for a stretch of blocks, given the contribution of the lags that ``f`` does not hold.

    With D the diagonal of knot numbers, and A and C the Toeplitz matrices of a f[j] and c j f[j],
    a block satisfies ((I - A) D - C) g = known. The inverse of I - A is non-negative, and after
    multiplying by it only the diagonal changes from block to block.

    Attributes
    ----------
    values, nodes : ndarray
        The stretch, in which unknown knots are 0, and its knot numbers.
    """

    def __init__(self, f: Array, a: float, c: float, size: int, blocks: int) -> None:
        self._f, self._size = f, size
        self._reach = reach = len(f) - 1
        channels, length = 2 if a else 1, size * blocks
        self._recent = np.zeros((channels, reach + length))  # g, and m g if a > 0
        self.values = self._recent[0, reach:]
        self.nodes = np.arange(length, dtype=np.float64)
        shape = (blocks, size // _WIDTH, channels, reach + _WIDTH)
        self._hankel = strided(self._recent, shape, (size, _WIDTH, reach + length, 1))
        self._copy = np.empty(shape[1:])
        self.reround(1.0, a, c)

    def reround(self, factor: float, a: float, c: float) -> None:
        """Set up the equation times ``factor``, by which a and c are already multiplied."""
        self._factor = factor
        size, reach = self._size, self._reach
        weights = weights_of(self._f, 0, a, c)
        channels, length = len(weights), size + max(size, reach + _WIDTH)
        padded = np.zeros((channels, length))
        padded[:, size + 1 : size + reach + 1] = weights[:, 1:]
        right = strided(padded, (channels, reach + _WIDTH, _WIDTH), (length, -1, 1), size + reach)
        self._right = right.copy().reshape(-1, _WIDTH)
        np.negative(padded, out=padded)
        self._feedback = None
        if a:
            padded[1, size] = factor
            self._feedback = lower_toeplitz(padded[1, size:], size)
            column = window(padded[0], size, 2 * size)
            padded[0, size : 2 * size] = triangular_solver()(self._feedback, column, lower=1)
        columns = strided(padded, (size, size), (-1, 1), size).copy()
        self._matrix, self._diagonal = columns.T, columns.reshape(-1)[:: size + 1]

    def solve(self, lo: int, hi: int, outside: Array | None) -> None:
        """Compute ``values[lo:hi]``, where ``hi`` ends a block. ``outside`` covers those knots."""
        size, feedback, dtrsv = self._size, self._feedback, triangular_solver()
        copy, left = self._copy, self._copy.reshape(size // _WIDTH, -1)
        diagonal = self.nodes
        if self._factor != 1:
            outside = None if outside is None else self._factor * outside
            diagonal = diagonal * self._factor if feedback is None else diagonal
        for start in range(lo - lo % size, hi, size):
            first, stop = max(lo, start), start + size
            copy[...] = self._hankel[start // size]
            known = left.dot(self._right).reshape(-1)
            self._diagonal[:] = diagonal[start:stop]
            new = known
            if first > start:  # the knots before it are known, and have done their part
                known[: first - start] = 0.0
                self._diagonal[0] = 1.0
                new = known[first - start :]
            if outside is not None:
                new += outside[first - lo : stop - lo]
            if feedback is not None:
                dtrsv(feedback, known, 1, 0, 1, 0, 0, 1)
            dtrsv(self._matrix, known, 1, 0, 1, 0, 0, 1)  # lower, in place
            self.values[first:stop] = new
            if feedback is not None:
                weighted = self._recent[1, self._reach + first : self._reach + stop]
                np.multiply(new, self.nodes[first:stop], out=weighted)

    def forget(self, lo: int) -> None:
        """Make the knots from ``lo`` on unknown again."""
        self._recent[:, self._reach + lo :] = 0.0

    def flush(self, floor: float) -> None:
        """Replace what is below the floor by 0."""
        np.copyto(self._recent, 0.0, where=self._recent[0] < floor)

    def advance(self) -> None:
        """Move on to the next stretch."""
        self._recent[:, : self._reach] = self._recent[:, len(self.nodes) :]
        self.forget(0)
        self.nodes += len(self.nodes)

    def rescale(self, shift: int) -> None:
        """Multiply the stored knots by 2^shift."""
        shifted(self._recent, shift, out=self._recent)
