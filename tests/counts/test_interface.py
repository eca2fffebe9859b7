"""Shapes, odd arguments, SciPy objects, linked counts and errors."""

import numpy as np
import pytest
from scipy import stats

from pyactuar import IncompleteWarning, compound, counts
from pyactuar.counts._base import as_count
from tests.counts import reference
from tests.support import assert_contract

F = np.array([0.25, 0.5, 0.125, 0.125])
P = counts.Poisson(3)


def test_points_off_the_support():
    n = [[-np.inf, -1, 0.5], [2, np.inf, np.nan]]
    same = stats.poisson(3)
    np.testing.assert_allclose(P.pmf(n), [[0, 0, 0], [same.pmf(2), 0, np.nan]])
    np.testing.assert_allclose(P.cdf(n), same.cdf(n))
    np.testing.assert_allclose(P.logsf(n), same.logsf(n))
    assert np.isnan(P.ppf(np.nan))
    np.testing.assert_array_equal(P.isf([0, 1]), [np.inf, 0])
    np.testing.assert_array_equal(P.pgf([np.nan, 1]), [np.nan, 1])


@pytest.mark.parametrize("count", [c for c, _ in reference.LIGHT[::2]], ids=repr)
def test_shapes(count):
    for method in count.pmf, count.logpmf, count.cdf, count.sf, count.ppf, count.isf, count.pgf:
        assert isinstance(method(1), float)
        assert method([]).shape == (0,)
        assert method(np.full((2, 1), 0.5, dtype=np.float32)).shape == (2, 1)
    assert isinstance(count.rvs(seed=1), int)
    assert count.rvs(0).shape == (0,)
    assert count.rvs((2, 3), seed=5).tolist() == count.rvs((2, 3), seed=5).tolist()
    assert (count.pmf(1e300), count.cdf(1e300), count.moment(0)) == (0, 1, pytest.approx(1))


def test_quantiles_of_a_power_tail():
    """For ExtLog(2, 1), P(N > n) = 1 / n."""
    count = counts.ExtLog(2, 1)
    np.testing.assert_array_equal(count.isf([0.25, 0.3, 1e-9]), [4, 4, 1e9])
    assert count.isf(1e-200) == pytest.approx(1e200, rel=1e-11)
    assert count._complement(1e-30) == pytest.approx(1e-30 * (1 + np.log(1e30)), rel=1e-12, abs=0)
    assert counts.ExtNegBin(-0.01, 1, 0).rvs(100, seed=1).dtype == float


def test_pgf_of_a_power_tail_on_the_unit_circle():
    z = np.exp(1j * np.geomspace(1e-9, np.pi, 60))
    exact = ((1 - z) ** 2.5 - 1 + 2.5 * z - 1.875 * z**2) / (-1 + 2.5 - 1.875)
    np.testing.assert_allclose(counts.ExtNegBin(-2.5, 3, 0).pgf(z), exact, rtol=1e-13)
    np.testing.assert_allclose(counts.ExtLog(2, 1).pgf(z), z + (1 - z) * np.log(1 - z), rtol=1e-13)


def test_counts_are_immutable_and_leave_their_input_alone():
    given = np.array([0.5, 0.5])
    count = counts.Table(given)
    given[0] = 0
    assert count.mean() == 0.5
    with pytest.raises(ValueError, match="read-only"):
        count.probabilities[0] = 1
    with pytest.raises(AttributeError, match="lam cannot be changed"):
        P.lam = 4


def test_short_table_is_incomplete():
    count = counts.Table([0.5, 0.25])
    assert (count.missing_mass, count.sf(7), count.ppf(0.9)) == (0.25, 0.25, np.inf)
    with pytest.warns(IncompleteWarning, match="0.25"):
        S = compound(count, [0, 0.5, 0.5])
    np.testing.assert_allclose(S.pmf([0, 1, 2]), [0.5, 0.125, 0.125])


@pytest.mark.parametrize(
    "frozen",
    [
        stats.poisson(3),
        stats.poisson(mu=3, loc=2),
        stats.binom(9, p=0.3),
        stats.nbinom(2.5, 0.4, 1),
        stats.geom(0.3),
        stats.logser(0.6),
        stats.bernoulli(0.3),
        stats.hypergeom(30, 12, 9),
        stats.rv_discrete(values=([0, 2, 7], [0.2, 0.5, 0.3])),
        stats.planck(0.4),
        stats.yulesimon(5.5),
        stats.zipf(2.5),
    ],
    ids=lambda d: getattr(d, "dist", d).name,
)
def test_scipy_distributions(frozen):
    count, n = as_count(frozen), np.arange(20)
    exact = reference.compound(lambda k: float(frozen.pmf(k)), F, 30, 200)
    assert_contract(count._compound(F, 30), exact)
    np.testing.assert_allclose(count.cdf(n), frozen.cdf(n), rtol=1e-12)
    np.testing.assert_allclose(
        [count.mean(), count.var()], [frozen.mean(), frozen.var()], rtol=1e-9
    )
    assert count.pgf(0.5j) == pytest.approx(frozen.pmf(np.arange(60)) @ 0.5j ** np.arange(60))
    assert count.ppf(0.95) == frozen.ppf(0.95)


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="needs SciPy 1.16")
def test_new_scipy_distributions():
    assert repr(as_count(stats.Binomial(n=9, p=0.3))) == "Binomial(size=9, prob=0.3)"
    count = as_count(stats.make_distribution(stats.poisson)(mu=3.0))
    assert_contract(count._compound(F, 60), reference.compound(reference.poisson(3), F, 60, 200))
    assert count.var() == pytest.approx(3)
    with pytest.raises(TypeError, match="continuous"):
        as_count(stats.Normal())


def test_linked_count_with_a_power_tail():
    """GSW Corollary 5.4: ExtLog(3, 1) has P(N = n) = 4 / n times that of ExtLog(2, 1) at n - 1."""
    count = counts.Linked([counts.ExtLog(2, 1)], a=[0], b=[4], head=[0])
    pmf = reference.ext_log(3, 1)
    assert_contract(count._compound(F, 50), reference.compound(pmf, F, 50, 300))
    assert (count.mean(), count.var()) == (4, np.inf)
    exact = complex(sum(pmf(n) * 0.8j**n for n in range(200)))
    assert count.pgf(0.8j) == pytest.approx(exact, rel=1e-12)
    assert count._complement(1e-20) == pytest.approx(4e-20, rel=1e-12, abs=0)
    assert count.sf(100) == pytest.approx(2 / (100 * 99), rel=1e-10)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: counts.Poisson(-1), "lam=-1"),
        (lambda: counts.Poisson("3"), "lam='3'"),
        (lambda: counts.Binomial(2.5, 0.5), "size=2.5"),
        (lambda: counts.Binomial(2, 1.5), "prob=1.5"),
        (lambda: counts.NegativeBinomial(2), "exactly one"),
        (lambda: counts.NegativeBinomial(2, 0.5, mu=1), "exactly one"),
        (lambda: counts.Geometric(0), "prob=0"),
        (lambda: counts.Logarithmic(1), "prob=1"),
        (lambda: counts.ExtNegBin(-2, 2, 0.5), "alpha=-2"),
        (lambda: counts.ExtNegBin(-0.5, 1, 1), "p=1"),
        (lambda: counts.ExtLog(1, 1), "q=1"),
        (lambda: counts.ExtLog(10**6, 1), "k=1000000"),
        (lambda: counts.Table([0.7, 0.7]), "sums to 1.4"),
        (lambda: counts.Table([0, 0]), "all 0"),
        (lambda: counts.Table([0.5]).rvs(), "cannot be drawn"),
        (lambda: counts.Table([0.5, 0.5]).truncated(2), "k=2"),
        (lambda: counts.Binomial(3, 0.5).truncated(4), "k=4"),
        (lambda: P.truncated(-1), "k=-1"),
        (lambda: P.modified([-0.1]), r"probabilities\[0\]"),
        (lambda: P.thinned(2), "keep=2"),
        (lambda: P.moment(0.5), "k=0.5"),
        (lambda: P.pmf("a"), "x='a'"),
        (lambda: P.rvs(-1), "size=-1"),
        (lambda: counts.ExtLog(2, 1).pgf(1.5), "z=1.5"),
        (lambda: counts.Geometric(0.5).pgf(2.5), "z=2.5"),
        (lambda: counts.Mixture([P, P], [1]), "one for each"),
        (lambda: counts.Mixture([P, P], [0.2, 0.2]), "weights sum to 0.4"),
        (lambda: counts.Sum([]), "counts is empty"),
        (lambda: counts.Sum(P), "not a list"),
        (lambda: counts.Nested(P, 3), "claims=3"),
        (lambda: counts.MixedPoisson(1, P), "not a risk factor"),
        (lambda: counts.LaplaceHaag(5, 6, 2.5), "lam=2.5"),
        (lambda: counts.panjer(0.5, -1), "negative"),
        (lambda: counts.panjer(-0.5, 1.7), "whole number"),
        (lambda: counts.panjer(1, -0.5, 2), "no finite sum"),
        (lambda: counts.fackler(5, -3), "alpha=-3"),
        (lambda: counts.Linked([P], [0], [1], [0.1]), "total probability"),
        (lambda: counts.Linked([P], [0, 1], [1], [0.1]), "one of each"),
        (lambda: counts.Combination([P, P], [1, 1], [0, 0], [0.1]), "head has 1"),
        (lambda: counts.Combination([P], [1], [0], [0.1, 0.1]), r"truncated\(1\)"),
        (lambda: counts.Combination([P], [0], [0], [0.1]), "positive weights"),
        (lambda: counts.Combination([P], [-1], [9], [0.1]), r"P\(N = 10\) negative"),
        (lambda: as_count(stats.gamma(2), "model_freq"), "model_freq=.* is not a claim count"),
        (lambda: as_count(stats.poisson), "no parameters"),
        (lambda: as_count(stats.poisson([1, 2])), "array parameters"),
        (lambda: as_count(stats.poisson(-1)), "invalid"),
        (lambda: as_count(stats.skellam(1, 2)), "negative"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
