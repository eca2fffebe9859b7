"""Lines whose h-th claims are combinations of the same draws: Rudolph's Assumption 5.20."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyactuar import grids, lattice, results
from pyactuar._core import Array, Call, checks, made_by, working
from pyactuar.counts import Count, as_count
from pyactuar.lattice import resized
from pyactuar.models._lattice_model import DEFAULT_TOL, solve
from pyactuar.models.portfolio import _result, _series
from pyactuar.models.portfolio._claims import Integers, Linear
from pyactuar.models.portfolio._inputs import _scenario_probabilities, sets_lattice
from pyactuar.models.portfolio._severities import Components, listed
from pyactuar.models.portfolio._sizes import Size, on_lattice
from pyactuar.results import LatticeDistribution, LatticeModel

_MOST_PRODUCTS = 200_000


@working("Computing the distribution")
def compound_paired(
    counts: Sequence[Any],
    components: Sequence[Any],
    weights: ArrayLike,
    scenario_probabilities: ArrayLike | None = None,
    *,
    step: float | None = None,
    nodes: int | None = None,
    tol: float = DEFAULT_TOL,
    rtol: float = grids.DEFAULT_RTOL,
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
    nodes, tol, rtol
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
    each = listed("counts", counts, "one count a line")
    lines = [as_count(count, f"counts[{i}]") for i, count in enumerate(each)]
    table = checks.floats("weights", weights)
    if table.ndim not in (2, 3) or table.shape[-2] != len(lines) or not table.size:
        raise ValueError(
            f"weights has shape {table.shape} for {len(lines)} counts: give one row a line and "
            "one column a component, or one such table a scenario."
        )
    parts = Components(components, dict(enumerate(table.reshape(-1, table.shape[-1]))))
    whole = parts.weights.reshape(-1, *table.shape[-2:])
    chances = _scenario_probabilities(scenario_probabilities, {"weights": len(whole)})
    arguments = _result.checked(nodes, tol, rtol)
    tables = _tables(lines, len(chances))
    if step is not None or sets_lattice(parts):
        step = checks.number("step", 1.0 if step is None else step, above=0)
    sizes = tuple(on_lattice(size, step or 1.0) for size in parts.components)
    whole = np.broadcast_to(whole, (len(chances), *whole.shape[1:]))
    model, label = _PairedModel(tables, sizes, whole, chances, step or 1.0), "Paired claims"
    result: LatticeDistribution
    if step is None:
        result = results.planned(_Paired(model), label=label, **arguments)
    else:
        nodes, tol, exact = arguments["nodes"], arguments["tol"], not model.unreachable
        result = solve(model, tol=tol, nodes=nodes, label=label, exact_moments=exact)
    given: dict[str, Any] = {
        "counts": lines,
        "components": parts.components,
        "weights": whole.tolist(),
    }
    given |= {"scenario_probabilities": chances, "step": step}
    return made_by(result, Call("compound_paired", given | arguments))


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

    @property
    def rounds(self) -> bool:
        return not all(size.exact for size in self.sizes)

    def origin(self) -> grids.Model | None:
        return None if any(size.exact for size in self.sizes) else _Paired(self)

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
            # Round h adds the h-th claim of each line. There is one entry for each set of lines
            # that still have claims. A line that stops after round h contributes the factor P(N =
            # h).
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


class _Paired(grids.Model):
    """The same sum for the planner, which chooses the step."""

    def __init__(self, paired: _PairedModel) -> None:
        self._paired = paired
        used = np.ravel(paired.weights[paired.chances > 0].any(axis=(0, 1)))
        self._sizes = [size.model() for size, use in zip(paired.sizes, used, strict=True) if use]
        self._claims = max(float(np.arange(len(table)) @ table) for table in paired.tables)
        self.zero = self._of_all(lambda size: size.zero)
        self.positive = 1 - self.zero
        self.typical = max((size.typical for size in self._sizes), default=1.0) * max(
            self._claims, 1
        )
        self.discrete = all(size.discrete for size in self._sizes)

    def _of_all(self, chance: Callable[[grids.Model], float]) -> float:
        """Return the probability that something holds for every component that is drawn."""

        def of_round(claim: Linear) -> Array:
            return np.array([math.prod(chance(size.model()) for size in claim.sizes)])

        return float(self._paired._total(of_round, np.multiply, 1)[0])

    def graded(self, grid: grids.Grid) -> grids.Graded:
        def of_round(claim: Linear) -> Array:
            return claim.model((0,)).masses(grid._replace(depth=0))

        n = grid.nodes
        p = self._paired._total(of_round, lambda x, y: lattice.convolve(x, y, n), n)
        noise = sum(size.graded(grid._replace(depth=0)).noise for size in self._sizes)
        return grids.Graded([p], self._claims * noise, 8 * self._claims + 8)

    def moment(self, k: int) -> float:
        return self._paired.moment(k)

    def support(self) -> tuple[float, float]:
        paired = self._paired
        ends = np.array([size.model().support() for size in paired.sizes])
        numbers = np.array([np.flatnonzero(table)[[0, -1]] for table in paired.tables], dtype=float)
        # A table that ends only because its probabilities have become too small has no last count.
        numbers[[table[-1] < 1e-250 for table in paired.tables], 1] = np.inf
        weights = paired.weights[paired.chances > 0].astype(float)
        low, high = (_series.dot(_series.dot(weights, ends[:, i]), numbers[:, i]) for i in (0, 1))
        return float(low.min()), float(high.max())

    def large(self, amount: float, k: int) -> float:
        paired, total = self._paired, 0.0
        longest = max(map(len, paired.tables))
        reached = np.array([grids.sums_from(resized(t, longest))[1:-1] for t in paired.tables])
        for chance, weights in zip(paired.chances, paired.weights, strict=True):
            for size, column in zip(paired.sizes, weights.T, strict=True):
                # Each draw is taken by at least the one line that makes the most of it.
                each = (
                    tails.sum() * grids.Multiple(size.model(), w).large(amount, k)
                    for w, tails in zip(column.tolist(), reached, strict=True)
                    if w and tails.any() and chance
                )
                total += chance * max(each, default=0.0)
        return total if k else total / (1 + total)

    def work(self, nodes: int) -> float:
        tables = self._paired.tables
        return len(self._paired.chances) * max(map(len, tables)) * 2 ** len(tables) / 4

    def combs(self) -> list[grids.Comb]:
        return [comb for size in self._sizes for comb in size.combs()]

    def atomic(self, top: float) -> grids.Model | None:
        return self if self.discrete else None

    def generators(self, top: float) -> Array:
        return np.concatenate([np.zeros(0), *(size.generators(math.inf) for size in self._sizes)])
