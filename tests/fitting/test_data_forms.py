"""Groups, intervals, weights, exposures, large losses and scipy's families."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pyactuar import PyactuarWarning, fit_count, fit_severity, grouped_data, severities

X = np.random.default_rng(1).lognormal(7, 1.2, 300)
NUMBERS = pd.Series([0] * 70 + [1] * 20 + [2] * 10, name="n")


def values(fit):
    return list(fit.parameters.values())


@pytest.mark.parametrize(
    "table",
    [
        NUMBERS.value_counts(),
        NUMBERS.value_counts(normalize=True),
        NUMBERS.astype("category").value_counts(),
        NUMBERS.groupby(NUMBERS).size(),
        NUMBERS.to_frame().value_counts(),
        NUMBERS.to_frame().assign(region=["a", "b"] * 50).value_counts(),
    ],
)
def test_a_table_of_frequencies_is_refused(table):
    with pytest.raises(ValueError, match="weights"):
        fit_count(table)


def test_a_doubtful_table_warns_and_numbers_by_year_do_not():
    with pytest.warns(PyactuarWarning, match="table of frequencies"):
        fit_count(pd.Series([20, 15, 10], [4, 5, 3]))
    by_year = pd.Series([2019] * 5 + [2020] * 7 + [2021] * 3).value_counts()
    assert values(fit_count(by_year)) == pytest.approx([5])
    with pytest.warns(PyactuarWarning, match="weights add to 1,"):
        assert values(fit_count([0, 1, 2], weights=[0.7, 0.2, 0.1])) == pytest.approx([0.4])


@pytest.mark.parametrize("method", ["mle", "mme", "qme", "mge"])
def test_weights_are_repeats_paired_by_label_in_any_unit(method):
    claims = pd.Series(X[:60], np.arange(60)[::-1] * 7)
    weights = 1 + (claims > 1000) * 2
    plain = fit_severity(claims.to_numpy().repeat(weights), "weibull", method=method)
    fit = fit_severity(claims * 1e6, "weibull", method=method, weights=weights.sort_index())
    assert_allclose(values(fit), np.array(values(plain)) * [1, 1e6], rtol=1e-5)


@pytest.mark.parametrize("method", ["mle", "mme", "qme", "mge"])
def test_every_method_looks_past_a_deductible_and_a_limit(method):
    losses = scipy.stats.lognorm(1.2, scale=np.exp(7)).ppf((np.arange(4000) + 0.5) / 4000)
    claims = losses[losses > 300].clip(max=9000)
    fit = fit_severity(claims, "lognormal", method=method, deductible=300, limit=9000)
    assert_allclose(values(fit), [7, 1.2], rtol=2e-3)


@settings(max_examples=10)
@given(st.floats(0.5, 3), st.floats(-6, 9), st.booleans())
def test_exact_counts_in_groups_give_back_their_model(shape, digits, truncated):
    law = scipy.stats.gamma(shape, scale=10**digits)
    edges = law.ppf([0, 0.2, 0.5, 0.7, 0.95, 1])[truncated:]
    groups = grouped_data(edges, 1000 * np.diff(law.cdf(edges)))
    fit = fit_severity(groups, "gamma", deductible=edges[0])
    assert_allclose(values(fit), [shape, 10**digits], rtol=1e-5)


def test_a_fit_that_contradicts_its_data_warns():
    with pytest.warns(PyactuarWarning, match="deductible=100"):
        fit_severity(grouped_data([100, 200, 500, np.inf], [50, 30, 20]), "exponential")
    fit_severity(grouped_data([0, 100, 200, 500, np.inf], [0, 50, 30, 20]), "exponential")
    with pytest.warns(PyactuarWarning, match="cannot occur"):
        fit_severity(X, "pareto1", method="mme")


def test_minimum_distance_takes_several_deductibles_with_a_limit():
    deductibles = np.tile([200, 800], 150)
    seen = np.greater(X, deductibles)
    claims, terms = X[seen].clip(max=6000), {"deductible": deductibles[seen], "limit": 6000}
    nearest = fit_severity(claims, method="mge", **terms)
    assert nearest.gof(0).cvm < fit_severity(claims, **terms).gof(0).cvm


def test_an_exposure_scales_the_mean():
    numbers, exposure = np.array([3, 0, 14, 9, 40, 2]), np.array([1, 0.5, 2, 4, 6, 3])
    fit = fit_count(numbers, exposure=exposure)
    assert_allclose([*values(fit), fit.standard_errors["lam"]], [68 / 16.5, 68**0.5 / 16.5], 1e-5)
    assert fit.for_exposure(33).mean() == pytest.approx(136)
    mixed = fit_count(numbers, "nbinom", exposure=exposure)

    def minus(p):
        return -scipy.stats.nbinom.logpmf(numbers, p[0], p[0] / (p[0] + p[1] * exposure)).sum()

    best = scipy.optimize.minimize(minus, [2, 4], method="Nelder-Mead", tol=1e-10)
    assert_allclose([*values(mixed), -mixed.log_likelihood], [*best.x, best.fun], rtol=1e-6)


def test_the_gpd_is_scipys_and_so_is_a_spliced_tail():
    shape, _, scale = scipy.stats.genpareto.fit(X[X > 2000], floc=2000)
    tail = fit_severity(X, "gpd", threshold=2000)
    assert_allclose(values(tail), [shape, scale, 2000], rtol=1e-4)
    whole = fit_severity(X, "lognormal", tail="gpd", threshold=2000).distribution
    far = np.array([2000, 1e4, 1e8])
    assert_allclose(whole.sf(far), (X > 2000).mean() * tail.distribution.sf(far), rtol=1e-5)


@pytest.mark.parametrize("shape", [-0.7, -1e-9, 0, 1e-9, 0.4, 1.5])
def test_the_gpd_law_is_scipys(shape):
    ours, theirs = severities.GPD(shape, 3, 10), scipy.stats.genpareto(shape, 10, 3)
    x = theirs.isf([0.999, 0.5, 1e-3, 1e-6])
    for name in "sf", "cdf", "pdf":
        assert_allclose(getattr(ours, name)(x), getattr(theirs, name)(x), rtol=1e-9)
    limited = 10 + scipy.integrate.quad(theirs.sf, 10, 13)[0]
    assert_allclose([ours.lev(13), ours.isf(1e-3)], [limited, x[2]], rtol=1e-9)


@pytest.mark.parametrize(
    ("family", "law", "options"),
    [
        ("gumbel", scipy.stats.gumbel_r, {}),
        (scipy.stats.genextreme, scipy.stats.genextreme, {}),
        ("scipy.stats.nakagami", scipy.stats.nakagami, {"floc": 0}),
    ],
)
def test_other_families_have_scipys_estimates_in_any_unit(family, law, options):
    x = np.random.default_rng(3).gumbel(5, 1, 200)
    expected = np.array(law.fit(x, **options))
    expected[-2:] *= 1e7
    assert_allclose(values(fit_severity(x * 1e7, family)), expected, rtol=2e-3)


@pytest.mark.parametrize("p0", [None, 0.4])
def test_exact_frequencies_give_back_a_binomial_without_its_zeros(p0):
    n = np.arange(1, 9)
    shares = scipy.stats.binom.pmf(n, 8, 0.3) / (1 - 0.7**8)
    if p0:
        n, shares = np.append(0, n), np.append(p0, (1 - p0) * shares)
    fit = fit_count(n, "zmbinom" if p0 else "ztbinom", weights=1000 * shares)
    assert_allclose(values(fit), [8, 0.3, p0][: 2 + bool(p0)], rtol=1e-6)


def test_a_poisson_inverse_gaussian_of_large_counts_is_nearly_its_mixing_law():
    rng = np.random.default_rng(4)
    n = rng.poisson(36_000 * rng.wald(1, 20, 300))
    shape = 1 / np.mean(1 / n - 1 / n.mean())
    assert_allclose(values(fit_count(n, "pig")), [n.mean(), shape], rtol=2e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_severity(X, threshold=2000), "two readings"),
        (lambda: fit_severity(X, tail="gpd"), "threshold="),
        (lambda: fit_severity(X, "gpd", threshold=1e9), "too few"),
        (lambda: fit_severity(X, weights=-np.ones(300)), "weights"),
        (lambda: fit_severity(X, probs=[0.1, 0.9]), "qme"),
        (lambda: fit_severity({"left": [1, 5], "right": [2, 3]}), "runs from 5 to 3"),
        (lambda: fit_severity(X, scipy.stats.poisson), "fit_count"),
        (lambda: fit_count([1, 2], exposure=[1, 0]), "exposure is 0"),
        (lambda: fit_count([1, 2], "ztpois", exposure=[1, 2]), "does not scale"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
