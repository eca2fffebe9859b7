"""Two pandas objects are paired by label, wherever they meet."""

import numpy as np
import pandas as pd
import pytest

import pyactuar as pa
from pyactuar import counts, factors, severities

X = pd.Series([1.0, 2.0, 4.0], list("abc"))
Y = pd.Series([0.2, 0.3, 0.5], list("abc"))
SIZES = pd.Series([severities.Exponential(r) for r in X], X.index)
NUMBERS = pd.Series([counts.Poisson(r) for r in X], X.index)

CALLS = {
    "limit": lambda y: pa.fit_severity(X, "exp", limit=7 * y).log_likelihood,
    "deductible": lambda y: pa.fit_severity(X, "exp", deductible=4 * y).log_likelihood,
    "compare": lambda y: pa.compare_severities(X, ["exp"], limit=7 * y)["aic"].tolist(),
    "Empirical": lambda y: severities.Empirical(X, y).mean(),
    "Mixture": lambda y: severities.Mixture(SIZES, y).mean(),
    "Splice": lambda y: severities.Splice(SIZES, [1, 2], y).mean(),
    "Gamma": lambda y: severities.Gamma(X, scale=y).mean(),
    "lev": lambda y: severities.Gamma(2).lev(X, y),
    "count mixture": lambda y: counts.Mixture(NUMBERS, y).mean(),
    "GammaConvolution": lambda y: factors.GammaConvolution(X, y).mean(),
    "dgamma": lambda y: pa.dgamma(X, y),
    "keywords": lambda y: pa.plnorm(sdlog=y, q=X),
    "levpareto": lambda y: pa.levpareto(X, 2, scale=y),
    "dpois": lambda y: pa.dpois(X, **{"lambda": y}),
    "rgamma": lambda y: pa.rgamma(3, X, y, seed=1),
    "rmixture": lambda y: pa.rmixture(
        9, X, SIZES[y.index] if hasattr(y, "index") else SIZES, seed=1
    ),
    "coverage": lambda y: pa.coverage(cdf=pa.pgamma, deductible=1)(X, y, rate=y),
    "frame": lambda y: pa.pexp(pd.DataFrame([X, 2 * X]), y),
}


@pytest.mark.parametrize("name", CALLS)
def test_the_order_of_labels_does_not_matter(name):
    np.testing.assert_array_equal(CALLS[name](Y[["c", "a", "b"]]), CALLS[name](Y.to_numpy()))


def test_limits_are_looked_up_by_policy():
    claims = pd.Series([50, 100, 30, 200], ["p", "p", "q", "q"])
    limits = pd.Series({"r": 10, "q": 200, "p": 100})
    assert pa.fit_severity(claims, "exp", limit=limits).parameters["rate"] == pytest.approx(2 / 380)


def test_states_of_a_phase_type_distribution():
    rates = pd.DataFrame([[-2, 2], [0, -4]], ["a", "b"], ["a", "b"])
    assert severities.PhaseType(pd.Series({"b": 0, "a": 1}), rates).mean() == pytest.approx(0.75)


@pytest.mark.parametrize(("index", "message"), [("abd", "lacks the label 'c'"), ("aab", "twice")])
def test_labels_that_do_not_match_are_refused(index, message):
    with pytest.raises(ValueError, match=f"limit .*{message}.*to_numpy"):
        pa.fit_severity(X, "exp", limit=pd.Series([5, 6, 7], list(index)))
