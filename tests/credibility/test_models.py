"""cm against R, and against the definitions in mpmath where R is wrong or fails."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pyactuar import AccuracyWarning, PyactuarWarning, cm, hachemeister, predict, summary
from r_compat._referee import _credibility as referee

COLUMNS = {"ratios": "ratio.1:ratio.12", "weights": "weight.1:weight.12"}
IN_R = "cbind(hachemeister, cohort = c(2, 1, 2, 1, 1)), ratio.1:ratio.12, weight.1:weight.12"
STATES = hachemeister.assign(cohort=[2, 1, 2, 1, 1])
METHODS = ["Buhlmann-Gisler", "Ohlsson", "iterative"]


def flat(values):
    parts = values.values() if isinstance(values, dict) else [values]
    return np.concatenate([np.ravel(part) for part in parts])


@pytest.mark.r
def test_the_data_are_rs(R):
    assert_allclose(hachemeister, R("hachemeister"), rtol=0)
    assert list(hachemeister) == list(R("colnames(hachemeister)"))


@pytest.mark.r
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("formula", ["~state", "~cohort + cohort:state"])
def test_every_part_of_a_fit_is_rs(R, formula, method):
    fit, call = (
        cm(formula, STATES, **COLUMNS, method=method),
        f'cm({formula}, {IN_R}, method="{method}")',
    )
    rtol = 1e-7 if method == "iterative" else 1e-11
    for part in "means", "weights", "cred", "iterative" if method == "iterative" else "unbiased":
        assert_allclose(flat(getattr(fit, part)), R(f"unlist({call}${part})"), rtol=rtol)
    assert_allclose(flat(predict(fit)), R(f"unlist(predict({call}))"), rtol=rtol)
    assert (fit.unbiased is None) != (fit.iterative is None)


@pytest.mark.r
@pytest.mark.parametrize(
    ("terms", "adjusted", "method"),
    [
        ("~time", False, "B"),
        ("~time", True, "B"),
        ("~time", True, "i"),
        ("~time + I(time^2)", True, "O"),
        ("~time + sqrt(time)", True, "B"),
        ("~log(time) * factor(half)", True, "B"),
    ],
)
def test_regressions_are_rs(R, terms, adjusted, method):
    past, future = {"time": range(1, 13), "half": [1, 2] * 6}, {"time": [13, 14], "half": [1, 2]}
    fit = cm(
        "~state",
        STATES,
        **COLUMNS,
        regformula=terms,
        regdata=past,
        adj_intercept=adjusted,
        method=method,
    )
    call = (
        f"cm(~state, {IN_R}, regformula={terms}, regdata=data.frame(time=1:12, half=1:2), "
        f'adj.intercept={str(adjusted).upper()}, method="{method}")'
    )
    theirs = R(f"predict({call}, newdata=data.frame(time=13:14, half=1:2))")
    assert_allclose(predict(fit, newdata=future), theirs, rtol=1e-7)
    assert_allclose(
        flat(fit.variances), R(f"f <- {call}; unlist(c(f$unbiased, f$iterative))"), rtol=1e-5
    )
    assert_allclose(np.abs(fit.means["state"]).T, R(f"abs({call}$means$state)"), rtol=1e-9)
    assert_allclose(
        fit.cred.loc[2], R(f"{call}$cred[, , 2]").reshape(fit.cred.loc[2].shape), rtol=1e-5
    )


@given(st.integers(0, 10**6), st.integers(1, 4), st.sampled_from(METHODS), st.floats(-8, 8))
def test_any_tree_with_gaps_in_any_unit(seed, depth, method, unit):
    rng = np.random.default_rng(seed)
    labels = np.c_[rng.integers(0, 2, (12, depth - 1)), np.arange(12)]
    effects = rng.normal(size=(depth, 12))[np.arange(depth), labels].sum(axis=1, keepdims=True)
    x, w = 10**unit * (5 + effects + rng.normal(size=(12, 4))), rng.gamma(2, size=(12, 4))
    x[0], w[1, 0], x[2, 1:] = np.nan, 0, np.nan
    w[np.isnan(x)] = np.nan
    names = [*"abcd"[:depth], *(kind + str(t) for kind in "rw" for t in range(4))]
    fit = cm(
        "/".join(names[:depth]),
        pd.DataFrame(np.c_[labels, x, w], columns=names),
        "r0:r3",
        "w0:w3",
        method=method,
    )
    periods = [
        [c for c in zip(*row, strict=True) if c[0] == c[0]] for row in zip(x, w, strict=True)
    ]
    right = referee.hierarchical(list(map(tuple, labels)), periods, method)
    assert_allclose(fit.variances, right["variances"], rtol=1e-8)
    assert_allclose(flat(predict(fit)), right["premiums"], rtol=1e-9)


@pytest.mark.r
@pytest.mark.r_fault
@pytest.mark.parametrize("method", METHODS[1:])
def test_a_negative_variance_is_used_as_zero(R, method):
    table = {"s": [1, 1, 2, 2], "u": [1, 2, 3, 4], "a": [1, 2, 5, 7], "b": [9, 7, 15, 12]}
    call = f'cm(~s+s:u, data.frame(s, u, a, b), method="{method}")'
    assert R(f"predict({call})$u[1]", **table) == pytest.approx(-530)
    assert predict(cm("~s+s:u", table, method=method))["u"].iloc[0] == pytest.approx(6.0875)


@pytest.mark.r
@pytest.mark.r_fault
def test_labels_may_be_used_again_under_another_parent(R):
    r = np.arange(1, 9) ** 2
    table = {"a": np.repeat([1, 2], 4), "b": [1, 1, 2, 2] * 2, "c": range(8), "r": r, "s": r + 1}
    assert_allclose(
        R("cm(~a+a:b+a:b:c, data.frame(a, b, c, r, s))$unbiased[1:2]", **table), [0, 654.75]
    )
    assert_allclose(cm("~a+a:b+a:b:c", table).unbiased[:2], [551, 168.75])
    table["b"] = [3, 3, 2, 2, 1, 1, 4, 4]  # nor need they be in the order of their parents
    assert R("cm(~a+a:b+a:b:c, data.frame(a, b, c, r, s))$unbiased[1]", **table) != 551
    assert_allclose(cm("~a+a:b+a:b:c", table).unbiased[:2], [551, 168.75])


@pytest.mark.r
@pytest.mark.r_fault
def test_calendar_years_and_an_improper_prior_mean(R):
    call = f"cm(~state, {IN_R}, regformula=~time, regdata=data.frame(time=2001:2012))"
    assert "singular" in R(f"try({call}, silent=TRUE)")[0]
    fits = [
        cm("~state", STATES, **COLUMNS, regformula="~t", regdata={"t": range(t, t + 12)})
        for t in (1, 2001)
    ]
    assert_allclose(fits[1].predict({"t": 2013}), fits[0].predict({"t": 13}), rtol=1e-10)
    assert np.isnan(R('predict(cm("bayes", 1:4, likelihood="exponential", shape=1, rate=2))'))
    assert predict(cm("bayes", [1, 2, 3, 4], likelihood="exponential", shape=1, rate=2)).item() == 3


@pytest.mark.r
@pytest.mark.r_fault
def test_adj_intercept_without_an_intercept(R):
    # R weights the first coefficient as if its term were constant.
    terms = "~0 + time + sqrt(time)"
    call = f"cm(~state, {IN_R}, regformula={terms}, regdata=list(time=1:12), adj.intercept=TRUE)"
    assert R(f"predict({call}, newdata=list(time=13))[4]") == pytest.approx(1175.476)
    past = {"regdata": {"time": range(1, 13)}, "adj_intercept": True}
    fit = cm("~state", STATES, **COLUMNS, regformula=terms, **past)
    periods = [
        [(row[t], row[12 + t], (t, t**0.5)) for t in range(1, 13)]
        for row in hachemeister.to_numpy().tolist()
    ]
    right = referee.regression(periods, [(13, 13**0.5)], True, "Ohlsson")["premiums"]
    assert_allclose(fit.predict({"time": 13}), right, rtol=1e-10)
    assert right[3] == pytest.approx(1177.736)


@pytest.mark.parametrize("adjusted", [False, True])
def test_regression_with_contracts_too_short_for_a_line(adjusted):
    rng = np.random.default_rng(3)
    x = 9 + rng.normal(size=(7, 2)) @ [np.ones(5), np.arange(5)] + 0.3 * rng.normal(size=(7, 5))
    x[0], x[1, :4], x[2, :3] = np.nan, np.nan, np.nan
    table = pd.DataFrame(x).rename_axis("contract")
    fit = cm("~contract", table, regformula="~t", regdata={"t": range(5)}, adj_intercept=adjusted)
    periods = [[(y, 1, (1, t)) for t, y in enumerate(row) if y == y] for row in x]
    right = referee.regression(periods, [(1, 6)], adjusted, "Ohlsson")
    assert_allclose(predict(fit, newdata={"t": 6}), right["premiums"], rtol=1e-7)
    assert summary(fit, newdata={"t": 6}).loc[:1, "own t"].isna().all()


@pytest.mark.r
def test_periods_of_weight_zero_count_as_in_r_with_a_warning(R):
    table = {"c": [1, 2], "r1": [1, 6], "r2": [3, 8], "r3": 0, "w1": 1, "w2": 1, "w3": 0}
    with pytest.warns(PyactuarWarning, match="lowers the variance within contracts by 50%"):
        fit = cm("~c", table, "r1:r3", "w1:w3")
    call = "cm(~c, data.frame(c, r1, r2, r3, w1, w2, w3), r1:r3, w1:w3)$unbiased"
    assert_allclose(fit.unbiased, R(call, **table))


def test_experience_without_noise_is_fully_credible():
    table = {"c": [1, 2, 3], "a": [1, 2, 3], "b": [2, 4, 6], "d": [3, 6, 9]}
    assert_allclose(
        cm("~c", table, regformula="~t", regdata={"t": [1, 2, 3]}).predict({"t": 4}), [4, 8, 12]
    )
    assert predict(cm("~c", table | {"b": [1, 2, 3]}, "a:b", method="iter")).tolist() == [1, 2, 3]
    assert predict(cm("~c", {"c": [1, 2], "a": [5, 5], "b": [5, 5]})).tolist() == [5, 5]


def test_too_few_rounds():
    with pytest.warns(AccuracyWarning, match="not converged in 3 rounds"):
        cm("~state", STATES, **COLUMNS, regformula="~t", regdata={"t": range(12)}, maxit=3)


GAMMA, BETA = {"shape": 5, "scale": 0.5}, {"shape1": 5, "shape2": 2}
PRIORS = {
    "shape": scipy.stats.gamma(5, scale=0.5),
    "shape1": scipy.stats.beta(5, 2),
    "mean": scipy.stats.norm(3, 2),
}


@pytest.mark.parametrize(
    ("likelihood", "parameters", "risk"),
    [
        ("poisson", GAMMA, scipy.stats.poisson),
        ("exponential", GAMMA, lambda t: scipy.stats.expon(scale=1 / t)),
        ("gamma", GAMMA | {"shape.lik": 1.5}, lambda t: scipy.stats.gamma(1.5, scale=1 / t)),
        ("normal", {"mean": 3, "sd": 2, "sd_lik": 1.5}, lambda t: scipy.stats.norm(t, 1.5)),
        ("bernoulli", BETA, scipy.stats.bernoulli),
        ("binomial", BETA | {"size": 4}, lambda t: scipy.stats.binom(4, t)),
        ("geometric", BETA, lambda t: scipy.stats.nbinom(1, t)),
        ("negative binomial", BETA | {"size": 2.5}, lambda t: scipy.stats.nbinom(2.5, t)),
        ("pareto", GAMMA | {"min": 0.25}, lambda t: scipy.stats.pareto(t, scale=0.25)),
    ],
)
def test_linear_bayes_is_the_posterior_mean(likelihood, parameters, risk):
    x, prior = np.array([[1], [1], [1]]), PRIORS[next(iter(parameters))]
    theta = np.linspace(*prior.interval(1 - 1e-14), 20_001)[1:-1]
    law, weight = risk(theta), prior.pdf(theta)
    posterior = weight * (law.pmf if hasattr(law.dist, "pmf") else law.pdf)(x).prod(axis=0)
    target = theta if likelihood == "pareto" else law.mean()
    fit = cm("bayes", [1, math.nan, 1, 1], likelihood=likelihood, **parameters)
    row = summary(fit).iloc[0]
    assert row.premium == pytest.approx(np.average(target, weights=posterior), rel=1e-6)
    assert row.premium == pytest.approx(
        row.factor * row["mean"] + (1 - row.factor) * fit.collective
    )
    if likelihood != "pareto":
        variances = [
            np.average(v, weights=weight) for v in ((target - fit.collective) ** 2, law.var())
        ]
        assert_allclose(fit.unbiased, variances, rtol=1e-5)


def test_labels_views_and_pickles():
    table = STATES.assign(cohort=["<b>", "a", "<b>", "a", "a"], state=list("vwxyz"))
    fit = cm("~cohort + cohort:state", table, **COLUMNS)
    assert list(predict(fit)["cohort"].index) == ["<b>", "a"]
    assert predict(fit, "state")["a", "w"] == summary(fit)["state"].loc[("a", "w"), "premium"]
    assert list(predict(fit, ["cohort"])) == ["cohort"]
    assert "&lt;b&gt;" in fit._repr_html_() and "<b>" not in fit._repr_html_()
    line = cm("~state", table, **COLUMNS, regformula="~t", regdata={"t": range(12)})
    assert "adjusted t" in line._repr_html_()
    for model, options in (fit, {"levels": "state"}), (line, {"newdata": {"t": 12}}):
        again = pickle.loads(pickle.dumps(model))
        assert predict(again, **options).equals(predict(model, **options))


@pytest.mark.r
@pytest.mark.r_fault
def test_the_summary_of_unsorted_rows_and_a_prior_without_a_variance(R):
    call = f"summary(cm(~cohort + cohort:state, {IN_R}), levels='cohort')"
    row = R(f'grep("^ +2 ", capture.output(print({call})), value=TRUE)[1]')[0].split()
    ours = summary(cm("~cohort/state", STATES, **COLUMNS), "cohort")
    assert float(row[1]) == pytest.approx(ours.loc[1, "mean"], rel=1e-3)
    assert ours.loc[2, "mean"] > 1900 > ours.loc[1, "mean"]  # states 1 and 3 are the dear ones
    prior = {"likelihood": "exponential", "shape": 1.5, "rate": 2}
    assert R('cm("bayes", 1:4, likelihood="exponential", shape=1.5, rate=2)$unbiased').max() < 0
    assert np.isinf(cm("bayes", [1, 2, 3, 4], **prior).unbiased).all()
