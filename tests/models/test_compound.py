import math
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import scipy.special
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

from pyactuar import IncompleteWarning, compound, counts, severities
from pyactuar.severities import as_severity
from tests.support import assert_contract

LEVEL = 0.995


def quietly(*args, **kwargs):
    """Compound, allowing the warning that a heavy tail has not ended, and no other."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", IncompleteWarning)
        return compound(*args, **kwargs)


def exact_quantile(count, tail_of_sum, level=LEVEL):
    """Solve for the quantile, given P(X1 + ... + Xn > x) in closed form."""
    n = np.arange(max(1, count.ppf(1e-13)), count.isf(1e-13) + 1)
    p = count.pmf(n)

    def excess(log_amount):
        with np.errstate(all="ignore"):
            return p @ np.nan_to_num(tail_of_sum(n, math.exp(log_amount))) - (1 - level)

    return math.exp(scipy.optimize.brentq(excess, -20, 50))


# Families that are closed under addition; the Levy distribution has no mean.
CLAIMS = {
    "exponential": (severities.Exponential(0.01), lambda n, x: scipy.special.gammaincc(n, x / 100)),
    "gamma 0.1": (severities.Gamma(0.1), lambda n, x: scipy.special.gammaincc(0.1 * n, x)),
    "gamma 400": (severities.Gamma(400), lambda n, x: scipy.special.gammaincc(400 * n, x)),
    "inverse gaussian": (
        severities.InverseGaussian(1, 0.05),
        lambda n, x: scipy.stats.invgauss.sf(x, 20 / n, scale=0.05 * n * n),
    ),
    "levy": (
        severities.InverseGamma(0.5, scale=0.5),
        lambda n, x: scipy.special.erf(n / math.sqrt(2 * x)),
    ),
}
COUNTS = {
    "poisson 0.01": scipy.stats.poisson(0.01),
    "poisson 3": scipy.stats.poisson(3),
    "poisson 10,000": scipy.stats.poisson(1e4),
    "negative binomial": scipy.stats.nbinom(2, 0.01),
    "binomial": scipy.stats.binom(50, 0.9),
}
SWEEP = [(count, claim) for count in COUNTS for claim in CLAIMS]
SWEEP += [("poisson 1e6", "exponential"), ("poisson 1e6", "levy")]


@pytest.mark.parametrize(("count", "claim"), SWEEP)
def test_automatic_grid_against_closed_forms(count, claim):
    count = COUNTS.get(count) or scipy.stats.poisson(1e6)
    severity, tail_of_sum = CLAIMS[claim]
    if claim == "levy" or count.mean() < 1:
        S = compound(count, severity, tol=4e-3)  # the tail may be thousands of times the quantile
        assert S.mean() == pytest.approx(count.mean() * severity.mean())
    else:
        S = compound(count, severity)
        assert S.diagnostics.mean == pytest.approx(count.mean() * severity.mean(), rel=2e-3)
        assert S.diagnostics.std == pytest.approx(S.diagnostics.exact_std, rel=0.02)
    exact = exact_quantile(count, tail_of_sum)
    assert S.ppf(LEVEL) == pytest.approx(exact, rel=1e-3)
    if count.mean() < 1000:
        lower, upper = S.bounds(LEVEL)
        assert lower <= exact <= upper
        assert upper - lower <= (count.isf(1e-6) + 2) * S.step


LIMITED = severities.Lognormal(5, 1.5).coverage(deductible=100, limit=1234.5, per_loss=True)
FINER = {
    "lognormal": (counts.Poisson(100), scipy.stats.lognorm(2)),
    "rare lognormal": (counts.Poisson(0.01), severities.Lognormal(10, 2)),
    "pareto without variance": (counts.Poisson(35.83), severities.Pareto1(1.048, 79.1)),
    "pareto without mean": (counts.NegativeBinomial(3, 0.1), severities.Pareto(0.8, 1000)),
    "many pareto": (counts.Poisson(2e4), severities.Pareto(1.5, 1)),
    "weibull": (counts.Geometric(0.02), severities.Weibull(0.3, 1e-4)),
    "policy with atoms": (counts.Poisson(2), LIMITED),
    "nearly constant": (counts.Binomial(300, 0.99), severities.Uniform(1.2345, 1.2346)),
    "observed claims": (
        counts.Poisson(6),
        severities.Empirical([3.14, 27.2, 27.2, 141.4, 1732.05]),
    ),
    "count without mean": (counts.ExtNegBin(-0.9, 1, 0), severities.Gamma(2)),
    "extended logarithmic": (counts.ExtLog(3, 0.99), scipy.stats.uniform(0, 7)),
    "discrete scipy claims": (counts.Poisson(20), scipy.stats.poisson(4)),
}


def quantile_by_fft(count, severity, top, n=2**18):
    """The quantile from NumPy's FFT, tilted, of claims spread over n nodes up to ``top``."""
    step = top / n
    tails = np.diff(as_severity(severity).lev(step * np.arange(n + 1))) / step
    tilt = np.exp(-20 * np.arange(n) / n)
    transform = count.pgf(np.fft.rfft(-np.diff(tails, prepend=1) * tilt))
    return step * np.argmax(np.cumsum(np.fft.irfft(transform) / tilt) >= LEVEL)


@pytest.mark.parametrize("name", FINER)
def test_automatic_grid_against_a_fine_fft(name):
    quantile = compound(*FINER[name], tol=1e-3).ppf(LEVEL)
    assert quantile == pytest.approx(quantile_by_fft(*FINER[name], 2 * quantile), rel=1e-3)


def test_knots_that_cannot_hold_the_tail_say_so_and_the_quantile_holds():
    S = compound(counts.Poisson(3), CLAIMS["levy"][0])
    exact = exact_quantile(COUNTS["poisson 3"], CLAIMS["levy"][1])
    assert S.ppf(LEVEL) == pytest.approx(exact, rel=1e-4)
    with pytest.warns(IncompleteWarning, match="too heavy.*larger tol") as caught:
        assert S.missing_mass > 1e-6
    assert len(caught) == 1


def test_the_fft_does_not_search_its_noise_for_a_tail():
    S = compound(counts.Poisson(2), [0, 1], method="fft")
    assert S.sf(5) == pytest.approx(scipy.stats.poisson(2).sf(5), abs=1e-9)
    assert S.sf(1e9) == 0


def test_when_most_years_are_free_the_grid_suits_the_others():
    S = compound(counts.Poisson(1e-4), severities.Exponential(0.01))
    exact = exact_quantile(scipy.stats.poisson(1e-4), CLAIMS["exponential"][1], 0.99995)
    assert S.ppf(LEVEL) == 0
    assert S.ppf(0.99995) == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize("discretization", ["upper", "lower", "round"])
def test_biased_discretizations_get_a_step_to_match(discretization):
    S = compound(counts.Poisson(30), severities.Exponential(0.01), discretization=discretization)
    exact = exact_quantile(scipy.stats.poisson(30), CLAIMS["exponential"][1])
    assert S.ppf(LEVEL) == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize(("name", "first"), [("upper", 1), ("rounding", 0.5), ("lower", 0)])
def test_biased_discretizations_keep_their_own_mean(name, first):
    # Exponential claims become geometric ones, whose tails sum in closed form.
    S = compound(counts.Poisson(4), severities.Exponential(1), step=0.5, discretization=name)
    mean = 4 * 0.5 * math.exp(-0.5 * first) / (1 - math.exp(-0.5))
    assert S.stop_loss(0) == pytest.approx(mean, rel=1e-9)
    assert S.diagnostics.exact_mean == 4


def test_given_nodes_are_spent_well_or_a_warning_says_not():
    count, claim = counts.Poisson(3), severities.Exponential(0.01)
    exact = exact_quantile(COUNTS["poisson 3"], CLAIMS["exponential"][1])
    S = compound(count, claim, nodes=50_000)
    assert len(S.knots) == 50_000
    assert S.ppf(LEVEL) == pytest.approx(exact, rel=1e-4)
    S = compound(count, claim, nodes=20)
    assert S.ppf(LEVEL) == pytest.approx(exact, rel=1e-4)
    with pytest.warns(IncompleteWarning, match="nodes=20.*raise nodes"):
        assert len(S.knots) == 20


@given(
    st.lists(st.integers(0, 9), min_size=1, max_size=8),
    st.integers(0, 12),
    st.floats(0.05, 1),
    st.sampled_from([list, tuple, np.array, pd.Series]),
)
def test_vector_against_the_definition(weights, size, prob, kind):
    f = np.r_[weights, 1] / (sum(weights) + 1)
    n = size * (len(f) - 1) + 3
    exact, term = np.zeros(n), np.eye(n)[0]
    for weight in scipy.stats.binom(size, prob).pmf(range(size + 1)):
        exact, term = exact + weight * term, np.convolve(term, f)[:n]
    S = compound(counts.Binomial(size, prob), kind(f), nodes=n, step=2.5)
    assert_contract(S.probabilities, exact)
    assert S.knots[-1] == 2.5 * (n - 1)
    fft = compound(counts.Binomial(size, prob), kind(f), nodes=n, method="fft")
    np.testing.assert_allclose(fft.probabilities, exact, rtol=0, atol=1e-10)


def test_tilt_keeps_a_heavy_tail_from_wrapping_around():
    arguments = {"count": counts.Poisson(50), "severity": severities.Pareto(0.7, 1), "step": 1}
    recursive, fft = (quietly(**arguments, nodes=1000, method=m) for m in ("recursive", "fft"))
    assert recursive.missing_mass > 0.3
    np.testing.assert_allclose(fft.probabilities, recursive.probabilities, rtol=0, atol=1e-11)


def test_fft_on_an_automatic_grid():
    S = compound(counts.Poisson(3), severities.Exponential(0.01), method="fft")
    exact = exact_quantile(COUNTS["poisson 3"], CLAIMS["exponential"][1])
    assert S.ppf(LEVEL) == pytest.approx(exact, rel=1e-3)


def test_independent_results_add():
    claim = severities.Exponential(0.01)
    total = compound(counts.Poisson(0.5), claim) + compound(counts.Poisson(2.5), claim)
    exact = exact_quantile(COUNTS["poisson 3"], CLAIMS["exponential"][1])
    assert total.ppf(LEVEL) == pytest.approx(exact, rel=1e-3)
    assert total.mean() == pytest.approx(300)


@pytest.mark.parametrize(
    ("count", "severity"),
    [
        (counts.Poisson(0), severities.Pareto(0.5, 1)),
        (counts.Poisson(5), severities.Empirical([0])),
        (counts.Poisson(5), [1]),
        (counts.Poisson(5).modified([1]), severities.Gamma(2)),
    ],
)
def test_degenerate_models_are_zero(count, severity):
    S = compound(count, severity)
    assert S.probabilities.tolist() == [1]
    assert (S.mean(), S.var(), S.ppf(LEVEL), S.expected_shortfall(LEVEL)) == (0, 0, 0, 0)


def test_pickles_with_its_model():
    S = compound(scipy.stats.poisson(2), scipy.stats.gamma(2))
    assert pickle.loads(pickle.dumps(S)).bounds(0.9) == S.bounds(0.9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"step": 0}, "step=0"),
        ({"nodes": 2**27 + 1}, "nodes.*limit"),
        ({"nodes": 0}, "nodes=0"),
        ({"tol": math.nan}, "tol=nan"),
        ({"method": "panjer"}, "method='panjer'"),
        ({"discretization": "u"}, "ambiguous"),
        ({"severity": [0.5, 0.6]}, "severity sums to 1.1"),
        ({"severity": scipy.stats.norm(1), "step": 0.1}, "severity=.*negative"),
        ({"count": counts.Geometric(1e-12), "severity": [0, 1]}, "limit.*larger step"),
        ({"count": counts.Poisson(1e9), "step": 0.1}, "limit.*larger step"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        compound(**{"count": counts.Poisson(1), "severity": severities.Gamma(2), **arguments})


def test_a_function_is_no_severity():
    with pytest.raises(TypeError, match=r"severity=.*discretize"):
        compound(counts.Poisson(1), lambda x: 1 - math.exp(-x))
