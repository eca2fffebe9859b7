import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyactuar import lattice
from pyactuar.lattice import _direct, _product, _spectral
from tests.lattice.shapes import SHAPES, long_convolution, needs_long_double, shape
from tests.support import assert_contract

pytestmark = needs_long_double

series = st.lists(st.just(0.0) | st.floats(1e-140, 1.0), min_size=1, max_size=40).map(np.array)


def sample(values, count=150):
    """Nodes at random, at both ends, and where the computed value is 0 or not."""
    rng = np.random.default_rng(0)
    groups = [np.arange(20), len(values) - 1 - np.arange(20)]
    for where in (np.flatnonzero(values), np.flatnonzero(values == 0)):
        groups.append(rng.choice(where, count) if len(where) else where)
    return np.unique(np.concatenate(groups))


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("other", ["itself", "its kind", "power law", "exponential to 1e-300"])
def test_contract_on_large_lattices(name, other):
    x = shape(name, 30_000)
    y = x if other == "itself" else shape(name if other == "its kind" else other, 21_001, seed=1)
    z = lattice.convolve(x, y)
    nodes = sample(z)
    assert z.min() >= 0
    assert_contract(z[nodes], long_convolution(x, y, nodes), rtol=2e-12)


@pytest.mark.parametrize("name", ["power law", "bell to 1e-300", "stretched to 1e-300", "odd"])
def test_smooth_shapes_are_left_mostly_to_the_fft(name, monkeypatch):
    summed = []
    dense = _direct.dense

    def counting(x, w, lo, hi):
        summed.append(_direct.dense_cost(len(x), len(w), lo, hi))
        return dense(x, w, lo, hi)

    monkeypatch.setattr(_direct, "dense", counting)
    x = shape(name, 200_000)
    z = lattice.convolve(x, x)
    assert sum(summed) < 0.02 * _direct.dense_cost(len(x), len(x), 0, len(z))


@pytest.mark.parametrize("name", SHAPES)
def test_fft_error_stays_within_its_bound(name):
    x, y = shape(name, 12_000) * 2.0**400, shape(name, 9_000, seed=1) * 2.0**400
    values, least = _spectral.run(_spectral.plan(x, y, 2_000, 15_000))
    nodes = np.arange(0, 13_000, 13)
    error = abs(values[nodes] - long_convolution(x, y, nodes + 2_000))
    assert (error <= 16 * 2.0**-53 * least[nodes] / _spectral.TRUST + 1e-300).all()


@given(st.integers(1, 3000), st.integers(1, 3000), st.floats(0, 1), st.floats(0, 1))
def test_any_range_of_a_product(nx, nw, left, width):
    rng = np.random.default_rng(nx)
    x, w = rng.random(nx), rng.random(nw) * (rng.random(nw) < left)
    lo = int(left * (nx + nw))
    hi = lo + 1 + int(width * (nx + nw))
    values, exponent = _product.product(x, w, lo, hi)
    exact = np.r_[np.convolve(x, w), np.zeros(hi)][lo:hi]
    assert_contract(np.ldexp(values, exponent), exact, rtol=1e-12)
    assert_contract(_direct.dense(x, w, lo, hi), exact, rtol=1e-12)


@given(series, series, st.integers(1, 100))
def test_convolve_small(x, y, n):
    before = x.copy()
    assert_contract(lattice.convolve(x, y, n), long_convolution(x, y, range(n)), rtol=1e-13)
    assert (x == before).all()


def long_powers(x, k, n):
    current = np.zeros(n, dtype=np.longdouble)
    current[0] = 1
    for _ in range(k + 1):
        yield current
        current = np.convolve(current, x.astype(np.longdouble))[:n]


@given(series, st.integers(0, 30), st.integers(1, 200))
def test_power_small(x, k, n):
    x = x / max(1.0, x.sum())
    *_, exact = long_powers(x, k, n)
    assert_contract(lattice.power(x, k, n), exact, rtol=1e-12)


@given(series, series, st.integers(1, 200))
def test_compose_small(p, f, n):
    p, f = p / max(1.0, p.sum()), f / max(1.0, f.sum())
    exact = sum(
        weight * term for weight, term in zip(p, long_powers(f, len(p) - 1, n), strict=True)
    )
    assert_contract(lattice.compose(p, f, n), exact, rtol=1e-12)


@pytest.mark.parametrize(("k", "odds"), [(10**6, 0.3), (3_000_001, 1.7), (10**9 + 7, 1e-4)])
def test_huge_power_is_the_binomial(k, odds):
    p = odds / (1 + odds)
    mean, sd = k * p, math.sqrt(k * p * (1 - p))
    with lattice.precise() as context:
        log_scale = -k * context.ln(1 + context.create_decimal(odds))
    values = lattice.power(np.array([1.0, odds]), k, int(mean + 40 * sd), log_scale)
    nodes = (mean + sd * np.arange(-39, 40, 3)).astype(int).tolist()
    with mp.workdps(50):
        exact = [mp.binomial(k, j) * mp.mpf(odds) ** j / (1 + mp.mpf(odds)) ** k for j in nodes]
    assert_contract(values[nodes], np.array(exact), rtol=2e-11)


def test_huge_power_of_a_series_longer_than_the_lattice():
    # The k-th power of 1 / (1 - q z) is the negative binomial; q = 1/2 keeps the input exact.
    k, n = 200_000, 230_000
    with lattice.precise() as context:
        log_scale = -k * context.ln(2)
    values = lattice.power(np.ldexp(1.0, -np.arange(n)), k, n, log_scale)
    nodes = list(range(176_000, 226_000, 2_000))
    with mp.workdps(50):
        exact = [mp.binomial(k + j - 1, j) / mp.mpf(2) ** (k + j) for j in nodes]
    assert_contract(values[nodes], np.array(exact), rtol=2e-11)


def test_compose_with_a_long_table_thins_a_poisson():
    with mp.workdps(30):
        poisson = lambda lam, n: [mp.exp(-lam) * mp.mpf(lam) ** j / mp.fac(j) for j in range(n)]  # noqa: E731
        p, exact = np.array(poisson(2000, 5000), dtype=float), np.array(poisson(1500, 3000))
    assert_contract(lattice.compose(p, np.array([0.25, 0.75]), 3000), exact, rtol=1e-11)


def test_exact_sum():
    x = np.random.default_rng(0).random(10_000) ** 9
    with mp.workdps(60):
        assert abs(mp.mpf(str(lattice.exact_sum(x))) / mp.fsum(x.tolist()) - 1) < 1e-24
