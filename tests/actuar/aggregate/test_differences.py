"""Each difference from R that docs/differences-from-r.md lists, with both sides shown."""

import mpmath
import numpy as np
import pytest
import scipy.stats
from numpy.testing import assert_allclose

from pyactuar import (
    CTE,
    AccuracyWarning,
    IncompleteWarning,
    PyactuarWarning,
    VaR,
    aggregateDist,
    diff,
    knots,
    mean,
    quantile,
)
from tests.actuar.aggregate.support import assert_as_in_r, by_definition, r_call
from tests.support import assert_contract

pytestmark = [pytest.mark.r, pytest.mark.r_fault]

FX = [0.2, 0.4, 0.4]
NO_ZERO = [0, 0.5, 0.5]
N = np.arange(400)


def recursive(*positional, **named):
    return aggregateDist("recursive", *positional, **named)


def in_r(R, expression, *positional, **named):
    return r_call(R, expression, "recursive", *positional, **named)


def assert_right(Fs, frequencies, severity):
    assert_contract(diff(Fs), by_definition(frequencies, severity, Fs.knots.size))
    assert Fs.missing_mass <= 1e-6


def test_logarithmic(R):
    theirs = in_r(R, "diff(Fs)", "logarithmic", FX, prob=0.5)
    assert theirs[0] == pytest.approx(0.152, abs=1e-5) and not theirs[1:].any()
    Fs = recursive("logarithmic", FX, prob=0.5)
    assert_allclose(diff(Fs)[:4], [0.15200309, 0.32059890, 0.35622100, 0.07652155], atol=5e-9)
    assert_right(Fs, scipy.stats.logser(0.5).pmf(N), FX)


@pytest.mark.parametrize(
    ("name", "arguments", "frequencies"),
    [
        ("logarithmic", {"prob": 0.5}, scipy.stats.logser(0.5).pmf(N)),
        (
            "zero-truncated poisson",
            {"lambda_": 3},
            scipy.stats.poisson(3).pmf(N) * (N > 0) / -np.expm1(-3),
        ),
    ],
)
def test_no_mass_at_zero(R, name, arguments, frequencies):
    with pytest.raises(Exception, match="impossible to start"):
        in_r(R, "1", name, NO_ZERO, **arguments)
    assert_right(recursive(name, NO_ZERO, **arguments), frequencies, NO_ZERO)


def two_poissons(lam, s):
    """P(N1 + 2 N2 = s) for independent Poisson(lam / 2) counts."""
    with mpmath.workdps(30):
        half = mpmath.mpf(lam) / 2
        centre = round(s / 3)
        twos = range(max(centre - 3500, 0), min(centre + 3500, s // 2) + 1)
        logs = [
            (s - k) * mpmath.log(half) - mpmath.loggamma(k + 1) - mpmath.loggamma(s - 2 * k + 1)
            for k in twos
        ]
        return float(mpmath.fsum(mpmath.exp(value - lam) for value in logs))


@pytest.mark.parametrize("lam", [1000, 1e6])
def test_a_large_count(R, lam):
    with pytest.raises(Exception, match="impossible to start"):
        in_r(R, "1", "poisson", NO_ZERO, lambda_=lam)
    Fs = recursive("poisson", NO_ZERO, lambda_=lam)
    s = int(1.5 * lam + 3 * lam**0.5)
    assert Fs.pmf(s) == pytest.approx(two_poissons(lam, s), rel=1e-10, abs=0)
    assert mean(Fs) == pytest.approx(1.5 * lam, rel=2e-6)


def test_a_subnormal_start(R):
    arguments = {"lambda_": 744, "maxit": 5000}
    theirs = in_r(R, "c(sum(diff(Fs)), mean(Fs))", "poisson", NO_ZERO, **arguments)
    assert_allclose(theirs, [1.0074, 1107.8], rtol=1e-4)
    assert mean(recursive("poisson", NO_ZERO, **arguments)) == pytest.approx(1116, rel=2e-6)


def test_a_zero_modified_count_with_a_large_mean(R):
    call, arguments = ("zero-modified poisson", NO_ZERO), {"lambda_": 50, "p0": 0.3}
    assert_allclose(in_r(R, "c(sum(diff(Fs)), mean(Fs))", *call, **arguments), [0.3, 0], atol=1e-9)
    Fs = recursive(*call, **arguments)
    assert mean(Fs) == pytest.approx(52.5, rel=5e-6)
    assert_right(Fs, np.where(N, 0.7 * scipy.stats.poisson(50).pmf(N), 0.3), NO_ZERO)


def test_the_binomial(R):
    fx = [0, 0.5, *[0] * 8, 0.5]
    arguments = {"size": 100, "prob": 0.95, "maxit": 2000}
    lowest, highest = in_r(R, "range(diff(Fs))", "binomial", fx, **arguments)
    assert lowest < -0.1 and highest > 1
    Fs = recursive("binomial", fx, **arguments)
    assert mean(Fs) == pytest.approx(522.5, rel=2e-6)
    assert_right(Fs, scipy.stats.binom(100, 0.95).pmf(N[:101]), fx)
    with pytest.warns(AccuracyWarning, match="stable=True"):
        assert diff(recursive("binomial", fx, stable=False, **arguments)).min() < -1e-3


def test_a_certain_binomial(R):
    assert np.isnan(in_r(R, "diff(Fs)", "binomial", FX, size=2, prob=1)).any()
    assert_right(recursive("binomial", FX, size=2, prob=1), [0, 0, 1], FX)


def test_a_negative_size(R):
    call, arguments = (
        ("zero-modified negative binomial", FX),
        {"size": -0.5, "prob": 0.5, "p0": 0.2},
    )
    assert np.isnan(in_r(R, "diff(Fs)", *call, **arguments)).any()
    terms = np.cumprod(0.5 * (N - 0.5) / (N + 1))
    assert_right(recursive(*call, **arguments), [0.2, *(0.8 * terms / terms.sum())], FX)


@pytest.mark.parametrize(
    ("name", "arguments", "frequencies"),
    [
        ("zero-truncated poisson", {"lambda_": 0}, [0, 1]),
        ("zero-truncated geometric", {"prob": 1}, [0, 1]),
        ("zero-modified logarithmic", {"prob": 0, "p0": 0.2}, [0.2, 0.8]),
        (
            "zero-truncated negative binomial",
            {"size": 0, "prob": 0.6},
            scipy.stats.logser(0.4).pmf(N),
        ),
    ],
)
def test_limiting_parameters(R, name, arguments, frequencies):
    with pytest.raises(Exception, match="zero non-NA"):
        in_r(R, "1", name, FX, **arguments)
    assert_right(recursive(name, FX, **arguments), frequencies, FX)


def test_mu(R):
    call = "negative binomial", FX
    with pytest.raises(Exception, match="prob"):
        in_r(R, "1", *call, size=2, mu=3)
    assert_as_in_r(R, recursive(*call, size=2, mu=3), "recursive", *call, size=2, prob=0.4)
    with pytest.warns(PyactuarWarning, match="mu=3 is ignored"):
        Fs = recursive(*call, size=2, mu=3, prob=0.5)
    assert_as_in_r(R, Fs, "recursive", *call, size=2, mu=3, prob=0.5)


def test_convolution_has_no_noise(R):
    call = "convolution", [0.1, 0, 0.9], [0, 0, 0.3, 0, 0, 0.7]
    assert r_call(R, "min(diff(Fs))", *call) < 0
    assert_right(aggregateDist(*call), *call[1:])


def test_convolution_with_no_claims(R):
    with pytest.raises(Exception, match="zero non-NA"):
        r_call(R, "1", "convolution", [1], [0.5, 0.5])
    assert aggregateDist("convolution", [1], [0.5, 0.5])(0) == 1


def test_negative_noise_in_a_severity_counts_as_zero(R):
    fx = R('discretize(pgamma(x, 2, 1), 0, 60, 0.01, "unbiased", levgamma(x, 2, 1))')
    assert fx.min() < 0
    Fs = recursive("poisson", fx, lambda_=2)
    assert_as_in_r(R, Fs, "recursive", "poisson", fx, lambda_=2, maxit=1e4, noise=-2 * fx.min())


def test_a_severity_a_little_above_one_is_rescaled_when_it_matters(R):
    fx = [0, 0.5, 0.5000005]
    assert in_r(R, "mean(Fs)", "poisson", fx, lambda_=600, maxit=5000) < 899.97
    assert mean(recursive("poisson", fx, lambda_=600)) == pytest.approx(900, rel=2e-6)


def test_a_point_within_rounding_of_a_knot(R):
    theirs = in_r(R, "Fs(c(0.2, 0.3, 0.31))", "poisson", FX, lambda_=2, x_scale=0.1)
    assert theirs[0] == theirs[1] < theirs[2]
    assert recursive("poisson", FX, lambda_=2, x_scale=0.1)(0.3) == pytest.approx(theirs[2])


def test_low_quantiles_of_a_simulation(R):
    code = """Fs <- aggregateDist("simulation", NULL, expression(y = runif(5, 6)), nb.simul = 10)
        quantile(Fs, c(0, 0.05))"""
    assert not R(code).any()
    Fs = aggregateDist("simulation", None, scipy.stats.uniform(5, 1), nb_simul=10, seed=1)
    assert quantile(Fs, 0) == quantile(Fs, 0.05) == knots(Fs)[0] > 5


def test_a_level_that_a_sample_meets_exactly(R):
    code = """ranks <- as.expression(list(y = as.call(c(function(n) seq_len(n)))))
        Fs <- aggregateDist("simulation", NULL, ranks, nb.simul = 10000)
        quantile(Fs, 1:99 / 100)"""
    ranks = 100 * np.arange(1, 100)
    assert set(R(code) - ranks) == {0, 1}
    Fs = aggregateDist("simulation", None, lambda n: np.arange(1, n + 1), nb_simul=10_000)
    assert list(quantile(Fs, ranks / 10_000)) == list(ranks)


def test_a_level_that_the_cdf_holds_over_a_gap(R):
    call = "poisson", [0, 0, 0, 1]
    assert in_r(R, "quantile(Fs, Fs(0))", *call, lambda_=1) == 2
    Fs = recursive(*call, lambda_=1)
    assert quantile(Fs, Fs(0)) == 0


@pytest.mark.parametrize("skewness", [0, -0.2])
def test_normal_power_without_positive_skewness(R, skewness):
    theirs = r_call(R, "Fs(quantile(Fs, 0.9))", "npower", moments=[20, 60, skewness])[0]
    assert np.isnan(theirs) or theirs == 1
    Fs = aggregateDist("npower", moments=[20, 60, skewness])
    assert Fs(quantile(Fs, 0.9)) == pytest.approx(0.9)


UNIFORM = [0, *[0.01] * 100]


def test_the_default_maxit(R):
    code = "c(sum(diff(Fs)), mean(Fs), VaR(Fs, 0.99), Fs(501), CTE(Fs, 0.99))"
    theirs = in_r(R, code, "poisson", UNIFORM, lambda_=10)
    assert_allclose(theirs, [0.52, 188, 500, 1, np.nan], rtol=0.01)
    assert_as_in_r(
        R, recursive("poisson", UNIFORM, lambda_=10), "r", "poisson", UNIFORM, lambda_=10, maxit=1e4
    )

    with pytest.warns(IncompleteWarning, match=r"0\.48.* missing.*maxit=500") as caught:
        Fs = recursive("poisson", UNIFORM, lambda_=10, maxit=500)
    assert len(caught) == 1 and caught[0].filename == __file__
    assert_allclose([Fs(501), mean(Fs)], theirs[:2], rtol=1e-10)
    for measure in (VaR, CTE):
        with pytest.warns(IncompleteWarning, match="maxit"):
            assert np.isnan(measure(Fs, 0.99))


def test_convolve_meets_a_small_tol(R):
    arguments = {"lambda_": 20, "convolve": 2, "tol": 1e-10}
    assert in_r(R, "1 - sum(diff(Fs))", "poisson", FX, **arguments) > 1e-8
    assert recursive("poisson", FX, **arguments).missing_mass < 1e-10


def test_a_level_within_tol_of_one(R):
    arguments = {"lambda_": 2, "tol": 0.01}
    Fs = recursive("poisson", FX, **arguments)
    assert in_r(R, "VaR(Fs, 0.999)", "poisson", FX, **arguments) == knots(Fs)[-1]
    with pytest.warns(IncompleteWarning, match="lower tol"):
        assert np.isnan(VaR(Fs, 0.999))
    with pytest.warns(IncompleteWarning, match="no knot beyond.*lower tol"):
        assert np.isnan(CTE(Fs, 0.99))
    assert Fs(1000) == 1


def test_a_level_above_one(R):
    Fs = recursive("poisson", FX, lambda_=2)
    assert in_r(R, "VaR(Fs, 99)", "poisson", FX, lambda_=2) == knots(Fs)[-1]
    with pytest.raises(ValueError, match="conf_level=99"):
        VaR(Fs, 99)


def test_an_argument_that_the_method_ignores(R):
    assert r_call(R, "mean(Fs)", "normal", moments=[5, 1], x_scale=10) == 5
    with pytest.warns(PyactuarWarning, match="ignores x_scale"):
        assert mean(aggregateDist("normal", moments=[5, 1], x_scale=10)) == 5


def test_a_severity_that_is_cut_short(R):
    fx = [0.2, 0.4, 0.39]
    theirs = in_r(R, "c(length(knots(Fs)), Fs(1e6))", "poisson", fx, lambda_=2, maxit=5000)
    assert list(theirs) == [5001, 1]
    sizes = []
    for maxit in (None, 100, 1e8):
        with pytest.warns(
            IncompleteWarning, match=r"0\.0198 is missing.*sums to 0\.99\. "
        ) as caught:
            Fs = recursive("poisson", fx, lambda_=2, maxit=maxit)
        assert len(caught) == 1
        assert Fs(1e6) == pytest.approx(np.exp(-0.02), abs=1e-6)
        sizes.append(Fs.knots.size)
    assert sizes[0] < 25 and sizes[1] == 101 and 300 < sizes[2] < 500


def test_names_that_conflict_with_p0_warn_and_keep_r_numbers(R):
    with pytest.warns(PyactuarWarning, match="plain poisson"):
        Fs = recursive("zero-modified poisson", FX, lambda_=2)
    assert_as_in_r(R, Fs, "recursive", "zero-modified poisson", FX, lambda_=2)
    with pytest.warns(PyactuarWarning, match="p0=0.3 is ignored"):
        Fs = recursive("zero-truncated poisson", FX, 0.3, lambda_=2)
    assert_as_in_r(R, Fs, "recursive", "zero-truncated poisson", FX, 0.3, lambda_=2)
    with pytest.warns(PyactuarWarning, match="only the first"):
        Fs = recursive("poisson", FX, [0.3, 0.5], lambda_=2)
    assert_as_in_r(R, Fs, "recursive", "poisson", FX, [0.3, 0.5], lambda_=2)


@pytest.mark.parametrize(
    ("call", "arguments"),
    [
        (("poisson", [0.5, 0.7]), {"lambda_": 1}),
        (("poisson", [0.7, -0.2, 0.5]), {"lambda_": 1}),
        (("poisson", FX), {"lambda_": 1, "size": 3}),
        (("poisson", FX), {"lambda_": 1, "xscale": 10}),
        (("binomial", FX), {"size": 2.5, "prob": 0.5}),
    ],
)
def test_bad_input_that_r_lets_through(R, call, arguments):
    assert np.isfinite(in_r(R, "mean(Fs)", *call, **arguments))
    with pytest.raises((TypeError, ValueError)):
        recursive(*call, **arguments)
