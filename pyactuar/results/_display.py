"""Figures with no more digits than are right, and the notebook view of a result."""

import math

from pyactuar._core import Array
from pyactuar._core.blocks import Number, Table, level
from pyactuar.grids import Estimate

LEVELS = (0.5, 0.9, 0.95, 0.99, 0.995)


def with_error(value: float, error: float, digits: int = 6) -> tuple[str, str]:
    """Return the text of a figure, to at most ``digits`` digits, and that of its error.

    The figure ends at the first digit that its error reaches, and the error shown covers both
    that and the rounding. An exact figure has the error "0", and keeps its cents.

    Examples
    --------
    >>> with_error(736195.64, 0.001), with_error(736195.64, 240), with_error(1234.56, 0)
    (('736,196', '1'), ('736,200', '300'), ('1,234.56', '0'))
    """
    if not math.isfinite(value):
        return "-" if math.isnan(value) else "infinite", ""
    top = math.floor(math.log10(abs(value))) if value else 0
    place = min(top - digits + 1, 0) if top < 15 else top - digits + 1
    if error == 0 and float(f"{value:.12g}") == round(value, 2):
        place = min(place, -2) if top < 12 else place
    if 0 < error < math.inf:
        place = (
            max(place, math.floor(math.log10(error))) if value else math.floor(math.log10(error))
        )

    def text(x: float) -> str:
        if place > -9 and top < 15:
            return f"{x:,.{max(-place, 0)}f}"
        return f"{x:.{max(math.floor(math.log10(abs(x))) - place, 0)}e}" if x else "0"

    shown = round(value, -place) + 0.0  # the sum turns -0.0 into 0.0
    slip = abs(shown - value)
    if not error > 0:
        whole = text(shown)
        if slip <= 1e-13 * abs(value) and "." in whole and "e" not in whole:
            whole = whole.rstrip("0").rstrip(".")
        return whole, "0" if error == 0 else "unknown"
    if math.isinf(error):
        return text(shown), "unknown"
    return text(shown), text(math.ceil((error + slip) / 10.0**place) * 10.0**place)


def cell(value: float, error: float, digits: int = 6) -> Number:
    """Return a figure and its error, for a table."""
    text, off = with_error(float(value), float(error), digits)
    return Number(float(value), text, Number(float(error), off))


def risk_table(levels: Array, quantile: Estimate, shortfall: Estimate) -> Table:
    """Return the risk measures for a notebook. An error that is not known is left out."""

    def shown(value: float, error: float) -> Number:
        return cell(value, error) if math.isfinite(error) else cell(value, 0.0)

    rows = zip(levels.tolist(), *quantile, *shortfall, strict=True)
    cells = [(level(q), shown(a, b), shown(c, d)) for q, a, b, c, d in rows]
    return Table(cells, ["Level", "Quantile (VaR)", "Expected shortfall"])
