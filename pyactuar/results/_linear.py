"""A result times a number, plus a number."""

from pyactuar import grids
from pyactuar.results._approximations import NormalApproximation, NormalPowerApproximation
from pyactuar.results._base import Distribution, make_linear
from pyactuar.results._discrete import DiscreteDistribution
from pyactuar.results._empirical import EmpiricalDistribution, counted
from pyactuar.results._matched import GammaApproximation, LognormalApproximation
from pyactuar.results._planned import ModelDistribution
from pyactuar.results._simulated import SimulatedDistribution, simulated


@make_linear.supply
def linear(source: Distribution, scale: float, shift: float) -> Distribution:
    """Return the distribution of scale S + shift."""
    times = {1.0: "", -1.0: "-"}.get(scale, f"{scale:.6g} * ")
    plus = f" + {shift:.6g}".replace("+ -", "- ") if shift else ""
    label = f"{times}({source.label}){plus}"
    if isinstance(source, SimulatedDistribution):
        return simulated(scale * source._batches + shift, label)
    if isinstance(source, EmpiricalDistribution) and scale:
        order = slice(None, None, 1 if scale > 0 else -1)
        numbers = (source.probabilities * source.sample_size).round()
        return counted(scale * source.knots[order] + shift, numbers[order], label)
    if isinstance(source, DiscreteDistribution):
        result = object.__new__(ModelDistribution)
        vars(result).update(
            label=label,
            _planner=grids.linear(source._as_planner(), scale, shift),
            _image=(scale, shift, source) if scale else None,
            _tol=source._tol or 1e-6,
            _nodes=None,
            _on_step=None,
        )
        return result
    moments = scale * source.mean() + shift, scale**2 * source.var()
    if isinstance(source, NormalApproximation):
        return NormalApproximation(*moments)
    skewed = NormalPowerApproximation, GammaApproximation, LognormalApproximation
    if isinstance(source, skewed) and scale > 0:
        return type(source)(*moments, source.skewness())
    raise TypeError(
        f"{source.label} cannot be multiplied by {scale:g} or shifted: do that to the loss first, "
        "and then approximate it."
    )
