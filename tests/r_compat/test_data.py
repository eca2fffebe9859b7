"""Checks and the audit of the data functions and the fits."""

import dataclasses
import functools

import pytest

import pyactuar as pa
from r_compat import check
from tests.r_compat.test_audit import audit, run_as_printed  # noqa: F401

pytestmark = pytest.mark.r
X = [100, 300, 800, 2000, 7000]
G = pa.grouped_data([0, 10, 20, 50, 100], a=[4, 3, 2, 1], b=[1, 1, 3, 5])
fault = functools.partial(pytest.param, marks=pytest.mark.r_fault)


@pytest.mark.parametrize(
    ("call", "verdict"),
    [
        ((pa.grouped_data, X), "agree"),
        *(((f, G), "agree") for f in (pa.mean, pa.summary, pa.quantile, pa.emm, pa.ogive, pa.elev)),
        ((functools.partial(pa.hist, plot=False), pa.gdental), "agree"),
        ((pa.seq, 0, 1, 0.1), "agree"),
        ((pa.ecdf, X), "agree"),
        ((pa.stepfun, [1, 2], [0, 0.5, 1]), "agree"),
        ((pa.mde, pa.gdental, pa.pexp, {"rate": 1 / 200}, "chi-square"), "agree"),
        ((pa.fitdist, [1, 3, 8, 2, 7], "gamma"), "agree"),
        ((pa.fitdistcens, {"left": [1, 2, 4, 3], "right": [1, 3, 9, 3]}, "lnorm"), "agree"),
        ((pa.gofstat, pa.fitdist(range(1, 40), "lnorm")), "agree"),
        ((pa.pgamma, 5, 0), "agree"),
        fault((pa.pgamma, 0, 0), "r_wrong"),
        fault((pa.var, G), "r_wrong"),
        fault((pa.var, [1, 2, 3], [2, 4, 9]), "r_wrong"),
        fault((pa.elev(pa.grouped_data([10, 20, 50], [1, 1])), 0), "r_wrong"),
        fault((pa.mde, X, pa.pgamma, {"shape": 1, "scale": 5000}), "r_wrong"),
        fault((pa.mde, X, pa.pexp, {"rate": 1}), "r_wrong"),
        fault((pa.fitdist, X, "exp"), "r_fails"),
        fault((pa.fitdist, [1000 * x for x in X], "llogis"), "r_wrong"),
    ],
)
def test_verdicts(call, verdict):
    report = check(*call)
    if "lacks the package" in report.explanation:
        pytest.skip("needs fitdistrplus (Debian: apt-get install r-cran-fitdistrplus)")
    assert report.verdict == verdict, report


def test_a_wrong_estimate_of_ours_is_a_disagreement():
    @functools.wraps(pa.mde)
    def off(*args):
        found = pa.mde(*args)
        return dataclasses.replace(found, estimate=1.2 * found.estimate)

    assert check(off, pa.gdental, pa.pexp, {"rate": 1 / 200}).verdict == "disagree"


SCRIPT = [
    ("g <- grouped.data(c(0, 10, 20, 50, 100), a = 4:1, b = c(1, 1, 3, 5))", "agree"),
    ("var(g)", "r_wrong"),
    *((f"{name}(g)", "agree") for name in ("mean", "summary", "hist", "emm", "ogive", "elev")),
    ("plot(ecdf(x))", "agree"),
    ("mde(x, pgamma, list(shape = 1, scale = 5000))", "r_wrong"),
    ("mde(x, function(q, a) pexp(q, a), list(a = .001))", "unchecked"),
    ("f <- fitdist(1:30, 'gamma', start = list(rate = .1, shape = 2))", "agree"),
    ("gofstat(f); b <- bootdist(f, niter = 10)", "agree"),
    ("try(fitdist(x, 'exp'))", "r_fails"),
]


@pytest.mark.r_fault
def test_the_audit(audit, R):  # noqa: F811
    if not R("requireNamespace('fitdistrplus', quietly = TRUE)")[0]:
        pytest.skip("needs fitdistrplus (Debian: apt-get install r-cran-fitdistrplus)")
    start = "library(actuar); library(fitdistrplus); x <- c(100, 300, 800, 2000, 7000)"
    status, found = audit("\n".join([start, *(line for line, _ in SCRIPT)]))
    assert (status, found["error"]) == (0, None)
    verdicts = [(call["line"], call["verdict"]) for call in found["calls"]]
    assert verdicts == [(line, verdict) for line, (_, verdict) in enumerate(SCRIPT, 2)]
    gamma = eval(found["calls"][9]["python"], run_as_printed(found))
    assert list(gamma.estimate) == pytest.approx([0.525247, 2161.37], rel=1e-5)
