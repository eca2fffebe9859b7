"""The functions that ports use, against R."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyactuar import dgamma, rbase

X = np.array([10.0, 20, 30, 40])


def in_r(code, **values):
    import rpy2.robjects as ro

    scope = ro.r("new.env()")
    for name, value in values.items():
        scope[name] = ro.FloatVector(value)
    return list(ro.r["eval"](ro.r["parse"](text=f"suppressWarnings({{{code}}})"), scope))


@pytest.mark.r
@settings(max_examples=40)
@given(st.lists(st.integers(0, 7), min_size=1, max_size=4), st.sampled_from([1, -1]))
def test_indexing(index, sign):
    index = sign * np.array(index)
    np.testing.assert_array_equal(rbase.pick(X, index), in_r("x[i]", x=X, i=index))
    expected = in_r("x[i] <- 0.5; x", x=X, i=index)
    np.testing.assert_array_equal(rbase.put(X, index, 0.5), expected)


@pytest.mark.r
@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(-9999, 9999), st.integers(-9, 9)), min_size=1, max_size=3))
def test_numbers_as_text(parts):
    x = [float(f"{digits}e{power}") for digits, power in parts]
    assert rbase.as_character(x).tolist() == in_r("as.character(x)", x=x)
    assert rbase.format_values(x).tolist() == in_r("format(x)", x=x)


@pytest.mark.r
@pytest.mark.parametrize("right", [True, False])
@pytest.mark.parametrize("lowest", [True, False])
def test_cut_and_table(right, lowest):
    x, breaks = [0, 1, 1000, 1234.5, 5000, 6000], [0, 1000, 1234.5, 5000]
    code = f"table(cut(x, b, right = {int(right)} > 0, include.lowest = {int(lowest)} > 0))"
    found = rbase.table(rbase.cut(x, breaks, right=right, include_lowest=lowest))
    assert found.tolist() == in_r(code, x=x, b=breaks)
    assert list(found.index) == in_r(f"names({code})", x=x, b=breaks)


def test_optim_turns_back_from_invalid_parameters_and_gives_the_hessian():
    def likelihood(p):
        return np.sum(dgamma(X, 2, p["rate"], log=True))

    fit = rbase.optim(pd.Series({"rate": 5.0}), likelihood, maximize=True, hessian=True)
    rate = 2 / X.mean()
    assert fit.x["rate"] == pytest.approx(rate, rel=1e-6)
    assert fit.hessian.loc["rate", "rate"] == pytest.approx(-2 * X.size / rate**2, rel=1e-5)
