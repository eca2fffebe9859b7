"""Drawing from whatever a user gives as a model, and adding up claims in bounded memory."""

from __future__ import annotations

import inspect
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar._core import Array, checks

_BATCH_CLAIMS = 2**16
MOST_CLAIMS = 2**34
GENERATOR_NAMES = ("rng", "seed", "random_state")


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
        self._rng_name = next((name for name in GENERATOR_NAMES if name in parameters), None)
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
        return checked_draws(self.name, drawn, n)


def checked_draws(name: str, drawn: Any, n: int) -> Array:
    """Return what a model drew, if that is n finite numbers."""
    values = np.atleast_1d(checks.floats(f"What {name} drew", drawn))
    if values.shape != (n,):
        raise ValueError(
            f"{name} drew shape {values.shape} when asked for {n} values: give one "
            "distribution, or a function f(n, rng) that returns n numbers."
        )
    if not np.isfinite(values).all():
        bad = values[~np.isfinite(values)][0]
        raise ValueError(f"{name} drew {bad}: check its parameters.")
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


def sum_claims(
    numbers: Array,
    severity: Callable[..., Array],
    rng: np.random.Generator,
    kept: list[Array] | None = None,
    stop: threading.Event | None = None,
    given: dict[str, Array] | None = None,
) -> Array:
    """Return the total of each number of claims, holding only one batch of claims at a time.

    The batches are appended to ``kept``, if it is given. Setting ``stop`` abandons the work.
    ``given`` has arrays with an entry for each number; ``severity`` gets them for each claim.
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
        if given is None:
            claims = severity(high - low, rng)
        else:
            each = np.minimum(ends[met], high) - np.maximum(starts[met], low)
            own = {name: np.repeat(values[busy[met]], each) for name, values in given.items()}
            claims = severity(high - low, rng, own)
        losses[busy[met]] += np.add.reduceat(claims, np.maximum(starts[met] - low, 0))
        if kept is not None:
            kept.append(claims)
    return losses
