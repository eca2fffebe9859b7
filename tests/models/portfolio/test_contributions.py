"""Capital allocation, against Rudolph's chapter 7 and against sums over a joint distribution."""

import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pyactuar import factors
from pyactuar._core import AccuracyWarning, IncompleteWarning
from pyactuar.models.portfolio import ByScenario, Components, Portfolio
from tests.models.portfolio import exact
from tests.support import ROOT

REFERENCE = json.loads((ROOT / "tests" / "data" / "dependent-lines.json").read_text())
A, B, C = (6 - math.sqrt(6)) / 5, (4 + math.sqrt(6)) / 5, 21 / 8
LOADINGS = {
    "(a)": [[[0, 1, 0], [0, 0, 1]]],
    "(b)": [[[0, B, 0], [A, 0, 0]], [[A, 0, 0], [0, 0, B]]],
    "(c)": [[[0, 1, 0], [0, 1, 0]]],
    "(A)": [[[0.25, 2 * C, 0, 0], [0.25, 0, 2 * C, 0], [0.25, 0, 0, 2 * C]]],
    "(B)": [
        [[0.25, C, 0, C], [0.25, 0, 0, 2 * C], [0.25, 0, 0, 2 * C]],
        [[0.25, 0, 0, 2 * C], [0.25, 0, C, C], [0.25, 0, 0, 2 * C]],
    ],
}


def chapter_7(table):
    loadings = np.array(LOADINGS[table[-3:]])
    scenarios, lines, _ = loadings.shape
    size = [0, 1] if "7.2" in table else stats.nbinom(4, 0.6)
    risks = [factors.Gamma(2, 2 if lines == 2 else 14) for _ in range(lines)]
    intensities = [20 if lines == 2 else 15] * lines
    return Portfolio(intensities, [size] * lines, risks, loadings, [1 / scenarios] * scenarios)


@pytest.mark.parametrize("table", [key for key in REFERENCE if key != "about"])
def test_rudolph_chapter_7(table):
    book = chapter_7(table)
    for level, row in REFERENCE[table].items():
        parts, loss = book.contributions(float(level)), book.distribution()
        np.testing.assert_allclose(parts, row["contributions"], rtol=0, atol=1e-6)
        assert loss.ppf(float(level)) == row["quantile"]
        assert parts.sum() == pytest.approx(loss.expected_shortfall(float(level)), rel=1e-11)


@pytest.mark.parametrize(
    ("case", "covariance"), [("(a)", 0), ("(b)", 16 * (2 * math.sqrt(6) - 7)), ("(c)", 200)]
)
def test_rudolph_section_7_1_moments(case, covariance):
    book = chapter_7(f"table 7.2 {case}")
    np.testing.assert_allclose(book.mean(), 20, rtol=1e-14)
    np.testing.assert_allclose(book.std(), math.sqrt(220), rtol=1e-14)
    np.testing.assert_allclose(book.cov(), [[220, covariance], [covariance, 220]], rtol=1e-13)
    assert book.corr().loc[0, 1] == pytest.approx(covariance / 220, rel=1e-13)
    assert book.distribution().var() == pytest.approx(440 + 2 * covariance, rel=1e-13)


def by_summation(joint, level):
    """The shortfall and VaR contributions of the two axes of a joint distribution."""
    x, y = np.indices(joint.shape)
    p = np.bincount((x + y).ravel(), joint.astype(float).ravel())
    q, weights = exact.tail_weights(p, level)
    shortfall = [float((z * weights[x + y] * joint).sum()) for z in (x, y)]
    return shortfall, [float((z * joint)[x + y == q].sum() / p[q]) for z in (x, y)]


@pytest.mark.parametrize("level", [0.1, 0.9, 0.999])
def test_lines_under_a_shared_shape_and_a_common_event(level):
    shape, box = factors.Gamma(30, 20), (48, 48)
    event = Components([[0.5, 0.5], [0, 1]], {"a": [1, 0], "b": [1, 1]})
    risks = [factors.Gamma(4 * shape, 8), factors.Gamma(6 * shape, 9)]
    book = Portfolio({"a": 0.5, "b": 0.75}, [event, [0, 1]], risks, [[0, 1, 0], [0, 0, 1]])
    u, s = exact.gamma_exponent(4, 8, exact.placed(box, {(0, 1): 0.25, (1, 2): 0.25}), 0.5)
    v, t = exact.gamma_exponent(6, 9, exact.placed(box, {(0, 1): 0.75}), 0.75)
    shortfall, var = by_summation(exact.gamma(30, 20, (u + v)[:20], s + t), level)
    np.testing.assert_allclose(book.contributions(level), shortfall, rtol=1e-9)
    np.testing.assert_allclose(book.contributions(level, measure="VaR"), var, rtol=1e-10)


def test_factors_and_scenarios_by_summation():
    """Under either scenario the constant and the factor bring independent losses."""
    loadings = [[[1, 0.5]], [[0.25, 2]]]
    book = Portfolio([4], [0, 1], {"cycle": factors.Gamma(3, 3)}, loadings, [0.75, 0.25])
    k = np.arange(300)
    joints = [
        p * np.outer(stats.poisson.pmf(k, 4 * c), stats.nbinom.pmf(k, 3, 3 / (3 + 4 * a)))
        for p, [[c, a]] in zip([0.75, 0.25], loadings, strict=True)
    ]
    parts = book.contributions(0.95, by="sector")
    assert list(parts.index) == ["idiosyncratic", "cycle"]
    np.testing.assert_allclose(parts, by_summation(sum(joints), 0.95)[0], rtol=1e-10)
    total = k[:, None] + k
    weights = exact.tail_weights(np.bincount(total.ravel(), sum(joints).ravel()), 0.95)[1]
    expected = [(total * weights[total] * joint).sum() for joint in joints]
    np.testing.assert_allclose(book.contributions(0.95, by="scenario"), expected, rtol=1e-10)


@given(st.integers(0, 10**6), st.floats(0.01, 0.9999))
def test_every_split_adds_up(seed, level):
    rng = np.random.default_rng(seed)
    shape = factors.Gamma(2, 2)
    risks = [factors.Gamma(shape, 1), factors.Gamma(shape, 2), factors.TemperedStable(0.5, 1, 2)]
    vector = rng.dirichlet(np.ones(5))
    sizes = [vector, stats.gamma(2), ByScenario([[0, 0, 1], Components([vector, [0, 1]], [2, 1])])]
    loadings = rng.random((2, 3, 4)) * (rng.random((2, 3, 4)) < 0.6)
    book = Portfolio(3 * rng.random((2, 3)), sizes, risks, loadings, [0.4, 0.6], step=0.5)
    loss = book.distribution()
    for measure, total in ("ES", loss.expected_shortfall(level)), ("VaR", loss.ppf(level)):
        table = book.contributions(level, measure=measure, by=("factor", "line"))
        assert table.shape == (4, 3)
        assert (table.to_numpy() >= 0).all()
        assert table.to_numpy().sum() == pytest.approx(total, rel=1e-9)


def test_heavy_tails_need_only_the_nodes_up_to_the_quantile():
    sizes = [stats.lomax(1.1), stats.lomax(0.9), [0, 1]]
    book = Portfolio([1, 1, 2], sizes, [factors.Gamma(2, 2)], [[0, 1]] * 3, step=1)
    parts = book.contributions(0.9)
    assert 10 < parts[0] < 100
    assert parts[1] == math.inf
    assert 2 < parts[2] < 20
    with pytest.warns(IncompleteWarning):
        quantile = book.distribution(nodes=500).ppf(0.9)
    assert book.contributions(0.9, measure="VaR").sum() == pytest.approx(quantile, rel=1e-11)


def test_a_factor_without_a_mean():
    book = Portfolio([1, 2], [0, 1], [factors.TemperedStable(0.5, 1, 0)], [[0, 1], [1, 0]])
    assert np.isfinite(book.contributions(0.8)).tolist() == [False, True]
    assert np.isnan(book.corr().loc[0, 1])
    assert book.var().tolist() == [math.inf, 2]
    unused = Portfolio([2], [0, 1], [factors.TemperedStable(0.5, 1, 0)], [[1, 0]])
    plain = Portfolio([2], [0, 1], [], [[1]])
    assert unused.contributions(0.8)[0] == pytest.approx(plain.contributions(0.8)[0], rel=1e-13)


def test_a_quantile_past_any_lattice_is_refused():
    book = Portfolio([1], stats.lomax(0.5), [], [[1]], step=1)
    with pytest.raises(ValueError, match="beyond the limit"):
        book.contributions(0.999999)


def test_short_vectors_and_extreme_levels_are_reported():
    book = Portfolio([3], [[0, 0.5, 0.499]], [], [[1]])
    with pytest.warns(IncompleteWarning, match="too low"):
        book.contributions(0.9)
    with pytest.raises(ValueError, match="out of reach"):
        book.contributions(0.999)
    with pytest.warns(AccuracyWarning, match="digits"):
        Portfolio([3], [0, 1], [], [[1]]).contributions(1 - 1e-11)


@pytest.mark.parametrize("known", [None, 4])
def test_contributions_add_up_when_a_vector_is_slightly_short(known):
    sizes = [[0, 0.5, 0.5 - 1e-9], Components([[0.5, 0.5 - 1e-9], [0, 1]], [1, 2])]
    book = Portfolio([3, 1], sizes, [factors.Gamma(2, 2)], [[0, 1]] * 2, periods=[0.5, 0.5])
    book = book if known is None else book.given(known)
    shortfall = book.distribution().expected_shortfall(0.9)
    assert book.contributions(0.9).sum() == pytest.approx(shortfall, rel=1e-8)


def test_a_million_claims_split_in_proportion_between_equal_lines():
    book = Portfolio([4e5, 6e5], [0, 1], [], [[1], [1]])
    law = stats.poisson(1e6)
    q = law.ppf(0.99)
    k = np.arange(q, q + 20_000)
    shortfall = q + law.sf(k).sum() / 0.01
    np.testing.assert_allclose(book.contributions(0.99) / shortfall, [0.4, 0.6], rtol=1e-9)
