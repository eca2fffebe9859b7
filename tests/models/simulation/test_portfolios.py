"""rcomphierarc, its tables, and hierarchical models in aggregateDist."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import pyactuar
from pyactuar import (
    PyactuarWarning,
    SimulatedPortfolio,
    aggregateDist,
    cm,
    counts,
    rcomphierarc,
    rpois,
    severities,
    simul,
    unroll,
)

NODES = {"cohort": 2, "contract": [2, 1], "year": [3, 2, 3]}
NUMBERS = [1, 0, 2, 1, 3, 0, 0, 2]
BOOK = SimulatedPortfolio(NODES, NUMBERS, np.arange(1, 10), np.arange(8) / 4)
IN_R = """pf <- simul(list(cohort = 2, contract = 2:1, year = c(3, 2, 3)),
    expression(cohort = NULL, contract = NULL, year = (function(n) c(1, 0, 2, 1, 3, 0, 0, 2))()),
    expression(cohort = NULL, contract = NULL, year = (function(n) 1:9)()), (0:7) / 4)"""
MIXED = {"risk": severities.Gamma(2), "year": lambda n, rng, risk: rng.poisson(risk)}


@pytest.mark.r
@pytest.mark.parametrize(
    ("call", "table"),
    [
        ("aggregate(pf)", lambda: pyactuar.aggregate(BOOK)),
        ('aggregate(pf, "cohort")', lambda: BOOK.aggregate("cohort")),
        (
            'aggregate(pf, "contract", mean, na.rm=TRUE)',
            lambda: BOOK.aggregate("con", np.mean, na_rm=True),
        ),
        (
            'aggregate(pf, c("cohort", "year"), prefix="s.")',
            lambda: BOOK.aggregate(["cohort", "year"], prefix="s."),
        ),
        ('t(aggregate(pf, "year"))', lambda: BOOK.aggregate("year").to_frame().T),
        ("frequency(pf)", lambda: pyactuar.frequency(BOOK)),
        ('frequency(pf, c("cohort", "year"))', lambda: BOOK.frequency(["cohort", "year"])),
        ('frequency(pf, "cohort")', lambda: BOOK.frequency("cohort")),
        ("weights(pf, classification=FALSE)", lambda: pyactuar.weights(BOOK, False)),
        ("severity(pf)$main", lambda: pyactuar.severity(BOOK)["main"]),
        ('severity(pf, "cohort")$main', lambda: BOOK.severity("cohort")["main"]),
        ('severity(pf, "year")$main', lambda: BOOK.severity("year")["main"]),
        ("severity(pf, splitcol=c(1, 3))$main", lambda: BOOK.severity(splitcol=[1, 3])["main"]),
        (
            "severity(pf, splitcol=3)$split",
            lambda: BOOK.severity(splitcol=[False, False, True])["split"],
        ),
        ('severity(pf, splitcol="year.2")$main', lambda: BOOK.severity(splitcol="year.2")["main"]),
        (
            "aggregate(simul(3, expression(rbinom(2, 1))))",
            lambda: simul(3, counts.Binomial(2, 1)).aggregate(),
        ),
        ("unroll(pf$data)", lambda: unroll(BOOK)),
        ("unroll(pf$data, TRUE)", lambda: unroll(BOOK.data, bycol=True)),
        ("unroll(list(1:2, 3))", lambda: pyactuar.severity([[1, 2], 3])),
    ],
)
def test_tables_are_rs(R, call, table):
    ours = table()
    assert_allclose(np.array(ours, dtype=float), R(f"{IN_R}; x <- {call}; x + 0"), rtol=1e-15)
    if hasattr(ours, "columns"):
        assert list(ours) == list(R(f"{IN_R}; colnames({call})"))


@given(
    st.lists(st.integers(1, 3), min_size=1, max_size=2),
    st.lists(st.integers(0, 3), min_size=1, max_size=2),
)
def test_each_claim_gets_its_own_parameters_and_weight(units, years):
    def numbered(n):
        return np.arange(n)

    nodes = {"a": 2, "skipped": 1, "b": units, "year": [2, *years[1:]]}
    sizes = {
        "a": numbered,
        "b": numbered,
        "year": lambda b, weights, a: 1e6 * a + 1e3 * b + weights,
    }
    cells = simul(nodes, model_sev=lambda n: np.ones(n)).numbers.size
    book = simul(nodes, lambda weights: weights % 3, sizes, np.arange(cells))
    frame, contracts = book.to_frame(), book.aggregate()[["a", "b"]].reset_index()
    serial = frame.merge(contracts)["index"]
    assert_array_equal(frame.claims, frame.weight % 3)
    assert_array_equal(
        frame.amount, frame.claims * (1e6 * (frame.a - 1) + 1e3 * serial + frame.weight)
    )
    assert book.claims().amount.sum() == frame.amount.sum()


def test_parameters_follow_their_claims_across_batches():
    sizes = {"contract": lambda n: np.arange(n), "year": lambda contract: contract}
    book = simul({"contract": 4, "year": 1}, lambda n: [70_000, 0, 61_072, 5], sizes)
    assert book.aggregate()["year.1"].tolist() == [0, 0, 2 * 61_072, 15]


@pytest.mark.parametrize(
    "last",
    [
        lambda n, rng, risk, weights: rpois(n, risk * weights, seed=rng),
        lambda risk, weights: scipy.stats.poisson(risk * weights),
    ],
)
def test_credibility_recovers_the_model_and_the_seed_repeats_it(last):
    def draw(seed):
        model = {"risk": scipy.stats.gamma(2), "year": last}
        return rcomphierarc({"risk": 8000, "year": 3}, model, weights=[1, 2, 3], seed=seed)

    book = draw(1)
    fit = cm("~risk", book.to_frame().eval("rate = claims / weight"), "rate", "weight")
    assert_allclose([fit.collective, *fit.unbiased], [2, 2, 2], rtol=0.08)
    assert book == draw(1) == pickle.loads(pickle.dumps(book)) != draw(2)


@pytest.mark.r
@pytest.mark.r_fault
def test_faults_of_r(R):
    pf = "simul(list(a=11, b=11, y=1), expression(a=NULL, b=NULL, y=rpois(1)))"
    assert R(f'nrow(aggregate({pf}, by=c("a", "b")))') == 120
    assert len(simul({"a": 11, "b": 11, "y": 1}, counts.Poisson(1)).aggregate(["a", "b"])) == 121

    mixed = 'aggregateDist("simulation", expression(t=rgamma(2, 1), y=rpois(t)), nb.simul=1e4)'
    assert R(f"set.seed(2); mean({mixed})") == pytest.approx(0.614, abs=1e-3)
    ours = aggregateDist("simulation", MIXED, nb_simul=40_000, seed=2)
    assert_allclose(ours(np.arange(9)), scipy.stats.nbinom(2, 0.5).cdf(np.arange(9)), atol=0.01)

    nine = 'aggregateDist("simulation", expression(a=NULL, b=NULL, y=rbinom(9, 1)), nb.simul=4)'
    assert R(f"knots({nine})").tolist() == [1, 9]
    model = {"a": None, "b": None, "y": counts.Binomial(9, 1)}
    assert aggregateDist("simulation", model, nb_simul=4).knots.tolist() == [9]

    by_weight = "expression(y=rbinom(2, 1)), expression(y=runif(weights, weights)), c(1, 10)"
    assert R(f"aggregate(simul(list(y=2), {by_weight}))[, -1]").tolist() == [11, 11]
    book = simul({"y": 2}, counts.Binomial(2, 1), lambda weights: weights, [1, 10])
    assert book.aggregate(classification=False).to_numpy().tolist() == [[2, 20]]


def test_the_claims_of_a_year_share_its_parameter_whatever_the_workers():
    sizes = {"size": lambda n, rng: rng.integers(1, 3, n), "year": lambda size: size}
    arguments = {
        "model_freq": counts.Binomial(5, 1),
        "model_sev": sizes,
        "nb_simul": 40_000,
        "seed": 1,
    }
    alone = aggregateDist("simulation", **arguments)
    assert alone.knots.tolist() == [5, 10] and alone(5) == pytest.approx(0.5, abs=0.01)
    with ThreadPoolExecutor(2) as pool:
        assert aggregateDist("simulation", **arguments, executor=pool)(5) == alone(5)


def test_a_function_that_the_seed_cannot_reach():
    with pytest.warns(PyactuarWarning, match="seed has no effect"):
        simul(NODES, {"year": lambda n: rpois(n, 1)}, seed=1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simul([2, 3], MIXED), "does not name the levels"),
        (lambda: simul({"a": 2, "y": [1, 2, 3]}, counts.Poisson(1)), "has 3 entries"),
        (lambda: simul({"y": 2.5}, counts.Poisson(1)), "not a whole number"),
        (lambda: simul({"a": 1e5, "y": 1e5}, counts.Poisson(1)), r"limit of 2\^27"),
        (lambda: simul({"y": 2}, counts.Poisson(1e9)), r"limit of 2\^27"),
        (lambda: simul(NODES), "both missing"),
        (lambda: simul(NODES, MIXED), "the level 'risk', which nodes lacks"),
        (lambda: simul(NODES, {"cohort": counts.Poisson(1)}), "no model for the last level"),
        (lambda: simul(NODES, {"year": lambda n, contrct: 1}), "the argument 'contrct'"),
        (lambda: simul(NODES, {"year": 3}), "is not a model"),
        (lambda: simul(NODES, lambda weights: weights), "weights is missing"),
        (lambda: simul(NODES, counts.Poisson(1), weights=[1, 2, 3]), "give 8 values"),
        (lambda: simul(NODES, severities.Gamma(2)), "give a distribution on 0, 1, 2"),
        (lambda: simul(NODES, lambda n: 1), "drew shape"),
        (lambda: BOOK.aggregate("sector"), "by='sector' is unknown"),
        (lambda: BOOK.severity(["cohort", "year"]), "mixes time"),
        (lambda: BOOK.severity(splitcol=0), "splitcol=0"),
        (lambda: BOOK.severity(splitcol="year.4"), "'year.4' is no period"),
        (lambda: pyactuar.frequency([1]), "is no portfolio"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()
