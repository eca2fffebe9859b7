"""Carrying the uncertainty of fitted parameters to the risk measures of the aggregate loss."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, Runner, Seed, checks, collected_warnings, warn, working
from pyactuar.fitting import Bootstrap, Fit, interval_table, problem_of
from pyactuar.models._compound import compound

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd
    from numpy.typing import ArrayLike

_MEASURES = ("VaR", "expected_shortfall")
_BATCH = 5


@working("Compounding")
def compound_interval(
    count: Any,
    severity: Any,
    levels: ArrayLike = 0.995,
    confidence: float = 0.95,
    *,
    exposure: float | None = None,
    per_claim: Callable[[Any], Any] | None = None,
    per_year: Callable[[Any], Any] | None = None,
    replicates: int = 1000,
    seed: Seed = None,
    rtol: float = 1e-3,
    executor: Executor | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Return the VaR and the shortfall of an aggregate loss, with intervals for the fits' errors.

    Each replicate of the count is compounded with one of the severity, and the intervals are
    percentiles of the results. They allow for the error in the parameters, and not for a wrong
    family.

    Parameters
    ----------
    count, severity : Bootstrap, Fit or distribution
        A fit is bootstrapped here. A distribution is taken as certain.
    levels : float or array_like
        The levels of the two measures.
    confidence : float
        The share of the replicates between ``lower`` and ``upper``.
    exposure : float, optional
        The exposure of the period, for a count that was fitted with exposures.
    per_claim : callable, optional
        From a fitted severity to what is paid for a counted claim, as
        ``lambda X: X.coverage(deductible=500)``. It is needed if the fit had a deductible.
    per_year : callable, optional
        From the aggregate loss to the loss that is measured, as ``lambda S: S.layer(100, 50)``.
    replicates, seed
        For the bootstrap of a fit.
    rtol : float
        The numerical accuracy of each replicate, as in `compound`.
    executor, progress
        As in `Fit.bootstrap`. An executor with processes must be able to pickle ``per_year``.

    Returns
    -------
    pandas.DataFrame
        One row for each measure and level: the ``estimate`` of the fitted model, and the
        ``median``, ``lower``, ``upper`` and ``standard_error`` of the replicates. A shortfall is
        ``inf`` where a severity has no mean.

    Examples
    --------
    >>> from pyactuar import dental, fit_count, fit_severity
    >>> fits = fit_count([8, 12, 10]), fit_severity(dental, "exponential")
    >>> VaR = compound_interval(*fits, 0.99, replicates=20, seed=1).loc["VaR", 0.99]
    >>> bool(VaR["lower"] < VaR["estimate"] < VaR["upper"])
    True
    """
    import pandas as pd

    q = checks.levels("levels", checks.vector("levels", levels), below_one=True)
    checks.number("confidence", confidence, above=0, below=1)
    for name, function in ("per_claim", per_claim), ("per_year", per_year):
        if function is not None and not callable(function):
            raise TypeError(f"{name}={checks.show(function)} is no function: give one, or None.")
    numbers, sizes = _data(count, "count", True), _data(severity, "severity", False)
    if numbers is None and sizes is None:
        raise TypeError("Neither count nor severity is uncertain: give a Fit or its Bootstrap.")
    if exposure is not None and numbers is None:
        raise ValueError("exposure applies to a fitted count: leave it out, or give the fit.")
    if exposure is None and numbers is not None and numbers.exposed:
        raise ValueError("count was fitted per unit of exposure: give the period's exposure=.")
    if per_claim is None and sizes is not None and sizes.deductibles.max() > 0:
        fitted = getattr(severity, "fit", severity).distribution
        if fitted.support()[0] < sizes.deductibles.max():
            raise ValueError(
                "severity was fitted with a deductible, and describes the losses below it too. If "
                "count is of reported claims, give per_claim=lambda X: X.coverage(deductible=...); "
                "if it is of all losses, per_claim=lambda X: X."
            )

    rng = checks.generator(seed)
    running = {"replicates": replicates, "seed": rng, "executor": executor, "progress": progress}
    counts, severities = _models(count, exposure, running), _models(severity, None, running)
    severities = list(map(per_claim, severities)) if per_claim else severities
    first = _measures(counts.pop(0), severities.pop(0), per_year, q, min(rtol, 1e-4))
    n = max(len(counts), len(severities))
    pairs = [(counts[i % len(counts)], severities[i % len(severities)]) for i in range(n)]
    tasks = [partial(_batch, pairs[i : i + _BATCH], per_year, q, rtol) for i in range(0, n, _BATCH)]
    with Runner(executor, checks.flag("progress", progress), "Compounding") as runner:
        outcomes = [outcome for part in runner.run(tasks, len(tasks)) for outcome in part]
    values, remarks = zip(*outcomes, strict=True)
    if troubled := [remark for remark in remarks if remark]:
        warn(f"{len(troubled):,} of {n:,} replicates gave a warning. The first: {troubled[0]}")
    index = pd.MultiIndex.from_product([_MEASURES, q], names=["measure", "level"])
    table = interval_table(first, np.array(values), confidence, index)
    table.attrs = {"confidence": float(confidence), "replicates": n}
    return table


def _data(given: Any, name: str, discrete: bool) -> Any:
    """Return the data behind a fit or a bootstrap, and None for a distribution."""
    fit = given.fit if isinstance(given, Bootstrap) else given
    if not isinstance(fit, Fit):
        return None
    if problem_of(fit).data.discrete != discrete:
        raise TypeError(
            f"{name} is a {fit.family} fit: give the count first, and then the severity."
        )
    return problem_of(fit).data


def _models(given: Any, exposure: float | None, running: dict[str, Any]) -> list[Any]:
    """Return the fitted distribution, and then those of its replicates."""
    if isinstance(given, Fit):
        given = given.bootstrap(**running)
    if not isinstance(given, Bootstrap):
        return [given, given]
    fitted = given.fit.distribution if exposure is None else given.fit.for_exposure(exposure)
    return [fitted, *given.distributions(exposure)]


def _measures(count: Any, severity: Any, per_year: Any, q: Array, rtol: float) -> Array:
    total: Any = compound(count, severity, rtol=rtol)
    total = per_year(total) if per_year else total
    return np.concatenate([total.ppf(q), total.expected_shortfall(q)])


def _batch(
    pairs: list[tuple[Any, Any]], per_year: Any, q: Array, rtol: float
) -> list[tuple[Array, str]]:
    outcomes = []
    for count, severity in pairs:
        with collected_warnings() as caught:
            values = _measures(count, severity, per_year, q, rtol)
        outcomes.append((values, str(caught[0]) if caught else ""))
    return outcomes
