"""Automatic grids for counts whose cost grows much faster than the lattice."""

import numpy as np
import pytest
import scipy.stats

from pyactuar import IncompleteWarning, Portfolio, compound, counts, factors

HEAVY = counts.MixedPoisson(20, factors.Pareto(1.4, 0.6))


def exact_sf(count, x):
    """With exponential claims, S > x when fewer than N points of a Poisson process precede x."""
    k = np.arange(int(x + 20 * x**0.5 + 50))
    return scipy.stats.poisson(x).pmf(k) @ count.sf(k)


@pytest.mark.parametrize(
    ("count", "step"), [(HEAVY, None), (HEAVY.truncated(1), 0.5), (scipy.stats.zipf(2.3), None)]
)
def test_a_heavy_count_gets_a_short_tail_and_a_true_quantile(count, step):
    with pytest.warns(IncompleteWarning, match="too heavy"):
        S = compound(count, scipy.stats.expon(), step=step)
        assert S.knots.size < 200_000
    q = S.ppf(0.995)
    assert exact_sf(count, 0.999 * q) > 0.005 > exact_sf(count, 1.001 * q)
    far = S.knots[int(0.9 * S.knots.size)]
    assert S.sf(far) == pytest.approx(exact_sf(count, far), rel=1e-3)


def test_a_tail_within_reach_is_completed():
    count = counts.MixedPoisson(20, factors.Pareto(3, 2))
    S = compound(count, scipy.stats.expon())
    assert S.missing_mass <= 1e-6
    assert exact_sf(count, 0.999 * S.ppf(0.995)) > 0.005 > exact_sf(count, 1.001 * S.ppf(0.995))


def test_a_portfolio_with_a_pareto_factor_is_completed():
    factor = factors.Pareto(2.5, 1)
    S = Portfolio([5], [scipy.stats.expon()], [factor], [[0, 1]]).distribution()
    assert S.missing_mass <= 1e-6
    assert S.knots.size < 100_000
    assert exact_sf(counts.MixedPoisson(5, factor), S.ppf(0.99)) == pytest.approx(0.01, rel=0.01)


@pytest.mark.parametrize(
    "change", [lambda N: N, lambda N: N.truncated(1), lambda N: N.modified([0.5])]
)
def test_a_quantile_past_the_longest_table_is_refused(change):
    count = change(counts.MixedPoisson(20, factors.TemperedStable(0.3, 1, 0)))
    with pytest.raises(ValueError, match="beyond the longest table"):
        count.ppf(0.9999)
    q = count.ppf(0.9)
    assert count.cdf(q - 1) < 0.9 <= count.cdf(q)


def test_a_table_far_longer_than_the_lattice():
    S = compound(scipy.stats.boltzmann(0.01, 100_000), [0.5, 0.5], nodes=2000)
    q = np.exp(-0.01)
    expected = scipy.stats.nbinom.pmf(S.knots, 1, (1 - q) / (1 - q / 2))
    assert S.probabilities == pytest.approx(expected, rel=1e-10, abs=0)


def test_a_wide_joint_lattice_is_the_negative_multinomial():
    book = Portfolio([4, 2], [0, 1], [factors.Gamma(2, 2)], [[0, 1], [0, 1]])
    p = book.joint(nodes=(200, 150)).probabilities
    i, j = np.indices(p.shape)
    expected = scipy.stats.nbinom.pmf(i + j, 2, 0.25) * scipy.stats.binom.pmf(i, i + j, 2 / 3)
    assert p == pytest.approx(expected, rel=1e-10, abs=0)


def test_a_wide_joint_lattice_with_many_claims():
    book = Portfolio([180, 120], [0, 1], [factors.Gamma(1000, 1000)], [[0, 1], [0, 1]])
    p = book.joint(nodes=(280, 200)).probabilities
    i, j = np.indices(p.shape)
    expected = scipy.stats.nbinom.pmf(i + j, 1000, 1 / 1.3) * scipy.stats.binom.pmf(i, i + j, 0.6)
    assert p == pytest.approx(expected, rel=1e-10, abs=0)
