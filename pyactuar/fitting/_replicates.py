"""Repeating a fit on new data, for the bootstrap and for p-values."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from pyactuar._core import Runner, Seed, checks, collected_warnings, warn
from pyactuar.fitting._claims import MOST_SIMULATED
from pyactuar.fitting._estimate import Estimate, Problem, estimate
from pyactuar.fitting._optimize import Values

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")

MOST_REPLICATES = 10**6
_BATCH = 10


def refuse_fractions(problem: Problem, what: str) -> None:
    """Refuse weights that are no numbers of observations."""
    weights = problem.data.weights
    if (weights % 1).any():
        raise ValueError(
            f"{what} needs whole weights, the numbers of observations, and one is "
            f"{weights[weights % 1 != 0][0]:g}: give whole numbers."
        )


def replicated(
    problem: Problem,
    fitted: Values,
    measure: Callable[[Problem, Estimate], T],
    replicates: int,
    parametric: bool,
    seed: Seed,
    executor: Executor | None,
    progress: bool,
) -> list[T]:
    """Return a measure of each refit. The results depend on the seed, and not on the executor."""
    data = problem.data
    one_by_one = data.exposed if data.discrete else data.scheme == "amounts"
    if parametric and one_by_one and data.n > MOST_SIMULATED:
        raise ValueError(
            f"The weights add to {data.n:,}, above the {MOST_SIMULATED:,} observations that can be "
            "simulated: use bootstrap(parametric=False), or gof(0)."
        )
    # Counts and sizes get different streams, so that one seed does not tie their replicates.
    root = [*checks.generator(seed).integers(2**63, size=2).tolist(), int(data.discrete)]
    batches = [range(i, min(i + _BATCH, replicates)) for i in range(0, replicates, _BATCH)]
    task = partial(_batch, problem, fitted, measure, parametric, root)
    with Runner(executor, checks.flag("progress", progress), "Refitting") as runner:
        parts = runner.run((partial(task, batch) for batch in batches), len(batches))
        outcomes = [outcome for part in parts for outcome in part]
    failures = [outcome for outcome in outcomes if isinstance(outcome, ValueError)]
    if len(failures) > replicates / 2:
        raise ValueError(f"Most replicates could not be fitted: use more data. {failures[0]}")
    if failures:
        warn(
            f"{len(failures):,} of {replicates:,} replicates could not be fitted, and are left "
            f"out. The first: {failures[0]}"
        )
    return [outcome for outcome in outcomes if not isinstance(outcome, ValueError)]


def _batch(
    problem: Problem,
    fitted: Values,
    measure: Callable[[Problem, Estimate], Any],
    parametric: bool,
    root: list[int],
    numbers: range,
) -> list[Any]:
    outcomes, data = [], problem.data
    for number in numbers:
        rng = np.random.default_rng([*root, number])
        try:
            with collected_warnings(), np.errstate(all="ignore"):
                new = (
                    data.simulated(problem.family, fitted, rng)
                    if parametric
                    else data.resampled(rng)
                )
                again = replace(problem, data=new)
                refuse_too_few(again)
                found = estimate(again, near=fitted)
                refuse_impossible(again, found)
                outcomes.append(measure(again, found))
        except ValueError as error:
            outcomes.append(error)
    return outcomes


def refuse_too_few(problem: Problem) -> None:
    """Refuse claims that are all alike, where more than one parameter is to be found."""
    data, family = problem.data, problem.family
    if data.discrete:
        return
    if (data.high == np.inf).all():
        raise ValueError("claims are all at the limit, so their size is unknown: check limit.")
    if (
        len(family.domains) - len(problem.fixed) > 1
        and data.low[0] == data.low[-1]
        and data.high[0] in (data.high[-1], data.low[0])
    ):
        raise ValueError(
            f"claims has only one distinct amount, too few for family={family.name!r}: give more "
            "claims, or fix a parameter."
        )


def refuse_impossible(problem: Problem, found: Estimate) -> None:
    """Refuse an estimate under which the data could not have occurred, or nothing was matched."""
    if not np.isfinite(problem.merit(found.parameters)):
        fixed = f" with fixed={problem.fixed}" if problem.fixed else ""
        what = (
            "cannot have given these data"
            if problem.method == "mle"
            else "cannot be matched to these data"
        )
        raise ValueError(
            f"family={problem.family.name!r} {what}{fixed}: choose another family or other values."
        )
