"""Inputs as people have them: a mean with a spread, a fixed count, exposure curves."""

import math
import pickle

import mpmath
import numpy as np
import pytest
import scipy.stats as st
from numpy.testing import assert_allclose

from pyactuar import compound, counts, severities

IN_SCIPY = {
    "Gamma": lambda shape, scale: st.gamma(shape, scale=scale),
    "Lognormal": lambda meanlog, sdlog: st.lognorm(sdlog, scale=math.exp(meanlog)),
    "Weibull": lambda shape, scale: st.weibull_min(shape, scale=scale),
    "Pareto": lambda shape, scale: st.lomax(shape, scale=scale),
    "Pareto1": lambda shape, min: st.pareto(shape, scale=min),
    "Loglogistic": lambda shape, scale: st.fisk(shape, scale=scale),
    "InverseGamma": lambda shape, scale: st.invgamma(shape, scale=scale),
    "InverseGaussian": lambda mean, shape: st.invgauss(mean / shape, scale=shape),
    "InverseWeibull": lambda shape, scale: st.invweibull(shape, scale=scale),
    "Beta": lambda shape1, shape2: st.beta(shape1, shape2),
    "Normal": lambda mean, sd: st.norm(mean, sd),
    "Uniform": lambda min, max: st.uniform(min, max - min),
    "Gumbel": lambda alpha, scale: st.gumbel_r(alpha, scale),
}


@pytest.mark.parametrize("name", IN_SCIPY)
def test_a_severity_has_the_mean_and_the_spread(name):
    mean = 0.002 if name == "Beta" else 3e7
    for cv in (0.005, 0.4, 1.5, 12)[2 * (name == "Pareto") :]:
        for spread in {"cv": cv}, {"std": cv * mean}, {"variance": (cv * mean) ** 2}:
            same = IN_SCIPY[name](**getattr(severities, name).from_mean(mean, **spread).parameters)
            with np.errstate(all="ignore"):
                assert_allclose([same.mean(), same.std()], [mean, cv * mean], 1e-9)


def test_counts_and_families_of_one_parameter():
    assert counts.NegativeBinomial.from_mean(10, variance=30) == counts.NegativeBinomial(5, mu=10)
    assert counts.Binomial.from_mean(2, variance=1.6) == counts.Binomial(10, 0.2)
    assert counts.Poisson.from_mean(4, cv=0.5) == counts.Poisson(4)
    assert counts.Geometric.from_mean(3) == counts.Geometric(0.25)
    assert severities.Exponential.from_mean(8) == severities.Exponential(0.125)
    n = np.arange(600)
    p = counts.PoissonInverseGaussian.from_mean(5, cv=0.8).pmf(n)
    assert_allclose([n @ p, (n - 5) ** 2 @ p], [5, 16], 1e-10)


@pytest.mark.parametrize(
    ("family", "mean", "spread", "message"),
    [
        (severities.Gamma, 5, {}, "give cv, std or variance"),
        (severities.Gamma, 5, {"cv": 1, "variance": 2}, "only one"),
        (severities.Gamma, -5, {"std": 1}, "mean=-5"),
        (severities.Normal, -5, {"cv": 1}, "give std or variance"),
        (severities.Lognormal, 5, {"cv": 0}, "cv=0"),
        (severities.Pareto, 5, {"cv": 1}, "above the mean"),
        (severities.Beta, 0.5, {"variance": 0.25}, "variance below"),
        (severities.Exponential, 5, {"cv": 2}, "use Gamma"),
        (severities.Burr, 5, {"cv": 2}, "no from_mean"),
        (counts.NegativeBinomial, 5, {"variance": 5}, "use Poisson"),
        (counts.NegativeBinomial, 5, {"cv": 0.1}, "use Binomial"),
        (counts.Binomial, 5, {"variance": 1}, "whole number"),
        (counts.Poisson, 5, {"variance": 6}, "use NegativeBinomial"),
    ],
)
def test_impossible_moments(family, mean, spread, message):
    with pytest.raises((TypeError, ValueError), match=message):
        family.from_mean(mean, **spread)


@pytest.mark.parametrize("n", [1, 7, 200_000])
def test_a_fixed_number_of_gamma_claims_is_gamma(n):
    N, q = counts.Fixed(n), [0.01, 0.995]
    assert (N.pmf(n), N.mean(), N.var(), N.rvs(seed=1), repr(N)) == (1, n, 0, n, f"Fixed(n={n})")
    assert pickle.loads(pickle.dumps(N)) == N
    assert_allclose(compound(N, severities.Gamma(2)).ppf(q), st.gamma(2 * n).ppf(q), 1e-4)


@pytest.mark.parametrize(
    ("b", "g"), [(3.67, 30.6), (0.25, 154.5), (1, 5), (0.2, 5), (1e-9, 3), (1 + 1e-9, 1e4)]
)
def test_mbbefd_has_berneggers_formulas(b, g):
    X, x = severities.MBBEFD(b, g), np.array([1e-9, 0.01, 0.3, 0.999])
    with mpmath.workdps(60):
        b, g = mpmath.mpf(b) + mpmath.mpf("1e-25"), mpmath.mpf(g)  # off the special cases

        def curve(x):
            return mpmath.log(((g - 1) * b + (1 - g * b) * b**x) / (1 - b)) / mpmath.log(g * b)

        slope = mpmath.diff(curve, 0)
        sf = [mpmath.diff(curve, at) / slope for at in x]
        cdf, pdf = [1 - s for s in sf], [-mpmath.diff(curve, at, 2) / slope for at in x]
        exact = np.array([sf, cdf, pdf, [curve(at) for at in x]], dtype=float)
    assert_allclose([X.sf(x), X.cdf(x), X.pdf(x), X.exposure_curve(x)], exact, 1e-9)
    assert_allclose(X.lev(x), exact[3] / float(slope), 1e-9)
    assert_allclose(X.ppf(exact[1][1:]), x[1:], 1e-6)
    assert_allclose(
        [X.mean(), X.pmf(1), (80 * X).pmf(80)], np.array([1 / slope, 1 / g, 1 / g], float)
    )
    assert pickle.loads(pickle.dumps(X)) == X
    assert (80 * X).rvs(20_000, 1).mean() == pytest.approx(80 * X.mean(), abs=3 * X.std())


def test_the_swiss_re_curves():
    assert severities.MBBEFD.swiss_re(0).pmf(1) == 1
    assert severities.MBBEFD.swiss_re(0).exposure_curve(0.3) == pytest.approx(0.3)
    assert_allclose(list(severities.MBBEFD.swiss_re(5).parameters.values()), np.exp([-1.4, 6.9]))
    with pytest.raises(ValueError, match=r"g=0\.5"):
        severities.MBBEFD(2, 0.5)
