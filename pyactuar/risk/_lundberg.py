"""The adjustment coefficient of a severity, Lundberg's bound, and the effect of a retention."""

# A float is also an ArrayLike, so the overloads for a number and for an array overlap.
# mypy: disable-error-code="overload-overlap"

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, overload

import numpy as np
import scipy

from pyactuar._core import AccuracyWarning, Array, Value, checks, frozen, heading, warn, working
from pyactuar._numerics.quadrature import gauss_rule
from pyactuar.risk import _common
from pyactuar.severities import Severity, cells

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

_OCTAVES = 300  # how far above its mean the tail of a claim is looked at
_TABULATED = 2**16  # and how far for one with endless atoms, such as a scipy.stats count


@working("Finding the adjustment coefficient")
def adjustment_coefficient(severity: Any, loading: float) -> float:
    """Return the adjustment coefficient R for claims that arrive as a Poisson process.

    It is the positive root of E[exp(R X)] = 1 + (1 + loading) E[X] R. Far enough out, the
    probability of ruin falls as exp(-R u).

    Parameters
    ----------
    severity : Severity or scipy.stats distribution
        The size of a claim, after any reinsurance.
    loading : float
        The share by which the premiums exceed the expected claims.

    Raises
    ------
    ValueError
        If there is no root: the loading is not positive, or the tail is too heavy.

    Examples
    --------
    >>> from pyactuar import severities
    >>> round(adjustment_coefficient(severities.Exponential(1), loading=0.25), 10)
    0.2
    """
    claim = _common.claim_size(severity)
    loading = checks.number("loading", loading, above=0)
    mean = claim.mean()
    if not mean:
        return math.inf
    parts = cells.components(claim, 30 * mean + _TABULATED)
    endless = claim.support()[1] == math.inf
    top = min(3 * loading, 1e3, *(_tail_rate(part, mean, endless) for _, part in parts))
    if not top:
        raise ValueError(
            f"severity={claim!r} has a heavy tail, and so no adjustment coefficient: give the "
            "claims a limit, or use ruin_probability."
        )
    x, log_mass = np.hstack([_points(part, weight, mean) for weight, part in parts])

    # In units of the mean claim, the equation is E[exp(r X) - 1 - r X] / r = loading.
    def gap(r: float) -> float:
        return float(scipy.special.logsumexp(log_mass + _log_excess(r * x))) - math.log(r * loading)

    low, high = top / 2, top * (1 - 1e-13)
    if gap(high) < 0:
        raise ValueError(
            f"severity={claim!r} has no adjustment coefficient at loading={loading:g}, as its mgf "
            "ends before the root: use ruin_probability."
        )
    while gap(low) > 0:
        low, high = low / 16, low
    root = float(scipy.optimize.brentq(gap, low, high, xtol=1e-300, rtol=1e-15))
    # An endless count is tabulated until its probabilities underflow, but exp(r X) lifts them.
    if not endless and severity.support()[1] == math.inf:
        terms = log_mass + _log_excess(root * x)
        if scipy.special.softmax(terms)[x > 0.9 * x.max()].sum() > 1e-7:
            warn(
                f"The adjustment coefficient at loading={loading:g} is too large, as it depends on "
                "claims whose probabilities are too small to compute: give the claims a limit.",
                AccuracyWarning,
            )
    return root / mean


@overload
def lundberg_bound(u: float, severity: Any, loading: float) -> float: ...
@overload
def lundberg_bound(u: ArrayLike, severity: Any, loading: float) -> Array: ...
def lundberg_bound(u: ArrayLike, severity: Any, loading: float) -> Any:
    """Return exp(-R u), which the probability of ruin never exceeds.

    R is the `adjustment_coefficient`, and the arguments are those of `ruin_probability`. The bound
    is 1 where the loading is not positive. A tail too heavy to have one is an error.

    Examples
    --------
    >>> from pyactuar import severities
    >>> round(lundberg_bound(10, severities.Exponential(1), loading=0.25), 6)
    0.135335
    """
    surplus, claim = checks.floats("u", u), _common.claim_size(severity)
    rate = adjustment_coefficient(claim, loading) if checks.number("loading", loading) > 0 else 0.0
    with np.errstate(invalid="ignore"):
        bound = np.where((surplus > 0) & (rate > 0), np.exp(-rate * np.abs(surplus)), 1.0)
    return _common.shaped(np.where(np.isnan(surplus), np.nan, bound))


def _tail_rate(part: Severity, unit: float, endless: bool) -> float:
    """Return the limit of -log P(X > x) / x, with x in units: the point where the mgf ends."""
    atoms = cells.atoms(part)
    if atoms and endless and atoms[0].size > _TABULATED / 2:
        at = atoms[0].size // np.array([8, 4, 2])
        x, logs = atoms[0][at] / unit, np.log(atoms[1][at])
    elif part.support()[1] < math.inf:
        return math.inf
    else:
        x = 2.0 ** np.arange(-10, _OCTAVES)
        logs = part.logpdf(unit * x)
    known = np.flatnonzero(np.isfinite(logs) & (logs < 0))
    if known.size < 3:
        return math.inf
    before, last = (-np.diff(logs[known]) / np.diff(x[known]))[-2:]
    # A tail that underflows early cannot be followed until its rate has settled.
    settled = 1 - 1e-9 if logs[known[-1]] < -1e12 else 0.98
    return 0.0 if last < settled * before else last if last < before / settled else math.inf


def _points(part: Severity, weight: float, unit: float) -> Array:
    """Return amounts in units, and the logarithms of their masses, for taking expectations."""
    if atoms := cells.atoms(part):
        held = (atoms[0] > 0) & (atoms[1] > 0)
        return np.array([atoms[0][held] / unit, np.log(weight * atoms[1][held])])
    low, high = part.support()
    tails = scipy.special.expit(-np.r_[0:36:0.5, 36:690:6])
    # Panels end at quantiles, and none spans more than a third of an octave.
    octaves = unit * 2.0 ** np.arange(-60, 60, 1 / 3)
    ends = np.r_[part.ppf(tails[:72]), part.isf(tails), octaves, low, high]
    ends = np.unique(np.clip(ends[np.isfinite(ends)], max(low, 0.0), high))
    nodes, weights = gauss_rule()
    widths = np.diff(ends)[:, None]
    x = ends[:-1, None] + widths * nodes
    with np.errstate(all="ignore"):
        logs = part.logpdf(x) + np.log(widths * weights)
        logs[~np.isfinite(logs)] = -np.inf
        # Beside a pole of the density the rule misses mass, which the cdf has.
        exact = np.where(part.sf(ends[:-1]) < 0.5, -np.diff(part.sf(ends)), np.diff(part.cdf(ends)))
        found = np.exp(logs).sum(axis=1)
        missed = (exact > 1e-17) & (found > 0) & (np.abs(found - exact) > 1e-14)
        logs[missed] += np.log(exact / found)[missed, None]
    empty = (found == 0) & (exact > 1e-17)
    logs[empty, -1] = np.log(exact[empty])
    held = np.isfinite(logs) & (x > 0)
    return np.array([x[held] / unit, logs[held] + math.log(weight)])


def _log_excess(z: Array) -> Array:
    """Return log(exp(z) - 1 - z), without cancellation or overflow."""
    with np.errstate(divide="ignore"):
        series = np.polyval(1 / scipy.special.factorial(np.r_[17:1:-1]), np.minimum(z, 0.5))
        small = 2 * np.log(z) + np.log(series)
        return np.where(z < 0.5, small, z + np.log1p(-np.minimum((1 + z) * np.exp(-z), 1.0)))


class AdjustmentCurve(Value):
    """The adjustment coefficient as a function of the retention. `adjCoef` returns one.

    As in R, calling it interpolates linearly between the retentions that were computed.

    Parameters
    ----------
    retentions, coefficients : array_like
        Increasing retentions, and the coefficient at each. It is 0 where the premium that is left
        does not cover the claims that are kept.
    reinsurance : str
        The kind of treaty, for the title of a plot.
    """

    _shown = ("retentions", "coefficients", "reinsurance")

    def __init__(self, retentions: ArrayLike, coefficients: ArrayLike, reinsurance: str) -> None:
        self.retentions: Array = frozen(checks.vector("retentions", retentions))
        self.coefficients: Array = frozen(checks.vector("coefficients", coefficients))
        self.reinsurance = reinsurance
        if self.retentions.size != self.coefficients.size or (np.diff(self.retentions) <= 0).any():
            raise ValueError("retentions must increase, and have one of the coefficients each.")

    @overload
    def __call__(self, x: float) -> float: ...
    @overload
    def __call__(self, x: ArrayLike) -> Array: ...
    def __call__(self, x: ArrayLike) -> Any:
        """Return the coefficient at the retention ``x``."""
        at, (low, high) = checks.floats("x", x), self.retentions[[0, -1]]
        if (outside := np.maximum(low - at, at - high) > 1e-9 * (high - low)).any():
            warn(
                f"The retention {at[outside][0]:g} lies outside those computed, {low:g} to "
                f"{high:g}. As in R, it gets the coefficient of the nearer end: widen from_ and to."
            )
        return _common.shaped(np.asarray(np.interp(at, self.retentions, self.coefficients)))

    @property
    def best_retention(self) -> float:
        """Of the retentions computed, the one with the largest coefficient."""
        return float(self.retentions[self.coefficients.argmax()])

    def to_frame(self) -> pd.DataFrame:
        """Return a table with the columns ``retention`` and ``coefficient``."""
        import pandas as pd

        return pd.DataFrame({"retention": self.retentions, "coefficient": self.coefficients})

    def plot(self, ax: Axes | None = None, *, xlim: ArrayLike | None = None, **style: Any) -> Axes:
        """Draw the coefficient against the retention, and return the axes."""
        ends = None if xlim is None else _common.plot_range(xlim)
        title = f"Adjustment Coefficient\n{self.reinsurance.capitalize()} reinsurance"
        labels = {"xlabel": "Retention x", "ylabel": "R(x)", "title": title}
        ax = _common.draw(ax, self.retentions, self.coefficients, style, **labels)
        if ends is not None:
            ax.set_xlim(*ends)
        return ax

    def _view(self) -> Iterator[Any]:
        yield heading(repr(self))
        yield self.to_frame().set_index("retention")

    def __repr__(self) -> str:
        return (
            f"<AdjustmentCurve: {self.reinsurance} reinsurance; largest coefficient "
            f"{self.coefficients.max():.6g}, at the retention {self.best_retention:.6g}>"
        )
