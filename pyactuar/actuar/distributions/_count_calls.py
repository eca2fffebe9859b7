"""R's argument rules for the d, p, q and r functions of counts.

A count object has single numbers for parameters, so arrays of them are grouped by value.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar import counts
from pyactuar._core import Array, Seed, checks
from pyactuar._core.checks import common_shape, parameter, sample_size
from pyactuar.fitting import COUNTS

_FEW = 16

Kernel = Callable[[counts.Count, Array], Any]


class Model:
    """A family of counts and its parameters, which may be arrays."""

    def __init__(self, build: Callable[..., counts.Count], **parameters: Any) -> None:
        self._build = build
        self._parameters = {k: checks.floats(k, v) for k, v in parameters.items()}
        self.shape: tuple[int, ...] = ()
        for name, value in self._parameters.items():
            self.shape = common_shape(name, value.shape, self.shape)

    def _run(self, kernel: Kernel, name: str, values: Any, method: str = "") -> Any:
        x = checks.floats(name, values)
        if not self.shape:
            count = self._build(**{k: float(v) for k, v in self._parameters.items()})
            out = kernel(count, np.atleast_1d(x))
            return out if x.ndim else float(out[0])
        shape = common_shape(name, x.shape, self.shape)
        flat, *columns = (
            np.broadcast_to(v, shape).ravel() for v in (x, *self._parameters.values())
        )
        out = np.full(flat.size, np.nan)
        if method and math.prod(self.shape) > _FEW and self._build in _FOR_ARRAYS:
            what = method.removeprefix("log")
            n = _snapped(flat) if what == "pmf" else np.floor(_snapped(flat))
            with np.errstate(all="ignore"):
                logs = _FOR_ARRAYS[self._build](what, n, *columns)
                out = np.exp(logs) if what == method else logs
        order = np.lexsort(columns)
        order = order[np.isnan(out[order])]
        rows = np.transpose(columns)[order]
        for group in np.split(order, np.flatnonzero((rows[1:] != rows[:-1]).any(axis=1)) + 1):
            if group.size:
                given = (float(column[group[0]]) for column in columns)
                count = self._build(**dict(zip(self._parameters, given, strict=True)))
                out[group] = kernel(count, flat[group])
        return out.reshape(shape)

    def density(self, x: Any, log: Any) -> Any:
        """Return R's d function."""
        method = "logpmf" if checks.flag("log", log) else "pmf"
        return self._run(lambda count, x: getattr(count, method)(_snapped(x)), "x", x, method)

    def probability(self, q: Any, lower_tail: Any, log_p: Any) -> Any:
        """Return R's p function."""
        method = "log" * checks.flag("log_p", log_p) + (
            "cdf" if checks.flag("lower_tail", lower_tail) else "sf"
        )
        return self._run(lambda count, q: getattr(count, method)(_snapped(q)), "q", q, method)

    def quantile(self, p: Any, lower_tail: Any, log_p: Any) -> Any:
        """Return R's q function."""
        upper, log = not checks.flag("lower_tail", lower_tail), checks.flag("log_p", log_p)
        level = checks.levels("p", p, log=log)
        return self._run(lambda n, p: counts.quantile(n, p, upper=upper, log=log), "p", level)

    def variates(self, n: Any, seed: Seed) -> Any:
        """Return R's r function."""
        size, rng = sample_size(n, self.shape), checks.generator(seed)
        return counts.integers(
            self._run(lambda count, x: count.rvs(x.size, rng), "n", np.empty(size))
        )


def _snapped(x: Array) -> Array:
    """Round what is within 1e-7 of a whole number, as R does."""
    nearest = np.rint(x)
    return np.where(np.isclose(x, nearest, rtol=1e-15, atol=1e-7), nearest, x)


def poisson(lambda_: float) -> counts.Count:
    """Return the Poisson count, with R's name for its mean in any message."""
    return counts.Poisson(checks.number("lambda_", lambda_, at_least=0))


def _by_mean(size: float, mu: float) -> counts.Count:
    if size == math.inf:
        return counts.Poisson(checks.number("mu", mu, at_least=0))
    return counts.NegativeBinomial(size, mu=mu)


_FOR_ARRAYS: dict[Any, Callable[..., Array]] = {
    poisson: counts.ARRAY_FORMULAS["poisson"],
    counts.Binomial: counts.ARRAY_FORMULAS["binomial"],
    counts.NegativeBinomial: counts.ARRAY_FORMULAS["negative binomial"],
    _by_mean: counts.ARRAY_FORMULAS["negative binomial by mean"],
}


def negative_binomial(size: Any, prob: Any = None, mu: Any = None) -> Model:
    """Return R's negative binomial, which by its mean may have an infinite size."""
    if (prob is None) == (mu is None):
        raise TypeError(
            f"prob={checks.show(prob)} and mu={checks.show(mu)}: give exactly one of them."
        )
    if mu is None:
        return Model(counts.NegativeBinomial, size=size, prob=prob)
    return Model(_by_mean, size=size, mu=mu)


def truncated_binomial(size: float, prob: float) -> counts.Count:
    """Return the zero-truncated binomial."""
    return counts.Binomial(checks.whole("size", size, at_least=1), prob).truncated(1)


def truncated_poisson(lambda_: float) -> counts.Count:
    """Return the zero-truncated Poisson."""
    return poisson(lambda_).truncated(1)


truncated_geometric = COUNTS["zero-truncated geometric"]
truncated_negative_binomial = COUNTS["zero-truncated negative binomial"]


def modified(build: Callable[..., counts.Count], p0: Any, **parameters: Any) -> Model:
    """Return the zero-modified version of a family that starts at 1."""

    def count(p0: float, **parameters: float) -> counts.Count:
        return build(**parameters).modified([checks.number("p0", p0, at_least=0, at_most=1)])

    return Model(count, p0=p0, **parameters)


# Scripts draw these with a different parameter for each variate, as in rpois(n, rgamma(n, 2)).


def draw_poisson(n: Any, seed: Seed, lambda_: Any) -> Any:
    """Return rpois."""
    mean = parameter("lambda_", lambda_, at_least=0)
    return counts.integers(
        counts.draw_poisson(mean, sample_size(n, np.shape(mean)), checks.generator(seed))
    )


def draw_binomial(n: Any, seed: Seed, size: Any, prob: Any) -> Any:
    """Return rbinom."""
    trials, p = parameter("size", size, at_least=0), parameter("prob", prob, at_least=0, at_most=1)
    for value in np.extract(trials % 1 != 0, trials)[:1]:
        checks.whole("size", value)
    trials = np.broadcast_to(trials, sample_size(n, np.shape(trials), np.shape(p)))
    return counts.integers(counts.draw_binomial(trials, p, checks.generator(seed)))


def draw_negative_binomial(n: Any, seed: Seed, size: Any, prob: Any, mu: Any) -> Any:
    """Return rnbinom, as a Poisson count with a gamma mean."""
    m = sample_size(n, negative_binomial(size, prob, mu).shape)
    shape, rng = parameter("size", size, at_least=0, infinite=prob is None), checks.generator(seed)
    proper = np.where(np.isfinite(shape) & (shape > 0), shape, 1.0)
    factor = np.where(shape == proper, rng.standard_gamma(proper, m) / proper, shape > 0)
    if mu is None:
        p = parameter("prob", prob, above=0, at_most=1)
        mu = shape * (1 - p) / p
    return draw_poisson(m, rng, factor * parameter("mu", mu, at_least=0))


def draw_geometric(n: Any, seed: Seed, prob: Any) -> Any:
    """Return rgeom."""
    return draw_negative_binomial(n, seed, 1, prob, None)
