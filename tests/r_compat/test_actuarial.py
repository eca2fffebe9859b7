"""The bridge's verdicts on ruin, credibility and hierarchical portfolios."""

import numpy as np
import pytest

from pyactuar import (
    adjCoef,
    aggregate,
    aggregateDist,
    cm,
    counts,
    hachemeister,
    mgfexp,
    predict,
    risk,
    ruin,
    severities,
    severity,
    simul,
    summary,
    unroll,
)
from pyactuar.credibility import _hierarchy
from pyactuar.models.simulation import _levels
from r_compat import RFaultWarning, check, checked

pytestmark = pytest.mark.r

ONE = {"rate": 1}
STATES = ("~state", hachemeister, "ratio.1:ratio.12", "weight.1:weight.12")
LONG = {
    "c": [3, 3, 3, 1, 1, 1, 2, 2, 2],
    "t": [1, 2, 4, 1, 2, 3, 2, 2, 4],
    "x": [1, 2, 5, 9, 7, 8, 4, 5, 9],
}
NODES = {"cohort": 2, "contract": [2, 1], "year": [3, 2, 3]}
MIXED = {"contract": severities.Gamma(4), "year": lambda n, rng, contract: rng.poisson(contract)}
BOOK = simul(NODES, MIXED, severities.Gamma(2), 1, seed=1)
TREATY = {"upper_bound": 1, "reinsurance": "p", "from_": 0, "to": 1, "n": 6}


@pytest.mark.parametrize(
    "call",
    [
        lambda: check(ruin, "e", {"rate": [3, 7], "w": 0.5}, "e", {"rate": 3}),
        lambda: check(
            ruin, "p", {"prob": [1, 0], "rates": [[-2, 1], [0, -3]]}, "E", {"shape": 2, "scale": 1}
        ),
        lambda: check(ruin("e", ONE, "e", ONE, 2), [0, 5], survival=True),
        lambda: check(adjCoef, mgfexp, premium_rate=1.2, upper_bound=1),
        lambda: check(
            adjCoef, lambda r, a: 1 / (1 - a * r), premium_rate=lambda a: 1.3 * a - 0.1, **TREATY
        ),
        lambda: check(risk.AdjustmentCurve([0, 1], [1, 2], "proportional"), 0.3),
        lambda: check(cm, *STATES, method="iterative"),
        lambda: check(cm, "~c", LONG, "x", regformula="~t", adj_intercept=True),
        lambda: check(cm, "bayes", [1, 2], likelihood="gamma", shape=3, scale=2, shape_lik=2),
        lambda: check(summary, cm("~c", LONG, "x")),
        lambda: check(
            cm(*STATES, regformula="~t", regdata={"t": range(12)}).predict, newdata={"t": 12}
        ),
        lambda: check(
            simul,
            NODES,
            MIXED,
            {"cohort": severities.Gamma(2), "year": lambda cohort: severities.Gamma(cohort)},
        ),
        lambda: check(aggregate, BOOK, "cohort", np.mean, na_rm=True),
        lambda: check(BOOK.frequency),
        lambda: check(BOOK.weights),
        lambda: check(severity, BOOK, "cohort", splitcol=[1, 3]),
        lambda: check(unroll, BOOK.data, bycol=True),
        lambda: check(
            aggregateDist,
            "sim",
            {"y": counts.Poisson(2)},
            severities.Gamma(2),
            nb_simul=5000,
            seed=1,
        ),
    ],
)
def test_agreement(call):
    report = call()
    assert report.verdict == "agree", report


@pytest.mark.r_fault
@pytest.mark.parametrize(
    "call",
    [
        lambda: check(ruin, "e", ONE, "e", ONE, 0.8),
        lambda: check(ruin, "e", ONE, "E", {"shape": 2, "rate": 2}, 1.25),
        lambda: check(ruin, "E", {"shape": [1, 4], "rate": 1, "weights": 0.5}, "e", {"rate": 0.1}),
        lambda: check(adjCoef, mgfexp, premium_rate=1.25, upper_bound=5),
        lambda: check(
            cm,
            "~s/u",
            {"s": [1, 1, 2, 2], "u": range(4), "a": [1, 2, 5, 7], "b": [9, 7, 15, 12]},
            method="O",
        ),
        lambda: check(predict, cm("bayes", [1, 2, 3, 4], likelihood="exp", shape=1, rate=2)),
        lambda: check(simul, NODES, MIXED, lambda weights: weights, range(8), seed=1),
        lambda: check(simul({"a": 11, "b": 11, "y": 1}, counts.Poisson(1)).aggregate, ["a", "b"]),
        lambda: check(aggregateDist, "simulation", MIXED, nb_simul=5000, seed=1),
    ],
)
def test_faults_of_r(call):
    report = call()
    assert report.verdict == "r_wrong", report


@pytest.mark.r_fault
def test_a_checked_program():
    with pytest.warns(RFaultWarning, match="cm: r_fails"):
        fit = checked.cm(*STATES, regformula="~t", regdata={"t": range(2001, 2013)})
    assert fit.predict({"t": 2013})[1] == pytest.approx(2436.752, abs=1e-3)


def test_a_wrong_python_result_is_not_blamed_on_r(monkeypatch):
    solve, factors, draw = risk.lundberg_root, _hierarchy._factors, _levels.Hierarchy.in_tree
    monkeypatch.setattr(risk, "lundberg_root", lambda *a: 1.001 * solve(*a))
    assert check(adjCoef, mgfexp, premium_rate=1.2, upper_bound=1).verdict == "disagree"
    monkeypatch.setattr(risk._doubling, "returns", lambda moves, n: np.full((1, 1), 0.501))
    assert check(ruin, "e", ONE, "e", ONE, 2).verdict == "disagree"
    monkeypatch.setattr(_hierarchy, "_factors", lambda *a: 0.999 * factors(*a))
    assert check(cm, *STATES).verdict == "disagree"
    monkeypatch.setattr(
        _levels.Hierarchy, "in_tree", lambda *a: {k: v[::-1] for k, v in draw(*a).items()}
    )
    assert check(simul, NODES, MIXED, seed=1).verdict == "disagree"
