"""Each kind of dependence against a seeded simulation that uses NumPy's generators alone."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pyactuar import factors
from pyactuar.models.portfolio import ByScenario, Components, CreditRiskPlus, Payments, Portfolio

YEARS = 200_000
SMALL, LARGE = [0, 0.5, 0.5], [0.1, 0.2, 0.3, 0, 0.4]


def totals(rng, number, probabilities):
    """The sum of each year's claims."""
    return rng.multinomial(number, probabilities) @ np.arange(len(probabilities))


def two_lines(rng, first, second):
    return [totals(rng, rng.poisson(4 * first), SMALL), totals(rng, rng.poisson(3 * second), LARGE)]


def common(risk, draws, rng):
    book = Portfolio([4, 3], [SMALL, LARGE], [risk], [[0.25, 0.75], [0, 1]])
    return book, two_lines(rng, 0.25 + 0.75 * draws, draws)


def gamma(rng):
    return common(factors.Gamma(2, 2), rng.gamma(2, 0.5, YEARS), rng)


def tempered_stable(rng):
    """With alpha = 1/2 the factor is inverse Gaussian, of mean sqrt(sigma / (2 tau))."""
    return common(factors.TemperedStable(0.5, 2, 1), rng.wald(1, 2, YEARS), rng)


def lognormal(rng):
    return common(factors.Lognormal(0, 0.4), rng.lognormal(0, 0.4, YEARS), rng)


def shared_shape(rng):
    shape, draws = factors.Gamma(4, 4), rng.gamma(4, 0.25, YEARS)
    risks = [factors.Gamma(2 * shape, 2), factors.Gamma(5 * shape, 4)]
    book = Portfolio([4, 3], [SMALL, LARGE], risks, np.eye(3)[1:])
    return book, two_lines(rng, rng.gamma(2 * draws, 1 / 2), rng.gamma(5 * draws, 1 / 4))


def opposed_scenarios(rng):
    loadings = [[[0, 2], [0.2, 0]], [[0.2, 0], [0, 2]]]
    book = Portfolio([4, 3], [SMALL, LARGE], [factors.Gamma(3, 3)], loadings, [0.4, 0.6])
    first, draws = rng.random(YEARS) < 0.4, 2 * rng.gamma(3, 1 / 3, YEARS)
    assert book.corr().loc[0, 1] < -0.3
    return book, two_lines(rng, np.where(first, draws, 0.2), np.where(first, 0.2, draws))


def severity_by_scenario(rng):
    sizes = [ByScenario([SMALL, LARGE]), ByScenario([[0, 1], LARGE])]
    book, calm = Portfolio([4, 3], sizes, [], [[1], [1]], [0.7, 0.3]), rng.random(YEARS) < 0.7
    numbers = rng.poisson([[4], [3]], (2, YEARS))
    pairs = zip(numbers, [SMALL, [0, 1]], strict=True)
    return book, [np.where(calm, totals(rng, n, f), totals(rng, n, LARGE)) for n, f in pairs]


def components_by_scenario(rng):
    weights = np.array([[[1, 0], [1, 1]], [[2, 1], [0, 3]]])
    sizes = [ByScenario([Components([SMALL, LARGE], a[i]) for a in weights]) for i in (0, 1)]
    book = Portfolio([4, 3], sizes, [factors.Gamma(2, 2)] * 2, np.eye(3)[1:], [0.5, 0.5])
    a, losses = weights[rng.integers(2, size=YEARS)], []
    for i, intensity in enumerate([4, 3]):
        n = rng.poisson(intensity * rng.gamma(2, 0.5, YEARS))
        losses.append(a[:, i, 0] * totals(rng, n, SMALL) + a[:, i, 1] * totals(rng, n, LARGE))
    return book, losses


def common_events(rng):
    event = Components([SMALL, LARGE], {0: [1, 2], 1: [0, 1]})
    book = Portfolio([2, 3], [event, SMALL], [factors.Gamma(2, 2)], [[0, 1], [1, 0]])
    n = rng.poisson(2 * rng.gamma(2, 0.5, YEARS))
    own, both = totals(rng, n, SMALL), totals(rng, n, LARGE)
    return book, [own + 2 * both, both + totals(rng, rng.poisson(3, YEARS), SMALL)]


def assert_mean(sample, expected):
    assert abs(sample.mean() - expected) < 4 * sample.std() / np.sqrt(len(sample))


def assert_agrees(model, losses, level=0.95):
    total, loss = np.sum(losses, axis=0), model.distribution()
    for x in loss.ppf([0.1, 0.5, 0.9, 0.99]):
        assert_mean(total <= x, loss.cdf(x))
    q = loss.ppf(level)
    weight = ((total > q) + (total == q) * (loss.cdf(q) - level) / loss.pmf(q)) / (1 - level)
    parts = model.contributions(level), model.contributions(level, measure="VaR")
    for sample, shortfall, var in zip(losses, *parts, strict=True):
        assert_mean(sample * weight, shortfall)
        assert_mean(sample[total == q], var)


@pytest.mark.parametrize(
    "case",
    [
        gamma,
        tempered_stable,
        lognormal,
        shared_shape,
        opposed_scenarios,
        severity_by_scenario,
        components_by_scenario,
        common_events,
    ],
)
def test_dependent_lines(case):
    book, (x, y) = case(np.random.default_rng(1))
    assert_agrees(book, [x, y])
    mean, covariance = book.mean(), book.cov()
    assert_mean(x, mean[0])
    assert_mean((y - mean[1]) ** 2, covariance.loc[1, 1])
    assert_mean((x - mean[0]) * (y - mean[1]), covariance.loc[0, 1])
    assert_mean((x < 10) & (y < 8), book.joint(nodes=(10, 8), tol=0.999).cdf(9, 7))


def test_given_the_first_period():
    rng = np.random.default_rng(2)
    sizes = [Payments([[0, 0, 0.5], [0.25, 0.25, 0]]), SMALL]
    book = Portfolio([4, 3], sizes, [factors.Gamma(2, 2)], [[0, 1]] * 2, periods=[0.4, 0.6])
    draws = rng.gamma(2, 0.5, 5 * YEARS)
    late, early, both = (rng.poisson(rate * draws) for rate in (2, 1, 1))
    now, then = (totals(rng, rng.poisson(rate * draws), SMALL) for rate in (1.2, 1.8))
    seen = early + both + now == 5
    assert_agrees(book.given(5), [(2 * late + early + 2 * both)[seen], (now + then)[seen]])


def test_creditriskplus_with_a_random_lgd():
    rng = np.random.default_rng(3)
    frame = pd.DataFrame({"exposure": [6, 10], "pd": [0.5, 0.3], "a": [0.5, 1], "lgd": 0.4})
    model = CreditRiskPlus(frame.assign(lgd_sd=0.2), {"a": 0.5}, loss_unit=1)
    draws, losses = rng.gamma(2, 0.5, YEARS), []
    for exposure, chance, weight, _ in frame.to_numpy():
        banded_mean = stats.beta(2, 3).sf(np.arange(exposure) / exposure).sum()
        n = rng.poisson(chance * 0.4 * exposure / banded_mean * (1 - weight + weight * draws))
        amounts = np.ceil(exposure * rng.beta(2, 3, n.sum()))
        losses.append(np.bincount(np.repeat(np.arange(YEARS), n), amounts, YEARS))
    assert_agrees(model, losses)
