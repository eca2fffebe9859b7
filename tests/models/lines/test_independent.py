"""Allocations among independent lines, against closed forms and integrals from the definition."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

from pyactuar import AccuracyWarning, Lines, compound, counts, distortions, severities


def quad(f, *points):
    edges = sorted(points)
    return sum(
        integrate.quad(f, a, b, epsabs=0, epsrel=1e-9)[0]
        for a, b in zip(edges, edges[1:], strict=False)  # noqa: RUF007
    )


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.floats(-3, 3), st.floats(-3, 3), st.sampled_from([0.9999, 1 - 1e-6]))
def test_poisson_lines_with_the_same_claims_share_by_their_means(a, b, level):
    claim, lam = severities.Lognormal(8, 1.5), 10 ** np.array([a, b])
    book = Lines({i: compound(counts.Poisson(mean), claim) for i, mean in enumerate(lam)})
    whole = compound(counts.Poisson(lam.sum()), claim)
    shares = lam / lam.sum()
    assert_allclose(book.contributions(level), shares * whole.expected_shortfall(level), rtol=1e-4)
    assert_allclose(book.contributions(level, measure="VaR"), shares * whole.ppf(level), rtol=1e-4)


@pytest.mark.parametrize("scale", [3.0, 1e3, 1e6])
@pytest.mark.parametrize("level", [0.001, 0.995])
def test_two_exponentials_of_any_scales(scale, level):
    book = Lines({"small": stats.expon(), "large": stats.expon(scale=scale)})
    x = book.total.ppf(level)
    assert (scale * math.exp(-x / scale) - math.exp(-x)) / (scale - 1) == pytest.approx(1 - level)
    ends = 0, min(x, 60), 60
    tail = quad(lambda t: t * math.exp(-t - max(x - t, 0) / scale), *ends) / (1 - level)
    assert book.contributions(level)["small"] == pytest.approx(tail, rel=1e-4)
    mass, amount = (quad(lambda t, k=k: t**k * math.exp(t / scale - t), *ends[:2]) for k in (0, 1))
    assert book.given_total(x)["small"] == pytest.approx(amount / mass, rel=1e-4)


@pytest.mark.parametrize("g", [distortions.Wang(0.5), distortions.ProportionalHazard(0.3)], ids=str)
def test_the_price_of_two_exponentials(g):
    # Given the total x, the first line has the density exp(-0.9 t) on [0, x], up to a factor.
    def weighted(x):
        tail, mean = (10 * math.exp(-x / 10) - math.exp(-x)) / 9, 1 / 0.9 - x / math.expm1(0.9 * x)
        slope = (g(min(tail * 1.00001, 1)) - g(tail * 0.99999)) / (2e-5 * tail)
        return mean * slope * (math.exp(-x / 10) - math.exp(-x)) / 9

    book = Lines({"a": stats.expon(), "b": stats.expon(scale=10)})
    parts = book.price(g)
    assert parts["a"] == pytest.approx(quad(weighted, 0.02, 10, 100, 700), rel=1e-4)
    assert parts.sum() == pytest.approx(book.total.price(g), rel=1e-12)


def test_prices_of_heavy_tails():
    claim, g = severities.Pareto(2.5, 1000), distortions.ProportionalHazard
    book = Lines({i: compound(counts.Poisson(i), claim) for i in (1, 3)})
    whole = compound(counts.Poisson(4), claim).price(g(0.5))
    assert_allclose(book.price(g(0.5)), [whole / 4, 3 * whole / 4], rtol=1e-4)
    parts = Lines({"wild": claim, "tame": stats.expon(scale=1000)}).price(g(0.35))
    assert parts["wild"] == math.inf and 1000 < parts["tame"] < 1000 / 0.35


def test_a_line_without_a_mean():
    book = Lines({"wild": severities.Pareto(0.8, 1), "tame": stats.expon()})
    parts, x = book.contributions(0.9), book.total.ppf(0.9)
    right = quad(lambda t: t * math.exp(-t) * (1 + max(x - t, 0)) ** -0.8, 0, x, 80) / 0.1
    assert parts["wild"] == math.inf and parts["tame"] == pytest.approx(right, rel=1e-4)


def test_atoms_are_exact():
    book = Lines(
        {name: compound(counts.Poisson(lam), [0, 1]) for name, lam in [("a", 2), ("b", 6)]}
    )
    nan = [math.nan] * 2
    assert_allclose(book.given_total([0, 7, 2.5, -1]), [[0, 0], [1.75, 5.25], nan, nan], rtol=1e-12)
    x = stats.poisson.ppf(0.9, 8)
    shortfall = x + stats.poisson.sf(np.arange(x, 99), 8).sum() / 0.1
    assert_allclose(book.contributions(0.9), [shortfall / 4, 0.75 * shortfall], rtol=1e-10)


def test_a_total_at_an_atom_and_just_beside_it():
    limited = severities.Exponential(1).coverage(limit=2)
    book = Lines({"limited": limited, "rare": compound(counts.Binomial(1, 0.5), stats.expon())})
    assert_allclose(book.given_total(2), [2, 0], atol=1e-9)
    x = 2.01  # either the limit and a little, or two smooth losses, whose share is uniform
    assert book.given_total(x)["limited"] == pytest.approx((2 + 2) / (1 + 2), rel=1e-4)


def test_lines_that_can_be_negative():
    book = Lines({"a": severities.Normal(100, 30), "b": severities.Normal(-50, 40)})
    load = stats.norm.pdf(stats.norm.ppf(0.99)) / 0.01
    assert_allclose(book.contributions(0.99), [100 + 18 * load, -50 + 32 * load], rtol=1e-4)


def test_a_line_hidden_beside_an_atom_gets_a_warning():
    large = compound(counts.Binomial(1, 0.02), severities.Empirical([1e9]))
    with pytest.warns(AccuracyWarning, match="most of all for 'small'"):
        table = Lines({"small": stats.expon(), "large": large}).contributions(0.99, errors=True)
    assert abs(table.iloc[0, 0] - (1 + math.log(2))) <= table.iloc[0, 1] + 1


def test_the_table_the_view_and_the_pickle():
    book = Lines({"<b>": stats.expon(), "motor": stats.expon()})
    table = book.to_frame(0.99)
    assert table.loc["total", "VaR"] == pytest.approx(stats.gamma(2).ppf(0.99), rel=1e-4)
    assert_allclose(table["contribution"] / table.loc["total", "expected_shortfall"], [0.5, 0.5, 1])
    assert "<b>" not in book._repr_html_()
    assert pickle.loads(pickle.dumps(book)) == book


def test_bad_input():
    S = compound(counts.Poisson(2), stats.expon())
    with pytest.raises(TypeError, match="give a dict"):
        Lines([S, S])
    with pytest.raises(TypeError, match=r"lines\['a'\]=5"):
        Lines({"a": 5})
    with pytest.raises(ValueError, match="same loss"):
        Lines({"low": S.layer(1), "high": S.layer(5, 1)})
    with pytest.raises(ValueError, match="level=99"):
        Lines({"a": S}).contributions(99)
