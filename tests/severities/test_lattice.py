"""to_lattice: every mass to full relative accuracy, for any kind of severity."""

import mpmath as mp
import numpy as np
import pytest
import scipy.stats as st
from hypothesis import given
from hypothesis import strategies as h

from pyactuar import severities as sv
from pyactuar.severities._base import as_severity
from pyactuar.severities._discretize import METHODS, to_lattice
from tests.severities.exact import FAMILIES as F
from tests.support import assert_contract

NEW_SCIPY = pytest.mark.skipif(not hasattr(st, "make_distribution"), reason="needs scipy 1.15")


def exact_masses(cdf, lev, step, nodes, method, digits=340):
    """The four definitions, with digits enough that no difference cancels."""
    with mp.workdps(digits):
        s = mp.mpf(step)
        if method == "unbiased":
            return [(2 * lev(j * s) - lev(j * s - s) - lev(j * s + s)) / s for j in nodes]
        top = {"upper": 1, "rounding": mp.mpf(0.5), "lower": 0}[method]
        return [cdf((j + top) * s) - cdf((j + top - 1) * s) for j in nodes]


def check(severity, cdf, lev, step, n, method, digits=340):
    nodes = np.unique(np.r_[0:6, np.geomspace(1, n - 1, 16), n // 2].astype(int)).tolist()
    masses = to_lattice(severity, step, n, method)
    assert masses.shape == (n,)
    assert masses.min() >= 0

    def below(x):
        return cdf(x) if x > 0 else 0

    def limited(x):
        return lev(x) if x > 0 else x

    exact = exact_masses(below, limited, step, nodes, method, digits)
    assert_contract(
        masses[nodes], [float(p) if p > 10.0 ** (20 - digits) else 0 for p in exact], 1e-11
    )


def lognormal(mu, sigma):
    def cdf(x):
        return mp.ncdf((mp.log(x) - mu) / sigma)

    def lev(x):
        mean = mp.exp(mu + mp.mpf(sigma) ** 2 / 2)
        return mean * mp.ncdf((mp.log(x) - mu) / sigma - sigma) + x * (1 - cdf(x))

    return cdf, lev


def from_law(law):
    return lambda x: law.tail(x, True), lambda x: law.lev(x, 1)


def pareto1(shape, low):
    a = mp.mpf(shape)

    def lev(x):
        growth = mp.log(x / low) if a == 1 else ((x / low) ** (1 - a) - 1) / (1 - a)
        return x if x <= low else low * (1 + growth)

    return lambda x: 1 - (low / x) ** a if x > low else 0, lev


HALF_CAUCHY = (
    lambda x: 2 * mp.atan(x) / mp.pi,
    lambda x: x - (2 * x * mp.atan(x) - mp.log(1 + x * x)) / mp.pi,
)
CASES = {
    "lognormal": (sv.Lognormal(0, 2), *lognormal(0, 2), 0.5, 65_536),
    "narrow lognormal": (sv.Lognormal(3, 0.1), *lognormal(3, 0.1), 0.25, 2000),
    "one cell": (sv.Lognormal(0, 0.2), *lognormal(0, 0.2), 30, 20),
    "coursework": (sv.Gamma(2), *from_law(F["gamma"](2, 1)), 0.5, 45),
    "light tail": (sv.Exponential(1), *from_law(F["exp"](1)), 0.125, 5000),
    "pole at 0": (sv.Gamma(0.125), *from_law(F["gamma"](0.125, 1)), 2.0**-10, 20_000),
    "short and fine": (sv.Gamma(3), *from_law(F["gamma"](3, 1)), 2.0**-20, 100),
    "weibull": (sv.Weibull(4, 10), *from_law(F["weibull"](4, 10)), 0.0625, 790),
    "pareto": (sv.Pareto1(1.048, 79.1), *pareto1(1.048, 79.1), 1, 400_000),
    "shape 1": (sv.Pareto1(1, 2.3), *pareto1(1, 2.3), 1, 3000),
    "infinite mean": (st.pareto(0.5, scale=3), *pareto1(0.5, 3), 2, 50_000),
    "poles at both ends": (sv.Beta(0.5, 0.25), *from_law(F["beta"](0.5, 0.25)), 0.125, 12),
    "scipy": (st.halfcauchy(), *HALF_CAUCHY, 0.5, 30_000),
    "scipy, light": (st.gengamma(2, 2), *from_law(F["trgamma"](2, 2, 1)), 0.03125, 800),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", CASES)
def test_masses_have_full_relative_accuracy(case, method):
    severity, cdf, lev, step, n = CASES[case]
    check(severity, cdf, lev, step, n, method)


@pytest.mark.parametrize("method", METHODS)
def test_a_distribution_whose_survival_function_cancels(method):
    class Crude(st.rv_continuous):
        def _pdf(self, x):
            return np.exp(-x)

        def _cdf(self, x):
            return -np.expm1(-x)

    check(Crude(a=0)(), lambda x: -mp.expm1(-x), lambda x: -mp.expm1(-x), 0.5, 200, method, 80)


@NEW_SCIPY
@pytest.mark.parametrize("method", METHODS)
def test_new_scipy_objects(method):
    check(st.exp(st.Normal(mu=1, sigma=0.5)), *lognormal(1, 0.5), 0.25, 1000, method)
    both = st.Mixture([st.Uniform(a=0, b=2), st.Uniform(a=0, b=4)], weights=[0.5, 0.5])
    assert to_lattice(both, 1, 5, method).sum() == pytest.approx(1, rel=1e-14)
    assert as_severity(both).mean() == pytest.approx(1.5, rel=1e-13)


@pytest.mark.parametrize("method", METHODS)
def test_atoms_on_nodes_stay_there(method):
    claims = sv.Empirical([0, 0.3, 0.3, 0.7])
    assert to_lattice(claims, 0.1, 9, method).tolist() == [0.25, 0, 0, 0.5, 0, 0, 0, 0.25, 0]
    n = np.arange(150)
    assert_contract(to_lattice(st.poisson(3), 1, 150, method), st.poisson.pmf(n, 3), 1e-13)
    assert_contract(to_lattice(st.zipf(1.5), 1, 150, method), st.zipf.pmf(n, 1.5), 1e-12)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("upper", [0, 1, 0]),
        ("lower", [0, 0, 1]),
        ("rounding", [0, 1, 0]),
        ("unbiased", [0, 0.75, 0.25]),
    ],
)
def test_an_atom_between_nodes(method, expected):
    assert to_lattice(st.rv_discrete(values=([2.5], [1])), 2, 3, method).tolist() == expected


def test_a_spike_between_the_nodes_of_a_scipy_density_is_found():
    edges, heights = [0, 500.1, 500.11, 1000], [500.1, 100, 499.89]
    claims = st.rv_histogram((heights, edges), density=False)
    masses = to_lattice(claims, 1, 1001, "unbiased")
    assert masses.sum() == pytest.approx(1, rel=1e-12)
    assert masses @ np.arange(1001) == pytest.approx(claims.mean(), rel=1e-10)


@given(
    h.sampled_from([sv.Gamma, sv.Weibull, sv.Pareto, sv.Lognormal, sv.InverseGaussian, sv.Pareto1]),
    h.floats(0.2, 6),
    h.floats(0.2, 6),
    h.floats(0.01, 5),
    h.integers(2, 1500),
)
def test_properties(family, first, second, step, n):
    severity, x = family(first, second), step * np.arange(n)
    upper, lower, rounding, unbiased = (to_lattice(severity, step, n, m) for m in METHODS)
    np.testing.assert_allclose(np.cumsum(lower), severity.cdf(x), rtol=1e-11, atol=1e-290)
    for middle in rounding, unbiased:
        assert (np.cumsum(lower) <= np.cumsum(middle) + 1e-12).all()
        assert (np.cumsum(middle) <= np.cumsum(upper) + 1e-12).all()
    limited = unbiased[:-1] @ x[:-1] + (1 - unbiased[:-1].sum()) * x[-1]
    assert limited == pytest.approx(severity.lev(x[-1]), rel=1e-9)
    assert_contract(to_lattice(severity, step, n // 2, "unbiased"), unbiased[: n // 2], 1e-10)


def test_refusals():
    with pytest.raises(ValueError, match=r"negative with probability 0\.159"):
        to_lattice(st.norm(1), 1, 5, "upper")
    with pytest.raises(ValueError, match=r"2\^27"):
        to_lattice(sv.Gamma(2), 1, 2**28, "upper")
    with pytest.raises(TypeError, match="give its parameters"):
        as_severity(st.gamma)
    with pytest.raises(ValueError, match="rejects"):
        as_severity(st.gamma(-1))
    with pytest.raises(ValueError, match="single number"):
        as_severity(st.gamma([1, 2]))
    with pytest.raises(ValueError, match="single number"):
        as_severity(sv.Gamma([1, 2]))
    with pytest.raises(TypeError, match="not a distribution"):
        as_severity([0.5, 0.5])
