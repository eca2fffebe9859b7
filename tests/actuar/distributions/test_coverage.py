"""coverage: R's functions of the payment, and their agreement with the objects."""

import itertools
import math

import numpy as np
import pytest
import scipy.stats as st
from numpy.testing import assert_allclose

from pyactuar import coverage, dexp, dgamma, pexp, pgamma
from pyactuar import severities as sv

X = np.array([-1, 0, 0.25, 0.5, 1, 1.5, 2, 3.9, 4, 4.5, 5, 8, 10, 12])
NAMES = "deductible", "franchise", "limit", "coinsurance", "inflation", "per_loss"
TERMS = list(
    itertools.product([0, 2], [False, True], [10, math.inf], [1, 0.5], [0, 0.07], [False, True])
)


@pytest.mark.r
def test_equals_r(R):
    for terms in TERMS:
        given = "t[1], t[2] > 0, t[3], t[4], t[5], t[6] > 0)(x, 5, rate = 0.8)"
        for pdf, text in (dgamma, "dgamma"), (None, "NULL"):
            ours = coverage(pdf, pgamma, *terms)(X, 5, rate=0.8)
            theirs = R(f"coverage({text}, pgamma, {given}", t=terms, x=X)
            assert_allclose(ours, theirs, rtol=1e-10, err_msg=f"{text} {terms}")


def test_equals_the_method():
    loss = sv.Gamma(5, 0.8)
    for terms in TERMS:
        paid = loss.coverage(**dict(zip(NAMES, terms, strict=True)))
        assert_allclose(coverage(None, "pgamma", *terms)(X, 5, 0.8), paid.cdf(X), rtol=1e-12)
        x = X[(X == 0) | (paid.ppf(1e-12) + 1e-3 < X) & (terms[0] * terms[3] != X)]
        density = np.where((paid.pmf(x) > 0) | (x == 0), paid.pmf(x), paid.pdf(x))
        assert_allclose(coverage(loss, None, *terms)(x), density, rtol=1e-12)


@pytest.mark.r
@pytest.mark.r_fault
def test_a_remote_deductible(R):
    assert not np.isclose(R("coverage(cdf = pexp, deductible = 50)(1)"), -math.expm1(-1))
    for cdf in pexp, st.expon():
        assert coverage(cdf=cdf, deductible=50)(1) == pytest.approx(-math.expm1(-1), rel=1e-13)


def test_scalar_functions_and_r_spelling():
    f = coverage(cdf=lambda x, rate: 1 - math.exp(-rate * x), deductible=1, **{"per.loss": True})
    assert_allclose(f([0, 1], 2), pexp([1, 2], 2), rtol=1e-14)
    assert f(q=1, rate=2) == pytest.approx(pexp(2, 2))
    assert coverage(dexp, coinsurance=0.5)(1) == pytest.approx(dexp(1, 2))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: coverage(), TypeError, "both missing"),
        (lambda: coverage(dexp, deductible=1), TypeError, "cdf is missing"),
        (lambda: coverage("dexpo"), TypeError, "pdf='dexpo'"),
        (lambda: coverage(dexp, pexp, -1), ValueError, "deductible=-1"),
        (lambda: coverage(dexp, pexp, coinsurance=80), ValueError, "coinsurance=80"),
        (lambda: coverage(dexp, pexp, 1, 10), TypeError, "franchise=10"),
        (lambda: coverage(dexp)(1, log=True), TypeError, "log is not supported"),
        (lambda: coverage(cdf="punif", deductible=2)(1), ValueError, "above every loss"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
