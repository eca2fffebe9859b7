import json
import warnings

import numpy as np
import pytest

import pyactuar
from r_compat.__main__ import main

pytestmark = pytest.mark.r


@pytest.fixture
def audit(tmp_path, capsys, monkeypatch):
    """Audit some code, and return the exit status and the JSON."""
    monkeypatch.chdir(tmp_path)

    def run(code, *options, name="script.R", table=False):
        (tmp_path / name).write_bytes(code if isinstance(code, bytes) else code.encode())
        status = main(["audit", name, "--data-dir", "data", *["--json"] * (not table), *options])
        out = capsys.readouterr().out
        return status, out if table else json.loads(out)

    return run


def run_as_printed(found):
    """Run the Python statements, and return the variables that they made."""
    variables = {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pyactuar.PyactuarWarning)
        exec(
            "\n".join([found["preamble"], *(call["python"] for call in found["calls"])]), variables
        )
    return variables


@pytest.mark.r_fault
def test_actuars_own_examples(audit):
    status, found = audit(
        """library(actuar); set.seed(1)
        example(aggregateDist); example(discretize); example(CTE); demo(risk, ask = FALSE)"""
    )
    assert (status, found["error"]) == (0, None)
    calls = [c for c in found["calls"] if c["function"] not in ("ruin", "psi", "adjCoef")]
    assert {c["verdict"] for c in calls} == {"agree"} and found["summary"]["agree"] > 60
    # Two discretize a tail that the cdf cannot resolve, and one convolves by transforms.
    noisy = [call for call in calls if "no_correct_digit" in call["flags"]]
    assert len(noisy) >= 3 and all(call["max_abs_diff"] < 1e-13 for call in noisy)
    assert isinstance(run_as_printed(found)["Fs15"], pyactuar.results.Distribution)


# Each line's last call, and its verdict, or else the flag or the note beside its "agree".
FAULTS = [
    ('r("logarithmic", fx, prob = .5)', "r_wrong"),
    ('r("logarithmic", nz, prob = .5)', "r_fails"),
    ('r("zero-truncated poisson", nz, lambda = 3)', "r_fails"),
    ('r("poisson", nz, lambda = 1000)', "r_fails"),
    ('r("poisson", nz, lambda = 744, maxit = 5000)', "r_wrong"),
    ('mean(r("zero-modified poisson", nz, lambda = 50, p0 = .3))', "r_wrong"),
    ('r("binomial", c(0, .5, rep(0, 8), .5), size = 100, prob = .95, maxit = 2000)', "r_wrong"),
    ('r("zero-modified negative binomial", fx, size = -.5, prob = .5, p0 = .2)', "r_wrong"),
    ('r("negative binomial", fx, size = 2, mu = 3)', "r_fails"),
    ('r("negative binomial", fx, size = 2, mu = 3, prob = .5)', "ignored_argument"),
    ('aggregateDist("convolution", c(.1, 0, .9), c(0, 0, .3, 0, 0, .7))', "negative_probabilities"),
    (
        'aggregateDist("convolution", dbinom(0:40, 40, .1), c(0, 0, rep(.1, 10)))',
        "negative_probabilities",
    ),
    (
        'discretize(pgamma(x, 2, 1), 0, 60, .01, "unbiased", levgamma(x, 2, 1))',
        "negative_probabilities",
    ),
    ("discretize(pexp(x), 0, 60)", "no_correct_digit"),
    ("discretize(1 - exp(-x), 0, 60)", "no_correct_digit"),
    ('discretize(ppareto1(x, 3, 2), 0, 6, 1, "unbiased", levpareto1(x, 3, 2))', "r_wrong"),
    ('r("poisson", fx, lambda = 2, x.scale = .1)(.3)', "r_wrong"),
    (
        'quantile(aggregateDist("sim", NULL, expression(y = runif(5, 6)), nb.simul = 50), 0)',
        "r_wrong",
    ),
    ('Fs <- r("poisson", c(0, rep(.01, 100)), lambda = 10)', "r_incomplete"),
    *[(call, "r_incomplete") for call in ("mean(Fs)", "VaR(Fs, .99)", "Fs(501)", "CTE(Fs)")],
    *[(call, "r_incomplete") for call in ("knots(Fs)", "diff(Fs)", "summary(Fs)")],
    ('VaR(r("poisson", fx, lambda = 2, tol = .01), .9999)', "r_incomplete"),
    ("VaR(Fs, 99)", "r_wrong"),
    ("VaR(Fs, NA)", "Both refuse"),
    ('r("poisson", c(.5, .7), lambda = 2)', "r_wrong"),
    ('r("binomial", fx, size = 2.5, prob = .5)', "r_wrong"),
    ('r("poisson", fx, lambda = 2, xscale = 10)', "ignored_argument"),
    ('r("poisson", fx, lambda = c(2, 3))', "r_wrong"),
    *[(f'r("poisson", fx, lambda = 2, {a})', "r_wrong") for a in ("x.scale = 0", "tol = 1")],
    ('r("poisson", fx, lambda = 2, convolve = 1.5)', "r_wrong"),
    ('r("poisson", fx)', "Both refuse"),
    ('r("no such count", fx)', "Both refuse"),
]


@pytest.mark.r_fault
def test_each_fault_of_r_is_flagged(audit):
    setup = "library(actuar); fx <- c(.2, .4, .4); nz <- c(0, .5, .5)"
    setup += "; r <- function(...) aggregateDist('recursive', ...)"
    lines = [f"try({call}); aggregateDist('normal', moments = c(-1, 1))" for call, _ in FAULTS]
    status, found = audit("\n".join([setup, *lines]))
    calls = found["calls"]
    last = [calls[i - 1] for i, call in enumerate(calls) if "moments = c(-1" in call["r_call"]]
    assert status == 0
    for (code, expected), call in zip(FAULTS, last, strict=True):
        if expected.startswith("r_"):
            assert call["verdict"] == expected, code
        else:
            said = call["flags"] if "_" in expected else " ".join(call["notes"])
            assert call["verdict"] == "agree" and expected in said, code
    run_as_printed(found)


@pytest.mark.r_fault
def test_a_lost_tail_is_printed_as_a_call_that_keeps_it(audit):
    found = audit(
        """library(actuar); fx <- discretize(pexp(x, 2), 0, 30, 0.5)
        aggregateDist("recursive", "poisson", fx, lambda = 2)
        discretize(pgamma(x, 2, 1), 0, 22, 0.5, "unbiased", levgamma(x, 2, 1))"""
    )[1]
    judged = [(call["verdict"], call["flags"]) for call in found["calls"]]
    assert judged == [("agree", ["no_correct_digit"]), ("agree", []), ("agree", [])]
    assert "model_sev=fx1" in found["calls"][1]["python"]
    exact = np.exp(-np.arange(60.0)) * -np.expm1(-1)
    np.testing.assert_allclose(run_as_printed(found)["fx1"], exact, rtol=1e-12)


def test_what_python_would_read_differently_is_not_translated(audit):
    status, found = audit(
        """library(actuar); safely <- function(e) try(e)
        safely(discretize(log(x + 1, 10), 0, 9))
        safely({
          discretize(pmin(x / 5, 1, na.rm = TRUE), 0, 9)
        })
        squared <- function(n) { u <- runif(n); u * u }
        aggregateDist("simulation", NULL, expression(y = squared()), nb.simul = 5000)
        product <- function(n) runif(n) * runif(n); set.seed(1)
        aggregateDist("simulation", NULL, expression(y = product()), nb.simul = 5000)"""
    )
    made = [(call["line"], call["verdict"]) for call in found["calls"]]
    assert (status, made) == (0, [(2, "agree"), (4, "agree"), (7, "unchecked"), (9, "agree")])


@pytest.mark.r_fault
def test_calls_are_found_wherever_they_are_made(audit, tmp_path):
    status, found = audit(
        """rm(list = ls()); model <- function(rate) {
          cdf <- function(q, w = 0.25) { a <- pexp(q, rate); w * a + (1 - w) * a^2 }
          fx <- actuar::discretise(cdf, 0, 30, by = 0.125, method = "round")
          actuar::aggregateDist(, "pois", c(0, fx), lambda = rpois(1, 2) + 1, maxit = 1e4)
        }
        set.seed(1)
        for (rate in 1:2) {
          print(sapply(list(model(rate)), actuar::TVaR))
        }
        library(actuar)
        claims <- c(1.5, 2, 2, 7)
        fx <- discretize(ecdf(claims)(x), 0, 200, method = "lower")
        Fs <- do.call(aggregateDist, list("convolution", c(0.5, 0.5), rev(rev(fx) * 1)[-1]))
        saveRDS(Fs, "Fs.rds"); plot(Fs); mean(readRDS("Fs.rds"))
        writeLines(c(format(runif(1), digits = 15), commandArgs(TRUE), ls(all.names = TRUE)), "out")
        set.seed(1); for (i in 1:2) rpois(1, 2)
        stopifnot(format(runif(1), digits = 15) == readLines("out")[1])
        """,
        "--",
        "motor",
    )
    assert (status, found["error"]) == (0, None)
    found["calls"] = [call for call in found["calls"] if call["function"] not in ("rpois", "runif")]
    made = [(call["line"], call["function"], call["verdict"]) for call in found["calls"]]
    looped = [(3, "discretize"), (4, "aggregateDist"), (7, "CTE")] * 2
    later = [(12, "discretize", "agree"), (13, "aggregateDist", "agree"), (14, "mean", "agree")]
    assert made == [(*call, "agree") for call in [*looped, (12, "ecdf")]] + later
    assert found["calls"][8]["flags"] == ["negative_probabilities"]
    assert (
        "0.25 * pexp(x, rate=1) + (1 - 0.25) * pexp(x, rate=1) ** 2" in found["calls"][0]["python"]
    )
    assert "np.r_[0, fx1]" in found["calls"][1]["python"]
    variables = run_as_printed(found)
    np.testing.assert_allclose(variables["fx3"][[2, 7]], [0.75, 0.25])
    assert variables["Fs4"].mean() == pytest.approx(0.5 * 2.25)
    written = set((tmp_path / "out").read_text().split()[1:])
    assert written == {"motor", ".Random.seed", "Fs", "claims", "fx", "model", "rate"}
    assert not (tmp_path / "Rplots.pdf").exists()


def test_operators_keep_their_meaning(audit):
    cdf = "(x > 1) / 8 + (x > 2) / 8 - -(1 - 2^-x^2) / (2 - -2)"
    cdf += " + ifelse(x < 3 & x >= 0, pmin(x, 2), 2) / 4"
    status, found = audit(f"actuar::discretize({cdf}, 0, 4, 0.5)")
    assert (status, found["summary"], found["calls"][0]["notes"]) == (0, {"agree": 1}, [])


def test_a_simulation_without_a_counterpart_is_unchecked_but_its_generics_are_not(audit):
    status, found = audit(
        """Fs <- actuar::aggregateDist("simulation", nb.simul = 20,
            model.freq = expression(a = rgamma(2), y = rpois(rev(a))),
            model.sev = expression(a = NULL, y = rexp(1)))
        mean(Fs)"""
    )
    assert [call["verdict"] for call in found["calls"]] == ["unchecked", "agree"]
    assert status == 0
    run_as_printed(found)


GOOD = "Fs <- actuar::aggregateDist('recursive', 'poisson', c(0, 1), lambda = 2)\n"


def test_a_disagreement_gives_status_1(audit, monkeypatch):
    monkeypatch.setattr(pyactuar.results.LatticeDistribution, "mean", lambda self: 2.1)
    status, table = audit(GOOD + "for (i in 1:50) Fs(i)\nmean(Fs)", table=True)
    assert status == 1
    assert "   3  disagree      mean(Fs)" in table
    assert (
        ">>> Fs1 = aggregateDist('recursive', model_freq='poisson', model_sev=[0, 1], lambda_=2)"
        in table
    )
    assert "each of the 50 times" in table and "52 calls: 51 agree, 1 disagree." in table


@pytest.mark.parametrize(
    ("code", "options", "calls", "message"),
    [
        (GOOD + "stop('café \"closed\"')\nmean(Fs)", [], 2, 'café "closed"'),
        (GOOD + "quit(status = 3)", [], 1, "status 3"),
        (GOOD + "Sys.sleep(60)", ["--timeout", "0.01"], 0, "after 0.01 seconds"),
        (GOOD + "x <- )", [], 0, "script.R:2:6"),
    ],
)
def test_a_script_that_fails(audit, code, options, calls, message):
    status, found = audit(code, *options)
    assert (status, len(found["calls"])) == (2, calls)
    assert message in found["error"]["message"]


@pytest.mark.r_fault
def test_every_mirrored_function_is_checked_and_a_failure_does_not_end_the_audit(audit):
    status, found = audit(
        """levpareto1(5, 3, 2); levpareto1(1, 3, 2); for (i in 1:99) pgamma(1:4, 1:2, lower = FALSE)
        nothing + 1
        f <- coverage(dpareto, ppareto, deductible = 500, limit = 1e4); f(100, 2, scale = 3000)
        set.seed(1); rcompound(1000, rpois(4), rpareto(3, 200)); rcomppois(100, 2, rgamma(2))
        rmixture(500, 2:1, expression(rexp(3), rexp(7))); rpareto(1, 3, 2); stop("again")"""
    )
    made = {call["function"]: call["verdict"] for call in reversed(found["calls"])}
    names = "levpareto1", "pgamma", "coverage", "rcompound", "rcomppois", "rmixture", "rpareto"
    assert made == dict.fromkeys(names, "agree") and found["calls"][1]["verdict"] == "r_wrong"
    assert (status, [failure["line"] for failure in found["failures"]]) == (2, [2, 5])
    run_as_printed(found)


def test_the_referee_does_not_stop_where_pyactuar_does(audit):
    found = audit(
        """Fs <- aggregateDist("recursive", "poisson", c(0, .5, .3), lambda = 2, tol = .02)
        Fs(30); mean(Fs)"""
    )[1]
    # The claims that are kept have a mean of 1.1 / 0.8, and their number is Poisson.
    for call, truth in zip(found["calls"][1:], np.exp(-0.4) * np.array([1, 2.2]), strict=True):
        assert call["verdict"] == "agree"
        assert f"the definition gives {truth:.12g}" in call["explanation"]


def test_latin_1_with_crlf(audit):
    code = "# prämie\nprämie <- 'é'\nstopifnot(utf8ToInt(prämie) == 233)\n" + GOOD
    status, found = audit(code.replace("\n", "\r\n").encode("latin-1"))
    assert (status, found["calls"][0]["line"]) == (0, 4)


def test_a_document(audit):
    chunks = [
        "```{r setup}\nknitr::opts_chunk$set(echo = TRUE)\n" + GOOD + "```",
        "```{r, error=TRUE}\nstop('shown')\nmean(Fs)\n```",
    ]
    status, found = audit("\ufeff" + "\nText.\n".join(chunks), name="report.Rmd")
    assert (status, [call["line"] for call in found["calls"]]) == (0, [3, 8])
