"""The distribution of the total loss, against closed forms and the definition."""

import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pyactuar import AccuracyWarning, counts, factors
from pyactuar._core import IncompleteWarning
from pyactuar.models.portfolio import ByScenario, Components, Portfolio
from tests.models.portfolio import exact
from tests.support import assert_contract

ONE = [0, 1]


def first(book, n):
    return book.distribution(nodes=n, tol=1 - 1e-15).probabilities


def test_one_gamma_factor_is_negative_binomial_far_into_the_tail():
    book = Portfolio([3, 5], ONE, [factors.Gamma(2.5, 2)], [[0, 1], [0, 0.5]])
    assert_contract(first(book, 3000), stats.nbinom(2.5, 2 / 7.5).pmf(np.arange(3000)))


@given(st.data())
def test_scenarios_factors_and_gaps_match_the_definition(data):
    n, number = 60, st.sampled_from([0, 0, 0.25, 1, 3])
    loadings = np.array(data.draw(st.lists(number, min_size=12, max_size=12))).reshape(2, 2, 3)
    weights = data.draw(st.lists(number, min_size=8, max_size=8))
    sizes = np.reshape(weights, (2, 4)) + np.array([[0, 0, 1, 0], [0, 0, 0, 1]])
    sizes = sizes / sizes.sum(axis=1, keepdims=True)
    intensities, shapes = np.array([0.5, 1.5]), [(0.3, 1), (4, 5)]
    expected = 0
    for probability, a in zip([0.3, 0.7], loadings, strict=True):
        nu = (a * intensities[:, None]).T @ sizes * [0, 1, 1, 1]
        p = exact.poisson(exact.placed(n, nu[0]), nu[0].sum())
        for (shape, rate), row in zip(shapes, nu[1:], strict=True):
            p = exact.times(p, exact.gamma(shape, rate, exact.placed(n, row), row.sum()))
        expected = expected + probability * p
    risks = [factors.Gamma(*pair) for pair in shapes]
    assert_contract(first(Portfolio(intensities, sizes, risks, loadings, [0.3, 0.7]), n), expected)


def test_the_same_object_twice_is_two_independent_factors():
    book = Portfolio([4, 4], ONE, [factors.Gamma(2, 2)] * 2, [[0, 1, 0], [0, 0, 1]])
    assert_contract(first(book, 200), stats.nbinom(4, 1 / 3).pmf(np.arange(200)))


@pytest.mark.parametrize("shared", [True, False])
def test_random_shapes_are_shared_only_through_one_object(shared):
    n, shape = 80, factors.Gamma(3, 2)
    other = shape if shared else factors.Gamma(3, 2)
    risks = [factors.Gamma(shape, 1.5), factors.Gamma(2.5 * other, 4)]
    book = Portfolio([2, 3], [[0, 0.5, 0.5], [0, 0, 0, 1]], risks, [[0, 1, 0], [0, 0, 1]])
    u, s = exact.gamma_exponent(1, 1.5, exact.placed(n, [0, 1, 1]), 2)
    v, t = exact.gamma_exponent(2.5, 4, exact.placed(n, {3: 3}), 3)
    apart = exact.times(exact.gamma(3, 2, u, s), exact.gamma(3, 2, v, t))
    assert_contract(first(book, n), exact.gamma(3, 2, u + v, s + t) if shared else apart)


def test_a_shape_that_is_also_a_listed_factor_is_one_variable():
    n, shape = 60, factors.Gamma(3, 2)
    book = Portfolio([2, 1], [ONE, [0, 0, 1]], [factors.Gamma(shape, 1.5), shape], np.eye(3)[1:])
    u, s = exact.gamma_exponent(1, 1.5, exact.placed(n, [0, 2]), 2)
    assert_contract(first(book, n), exact.gamma(3, 2, u + exact.placed(n, {2: 1}), s + 1))


def test_levy_factor_of_gsw_example_5_19():
    """GSW section 5.5. The factor has no mean, so the tail outlasts any lattice."""
    book = Portfolio([5], ONE, [factors.TemperedStable(0.5, 3, 0)], [[0, 1]])
    with mp.workdps(40):
        series = mp.taylor(lambda z: mp.exp(-mp.sqrt(30 * (1 - z))), 0, 11)
    assert_contract(first(book, 12), np.array(series, dtype=float))
    assert book.mean()[0] == math.inf
    with pytest.warns(IncompleteWarning, match="too heavy"):
        assert book.distribution().mean() == math.inf


def test_generalized_gamma_convolution_of_rudolph_algorithm_11_25():
    """A lognormal factor, against the Poisson probabilities integrated over its density."""
    book = Portfolio([1, 2], ONE, [factors.Lognormal(0, 0.5)], [[0, 1], [0, 1]])
    z, w = np.polynomial.hermite_e.hermegauss(150)
    mixed = stats.poisson.pmf(np.arange(25)[:, None], 3 * np.exp(z / 2)) @ w / w.sum()
    np.testing.assert_allclose(first(book, 25), mixed, rtol=1e-9)


@pytest.mark.parametrize("variance", [0, 1e-7, 1e-3])
def test_a_million_expected_claims(variance):
    risks = [factors.Gamma(1 / variance, 1 / variance)] if variance else []
    loadings = np.eye(1 + len(risks))[[-1, -1]]
    loss = Portfolio([4e5, 6e5], ONE, risks, loadings).distribution()
    nodes = (1e6 + loss.std() * np.array([-20, -5, 0, 4])).astype(int)
    with mp.workdps(40):
        lam, r = mp.mpf(10**6), mp.mpf(1 / (variance or 1))
        expected = [
            mp.binomial(r + k - 1, k) * (r / (r + lam)) ** r * (lam / (r + lam)) ** k
            if variance
            else mp.exp(-lam) * lam**k / mp.factorial(k)
            for k in nodes.tolist()
        ]
    assert_contract(loss.probabilities[nodes], np.array(expected, dtype=float))


def test_components_are_added_before_they_are_compounded():
    """Rudolph's Algorithm 5.21 compounds them apart, as if each had its own claim number."""
    n, z = 70, [[0.5, 0.5], [0, 0.25, 0.75]]
    claims = ByScenario([Components(z, [2, 1]), Components(z, [0, 3])])
    book = Portfolio([2], [claims], [factors.Gamma(2, 2)], [[0, 1]], [0.5, 0.5])
    one = exact.placed(n, 2 * np.convolve([0.5, 0, 0.5], z[1]))
    two = exact.placed(n, {3: 0.5, 6: 1.5})
    assert_contract(first(book, n), (exact.gamma(2, 2, one, 2) + exact.gamma(2, 2, two, 2)) / 2)


def test_length_follows_tol_and_the_tail_is_there_on_demand():
    book = Portfolio([20], ONE, [factors.Gamma(2, 2)], [[0, 1]], step=0.5)
    law = stats.nbinom(2, 1 / 11)
    for tol in 1e-3, 1e-6, 1e-11:
        assert len(book.distribution(tol=tol).knots) == law.isf(tol) + 1
    loss = pickle.loads(pickle.dumps(book.distribution()))
    assert loss.sf(1000) == pytest.approx(law.sf(2000), rel=1e-10, abs=0)
    moments = [loss.mean(), loss.var(), loss.skewness(), loss.moment(4)]
    expected = [law.mean() / 2, law.var() / 4, law.stats("s"), law.moment(4) / 16]
    np.testing.assert_allclose(moments, expected, rtol=1e-10)


def test_a_rare_huge_claim_is_reached():
    book = Portfolio([3, 1e-5], [ONE, np.eye(1, 50_001, 50_000)[0]], [], [[1], [1]])
    loss = book.distribution()
    assert loss.missing_mass <= 1e-6
    assert loss.probabilities[50_003] == pytest.approx(1e-5 * math.exp(-3.00001) * 4.5, rel=1e-10)


def test_too_few_nodes_and_short_vectors_are_reported():
    with pytest.warns(IncompleteWarning, match="nodes=5"):
        assert len(Portfolio([3], ONE, [], [[1]]).distribution(nodes=5).knots) == 5
    book = Portfolio([3], [[0, 0.5, 0.49]], [factors.Gamma(2, 2)], [[0, 1]])
    with pytest.warns(IncompleteWarning, match="sums to less than 1"):
        loss = book.distribution()
    assert loss.missing_mass == pytest.approx(1 - (2 / 2.03) ** 2, abs=1e-6)


@pytest.mark.parametrize("size", [stats.nbinom(4, 0.6), counts.NegativeBinomial(4, 0.6)])
def test_discrete_objects_equal_their_vectors(size):
    rest = [factors.Gamma(2, 2)], [[0.5, 0.5]]
    vector = stats.nbinom(4, 0.6).pmf(np.arange(300))
    book = Portfolio([5], [size], *rest)
    assert book.step == 1
    assert_contract(first(book, 300), first(Portfolio([5], [vector], *rest), 300))


@pytest.mark.parametrize("scale", [1e-3, 1, 1e6])
def test_continuous_severities_get_a_step_and_bounds(scale):
    """A geometric number of exponential claims has an exponential tail."""
    book = Portfolio([4, 5], stats.expon(scale=scale), [factors.Gamma(1, 1)], [[0, 1], [0, 1]])
    loss, quantile = book.distribution(), 10 * math.log(90) * scale
    assert loss.ppf(0.99) == pytest.approx(quantile, abs=book.step)
    assert loss.expected_shortfall(0.99) == pytest.approx(quantile + 10 * scale, rel=1e-4)
    low, high = loss.bounds(0.99)
    assert 0.97 * quantile < low < quantile < high < 1.03 * quantile


def test_a_coarse_step_that_a_vector_has_set_is_reported():
    arguments = [1, 50], [ONE, stats.expon(scale=0.1)], [], [[1], [1]]
    with pytest.warns(AccuracyWarning, match="sets the step to 1"):
        Portfolio(*arguments)
    assert Portfolio(*arguments, step=1).distribution().mean() == pytest.approx(6)


def test_a_portfolio_without_claims():
    book = Portfolio([0, 2], [ONE, [1]], [factors.Gamma(1, 1)], [[0, 1], [0, 1]])
    assert book.distribution().probabilities.tolist() == [1]
    assert book.contributions(0.9).tolist() == [0, 0]


def test_a_lattice_past_the_limit_is_refused():
    book = Portfolio([1e9], ONE, [], [[1]])
    for question in book.distribution, lambda: book.contributions(0.9):
        with pytest.raises(ValueError, match=r"2\^27"):
            question()
