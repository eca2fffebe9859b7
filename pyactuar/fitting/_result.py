"""The result of a fit."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, Call, Seed, Viewed, checks, frozen, heading, working
from pyactuar._core.blocks import Text
from pyactuar.fitting import _gof, _plot
from pyactuar.fitting._bootstrap import Bootstrap
from pyactuar.fitting._claims import Claims
from pyactuar.fitting._counts import refuse_exposure
from pyactuar.fitting._estimate import METHODS, Estimate, Problem
from pyactuar.fitting._exposure import Exposed
from pyactuar.fitting._lookup import count_family, severity_family
from pyactuar.fitting._numbers import Numbers
from pyactuar.fitting._optimize import Status, Values
from pyactuar.fitting._replicates import MOST_REPLICATES, refuse_fractions, replicated

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike, NDArray

    from pyactuar.counts import Count


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Viewed):
    """A distribution fitted to data, with the means to judge it.

    Attributes
    ----------
    family : str
        The name of the family.
    distribution : Count or Severity
        The fitted distribution, ready for `compound`. For claims with a deductible or a limit, it
        is that of the loss from the ground up. With exposures, it is the count of one unit.
    parameters : dict
        All parameters by name, the fixed ones included.
    standard_errors : dict
        From the observed information. They are 0 for a fixed parameter, and NaN where that theory
        does not hold: for another method than maximum likelihood, without convergence, for a
        whole number, or for an end of the support. `bootstrap` always gives them.
    covariance : numpy.ndarray
        The covariance matrix of the estimates, in the order of ``parameters``.
    log_likelihood : float
    n_parameters : int
        How many parameters were estimated.
    n : int
        The number of observations: the sum of the weights.
    status : {"converged", "boundary", "not converged"}
        "boundary" means that the likelihood is highest at an edge of the parameter space.
    message : str
        What went wrong, if anything.
    method : {"mle", "mme", "qme", "mge"}
    source : dict or None
        The data and the options, in the form that `gof`, `bootstrap` and `plot` read.
    """

    family: str
    distribution: Any
    parameters: dict[str, float]
    standard_errors: dict[str, float]
    covariance: Array
    log_likelihood: float
    n_parameters: int
    n: float
    status: Status
    message: str
    method: str = "mle"
    source: dict[str, Any] | None = None

    @property
    def aic(self) -> float:
        """Akaike's criterion, 2 n_parameters - 2 log_likelihood. Less is better."""
        return 2 * self.n_parameters - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        """Schwarz's criterion, n_parameters log(n) - 2 log_likelihood. Less is better."""
        return self.n_parameters * math.log(self.n) - 2 * self.log_likelihood

    @property
    def converged(self) -> bool:
        """Whether the estimate is a maximum inside the parameter space."""
        return self.status == "converged"

    def to_frame(self) -> pd.DataFrame:
        """Return the estimates and their standard errors, one row a parameter."""
        import pandas as pd

        columns = {"estimate": self.parameters, "standard_error": self.standard_errors}
        return pd.DataFrame(columns).rename_axis("parameter")

    def summary(self) -> pd.DataFrame:
        """Return `to_frame`."""
        return self.to_frame()

    def for_exposure(self, exposure: float) -> Count:
        """Return the fitted count for so many units of exposure, such as next year's policies."""
        return self._with(self.parameters, exposure)

    @working("Fitting")
    def gof(
        self,
        replicates: int = 499,
        *,
        seed: Seed = 0,
        breaks: ArrayLike | None = None,
        executor: Executor | None = None,
        progress: bool = True,
    ) -> _gof.GoodnessOfFit:
        """Test the fit by Kolmogorov-Smirnov, Cramer-von Mises, Anderson-Darling and chi-square.

        The statistics allow for deductibles, limits, groups and exposures. For the p-values,
        samples like the data are drawn from the fitted model, and each is fitted again. So they
        allow for the estimation of the parameters, which the usual tables do not.

        Parameters
        ----------
        replicates : int
            The number of those samples. 0 gives the statistics alone, at once.
        seed : int or numpy.random.Generator
            By default the p-values are the same every time.
        breaks : array_like, optional
            The boundaries between the cells of the chi-square test. By default the cells are the
            groups, or hold about equally many observations.
        executor, progress
            As in `bootstrap`.

        Examples
        --------
        >>> from pyactuar import fit_count
        >>> tests = fit_count([17, 38, 44, 41, 24, 51], "poisson").gof(99)
        >>> round(tests.ks, 3), tests.p_values["ad"] < 0.05
        (0.309, True)
        """
        replicates = checks.whole("replicates", replicates, at_most=MOST_REPLICATES)
        running = {"seed": seed, "executor": executor, "progress": progress}
        return _gof.judge(self._problem, self.parameters, replicates, breaks, **running)

    @working("Fitting")
    def bootstrap(
        self,
        replicates: int = 1000,
        seed: Seed = None,
        executor: Executor | None = None,
        *,
        parametric: bool | None = None,
        progress: bool = True,
    ) -> Bootstrap:
        """Repeat the fit on new samples, to see how uncertain it is.

        Parameters
        ----------
        replicates : int
            The number of samples.
        seed : int or numpy.random.Generator, optional
            Makes the result repeatable, with or without an executor.
        executor : concurrent.futures.Executor, optional
            Shares the samples among its workers.
        parametric : bool, optional
            True draws from the fitted model, under the data's deductibles, limits, groups or
            exposures. False draws from the data. By default True, except for irregular intervals.
        progress : bool
            Show a bar in a terminal or a notebook, once the work has taken two seconds.

        Examples
        --------
        >>> from pyactuar import fit_count
        >>> again = fit_count([17, 38, 44, 41, 24, 51], "poisson").bootstrap(100, seed=1)
        >>> 2 < again.standard_errors["lam"] < 3
        True
        """
        problem = self._problem
        replicates = checks.whole("replicates", replicates, at_least=2, at_most=MOST_REPLICATES)
        regular = problem.data.scheme != "intervals"
        parametric = regular if parametric is None else checks.flag("parametric", parametric)
        if parametric and not regular:
            raise ValueError(
                "parametric=True needs to know how any loss would have been recorded, which these "
                "intervals do not tell: leave it out, or give amounts with limit=."
            )
        refuse_fractions(problem, "The bootstrap")
        found = replicated(
            problem, self.parameters, _outcome, replicates, parametric, seed, executor, progress
        )
        values, converged = zip(*found, strict=True)
        return Bootstrap(self, values, converged, parametric)

    def plot(
        self,
        ax: Axes | NDArray[Any] | None = None,
        *,
        kind: str | None = None,
        others: Iterable[Fit] = (),
        xlim: ArrayLike | None = None,
        log: bool | None = None,
        **style: Any,
    ) -> Any:
        """Draw the fit beside the data, and return the axes: one, or an array of four.

        With deductibles, both are drawn for the losses above the smallest one.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or array of them, optional
            Where to draw. By default a new figure.
        kind : {"density", "cdf", "qq", "pp"}, optional
            By default all four.
        others : list of Fit
            More fits to the same data.
        xlim : pair of float, optional
            The range of amounts.
        log : bool, optional
            Use logarithmic axes for amounts. By default, if the claims have a long tail.
        **style
            Passed to matplotlib.
        """
        if isinstance(ax, str):
            raise TypeError(f"ax={ax!r} is not a matplotlib Axes: name it, as kind={ax!r}.")
        fits = [self, *([others] if isinstance(others, Fit) else others)]
        if not all(isinstance(fit, Fit) for fit in fits):
            raise TypeError(
                f"others={checks.show(others)} is not a list of fits: give Fit objects."
            )
        mixed = len({fit.method for fit in fits}) > 1
        models = [
            _plot.Model(fit.family + f" ({fit.method})" * mixed, fit._problem, fit.parameters)
            for fit in fits
        ]
        return _plot.draw(models, kind, ax, xlim, log, style)

    @cached_property
    def _problem(self) -> Problem:
        if self.source is None:
            raise ValueError("This fit was stored without its data: fit it again.")
        source = dict(self.source)
        data, family = source.pop("data"), source.pop("family")
        if "values" in data:
            return Problem(count_family(**family), Numbers(**data), method=self.method, **source)
        return Problem(severity_family(**family), Claims(**data), method=self.method, **source)

    def _with(self, values: Values, exposure: float | None) -> Any:
        """Return the distribution with other parameters, or for an exposure."""
        if exposure is None:
            return self._problem.family.distribution(values)
        refuse_exposure(self.family)
        return Exposed(self.family, values).at(checks.number("exposure", exposure, above=0))

    def __reduce__(self) -> tuple[Any, ...]:
        return Call("Fit", {f.name: getattr(self, f.name) for f in fields(self)}).reduced()

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={value:.6g}" for name, value in self.parameters.items())
        return f"<Fit {self.family}: {shown}{'' if self.converged else f' ({self.status})'}>"

    def _view(self) -> Iterator[Any]:
        yield heading(f"{self.family}, by {METHODS[self.method]}, n = {self.n:,.10g}")
        yield self.to_frame()
        yield Text(
            f"Log-likelihood {self.log_likelihood:,.2f}, AIC {self.aic:,.2f}, BIC {self.bic:,.2f}"
        )
        if self.message:
            yield Text(self.message, "warning")


def problem_of(fit: Fit) -> Problem:
    """Return the family, the data and the method behind a fit."""
    return fit._problem


def _outcome(problem: Problem, found: Estimate) -> tuple[list[float], bool]:
    return list(found.parameters.values()), found.status == "converged"


def _message(problem: Problem, found: Estimate) -> str:
    family, matching = problem.family.name, problem.method in ("mme", "qme")
    if found.status == "converged":
        return ""
    ends = {math.inf: "infinity", -math.inf: "minus infinity"}
    where = " and ".join(
        f"{k} goes to {ends.get(end, f'{end:g}')}" for k, end in found.edge.items()
    )
    if matching:
        what = "moments" if problem.method == "mme" else "quantiles"
        nearest = f" The nearest is the limit as {where}." if where else ""
        return (
            f"No {family} distribution was found with the {what} of the data.{nearest} Try "
            "another family or method."
        )
    if found.status == "boundary":
        what = "likelihood rises" if problem.method == "mle" else "distance falls"
        return (
            f"The {family} {what} towards the boundary, as {where}. The estimates stand "
            "for that limit and have no standard errors: try a simpler family, or fix a parameter."
        )
    return (
        f"The {family} fit did not converge: the best point found is no clear maximum. Give "
        "start=, fix a parameter, or try a simpler family."
    )


def conclude(problem: Problem, found: Estimate) -> Fit:
    """Return the fit."""
    family, data, values = problem.family, problem.data, found.parameters
    source = {"family": family.recipe, "data": data.stored(), "fixed": problem.fixed}
    with np.errstate(invalid="ignore"):
        errors = np.sqrt(np.diag(found.covariance))
    return Fit(
        family=family.name,
        distribution=family.distribution(values),
        parameters=values,
        standard_errors=dict(zip(values, errors.tolist(), strict=True)),
        covariance=frozen(found.covariance),
        log_likelihood=problem.log_likelihood(values) * data.n,
        n_parameters=len(values) - len(problem.fixed),
        n=data.n,
        status=found.status,
        message=_message(problem, found),
        method=problem.method,
        source=source | {"option": problem.option},
    )
