"""Monte Carlo simulation of yearly losses.

The years are cut into chunks of a fixed size, each with its own spawned seed, so the result does
not depend on how many workers there are or on the order in which they finish.
"""

from __future__ import annotations

import inspect
import os
import threading
from collections.abc import Iterable
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, Seed, checks, warn
from pyactuar.counts import as_count
from pyactuar.results import EmpiricalDistribution

if TYPE_CHECKING:
    from concurrent.futures import Executor

_CHUNK_YEARS = 2**14
_BATCH_CLAIMS = 2**16
MOST_CLAIMS = 2**34
_MOST_THREADS = 8
_GENERATOR_NAMES = ("rng", "seed", "random_state")


def is_sampler(source: Any) -> bool:
    """Whether this is a function or a distribution object, and not a vector."""
    return callable(source) or hasattr(source, "rvs") or hasattr(source, "icdf")


class Sampler:
    """One way to draw n checked values from a distribution object or from a function."""

    def __init__(self, name: str, source: Any) -> None:
        self.name = name
        self.source = source
        self.is_function = not (hasattr(source, "rvs") or hasattr(source, "icdf"))
        self.seeded = True
        self._size_name: str | None = None
        self._rng_name: str | None = None
        if self.is_function:
            self._read_signature()
        elif hasattr(source, "rvs"):
            own = "seed" in inspect.signature(source.rvs).parameters
            self._size_name, self._rng_name = "size", "seed" if own else "random_state"
        else:
            self._rng_name = "rng"

    def _read_signature(self) -> None:
        try:
            parameters = inspect.signature(self.source).parameters
        except (TypeError, ValueError):
            self.seeded = False
            return
        self._rng_name = next((name for name in _GENERATOR_NAMES if name in parameters), None)
        others = [
            p
            for p in parameters.values()
            if p.name != self._rng_name and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
        ]
        required = sum(p.default is p.empty for p in others)
        self.seeded = self._rng_name is not None or required == 2
        # Beside a required n, as in rbinom, size is a parameter and not the number of draws.
        takes_n = any(p.name == "n" and p.default is p.empty for p in others)
        if "size" in parameters and not takes_n and (self._rng_name or required < 2):
            self._size_name = "size"
        elif others and next(iter(parameters)) == self._rng_name:
            self._size_name = others[0].name
        if not parameters or required > (1 if self._rng_name else 2):
            raise TypeError(f"{self.name} has the wrong arguments: give a function f(n, rng).")

    def __call__(self, n: int, rng: np.random.Generator) -> Array:
        source = self.source
        draw = source if self.is_function else getattr(source, "rvs", None) or source.sample
        wanted = [(self._size_name, n), (self._rng_name, rng)][: 1 + self.seeded]
        drawn = draw(*(v for k, v in wanted if not k), **{k: v for k, v in wanted if k})
        values = np.atleast_1d(checks.floats(f"What {self.name} drew", drawn))
        if values.shape != (n,):
            raise ValueError(
                f"{self.name} drew shape {values.shape} when asked for {n} values: give one "
                "distribution, or a function f(n, rng) that returns n numbers."
            )
        if not np.isfinite(values).all():
            bad = values[~np.isfinite(values)][0]
            raise ValueError(f"{self.name} drew {bad}: check its parameters.")
        return values


def claim_counts(numbers: Array) -> Array:
    """Return what was drawn for the numbers of claims, if that is what they can be."""
    wrong = (numbers < 0) | (numbers != np.floor(numbers))
    if wrong.any():
        raise ValueError(
            f"model_freq drew {numbers[wrong][0]:.6g} claims: give a distribution on 0, 1, 2, ..."
        )
    return numbers


def check_claims(claims: float, cause: str, cure: str, most: int = MOST_CLAIMS) -> None:
    """Refuse to draw more than ``most`` claims."""
    if claims > most:
        raise ValueError(
            f"{cause} needs about {claims:.3g} claims, above the limit of "
            f"2^{most.bit_length() - 1} = {most:,}: {cure}."
        )


def _expected_claims(count: Sampler, years: int) -> float:
    """Return the number of claims to expect, or 0 if only the draws can tell."""
    try:
        model = None if count.is_function else as_count(count.source)
    except (TypeError, ValueError):
        model = None
    # The mean of a heavy tail, which may be infinite, comes from years that will not be drawn.
    usual = model is not None and model.var() < years * model.mean() ** 2
    return years * model.mean() if model is not None and usual else 0.0


def sum_claims(
    numbers: Array,
    severity: Sampler,
    rng: np.random.Generator,
    kept: list[Array] | None = None,
    stop: threading.Event | None = None,
) -> Array:
    """Return the total of each number of claims, holding only one batch of claims at a time.

    The batches are appended to ``kept``, if it is given. Setting ``stop`` abandons the work.
    """
    busy = np.flatnonzero(numbers)
    ends = np.cumsum(numbers[busy].astype(np.int64))
    starts = np.concatenate(([0], ends))
    losses = np.zeros(numbers.size)
    for low in range(0, starts[-1], _BATCH_CLAIMS):
        if stop is not None and stop.is_set():
            break
        high = min(low + _BATCH_CLAIMS, int(starts[-1]))
        met = slice(np.searchsorted(ends, low, side="right"), np.searchsorted(starts, high))
        claims = severity(high - low, rng)
        losses[busy[met]] += np.add.reduceat(claims, np.maximum(starts[met] - low, 0))
        if kept is not None:
            kept.append(claims)
    return losses


def _chunk(
    count: Sampler | None,
    severity: Sampler | None,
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
    return sum_claims(numbers, severity, rng, stop=stop)


def _check_years(claims: float, years: int) -> None:
    cure = 'lower nb_simul, or use method="recursive"'
    check_claims(claims, f"A simulation of {years:,} years", cure)


def simulate(
    count: Any,
    severity: Any,
    years: int,
    *,
    seed: Seed = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> EmpiricalDistribution:
    """Simulate ``years`` losses. No count means one claim a year; no severity, claims of 1.

    Distribution objects are drawn from in threads unless there is an executor. Functions are
    called from this thread, as nothing says that they are safe in others.
    """
    pair = [
        None if source is None else Sampler(name, source)
        for name, source in (("model_freq", count), ("model_sev", severity))
    ]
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
        if progress:
            from tqdm.auto import tqdm

            chunks = tqdm(chunks, total=len(sizes), desc="Simulating", unit="chunk")
        losses = np.concatenate(list(chunks))
    return EmpiricalDistribution(losses, label="Simulation")
