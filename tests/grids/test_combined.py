"""Sums, layers, treaties and portfolios on an automatic grid, against exact series."""

import math

import numpy as np
import pandas as pd
import pytest
import scipy.integrate
import scipy.stats
from numpy.testing import assert_allclose

from pyactuar import (
    CreditRiskPlus,
    ExcessOfLoss,
    Portfolio,
    compound,
    compound_paired,
    counts,
    factors,
    results,
    severities,
)
from tests.grids import oracles

LEVELS = (0.01, 0.5, 0.99, 0.9999)
CLAIM = oracles.Gamma(2.0, 500.0)


def line(count):
    return compound(count, severities.Gamma(CLAIM.shape, scale=CLAIM.scale))


def assert_follows(loss, oracle, levels=LEVELS):
    for level in levels:
        truth = oracle(level, loss.ppf(level))
        assert abs(loss.ppf(level) - truth.quantile) <= 1e-4 * truth.quantile + truth.quantile_error
        assert_allclose(loss.expected_shortfall(level), truth.shortfall, rtol=1e-4)


@pytest.mark.slow
def test_a_thousand_results_add():
    loss = sum(line(counts.NegativeBinomial(0.01 + i / 1e5, 0.5)) for i in range(1000))
    assert_follows(loss, oracles.series(scipy.stats.nbinom(14.995, 0.5), CLAIM), [0.995])


def test_a_result_adds_to_itself_as_an_independent_copy():
    loss = line(counts.Binomial(3, 0.4))
    assert_follows(loss + loss + loss, oracles.series(scipy.stats.binom(9, 0.4), CLAIM))


@pytest.mark.parametrize(
    "other",
    [
        results.LatticeDistribution([0.5, 0.25, 0.25], step=1e6 / 3),
        results.EmpiricalDistribution([0, 0, 1e6 / 3, 2e6 / 3]),
        compound(counts.Binomial(1, 0.5), severities.Empirical([1e6 / 3, 2e6 / 3])),
    ],
    ids=["lattice", "empirical", "planned"],
)
def test_results_of_any_kind_add(other):
    shifts, chances = [0, 1e6 / 3, 2e6 / 3], [0.5, 0.25, 0.25]
    oracle = oracles.series(scipy.stats.poisson(7), CLAIM, shifts, chances)
    assert_follows(line(counts.Poisson(7)) + other, oracle, [0.01, 0.4, 0.6, 0.9999])


def test_lattices_without_a_common_step_add():
    first = results.LatticeDistribution([0.5, 0.5], step=math.pi)
    total = first + results.LatticeDistribution([0.75, 0.25], step=1.0)
    assert_allclose(total.pmf([0, 1, math.pi, 1 + math.pi]), [0.375, 0.125, 0.375, 0.125])


def test_layers_of_independent_results_add():
    first, second = (line(counts.Poisson(lam)).layer(2000, 3000) for lam in (4, 5))
    total = first + second
    assert_allclose(total.pmf(4000), first.pmf(2000) * second.pmf(2000), rtol=3e-4)
    assert_allclose(total.var(), first.var() + second.var(), rtol=1e-4)
    x = np.linspace(0, 1500, 3001)
    middles = second.cdf(1500 - (x[1:] + x[:-1]) / 2)
    expected = first.cdf(0) * second.cdf(1500) + np.diff(first.cdf(x)) @ middles
    assert_allclose(total.cdf(1500), expected, rtol=2e-4)


def test_parts_of_one_loss_are_refused():
    loss = line(counts.Poisson(4))
    treaty = ExcessOfLoss(counts.Poisson(4), severities.Gamma(2), 1, 1)
    pairs = [
        (loss.layer(1000), loss.layer(1000, 1000)),
        (loss.layer(1000) + line(counts.Poisson(1)), loss.retained(1000)),
        (loss, loss.layer(1000).layer(10)),
        (treaty.ceded, treaty.retained),
    ]
    for first, second in pairs:
        with pytest.raises(ValueError, match=r"same loss.*second time"):
            first + second


@pytest.mark.parametrize(("limit", "attachment"), [(10, 9000), (3e4, 2e4), (math.inf, 5000)])
def test_the_moments_of_a_layer(limit, attachment):
    n = np.arange(1, 200)
    p = scipy.stats.poisson.pmf(n, 6)

    def moment(k):
        def integrand(y):
            return k * y ** (k - 1) * (p @ CLAIM.sf(n, attachment + y))

        return scipy.integrate.quad(integrand, 0, min(limit, 1e5), epsabs=0)[0]

    layer = line(counts.Poisson(6)).layer(limit, attachment)
    assert_allclose([layer.mean(), layer.var()], [moment(1), moment(2) - moment(1) ** 2], rtol=1e-4)
    assert_allclose(layer.sf(0), p @ CLAIM.sf(n, attachment), rtol=1e-4)


def test_a_result_is_a_claim_size():
    events = compound(counts.Binomial(4, 0.5), line(counts.Binomial(1, 0.6)))
    assert_follows(events, oracles.series(scipy.stats.binom(4, 0.3), CLAIM))


def test_claims_with_endless_atoms():
    loss = compound(counts.Binomial(3, 1.0), scipy.stats.geom(1e-3))
    law = scipy.stats.nbinom(3, 1e-3, loc=3)
    assert_allclose(loss.ppf(LEVELS), law.ppf(LEVELS), rtol=0)
    assert_allclose(loss.pmf([3, 2500]), law.pmf([3, 2500]), rtol=1e-9)


@pytest.mark.parametrize("count", [counts.NegativeBinomial(2, mu=3), counts.Binomial(5, 0.6)])
@pytest.mark.slow
def test_a_treaty_retains_what_simulated_years_do(count):
    rng, years = np.random.default_rng(1), 400_000
    numbers = count.rvs(years, seed=rng)
    claims, year = rng.lognormal(4, 1, numbers.sum()), np.repeat(np.arange(years), numbers)
    in_layer = np.bincount(year, np.clip(claims - 80, 0, 100), years)
    kept = np.bincount(year, claims, years) - np.clip(in_layer - 30, 0, 200)
    terms = {"reinstatements": 1, "aggregate_deductible": 30}
    retained = ExcessOfLoss(count, severities.Lognormal(4, 1), 100, 80, **terms).retained
    levels = np.array([0.3, 0.6, 0.9, 0.99])
    shares = [(kept <= x).mean() for x in retained.ppf(levels)]
    assert (np.abs(shares - levels) < 4 * np.sqrt(levels * (1 - levels) / years)).all()
    assert_allclose([retained.mean(), retained.std()], [kept.mean(), kept.std()], rtol=0.01)


@pytest.mark.parametrize("measure", ["expected_shortfall", "VaR"])
def test_contributions_of_gamma_lines(measure):
    # With one scale, a line's mean share of a total is its share of the summed shapes.
    rates, shapes, level = (3.0, 0.02), (1.0, 400.0), 0.99
    sizes = [severities.Gamma(shape, scale=1e3) for shape in shapes]
    book = Portfolio(rates, sizes, [], [[1], [1]])
    n, m = (k.ravel()[1:] for k in np.meshgrid(np.arange(40), np.arange(12)))
    p = scipy.stats.poisson.pmf(n, rates[0]) * scipy.stats.poisson.pmf(m, rates[1])
    own, x = np.array([n * shapes[0], m * shapes[1]]), book.distribution().ppf(level)
    total = own.sum(axis=0)
    if measure == "VaR":
        weights = p * scipy.stats.gamma.pdf(x, total, scale=1e3)
        expected = x * (own / total) @ weights / weights.sum()
    else:
        expected = 1e3 * own @ (p * scipy.stats.gamma.sf(x, total + 1, scale=1e3)) / (1 - level)
    assert_allclose(book.contributions(level, measure=measure), expected, rtol=1e-4)


@pytest.mark.parametrize(
    "columns",
    [{"lgd": 0.5, "lgd_sd": math.sqrt(1 / 12)}, {"lgd": [scipy.stats.uniform()] * 2}],
    ids=["beta", "object"],
)
def test_random_losses_at_default(columns):
    exposure, chance = np.array([1e3, 3e7]), np.array([0.9, 0.004])
    model = CreditRiskPlus(pd.DataFrame({"exposure": exposure, "pd": chance} | columns), {})

    def uniform(top):
        def excess(u):
            return np.maximum(top - u, 0) ** 2 / (2 * top)

        return oracles.Claim(lambda u: (v := np.minimum(u, top)) * (1 - v / (2 * top)), excess)

    def generating(small, large):
        return np.exp(chance[0] * small + chance[1] * large)

    claims, mean = [uniform(top) for top in exposure], chance @ exposure / 2
    oracle = oracles.fourier(claims, generating, mean, math.exp(-chance.sum()))
    assert_follows(model.distribution(), oracle, [0.6, 0.99, 0.999])
    assert_allclose(model.contributions(0.999).sum(), oracle(0.999, 2.3e7).shortfall, rtol=1e-4)


def test_a_factor_with_a_random_shape():
    factor = factors.Gamma(2 * factors.Gamma(4, 4), 2)
    book = Portfolio([5], [severities.Gamma(2, scale=500)], [factor], [[0, 1]])

    def generating(z):
        return (1 + np.log(1 - 5 * z / 2) / 2) ** -4

    numbers = np.fft.ifft(generating(np.exp(-2j * np.pi * np.arange(512) / 512) - 1)).real
    numbers = numbers.clip(0)
    law = scipy.stats.rv_discrete(values=(np.arange(160), numbers[:160] / numbers[:160].sum()))
    assert_follows(book.distribution(), oracles.series(law, CLAIM), [0.5, 0.995])


def test_paired_claims_need_no_step():
    sizes = [severities.Gamma(2, scale=500)] * 2
    lines = [counts.Poisson(2), counts.Poisson(3)]
    loss = compound_paired(lines, sizes, [[[1, 0], [0, 1]]], [1.0])
    assert_follows(loss, oracles.series(scipy.stats.poisson(5), CLAIM), [0.5, 0.995])
