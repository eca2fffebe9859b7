"""Monte Carlo simulation of yearly losses.

The years are cut into chunks of a fixed size, each with its own spawned seed, so the result does
not depend on how many workers there are or on the order in which they finish.
"""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, Seed, Work, checks, make_room, warn
from pyactuar.counts import as_count
from pyactuar.models.simulation._levels import Hierarchy
from pyactuar.models.simulation._sampler import Sampler, check_claims, claim_counts, sum_claims
from pyactuar.results import EmpiricalDistribution

if TYPE_CHECKING:
    from concurrent.futures import Executor

_CHUNK_YEARS = 2**14
_MOST_THREADS = 8


def _expected_claims(count: Sampler | Hierarchy, years: int) -> float:
    """Return the number of claims to expect, or 0 if only the draws can tell."""
    try:
        model = (
            as_count(count.source) if isinstance(count, Sampler) and not count.is_function else None
        )
    except (TypeError, ValueError):
        model = None
    # The mean of a heavy tail, which may be infinite, comes from years that will not be drawn.
    usual = model is not None and model.var() < years * model.mean() ** 2
    return years * model.mean() if model is not None and usual else 0.0


def _chunk(
    count: Sampler | Hierarchy | None,
    severity: Sampler | Hierarchy | None,
    all_years: int,
    stop: threading.Event | None,
    years: int,
    seed: np.random.SeedSequence,
) -> Array:
    """Return the losses of some years."""
    rng = np.random.default_rng(seed)
    numbers = np.ones(years) if count is None else claim_counts(count(years, rng))
    if severity is None:
        return numbers
    # A full chunk stands for all the years, but for its largest, which may be one of a kind.
    total, largest = numbers.sum(), numbers.max()
    chunks = all_years / years if years == _CHUNK_YEARS else 1
    _check_years(largest + (total - largest) * chunks, all_years)
    if isinstance(severity, Hierarchy):
        return sum_claims(numbers, severity.last, rng, stop=stop, given=severity.above(years, rng))
    return sum_claims(numbers, severity, rng, stop=stop)


def _check_years(claims: float, years: int) -> None:
    cure = 'lower nb_simul, or use method="recursive"'
    check_claims(claims, f"A simulation of {years:,} years", cure)


def _sampler(name: str, source: Any) -> Sampler | Hierarchy | None:
    if isinstance(source, Mapping):
        return Hierarchy(name, source, list(source))
    return None if source is None else Sampler(name, source)


def simulate(
    count: Any,
    severity: Any,
    years: int,
    *,
    seed: Seed = None,
    executor: Executor | None = None,
    echo: bool = False,
) -> EmpiricalDistribution:
    """Simulate ``years`` losses. No count means one claim a year; no severity, claims of 1.

    A dict is a hierarchical model, all of whose levels are drawn anew for each year.

    Distribution objects are drawn from in threads unless there is an executor. Functions are
    called from this thread, as nothing says that they are safe in others.
    """
    pair = [_sampler("model_freq", count), _sampler("model_sev", severity)]
    samplers = [sampler for sampler in pair if sampler]
    if executor is not None and not (hasattr(executor, "map") and hasattr(executor, "shutdown")):
        raise TypeError(f"executor={checks.show(executor)} is no concurrent.futures.Executor.")
    if executor is not None and hasattr(executor, "get_executor"):
        executor = executor.get_executor()  # a Dask client
    if unseeded := " and ".join(s.name for s in samplers if not s.seeded):
        cure = "give a function f(n, rng) that draws from rng"
        if executor is not None:
            raise TypeError(
                f"{unseeded} takes no generator, so the executor's workers could all make the "
                f"same draws: {cure}."
            )
        if seed is not None:
            warn(f"seed has no effect on {unseeded}, which takes no generator: {cure}.")

    # An executor may be a whole cluster, so there the limit on claims is for each chunk.
    limited = years if executor is None else min(years, _CHUNK_YEARS)
    if pair[0] and pair[1]:
        _check_years(_expected_claims(pair[0], limited), limited)
    sizes = [min(_CHUNK_YEARS, years - first) for first in range(0, years, _CHUNK_YEARS)]
    entropy = checks.generator(seed).integers(2**63, size=4).tolist()
    seeds = np.random.SeedSequence(entropy).spawn(len(sizes))
    from concurrent.futures import ThreadPoolExecutor

    with ExitStack() as stack:
        if executor is None and len(sizes) > 1 and not any(s.is_function for s in samplers):
            executor = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
            stack.callback(executor.shutdown, cancel_futures=True)
        # Ctrl-C, like an error in one chunk, reaches only this thread, which tells the others.
        stop = threading.Event() if isinstance(executor, ThreadPoolExecutor) else None
        if stop:
            stack.callback(stop.set)
        task = partial(_chunk, pair[0], pair[1], limited, stop)
        chunks: Iterable[Array] = (executor.map if executor else map)(task, sizes, seeds)
        parts, work = [], stack.enter_context(Work("Simulating years", years))
        for chunk in chunks:
            parts.append(chunk)
            work.done += chunk.size
    if echo:
        make_room()
        print(f"Simulated {years:,} years, in {len(parts)}/{len(sizes)} chunks.", file=sys.stderr)
    losses = np.concatenate(parts)
    return EmpiricalDistribution(losses, label="Simulation")
