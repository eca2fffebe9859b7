"""The audit's verdicts on ruin, credibility and hierarchical portfolios."""

import pytest

from pyactuar import risk
from pyactuar.credibility import _hierarchy
from pyactuar.models.simulation import _levels
from tests.r_compat.test_audit import audit, run_as_printed  # noqa: F401

# ruff: noqa: F811
pytestmark = pytest.mark.r

SETUP = "library(actuar); set.seed(2); e <- list(rate = 1); x <- as.data.frame(hachemeister)"
STATES = "cm(~state, x, ratio.1:ratio.12, 14:25"
BOOK = "list(class = 2, y = 3), expression(class = rgamma(9), y = rpois(class * weights))"
# Each line, and the verdict on its last call.
RIGHT = [
    ('psi <- ruin("e", list(rate = c(3, 7), w = .5), "e", list(rate = 3))', "agree"),
    ("psi(0:3, survival = TRUE)", "agree"),
    ('ruin("p", list(prob = 1:0, rates = matrix(c(-2, 0, 1, -3), 2)), "e", e)', "agree"),
    ("adjCoef(mgfexp, premium = 1.2, upper = 1)", "agree"),
    (
        "h <- function(r, a) 1 / ((1 - a * r) * (1 + r * (1.3 * a - .1))); "
        'adjCoef(h = h, upper = 1, reins = "p", from = .5, to = 1, n = 3)(.6)',
        "agree",
    ),
    (f"summary({STATES}, subset = state > 1))", "agree"),
    (f"predict({STATES}, regformula = ~t, regdata = list(t = 1:12)), , list(t = 13))", "agree"),
    ('predict(cm(~g + g:state, data.frame(x, g = c("b", "a", "b", "a", "a")), 2:13))', "agree"),
    ('cm("bayes", 1:4, likelihood = "poisson", shape = 1, rate = 2)', "agree"),
    (f"book <- simul({BOOK}, expression(class = NULL, y = rexp(1)), 1:6)", "agree"),
    ('aggregate(book, "class", mean)', "agree"),
    ('severity(book, splitcol = "y.3")', "agree"),
    ("unroll(book$data, bycol = TRUE)", "agree"),
    ("own <- function(n) seq_len(n); frequency(simul(3, expression(own())))", "agree"),
    ("aggregate(book, FUN = function(x) 1)", "unchecked"),
]
WRONG = [
    ('ruin("e", e, "E", list(shape = 2, rate = 2), 1.25)(20)', "r_wrong"),
    ('ruin("e", e, "e", e, .8)', "r_wrong"),
    ('ruin("e", list(rate = 1:2, weights = 1), "e", e, 3)', "r_wrong"),
    ("adjCoef(mgfexp, , 1.25, 5)", "r_wrong"),
    ("adjCoef(mgfexp, , .8, 1)", "r_wrong"),
    ("adjCoef(mgfexp, , 1.25, .1)", "r_wrong"),
    (
        "predict(cm(~s + s:u, data.frame(s = c(1, 1, 2, 2), u = 1:4, a = c(1, 2, 5, 7), "
        'b = c(9, 7, 15, 12)), method = "Ohlsson"))',
        "r_wrong",
    ),
    ('predict(cm("bayes", 1:4, likelihood = "exponential", shape = 1, rate = 2))', "r_wrong"),
    (f"try({STATES}, regformula = ~t, regdata = list(t = 2001:2012)))", "r_fails"),
    (f"simul({BOOK}, expression(class = NULL, y = rexp(weights)), 1:6)", "r_wrong"),
    (
        "aggregate(simul(list(a = 11, b = 11, y = 1), "
        'expression(a = NULL, b = NULL, y = rpois(1))), by = c("a", "b"))',
        "r_wrong",
    ),
    (
        'aggregateDist("simulation", expression(t = rgamma(2, 1), y = rpois(t)), nb.simul = 5000)',
        "r_wrong",
    ),
]


def verdicts(audit, cases):
    status, found = audit("\n".join([SETUP, *(code for code, _ in cases)]))
    assert found["error"] is None
    last = {call["line"]: call["verdict"] for call in found["calls"]}
    return status, found, [(code, last.get(i)) for i, (code, _) in enumerate(cases, 2)]


@pytest.mark.r_fault
def test_verdicts_and_the_python_that_is_printed(audit):
    status, found, given = verdicts(audit, RIGHT + WRONG)
    assert (status, given) == (0, RIGHT + WRONG)
    made = run_as_printed(found)
    assert made["psi1"](0) == pytest.approx(5 / 7)
    assert made["book1"].weights().shape == (2, 4)


def test_a_wrong_python_result_is_a_disagreement(audit, monkeypatch):
    solve, factors, draw = risk.lundberg_root, _hierarchy._factors, _levels.Hierarchy.in_tree
    returns = risk._doubling.returns
    monkeypatch.setattr(risk._doubling, "returns", lambda *a: 0.999 * returns(*a))
    monkeypatch.setattr(risk, "lundberg_root", lambda *a: 1.001 * solve(*a))
    monkeypatch.setattr(_hierarchy, "_factors", lambda *a: 0.999 * factors(*a))
    monkeypatch.setattr(
        _levels.Hierarchy, "in_tree", lambda *a: {k: v[::-1] for k, v in draw(*a).items()}
    )
    cases = [(RIGHT[i][0], "disagree") for i in (0, 1, 3, 4, 5, 9)]
    status, _, given = verdicts(audit, cases)
    assert (status, given) == (1, cases)
