"""Where R is right, the same numbers."""

import json
import warnings
from functools import partial

import numpy as np
import pytest
import scipy.stats
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import pyactuar
from pyactuar import (
    CTE,
    IncompleteWarning,
    PyactuarWarning,
    TVaR,
    VaR,
    aggregateDist,
    diffinv,
    discretize,
    levgamma,
    pgamma,
    quantile,
    sd,
    summary,
)
from tests.actuar.aggregate.support import assert_as_in_r, r_call
from tests.support import ROOT

pytestmark = pytest.mark.r

FX = [0.1, 0.3, 0, 0.4, 0.2]
FAMILIES = {
    "poisson": {"lambda_": 3.5},
    "geometric": {"prob": 0.3},
    "negative binomial": {"size": 2.5, "prob": 0.4},
    "binomial": {"size": 12, "prob": 0.2},
}
NAMED = {
    **FAMILIES,
    **{f"zero-truncated {name}": values for name, values in FAMILIES.items()},
    **{f"zero-modified {name}": {**values, "p0": 0.3} for name, values in FAMILIES.items()},
    "zero-modified logarithmic": {"prob": 0.7, "p0": 0.3},
}


def both(R, *positional, noise=1e-17, **named):
    assert_as_in_r(R, aggregateDist(*positional, **named), *positional, noise=noise, **named)


@pytest.mark.parametrize("stable", [True, False])
@pytest.mark.parametrize("name", NAMED)
def test_every_frequency_name(R, name, stable):
    ours = aggregateDist("recursive", name, FX, x_scale=25, stable=stable, **NAMED[name])
    assert_as_in_r(R, ours, "recursive", name, FX, x_scale=25, **NAMED[name])


@pytest.mark.r_fault
def test_logarithmic_is_what_r_gives_with_a_negligible_p0(R):
    ours = aggregateDist("recursive", "logarithmic", FX, prob=0.7)
    assert_as_in_r(R, ours, "recursive", "logarithmic", FX, prob=0.7, p0=1e-300)


@pytest.mark.parametrize("p0", [0, 0.3])
@pytest.mark.parametrize("name", FAMILIES)
def test_p0_beside_a_plain_name_modifies_it(R, name, p0):
    both(R, "rec", name.upper()[:5], FX, p0, **FAMILIES[name])


@pytest.mark.parametrize("method", ["upper", "lower", "rounding", "unbiased"])
def test_the_coursework_from_discretization_on(R, method):
    fx = discretize(lambda x: pgamma(x, 2, 1), 0, 22, 0.5, method, lambda x: levgamma(x, 2, 1))
    r_fx = R("discretize(pgamma(x, 2, 1), 0, 22, 0.5, method, levgamma(x, 2, 1))", method=method)
    ours = aggregateDist("recursive", "poisson", fx, lambda_=10, x_scale=0.5)
    assert_as_in_r(R, ours, "recursive", "poisson", r_fx, lambda_=10, x_scale=0.5, noise=1e-14)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(st.integers(0, 9), min_size=2, max_size=8).filter(lambda w: any(w[1:])),
    st.floats(1, 20),
    st.sampled_from([1e-2, 1e-6, 1e-7]),
    st.integers(0, 2),
)
def test_random_calls_stop_where_r_does(R, weights, lam, tol, convolve):
    fx = np.array(weights) / sum(weights)
    both(R, "r", "poisson", fx, lambda_=lam, tol=tol, convolve=convolve, maxit=2000, noise=1e-15)


@pytest.mark.parametrize("convolve", [0, 1])
@pytest.mark.parametrize("maxit", [0, 1, 7])
def test_a_given_maxit_gives_r_knots(R, maxit, convolve):
    arguments = {"lambda_": 5, "maxit": maxit, "convolve": convolve}
    with pytest.warns(IncompleteWarning, match=f"maxit={maxit} was reached"):
        ours = aggregateDist("recursive", "poisson", FX, **arguments)
    theirs = r_call(R, "diff(Fs)", "recursive", "poisson", FX, **arguments)
    assert_allclose(ours.probabilities, theirs, rtol=1e-10)


@pytest.mark.parametrize(
    ("name", "fx", "arguments"),
    [
        ("poisson", FX, {"lambda_": 0}),
        ("poisson", FX, {"lambda_": 1e-9}),
        ("poisson", [1], {"lambda_": 3}),
        ("poisson", [1, 0, 0], {"lambda_": 3, "p0": 0.5}),
        ("poisson", FX, {"lambda_": 3, "p0": 1}),
        ("poisson", FX, {"lambda_": 3, "p0": 1, "convolve": 2}),
        ("binomial", FX, {"size": 0, "prob": 0.5}),
        ("binomial", FX, {"size": 3, "prob": 0}),
        ("geometric", FX, {"prob": 1}),
        ("negative binomial", FX, {"size": 0, "prob": 0.5}),
    ],
)
def test_degenerate_input(R, name, fx, arguments):
    ours = aggregateDist("recursive", name, fx, **arguments)
    theirs = r_call(R, "diff(Fs)", "recursive", name, fx, **arguments)
    assert_allclose(ours.probabilities, theirs, rtol=1e-10)
    assert VaR(ours, 0.99) == 0


def test_convolution(R):
    both(R, "convolution", [0.1, 0.2, 0, 0.3, 0.4, 0], [*FX, 0], x_scale=0.5, noise=1e-15)


@pytest.mark.parametrize(("method", "moments"), [("normal", [20, 60]), ("npower", [20, 60, 0.5])])
def test_approximations(R, method, moments):
    Fs = aggregateDist(method, moments=moments)
    ours = [*Fs([5, 20, 21, 60]), *quantile(Fs), *VaR(Fs), *TVaR(Fs, [0.3, 0.9]), Fs.mean()]
    code = "c(Fs(c(5, 20, 21, 60)), quantile(Fs), VaR(Fs), TVaR(Fs, c(0.3, 0.9)), mean(Fs))"
    assert_allclose(ours, r_call(R, code, method, moments=moments), rtol=1e-12)
    assert np.isnan(ours).sum() == (4 if method == "npower" else 0)


def test_simulation(R):
    theirs = R(
        """set.seed(1)
        Fs <- aggregateDist("simulation", expression(y = rpois(3)), expression(y = rgamma(2)),
                            nb.simul = 20000)
        rep(knots(Fs), round(20000 * diff(Fs)))"""
    )
    laws = scipy.stats.poisson(3), scipy.stats.gamma(2)
    Fs = aggregateDist("simulation", *laws, nb_simul=20_000, seed=1)
    ours = np.repeat(Fs.knots, np.rint(20_000 * Fs.probabilities).astype(int))
    assert scipy.stats.ks_2samp(ours, theirs).pvalue > 0.01


def test_labels_defaults_and_summary(R):
    call = partial(r_call, R, method="recursive", model_freq="poisson", model_sev=FX, lambda_=3)
    Fs = aggregateDist("recursive", "poisson", FX, lambda_=3)
    for function in (quantile, VaR, CTE):
        name = function.__name__
        assert list(function(Fs).index) == [s.strip() for s in call(f"names({name}(Fs))")]
        assert_allclose(function(Fs), call(f"{name}(Fs)"), rtol=1e-10)
    labels, values = call("capture.output(print(summary(Fs)))")[1:]
    assert " ".join(summary(Fs).index).split() == labels.split()
    assert_allclose(summary(Fs), [float(v) for v in values.split()], rtol=1e-6)


def test_vector_functions(R):
    x = [3, 1, 4, 1, 5, 9, 2]
    assert_allclose(diffinv(x), R("diffinv(x)", x=x))
    assert_allclose(diffinv(x, 2, 2, [5, 3, 5, 8]), R("diffinv(x, 2, 2, c(5, 3, 5, 8))", x=x))
    assert sd(x) == pytest.approx(R("sd(x)", x=x)[0])


CALLS = json.loads((ROOT / "tests/data/user-calls.json").read_text())


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call["id"])
def test_calls_from_public_scripts(R, call):
    severity, arguments = call["severity"], dict(call["aggregate"])
    noise = 1e-15
    if "pmf" in severity:
        fx = r_fx = severity["pmf"]
    else:
        name, values = severity["dist"], severity["params"]
        grid = severity["from"], severity["to"], severity["step"], severity["method"]
        cdf, lev = (partial(getattr(pyactuar, kind + name), **values) for kind in ("p", "lev"))
        fx = discretize(cdf, *grid, lev=lev)
        listed = ", ".join(f"{key} = {key}" for key in values)
        r_fx = R(
            f"discretize(p{name}(x, {listed}), from, to, step, method, lev{name}(x, {listed}))",
            **dict(zip(("from", "to", "step", "method"), grid, strict=True)),
            **values,
        )
        assert_allclose(fx, r_fx, rtol=1e-10, atol=4e-15)
        noise = 1e-13
    if call["r_says"] != "ok":
        arguments["maxit"] = 500
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PyactuarWarning)
        ours = aggregateDist(model_sev=fx, **arguments)
    assert len(caught) == (call["r_says"] != "ok") + ("mu" in arguments)
    if "lambda" in arguments:
        arguments["lambda_"] = arguments.pop("lambda")
    if call["r_says"] != "ok":
        theirs = r_call(R, "diff(Fs)", model_sev=r_fx, **arguments)
        assert_allclose(ours.probabilities, theirs, rtol=1e-10, atol=noise)
    else:
        assert_as_in_r(R, ours, model_sev=r_fx, noise=noise, **arguments)
