"""Parameters at the edge of their range, which R reads as the limit of the family."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pyactuar

LIMITS = """
gamma(0) gamma(3,Inf) gamma(3,0) exp(0) exp(Inf) chisq(0) chisq(0,2) norm(1,0) norm(1,Inf)
lnorm(0,0) unif(1,1) invgamma(3,scale=0) invweibull(3,scale=0) invexp(scale=0) pois(0) pois(Inf)
binom(0,.4) binom(3,0) binom(3,1) nbinom(0,.4) nbinom(3,1) nbinom(3,mu=0) nbinom(Inf,mu=2) geom(1)
ztpois(0) ztpois(Inf) zmpois(Inf,.4) zmpois(2,1) zmbinom(0,.4,.4) zmnbinom(Inf,.4,.4) logarithmic(0)
"""


@pytest.mark.r
@pytest.mark.parametrize("law", LIMITS.split())
def test_a_limit_is_rs(R, law):
    family, parameters = law.split("(")
    names = vars(pyactuar) | {"Inf": np.inf}
    for call in (f"{f}{family}({x}, {parameters}" for f in "pd" for x in (0.7, 1, 2)):
        if not np.isnan(expected := R(call)[0]) and not call.startswith(f"d{family}(0.7"):
            assert_allclose(eval(call, names), expected, rtol=1e-9, err_msg=call)


def test_a_limit_may_be_one_of_many_parameters():
    n = np.arange(61)
    terms = pyactuar.dpois(n, 2) * pyactuar.pgamma([[5], [0]], 3 * n, 2)
    assert_allclose(terms.sum(axis=1), [0.808706555053, np.exp(-2)], rtol=1e-11)


@pytest.mark.r
@pytest.mark.r_fault
@pytest.mark.parametrize(
    ("call", "right"),
    [("pgamma(0, 0)", 1), ("pbeta(2, 3, 0)", 1), ("pinvgauss(2, 3, dispersion=0)", 0)],
)
def test_where_rs_limit_is_not_the_cdf_of_the_point(R, call, right):
    assert (eval(call, vars(pyactuar).copy()), R(call)[0]) == (right, 1 - right)
