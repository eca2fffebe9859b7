"""A way for a base class to return its own subclasses without importing them."""

from collections.abc import Callable
from typing import Generic, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class Hook(Generic[P, T]):
    """A function that one module calls, and that a module above it supplies.

    ``Count.truncated`` returns a ``Truncated``, which is itself a ``Count``. So the base module
    declares a hook, and the module of the subclass fills it, with ``@hook.supply``, when the
    package is imported. Imports then point one way.
    """

    _function: Callable[P, T]

    def supply(self, function: Callable[P, T]) -> Callable[P, T]:
        """Make ``function`` the one that is called, and return it."""
        self._function = function
        return function

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> T:
        return self._function(*args, **kwargs)
