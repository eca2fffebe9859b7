"""The referee against R where R is right, so that its definitions are known to be the same ones."""

import inspect
import math

import numpy as np
import pytest
import scipy.stats

import pyactuar
from r_compat._referee import _compound, _functions, _laws
from r_compat._referee._counts import Count
from r_compat._spelling import r_name

VALUES = {
    **{"shape": 3.5, "shape1": 2.5, "shape2": 1.5, "shape3": 1.2, "scale": 4.0, "min": 0.25},
    **{"max": 3.0, "alpha": 1.0, "shapelog": 2.0, "ratelog": 3.0, "df": 3.0, "ncp": 1.5},
    **{"mean": 1.5, "sd": 2.0, "meanlog": 0.5, "sdlog": 0.7},
    **{"lambda_": 2.5, "size": 6.0, "prob": 0.4, "p0": 0.15},
}
COUNTS = ["pois", "binom", "nbinom", "geom", "logarithmic", "poisinvgauss", "ztbinom", "zmnbinom"]


@pytest.mark.r
@pytest.mark.parametrize("family", [*sorted(set(_laws._FAMILIES) - {"phtype"}), *COUNTS])
def test_each_family(R, family):
    known = inspect.signature(getattr(pyactuar, "p" + family)).parameters
    values = {r_name(name): VALUES[name] for name in known if name in VALUES}
    x = 0.6 if family in ("beta", "unif") else 2.0
    points = {"d": ("x", x), "p": ("q", x), "q": ("p", 0.7), "lev": ("limit", x), "m": ("order", 1)}
    for kind, (first, at) in points.items():
        if kind in ("lev", "m"):
            values.pop("ncp", None)
        if not hasattr(pyactuar, kind + family) or (kind, family) == ("m", "invexp"):
            continue
        given = {first: at, **values, **({"order": 1} if kind == "lev" else {})}
        expected = R(f"{kind}{family}({', '.join(f'{k} = {k}' for k in given)})", **given)[0]
        found = _functions.evaluate(
            kind + family, given, expected * (1 + 1e-5 * (family not in COUNTS))
        )
        assert found == pytest.approx(expected, rel=1e-7), kind


def test_phase_type_and_generating_functions():
    erlang = {"prob": [1.0, 0.0], "rates": [[-2.0, 2.0], [0.0, -2.0]]}
    found = _functions.evaluate("pphtype", {"q": 1.5, **erlang})
    assert found == pytest.approx(scipy.stats.gamma(2, scale=0.5).cdf(1.5))
    assert _functions.evaluate("mgfgamma", {"t": 1, "shape": 2, "rate": 2}) == pytest.approx(4)
    assert _functions.evaluate("mgfnorm", {"t": 2, "log": True}) == pytest.approx(2)


def test_a_wrong_quantile_or_an_unknown_function_is_not_confirmed():
    assert math.isnan(_functions.evaluate("qexp", {"p": 0.5}, guess=0.8))
    assert math.isnan(_functions.evaluate("qpois", {"p": 0.5, "lambda": 3}, guess=4))
    assert math.isnan(_functions.evaluate("pcauchy", {"q": 0.5}))


@pytest.mark.parametrize("nodes", [30, 3000])
def test_a_thinned_poisson_in_either_arithmetic(nodes):
    found = _compound.compound(Count("poisson", {"lambda": nodes / 2}), np.array([0.5, 0.5]), nodes)
    exact = scipy.stats.poisson(nodes / 4).pmf(np.arange(nodes))
    np.testing.assert_allclose(found, exact, rtol=1e-10, atol=1e-290)


def test_nodes_that_cost_too_much_are_nan_and_the_rest_are_right():
    found = _compound.compound(Count("poisson", {"lambda": 80}), np.array([0.5, 0.5]), 900, 2e-5)
    known = ~np.isnan(found)
    assert 0 < known.sum() < 900
    np.testing.assert_allclose(found[known], scipy.stats.poisson(40).pmf(np.flatnonzero(known)))
