"""The terms of one layer, and what they make of the year's total in it."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, Value, checks, frozen
from pyactuar.results import DiscreteDistribution

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Layer(Value):
    """The terms of the layer ``limit`` xs ``attachment``, for a `Programme`.

    Each claim X puts ``min(max(X - attachment, 0), limit)`` into the layer. With Y the year's total
    of that, the reinsurers pay ``share * min(max(Y - aggregate_deductible, 0), aggregate_limit)``.
    All amounts are stated for 100% of the layer.

    Parameters
    ----------
    limit : float
        The most that the layer takes of one claim. It may be infinite.
    attachment : float
        The part of each claim below the layer.
    share : float
        How much of the layer is placed, from 0 to 1. The insurer keeps the rest.
    reinstatements : int, optional
        How often the limit is restored, so that the aggregate limit is ``reinstatements + 1``
        limits. ``math.inf`` is allowed. By default there is no aggregate limit, and no premium for
        reinstatement.
    reinstatement_rates : float or sequence of float, optional
        The price of restoring a whole limit, as a multiple of the initial premium: one number, or
        one for each reinstatement. Parts of a limit are paid pro rata. The default is 1.
    aggregate_deductible : float
        The part of Y that the insurer keeps before the cover starts.
    aggregate_limit : float, optional
        The most that the layer pays in a year, if it has no ``reinstatements``.

    Examples
    --------
    >>> Layer(100, 150, reinstatements=2, share=0.8).aggregate_limit
    300.0
    """

    def __init__(
        self,
        limit: float,
        attachment: float = 0.0,
        *,
        share: float = 1.0,
        reinstatements: float | None = None,
        reinstatement_rates: ArrayLike | None = None,
        aggregate_deductible: float = 0.0,
        aggregate_limit: float | None = None,
    ) -> None:
        self.limit = checks.number("limit", limit, above=0, infinite=True)
        self.attachment = checks.number("attachment", attachment, at_least=0)
        self.share = checks.number("share", share, at_least=0, at_most=1)
        self.aggregate_deductible = checks.number(
            "aggregate_deductible", aggregate_deductible, at_least=0
        )
        self.aggregate_limit = math.inf
        if aggregate_limit is not None:
            self.aggregate_limit = checks.number(
                "aggregate_limit", aggregate_limit, above=0, infinite=True
            )
        self.reinstatements: float | None = None
        self.reinstatement_rates: Array | None = None
        if reinstatements is not None:
            self._reinstate(reinstatements, reinstatement_rates, aggregate_limit)
        elif reinstatement_rates is not None:
            raise ValueError(
                f"reinstatement_rates={checks.show(reinstatement_rates)} needs reinstatements: "
                "give their number too."
            )

    def _reinstate(self, number: float, rates: ArrayLike | None, cover: float | None) -> None:
        if cover is not None:
            raise ValueError(
                f"aggregate_limit={cover} and reinstatements={number} both set the aggregate "
                "limit: give one of them."
            )
        if math.isinf(self.limit):
            raise ValueError("limit=inf cannot be reinstated: give a finite limit.")
        if number != math.inf:
            number = checks.whole("reinstatements", number)
        name = "reinstatement_rates"
        prices = frozen(checks.vector(name, 1.0 if rates is None else rates))
        checks.number(name, prices.min(), at_least=0)
        if len(prices) not in (1, number):
            raise ValueError(
                f"{name} has {len(prices)} entries for reinstatements={number}: give one rate "
                "for all, or one for each."
            )
        self.reinstatements, self.reinstatement_rates = number, prices
        self.aggregate_limit = (number + 1) * self.limit

    def _arguments(self) -> dict[str, Any]:
        own = self.reinstatements is None and self.aggregate_limit < math.inf
        return {
            "limit": self.limit,
            "attachment": self.attachment,
            "share": self.share,
            "reinstatements": self.reinstatements,
            "reinstatement_rates": self.reinstatement_rates,
            "aggregate_deductible": self.aggregate_deductible,
            "aggregate_limit": self.aggregate_limit if own else None,
        }

    def __repr__(self) -> str:
        defaults = Layer(1)._arguments() | {"reinstatement_rates": [1.0]}
        values = self._arguments()
        shown = [f"{values.pop(name):.10g}" for name in ("limit", "attachment")]
        for name, value in values.items():
            value = value.tolist() if isinstance(value, np.ndarray) else value
            if value is not None and value != defaults[name]:
                shown.append(f"{name}={value if isinstance(value, list) else f'{value:.10g}'}")
        return f"Layer({', '.join(shown)})"


def is_annual(layer: Layer) -> bool:
    """Tell whether what a layer pays for a claim depends on the year's other claims."""
    return bool(layer.aggregate_deductible) or layer.aggregate_limit < math.inf


def useful_limit(layer: Layer) -> float:
    """Return the limit, but no more than the whole year's terms allow one claim to draw."""
    return min(layer.limit, layer.aggregate_deductible + layer.aggregate_limit)


def paid(layer: Layer, total: DiscreteDistribution) -> DiscreteDistribution:
    """Return what 100% of a layer pays, given the year's total in it."""
    if not is_annual(layer):
        return total
    return total.layer(layer.aggregate_limit, layer.aggregate_deductible)


def premium_factor(
    layer: Layer, total: DiscreteDistribution, value: Callable[[DiscreteDistribution], float]
) -> float:
    """Return the value of all a layer's premiums, as a multiple of the initial one."""
    rates = layer.reinstatement_rates
    if not layer.reinstatements or rates is None:
        return 1.0
    width = layer.limit * layer.reinstatements / len(rates)
    restored = [
        rate and rate * value(total.layer(width, layer.aggregate_deductible + (i and i * width)))
        for i, rate in enumerate(rates.tolist())
    ]
    return 1 + math.fsum(restored) / layer.limit
