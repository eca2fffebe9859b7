"""One lattice to show a whole model on: its table of knots, which no answer is read from."""

import numpy as np

from pyactuar._core import Array
from pyactuar.grids._graded import Grid
from pyactuar.grids._planner import Planner
from pyactuar.grids._points import common_step
from pyactuar.grids._rung import FIRST_LEVEL, last_level, layered_if_better

_TAIL = 0.005
_BELOW, _ACROSS = 2048, 256  # the usual knots below the 99.5% quantile, and across the body
_FEWEST_BELOW, _MOST_BELOW = 512, 2**18
_FINE_BELOW, _SHORT = 8192, 2**18  # so many below it, if the whole lattice is then no longer
_LONGEST = 2**22  # knots; a tail that does not end within them gets only a quarter


def round_down(step: float) -> float:
    """Return the largest of 1, 2 or 5 times a power of ten that is not above ``step``."""
    digits, _, exponent = f"{step:.12e}".partition("e")
    return float(f"{max(d for d in (1, 2, 5) if d <= float(digits))}e{exponent}")


def _amount(planner: Planner, tail: float) -> float:
    upper = np.array([max(tail, 2 * planner.model.missing)])
    return float(planner.quantile(1 - upper, upper, errors=False).value[0])


def _longest(planner: Planner) -> int:
    return int(min(_LONGEST, 2 ** (last_level(planner.model) + 1)))


def shown_step(planner: Planner, tol: float, nodes: int | None = None) -> float:
    """Return a round step that resolves the body, or the step of which all amounts are multiples.

    With a given number of ``nodes``, the 99.5% quantile comes first, then the tail.
    """
    model = planner.model
    if model.positive <= model.missing:
        return 1.0
    high = _amount(planner, min(_TAIL, model.positive / 2))
    if not 0 < high < np.inf:
        return 1.0
    width = high - _amount(planner, 1 - _TAIL)
    step = round_down(max(min(high / _BELOW, width / _ACROSS), high / _MOST_BELOW))
    if nodes is None:
        # A coarser step is better than a tail cut short, as long as the body still shows.
        end = 1.05 * _amount(planner, max(tol, 1e-15))
        least = end / _longest(planner)
        if end / _SHORT < step and not model.work(_SHORT) > 16:
            step = min(step, round_down(max(high / _FINE_BELOW, 2.5 * end / _SHORT)))
        while step < least <= high / _FEWEST_BELOW:
            step = round_down(2.6 * step)
    else:
        span = max(nodes - 1, 1)
        step = min(1.05 * max(_amount(planner, tol), high), max(step * span, 1.25 * high)) / span
        step = float(f"{1.05 * step:.2g}")
    amounts = model.generators(1e6 * high) if model.discrete else np.zeros(0)
    exact = common_step(amounts, step if nodes else high / 2**16) if amounts.size else None
    return exact or step


def shown_length(planner: Planner, step: float, tol: float) -> tuple[int, int]:
    """Return about how many knots leave ``tol`` beyond them, and the most that are worth having."""
    if planner.model.positive <= tol:
        return 1, 1
    nodes = 1.02 * _amount(planner, max(tol, 1e-15)) / step + 64
    longest = _longest(planner)
    return (int(nodes), longest) if nodes < longest else (longest // 4, longest // 4)


def shown_masses(planner: Planner, step: float, nodes: int, method: str = "unbiased") -> Array:
    """Return the probabilities of the first knots."""
    model, grid = planner.model, Grid(step, nodes, method=method)
    if method == "unbiased" and nodes >= 512:
        trial = Grid(step, min(nodes, 2**FIRST_LEVEL))
        grid = grid._replace(depth=layered_if_better(model, trial)[0])
    return model.masses(grid)
