"""adjCoef, adjustment_coefficient and Lundberg's bound."""

import math
import pickle

import matplotlib.pyplot as plt
import mpmath
import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pyactuar import (
    AccuracyWarning,
    PyactuarWarning,
    adjCoef,
    adjustment_coefficient,
    lundberg_bound,
    mgfexp,
    mgfgamma,
    mgfinvgauss,
    plot,
    ruin_probability,
)
from pyactuar import severities as sev


@given(st.floats(-9, 12), st.floats(-2.5, 3), st.floats(0, 6))
def test_any_unit_and_any_bound(unit, loading, slack):
    mean, loading = 10**unit, 10**loading
    found = adjCoef(
        lambda r: 1 / (1 - mean * r),
        premium_rate=mean * (1 + loading),
        upper_bound=10**slack / mean,
    )
    assert found == pytest.approx(loading / (1 + loading) / mean, rel=1e-9)


@pytest.mark.parametrize("bound", [1, 1.08, 2.16, 50, math.inf])
@pytest.mark.parametrize("c", [3, 1e4])
def test_a_formula_that_is_positive_again_beyond_its_pole(c, bound):
    root = (2 * c - 1 - math.sqrt(4 * c + 1)) / (2 * c)
    assert adjCoef(lambda r: (1 - r) ** -2, premium_rate=c, upper_bound=bound) == pytest.approx(
        root
    )


@pytest.mark.r
@pytest.mark.r_fault
@pytest.mark.parametrize(("rate", "bound", "in_r"), [(1, 5, 5), (1e-8, 1e-8, 3.82e-9)])
def test_faults_of_r(R, rate, bound, in_r):
    theirs = R(f"adjCoef(mgfexp(x, {rate}), , {1.25 / rate}, {bound})")
    assert theirs == pytest.approx(in_r, rel=1e-3)
    ours = adjCoef(lambda r: mgfexp(r, rate), premium_rate=1.25 / rate, upper_bound=bound)
    assert ours == pytest.approx(0.2 * rate, rel=1e-12)


def test_proportional_reinsurance():
    terms = {"upper_bound": 1, "reinsurance": "prop", "from": 0, "to": 1, "n": 11}
    first = adjCoef(lambda r, a: mgfexp(r * a), premium_rate=lambda a: 1.3 * a - 0.1, **terms)
    second = adjCoef(h=lambda r, a: 1 / ((1 - a * r) * (1 + r * (1.3 * a - 0.1))), **terms)
    a = np.linspace(0.4, 1, 7)
    for curve in first, second, pickle.loads(pickle.dumps(first)):
        assert_allclose(curve(a), 1 / a - 1 / (1.3 * a - 0.1), rtol=1e-11)
        assert curve([0, 0.3]).tolist() == [0, 0]
    assert first(0.45) == pytest.approx((first(0.4) + first(0.5)) / 2)
    with pytest.warns(PyactuarWarning, match="outside those computed"):
        assert first(2) == first(1)
    assert_allclose(plot(first).lines[0].get_xydata(), first.to_frame())
    plt.close("all")


def test_excess_of_loss_agrees_with_the_coefficient_of_the_claims_kept():
    def mgf(r, limit):
        return (1 - r * math.exp((r - 1) * limit)) / (1 - r)

    def premium(limit):
        return 1.2 - 1.3 * math.exp(-limit)

    curve = adjCoef(mgf, mgfexp, premium, 0.9, None, "excess", 1, 5, 3)
    for limit, coefficient in curve.to_frame().to_numpy():
        kept = sev.Exponential(1).layer(limit)
        direct = adjustment_coefficient(kept, premium(limit) / kept.mean() - 1)
        assert coefficient == pytest.approx(direct, rel=1e-10)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"premium_rate": 1}, "ruin is certain"),
        ({"premium_rate": 0.5}, "ruin is certain"),
        ({"mgf_claim": lambda r: (math.exp(r) - 1) / r, "premium_rate": 0.4}, "ruin is certain"),
        ({"upper_bound": 0.1}, "no root up to upper_bound=0.1"),
        ({"mgf_claim": lambda r: mgfinvgauss(r, 0.1, 0.001)}, "mgf ends, at 0.05"),
        ({"mgf_claim": lambda r: math.inf}, "Heavy-tailed"),
        ({"mgf_claim": lambda r: 2 / (1 - r)}, "does not tend to 1"),
        ({"mgf_claim": lambda r: mgfgamma(r, -1)}, "shape=-1"),
        ({"mgf_claim": mgfgamma}, "mgf_claim has the wrong arguments"),
        ({"mgf_claim": None}, "mgf_claim is missing"),
        ({"upper_bound": None}, "upper_bound is missing"),
        ({"reinsurance": "p"}, "premium_rate=1.25 is not a function"),
        ({"reinsurance": "p", "premium_rate": abs}, "from_ or to is missing"),
        (
            {"mgf_claim": lambda r, a: 1 / (1 - a * r), "premium_rate": lambda a: a / 2}
            | {"reinsurance": "p", "from_": 0.5, "to": 1, "n": 3},
            "At no retention",
        ),
    ],
)
def test_a_missing_root_and_bad_input(arguments, message):
    usual = {"mgf_claim": lambda r, y=1: 1 / (1 - r), "premium_rate": 1.25, "upper_bound": 10}
    with pytest.raises((TypeError, ValueError), match=message):
        adjCoef(**usual | arguments)


def test_a_tiny_loading():
    with pytest.warns(AccuracyWarning, match="correct digits"):
        adjCoef(lambda r: 1 / (1 - r), premium_rate=1.00001, upper_bound=1)
    assert adjustment_coefficient(sev.Exponential(1), 1e-12) == pytest.approx(1e-12, rel=1e-10)


@pytest.mark.parametrize(
    ("claim", "mgf"),
    [
        (sev.Gamma(0.01, 1e-6), lambda r: (1 - 1e6 * r) ** -0.01),
        (sev.Uniform(1, 2), lambda r: (mpmath.exp(2 * r) - mpmath.exp(r)) / r),
        (sev.Beta(0.3, 0.3), lambda r: mpmath.hyp1f1(0.3, 0.6, r)),
        (
            sev.Empirical([0, 1, 2], [0.5, 0.3, 0.2]),
            lambda r: 0.5 + 0.3 * mpmath.exp(r) + 0.2 * mpmath.exp(2 * r),
        ),
        (scipy.stats.poisson(3), lambda r: mpmath.exp(3 * mpmath.expm1(r))),
        (
            sev.Mixture([sev.Exponential(1), sev.Exponential(1e-4)], [1 - 1e-6, 1e-6]),
            lambda r: (1 - mpmath.mpf(1e-6)) / (1 - r) + 1e-6 / (1 - 1e4 * r),
        ),
    ],
)
@pytest.mark.parametrize("loading", [0.1, 5])
def test_the_coefficient_of_a_severity(claim, mgf, loading):
    found = adjustment_coefficient(claim, loading)
    with mpmath.workdps(30):
        below, above = (
            mgf(r) - 1 - (1 + loading) * claim.mean() * r
            for r in (mpmath.mpf(found) * (1 + side) for side in (-1e-7, 1e-7))
        )
    assert below < 0 < above


@pytest.mark.parametrize(
    "claim",
    [
        sev.Pareto(30, 1),
        sev.Lognormal(0, 0.1),
        sev.Weibull(0.99),
        sev.Pareto(3, 1).retained(9, 1),
        scipy.stats.zipf(4),
    ],
)
def test_heavy_tails_have_no_coefficient(claim):
    with pytest.raises(ValueError, match="heavy tail"):
        lundberg_bound(1, claim, 0.2)


def test_the_bound_holds_and_has_the_right_slope():
    kept, u = sev.Pareto(1.5, 1).layer(20), np.array([0, 10, 300, 400])
    ratio = ruin_probability(u, kept, 0.2) / lundberg_bound(u, kept, 0.2)
    assert ratio.max() < 1 and ratio[3] == pytest.approx(ratio[2], rel=2e-4)
    assert lundberg_bound([-1, 5], kept, 0).tolist() == [1, 1]
    with pytest.raises(ValueError, match="mgf ends before the root"):
        adjustment_coefficient(sev.InverseGaussian(1, 0.01), 2)


def test_a_count_whose_tail_underflows_before_it_stops_mattering():
    claim = scipy.stats.logser(0.5)
    r = adjustment_coefficient(claim, 2)
    assert math.log1p(-math.exp(r) / 2) / math.log(0.5) == pytest.approx(1 + 3 * claim.mean() * r)
    with pytest.warns(AccuracyWarning, match="too small to compute"):
        adjustment_coefficient(claim, 50)
