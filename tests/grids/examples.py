"""Ordinary models that no single step can serve, with their right answers.

The figures come from exact series and fine tilted FFTs. The tests check them, and the benchmark
times them.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy.stats

from pyactuar import CTE, CreditRiskPlus, ExcessOfLoss, Portfolio, TVaR, compound
from pyactuar.counts import Geometric, Poisson
from pyactuar.severities import Empirical, Gamma, Lognormal, Mixture, Pareto, Pareto1


class Example(NamedTuple):
    name: str
    answer: Callable[[], object]
    right: object
    rtol: float = 1e-5  # what the digits of the right answer allow


def one_large_loan():
    loans = {"exposure": [1e5] * 2000 + [1e9], "pd": [0.01] * 2000 + [0.0003], "all": 1.0}
    return CreditRiskPlus(pd.DataFrame(loans), {"all": 0.25})


def two_lines():
    sizes = [scipy.stats.gamma(2, scale=500), scipy.stats.lognorm(1.5, scale=5e7)]
    return Portfolio([100, 0.002], sizes, [], [[1], [1]])


def no_mean():
    return Portfolio([5], [scipy.stats.lomax(0.7, scale=1000)], [], [[1]]).distribution()


def rare_large_claims():
    claim = Mixture([Gamma(2, scale=500), Pareto1(1.5, 2e7)], [1 - 8e-6, 8e-6])
    return compound(Poisson(1000), claim)


def wide_claims():
    loss = compound(Poisson(5), Lognormal(8, 3))
    return [loss.cdf(0), *loss.ppf([0.1, 0.5])]


def rare_pareto():
    return compound(Poisson(0.1), Pareto(1.1, 1000))


def policy_limit():
    return compound(Poisson(0.1), Lognormal(12, 2).coverage(deductible=250, limit=1e6))


def far_mode():
    return compound(Poisson(20), Mixture([Lognormal(7, 1), Lognormal(18, 0.5)], [0.9999, 0.0001]))


def two_scales():
    return compound(Poisson(1000), Lognormal(6, 1.5)) + compound(Poisson(0.5), Lognormal(14, 2))


def two_steps():
    loss = compound(Poisson(10), Lognormal(8, 1)) + compound(Poisson(100), Lognormal(8, 1))
    return [loss.mean(), loss.ppf(0.995)]


def untouched_by_treaty():
    treaty = ExcessOfLoss(Poisson(5), Pareto(2.1, 1000), 100, 500, aggregate_deductible=1e5)
    return treaty.retained


class _JumpAtOne(scipy.stats.rv_continuous):
    def _cdf(self, x):
        return np.where(x >= 1, 1.0, 0.8 * x)


def jump_in_scipy():
    loss = compound(Poisson(1), _JumpAtOne(a=0, b=1)())
    return [loss.mean(), loss.ppf(0.995)]


EXAMPLES = [
    Example(
        "CreditRisk+ with one huge loan",
        lambda: one_large_loan().distribution().ppf([0.99, 0.999]),
        [5.3e6, 7.2e6],
        1e-14,
    ),
    Example("Two lines, 100,000 apart", lambda: two_lines().distribution().ppf(0.995), 135_788),
    Example("Their contributions", lambda: two_lines().contributions(0.99)[0], 128_576, 1e-4),
    Example(
        "A line without a mean", lambda: no_mean().ppf([0.9, 0.99]), [292_970, 7_277_298], 1e-4
    ),
    Example(
        "Rare large claims", lambda: rare_large_claims().ppf([0.9, 0.99]), [1_051_513, 1_113_571]
    ),
    Example("Widely varying claims", wide_claims, [math.exp(-5), 5960.96, 110_833.3]),
    Example(
        "CTE and TVaR of a rare Pareto loss",
        lambda: [float(np.ravel(f(rare_pareto(), 0.995))[0]) for f in (CTE, TVaR)],
        [166_784, 166_784],
    ),
    Example("Its far shortfall", lambda: rare_pareto().expected_shortfall(0.9999), 5_869_845),
    Example("The atom at a policy limit", lambda: policy_limit().pmf(999_750), 0.016478, 4e-5),
    Example(
        "One amount",
        lambda: compound(Poisson(3), Empirical([1234.56])).cdf(1234.56),
        4 * math.exp(-3),
        1e-13,
    ),
    Example(
        "An unlimited layer's spread",
        lambda: compound(Poisson(5), Pareto(2.1, 1000)).layer(math.inf).std(),
        9534.63,
    ),
    Example("A treaty's retained spread", lambda: untouched_by_treaty().std(), 9534.63),
    Example("A second, far mode", lambda: far_mode().ppf(0.999), 65_694_587),
    Example("A sum across scales", lambda: two_scales().ppf(0.999), 385_601_168),
    Example("A sum across steps", two_steps, [110 * math.exp(8.5), 795_602]),
    Example("Hardly any claim", lambda: compound(Geometric(0.995), Lognormal(10, 1)).ppf(0.995), 0),
    Example(
        "A limit with coinsurance",
        lambda: Lognormal(8, 1).coverage(deductible=1000, limit=4000, coinsurance=0.55).cdf(1650),
        1,
        0,
    ),
    Example("A jump in a scipy.stats cdf", jump_in_scipy, [0.6, 3], 1e-9),
    # Shevchenko (2010), Calculation of aggregate loss distributions.
    Example("Published", lambda: compound(Poisson(100), Lognormal(0, 2)).ppf(0.999), 5853.1),
]
