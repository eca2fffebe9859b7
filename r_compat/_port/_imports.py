"""The names that a port takes from libraries, and its import statements."""

from __future__ import annotations

import ast
import io
import re
import tokenize
from collections import defaultdict

_PREFIXES = {
    "_pa": "pyactuar",
    "_rb": "pyactuar.rbase",
    "_sp": "scipy",
    "_copy": "copy",
    "_mpl": "matplotlib.colors",
    "_time": "time",
}
_DOTTED = re.compile(r"_sp\.\w+\.\w+|(?:_pa|_rb|_copy|_mpl|_time)\.\w+")
_STANDARD = ("functools", "io", "itertools", "os", "re", "sys", "warnings")
_WHOLE = {
    **{name: f"import {name}" for name in _STANDARD},
    "plt": "import matplotlib.pyplot as plt",
    "np": "import numpy as np",
    "pd": "import pandas as pd",
    "pyactuar": "import pyactuar",
}
_SINGLE = {"Path": "pathlib", "default_rng": "numpy.random", "RSession": "r_compat"}


class Imports:
    """``taken`` are the script's own names, which no import may hide."""

    def __init__(self, taken: set[str]) -> None:
        self._taken = taken
        self._local: dict[tuple[str, str], str] = {}

    def _name(self, dotted: str) -> str:
        prefix, *middle, name = dotted.split(".")
        key = ".".join([_PREFIXES[prefix], *middle]), name
        if key not in self._local:
            local = name
            while local in self._taken or local in self._local.values():
                local = f"{key[0].rpartition('.')[2]}_{name}" if local == name else local + "_"
            self._local[key] = local
        return self._local[key]

    def resolved(self, code: str) -> str:
        """Return code with ``seq`` for ``_pa.seq``. Strings and comments stay as they are."""
        lines = code.split("\n")
        tokens = list(tokenize.generate_tokens(io.StringIO(code + "\n", newline="\n").readline))
        edits = []
        for token in tokens:
            row, start = token.start
            if token.type == tokenize.NAME and (found := _DOTTED.match(lines[row - 1], start)):
                edits.append((row - 1, start, found.end(), self._name(found[0])))
            elif token.type == tokenize.STRING and token.string[0] == "f":
                edits.append((row - 1, start, token.end[1], self._in_f_string(token.string)))
        for row, start, end, text in reversed(edits):
            lines[row] = lines[row][:start] + text + lines[row][end:]
        return "\n".join(lines)

    def _in_f_string(self, text: str) -> str:
        name = self._name

        class Shorten(ast.NodeTransformer):
            def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
                dotted = ast.unparse(node)
                return (
                    ast.Name(name(dotted))
                    if _DOTTED.fullmatch(dotted)
                    else self.generic_visit(node)
                )

        return ast.unparse(Shorten().visit(ast.parse(text, mode="eval")))

    def statements(self, code: str) -> str:
        """Return the imports that resolved code needs, in isort's order."""
        used = {node.id for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)}
        by_module = defaultdict(list)
        local = {**self._local, **{(module, name): name for name, module in _SINGLE.items()}}
        for (module, name), alias in sorted(local.items()):
            if alias in used:
                by_module[module].append(name if alias == name else f"{name} as {alias}")
        groups: list[list[str]] = [[], [], []]
        for name, line in _WHOLE.items():
            groups[(name not in _STANDARD) + (name == "pyactuar")] += [line] * (name in used)
        for module, names in by_module.items():
            group = (
                0
                if module in ("copy", "pathlib", "time")
                else 2
                if module.startswith(("py", "r_"))
                else 1
            )
            groups[group].append(f"from {module} import {', '.join(names)}")
        return "\n\n".join("\n".join(group) for group in groups if group)
