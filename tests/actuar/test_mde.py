"""Minimum distance estimation, against R's search when that starts at the answer."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import pyactuar as pa
from pyactuar import PyactuarWarning, gdental, grouped_data, mde

X = np.array([100, 300, 800, 2000, 7000.0])


@pytest.mark.r
@pytest.mark.parametrize("measure", ["CvM", "chi-square", "LAS"])
def test_each_measure_has_rs_minimum(R, measure):
    name = "levlnorm" if measure == "LAS" else "plnorm"
    fit = mde(gdental, getattr(pa, name), {"meanlog": 0, "sdlog": 1}, measure)
    theirs = R(
        f"f <- mde(gdental, {name}, list(meanlog = 5, sdlog = 1), m); c(f$estimate, f$distance)",
        m=measure,
    )
    assert_allclose([*fit.estimate, fit.distance], theirs, rtol=1e-3)
    assert fit.distance <= theirs[-1] * (1 + 1e-12)


@pytest.mark.parametrize("unit", [1e-8, 1, 1e9])
def test_the_minimum_is_found_in_any_unit(unit):
    gamma = mde(X * unit, pa.pgamma, {"shape": 1, "scale": 5000}).estimate
    assert_allclose(gamma, [0.525247, 2161.37 * unit], rtol=5e-6)
    assert_allclose(mde(X * unit, pa.pexp, {"rate": 1}).estimate, 0.00122248 / unit, rtol=5e-6)


def test_exact_counts_give_back_their_model_with_a_parameter_held():
    edges = np.array([0, 1e5, 3e5, 1e6, np.inf])
    g = grouped_data(edges, 1000 * np.diff(1 - np.exp(-((edges / 4e5) ** 0.7))))

    def own(x, a, b, power):
        return 1 - np.exp(-((x / b) ** (a * power)))

    assert_allclose(mde(g, own, {"a": 1, "b": 1}, "chi", power=2).estimate, [0.35, 4e5], rtol=1e-6)


def test_a_minimum_at_a_limit_warns():
    with pytest.warns(PyactuarWarning, match="no clear minimum"):
        mde(np.arange(10.0, 20), pa.ppareto, {"shape": 2, "scale": 10})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((X, pa.pexp, {"rate": 1}, "LAS"), "limited expected value"),
        ((X, pa.dexp, {"rate": 1}), "no cdf"),
        ((X, pa.pexp, {"rate": 1}, "chi-square"), "grouped"),
        ((grouped_data([0, 1, 2, 3], [1, 0, 1]), pa.pexp, {"rate": 1}, "chi-square"), "empty"),
        ((X, pa.pexp, {"rate": 1}, "CvM", [1, 2]), "weights"),
    ],
)
def test_bad_calls_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        mde(*arguments)
