"""The density of S against the closed forms of Bilas 4.1 and other gamma mixtures."""

import numpy as np
import pytest
from scipy import special, stats

from pyactuar import AccuracyWarning, compound_density, counts, factors
from pyactuar.severities._base import as_severity
from tests.counts import reference

X = np.array([1e-3, 0.37, 1, 2.5, 7.77, 20, 61.3])


def gamma_mixture(p, x, shape=1.0, scale=1.0):
    """The density of the sum of n gamma claims, with probability p[n]."""
    n = np.arange(1, len(p))
    return stats.gamma.pdf(np.asarray(x)[:, None], n * shape, scale=scale) @ np.asarray(p)[1:]


def check(result, exact, tol=1e-8):
    np.testing.assert_allclose(result.density, exact, rtol=tol)
    assert (np.abs(result.density - exact) <= result.error + 1e-12 * exact).all()
    assert (result.error <= tol * result.density).all()


def test_geometric_count():
    S = compound_density(counts.Geometric(0.3), stats.expon(scale=0.5), np.append(0, X))
    assert S.atom == pytest.approx(0.3, rel=1e-14)
    check(S, 0.7 * 0.6 * np.exp(-0.6 * np.append(0, X)))


@pytest.mark.parametrize("prob", [0.2, 0.95, 1])
def test_binomial_count(prob):
    S = compound_density(counts.Binomial(6, prob), stats.expon(), X)
    assert S.atom == pytest.approx((1 - prob) ** 6, rel=1e-13, abs=0)
    check(S, gamma_mixture(stats.binom.pmf(np.arange(7), 6, prob), X))


def test_negative_binomial_count_is_a_binomial_one_with_larger_claims():
    S = compound_density(counts.NegativeBinomial(4, 0.4), stats.expon(), X)
    check(S, gamma_mixture(stats.binom.pmf(np.arange(5), 4, 0.6), X, scale=1 / 0.4))


def test_atom_at_zero():
    paid = as_severity(stats.expon()).layer(np.inf, 0.5)
    lam = 8 * np.exp(-0.5)
    S = compound_density(counts.Poisson(8), paid, X)
    assert S.atom == pytest.approx(np.exp(-lam), rel=1e-13)
    check(S, np.exp(-lam - X) * np.sqrt(lam / X) * special.i1(2 * np.sqrt(lam * X)))


@pytest.mark.parametrize(
    ("count", "pmf"),
    [
        (counts.ExtNegBin(-0.9999, 1, 0.1), lambda: reference.ext_neg_bin(-0.9999, 1, 0.1)),
        (counts.ExtLog(3, 1), lambda: reference.ext_log(3, 1)),
        (counts.MixedPoisson(3, factors.Gamma(2, 1)), lambda: reference.negative_binomial(2, 0.25)),
    ],
)
def test_counts_whose_classical_equation_cancels(count, pmf):
    p = [float(value) for value in map(pmf(), range(200))]
    check(compound_density(count, stats.gamma(2), X), gamma_mixture(p, X, shape=2))


def test_many_claims():
    x = np.array([800, 1000, 1234.5])
    exact = np.sqrt(1000 / x) * special.i1e(2 * np.sqrt(1000 * x))
    exact *= np.exp(-((np.sqrt(x) - np.sqrt(1000)) ** 2))
    check(compound_density(stats.poisson(1000), stats.expon(), x, tol=1e-6), exact, 1e-6)


def test_unbounded_density():
    S = compound_density(counts.Poisson(2), stats.gamma(0.3), X)
    check(S, gamma_mixture(stats.poisson.pmf(np.arange(200), 2), X, shape=0.3))


def test_error_at_a_kink_is_reported():
    with pytest.warns(AccuracyWarning, match="misses tol=1e-08 at 1 of 2 points: at x=1 "):
        S = compound_density(counts.Binomial(2, 1), stats.uniform(), [1, 1.7])
    assert (np.abs(S.density - [1, 0.3]) <= S.error).all()
    assert S.error[0] < 1e-4


def test_jumps_and_kinks():
    x = np.array([0.3, 0.999, 1.001, 1.7, 2.5])
    exact = 0.5 * (x < 1) + 0.25 * np.maximum(1 - np.abs(x - 1), 0)
    S = compound_density(counts.Binomial(2, 0.5), stats.uniform(), x)
    np.testing.assert_allclose(S.density, exact, rtol=1e-8, atol=0)


def test_shapes_and_degenerate_input():
    S = compound_density(counts.Poisson(1), stats.expon(), [[-1, np.inf], [np.nan, 0]])
    np.testing.assert_allclose(S.density, [[0, 0], [np.nan, np.exp(-1)]])
    assert compound_density(counts.Poisson(0), stats.expon(), 2.0) == (1, 0, 0)


@pytest.mark.parametrize(
    ("severity", "tol", "message"),
    [
        (as_severity(stats.expon()).layer(30), 1e-8, "atom at 30"),
        (as_severity(stats.expon()).retained(2, 1), 1e-8, "atom at 1"),
        (stats.poisson(3), 1e-8, "has an atom"),
        (stats.norm(), 1e-8, "negative"),
        (stats.expon(), 0, "tol=0"),
    ],
)
def test_bad_input(severity, tol, message):
    with pytest.raises(ValueError, match=message):
        compound_density(counts.Poisson(1), severity, 1.0, tol=tol)
