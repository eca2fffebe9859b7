"""Grouped data, the empirical functions and the tail of a sample."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import pyactuar as pa
from pyactuar import dental, elev, emm, gdental, grouped_data, hist, knots, ogive

EDGES, A, B = [0, 10, 20, 50, 100], [4, 3, 2, 1], [1, 1, 3, 5]
AT = np.array([0, 10, 25, 70, 333, 1500, 3999, 5000.0])


@pytest.mark.r
@pytest.mark.parametrize(
    ("code", "ours"),
    [
        ("c(dental, gdental[, 1], gdental[, 2])", lambda g: [*dental, *g[:, 0], *g[:, 1]]),
        ("c(mean(g), var(g), sd(g))", lambda g: [pa.mean(g), pa.var(g), pa.sd(g)]),
        ("quantile(g, c(0, .1, .5, .99, 1))", lambda g: pa.quantile(g, [0, 0.1, 0.5, 0.99, 1])),
        ("as.numeric(summary(g))", pa.summary),
        (
            "c(emm(g, 1:3), emm(dental, 1:3))",
            lambda g: [*emm(g, [1, 2, 3]), *emm(dental, [1, 2, 3])],
        ),
        ("ogive(g)(at)", lambda g: ogive(g)(AT)),
        ("ogive(dental)(at)", lambda g: ogive(dental)(AT)),
        ("c(elev(g)(at), elev(dental)(at))", lambda g: [*elev(g)(AT), *elev(dental)(AT)]),
        (
            "c(knots(ogive(g)), knots(elev(dental)))",
            lambda g: [*knots(ogive(g)), *knots(elev(dental))],
        ),
        ("hist(g, plot = FALSE)$density", lambda g: hist(g, plot=False).density),
        (
            "c(g[2:4, 1], g[2:4, 2], mean(g[2:4, ]))",
            lambda g: [*g[1:4, 0], *g[1:4, 1], g[1:4].mean()],
        ),
    ],
)
def test_the_dental_claims_give_rs_figures(R, code, ours):
    assert_allclose(ours(gdental), R(f"g <- gdental; {code}", at=AT), rtol=1e-12)


@pytest.mark.r
@pytest.mark.parametrize("unit", [1e-3, 1, 1e5])
@pytest.mark.parametrize("rule", ['"Sturges"', '"Scott"', '"FD"', "4"])
def test_raw_claims_fall_into_rs_groups(R, rule, unit):
    x = np.random.default_rng(1).gamma(3, 50, 200).round(-1) * unit
    for right in True, False:
        g = grouped_data(x, breaks=eval(rule), right=right)
        made = f"g <- grouped.data(x = x, breaks = {rule}, right = {str(right).upper()})"
        assert_allclose([*g[:, 0], *g[:, 1]], R(f"{made}; c(g[, 1], g[, 2])", x=x), rtol=1e-12)


def test_each_column_has_its_own_variance():
    mids = np.array([5, 15, 35, 75])
    expected = [mids.repeat(counts).var(ddof=1) for counts in (A, B)]
    assert_allclose(pa.var(grouped_data(EDGES, a=A, b=B)), expected, rtol=1e-13)


def test_columns_of_counts_are_paired_by_label():
    g = grouped_data(EDGES, a=pd.Series(A), b=pd.Series(B).iloc[::-1])
    assert_array_equal(g["b"], B)


def test_the_limited_mean_below_the_first_group_is_the_limit():
    assert_allclose(elev(grouped_data([10, 20, 50], [1, 1]))([0, 5, 20, 99]), [0, 5, 17.5, 25])


@given(st.lists(st.tuples(st.integers(1, 50), st.integers(1, 9)), min_size=1, max_size=6))
def test_the_ogive_agrees_with_the_quantiles_and_the_means(rows):
    widths, counts = np.array(rows).T
    g = grouped_data(np.append(0, widths.cumsum()), counts)
    levels = np.linspace(0, 1, 7)
    assert_allclose(ogive(g)(g.quantile(levels)), levels, atol=1e-14)
    survival = 1 - ogive(g)(g.boundaries)
    area = widths @ (survival[1:] + survival[:-1]) / 2
    assert_allclose([g.mean(), emm(g), elev(g)(1e9)], area, rtol=1e-13)


def test_assignment_pandas_groups_pickles_and_plots():
    g = grouped_data(EDGES, A)
    cut = pd.cut(pd.Series([5.0, 15, 35, 75]).repeat(A), EDGES).value_counts()
    assert grouped_data(cut) == g == pickle.loads(pickle.dumps(g))
    g[0, 1] = 14
    assert g.mean() == pytest.approx((70 + 45 + 70 + 75) / 20)
    assert_array_equal(pa.plot(ogive(g)).lines[0].get_ydata()[-1], 1)
    hist(g, ax=plt.subplots()[1])
    assert sum(bar.get_width() * bar.get_height() for bar in plt.gca().patches) == pytest.approx(1)
    plt.close("all")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: grouped_data([0, 20, 10], [1, 2]), "ris"),
        (lambda: grouped_data([0, 10, 20], [1, -2]), "0 or more"),
        (lambda: grouped_data([0, 10, 20], [1, 2, 3]), "one more boundary"),
        (lambda: grouped_data([5, 15, 500], breaks=[0, 10, 20]), "500"),
        (lambda: hist(grouped_data([0, 10, np.inf], [1, 2]), plot=False), "infinite"),
        (lambda: ogive(grouped_data([0, 10], [0])), "only counts of 0"),
        (lambda: emm(dental, -1), "order"),
    ],
)
def test_bad_data_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_mean_excess_and_hills_estimate_follow_their_definitions():
    x = np.sort(np.random.default_rng(2).pareto(2, 100) + 1)[::-1]
    row = pa.mean_excess(x + 1e9, [2 + 1e9]).iloc[0]
    over = x[x > 2] - 2
    assert_allclose(row, [over.size, over.mean(), over.std(ddof=1) / over.size**0.5], rtol=1e-6)
    assert pa.hill(x)["shape"][20] == pytest.approx(np.log(x[:20] / x[20]).mean(), rel=1e-12)
    assert_allclose(pa.hill_plot(x).lines[0].get_ydata(), pa.hill(x)["shape"].loc[4:])
    assert pa.mean_excess_plot(x, plt.subplots()[1]).lines[0].get_xdata()[-1] == x[4]
    plt.close("all")


def test_large_amounts_print_in_full():
    Fs = pa.aggregateDist("recursive", "poisson", [0, 0.5, 0.5], lambda_=10, x_scale=28990)
    for figures in pa.summary(Fs), pa.quantile(Fs, [0, 0.5, 0.999999]):
        for shown in figures, pickle.loads(pickle.dumps(figures)):
            assert " 434850" in repr(shown) and "e+" not in str(shown)
