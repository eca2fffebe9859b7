"""R's seq."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from pyactuar._core import checks
from pyactuar.actuar import r_spelling

if TYPE_CHECKING:
    from collections.abc import Sized

    from numpy.typing import ArrayLike

# The end is reached if it is missed by no more than this share of a step.
_SLACK = 1e-10


@r_spelling
def seq(
    from_: ArrayLike | None = None,
    to: float | None = None,
    by: float | None = None,
    length_out: float | None = None,
    along_with: Sized | None = None,
) -> NDArray[Any]:
    """Return evenly spaced numbers. Unlike ``numpy.arange``, this includes the end.

    Parameters
    ----------
    from_, to : float, optional
        The ends, by default 1. Given alone, ``from_`` is the end of a sequence from 1, or a vector
        whose entries are counted.
    by : float, optional
        The step. By default 1 or -1, or what ``length_out`` asks for.
    length_out : int, optional
        The number of values.
    along_with : array_like, optional
        Take the number of values from this vector.

    Returns
    -------
    numpy.ndarray
        Integers if the step is left at 1 or -1 and the start is whole, like R's ``1:n``, and
        otherwise floats.

    Examples
    --------
    >>> seq(0, 1, by=0.25)
    array([0.  , 0.25, 0.5 , 0.75, 1.  ])
    >>> seq(3), seq(0, 10, length_out=3)
    (array([1, 2, 3]), array([ 0.,  5., 10.]))
    """
    if along_with is not None:
        length_out = len(along_with) if hasattr(along_with, "__len__") else 1
    if from_ is not None and to is None and by is None and length_out is None:
        if np.size(from_) != 1:
            return np.arange(1, np.size(from_) + 1)
        from_, to = 1, _single("from_", from_)
    start, end, step = (_single(*given) for given in (("from_", from_), ("to", to), ("by", by)))
    if length_out is None:
        return _by_step(1.0 if start is None else start, 1.0 if end is None else end, step)
    n = _length(math.ceil(checks.number("length_out", length_out, at_least=0)))
    if start is not None and end is not None:
        if step is not None:
            raise ValueError("from_, to, by and length_out are all given: leave one of them out.")
        return np.linspace(start, end, n)
    unit = 1.0 if step is None else step
    if end is None:
        values = (1.0 if start is None else start) + np.arange(n) * unit
    else:
        values = end - np.arange(n)[::-1] * unit
    return _whole_if_possible(values) if step is None else values


def _single(name: str, value: Any) -> float | None:
    if value is None:
        return None
    return checks.number(name, np.ravel(value)[0] if np.size(value) == 1 else value)


def _length(n: float) -> int:
    if not n <= checks.MAX_NODES:
        raise ValueError(
            f"The sequence would have {n:,.0f} values, above the limit of {checks.MAX_NODES:,}: "
            "give a larger by, or a smaller length_out."
        )
    return int(n)


def _whole_if_possible(values: NDArray[Any]) -> NDArray[Any]:
    whole = not values.size or (values[0] % 1 == 0 and np.abs(values).max() < 2**31)
    return values.astype(np.int64) if whole else values


def _by_step(start: float, end: float, step: float | None) -> NDArray[Any]:
    span = end - start
    if step is None:
        # R's from:to forgives a larger miss than seq with a step does.
        n = _length(abs(span) + 1 + float(np.finfo(np.float32).eps))
        return _whole_if_possible(start + math.copysign(1, span) * np.arange(n))
    if abs(span) <= 100 * np.finfo(float).eps * max(abs(start), abs(end)):
        return np.array([start])
    if step == 0 or (span > 0) != (step > 0):
        sign = "positive" if span > 0 else "negative"
        raise ValueError(
            f"by={step:g} does not lead from {start:g} to {end:g}: give a {sign} step."
        )
    values = start + np.arange(_length(span / step + _SLACK) + 1) * step
    return np.minimum(values, end) if step > 0 else np.maximum(values, end)
