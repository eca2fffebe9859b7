"""Arithmetic between a distribution and a number."""

import numbers
from abc import abstractmethod
from typing import Generic, TypeVar

from pyactuar._core import checks
from pyactuar._core._value import Call

R = TypeVar("R")


class Arithmetic(Generic[R]):
    """The operators that give the distribution of a X + b, which has the type R."""

    # Keeps a NumPy number on the left from treating the distribution as an array.
    __array_ufunc__ = None

    @abstractmethod
    def _linear(self, scale: float, shift: float, call: Call) -> R:
        """Return the distribution of scale X + shift, which ``call`` makes."""

    def __mul__(self, factor: float) -> R:
        if not isinstance(factor, numbers.Real):
            return NotImplemented
        scale = checks.number("factor", factor)
        return self._linear(scale, 0.0, Call("__mul__", {"factor": scale}, self))

    def __rmul__(self, factor: float) -> R:
        return self.__mul__(factor)

    def __truediv__(self, divisor: float) -> R:
        if not isinstance(divisor, numbers.Real):
            return NotImplemented
        return self * (1 / checks.number("divisor", divisor))

    def __neg__(self) -> R:
        return self * -1.0

    def __add__(self, other: float) -> R:
        if not isinstance(other, numbers.Real):
            return NotImplemented
        shift = checks.number("amount", other)
        return self._linear(1.0, shift, Call("__add__", {"other": shift}, self))

    def __radd__(self, other: float) -> R:
        return self.__add__(other)

    def __sub__(self, other: float) -> R:
        return self + -other if isinstance(other, numbers.Real) else NotImplemented

    def __rsub__(self, other: float) -> R:
        if not isinstance(other, numbers.Real):
            return NotImplemented
        shift = checks.number("amount", other)
        return self._linear(-1.0, shift, Call("__rsub__", {"other": shift}, self))
