import math
import pickle

import numpy as np
import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st

from pyactuar import AccuracyWarning, ExcessOfLoss, compound, counts, severities

COUNTS = {
    "poisson": (counts.Poisson(1.5), scipy.stats.poisson(1.5).pmf(range(26))),
    "binomial": (counts.Binomial(7, 0.6), scipy.stats.binom(7, 0.6).pmf(range(8))),
    "negative": (counts.NegativeBinomial(2, 0.8), scipy.stats.nbinom(2, 0.8).pmf(range(28))),
}


def by_enumeration(count_pmf, f, limit, attachment, deductible, cover):
    """Follow the joint distribution of the gross loss and the loss in the layer, claim by claim."""
    size = len(count_pmf) * len(f)
    joint, current = np.zeros((2, size, size))
    current[0, 0] = 1
    for weight in count_pmf:
        joint += weight * current
        moves = [(x, int(np.clip(x - attachment, 0, limit))) for x in range(len(f))]
        current = sum(f[x] * np.roll(current, (x, y), axis=(0, 1)) for x, y in moves)
    gross, in_layer = np.nonzero(joint)
    ceded = np.clip(in_layer - deductible, 0, cover).astype(int)
    return [np.bincount(part, joint[gross, in_layer]) for part in (ceded, gross - ceded)]


@settings(max_examples=60)
@given(
    name=st.sampled_from(sorted(COUNTS)),
    weights=st.lists(st.integers(0, 5), min_size=2, max_size=7),
    limit=st.sampled_from([1, 2, 3, 9, math.inf]),
    attachment=st.integers(0, 4),
    deductible=st.sampled_from([0, 1, 4, 7]),
    cover=st.sampled_from([1, 3, 6, math.inf]),
)
def test_both_parts_equal_an_enumeration(name, weights, limit, attachment, deductible, cover):
    count, pmf = COUNTS[name]
    f = np.r_[weights, 1] / (sum(weights) + 1)
    terms = {"aggregate_deductible": deductible, "aggregate_limit": cover}
    treaty = ExcessOfLoss(count, f, limit, attachment, **terms, tol=1e-9)
    exact = by_enumeration(pmf, f, limit, attachment, deductible, cover)
    for part, expected in zip((treaty.ceded, treaty.retained), exact, strict=True):
        amounts = np.arange(len(expected))
        shown = amounts <= part.knots[-1]
        np.testing.assert_allclose(part.pmf(amounts[shown]), expected[shown], 1e-10, 1e-16)
        assert expected[~shown].sum() < 2e-9
        assert part.mean() == pytest.approx(amounts @ expected, rel=1e-9, abs=1e-13)
        assert part.moment(2) == pytest.approx(amounts**2 @ expected, rel=1e-6, abs=1e-7)


@pytest.mark.parametrize("count", [counts.Poisson(8), counts.NegativeBinomial(4, 1 / 3)])
@pytest.mark.slow
def test_continuous_treaty_agrees_with_a_simulation(count):
    rng = np.random.default_rng(1)
    years = 400_000
    numbers = rng.poisson(8 if isinstance(count, counts.Poisson) else rng.gamma(4, 2, years), years)
    claims, year = rng.lognormal(4, 0.8, numbers.sum()), np.repeat(np.arange(years), numbers)
    gross = np.bincount(year, claims, years)
    in_layer = np.bincount(year, np.clip(claims - 150, 0, 100), years)
    ceded = np.clip(in_layer - 25, 0, 300)
    restored = 0.5 * np.minimum(ceded, 100) + np.clip(ceded - 100, 0, 100)

    treaty = ExcessOfLoss(
        count,
        severities.Lognormal(4, 0.8),
        100,
        150,
        reinstatements=2,
        reinstatement_rates=[0.5, 1],
        aggregate_deductible=25,
    )
    for part, sample in (treaty.ceded, ceded), (treaty.retained, gross - ceded):
        points = np.quantile(sample, [0.6, 0.9, 0.995]) + 0.01
        observed = (sample[:, None] <= points).mean(axis=0)
        noise = np.sqrt(observed * (1 - observed) / years)
        assert (abs(part.cdf(points) - observed) <= 4 * noise + 1e-12).all()
        assert part.std() == pytest.approx(sample.std(), rel=0.01)
    assert treaty.premium == pytest.approx(ceded.mean() / (1 + restored.mean() / 100), rel=0.01)
    assert treaty.premium + treaty.reinstatement_premium == pytest.approx(treaty.ceded.mean())
    table = treaty.to_frame()
    assert table["mean"]["gross"] == pytest.approx(8 * math.exp(4.32), rel=1e-12)
    assert table["mean"].iloc[1:].sum() == pytest.approx(table["mean"]["gross"], rel=1e-9)
    lower, upper = treaty.retained.bounds(0.995)
    assert lower < table["VaR 99.5%"]["retained"] < upper


@pytest.mark.parametrize("reinstatements", [0, 1, 3, math.inf])
def test_premium_when_every_claim_uses_up_the_layer(reinstatements):
    n = np.arange(60)
    p = scipy.stats.poisson(2).pmf(n)
    paid, restored = np.minimum(n, reinstatements + 1) @ p, np.minimum(n, reinstatements) @ p
    treaty = ExcessOfLoss(
        counts.Poisson(2),
        severities.Pareto1(2, 50),
        30,
        20,
        reinstatements=reinstatements,
        reinstatement_rates=1.25,
    )
    assert treaty.premium == pytest.approx(30 * paid / (1 + 1.25 * restored), rel=1e-9)


def test_a_layer_of_claims_without_a_mean():
    treaty = ExcessOfLoss(counts.Poisson(3), severities.Pareto(0.5, 1), math.inf, 99)
    assert treaty.retained.mean() == pytest.approx(3 * 2 * (10 - 1), rel=1e-12)
    treaty = ExcessOfLoss(counts.Poisson(3), severities.Pareto(0.5, 1), 300, 99)
    assert treaty.premium == pytest.approx(3 * 2 * (20 - 10), rel=1e-12)
    assert treaty.ceded.pmf(0) == pytest.approx(math.exp(-0.3), rel=1e-3)


def test_stop_loss_premium_of_geometric_exponential():
    # Given a claim, the total is exponential with mean 1 / prob.
    S = compound(counts.Geometric(0.25), severities.Exponential(1))
    for d in (0, 3, 20):
        assert S.stop_loss(d) == pytest.approx(0.75 * 4 * math.exp(-d / 4), rel=1e-5)


def test_terms_off_the_lattice_warn():
    treaty = ExcessOfLoss(counts.Poisson(1), [0, 0.5, 0.5], 1, 0.7, reinstatements=1)
    with pytest.warns(AccuracyWarning, match="multiples of the step 1"):
        _ = treaty.retained


def test_pickles():
    treaty = ExcessOfLoss(counts.Poisson(1), [0, 0.5, 0.25, 0.25], 1, 1, reinstatements=1)
    copy = pickle.loads(pickle.dumps(treaty.retained))
    assert copy.sf(3) == treaty.retained.sf(3)
    assert "1 xs 1, aggregate limit 2" in repr(pickle.loads(pickle.dumps(treaty)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"limit": 0}, "limit=0"),
        ({"attachment": -1}, "attachment=-1"),
        ({"reinstatements": 1.5}, "reinstatements=1.5"),
        ({"reinstatements": 1, "aggregate_limit": 5}, "give one of them"),
        ({"reinstatements": 1, "limit": math.inf}, "finite limit"),
        ({"reinstatements": 3, "reinstatement_rates": [1, 1]}, "2 entries"),
        ({"reinstatements": 1, "reinstatement_rates": -1}, "reinstatement_rates=-1"),
        ({"reinstatement_rates": 1}, "needs reinstatements"),
        ({"severity": [0, 0.9]}, "sums to 0.9"),
    ],
)
def test_bad_terms(arguments, message):
    with pytest.raises(ValueError, match=message):
        ExcessOfLoss(**{"count": counts.Poisson(1), "severity": [0, 1], "limit": 1, **arguments})
