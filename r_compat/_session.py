"""The embedded R session.

Only rpy2's low-level interface is used, so the user's converters are neither read nor changed.
"""

from __future__ import annotations

import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

_FOLDER = Path(__file__).parent
_LOCK = threading.RLock()
_SEE_DOCTOR = "Run `python -m r_compat doctor` for the cure."


class RUnavailableError(RuntimeError):
    """R, actuar, rpy2 or mpmath is missing or does not start."""


class ScriptError(ValueError):
    """A file cannot be read as an R script."""


@dataclass
class Outcome:
    """What a call gave, in either language: a value or an error, and any warnings."""

    value: Any = None
    error: str | None = None
    warnings: list[str] = field(default_factory=list)


def require_referee() -> None:
    """Raise a clear error if the referee's mpmath is missing."""
    try:
        import mpmath  # noqa: F401
    except ImportError as error:
        raise RUnavailableError(f"mpmath is not installed. {_SEE_DOCTOR}") from error


@cache
def _start() -> tuple[Any, Any, dict[str, str]]:
    try:
        from rpy2 import rinterface

        # rpy2 3.5 warns on a nested start. The filter stays: removing it is not safe in threads.
        warnings.filterwarnings("ignore", "Environment variable", module="rpy2")
        rinterface.initr()
    except Exception as error:
        raise RUnavailableError(f"rpy2 cannot start R ({error}). {_SEE_DOCTOR}") from error
    base = rinterface.baseenv
    scope = base["new.env"](parent=base)
    for name in ("describe.R", "bridge.R", "actuarial.R", "data.R"):
        base["eval"](rinterface.parse((_FOLDER / name).read_text(encoding="utf-8")), scope)
    loaded = _to_python(rinterface, _attempt(rinterface, scope, "load_actuar", ()))
    if "error" in loaded:
        raise RUnavailableError(f"R cannot load actuar ({loaded['error']}). {_SEE_DOCTOR}")
    return rinterface, scope, loaded["value"]


def versions() -> dict[str, str]:
    """Return the versions of R and actuar, starting R if need be."""
    with _LOCK:
        return dict(_start()[2])


def call(name: str, *arguments: Any) -> Outcome:
    """Call a function of bridge.R. Numbers come back as arrays, and named lists as dicts."""
    with _LOCK:
        rinterface, scope, _ = _start()
        return Outcome(**_to_python(rinterface, _attempt(rinterface, scope, name, arguments)))


def callback(function: Callable[..., Any]) -> Any:
    """Return an R function that calls this one with arrays, and returns its numbers."""
    with _LOCK:
        rinterface = _start()[0]

        def call(*arguments: Any) -> Any:
            values = (rinterface.baseenv["as.numeric"](argument) for argument in arguments)
            return _to_r(rinterface, function(*(_to_python(rinterface, v) for v in values)))

        return rinterface.rternalize(call)


def _attempt(rinterface: Any, scope: Any, name: str, arguments: tuple[Any, ...]) -> Any:
    return scope["attempt"](_to_r(rinterface, name), _to_r(rinterface, arguments))


def _to_r(rinterface: Any, value: Any) -> Any:
    if value is None:
        return rinterface.NULL
    if isinstance(value, rinterface.Sexp):
        return value
    if isinstance(value, str):
        return rinterface.StrSexpVector([value])
    if isinstance(value, (bool, np.bool_)):
        return rinterface.BoolSexpVector([bool(value)])
    if isinstance(value, (dict, tuple)):
        items = value.values() if isinstance(value, dict) else value
        result = rinterface.ListSexpVector([_to_r(rinterface, item) for item in items])
        if isinstance(value, dict) and value:
            result.names = rinterface.StrSexpVector(list(value))
        return result
    numbers = np.array(value, dtype=np.float64).ravel()
    if not numbers.size:
        return rinterface.FloatSexpVector([])
    return rinterface.FloatSexpVector.from_memoryview(numbers.data)


def _to_python(rinterface: Any, value: Any) -> Any:
    if isinstance(value, rinterface.ListSexpVector):
        items = [_to_python(rinterface, item) for item in value]
        named = isinstance(value.names, rinterface.StrSexpVector)
        return dict(zip(value.names, items, strict=True)) if named else items
    if isinstance(value, rinterface.FloatSexpVector):
        numbers = np.array(value.memoryview()) if len(value) else np.zeros(0)
        # R's NA is a signalling NaN, which would make NumPy warn at every use.
        numbers[np.isnan(numbers)] = np.nan
        return numbers
    if isinstance(value, rinterface.StrSexpVector):
        return " ".join(map(str, value))
    return None if isinstance(value, type(rinterface.NULL)) else value
