"""Every count against its definition."""

import pickle

import numpy as np
import pytest

from tests.counts.reference import HEAVY, LIGHT, compound, extended, mp, mpf
from tests.support import assert_contract

TERMS = 500


def cases(entries):
    return pytest.mark.parametrize(("count", "make"), entries, ids=[repr(c) for c, _ in entries])


def probabilities(make, size=TERMS):
    return extended([make()(n) for n in range(size)])


@cases(LIGHT + HEAVY)
def test_pmf_and_cdf(count, make):
    p, n = probabilities(make, 300), np.arange(300)
    assert_contract(count.pmf(n), p, rtol=2e-12)
    assert_contract(count.cdf(n), np.cumsum(p), rtol=2e-12)
    held = p > 1e-290
    np.testing.assert_allclose(count.logpmf(n[held]), np.log(p[held]).astype(float), 1e-12, 1e-12)


@cases(LIGHT)
def test_light_tail(count, make):
    p = probabilities(make)
    above = np.cumsum(p[::-1])[::-1][1:]
    known = (above > 1e15 * p[-1]) | (p[-1] == 0)
    assert_contract(count.sf(np.flatnonzero(known)), above[known], rtol=1e-11)


@cases(HEAVY)
def test_heavy_tail(count, make):
    n = [0, 1, 5, 40, 299]
    exact = [float(1 - mp.fsum(map(make(), range(last + 1)))) for last in n]
    np.testing.assert_allclose(count.sf(n), exact, rtol=1e-12)


@pytest.mark.parametrize("f", [[0, 0.5, 0, 0, 0, 0.5], [0.25, 0.5, 0.125, 0.0625]], ids=str)
@cases(LIGHT + HEAVY)
def test_compound(count, make, f):
    n = 3 * count.support()[0] + 130
    exact = compound(make(), f, n, max(TERMS, 2 * n) if f[0] else n)
    assert_contract(count._compound(np.array(f), n), exact, rtol=1e-11)


@cases(LIGHT)
def test_moments(count, make):
    p = [make()(n) for n in range(TERMS)]
    raw = [mp.fdot((x, mpf(n) ** k) for n, x in enumerate(p)) / mp.fsum(p) for k in range(6)]
    var, third = (mp.fdot((x, (n - raw[1]) ** k) for n, x in enumerate(p)) for k in (2, 3))
    np.testing.assert_allclose([count.moment(k) for k in range(6)], list(map(float, raw)), 1e-11)
    np.testing.assert_allclose(count.mean(), float(raw[1]), rtol=1e-12)
    np.testing.assert_allclose(count.var(), float(var), rtol=1e-10)
    np.testing.assert_allclose(count.dispersion(), float(var / raw[1]), rtol=1e-10)
    if var:
        np.testing.assert_allclose(count.skewness(), float(third / var**1.5), 1e-9, 1e-12)


@cases(LIGHT)
def test_pgf(count, make):
    p, n = probabilities(make), np.arange(TERMS)
    real = np.array([0, 1e-3, 0.5, 0.9, 1 - 1e-9, 1])
    assert_contract(count.pgf(real), [p @ np.longdouble(z) ** n for z in real], rtol=1e-11)
    plane = np.array([-1, 0.3j, np.exp(0.01j), np.exp(1j), 0.9 * np.exp(-2.5j)])
    exact = [complex(p @ z**n) for z in plane]
    np.testing.assert_allclose(count.pgf(plane), exact, rtol=0, atol=1e-12)
    for d in 1e-200, 1e-12, 0.01, 0.75:
        lost = p @ -np.expm1(n * np.log1p(np.longdouble(-d)))
        np.testing.assert_allclose(count._complement(d), float(lost), rtol=1e-11)


@cases(HEAVY)
def test_pgf_of_heavy_tails(count, make):
    p, n = probabilities(make), np.arange(TERMS)
    for z in 0.2, 0.9, -0.9, 0.9j, 0.9 * np.exp(0.1j):
        np.testing.assert_allclose(count.pgf(z), complex(p @ z**n), rtol=1e-11)
    np.testing.assert_allclose(count._complement(0.1), float(1 - p @ 0.9**n), rtol=1e-12)
    assert count.pgf(1) == pytest.approx(1, abs=1e-13)


@cases(LIGHT + HEAVY)
def test_quantiles_invert_the_tails(count, make):
    p = probabilities(make, 250)
    n = np.flatnonzero(p > 1e-250)
    cdf, sf = count.cdf(n), count.sf(n)
    rises, falls = p[n] > 1e-11 * cdf, (p[n] > 1e-11 * sf) & (sf > 1e-250) & (sf < 1)
    rises &= cdf < 1
    np.testing.assert_array_equal(count.ppf(cdf[rises]), n[rises])
    np.testing.assert_array_equal(count.isf(sf[falls]), n[falls])
    np.testing.assert_array_equal(count.ppf([0, 1]), count.support())


@cases(LIGHT + HEAVY[::2])
def test_draws_follow_the_cdf(count, make):
    draws = count.rvs(4000, seed=1)
    seen = np.searchsorted(np.sort(draws), np.arange(300), side="right") / 4000
    assert np.abs(seen - np.cumsum(probabilities(make, 300))).max() < 0.035


@cases(LIGHT + HEAVY)
def test_pickle_keeps_the_count(count, make):
    again = pickle.loads(pickle.dumps(count))
    assert repr(again) == repr(count)
    assert again.pmf(3) == pytest.approx(float(make()(3)), rel=1e-11, abs=1e-290)
