"""Exact moments against closed forms and De Pril's recursions."""

from fractions import Fraction
from math import comb, factorial, inf

import numpy as np
import pytest
from scipy import stats

from pyactuar import compound_moments, counts, factors
from tests.counts import reference

F = [0.25, 0.5, 0, 0.25]


def test_bell_numbers_to_order_100():
    bell = [1]
    for n in range(100):
        bell.append(sum(comb(n, j) * b for j, b in enumerate(bell)))
    computed = compound_moments(counts.Poisson(1), [0, 1], 100)
    np.testing.assert_allclose(computed, [float(b) for b in bell], rtol=1e-12)


def test_geometric_sum_of_exponentials():
    exact = [1] + [0.75 * factorial(k) * 8.0**k for k in range(1, 13)]
    computed = compound_moments(counts.Geometric(0.25), stats.expon(scale=2), 12)
    np.testing.assert_allclose(computed, exact, rtol=1e-12)


def test_de_pril_recursion_at_a_equal_to_one():
    """GSW (8.2) in exact arithmetic, for ExtLog(7, 1), whose first probability is 6 / 7."""
    k, f = 7, [Fraction(x) for x in F]
    power = [Fraction(1)]
    for _ in range(k):
        power = np.convolve(power, f)
    x, s = ([sum(p * j**n for j, p in enumerate(g)) for n in range(8)] for g in (f, power))
    exact = [Fraction(1)]
    for n in range(1, 6):
        terms = (
            comb(n, j) * (Fraction(n + 1, j + 1) - k) * exact[n - j] * x[j + 1]
            for j in range(1, n + 1)
        )
        exact.append((Fraction(6, 7) * s[n + 1] + sum(terms)) / ((k - 1 - n) * x[1]))
    computed = compound_moments(counts.ExtLog(k, 1), F, 7)
    np.testing.assert_allclose(computed, [*map(float, exact), inf, inf], rtol=1e-13)


@pytest.mark.parametrize(("count", "make"), reference.LIGHT[::4], ids=lambda x: repr(x)[:40])
def test_moments_of_the_distribution(count, make):
    p = reference.compound(make(), F, 1000, 500)
    exact = [float(p @ (0.5 * np.arange(1000)) ** k) for k in range(7)]
    np.testing.assert_allclose(compound_moments(count, F, 6, step=0.5), exact, rtol=1e-11)


@pytest.mark.parametrize(
    ("count", "severity", "finite"),
    [
        (counts.ExtNegBin(-2.5, 3, 0), F, 2),
        (counts.ExtNegBin(-2.5, 3, 0).truncated(9).thinned(0.5), F, 2),
        (counts.MixedPoisson(2, factors.Levy(1)), F, 0),
        (counts.MixedPoisson(2, factors.InverseGamma(3.5, 1)), F, 3),
        (counts.MixedPoisson(2, factors.Pareto(2, 1)), F, 1),
        (counts.Poisson(2), stats.lomax(3.5), 3),
        (counts.Binomial(1, 0.5), stats.lomax(1), 0),
        (counts.Poisson(0), stats.lomax(0.5), 5),
        (counts.ExtLog(2, 1), [1], 5),
    ],
)
def test_infinite_where_they_are(count, severity, finite):
    moments = compound_moments(count, severity, 5)
    assert np.isfinite(moments[: finite + 1]).all()
    assert (moments[finite + 1 :] == inf).all()


@pytest.mark.parametrize(
    ("severity", "order", "step", "message"),
    [
        (F, -1, None, "order=-1"),
        (F, 1.5, None, "order=1.5"),
        (F, 2, 0, "step=0"),
        ([0.5, 0.4], 2, None, "sums to 0.9"),
        (stats.expon(), 2, 0.5, "step=0.5"),
    ],
)
def test_bad_input(severity, order, step, message):
    with pytest.raises(ValueError, match=message):
        compound_moments(counts.Poisson(1), severity, order, step=step)
