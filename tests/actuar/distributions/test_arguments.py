"""R's argument rules, and each listed difference from R with both sides shown."""

import builtins
import inspect
import keyword
import math

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import pyactuar
from pyactuar import PyactuarWarning, dpois, levpareto, pburr, pgamma, ppois, qgamma
from tests.actuar.distributions import cases

INF, NAN, LOG2 = math.inf, math.nan, math.log(2)


def test_star_import_shadows_nothing():
    assert not set(pyactuar.__all__) & {*dir(builtins), *keyword.kwlist}


def test_docstrings_list_every_argument():
    for name in pyactuar.actuar.distributions.__all__:
        function = getattr(pyactuar, name)
        listed = function.__doc__.split("Parameters")[1]
        assert all(p in listed for p in inspect.signature(function).parameters), name


def test_r_spelling():
    assert dpois(2, **{"lambda": 3}) == pytest.approx(4.5 * math.exp(-3))
    assert pgamma(900, 1, **{"lower.tail": False, "log.p": True}) == pytest.approx(-900)


@pytest.mark.parametrize(
    "name", cases.functions(["d", "p", "q", "m", "lev", "mgf"], cases.CONTINUOUS + cases.COUNTS)
)
def test_parameters_broadcast(name):
    function, x = getattr(pyactuar, name), [0.25, 0.5] if name[0] in "qm" else [1, 2]
    x = [1, 2] if name in ("mnorm", "mgumbel") else x
    sets = [cases.parameters(name, case) for case in range(3)]
    columns = {key: [[given[key]] for given in sets] for key in sets[0]}
    assert_allclose(function(x, **columns), [function(x, **given) for given in sets], rtol=1e-11)


@pytest.mark.parametrize(
    ("family", "names"),
    [("pois", "lambda_"), ("binom", "size prob"), ("nbinom", "size prob"), ("nbinom", "size mu")],
)
def test_a_parameter_for_each_point(family, names):
    rng = np.random.default_rng(1)
    mean, x = np.r_[0, 10 ** rng.uniform(-3, 3, 39)], np.r_[rng.integers(0, 90, 38), -1, 2.5]
    values = {"lambda_": mean, "mu": mean, "size": rng.integers(0, 200, 40), "prob": 1 / (1 + mean)}
    given = {name: values[name] for name in names.split()}
    for kind, variants in ("d", [{}, {"log": True}]), ("p", cases.TAILS):
        function = getattr(pyactuar, kind + family)
        for options in variants:
            apart = [
                function(x[i], **{k: v[i] for k, v in given.items()}, **options) for i in range(40)
            ]
            assert_allclose(function(x, **given, **options), apart, rtol=1e-10, atol=1e-290)
        with pytest.raises(ValueError, match="out of range"):
            function(x, **{k: -v - 1 for k, v in given.items()})


def test_input_kinds_and_missing_values():
    x = np.array([0.5, 2, NAN])
    x.flags.writeable = False
    for function in pgamma, ppois, lambda x, a: levpareto(x, a, 1):
        expected = [function(0.5, 2), function(2, 2), NAN]
        assert isinstance(expected[0], float)
        for same in x, x.astype(np.float32), pd.Series(x, index=[7, 8, 9]), tuple(x):
            assert_allclose(function(same, np.int32(2)), expected, rtol=1e-15)
    assert_allclose(qgamma([0, NAN], 2), [0, NAN])
    assert levpareto(1, 3, 1, order=[1, 2]).tolist() == pytest.approx([3 / 8, 1 / 4])


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        ("pgamma(1, [2, -1])", ValueError, "shape=-1"),
        ("pgamma(1, 2, 1, 3)", ValueError, "contradict"),
        ("pgamma('1', 2)", TypeError, "q='1'"),
        ("pgamma(1, 2, lower_tail='FALSE')", TypeError, "lower_tail"),
        ("pgamma(1, 2, sacle=3)", TypeError, "sacle"),
        ("qgamma(0.5, 2, log_p=True)", ValueError, "log probability"),
        ("qpois(95, 2)", ValueError, "p=95"),
        ("dpois(1, -2)", ValueError, "lambda_=-2"),
        ("dzmpois(1, 2, 1.5)", ValueError, "p0=1.5"),
        ("dbinom(1, 2.5, 0.5)", ValueError, "size=2.5"),
        ("rbinom(1, 2.5, 0.5)", ValueError, "size=2.5"),
        ("dnbinom(1, 2)", TypeError, "exactly one"),
        ("rgamma(-1, 2)", ValueError, "n=-1"),
        ("rgamma(1, [2, 3])", ValueError, "n=1"),
        ("mnorm(0.5)", ValueError, "order=0.5"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        eval(call, vars(pyactuar).copy())


def both(R, call):
    text = call.replace("lower_tail=False", "lower.tail=FALSE").replace("log_p=True", "log.p=TRUE")
    text = text.replace("log=True", "log=TRUE")
    return R(f"tryCatch({text}, error = function(e) NaN)")[0], eval(call, vars(pyactuar).copy())


# The call, R's value, and the value from a closed form.
DIFFERENCES = [
    ("levpareto(1, 1, 1)", NAN, LOG2),
    ("levpareto1(2, 1, 1)", NAN, 1 + LOG2),
    ("levinvweibull(1, 1)", INF, 1 - math.exp(-1) + 0.21938393439552027),
    ("levlgamma(2, 1, 1)", INF, 1 + LOG2),
    ("levpareto1(1, 3, 2)", 0, 1),
    ("levgamma(-1, 2)", 0, -1),
    ("levinvgauss(1e9, 2, 2.5)", NAN, 2),
    ("levinvgauss(1e3, 1, order=2)", NAN, 2),
    ("levchisq(1e3, 2, 2.5)", NAN, 4.5),
    ("levinvpareto(1e30, 1, 1)", NAN, 30 * math.log(10)),
    ("mpareto2(0.5, 1, 3)", 1.5, 1.2),
    ("minvgauss(0, 2)", 0, 1),
    ("minvgauss(-1, 2)", NAN, 1.5),
    (
        "mgumbel(3, 0, 1)",
        NAN,
        np.euler_gamma**3 + np.euler_gamma * np.pi**2 / 2 + 2.404113806319188,
    ),
    ("mgfexp(2)", NAN, INF),
    ("mgfgumbel(-1, 0, 1)", NAN, 1),
    ("mgfunif(-1, log=True)", NAN, math.log(-math.expm1(-1))),
    ("ppareto(1e-30, 1, 1)", 0, 1e-30),
    ("pllogis(1e30, 1, lower_tail=False)", 0, 1e-30),
    ("pgumbel(100, 0, 1, lower_tail=False)", 0, math.exp(-100)),
    ("qpareto(1e-100, 1, 1)", 0, 1e-100),
    ("qinvweibull(1e-100, 1, lower_tail=False)", INF, 1e100),
    ("qinvexp(-2000, log_p=True)", 0, 1 / 2000),
    ("qpareto2(0, 5, 2)", 0, 5),
    ("qzmpois(0.1, 2, 0.3)", NAN, 0),
    ("qzmpois(0, 2, 0)", 0, 1),
    ("qbinom(1, 5, 0)", 5, 0),
    ("dztnbinom(1, -0.5, 0.25)", NAN, 0.75),
]


@pytest.mark.r
@pytest.mark.parametrize(("call", "theirs", "right"), DIFFERENCES, ids=[d[0] for d in DIFFERENCES])
def test_difference_from_r(R, call, theirs, right):
    assert_allclose(both(R, call), [theirs, right], rtol=1e-11)


@pytest.mark.r
@pytest.mark.parametrize(
    ("call", "theirs"),
    [
        ("pgamma(1, -2)", NAN),
        ("qgamma(2, 2)", NAN),
        ("pexp(c(1, 1, 1), c(1, 2))", 0.6321206),
    ],
)
def test_refused_where_r_goes_on(R, call, theirs):
    assert_allclose(R(call)[0], theirs, rtol=1e-6)
    with pytest.raises(ValueError, match="give"):
        eval(call, vars(pyactuar) | {"c": lambda *values: values})


@pytest.mark.r
def test_scale_overrides_rate_with_a_warning(R):
    with pytest.warns(PyactuarWarning, match="rate is ignored"):
        assert pburr(1, 2, 2, 2, 3) == pytest.approx(R("pburr(1, 2, 2, 2, 3)")[0], rel=1e-14)
    assert pburr(1, 2, 2, 4, 0.25) == pburr(1, 2, 2, 4)
