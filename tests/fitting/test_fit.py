"""Maximum likelihood against closed forms, R's optimiser, and the parameters behind a sample."""

import inspect
import math
import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.stats as st
from hypothesis import given, settings
from hypothesis import strategies as h
from numpy.testing import assert_allclose

from pyactuar import PyactuarWarning, counts
from pyactuar import severities as sv
from pyactuar.fitting import (
    _counts,
    _optimize,
    _severities,
    compare_counts,
    compare_severities,
    fit_count,
    fit_severity,
)
from pyactuar.fitting._registry import COUNTS, SEVERITIES, family_name

YEARS = [17, 38, 44, 41, 24, 51]
CLAIMS = sv.Burr(1.5, 1.3, scale=1000).rvs(400, seed=1)
NUMBERS = counts.NegativeBinomial(1.5, mu=3).rvs(300, seed=1)


def estimates(fit):
    return [*fit.parameters.values(), *fit.standard_errors.values()]


def test_trobina_example_7_1():
    """The yearly numbers are printed; of the 215 claims, only the estimates that they give."""
    assert fit_count(YEARS).parameters["lam"] == pytest.approx(35.8333, abs=5e-5)
    logs = np.r_[0, np.random.default_rng(1).exponential(size=214)]
    fit = fit_severity(79.1 * np.exp(logs / logs.mean() / 1.0484), "pareto1")
    assert_allclose(estimates(fit), [1.0484, 79.1, 1.0484 / math.sqrt(215), math.nan], rtol=1e-7)
    assert fit.n_parameters == 2
    assert compare_counts(YEARS).loc["poisson", "delta_aic"] > 5


def test_poisson_and_geometric_in_closed_form():
    fit, mean = fit_count(pd.Series(YEARS, index=range(2007, 2013)), "pois"), 215 / 6
    assert_allclose(estimates(fit), [mean, math.sqrt(mean / 6)], rtol=1e-7)
    assert fit.log_likelihood == pytest.approx(st.poisson.logpmf(YEARS, mean).sum(), rel=1e-13)
    assert fit.aic == 2 - 2 * fit.log_likelihood
    assert fit.bic == math.log(6) - 2 * fit.log_likelihood
    p = 1 / (1 + mean)
    assert_allclose(
        estimates(fit_count(YEARS, counts.Geometric)), [p, p * math.sqrt((1 - p) / 6)], rtol=1e-7
    )


def test_binomial_size_is_the_best_whole_number():
    x = counts.Binomial(30, 0.4).rvs(60, seed=4)
    sizes = np.arange(x.max(), 2000)
    best = sizes[st.binom.logpmf(x[:, None], sizes, x.mean() / sizes).sum(axis=0).argmax()]
    fit = fit_count(x, "binomial")
    assert fit.parameters == {"size": best, "prob": x.mean() / best}
    p = x.mean() / 30
    known = fit_count(x, "binomial", fixed={"size": 30})
    assert_allclose(estimates(known), [30, p, 0, math.sqrt(p * (1 - p) / 1800)], rtol=1e-12)
    assert (fit.n_parameters, known.n_parameters) == (2, 1)


def test_lognormal_and_inverse_gaussian_in_closed_form():
    logs, n = np.log(CLAIMS), CLAIMS.size
    s = logs.std()
    fit = fit_severity(CLAIMS)
    assert_allclose(estimates(fit), [logs.mean(), s, s / n**0.5, s / (2 * n) ** 0.5], rtol=1e-7)
    assert fit.to_frame().loc["sdlog", "estimate"] == pytest.approx(s, rel=1e-12)
    assert pickle.loads(pickle.dumps(fit)).distribution.mean() == fit.distribution.mean()
    shape = 1 / np.mean(1 / CLAIMS - 1 / CLAIMS.mean())
    far = fit_severity(CLAIMS, "invgauss", start={"mean": 50_000, "shape": 1})
    assert_allclose(list(far.parameters.values()), [CLAIMS.mean(), shape], rtol=1e-7)


def test_each_claim_has_its_own_deductible_and_limit():
    rng = np.random.default_rng(1)
    deductible, limit = rng.choice([0, 100, 250], 9000), rng.choice([900, math.inf], 9000)
    losses = np.minimum(deductible + rng.exponential(500, 9000), limit)
    rate = (losses < limit).sum() / (losses - deductible).sum()
    fit = fit_severity(losses, "gamma", deductible=deductible, limit=limit, fixed={"shape": 1})
    error = 1 / rate / math.sqrt((losses < limit).sum())
    assert_allclose(estimates(fit), [1, 1 / rate, 0, error], rtol=1e-6)


def r_optimum(R, log_likelihood, start, **data):
    """Return R's estimates, standard errors and maximum, from optim and optimHess."""
    code = f"""
        f <- function(t) {{ p <- exp(t); -({log_likelihood}) }}
        t <- log(start)
        for (i in 1:3) t <- optim(t, f, control = list(reltol = 1e-15, maxit = 5000))$par
        c(exp(t), exp(t) * sqrt(diag(solve(optimHess(t, f)))), -f(t))"""
    return R(code, start=start, **data)


@pytest.mark.r
@pytest.mark.parametrize(("deductible", "limit"), [(0, math.inf), (100, 4000)])
@pytest.mark.parametrize(
    ("family", "arguments", "start"),
    [
        ("weibull", "p[1], p[2]", [1, 1000]),
        ("lnorm", "p[1], p[2]", [5, 1]),
        ("pareto", "p[1], p[2]", [2, 1000]),
        ("llogis", "p[1], scale = p[2]", [1, 1000]),
        ("invgamma", "p[1], scale = p[2]", [1, 1000]),
        ("burr", "p[1], p[2], scale = p[3]", [1, 1, 1000]),
    ],
)
def test_severities_equal_r_optim(R, family, arguments, start, deductible, limit):
    x = CLAIMS[deductible < CLAIMS]
    tail = f"p{family}(%s, {arguments}, lower.tail = FALSE, log.p = TRUE)"
    formula = (
        f"sum(ifelse(x < u, d{family}(x, {arguments}, log = TRUE), {tail % 'u'}) - {tail % 'd'})"
    )
    theirs = r_optimum(R, formula, start, x=x, d=deductible, u=limit)
    fit = fit_severity(x, family, deductible=deductible, limit=limit)
    assert_allclose(estimates(fit), theirs[:-1], rtol=1e-4)
    assert fit.log_likelihood == pytest.approx(theirs[-1], rel=1e-11)


@pytest.mark.r
@pytest.mark.parametrize(
    ("family", "arguments", "start"),
    [
        ("nbinom", "p[1], mu = p[2]", [1, 1]),
        ("pig", "p[1], p[2]", [1, 1]),
        ("zmpois", "p[1], p[2]", [1, 0.3]),
        ("zmnbinom", "p[1], p[2], p[3]", [1, 0.3, 0.3]),
        ("zmlogarithmic", "p[1], p[2]", [0.5, 0.3]),
        ("ztnbinom", "p[1], p[2]", [1, 0.3]),
    ],
)
def test_counts_equal_r_optim(R, family, arguments, start):
    x = NUMBERS[NUMBERS > 0] if family.startswith("zt") else NUMBERS
    theirs = r_optimum(R, f"sum(d{family}(x, {arguments}, log = TRUE))", start, x=x)
    fit = fit_count(x, family)
    assert_allclose(estimates(fit), theirs[:-1], rtol=2e-4)
    assert fit.log_likelihood == pytest.approx(theirs[-1], rel=1e-11)


@pytest.mark.parametrize("family", [name for name in _severities.DOMAINS if name != "pareto1"])
def test_every_severity_recovers_its_parameters(family):
    values = {"scale": 3e5, "rate": 1e-4, "meanlog": -3, "shape1": 1.2, "shape3": 0.8}
    truth = {name: values.get(name, 2.0) for name in _severities.DOMAINS[family]}
    fit = fit_severity(SEVERITIES[family](**truth).rvs(5000, seed=2), family)
    for name, value in truth.items():
        assert abs(fit.parameters[name] - value) < 4 * fit.standard_errors[name] < 2 * abs(value)


@settings(max_examples=12)
@given(h.floats(-1, 4), h.floats(-6, 12), h.integers(5, 300))
def test_gamma_solves_the_likelihood_equations_at_any_scale(log_shape, log_scale, n):
    x = sv.Gamma(10**log_shape, scale=10**log_scale).rvs(n, seed=n)
    shape, _, scale = st.gamma.fit(x, floc=0)
    assert_allclose(list(fit_severity(x, "gamma").parameters.values()), [shape, scale], rtol=1e-6)


def test_boundaries_are_reported():
    calm = [5, 5, 6, 4, 5, 7]
    with pytest.warns(PyactuarWarning, match="size goes to infinity"):
        fit = fit_count(calm, "negative binomial")
    assert fit.status == "boundary"
    assert math.isnan(fit.standard_errors["size"])
    assert fit.log_likelihood == pytest.approx(fit_count(calm).log_likelihood, abs=1e-6)
    with pytest.warns(PyactuarWarning, match="size goes to infinity"):
        fit_count(YEARS, "binomial")
    with pytest.warns(PyactuarWarning, match="lam goes to 0"):
        assert fit_count([0, 0, 0]).parameters == {"lam": 0}
    with pytest.warns(PyactuarWarning, match="p0 goes to 0"):
        assert fit_count(YEARS, "zmpois").parameters["p0"] == 0
    light = sv.Gamma(3, scale=100).rvs(200, seed=1)
    with pytest.warns(PyactuarWarning, match="shape goes to infinity"):
        fit = fit_severity(light, "pareto")
    assert fit.distribution.mean() == pytest.approx(light.mean(), rel=1e-3)
    sharp = sv.Pareto1(1.05, 79).rvs(215, seed=1)
    with pytest.warns(PyactuarWarning, match="shape2 goes to infinity"):
        fit = fit_severity(sharp, "burr")
    assert fit.log_likelihood == pytest.approx(
        fit_severity(sharp, "pareto1").log_likelihood, abs=0.01
    )


def test_a_flat_likelihood_is_not_called_converged():
    domains = {"a": "real", "b": "real"}
    ridge = _optimize.maximize(lambda v: -((v["a"] - v["b"]) ** 2), domains, [{"a": 0, "b": 0}])
    assert ridge.status == "not converged"
    # Above a deductible, a lower minimum of the single-parameter Pareto changes nothing.
    x = sv.Pareto1(2, 100).rvs(50, seed=1)
    low, high = (fit_severity(x, "pareto1", deductible=100, fixed={"min": m}) for m in (1, 100))
    assert low.log_likelihood == pytest.approx(high.log_likelihood, rel=1e-12)


def test_tables_rank_by_aic():
    table = compare_severities(sv.Weibull(0.6, 1e4).rvs(1500, seed=1))
    assert table.index[0] == "weibull"
    assert table["aic"].is_monotonic_increasing
    assert_allclose(table["delta_aic"], [fit.aic - table["aic"].min() for fit in table["fit"]])
    assert isinstance(table["fit"].iloc[0].distribution, sv.Weibull)
    table = compare_counts(NUMBERS)
    assert table.index[0] == "negative binomial"
    assert table.loc["binomial", "status"] == "boundary"
    assert "zero-modified poisson" in table.index
    with pytest.warns(PyactuarWarning, match="boundary"):
        compare_counts([5, 5, 6], ["nbinom", "geometric"])


def test_registry():
    for registry, domains in (COUNTS, _counts.DOMAINS), (SEVERITIES, _severities.DOMAINS):
        for name, build in registry.items():
            assert family_name("family", name.title().replace(" ", "_"), registry) == name
            assert set(domains.get(name, [])) <= set(inspect.signature(build).parameters)
    assert family_name("family", "exp", SEVERITIES) == "exponential"
    assert family_name("family", sv.InverseBurr, SEVERITIES) == "inverse burr"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_count([]), "numbers has shape"),
        (lambda: fit_count([1, 2.5]), r"numbers\[1\] is 2.5"),
        (lambda: fit_count([0, 2], "ztpois"), "never gives"),
        (lambda: fit_count(YEARS, "gamma"), "unknown"),
        (lambda: fit_count(YEARS, "binomial", fixed={"size": 20}), "cannot have given"),
        (lambda: fit_count(YEARS, "nbinom", fixed={"size": -1}), "size=-1"),
        (lambda: fit_severity([1, math.nan]), r"claims\[1\] is nan"),
        (lambda: fit_severity([1, 0, 2]), "positive amounts"),
        (lambda: fit_severity([1, 7], deductible=5), "adding the deductible"),
        (lambda: fit_severity([6, 7], deductible=5, limit=5), "not above deductible"),
        (lambda: fit_severity([6, 7], limit=5), "all at the limit"),
        (lambda: fit_severity([6, 7], limit=[8, 9, 9]), "one a claim"),
        (lambda: fit_severity([6, 6]), "one distinct amount"),
        (lambda: fit_severity([0.5, 6], "loggamma"), "above 1"),
        (lambda: fit_severity([5, 6], "inverse"), "ambiguous"),
        (lambda: fit_severity([5, 6], "gamma", fixed={"rate": 1}), "choose from 'shape', 'scale'"),
        (lambda: fit_severity([5, 6], "pareto1", fixed={"min": 5.5}), "cannot have given"),
        (lambda: compare_severities([5, 6], []), "families is empty"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
