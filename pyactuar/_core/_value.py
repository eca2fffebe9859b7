"""Objects that are their parameters: immutable, equal by value, and pickled as a public call."""

import copyreg
import functools
import sys
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from pyactuar import pickles
from pyactuar._core import checks
from pyactuar._core._labels import is_labelled
from pyactuar._core._view import Viewed

V = TypeVar("V", bound="Value")


class Call(NamedTuple):
    """The call that makes an object.

    ``name`` is a method of ``receiver``. Without a receiver it is a public path below ``pyactuar``,
    such as "counts.Poisson" or "compound", or the name of a part in `pyactuar.pickles`.
    """

    name: str
    arguments: dict[str, Any]
    receiver: Any = None

    def reduced(self) -> tuple[Any, ...]:
        """Return what ``__reduce__`` must return to store an object as this call."""
        return pickles.rebuild, (pickles.FORMAT, self.name, self.receiver, self.arguments)


class Value(Viewed):
    """An immutable object that knows the call that makes it.

    A public class lists its constructor's arguments in ``_shown``, or overrides `_arguments`. An
    object that a method or a function returns overrides `_recipe`, or is marked with `made_by`.
    Equality, the hash and the pickle all come from that call. An object without one, such as an
    instance of a user's subclass, is equal only to itself, and is pickled by its attributes.

    Public attributes are fixed once the constructor has returned. Private ones may hold caches.
    """

    # The attributes that repr shows, named as the constructor's arguments.
    _shown: tuple[str, ...] = ()
    _made_by: Call | None = None
    _sealed = False

    def __init_subclass__(cls) -> None:
        if "__init__" in vars(cls) and cls.__module__.startswith("pyactuar."):
            cls.__init__ = _sealing(cls.__init__)  # type: ignore[method-assign]

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters by name, as the constructor or the method that made this takes them."""
        call = self._call()
        if call is None:
            return self._arguments()
        return ({} if call.receiver is None else {"base": call.receiver}) | call.arguments

    def _arguments(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self._shown}

    def _recipe(self) -> Call | None:
        path = _public_path(type(self))  # type: ignore[arg-type]
        return Call(path, self._arguments()) if path else None

    def _call(self) -> Call | None:
        return self._made_by or self._recipe()

    def _identity(self) -> Hashable:
        call = self._call()
        return id(self) if call is None else _hashable(call)

    def _changed(self: V, **attributes: Any) -> V:
        """Return a shallow copy with other attributes, and so without this one's recipe."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _made_by=None, **attributes)
        return twin

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Value):
            return NotImplemented
        return self is other or self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __setattr__(self, name: str, value: Any) -> None:
        if name[0] != "_" and self._sealed:
            raise AttributeError(f"{name} cannot be changed: make a new {type(self).__name__}.")
        object.__setattr__(self, name, value)

    def __delattr__(self, name: str) -> None:
        if name[0] != "_" and self._sealed:
            raise AttributeError(f"{name} cannot be deleted: make a new {type(self).__name__}.")
        object.__delattr__(self, name)

    def __reduce__(self) -> tuple[Any, ...]:
        if call := self._call():
            return call.reduced()
        state = getattr(self, "__getstate__", lambda: vars(self))() or {}
        return copyreg.__newobj__, (type(self),), state | {"_format": pickles.FORMAT}  # type: ignore[attr-defined]

    def __setstate__(self, state: dict[str, Any]) -> None:
        ours = type(self).__module__.startswith("pyactuar.")
        vars(self).update(pickles.upgraded(type(self), state), _sealed=ours)
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray) and name[0] != "_":
                frozen(value)

    def __repr__(self) -> str:
        arguments = {name: getattr(self, name) for name in self._shown} or self._arguments()
        shown = ", ".join(f"{name}={describe(value)}" for name, value in arguments.items())
        return f"{type(self).__name__}({shown})"


def made_by(value: V, call: Call) -> V:
    """Record the call that makes a new object, and return the object."""
    vars(value)["_made_by"] = call
    return value


def call_of(value: Value) -> Call | None:
    """Return the call that makes an object, if it knows one."""
    return value._call()


def frozen(values: Any) -> Any:
    """Make an array read-only, and return it."""
    values.flags.writeable = False
    return values


def describe(value: Any) -> str:
    """Return the text of a parameter, for a repr."""
    if isinstance(value, np.ndarray):
        return checks.show(value[:10].tolist())
    return repr(list(value) if isinstance(value, tuple) else value)


def _sealing(init: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(init)
    def construct(self: Value, *args: Any, **kwargs: Any) -> None:
        if kwargs and "lam" in self._shown:
            # R's name for a Poisson mean is a keyword in Python.
            for name in "lambda_", "lambda":
                if name in kwargs:
                    if "lam" in kwargs or (args and self._shown[0] == "lam"):
                        raise TypeError(f"{name} and lam are the same argument: give one of them.")
                    kwargs["lam"] = kwargs.pop(name)
        init(self, *args, **kwargs)
        cls = type(self)
        if cls.__init__ is construct and cls.__module__.startswith("pyactuar."):
            vars(self)["_sealed"] = True

    return construct


@functools.cache
def _public_path(cls: type) -> str | None:
    """Return the shortest path below ``pyactuar`` under which a class is exported."""
    parts = cls.__module__.split(".")
    for depth in range(1, len(parts) * (parts[0] == "pyactuar")):
        package = sys.modules[".".join(parts[:depth])]
        exported = cls.__name__ in getattr(package, "__all__", ())
        if exported and getattr(package, cls.__name__) is cls and parts[depth - 1][0] != "_":
            return ".".join([*parts[1:depth], cls.__name__])
    return None


def _hashable(value: Any) -> Hashable:
    """Return something hashable that is equal for equal arguments."""
    if isinstance(value, np.ndarray):
        return value.shape, (value + 0.0).tobytes()  # the sum turns -0.0 into 0.0
    if isinstance(value, dict):
        return tuple((name, _hashable(item)) for name, item in value.items())
    if isinstance(value, (tuple, list)):
        return tuple(map(_hashable, value))
    if is_labelled(value):
        return tuple(map(tuple, value.axes)), _hashable(value.to_numpy().tolist())
    family = getattr(value, "dist", None) if not isinstance(value, Value) else None
    if type(family).__module__.endswith("_distns") and hasattr(value, "kwds"):
        return _hashable([type(family), value.args, sorted(value.kwds.items())])
    return value if isinstance(value, Hashable) else id(value)
