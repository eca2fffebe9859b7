"""CreditRisk+: a portfolio built from an obligor table."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import factors
from pyactuar._core import AccuracyWarning, checks, warn
from pyactuar.factors._base import as_factor
from pyactuar.models._lattice_model import DEFAULT_TOL
from pyactuar.models.portfolio import _result
from pyactuar.models.portfolio._boxes import times
from pyactuar.models.portfolio._horizon import measure_of
from pyactuar.models.portfolio._inputs import CONSTANT, labels
from pyactuar.models.portfolio._obligors import COLUMNS, Losses, Table
from pyactuar.models.portfolio._portfolio import Portfolio, split_words
from pyactuar.models.portfolio._tasks import Runner

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd

    from pyactuar.results import LatticeDistribution

_BANDS = 100  # in the largest loss, by default
_NO_VARIANCE = 1e-200  # a gamma factor of less variance is the constant 1 to every digit


class CreditRiskPlus:
    """The CreditRisk+ model of default losses.

    Given the sector factors R_k, an obligor defaults a Poisson number of times with mean
    ``pd * (w_0 + w_1 R_1 + w_2 R_2 + ...)``, where w_0 is the weight that no sector has. Each loss
    is rounded up to a multiple of ``loss_unit``, and pd is scaled down to keep the expected loss.

    Parameters
    ----------
    obligors : pandas.DataFrame
        One row an obligor, with the columns ``exposure``, ``pd``, and one of weights for each key
        of ``sector_variances``. An optional ``lgd`` is the share of the exposure lost at default:
        a number or a distribution on [0, 1]. An optional ``lgd_sd`` makes a numeric ``lgd`` the
        mean of a beta distribution with that standard deviation. Other columns are ignored.
    sector_variances : mapping
        The variance of each sector's gamma factor, whose mean is 1. A variance of 0 gives plain
        Poisson defaults. A ``Factor`` in its place is used as it is.
    loss_unit : float, optional
        The width of a band. By default a hundredth of the largest loss, rounded up to a whole
        number unless the losses are fractions below 100.

    Attributes
    ----------
    loss_unit : float
        The width of a band, and so the step of the lattice.
    portfolio : Portfolio
        The same model with one line a sector, for their correlations and joint distribution.

    Raises
    ------
    ValueError
        For a bad row, which is named by its label.

    References
    ----------
    Credit Suisse First Boston (1997), CreditRisk+: A Credit Risk Management Framework.

    Examples
    --------
    >>> import pandas as pd
    >>> loans = pd.DataFrame(
    ...     {"exposure": [100, 250, 400], "pd": [0.1, 0.04, 0.02], "retail": [1, 0.5, 0]},
    ...     index=["bakery", "garage", "hotel"],
    ... )
    >>> model = CreditRiskPlus(loans, {"retail": 0.5}, loss_unit=50)
    >>> loss = model.distribution()
    >>> round(loss.mean(), 9), loss.ppf(0.99)
    (28.0, 400.0)
    >>> parts = model.contributions(0.99)
    >>> list(parts.index), bool(abs(parts.sum() - loss.expected_shortfall(0.99)) < 1e-9)
    (['bakery', 'garage', 'hotel'], True)
    """

    def __init__(
        self,
        obligors: pd.DataFrame,
        sector_variances: Mapping[Any, float | factors.Factor],
        loss_unit: float | None = None,
    ) -> None:
        table = Table(obligors)
        sectors = _sectors(sector_variances)
        if loss_unit is not None:
            loss_unit = checks.number("loss_unit", loss_unit, above=0)
        losses = Losses.read(table)
        chance = table.numbers("pd", "give a probability from 0 to 1", at_most=1)
        table.warn_of_lookalikes(sectors)
        self._rates = table.weights(list(sectors))  # (1 + sectors, obligors)
        self._index, self._sectors = obligors.index.copy(), [CONSTANT, *sectors]

        expected = chance * losses.exposure * losses.mean
        unit = loss_unit or _default_unit(losses.largest()[expected > 0])
        self.loss_unit = unit
        self._bands = losses.banded(unit, expected > 0)
        self._amounts = unit * np.arange(self._bands.shape[1])
        self._banded_mean = self._bands @ self._amounts
        rate = np.divide(expected, self._banded_mean, out=np.zeros(len(chance)), where=expected > 0)
        self._rates *= rate

        random = {name: factor for name, factor in sectors.items() if factor is not None}
        self._columns = [list(random).index(s) + 1 if s in random else 0 for s in self._sectors]
        by_size = [self._bands.T @ rates for rates in self._rates]
        intensities = [float(nu.sum()) for nu in by_size]
        self.portfolio = Portfolio(
            dict(zip(self._sectors, intensities, strict=True)),
            [
                nu / total if total else [1.0]
                for nu, total in zip(by_size, intensities, strict=True)
            ],
            random,
            np.eye(1 + len(random))[self._columns],
            step=unit,
        )
        if loss_unit is None:
            squares = chance @ (losses.exposure**2 * (losses.mean**2 + losses.variance))
            self._warn_if_coarse(float(rate @ (self._bands @ self._amounts**2) - squares))

    def _warn_if_coarse(self, added_variance: float) -> None:
        variance = float(self.portfolio._book.mean_and_variance()[1][0])
        if 0 < variance < math.inf and variance > 1.1**2 * (variance - added_variance):
            warn(
                f"The default loss_unit, {self.loss_unit:g}, is coarse beside most exposures: "
                "banding raises the standard deviation by over 10%. Give a smaller loss_unit.",
                AccuracyWarning,
            )

    def __repr__(self) -> str:
        return (
            f"<CreditRiskPlus: obligors {len(self._index):,}, sectors {len(self._sectors) - 1}, "
            f"loss unit {self.loss_unit:.6g}>"
        )

    def distribution(
        self,
        *,
        nodes: int | None = None,
        tol: float = DEFAULT_TOL,
        executor: Executor | None = None,
        progress: bool = True,
    ) -> LatticeDistribution:
        """Return the distribution of the total loss.

        The arguments are those of :meth:`Portfolio.distribution`.
        """
        with Runner(executor, progress) as runner:
            return _result.distribution(self.portfolio._horizon, nodes, tol, runner, "CreditRisk+")

    def expected_loss(self) -> pd.Series:
        """Return each obligor's expected loss, which banding does not change."""
        import pandas as pd

        means = self.portfolio._book.forest.mean_and_covariance()[0][self._columns]
        rate = sum(times(mean, rates) for mean, rates in zip(means, self._rates, strict=True))
        return pd.Series(times(rate, self._banded_mean), self._index.copy(), name="expected_loss")

    def contributions(
        self,
        level: float,
        *,
        measure: str = "expected_shortfall",
        by: str | Sequence[str] = "obligor",
        executor: Executor | None = None,
        progress: bool = True,
    ) -> pd.Series | pd.DataFrame:
        """Split a risk measure of the total loss into parts that add up to it.

        Parameters
        ----------
        level : float
            The confidence level, such as 0.99.
        measure : {"expected_shortfall", "VaR"}
            The risk measure. "ES" will do for the first.
        by : {"obligor", "sector"} or both as a pair
            The parts. Obligors keep the index of their table; sectors start with "idiosyncratic".
        executor, progress
            As for :meth:`Portfolio.distribution`.

        Returns
        -------
        pandas.Series or pandas.DataFrame
            For a pair, a table with the first down its rows and the second across.
        """
        import pandas as pd

        level, measure = measure_of(level, measure)
        words = split_words(by, ("obligor", "sector"))
        with Runner(executor, progress) as runner:
            (kernel,) = self.portfolio._horizon.kernels(level, measure, runner)
        whole, less = kernel.whole[:, 0], kernel.less[:, 0, : len(self._amounts)]
        less = np.pad(less, ((0, 0), (0, len(self._amounts) - less.shape[1])))

        def parts(sector: int) -> Any:
            column = self._columns[sector]
            if math.isinf(whole[column]):
                return times(self._rates[sector], math.inf)
            by_band = self._amounts * np.maximum(whole[column] - less[column], 0.0)
            return self._rates[sector] * (self._bands @ by_band)

        each = map(parts, range(len(self._sectors)))
        sectors = pd.Index(self._sectors, name="sector", tupleize_cols=False)
        if words == ["obligor"]:
            return pd.Series(sum(each), self._index.copy(), name=measure)
        if words == ["sector"]:
            return pd.Series([part.sum() for part in each], sectors, name=measure)
        table = pd.DataFrame(np.column_stack(list(each)), self._index.copy(), sectors)
        return table if words[0] == "obligor" else table.T


def _sectors(given: Any) -> dict[Hashable, factors.Factor | None]:
    """Return each sector's factor, and None for one without variance."""
    names = labels(given)
    if names is None:
        raise TypeError(
            f"sector_variances={checks.show(given)} is not a mapping: give a dict from the names "
            "of the weight columns to variances, such as {'retail': 0.25}, or {} for none."
        )
    sectors: dict[Hashable, factors.Factor | None] = {}
    for name, value in given.items():
        if name in (*COLUMNS, CONSTANT, *sectors):
            raise ValueError(f"sector_variances has the key {name!r}, which is taken: rename it.")
        if isinstance(value, factors.Factor) or hasattr(value, "cdf"):
            sectors[name] = as_factor(f"sector_variances[{name!r}]", value)
            continue
        variance = checks.number(f"sector_variances[{name!r}]", value, at_least=0)
        sectors[name] = (
            factors.Gamma(1 / variance, 1 / variance) if variance > _NO_VARIANCE else None
        )
    return sectors


def _default_unit(losses: Any) -> float:
    largest = float(losses.max(initial=0.0))
    if largest >= _BANDS or np.allclose(losses, np.rint(losses), rtol=1e-12, atol=0):
        return float(max(1, math.ceil(largest / _BANDS)))
    return largest / _BANDS
