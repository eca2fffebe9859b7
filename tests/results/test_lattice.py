import copy
import pickle

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from pyactuar import IncompleteWarning
from pyactuar.models._lattice_model import solve
from pyactuar.results import LatticeDistribution
from tests.results.models import Bracketed, Known, geometric, poisson

weights = st.lists(st.integers(0, 9), min_size=1, max_size=12).filter(any)


def test_sf_and_pmf_keep_their_digits_at_and_far_beyond_the_last_knot():
    S = geometric(0.25, step=0.1)
    k = np.array([0, 5, S.knots.size - 1, S.knots.size + 3, 500, 2000])
    for i in k:
        assert geometric(0.25, step=0.1).sf(0.1 * i) == pytest.approx(0.75 ** (i + 1), 1e-11, 0)
    assert_allclose(S.sf(0.1 * k), 0.75 ** (k + 1.0), rtol=1e-11)
    assert_allclose(S.pmf(0.1 * k), 0.25 * 0.75**k, rtol=1e-11)
    assert_array_equal(S.sf([-np.inf, -1, 1e300, np.inf]), [1, 1, 0, 0])


@pytest.mark.parametrize("tol", [1e-5, 1e-9, 1e-11, 1e-20])
def test_sf_in_the_body_counts_a_small_tail_beyond_the_knots(tol):
    assert geometric(0.8, tol=tol).sf(3) == pytest.approx(0.2**4, rel=1e-12, abs=0)


def test_sf_counts_the_unreachable_mass():
    S = solve(Known(scipy.stats.poisson(3), unreachable=1e-9))
    x = np.array([2, 14, 20, 1e9])
    assert_allclose(S.sf(x), 1e-9 + (1 - 1e-9) * scipy.stats.poisson(3).sf(x), rtol=1e-11)


def test_a_heavy_tail_is_followed_as_far_as_it_can_be_and_then_warns():
    law = scipy.stats.yulesimon(1.5, loc=-1)
    S = solve(Known(law), tol=1e-4)
    assert S.sf(5000) == pytest.approx(law.sf(5000), rel=1e-8)
    with pytest.warns(IncompleteWarning, match="only bounds"):
        assert S.sf(1e9) >= law.sf(1e9)


@pytest.mark.parametrize("tol", [0.2, 1e-3, 1e-14])
def test_premiums_are_not_biased_by_the_cut(tol):
    S = geometric(0.25, step=2, tol=tol)
    k = np.array([0, 3, 20, 300])
    exact = 2 * 3 * 0.75**k
    assert_allclose([S.stop_loss(2 * i) for i in k], exact, rtol=1e-10)
    assert_allclose(S.lev(2 * k), 6 - exact, rtol=1e-12)
    assert_allclose(S.stop_loss(2 * k + 1), exact - 0.75 ** (k + 1.0), rtol=1e-10)
    assert_allclose(S.stop_loss([-np.inf, -1, np.inf]), [np.inf, 7, 0])
    assert_allclose(S.lev([-np.inf, -1, np.inf]), [-np.inf, -1, 6])
    assert S.expected_shortfall(0.7) == pytest.approx(8 + 6 * 0.75**4 / 0.3, rel=1e-12)


def test_an_infinite_mean_makes_the_shortfall_infinite():
    S = solve(Known(scipy.stats.yulesimon(0.9, loc=-1)), tol=0.01)
    assert S.expected_shortfall(0.9) == np.inf
    assert S.lev(1) == pytest.approx(1 / 1.9)
    assert S.retained(5).mean() == np.inf
    assert S.layer(1).mean() == pytest.approx(1 / 1.9)


@given(weights, st.floats(0, 0.999))
def test_risk_measures_match_their_definitions(w, level):
    p = np.array(w) / sum(w)
    S = LatticeDistribution(p, step=0.5)
    outcomes = np.repeat(0.5 * np.arange(p.size), w)
    lower = np.arange(outcomes.size) / outcomes.size
    share = np.clip(lower + 1 / outcomes.size - np.maximum(lower, level), 0, None)
    assert S.expected_shortfall(level) == pytest.approx(share @ outcomes / (1 - level), rel=1e-9)
    assert S.stop_loss(3 * level) == pytest.approx(np.maximum(outcomes - 3 * level, 0).mean())
    assert S.lev(3 * level) == pytest.approx(np.minimum(outcomes, 3 * level).mean())
    assert S.var() == pytest.approx(outcomes.var())
    assert S.moment(3) == pytest.approx((outcomes**3).mean())
    assert_array_equal(S.ppf(S.cdf(outcomes)), outcomes)
    assert_array_equal(S.isf(S.sf(outcomes[outcomes > 0])), outcomes[outcomes > 0])


def test_a_point_within_rounding_of_a_knot_is_that_knot():
    S = LatticeDistribution([0.1, 0.2, 0.3, 0.4], step=0.1)
    assert (S.cdf(0.3), S.pmf(0.3), S.sf(0.3)) == (1, 0.4, 0)
    assert S.cdf(0.3 - 0.1 - 0.2) == 0.1
    assert S.pmf(0.2999999) == 0


def test_beyond_the_last_knot_the_cdf_is_one_only_if_complete():
    S = poisson(3, tol=1e-3)
    assert S.cdf(S.knots[-1]) < 1 == S.cdf(S.knots[-1] + 0.01)
    with pytest.warns(IncompleteWarning, match="lower tol"):
        assert np.isnan(S.ppf(0.999999))
    with pytest.warns(IncompleteWarning, match="nodes=4"):
        short = poisson(3, nodes=4)
    assert short.cdf(100) == pytest.approx(scipy.stats.poisson(3).cdf(3))
    assert short.missing_mass == pytest.approx(scipy.stats.poisson(3).sf(3))
    assert short.sf(10) == pytest.approx(scipy.stats.poisson(3).sf(10), rel=1e-11)
    with pytest.warns(IncompleteWarning, match="draws"):
        short.rvs(3, seed=1)
    assert "99%" not in short._repr_html_()


def test_shapes_and_nan():
    S = poisson(3)
    for method in (S.cdf, S.sf, S.pmf, S.stop_loss, S.lev):
        assert type(method(1)) is float
        assert method([[1, np.nan, 2]]).shape == (1, 3)
        assert np.isnan(method(np.nan))
        assert method([]).size == 0


@pytest.mark.parametrize("level", [-0.1, 99])
def test_a_level_out_of_range_is_refused(level):
    with pytest.raises(ValueError, match=r"0\.99 for 99%"):
        poisson(3).ppf(level)


def test_draws_follow_the_distribution_and_the_seed():
    S = LatticeDistribution([0.5, 0, 0.2, 0.3], step=10)
    draws = S.rvs(20_000, seed=1)
    counts = [(draws == x).sum() for x in (0, 20, 30)]
    assert scipy.stats.chisquare(counts, [10_000, 4000, 6000]).pvalue > 0.01
    assert_array_equal(draws, S.rvs(20_000, random_state=1))
    assert S.rvs((2, 3)).shape == (2, 3)
    assert type(S.rvs()) is float


@pytest.mark.parametrize(
    "clone", [lambda S: S, copy.deepcopy, lambda S: pickle.loads(pickle.dumps(S))]
)
def test_results_are_immutable_and_survive_pickling(clone):
    original = poisson(3)
    original.sf(40)
    S = clone(original)
    assert S.sf(30) == pytest.approx(scipy.stats.poisson(3).sf(30), rel=1e-11, abs=0)
    with pytest.raises(AttributeError, match="immutable"):
        S.step = 2
    for array in (S.knots, S.probabilities):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    frame = S.to_frame()
    frame.loc[0, "pmf"] = 9
    assert S.pmf(0) == pytest.approx(np.exp(-3))


def test_diagnostics_set_computed_beside_exact_moments():
    S = poisson(4, step=10, tol=0.01)
    found = S.diagnostics
    assert (found.step, found.nodes) == (10, 10)
    assert_allclose([found.exact_mean, found.exact_std, found.exact_skewness], [40, 20, 0.5])
    assert found.mean == S.mean() == pytest.approx(40 * scipy.stats.poisson(4).cdf(8))
    assert "-2.1e-02" in str(found)
    exact = poisson(4, step=10, tol=0.01, exact_moments=True)
    assert_allclose([exact.mean(), exact.std(), exact.skewness()], [40, 20, 0.5])
    assert exact.diagnostics == found


def test_bounds_bracket_the_true_quantile():
    assert poisson(4).bounds(0.9) == (7, 7)
    levels = np.array([0.5, 0.99, 1 - 1e-9])
    lower, upper = solve(Bracketed(0.25)).bounds(levels)
    assert (lower <= -np.log1p(-levels)).all() and (-np.log1p(-levels) <= upper).all()
    assert_allclose(upper - lower, 0.25)
