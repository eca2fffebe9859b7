"""Very many claims, very unlikely truncations, and long lattices."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyactuar import counts
from tests.counts import reference
from tests.counts.reference import mp, mpf
from tests.support import assert_contract

MILLION = [
    (counts.Poisson(1e6), lambda keep: reference.poisson(1e6 * keep)),
    (counts.Poisson(1e6).truncated(3), lambda keep: reference.poisson(1e6 * keep)),
    (counts.Binomial(3 * 10**6, 0.3), lambda keep: reference.binomial(3 * 10**6, mpf(0.3) * keep)),
    (counts.Binomial(10**6, 0.99), lambda keep: reference.binomial(10**6, mpf(0.99) * keep)),
    (counts.Binomial(10**15, 1e-9), lambda keep: reference.binomial(10**15, mpf(1e-9) * keep)),
    (
        counts.NegativeBinomial(3e6, 0.7),
        lambda keep: reference.negative_binomial(3e6, 1 / (1 + (1 / mpf(0.7) - 1) * keep)),
    ),
]


@pytest.mark.parametrize(("count", "thinned"), MILLION, ids=[repr(c) for c, _ in MILLION])
def test_a_million_claims(count, thinned):
    """Claims of 0 or 1 thin the count, which stays in its family."""
    f = np.array([1 - 0.9, 0.9])
    centre, spread = 0.9 * count.mean(), (0.81 * count.var() + 0.09 * count.mean()) ** 0.5
    n = (centre + spread * np.array([-35, -10, 0, 3, 35])).astype(int)
    exact = [float(thinned(mpf(0.9))(int(k))) for k in n]
    assert_contract(count._compound(f, n[-1] + 1)[n], exact)


def tail(pmf, n, direction):
    total = term = pmf(n)
    while term > 1e-18 * total and n + direction >= 0:
        n += direction
        total += (term := pmf(n))
    return float(mp.log(total))


@pytest.mark.parametrize(
    ("count", "pmf"),
    [
        (counts.Poisson(3), reference.poisson(3)),
        (counts.Poisson(2e4), reference.poisson(2e4)),
        (counts.Binomial(10**9, 1e-8), reference.binomial(10**9, 1e-8)),
        (counts.Binomial(20_000, 0.6), reference.binomial(20_000, 0.6)),
        (counts.NegativeBinomial(3000, 0.7), reference.negative_binomial(3000, 0.7)),
        (counts.ExtLog(3, 0.9), reference.ext_log(3, 0.9)),
    ],
    ids=lambda x: repr(x)[:40],
)
def test_logs_of_both_tails(count, pmf):
    for z in -60, -5, -1, 1, 5, 60, 1000:
        n = int(count.mean() + z * count.std())
        if count.support()[0] <= n < count.support()[1]:
            computed = count.logsf(n) if z > 0 else count.logcdf(n)
            exact = tail(pmf, n + 1, 1) if z > 0 else tail(pmf, n, -1)
            assert computed == pytest.approx(exact, rel=1e-13, abs=1e-12)
            assert count.logpmf(n) == pytest.approx(float(mp.log(pmf(n))), rel=1e-13)


@pytest.mark.parametrize(
    ("count", "k", "pmf"),
    [
        (counts.Poisson(3000), 1500, reference.poisson(3000)),
        (counts.Poisson(3000), 2950, reference.poisson(3000)),
        (counts.Poisson(3000), 5200, reference.poisson(3000)),
        (counts.Poisson(650), 1, reference.poisson(650)),
        (counts.Poisson(3000), 1, reference.poisson(3000)),
        (counts.Binomial(4000, 0.75), 2950, reference.binomial(4000, 0.75)),
        (counts.Binomial(4000, 0.75), 30, reference.binomial(4000, 0.75)),
    ],
    ids=lambda x: repr(x)[:40],
)
@pytest.mark.slow
def test_deep_truncation(count, k, pmf):
    kept = [pmf(n) * (n >= k) for n in range(6200)]
    total = reference.mp.fsum(kept)
    p = reference.extended([x / total for x in kept])
    n = np.arange(6200)
    for share in 1.0, 0.8:
        f = np.array([0, share])
        exact = p * np.longdouble(share) ** n
        # Where long double is double, a possible outcome must not underflow into an impossible one.
        exact[k : int(min(count.support()[1], 6200)) + 1] += 5e-324
        assert_contract(count.truncated(k)._compound(f, 6200), exact)
    exact = reference.compound(lambda j: mpf(str(p[j])), [0.5, 0.5], 3600, 6200) + 5e-324
    assert_contract(count.truncated(k)._compound(np.array([0.5, 0.5]), 3600), exact)


@pytest.mark.parametrize(
    ("count", "pmf"),
    [
        (counts.ExtNegBin(-4.5, 5, 0), lambda: reference.ext_neg_bin(-4.5, 5, 0)),
        (counts.ExtLog(3, 0.99), lambda: reference.ext_log(3, 0.99)),
        (counts.Binomial(30, 0.95), lambda: reference.binomial(30, 0.95)),
    ],
)
def test_long_lattice(count, pmf):
    f = np.append(np.zeros(150), 1 / np.arange(1.0, 1700) ** 2)
    f /= f.sum()
    assert_contract(count._compound(f, 5000), reference.compound(pmf(), f, 5000, 34))


@pytest.mark.parametrize("f", [[6e-4, 0.9], [0, 6e-4, 0.9]], ids=str)
@pytest.mark.parametrize(
    ("count", "pmf"),
    [
        (counts.ExtNegBin(-199.5, 200, 0.5), lambda: reference.ext_neg_bin(-199.5, 200, 0.5)),
        (
            counts.Poisson(260).truncated(200),
            lambda: reference.truncated(reference.poisson(260), 200),
        ),
        (
            counts.Binomial(300, 0.9).truncated(16),
            lambda: reference.truncated(reference.binomial(300, 0.9), 16),
        ),
    ],
)
def test_lower_tail_that_underflows_on_the_way(count, pmf, f):
    """200 claims, 100 of them small, are 1e59 times as likely as 100 small claims alone."""
    assert_contract(count._compound(np.array(f), 450), reference.compound(pmf(), f, 450, 500))


def test_negative_binomial_of_huge_size_is_poisson():
    count, n = counts.NegativeBinomial(1e300, mu=2), np.arange(100)
    p = reference.extended([reference.poisson(2)(k) for k in range(150)])
    assert_contract(count.cdf(n), np.cumsum(p)[:100])
    assert_contract(count.sf(n), np.cumsum(p[::-1])[::-1][1:101])


def test_rare_mode_far_past_a_run_of_zeros():
    events = counts.Mixture([counts.Poisson(1), counts.Poisson(2e4)], [1, 1e-14])
    count = counts.Nested(events, counts.Binomial(1, 0.5))
    assert_contract(count.sf([500]), [1e-14])
    assert_contract(count.pmf([10_000]), [1e-14 * float(reference.poisson(1e4)(10_000))])


@given(
    k=st.integers(1, 12),
    fraction=st.floats(1e-9, 1 - 1e-9),
    p=st.floats(0, 0.999),
    weights=st.lists(st.integers(0, 5), min_size=2, max_size=6).filter(lambda w: any(w[1:])),
)
def test_any_extended_negative_binomial(k, fraction, p, weights):
    f = np.array(weights) / (sum(weights) + weights[0])
    exact = reference.compound(reference.ext_neg_bin(fraction - k, k, p), f, 40, 220)
    assert_contract(counts.ExtNegBin(fraction - k, k, p)._compound(f, 40), exact)


@given(
    size=st.floats(0.01, 20), prob=st.floats(0.3, 0.999), k=st.integers(0, 30), f0=st.floats(0, 0.5)
)
def test_any_truncated_negative_binomial(size, prob, k, f0):
    f = np.array([f0, 0.25, 0, 0.25])
    pmf = reference.truncated(reference.negative_binomial(size, prob), k)
    count = counts.NegativeBinomial(size, prob).truncated(k)
    assert_contract(count._compound(f, 60), reference.compound(pmf, f, 60, 300))
