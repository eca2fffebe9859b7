"""From a count and a severity vector to a result: where to stop, and what to say if it is short."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from pyactuar._core import Array, IncompleteWarning, checks, warn
from pyactuar.counts import Count, Table, compounding
from pyactuar.grids import Model, sums_from
from pyactuar.models._claim import vector_model
from pyactuar.models._moments import compound_cumulants, compound_moments
from pyactuar.models._random_sum import random_sum
from pyactuar.results import DRIFT, ROUNDING, LatticeDistribution, LatticeModel, on_lattice

DEFAULT_TOL = 1e-6
# A heavy tail is followed for this many knots, on top of those that the body and the severity need.
HEAVY_TAIL_NODES = 2**20
# A severity this close to summing to 1 lacks nothing but its last digits.
SUM_NOISE = 1e-14
_TINY = 1e-305
_HOPELESS = 1e-100  # a margin below this is as good as none
_BRIEF_NODES = 2**14  # the length that a brief model is tried at, without planning

Compute = Callable[[int, "float | None"], Array]


class CompoundModel(LatticeModel):
    """A count, and a checked vector of claim probabilities at 0, step, 2 step, ...

    What the vector lacks of 1 is the chance of a claim beyond its end. Years with such a claim are
    unreachable. For moments, the claim counts at the first knot past the vector.
    """

    def __init__(self, count: Count, severity: Array, step: float = 1.0) -> None:
        shortfall = 1.0 - float(np.add.reduce(severity))
        # Each claim multiplies the total by the vector's sum: many claims magnify a slight excess.
        if shortfall < -SUM_NOISE and -shortfall * count.mean() > DEFAULT_TOL:
            severity = severity / severity.sum()
        self.count = count
        self.severity = severity
        self.step = step
        self.span = severity.size
        self.streams = compounding.streams(count)
        self.brief = self.streams and count.mean() * self.span < _BRIEF_NODES / 8
        self.shortfall = shortfall if shortfall > SUM_NOISE else 0.0
        self.unreachable = float(compounding.chance_of_any(count, self.shortfall))
        if isinstance(count, Table):
            self.span *= count.probabilities.size  # a gap between counts makes one between losses

    def probabilities(self, n: int, mass: float | None = None) -> Array:
        return compounding.stable(self.count, self.severity, n, mass)

    def moment(self, k: int) -> float:
        mean, variance = self.size()
        if k <= 2 or mean == 0:
            return mean if k == 1 else variance + mean * mean
        claims = np.append(self.severity, self.shortfall)
        return float(compound_moments(self.count, claims, k)[-1]) * self.step**k

    def lattice_mean(self) -> float:
        return self.size()[0]

    def cumulants(self) -> tuple[float, float, float]:
        return compound_cumulants(self.count, *self._claim_cumulants(3))

    def size(self) -> tuple[float, float]:
        """Return the mean and the variance."""
        return compound_cumulants(self.count, *self._claim_cumulants(2))[:2]

    def _claim_cumulants(self, order: int) -> list[float]:
        f, end = self.severity, self.severity.size
        distance = np.arange(float(end))
        mean = float(distance.dot(f)) + self.shortfall * end
        distance -= mean
        out, weighted = [mean * self.step], f
        for k in range(2, order + 1):
            weighted = weighted * distance
            central = float(weighted.dot(distance)) + self.shortfall * (end - mean) ** k
            out.append(central * self.step**k)
        return out

    def origin(self) -> Model:
        return random_sum(self.count, vector_model(self.severity, self.step))

    def rare_claim(self, chance: float) -> float:
        claims = min(self.count.mean(), 1e9)
        return self.step * np.count_nonzero(claims * sums_from(self.severity) > chance)

    def why_unreachable(self, name: str) -> tuple[str, str]:
        causes, cures = [], []
        if lacking := compounding.chance_of_any(self.count, 0.0):
            causes.append(f"the count's probabilities sum to {1 - lacking:.{_digits(lacking)}g}")
            cures.append("add those of the larger counts")
        if self.shortfall:
            causes.append(f"{name} sums to {1 - self.shortfall:.{_digits(self.shortfall)}g}")
            cures.append(
                f"discretize the severity further out, or put the rest in the last entry of {name}"
            )
        return " and ".join(causes), "; and ".join(cures)


def _digits(shortfall: float) -> int:
    """Return enough significant digits to show how a sum differs from 1."""
    return min(3 - math.floor(math.log10(shortfall)), 16) if shortfall > 0 else 3


def solve(
    model: LatticeModel,
    *,
    tol: float = DEFAULT_TOL,
    nodes: int | None = None,
    label: str = "Recursive method",
    exact_moments: bool = False,
) -> LatticeDistribution:
    """Compute exactly ``nodes`` knots of a model, or else as many as ``tol`` needs.

    The arguments are already checked. One warning says if more than ``tol`` is missing.
    """
    if nodes is None:
        p, finished = run(model, tol)
        stop = (
            f"the tail is too heavy to end within the default length of {p.size:,} knots",
            "use a larger step, a larger tol, or give nodes",
        )
    else:
        p, finished = model.probabilities(checks.lattice_size("nodes", nodes, "lower it")), False
        stop = f"the lattice ends at nodes={nodes}", "raise nodes or step"
    return conclude(
        model, p, tol=tol, stop=None if finished else stop, label=label, exact_moments=exact_moments
    )


def run(
    model: LatticeModel, tol: float, limit: int | None = None, compute: Compute | None = None
) -> tuple[Array, bool]:
    """Return knots up to the first that completes the mass, and whether one did.

    With ``limit``, the rule is R's: stop within ``tol`` of 1, or at that many knots, or when only
    zeros can follow. Without, a mass that the severity cannot reach is not waited for.
    ``compute`` stands in for the model's own ``probabilities``.
    """
    compute = compute or model.probabilities
    reach = 1.0 - model.unreachable
    margin = tol - model.unreachable if limit is not None or model.unreachable < tol else tol
    target = reach - margin
    # If the target is very close to 1, rounding may keep the running sum from ever reaching it.
    mass = target if margin > DRIFT else None
    if mass and model.brief and (limit is None or limit > _BRIEF_NODES):
        p = compute(_BRIEF_NODES, mass)  # for so small a job, planning costs more than trying
        if p.size < _BRIEF_NODES:
            return p[: _end(p, target, margin, reach, model.span)], True
    mean, variance = model.size()
    mean, sd = mean / model.step, math.sqrt(variance) / model.step
    if math.isinf(mean):
        mean = sd = 0.0
    if (limit is None or limit > checks.MAX_NODES) and mean > sd / 10:
        # By Cantelli's inequality, at least 1 / 101 of the mass lies above this.
        checks.lattice_size("The aggregate loss", mean - sd / 10)
    if limit is None:
        limit = int(HEAVY_TAIL_NODES + 4 * model.span + min(mean + 200 * sd, 100 * mean))
    limit = min(limit, checks.MAX_NODES)

    if model.streams and margin < _HOPELESS:
        mass = 2.0  # only the limit or the end of the support can stop this run
    n = limit
    if not (model.streams and mass):
        guess = mean + max(min(6 * sd, 3 * mean), model.rare_claim(max(margin, 0.0)) / model.step)
        n = int(guess) + 64 if 1.5 * guess + 64 < limit else limit
    while True:
        p = compute(n, mass)
        end = _end(p, target, margin, reach, model.span)
        if end is None and p.size < n:
            end = p.size
        if end is not None:
            return (p if end == p.size else p[:end].copy()), True
        if n == limit:
            return p, False
        n = 2 * n if 3 * n < limit else limit


def _end(p: Array, target: float, margin: float, reach: float, span: int) -> int | None:
    """Return how many of these knots to keep, or None if more are needed."""
    total = float(np.add.reduce(p))
    if margin > ROUNDING and not total < target:
        if total - p[-1] < target <= total and p[p.argmin()] >= 0:
            return p.size
        done = p.cumsum() >= target
        first = int(done.argmax())
        if done[first]:
            return first + 1
    # The total mass cannot show whether the tail has ended: the target is out of reach, or within
    # rounding of it. So look at the last probabilities instead.
    over = p.size > span and np.abs(p[-span:]).max() <= max(1e-6 * margin / p.size, _TINY)
    if over and total >= reach - DRIFT:
        return max(int(np.count_nonzero(sums_from(p) > max(margin, 0.0))), 1)
    return None


def conclude(
    model: LatticeModel,
    p: Array,
    *,
    tol: float,
    stop: tuple[str, str] | None,
    label: str,
    severity_name: str = "severity",
    exact_moments: bool = False,
    rough: bool = False,
) -> LatticeDistribution:
    """Wrap the knots as a result, with one warning if more than ``tol`` is missing.

    ``stop`` gives the cause and the cure if the knots ended early, and is None if they did not.
    """
    cure = "lower tol"
    if stop or model.unreachable > tol / 2:
        missing = 1.0 - float(p.sum())
        reasons = []
        if model.unreachable > (tol / 2 if stop else 0.0):
            reasons.append(model.why_unreachable(severity_name))
        if stop and (missing - model.unreachable > max(tol / 2, ROUNDING) or not reasons):
            reasons.append(stop)
        causes, cures = zip(*reasons, strict=True)
        if missing > tol + ROUNDING:
            cure = "; and ".join(cures)
            warn(
                f"The distribution is incomplete: a probability of {missing:.3g} is missing, more "
                f"than tol={tol:g}, because {' and '.join(causes)}. To complete it, {cure}.",
                IncompleteWarning,
            )
        elif stop:
            cure = stop[1]
    elif tol < DRIFT:
        tol = max(tol, 1.0 - float(p.sum()))
    return on_lattice(
        model, p, label=label, tol=tol, cure=cure, exact_moments=exact_moments, rough=rough
    )
