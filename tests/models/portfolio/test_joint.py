"""Joint distributions, mixed moments, and what is conditional on a first period."""

import math
import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

from pyactuar import factors
from pyactuar._core import IncompleteWarning
from pyactuar.models.portfolio import Components, Payments, Portfolio
from tests.models.portfolio import exact
from tests.support import assert_contract

ONE = [0, 1]
ANY = 1 - 1e-15  # a tolerance under which no box is incomplete


def negative_multinomial(shape, rate, intensities, box):
    counts = np.indices(box)
    total = sum(intensities)
    split = stats.multinomial.pmf(
        np.moveaxis(counts, 0, -1), counts.sum(axis=0), np.divide(intensities, total)
    )
    split.flat[0] = 1
    return stats.nbinom.pmf(counts.sum(axis=0), shape, rate / (rate + total)) * split


@pytest.mark.parametrize(
    ("intensities", "box"),
    [([3, 5], (150, 90)), ([1, 2, 5], (12, 20, 15)), ([0.5, 7.5], (3, 3500)), ([3, 5], (1, 40))],
)
def test_one_factor_gives_the_negative_multinomial(intensities, box):
    book = Portfolio(intensities, ONE, [factors.Gamma(2.5, 2)], [[0, 1]] * len(box))
    computed = book.joint(nodes=box, tol=ANY).probabilities
    expected = negative_multinomial(2.5, 2, intensities, box)
    assert_contract(computed, np.maximum(expected, 1e-320))


def test_rows_do_not_underflow_where_no_claim_is_impossible_in_floats():
    book = Portfolio([1020, 4], ONE, [factors.Gamma(2000, 2000)], [[0, 1], [0, 1]])
    computed = book.joint(nodes=(1300, 12), tol=ANY).probabilities
    expected = negative_multinomial(2000, 2000, [1020, 4], (1300, 12))
    assert_contract(computed, np.maximum(expected, 1e-320))


def test_groups_scenarios_and_gaps_match_the_definition():
    box = (25, 31)
    loadings = [[[1, 1], [0, 2], [0.5, 0], [1, 1]], [[0, 0.5], [1, 0], [0, 1], [1, 1]]]
    sizes = [[0.5, 0, 0.5], [0, 0, 0, 1], [0, 0, 0, 0, 1], ONE]
    lines = {"a": 2, "b": 1, "c": 0.5, "d": 9}
    book = Portfolio(lines, sizes, [factors.Gamma(2, 3)], loadings, [0.25, 0.75])
    expected = 0
    for probability, a in zip([0.25, 0.75], np.array(loadings), strict=True):
        nu = [{(2, 0): c[0], (0, 3): c[1], (4, 0): c[2] / 2} for c in a.T]
        constant, mixed = ((exact.placed(box, x), sum(x.values())) for x in nu)
        expected += probability * exact.times(exact.poisson(*constant), exact.gamma(2, 3, *mixed))
    joint = book.joint([["a", "c"], "b"], nodes=box, tol=ANY)
    assert joint.names == ("a + c", "b")
    assert_contract(joint.probabilities, expected)


def test_shared_shape_and_common_event_in_three_lines():
    box, shape = (7, 6, 8), factors.Gamma(3, 2)
    event = Components([[0.5, 0.5], ONE], {0: [1, 0], 1: [1, 1], 2: [0, 2]})
    risks = [factors.Gamma(shape, 2), factors.Gamma(shape, 3)]
    book = Portfolio([1, 0, 2], [event, ONE, ONE], risks, [[0, 1, 0], [0, 0, 0], [0, 0, 1]])
    u, s = exact.gamma_exponent(1, 2, exact.placed(box, {(0, 1, 2): 0.5, (1, 2, 2): 0.5}), 1)
    v, t = exact.gamma_exponent(1, 3, exact.placed(box, {(0, 0, 1): 2}), 2)
    assert_contract(book.joint(nodes=box, tol=ANY).probabilities, exact.gamma(3, 2, u + v, s + t))


@pytest.fixture(scope="module")
def tangled():
    shape = factors.Gamma(20, 10)
    risks = [factors.Gamma(5 * shape, 20), factors.Gamma(4 * shape, 10)]
    event = Components([[0.5, 0.5], [0.75, 0.25]], {"a": [1, 1], "b": [1, 0]})
    sizes = [event, Payments([[0, 0.5], [0.25, 0.25]])]
    loadings = [[[0.5, 1, 0], [0, 0, 1]], [[0, 0.25, 0.5], [0.5, 1, 0]]]
    return Portfolio({"a": 1, "b": 1}, sizes, risks, loadings, [0.6, 0.4], periods=[0.3, 0.7])


@pytest.mark.parametrize("by", ["line", "period"])
def test_mixed_moments_of_rudolph_section_5_2(tangled, by):
    joint = tangled.joint(by=by, nodes=60)
    x, y = np.indices((60, 60))
    for orders in (0, 0), (1, 0), (0, 2), (1, 1), (3, 2):
        on_knots = (x ** orders[0] * y ** orders[1] * joint.probabilities).sum()
        assert tangled.moment(orders, by=by) == pytest.approx(on_knots, rel=1e-10)
        assert joint.moment(*orders) == pytest.approx(on_knots, rel=1e-10)
    on_knots = np.cov(x.ravel(), y.ravel(), aweights=joint.probabilities.ravel(), ddof=0)
    np.testing.assert_allclose(tangled.cov(by=by), on_knots, rtol=1e-10)
    np.testing.assert_allclose(tangled.var(by=by), on_knots.diagonal(), rtol=1e-10)


def test_the_result_reads_like_a_distribution():
    book = Portfolio({"a": 2, "b": 3}, ONE, [], [[1], [1]], step=0.1)
    joint = pickle.loads(pickle.dumps(book.joint(tol=1e-10)))
    a, b = stats.poisson(2), stats.poisson(3)
    assert 0 < joint.missing_mass <= 1e-10
    assert joint.pmf(0.3, 0.7) == pytest.approx(a.pmf(3) * b.pmf(7), rel=1e-12)
    np.testing.assert_array_equal(joint.pmf([0.25, -0.1, np.nan], 0), [0, 0, np.nan])
    np.testing.assert_allclose(joint.cdf([-1, 0.3, np.inf], 0.25), a.cdf([-1, 3, 99]) * b.cdf(2))
    np.testing.assert_allclose(joint.sf([-1, 0.3], 0.25), a.sf([-1, 3]) * b.sf(2))
    assert joint.marginal("b").ppf(0.99) == pytest.approx(b.ppf(0.99) / 10)
    np.testing.assert_allclose(joint.rvs(40_000, seed=1).mean(axis=0), [0.2, 0.3], atol=0.004)
    frame = joint.to_frame()
    assert frame["b"] @ frame["pmf"] == pytest.approx(joint.mean()["b"])
    assert joint.plot(Figure().subplots()).get_ylabel() == "Loss: b"
    assert "corr a" in joint._repr_html_()
    with pytest.warns(IncompleteWarning, match="NaN"):
        assert math.isnan(joint.pmf(50, 0))
    with pytest.warns(IncompleteWarning, match="lower bound"):
        joint.sf(1.2, 1.4)
    with pytest.raises(AttributeError):
        joint.step = 2
    with pytest.raises(ValueError, match="read-only"):
        joint.probabilities[0, 0] = 1


def test_a_short_box_warns_and_a_large_one_is_refused_with_its_size():
    book = Portfolio([2000, 3000], ONE, [], [[1], [1]])
    with pytest.warns(IncompleteWarning, match="raise nodes"):
        book.joint(nodes=5)
    with pytest.raises(ValueError, match="5,000 x 4,000 = 20,000,000 knots"):
        book.joint(nodes=(5000, 4000))
    with pytest.raises(ValueError, match=r"2,2\d\d x 3,2\d\d"):
        book.joint()


def test_gamma_poisson_conjugacy_across_periods():
    book = Portfolio([6, 4], ONE, [factors.Gamma(3, 3)], [[0, 1]] * 2, periods=[0.25, 0.25, 0.5])
    later, law = book.given(7), stats.nbinom(10, 5.5 / 13, loc=7)
    assert later.probability == pytest.approx(stats.nbinom.pmf(7, 3, 3 / 5.5), rel=1e-12)
    loss = later.distribution(nodes=200)
    assert_contract(loss.probabilities, law.pmf(np.arange(200)))
    moments = [loss.mean(), loss.var(), loss.skewness(), loss.moment(4)]
    np.testing.assert_allclose(moments, [*law.stats("mvs"), law.moment(4)], rtol=1e-10)
    shortfall = exact.tail_weights(law.pmf(np.arange(400)), 0.95)[1] * law.pmf(np.arange(400))
    shortfall = shortfall @ np.arange(400)
    assert later.distribution().expected_shortfall(0.95) == pytest.approx(shortfall, rel=1e-10)
    np.testing.assert_allclose(later.contributions(0.95), np.array([0.6, 0.4]) * shortfall)


@pytest.mark.parametrize("known", [0, 3])
def test_conditional_contributions_of_rudolph_section_6_3(known):
    """Against sums over the first period, the second, and the whole loss of line 0."""
    sizes = [Payments([[0, 0.5], [0.25, 0.25]]), [0, 0.5, 0.5]]
    loadings = [[[0, 1], [0, 1]], [[0, 0.25], [0, 1.5]]]
    book = Portfolio(
        [0.5, 0.4], sizes, [factors.Gamma(8, 8)], loadings, [0.5, 0.5], periods=[0.5] * 2
    )
    box, joint = (known + 1, 40, 24), 0
    for a, b in (0.5, 0.4), (0.125, 0.6):
        nu = {(0, 1, 1): a / 2, (1, 0, 1): a / 4, (1, 1, 2): a / 4}
        nu |= dict.fromkeys([(1, 0, 0), (2, 0, 0), (0, 1, 0), (0, 2, 0)], b / 4)
        joint = joint + exact.gamma(8, 8, exact.placed(box, nu), a + b)[known].astype(float)
    joint /= joint.sum()
    rest, own = np.indices(joint.shape)
    parts, later = (own, known + rest - own), book.given(known)
    q, weights = exact.tail_weights(joint.sum(axis=1), 0.9)
    shortfall = [(part * weights[rest] * joint).sum() for part in parts]
    var = [(part * joint)[q].sum() / joint[q].sum() for part in parts]
    np.testing.assert_allclose(later.contributions(0.9), shortfall, rtol=1e-9)
    np.testing.assert_allclose(later.contributions(0.9, measure="VaR"), var, rtol=1e-9)
    np.testing.assert_allclose(later.mean(), [(part * joint).sum() for part in parts], rtol=1e-9)
    loss = later.distribution()
    assert loss.expected_shortfall(0.9) == pytest.approx(sum(shortfall), rel=1e-9)
    assert loss.moment(2) == pytest.approx(((known + rest) ** 2 * joint).sum(), rel=1e-9)


def test_conditioning_is_a_row_of_the_joint_distribution(tangled):
    row = tangled.joint(by="period", nodes=50).probabilities[4]
    later = tangled.given(4)
    loss = later.distribution(nodes=54)
    assert_contract(loss.probabilities[4:], row / row.sum())
    assert later.contributions(0.99).sum() == pytest.approx(
        loss.expected_shortfall(0.99), rel=1e-10
    )
    assert loss.var() == pytest.approx(loss.diagnostics.std**2, rel=1e-10)


def test_a_first_period_tames_only_the_factors_that_it_sees():
    levy = factors.TemperedStable(0.5, 1, 0)
    seen = Portfolio([1], ONE, [levy], [[0, 1]], periods=[0.5, 0.5]).given(2).distribution()
    assert seen.mean() == pytest.approx(seen.diagnostics.mean, rel=1e-4)
    unseen = Portfolio([1, 1], ONE, [levy], np.eye(2), periods=np.eye(2)).given(2)
    assert unseen.mean().tolist() == [pytest.approx(2), math.inf]
    assert unseen.distribution(nodes=50, tol=0.5).mean() == math.inf


@pytest.mark.parametrize(
    ("loss", "message"), [(1, "probability 0"), (2.5, "not on the lattice"), (-2, "out of range")]
)
def test_a_first_period_that_cannot_happen(loss, message):
    with pytest.raises(ValueError, match=message):
        Portfolio([1], [0, 0, 1], [], [[1]], periods=[0.5, 0.5]).given(loss)
