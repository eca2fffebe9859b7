"""Tests of fit, the bootstrap, the pictures, and intervals for the aggregate loss."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import matplotlib.pyplot as plt
import numpy as np
import pytest
import scipy.stats
from numpy.testing import assert_allclose, assert_array_equal

import pyactuar as pa
from pyactuar import compound_interval, counts, fit_count, fit_severity

X = np.random.default_rng(8).exponential(1000, 50)


def test_the_p_values_allow_for_the_estimate():
    # Stephens (1974): for a fitted exponential, A^2 (1 + 0.6 / n) has the upper 15% point 0.922,
    # where a known one has 1.61.
    x = 1000 * np.random.default_rng(171).exponential(1, 50)
    tests = fit_severity(x, "exponential").gof(299)
    assert tests.ad * 1.012 == pytest.approx(0.922, abs=0.02)
    assert tests.p_values["ad"] == pytest.approx(0.15, abs=0.05)


def test_a_deductible_leaves_the_statistics_of_the_excess():
    tests = fit_severity(X + 500, "exponential", deductible=500).gof(0)
    cdf = scipy.stats.expon(scale=X.mean()).cdf
    expected = scipy.stats.kstest(X, cdf).statistic, scipy.stats.cramervonmises(X, cdf).statistic
    assert_allclose([tests.ks, tests.cvm], expected, rtol=1e-7)


def test_a_limit_ends_the_statistics():
    # Klugman, Panjer and Willmot, Loss Models, give this form of A^2 for censored data.
    fit = fit_severity(X.clip(max=1500), "exponential", limit=1500)
    y = np.concatenate([[0], np.sort(X[X < 1500]), [1500]])
    F, Fn = -np.expm1(-y * fit.parameters["rate"]), np.arange(y.size - 1) / 50
    upper, lower = (1 - Fn) ** 2 @ -np.diff(np.log1p(-F)), Fn[1:] ** 2 @ np.diff(np.log(F[1:]))
    assert fit.gof(0).ad == pytest.approx(50 * (upper + lower - F[-1]), rel=1e-10)


def test_groups_are_the_cells_of_the_chi_square():
    fit = fit_severity(pa.grouped_data([0, 1, 2, 5, np.inf], [40, 10, 40, 10]), "exponential")
    expected = -100 * np.diff(np.exp(-fit.parameters["rate"] * np.array([0, 1, 2, 5, np.inf])))
    tests, theirs = fit.gof(19), scipy.stats.chisquare([40, 10, 40, 10], expected, ddof=1)
    assert_allclose([tests.chisq, tests.textbook_p_value], theirs, rtol=1e-9)
    assert tests.p_values["chisq"] == 1 / 20


def test_the_bootstrap_has_the_exact_law_of_the_estimate():
    again = fit_severity(X, "exponential").bootstrap(300, seed=1)
    means = 1 / again.estimates["rate"]
    assert scipy.stats.kstest(means, scipy.stats.gamma(50, scale=X.mean() / 50).cdf).pvalue > 0.01
    assert_allclose(again.interval(0.9, lambda law: law.mean())["upper"], means.quantile(0.95))


@pytest.mark.parametrize("parametric", [True, False])
def test_a_seed_repeats_the_bootstrap_with_any_executor(parametric):
    fit = fit_count([3, 0, 14, 9], exposure=[1, 0.5, 2, 4])
    alone = fit.bootstrap(25, 1, parametric=parametric)
    with ThreadPoolExecutor(2) as pool:
        shared = pickle.loads(pickle.dumps(fit)).bootstrap(25, 1, pool, parametric=parametric)
    assert_array_equal(pickle.loads(pickle.dumps(shared)).estimates, alone.estimates)
    assert not alone.estimates.equals(fit.bootstrap(25, 2, parametric=parametric).estimates)


def test_the_pictures_and_the_notebook_view():
    table = pa.compare_severities(X, ["exponential", "lognormal"])
    (density, _), (qq, _) = table.plot()
    assert [line.get_label() for line in density.lines] == list(table.index)
    levels = (np.arange(50) + 0.5) / 50
    assert_allclose(qq.lines[0].get_xydata().T, [-X.mean() * np.log1p(-levels), np.sort(X)], 1e-7)
    plt.close("all")
    assert f"{1 / X.mean():.6g}" in table["fit"].iloc[0]._repr_html_()


def test_the_interval_of_one_claim_scales_with_its_mean():
    again = fit_severity(X, "exponential").bootstrap(10, seed=1)
    table = compound_interval(counts.Table([0, 1]), again, 0.99, 0.8)
    means = [X.mean(), *(1 / again.estimates["rate"]).quantile([0.1, 0.9])]
    expected = np.outer([np.log(100), np.log(100) + 1], means)
    assert_allclose(table[["estimate", "lower", "upper"]], expected, rtol=1e-3)


def test_the_interval_of_unit_claims_is_that_of_the_count():
    again = fit_count([30, 90], exposure=[1, 2]).bootstrap(11, seed=1)
    one = pa.severities.Empirical([1])
    row = compound_interval(again, one, 0.9, 0.8, exposure=2).iloc[0]
    expected = np.quantile(scipy.stats.poisson.ppf(0.9, 2 * again.estimates["lam"]), [0.1, 0.9])
    assert_allclose(row[["lower", "upper"]], expected)
    with pytest.raises(ValueError, match="exposure="):
        compound_interval(again, one)
    with pytest.raises(ValueError, match="per_claim="):
        compound_interval(counts.Poisson(3), fit_severity(X + 5, "exponential", deductible=5))
