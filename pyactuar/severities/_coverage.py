"""Policy terms and reinsurance layers: increasing, piecewise linear functions of a loss."""

import math
from typing import Any, NamedTuple

from pyactuar._core import checks
from pyactuar.severities._base import Severity
from pyactuar.severities._discrete import Empirical
from pyactuar.severities._mixture import Mixture, mass_between

_INF = math.inf


class Terms(NamedTuple):
    """The terms of a policy, as in R's ``coverage``."""

    deductible: float = 0.0
    franchise: bool = False
    limit: float = _INF
    coinsurance: float = 1.0
    inflation: float = 0.0
    per_loss: bool = False

    @classmethod
    def checked(
        cls,
        deductible: Any,
        franchise: Any,
        limit: Any,
        coinsurance: Any,
        inflation: Any,
        per_loss: Any,
    ) -> "Terms":
        """Return the terms, or say which is wrong."""
        terms = cls(
            checks.number("deductible", deductible, at_least=0),
            checks.flag("franchise", franchise),
            checks.number("limit", limit, above=0, infinite=True),
            checks.number("coinsurance", coinsurance, above=0, at_most=1),
            checks.number("inflation", inflation, above=-1),
            checks.flag("per_loss", per_loss),
        )
        if terms.limit <= terms.deductible:
            raise ValueError(
                f"limit={terms.limit:g} is not above deductible={terms.deductible:g}: the limit is "
                "the largest loss covered, so add the deductible to the largest payment."
            )
        return terms


class _Segment(NamedTuple):
    """Losses in (low, high] become offset + slope (loss - origin)."""

    low: float
    high: float
    offset: float = 0.0
    slope: float = 0.0
    origin: float = 0.0


def _transform(loss: Severity, segments: list[_Segment], label: str) -> Severity:
    """Return the image of a loss, given that it falls in one of the segments."""
    parts, weights = [], []
    for low, high, offset, slope, origin in segments:
        weight = mass_between(loss, low, high)
        if weight > 0:
            part = loss._piece(low, high, origin, slope, offset) if slope else Empirical([offset])
            parts.append(part)
            weights.append(weight)
    result = Mixture(parts, weights)
    result._label = label
    return result


def payment(loss: Severity, terms: Terms) -> Severity:
    """Return the distribution of the payment under a policy."""
    changed = (f"{k}={v!r}" for k, v in terms._asdict().items() if v != Terms._field_defaults[k])
    label = f"{loss!r}.coverage({', '.join(changed)})"
    deductible, franchise, limit, share, inflation, per_loss = terms
    if inflation:
        loss = loss._piece(-_INF, _INF, 0.0, 1 + inflation, 0.0)
    origin = 0.0 if franchise else deductible
    segments = [
        _Segment(deductible, limit, 0.0, share, origin),
        _Segment(limit, _INF, share * (limit - origin)),
    ]
    if per_loss:
        segments.insert(0, _Segment(-_INF, deductible))
    elif mass_between(loss, deductible, _INF) == 0:
        raise ValueError(
            f"deductible={deductible:g} is above every loss, so there is no payment: lower it, or "
            "give per_loss=True."
        )
    return _transform(loss, segments, label)


def _layer_bounds(limit: Any, attachment: Any) -> tuple[float, float]:
    return (
        checks.number("limit", limit, at_least=0, infinite=True),
        checks.number("attachment", attachment, at_least=0),
    )


def layer(loss: Severity, limit: Any, attachment: Any) -> Severity:
    """Return min(max(X - attachment, 0), limit)."""
    width, low = _layer_bounds(limit, attachment)
    high = low + width
    # The top of the sloping part must not round to more than the limit.
    while high - low > width:
        high = math.nextafter(high, 0)
    segments = [
        _Segment(-_INF, low),
        _Segment(low, high, 0.0, 1.0, low),
        _Segment(high, _INF, width),
    ]
    return _transform(loss, segments, f"{loss!r}.layer({width:.10g}, {low:.10g})")


def retained(loss: Severity, limit: Any, attachment: Any) -> Severity:
    """Return X less what the layer pays."""
    width, low = _layer_bounds(limit, attachment)
    segments = [
        _Segment(-_INF, low, 0.0, 1.0),
        _Segment(low, low + width, low),
        _Segment(low + width, _INF, low, 1.0, low + width),
    ]
    return _transform(loss, segments, f"{loss!r}.retained({width:.10g}, {low:.10g})")
