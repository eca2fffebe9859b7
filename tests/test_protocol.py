"""Counts, severities and factors answer the same questions in the same way."""

import inspect
import math
import typing
from concurrent.futures import ThreadPoolExecutor

import matplotlib.pyplot as plt
import numpy as np
import pytest
import scipy.stats
from numpy.testing import assert_allclose, assert_array_equal

import pyactuar as pa
from pyactuar import counts, factors, severities
from pyactuar._core import Distribution, collected_warnings
from pyactuar.counts import compounding
from pyactuar.severities import as_severity, cells
from scripts import layout
from tests.support import ROOT

# Each is made by a function, so that two can be compared, and has its equal in scipy.stats.
PAIRS = {
    "count": (lambda: counts.Poisson(3), scipy.stats.poisson(3)),
    "derived count": (lambda: counts.Geometric(0.2).truncated(1), scipy.stats.geom(0.2)),
    "severity": (lambda: severities.Lognormal(0, 0.8), scipy.stats.lognorm(0.8)),
    "derived severity": (
        lambda: severities.Exponential(0.5).coverage(deductible=3),
        scipy.stats.expon(scale=2),
    ),
    "factor": (lambda: 2 * factors.InverseGaussian(1, 4), scipy.stats.invgauss(0.25, scale=8)),
    "factor known by its transform": (
        lambda: factors.GammaConvolution([1, 1], [1, 2]),
        scipy.stats.exponweib(2, 1),  # the larger of two unit exponentials
    ),
}
each = pytest.mark.parametrize(("make", "same"), PAIRS.values(), ids=PAIRS)


@each
def test_values_are_scipys(make, same):
    X, x, q = make(), np.array([0.5, 2, 7.5]), np.array([0.01, 0.5, 0.995])
    assert isinstance(X, Distribution)
    for name, at in {"cdf": x, "sf": x, "logsf": x, "ppf": q, "isf": q, "interval": 0.9}.items():
        assert_allclose(getattr(X, name)(at), getattr(same, name)(at), 1e-8, err_msg=name)
    ours = [X.mean(), X.var(), X.std(), X.median(), X.moment(3), X.skewness()]
    theirs = [same.mean(), same.var(), same.std(), same.median(), same.moment(3), same.stats("s")]
    assert_allclose(ours, theirs, 1e-7)
    assert X.support() == same.support()

    def stop_loss(d):
        more = {"maxcount": 10**4, "tolerance": 1e-16} if hasattr(same, "pmf") else {}
        return same.expect(lambda x: x - d, lb=math.ceil(d) if more else d, **more)

    excess = np.array([stop_loss(d) for d in x])
    assert_allclose(X.stop_loss(x), excess, 1e-6)
    assert_allclose(X.lev(x), same.mean() - excess, 1e-6)
    shortfall = same.ppf(0.99) + stop_loss(same.ppf(0.99)) / 0.01
    assert_allclose(X.expected_shortfall(0.99), shortfall, 1e-6)


@each
def test_arguments_and_shapes(make, same):
    X = make()
    for name in "cdf", "sf", "pmf", "ppf", "isf", "lev", "stop_loss", "expected_shortfall":
        method = getattr(X, name)
        assert isinstance(method(0.5), float)
        assert_array_equal(method([[0.5, np.nan]]), [[method(0.5), np.nan]])
    assert X.ppf(q=0.5) == X.isf(q=0.5) == X.median()
    for method in X.ppf, X.isf, X.expected_shortfall, X.interval:
        with pytest.raises(ValueError, match="=2 is out of range"):
            method(2)
    assert_array_equal(X.rvs((2, 3), seed=1), X.rvs(size=(2, 3), random_state=1))
    assert X.rvs(20_000, 1).mean() == pytest.approx(same.mean(), rel=0.03)
    for wrong, right in ("VaR", "ppf"), ("quantile", "ppf"), ("TVaR", "expected_shortfall"):
        with pytest.raises(AttributeError, match=f"use {right}"):
            getattr(X, wrong)


@each
def test_they_are_immutable_values(make, same):
    X = make()
    assert make() == X and len({X, make(), *(other() for other, _ in PAIRS.values())}) == len(PAIRS)
    name = next(iter(X.parameters))
    X.parameters[name] = None
    assert X.parameters[name] is not None
    with pytest.raises(AttributeError, match="cannot be changed"):
        setattr(X, name, 1)


def test_parameters_and_old_spellings():
    assert counts.Poisson(lambda_=2) == counts.Poisson(lam=2) != counts.Poisson(2.5)
    assert severities.Gamma(2, rate=4).parameters == {"shape": 2, "scale": 0.25}
    N, X = counts.Poisson(2), severities.Exponential(1)
    assert_allclose([N.pmf(n=0), N.cdf(n=0), X.ppf(p=0.5)], [np.exp(-2), np.exp(-2), np.log(2)])
    assert N.ppf(level=0.5) == 2
    with pytest.raises(TypeError, match="same argument"):
        X.ppf(0.5, p=0.5)


@pytest.mark.parametrize("name", ["count", "severity", "factor"])
def test_plots_show_the_values(name):
    make, same = PAIRS[name]
    density = getattr(same, "pmf", None) or same.pdf
    for kind, function in ("cdf", same.cdf), ("sf", same.sf), ("pmf", density):
        x, y = make().plot(plt.Figure().subplots(), kind=kind).lines[0].get_data()
        assert_allclose(y, function(x), 1e-8)


def test_an_atom_at_zero_does_not_flatten_a_plot():
    ax = counts.Poisson(20).modified([0.9]).plot(plt.Figure().subplots(), kind="pmf")
    assert 0.1 * scipy.stats.poisson.pmf(20, 20) < ax.get_ylim()[1] < 0.02
    assert ax.texts[0].get_text() == "P(N = 0) = 0.9"


MASKED = np.ma.masked_greater([0.25, 0.5, 99.0], 1)


@pytest.mark.parametrize(
    "call",
    [
        severities.Empirical,
        severities.Gamma,
        severities.Gamma(2).cdf,
        counts.Table,
        counts.Poisson(2).pmf,
        factors.Gamma(2, 2).sf,
        pa.fit_severity,
        pa.fit_count,
        pa.mean,
        pa.quantile,
        pa.diff,
        pa.results.EmpiricalDistribution,
        lambda x: pa.pgamma([x, x], 2),
        lambda x: pa.dpois(1, x),
        lambda x: pa.rpois(3, x),
        lambda x: counts.Poisson(x[2]),
        lambda x: counts.Poisson(2).pgf(x * 1j),
        lambda x: pa.fit_severity([0.1, 0.2, 0.3], "exp", limit=x),
        lambda x: pa.compound(counts.Poisson(2), x),
        lambda x: pa.aggregateDist("convolution", x, [0, 1]),
        lambda x: pa.Portfolio(x, [0, 1], [], [[1]] * 3),
    ],
)
def test_masked_values_are_refused(call):
    with pytest.raises(ValueError, match="1 masked value"):
        call(MASKED)


def test_a_mask_that_hides_nothing_is_no_obstacle():
    assert severities.Empirical(np.ma.array([1, 3], mask=False)).mean() == 2


def mixed_uniforms():
    if not hasattr(scipy.stats, "Mixture"):
        pytest.skip("this SciPy has no Mixture")
    return scipy.stats.Mixture([scipy.stats.Uniform(a=0, b=2), scipy.stats.Uniform(a=1, b=5)])


@pytest.mark.parametrize(
    "make",
    [
        mixed_uniforms,
        lambda: severities.Mixture([scipy.stats.gamma(2), scipy.stats.expon()]),
        lambda: severities.Lognormal(20, 0.1),
        lambda: severities.Gamma(2).layer(3, 1),
        lambda: severities.Empirical([0, 1.5, 3]),
        lambda: factors.Gamma(2, 2),
    ],
)
def test_only_whole_numbers_make_a_count(make):
    with pytest.raises((TypeError, ValueError), match="give a distribution on 0, 1, 2"):
        counts.Sum([make()])


def test_a_table_of_whole_amounts_is_a_count():
    assert counts.Sum([severities.Empirical([0, 1, 5])]).mean() == pytest.approx(2)


def test_an_object_may_say_how_it_is_a_severity():
    class Result:
        def _as_severity(self):
            return severities.Gamma(2)

    assert as_severity(Result()) == severities.Gamma(2)


def test_what_the_other_packages_ask():
    N, X = counts.Poisson(2), severities.Exponential(1).layer(2)
    for compound in compounding.stable, compounding.classical:
        assert_allclose(compound(N, np.array([0.5, 0.5]), 4), scipy.stats.poisson.pmf(range(4), 1))
    assert compounding.chance_of_any(N, 1e-30) == pytest.approx(2e-30, rel=1e-12, abs=0)
    (below, density), (above, atom) = cells.components(X, 5)
    assert_allclose([below, above], [1 - np.exp(-2), np.exp(-2)])
    assert cells.atoms(density) is None
    assert_allclose(cells.atoms(atom), [[2], [1]])
    assert_allclose(cells.shares(X, 0, 1, 1), [[np.exp(-1)], [1 - 2 * np.exp(-1)]])


def test_collecting_warnings_leaves_other_threads_alone():
    with collected_warnings() as caught, ThreadPoolExecutor(1) as pool:
        pa.pburr(1, 2, 2, 2, 3)
        with pytest.raises(pa.PyactuarWarning, match="rate is ignored"):
            pool.submit(pa.pburr, 1, 2, 2, 2, 3).result()
    assert len(caught) == 1


def test_r_style_functions_are_ordinary_functions():
    assert list(inspect.signature(pa.levburr).parameters)[:3] == ["limit", "shape1", "shape2"]
    assert typing.get_type_hints(pa.pburr)["lower_tail"] is bool
    with pytest.raises(TypeError, match=r"pburr\(\) missing 1 required .* 'shape2'"):
        pa.pburr(1, 2)


@pytest.mark.slow
def test_the_lower_packages_keep_out_of_each_other():
    trees = layout.parsed(ROOT)
    lower = tuple(f"pyactuar.{p}" for p in ("_", "counts", "factors", "severities", "fitting"))
    places = [*layout.private_imports(trees), *layout.private_attributes(trees)]
    found = [
        place.partition(": ")[2]
        for module, place in places
        if module.startswith(lower) and module != "pyactuar.__main__"
    ]
    of_scipy = {"family._dist", "family._shape_info"}
    of_scipy |= {f"claims._{part}" for part in ("uncensored", "left", "right", "interval")}
    assert set(found) == of_scipy
