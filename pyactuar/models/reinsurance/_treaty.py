"""A single excess-of-loss treaty: the programme of one layer, which may be given a step."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from pyactuar import results
from pyactuar._core import Value, checks, heading, parameters, working
from pyactuar._core.blocks import Table
from pyactuar.counts import as_count
from pyactuar.grids import DEFAULT_RTOL
from pyactuar.models._compound import compound
from pyactuar.models._lattice_model import DEFAULT_TOL
from pyactuar.models._severity_model import SeverityModel
from pyactuar.models.reinsurance._layer import Layer, is_annual, paid, premium_factor, useful_limit
from pyactuar.models.reinsurance._on_lattice import MOST_WORK, retained_on_lattice
from pyactuar.models.reinsurance._programme import Programme, checked_claim, part, summary
from pyactuar.results import DiscreteDistribution, LatticeDistribution
from pyactuar.severities import Severity, is_distribution

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike


@working("Computing the treaty")
class ExcessOfLoss(Value):
    """A year's loss, split by the per-claim layer ``limit`` xs ``attachment``.

    With Y the year's total in the layer, the reinsurer pays
    ``min(max(Y - aggregate_deductible, 0), aggregate_limit)``. Each distribution is computed when
    it is first asked for. The three come from the same claims, so they cannot be added. For several
    layers or a placed share, see `Programme`. For a layer on the year's total alone, see a result's
    ``layer``.

    Parameters
    ----------
    count, severity, step, tol, rtol
        As in `compound`.
    limit, attachment, reinstatements, reinstatement_rates, aggregate_deductible, aggregate_limit
        As in `Layer`.

    Examples
    --------
    >>> from pyactuar import counts, severities
    >>> claim = severities.Pareto1(shape=1.2, min=100)
    >>> treaty = ExcessOfLoss(counts.Poisson(0.5), claim, 100, 100, reinstatements=1)
    >>> round(treaty.ceded.mean(), 2), round(treaty.premium, 2)
    (31.94, 24.98)
    >>> treaty.ceded.ppf(0.995)
    200.0
    """

    _rtol = DEFAULT_RTOL

    def __init__(
        self,
        count: Any,
        severity: Any,
        limit: float,
        attachment: float = 0.0,
        *,
        reinstatements: float | None = None,
        reinstatement_rates: ArrayLike | None = None,
        aggregate_deductible: float = 0.0,
        aggregate_limit: float | None = None,
        step: float | None = None,
        tol: float = DEFAULT_TOL,
        rtol: float = DEFAULT_RTOL,
    ) -> None:
        self._rtol = results.checked_rtol(rtol)
        self._count = as_count(count, "count")
        self._step = None if step is None else checks.number("step", step, above=0)
        self._tol = checks.number("tol", tol, above=0, below=1)
        if not is_distribution(severity):
            self._step = self._step or 1.0
        self._severity = checked_claim(severity, self._step or 1.0)
        self._layer = Layer(
            limit,
            attachment,
            reinstatements=reinstatements,
            reinstatement_rates=reinstatement_rates,
            aggregate_deductible=aggregate_deductible,
            aggregate_limit=aggregate_limit,
        )

    def _arguments(self) -> dict[str, Any]:
        terms = {name: value for name, value in self._layer.parameters.items() if name != "share"}
        grid = {"step": self._step, "tol": self._tol, "rtol": self._rtol}
        return {"count": self._count, "severity": self._severity, **terms, **grid}

    def _view(self) -> Iterator[Any]:
        yield heading(
            f"Excess of loss, {self._layer.limit:,.10g} xs {self._layer.attachment:,.10g}"
        )
        terms = {name: value for name, value in self.parameters.items() if "tol" not in name}
        yield parameters({name.replace("_", " "): value for name, value in terms.items()})
        figures = {"Expected ceded loss": self.ceded.mean(), "Premium": self.premium}
        rtol = 0.0 if self._step else self._rtol
        yield Table([(name, results.cell(x, rtol * x)) for name, x in figures.items()])

    def __repr__(self) -> str:
        layer = self._layer
        terms = f"{layer.limit:.6g} xs {layer.attachment:.6g}"
        if layer.aggregate_deductible:
            terms += f", aggregate deductible {layer.aggregate_deductible:.6g}"
        if layer.aggregate_limit < math.inf:
            terms += f", aggregate limit {layer.aggregate_limit:.6g}"
        return f"<ExcessOfLoss: {terms}; {self._count!r}, {self._severity!r}>"

    @cached_property
    def gross(self) -> LatticeDistribution:
        """The year's loss before reinsurance."""
        return part(self._compound(self._severity), self, "gross")

    @cached_property
    def ceded(self) -> DiscreteDistribution:
        """What the reinsurer pays in the year."""
        return part(paid(self._layer, self._in_layer), self, "ceded")

    @cached_property
    def retained(self) -> DiscreteDistribution:
        """What the insurer keeps, premiums aside."""
        return part(self._retained(), self, "retained")

    @cached_property
    def premium(self) -> float:
        """The pure initial premium: with the reinstatement premiums it meets the expected loss."""
        return self.ceded.mean() / premium_factor(self._layer, self._in_layer, lambda S: S.mean())

    @property
    def reinstatement_premium(self) -> float:
        """The expected total of the reinstatement premiums, when the initial one is `premium`."""
        return self.ceded.mean() - self.premium if self._layer.reinstatements else 0.0

    def to_frame(self, level: float = 0.995) -> pd.DataFrame:
        """Return the mean, standard deviation, VaR and expected shortfall of the three parts."""
        return summary(self, level)

    @cached_property
    def _in_layer(self) -> LatticeDistribution:
        layer = self._layer
        return self._compound(self._severity.layer(useful_limit(layer), layer.attachment))

    def _compound(self, claim: Severity) -> LatticeDistribution:
        return compound(self._count, claim, step=self._step, tol=self._tol, rtol=self._rtol)

    def _retained(self) -> DiscreteDistribution:
        layer = self._layer
        terms = layer.aggregate_limit, layer.aggregate_deductible
        if layer.attachment == 0 and math.isinf(layer.limit):
            return self.gross.retained(*terms)
        outside = self._severity.retained(useful_limit(layer), layer.attachment)
        if not is_annual(layer):
            return self._compound(outside)
        if self._step is None:
            programme = Programme(self._count, self._severity, layer, rtol=self._rtol)
            programme._most_work, programme._tol = MOST_WORK, self._tol
            return programme.retained
        mean = self._in_layer.retained(*terms).mean()
        mean += SeverityModel(self._count, outside).cumulants()[0]
        gross = SeverityModel(self._count, self._severity, self._step)
        return retained_on_lattice(gross, layer, mean, self._tol)
