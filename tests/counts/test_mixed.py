"""Poisson mixtures against quadrature of their definition, published values and R."""

import numpy as np
import pytest
from scipy import stats

from pyactuar import AccuracyWarning, counts, factors
from tests.counts.reference import compound, extended
from tests.factors.reference import (
    DENSITIES,
    TILTED,
    by_density,
    by_stable,
    lognormal,
    mp,
    stable_measure,
)
from tests.support import assert_contract

ALL = DENSITIES | TILTED
GAPPED = np.array([0, 0.5, 0, 0, 0, 0.5])
WITH_ZERO = np.array([0.125, 0.5, 0.25, 0.0625])


def check_compounds(count, pmf):
    assert_contract(count._compound(GAPPED, 120), compound(pmf, GAPPED, 120))
    assert_contract(count._compound(WITH_ZERO, 80), compound(pmf, WITH_ZERO, 80, 200))


@pytest.mark.parametrize("lam", [1e-3, 20])
@pytest.mark.parametrize("name", ALL)
def test_mixtures_with_a_density(name, lam):
    factor, log_density = ALL[name]
    count, pmf = counts.MixedPoisson(lam, factor), by_density(log_density, lam)
    check_compounds(count, pmf)
    p = extended([pmf(n) for n in range(200)])
    assert_contract(count.pmf(np.arange(200)), p)
    assert_contract(count.cdf(np.arange(200)), np.cumsum(p))
    above = 1 - np.cumsum(p)
    assert_contract(count.sf(np.flatnonzero(above > 1e-4)), above[above > 1e-4])


@pytest.mark.parametrize(
    "parameters",
    [
        (0.8, 1.2, 1e7, 0),
        (0.8, 1.2, 1e7, 3),
        (0.3, 2, 0, 0),
        (0.3, 2, 0, 2),
        (1 - 1e-12, 1e-12, 2, 0),
        (1e-12, 1, 2, 0),
        (0.7, 1, 0.5, 12),
    ],
)
def test_tempered_stable(parameters):
    count = counts.MixedPoisson(5, factors.TemperedStable(*parameters))
    check_compounds(count, by_stable(*parameters, 5))


@pytest.mark.parametrize(
    ("lam", "factor", "claim", "printed"),
    [
        (5, factors.TemperedStable(0.8, 1.2, 1e7), 50, 0.550877922134),
        (5, factors.Thorin(stable_measure(0.8, 1.2, 1e7)), 50, 0.550877922134),
        (20, factors.Pareto(1.4, 0.6), 25, 0.0982445666307),
        (20, factors.Pareto(2.5, 0.5), 30, 0.188451609296),
    ],
)
def test_rudolph_chapter_12(lam, factor, claim, printed):
    count = counts.MixedPoisson(lam, factor)
    p = count._compound(stats.poisson.pmf(np.arange(512), claim), 512)
    assert p[0] == pytest.approx(printed, abs=6e-13)
    assert (p > 0).all()
    assert count.error_bound < 1e-9


def test_a_million_claims():
    """A narrow inverse Gaussian factor leaves a million clusters; the reference is quadrature."""
    count = counts.MixedPoisson(1e6, factors.InverseGaussian(1, 1e8))
    n = np.array([990_000, 1_000_000, 1_020_000])

    def exact(k):
        def log_term(x):
            poisson = k * mp.log(1e6 * x) - 1e6 * x - mp.loggamma(k + 1)
            return poisson + mp.log(1e8 / (2 * mp.pi * x**3)) / 2 - 1e8 * (x - 1) ** 2 / (2 * x)

        return float(
            mp.fsum(mp.exp(log_term(1 + mp.mpf(j) / 20000)) for j in range(-40, 41)) / 20000
        )

    wanted = [exact(int(k)) for k in n]
    assert_contract(count._compound(np.array([0, 1.0]), 1_020_001)[n], wanted)
    assert_contract(count.pmf(n), wanted)


@pytest.mark.parametrize(("shape", "lam"), [(1000.5, 1000), (12.5, 12_000)])
def test_tilted_factor_whose_plain_start_underflows(shape, lam):
    """For an inverse gamma factor, P(N = n) is a Bessel function of order n - shape."""
    count, n = counts.MixedPoisson(lam, factors.InverseGamma(shape, shape)), [0, 3, 30, 900, 1400]
    x = mp.mpf(lam * shape)
    bessel = [mp.besselk(0.5, 2 * mp.sqrt(x))] * 2
    for order in range(1500):
        bessel.append(bessel[-2] + (order + 0.5) / mp.sqrt(x) * bessel[-1])
    exact = [
        2
        * x ** ((k + shape) / 2)
        * bessel[int(abs(k - shape)) + 1]
        / mp.factorial(k)
        / mp.gamma(shape)
        for k in n
    ]
    assert_contract(count._compound(np.array([0, 1.0]), 1401)[n], extended(exact))


@pytest.mark.parametrize("sdlog", [0.1, 0.5])
def test_pgf_on_a_fourier_grid(sdlog):
    count = counts.MixedPoisson(3, factors.Lognormal(0, sdlog))
    z = np.fft.fft(WITH_ZERO / WITH_ZERO.sum(), 2048)
    exact = compound(by_density(lognormal(0, sdlog), 3), WITH_ZERO / WITH_ZERO.sum(), 50, 120)
    np.testing.assert_allclose(np.fft.ifft(count.pgf(z)).real[:50], exact.astype(float), 0, 1e-14)


def test_far_tails_of_a_pareto_mixture():
    """For Pareto(h, g), P(N > n) = E[(1 + G / (lam g))^-h], with G gamma of shape n + 1."""
    count = counts.MixedPoisson(20, factors.Pareto(2.5, 0.5))
    for n in 100, 2000, 10**5, 10**9:
        exact = mp.mpf(10) ** 2.5 * mp.hyperu(2.5, 2.5 - n, 10) if n < 10**4 else None
        if exact is None:
            exact = mp.quad(
                lambda x, n=n: (
                    mp.exp(n * mp.log(x) - x - mp.loggamma(n + 1)) * (1 + x / 10) ** -2.5
                ),
                n + n**0.5 * np.arange(-12, 13, 4),
            )
        assert count.sf(n) == pytest.approx(float(exact), rel=1e-10, abs=0)
    assert count.logsf(1e200) == pytest.approx(-2.5 * np.log(1e199), rel=1e-12)
    assert count.logpmf(1e200) == pytest.approx(np.log(0.25) - 3.5 * np.log(1e199), rel=1e-12)
    assert count.isf(count.sf(10**5)) == 10**5


def test_logs_reach_below_the_float_range():
    count = counts.MixedPoisson(1, factors.InverseGaussian(2, 8))
    pmf = by_density(DENSITIES["inverse Gaussian"][1], 1)
    assert count.logpmf(1500) == pytest.approx(float(mp.log(pmf(1500))), rel=1e-13)
    above = mp.fsum(pmf(n) for n in range(1501, 1560))
    assert count.logsf(1500) == pytest.approx(float(mp.log(above)), rel=1e-13)


def test_tail_without_a_density_is_summed():
    count = counts.MixedPoisson(5, factors.TemperedStable(0.7, 1, 6, 1))
    pmf = by_stable(0.7, 1, 6, 1, 5)
    above = np.cumsum(extended([pmf(n) for n in range(219, 0, -1)]))[::-1]
    assert_contract(count.sf(np.arange(150)), above[:150])


def test_a_tail_that_cannot_be_summed_warns():
    count = counts.ExtNegBin(-3.5, 4, 2e-6).thinned(0.5)
    with pytest.warns(AccuracyWarning, match="correct digits"):
        count.sf(30_000)


def test_moments_draws_and_thinning():
    count = counts.MixedPoisson(3, factors.GeneralizedInverseGaussian(3, 2, 4))
    pmf = by_density(TILTED["generalized inverse Gaussian"][1], 3)
    p, n = extended([pmf(n) for n in range(150)]), np.arange(150)
    mean = p @ n
    var, third = p @ (n - mean) ** 2, p @ (n - mean) ** 3
    exact = np.array([mean, var, third / var**1.5, p @ n**5, p @ 0.5**n], dtype=float)
    computed = [count.mean(), count.var(), count.skewness(), count.moment(5), count.pgf(0.5)]
    np.testing.assert_allclose(computed, exact, rtol=1e-11)
    assert count._complement(1e-100) == pytest.approx(1e-100 * exact[0], rel=1e-12, abs=0)
    assert count.rvs(20_000, seed=1).mean() == pytest.approx(exact[0], rel=0.03)
    assert_contract(count.thinned(0.25).pmf(np.arange(20)), compound(pmf, [0.75, 0.25], 20, 150))
    cut = compound(lambda k: pmf(k) / float(p[3:].sum()) * (k >= 3), WITH_ZERO, 60, 150)
    assert_contract(count.truncated(3)._compound(WITH_ZERO, 60), cut)


@pytest.mark.r
@pytest.mark.parametrize(("mean", "shape"), [(2, 4), (30, 0.5), (0.1, 10), (np.inf, 2)])
def test_poisson_inverse_gaussian_in_r(R, mean, shape):
    count, n = counts.PoissonInverseGaussian(mean, shape), np.arange(60)
    given = {"n": n, "m": mean, "s": shape}
    np.testing.assert_allclose(count.pmf(n), R("dpoisinvgauss(n, m, s)", **given), rtol=1e-10)
    np.testing.assert_allclose(count.cdf(n), R("ppoisinvgauss(n, m, s)", **given), rtol=1e-10)
    levels = R("qpoisinvgauss(c(.1, .5, .9), m, s)", **given)
    np.testing.assert_array_equal(count.ppf([0.1, 0.5, 0.9]), levels)
