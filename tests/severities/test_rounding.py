"""An amount that differs from an atom or a limit only by rounding is at it."""

import math
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import pyactuar as pa
from pyactuar.severities import Empirical, Lognormal, Pareto1, Splice
from r_compat._referee._functions import payment


@given(st.integers(1, 10**6), st.integers(1, 10**5), st.integers(1, 100), st.booleans())
def test_the_largest_payment_is_an_atom_however_it_is_computed(cents, width, percent, franchise):
    d, u, share = Decimal(cents) / 100, Decimal(cents + width) / 100, Decimal(percent) / 100
    terms = {"deductible": float(d), "limit": float(u), "coinsurance": float(share)}
    paid = Lognormal(8, 1).coverage(**terms, franchise=franchise)
    loss = stats.lognorm(1, scale=math.exp(8))
    atom = loss.sf(float(u)) / loss.sf(float(d))
    d = 0 if franchise else d
    on_paper = float(share * (u - d))
    assert paid.support()[1] == paid.ppf(1 - atom / 2) == on_paper
    for x in on_paper, float(share) * (float(u) - float(d)):
        assert (paid.cdf(x), paid.sf(x)) == (1, 0)
        assert paid.pmf(x) == pytest.approx(atom, rel=1e-12)
        assert pa.coverage(cdf=pa.plnorm, **terms, franchise=franchise)(x, 8, 1) == 1
        density = pa.coverage(pa.dlnorm, pa.plnorm, **terms, franchise=franchise)
        assert density(x, 8, 1) == pytest.approx(atom, rel=1e-12)
        rules, parameters = terms | {"franchise": franchise}, {"meanlog": 8, "sdlog": 1}
        assert payment({"cdf": "plnorm"}, rules, x, parameters) == 1
        assert payment({"pdf": "dlnorm"}, rules, x, parameters) == pytest.approx(atom, rel=1e-12)
    assert paid.pmf(on_paper * (1 - 1e-7)) == 0
    assert paid.sf(on_paper * (1 - 1e-7)) >= atom * (1 - 1e-12)


def test_observed_amounts():
    claims = Empirical([0.1 + 0.2, 0.3, 0.7 + 0.2, 5])
    assert claims.pmf([0.3, 0.9, 0.9 + 1e-12]).tolist() == [0.5, 0.25, 0]
    assert (claims.cdf(0.3), claims.sf(0.3), claims.cdf(0.3 - 1e-12)) == (0.5, 0.5, 0)
    assert claims.logcdf(0.3) == claims.logsf(0.3) == math.log(0.5)
    assert claims.coverage(deductible=0.3).support()[0] == pytest.approx(0.6)


def test_layers_of_observed_amounts():
    claims = Empirical([1000.1, 1000.3, 1000.4, 1007.7])
    assert claims.layer(0.3, 1000.1).pmf([0, 0.2, 0.3]).tolist() == [0.25, 0.25, 0.5]
    assert claims.layer(0.3, 1000.1).cdf([0, 0.2, 0.3]).tolist() == [0.25, 0.5, 1]
    assert claims.retained(0.3, 1000.1).pmf([1000.1, 1007.4]).tolist() == [0.75, 0.25]
    inflated = Empirical([1000, 3000]).coverage(inflation=0.1, deductible=1100, per_loss=True)
    assert inflated.pmf([0, 2200]).tolist() == inflated.cdf([0, 2199]).tolist() == [0.5, 0.5]


def test_a_splice_keeps_a_claim_at_its_break():
    claim = Splice([Empirical([0.1, 0.1 + 0.2]), Pareto1(2, 0.3)], [0.3], [0.8, 0.2])
    assert (claim.pmf(0.3), claim.cdf(0.3)) == pytest.approx((0.4, 0.8))


def test_a_long_discrete_distribution():
    paid = pa.severities.Mixture([stats.zipf(2.5)]).coverage(coinsurance=0.1)
    np.testing.assert_allclose(paid.pmf([0.3, 0.7]), stats.zipf(2.5).pmf([3, 7]), rtol=1e-12)
    np.testing.assert_allclose(paid.cdf([0.3, 0.7]), stats.zipf(2.5).cdf([3, 7]), rtol=1e-12)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_fits_keep_their_censoring(dtype):
    claims = np.array([0.3, 0.5, 0.7 + 0.2, 0.7 + 0.2], dtype)
    fit = pa.fit_severity(claims, "exponential", deductible=0.1 + 0.2, limit=0.9)
    assert fit.parameters["rate"] == pytest.approx(2 / 1.4, rel=1e-6)


def test_a_claim_at_a_fixed_minimum():
    fit = pa.fit_severity([0.7 + 0.2, 1.8], "pareto1", fixed={"min": 0.9})
    assert fit.parameters["shape"] == pytest.approx(2 / math.log(2))
