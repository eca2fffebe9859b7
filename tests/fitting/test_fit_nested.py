"""A general family is never a worse fit than its special cases."""

import numpy as np
import pytest

from pyactuar import compare_severities
from pyactuar.fitting._registry import SEVERITIES
from pyactuar.fitting._severities import DOMAINS, SPECIAL_CASES


@pytest.mark.parametrize(
    ("family", "case"),
    [(family, case) for family in SPECIAL_CASES for case in SPECIAL_CASES[family]],
)
def test_a_special_case_is_the_same_distribution(family, case):
    values = [1.7, 2.6, 3.0][-len(DOMAINS[case]) :]
    special = SEVERITIES[case](**dict(zip(DOMAINS[case], values, strict=True)))
    converted = SPECIAL_CASES[family][case](*values)
    general = SEVERITIES[family](**dict(zip(DOMAINS[family], converted, strict=True)))
    levels = np.array([0.1, 0.5, 0.9])
    assert general.cdf(special.ppf(levels)) == pytest.approx(levels, rel=1e-4)


@pytest.mark.filterwarnings("ignore::pyactuar.PyactuarWarning")
@pytest.mark.slow
def test_the_transformed_beta_reaches_the_burr():
    rng = np.random.default_rng(1)
    rng.lognormal(5, 1, 60), rng.pareto(1.2, 60), rng.uniform(1, 9, 40)
    rng.gamma(20, 1, 30), rng.gamma(9, 90, 20)
    claims = 50 + rng.gamma(0.7, 100, 80)
    table = compare_severities(claims, ["burr", "transformed beta"], deductible=50, limit=300)
    assert table.log_likelihood["transformed beta"] > table.log_likelihood["burr"] - 1e-4
