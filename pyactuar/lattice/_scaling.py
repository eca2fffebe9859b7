"""Numbers beyond the range or the precision of a double."""

import decimal
import math
from contextlib import AbstractContextManager
from decimal import Decimal
from typing import TypeAlias

import numpy as np

from pyactuar._core import Array

Scalar: TypeAlias = float | Decimal

_CONTEXT = decimal.Context(prec=40, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
_LOG_2 = _CONTEXT.ln(Decimal(2))
_NOTHING = -(2**60)


def precise() -> AbstractContextManager[decimal.Context]:
    """Return a context in which ``Decimal`` has 40 digits and all but unlimited range."""
    return decimal.localcontext(_CONTEXT)


def exact_sum(x: Array) -> Decimal:
    """Return the sum of a non-negative array to about 25 digits."""
    shift = math.ldexp(1.0, math.frexp(float(x.sum()))[1])
    coarse = (x + shift) - shift  # multiples of one unit, so that they add without rounding
    return _CONTEXT.add(Decimal(float(coarse.sum())), Decimal(float((x - coarse).sum())))


def split_exp(log: Scalar) -> tuple[float, int]:
    """Return ``(mantissa, exponent)`` with exp(log) = mantissa * 2^exponent."""
    rough = float(log)
    if abs(rough) < 50:
        return math.frexp(math.exp(rough))
    if rough < _NOTHING:
        return 0.5, _NOTHING
    with precise():
        exponent = int(Decimal(log) / _LOG_2)
        return math.exp(Decimal(log) - exponent * _LOG_2), exponent


def exponent_of(value: float) -> int:
    """Return the least e with value < 2^e."""
    return math.frexp(value)[1]


def times_two_to(value: float, exponent: int) -> float:
    """Return value * 2^exponent, which may be 0 or infinite."""
    try:
        return math.ldexp(value, max(-4000, min(exponent, 4000)))
    except OverflowError:
        return math.inf


def shifted(x: Array, exponent: int, mantissa: float = 1.0, out: Array | None = None) -> Array:
    """Return x * mantissa * 2^exponent, for an exponent of any size."""
    while not -900 <= exponent <= 900:
        exponent = max(-2700, min(exponent, 2700))
        part = 900 if exponent > 0 else -900
        x = out = np.multiply(x, math.ldexp(1.0, part), out=out)
        exponent -= part
    return np.multiply(x, math.ldexp(mantissa, exponent), out=out)
