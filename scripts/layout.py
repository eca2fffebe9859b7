"""Count what tangles the packages, and the lines of source.

    python scripts/layout.py [--list] [FOLDER]

- A private import names a module or a name with a leading underscore inside another package.
  ``pyactuar._core`` and ``pyactuar._numerics`` themselves are there for all packages to use.
- A private attribute use reads ``x._name`` where only another package defines ``_name``.
- A circle is a group of modules that all reach each other through imports that run.
"""

import argparse
import ast
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import connected_components

_NAMED_TUPLES = {"_asdict", "_field_defaults", "_fields", "_make", "_replace"}


def _is_private(name: str) -> bool:
    return name.startswith("_") and not name.endswith("__")


def _package(module: str) -> str:
    return ".".join(module.split(".")[: 2 if module.startswith("pyactuar") else 1])


def _running(node: ast.AST) -> Iterator[ast.AST]:
    """Walk a tree, but not the blocks that only a type checker reads."""
    yield node
    typing = isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"
    for child in node.orelse if typing else ast.iter_child_nodes(node):
        yield from _running(child)


def _imported(node: ast.AST) -> list[str]:
    if isinstance(node, ast.ImportFrom):
        return [f"{node.module}.{alias.name}" for alias in node.names]
    return [alias.name for alias in node.names] if isinstance(node, ast.Import) else []


def private_imports(trees: dict[str, ast.AST]) -> Iterator[tuple[str, str]]:
    for module, tree in trees.items():
        for node in ast.walk(tree):
            for path in _imported(node):
                inner = path.split(".")[1:]
                inner = inner[1:] if inner[:1] in (["_core"], ["_numerics"]) else inner
                is_foreign = path.startswith("pyactuar.") and _package(path) != _package(module)
                if is_foreign and any(map(_is_private, inner)):
                    yield module, f"{node.lineno}: {path}"
                    break


def private_attributes(trees: dict[str, ast.AST]) -> Iterator[tuple[str, str]]:
    defined = defaultdict(set)
    for module, tree in trees.items():
        for node in ast.walk(tree):
            if isinstance(node, (ast.FunctionDef, ast.ClassDef)):
                defined[_package(module)].add(node.name)
            elif isinstance(getattr(node, "ctx", None), ast.Store):
                defined[_package(module)].add(getattr(node, "attr", getattr(node, "id", "")))
    for module, tree in trees.items():
        own = defined[_package(module)] | _NAMED_TUPLES
        for node in ast.walk(tree):
            is_foreign = isinstance(node, ast.Attribute) and node.attr not in own
            if is_foreign and _is_private(node.attr):
                owner = ast.unparse(node.value)
                if owner not in ("self", "cls", "super()", "sys"):
                    yield module, f"{node.lineno}: {owner}.{node.attr}"


def circles(trees: dict[str, ast.AST]) -> list[list[str]]:
    names = list(trees)
    edges = np.zeros((len(names), len(names)), bool)
    for i, tree in enumerate(trees.values()):
        for path in (path for node in _running(tree) for path in _imported(node)):
            target = path if path in trees else path.rpartition(".")[0]
            if target in trees:
                edges[i, names.index(target)] = True
    _, groups = connected_components(edges, connection="strong")
    found = [[names[i] for i in np.flatnonzero(groups == group)] for group in set(groups)]
    return [group for group in found if len(group) > 1]


def parsed(root: Path) -> dict[str, ast.AST]:
    """Return the tree of each module of the source, by name."""
    trees = {}
    for file in sorted([*root.glob("pyactuar/**/*.py"), *root.glob("r_compat/**/*.py")]):
        name = ".".join(file.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
        trees[name] = ast.parse(file.read_text(encoding="utf-8"))
    return trees


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parent.parent)
    parser.add_argument("--list", action="store_true", help="show each place")
    options = parser.parse_args()
    trees = parsed(options.folder)
    for count in private_imports, private_attributes:
        places = list(count(trees))
        by_package = Counter(_package(module) for module, _ in places)
        print(f"{count.__name__.replace('_', ' ')}: {len(places)}", dict(by_package))
        for module, place in places if options.list else ():
            print(f"    {module}:{place}")
    print("circles:", len(found := circles(trees)), *(f"\n    {', '.join(c)}" for c in found))
    for suffix in "py", "pyi":
        files = [
            f
            for top in ("pyactuar", "r_compat")
            for f in (options.folder / top).rglob(f"*.{suffix}")
        ]
        print(f"lines in .{suffix} files:", sum(f.read_bytes().count(b"\n") for f in files))


if __name__ == "__main__":
    main()
