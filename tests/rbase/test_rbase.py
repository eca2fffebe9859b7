"""seq, ecdf, stepfun and sample quantiles against live R."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pyactuar import aggregateDist, discretize, plot, summary
from pyactuar.rbase import diffinv, ecdf, knots, quantile, seq, stepfun

SEQUENCES = [
    {"from": 0, "to": 1, "by": 0.1},
    {"from": 0, "to": 0.3, "by": 0.1},
    {"from": 10, "to": -3, "by": -2.5},
    {"from": 1e-9, "to": 7e-9, "by": 1e-9},
    {"from": 2.5, "to": 7},
    {"from": 5, "to": 1},
    {"from": 1, "to": 2.99999999},
    {"from": 1, "to": 1, "by": 0},
    {"from": 0},
    {"from": 4.5},
    {"to": 3},
    {"from": 2, "by": -0.5},
    {"from": 1, "to": 10, "length.out": 2.5},
    {"from": 0.1, "to": 0.9, "length.out": 7},
    {"from": 3, "to": 9, "length.out": 1},
    {"to": 3, "length.out": 5},
    {"to": 3, "by": 0.1, "length.out": 5},
    {"from": 3, "by": 0.1, "length.out": 5},
    {"by": 2, "length.out": 3},
    {"length.out": 4},
    {"length.out": 0},
]


@pytest.mark.r
@pytest.mark.parametrize("given", SEQUENCES, ids=str)
def test_seq_is_rs(R, given):
    code = ", ".join(f"{name}={value!r}" for name, value in given.items())
    assert_array_equal(seq(**given), R(f"seq({code})"))


def test_seq_counts_a_vector():
    assert seq([7, 8, 9]).tolist() == seq(along_with="abc").tolist() == [1, 2, 3]


@pytest.mark.r
@pytest.mark.parametrize("type", range(1, 10))
def test_sample_quantiles_are_rs(R, type):
    q = np.arange(101) / 100
    for n in 1, 2, 5, 10, 49, 100:
        x = np.random.default_rng(n).lognormal(size=n).round(2)
        expected = R(f"quantile(x, q, type={type})", x=x, q=q)
        assert_allclose(quantile(x, q, type=type), expected, rtol=1e-13)
        assert_allclose(quantile(ecdf(x), q, type=type), expected, rtol=1e-13)


@pytest.mark.r
@pytest.mark.parametrize("right", [False, True])
@pytest.mark.parametrize("f", [0, 0.3, 1])
def test_stepfun_is_rs(R, f, right):
    x, y, at = [1, 2, 4], [3, 1, 7, 20], np.arange(-1, 11) / 2
    expected = R(f"stepfun(x, y, f={f}, right={str(right).upper()})(at)", x=x, y=y, at=at)
    assert_allclose(stepfun(x, y, f, right=right)(at), expected, rtol=1e-15)


@pytest.mark.r
def test_ecdf_is_rs(R):
    x, at = [5, 1, 2, np.nan, 2], [-np.inf, 1, 1.5, 2, np.nan, 5, np.inf]
    Fn = ecdf(x)
    assert_array_equal(Fn(at), R("ecdf(x)(at)", x=x, at=at))
    assert_array_equal(knots(Fn), R("knots(ecdf(x))", x=x))
    assert_allclose(summary(Fn), R("as.numeric(summary(ecdf(x)))", x=x))
    expected = R("Fn <- ecdf(x); discretize(Fn(x), 0, 6, 1, method='lower')", x=x)
    assert_allclose(discretize(Fn, 0, 6, 1, method="lower"), expected)


def test_a_step_function_is_drawn_and_pickled():
    import matplotlib.pyplot as plt

    F = stepfun([1, 2], diffinv([0.4, 0.6]))
    ax = plot(F, xlim=(0, 3), col="red", main="Lower")
    assert ax.lines[0].get_xydata().tolist() == [[0, 0], [1, 0], [1, 0.4], [2, 0.4], [2, 1], [3, 1]]
    assert ax.get_title() == "Lower"
    plt.close("all")
    for function in F, ecdf([1, 2, 2]):
        assert pickle.loads(pickle.dumps(function)) == function


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: seq(1, 5, -1), "positive step"),
        (lambda: seq(1, 5, 1, 5), "leave one"),
        (lambda: seq(0, 1, 1e-12), "limit"),
        (lambda: seq(0, np.inf), "to=inf"),
        (lambda: stepfun([2, 1], [1, 2, 3]), "sort"),
        (lambda: stepfun([1, 2], [1, 2]), "one more"),
        (lambda: ecdf([np.nan]), "no values"),
        (lambda: quantile([1, np.nan]), "na_rm"),
        (lambda: quantile([1, 2], type=10), "type=10"),
        (lambda: quantile(aggregateDist("normal", moments=[1, 1]), type=1), "only to a sample"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
