"""`expect`, `price` and calibration, against closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from pyactuar import compound, counts, distortions, severities

# P(S > x) = 0.8 exp(-x / 500)
GEOMETRIC = compound(counts.Geometric(0.2), severities.Exponential(0.01))
FAMILIES = [
    distortions.Wang(0.4),
    distortions.ProportionalHazard(0.3),
    distortions.DualPower(2.5),
    distortions.TVaR(0.99),
    distortions.CostOfCapital(0.1, level=0.995),
]


def one(claim):
    return compound(counts.Binomial(1, 1.0), claim)


@pytest.mark.parametrize(
    ("f", "right"),
    [
        (lambda x: x**3, 0.8 * 6 * 500**3),
        (lambda x: math.exp(x / 1000), 0.2 + 0.8 * 2),
        (lambda x: x > 777, 0.8 * math.exp(-777 / 500)),
        (lambda x: max(x - 5000, 0), 400 * math.exp(-10)),
    ],
)
def test_expectations(f, right):
    assert GEOMETRIC.expect(f) == pytest.approx(right, rel=1e-4)


def test_an_expectation_of_a_count():
    assert counts.Poisson(3).expect(lambda n: 0.5**n) == pytest.approx(math.exp(-1.5), rel=1e-9)


@pytest.mark.parametrize("g", [*FAMILIES, np.sqrt], ids=repr)
def test_prices_are_the_integral_of_the_distorted_tail(g):
    right = integrate.quad(lambda x: g(0.8 * math.exp(-x / 500)), 0, 1e5, points=[2191, 2538])[0]
    assert GEOMETRIC.price(g) == pytest.approx(right, rel=1e-4)


@pytest.mark.parametrize("kind", [one, lambda claim: claim], ids=["result", "severity"])
def test_heavy_tails(kind):
    loss = kind(severities.Pareto(2.5, 1000))
    assert loss.price(distortions.ProportionalHazard(0.5)) == pytest.approx(4000, rel=1e-4)
    assert loss.price(distortions.ProportionalHazard(0.4)) == math.inf
    assert loss.expect(lambda x: x**3) == math.inf
    assert loss.price(distortions.CostOfCapital(0.1)) == math.inf
    wang = kind(severities.Lognormal(8, 2)).price(distortions.Wang(0.5))
    assert wang == pytest.approx(math.exp(8 + 1 + 2), rel=1e-4)


def test_a_price_of_a_loss_that_can_be_negative():
    price = severities.Normal(-10, 20).price(distortions.Wang(0.3))
    assert price == pytest.approx(-4, rel=1e-6)


def test_a_price_of_atoms():
    right = (stats.poisson.sf(np.arange(200), 3) ** 0.5).sum() * 250
    S = compound(counts.Poisson(3), severities.Empirical([250]))
    assert S.price(distortions.ProportionalHazard(0.5)) == pytest.approx(right, rel=1e-6)


@pytest.mark.parametrize("g", FAMILIES[:4], ids=repr)
def test_calibration_finds_the_distortion(g):
    found = type(g).calibrate(GEOMETRIC, GEOMETRIC.price(g))
    assert found.parameters == pytest.approx(g.parameters, rel=1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: distortions.Wang.calibrate(GEOMETRIC, 100), "premium=100 is below"),
        (lambda: distortions.Wang.calibrate(severities.Uniform(0, 1), 2), "No Wang gives"),
        (lambda: distortions.ProportionalHazard(2), "a=2"),
        (lambda: GEOMETRIC.price(lambda s: 1 - s), "distortion"),
        (lambda: GEOMETRIC.expect(lambda x: np.log(x - 5)), "f is NaN"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
