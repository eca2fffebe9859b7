"""A portfolio's experience: a tree of contracts, and a ratio and a weight for each period."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyactuar._core import Array, checks

if TYPE_CHECKING:
    import pandas as pd

Positions = NDArray[np.intp]


def totals(groups: Positions, values: NDArray[Any] | None, size: int) -> Array:
    """Return the sum of the values in each of ``size`` groups, or without values their number."""
    return np.bincount(groups, values, size).astype(float, copy=False)


class Level(NamedTuple):
    """The nodes of one level: their labels, and where each one's parent is in the level above."""

    name: str
    labels: pd.Index
    parents: Positions

    def take(self, positions: Positions) -> Level:
        """Return the level with these nodes, in this order."""
        return Level(self.name, self.labels.take(positions), self.parents[positions])


class Experience(NamedTuple):
    """The levels, from the top down to the contracts, and one entry for each observed period."""

    levels: list[Level]
    contracts: Positions
    ratios: Array
    weights: Array

    def by_contract(self, values: NDArray[Any] | None = None) -> Array:
        """Return each contract's sum of some values, or its number of periods."""
        return totals(self.contracts, values, len(self.levels[-1].labels))


def top_name(levels: list[str]) -> str:
    """Return the name of the root of the tree, which is R's unless a level has taken it."""
    name = "portfolio"
    while name in levels:
        name = f"whole {name}"
    return name


def classify(labels: pd.DataFrame) -> tuple[list[Level], Positions]:
    """Return the tree that these columns describe, and the contract of each row.

    A node is known by its own label and those above it, so a label may be used again under another
    parent. Contracts are in the order of their first rows, and the nodes above them are sorted.
    """
    import pandas as pd

    levels: list[Level] = []
    node = np.zeros(len(labels), dtype=np.intp)
    codes, distinct = [], []
    for depth, (name, column) in enumerate(labels.items(), 1):
        above = depth < labels.shape[1]
        own, values = pd.factorize(column, sort=above)
        if own.min() < 0:
            raise ValueError(
                f"The column {name!r} is empty in the row "
                f"{checks.show(labels.index[own.argmin()])}: give every row a label, or drop it."
            )
        codes.append(own)
        distinct.append(values)
        parents = node
        node = pd.factorize(parents * len(values) + own, sort=above)[0] if levels else own
        row = np.empty(node.max() + 1, dtype=np.intp)
        row[node] = np.arange(node.size)
        if levels:
            names = [*(level.name for level in levels), str(name)]
            index = pd.MultiIndex(
                distinct, [c[row] for c in codes], names=names, verify_integrity=False
            )
        else:
            index = pd.Index(values, name=str(name))
        levels.append(Level(str(name), index, parents[row]))
    return levels, node
