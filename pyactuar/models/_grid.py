"""The automatic grid: a step fine enough for the 99.5% quantile, and a length for the tail.

Nothing here assumes that a moment exists. Small pilot runs find the quantile and the end of the
tail; the step is then refined until doubling it hardly moves the quantile.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pyactuar._core import AccuracyWarning, Array, warn
from pyactuar._numerics.series import FULL_WORK, PART_WORK, affordable
from pyactuar.models._severity_model import SeverityModel

TAIL = 0.005
ACCURACY = 1e-3

_AIM = 0.8 * ACCURACY
_PILOT_NODES = 2048
_FINEST, _COARSEST = 8192, 1200  # nodes below the quantile, before any refinement
_CHEAP = 2**18  # a finer step than the quantile needs is kept up to this many nodes in all
_CHEAP_TABLE = 2**13  # the same for a table sum, whose cost grows faster than its length
_MOST_BELOW = 2**23  # nodes below the quantile at which refinement gives up
_LONG, _SHORT = 2**22, 2**20  # a tail that _LONG more nodes cannot hold gets _SHORT more


class Grid(NamedTuple):
    """A step, and what the search for it found out."""

    step: float
    level: float  # 99.5%, or higher if the loss is 0 at that level
    quantile: float
    error: float  # of that quantile, not counting the rounding to a knot
    reach: float  # where the tail ends; may be infinite
    no_loss: float  # P(S = 0)
    claim: float | None = None  # the mean claim, if the count compounds by a long table sum
    terms: float = math.inf  # the length of that table

    def limit(self, step: float) -> int:
        """Return the most nodes that a lattice with this step gets."""
        body = 2 * self.quantile / step
        if self.claim is not None:
            full, part = (
                affordable(self.claim / step, work, self.terms) for work in (FULL_WORK, PART_WORK)
            )
            needed = self.reach / step
            if needed < max(full, 2 * body):
                return int(1.5 * max(full, needed))
            return max(part, int(body))
        return int(body + (2 * _LONG if self.reach / step < body + _LONG else _SHORT))


def round_down(step: float) -> float:
    """Return the largest of 1, 2 or 5 times a power of ten that is not above ``step``."""
    digits, _, exponent = f"{step:.12e}".partition("e")
    return float(f"{max(d for d in (1, 2, 5) if d <= float(digits))}e{exponent}")


def _quantile(p: Array, step: float, level: float) -> float:
    """Interpolate a quantile, with each node's mass spread over its cell. Infinite if beyond."""
    total = np.cumsum(p)
    k = int(total.searchsorted(level))
    return step * float(k + 0.5 - (total[k] - level) / p[k]) if k < len(p) else math.inf


def _measure(model: SeverityModel, step: float, level: float, guess: float) -> float:
    """Return the quantile on a lattice with this step, which is probably not above ``guess``."""
    model = replace(model, step=step)
    n = int(1.02 * guess / step) + 8
    while math.isinf(quantile := _quantile(model.probabilities(n), step, level)):
        if n > 2 * _MOST_BELOW:
            break
        n *= 2
    return quantile


def _locate(model: SeverityModel, level: float, width: float, farthest: float) -> float:
    """Return a quantile roughly, by zooming a small lattice; infinite if beyond ``farthest``."""
    while width > 1e-290:
        step = width / _PILOT_NODES
        quantile = _quantile(replace(model, step=step).probabilities(_PILOT_NODES), step, level)
        if quantile < width / 64:
            width = 8 * max(quantile, step)
            farthest = min(farthest, 4 * width)
        elif math.isfinite(quantile) or width > farthest:
            return quantile
        else:
            width *= 16
    return 0.0


def choose(model: SeverityModel, tol: float) -> Grid:
    """Find a grid for the unbiased discretization of this model. Its step is ignored."""
    model = replace(model, discretization="unbiased")
    count, severity = model.count, model.severity
    positive = float(severity.sf(0.0))
    any_loss = float(count._complement(positive)) if positive else 0.0
    if not any_loss:
        return Grid(1.0, 1 - TAIL, 0.0, 0.0, 0.0, 1.0)
    typical = float(severity.isf(positive / 2))
    if any_loss < 1e-9:  # too rare to find in a running sum; it is nearly always one claim
        return Grid(round_down(typical / _COARSEST), 1 - TAIL, 0.0, 0.0, typical, 1 - any_loss)
    level = 1 - (TAIL if any_loss > TAIL else any_loss / 2)
    claims = min(count.mean() * positive, 1e9)
    quantile = _locate(model, level, 8 * typical * (1 + claims), 1e290)
    if not 0 < quantile < math.inf:
        raise ValueError(
            f"severity={severity!r} puts the {level:.1%} quantile of the aggregate loss outside "
            "the range of floating-point numbers: change its unit, or give it a limit."
        )
    farthest = quantile * _LONG / _COARSEST
    reach = max(quantile, _locate(model, 1 - max(tol, 1e-10), 4 * quantile, farthest))
    claim = model.claim_within(quantile)
    cheap = _CHEAP if claim is None else _CHEAP_TABLE
    step = round_down(min(max(reach / cheap, quantile / _FINEST), quantile / _COARSEST))
    last = math.inf
    while True:
        coarse = quantile if last == 2 * step else _measure(model, 2 * step, level, quantile)
        quantile = _measure(model, step, level, coarse)
        # Discretizing adds a variance that at least halves with the step, so the error falls by
        # at least sqrt(2), and is at most 1 / (sqrt(2) - 1) times the last change.
        error = 2.5 * abs(coarse - quantile)
        excess = (error + step / 2) / (_AIM * quantile)
        finer = round_down(step / max(2.0, min(math.sqrt(excess), 10.0)))
        if excess <= 1 or quantile / finer > _MOST_BELOW:
            return Grid(
                step, level, quantile, error, reach, 1 - any_loss, claim, count._most_claims()
            )
        last, step = step, finer


def step_for(model: SeverityModel, grid: Grid, nodes: int | None) -> float:
    """Return the step for this model's own discretization, and for a given number of nodes."""
    if nodes is not None:
        # The quantile comes first; spare nodes go to the tail, and then to a finer step.
        span = max(nodes - 1, 1)
        step = min(1.05 * grid.reach / span, max(grid.step, 1.25 * grid.quantile / span))
        return float(f"{step * 1.05:.2g}") if step else grid.step
    step = grid.step
    while model.discretization != "unbiased" and grid.quantile:
        quantile = _measure(model, step, grid.level, grid.quantile)
        excess = (abs(quantile - grid.quantile) + step / 2) / (0.2 * ACCURACY * grid.quantile)
        finer = round_down(step / max(2.0, min(math.sqrt(excess), 10.0)))
        if excess <= 1 or grid.quantile / finer > _LONG / 2:
            break
        step = finer
    return step


def check(grid: Grid, p: Array, model: SeverityModel, nodes: int | None) -> None:
    """Warn if the quantile of this lattice may be less accurate than promised."""
    k = int(np.cumsum(p).searchsorted(grid.level))
    if not grid.quantile or k == len(p):  # a lattice that ends too soon has its own warning
        return
    error = (abs(k * model.step - grid.quantile) + grid.error) / grid.quantile
    if error <= ACCURACY:
        return
    if nodes is not None:
        cause, cure = f"nodes={nodes} allows no finer step", "raise nodes or leave it out"
    elif model.discretization != "unbiased":
        cause = f"discretization={model.discretization!r} shifts each of many claims"
        cure = "use discretization='unbiased', or give a smaller step"
    else:
        cause = f"a finer step would need over {_MOST_BELOW:,} nodes below it"
        cure = "give a smaller step, or see bounds(level) for what is certain"
    warn(
        f"With step {model.step:g} the {100 * grid.level:.10g}% quantile may be off by "
        f"{error:.2%}, more than {ACCURACY:.1%}, because {cause}: {cure}.",
        AccuracyWarning,
    )
