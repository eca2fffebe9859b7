"""Factors against their densities and transforms."""

import pickle

import numpy as np
import pytest
from scipy import stats

from pyactuar import AccuracyWarning, counts, factors, lattice
from tests.counts.reference import compound
from tests.factors.reference import (
    DENSITIES,
    TILTED,
    by_density,
    mp,
    stable_measure,
    stable_transform,
)
from tests.support import assert_contract

ALL = DENSITIES | TILTED


@pytest.mark.parametrize("name", DENSITIES)
def test_compound_poisson_form_and_bias(name):
    factor, log_density = DENSITIES[name]
    nu, total = np.array([9.0, 2, 0, 1.5]), 4.0
    f, pmf = [0, 0.5, 0, 0.375], by_density(log_density, total)
    clusters, intensity = factor._levy(nu, total, 80)
    assert clusters[0] == 0
    p = lattice.recurse(clusters, 80, c=1.0, log_scale=-intensity)
    assert_contract(p, compound(pmf, f, 80))
    # E[L; N = n] = (n + 1) P(N = n + 1) / total.
    weighted = compound(lambda n: (n + 1) * pmf(n + 1) / total, f, 80)
    assert_contract(lattice.convolve(factor._bias(nu, total, 80), p, 80), weighted)


@pytest.mark.parametrize("name", DENSITIES)
def test_no_claims(name):
    factor = DENSITIES[name][0]
    clusters, intensity = factor._levy(np.zeros(3), 0.0, 5)
    assert (clusters.tolist(), intensity) == ([0] * 5, 0)
    np.testing.assert_allclose(factor._bias(np.zeros(3), 0.0, 3), [factor.mean(), 0, 0], 1e-13)


@pytest.mark.parametrize("name", ALL)
def test_laplace_transform(name):
    factor, log_density = ALL[name]
    for s in 1e-6, 0.3, 50:
        assert factor.laplace(s) == pytest.approx(
            float(by_density(log_density, s)(0)), rel=1e-11, abs=0
        )
    pmf, z = by_density(log_density, 2), 0.6 * np.exp(1j)
    exact = complex(mp.fsum(pmf(n) * z**n for n in range(70)))
    assert factor.laplace(2 * (1 - z)) == pytest.approx(exact, abs=1e-12)
    np.testing.assert_array_equal(factor.laplace([0, np.inf, np.nan]), [1, 0, np.nan])


SCIPY = [
    (factors.Gamma(2.5, 4), stats.gamma(2.5, scale=0.25)),
    (np.float64(2) * factors.Gamma(2.5, 8), stats.gamma(2.5, scale=0.25)),
    (factors.GammaConvolution([1, 1.5], [4, 4], drift=2), stats.gamma(2.5, 2, 0.25)),
    (factors.Thorin(lambda t: 2.5 if t >= 4 else 0, drift=2), stats.gamma(2.5, 2, 0.25)),
    (factors.Thorin(stable_measure(0.5, 8, 1)), stats.invgauss(0.25, scale=8)),
    (factors.InverseGaussian(2, 8), stats.invgauss(0.25, scale=8)),
    (factors.InverseGaussian(2, 0.5), stats.invgauss(4, scale=0.5)),
    (factors.InverseGaussian(1, 1e6), stats.invgauss(1e-6, scale=1e6)),
    (factors.InverseGamma(5.5, 2), stats.invgamma(5.5, scale=2)),
    (factors.GeneralizedInverseGaussian(2, 1, 3), stats.geninvgauss(-3.5, 2)),
    (factors.ReciprocalInverseGaussian(2, 1, 3), stats.geninvgauss(3.5, 2)),
    (factors.Pareto(4.5, 2), stats.lomax(4.5, scale=2)),
    (factors.Lognormal(0.5, 0.7), stats.lognorm(0.7, scale=np.exp(0.5))),
]


@pytest.mark.parametrize(("factor", "same"), SCIPY, ids=lambda x: type(x).__name__)
def test_moments_and_draws(factor, same):
    exact = [same.moment(k) for k in range(5)]
    np.testing.assert_allclose([factor.moment(k) for k in range(5)], exact, rtol=1e-10)
    np.testing.assert_allclose([factor.mean(), factor.std()], [same.mean(), same.std()], rtol=1e-10)
    assert factor._central()[1] == pytest.approx(same.stats("s") * same.std() ** 3, rel=1e-9)
    points = np.quantile(draws := factor.rvs(20_000, seed=3), levels := np.arange(1, 20) / 20)
    assert np.abs(same.cdf(points) - levels).max() < 0.012
    assert draws.shape == (20_000,)


@pytest.mark.parametrize(
    "parameters",
    [(0.8, 1.2, 0, 0), (0.8, 1.2, 0.5, 0), (0.3, 2, 0, 2), (0.95, 1, 3, 1), (0.1, 1, 1, 3)],
)
def test_stable_transform_and_draws(parameters):
    factor, transform = factors.TemperedStable(*parameters), stable_transform(*parameters)
    draws = factor.rvs(40_000, seed=2)
    norm = transform(0)
    for s in np.array([0.3, 3]) / np.median(draws):
        exact = float(transform(s) / norm)
        assert factor.laplace(s) == pytest.approx(exact, rel=1e-11)
        assert np.exp(-s * draws).mean() == pytest.approx(exact, abs=0.006)
    s = 1e-10 / np.median(draws)
    assert factor._psi(s) == pytest.approx(float(-mp.log(transform(s) / norm)), rel=1e-10, abs=0)


def test_random_shape():
    """Gamma(T, 2) at intensity 6 is negative binomial with size T and prob 1/4."""
    factor = factors.Gamma(3 * factors.Gamma(2, 5), 2)
    z = np.exp(2j * np.pi * np.arange(512) / 512)
    exact = np.fft.fft((1 + 0.6 * np.log(4 - 3 * z)) ** -2).real[:20] / 512
    np.testing.assert_allclose(counts.MixedPoisson(6, factor).pmf(np.arange(20)), exact, rtol=1e-11)
    nu = np.array([0, 6.0])
    clusters, intensity = factor._levy(nu, 6, 20)
    np.testing.assert_allclose(
        lattice.recurse(clusters, 20, c=1, log_scale=-intensity), exact, 1e-11
    )
    weighted = np.convolve(factor._bias(nu, 6, 20), exact)[:19]
    np.testing.assert_allclose(weighted, np.arange(1, 20) * exact[1:] / 6, rtol=1e-11)
    series = mp.taylor(lambda s: (1 + 0.6 * mp.log(1 - s / 2)) ** -2, 0, 4)
    moments = [float(c * mp.factorial(k)) for k, c in enumerate(series)]
    np.testing.assert_allclose([factor.moment(k) for k in range(5)], moments, rtol=1e-12)
    assert factor.var() == pytest.approx(moments[2] - moments[1] ** 2)
    assert factor.rvs(40_000, seed=1).var() == pytest.approx(factor.var(), rel=0.05)


@pytest.mark.parametrize("shape", [0.5, 1, 2.5, 3.01])
def test_thorin_moments_are_infinite_where_they_should_be(shape):
    """U(t) = min(t, 1)^shape has the cumulants (k - 1)! shape / (shape - k) for k < shape."""
    factor = factors.Thorin(lambda t: np.minimum(t, 1) ** shape)
    exact = [w * shape / (shape - k) if k < shape else np.inf for k, w in [(1, 1), (2, 1), (3, 2)]]
    np.testing.assert_allclose([factor.mean(), *factor._central()], exact, rtol=1e-9)


def test_thorin_staircase():
    factor = factors.Thorin(lambda t: np.floor(np.minimum(t, 5)) / 10)
    assert factor.mean() == pytest.approx(sum(0.1 / t for t in range(1, 6)), rel=1e-11)


@pytest.mark.parametrize("tol", [1e-2, 1e-6, 1e-10])
def test_total_variation_bound_holds(tol):
    count = counts.MixedPoisson(5, factors.Thorin(stable_measure(0.5, 8, 1), tol=tol))
    pmf = by_density(DENSITIES["inverse Gaussian"][1], 5)
    distance = sum(abs(p - pmf(n)) for n, p in enumerate(count.pmf(np.arange(250)))) / 2
    assert distance <= count.error_bound <= tol


def test_unreachable_tol_warns():
    count = counts.MixedPoisson(1e4, factors.Lognormal(0, 0.01, tol=1e-13))
    with pytest.warns(AccuracyWarning, match="total-variation error"):
        count.pmf(0)


def test_factors_are_immutable_and_picklable():
    factor = factors.Gamma(2 * factors.Pareto(3, 2), 4)
    again = pickle.loads(pickle.dumps(factor))
    assert repr(again) == "Gamma(shape=2.0 * Pareto(shape=3.0, scale=2.0), rate=4.0)"
    assert isinstance(factor.rvs(seed=1), float)
    with pytest.raises(AttributeError, match="rate cannot be changed"):
        factor.rate = 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: factors.Gamma(0, 1), "shape=0"),
        (lambda: factors.Gamma(1, np.nan), "rate=nan"),
        (lambda: -1 * factors.Gamma(1, 1), "scale=-1"),
        (lambda: factors.Gamma(1, 1).laplace(-0.5), "s=-0.5"),
        (lambda: factors.GammaConvolution([1, 2], [1]), "one rate for each"),
        (lambda: factors.GammaConvolution([1, -2], [1, 1]), r"shapes\[1\]"),
        (lambda: factors.TemperedStable(1, 1, 1), "alpha=1"),
        (lambda: factors.TemperedStable(0.5, 1, 1, 0.5), "m=0.5"),
        (lambda: factors.InverseGamma(2, 1), "half-integer"),
        (lambda: factors.Lognormal(0, 0), "sdlog=0"),
        (lambda: factors.Pareto(2, 1, tol=0), "tol=0"),
        (lambda: factors.Thorin([1, 2]), "not a function"),
        (lambda: factors.Thorin(lambda t: np.exp(-t)), "never falls"),
        (lambda: factors.Thorin(lambda t: t), "no finite Laplace exponent"),
        (lambda: factors.Thorin(lambda t: 1 + 0 * t), "no finite Laplace exponent"),
        (lambda: factors.Thorin(lambda t: 0 * t), "0 everywhere"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
