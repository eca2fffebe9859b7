"""Seeded goodness-of-fit tests of the r functions."""

from functools import partial

import numpy as np
import pytest
import scipy.stats as st
from numpy.testing import assert_allclose, assert_array_equal

import pyactuar
from pyactuar import PyactuarWarning, counts, rcompound, rcomppois, rgamma, rmixture, rpois
from pyactuar import severities as sv
from tests.actuar.distributions import cases

N = 10_000
# With some 150 tests, a sound generator falls below this once in 600 seeds.
LEVEL = 1e-5


@pytest.mark.parametrize("family", cases.CONTINUOUS)
def test_continuous(family):
    for case in range(3):
        given = cases.parameters("p" + family, case)
        draws = getattr(pyactuar, "r" + family)(N, **given, seed=case)
        assert st.kstest(getattr(pyactuar, "p" + family)(draws, **given), "uniform").pvalue > LEVEL
        assert_array_equal(draws, getattr(pyactuar, "r" + family)(N, **given, seed=case))


@pytest.mark.parametrize("family", cases.COUNTS)
def test_counts(family):
    cdf, rng = getattr(pyactuar, "p" + family), np.random.default_rng(0)
    for case in range(3):
        given = cases.parameters("p" + family, case)
        draws = getattr(pyactuar, "r" + family)(N, **given, seed=rng)
        assert draws.dtype == np.int64
        # Spreading each count over its step of the cdf makes it uniform.
        spread = rng.uniform(cdf(draws - 1, **given), cdf(draws, **given))
        assert st.kstest(spread, "uniform").pvalue > LEVEL


def test_phase_type():
    prob, rates = [0.5, 0.3], [[-3, 1], [0.5, -2]]
    draws = pyactuar.rphtype(N, prob, rates, seed=1)
    assert st.binomtest(int((draws == 0).sum()), N, 0.2).pvalue > LEVEL
    levels = (pyactuar.pphtype(draws[draws > 0], prob, rates) - 0.2) / 0.8
    assert st.kstest(levels, "uniform").pvalue > LEVEL


def test_a_parameter_for_each_variate():
    mixed = rpois(N, rgamma(N, 3, 0.5, seed=1), seed=2)
    assert st.ks_2samp(mixed, pyactuar.rnbinom(N, 3, mu=6, seed=3)).pvalue > LEVEL
    assert pyactuar.rbinom(3, [5, 6, 7], [1, 0, 1]).tolist() == [5, 0, 7]
    assert pyactuar.rzmbinom(3, [5, 6, 7], 1, [0, 1, 0]).tolist() == [5, 0, 7]
    assert_allclose(pyactuar.rnorm([7, 7], [0, 50], 1e-9, seed=1), [0, 50], atol=1e-7)
    assert rgamma(0, 2).shape == rpois(0, 2).shape == pyactuar.rztpois(0, 2).shape == (0,)


def test_compound_geometric_exponential_is_exponential():
    # A geometric number of exponential claims, given that there is one
    draws = rcompound(N, st.geom(0.25), lambda n, rng: pyactuar.rexp(n, 2, seed=rng), seed=1)
    assert st.kstest(draws, st.expon(scale=2).cdf).pvalue > LEVEL


def test_compound_details_add_up_across_batches():
    out = rcomppois(5, [0, 7e5, 0, 7e5, 2], sv.Gamma(2), SIMPLIFY=False, seed=1)
    pieces = np.split(out["severity"], np.cumsum(out["frequency"])[:-1])
    assert_allclose(out["aggregate"], [piece.sum() for piece in pieces], rtol=1e-10)
    assert_array_equal(out["aggregate"], rcomppois(5, [0, 7e5, 0, 7e5, 2], sv.Gamma(2), seed=1))
    assert rcompound(2, counts.Poisson(0), sv.Gamma(2)).tolist() == [0, 0]


def test_mixture():
    models = [sv.Exponential(3), st.gamma(4)]
    draws = rmixture(N, [2, 1], models, seed=1)
    assert st.kstest(draws[: N // 2], sv.Mixture(models, [2, 1]).cdf).pvalue > LEVEL
    ordered = rmixture(50, 1, [sv.Empirical([1]), sv.Empirical([2])], shuffle=False, seed=1)
    assert set(ordered) == {1, 2}
    assert (np.diff(ordered) >= 0).all()


def test_bad_models():
    with pytest.warns(PyactuarWarning, match="seed has no effect on model_sev"):
        rcomppois(3, 2, lambda n: rgamma(n, 2), seed=1)
    with pytest.raises(TypeError, match="not a model"):
        rcomppois(3, 2, rgamma(3, 2))
    with pytest.raises(ValueError, match="model_freq drew"):
        rcompound(3, sv.Gamma(2), sv.Gamma(2))
    with pytest.raises(ValueError, match="above the limit"):
        rcomppois(100, 1e9, sv.Gamma(2))
    with pytest.raises(ValueError, match="probs"):
        rmixture(3, [1, -1], [sv.Gamma(2)] * 2)


def test_claims_are_summed_across_batches_and_size_may_be_a_parameter():
    count = partial(pyactuar.rbinom, size=100_000, prob=0.5)
    drawn = rcompound(4, count, partial(rgamma, shape=2), SIMPLIFY=False, seed=1)
    assert_allclose(drawn["frequency"], 50_000, rtol=0.02)
    years = np.split(drawn["severity"], np.cumsum(drawn["frequency"])[:-1])
    assert_allclose(drawn["aggregate"], [year.sum() for year in years], rtol=1e-12)
