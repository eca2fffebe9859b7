"""The estimates that other data from the same source might have given."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, Call, Viewed, checks, frozen, heading
from pyactuar.data import sample_quantile

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike, NDArray

    from pyactuar.fitting._result import Fit


def interval_table(
    estimates: ArrayLike, replicates: Array, confidence: float, index: Any
) -> pd.DataFrame:
    """Return estimates with the percentile intervals of their replicates, which are in columns."""
    import pandas as pd

    tail = (1 - checks.number("confidence", confidence, above=0, below=1)) / 2
    levels = np.array([0.5, tail, 1 - tail])
    rows = [
        np.full(3, np.nan) if np.isnan(x).any() else sample_quantile(x, levels)
        for x in replicates.T
    ]
    table = pd.DataFrame(rows, index, ["median", "lower", "upper"])
    table.insert(0, "estimate", np.asarray(estimates, dtype=float))
    with np.errstate(invalid="ignore", over="ignore"):
        table["standard_error"] = replicates.std(axis=0, ddof=1)
    return table


class Bootstrap(Viewed):
    """A fit repeated on many new samples, as `Fit.bootstrap` returns it.

    Parameters
    ----------
    fit : Fit
        The original fit, which is kept as the attribute ``fit``.
    values : array_like
        The parameters of each replicate, in rows.
    converged : array_like of bool
        Whether each replicate converged. One at a boundary is a valid estimate, and is kept.
    parametric : bool
        Whether the samples were drawn from the fitted model, and not from the data.
    """

    def __init__(self, fit: Fit, values: ArrayLike, converged: ArrayLike, parametric: bool) -> None:
        self.fit, self.parametric = fit, parametric
        self._values: Array = frozen(np.array(values, dtype=float))
        self._converged = frozen(np.array(converged, dtype=bool))

    def __len__(self) -> int:
        return len(self._values)

    @property
    def estimates(self) -> pd.DataFrame:
        """The parameters, one row a replicate."""
        import pandas as pd

        return pd.DataFrame(self._values.copy(), columns=list(self.fit.parameters))

    @property
    def converged(self) -> NDArray[np.bool_]:
        """Whether each replicate converged."""
        return self._converged

    @property
    def standard_errors(self) -> dict[str, float]:
        """The standard deviation of each parameter over the replicates."""
        return self.to_frame()["standard_error"].to_dict()

    def distributions(self, exposure: float | None = None) -> list[Any]:
        """Return the count or the severity of each replicate; a count for an ``exposure``."""
        names = list(self.fit.parameters)
        rows = (dict(zip(names, row, strict=True)) for row in self._values.tolist())
        return [self.fit._with(values, exposure) for values in rows]

    def to_frame(self, confidence: float = 0.95) -> pd.DataFrame:
        """Return each parameter's estimate, median, percentile interval and standard error."""
        given = self.fit.parameters
        table = interval_table(list(given.values()), self._values, confidence, list(given))
        table.loc[np.ptp(self._values, axis=0) == 0, "standard_error"] = 0.0
        return table.rename_axis("parameter")

    def summary(self) -> pd.DataFrame:
        """Return `to_frame`, with 95% intervals."""
        return self.to_frame()

    def interval(
        self, confidence: float = 0.95, of: Callable[[Any], ArrayLike] | None = None
    ) -> pd.DataFrame:
        """Return percentile intervals of the parameters, or of any figures of the distribution.

        Parameters
        ----------
        confidence : float
            The share of the replicates between ``lower`` and ``upper``.
        of : callable, optional
            Takes a distribution and returns one or more numbers, as ``lambda X: X.ppf(0.99)``.
        """
        if of is None:
            return self.to_frame(confidence)
        if not callable(of):
            raise TypeError(f"of={checks.show(of)} is no function: give one of a distribution.")
        first = of(self.fit.distribution)
        values = np.array([np.ravel(of(model)) for model in self.distributions()], dtype=float)
        labels = first.index if hasattr(first, "to_numpy") else None  # type: ignore[union-attr]
        return interval_table(np.ravel(first), values, confidence, labels)

    def plot(self, ax: None = None, *, xlim: None = None, **style: Any) -> NDArray[Any]:
        """Draw a histogram of each parameter and a scatter of each pair, and return the axes."""
        import matplotlib.pyplot as plt

        if ax is not None or xlim is not None:
            raise ValueError("A bootstrap draws a figure of its own: leave out ax and xlim.")
        table = self.estimates
        table = table.loc[:, table.nunique() > 1] if (table.nunique() > 1).any() else table
        k = table.shape[1]
        grid = plt.subplots(k, k, squeeze=False, sharex="col", layout="constrained")[1]
        for (i, j), panel in np.ndenumerate(grid):
            if i == j:
                panel.hist(table.iloc[:, i], "sqrt", color=style.get("color"))
            elif i > j:
                marks = {"marker": ".", "linestyle": "none", "markersize": 2, **style}
                panel.plot(table.iloc[:, j], table.iloc[:, i], **marks)
            panel.set(
                visible=i >= j,
                xlabel=table.columns[j] * (i == k - 1),
                ylabel=table.columns[i] * (j == 0 < i),
            )
        return grid

    def _heading(self) -> str:
        kind = "Parametric" if self.parametric else "Nonparametric"
        odd = int((~self._converged).sum())
        rest = f", {odd:,} of them at a boundary or not converged" if odd else ""
        return f"{kind} bootstrap of the {self.fit.family} fit: {len(self):,} replicates{rest}"

    def __repr__(self) -> str:
        return f"{self._heading()}\n{self.to_frame().to_string(float_format='{:.6g}'.format)}"

    def _view(self) -> Iterator[Any]:
        yield heading(self._heading())
        yield self.to_frame()

    def __reduce__(self) -> tuple[Any, ...]:
        given = {
            "values": self._values,
            "converged": self._converged,
            "parametric": self.parametric,
        }
        return Call("Bootstrap", {"fit": self.fit, **given}).reduced()
