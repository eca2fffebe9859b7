"""fitdist, fitdistcens and gofstat against R's fitdistrplus."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pyactuar import fitdist, fitdistcens, gofstat

pytestmark = pytest.mark.r
RNG = np.random.default_rng(5)
X, N = RNG.gamma(2, 1.5, 120), RNG.negative_binomial(3, 0.4, 200)
TIGHT = "control = list(reltol = 1e-14)"


@pytest.fixture
def theirs(R):
    if not R("requireNamespace('fitdistrplus', quietly = TRUE)")[0]:
        pytest.skip("needs fitdistrplus (Debian: apt-get install r-cran-fitdistrplus)")
    names = "fitdist <- fitdistrplus::fitdist; gofstat <- fitdistrplus::gofstat"
    return lambda code, **values: R(f"{names}; {code}", x=X, n=N, **values)


@pytest.mark.parametrize(
    ("distr", "options", "in_r"),
    [
        ("gamma", {}, TIGHT),
        ("logis", {}, TIGHT),
        ("weibull", {"weights": 1 + np.arange(120) % 3}, f"weights = rep(1:3, 40), {TIGHT}"),
        ("gamma", {"method": "mme"}, "'mme'"),
        ("lnorm", {"method": "mme"}, "'mme'"),
        ("weibull", {"method": "qme", "probs": [0.2, 0.9]}, f"'qme', probs = c(.2, .9), {TIGHT}"),
        *(
            ("lnorm", {"method": "mge", "gof": gof}, f"'mge', gof = '{gof}', {TIGHT}")
            for gof in ("CvM", "KS", "AD", "ADL", "ADR")
        ),
    ],
)
def test_the_estimates_are_rs(theirs, distr, options, in_r):
    expected = theirs(f"fitdist(x, '{distr}', {in_r})$estimate")
    assert_allclose(fitdist(X, distr, **options).estimate, expected, rtol=1e-5)


def test_a_count_its_errors_and_its_chi_square_are_rs(theirs):
    fit = fitdist(N, "nbinom")
    tests = gofstat(fit)
    ours = [*fit.estimate, *fit.sd, fit.loglik, fit.bic, tests.chisq, tests.chisqpvalue]
    figures = "c(f$estimate, f$sd, f$loglik, f$bic, g$chisq, g$chisqpvalue)"
    made = f"f <- fitdist(n, 'nbinom', {TIGHT}); g <- gofstat(f)"
    assert_allclose(ours, theirs(f"{made}; {figures}"), rtol=1e-4)


def test_the_statistics_are_rs(theirs):
    tests = gofstat(fitdist(X, "lnorm", "mme"))
    names = ["ks", "cvm", "ad", "chisq", "chisqdf", "chisqpvalue", "aic", "bic", "chisqbreaks"]
    expected = theirs(f"unlist(gofstat(fitdist(x, 'lnorm', 'mme'))[c{tuple(names)}])")
    assert_allclose(np.hstack([tests[name] for name in names]), expected, rtol=1e-9)


def test_censored_claims_give_rs_estimates(theirs):
    kind = np.arange(X.size) % 4
    left = np.choose(kind, [X, np.floor(X), X / 2, np.nan])
    right = np.choose(kind, [X, np.ceil(X), np.nan, 2 * X])
    fit = fitdistcens({"left": left, "right": right}, "weibull")
    table = "data.frame(left = ifelse(is.nan(a), NA, a), right = ifelse(is.nan(b), NA, b))"
    code = f"f <- fitdistrplus::fitdistcens({table}, 'weibull', {TIGHT}); c(f$estimate, f$loglik)"
    assert_allclose([*fit.estimate, fit.loglik], theirs(code, a=left, b=right), rtol=1e-5)
