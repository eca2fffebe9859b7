"""Policy terms and reinsurance layers: increasing, piecewise linear functions of a loss."""

import math
from typing import Any, NamedTuple

from pyactuar._core import AMOUNT_ROUNDING, Call, checks, made_by
from pyactuar.severities._base import Severity, make_layer, make_payment, make_retained
from pyactuar.severities._discrete import computed_atoms
from pyactuar.severities._mixture import Mixture, mass_between
from pyactuar.severities._terms import Terms

_INF = math.inf


class _Segment(NamedTuple):
    """Losses in (low, high] become offset + slope (loss - origin)."""

    low: float
    high: float
    offset: float = 0.0
    slope: float = 0.0
    origin: float = 0.0
    blur: float = 0.0


def _capped(low: float, high: float, slope: float, origin: float, most: float) -> list[_Segment]:
    """Return the segments of a payment that rises from ``low`` until it is ``most`` at ``high``."""
    # The top of the sloping part must not round to more than the largest payment.
    while slope * (high - origin) > most:
        high = math.nextafter(high, 0)
    blur = AMOUNT_ROUNDING * slope * origin
    return [_Segment(low, high, 0.0, slope, origin), _Segment(high, _INF, most, blur=blur)]


def _transform(loss: Severity, segments: list[_Segment], label: str, call: Call) -> Severity:
    """Return the image of a loss, given that it falls in one of the segments."""
    parts, weights = [], []
    for low, high, offset, slope, origin, blur in segments:
        weight = mass_between(loss, low, high)
        if weight > 0:
            if slope:
                parts.append(loss._piece(low, high, origin, slope, offset))
            else:
                parts.append(computed_atoms([offset], None, blur))
            weights.append(weight)
    result = Mixture(parts, weights)
    result._label = label
    return made_by(result, call)


@make_payment.supply
def payment(loss: Severity, terms: Terms) -> Severity:
    """Return the distribution of the payment under a policy."""
    changed = (f"{k}={v!r}" for k, v in terms._asdict().items() if v != Terms._field_defaults[k])
    label = f"{loss!r}.coverage({', '.join(changed)})"
    call = Call("coverage", terms._asdict(), loss)
    deductible, _, limit, share, inflation, per_loss = terms
    if inflation:
        loss = loss._piece(-_INF, _INF, 0.0, 1 + inflation, 0.0)
    segments = _capped(deductible, limit, share, terms.origin, terms.largest)
    if per_loss:
        segments.insert(0, _Segment(-_INF, deductible))
    elif mass_between(loss, deductible, _INF) == 0:
        raise ValueError(
            f"deductible={deductible:g} is above every loss, so there is no payment: lower it, or "
            "give per_loss=True."
        )
    return _transform(loss, segments, label, call)


def _layer_bounds(limit: Any, attachment: Any) -> tuple[float, float]:
    return (
        checks.number("limit", limit, at_least=0, infinite=True),
        checks.number("attachment", attachment, at_least=0),
    )


@make_layer.supply
def layer(loss: Severity, limit: Any, attachment: Any) -> Severity:
    """Return min(max(X - attachment, 0), limit)."""
    width, low = _layer_bounds(limit, attachment)
    segments = [_Segment(-_INF, low), *_capped(low, low + width, 1.0, low, width)]
    call = Call("layer", {"limit": width, "attachment": low}, loss)
    return _transform(loss, segments, f"{loss!r}.layer({width:.10g}, {low:.10g})", call)


@make_retained.supply
def retained(loss: Severity, limit: Any, attachment: Any) -> Severity:
    """Return X less what the layer pays."""
    width, low = _layer_bounds(limit, attachment)
    segments = [
        _Segment(-_INF, low, 0.0, 1.0),
        _Segment(low, low + width, low),
        _Segment(low + width, _INF, low, 1.0, low + width),
    ]
    call = Call("retained", {"limit": width, "attachment": low}, loss)
    return _transform(loss, segments, f"{loss!r}.retained({width:.10g}, {low:.10g})", call)
