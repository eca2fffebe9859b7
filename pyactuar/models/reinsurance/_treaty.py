"""Excess-of-loss reinsurance: a per-claim layer, its annual terms, and its premium."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import results
from pyactuar._core import (
    AccuracyWarning,
    Call,
    Value,
    checks,
    frozen,
    heading,
    parameters,
    warn,
    working,
)
from pyactuar._core.blocks import Table
from pyactuar.counts import as_count
from pyactuar.grids import DEFAULT_RTOL
from pyactuar.models._compound import compound, severity_vector
from pyactuar.models._lattice_model import DEFAULT_TOL, solve
from pyactuar.models._severity_model import SeverityModel
from pyactuar.models.reinsurance._annual import Terms
from pyactuar.models.reinsurance._on_lattice import RetainedModel, Steps, split
from pyactuar.models.reinsurance._retained import retained_model
from pyactuar.results import DiscreteDistribution, LatticeDistribution
from pyactuar.severities import Empirical, Severity, as_severity, is_distribution

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike


@working("Computing the treaty")
class ExcessOfLoss(Value):
    """A year's loss, split by the per-claim layer ``limit`` xs ``attachment``.

    With Y the year's total in the layer, the reinsurer pays
    ``min(max(Y - aggregate_deductible, 0), aggregate_limit)``. Each distribution is computed when
    it is first asked for. The three come from the same claims, so they cannot be added. For a layer
    on the year's total alone, see a result's ``layer``.

    Parameters
    ----------
    count, severity, step, tol, rtol
        As in `compound`.
    limit : float
        The most that the layer pays for one claim. It may be infinite.
    attachment : float
        The part of each claim below the layer.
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
        The most that the reinsurer pays in a year, for a treaty without ``reinstatements``.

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
        if is_distribution(severity):
            self._severity = as_severity(severity, "severity")
        else:
            self._step = self._step or 1.0
            self._severity = _from_vector(severity, self._step)
        self._limit = checks.number("limit", limit, above=0, infinite=True)
        self._attachment = checks.number("attachment", attachment, at_least=0)
        self._deductible = checks.number("aggregate_deductible", aggregate_deductible, at_least=0)
        self._cover = math.inf
        if aggregate_limit is not None:
            self._cover = checks.number("aggregate_limit", aggregate_limit, above=0, infinite=True)
        self._reinstatements, self._rates = 0.0, np.zeros(1)
        if reinstatements is not None:
            self._reinstate(reinstatements, reinstatement_rates, aggregate_limit)
        elif reinstatement_rates is not None:
            raise ValueError(
                f"reinstatement_rates={checks.show(reinstatement_rates)} needs reinstatements: "
                "give their number too."
            )
        # No claim can draw more than the whole year's terms allow.
        self._useful = min(self._limit, self._deductible + self._cover)

    def _reinstate(self, number: float, rates: ArrayLike | None, cover: float | None) -> None:
        if cover is not None:
            raise ValueError(
                f"aggregate_limit={cover} and reinstatements={number} both set the aggregate "
                "limit: give one of them."
            )
        if math.isinf(self._limit):
            raise ValueError("limit=inf cannot be reinstated: give a finite limit.")
        if number != math.inf:
            number = checks.whole("reinstatements", number)
        name = "reinstatement_rates"
        self._rates = frozen(checks.vector(name, 1.0 if rates is None else rates))
        checks.number(name, self._rates.min(), at_least=0)
        if len(self._rates) not in (1, number):
            raise ValueError(
                f"{name} has {len(self._rates)} entries for reinstatements={number}: give one rate "
                "for all, or one for each."
            )
        self._reinstatements, self._cover = number, (number + 1) * self._limit

    def _arguments(self) -> dict[str, Any]:
        reinstated = self._reinstatements > 0
        return {
            "count": self._count,
            "severity": self._severity,
            "limit": self._limit,
            "attachment": self._attachment,
            "reinstatements": self._reinstatements if reinstated else None,
            "reinstatement_rates": self._rates if reinstated else None,
            "aggregate_deductible": self._deductible,
            "aggregate_limit": None if reinstated else self._cover,
            "step": self._step,
            "tol": self._tol,
            "rtol": self._rtol,
        }

    def _part(self, name: str, result: Any) -> Any:
        """Name a new result, and mark it as a part of this treaty's year."""
        vars(result)["label"] = name.capitalize()
        return results.part_of(result, self, Call("attribute", {"owner": self, "name": name}))

    @property
    def _annual(self) -> bool:
        return bool(self._deductible) or self._cover < math.inf

    def _view(self) -> Iterator[Any]:
        yield heading(f"Excess of loss, {self._limit:,.10g} xs {self._attachment:,.10g}")
        terms = {name: value for name, value in self.parameters.items() if "tol" not in name}
        yield parameters({name.replace("_", " "): value for name, value in terms.items()})
        figures = {"Expected ceded loss": self.ceded.mean(), "Premium": self.premium}
        rtol = 0.0 if self._step else self._rtol
        yield Table([(name, results.cell(x, rtol * x)) for name, x in figures.items()])

    def __repr__(self) -> str:
        terms = f"{self._limit:.6g} xs {self._attachment:.6g}"
        if self._deductible:
            terms += f", aggregate deductible {self._deductible:.6g}"
        if self._cover < math.inf:
            terms += f", aggregate limit {self._cover:.6g}"
        return f"<ExcessOfLoss: {terms}; {self._count!r}, {self._severity!r}>"

    @cached_property
    def gross(self) -> LatticeDistribution:
        """The year's loss before reinsurance."""
        return self._part("gross", self._compound(self._severity))

    @cached_property
    def ceded(self) -> DiscreteDistribution:
        """What the reinsurer pays in the year."""
        if self._annual:
            return self._part("ceded", self._in_layer.layer(self._cover, self._deductible))
        return self._part("ceded", self._in_layer)

    @cached_property
    def retained(self) -> DiscreteDistribution:
        """What the insurer keeps, premiums aside."""
        if self._attachment == 0 and math.isinf(self._limit):
            return self._part("retained", self.gross.retained(self._cover, self._deductible))
        outside = self._severity.retained(self._useful, self._attachment)
        result = self._under_annual_terms(outside) if self._annual else self._compound(outside)
        return self._part("retained", result)

    @cached_property
    def premium(self) -> float:
        """The pure initial premium: with the reinstatement premiums it meets the expected loss."""
        if not self._reinstatements:
            return self.ceded.mean()
        width = self._limit * self._reinstatements / len(self._rates)
        restored = [
            self._in_layer.layer(width, self._deductible + (i * width if i else 0.0)).mean()
            for i in range(len(self._rates))
        ]
        return self.ceded.mean() / (1 + float(self._rates @ restored) / self._limit)

    @property
    def reinstatement_premium(self) -> float:
        """The expected total of the reinstatement premiums, when the initial one is `premium`."""
        return self.ceded.mean() - self.premium if self._reinstatements else 0.0

    def to_frame(self, level: float = 0.995) -> pd.DataFrame:
        """Return the mean, standard deviation, VaR and expected shortfall of the three parts."""
        import pandas as pd

        level = checks.number("level", level, above=0, below=1)
        parts = {"gross": self.gross, "ceded": self.ceded, "retained": self.retained}
        rows = [
            (part.mean(), part.std(), part.ppf(level), part.expected_shortfall(level))
            for part in parts.values()
        ]
        percent = f"{100 * level:.10g}%"
        columns = ["mean", "std", f"VaR {percent}", f"ES {percent}"]
        return pd.DataFrame(rows, index=list(parts), columns=columns)

    @cached_property
    def _in_layer(self) -> LatticeDistribution:
        return self._compound(self._severity.layer(self._useful, self._attachment))

    def _compound(self, claim: Severity) -> LatticeDistribution:
        return compound(self._count, claim, step=self._step, tol=self._tol, rtol=self._rtol)

    def _under_annual_terms(self, outside: Severity) -> LatticeDistribution:
        severity, limit, step = self._severity, self._useful, self._step
        if math.isinf(limit):  # past the deductible, the size of a claim no longer matters
            severity, limit = severity.layer(self._attachment + self._deductible), self._deductible
        terms = Terms(self._attachment, limit, self._deductible, self._cover)
        if step is None:
            model = retained_model(self._count, split(severity, terms), terms, self._rtol)
            return results.planned(model, label="Retained", tol=self._tol, rtol=self._rtol)
        amounts = *terms[:3], terms.end - terms.deductible
        nodes = [round(amount / step) for amount in amounts]
        nodes[1], nodes[3] = max(nodes[1], 1), max(nodes[3], int(self._cover < math.inf))
        checks.lattice_size("The layer", sum(nodes))
        if not np.allclose(step * np.array(nodes), amounts, rtol=1e-9, atol=0):
            warn(
                f"For the retained loss, the terms were moved to multiples of the step {step:g}: "
                "leave out the step, or give one that divides the attachment, the limit and the "
                "aggregate terms.",
                AccuracyWarning,
            )
        mean = self._in_layer.retained(self._cover, self._deductible).mean()
        mean += SeverityModel(self._count, outside).cumulants()[0]
        steps = Steps(nodes[0], nodes[1], nodes[2], nodes[3] or None)
        lattice = RetainedModel(SeverityModel(self._count, severity, step), steps, mean)
        return solve(lattice, tol=self._tol, label="Retained", exact_moments=True)


def _from_vector(severity: Any, step: float) -> Empirical:
    f = severity_vector(severity)
    if f.sum() < 1 - 1e-6:
        raise ValueError(
            f"severity sums to {f.sum():.10g}, and the missing claims may fall in the layer: give "
            "probabilities that sum to 1, or a distribution."
        )
    return Empirical(step * np.arange(len(f)), f)
