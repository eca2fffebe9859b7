"""Simulated years of a programme, for the totals that have no exact route."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pyactuar import counts, results
from pyactuar._core import AccuracyWarning, Array, warn
from pyactuar.counts import Count
from pyactuar.models._compound import compound
from pyactuar.models.reinsurance._total import Total
from pyactuar.models.simulation import check_claims
from pyactuar.severities import Severity, cells

BATCHES = 32
_USUAL_YEARS, _FEWEST_YEARS = 2**20, 2**15
_USUAL_CLAIMS = 2**26  # by default, fewer years are drawn than would have more claims than this
_AT_ONCE = 2**20  # claims
_MANY_SMALL = 30  # from so many small claims a year on, their total is drawn as one amount


def simulated_years(
    count: Count, severity: Severity, totals: Sequence[Total], years: int | None, seed: int
) -> Array:
    """Return the totals of the same years, with the shape (totals, batches, years a batch)."""
    rng = np.random.default_rng(seed)
    low, small = min(total.threshold for total in totals), None
    if not low and type(count) is counts.Poisson:
        # Up to its first bend a total is a multiple of the claims, whatever the larger ones are.
        bend = min(min([*t.each.starts[1:], *(a[0] for a in t.annual), math.inf]) for t in totals)
        chance, claim = cells.between(severity, -math.inf, bend, 0.0)
        if claim and chance * count.mean() > _MANY_SMALL:
            low, small = bend, compound(count.thinned(min(chance, 1.0)), claim)
    if low:
        chance, claim = cells.between(severity, low, math.inf, 0.0)
        count, severity = count.thinned(min(chance, 1.0)), claim or severity
    usual = max(min(count.mean(), float(count.isf(1e-6))), 1.0)
    years = years or int(np.clip(_USUAL_CLAIMS / usual, _FEWEST_YEARS, _USUAL_YEARS))
    years = -(-years // BATCHES) * BATCHES
    cause, cure = f"A simulation of {years:,} years", "give the Programme fewer simulations"
    check_claims(years * usual, cause, cure)
    numbers: Any = count.rvs(years, rng)
    check_claims(
        float(numbers.max()), "One simulated year", "use a count with a lighter tail", 2**26
    )
    ends, out, first = np.cumsum(numbers), np.empty((len(totals), years)), 0
    while first < years:
        stop = int(np.searchsorted(ends, ends[first] + _AT_ONCE, side="right"))
        year = np.repeat(np.arange(stop - first), numbers[first:stop])
        claims = severity.rvs(year.size, rng)
        out[:, first:stop] = [total.of_years(claims, year, stop - first) for total in totals]
        first = stop
    if small:
        out += np.outer([total.each.slopes[0] for total in totals], small.rvs(years, rng))
    return out.reshape(len(totals), BATCHES, -1)


class _WithMoments(results.SimulatedDistribution):
    """A simulated total, but with the mean of the model where that is known, and its infinities."""

    _exact_mean: float | None
    _diverges: Callable[[int], bool]

    def _moment(self, k: int) -> float:
        if k == 1 and self._exact_mean is not None:
            return self._exact_mean
        return math.inf if k and self._diverges(k) else super()._moment(k)

    def var(self) -> float:
        return math.inf if self._diverges(2) else super().var()

    def skewness(self) -> float:
        if self._diverges(3):
            return math.nan if self._diverges(2) else math.inf
        return super().skewness()

    def _stop_loss(self, d: Array) -> Array:
        return super()._stop_loss(d) + np.where(self._diverges(1) & (d < np.inf), np.inf, 0.0)


def simulated_result(
    batches: Array, name: str, why: str, mean: float | None, diverges: Callable[[int], bool]
) -> results.SimulatedDistribution:
    """Return a simulated total, with a warning that says so and gives its error."""
    result: Any = object.__new__(_WithMoments)
    label = f"{name}, simulated from {batches.size:,} years"
    vars(result).update(vars(results.simulated(batches, label)))
    vars(result).update(_exact_mean=mean, _diverges=diverges)
    high = np.quantile(batches, 0.995, axis=1, method="inverted_cdf")
    tail = " The variance is infinite, so shortfalls and prices may be far too low."
    warn(
        f"{label}, because {why}. Its 99.5% quantile, {result.ppf(0.995):.6g}, has a standard "
        f"error of {results.standard_error(high):.2g}.{tail * diverges(2)} accuracy() gives other "
        "errors; raise simulations to lower them.",
        AccuracyWarning,
    )
    return result  # type: ignore[no-any-return]
