"""discretize: R's numbers and habits, and the cases where R loses its digits."""

import math

import numpy as np
import pandas as pd
import pytest
import scipy.stats as st
from numpy.testing import assert_allclose

import pyactuar
from pyactuar import IncompleteWarning, discretise, discretize, levgamma, pexp, pgamma, ppois
from pyactuar import severities as sv
from tests.support import assert_contract

METHODS = ["upper", "lower", "rounding", "unbiased"]
FAMILIES = {
    "gamma": (sv.Gamma, (2, 1)),
    "exp": (sv.Exponential, (0.3,)),
    "lnorm": (sv.Lognormal, (0, 2)),
    "weibull": (sv.Weibull, (2, 0.9)),
    "pareto": (sv.Pareto, (2.5, 4)),
    "burr": (sv.Burr, (1.111754, 1.970112, 9.56281)),
}


def gamma_cdf(x):
    return pgamma(x, 2, 1)


def gamma_lev(x):
    return levgamma(x, 2, 1)


@pytest.mark.r
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("family", FAMILIES)
def test_equals_r(R, family, method):
    cls, parameters = FAMILIES[family]
    p, lev = getattr(pyactuar, "p" + family), getattr(pyactuar, "lev" + family)
    text = ", ".join(map(str, parameters))
    for grid in (
        (0, 22, 0.5),
        (1, 3.3, 0.5),
        (0, 0.3, 0.1),
        (0.1, 0.7, 0.2),
        (0, 1.4, 1),
        (0, 90.03, 0.1),
    ):
        code = f"discretize(p{family}(x, {text}), g[1], g[2], g[3], m, lev{family}(x, {text}))"
        theirs = R(code, g=grid, m=method)
        noise = 5e-13 if method == "unbiased" else 1e-15
        by_function = discretize(
            lambda x: p(x, *parameters), *grid, method, lambda x: lev(x, *parameters)
        )
        assert_allclose(by_function, theirs, rtol=1e-10, atol=noise)
        assert_allclose(discretize(cls(*parameters), *grid, method), theirs, rtol=1e-10, atol=noise)


@pytest.mark.r
@pytest.mark.parametrize("method", METHODS[:3])
def test_negative_ranges_and_atoms_equal_r(R, method):
    theirs = R("discretize(pnorm(x), -2, 2, .5, m)", m=method)
    assert_allclose(discretize(st.norm(), -2, 2, 0.5, method), theirs, rtol=1e-12)
    theirs = R("discretize(ppois(x, 1), 0, 5, 1, m)", m=method)
    for cdf in st.poisson(1), lambda x: ppois(x, 1):
        with pytest.warns(IncompleteWarning, match="atom of 0.367879 at 0"):
            assert_allclose(discretize(cdf, 0, 5, 1, method), theirs, rtol=1e-12)


@pytest.mark.r
@pytest.mark.r_fault
def test_unbiased_masses_are_never_negative(R):
    theirs = R('discretize(pgamma(x, 2, 1), 0, 60, .01, "unbiased", lev = levgamma(x, 2, 1))')
    assert (theirs < 0).sum() > 100
    ours = discretize(gamma_cdf, 0, 60, 0.01, "unbiased", gamma_lev)
    assert ours.min() >= 0
    assert_allclose(ours, theirs, atol=3e-13)
    # The second difference of the stop-loss premium (x + 2) exp(-x)
    x, h = 0.01 * np.arange(1, 6000), 0.01
    exact = np.exp(-x) * ((x + 2) * 4 * math.sinh(h / 2) ** 2 / h - 2 * math.sinh(h))
    assert_contract(discretize(sv.Gamma(2), 0, 60, 0.01, "unbiased")[1:-1], exact, 1e-11)


@pytest.mark.r
@pytest.mark.r_fault
def test_an_object_keeps_the_digits_that_r_loses(R):
    exact = np.exp(-np.arange(60.0)) * -math.expm1(-1)
    assert (abs(R("discretize(pexp(x), 0, 60)")[38:] / exact[38:] - 1) > 0.5).all()
    for severity in sv.Exponential(), st.expon(), st.expon:
        assert_contract(discretize(severity, 0, 60), exact, 1e-14)


@pytest.mark.r
@pytest.mark.r_fault
def test_unbiased_single_parameter_pareto_from_zero(R):
    theirs = R('discretize(ppareto1(x, 3, 2), 0, 6, 1, "unbiased", lev = levpareto1(x, 3, 2))')
    assert theirs.min() < -2
    ours = discretize(
        lambda x: pyactuar.ppareto1(x, 3, 2),
        0,
        6,
        1,
        "unbiased",
        lambda x: pyactuar.levpareto1(x, 3, 2),
    )
    assert_allclose(ours[:3], [0, 0, 4 / 9], atol=1e-15)
    assert ours.sum() == pytest.approx(26 / 27)


@pytest.mark.r
@pytest.mark.r_fault
def test_a_range_without_a_cell(R):
    assert R("length(discretize(pexp(x), 1, 1.3, .5))") == 0
    with pytest.raises(ValueError, match="holds no cell"):
        discretize(pexp, 1, 1.3, 0.5)


def test_spellings():
    expected = discretize(pexp, 0, 2, 0.5, "rounding")
    for same in (
        discretise(pexp, xlim=(0, 2), by=0.5, method="round"),
        discretize(pexp, to=2, xlim=pd.Series([0, 9]), step=7, by=np.float32(0.5), method="r"),
        discretize(pexp, **{"from": np.int64(0), "to": 2.2, "step": 0.5, "method": "rounding"}),
        discretize(lambda x: -math.expm1(-x), 0, 2, 0.5, "rounding"),
        discretize(lambda x: 1 - np.exp(-x) if x > 0 else 0, 0, 2, 0.5, "rounding"),
        discretize(st.expon().cdf, 0, 2, 0.5, "rounding"),
    ):
        assert_allclose(same, expected, rtol=1e-14)


def test_a_given_lev_is_used_with_an_object_and_may_be_scalar():
    masses = discretize(st.expon(), 0, 5, 1, "unbiased", lambda x: 1 - math.exp(-x))
    assert_allclose(masses, discretize(st.expon(), 0, 5, 1, "unbiased"), rtol=1e-12)


def test_a_function_may_overwrite_its_argument():
    def cdf(x):
        x *= -1
        return -np.expm1(x)

    masses = discretize(cdf, 0, 4, 1, "unbiased", cdf)
    assert_allclose(masses, discretize(st.expon(), 0, 4, 1, "unbiased"), rtol=1e-12)


def test_a_formula_with_an_atom_at_zero_warns():
    with pytest.warns(IncompleteWarning, match="atom of 0.3 at 0"):
        discretize(lambda x: 1 - 0.7 * math.exp(-x), 0, 9)


def test_continuous_mass_below_from_is_left_out_in_silence():
    assert discretize(st.norm.cdf, 0, 9).sum() == pytest.approx(0.5)
    assert discretize(pexp, 1, 50).sum() == pytest.approx(math.exp(-1))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"step": 0}, ValueError, "step=0"),
        ({"by": -1}, ValueError, "by=-1"),
        ({"to": math.nan}, ValueError, "to=nan"),
        ({"to": math.inf}, ValueError, "to=inf"),
        ({"to": None}, TypeError, "to is missing"),
        ({"to": -3}, ValueError, "holds no cell"),
        ({"step": 1e-9}, ValueError, r"2\^27.*larger step"),
        ({"xlim": [1, 2, 3]}, ValueError, "xlim"),
        ({"method": "u"}, ValueError, "ambiguous"),
        ({"method": "middle"}, ValueError, "unknown"),
        ({"methd": "upper"}, TypeError, "methd"),
        ({"from": 0}, TypeError, "same argument"),
        ({"method": "unbiased"}, ValueError, "needs lev"),
        ({"method": "unbiased", "lev": 3}, TypeError, "lev=3"),
        (
            {"method": "unbiased", "lev": lambda x: levgamma(x, 9, 3) * 2},
            ValueError,
            "same distribution",
        ),
        ({"cdf": st.expon.sf}, ValueError, "cdf decreases"),
        ({"cdf": lambda x: x}, ValueError, "from 0 to 1"),
        ({"cdf": lambda x: np.sqrt(x - 1) / 9}, ValueError, "cdf is nan at 0"),
        ({"cdf": [0.1, 0.5]}, TypeError, "neither a function"),
        ({"cdf": lambda x: pgamma(x, -2)}, ValueError, "shape=-2"),
    ],
)
def test_bad_input(arguments, error, message):
    with pytest.raises(error, match=message):
        discretize(**{"cdf": gamma_cdf, "from_": 0, "to": 10} | arguments)


def test_a_lev_of_another_distribution_is_noticed():
    with pytest.warns(pyactuar.PyactuarWarning, match="lev does not fit cdf"):
        discretize(pexp, 0, 5, 0.5, "unbiased", lambda x: pyactuar.levexp(x, 0.5))


def test_a_misspelt_keyword():
    with pytest.raises(TypeError, match="setp is not an argument of discretize: did you mean step"):
        discretize(pexp, 0, 5, setp=1)
    with pytest.raises(TypeError, match="did you mean lower_tail"):
        pexp(1, lower=False)
