"""Answers on an automatic grid are the model's own, and their stated errors are honest."""

import math
import pickle

import numpy as np
import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from pyactuar import CTE, AccuracyWarning, TVaR, VaR, compound, counts, quantile, severities
from tests.grids import examples, oracles, sweep

LEVELS = np.array([0.001, 0.1, 0.5, 0.9, 0.995, 1 - 1e-6])


@pytest.mark.parametrize("example", examples.EXAMPLES, ids=lambda example: example.name)
def test_example(example):
    assert_allclose(example.answer(), example.right, rtol=example.rtol)


@pytest.mark.parametrize("seed", range(2 * len(sweep.KINDS)))
def test_a_sample_of_the_sweep(seed):
    for verdict in sweep.judge(seed, levels=2):
        assert verdict.true_error <= verdict.stated_error, verdict
        assert verdict.stated_error <= 1e-4 and not verdict.warned, verdict


def gamma_sum(lam, shape, scale, **options):
    loss = compound(counts.Poisson(lam), severities.Gamma(shape, scale=scale), **options)
    return loss, oracles.series(scipy.stats.poisson(lam), oracles.Gamma(shape, scale))


@pytest.mark.parametrize(("lam", "shape"), [(8, 2), (300, 0.7), (0.01, 5)])
def test_a_tight_rtol_is_met(lam, shape):
    loss, oracle = gamma_sum(lam, shape, 1e4, rtol=1e-8)
    for level, row in loss.accuracy(LEVELS).iterrows():
        truth = oracle(level, row["VaR"])
        assert abs(row["VaR"] - truth.quantile) <= row["VaR_error"] <= 1e-8 * truth.quantile
        assert_allclose(row["expected_shortfall"], truth.shortfall, rtol=1e-8)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(-3, 3), st.floats(0.3, 30), st.floats(-8, 12), st.floats(0.05, 4))
def test_every_function_of_the_amount(power, shape, unit, share):
    lam, claim = 10**power, oracles.Gamma(shape, 10**unit)
    loss, _ = gamma_sum(lam, *claim)
    x = max(lam + (share - 2) * 1.5 * math.sqrt(lam), share) * shape * claim.scale
    n = np.arange(1, 3 * lam + 200)
    p = scipy.stats.poisson.pmf(n, lam)
    premium = p @ claim.excess(n, x)
    assert_allclose(loss.stop_loss(x), premium, rtol=1e-4)
    assert_allclose(loss.lev(x), lam * shape * claim.scale - premium, rtol=1e-4)
    # The error of a probability may lie in the amount.
    most, least = (p @ claim.sf(n, x * (1 + side * 1e-4)) for side in (-1, 1))
    assert least * (1 - 1e-4) <= loss.sf(x) <= most * (1 + 1e-4)
    assert_allclose(loss.cdf(x) + loss.sf(x), 1, rtol=1e-15)


@pytest.mark.parametrize("x", [150.0, 400.0, 900.0])
def test_the_far_tail_keeps_its_relative_accuracy(x):
    loss, _ = gamma_sum(10, 2, 1)
    n = np.arange(1, 2000)
    p, claim = scipy.stats.poisson.pmf(n, 10), oracles.Gamma(2, 1)
    most, least = (p @ claim.sf(n, x * (1 + side * 1e-4)) for side in (-1, 1))
    assert 0 < least <= loss.sf(x) <= most
    assert_allclose(loss.isf(p @ claim.sf(n, x)), x, rtol=1e-4)


MODELS = [examples.rare_large_claims, examples.far_mode, examples.policy_limit, examples.no_mean]


@pytest.mark.parametrize("make", MODELS)
def test_the_cdf_never_steps_back(make):
    loss = make()
    x = np.geomspace(loss.isf(loss.sf(0) * 0.999), loss.isf(1e-6), 20_001)
    assert (np.diff(loss.cdf(x)) >= 0).all() and (np.diff(loss.sf(x)) <= 0).all()
    assert (np.diff(loss.ppf(np.linspace(0.001, 0.9999, 2001))) >= 0).all()


@pytest.mark.parametrize("make", MODELS)
def test_answers_do_not_depend_on_the_order_of_questions(make):
    first, second = make(), make()
    together = first.ppf(LEVELS), first.expected_shortfall(LEVELS)
    second.sf(1e9), second.lev(1e4)
    singly = [(second.expected_shortfall(q), second.ppf(q)) for q in LEVELS[::-1]]
    assert_array_equal(together[0], [pair[1] for pair in singly[::-1]])
    assert_allclose(together[1], [pair[0] for pair in singly[::-1]], rtol=1e-13)


@pytest.mark.parametrize("unit", [1e-9, 1 / 3, 1e12])
def test_the_unit_of_money_does_not_matter(unit):
    def loss(unit):
        claim = severities.Pareto(1.5, 1000 * unit).layer(1e5 * unit, 200 * unit)
        return compound(counts.NegativeBinomial(2, mu=3), claim)

    plain, scaled = loss(1), loss(unit)
    assert_allclose(scaled.ppf(LEVELS), unit * plain.ppf(LEVELS), rtol=1e-4)
    assert_allclose(scaled.pmf(2e5 * unit), plain.pmf(2e5), rtol=1e-10)


def test_atoms_at_a_limit_are_exact():
    limit, lam = 1234.56, 0.8
    loss = compound(counts.Poisson(lam), severities.Exponential(1e-3).layer(limit))
    full, k = lam * math.exp(-1e-3 * limit), np.arange(5)
    masses = math.exp(-lam) * full**k / [1, 1, 2, 6, 24]
    assert_allclose(loss.pmf(k * limit), masses, rtol=1e-12)
    assert loss.pmf(1000) == 0
    jumps = loss.cdf(k[1:] * limit) - loss.cdf(k[1:] * limit - 1e-6)
    assert_allclose(jumps, masses[1:], rtol=1e-4)
    assert loss.ppf(loss.cdf(limit) - masses[1] / 2) == limit


def test_amounts_without_a_common_step_are_exact():
    amounts, rates = np.array([math.pi, math.e * 1e5]), np.array([2.0, 0.01])
    loss = compound(counts.Poisson(rates.sum()), severities.Empirical(amounts, rates / rates.sum()))
    n = np.arange(40)
    x = np.add.outer(n * amounts[0], n * amounts[1]).ravel()
    p = np.outer(*(scipy.stats.poisson.pmf(n, rate) for rate in rates)).ravel()[np.argsort(x)]
    x = np.sort(x)
    for level in 0.2, 0.9, 0.995:
        at = x[np.searchsorted(np.cumsum(p), level)]
        assert_allclose(loss.ppf(level), at, rtol=1e-14)
        assert_allclose(CTE(loss, level), p[x > at] @ x[x > at] / p[x > at].sum(), rtol=1e-4)


def test_r_generics_answer_for_the_model():
    loss, oracle = gamma_sum(4, 2, 250.0)
    truth = oracle(0.99, 5000)
    assert_allclose([VaR(loss, 0.99), quantile(loss, 0.99)], truth.quantile, rtol=1e-4)
    assert_allclose([CTE(loss, 0.99), TVaR(loss, 0.99)], truth.shortfall, rtol=1e-4)


def test_a_missed_rtol_brings_one_warning_with_the_error():
    amounts = np.random.default_rng(1).lognormal(0, 1, 30)
    loss = compound(counts.Poisson(6), severities.Empirical(amounts), rtol=1e-9)
    with pytest.warns(AccuracyWarning, match=r"off by up to \d.\de-0\d.*rtol=1e-09") as caught:
        loss.ppf([0.9, 0.91])
    assert len(caught) == 1


def test_a_coarse_step_gives_the_lattice_and_names_the_model():
    loss = compound(counts.Poisson(100), severities.Lognormal(8, 1), step=1e6)
    with pytest.warns(AccuracyWarning, match="736,196"):
        assert loss.ppf(0.995) == 3e6
    with pytest.warns(AccuracyWarning):
        assert_allclose(loss.accuracy([0.995])["VaR_error"], 3e6 - 736_196, rtol=1e-5)


def test_swapped_arguments_are_refused():
    with pytest.raises(TypeError, match="count"):
        compound(severities.Lognormal(8, 1), counts.Poisson(10))


@pytest.mark.parametrize("rtol", [0, 1e-12, 0.5, math.nan])
def test_a_bad_rtol_is_refused(rtol):
    with pytest.raises(ValueError, match="rtol"):
        gamma_sum(1, 1, 1, rtol=rtol)


def test_the_knots_still_show_the_whole_loss():
    loss, _ = gamma_sum(10, 2, 1)
    assert_allclose(np.diff(loss.knots), loss.step)
    assert 0 <= 1 - loss.probabilities.sum() <= 1e-6
    assert_allclose(loss.knots @ loss.probabilities, 20, rtol=1e-5)
    assert gamma_sum(10, 2, 1, nodes=4096, tol=1e-3)[0].knots.size == 4096
    lower, upper = loss.bounds(0.99)
    assert lower < loss.ppf(0.99) < upper < 1.02 * lower


def test_a_pickle_holds_no_lattice():
    loss = examples.two_scales()
    before = len(pickle.dumps(loss))
    value = loss.ppf(0.99)
    assert len(pickle.dumps(loss)) == before
    assert pickle.loads(pickle.dumps(loss)).ppf(0.99) == value


def test_draws_follow_the_model():
    loss = examples.policy_limit()
    draws = loss.rvs(200_000, seed=1)
    assert_allclose([(draws == 0).mean(), (draws == 999_750).mean()], [0.9049, 0.0165], atol=2e-3)
    assert_allclose(draws.mean(), loss.mean(), rtol=0.03)
