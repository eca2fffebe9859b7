"""Hierarchical portfolios from their definition, one node and one claim at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any

Nodes = dict[str, Sequence[int]]


def branches(nodes: Nodes) -> list[list[tuple[int, int]]]:
    """Return each last node's line of ancestors, as their places in their level and family."""
    lines: list[list[tuple[int, int]]] = [[]]
    for children in nodes.values():
        grown: list[list[tuple[int, int]]] = []
        for line, count in zip(lines, children, strict=True):
            for label in range(1, count + 1):
                grown.append([*line, (len(grown), label)])
        lines = grown
    return lines


def parameters(
    nodes: Nodes, level: str, needed: str, values: Sequence[float], repeats: Sequence[int] | None
) -> list[float]:
    """Return the value of a higher level, or the weight, that each draw of a level depends on."""
    names = list(nodes)[: list(nodes).index(level) + 1]
    depth = -1 if needed == "weights" else names.index(needed)
    each = [values[line[depth][0]] for line in branches({name: nodes[name] for name in names})]
    if repeats is None:
        return each
    return [value for value, count in zip(each, repeats, strict=True) for _ in range(count)]


def cells(nodes: Nodes, values: Sequence[Any]) -> list[tuple[dict[str, int], list[Any]]]:
    """Return each contract's labels, and its value in each period or else None."""
    *upper, lengths = nodes.values()
    names = list(nodes)[:-1]
    lines = branches(dict(zip(names, upper, strict=True)))
    out, remaining = [], iter(values)
    for line, length in zip(lines, lengths, strict=True):
        labels = {name: label for name, (_, label) in zip(names, line, strict=True)}
        row = [next(remaining) if t < length else None for t in range(max(lengths))]
        out.append((labels or {"node": 1}, row))
    return out


def _groups(table: list[Any], by: Sequence[str]) -> dict[tuple[int, ...], list[list[Any]]]:
    groups: dict[tuple[int, ...], list[list[Any]]] = {}
    for labels, row in table:
        groups.setdefault(tuple(labels[name] for name in by if name in labels), []).append(row)
    return groups


def summarised(
    table: list[Any], by: Sequence[str], time: str, figure: Callable[[list[Any]], float], keys: bool
) -> list[float]:
    """Return a table row by row: each group's labels, and a figure of its cells."""
    out: list[float] = []
    for key, rows in _groups(table, by).items():
        parts = zip(*rows, strict=True) if time in by else [[c for row in rows for c in row]]
        out += [*key * keys, *(figure(list(part)) for part in parts)]
    return out


def listed(
    table: list[Any], by: Sequence[str], time: str, periods: Sequence[int], keys: bool
) -> list[float]:
    """Return a table row by row: each group's labels and claims, or a column for each period."""
    if time in by:
        columns = [[x for _, row in table for x in row[t] or ()] for t in range(len(table[0][1]))]
        return [row[t] for row in zip_longest(*columns, fillvalue=math.nan) for t in periods]
    claims = {
        key: [x for t in periods for row in rows for x in row[t] or ()]
        for key, rows in _groups(table, by).items()
    }
    width = max(map(len, claims.values()))
    return [
        x
        for key, own in claims.items()
        for x in (*key * keys, *own, *[math.nan] * (width - len(own)))
    ]
