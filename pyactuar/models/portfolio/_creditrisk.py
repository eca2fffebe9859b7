"""CreditRisk+: a portfolio built from an obligor table."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import factors, grids, lattice, results
from pyactuar._core import Array, Call, Runner, Value, checks, heading, made_by, quiet, working
from pyactuar.factors import as_factor
from pyactuar.grids import DEFAULT_RTOL
from pyactuar.models._lattice_model import DEFAULT_TOL
from pyactuar.models.portfolio import _result
from pyactuar.models.portfolio._boxes import times
from pyactuar.models.portfolio._defaults import Defaults
from pyactuar.models.portfolio._horizon import Horizon, Kernel, measure_of
from pyactuar.models.portfolio._inputs import CONSTANT, labels
from pyactuar.models.portfolio._obligors import COLUMNS, Losses, Obligors
from pyactuar.models.portfolio._portfolio import Portfolio, split_words

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd

    from pyactuar.results import LatticeDistribution

_NO_VARIANCE = 1e-200  # a gamma factor of less variance is the constant 1 to every digit


@working("Computing the portfolio")
class CreditRiskPlus(Value):
    """The CreditRisk+ model of default losses.

    Given the sector factors R_k, an obligor defaults a Poisson number of times with mean
    ``pd * (w_0 + w_1 R_1 + w_2 R_2 + ...)``, where w_0 is the weight that no sector has.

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
        The width of a band. With it, each loss is rounded up to a multiple of it, and pd is scaled
        down to keep the expected loss, as in the manual. Without, the losses are taken as they are.

    Attributes
    ----------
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

    _defaults: Defaults | None = None  # the losses as they are, if they are not banded

    @working("Computing the portfolio")
    def __init__(
        self,
        obligors: pd.DataFrame,
        sector_variances: Mapping[Any, float | factors.Factor],
        loss_unit: float | None = None,
    ) -> None:
        table = Obligors(obligors)
        sectors = _sectors(sector_variances)
        if loss_unit is not None:
            loss_unit = checks.number("loss_unit", loss_unit, above=0)
        losses = Losses.read(table)
        chance = table.numbers("pd", "give a probability from 0 to 1", at_most=1)
        table.warn_of_lookalikes(sectors)
        self._rates = table.weights(list(sectors))  # (1 + sectors, obligors)
        self._index, self._sectors = obligors.index.copy(), [CONSTANT, *sectors]

        used = [name for name in obligors.columns if name in (*COLUMNS, *sectors)]
        variances = {name: factor or 0.0 for name, factor in sectors.items()}
        arguments = {"obligors": obligors[used].copy(), "sector_variances": variances}
        self._made_by = Call("CreditRiskPlus", arguments | {"loss_unit": loss_unit})

        random = {name: factor for name, factor in sectors.items() if factor is not None}
        self._columns = [list(random).index(s) + 1 if s in random else 0 for s in self._sectors]
        expected = chance * losses.exposure * losses.mean
        sizes: list[Any]
        if loss_unit is None:
            self._defaults, self._banded_mean = Defaults(losses), losses.exposure * losses.mean
            self._rates *= np.where(expected > 0, chance, 0.0)
            intensities = self._rates.sum(axis=1).tolist()
            sizes = [self._defaults.model(rates) for rates in self._rates]
        else:
            self._bands = losses.banded(loss_unit, expected > 0)
            self._amounts = loss_unit * np.arange(self._bands.shape[1])
            self._banded_mean = mean = self._bands @ self._amounts
            self._rates *= np.divide(expected, mean, out=np.zeros(len(chance)), where=expected > 0)
            by_size = [self._bands.T @ rates for rates in self._rates]
            intensities = [float(nu.sum()) for nu in by_size]
            sizes = [nu / nu.sum() if nu.any() else [1.0] for nu in by_size]
        by_sector = dict(zip(self._sectors, intensities, strict=True))
        loadings = np.eye(1 + len(random))[self._columns]
        portfolio = Portfolio(by_sector, sizes, random, loadings, step=loss_unit)
        self.portfolio = made_by(portfolio, Call("attribute", {"owner": self, "name": "portfolio"}))

    @cached_property
    def loss_unit(self) -> float:
        """The width of a band, or without bands the step between the knots of the distribution."""
        return self.portfolio.step

    def _recipe(self) -> None:
        return None

    def _view(self) -> Iterator[Any]:
        yield heading(repr(self))
        table = self.portfolio.mean().rename_axis("sector").to_frame("expected loss")
        factors = self.parameters["sector_variances"].values()
        variances = [0.0, *(factor.var() if factor else 0.0 for factor in factors)]
        yield table.assign(variance=variances, defaults=self._rates.sum(axis=1))
        yield self.expected_loss().nlargest(5).rename("largest expected losses")

    def __repr__(self) -> str:
        bands = "" if self._defaults else f", loss unit {self.loss_unit:.6g}"
        sizes = f"obligors {len(self._index):,}, sectors {len(self._sectors) - 1}"
        return f"<CreditRiskPlus: {sizes}{bands}>"

    def distribution(
        self,
        *,
        nodes: int | None = None,
        tol: float = DEFAULT_TOL,
        executor: Executor | None = None,
        progress: bool = True,
        rtol: float = DEFAULT_RTOL,
    ) -> LatticeDistribution:
        """Return the distribution of the total loss.

        The arguments are those of :meth:`Portfolio.distribution`.
        """
        arguments = _result.checked(nodes, tol, rtol)
        with Runner(executor, progress) as runner:
            result = self.portfolio._total(runner, "CreditRisk+", **arguments)
        if not self._defaults and self._made_by:
            results.banded(result, self._unbanded)
        return made_by(quiet(result, progress), Call("distribution", arguments, self))

    def _unbanded(self) -> grids.Model:
        model = CreditRiskPlus(self.parameters["obligors"], self.parameters["sector_variances"])
        return results.model_of(model.distribution(), "obligors")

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
        rtol: float = DEFAULT_RTOL,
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
        executor, progress, rtol
            As for :meth:`Portfolio.distribution`.

        Returns
        -------
        pandas.Series or pandas.DataFrame
            For a pair, a table with the first down its rows and the second across.
        """
        import pandas as pd

        level, measure = measure_of(level, measure)
        words = split_words(by, ("obligor", "sector"))

        def split(horizon: Horizon, kernels: Iterator[Kernel]) -> Array:
            (kernel,) = kernels
            each = self._per_default(kernel, horizon.book.step)
            parts = (
                times(r, each(column)) for r, column in zip(self._rates, self._columns, strict=True)
            )
            if words == ["sector"]:
                return np.array([part.sum() for part in parts])
            return sum(parts, np.zeros(1)) if words == ["obligor"] else np.column_stack(list(parts))

        with Runner(executor, progress) as runner:
            values = self.portfolio._parts(
                level, measure, runner, results.checked_rtol(rtol), split
            )
        sectors = pd.Index(self._sectors, name="sector", tupleize_cols=False)
        if len(words) == 1:
            return pd.Series(
                values, sectors if words == ["sector"] else self._index.copy(), name=measure
            )
        table = pd.DataFrame(values, self._index.copy(), sectors)
        return table if words[0] == "obligor" else table.T

    def _per_default(self, kernel: Kernel, step: float) -> Callable[[int], Array]:
        """Return what one default of each obligor adds to the measure, by the factor's column."""
        whole, less = kernel.whole[:, 0], kernel.less[:, 0]
        weighted = (
            self._defaults.weighted(grids.Grid(step, less.shape[1])) if self._defaults else None
        )

        def each(column: int) -> Array:
            if math.isinf(whole[column]):
                return np.full(len(self._index), math.inf)
            if weighted is not None:
                return np.maximum(whole[column] * self._banded_mean - weighted @ less[column], 0.0)
            weights = whole[column] - lattice.resized(less[column], len(self._amounts))
            return self._bands @ (self._amounts * np.maximum(weights, 0.0))

        return each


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
