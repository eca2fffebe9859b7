import itertools
import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyactuar import IncompleteWarning, compound_paired, counts, factors, severities
from tests.support import assert_contract

COMPONENTS = [[0, 0.25, 0.75], [0.5, 0.5]]


def by_enumeration(tables, weights):
    """List every number of claims and every draw of every component."""
    out = np.zeros(64)
    rounds = max(map(len, tables)) - 1
    draws = list(itertools.product(*(range(len(z)) for z in COMPONENTS)))
    for numbers in itertools.product(*(range(len(table)) for table in tables)):
        chance = math.prod(table[n] for table, n in zip(tables, numbers, strict=True))
        for year in itertools.product(draws, repeat=rounds):
            odds = math.prod(COMPONENTS[0][a] * COMPONENTS[1][b] for a, b in year)
            claims = (np.dot(weights[i], z) for i, n in enumerate(numbers) for z in year[:n])
            out[sum(claims)] += chance * odds
    return out


@given(st.lists(st.integers(0, 2), min_size=12, max_size=12))
def test_equals_an_enumeration(entries):
    weights = np.reshape(entries, (2, 3, 2))
    tables = [[0.5, 0.25, 0.25], [0, 1], [0.125, 0, 0.875]]
    exact = 0.75 * by_enumeration(tables, weights[0]) + 0.25 * by_enumeration(tables, weights[1])
    S = compound_paired(
        list(map(counts.Table, tables)), COMPONENTS, weights, [0.75, 0.25], nodes=64
    )
    assert_contract(S.probabilities, exact)
    for k in (1, 2, 4):
        assert S.moment(k) == pytest.approx(np.arange(64.0) ** k @ exact, rel=1e-12)


def test_agrees_with_a_simulation():
    rng, years = np.random.default_rng(3), 100_000
    numbers = rng.poisson([3, 5] * rng.gamma([2, 4], [1 / 2, 1 / 4], (years, 2)))
    draws = rng.gamma(2, 1, (years, numbers.max())).cumsum(axis=1)
    totals = np.take_along_axis(np.c_[np.zeros(years), draws], numbers, axis=1) @ [2, 1]
    lines = [
        counts.MixedPoisson(3, factors.Gamma(2, 2)),
        counts.MixedPoisson(5, factors.Gamma(4, 4)),
    ]
    S = compound_paired(lines, [severities.Gamma(2)], [[2], [1]], step=0.25)
    points = np.array([5, 20, 45, 70])
    observed = (totals[:, None] <= points + 0.125).mean(axis=0)
    assert (abs(S.cdf(points) - observed) < 4 * np.sqrt(observed * (1 - observed) / years)).all()
    assert S.mean() == pytest.approx(22, rel=1e-12)
    assert S.std() == pytest.approx(totals.std(), rel=0.01)
    lower, upper = pickle.loads(pickle.dumps(S)).bounds(0.9)
    assert lower < np.quantile(totals, 0.9) < upper


def test_a_short_vector_is_reported():
    with pytest.warns(IncompleteWarning, match="0.19 is missing"):
        compound_paired([counts.Table([0, 0, 1])], [[0, 0.9]], [[1]])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"weights": [[1], [1]]}, "weights has shape"),
        ({"weights": [[0.5]]}, "not a whole number"),
        ({"weights": [[[1]], [[2]]]}, "scenario_probabilities"),
        ({"counts": [counts.Poisson(1e6)]}, r"counts\[0\].*limit"),
    ],
)
def test_bad_input(arguments, message):
    usual = {"counts": [counts.Poisson(1)], "components": [[0, 1]], "weights": [[1]]}
    with pytest.raises(ValueError, match=message):
        compound_paired(**{**usual, **arguments})
