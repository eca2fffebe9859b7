import pickle
import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
import scipy.integrate
import scipy.stats
from numpy.testing import assert_allclose, assert_array_equal

from pyactuar.results import (
    EmpiricalDistribution,
    LatticeDistribution,
    NormalApproximation,
    NormalPowerApproximation,
)
from tests.results.models import poisson


def test_normal_matches_scipy():
    S, law = NormalApproximation(200, 400), scipy.stats.norm(200, 20)
    x = np.array([-np.inf, -300, 150, 200, 260, 800, np.inf])
    q = np.array([0, 1e-200, 0.3, 0.99, 1])
    for name, at in [("cdf", x), ("sf", x), ("pdf", x), ("ppf", q), ("isf", q)]:
        assert_allclose(getattr(S, name)(at), getattr(law, name)(at), rtol=1e-12)
    assert S.moment(5) == pytest.approx(law.moment(5))
    assert S.lev(210) == pytest.approx(law.expect(lambda x: min(x, 210)))
    assert_allclose(S.stop_loss([-np.inf, -1000, np.inf]), [np.inf, 1200, 0])
    assert scipy.stats.kstest(S.rvs(2000, seed=1), law.cdf).pvalue > 0.01


def test_normal_without_variance_is_a_constant():
    S = NormalApproximation(5, 0)
    assert_array_equal(S.cdf([4, 5]), [0, 1])
    assert (S.ppf(0.99), S.pmf(5), S.stop_loss(3), S.expected_shortfall(0.9)) == (5, 1, 2, 5)


@pytest.mark.parametrize("skewness", [-0.2, 0, 1e-12, 0.8])
def test_normal_power_is_consistent_with_its_quantiles(skewness):
    S = NormalPowerApproximation(200, 400, skewness)
    z = np.array([0.7, 2, 6])
    x = 200 + 20 * (z + skewness * (z**2 - 1) / 6)
    assert_allclose(S.sf(x), scipy.stats.norm.sf(z), rtol=1e-11)
    assert_allclose(S.isf(scipy.stats.norm.sf(z)), x, rtol=1e-12)
    assert S.stop_loss(230) == pytest.approx(scipy.integrate.quad(S.sf, 230, 340)[0], rel=1e-3)
    assert S.expected_shortfall(0.9) == pytest.approx(10 * scipy.integrate.quad(S.isf, 0, 0.1)[0])
    assert S.pdf(230) == pytest.approx((S.cdf(230.001) - S.cdf(229.999)) / 0.002)
    assert np.isnan([S.cdf(200), S.ppf(0.5)]).all()


def test_sample_quantiles_are_order_statistics():
    sample = np.random.default_rng(1).normal(size=1000)
    S = pickle.loads(pickle.dumps(EmpiricalDistribution(sample)))
    assert_array_equal(S.ppf(np.arange(1, 1001) / 1000), np.sort(sample))
    assert S.expected_shortfall(0.9) == pytest.approx(np.sort(sample)[900:].mean())
    assert S.lev(0.2) == pytest.approx(np.minimum(sample, 0.2).mean())
    assert EmpiricalDistribution([0.1 + 0.2, 0.3]).pmf(0.3) == 1


RESULTS = {
    "short": lambda: poisson(3),
    "long": lambda: poisson(5000),
    "constant": lambda: LatticeDistribution([1], label="<b>"),
    "layer": lambda: poisson(3).layer(2.5, 1),
    "sample": lambda: EmpiricalDistribution([1, 2, 2]),
    "normal": lambda: NormalApproximation(0, 1),
    "npower": lambda: NormalPowerApproximation(0, 1, 0.5),
}


@pytest.mark.parametrize("name", RESULTS)
def test_views_show_the_distribution(name):
    S = RESULTS[name]()
    frame = S.to_frame()
    assert_allclose(frame["cdf"] + frame["sf"], 1, rtol=1e-9)
    assert len(repr(S)) < 130
    shown = re.search(r"90%</td><td[^>]*>([^< ]+)", S._repr_html_())[1]
    assert float(shown.replace(",", "")) == pytest.approx(S.ppf(0.9), rel=1e-5)
    assert "<b>" not in S._repr_html_()
    figure, axes = plt.subplots(1, 3)
    for ax, kind in zip(axes, ("cdf", "pmf", "sf"), strict=True):
        assert S.plot(ax, kind=kind, label="S") is ax
        x, y = ax.lines[0].get_data()
        method = S.pdf if kind == "pmf" and hasattr(S, "pdf") else getattr(S, kind)
        assert_allclose(np.nan_to_num(y), method(x), atol=1e-7)
    plt.close(figure)
