"""Foreign "continuous" distributions whose cdf jumps."""

import math

import numpy as np
import pytest
from scipy import stats

from pyactuar.severities import Empirical, Exponential
from pyactuar.severities._base import as_severity
from pyactuar.severities._discretize import to_lattice


def custom(cdf, a, b, **methods):
    methods = {name: staticmethod(f) for name, f in {"_cdf": cdf, **methods}.items()}
    return type("Custom", (stats.rv_continuous,), methods)(a=a, b=b)


def atoms(severity):
    parts = [(w, p) for w, p in severity._components(math.inf) if isinstance(p, Empirical)]
    return {part.mean(): weight for weight, part in parts}


@pytest.mark.parametrize("scale", [1, 0.3, 1e6])
@pytest.mark.parametrize(
    ("cdf", "expected", "mean"),
    [
        (lambda x: np.where(x >= 1, 1, 0.8 * x), {1: 0.2}, 0.6),
        (lambda x: 0.25 + 0.75 * x, {0: 0.25}, 0.375),
        (lambda x: 0.5 * x + 0.5 * (x >= 0.3), {0.3: 0.5}, 0.4),
        (lambda x: 0.5 * x + 0.5 * (x > 0.3), {0.3: 0.5}, 0.4),
        (
            lambda x: 0.1 + 0.6 * x**2 + 1e-6 * (x >= 0.7),
            {0: 0.1, 0.7: 1e-6, 1: 0.299999},
            0.6999997,
        ),
        (lambda x: np.floor(16 * x) / 16, {k / 16: 1 / 16 for k in range(1, 17)}, 17 / 32),
    ],
)
def test_atoms_and_mean(cdf, expected, mean, scale):
    claim = as_severity(custom(cdf, 0, 1)(scale=scale))
    found = atoms(claim)
    assert list(found) == pytest.approx([x * scale for x in expected], rel=1e-15)
    assert list(found.values()) == pytest.approx(list(expected.values()), rel=1e-8)
    assert claim.pmf([x * scale for x in expected]) == pytest.approx(list(found.values()))
    assert claim.mean() == pytest.approx(mean * scale, rel=1e-12)


@pytest.mark.parametrize("density", [{}, {"_pdf": lambda x: 0.7 * np.exp(-x / 1000) / 1000}])
@pytest.mark.parametrize("top", [5000, math.inf])
def test_against_the_same_policy_built_here(density, top):
    claim = as_severity(custom(lambda x: 1 - 0.7 * np.exp(-x / 1000), 0, top, **density))
    same = Exponential(0.001).layer(top, -1000 * math.log(0.7))
    assert (claim.mean(), claim.var()) == pytest.approx((same.mean(), same.var()), rel=1e-9)
    assert claim.ppf([0.2, 0.5, 0.999]) == pytest.approx(same.ppf([0.2, 0.5, 0.999]), rel=1e-11)
    ours, expected = (to_lattice(x, 5, 1500, "unbiased") for x in (claim, same))
    np.testing.assert_allclose(ours, expected, rtol=1e-8)


@pytest.mark.parametrize("smooth", [stats.beta(0.5, 0.1), stats.norm(1e9, 1), stats.gamma(0.05)])
def test_a_steep_cdf_is_no_jump(smooth):
    assert not atoms(as_severity(custom(smooth.cdf, *smooth.support(), _pdf=smooth.pdf)))


def test_an_object_may_say_what_severity_it_is():
    claim = Exponential(2)
    obj = type("Result", (), {"knots": [0], "probabilities": [1], "_as_severity": lambda _: claim})
    assert as_severity(obj()) is claim
