"""The Panjer classes: published values, the classical recursion, stopping at a mass, and R."""

import math

import numpy as np
import pytest
from scipy import stats

from pyactuar import compound, counts
from tests.counts import reference
from tests.support import assert_contract

F = np.array([0.25, 0.5, 0.125, 0.125])


def test_gsw_table_1():
    printed = [
        0.49996279266, 0.00001124916, 0.00000168754, 0.00000037971, 0.49996289519,
        0.00002252908, 0.00000507252, 0.00000152220, 0.00000051380, 0.00001143414,
    ]  # fmt: skip
    f = np.array([0, 0.5, 0, 0, 0, 0.5])
    p = counts.ExtNegBin(-0.9999, 1, 0.1)._compound(f, 11)
    assert_contract(p, reference.compound(reference.ext_neg_bin(-0.9999, 1, 0.1), f, 11), 1e-13)
    # The table rounds every entry but P(S = 4) = 3.797162e-7, which it cuts off.
    shown = p.round(11)
    shown[4] = np.floor(p[4] * 1e11) / 1e11
    assert shown.tolist() == [0, *printed]


@pytest.mark.parametrize(
    ("a", "b", "k"),
    [
        (0, 3, 0), (0, 3, 4), (0.5, 1, 0), (0.5, -0.25, 2), (-0.25, 2.75, 0), (-0.25, 2.75, 3),
        (0.5, -0.5, 1), (0.5, -0.5, 3), (0.7, -2.1, 3), (0.5, -0.75, 1), (0.5, -1.25, 4),
        (1e-9, -2.5e-9, 2), (1, -12, 12), (1, -12.5, 14), (0.5, -1.5, 2),
    ],
)  # fmt: skip
def test_any_member_from_its_recursion(a, b, k):
    weights = np.cumprod([1, *(max(a + b / n, 0) for n in range(k + 1, 3000))])
    p = np.append(np.zeros(k), weights / weights.sum())
    count = counts.panjer(a, b, k)
    assert_contract(count.pmf(np.arange(25)), p[:25])
    assert_contract(count._compound(F, 30), reference.compound(reference.table(p), F, 30, 200))
    assert repr(eval(repr(count), vars(counts))) == repr(count)


@pytest.mark.parametrize("alpha", [2.5, 1e12, math.inf, -8, -3])
def test_fackler_united_formula(alpha):
    """Bilas 2.2: p[n] = (1 + lam / alpha)^-alpha lam^n / n! prod (alpha + i) / (alpha + lam)."""
    lam, count = 2.5, counts.fackler(2.5, alpha)
    first = math.exp(-lam if alpha == math.inf else -alpha * math.log1p(lam / alpha))
    steps = [lam / (i + 1) * max(1 + i / alpha, 0) / (1 + lam / alpha) for i in range(15)]
    assert_contract(count.pmf(np.arange(16)), np.cumprod([first, *steps]))
    assert count.dispersion() == pytest.approx(1 + lam / alpha, rel=1e-14)


CLASSICAL = [
    counts.Poisson(3),
    counts.Binomial(30, 0.2),
    counts.NegativeBinomial(2.5, 0.4),
    counts.Logarithmic(0.6),
    counts.ExtNegBin(-1.5, 2, 0.3),
    counts.ExtLog(3, 1),
    counts.Poisson(3).truncated(2),
    counts.Binomial(30, 0.2).modified([0.3]),
    counts.NegativeBinomial(2.5, 0.4).modified([0.1, 0.3]),
    counts.ExtLog(3, 0.5).modified([0.1]),
    counts.Poisson(3).modified([1]),
]


@pytest.mark.parametrize("count", CLASSICAL, ids=repr)
def test_classical_recursion_is_right_where_it_is_stable(count):
    exact = reference.compound(lambda n: float(count.pmf(n)), F, 25, 200).astype(float)
    np.testing.assert_allclose(count._classical(F, 25), exact, rtol=1e-9, atol=1e-16)


def test_classical_recursion_fails_where_the_stable_route_does_not():
    f = np.zeros(11)
    f[[1, 10]] = 0.5
    count = counts.Binomial(100, 0.95)
    assert count._classical(f, 1001, mass=1 - 1e-6).min() < -0.01
    assert_contract(
        count._compound(f, 1001), reference.compound(reference.binomial(100, 0.95), f, 1001, 101)
    )


@pytest.mark.parametrize(
    "count", [counts.Binomial(3, 1), counts.Table([0.5, 0.5]), counts.Poisson(2000)], ids=repr
)
def test_no_classical_recursion(count):
    with pytest.raises(ValueError, match="leave stable=True"):
        count._classical(F, 10)


@pytest.mark.parametrize(
    "count",
    [
        counts.Poisson(30),
        counts.Geometric(0.1),
        counts.Logarithmic(0.9),
        counts.Poisson(30).truncated(1),
        counts.NegativeBinomial(3, 0.2).modified([0.9]),
        counts.Logarithmic(0.9).thinned(0.5),
    ],
    ids=repr,
)
def test_one_recursion_stops_at_the_mass(count):
    assert count._streams
    p = count._compound(F, 2**27, mass=1 - 1e-8)
    assert p.sum() >= 1 - 1e-8 > p[:-3].sum()
    assert_contract(p, count._compound(F, len(p)))


@pytest.mark.parametrize(
    ("count", "make"), reference.LIGHT[::3] + reference.HEAVY[::3], ids=lambda x: repr(x)[:40]
)
def test_all_claims_are_zero(count, make):
    assert count._compound(np.array([1.0]), 3).tolist() == [1, 0, 0]


@pytest.mark.parametrize(
    ("count", "value"),
    [
        (counts.Poisson(0), 0),
        (counts.Binomial(0, 0.5), 0),
        (counts.Binomial(5, 0), 0),
        (counts.NegativeBinomial(0, 0.5), 0),
        (counts.NegativeBinomial(2, mu=0), 0),
        (counts.Geometric(1), 0),
        (counts.Poisson(3).modified([1]), 0),
        (counts.ExtLog(2, 1).thinned(0), 0),
        (counts.Logarithmic(0), 1),
        (counts.Poisson(0).truncated(1), 1),
        (counts.Geometric(1).truncated(1), 1),
        (counts.Binomial(5, 0).truncated(1), 1),
        (counts.Binomial(2, 0.5).truncated(2), 2),
    ],
    ids=repr,
)
def test_degenerate_counts(count, value):
    assert count.support() == (value, value)
    assert (count.mean(), count.var(), count.pgf(0.5)) == (value, 0, 0.5**value)
    assert (count.pmf(value), count.cdf(value), count.sf(value - 1)) == (1, 1, 1)
    assert count.ppf(0.3) == count.rvs(seed=1) == value
    np.testing.assert_allclose(
        compound(count, [0, 1], nodes=4).probabilities, np.arange(4) == value
    )


def test_thinning_stays_in_the_a_b_1_class():
    """Bilas 5.2: the thinned zero-modified count is zero-modified, with a thinned parameter."""
    count = counts.Poisson(4).modified([0.5]).thinned(0.5)
    assert repr(count).startswith("Poisson(lam=2.0).modified([0.5596")
    # Under a power tail, P(N > n) is far out of the reach of a table.
    assert counts.ExtNegBin(-0.5, 1, 0).thinned(0.25).sf(1e14) == pytest.approx(0.5e-7 / np.pi**0.5)


def test_truncated_negative_binomial_of_size_zero_is_logarithmic():
    count = counts.NegativeBinomial(0, 0.25).truncated(1)
    assert_contract(count.pmf(np.arange(20)), stats.logser.pmf(np.arange(20), 0.75))


@pytest.mark.r
@pytest.mark.parametrize(
    ("count", "family", "parameters"),
    [
        (counts.Poisson(7.5), "pois", "7.5"),
        (counts.Binomial(60, 0.3), "binom", "60, .3"),
        (counts.NegativeBinomial(2.5, 0.2), "nbinom", "2.5, .2"),
        (counts.Geometric(0.1), "geom", ".1"),
        (counts.Poisson(7.5).truncated(1), "ztpois", "7.5"),
        (counts.Binomial(60, 0.3).modified([0.2]), "zmbinom", "60, .3, .2"),
    ],
)
def test_agrees_with_r(R, count, family, parameters):
    n, levels = np.arange(60), [0.3, 0.5, 0.99, 1 - 1e-9]
    assert_contract(count.pmf(n), R(f"d{family}(n, {parameters})", n=n))
    assert_contract(count.cdf(n), R(f"p{family}(n, {parameters})", n=n))
    assert_contract(count.sf(n), R(f"p{family}(n, {parameters}, lower.tail=FALSE)", n=n))
    np.testing.assert_array_equal(count.ppf(levels), R(f"q{family}(p, {parameters})", p=levels))
