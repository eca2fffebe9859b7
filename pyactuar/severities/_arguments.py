"""Checks of arguments that may be arrays."""

from typing import Any

import numpy as np

from pyactuar._core import Array, checks


def common_shape(name: str, *shapes: tuple[int, ...]) -> tuple[int, ...]:
    """Return the broadcast of the shapes, or say which argument does not fit."""
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = " and ".join(str(shape) for shape in shapes if shape)
        raise ValueError(
            f"{name} does not broadcast with the other arguments (shapes {listed}): give equal "
            "lengths or single numbers. Short vectors are not recycled as they are in R."
        ) from None


def parameter(name: str, value: Any, **bounds: Any) -> Any:
    """Return a float, or a private copy of an array, within the bounds of `checks.number`."""
    if isinstance(value, (float, int)):
        return checks.number(name, value, **bounds)
    x = np.array(checks.floats(name, value))
    if x.size:
        checks.number(name, x.min(), **bounds)
        checks.number(name, x.max(), **bounds)
    return x if x.ndim else float(x)


def check_levels(name: str, given: Array, log: bool) -> None:
    """Refuse what is not a probability, or the logarithm of one. NaN passes."""
    wrong = given > 0 if log else (given < 0) | (given > 1)
    if wrong.any():
        wanted = "a log probability, 0 or less" if log else "a probability from 0 to 1"
        raise ValueError(f"{name}={given[wrong][0]:.15g} is out of range: give {wanted}.")
