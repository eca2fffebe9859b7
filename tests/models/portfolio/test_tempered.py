"""Portfolios without factors, and with factors that have no compound Poisson form."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from pyactuar import Portfolio, factors, severities

K = np.arange(26)
INVERSE_GAMMA = stats.invgamma(2.5, scale=1.5)
CASES = [
    (factors.InverseGamma(2.5, 1.5), INVERSE_GAMMA),
    (2 * factors.InverseGamma(2.5, 0.75), INVERSE_GAMMA),
    (factors.ReciprocalInverseGaussian(2, 1, 3), stats.geninvgauss(3.5, 2)),
    (factors.GeneralizedInverseGaussian(2, 1, 3), stats.geninvgauss(-3.5, 2)),
]


def joint_counts(law):
    """Return P(N1 = i, N2 = j) when the means are 1 + R and 2 R, by integrating over R."""

    def given(u):
        r = np.exp(u)
        return np.outer(stats.poisson.pmf(K, 1 + r), stats.poisson.pmf(K, 2 * r)) * law.pdf(r)

    u = np.linspace(-6, 6, 401)
    return integrate.trapezoid([given(x) * np.exp(x) for x in u], u, axis=0)


@pytest.mark.parametrize(("factor", "law"), CASES, ids=["inverse gamma", "scaled", "sum", "GIG"])
def test_a_tempered_factor(factor, law):
    book, joint = Portfolio([1, 2], [0, 1], [factor], [[1, 1], [0, 1]]), joint_counts(law)
    sums = np.add.outer(K, K).ravel()
    masses, first = (np.bincount(sums, (joint * w).ravel())[:26] for w in (1, K[:, None]))
    total = book.distribution(nodes=26, tol=0.1)
    assert_allclose(total.probabilities, masses, rtol=1e-9)
    assert_allclose(book.joint(nodes=26, tol=0.1).probabilities, joint, rtol=1e-8)
    k = int(total.ppf(0.9))
    assert book.contributions(0.9, measure="VaR")[0] == pytest.approx(first[k] / masses[k], 1e-9)
    below = first[: k + 1].sum() - (masses[: k + 1].sum() - 0.9) * first[k] / masses[k]
    assert book.contributions(0.9)[0] == pytest.approx((1 + law.mean() - below) / 0.1, rel=1e-9)


def test_two_tempered_factors_on_the_automatic_grid():
    both = [factors.InverseGamma(2.5, 1.5), factors.InverseGamma(2.5, 1.5)]
    book = Portfolio([3, 3], severities.Exponential(1), both, [[0, 1, 0], [0, 0, 1]])
    half = book.distribution().expected_shortfall(0.99) / 2
    assert_allclose(book.contributions(0.99), [half, half], rtol=1e-6)


def test_lines_without_factors_are_independent():
    book = Portfolio({"a": 2, "b": 3}, [0, 1])
    assert_allclose(book.distribution().pmf(K[:12]), stats.poisson.pmf(K[:12], 5), rtol=1e-12)
    assert pickle.loads(pickle.dumps(book)) == book
    with pytest.raises(ValueError, match="without loadings"):
        Portfolio([2, 3], [0, 1], [factors.Gamma(1, 1)])
