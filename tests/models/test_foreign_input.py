"""SciPy and pandas objects where users put them."""

import pandas as pd
import pytest
import scipy.stats as st

from pyactuar import (
    CreditRiskPlus,
    Portfolio,
    PyactuarWarning,
    compound,
    compound_moments,
    counts,
)


@pytest.mark.parametrize(
    "factor",
    [
        st.gamma(2, scale=0.5),
        st.chi2(3),
        st.lognorm(0.5, scale=2),
        st.lomax(1.4, scale=0.6),
        st.invgauss(0.5, scale=3),
        st.levy(scale=2),
        st.invgamma(2.5, scale=3),
    ],
)
def test_a_scipy_distribution_mixes_a_poisson(factor):
    expected = factor.expect(lambda y: st.poisson.pmf(2, 3 * y), ub=40)
    assert counts.MixedPoisson(3, factor).pmf(2) == pytest.approx(expected, rel=1e-7)


@pytest.mark.skipif(not hasattr(st, "make_distribution"), reason="needs SciPy 1.15")
def test_a_new_scipy_distribution_mixes_a_poisson():
    count = counts.MixedPoisson(3, st.make_distribution(st.gamma)(a=2) * 0.5)
    assert count.pmf(4) == pytest.approx(st.nbinom.pmf(4, 2, 0.4), rel=1e-12)


@pytest.mark.parametrize("factor", [st.weibull_min(1.001), st.gamma(2, 1), st.gamma, st.poisson(2)])
def test_other_distributions_are_no_factors(factor):
    with pytest.raises(TypeError, match="not a risk factor"):
        counts.MixedPoisson(3, factor)


def test_scipy_factors_drive_portfolios():
    factor, loans = st.gamma(2, scale=0.5), pd.DataFrame({"exposure": [1], "pd": 0.5, "a": 1})
    for book in Portfolio([0.5], [[0, 1]], factor, [[0, 1]]), CreditRiskPlus(loans, {"a": factor}):
        assert book.distribution().pmf(3) == pytest.approx(st.nbinom.pmf(3, 2, 0.8), rel=1e-12)


@pytest.mark.parametrize(
    "use",
    [
        counts.Table,
        lambda p: compound(counts.Poisson(1), p),
        lambda p: compound_moments(counts.Poisson(1), p, 1),
        lambda p: Portfolio([1], [p], [], [[1]]),
    ],
)
def test_an_index_that_holds_amounts_is_not_dropped_in_silence(use):
    for amounts in [1, 1, 2], [0, 0, 0, 1, 1, 5]:
        with pytest.warns(PyactuarWarning, match="index"):
            use(pd.Series(amounts).value_counts(normalize=True))
    use(pd.Series([0.5, 0.25, 0.25], index=[0, 0.5, 1]))


def test_a_misspelt_lgd_is_not_dropped_in_silence():
    with pytest.warns(PyactuarWarning, match="rename it 'lgd'"):
        CreditRiskPlus(pd.DataFrame({"exposure": [10], "pd": 0.1, "LGD": 0.5}), {})


def test_interval_is_scipys():
    assert compound(counts.Poisson(30), [0, 1]).interval(0.9) == st.poisson(30).interval(0.9)


def test_scipys_own_warnings_do_not_leak_from_moments():
    assert compound_moments(st.yulesimon(3), [0, 1], 3) == pytest.approx(
        [1, 1.5, 4.5, float("inf")]
    )
