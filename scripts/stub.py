"""Write the type stub of R's distribution functions. Run it as `python -m scripts.stub`."""

import inspect
from pathlib import Path
from typing import Any

from pyactuar.actuar.distributions import _families

STUB = Path(_families.__file__).with_suffix(".pyi")
_STUB_HEAD = """\
# Built from _families.py by scripts/stub.py: edit that, not this file.
# fmt: off
# ruff: noqa
# mypy: disable-error-code="overload-overlap"
from typing import overload
import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyactuar._core import Array, Seed
"""


def _declaration(name: str, function: Any, numbers: bool) -> str:
    """Return one line of the stub: for ``numbers`` alone, or for any arguments."""
    signature, shown = inspect.signature(function), []
    for p in signature.parameters.values():
        is_vector = name.endswith("phtype") and p.name in ("prob", "rates")
        kind = p.annotation.replace(
            "ArrayLike", "float" if numbers and not is_vector else "ArrayLike"
        )
        default = "" if p.default is p.empty else f" = {p.default!r}"
        shown.append(f"{'*, ' * (p.kind is p.KEYWORD_ONLY)}{p.name}: {kind}{default}")
    result = signature.return_annotation.split(" | ")[0 if numbers else -1]
    summary = inspect.getdoc(function).splitlines()[0]
    return f'def {name}({", ".join(shown)}) -> {result}: """{summary}"""'


def stub() -> str:
    """Return the stub that shows editors and type checkers the functions made from a table."""
    functions = {name: getattr(_families, name) for name in _families.__all__}
    lines = [f"__all__ = {list(functions)!r}"]
    for name, function in sorted(functions.items(), key=lambda item: item[0] != item[1].__name__):
        if name != function.__name__:
            lines.append(f"{name} = {function.__name__}")
            continue
        if "|" in function.__annotations__["return"]:
            lines += ["@overload", _declaration(name, function, True), "@overload"]
        lines.append(_declaration(name, function, False))
    return _STUB_HEAD + "\n".join(lines) + "\n"


if __name__ == "__main__":
    STUB.write_text(stub(), encoding="utf-8")
