"""The methods of severity objects: families, scipy objects, mixtures, splices and layers."""

import math
import pickle

import mpmath as mp
import numpy as np
import pytest
import scipy.stats as st
from hypothesis import given
from hypothesis import strategies as h
from numpy.testing import assert_allclose

from pyactuar import counts, results
from pyactuar import severities as sv
from pyactuar.severities._base import as_severity
from pyactuar.severities._discretize import METHODS, to_lattice
from pyactuar.severities._scipy import _KNOWN
from tests.severities.exact import FAMILIES as F

INF = math.inf
BODY = sv.Lognormal(0, 0.8)
SPLICE = sv.Splice([BODY, sv.Pareto1(3.5, 1)], [3], [0.9, 0.1])
EVERY = [
    sv.Beta(2, 0.7),
    sv.Burr(2, 2.2, scale=3),
    sv.ChiSquared(3),
    sv.Exponential(0.5),
    sv.FellerPareto(-1, 3, 1.5, 2, scale=2),
    sv.Gamma(0.4, 0.2),
    sv.GeneralizedBeta(2, 3, 1.5, scale=9),
    sv.GeneralizedPareto(4, 2),
    sv.Gumbel(2, 1.5),
    sv.InverseBurr(2, 4),
    sv.InverseGamma(4.5, scale=5),
    sv.InverseGaussian(2, 3),
    sv.InverseParalogistic(4),
    sv.InverseTransformedGamma(2, 2),
    sv.InverseWeibull(4),
    sv.Loggamma(2, 5),
    sv.Loglogistic(4, scale=2),
    sv.Normal(1, 2),
    sv.Paralogistic(2),
    sv.Pareto(4, 6),
    sv.Pareto1(4, 1.5),
    sv.Pareto2(1, 4),
    sv.Pareto3(1, 4),
    sv.Pareto4(1, 2, 2),
    sv.PhaseType([0.5, 0.3], [[-3, 1], [0.5, -0.8]]),
    sv.TransformedBeta(2, 2, 3),
    sv.TransformedGamma(2, 0.7),
    sv.Uniform(1, 4),
    sv.Weibull(0.7, 2),
    BODY,
    SPLICE,
    sv.Mixture([BODY, st.gamma(9), sv.Empirical([2])], [5, 3, 2]),
    sv.Empirical([0.5, 1, 1, 2, 7]),
    BODY.layer(2, 1),
    BODY.retained(2, 1),
    SPLICE.coverage(deductible=1, franchise=True, limit=6, coinsurance=0.8, inflation=0.1),
    as_severity(st.fatiguelife(0.8)),
    as_severity(st.gamma(2, loc=1)),
    as_severity(st.nbinom(3, 0.4)),
]


@pytest.mark.parametrize("severity", EVERY, ids=repr)
def test_methods_agree_with_each_other(severity):
    p = np.array([1e-4, 0.1, 0.45, 0.8, 0.999])
    x = severity.ppf(p)
    assert (severity.cdf(x) >= p * (1 - 1e-9)).all()
    assert (severity.cdf(x) - severity.pmf(x) <= p * (1 + 1e-9)).all()
    assert_allclose(severity.isf(1 - p), x, rtol=1e-9)
    assert_allclose(severity.cdf(x) + severity.sf(x), 1, rtol=1e-13)
    assert_allclose(np.exp(severity.logsf(x)), severity.sf(x), rtol=1e-12)
    assert_allclose(np.exp(severity.logcdf(x)), severity.cdf(x), rtol=1e-12)
    assert_allclose(severity.lev(x) + severity.stop_loss(x), severity.mean(), rtol=1e-10)
    assert_allclose(severity.lev(INF, 2), severity.var() + severity.mean() ** 2, rtol=1e-10)
    assert severity.stop_loss(INF) == 0
    assert severity.support() == tuple(severity.ppf([0, 1]))
    assert severity.cdf([-INF, INF]).tolist() == [0, 1]
    assert severity.pdf([-INF, INF]).tolist() == [0, 0]
    assert math.isnan(severity.cdf(math.nan))
    assert severity.sf(np.ones((2, 0))).shape == (2, 0)
    assert pickle.loads(pickle.dumps(severity)).lev(2) == severity.lev(2)

    draws = severity.rvs(20_000, seed=3)
    observed = np.bincount(np.searchsorted(x[1:4], draws), minlength=4)
    expected = np.diff(np.r_[0, severity.cdf(x[1:4]), 1]) * draws.size
    assert (abs(observed - expected) <= 4.5 * np.sqrt(expected)).all()
    assert severity.rvs(seed=1) == severity.rvs(seed=np.random.default_rng(1))


@pytest.mark.parametrize(
    ("severity", "law", "d"),
    [
        (sv.Gamma(2), F["gamma"](2, 1), 600),
        (sv.Weibull(30, 1), F["weibull"](30, 1), 1.23),
        (sv.Pareto(3, 1), F["pareto"](3, 1), 1e40),
        (as_severity(st.gengamma(2, 1)), F["gamma"](2, 1), 300),
    ],
)
def test_stop_loss_far_in_the_tail(severity, law, d):
    with mp.workdps(320):
        exact = law.moment(1) - law.lev(d, 1) if d < 1e40 else mp.mpf(1 + d) ** -2 / 2
    assert_allclose(severity.stop_loss(d), float(exact), rtol=1e-10)


@pytest.mark.parametrize("shape", [2e4, 1e6, 1e8])
def test_lower_tail_of_a_gamma_with_a_large_shape(shape):
    for z in shape - np.array([4.6, 9, 45]) * math.sqrt(shape):
        with mp.workdps(30):
            a = mp.mpf(shape)
            series = mp.hyp1f1(1, a + 1, z, maxterms=10**6)
            exact = a * mp.log(z) - z - mp.loggamma(a + 1) + mp.log(series)
        assert sv.Gamma(shape).logcdf(z) == pytest.approx(float(exact), abs=1e-10, rel=0)


def test_scipy_densities_with_a_pole_or_an_early_underflow():
    assert as_severity(st.arcsine()).mean() == pytest.approx(0.5, rel=1e-12)
    assert as_severity(st.ncf(27, 27, 0.4)).mean() == pytest.approx(27.4 / 25, rel=1e-10)


def test_infinite_moments():
    assert sv.Pareto(1, 2).lev(8) == pytest.approx(2 * math.log(5), rel=1e-13)
    assert sv.Pareto(1 + 1e-12, 2).lev(8) == pytest.approx(2 * math.log(5), rel=1e-11)
    assert sv.Pareto(1 - 1e-12, 2).lev(8) == pytest.approx(2 * math.log(5), rel=1e-11)
    for heavy in (
        sv.Pareto(1, 2),
        sv.InverseExponential(),
        sv.InversePareto(2, 1),
        st.halfcauchy(),
        st.levy(),
    ):
        severity = as_severity(heavy)
        for whole in severity, severity.retained(5, 1), severity.layer(INF, 2):
            assert whole.mean() == whole.var() == whole.stop_loss(3) == INF
        assert severity.layer(5, 1).mean() == pytest.approx(
            severity.lev(6) - severity.lev(1), rel=1e-11
        )


@pytest.mark.parametrize("dfd", [2.1, 3, 4, 4.2, 9])
def test_moments_of_a_scipy_power_tail(dfd):
    severity = as_severity(st.f(5, dfd))
    assert_allclose([severity.mean(), severity.var()], st.f(5, dfd).stats("mv"), rtol=1e-9)


def test_variance_of_a_concentrated_distribution():
    assert sv.Exponential(1).layer(INF, 0).coverage(deductible=1).var() == pytest.approx(
        1, rel=1e-11
    )
    assert as_severity(st.uniform(1e6, 1)).var() == pytest.approx(1 / 12, rel=1e-8)
    with mp.workdps(40):
        law = F["weibull"](5000, 1)
        exact = float(law.moment(2) - law.moment(1) ** 2)
    assert sv.Weibull(5000).var() == pytest.approx(exact, rel=1e-9, abs=0)


@pytest.mark.parametrize("name", [*_KNOWN, "genpareto"])
@pytest.mark.parametrize("loc", [0, 0.5])
def test_scipy_families_become_ours(name, loc):
    family = getattr(st, name)
    frozen = family(*[3, 1.7][: family.numargs], loc=loc, scale=2)
    x = frozen.ppf([0.01, 0.5, 0.99])
    assert_allclose(as_severity(frozen).pdf(x), frozen.pdf(x), rtol=1e-11)


def test_a_long_discrete_tail():
    severity = as_severity(st.zipf(3.5))
    k = np.arange(1.0, 400_000)
    p = st.zipf.pmf(k, 3.5)
    assert severity.mean() == pytest.approx(float(mp.zeta(2.5) / mp.zeta(3.5)), rel=1e-13)
    assert severity.moment(3) == INF
    assert severity.lev(4.5) == pytest.approx(np.minimum(k, 4.5) @ p, rel=1e-12)
    assert severity.layer(3, 2).pmf(1) == pytest.approx(p[2], rel=1e-12)
    kept = severity.retained(3, 2)
    assert kept.mean() == pytest.approx((k - np.clip(k - 2, 0, 3)) @ p, rel=1e-7)
    assert_allclose(
        to_lattice(kept, 1, 5, "unbiased"), [0, p[0], p[1:5].sum(), p[5], p[6]], rtol=1e-11
    )


def test_a_count_is_a_severity():
    severity = as_severity(counts.Binomial(4, 0.5))
    assert_allclose(severity.pmf([0, 2, 2.5]), [1 / 16, 6 / 16, 0], rtol=1e-14)


def test_a_result_is_a_severity_if_it_is_complete():
    whole = results.LatticeDistribution([0.2, 0.5, 0.3], step=0.5)
    assert as_severity(whole).mean() == pytest.approx(0.55, rel=1e-14)
    with pytest.raises(ValueError, match=r"sum to 0\.7 "):
        as_severity(results.LatticeDistribution([0.2, 0.5], step=0.5))


def test_empirical_quantiles_are_order_statistics():
    claims = np.arange(1.0, 101)
    severity = sv.Empirical(claims[::-1])
    assert severity.ppf(claims / 100).tolist() == claims.tolist()
    assert severity.isf(claims[:-1] / 100).tolist() == (100 - claims[:-1]).tolist()
    assert sv.Empirical([1, 5, 9], [3, 0, 1]).mean() == 3


def test_splice_conditions_each_part():
    assert SPLICE.cdf(2) == pytest.approx(0.9 * BODY.cdf(2) / BODY.cdf(3), rel=1e-14)
    assert SPLICE.sf(3e30) == pytest.approx(0.1 * 1e-105, rel=1e-12, abs=0)
    assert SPLICE.isf(1e-106) == pytest.approx(3e30, rel=1e-12)
    assert SPLICE.pdf(3) == pytest.approx(0.9 * BODY.pdf(3) / BODY.cdf(3), rel=1e-14)
    assert SPLICE.moment(4) == INF


def test_layer_of_an_exponential_in_closed_form():
    loss, e = sv.Exponential(1), math.exp
    paid, kept = loss.layer(0.2, 0.1), loss.retained(0.2, 0.1)
    assert paid.support() == (0, 0.2)
    assert_allclose(paid.pmf([0, 0.1, 0.2]), [1 - e(-0.1), 0, e(-0.3)], rtol=1e-14)
    assert paid.cdf(0.2) == 1
    assert paid.ppf([0.01, 0.9]).tolist() == [0, 0.2]
    assert kept.pmf(0.1) == pytest.approx(e(-0.1) - e(-0.3), rel=1e-14)
    assert paid.mean() == pytest.approx(e(-0.1) - e(-0.3), rel=1e-13)
    assert paid.mean() + kept.mean() == pytest.approx(1, rel=1e-13)
    for method in METHODS:
        masses = to_lattice(paid, 0.05, 7, method)
        assert masses[5:].tolist() == [0, 0]
        assert masses.sum() == pytest.approx(1, rel=1e-14)
    assert loss.layer(0, 1).support() == (0, 0)


def test_a_remote_deductible_keeps_both_tails():
    paid = sv.Exponential(1).coverage(deductible=300)
    x = np.array([1e-20, 1e-12, 1e-5, 1, 200])
    assert_allclose(paid.cdf(x), -np.expm1(-x), rtol=1e-11)
    assert_allclose(paid.sf(x), np.exp(-x), rtol=1e-11)
    assert_allclose(paid.ppf(-np.expm1(-x[:4])), x[:4], rtol=1e-8)
    assert_allclose(paid.moment([1, 2, 3]), [1, 2, 6], rtol=1e-11)
    assert_allclose(
        to_lattice(paid, 0.5, 99, "unbiased"),
        to_lattice(st.expon(), 0.5, 99, "unbiased"),
        rtol=1e-10,
    )


@given(
    h.lists(h.integers(0, 40), min_size=1, max_size=12),
    h.integers(0, 10),
    h.integers(1, 30),
    h.booleans(),
    h.sampled_from([0, 0.25, 1]),
)
def test_coverage_of_observed_claims_is_the_payments(
    claims, deductible, width, franchise, inflation
):
    loss, limit = np.array(claims) * (1 + inflation), deductible + width
    paid = np.where(
        loss > deductible, 0.5 * (np.minimum(loss, limit) - deductible * (not franchise)), 0
    )
    covered = sv.Empirical(claims).coverage(
        deductible=deductible,
        franchise=franchise,
        limit=limit,
        coinsurance=0.5,
        inflation=inflation,
        per_loss=True,
    )
    assert_allclose(covered.pmf(paid), (paid[:, None] == paid).mean(axis=1), rtol=1e-13)
    assert covered.var() == pytest.approx(paid.var(), abs=1e-11)


def test_array_parameters_broadcast():
    shapes, x = np.array([[0.5], [1], [3]]), np.array([0.5, 2, 9])
    for family in sv.Pareto, sv.InverseGaussian, sv.Loggamma, sv.Weibull, sv.InverseGamma:
        for method, points in ("lev", x), ("stop_loss", x), ("isf", np.array([1e-290, 1e-20, 0.7])):
            one_by_one = [getattr(family(a, 2), method)(points) for a in shapes.flat]
            assert_allclose(getattr(family(shapes, 2), method)(points), one_by_one, rtol=1e-11)
        assert_allclose(family(shapes, 2).var()[:, 0], [family(a, 2).var() for a in shapes.flat])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sv.Gamma(0), "shape=0 is out of range"),
        (lambda: sv.Gamma(2, 2, scale=3), "contradict"),
        (lambda: sv.Lognormal(math.nan), "meanlog=nan"),
        (lambda: sv.Uniform(2, 1), "max=1"),
        (lambda: BODY.ppf(99), "q=99"),
        (lambda: BODY.lev(-1, 0.5), "order=0.5"),
        (lambda: BODY.layer(-1), "limit=-1"),
        (lambda: BODY.coverage(deductible=3, limit=2), "largest loss covered"),
        (lambda: sv.Uniform().coverage(deductible=2), "above every loss"),
        (lambda: sv.Mixture([BODY, BODY], [1]), "one for each"),
        (lambda: sv.Mixture([BODY, BODY], [1, -1]), "0 or more"),
        (lambda: sv.Splice([sv.Pareto1(2, 5), BODY], [3], [1, 1]), r"components\[0\] has no"),
        (lambda: sv.Splice([BODY] * 3, [3, 2], [1, 1, 1]), "increasing"),
        (lambda: sv.Empirical([1, math.nan]), r"claims\[1\]"),
        (lambda: sv.PhaseType([1, 0], [[-1, 2], [0, -1]]), "transition rates"),
        (lambda: sv.PhaseType([1, 0], [[-1, 1], [1, -1]]), "never left"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_stop_loss_premium_where_the_tail_has_underflowed():
    assert sv.Pareto(1.5, 1).stop_loss(1e250) == pytest.approx(2e-125, rel=1e-10, abs=0)
