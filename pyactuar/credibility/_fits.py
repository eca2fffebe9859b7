"""What `cm` returns: the structure parameters, and the premiums."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Value, checks
from pyactuar._core.blocks import Text
from pyactuar.credibility._design import Design, as_table

if TYPE_CHECKING:
    import pandas as pd


class _Fit(Value, ABC):
    model: str
    method: str
    variances: Any
    means: dict[str, Any]
    # The arguments of cm, with which r_compat fits the same model in R. They are not pickled.
    _source: dict[str, Any] | None = None

    @property
    def unbiased(self) -> Any:
        """R's name for ``variances``, or None if the method is the iterative one."""
        return None if self.method == "iterative" else self.variances

    @property
    def iterative(self) -> Any:
        """R's name for ``variances`` if the method is the iterative one, and otherwise None."""
        return self.variances if self.method == "iterative" else None

    @property
    def levels(self) -> list[str]:
        """The names of the levels, from the top down to the contracts."""
        return list(self.means)[1:]

    @property
    def collective(self) -> Any:
        """The premium of a contract without experience; for a regression, its coefficients."""
        return next(iter(self.means.values()))

    def _chosen(self, levels: Any) -> list[str]:
        chosen = self.levels if levels is None else [levels] if np.ndim(levels) == 0 else levels
        return [checks.choice("levels", name, self.levels) for name in chosen]

    @abstractmethod
    def _tables(self) -> dict[str, pd.DataFrame]: ...

    def _structure(self) -> dict[str, Any]:
        *between, within = (value for _, value in self.variances.items())
        names = [f"Variance between each {name}" for name in self.levels]
        figures = {"Collective premium": self.collective} | dict(zip(names, between, strict=True))
        return figures | {f"Variance within each {self.levels[-1]}": within}

    def __repr__(self) -> str:
        lines = [f"{self.model} credibility ({self.method})"]
        for name, value in self._structure().items():
            text = value.to_string() if np.ndim(value) else f"{value:.7g}"
            lines.append(
                f"  {name}:"
                + (f"\n{text}" if np.ndim(value) else f" {text}").replace("\n", "\n    ")
            )
        return "\n".join(lines)

    def _view(self) -> Iterator[Any]:
        yield Text(repr(self), "code")
        yield from self._tables().values()


class CredibilityFit(_Fit):
    """A Buhlmann, Buhlmann-Straub, hierarchical or linear Bayes model. `cm` returns one.

    Attributes
    ----------
    model, method : str
        The kind of model, and the estimator of the variances or the likelihood.
    variances : pandas.Series
        The variance within the portfolio, and within a node of each level in turn. So the last is
        that between a contract's periods. A negative estimate is shown, and used as 0.
    means, weights, factors, premiums : dict
        A Series for each level, labelled by its nodes. The first two start with "portfolio", which
        is one number. A node without experience has the mean NaN, and its parent's premium.

    Examples
    --------
    >>> from pyactuar import cm, hachemeister
    >>> fit = cm("~state", hachemeister, "ratio.1:ratio.12", "weight.1:weight.12")
    >>> fit
    Buhlmann-Straub credibility (Buhlmann-Gisler)
      Collective premium: 1683.713
      Variance between each state: 89638.73
      Variance within each state: 1.3912e+08
    """

    _shown = ("model", "method", "variances", "means", "weights", "factors", "premiums")

    def __init__(
        self,
        model: str,
        method: str,
        variances: pd.Series,
        means: dict[str, Any],
        weights: dict[str, Any],
        factors: dict[str, pd.Series],
        premiums: dict[str, pd.Series],
    ) -> None:
        self.model, self.method, self.variances = model, method, variances
        self.means, self.weights, self.factors, self.premiums = means, weights, factors, premiums

    def _by_level(self, values: dict[str, Any], levels: Any = None) -> Any:
        chosen = {name: values[name].copy() for name in self._chosen(levels)}
        alone = len(self.levels) == 1 or isinstance(levels, str)
        return next(iter(chosen.values())) if alone else chosen

    @property
    def cred(self) -> pd.Series | dict[str, pd.Series]:
        """The credibility factors: a Series, or for several levels a dict of them."""
        return self._by_level(self.factors)

    def predict(self, levels: str | list[str] | None = None) -> pd.Series | dict[str, pd.Series]:
        """Return the credibility premiums.

        A model of one level gives a Series, and so does the name of one level. Otherwise the result
        is a dict of Series: for a list of ``levels``, or by default for all.
        """
        return self._by_level(self.premiums, levels)

    def summary(
        self, levels: str | list[str] | None = None
    ) -> pd.DataFrame | dict[str, pd.DataFrame]:
        """Return each node's ``mean``, ``weight``, credibility ``factor`` and ``premium``.

        The result is a DataFrame, or a dict of them, where `predict` gives a Series or a dict.
        """
        return self._by_level(self._tables(), levels)

    def _tables(self) -> dict[str, pd.DataFrame]:
        import pandas as pd

        columns = self.means, self.weights, self.factors, self.premiums
        return {
            name: pd.DataFrame({c[name].name: c[name].array for c in columns}, factors.index)
            for name, factors in self.factors.items()
        }


class RegressionFit(_Fit):
    """Hachemeister's regression model. `cm` returns one when it is given ``regformula``.

    Attributes
    ----------
    method : str
        The estimator of the variances.
    variances : dict
        The covariance matrix of the coefficients between contracts, and the variance within them.
    means : dict
        The collective's coefficients, and each contract's own from least squares.
    weights : dict
        The total weight, and each contract's.
    cred : pandas.DataFrame
        The credibility matrices, one below the other.
    coefficients : pandas.DataFrame
        Each contract's credibility estimate of its coefficients, for the terms as they are written.
    transition : pandas.DataFrame or None
        With ``adj_intercept``, the matrix that turns such coefficients into those of
        orthonormal terms. ``variances``, ``means`` and ``cred`` are then for those terms.
    regformula, classes : str, dict
        The formula, and the classes of each of its variables that is not a number.
    """

    model = "Regression"
    _shown = (
        *("method", "variances", "means", "weights", "cred"),
        *("coefficients", "transition", "regformula", "classes"),
    )

    def __init__(
        self,
        method: str,
        variances: dict[str, Any],
        means: dict[str, Any],
        weights: dict[str, Any],
        cred: pd.DataFrame,
        coefficients: pd.DataFrame,
        transition: pd.DataFrame | None,
        regformula: str,
        classes: dict[str, list[Any]],
    ) -> None:
        self.method, self.variances, self.means, self.weights = method, variances, means, weights
        self.cred, self.coefficients, self.transition = cred, coefficients, transition
        self.regformula, self.classes = regformula, classes

    def predict(
        self, levels: str | list[str] | None = None, newdata: Any = None
    ) -> pd.Series | pd.DataFrame:
        """Return the credibility premiums for ``newdata``, a DataFrame or dict of regressors.

        One row gives a Series. Several give a DataFrame with a column for each contract, as in R.
        """
        import pandas as pd

        if hasattr(levels, "keys") and newdata is None:
            levels, newdata = None, levels
        self._chosen(levels)
        newdata = as_table(newdata)
        x, _ = Design(self.regformula, self.classes).matrix(newdata, "newdata")
        premiums = x @ self.coefficients.to_numpy().T
        if len(x) == 1:
            return pd.Series(premiums[0], self.coefficients.index, name="premium")
        return pd.DataFrame(premiums, newdata.index, self.coefficients.index)

    def summary(self, levels: str | list[str] | None = None, newdata: Any = None) -> pd.DataFrame:
        """Return each contract's weight, its own and its adjusted coefficients, and its premiums.

        The coefficients are for the terms as they are written. Premiums need ``newdata``.
        """
        if hasattr(levels, "keys") and newdata is None:
            levels, newdata = None, levels
        (name,) = self._chosen(levels)
        own, table = self.means[name].to_numpy(), self.weights[name].to_frame()
        if self.transition is not None:
            own = own @ np.linalg.inv(self.transition).T
        for kind, values in ("own", own), ("adjusted", self.coefficients.to_numpy()):
            table[[f"{kind} {term}" for term in self.coefficients]] = values
        if newdata is not None:
            premiums = self.predict(newdata=newdata)
            names = ["premium"] if premiums.ndim == 1 else [f"premium {i}" for i in premiums.index]
            table[names] = np.atleast_2d(premiums).T
        return table

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {self.levels[0]: self.summary()}
