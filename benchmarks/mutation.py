"""Spoiling a verified statement of a port, to see whether the proof notices.

A mutant that is still called verified is run beside the true port, without R and without the
proof's code. If any variable or printed value then differs, the proof has missed it.
"""

import ast
import contextlib
import dataclasses
import io
import random
from collections.abc import Iterator

import numpy as np

from r_compat import _port

_SWAPS = {
    **{ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.Pow: ast.Mult},
    **{ast.Lt: ast.GtE, ast.Gt: ast.LtE, ast.LtE: ast.Gt, ast.GtE: ast.Lt, ast.Eq: ast.NotEq},
}
# A seed changes the draws and nothing else. The others call R, draw, write or read the clock.
_LEFT_ALONE = ("default_rng(", "r_session.run(", "plt.", "to_csv(", "perf_counter(")


def _places(statement: ast.stmt) -> list[ast.AST]:
    return [
        node
        for node in ast.walk(statement)
        if (isinstance(node, ast.Constant) and isinstance(node.value, (int, float)))
        or (isinstance(node, ast.BinOp) and type(node.op) in _SWAPS)
        or (isinstance(node, ast.Compare) and type(node.ops[0]) in _SWAPS)
    ]


def _spoil(node: ast.AST) -> None:
    if isinstance(node, ast.BinOp):
        node.op = _SWAPS[type(node.op)]()
    elif isinstance(node, ast.Compare):
        node.ops[0] = _SWAPS[type(node.ops[0])]()
    elif isinstance(node.value, bool):
        node.value = not node.value
    else:
        node.value = node.value + 1 if isinstance(node.value, int) else node.value * 1.001


def _numbers(value: object) -> list:
    if isinstance(value, tuple) and [type(part) for part in value] == [float, float]:
        return _numbers(value[0])  # an integral, with SciPy's estimate of its error
    if isinstance(value, (dict, list, tuple)) and not hasattr(value, "x"):
        items = value.values() if isinstance(value, dict) else value
        return [part for item in items for part in _numbers(item)]
    for name in "probabilities", "amounts", "counts", "estimate", "x", "root":
        if hasattr(value, name) and not hasattr(value, "iloc"):
            return _numbers(getattr(value, name))
    if isinstance(value, (int, float, str, np.generic, np.ndarray)) or hasattr(value, "iloc"):
        array = np.array(value)
        return [array.astype(complex) if array.dtype.kind in "biufc" else array.astype(str)]
    return []


def _trace(body: list[ast.stmt]) -> list:
    """Return every variable after each statement, and all that is printed."""
    seen: list = []
    space = {"print": lambda *values, **options: seen.extend(_numbers(list(values)))}
    for statement in body:
        if not any(word in ast.unparse(statement) for word in _LEFT_ALONE[1:]):
            with contextlib.suppress(Exception), contextlib.redirect_stdout(io.StringIO()):
                exec(compile(ast.Module([statement], []), "port", "exec"), space)
            seen += _numbers([value for name, value in space.items() if not name.startswith("__")])
    return seen


def _is_same(a: np.ndarray, b: np.ndarray) -> bool:
    if a.shape != b.shape or a.dtype.kind != b.dtype.kind:
        return False
    return np.allclose(a, b, 1e-6, 1e-12, True) if a.dtype.kind == "c" else bool((a == b).all())


def outcomes(port: _port.Port, most: int) -> Iterator[tuple[str, str]]:
    """Yield "caught", "harmless" or "missed" for some mutants, with each one's code."""
    true = ast.parse(port.source.text).body
    places = [
        (index, i, k)
        for index, entry in enumerate(port.report["statements"])
        if entry["status"] == "verified"
        and not any(word in entry["python"] for word in _LEFT_ALONE)
        for i in port.source.spans[index]
        for k in range(len(_places(true[i])))
    ]
    for index, i, k in random.Random(1).sample(places, min(most, len(places))):
        tree = ast.parse(port.source.text)
        _spoil(_places(tree.body[i])[k])
        # A function is judged by the statements that use it. Any other needs no later one.
        end = None if port.findings[index].uncompared else index + 1
        source = dataclasses.replace(
            port.source, text=ast.unparse(tree), spans=port.source.spans[:end]
        )
        part = dataclasses.replace(port, statements=port.statements[:end], pieces=port.pieces[:end])
        findings = part.proved(source, runs_r=False, asks_referee=False, least_seconds=2)
        outcome = "caught"
        if part.statuses(findings)[index][0] == "verified":
            last = None if end is None else source.spans[-1].stop
            with np.errstate(all="ignore"):
                before, after = _trace(true[:last]), _trace(tree.body[:last])
            is_same = len(before) == len(after) and all(map(_is_same, before, after))
            outcome = "harmless" if is_same else "missed"
        yield outcome, ast.unparse(tree.body[i])
