"""What factors and counts have in common as objects: fixed parameters, a repr, shaped draws."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from pyactuar._core import Seed, checks


class Parameters:
    """An object whose public attributes are set once."""

    # The attributes that repr shows, named as the constructor's arguments.
    _shown: tuple[str, ...] = ()

    @property
    def _long_table(self) -> bool:
        """Whether compounding sums a long table of convolution powers, which is slow."""
        return any(part._long_table for part in self._made_of())

    def _made_of(self) -> Iterable["Parameters"]:
        """Return the counts and factors through which this one compounds."""
        return ()

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self.__dict__ and not name.startswith("_"):
            raise AttributeError(f"{name} cannot be changed: make a new {type(self).__name__}.")
        object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={describe(getattr(self, name))}" for name in self._shown)
        return f"{type(self).__name__}({shown})"


def describe(value: Any) -> str:
    """Return the text of a parameter, for a repr."""
    if isinstance(value, np.ndarray):
        return checks.show(value[:10].tolist())
    return repr(list(value) if isinstance(value, tuple) else value)


def shaped_draws(draw: Callable[[int, "np.random.Generator"], Any], size: Any, seed: Seed) -> Any:
    """Return flat draws in the shape ``size``, or one Python number if that is None."""
    shape = [checks.whole("size", s) for s in np.atleast_1d(1 if size is None else size)]
    draws = draw(math.prod(shape), checks.generator(seed))
    return draws.item() if size is None else draws.reshape(shape)
