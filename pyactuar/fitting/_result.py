"""The result of a fit, and the table that compares several."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, Call, checks
from pyactuar.fitting._optimize import Optimum, Status, Values

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class Fit:
    """A distribution fitted by maximum likelihood.

    Attributes
    ----------
    family : str
        The name of the family.
    distribution : Count or Severity
        The fitted distribution, ready for `compound`. For claims with a deductible or a limit, it
        is that of the loss from the ground up.
    parameters : dict
        All parameters by name, the fixed ones included.
    standard_errors : dict
        From the observed information. They are 0 for a fixed parameter, and NaN where that theory
        does not hold: without convergence, for a whole number, or for an end of the support.
    covariance : numpy.ndarray
        The covariance matrix of the estimates, in the order of ``parameters``.
    log_likelihood : float
    n_parameters : int
        How many parameters were estimated.
    n : int
        The number of observations.
    status : {"converged", "boundary", "not converged"}
        "boundary" means that the likelihood is highest at an edge of the parameter space.
    message : str
        What went wrong, if anything.
    """

    family: str
    distribution: Any
    parameters: dict[str, float]
    standard_errors: dict[str, float]
    covariance: Array
    log_likelihood: float
    n_parameters: int
    n: int
    status: Status
    message: str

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

    def to_frame(self) -> "pd.DataFrame":
        """Return the estimates and their standard errors, one row a parameter."""
        import pandas as pd

        columns = {"estimate": self.parameters, "standard_error": self.standard_errors}
        return pd.DataFrame(columns).rename_axis("parameter")

    def __reduce__(self) -> tuple[Any, ...]:
        return Call("Fit", dict(vars(self))).reduced()

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={value:.6g}" for name, value in self.parameters.items())
        return f"<Fit {self.family}: {shown}{'' if self.converged else f' ({self.status})'}>"


def conclude(
    family: str,
    build: Any,
    order: Iterable[str],
    optimum: Optimum,
    *,
    fixed: Values,
    irregular: Values,
    log_likelihood: float,
    n: int,
) -> Fit:
    """Return the fit. ``irregular`` holds the estimates that have no standard error."""
    given = fixed | irregular | optimum.values
    parameters = {name: given[name] for name in order}
    names = list(parameters)
    covariance = np.zeros((len(names), len(names)))
    regular = [names.index(name) for name in optimum.values]
    covariance[np.ix_(regular, regular)] = optimum.covariance / n
    for name in irregular:
        covariance[names.index(name)] = covariance[:, names.index(name)] = np.nan
    covariance.flags.writeable = False
    if not math.isfinite(log_likelihood):
        raise ValueError(
            f"family={family!r} cannot have given these data"
            f"{f' with fixed={fixed}' if fixed else ''}: choose another family or other values."
        )
    message = ""
    if optimum.status == "boundary":
        where = " and ".join(f"{name} goes to {limit}" for name, limit in optimum.edge.items())
        message = (
            f"The {family} likelihood rises towards the boundary, as {where}. The estimates stand "
            "for that limit and have no standard errors: try a simpler family, or fix a parameter."
        )
    elif optimum.status == "not converged":
        message = (
            f"The {family} fit did not converge: the best point found is no clear maximum. Give "
            "start=, fix a parameter, or try a simpler family."
        )
    return Fit(
        family=family,
        distribution=build(**parameters),
        parameters=parameters,
        standard_errors=dict(zip(names, np.sqrt(np.diag(covariance)).tolist(), strict=True)),
        covariance=covariance,
        log_likelihood=log_likelihood,
        n_parameters=len(names) - len(fixed),
        n=n,
        status=optimum.status,
        message=message,
    )


def named_values(argument: str, given: Any, names: Iterable[str], family: str) -> Values:
    """Return the checked ``fixed`` or ``start`` of a fit."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise TypeError(f"{argument}={checks.show(given)} is not a dict: give values by name.")
    known = list(names)
    for name in given:
        if name not in known:
            raise ValueError(
                f"{argument} has {name!r}, which the {family} fit lacks: choose from "
                f"{', '.join(map(repr, known))}."
            )
    return {name: checks.number(f"{argument}[{name!r}]", value) for name, value in given.items()}


def table(fits: Iterable[Fit]) -> "pd.DataFrame":
    """Return one row a fit, the lowest AIC first."""
    import pandas as pd

    ranked = sorted(fits, key=lambda fit: fit.aic)
    columns = {
        "aic": [fit.aic for fit in ranked],
        "delta_aic": [fit.aic - ranked[0].aic for fit in ranked],
        **{
            name: [getattr(fit, name) for fit in ranked]
            for name in ("bic", "log_likelihood", "n_parameters", "status")
        },
        "fit": ranked,
    }
    return pd.DataFrame(columns, index=pd.Index([fit.family for fit in ranked], name="family"))
