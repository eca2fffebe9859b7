"""Simulating the claims of a hierarchical portfolio."""

from __future__ import annotations

from typing import Any

import numpy as np

from pyactuar._core import Seed, checks, warn
from pyactuar.models.simulation._book import SimulatedPortfolio
from pyactuar.models.simulation._levels import Hierarchy
from pyactuar.models.simulation._sampler import claim_counts, sum_claims
from pyactuar.models.simulation._tree import Tree, check_size


def simulate_portfolio(
    nodes: Any, count: Any, severity: Any, weights: Any, seed: Seed
) -> SimulatedPortfolio:
    """Draw one parameter for each node, then each period's number of claims, then the claims."""
    tree, rng = Tree(nodes), checks.generator(seed)
    if count is None and severity is None:
        raise TypeError("model_freq and model_sev are both missing: give at least one.")
    models = [
        None if source is None else Hierarchy(name, source, list(tree.children), weighted=True)
        for name, source in (("model_freq", count), ("model_sev", severity))
    ]
    given = {} if weights is None else {"weights": tree.cell_weights(weights)}
    for model in filter(None, models):
        if "weights" in model.last.needs and not given:
            raise TypeError(f"weights is missing: {model.last.name} needs it.")
        if seed is not None and not model.seeded:
            warn(
                f"seed has no effect on a level of {model.name} that takes no generator: give it "
                "the argument rng, and draw from that."
            )
    frequency, sizes = models
    numbers = np.ones(tree.contract.size)
    if frequency:
        above = frequency.in_tree(tree.children, rng) | given
        numbers = claim_counts(frequency.last(numbers.size, rng, above))
    check_size("The portfolio's claims", numbers.sum(), "simulate fewer, or use aggregateDist")
    batches = [np.zeros(0) if sizes else np.ones(int(numbers.sum()))]
    if sizes:
        above = sizes.in_tree(tree.children, rng) | given
        needed = {name: above[name] for name in sizes.last.needs.values()}
        sum_claims(numbers, sizes.last, rng, batches, given=needed)
    amounts = np.concatenate(batches)
    return SimulatedPortfolio(tree.children, numbers, amounts, given.get("weights"))
