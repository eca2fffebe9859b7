"""Lines under a copula, simulated in independent batches of scrambled Sobol points."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import scipy

from pyactuar import results
from pyactuar._core import Array, Function
from pyactuar.grids import Estimate
from pyactuar.models.lines._copula import kinds
from pyactuar.models.lines._curve import Curve

BATCHES = 16
_WITH_SOBOL = {"GaussianCopula", "StudentTCopula", "ClaytonCopula", "FrankCopula", "GumbelCopula"}


class Sample:
    """Outcomes of the lines. Its allocations have the methods of `Allocation`."""

    def __init__(self, curves: Sequence[Curve], copula: Any, draws: int, seed: int) -> None:
        size = 2 ** math.ceil(math.log2(draws / BATCHES))
        self._losses = np.empty((len(curves), BATCHES, size))
        for batch, stream in enumerate(np.random.SeedSequence(seed).spawn(BATCHES)):
            tails = _tails(copula, len(curves), size, np.random.default_rng(stream))
            self._losses[:, batch] = [curve(u) for curve, u in zip(curves, tails.T, strict=True)]
        self.totals = self._losses.sum(axis=0)
        method = "quasi-Monte Carlo" if kinds(copula) & _WITH_SOBOL else "Monte Carlo"
        self.method = f"{BATCHES * size:,} draws of {method}"

    def _mean(self, weights: Callable[[Array], Array]) -> Estimate:
        """Return the lines' weighted means, where ``weights`` turns totals into rows of weights."""
        value = weights(self.totals.ravel()) @ self._losses.reshape(len(self._losses), -1).T
        each = [weights(row) @ self._losses[:, i].T for i, row in enumerate(self.totals)]
        return Estimate(value, results.standard_error(np.array(each)))

    def price(self, g: Function) -> Estimate:
        def weights(totals: Array) -> Array:
            _, index, counts = np.unique(totals, return_inverse=True, return_counts=True)
            tails = 1 - np.r_[0, np.cumsum(counts)] / totals.size
            return np.asarray(-np.diff(g(tails)) / counts)[index]

        return self._mean(weights)

    def shortfall(self, level: float) -> Estimate:
        return self.price(lambda s: np.minimum(s / (1 - level), 1.0))

    def given(self, totals: Array) -> Estimate:
        each = [self._mean(lambda sample, x=x: _near(sample, x)) for x in totals.tolist()]  # type: ignore[misc]
        value, error = map(np.array, zip(*each, strict=True))
        return Estimate(value, error)


def _near(totals: Array, x: float) -> Array:
    """Return the weights of a straight line through the outcomes whose totals are nearest to x."""
    same = np.abs(totals - x) <= 1e-12 * abs(x)
    if same.sum() > 1:  # an atom
        return same / same.sum()
    below, above = np.count_nonzero(totals <= x), np.count_nonzero(totals >= x)
    if not (below and above):
        return np.full(totals.size, np.nan)
    count = min(max(int(min(below, above) ** 0.8), 8), totals.size - 1)
    nearest = np.argpartition(np.abs(totals - x), count)[:count]
    gaps, weights = totals[nearest] - x, np.zeros(totals.size)
    slope = gaps.mean() / gaps.var() if gaps.var() else 0.0
    weights[nearest] = (1 - slope * (gaps - gaps.mean())) / count
    return weights


def _tails(copula: Any, lines: int, size: int, rng: np.random.Generator) -> Array:
    """Return draws of 1 less the copula's levels, with one column a line.

    statsmodels draws only pseudo-random points, so its usual copulas are built here from Sobol's.
    """
    names = kinds(copula)
    if not names & _WITH_SOBOL:
        try:
            return np.asarray(1 - copula.rvs(size, (), rng))
        except NotImplementedError:
            raise ValueError(
                f"copula is a {type(copula).__name__} that statsmodels cannot simulate, and that "
                "is too strong or has too many lines for an exact answer: give another family."
            ) from None
    u = scipy.stats.qmc.Sobol(lines + 2, seed=rng).random(size) + 2.0**-31
    if "EllipticalCopula" in names:
        values, vectors = np.linalg.eigh(copula.corr)
        root = (vectors * np.sqrt(np.maximum(values, 0.0)))[:, ::-1]  # the main direction first
        x = scipy.special.ndtri(u[:, 1:-1]) @ root.T
        if "StudentTCopula" in names:
            x /= np.sqrt(scipy.special.chdtri(copula.df, u[:, :1]) / copula.df)
        return np.asarray(copula.distr_uv.sf(x))
    theta = float(copula.theta)
    if theta < 0:  # two lines: the second is found from its cdf given the first
        a, b = u[:, 0], u[:, 1]
        if "ClaytonCopula" in names:
            b = (1 + a**-theta * (b ** (-theta / (1 + theta)) - 1)) ** (-1 / theta)
        else:
            b = -np.log1p(b * math.expm1(-theta) / (b + (1 - b) * np.exp(-theta * a))) / theta
        return 1 - np.column_stack([a, b])
    # Marshall and Olkin (1988): the lines are independent once a common factor is known.
    a, b, own = u[:, :1], u[:, 1:2], -np.log(u[:, 2:])
    if "ClaytonCopula" in names:  # a gamma factor, in logarithms since it may underflow
        factor = np.log(scipy.special.gammaincinv(1 + 1 / theta, b)) + theta * np.log(a)
        return np.asarray(-np.expm1(-np.logaddexp(0, np.log(own) - factor) / theta))
    if "GumbelCopula" in names:  # a stable factor, by Kanter's formula, to the power 1 / theta
        index, angle = 1 / theta, np.pi * a
        factor = np.sin(index * angle) ** index / np.sin(angle)
        factor *= (np.sin((1 - index) * angle) / -np.log(b)) ** (1 - index)
        return np.asarray(-np.expm1(-(own**index) / factor))
    scaled = own / np.floor(1 + np.log(b) / np.log1p(-np.exp(-theta * a)))  # a logarithmic factor
    return np.asarray(1 + np.log(np.exp(-theta - scaled) - np.expm1(-scaled)) / theta)
