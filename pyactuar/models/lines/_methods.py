"""The three ways in which a book is computed: independent, on a copula's cells, or simulated."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pyactuar import grids, results
from pyactuar._core import Array, Function
from pyactuar.grids import Estimate, Model, Planner
from pyactuar.models.lines._allocation import Allocation
from pyactuar.models.lines._copula import Cells, density_on
from pyactuar.models.lines._curve import curve_of
from pyactuar.models.lines._joint import Independent
from pyactuar.models.lines._sampled import Sample
from pyactuar.models.lines._tied import Tied

# For two lines and for three, the width of a cell in normal scores at the default rtol.
_WIDTHS = {2: 1 / 16, 3: 1 / 10}
_REACH = 7.0  # the normal score up to which a line is followed: a tail of 1e-12


class _Compared:
    """An allocation whose errors allow for its difference from that of wider cells."""

    def __init__(self, fine: Allocation, rough: Allocation) -> None:
        self._both = fine, rough

    def _ask(self, question: Callable[[Allocation], Estimate]) -> Estimate:
        return grids.compared(*map(question, self._both))

    def shortfall(self, level: float) -> Estimate:
        return self._ask(lambda own: own.shortfall(level))

    def given(self, totals: Array) -> Estimate:
        return self._ask(lambda own: own.given(totals))

    def price(self, g: Function) -> Estimate:
        return self._ask(lambda own: own.price(g))


class Method(NamedTuple):
    """The allocations of lines of 0 or more, and a description for the user."""

    allocation: Allocation | _Compared | Sample
    name: str
    total: results.Distribution | None = None


def independent(models: Sequence[Model], rtol: float) -> Method:
    """Return the method for independent lines. Their total is the sum of their results."""
    joint = Independent(models)
    return Method(Allocation(joint, Planner(joint.total, rtol)), "independent")


def on_cells(models: Sequence[Model], shift: float, copula: Any, rtol: float) -> Method | None:
    """Return the method without simulation, or None if there is none for this copula."""
    if (width := _WIDTHS.get(len(models))) is None:
        return None
    width *= min(max((rtol / grids.DEFAULT_RTOL) ** 0.25, 0.6), 1.5)
    planners, totals, exact = [Planner(model, rtol) for model in models], [], []
    for wide, reach, tol in (width, _REACH, rtol / 64), (2 * width, _REACH - 1, rtol / 8):
        cells = Cells(wide, reach)
        if (density := density_on(cells, copula, len(models))) is None:
            return None
        pieces = [curve_of(planner, reach, tol).pieces(cells) for planner in planners]
        totals.append(Tied(pieces, density, models))
        exact.append(Planner(Tied(pieces, density, models, exact=True)))
    fine, rough = (Planner(total, rtol) for total in totals)
    planner: Planner = grids.Compared(fine, rough, (exact[0], exact[1]))
    name = f"tied by a {type(copula).__name__}"
    label = f"Total of {len(models)} lines, {name}"
    total = results.planned(
        grids.linear(planner, 1, shift) if shift else planner, label=label, tol=1e-6
    )
    return Method(_Compared(Allocation(totals[0], fine), Allocation(totals[1], rough)), name, total)


def sampled(models: Sequence[Model], shift: float, copula: Any, draws: int, seed: int) -> Method:
    """Return the method that simulates."""
    curves = [curve_of(Planner(model), 5.5, 1e-5) for model in models]
    sample = Sample(curves, copula, draws, seed)
    name = f"tied by a {type(copula).__name__}, simulated with {sample.method}"
    label = f"Total of {len(models)} lines, {name}"
    return Method(sample, name, results.simulated(sample.totals + shift, label))
