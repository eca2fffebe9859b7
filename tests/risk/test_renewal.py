"""ruin, against closed forms, the roots of Lundberg's equation in mpmath, and R."""

import math
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pyactuar import AccuracyWarning, plot, ruin
from r_compat._referee import _ruin as referee

ONE = {"rate": 1}


def by_roots(psi, u, survival=False):
    laws = ([v.tolist() for v in law.parameters.values()] for law in (psi.claims, psi.wait))
    return referee.ruin(*laws, psi.premium_rate, list(u), survival)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e12])
@pytest.mark.parametrize("loading", [1e-3, 0.25, 1e6])
def test_exponential_claims_in_any_unit_and_far_out(unit, loading):
    psi = ruin("e", {"rate": 1 / unit}, "e", {"rate": 7}, 7 * unit * (1 + loading))
    decay = np.array([0, 1, 50, 600])
    u = decay * unit * (1 + loading) / loading
    assert_allclose(psi(u), np.exp(-decay) / (1 + loading), rtol=1e-9)
    assert_allclose(psi.capital(psi(u[1:])), u[1:], rtol=1e-9)
    assert psi(0, survival=True) == pytest.approx(loading / (1 + loading), rel=1e-11)


def test_gerbers_mixture():
    psi, u = ruin("e", {"rate": [3, 7], "w": 0.5}, "e", {"rate": 3}), np.array([0, 1, 10, 500])
    assert_allclose(psi(u), (24 * np.exp(-1.0 * u) + np.exp(-6.0 * u)) / 35, rtol=1e-11)


erlangs = st.lists(
    st.tuples(st.integers(1, 2), st.floats(-4, 4), st.floats(0.01, 1)), min_size=1, max_size=2
).map(np.transpose)


@settings(max_examples=12)
@given(erlangs, erlangs, st.floats(-2, 2))
def test_mixtures_of_erlangs_of_any_scales(claims, wait, loading):
    laws = [{"shape": k, "scale": 10**s, "weights": w / w.sum()} for k, s, w in (claims, wait)]
    means = [law["shape"] * law["scale"] @ law["weights"] for law in laws]
    psi = ruin("E", laws[0], "E", laws[1], (1 + 10**loading) * means[0] / means[1])
    u = psi.capital(psi(0) * np.array([1, 0.3, 1e-5, 1e-200]))
    assert_allclose(psi(u), by_roots(psi, u), rtol=1e-9)


def test_phase_types_with_atoms_at_zero():
    claims = {"prob": [0.5, 0.3], "rates": [[-2, 1], [0.5, -1]]}
    psi = ruin("p", claims, "p", {"prob": [0.2, 0.5], "rates": [[-1, 1], [0, -3]]}, 4)
    u = [-1, 0, 3, 2000, math.inf, math.nan]
    assert_allclose(psi(u), by_roots(psi, u), rtol=1e-10)
    assert_allclose(psi(u, lower_tail=False), by_roots(psi, u, True), rtol=1e-10)


@pytest.mark.parametrize("premium", [0, 0.8, 1, 0.1 * 3 / 0.3])
def test_ruin_is_certain_without_a_loading(premium):
    psi = ruin("e", ONE, "E", {"shape": 3, "rate": 3}, premium)
    assert psi([0, 1e300]).tolist() == [1, 1] and psi(5, survival=True) == 0
    assert psi.capital([0.5, 1]).tolist() == [math.inf, 0]


def test_a_loading_that_is_mostly_rounding_gets_a_warning():
    with pytest.warns(AccuracyWarning, match="loading is only 1e-12"):
        ruin("e", ONE, "e", ONE, 1 + 1e-12)


@pytest.mark.r
def test_poisson_arrivals_agree_with_r(R):
    u = [0, 2, 30]
    claims = {"shape": [2, 4], "rate": [1, 3], "weights": [0.25, 0.75]}
    theirs = R('ruin("E",list(shape=c(2,4),rate=c(1,3),w=c(1,3)/4),"e",list(rate=2),4)(u)', u=u)
    assert_allclose(ruin("Erlang", claims, "exp", {"rate": 2}, 4)(u), theirs, rtol=1e-9)


@pytest.mark.r
@pytest.mark.r_fault
@pytest.mark.parametrize(
    ("call", "arguments", "u", "in_r", "right"),
    [
        (
            'e,"E",list(shape=2,rate=2),1.25',
            (ONE, "E", {"shape": 2, "rate": 2}, 1.25),
            20,
            0.6964,
            0.00406946,
        ),
        ('e,"e",e,.8', (ONE, "e", ONE, 0.8), 20, 185.5, 1),
        ('e,"e",e,1.25', (ONE, "e", ONE, 1.25), -1, 0.9771, 1),
        (
            'e,"E",list(shape=2,rate=2/1.01)',
            (ONE, "E", {"shape": 2, "rate": 2 / 1.01}),
            500,
            0.000486,
            0.00135136,
        ),
        (
            'list(rate=1e-6),"E",list(shape=2,rate=1.6e-6)',
            ({"rate": 1e-6}, "E", {"shape": 2, "rate": 1.6e-6}),
            0,
            0.6959,
            0.739853,
        ),
    ],
)
def test_faults_of_r(R, call, arguments, u, in_r, right):
    assert R(f'e <- list(rate=1); ruin("e",{call})({u})') == pytest.approx(in_r, rel=1e-3)
    psi = ruin("e", *arguments)
    assert psi(u) == pytest.approx(right, rel=4e-6)
    assert psi(u) == pytest.approx(by_roots(psi, [u])[0], rel=1e-10)


def test_plot_and_pickle():
    psi = ruin("e", ONE, "e", ONE, 1.25)
    x, y = plot(psi, from_=1, to=10, col="red").lines[0].get_data()
    assert (x[0], x[-1]) == (1, 10)
    assert_allclose(y, 0.8 * np.exp(-0.2 * x))
    assert psi.plot().lines[0].get_ydata()[-1] == pytest.approx(0.008)
    plt.close("all")
    assert pickle.loads(pickle.dumps(psi))(3) == psi(3)


@pytest.mark.parametrize(
    ("family", "parameters", "message"),
    [
        ("gamma", ONE, "claims='gamma' is unknown"),
        ("e", None, "par_claims=None is no dict"),
        ("e", {"mean": 1}, "'mean' is unknown"),
        ("e", {"rate": -1}, r"par_claims\['rate'\]=-1"),
        ("e", {"rate": [1, 2]}, "lacks 'weights'"),
        ("e", {"rate": [1, 2], "weights": [1, 1]}, "sum to 2"),
        ("e", {"rate": [1, 2, 3], "weights": [0.5, 0.5]}, "does not broadcast"),
        ("E", ONE, "lacks 'shape'"),
        ("E", {"shape": 2.5, "rate": 1}, "not a whole number"),
        ("E", {"shape": 2, "rate": 1, "scale": 1}, "one parameter twice"),
        ("E", {"shape": 1e9, "rate": 1}, "above the limit of 300"),
        ("p", {"prob": [1], "rates": [[1]]}, "not a matrix of transition rates"),
        ("p", {"prob": [0], "rates": [[-1]]}, "claims is always 0"),
    ],
)
def test_bad_input(family, parameters, message):
    with pytest.raises((TypeError, ValueError), match=message):
        ruin(family, parameters, "e", ONE)
