import functools
import pickle
import subprocess
import sys
import warnings

import matplotlib.pyplot as plt
import mpmath
import numpy as np
import pytest
import scipy.stats

import pyactuar as pa
import r_compat
from pyactuar import aggregateDist, counts, discretize, factors, results, severities
from r_compat import check
from r_compat._referee import _precision
from tests.support import ROOT

pytestmark = pytest.mark.r

FX = [0.2, 0.4, 0.4]
NO_ZERO = [0, 0.5, 0.5]
UNIFORM = [0, *[0.01] * 100]
SPIKES = [0, 0.5, *[0] * 8, 0.5]

LATTICES = {
    "poisson": ("agree", "poisson", FX, {"lambda_": 10, "x_scale": 0.5}),
    "prefix, p0": ("agree", "neg", FX, {"size": 2, "prob": 0.3, "p0": 0.2}),
    "convolve": ("agree", "poisson", FX, {"lambda_": 20, "convolve": 2}),
    "degenerate": ("agree", "poisson", FX, {"lambda_": 0}),
    "classical": ("agree", "poisson", FX, {"lambda_": 10, "stable": False}),
    "object": ("agree", counts.NegativeBinomial(2, mu=3).modified([0.5]), FX, {}),
    "scipy": ("agree", scipy.stats.binom(8, 0.25), FX, {}),
    "extended name": ("agree", "extended negative binomial", FX, {"size": -1.5, "prob": 0.1}),
    "extended, p0": ("agree", "extended log", FX, {"k": 3, "prob": 0.9, "p0": 0.25}),
    "endless mean": ("agree", counts.ExtLog(2, 1), NO_ZERO, {"tol": 1e-3}),
    "truncated at 3": ("agree", counts.Poisson(0.5).truncated(3), FX, {"convolve": 1}),
    "two modified": ("agree", counts.Binomial(9, 0.5).modified([0.1, 0.3]), FX, {}),
    "inverse gaussian": ("agree", counts.PoissonInverseGaussian(2, 3), FX, {}),
    "no formula": ("agree", counts.MixedPoisson(2, factors.Gamma(factors.Gamma(2, 1), 3)), FX, {}),
    "default maxit": ("r_incomplete", "poisson", UNIFORM, {"lambda_": 10}),
    "short severity": ("r_incomplete", "poisson", [0.2, 0.4, 0.39], {"lambda_": 2}),
    "convolve, maxit": ("r_incomplete", "poisson", UNIFORM, {"lambda_": 10, "convolve": 1}),
    "logarithmic": ("r_wrong", "logarithmic", FX, {"prob": 0.5}),
    "subnormal": ("r_wrong", "poisson", NO_ZERO, {"lambda_": 744, "maxit": 5000}),
    "modified": ("r_wrong", "zero-modified poisson", NO_ZERO, {"lambda_": 50, "p0": 0.3}),
    "binomial": ("r_wrong", "binomial", SPIKES, {"size": 100, "prob": 0.95, "maxit": 2000}),
    "negative size": ("r_wrong", "zero-modified neg", FX, {"size": -0.5, "prob": 0.5, "p0": 0.2}),
    "cannot start": ("r_fails", "poisson", NO_ZERO, {"lambda_": 1000}),
    "no zero": ("r_fails", "zero-truncated poisson", NO_ZERO, {"lambda_": 3}),
    "mu": ("r_fails", "negative binomial", FX, {"size": 2, "mu": 3}),
    "limit": ("r_fails", "zero-truncated poisson", FX, {"lambda_": 0}),
}


def corrupted(function, change):
    """The same function by name, with its result changed."""
    return functools.wraps(function)(lambda *args, **kwargs: change(function(*args, **kwargs)))


def moved_mass(Fs):
    p = Fs.probabilities.copy()
    k = min(p.argmax(), p.size - 2)
    p[k : k + 2] += 1e-7 * p.max() * np.array([-1, 1])
    return results.LatticeDistribution(np.maximum(p, 0), Fs.step)


@pytest.mark.parametrize(
    "case",
    [pytest.param(k, marks=[pytest.mark.r_fault] * (v[0] != "agree")) for k, v in LATTICES.items()],
)
def test_lattice_verdicts_are_earned(case):
    verdict, count, fx, arguments = LATTICES[case]
    report = check(aggregateDist, "recursive", count, fx, **arguments)
    assert report.verdict == verdict, str(report)
    report = check(corrupted(aggregateDist, moved_mass), "recursive", count, fx, **arguments)
    assert report.verdict == "disagree", str(report)


def scaled_tail(Fs):
    p = Fs.probabilities.copy()
    p[-1] *= 1.001
    return results.LatticeDistribution(p, Fs.step)


@pytest.mark.parametrize(
    "change",
    [
        scaled_tail,
        lambda Fs: results.LatticeDistribution(Fs.probabilities[:-3], Fs.step),
        lambda Fs: results.LatticeDistribution(Fs.probabilities, 2 * Fs.step),
    ],
)
@pytest.mark.parametrize(
    "call", [("recursive", "poisson", FX), ("convolution", [0.5, 0.3, *[0.01] * 20], FX)]
)
def test_other_corruptions(call, change):
    arguments = {"lambda_": 10} if call[0] == "recursive" else {}
    assert check(aggregateDist, *call, **arguments).verdict == "agree"
    if call[0] == "convolution" and change is not scaled_tail:
        call = "convolution", [0.5, 0.3, 0.2], FX
    assert check(corrupted(aggregateDist, change), *call, **arguments).verdict == "disagree"


def test_a_fault_in_the_engine_is_seen(monkeypatch):
    recurse = pa.lattice.recurse
    monkeypatch.setattr(pa.lattice, "recurse", lambda *a, **k: recurse(*a, **k) * (1 - 1e-8))
    assert check(aggregateDist, "recursive", "poisson", FX, lambda_=3).verdict == "disagree"


def test_the_classical_recursion_is_not_excused_by_failing_as_r_does():
    arguments = {"size": 100, "prob": 0.95, "maxit": 2000, "stable": False}
    assert check(aggregateDist, "recursive", "binomial", SPIKES, **arguments).verdict == "disagree"


@pytest.mark.r_fault
def test_a_large_lattice_is_decided():
    fx = discretize(severities.Gamma(2), 0, 40, 0.02, "lower")
    report = check(aggregateDist, "r", "zero-modified poisson", fx, lambda_=50, p0=0.3, maxit=1e4)
    assert report.verdict == "r_wrong"


@pytest.mark.r_fault
def test_the_report():
    report = check(aggregateDist, "recursive", "poisson", UNIFORM, **{"lambda": 10, "x.scale": 2})
    assert report.risk_measures["mean"] == pytest.approx((1010, 376), rel=0.005)
    assert report.risk_measures["VaR 99%"][1] == 1000
    frame = report.to_frame()
    assert len(frame) == 501
    assert report.max_abs_diff == frame["abs_diff"].max() < 1e-16
    assert report.max_rel_at == frame["x"][frame["rel_diff"].idxmax()]
    for part in (
        "r_incomplete",
        "R warned: maximum",
        'model.freq = "poisson"',
        "actuar 3.",
        "R 4.",
    ):
        assert part in str(report)
    ax = report.plot()
    assert [line.get_label() for line in ax.lines] == ["pyactuar", "R"]
    plt.close(ax.figure)


def test_noise_is_noted():
    report = check(aggregateDist, "convolution", [0.1, 0, 0.9], [0, 0, 0.3, 0, 0, 0.7])
    assert report.verdict == "agree" and "negative probabilities" in report.notes[0]
    assert report.flags == ["negative_probabilities"]


@pytest.mark.r_fault
def test_noise_is_flagged_and_agrees():
    def judged(*args, **kwargs):
        report = check(*args, **kwargs)
        return report.verdict, *report.flags

    negative, lost = "negative_probabilities", "no_correct_digit"
    assert judged(discretize, scipy.stats.expon(), 0, 30) == ("agree",)
    assert judged(discretize, scipy.stats.expon(), 0, 40) == ("agree", lost)
    assert judged(discretize, scipy.stats.expon(), 0, 60) == ("agree", lost)
    assert judged(discretize, pa.pexp, 0, 60) == ("agree", lost)
    grid = (0, 60, 0.01, "unbiased")
    assert judged(discretize, scipy.stats.gamma(2), *grid) == ("agree", negative, lost)
    cdf, lev = (functools.partial(f, shape=2) for f in (pa.pgamma, pa.levgamma))
    assert judged(discretize, cdf, *grid, lev)[:2] == ("agree", negative)
    pn = pa.dbinom(np.arange(41), 40, 0.1)
    assert judged(aggregateDist, "convolution", pn, [0, 0, *[0.1] * 10])[:2] == (
        "agree",
        negative,
    )
    both = {"size": 2, "mu": 3, "prob": 0.5}
    assert judged(aggregateDist, "rec", "neg", FX, **both) == ("agree", "ignored_argument")
    # R is not called wrong beside a tail that the definition does not confirm.
    tripled = corrupted(discretize, lambda fx: np.where(fx < 1e-16, 3 * fx, fx))
    assert judged(tripled, scipy.stats.expon(), 0, 60)[0] != "r_wrong"


def test_generics_of_plain_vectors():
    x = [3, 1, 4, 1, 5, 9, 2.5]
    for function, *args in (pa.quantile,), (pa.quantile, 0.9), (pa.summary,), (pa.diff, 2, 2):
        r_compat.assert_matches_r(function, x, *args)
    assert pa.diff(x, 4, 2).size == 0


def test_plain_coverage():
    covered = pa.coverage(pa.dgamma, pa.pgamma, deductible=1, limit=7)
    assert check(covered, [0.5, 2, 6], 3).verdict == "agree"
    with pytest.raises(TypeError, match="no counterpart"):
        check(pa.coverage(cdf=scipy.stats.expon(), deductible=1), 2)


@pytest.mark.r_fault
def test_approximations():
    assert check(aggregateDist, "normal", moments=[20, 60]).verdict == "agree"
    assert check(aggregateDist, "npower", moments=[20, 60, 0.5]).verdict == "agree"
    assert check(aggregateDist, "npower", moments=[20, 60, -0.1]).verdict == "r_wrong"
    wider = corrupted(aggregateDist, lambda _: results.NormalApproximation(20, 60.001))
    assert check(wider, "normal", moments=[20, 60]).verdict == "disagree"


@pytest.mark.parametrize(
    ("sources", "in_r"),
    [
        ((scipy.stats.poisson(3), scipy.stats.gamma(2, scale=3)), "rgamma(shape = 2, scale = 3)"),
        ((counts.Poisson(3).truncated(2), severities.Lognormal(0, 0.5)), "rlnorm("),
        ((lambda n, rng: rng.poisson(3, n), [0, 0.5, 0.5]), "<draws>"),
        ((None, severities.Exponential(0.25)), "rexp(rate = 0.25)"),
        ((counts.Geometric(0.3), None), "rnbinom(size = 1, prob = 0.3)"),
    ],
)
def test_simulation(sources, in_r):
    def larger(Fs):
        return results.EmpiricalDistribution(1.1 * Fs.rvs(20_000, seed=1))

    report = check(aggregateDist, "simulation", *sources, nb_simul=20_000, seed=1)
    assert report.verdict == "agree" and in_r in report.r_call
    report = check(corrupted(aggregateDist, larger), "sim", *sources, nb_simul=20_000, seed=1)
    assert report.verdict == "disagree"


@pytest.mark.parametrize("method", ["upper", "lower", "rounding", "unbiased"])
def test_discretize(method):
    def scalar_cdf(x):
        return float(pa.pgamma(float(x), 2))

    lev = functools.partial(pa.levgamma, shape=2)
    calls = [
        ((scalar_cdf, 0.5, 22.2, 0.5, method, lev), {}),
        ((scipy.stats.lognorm(1),), {"xlim": (0, 10), "by": 0.01, "method": method[:3]}),
    ]
    for args, kwargs in calls:
        assert check(discretize, *args, **kwargs).verdict == "agree"
        off = corrupted(discretize, lambda fx: fx * (1 + 1e-6))
        assert check(off, *args, **kwargs).verdict == "disagree"


RESULTS = {
    "lattice": lambda: aggregateDist("recursive", "poisson", FX, lambda_=3, x_scale=10),
    "layer": lambda: aggregateDist("recursive", "poisson", FX, lambda_=3).layer(12.5, 0.25),
    "sample": lambda: results.EmpiricalDistribution(np.arange(3, 400) ** 1.5),
    "npower": lambda: aggregateDist("npower", moments=[20, 60, 0.5]),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_generics(kind):
    Fs = RESULTS[kind]()
    functions = [pa.quantile, pa.VaR, pa.TVaR, pa.mean, pa.var, pa.sd, pa.summary]
    functions += [] if kind == "npower" else [pa.knots, pa.diff]
    for function in functions:
        assert check(function, Fs).verdict == "agree", function
        off = corrupted(function, lambda value: value * (1 + 1e-7))
        assert check(off, Fs).verdict == "disagree", function
    assert check(pa.VaR, Fs, conf_level=0.7, smooth=True).verdict == "agree"
    assert check(Fs, [-1, 20.5, 1e9]).verdict == check(Fs.cdf, x=25).verdict == "agree"


@pytest.mark.r_fault
def test_faults_in_generics():
    Fs = aggregateDist("recursive", "poisson", FX, lambda_=3, x_scale=0.1, tol=0.01)
    assert check(Fs, 0.3).verdict == "r_wrong"
    assert check(pa.VaR, Fs, 0.9999).verdict == "r_incomplete"
    assert check(pa.quantile, RESULTS["sample"](), 0).verdict == "r_wrong"
    assert check(pa.mean, Fs.retained(0.5)).verdict == "r_incomplete"


def test_distribution_functions():
    x = np.array([[0.5], [2], [30]])
    calls = [
        (pa.pgamma, (x, [2, 3]), {"rate": 0.5, "lower_tail": False}),
        (pa.levburr, (x, 3, 2), {"scale": 10, "order": 2}),
        (pa.qzmpois, (0.9,), {"lambda_": 3, "p0": 0.2}),
        (pa.dphtype, (x, [0.4, 0.6], [[-2, 1], [0.5, -3]]), {}),
        (pa.diffinv, (FX,), {"xi": [1]}),
        (pa.sd, (FX,), {}),
        (functools.partial(pa.mlnorm, sdlog=2), (3,), {}),
    ]
    for function, args, kwargs in calls:
        assert check(function, *args, **kwargs).verdict == "agree", function
    for function, args, kwargs in calls[:-1]:
        off = corrupted(function, lambda value: value * (1 + 1e-8))
        assert check(off, *args, **kwargs).verdict == "disagree", function
    assert check(pa.rpareto, 5000, 3, 2, seed=1).verdict == "agree"
    assert check(corrupted(pa.rpareto, lambda x: 1.3 * x), 5000, 3, 2, seed=1).verdict == "disagree"


@pytest.mark.parametrize(
    ("function", "args"),
    [
        (pa.levpareto1, (1, 3, 2)),
        (pa.levpareto, (1, 1, 1)),
        (pa.levinvweibull, (1, 1)),
        (pa.levinvgauss, (1e9, 2, 2.5)),
        (pa.minvgauss, (0, 2)),
        (pa.mgumbel, (3, 0, 1)),
        (pa.mpareto2, (0.5, 1, 3)),
        (pa.mgfexp, (2,)),
        (pa.ppareto, (1e-30, 1, 1)),
        (pa.qpareto, (1e-100, 1, 1)),
        (pa.qpareto2, (0, 5, 2)),
        (pa.qzmpois, (0.1, 2, 0.3)),
        (pa.qzmpois, (0, 2, 0)),
        (pa.dzmpois, (1e-9, 2.5, 0.15)),
        (pa.dztgeom, (1e4, 0.4, True)),
        (pa.plogarithmic, (100, 0.4, False)),
        (pa.qbinom, (1, 5, 0)),
        (pa.dztnbinom, (1, -0.5, 0.25)),
    ],
)
@pytest.mark.r_fault
def test_faults_in_distribution_functions(function, args):
    assert check(function, *args).verdict == "r_wrong", str(check(function, *args))
    off = corrupted(function, lambda value: 1.001 * min(value, 9) + (value == 0))
    assert check(off, *args).verdict == "disagree"


@pytest.mark.parametrize(
    ("function", "args"),
    [
        (pa.rcompound, (counts.Binomial(5, 0.5), severities.Gamma(2))),
        (pa.rcomppois, (3, lambda n, rng: rng.gamma(2, size=n))),
        (pa.rmixture, ([2, 1], [severities.Exponential(3), scipy.stats.norm(5)])),
    ],
)
def test_variates_of_models(function, args):
    assert check(function, 5000, *args, seed=1).verdict == "agree"
    assert check(corrupted(function, lambda x: 1.3 * x), 5000, *args, seed=1).verdict == "disagree"


def test_what_cannot_be_checked():
    with pytest.raises(TypeError, match="compound has no counterpart"):
        check(pa.compound, counts.Poisson(1), FX)
    with pytest.raises(ValueError, match="lambda_=-1"):
        check(aggregateDist, "recursive", "poisson", FX, lambda_=-1)


@pytest.mark.r_fault
def test_checked_names_raise_warn_and_pass_through(monkeypatch):
    from r_compat import checked

    assert checked.__all__ == pa.__all__ and checked.compound is pa.compound
    fx = checked.discretize(lambda x: checked.pgamma(x, 2), 0, 30, 0.5, "rounding")
    Fs = checked.aggregateDist("recursive", "poisson", fx, lambda_=10)
    assert checked.VaR(Fs, 0.99) == pa.VaR(Fs, 0.99)
    assert checked.mean(counts.Poisson(2)) == 2
    with pytest.warns(r_compat.RFaultWarning, match="r_wrong") as caught:
        checked.aggregateDist("recursive", "logarithmic", FX, prob=0.5)
    assert caught[0].filename == __file__
    with pytest.warns(pa.PyactuarWarning, match="plain poisson"):
        checked.aggregateDist("recursive", "zero-modified poisson", FX, lambda_=1)
    monkeypatch.setattr(results.LatticeDistribution, "mean", lambda self: 1.0)
    with pytest.raises(r_compat.DisagreementError) as raised:
        checked.mean(Fs)
    assert raised.value.report.verdict == "disagree"


@pytest.mark.r_fault
def test_a_default_that_r_lacks():
    report = check(pa.levinvexp, 2)
    assert report.verdict == "r_fails" and "confirms pyactuar at 1 " in report.notes[0]


def test_checked_coverage_pickles():
    from r_compat import checked

    paid = pickle.loads(pickle.dumps(checked.coverage(cdf=checked.pexp, deductible=1)))
    assert paid(2) == pytest.approx(1 - np.exp(-2), rel=1e-13)


@pytest.mark.r_fault
def test_checked_coverage():
    from r_compat.checked import coverage, dgamma, pexp, pgamma

    terms = {"deductible": 1, "limit": 7, "coinsurance": 0.5, "inflation": 0.1}
    for pdf in (dgamma, None):
        covered = coverage(pdf, pgamma, **terms)
        assert check(covered, [0, 1, 3, 4], 2, rate=0.5).verdict == "agree"
        assert covered(1, 2) == pa.coverage(pdf and pa.dgamma, pa.pgamma, **terms)(1, 2)
    assert check(coverage(cdf=pexp, deductible=50), 1).verdict == "r_wrong"


def test_assert_matches_r():
    assert r_compat.assert_matches_r(pa.pexp, 1) == pytest.approx(1 - np.exp(-1))
    call = aggregateDist, "recursive", "poisson", UNIFORM
    with pytest.raises(AssertionError, match="r_incomplete"):
        r_compat.assert_matches_r(*call, lambda_=10)
    r_compat.assert_matches_r(*call, lambda_=10, allow=["r_incomplete"])
    with pytest.raises(ValueError, match="allow='disagree'"):
        r_compat.assert_matches_r(*call, lambda_=10, allow="disagree")


def test_the_users_session_is_left_as_it_was():
    program = """
import warnings
warnings.filterwarnings("ignore", "Environment variable")  # from rpy2 3.5, as it starts R
import rpy2.robjects as ro
from rpy2.robjects import numpy2ri
import scipy.stats, pyactuar as pa
from r_compat import check

look = lambda: str(ro.r("list(ls(all.names = TRUE), search(), get0('.Random.seed'), options())"))
ro.r("aggregateDist <- mean <- c <- function(...) stop('masked'); x <- 1")
for seeded in (False, True):
    before, converter = look(), ro.conversion.get_conversion()
    with (ro.default_converter + numpy2ri.converter).context():
        laws = scipy.stats.poisson(3), scipy.stats.gamma(2)
        assert check(pa.aggregateDist, "sim", *laws, nb_simul=99, seed=1).verdict == "agree"
    report = check(pa.aggregateDist, "r", "poisson", [0, 1], lambda_=600, echo=False)
    assert report.r_warnings
    assert check(pa.aggregateDist, "r", "poisson", [0, 1], lambda_=999).verdict == "r_fails"
    assert look() == before and ro.conversion.get_conversion() is converter
    ro.r("set.seed(1)")
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=ROOT)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_pyactuars_warnings_go_into_the_report():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        report = check(aggregateDist, "recursive", "poisson", FX, lambda_=10, maxit=5)
    assert "maxit=5" in report.python_warnings[0]


def test_a_check_changes_nothing_that_other_threads_share(monkeypatch):
    shared = []

    def watched(value):
        shared.append((warnings.filters, mpmath.mp.dps))
        return value

    def fsum(terms, whole=_precision.mp.fsum):
        return watched(whole(terms))

    r_compat.check(pa.pexp, 1)
    monkeypatch.setattr(_precision.mp, "fsum", fsum)
    wrong = corrupted(aggregateDist, lambda Fs: watched(moved_mass(Fs)))
    check(wrong, "recursive", "poisson", FX, lambda_=2)
    assert len(shared) > 1
    assert all(filters is warnings.filters and digits == 15 for filters, digits in shared)
