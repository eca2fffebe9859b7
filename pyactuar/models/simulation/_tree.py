"""The shape of a hierarchical portfolio: its levels, contracts and periods."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyactuar._core import Array, checks, frozen

Positions = NDArray[np.intp]
MOST_VALUES = 2**27


def check_size(what: str, size: float, cure: str) -> None:
    """Refuse to hold more than the limit of numbers."""
    if size > MOST_VALUES:
        raise ValueError(f"{what} needs {size:,.0f} values, above the limit of 2^27: {cure}.")


def ranks(sizes: Positions) -> Positions:
    """Return 0, 1, ..., size - 1 for each of the sizes in turn."""
    return np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)


def padded(values: Array, groups: Positions, size: int) -> Array:
    """Return a row for each group with its values in their order, filled up with NaN."""
    lengths = np.bincount(groups, minlength=size)
    width = int(lengths.max(initial=0))
    check_size("A table of the claims", size * width, "use claims(), which has a row for each")
    out = np.full((size, width), np.nan)
    out[np.arange(width) < lengths[:, None]] = values[np.argsort(groups, kind="stable")]
    return out


class Tree:
    """The nodes of a portfolio. The last level is time, and the one above it the contracts.

    A *cell* is one period of one contract. Cells are in the order of the contracts, then of time.

    Attributes
    ----------
    children : dict
        For each level, the number of its nodes under each node of the level above.
    labels : dict
        For each level but the last, the number within its parent of each contract's node there.
    contract, period : numpy.ndarray
        The contract and the period of each cell, counted from 0.
    """

    def __init__(self, nodes: Any) -> None:
        if isinstance(nodes, (int, float, np.number)):  # periods alone, which R calls X
            nodes = {"X": nodes}
        if not (isinstance(nodes, Mapping) and nodes and all(isinstance(k, str) for k in nodes)):
            raise TypeError(
                f"nodes={checks.show(nodes)} does not name the levels: give a dict from the top "
                'down, such as {"cohort": 2, "contract": [4, 3], "year": 5}.'
            )
        self.children: dict[str, Positions] = {}
        self.labels: dict[str, Positions] = {}
        self.time, parents = list(nodes)[-1], 1
        for name, given in nodes.items():
            numbers = _numbers(name, given, parents)
            self.children[name], parents = frozen(numbers), int(numbers.sum())
            if name != self.time:
                self.labels = {k: np.repeat(v, numbers) for k, v in self.labels.items()}
                self.labels[name] = ranks(numbers) + 1
        self.lengths = self.children[self.time]
        self.labels = self.labels or {"node": np.ones(1, dtype=np.intp)}
        self.contract = np.repeat(np.arange(self.lengths.size), self.lengths)
        self.period, self.periods = ranks(self.lengths), int(self.lengths.max())

    def cell_weights(self, weights: Any) -> Array:
        """Return a weight for each cell, from a list that is recycled or from a table."""
        w, cells = checks.floats("weights", weights), self.contract.size
        if w.shape == (self.lengths.size, self.periods):
            w = w[self.contract, self.period]
        if w.ndim > 1 or not w.size or cells % w.size:
            raise ValueError(
                f"weights has shape {w.shape}: give {cells:,} values, one for each period of each "
                f"contract in turn, or a table of shape {(self.lengths.size, self.periods)}."
            )
        return np.tile(
            checks.parameter("weights", checks.vector("weights", w), at_least=0), cells // w.size
        )

    def grouped(self, names: list[str]) -> tuple[Positions, dict[str, Positions]]:
        """Return each contract's group under these labels, and the labels of the groups."""
        import pandas as pd

        group = np.zeros(self.lengths.size, dtype=np.intp)
        if set(names) == set(self.labels):
            return np.arange(group.size), {name: self.labels[name] for name in names}
        for name in names:
            group = pd.factorize(group * (self.labels[name].max() + 1) + self.labels[name])[0]
        member = np.empty(group.max() + 1, dtype=np.intp)
        member[group] = np.arange(group.size)
        return group, {name: self.labels[name][member] for name in names}


def _numbers(level: str, given: Any, parents: int) -> Positions:
    """Return the number of children of each parent. As in R, a short list is recycled."""
    name = f"nodes[{level!r}]"
    numbers = checks.vector(name, given)
    checks.whole(name, numbers[((numbers < 0) | (numbers % 1 > 0)).argmax()])
    if numbers.size > parents:
        raise ValueError(
            f"{name} has {numbers.size:,} entries, and the level above has {parents:,} "
            f"node{'s' * (parents > 1)}: give one number, or one for each of those."
        )
    numbers = np.tile(numbers, -(-parents // numbers.size))[:parents]
    check_size(name, numbers.sum(), "simulate a smaller portfolio")
    if not numbers.any():
        raise ValueError(f"{name} is 0 throughout: give the level at least one node.")
    return numbers.astype(np.intp)
