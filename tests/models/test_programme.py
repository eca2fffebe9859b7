import math
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
import scipy.special
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pyactuar import AccuracyWarning, Layer, Programme, compound, counts, distortions, severities
from tests.grids import oracles

SIZES, CHANCES = np.array([4.0, 12, 20, 48]), np.array([0.4, 0.3, 0.2, 0.1])
CLAIM = severities.Empirical(SIZES, CHANCES)


def split(total, layers, before=0.0, after=0.0, stop=None):
    """Apply the covers one by one. ``total(f)`` adds up f(claim) in each year."""
    gross = total(lambda x: x)
    parts = {"quota share before": before * gross}
    for name, layer in layers.items():
        y = total(lambda x, t=layer: np.clip((1 - before) * x - t.attachment, 0, t.limit))
        parts[name] = layer.share * np.clip(
            y - layer.aggregate_deductible, 0, layer.aggregate_limit
        )
    parts["quota share after"] = after * (gross - sum(parts.values()))
    if stop:
        net = gross - sum(parts.values())
        parts["stop loss"] = stop.share * np.clip(net - stop.attachment, 0, stop.limit)
    return parts, sum(parts.values()), gross - sum(parts.values())


def every_year(count):
    """Return how to add up over each possible year, and the years' probabilities."""
    numbers = np.indices((15, 14, 13, 12)).reshape(4, -1).T
    n = numbers.sum(axis=1)
    ways = scipy.special.gammaln(n + 1) - scipy.special.gammaln(numbers + 1).sum(axis=1)
    return lambda f: numbers @ f(SIZES), count.pmf(n) * np.exp(ways + numbers @ np.log(CHANCES))


TERMS = st.sampled_from(
    [
        {},
        {"reinstatements": 0},
        {"reinstatements": 1, "aggregate_deductible": 4, "share": 0.5},
        {"aggregate_deductible": 10},
        {"aggregate_limit": 6, "share": 0.75},
    ]
)


@settings(max_examples=7)
@given(
    count=st.sampled_from(
        [scipy.stats.poisson(0.8), scipy.stats.binom(4, 0.5), scipy.stats.nbinom(6, 0.93)]
    ),
    start=st.sampled_from([0, 2, 6]),
    terms=st.tuples(TERMS, TERMS, TERMS),
    shares=st.sampled_from([(0, 0), (0.25, 0), (0.5, 0.25)]),
    stop=st.sampled_from([None, Layer(8, 10), Layer(math.inf, 6, share=0.5)]),
)
def test_every_part_equals_an_enumeration(count, start, terms, shares, stop):
    ranges = (4, start), (8, start + 4), (16, start + 14)
    layers = {i: Layer(*ranges[i], **terms[i]) for i in range(3)}
    options = {"quota_share_before": shares[0], "quota_share_after": shares[1], "stop_loss": stop}
    tower = Programme(count, CLAIM, layers, **options)
    total, p = every_year(count)
    parts, ceded, retained = split(total, layers, *shares, stop)
    pairs = [(tower[name], parts[name]) for name in tower] + [(tower.retained, retained)]
    for part, x in pairs if stop else [*pairs, (tower.ceded, ceded)]:
        points = np.array([0, 3, 8, 12.1, 30])
        assert_allclose(part.sf(points), (x > points[:, None] + 1e-9) @ p, 1e-8, 1e-14)
        assert_allclose([part.mean(), part.var()], [x @ p, x**2 @ p - (x @ p) ** 2], 1e-7, 1e-13)
    table = tower.to_frame()
    for name, layer in layers.items():
        exhausted = (parts[name] >= layer.share * layer.aggregate_limit) @ p
        top = layer.attachment + layer.limit
        full = (total(lambda x, top=top: (1 - shares[0]) * x >= top) > 0) @ p
        chances = table.loc[name, ["p_attach", "p_exhaust", "p_full_claim"]]
        assert_allclose(chances, [(parts[name] > 0) @ p, exhausted, full], 1e-8, 1e-14)


def test_two_uniform_claims_equal_a_quadrature():
    layers = {
        "a": Layer(30, 10, reinstatements=0, aggregate_deductible=7, share=0.8),
        "b": Layer(40, 45, aggregate_limit=33),
    }
    stop = Layer(25, 50, share=0.6)
    tower = Programme(counts.Fixed(2), severities.Uniform(0, 100), layers)
    stopped = Programme(counts.Fixed(2), severities.Uniform(0, 100), layers, stop_loss=stop)
    x = (np.arange(700) + 0.5) / 7, (np.arange(800) + 0.5) / 8

    def total(f):
        return np.add.outer(f(x[0]), f(x[1])).ravel()

    exact = *split(total, layers)[1:], split(total, layers, stop=stop)[2]
    for part, y in zip((tower.ceded, tower.retained, stopped.retained), exact, strict=True):
        assert_allclose([part.mean(), part.std()], [y.mean(), y.std()], 2e-5)
        for d in 20, 45:
            assert part.stop_loss(d) == pytest.approx(np.maximum(y - d, 0).mean(), rel=1e-4)
        assert part.ppf(0.6) == pytest.approx(np.quantile(y, 0.6), rel=1e-3)
    assert tower.ceded.pmf(57) == pytest.approx((exact[0] > 57 - 1e-9).mean(), rel=5e-3)


def test_a_layer_that_pays_nothing_changes_nothing_in_the_far_tail():
    idle = Layer(9, 20, aggregate_deductible=900)
    layers = [Layer(8, 5, aggregate_deductible=3, aggregate_limit=16), idle]
    retained = Programme(counts.Poisson(2), severities.Exponential(0.1), layers).retained
    oracle = oracles.retained(2, 10, 5.0, 8.0, 3.0, 16.0)
    for level in 0.5, 1 - 1e-6:
        exact = oracle(level, retained.ppf(level))
        ours = retained.ppf(level), retained.expected_shortfall(level)
        assert_allclose(ours, exact[::2], 1e-4)


def test_premiums_when_every_claim_fills_the_layer():
    n = np.arange(60)
    g = distortions.ProportionalHazard(0.8)
    layer = Layer(30, 20, reinstatements=2, reinstatement_rates=[0.5, 1.25], share=0.4)
    tower = Programme(counts.Poisson(2), severities.Pareto1(2, 50), {"x": layer})
    tails = scipy.stats.poisson(2).sf(n[:3])
    for distortion, s in (None, tails), (g, tails**0.8):
        row = tower.to_frame(distortion).loc["x"]
        premium = 12 * s.sum() / (1 + s[:2] @ [0.5, 1.25])
        expected = [12 * tails.sum(), premium, premium * (tails[:2] @ [0.5, 1.25]), premium / 12]
        columns = ["expected_loss", "premium", "reinstatement_premium", "rate_on_line"]
        assert_allclose(row[columns], expected, 1e-6)


def test_claims_without_a_mean():
    N, X = counts.Poisson(3), severities.Pareto(0.5, 1)
    idle = Programme(N, X, Layer(2, 3, aggregate_deductible=200)).retained
    assert idle.mean() == math.inf
    assert idle.ppf(0.9) == pytest.approx(compound(N, X).ppf(0.9), rel=1e-4)
    capped = Programme(N, X, [Layer(2, 3, aggregate_deductible=200), Layer(math.inf, 99)])
    assert capped.retained.mean() == pytest.approx(3 * 2 * (10 - 1), rel=1e-7)
    assert capped.ceded.expected_shortfall(0.9) == math.inf


def test_a_stop_loss_alone_is_exact():
    # Given a claim, the total is exponential with mean 4.
    options = {"quota_share_before": 0.5, "stop_loss": Layer(3, 2, share=0.5)}
    tower = Programme(counts.Geometric(0.25), severities.Exponential(1), **options)
    gross = 4 * np.log(0.75 / np.array([0.5, 0.1, 1e-5]))
    ceded = gross / 2 + 0.5 * np.clip(gross / 2 - 2, 0, 3)
    assert_allclose(tower.ceded.isf([0.5, 0.1, 1e-5]), ceded, 1e-4)
    assert_allclose(tower.retained.isf([0.5, 0.1, 1e-5]), gross - ceded, 1e-4)
    assert tower.ceded.mean() == pytest.approx(1.5 + 0.75 * (np.exp(-1) - np.exp(-2.5)), rel=1e-4)
    assert tower.ceded.layer(1, 1).mean() == pytest.approx(tower.ceded.lev(2) - tower.ceded.lev(1))


def test_a_simulated_total_says_so_and_is_within_its_error():
    layers, stop = {"a": Layer(8, 6, reinstatements=1)}, Layer(30, 10)
    tower = Programme(counts.Poisson(1), CLAIM, layers, stop_loss=stop, simulations=100_000)
    with pytest.warns(AccuracyWarning, match="simulated from 100,000 years.*standard error"):
        ceded = tower.ceded
    total, p = every_year(scipy.stats.poisson(1))
    x = split(total, layers, stop=stop)[1]
    error = ceded.standard_error(lambda S: S.stop_loss(20))
    assert abs(ceded.stop_loss(20) - np.maximum(x - 20, 0) @ p) < 4 * error < 0.1
    assert ceded.mean() == pytest.approx(x @ p, rel=1e-9)
    assert pickle.loads(pickle.dumps(ceded)).ppf(0.9) == ceded.ppf(0.9)


def test_many_claims_in_a_layer_are_simulated():
    N, X = counts.NegativeBinomial(200, mu=150), severities.Pareto(1.5, 1)
    layer = Layer(0.01, 0.3, aggregate_deductible=1000)  # never reached
    with pytest.warns(AccuracyWarning, match="too many claims.*variance is infinite"):
        retained = Programme(N, X, layer, simulations=30_000).retained
    row, exact = retained.accuracy([0.5]).iloc[0], compound(N, X).median()
    assert abs(row["VaR"] - exact) < 4 * row["VaR_error"] < 0.01 * exact
    assert (retained.mean(), retained.var()) == (pytest.approx(300), math.inf)


def test_names_pickles_and_the_picture():
    layers = [Layer(0.2, 0.1, share=0.25), Layer(math.inf, 0.3)]
    tower = Programme(counts.Poisson(1), [0.5, 0.5], layers, quota_share_after=0.1)
    assert list(tower) == ["0.2 xs 0.1", "unlimited xs 0.3", "quota share after"]
    assert_allclose(tower.summary()["mean"], [0.5, 0.3875, 0.1125])
    assert pickle.loads(pickle.dumps(tower)) == tower
    assert pickle.loads(pickle.dumps(tower["0.2 xs 0.1"])).mean() == pytest.approx(0.025)
    with pytest.raises(ValueError, match="same loss"):
        tower["0.2 xs 0.1"] + tower.retained
    with pytest.raises(KeyError, match="no cover 'first'"):
        tower["first"]
    box = tower.plot(plt.Figure().subplots()).patches[1]
    assert_allclose([box.get_width(), box.get_y(), box.get_height()], [25, 0.1, 0.2])
    assert (
        repr(Layer(5, 1, reinstatements=2, share=0.5)) == "Layer(5, 1, share=0.5, reinstatements=2)"
    )


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: {"layers": {"a": Layer(10, 5), "b": Layer(5, 14)}}, "'a'.*15.*'b'.*14.*overlap"),
        (lambda: {"layers": [Layer(5), Layer(5)]}, "overlap"),
        (lambda: {"layers": Layer(1, share=80)}, "share=80"),
        (lambda: {"layers": Layer(1, share=-0.1)}, "share=-0.1"),
        (lambda: {"layers": [(10, 5)]}, "not a Layer"),
        (lambda: {"layers": {"stop loss": Layer(1)}}, "argument stop_loss"),
        (lambda: {"quota_share_after": 30}, "quota_share_after=30"),
        (lambda: {"stop_loss": 500}, "not a Layer"),
        (lambda: {"stop_loss": Layer(1, reinstatements=1)}, "year's total already"),
        (lambda: {"severity": severities.Normal(1, 1)}, "negative"),
    ],
)
def test_bad_terms(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Programme(**{"count": counts.Poisson(1), "severity": CLAIM, **make()})
