"""Lines under a copula, against normal theory, integrals and statsmodels' own cdf."""

import math
import pickle
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats
from statsmodels.distributions.copula import api as copulas

from pyactuar import AccuracyWarning, Lines, compound, counts, distortions, severities
from pyactuar.models.lines._sampled import _tails

CORR = np.array([[1, 0.5, 0.2, 0], [0.5, 1, 0.7, -0.1], [0.2, 0.7, 1, 0.3], [0, -0.1, 0.3, 1]])
SD = np.array([30.0, 40, 10, 20])


def normal_book(lines, **options):
    """Return normal lines, the sd of their total, and each one's part of that."""
    sd, corr = SD[:lines], CORR[:lines, :lines]
    losses = {i: severities.Normal(10 * s, s) for i, s in enumerate(sd)}
    parts = corr @ sd * sd / math.sqrt(sd @ corr @ sd)
    return Lines(losses, copulas.GaussianCopula(corr, k_dim=lines), **options), parts.sum(), parts


@pytest.mark.parametrize("lines", [2, pytest.param(3, marks=pytest.mark.slow)])
def test_normal_lines(lines):
    book, sd, parts = normal_book(lines)
    means, z = 10 * SD[:lines], stats.norm.ppf(0.995)
    assert book.total.ppf(0.995) - means.sum() == pytest.approx(z * sd, rel=1e-4)
    assert book.total.std() == pytest.approx(sd, rel=1e-5)
    assert_allclose(book.contributions(0.995) - means, parts * stats.norm.pdf(z) / 0.005, rtol=1e-4)
    if lines == 2:
        assert_allclose(book.contributions(0.995, measure="VaR") - means, parts * z, rtol=1e-4)
        assert_allclose(book.price(distortions.Wang(0.5)) - means, parts / 2, rtol=1e-4)
        assert book.total.layer(math.inf, means.sum()).mean() == pytest.approx(0.398942 * sd, 1e-4)


@pytest.mark.slow
def test_heavy_tails_of_different_scales_under_a_gumbel_copula():
    small, large, theta = stats.lognorm(1, scale=1e4), stats.lomax(1.5, scale=1e6), 2.0
    total = Lines({"small": small, "large": large}, copulas.GumbelCopula(theta)).total

    def tail(x):
        def given_small(z):
            u, left = stats.norm.cdf(z), x - small.isf(stats.norm.sf(z))
            a, b = -stats.norm.logcdf(z), -math.log1p(-large.sf(max(left, 1e-9)))
            both = (a**theta + b**theta) ** (1 / theta)
            return (1 - math.exp(-both) / u * (a / both) ** (theta - 1)) * stats.norm.pdf(z)

        return integrate.quad(given_small, -8, 8, points=[0, 2, 4], epsrel=1e-7, epsabs=0)[0]

    for level in 0.5, 0.9999:
        assert tail(total.ppf(level)) == pytest.approx(1 - level, rel=1e-4)
    assert total.mean() == pytest.approx(small.mean() + large.mean(), rel=1e-8)
    assert total.var() == total.support()[1] == math.inf
    with pytest.warns(AccuracyWarning):
        total.isf(1e-13)


@pytest.mark.parametrize("copula", [copulas.ClaytonCopula(2), copulas.FrankCopula(-4)], ids=type)
def test_lines_of_atoms(copula):
    lines = {lam: compound(counts.Poisson(lam), severities.Empirical([0.1])) for lam in (1, 3)}
    book, k = Lines(lines, copula), np.arange(25)
    u = np.stack(np.meshgrid(*(stats.poisson.cdf(k, lam) for lam in (1, 3)), indexing="ij"), -1)
    joint = np.diff(np.diff(copula.cdf(u), axis=0, prepend=0), axis=1, prepend=0)
    sums = np.add.outer(k, k).ravel()
    masses, first = (np.bincount(sums, (joint * w).ravel())[:9] for w in (1, k[:, None] / 10))
    assert_allclose(book.total.pmf(k[:9] / 10), masses, rtol=1e-4)
    assert book.total.ppf(0.5) == np.searchsorted(masses.cumsum(), 0.5) / 10
    assert book.given_total(0.5)[1] == pytest.approx(first[5] / masses[5], rel=1e-4)


def test_four_lines_are_simulated_with_honest_errors():
    book, sd, parts = normal_book(4, draws=2**15, seed=1)
    z = stats.norm.ppf(0.99)
    assert "quasi-Monte Carlo" in book.total.label
    for table, right in [
        (book.contributions(0.99, errors=True), parts * stats.norm.pdf(z) / 0.01),
        (book.contributions(0.99, measure="VaR", errors=True), parts * z),
        (book.price(distortions.Wang(0.5), errors=True), parts / 2),
    ]:
        value, error = table.to_numpy().T
        assert (np.abs(value - 10 * SD - right) < 4 * error).all() and (error < 0.15 * SD).all()
    row = book.total.accuracy([0.99]).iloc[0]
    assert abs(row["VaR"] - 1000 - z * sd) < 4 * row["VaR_error"] < 0.05 * sd
    assert pickle.loads(pickle.dumps(book.total)).ppf(0.99) == row["VaR"]
    with pytest.raises(ValueError, match="give draws="):
        book.contributions(0.9999)


@pytest.mark.parametrize(
    "copula",
    [
        copulas.ClaytonCopula(3, k_dim=4),
        copulas.GumbelCopula(1.7, k_dim=4),
        copulas.FrankCopula(6, k_dim=4),
        copulas.ClaytonCopula(-0.4),
        copulas.FrankCopula(-5),
    ],
    ids=lambda copula: f"{type(copula).__name__} {copula.theta}",
)
def test_sobol_points_follow_the_copula(copula):
    u = 1 - _tails(copula, copula.k_dim, 2**15, np.random.default_rng(1))
    corners = np.random.default_rng(2).uniform(0.3, 1, (20, copula.k_dim))
    assert_allclose(
        (u <= corners[:, None]).all(axis=2).mean(axis=1), copula.cdf(corners), atol=5e-3
    )


def test_sobol_points_follow_a_t_copula():
    corr = CORR[:2, :2]
    u = 1 - _tails(copulas.StudentTCopula(corr, df=3), 2, 2**15, np.random.default_rng(1))
    x = stats.t(3).ppf(u)
    radius = (x @ np.linalg.inv(corr) * x).sum(axis=1) / 2
    assert stats.ks_1samp(radius, stats.f(2, 3).cdf).statistic < 3e-3


def test_a_correlation_of_one_adds_the_quantiles():
    copula = copulas.GaussianCopula(1.0, allow_singular=True)
    total = Lines({"a": stats.expon(), "b": stats.gamma(3)}, copula, draws=2**15).total
    assert total.ppf(0.9) == pytest.approx(stats.expon.ppf(0.9) + stats.gamma.ppf(0.9, 3), rel=1e-3)


def test_a_simulation_of_a_line_without_a_variance_warns():
    with pytest.warns(AccuracyWarning, match="no finite variance"):
        Lines(
            dict(zip("abcd", [severities.Pareto(1.5, 1), *[stats.expon()] * 3], strict=True)),
            copulas.ClaytonCopula(1, 4),
            draws=1024,
        )


@pytest.mark.parametrize(
    ("copula", "message"),
    [
        (copulas.GumbelCopula(2), "dimension 2, and there are 3 lines: give k_dim=3"),
        (copulas.GaussianCopula(CORR), "dimension 4"),
        (copulas.GaussianCopula(2 * np.eye(3)), "no correlation matrix"),
        (copulas.GumbelCopula(k_dim=3), "give theta"),
        (copulas.FrankCopula(-1, k_dim=3), "negative theta"),
        (0.5, "is no copula"),
    ],
)
def test_bad_copulas(copula, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Lines(dict.fromkeys("abc", stats.expon()), copula)


def test_one_line_at_its_best_when_the_other_is_at_its_worst():
    lines = {"a": severities.Normal(10, 1), "b": severities.Normal(300, 30)}
    book = Lines(lines, copulas.GaussianCopula(-0.9))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AccuracyWarning)
        value, error = book.contributions(1 - 1e-6, errors=True).loc["a"]
    load = stats.norm.pdf(stats.norm.isf(1e-6)) / 1e-6
    assert abs(value - (10 - 26 / math.sqrt(847) * load)) < error < 1e-3 * value
    with pytest.warns(AccuracyWarning, match="too far in a tail"):
        book.given_total(600)


def test_a_total_remembers_its_lines_and_its_copula():
    lines = {name: compound(counts.Poisson(2), stats.expon()) for name in "abcd"}
    book, same = (Lines(lines, copulas.GumbelCopula(1.5, 4), draws=2**14) for _ in range(2))
    assert book == same != Lines(lines, copulas.GumbelCopula(2, 4), draws=2**14)
    with pytest.raises(ValueError, match="same loss"):
        book.total - lines["a"].layer(5, 1)
    for question in "ppf", "expected_shortfall", "sf", "stop_loss":
        with pytest.warns(AccuracyWarning, match="rests on fewer than 16"):
            getattr(book.total, question)(1e3 if question[0] == "s" else 1 - 1e-6)
    with pytest.warns(AccuracyWarning, match="few largest"):
        book.price(distortions.ProportionalHazard(0.2))
