"""Lines whose h-th claims are combinations of the same draws: Rudolph's Assumption 5.20."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyactuar import lattice
from pyactuar._core import Array, checks
from pyactuar.counts._base import Count, as_count
from pyactuar.lattice import resized
from pyactuar.models._lattice_model import DEFAULT_TOL, solve
from pyactuar.models.portfolio import _series
from pyactuar.models.portfolio._claims import Integers, Linear
from pyactuar.models.portfolio._grid import choose_step
from pyactuar.models.portfolio._inputs import _scenario_probabilities
from pyactuar.models.portfolio._severities import Components, listed
from pyactuar.models.portfolio._sizes import Size, on_lattice
from pyactuar.results import LatticeDistribution, LatticeModel

_MOST_PRODUCTS = 200_000


def compound_paired(
    counts: Sequence[Any],
    components: Sequence[Any],
    weights: ArrayLike,
    scenario_probabilities: ArrayLike | None = None,
    *,
    step: float | None = None,
    nodes: int | None = None,
    tol: float = DEFAULT_TOL,
) -> LatticeDistribution:
    """Return the total loss of lines whose first claims share their draws, and second, and so on.

    Line i has N_i claims. Its h-th claim costs the sum over l of ``weights[i, l]`` Z[l, h], where
    the Z[l, h] are independent draws of component l, the same for every line.

    Parameters
    ----------
    counts : sequence
        One count a line. They are independent; a Poisson mixture is `counts.MixedPoisson`.
    components : sequence
        The distributions of the components: vectors or distribution objects.
    weights : array_like
        Whole numbers, of shape (lines, components) or (scenarios, lines, components).
    scenario_probabilities : array_like, optional
        Needed with more than one scenario.
    step : float, optional
        As in `Portfolio`.
    nodes, tol
        As in `compound`.

    Notes
    -----
    The sum is no compound Poisson one. It is built claim by claim, for each set of lines that
    still have claims. That takes 2^lines convolutions for each possible claim, and more than
    200,000 are refused.

    References
    ----------
    C. Rudolph (2014), A Generalization of Panjer's Recursion for Dependent Claim Numbers and an
    Approximation of Poisson Mixture Models, TU Wien. Assumption 5.20.

    Examples
    --------
    Two lines have one claim each, and both cost the same draw of 1 or 2.

    >>> from pyactuar import counts
    >>> one = counts.Table([0, 1])
    >>> compound_paired([one, one], [[0, 0.5, 0.5]], [[1], [1]]).probabilities
    array([0. , 0. , 0.5, 0. , 0.5])
    """
    given = listed("counts", counts, "one count a line")
    lines = [as_count(count, f"counts[{i}]") for i, count in enumerate(given)]
    table = checks.floats("weights", weights)
    if table.ndim not in (2, 3) or table.shape[-2] != len(lines) or not table.size:
        raise ValueError(
            f"weights has shape {table.shape} for {len(lines)} counts: give one row a line and "
            "one column a component, or one such table a scenario."
        )
    parts = Components(components, dict(enumerate(table.reshape(-1, table.shape[-1]))))
    whole = parts.weights.reshape(-1, *table.shape[-2:])
    chances = _scenario_probabilities(scenario_probabilities, {"weights": len(whole)})
    if nodes is not None:
        nodes = checks.whole("nodes", nodes, at_least=1)
    tol = checks.number("tol", tol, above=0, below=1)
    tables = _tables(lines, len(chances))
    if step is None:
        step = choose_step([(parts,)], np.array([max(count.mean() for count in lines)]))
    step = checks.number("step", step, above=0)
    sizes = tuple(on_lattice(size, step) for size in parts.components)
    whole = np.broadcast_to(whole, (len(chances), *whole.shape[1:]))
    model = _PairedModel(tables, sizes, whole, chances, step)
    exact = not model.unreachable
    return solve(model, tol=tol, nodes=nodes, label="Paired claims", exact_moments=exact)


def _tables(counts: list[Count], scenarios: int) -> list[Array]:
    """Return each count's probabilities, as far as they matter to the accuracy contract."""
    most = _MOST_PRODUCTS // (scenarios << len(counts))
    tables = []
    for i, count in enumerate(counts):
        n = min(64, most)
        while count.sf(n) > 1e-305:
            if n == most:
                raise ValueError(
                    f"counts[{i}]={count!r} can exceed {most:,} claims, the limit for "
                    f"{len(counts)} lines in {scenarios} scenarios: use fewer lines or claims, or "
                    "a Portfolio with Components."
                )
            n = min(2 * n, most)
        tables.append(np.trim_zeros(count.pmf(np.arange(n + 1)), "b"))
    return tables


@dataclass
class _PairedModel(LatticeModel):
    tables: list[Array]
    sizes: tuple[Size, ...]
    weights: Integers  # (scenarios, lines, components)
    chances: Array
    step: float = 1.0

    def __post_init__(self) -> None:
        self.span = 1 + int((self.weights.sum(axis=1) @ [s.extent for s in self.sizes]).max())
        if any(size.deficit for size in self.sizes):
            reached = self._total(lambda claim: np.array([1 - claim.deficit]), np.multiply, 1)
            self.unreachable = max(0.0, 1 - float(reached[0]))

    def probabilities(self, n: int, mass: float | None = None) -> Array:
        return self._total(
            lambda claim: claim.masses((0,), (n,))[0], lambda x, y: lattice.convolve(x, y, n), n
        )

    def moment(self, k: int) -> float:
        series = self._first_moments if k <= 3 else self._moment_series(k)
        return float(series[k]) * math.factorial(k)

    @cached_property
    def _first_moments(self) -> Array:
        return self._moment_series(3)

    def _moment_series(self, k: int) -> Array:
        return self._total(lambda claim: claim.series((0,), (k + 1,)), _series.product, k + 1)

    def bracket(self) -> tuple[LatticeModel, LatticeModel] | None:
        if all(size.exact for size in self.sizes):
            return None
        below, above = (tuple(s.moved(way) for s in self.sizes) for way in ("upper", "lower"))
        return replace(self, sizes=below), replace(self, sizes=above)

    def _total(
        self, series: Callable[[Linear], Array], times: Callable[[Array, Array], Array], n: int
    ) -> Array:
        """Return a generating function of the total, from that of one round of claims."""

        @cache
        def round_of(scenario: int, lines: frozenset[int]) -> Array | None:
            weights = self.weights[scenario, list(lines)].sum(axis=0)
            used = np.flatnonzero(weights)
            sizes = tuple(self.sizes[k] for k in used)
            return series(Linear(sizes, weights[used, None], self.step)) if sizes else None

        total = np.zeros(n)
        for scenario in np.flatnonzero(self.chances).tolist():
            # By the set of lines that go on; a line brings in P(N = h) when it stops after round h.
            states = {frozenset(range(len(self.tables))): resized(self.chances[scenario, None], n)}
            for h in range(max(map(len, self.tables))):
                for line, table in enumerate(self.tables):
                    for lines in [lines for lines in states if line in lines]:
                        if table[h]:
                            rest = lines - {line}
                            states[rest] = states.get(rest, 0.0) + table[h] * states[lines]
                        if h + 1 == len(table):
                            del states[lines]
                total += states.pop(frozenset(), 0.0)
                for lines, values in states.items():
                    if (claim := round_of(scenario, lines)) is not None:
                        states[lines] = times(values, claim)
        return total
