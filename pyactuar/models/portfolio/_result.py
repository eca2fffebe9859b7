"""The distribution of a portfolio's total loss as a result."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar import grids, results
from pyactuar._core import Array, Runner, checks
from pyactuar._numerics.series import FULL_WORK, PART_WORK, affordable
from pyactuar.factors import mixing
from pyactuar.models._lattice_model import conclude, run, solve
from pyactuar.models.portfolio._claims import Linear
from pyactuar.models.portfolio._horizon import Horizon, likely_length
from pyactuar.results import LatticeDistribution, LatticeModel

MAX_ORDER = 100
_MAX_CONDITIONAL_ORDER = 8
_SLOW_NODES = 3 * 2**15  # what a factor that needs a long table sum is allowed in any case


class TotalModel(LatticeModel):
    """The known loss of a horizon plus the rest."""

    streams = True

    def __init__(self, horizon: Horizon, runner: Runner) -> None:
        self._horizon, self.runner = horizon, runner
        self.step = horizon.book.step
        self.unreachable = horizon.unreachable()
        self.span = max(1, horizon.book.extent())

    def probabilities(self, n: int, mass: float | None = None) -> Array:
        known = self._horizon.known
        if n <= known:
            return np.zeros(n)
        if mass is None:
            return np.pad(self._horizon.probabilities(n - known, self.runner), (known, 0))
        return np.pad(self._horizon.reach(mass, self.runner, n - known), (known, 0))

    @property
    def look_ahead(self) -> int | None:
        return self.nodes_within(PART_WORK)

    def nodes_within(self, work: float) -> int | None:
        """Return the knots that this much work buys, if a factor needs a long table sum."""
        book = self._horizon.book
        nodes = (node for root in book.forest.roots for node in root.family())
        if self._horizon.conditional or not any(mixing.is_slow(node.factor) for node in nodes):
            return None
        claims = {source.claim for scenario in book.scenarios for source in scenario.sources}
        sizes = [size for claim in claims if isinstance(claim, Linear) for size in claim.sizes]
        means = [size.moment(1) / self.step for size in sizes if not size.exact]
        return affordable(min(*means, 1e4), work) if means else None

    def size(self) -> tuple[float, float]:
        return self._cumulants[:2]

    def why_unreachable(self, name: str) -> tuple[str, str]:
        return "a severity vector sums to less than 1", "put the rest in its last entry"

    def moment(self, k: int) -> float:
        horizon = self._horizon
        if not horizon.conditional:
            checks.whole("k", k, at_most=MAX_ORDER)
            return horizon.book.marginal(1).moment([k])
        checks.whole("k", k, at_most=_MAX_CONDITIONAL_ORDER)
        later = horizon.book.later_moments(horizon.known, k).tolist()
        known = horizon.known * self.step
        terms = range(0 if known else k, k + 1)
        return sum(math.comb(k, i) * known ** (k - i) * later[i] for i in terms)

    def cumulants(self) -> tuple[float, float, float]:
        return self._cumulants

    def lattice_mean(self) -> float:
        return self._cumulants[0]

    def bracket(self) -> tuple[LatticeModel, LatticeModel] | None:
        book = self._horizon.book
        if book.on_lattice():
            return None
        if self._horizon.conditional:
            raise ValueError(
                "A conditional distribution has no bounds, as moving claims to the lattice changes "
                "the condition: compare the quantiles at two steps instead."
            )
        below, above = (TotalModel(Horizon(book.moved(m)), Runner()) for m in ("upper", "lower"))
        return below, above

    @property
    def rounds(self) -> bool:
        return not self._horizon.book.on_lattice()

    def origin(self) -> grids.Model | None:
        return None if self._horizon.conditional else self._horizon.book.model()

    @cached_property
    def _cumulants(self) -> tuple[float, float, float]:
        horizon = self._horizon
        if horizon.conditional:
            _, mean, second, third = horizon.book.later_moments(horizon.known, 3).tolist()
            variance = max(second - mean * mean, 0.0) if math.isfinite(second) else second
        else:
            means, variances = horizon.book.marginal(1).mean_and_variance()
            mean, variance, third = float(means[0]), float(variances[0]), self.moment(3)
        if math.isfinite(third):
            third -= mean * (3 * variance + mean * mean)
        return mean + horizon.known * self.step, variance, third


def checked(nodes: int | None, tol: float, rtol: float) -> dict[str, Any]:
    """Return the checked arguments of a portfolio's ``distribution``."""
    if nodes is not None:
        nodes = checks.lattice_size("nodes", checks.whole("nodes", nodes, at_least=1), "lower it")
    tol = checks.number("tol", tol, above=0, below=1)
    return {"nodes": nodes, "tol": tol, "rtol": results.checked_rtol(rtol)}


def on_lattice(
    horizon: Horizon,
    nodes: int | None,
    tol: float,
    runner: Runner,
    label: str,
) -> LatticeDistribution:
    """Return exactly ``nodes`` probabilities, or else all but ``tol`` of the distribution."""
    model = TotalModel(horizon, runner)
    try:
        if nodes is None and not model.unreachable and (most := model.nodes_within(FULL_WORK / 3)):
            body = 4 * likely_length(horizon.book.marginal(1), 0.005)
            p, finished = run(model, tol, max(most, body, _SLOW_NODES))
            cause = f"the tail is too heavy to end within the default length of {p.size:,} knots"
            stop = None if finished else (cause, "use a larger step, a larger tol, or give nodes")
            return conclude(model, p, tol=tol, stop=stop, label=label, exact_moments=True)
        return solve(model, tol=tol, nodes=nodes, label=label, exact_moments=True)
    finally:
        model.runner = Runner()  # the result outlives the executor
