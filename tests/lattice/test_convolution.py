import itertools
import math
from decimal import Decimal

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyactuar import lattice
from pyactuar.lattice import _limits, _power, _product
from pyactuar.lattice._engine import costs, engine
from tests.lattice.exact import (
    decimal_convolution,
    decimal_powers,
    decimal_recursion,
    decimals,
    long_convolution,
)
from tests.lattice.shapes import SHAPES, shape
from tests.support import assert_contract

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
    dense = engine.dense

    def counting(x, w, lo, out):
        summed.append(costs.dense(len(x), len(w), lo, lo + len(out)))
        dense(x, w, lo, out)

    monkeypatch.setattr(engine, "dense", counting)
    x = shape(name, 200_000)
    z = lattice.convolve(x, x)
    assert sum(summed) < 0.02 * costs.dense(len(x), len(x), 0, len(z))


def attempt(x, y, n, size, tilt=0):
    values, doubtful = np.empty(n), np.ones(n, dtype=bool)
    engine.attempt(x, y, 0, size, tilt, _limits.TRUST, 0.0, values, doubtful)
    return values, doubtful


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("size", [32, 64, 256, 2048, 16_384])
def test_fft_error_stays_within_its_bound(name, size):
    x, y = shape(name, size) * 2.0**400, shape(name, size, seed=1) * 2.0**400
    values, _ = attempt(x, y, 2 * size, size)
    nodes = np.r_[0 : 2 * size : 1 + size // 100, values.argmax()]
    exact = long_convolution(x, y, nodes)
    assert abs(values[nodes] - exact).max() <= 16 * 2.0**-53 * exact.max()


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize(("size", "tilt"), [(64, 0), (512, 0), (128, 7), (256, -20)])
def test_values_that_pass_the_check_are_accurate(name, size, tilt):
    x, y = shape(name, 3_000) * 2.0**400, shape(name, 2_100, seed=1) * 2.0**400
    values, doubtful = attempt(x, y, 5_200, size, tilt)
    nodes = np.flatnonzero(~doubtful)[::17]
    exact = long_convolution(x, y, nodes)
    assert (abs(values[nodes] - exact) <= 16 * 2.0**-53 / _limits.TRUST * exact + 1e-300).all()


def test_the_right_tilt_lets_a_steep_slope_pass_the_check():
    x = np.exp(-12 / 256 * np.arange(4096))
    assert attempt(x, x, 4096, 256)[1][256:].all()
    assert not attempt(x, x, 4096, 256, tilt=12)[1].any()


@given(st.integers(1, 3000), st.integers(1, 3000), st.floats(0, 1), st.floats(0, 1))
def test_any_range_of_a_product(nx, nw, left, width):
    rng = np.random.default_rng(nx)
    x, w = rng.random(nx), rng.random(nw) * (rng.random(nw) < left)
    lo = int(left * (nx + nw))
    hi = lo + 1 + int(width * (nx + nw))
    values, exponent = _product.product(x, w, lo, hi)
    exact = np.r_[np.convolve(x, w), np.zeros(hi)][lo:hi]
    assert_contract(np.ldexp(values, exponent), exact, rtol=1e-12)
    for sums in (engine.dense, engine.sparse, engine.scattered):
        sums(x, w, lo, values)
        assert_contract(values, exact, rtol=1e-12)


@given(st.lists(st.integers(0, 60), max_size=30), st.integers(1, 9))
def test_runs_cover_the_flags_and_break_at_gaps(places, gap):
    flags, expected = np.isin(np.arange(61), places), []
    for place in sorted(set(places)):
        joined = expected and place - (expected[-1][1] - 1) <= gap
        expected.append((expected.pop()[0] if joined else place, place + 1))
    assert engine.runs(flags, gap) == expected


@given(series, series, st.integers(1, 100))
def test_convolve_small(x, y, n):
    before = x.copy()
    exact = decimal_convolution(decimals(x), decimals(y), n)
    assert_contract(lattice.convolve(x, y, n), exact, rtol=1e-13)
    assert (x == before).all()


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("n", [500, 2_000, 6_000])
def test_contract_on_short_lattices(name, n):
    x, y = shape(name, n), shape("lognormal" if n == 2_000 else name, n, seed=1)
    z = lattice.convolve(x, y, n)
    nodes = sample(z, 60)
    assert_contract(z[nodes], long_convolution(x, y, nodes), rtol=2e-12)


@pytest.mark.parametrize("scale", [1e-300, 1e-150, 1e150])
def test_the_scale_of_a_factor_does_not_matter(scale):
    x, y = np.linspace(1, 2, 5_000) * scale, np.linspace(3, 1, 4_000) / scale / 1e3
    nodes = np.arange(0, 8_999, 101)
    assert_contract(lattice.convolve(x, y)[nodes], long_convolution(x, y, nodes), rtol=2e-12)


def test_arrays_of_any_type_and_layout():
    x = np.array([1.0, 0.0, 2.0, 3.0])
    locked = x.copy()
    locked.flags.writeable = False
    unaligned = np.frombuffer(b"-" + x.tobytes(), offset=1)
    strided, backwards = np.repeat(x, 2)[::2], x[::-1].copy()[::-1]
    for same in (locked, unaligned, strided, backwards, x.astype(int), x.astype(">f4")):
        assert lattice.convolve(same, same).tolist() == [1, 0, 4, 6, 4, 12, 9]
        assert lattice.power(same, 2, 7).tolist() == [1, 0, 4, 6, 4, 12, 9]
        g = lattice.recurse(same, 5, c=1.0, source=same)
        np.testing.assert_allclose(g, [1, 0, 4, 6, 4], rtol=1e-15)


@given(series, st.integers(0, 30), st.integers(1, 200))
def test_power_small(x, k, n):
    x = x / max(1.0, x.sum())
    *_, exact = decimal_powers(x, k, n)
    assert_contract(lattice.power(x, k, n), exact, rtol=1e-12)


@given(series, series, st.integers(1, 200))
def test_compose_small(p, f, n):
    p, f = p / max(1.0, p.sum()), f / max(1.0, f.sum())
    exact = decimals(p) @ np.array(list(decimal_powers(f, len(p) - 1, n)))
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


@pytest.mark.parametrize(
    ("name", "prob", "k", "shift", "by_logarithm"),
    [
        ("lognormal", 0.1, 1000, 0, True),
        ("power law", 1e-4, 3_000_000, 0, True),
        ("period 3", 0.2, 50, 2, True),
        ("tempered power law", 0.05, 300, 0, True),
        ("odd", 0.1, 100, 0, False),
        ("exponential to 1e-300", 0.1, 100, 0, False),
        ("lognormal", 0.8, 100, 1, False),
    ],
)
def test_binomial_powers_by_either_route(name, prob, k, shift, by_logarithm, monkeypatch):
    n, squarings, by_squaring = 301 + k * shift, [], _power._by_squaring
    monkeypatch.setattr(_power, "_by_squaring", lambda *a: squarings.append(1) or by_squaring(*a))
    x = prob * shape(name, 301)
    x[0] += 1 - prob
    # J. C. P. Miller's recurrence for a power. Its terms cancel, but 40 digits can bear that.
    with lattice.precise():
        a = -1 / Decimal(x[0])
        exact = decimal_recursion(x, 301, a=a, c=-k * a, log_scale=k * Decimal(x[0]).ln())
    computed = lattice.power(np.r_[np.zeros(shift), x], k, n)
    assert_contract(computed, np.r_[np.zeros(n - 301), exact], rtol=2e-12)
    assert bool(squarings) != by_logarithm


@pytest.mark.parametrize("n", [1_800, 20_000])
def test_a_power_does_not_magnify_the_errors_of_its_first_products(n):
    # Each of the first nodes of the result is a high power of the first nodes of every product.
    for prob, k in itertools.product([0.3, 0.45, 0.526], [511, 880]):
        x = prob * shape("noise", n) * np.exp(-np.arange(n) / 40) * n / 40
        x[0] = 1 - prob
        with lattice.precise():
            a = -1 / Decimal(x[0])
            exact = decimal_recursion(x[:60], 60, a=a, c=-k * a, log_scale=k * Decimal(x[0]).ln())
        assert_contract(lattice.power(x, k, n)[:60], exact, rtol=1e-12)


@pytest.mark.parametrize(("every", "ratio"), [(7, 1e-18), (10, 1e-5)])
def test_heaped_claims_are_multiplied_by_layers(every, ratio, monkeypatch):
    outcomes, by_layers = [], _product._by_layers

    def recording(*arguments):
        outcomes.append(by_layers(*arguments))
        return outcomes[-1]

    monkeypatch.setattr(_product, "_by_layers", recording)
    j = np.arange(100_000)
    x = np.where(j % every, ratio, 1.0) / (50 + j)
    z = lattice.convolve(x, x[:90_001], 110_000)
    nodes = sample(z, 60)
    assert_contract(z[nodes], long_convolution(x, x[:90_001], nodes), rtol=2e-12)
    assert any(outcomes)


def test_compose_with_a_long_table_thins_a_poisson():
    with mp.workdps(30):
        poisson = lambda lam, n: [mp.exp(-lam) * mp.mpf(lam) ** j / mp.fac(j) for j in range(n)]  # noqa: E731
        p, exact = np.array(poisson(2000, 5000), dtype=float), np.array(poisson(1500, 3000))
    assert_contract(lattice.compose(p, np.array([0.25, 0.75]), 3000), exact, rtol=1e-11)


def test_exact_sum():
    x = np.random.default_rng(0).random(10_000) ** 9
    with mp.workdps(60):
        assert abs(mp.mpf(str(lattice.exact_sum(x))) / mp.fsum(x.tolist()) - 1) < 1e-24
