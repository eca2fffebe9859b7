"""Examples from the theses of Trobina (Ljubljana, 2014) and Bilas (Piraeus, 2018)."""

import numpy as np
import pytest
import scipy.stats
from numpy.testing import assert_allclose

from pyactuar import (
    IncompleteWarning,
    VaR,
    aggregateDist,
    diff,
    discretize,
    levexp,
    pexp,
    ppareto1,
)
from tests.actuar.aggregate.support import by_definition
from tests.support import assert_contract


def test_trobina_example_3_5():
    fx = [0, 0.5, *[0] * 8, 0.5]
    arguments = {"size": 10, "prob": 0.75, "tol": 0, "maxit": 100}
    Fs = aggregateDist("recursive", "binomial", fx, **arguments)
    assert_contract(diff(Fs), by_definition(scipy.stats.binom(10, 0.75).pmf(range(11)), fx, 101))
    assert Fs.pmf(38) == Fs.pmf(99) == 0
    assert Fs.mean() == pytest.approx(41.25, rel=1e-13)


def test_trobina_example_7_1():
    # The thesis prints the shape as 1.048. Its figures come from 1.0484.
    fx = discretize(lambda x: ppareto1(x, 1.0484, 79.1), 0, 100_000, 1, "rounding")
    with pytest.warns(IncompleteWarning, match="model_sev sums to 0.99944"):
        Fs = aggregateDist("recursive", "poisson", fx, lambda_=35.8333, maxit=300_000)
    assert Fs.knots.size == 300_001
    assert diff(Fs).sum() == pytest.approx(0.98014, abs=5e-6)
    assert Fs(300_000) - Fs(150_000) == pytest.approx(0.000178, abs=5e-7)
    # The thesis conditions on S <= 150,000.
    levels = np.array([0.95, 0.9, 0.8]) * Fs(150_000)
    assert list(VaR(Fs, levels)) == [46021, 32286, 22399]


def test_bilas_example_4_2_1():
    fx = [0, *(0.6 * 0.4 ** np.arange(100))]
    Fs = aggregateDist("recursive", "poisson", fx, lambda_=2)
    assert_allclose(diff(Fs)[:4], [0.1353, 0.1624, 0.1624, 0.1429], atol=5e-5)


# The count, the rate of the exponential claims, and P(S <= x) for x = 0, ..., 10 by the upper,
# lower, rounding and unbiased methods.
TABLES = {
    "4.4.1.1": (
        "geometric",
        {"prob": 0.1},
        2,
        [
            [0.1000000, 0.1000000, 0.1000000, 0.1000000],
            [0.2630097, 0.2625985, 0.2628041, 0.2628040],
            [0.3964949, 0.3959414, 0.3962181, 0.3962180],
            [0.5058029, 0.5051722, 0.5054875, 0.5054874],
            [0.5953128, 0.5946509, 0.5949819, 0.5949818],
            [0.6686105, 0.6679494, 0.6682800, 0.6682800],
            [0.7286324, 0.7279935, 0.7283130, 0.7283130],
            [0.7777831, 0.7771799, 0.7774816, 0.7774815],
            [0.8180314, 0.8174720, 0.8177518, 0.8177518],
            [0.8509899, 0.8504782, 0.8507342, 0.8507342],
            [0.8779789, 0.8775160, 0.8777476, 0.8777475],
        ],
    ),
    "4.4.2.1": (
        "binomial",
        {"size": 100, "prob": 0.1},
        3,
        [
            [0.0000266, 0.0000266, 0.0000266, 0.0000266],
            [0.0267071, 0.0262678, 0.0264868, 0.0264867],
            [0.1807159, 0.1788645, 0.1797891, 0.1797888],
            [0.4499858, 0.4472215, 0.4486039, 0.4486035],
            [0.7053086, 0.7029152, 0.7041135, 0.7041132],
            [0.8701361, 0.8686771, 0.8694083, 0.8694081],
            [0.9514052, 0.9507128, 0.9510601, 0.9510600],
            [0.9841395, 0.9838678, 0.9840042, 0.9840042],
            [0.9953876, 0.9952960, 0.9953420, 0.9953420],
            [0.9987846, 0.9987573, 0.9987710, 0.9987710],
            [0.9997059, 0.9996986, 0.9997023, 0.9997023],
        ],
    ),
    "4.4.3.1": (
        "negative binomial",
        {"size": 10, "prob": 0.4},
        3,
        [
            [0.0001049, 0.0001049, 0.0001049, 0.0001049],
            [0.0155758, 0.0153788, 0.0154771, 0.0154770],
            [0.0825693, 0.0817466, 0.0821572, 0.0821571],
            [0.2117911, 0.2101387, 0.2109640, 0.2109638],
            [0.3795239, 0.3772517, 0.3783874, 0.3783871],
            [0.5501757, 0.5477173, 0.5489469, 0.5489465],
            [0.6969724, 0.6947247, 0.6958496, 0.6958493],
            [0.8085344, 0.8067221, 0.8076296, 0.8076294],
            [0.8855716, 0.8842472, 0.8849108, 0.8849106],
            [0.9348429, 0.9339487, 0.9343970, 0.9343969],
            [0.9644345, 0.9638690, 0.9641527, 0.9641526],
        ],
    ),
}


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize(
    ("column", "method"), list(enumerate(["upper", "lower", "round", "unbiased"]))
)
def test_bilas_tables(table, column, method):
    name, arguments, rate, printed = TABLES[table]
    fx = discretize(lambda x: pexp(x, rate), 0, 20, 0.001, method, lambda x: levexp(x, rate))
    # His appendix puts a 0 in front of the vector, which moves every claim up by one step.
    with pytest.warns(IncompleteWarning):
        Fs = aggregateDist("recursive", name, [0, *fx], x_scale=0.001, maxit=10_000, **arguments)
    assert_allclose(Fs(np.arange(11)), np.array(printed)[:, column], rtol=0, atol=5.1e-8)
