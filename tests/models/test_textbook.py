"""The individual model, approximations from moments, and the table of Panjer's recursion."""

import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pyactuar import AccuracyWarning, compound, counts, individual_model, panjer_table, severities


def one_by_one(amounts, chances, size=None):
    p = np.zeros(size or sum(amounts) + 1)
    p[0] = 1
    for amount, q in zip(amounts, chances, strict=True):
        p = (1 - q) * p + q * np.r_[np.zeros(amount), p][: p.size]
    return p


@settings(max_examples=25)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 9), st.sampled_from([0, 1e-6, 0.03, 0.9, 1]), st.sampled_from([1, 3, 70])
        ),
        min_size=1,
        max_size=5,
    ),
    st.sampled_from([1, 0.1, 25_000]),
)
def test_every_probability_is_exact(kinds, unit):
    amounts, chances, numbers = map(np.array, zip(*kinds, strict=True))
    S = individual_model(unit * amounts, chances, numbers)
    p = one_by_one(np.repeat(amounts, numbers), np.repeat(chances, numbers))
    x = unit * np.arange(float(p.size))
    assert_allclose(S.pmf(x), p, 1e-10, 1e-280)
    assert_allclose([S.mean(), S.moment(4)], [x @ p, x**4 @ p], 1e-9)


def test_a_table_of_numbers_and_the_poisson_approximation():
    numbers = np.array([[2, 3, 1, 2, 0], [0, 1, 2, 2, 1], [0, 2, 4, 2, 2], [0, 2, 2, 2, 1]])
    amounts, q = np.arange(1, 6), np.array([[0.03], [0.04], [0.05], [0.06]])
    S, x = individual_model(amounts, q, numbers), np.arange(60)
    exact = one_by_one(*(np.repeat(v + 0 * numbers, numbers.ravel()) for v in (amounts, q)))[:60]
    assert_allclose(S.pmf(x), exact, 1e-10)
    for match, rates in ("mean", q), ("zero", -np.log1p(-q)):
        p = np.ones(1)
        for amount, rate in zip(amounts, (numbers * rates).sum(axis=0), strict=True):
            p = np.convolve(p, scipy.stats.poisson.pmf(x / amount, rate))[:60]
        assert_allclose(S.compound_poisson(match).pmf(x), p, 1e-10)
        assert abs(p - exact).sum() / 2 < S.poisson_bound(match) < (numbers * q * q).sum()
        error = np.searchsorted(p.cumsum(), 0.999) - np.searchsorted(exact.cumsum(), 0.999)
        assert S.poisson_error([0.999], match)["VaR_error"].item() == error > 0
    one = scipy.stats.bernoulli.pmf(x, 0.3) - scipy.stats.poisson.pmf(x, 0.3)
    assert individual_model(1, 0.3).poisson_bound() == pytest.approx(abs(one).sum() / 2)
    assert pickle.loads(pickle.dumps(S.compound_poisson())) == S.compound_poisson()


@pytest.mark.parametrize(("policies", "size", "unit"), [(3000, 12, 1), (3000, 12, 0), (40, 300, 0)])
def test_a_large_book_in_both_tails(policies, size, unit):
    rng = np.random.default_rng(1)
    amounts = np.ceil(size * rng.lognormal(0, 0.7, policies)).astype(int)
    q = rng.uniform(0.01, 0.1, policies)
    p = one_by_one(amounts, q, 14_000)
    # Without a common unit the amounts are off the knots, by far less than rtol.
    rtol = 1e-4 if unit else 1e-3
    S = individual_model(amounts * (unit or 1 + 1e-7 * rng.random(policies)), q, rtol=rtol)
    tails = np.cumsum(p[::-1])[::-1][1:]
    levels = [0.6, 0.005, 1e-25] if unit else [0.6, 0.005]
    assert_allclose(S.isf(levels), np.searchsorted(-tails, -np.array(levels)), 0 if unit else rtol)
    d = int(np.searchsorted(-tails, -0.01))
    assert S.stop_loss(d) == pytest.approx(tails[d:].sum(), rel=1e-9 if unit else rtol)
    if unit:
        assert_allclose(S.pmf(np.arange(9000)), p[:9000], 1e-10)


def test_policies_are_paired_by_label():
    S = individual_model(pd.Series({"a": 1, "b": 10}), pd.Series({"b": 0.5, "a": 0.1}))
    assert S.mean() == pytest.approx(5.1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, -2], 0.1), r"amounts\[1\] is -2"),
        (([1, 2], [0.1, 3]), r"probabilities\[1\] is 3"),
        (([1, 2], [0.1, 0.2, 0.3]), "does not broadcast"),
        (([1, 2], [[0.1], [0.2]]), "paired in all"),
        (([1, 2], 0.1, [1, 1.5]), "whole numbers"),
        (([], []), "empty"),
        ((1, 0.5, 1e9), "above the limit"),
    ],
)
def test_bad_policies(arguments, message):
    with pytest.raises(ValueError, match=message):
        individual_model(*arguments)


def test_approximations_are_the_textbooks():
    S = compound(counts.Poisson(10), severities.Exponential(0.5))
    mean, sd, skew = 20, 80**0.5, 480 / 80**1.5
    q, s = np.array([0.6, 0.999]), np.log1p(0.2) ** 0.5
    z = scipy.stats.norm.ppf(q)
    expected = {
        "normal": mean + sd * z,
        "normal power": mean + sd * (z + skew * (z * z - 1) / 6),
        "gamma": scipy.stats.pearson3(skew, mean, sd).ppf(q),
        "lognormal": mean * np.exp(s * z - s * s / 2),
    }
    for method, quantiles in expected.items():
        assert_allclose(S.approximate(method).ppf(q), quantiles, 1e-10)
        assert_allclose((2 * S.approximate(method) + 3).ppf(q), 2 * quantiles + 3, 1e-10)
    for method in "gamma", "translated lognormal":
        A = pickle.loads(pickle.dumps(S.approximate(method)))
        moments = [A.expect(lambda x, k=k: ((x - mean) / sd) ** k + 1) for k in (1, 2, 3)]
        assert_allclose(moments, [1, 2, 1 + skew], 1e-7)
        assert A.lev(30) + A.stop_loss(30) == pytest.approx(mean)
    with pytest.raises(ValueError, match="needs the skewness, which is inf"):
        compound(counts.Poisson(1), severities.Pareto(2.5, 1)).approximate("gamma")
    with pytest.raises(ValueError, match="positive skewness"):
        individual_model(1, 0.9).approximate("gamma")


@pytest.mark.parametrize(
    "count",
    [
        counts.Poisson(2),
        counts.Binomial(5, 0.3),
        counts.NegativeBinomial(2, 0.4).modified([0.5]),
        counts.Poisson(2).truncated(1),
        counts.Logarithmic(0.5),
    ],
)
def test_the_terms_add_up_to_the_convolutions(count):
    f, power, exact = [0.2, 0.5, 0, 0.3], np.eye(7)[0], np.zeros(7)
    for n in range(60):
        exact, power = exact + count.pmf(n) * power, np.convolve(power, f)[:7]
    table = panjer_table(count, f, 7)
    assert_allclose(table["g(k)"].dropna(), exact, 1e-12)
    assert_allclose(table["term"].groupby("k").sum(), exact, 1e-12)
    a, b = table.attrs["a"], table.attrs["b"]
    weight = (a + b * 3 / 5) / (1 - 0.2 * a)
    assert_allclose(table.loc[5, 3], [weight, 0.3, exact[2], weight * 0.3 * exact[2], exact[5]])


def test_the_table_says_when_it_cannot_be_trusted():
    with pytest.warns(AccuracyWarning, match="lost its digits"):
        panjer_table(counts.Binomial(30, 0.95), [0, 0.6, 0.3, 0.1], 90)
    with pytest.raises(ValueError, match="not of the"):
        panjer_table(counts.Table([0.5, 0.5]), [0, 1])
    with pytest.raises(TypeError, match="give the step"):
        panjer_table(counts.Poisson(1), severities.Gamma(2))
