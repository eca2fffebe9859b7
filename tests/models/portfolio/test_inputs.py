"""The ways to give a portfolio, and the errors for the wrong ones."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pyactuar import factors
from pyactuar.models.portfolio import ByScenario, Components, Payments, Portfolio

GAMMA = factors.Gamma(2, 2)
GOOD = {
    "intensities": {"a": 1, "b": 2},
    "severities": [[0, 1], [0, 0, 1]],
    "factors": [GAMMA],
    "loadings": [[0, 1], [1, 0]],
}


def test_labels_are_matched_and_not_taken_in_order():
    risks = {"x": GAMMA, "y": factors.Gamma(1, 4)}
    loadings = pd.DataFrame({"y": [4, 0], "x": [0, 3], "base": [1, 0]}, index=["b", "a"])
    sizes = {"b": [0, 0, 1], "a": [0, 1]}
    for given in sizes, pd.Series(sizes), pd.DataFrame([[0, 0, 1], [0, 1, 0]], index=["b", "a"]):
        book = Portfolio(pd.Series({"a": 1, "b": 2}), given, risks, loadings)
        assert book.mean().to_dict() == {"a": 3, "b": 8}
    assert book.moment({"b": 1}) == 8
    assert repr(book) == "<Portfolio: 2 lines, 2 factors, 1 scenario, 1 period; step 1>"


def test_intensities_by_scenario_and_a_scenario_that_never_happens():
    intensities = {"a": [1, 5, 3], "b": [2, 5, 0]}
    book = Portfolio(intensities, [0, 1], [], [[1], [1]], [0.5, 0, 0.5])
    assert book.mean().to_dict() == {"a": 2, "b": 1}
    assert book.contributions(0.9, by="scenario").index.tolist() == [0, 2]


def test_later_changes_to_the_inputs_do_not_reach_the_portfolio():
    arrays = [np.array([1.0, 2.0]), np.array([[0, 1.0], [0.5, 0.5]]), np.ones((2, 1))]
    book = Portfolio(arrays[0], arrays[1], [], arrays[2])
    for array in arrays:
        array[:] = 0
    assert book.distribution().mean() == 2


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"intensities": [1, -2]}, r"intensities\[1\] is -2"),
        ({"intensities": []}, "intensities has shape"),
        ({"intensities": [[1, 2], [3, 4]]}, "intensities has 2 scenarios, but scenario_prob"),
        ({"severities": [[0, 1]]}, "severities has 1 entries for 2 lines"),
        ({"severities": [[0, 1], [1, 1]]}, r"severities\['b'\] sums to 2"),
        ({"severities": [[0, 1], 5]}, r"severities\['b'\]=5 is not a distribution"),
        ({"severities": stats.norm()}, "negative with probability 0.5"),
        ({"severities": {"a": [0, 1], "c": [0, 1]}}, "severities is labelled"),
        ({"severities": Components([[0, 1]], {"c": [1]})}, "Components names 'c'"),
        ({"severities": ByScenario([[0, 1]] * 3), "scenario_probabilities": [0.5] * 2}, "has 3 sc"),
        ({"factors": [0.25]}, r"factors\[0\]=0.25 is not a risk factor"),
        ({"factors": [GAMMA, GAMMA, factors.Gamma(GAMMA, 1)]}, "are one object"),
        ({"loadings": [[1], [1]]}, r"loadings has shape \(2, 1\): give \(2, 2\)"),
        ({"loadings": [[0, 1], [1, -1]]}, r"loadings\[1, 1\] is -1.0: .* use scenarios"),
        ({"loadings": [[0, 1], [1, np.nan]]}, r"loadings\[1, 1\] is nan"),
        ({"scenario_probabilities": [0.5, 0.4]}, "scenario_probabilities sums to 0.9"),
        ({"step": 0}, "step=0"),
        ({"periods": [1, 1]}, "periods sums to 2"),
        ({"periods": np.eye(3)}, "periods has shape"),
        ({"periods": [1], "severities": Payments([[0, 1]])}, "a Payments table has 2"),
    ],
)
def test_bad_arguments(change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Portfolio(**GOOD | change)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda book: book.contributions(99), "level=99"),
        (lambda book: book.contributions(0.9, measure="sd"), "measure='sd'"),
        (lambda book: book.contributions(0.9, by="obligor"), "by='obligor'"),
        (lambda book: book.contributions(0.9, by=("factor", "sector")), "two that differ"),
        (lambda book: book.distribution(nodes=0), "nodes=0"),
        (lambda book: book.distribution(tol=2), "tol=2"),
        (lambda book: book.distribution(executor=4), "executor=4"),
        (lambda book: book.joint(["a"]), "two or three axes"),
        (lambda book: book.joint(["a", "c"]), "groups names 'c'"),
        (lambda book: book.joint(["a", ["a", "b"]]), "twice"),
        (lambda book: book.joint(nodes=[5, 5, 5]), "one entry for each axis"),
        (lambda book: book.moment([1]), "orders has 1 entries"),
        (lambda book: book.moment([90, 90]), "too high"),
        (lambda book: book.given(1), "one period"),
        (lambda book: Components([[0, 1]], [0.5]), "not a whole number"),
        (lambda book: Components([[0, 1]], [1, 1]), "2 entries for 1 components"),
        (lambda book: Payments([0, 1]), "one axis for each"),
        (lambda book: Payments([[0, 0.5]]), "sums to 0.5"),
    ],
)
def test_bad_questions(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call(Portfolio(**GOOD))
