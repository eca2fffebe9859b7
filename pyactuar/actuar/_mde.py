"""actuar's minimum distance estimation."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import data
from pyactuar._core import Array, Call, Viewed, checks, collected_warnings, heading, warn, working
from pyactuar.fitting import fit_curve

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

_MEASURES = ("CvM", "chi-square", "LAS")
# The first searches look at this many of the distinct claims.
_ROUGH = 100


@dataclass(frozen=True, repr=False, eq=False)
class MinimumDistance(Viewed):
    """What `mde` returns. Its parts can be read by name too, as ``fit["estimate"]``.

    Attributes
    ----------
    estimate : pandas.Series
        The parameters by name. ``pgamma(x, **fit.estimate)`` is the fitted cdf.
    distance : float
        The weighted sum of squares at the estimate.
    """

    estimate: pd.Series
    distance: float

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __reduce__(self) -> tuple[Any, ...]:
        return Call("MinimumDistance", dict(vars(self))).reduced()

    def _view(self) -> Iterator[Any]:
        yield heading(f"Minimum distance {self.distance:.7g}")
        yield self.estimate.rename("estimate")

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={value:.7g}" for name, value in self.estimate.items())
        return f"<Minimum distance {self.distance:.7g} at {shown}>"


def _targets(x: Any, measure: str) -> tuple[Array, Array, Array, float]:
    """Return the points, the data's curve at them, the default weights, and a factor for steps."""
    if (groups := data.as_grouped(x)) is None:
        if measure != "CvM":
            raise ValueError(f"measure={measure!r} needs grouped data: give grouped_data(x).")
        Fn = data.EmpiricalCDF(data.observations("x", x))
        return Fn.knots, Fn(Fn.knots), np.ones(Fn.knots.size), 0.0
    points, counts = groups.boundaries, groups.counts
    if measure == "CvM":
        return points, data.Ogive(groups)(points), np.ones(points.size), 0.0
    if measure == "chi-square":
        with np.errstate(divide="ignore"):
            return points, data.Ogive(groups)(points), 1 / counts, float(counts.sum())
    if not np.isfinite(points).all():
        raise ValueError(
            "measure='LAS' needs the limited mean at each boundary, and one is infinite: give the "
            "last group a finite end."
        )
    return points, data.EmpiricalLEV(groups)(points), np.ones(counts.size), 1.0


def _checked_start(fun: Any, start: Any, fixed: dict[str, Any]) -> dict[str, float]:
    if not callable(fun):
        raise TypeError(f"fun={checks.show(fun)} is no function: give one such as pgamma.")
    start = start.to_dict() if hasattr(start, "to_dict") else start
    if not isinstance(start, Mapping) or not start:
        raise TypeError(
            f"start={checks.show(start)} is not a dict of parameters: give one such as "
            '{"shape": 1, "scale": 500}.'
        )
    if both := [name for name in start if name in fixed]:
        raise ValueError(f"{both[0]} is both in start and fixed: give it in one place.")
    return {name: checks.number(f"start[{name!r}]", value) for name, value in start.items()}


def _refuse_other_kind(fun: Any, measure: str) -> None:
    """Refuse one of our own functions that is not the kind that the measure compares."""
    name, wanted = getattr(inspect.unwrap(fun), "__name__", ""), "lev" if measure == "LAS" else "p"
    if getattr(inspect.unwrap(fun), "__module__", "") == "pyactuar" and not name.startswith(wanted):
        kind = "limited expected value" if measure == "LAS" else "cdf"
        raise ValueError(
            f"fun={name} is no {kind}, as measure={measure!r} needs: give one such as "
            f"{wanted}gamma."
        )


@working("Fitting")
def mde(
    x: data.GroupedData | ArrayLike,
    fun: Callable[..., Any],
    start: Mapping[str, float],
    measure: str = "CvM",
    weights: ArrayLike | None = None,
    **fixed: Any,
) -> MinimumDistance:
    """Estimate parameters by the least weighted sum of squares between a model and the data.

    The start need not suit the unit of the claims: every parameter is tried at other magnitudes.

    Parameters
    ----------
    x : GroupedData or array_like
        The claims. Only "CvM" takes individual ones.
    fun : callable
        A cdf such as `pgamma`; for "LAS", a limited expected value such as `levgamma`. It gets the
        amounts first, and the parameters by name.
    start : dict
        The parameters to estimate, each with a valid value.
    measure : {"CvM", "chi-square", "LAS"}
        What is compared: the cdf at the distinct claims or at the boundaries; the number of claims
        in each group; or the average severity in each group's layer.
    weights : array_like, optional
        One for each of those. By default 1, and for "chi-square" 1 over the observed number.
    **fixed
        Other arguments of ``fun``, which are held.

    Warns
    -----
    PyactuarWarning
        If the distance has no clear minimum, as when it keeps falling towards a limit.

    Examples
    --------
    >>> from pyactuar import gdental, pexp
    >>> mde(gdental, pexp, {"rate": 1}, "chi-square")
    <Minimum distance 13.54132 at rate=0.003639...>
    """
    measure = checks.choice("measure", measure, _MEASURES)
    first = _checked_start(fun, start, fixed)
    _refuse_other_kind(fun, measure)
    points, curve, usual, factor = _targets(x, measure)
    if weights is None and np.isinf(usual).any():
        raise ValueError(
            f"Group {np.isinf(usual).argmax()} of x is empty, so its weight would be infinite: "
            "merge it with a neighbour, or give weights."
        )
    given = usual if weights is None else checks.parameter("weights", weights, at_least=0)
    if np.shape(given) not in ((), (1,), usual.shape) or not np.any(given):
        what = "group" if factor else "boundary or distinct claim"
        raise ValueError(
            f"weights={checks.show(weights)} do not fit: give one for each {what} ({usual.size}), "
            "not all 0."
        )
    roots = np.sqrt(np.broadcast_to(given, usual.shape))
    if np.count_nonzero(roots) < len(first):
        raise ValueError(
            f"x gives {np.count_nonzero(roots)} points to compare, too few for {len(first)} "
            "parameters: give more claims, or hold a parameter."
        )

    def model(p: Array, at: Array) -> Array:
        parameters = dict(zip(first, p.tolist(), strict=True))
        return np.asarray(fun(at.copy(), **parameters, **fixed), dtype=float)

    def gaps(p: Array, pick: Any) -> Array:
        try:
            return model(p, points[pick]) - curve[pick]
        except (ValueError, ArithmeticError):
            return np.full(points[pick].shape, np.nan)

    def errors(p: Array, pick: Any = slice(None)) -> Array:
        if factor:
            return roots * factor * np.diff(gaps(p, slice(None)))
        return roots[pick] * gaps(p, pick) * math.sqrt(points.size / points[pick].size)

    origin = np.array(list(first.values()))
    with np.errstate(all="ignore"):
        trial = model(origin, points)
    if trial.shape != points.shape or np.isnan(trial).any():
        raise ValueError(
            f"fun gives {checks.show(trial.tolist())} for {points.size} amounts at start={first}: "
            "give a function of a vector, and a start at which it has values."
        )
    few = slice(None, None, max(points.size // _ROUGH, 1))
    size = float(np.linalg.norm(roots * (factor * np.diff(curve) if factor else curve)))
    with collected_warnings():
        found = fit_curve(
            errors,
            lambda p: errors(p, few),
            lambda p: float(gaps(p, few).mean()),
            origin,
            size or 1.0,
        )
    if not found.clear:
        warn(
            "The distance has no clear minimum: it is level, or falls on as the parameters go to a "
            "limit. Try a simpler family, or hold a parameter."
        )
    return MinimumDistance(data.figures(found.values, list(first)), found.distance)
