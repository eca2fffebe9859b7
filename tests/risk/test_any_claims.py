"""ruin_probability, ruin_capital and finite_ruin_probability."""

import itertools
import math

import mpmath
import numpy as np
import pytest
import scipy
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pyactuar import (
    AccuracyWarning,
    aggregateDist,
    compound,
    counts,
    finite_ruin_probability,
    ruin,
    ruin_capital,
    ruin_probability,
)
from pyactuar import severities as sev


@settings(max_examples=6)
@given(st.floats(-6, 9), st.floats(0, 6), st.floats(-1.5, 1))
def test_mixed_scales_agree_with_the_phase_type_formula(unit, spread, loading):
    means, weights = 10**unit * np.array([1, 10**spread]), np.array([10**spread, 1])
    weights, loading = weights / weights.sum(), 10**loading
    claim = sev.Mixture([sev.Exponential(1 / m) for m in means], weights)
    premium = (1 + loading) * claim.mean()
    psi = ruin("e", {"rate": 1 / means, "weights": weights}, "e", {"rate": 1}, premium)
    levels = psi(0) * np.array([0.99, 0.01, 1e-12])
    u = psi.capital(levels)
    assert_allclose(ruin_probability(u, claim, loading), levels, rtol=1e-4)
    assert_allclose(ruin_capital(levels, claim, loading), u, rtol=1e-4)


def inverted(u, transform_of_tail, mean, loading):
    """Invert the Laplace transform of psi, given that of P(X > x)."""

    def transform(s):
        return (1 - loading / (1 + loading - transform_of_tail(s) / mean)) / s

    with mpmath.workdps(25):
        return float(mpmath.invertlaplace(transform, u, method="talbot", degree=26))


@pytest.mark.parametrize(("shape", "rtol"), [(1.1, 1e-4), (2.5, 1e-7)])
def test_pareto_claims(shape, rtol):
    def tail(s):
        return (
            mpmath.exp(s) * s ** (mpmath.mpf(shape) - 1) * mpmath.gammainc(1 - mpmath.mpf(shape), s)
        )

    u = [3, 100, 1e6]
    right = [inverted(x, tail, 1 / (mpmath.mpf(shape) - 1), mpmath.mpf(1) / 5) for x in u]
    claim = sev.Pareto(shape, 1000)
    assert_allclose(ruin_probability(1000 * np.array(u), claim, 0.2, rtol=rtol), right, rtol=rtol)


def test_the_capital_for_a_very_heavy_tail():
    # Far out, psi(u) is the equilibrium tail (1 + u)^-0.1 over the loading.
    assert ruin_capital(1e-8, sev.Pareto(1.1, 1), 0.2) == pytest.approx(5e8**10, rel=1e-4)


def test_a_surplus_beyond_every_lattice():
    with pytest.warns(AccuracyWarning, match="may be off"):
        found = ruin_probability(1e300, sev.Pareto(1.01, 1), 0.2)
    assert found == pytest.approx(1e-3 / 0.201, rel=1e-4)


@pytest.mark.parametrize("size", [1, 0.3, 1e6 * math.pi])
def test_claims_of_one_size_at_and_between_the_kinks(size):
    def erlang(u, rho):
        terms = (
            ((k - u) * rho) ** k / mpmath.factorial(k) * mpmath.exp((u - k) * rho)
            for k in range(int(u) + 1)
        )
        return float(1 - (1 - rho) * mpmath.fsum(terms))

    u = np.array([0, 0.5, 0.999, 1, 1.001, 2, 30])
    with mpmath.workdps(60):
        right = [erlang(mpmath.mpf(x), 1 / mpmath.mpf(4)) for x in u]
    claim = sev.Empirical([0, size], [0.9, 0.1])
    assert_allclose(ruin_probability(u * size, claim, 3), right, rtol=1e-4)


def test_reinsured_claims():
    # Below the retention, the renewal equation has the solution of exponential claims.
    retention, loading, u = 2.0, 0.3, np.array([0, 0.7, 1.9999, 2])
    kept = sev.Exponential(1).retained(math.inf, retention)
    rate = 1 / ((1 + loading) * kept.mean())
    survival = loading / (1 + loading) * (1 - rate * np.exp((rate - 1) * u)) / (1 - rate)
    assert_allclose(ruin_probability(u, kept, loading), 1 - survival, rtol=1e-4)


def test_edges():
    claim = scipy.stats.gamma(2)
    found = ruin_probability([[-1, 0], [math.nan, math.inf]], claim, 0.25)
    assert_allclose(found, [[1, 0.8], [math.nan, 0]])
    assert ruin_probability(1e9, claim, 0) == 1 and ruin_capital(0.5, claim, -0.1) == math.inf
    assert ruin_capital([0.9, 0], claim, 0.25).tolist() == [0, math.inf]
    assert ruin_probability(0, sev.Empirical([0]), 0.2) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ruin_probability(1, sev.Pareto(1, 1), 0.2), "no finite mean"),
        (lambda: ruin_probability(1, sev.Normal(1, 1), 0.2), "is negative with probability"),
        (lambda: ruin_probability(1, [0.5, 0.5], 0.2), "not a distribution"),
        (lambda: ruin_probability(1, sev.Gamma(2), "20%"), "loading='20%'"),
        (lambda: ruin_capital(5, sev.Gamma(2), 0.2), "probability=5 is out of range"),
        (lambda: finite_ruin_probability(1, sev.Gamma(2), 0, 2), "premium=0"),
        (lambda: finite_ruin_probability(1, sev.Gamma(2), 3, 2.5), "not a whole number"),
        (lambda: finite_ruin_probability(1, sev.Gamma(2), 3, 1e6), "<= 1000"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


@given(
    st.lists(st.integers(-3, 9), min_size=1, max_size=3, unique=True),
    st.sampled_from([0.1, 1, math.pi * 1e5]),
    st.integers(0, 6),
    st.integers(1, 5),
)
def test_finite_ruin_counts_every_path_and_a_tie_is_no_ruin(amounts, unit, u, premium):
    p = np.arange(1, len(amounts) + 1) / sum(range(len(amounts) + 1))
    paths = np.array(list(itertools.product(range(len(amounts)), repeat=4)))
    lows = np.minimum.accumulate(u + np.cumsum(premium - np.array(amounts)[paths], axis=1), axis=1)
    loss = sev.Empirical(unit * np.array(amounts), p)
    found = finite_ruin_probability(unit * u, loss, unit * premium, [1, 2, 3, 4])
    assert_allclose(found, p[paths].prod(axis=1) @ (lows < 0), rtol=1e-9, atol=1e-15)


@pytest.mark.parametrize(
    ("u", "c", "n"), [(0, 1.2, 10), (5, 1.2, 40), (300, 1.2, 5), (5, 0.5, 20), (1, 1e-4, 5)]
)
def test_finite_ruin_with_exponential_losses(u, c, n):
    k = np.arange(1, n + 1)  # Chan and Zhang's formula
    each = scipy.stats.poisson.pmf(k - 1, u + k * c) * (u + c) / (u + k * c)
    found = finite_ruin_probability(1e6 * u, sev.Exponential(1e-6), 1e6 * c, k)
    assert_allclose(found, each.cumsum(), rtol=1e-4)


def test_finite_ruin_under_a_stop_loss_whose_cap_is_just_affordable():
    # The loss is 0 with probability 1/2 and otherwise exponential with mean 2, and is capped at 3.
    capped = compound(counts.Geometric(0.5), sev.Exponential(1)).retained(math.inf, 3)
    assert finite_ruin_probability([1, 2], capped, 2, [1, 2]).tolist() == [0, 0]
    # Two periods ruin from u = 1 if the two losses exceed 5: each has the density exp(-x/2) / 4.
    atom, between = math.exp(-1.5) / 2, (math.exp(-1) - math.exp(-1.5)) / 2
    smooth = scipy.integrate.quad(lambda t: (6 - t) * math.exp(-t / 2) / 16, 5, 6)[0]
    right = atom**2 + 2 * atom * between + smooth
    assert finite_ruin_probability(1, capped, 2, 2) == pytest.approx(right, rel=1e-4)


def test_finite_ruin_from_r_style_results():
    lattice = aggregateDist("recursive", "geometric", [0, 1], prob=0.6, x_scale=10)
    # A geometric loss against a premium of one step is a gambler's ruin.
    assert finite_ruin_probability(20, lattice, 10, 400) == pytest.approx((2 / 3) ** 4, rel=1e-4)
    normal = aggregateDist("normal", moments=[20, 600])
    n = np.array([1, 2, 6])  # Sparre Andersen's law for a fair premium and no capital
    right = 1 - scipy.special.comb(2 * n, n) / 4.0**n
    assert_allclose(finite_ruin_probability(0, normal, 20, n), right, rtol=1e-4)
    power = aggregateDist("npower", moments=[20, 60, 0.5])
    z = scipy.stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)
    first = np.minimum(20 + math.sqrt(60) * (z + 0.5 * (z * z - 1) / 6), 40)
    survived = np.where(first < 39, power.cdf(63 - first), 0).mean()
    assert finite_ruin_probability(15, power, 24, 2) == pytest.approx(1 - survived, rel=1e-3)
    with pytest.warns(AccuracyWarning, match="skewness 3"):
        finite_ruin_probability(15, aggregateDist("npower", moments=[20, 60, 3]), 24, 1)


def test_finite_ruin_from_a_result_that_can_be_negative():
    S, n = compound(counts.Binomial(1, 1), sev.Exponential(1)), np.arange(1, 6)
    right = (scipy.stats.poisson.pmf(n - 1, 5 + 1.2 * n) * 6.2 / (5 + 1.2 * n)).cumsum()
    assert_allclose(finite_ruin_probability(5, S - 1.2, 0, n), right, rtol=1e-4)
    assert_allclose(finite_ruin_probability(5e6, 1e6 * S - 2e6, -0.8e6, n), right, rtol=1e-4)
    fair = compound(counts.Binomial(4, 1), sev.Normal(1, 2))
    right = 1 - scipy.special.comb(2 * n, n) / 4.0**n
    assert_allclose(finite_ruin_probability(0, fair, 4, n), right, rtol=1e-4)


def test_finite_ruin_from_a_sample_with_too_many_atoms_to_keep_apart():
    years = aggregateDist("simulation", None, sev.Gamma(2), nb_simul=1500, seed=1)
    first, second = years.knots[:, None], years.knots
    right = ((first > 5) | (first + second > 7.5)).mean()
    assert finite_ruin_probability(2.5, years, 2.5, 2, rtol=1e-3) == pytest.approx(right, rel=1e-3)
