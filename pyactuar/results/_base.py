"""What every result can do, beyond the protocol of all distributions."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import _core
from pyactuar._core import Arithmetic, Array, Call, Hook, checks, working
from pyactuar._core.blocks import Table, Text
from pyactuar.grids import Estimate
from pyactuar.results import _display

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

# Supplied by _linear.py, _matched.py and _sum.py, which build on this module.
make_linear: Hook[[Distribution, float, float], Distribution] = Hook()
make_approximation: Hook[[Distribution, str], Distribution] = Hook()
make_sum: Hook[[Distribution, Distribution], Distribution] = Hook()


@working("Computing the distribution")
class Distribution(_core.Distribution, Arithmetic["Distribution"]):
    """The distribution of an aggregate loss S.

    A result is immutable and picklable, and reads like a frozen ``scipy.stats`` distribution.
    Calling it gives the cdf, as in R. Independent results add with ``+`` and ``sum``, and
    ``0.7 * S + 100`` or ``premium - S`` is a result too.

    Attributes
    ----------
    label : str
        How the result was computed.
    """

    label: str
    _symbol, _quantity = "S", "Aggregate loss"
    # The loss of which this is a part, such as the source of a layer. Parts of one are dependent.
    # A tuple names several such losses.
    _whole: Any = None

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"A result is immutable: {name} cannot be set. Compute a new one.")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"A result is immutable: {name} cannot be deleted.")

    def __call__(self, x: ArrayLike) -> Any:
        return self.cdf(x)

    def __add__(self, other: float | Distribution) -> Distribution:
        """Return the distribution of the sum with a number or an independent loss."""
        if isinstance(other, Distribution):
            return make_sum(self, other)
        return self if isinstance(other, int | float) and other == 0 else super().__add__(other)

    def __sub__(self, other: float | Distribution) -> Distribution:
        return self + -other if isinstance(other, Distribution) else super().__sub__(other)

    def _linear(self, scale: float, shift: float, call: Call) -> Distribution:
        return part_of(make_linear(self, scale, shift), self, call)

    def accuracy(self, levels: ArrayLike = (0.9, 0.95, 0.99, 0.995)) -> pd.DataFrame:
        """Return the value at risk and the expected shortfall, each with its estimated error.

        The errors are amounts of money, and say how far each figure may be from that of the model.
        Where you chose the step, that is the effect of the step. They are NaN for a simulation or
        an approximation from moments, whose errors are not known.

        Returns
        -------
        pandas.DataFrame
            One row a level, with the columns ``VaR``, ``VaR_error``, ``expected_shortfall`` and
            ``expected_shortfall_error``.

        Examples
        --------
        >>> from pyactuar import compound, counts, severities
        >>> table = compound(counts.Poisson(10), severities.Gamma(2)).accuracy([0.99, 0.995])
        >>> table["VaR"].round(3).tolist(), bool((table["VaR_error"] < 1e-4).all())
        ([40.812, 43.528], True)
        """
        import pandas as pd

        q = checks.levels("levels", checks.vector("levels", levels), below_one=True)
        names = "VaR", "VaR_error", "expected_shortfall", "expected_shortfall_error"
        columns = (column for estimate in self._risk(q) for column in estimate)
        return pd.DataFrame(dict(zip(names, columns, strict=True)), pd.Index(q, name="level"))

    def approximate(self, method: str) -> Distribution:
        """Return a textbook approximation with the same first moments.

        Parameters
        ----------
        method : {"normal", "lognormal", "normal power", "gamma", "translated lognormal"}
            The first two match the mean and the variance, and the others the skewness too. "gamma"
            is the translated gamma, and may be called that. "npower" is the normal power.

        Examples
        --------
        >>> from pyactuar import compound, counts, severities
        >>> S = compound(counts.Poisson(10), severities.Gamma(2))
        >>> [round(S.approximate(name).ppf(0.995), 2) for name in ("normal", "gamma")]
        [39.95, 43.67]
        """
        return make_approximation(self, method)

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """Return the distribution as a table, with one row for each amount ``x``."""

    def __repr__(self) -> str:
        facts = ", ".join(f"{name} {value}" for name, value in self._facts().items())
        return f"<{type(self).__name__}: {self.label}; {facts}>"

    def _view(self) -> Iterator[Any]:
        yield Text(self.label, "heading")
        yield Table(list(self._facts().items()))
        q = self._known_levels(np.array(_display.LEVELS))
        yield _display.risk_table(q, *self._risk(q))

    def _title(self) -> str:
        return self.label

    def _facts(self) -> dict[str, str]:
        return {"mean": f"{self.mean():.6g}", "sd": f"{self.std():.6g}"}

    def _risk(self, q: Array) -> tuple[Estimate, Estimate]:
        """Return the value at risk and the expected shortfall."""
        unknown = np.full(q.size, math.nan)
        return Estimate(self._ppf(q), unknown), Estimate(self._expected_shortfall(q), unknown)

    def _moment_errors(self) -> tuple[float, float, float]:
        """Return how far the mean, the standard deviation and the skewness may be off."""
        return 0.0, 0.0, 0.0

    def _left_out(self) -> float:
        """Return the probability that has no amount, or 0 if it is no more than was allowed."""
        return 0.0

    def _known_levels(self, q: Array) -> Array:
        """Return those of the levels that have a quantile."""
        return q

    def _smooth_ppf(self, q: Array) -> Array:
        """Return quantiles of the cdf that joins its values at any knots by straight lines."""
        return self._ppf(q)


def smooth_quantile(result: Distribution, q: Array) -> Array:
    """Return R's quantiles with ``smooth = TRUE``."""
    return result._smooth_ppf(q)


def risk(result: Distribution, q: Array) -> tuple[Estimate, Estimate]:
    """Return the columns of `Distribution.accuracy`, without loading pandas."""
    return result._risk(q)


def moments(result: Distribution) -> Estimate:
    """Return the mean, the standard deviation and the skewness, with their errors."""
    values = result.mean(), result.std(), result.skewness()
    return Estimate(np.array(values), np.array(result._moment_errors()))


def left_out(result: Distribution) -> float:
    """Return the probability that a result lacks, or 0 if it is no more than was allowed."""
    return result._left_out()


def part_of(result: Distribution, whole: Any, call: _core.Call) -> Any:
    """Mark a new result as one of several parts of the same loss, and return it."""
    vars(result)["_whole"] = whole
    return _core.made_by(result, call)
