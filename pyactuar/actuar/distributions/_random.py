"""R's rcompound, rcomppois and rmixture."""

from collections.abc import Iterable
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pyactuar._core import Array, Seed, aligned, checks, warn, working
from pyactuar.actuar.distributions._calls import r_spelling
from pyactuar.actuar.distributions._families import rpois
from pyactuar.models import (
    MOST_CLAIMS,
    Sampler,
    check_claims,
    claim_counts,
    is_sampler,
    sum_claims,
)
from pyactuar.severities import shares

__all__ = ["rcompound", "rcomppois", "rmixture"]


def _sampler(name: str, model: Any, seed: Seed) -> Sampler:
    if not is_sampler(model):
        raise TypeError(
            f"{name}={checks.show(model)} is not a model: give a distribution object, or for R's "
            "rgamma(2) the function lambda n, rng: rgamma(n, 2, seed=rng)."
        )
    sampler = Sampler(name, model)
    if seed is not None and not sampler.seeded:
        warn(
            f"seed has no effect on {name}, which takes no generator: give a function f(n, rng) "
            "that draws from rng."
        )
    return sampler


def _compound(
    numbers: NDArray[Any], severity: Sampler, simplify: bool, rng: "np.random.Generator"
) -> Any:
    claim_counts(numbers)
    most = MOST_CLAIMS if simplify else checks.MAX_NODES
    check_claims(
        numbers.sum(dtype=float), f"n={numbers.size}", "draw fewer, or use aggregateDist", most
    )
    if simplify:
        return sum_claims(numbers, severity, rng)
    kept = [np.empty(0)]
    return {
        "aggregate": sum_claims(numbers, severity, rng, kept),
        "frequency": numbers.astype(np.int64),
        "severity": np.concatenate(kept),
    }


@overload
def rcompound(n: ArrayLike, model_freq: Any, model_sev: Any, *, seed: Seed = None) -> Array: ...
@overload
def rcompound(
    n: ArrayLike, model_freq: Any, model_sev: Any, SIMPLIFY: bool, *, seed: Seed = None
) -> Array | dict[str, Array]: ...
@r_spelling
@working("Simulating")
def rcompound(
    n: ArrayLike, model_freq: Any, model_sev: Any, SIMPLIFY: bool = True, *, seed: Seed = None
) -> Any:
    """Draw aggregate losses S = X1 + ... + XN.

    Parameters
    ----------
    n : int
        How many to draw.
    model_freq, model_sev : distribution or callable
        The distributions of N and X: objects, or functions ``f(n, rng)`` that return n variates.
        A function ``f(n)`` will do, but ``seed`` cannot reach it.
    SIMPLIFY : bool
        If false, return the counts and the claims too.
    seed : int or numpy.random.Generator, optional
        Makes the draw repeatable.

    Returns
    -------
    numpy.ndarray or dict
        The losses; or, without ``SIMPLIFY``, arrays under "aggregate", "frequency" and "severity".

    Examples
    --------
    >>> from pyactuar import counts, rgamma
    >>> rcompound(5, counts.Poisson(3), lambda n, rng: rgamma(n, 2, seed=rng), seed=1).shape
    (5,)
    """
    size, rng, simplify = (
        checks.sample_size(n),
        checks.generator(seed),
        checks.flag("SIMPLIFY", SIMPLIFY),
    )
    count, severity = (
        _sampler("model_freq", model_freq, seed),
        _sampler("model_sev", model_sev, seed),
    )
    return _compound(count(size, rng) if size else np.empty(0), severity, simplify, rng)


@overload
def rcomppois(n: ArrayLike, lambda_: ArrayLike, model_sev: Any, *, seed: Seed = None) -> Array: ...
@overload
def rcomppois(
    n: ArrayLike, lambda_: ArrayLike, model_sev: Any, SIMPLIFY: bool, *, seed: Seed = None
) -> Array | dict[str, Array]: ...
@r_spelling
@working("Simulating")
def rcomppois(
    n: ArrayLike, lambda_: ArrayLike, model_sev: Any, SIMPLIFY: bool = True, *, seed: Seed = None
) -> Any:
    """Draw compound Poisson losses.

    Parameters
    ----------
    n : int
        How many to draw.
    lambda_ : array_like
        The mean number of claims: one value, or n.
    model_sev, SIMPLIFY, seed
        As in `rcompound`.

    Returns
    -------
    numpy.ndarray or dict
        As `rcompound`.
    """
    rng, simplify = checks.generator(seed), checks.flag("SIMPLIFY", SIMPLIFY)
    severity = _sampler("model_sev", model_sev, seed)
    return _compound(rpois(n, lambda_, seed=rng), severity, simplify, rng)


@r_spelling
@working("Simulating")
def rmixture(
    n: ArrayLike, probs: ArrayLike, models: Any, shuffle: bool = True, *, seed: Seed = None
) -> Array:
    """Draw from a mixture.

    Parameters
    ----------
    n : int
        How many to draw.
    probs : array_like
        The weights, which are scaled to sum to 1.
    models : sequence of distributions or callables
        As in `rcompound`. As in R, the shorter of ``probs`` and ``models`` is recycled.
    shuffle : bool
        If false, all variates of the first model come first, and so on.
    seed : int or numpy.random.Generator, optional
        Makes the draw repeatable.

    Returns
    -------
    numpy.ndarray

    Examples
    --------
    >>> from pyactuar.severities import Exponential
    >>> rmixture(4, [2, 1], [Exponential(3), Exponential(7)], seed=1).shape
    (4,)
    """
    size, rng, mixed = (
        checks.sample_size(n),
        checks.generator(seed),
        checks.flag("shuffle", shuffle),
    )
    probs, models = aligned(probs=probs, models=models)
    listed = list(models) if isinstance(models, Iterable) and not is_sampler(models) else [models]
    if not listed:
        raise ValueError("models is empty: give at least one distribution.")
    samplers = [_sampler(f"models[{i}]", model, seed) for i, model in enumerate(listed)]
    weights = shares(probs, np.size(probs), "models", "probs")
    weights = np.resize(weights, max(weights.size, len(samplers)))
    sizes = rng.multinomial(size, weights / weights.sum()).tolist()
    draws = [samplers[i % len(samplers)](m, rng) for i, m in enumerate(sizes) if m]
    out = np.concatenate([np.empty(0), *draws])
    return rng.permutation(out) if mixed else out
