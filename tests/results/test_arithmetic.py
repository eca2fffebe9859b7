"""a S + b, differences and negative claims, against closed forms."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from pyactuar import compound, counts, severities
from pyactuar.results import EmpiricalDistribution, LatticeDistribution

LEVELS = np.array([0.001, 0.3, 0.9, 0.999999])


def gamma(shape=3):
    """Return a result that is a gamma with the scale 100."""
    return compound(counts.Binomial(shape, 1.0), severities.Exponential(0.01))


GAMMA, LAW = gamma(), stats.gamma(3, scale=100)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(-6, 6), st.floats(-1000, 1000), st.sampled_from([-1, 1]))
def test_a_result_times_a_number_plus_a_number(power, shift, sign):
    size = 10**power
    S = sign * size * GAMMA + shift * size
    plain = LAW.ppf(LEVELS) if sign > 0 else LAW.isf(LEVELS)
    x = size * (sign * plain + shift)
    assert_allclose((S.ppf(LEVELS) / size - shift) * sign, plain, rtol=1e-4)
    assert_allclose(S.cdf(x), LEVELS, rtol=1e-4)
    assert S.std() == pytest.approx(size * LAW.std(), rel=1e-12)
    assert S.skewness() == pytest.approx(sign * 2 / 3**0.5, rel=1e-12)


def test_the_shortfall_and_a_layer_of_a_profit():
    profit = 1000 - GAMMA
    low = LAW.ppf(0.1)
    assert profit.expected_shortfall(0.9) == pytest.approx(1000 - LAW.expect(ub=low) / 0.1, 1e-4)
    paid = LAW.expect(lambda x: np.clip(1000 - x - 600, 0, 200), ub=400, points=[200])
    assert profit.layer(200, 600).mean() == pytest.approx(paid, rel=1e-4)


def test_atoms_move_with_the_loss():
    S = 0.7 * LatticeDistribution([0.5, 0.25, 0.25], step=0.1) + 0.2
    assert_allclose(S.pmf([0.2, 0.27, 0.3, 0.34]), [0.5, 0.25, 0, 0.25])
    assert_allclose((-S).cdf([-0.34, -0.27, -0.21]), [0.25, 0.5, 0.5])


def test_inflation_of_a_severity():
    claim, x = 1.05 * severities.Lognormal(8, 1) + 50, np.array([60.0, 3000, 1e6])
    law = stats.lognorm(1, loc=50, scale=1.05 * np.exp(8))
    assert_allclose(claim.sf(x), law.sf(x), rtol=1e-12)
    assert compound(counts.Poisson(3), claim).var() == pytest.approx(3 * law.moment(2), rel=1e-9)


def test_a_difference_of_exponentials_is_a_laplace():
    assert_allclose(
        (gamma(1) - gamma(1)).ppf(LEVELS), stats.laplace(scale=100).ppf(LEVELS), rtol=1e-4
    )


def test_a_negative_sample_adds():
    S = EmpiricalDistribution([-1, -3]) + compound(counts.Poisson(2), [0, 1])
    x = np.arange(-3, 6)
    assert_allclose(S.cdf(x), (stats.poisson.cdf(x + 1, 2) + stats.poisson.cdf(x + 3, 2)) / 2)


def test_claims_of_one_and_minus_one_give_a_skellam():
    S, x = compound(counts.Poisson(8), severities.Empirical([1, 1, 1, -1])), np.arange(-6, 25)
    assert_allclose(S.pmf(x), stats.skellam.pmf(x, 6, 2), rtol=1e-8)


@pytest.mark.parametrize("count", [stats.poisson(4), stats.binom(5, 0.6)], ids=["poisson", "binom"])
def test_normal_claims(count):
    S, n = compound(count, severities.Normal(100, 80)), np.arange(1, 60)[:, None]
    x = np.array([-100.0, 50, 400, 1200])
    tail = count.pmf(n).T @ stats.norm.sf(x, 100 * n, 80 * np.sqrt(n)) + count.pmf(0) * (x < 0)
    assert_allclose(S.sf(x), tail[0], rtol=1e-4)
    assert_allclose(S.cdf(x), 1 - tail[0], rtol=1e-4)


def test_two_heavy_tails_are_refused():
    with pytest.raises(ValueError, match="heavy tails both ways"):
        compound(counts.Poisson(2), stats.t(1.5))


def test_a_multiple_is_not_independent_of_its_source():
    with pytest.raises(ValueError, match="same loss"):
        0.5 * GAMMA + GAMMA


@pytest.mark.parametrize("value", [0.7 * GAMMA + 100, 5 - GAMMA, 2 * severities.Gamma(2) - 1])
def test_pickles(value):
    copy = pickle.loads(pickle.dumps(value))
    assert copy == value
    assert copy.ppf(0.9) == value.ppf(0.9)
