"""The short lags of the recursion: one block of nodes as one triangular system."""

from decimal import Decimal

import numpy as np
import scipy

from pyactuar._types import Array
from pyactuar.lattice._direct import lower_toeplitz, strided, window
from pyactuar.lattice._scaling import Scalar, precise, shifted

_WIDTH = 16  # columns of the matrix product that brings in the preceding nodes


def kernels(f: Array, first: int, a: float, c: float) -> Array:
    """Return the weights of g and, if a > 0, of m g, for the lags from ``first`` that f holds."""
    out = np.empty((2 if a else 1, len(f)))
    np.multiply(np.arange(first, first + len(f), dtype=np.float64), f, out=out[0])
    out[0] *= c
    if a:
        np.multiply(f, a, out=out[1])
    return out


class Near:
    """Solves for a block, given the contribution of the lags that ``f`` does not hold.

    With D the diagonal of node numbers, and A and C the Toeplitz matrices of a f[j] and c j f[j],
    a block satisfies ((I - A) D - C) g = known. The inverse of I - A is non-negative, and after
    multiplying by it only the diagonal changes from block to block.
    """

    def __init__(self, f: Array, a: Scalar, c: Scalar, size: int) -> None:
        self.f, self.a, self.c, self.size = f, a, c, size
        self.reach = reach = len(f) - 1
        channels = 2 if a else 1
        # The last `reach` nodes, then the block itself, in which unknown nodes are 0.
        self.recent = np.zeros((channels, reach + size))
        self.block = self.recent[0, reach:]
        self.nodes = np.arange(size, dtype=np.float64)
        shape = (size // _WIDTH, channels, reach + _WIDTH)
        self._hankel = strided(self.recent, shape, (_WIDTH, reach + size, 1))
        self._copy = np.empty(shape)
        self._left = self._copy.reshape(shape[0], -1)
        self._solve = scipy.linalg.blas.dtrsv
        self._build(1.0, float(a), float(c))

    def _build(self, factor: float, a: float, c: float) -> None:
        self._factor = factor
        size, reach = self.size, self.reach
        weights = kernels(self.f, 0, a, c)
        weights[:, 0] = 0.0
        padded = np.zeros((len(weights), reach + 2 * _WIDTH))
        padded[:, _WIDTH : _WIDTH + reach + 1] = weights
        shape = (len(weights), reach + _WIDTH, _WIDTH)
        right = strided(padded, shape, (padded.shape[1], -1, 1), _WIDTH + reach)
        self._right = right.copy().reshape(-1, _WIDTH)
        column = -weights[0]
        self._feedback = None
        if a:
            first = -weights[1]
            first[0] = factor
            self._feedback = lower_toeplitz(first, size)
            column = self._solve(self._feedback, window(column, 0, size), lower=1)
        self._matrix = lower_toeplitz(column, size)
        self._diagonal = self._matrix.T.reshape(-1)[:: size + 1]

    def reround(self, turn: int) -> None:
        """Multiply the equation by a new constant, so that its weights round differently.

        One rounding of a weight acts once for every claim. Fresh roundings add up as a random walk.
        """
        factor = 1 + turn * 0.6180339887498949 % 1
        with precise():
            a, c = (float(Decimal(value) * Decimal(factor)) for value in (self.a, self.c))
        self._build(factor, a, c)

    def solve(self, outside: Array | None, done: int) -> Array:
        """Return the block, with zeros for its first ``done`` nodes, which are already stored."""
        np.copyto(self._copy, self._hankel)
        known = np.dot(self._left, self._right).reshape(-1)
        if outside is not None:
            known += outside if self._factor == 1 else self._factor * outside
        if self._feedback is None and self._factor != 1:
            np.multiply(self.nodes, self._factor, out=self._diagonal)
        else:
            self._diagonal[:] = self.nodes
        if done:
            known[:done] = 0.0
            self._diagonal[0] = 1.0
        if self._feedback is not None:
            known = self._solve(self._feedback, known, 1, 0, 1, 0, 0, 1)
        return self._solve(self._matrix, known, 1, 0, 1, 0, 0, 1)  # lower, in place

    def store(self, values: Array, start: int, stop: int) -> None:
        """Accept part of a block."""
        self.block[start:stop] = values[start:stop]
        if self._feedback is not None:
            np.multiply(self.block, self.nodes, out=self.recent[1, self.reach :])

    def advance(self) -> None:
        """Move on to the next block."""
        self.recent[:, : self.reach] = self.recent[:, self.size :]
        self.recent[:, self.reach :] = 0.0
        self.nodes += self.size

    def rescale(self, shift: int, floor: float) -> None:
        """Multiply the stored nodes by 2^shift."""
        shifted(self.recent, shift, out=self.recent)
        self.recent[:, self.recent[0] < floor] = 0.0
