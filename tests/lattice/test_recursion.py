import math
import subprocess
import sys
import tracemalloc
from decimal import Decimal

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyactuar import lattice
from pyactuar.lattice import _levels
from pyactuar.lattice._engine import costs
from tests.lattice.exact import decimal_recursion, long_recursion
from tests.lattice.shapes import SHAPES, shape
from tests.support import ROOT, assert_contract

series = st.lists(st.just(0.0) | st.floats(1e-100, 1.0), min_size=1, max_size=30).map(np.array)
COUNTS = {
    "poisson": {"c": 3.0, "log_scale": -3.0},
    "large poisson": {"c": 2500.0, "log_scale": -2500.0},
    "negative binomial": {"a": 0.5, "c": 0.2, "start": 0.3},
}


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("count", COUNTS)
def test_contract_through_many_levels(name, count, monkeypatch):
    f, n = shape(name, 3_300), 5_000
    exact = long_recursion(f, n, **COUNTS[count])
    assert_contract(lattice.recurse(f, n, **COUNTS[count]), exact, rtol=1e-11)
    # Again with a level for every doubling, which turns to the accurate product when in doubt.
    monkeypatch.setattr(_levels, "costs", costs._replace(radix=2, most_parts=2, term=math.inf))
    assert_contract(lattice.recurse(f, n, **COUNTS[count]), exact, rtol=1e-11)


@given(
    st.sampled_from(sorted(SHAPES)),
    st.integers(40, 1500),
    st.integers(1, 2500),
    st.sampled_from([0.0, 0.3, 0.95]),
    st.sampled_from([1e-9, 0.5, 40.0, 900.0]),
)
def test_contract_at_any_length(name, lags, n, a, c):
    f = shape(name, lags)
    log_scale = c / a * math.log1p(-a * f[1:].sum()) if a else -c * f[1:].sum()
    exact = long_recursion(f, n, a=a, c=c, log_scale=log_scale)
    assert_contract(lattice.recurse(f, n, a=a, c=c, log_scale=log_scale), exact, rtol=1e-11)


@pytest.mark.parametrize("lam", [1e7, 1e30])
@pytest.mark.parametrize("a", [0.0, 0.5])
def test_growth_beyond_the_range_of_a_double_within_one_block(lam, a):
    f, n = shape("noise", 300), 400
    exact = decimal_recursion(f, n, a=a, c=lam)
    log_scale = -exact[-1].ln()
    g = lattice.recurse(f, n, a=a, c=lam, log_scale=log_scale)
    assert_contract(g, exact * log_scale.exp(), rtol=1e-12)


def test_growth_beyond_the_range_of_a_double_within_one_node():
    with pytest.raises(OverflowError, match="number of claims is too large"):
        lattice.recurse(np.array([0, 0.5, 0.5]), 300, c=1e300, log_scale=-1e300)


@pytest.mark.parametrize("name", ["lognormal", "exponential to 1e-300", "band", "spikes"])
def test_contract_with_the_real_levels(name):
    f, n = shape(name, 20_000), 20_500
    exact = long_recursion(f, n, c=3.0, log_scale=-3.0)
    assert_contract(lattice.recurse(f, n, c=3.0, log_scale=-3.0), exact, rtol=1e-11)


@pytest.mark.parametrize("e_folds", [20, 690])
def test_long_geometric_sum_of_geometric_claims(e_folds):
    # Claims (1 - r) r^(j-1) and a geometric count give a geometric tail of ratio r + a (1 - r).
    n, a = 600_000, 0.25
    rest = -math.expm1(-e_folds / n)  # 1 - r
    steps = np.arange(n - 1)
    f = np.r_[0, rest * np.exp(math.log1p(-rest) * steps)]
    exact = np.r_[1 - a, (1 - a) * a * rest * np.exp(math.log1p(-(1 - a) * rest) * steps)]
    assert_contract(lattice.recurse(f, n, a=a, c=a, start=1 - a), exact, rtol=1e-11)


@pytest.mark.parametrize(("name", "most"), [("lognormal", 0), ("exponential to 1e-300", 5)])
def test_smooth_tails_seldom_need_the_accurate_product(name, most, monkeypatch):
    exact = []
    product = _levels.product
    monkeypatch.setattr(_levels, "product", lambda *a, **k: exact.append(a) or product(*a, **k))
    g = lattice.recurse(shape(name, 65_536), 65_536, c=50.0, log_scale=-50.0)
    assert g.min() > 0
    assert len(exact) <= most


def test_a_million_expected_claims():
    # Claims of 1 and 2 are two independent Poisson counts: a short sum over the second.
    lam, f = 1e6, np.array([0.0, 0.7, 0.3])
    with lattice.precise():
        log_scale = -Decimal(lam) * lattice.exact_sum(f)
    g = lattice.recurse(f, 1_360_000, c=lam, log_scale=log_scale)
    nodes = [1_250_000, 1_280_000, 1_300_000, 1_320_000, 1_350_000]
    exact = []
    with mp.workdps(40):
        one, two = lam * mp.mpf(f[1]), lam * mp.mpf(f[2])
        for m in nodes:
            first = int(3e5 + (m - 1.3e6) * 6 / 19) - 4_000
            term = mp.exp(-one - two) * one ** (m - 2 * first) * two**first
            term, total = term / mp.fac(m - 2 * first) / mp.fac(first), 0
            for k in range(first, first + 8_000):
                total += term
                term *= two / one**2 * (m - 2 * k) * (m - 2 * k - 1) / (k + 1)
            exact.append(total)
    assert_contract(g[nodes], np.array(exact), rtol=2e-11)
    assert not g[:1_240_000].any()


@pytest.mark.parametrize(("lam", "lags"), [(1e6, 7), (3e4, 400)])
def test_very_many_claims_keep_the_mass_and_the_mean(lam, lags):
    f = np.r_[0, shape("noise", lags)]
    with lattice.precise():
        log_scale = -Decimal(lam) * lattice.exact_sum(f)
    mean = lam * math.fsum(f * np.arange(lags + 1))
    g = lattice.recurse(f, int(mean + 12 * lags * lam**0.5), c=lam, log_scale=log_scale)
    assert g.sum() == pytest.approx(1, abs=1e-11)
    assert g @ np.arange(len(g)) == pytest.approx(mean, rel=1e-11)


@pytest.mark.parametrize(("size", "prob"), [(1e6, 0.6), (0.5, 1e-5)])
def test_negative_binomial_with_a_million_claims(size, prob):
    with lattice.precise():
        q = 1 - Decimal(prob)
        arguments = {
            "a": q,
            "c": q * Decimal(size),
            "log_scale": Decimal(size) * Decimal(prob).ln(),
        }
    g = lattice.recurse(np.array([0.0, 1.0]), 1_000_000, **arguments)
    nodes = [640_000, 666_666, 700_000, 999_999]
    with mp.workdps(40):
        p = mp.mpf(prob)
        exact = [mp.binomial(size + m - 1, m) * p**size * (1 - p) ** m for m in nodes]
    assert_contract(g[nodes], np.array(exact), rtol=2e-11)


@given(series, series, st.floats(0, 1), st.floats(0, 5), st.integers(1, 700), st.integers(1, 3))
def test_small_cases_with_a_source(f, source, a, c, n, stride):
    f, source = (np.kron(x / max(1, x.sum()), np.eye(stride)[0]) for x in (f, source))
    a, c = round(a, 3) * 0.9, round(c, 3)
    arguments = {"a": a, "c": c, "start": source[0], "source": source}
    exact = decimal_recursion(f, n, **arguments)
    scale = max(Decimal(1), exact.max())
    computed = lattice.recurse(f, n, **arguments, log_scale=-math.log(scale))
    assert_contract(computed, exact / scale, rtol=1e-12)


@given(series, st.floats(0.01, 200), st.floats(0.001, 0.999))
def test_mass_stops_at_the_first_node_that_reaches_it(f, lam, mass):
    f = np.r_[0, f, 0.1] / (f.sum() + 0.1)
    g = lattice.recurse(f, 2**27, c=lam, log_scale=-lam, mass=mass)
    assert math.fsum(g[:-1]) < mass + 1e-14
    assert math.fsum(g) > mass - 1e-14
    assert_contract(g, long_recursion(f, len(g), c=lam, log_scale=-lam), rtol=1e-12)


def test_mass_out_of_reach_stops_when_only_zeros_follow():
    tracemalloc.start()
    g = lattice.recurse(np.array([0, 0, 0.5]), 2**27, c=2.0, log_scale=-2.0, mass=0.9)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert g.sum() == pytest.approx(math.exp(-1), rel=1e-14)
    assert 0 < g[-1] < 1e-290
    assert peak < 5e6


def test_a_long_silence_is_not_the_end():
    f = np.zeros(40_001)
    f[[39_999, 40_000]] = 0.5
    g = lattice.recurse(f, 2**27, c=1.0, log_scale=-1.0, mass=0.9)
    assert np.flatnonzero(g).tolist() == [0, 39_999, 40_000, 79_998, 79_999, 80_000]


@pytest.mark.parametrize("lam", [1e12, 1e100])
def test_enormous_mean_gives_zeros(lam):
    assert not lattice.recurse(np.array([0, 0.5, 0.5]), 300, c=lam, log_scale=-lam).any()


@given(series, st.floats(-0.3, 0.9), st.floats(0.1, 5), st.integers(1, 400))
def test_classical_solves_the_same_equation(f, a, c, n):
    f = f / max(1, f.sum())
    exact = decimal_recursion(f, n, a=a, c=c, start=0.5, source=-1e-3 * f).astype(float)
    computed = lattice.classical(f, n, a=a, c=c, start=0.5, source=-1e-3 * f)
    np.testing.assert_allclose(computed, exact, rtol=1e-9, atol=1e-13 * abs(exact).max())


def test_classical_stops_at_the_mass():
    g = lattice.classical(np.array([0, 1.0]), 2**27, a=0, c=200, start=math.exp(-200), mass=0.5)
    assert len(g) == 201  # the median of Poisson(200)


def test_a_first_result_loads_no_heavy_module():
    code = (
        "import sys, pyactuar; pyactuar.aggregateDist('recursive', 'poisson', [0, 1], lambda_=2);"
        "heavy = ['pandas', 'matplotlib', 'scipy.stats', 'scipy.special', 'scipy.linalg'];"
        "print([name for name in heavy if name in sys.modules]);"
        "import scipy.linalg; print(scipy.linalg.blas.dtrsv([[2.0]], [1.0]))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert printed.split() == ["[]", "[0.5]"]
