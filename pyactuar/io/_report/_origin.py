"""Where a report comes from: the versions, and the command or the code that makes it again."""

import datetime
import hashlib
import inspect
import keyword
import operator
import os
import platform
import re
import shlex
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from pyactuar._core import Value, blocks, call_of, checks
from pyactuar._core.blocks import Table
from pyactuar.io._saving import real_path
from pyactuar.lattice import engine_name

_PARTS = {"severity"}  # a public function, but in a call the name of a part in `pyactuar.pickles`
_MOST_LISTED = 200  # numbers of an array that are written out in code


def versions(more: Sequence[tuple[str, str]] = ()) -> Table:
    """Return the versions of what a report rests on, and the time."""
    from importlib import metadata

    now = datetime.datetime.now(datetime.timezone.utc)
    return Table(
        [
            ("pyactuar", f"{sys.modules['pyactuar'].__version__} ({engine_name()})"),
            *more,
            ("Python", f"{platform.python_version()}, on {platform.system()} {platform.machine()}"),
            *((name, metadata.version(name.lower())) for name in ("NumPy", "SciPy", "pandas")),
            ("Written", f"{now:%Y-%m-%d %H:%M} UTC"),
        ]
    )


def fingerprint(name: str) -> str | None:
    """Return the SHA-256 of a file, or None for what cannot be read twice, such as a pipe."""
    path, digest = real_path(name), hashlib.sha256()
    if name == "-" or not path.is_file():
        return None
    with path.open("rb") as file:
        while piece := file.read(2**22):
            digest.update(piece)
    return digest.hexdigest()


def command_line(words: Sequence[str], windows: bool = os.name == "nt") -> str:
    """Return a command as it is typed in a POSIX shell, or on Windows in PowerShell."""
    return " ".join(map(_for_powershell if windows else _for_posix, words))


def _for_posix(word: str) -> str:
    if blocks.visible(word) == word:
        return shlex.quote(word)
    plain = set(range(32, 127)) - set(b"'\\")
    return "$'" + "".join(chr(b) if b in plain else f"\\{b:03o}" for b in os.fsencode(word)) + "'"


def _for_powershell(word: str) -> str:
    if re.fullmatch(r"--?[a-z][a-z-]*|[\w.][\w./\\:=%-]*", word, re.ASCII):
        return word
    return "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", word) + "'"


def python_code(loss: Any, levels: Sequence[float]) -> str:
    """Return code that makes a loss again. Long inputs are named in comments, and left out."""
    code = _Code()
    expression = code.of(loss, "loss")
    if expression == "loss":
        return "# This loss does not know how it was made. write_report takes your code as code=."
    lines = ["import pyactuar as pa", *["from math import inf, nan"] * code.needs_math, ""]
    lines += [f"# Set {name} first: it is {what}." for name, what in code.missing.items()]
    return "\n".join([*lines, f"loss = {expression}", f"print(loss.accuracy({list(levels)}))"])


class _Code:
    """Writes objects as the public calls that make them."""

    def __init__(self) -> None:
        self.missing: dict[str, str] = {}
        self.needs_math = False

    def of(self, value: Any, name: str) -> str:
        """Return an expression, or else a variable that is named after the argument."""
        if isinstance(value, np.ndarray | np.generic) and value.size <= _MOST_LISTED:
            value = value.tolist()
        if value is None or type(value) in (bool, int, float, str):
            self.needs_math |= isinstance(value, float) and not np.isfinite(value)
            return repr(value)
        if isinstance(value, list | tuple) and len(value) <= _MOST_LISTED:
            items = ", ".join(self.of(item, name) for item in value)
            return f"[{items}]" if isinstance(value, list) else f"({items}{',' * bool(items)})"
        if isinstance(value, dict) and len(value) <= _MOST_LISTED:
            pairs = (f"{self.of(k, name)}: {self.of(v, name)}" for k, v in value.items())
            return f"{{{', '.join(pairs)}}}"
        if isinstance(value, Value) and (text := self._call(value, name)):
            return text
        name = name if name.isidentifier() and not keyword.iskeyword(name) else "given"
        while name in self.missing:
            name += "_"
        self.missing[name] = blocks.visible(described(value))
        return name

    def _call(self, value: Value, name: str) -> str | None:
        if (call := call_of(value)) is None:
            return None
        given = call.arguments
        if call.name == "attribute":
            return f"{self.of(given['owner'], name)}.{given['name']}"
        if call.name == "sum":
            return f"({' + '.join(self.of(term, 'term') for term in given['terms'])})"
        if call.name == "recursion":
            return self._recursion(given)
        if call.receiver is not None:
            owner, start = call.receiver, self.of(call.receiver, name)
        elif "." in call.name or call.name in set(sys.modules["pyactuar"].__all__) - _PARTS:
            owner, start = sys.modules["pyactuar"], "pa"
        else:
            return None
        known = inspect.signature(operator.attrgetter(call.name)(owner)).parameters
        usual = {key for key, parameter in known.items() if parameter.default is None}
        words = (f"{k}={self.of(v, k)}" for k, v in given.items() if not (v is None and k in usual))
        return f"{start}.{call.name}({', '.join(words)})"

    def _recursion(self, given: dict[str, Any]) -> str:
        names = {"count": "model_freq", "severity": "model_sev", "step": "x_scale"}
        names |= {"doublings": "convolve", "tol": "tol", "maxit": "maxit", "stable": "stable"}
        words = (f"{name}={self.of(given[key], name)}" for key, name in names.items())
        return f"pa.aggregateDist('recursive', {', '.join(words)})"


def described(value: Any) -> str:
    """Return a few words for an input that is too long to show."""
    if hasattr(value, "columns"):
        source = value.attrs.get("source")
        return f"a table of {len(value):,} rows" + (f", read from {source}" if source else "")
    if isinstance(value, np.ndarray) and value.size > 6:
        return f"{value.size:,} numbers"
    if isinstance(value, np.ndarray):
        return checks.show(value.tolist())
    if (family := getattr(value, "dist", None)) is not None and hasattr(value, "kwds"):
        words = [*map(repr, value.args), *(f"{k}={v!r}" for k, v in value.kwds.items())]
        return f"scipy.stats.{family.name}({', '.join(words)})"
    return repr(value) if isinstance(value, Value) else checks.show(value)
