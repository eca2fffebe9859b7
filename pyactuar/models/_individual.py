"""The individual risk model, and its compound Poisson approximation."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import counts, grids, results, severities
from pyactuar._core import Array, Call, aligned, checks, frozen, made_by, working
from pyactuar.grids import DEFAULT_RTOL
from pyactuar.models._compound import compound
from pyactuar.models._lattice_model import DEFAULT_TOL
from pyactuar.models._policies import Policies

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

_MOST_CLAIMS = 10**6  # expected
_MOST_POLICIES = 10**12


@working("Computing the distribution")
class IndividualDistribution(results.ModelDistribution):
    """What `individual_model` returns: a result that knows its compound Poisson approximation."""

    _policies: tuple[Array, Array, Array]

    def __init__(self) -> None:
        raise TypeError("An IndividualDistribution is not made directly: use individual_model.")

    def _rates(self, match: str) -> Array:
        chances = self._policies[1]
        if checks.choice("match", match, ("mean", "zero")) == "mean":
            return chances
        if (chances == 1).any():
            raise ValueError(
                'match="zero" is impossible for a policy that is certain to pay: use match="mean".'
            )
        return -np.log1p(-chances)

    def compound_poisson(self, match: str = "mean") -> results.LatticeDistribution:
        """Return the collective model in which each policy has a Poisson number of claims.

        Parameters
        ----------
        match : {"mean", "zero"}
            What is kept. For a policy that pays with probability q, "mean" takes the rate q, and
            "zero" the rate -log(1 - q), which keeps the probability of no claim.
        """
        amounts, _, numbers = self._policies
        rates = numbers * self._rates(match)
        claim = severities.Empirical(amounts, rates) if rates.size else severities.Empirical([0])
        result = compound(counts.Poisson(rates.sum()), claim, rtol=self.rtol)
        vars(result)["label"] = "Compound Poisson approximation"
        return made_by(result, Call("compound_poisson", {"match": match}, self))

    def poisson_bound(self, match: str = "mean") -> float:
        """Return a certain bound on the error of any probability from `compound_poisson`.

        It is the sum over the policies of the total variation distance between the two numbers of
        claims, and at most 1. For ``match="mean"`` it is below Le Cam's bound, the sum of q^2.
        """
        (_, chances, numbers), rates = self._policies, self._rates(match)
        # Only the outcome of one claim is more likely for the policy than for the Poisson count.
        return min(float(numbers @ (chances - rates - rates * np.expm1(-rates))), 1.0)

    def poisson_error(
        self, levels: ArrayLike = (0.9, 0.95, 0.99, 0.995), match: str = "mean"
    ) -> pd.DataFrame:
        """Return the VaR and the expected shortfall beside those of `compound_poisson`.

        Each has three columns: the exact value, the approximation (``_poisson``), and the second
        less the first (``_error``).
        """
        exact, poisson = self.accuracy(levels), self.compound_poisson(match).accuracy(levels)
        table = exact[[]].copy()
        for name in "VaR", "expected_shortfall":
            table[name], table[f"{name}_poisson"] = exact[name], poisson[name]
            table[f"{name}_error"] = poisson[name] - exact[name]
        return table


@working("Computing the distribution")
def individual_model(
    amounts: ArrayLike,
    probabilities: ArrayLike,
    numbers: ArrayLike | None = None,
    *,
    rtol: float = DEFAULT_RTOL,
) -> IndividualDistribution:
    """Return the total of independent policies that each pay a fixed amount or nothing.

    Parameters
    ----------
    amounts : array_like
        What each policy pays, 0 or more.
    probabilities : array_like
        The chance that it pays.
    numbers : array_like, optional
        How many such policies there are; one by default. The three arguments broadcast, so
        ``numbers`` may be a table with a row for each probability and a column for each amount,
        if ``probabilities`` is a column.
    rtol : float
        As in `compound`.

    Examples
    --------
    >>> S = individual_model([100, 200], [0.1, 0.2], numbers=[2, 1])
    >>> S.pmf([0, 100, 200, 300, 400])
    array([0.648, 0.144, 0.17 , 0.036, 0.002])
    >>> round(S.compound_poisson().pmf(0), 3), round(S.poisson_bound(), 3)
    (0.67, 0.055)
    """
    rtol = results.checked_rtol(rtol)
    given = aligned(amounts=amounts, probabilities=probabilities, numbers=numbers)
    columns = (
        _column("amounts", given[0], np.inf, "a finite amount of 0 or more"),
        _column("probabilities", given[1], 1, "a probability from 0 to 1"),
        _column("numbers", 1 if numbers is None else given[2], _MOST_POLICIES, "0 to 1e12"),
    )
    if (fractional := columns[2] % 1 > 0).any():
        raise ValueError(f"numbers has {columns[2][fractional][0]:g}: give whole numbers.")
    checks.common_shape("probabilities", columns[0].shape, columns[1].shape)
    shape = checks.common_shape("numbers", *(column.shape for column in columns))
    if all(column.shape != shape for column in columns):
        raise ValueError(
            f"amounts and probabilities would be paired in all {shape} ways: give flat lists of "
            "one length, or numbers in that shape."
        )
    a, q, n = (np.broadcast_to(column, shape).ravel() for column in columns)
    kept = (a > 0) & (q > 0) & (n > 0)
    policies = a[kept], q[kept], n[kept]
    if (claims := float(policies[1] @ policies[2])) > _MOST_CLAIMS:
        raise ValueError(
            f"The policies expect {claims:,.0f} claims, above the limit of {_MOST_CLAIMS:,}: add "
            "up compound(counts.Binomial(number, probability), ...) over the kinds of policy."
        )
    model = Policies(*policies) if kept.any() else grids.NOTHING
    result = object.__new__(IndividualDistribution)
    vars(result).update(
        vars(results.planned(model, label="Individual model", tol=DEFAULT_TOL, rtol=rtol)),
        _policies=policies,
    )
    arguments = dict(zip(("amounts", "probabilities", "numbers"), columns, strict=True))
    return made_by(result, Call("individual_model", {**arguments, "rtol": rtol}))


def _column(name: str, values: Any, most: float, wanted: str) -> Array:
    x = np.array(checks.floats(name, values), ndmin=1)
    if not x.size:
        raise ValueError(f"{name} is empty: give at least one policy.")
    if (wrong := ~(np.isfinite(x) & (x >= 0) & (x <= most))).any():
        where = ", ".join(map(str, np.argwhere(wrong)[0]))
        raise ValueError(f"{name}[{where}] is {x[wrong][0]:g}: give {wanted}.")
    return frozen(x)  # type: ignore[no-any-return]
