"""CreditRisk+, against its manual and against the same model given line by line."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pyactuar import factors, quantile
from pyactuar._core import AccuracyWarning
from pyactuar.models.portfolio import CreditRiskPlus, Portfolio
from tests.support import ROOT, assert_contract

MANUAL = ROOT.parent / "shared" / "reference" / "creditriskplus-manual.json"
VARIANCES = {"retail": 0.5, "energy": 1.5}


@pytest.fixture
def loans():
    columns = {
        "exposure": [100, 255, 400, 0, 30],
        "pd": [0.1, 0.04, 0.02, 0.5, 0],
        "retail": [1, 0.5, 0, 0, 0.2],
        "energy": [0, 0.25, 0.6, 1, 0.2],
        "note": "ignored",
    }
    return pd.DataFrame(columns, pd.Index(["bakery", "garage", "rig", "paid", "safe"], name="name"))


@pytest.mark.skipif(not MANUAL.exists(), reason="the manual's data may not be redistributed")
@pytest.mark.parametrize("name", ["1A", "1B", "2", "3"])
def test_the_manuals_appendix_b(name):
    example = json.loads(MANUAL.read_text())["examples"][name]
    frame = pd.DataFrame(example["weights"], columns=example["sectors"])
    frame = frame.assign(exposure=example["exposure"], pd=example["pd"])
    variances = {s: 0.25 for s in example["sectors"] if s != "Specific"}
    model = CreditRiskPlus(frame, variances, example["loss_unit"])
    loss = model.distribution()
    assert loss.mean() == pytest.approx(example["mean"], abs=0.5)
    knots = model.loss_unit * np.arange(len(example["pmf"]))
    np.testing.assert_allclose(loss.pmf(knots), example["pmf"], rtol=0, atol=5.001e-7)
    levels = np.array([float(key) for key in example["percentiles"]]) / 100
    percentiles = quantile(loss, levels, smooth=True)
    np.testing.assert_allclose(percentiles, [*example["percentiles"].values()], rtol=0, atol=0.501)
    assert model.contributions(0.99).sum() == pytest.approx(
        loss.expected_shortfall(0.99), rel=1e-11
    )


def test_it_is_the_portfolio_with_one_line_an_obligor(loans):
    before = loans.copy()
    model = pickle.loads(pickle.dumps(CreditRiskPlus(loans, VARIANCES, 50)))
    pd.testing.assert_frame_equal(loans, before)
    risks = {name: factors.Gamma(1 / v, 1 / v) for name, v in VARIANCES.items()}
    loadings = [[0, 1, 0], [0.25, 0.5, 0.25], [0.4, 0, 0.6], [0, 0, 0], [0, 0, 0]]
    intensities = pd.Series([0.1, 0.04 * 255 / 300, 0.02, 0, 0], loans.index)
    book = Portfolio(intensities, np.eye(9)[[2, 6, 8, 0, 0]], risks, loadings, step=50)
    assert_contract(*(m.distribution(nodes=400).probabilities for m in (model, book)))
    for level in 0.5, 0.9, 0.999:
        for measure in "ES", "VaR":
            expected = book.contributions(level, measure=measure, by=("line", "sector"))
            table = model.contributions(level, measure=measure, by=("obligor", "sector"))
            np.testing.assert_allclose(table, expected, rtol=1e-10)
            for by, axis in ("obligor", 1), ("sector", 0):
                parts = model.contributions(level, measure=measure, by=by)
                pd.testing.assert_series_equal(parts, table.sum(axis=axis), check_names=False)
    pd.testing.assert_index_equal(table.index, loans.index)
    np.testing.assert_allclose(model.expected_loss(), loans.exposure * loans.pd, rtol=1e-14)
    np.testing.assert_allclose(model.portfolio.mean(), [5.75, 15.1, 7.35], rtol=1e-14)


def test_rounding_does_not_push_an_exposure_into_the_next_band():
    frame = pd.DataFrame({"exposure": [3.0], "lgd": [0.1], "pd": [0.2]})
    loss = CreditRiskPlus(frame, {}, loss_unit=0.1).distribution()
    assert_contract(loss.probabilities[:4], np.exp(-0.2) * np.array([1, 0, 0, 0.2]))


def test_random_lgd_by_object_or_by_standard_deviation():
    frame = pd.DataFrame({"exposure": [95, 40], "pd": 0.1, "a": 1})
    law = stats.beta(20, 30)
    masses = -np.diff(law.sf(np.minimum(np.arange(-1, 11) * 10 / 95, 1)))
    masses[:4] = np.diff(law.cdf(np.arange(-1, 4) * 10 / 95))
    intensities = [0.1 * 95 * 0.4 / (10 * masses @ np.arange(11)), 0.1]
    book = Portfolio(intensities, [masses, [0, 0, 1]], [factors.Gamma(2, 2)], [[0, 1]] * 2, step=10)
    for columns in {"lgd": [law, 0.5]}, {"lgd": [0.4, 0.5], "lgd_sd": [law.std(), 0]}:
        model = CreditRiskPlus(frame.assign(**columns), {"a": 0.5}, 10)
        assert_contract(*(m.distribution(nodes=99).probabilities for m in (model, book)))
        np.testing.assert_allclose(model.contributions(0.99), book.contributions(0.99), rtol=1e-10)
        np.testing.assert_allclose(model.expected_loss(), [3.8, 2], rtol=1e-12)


def test_a_discrete_lgd_keeps_its_atoms():
    lgd = stats.rv_discrete(values=([0, 0.3, 1], [0.25, 0.5, 0.25]))
    model = CreditRiskPlus(pd.DataFrame({"exposure": [10], "pd": 0.4, "lgd": [lgd]}), {}, 1)
    book = Portfolio([0.2, 0.1], np.eye(11)[[3, 10]], [], [[1], [1]])
    assert_contract(*(m.distribution(nodes=99).probabilities for m in (model, book)))


def test_a_sector_may_have_no_variance_or_any_factor(loans):
    plain = CreditRiskPlus(loans, {"energy": 1.5}, 50)
    model = CreditRiskPlus(loans, {"retail": 0, "energy": factors.Gamma(2 / 3, 2 / 3)}, 50)
    assert_contract(*(m.distribution(nodes=200).probabilities for m in (model, plain)))
    parts = model.contributions(0.99, by="sector")
    assert parts["retail"] > 0
    assert parts.iloc[:2].sum() == pytest.approx(plain.contributions(0.99, by="sector").iloc[0])


@pytest.mark.parametrize(
    ("exposures", "unit"), [([5, 1001], 1), ([30, 70], 10), ([0.2, 0.5], 0.1), ([0, 0], 1)]
)
def test_without_bands_the_loss_unit_divides_the_losses(exposures, unit):
    frame = pd.DataFrame({"exposure": exposures, "pd": 0.1})
    assert CreditRiskPlus(frame, {}).loss_unit == unit


def test_a_loss_unit_that_distorts_a_quantile_is_reported():
    frame = pd.DataFrame({"exposure": [1e6] + [10] * 1000, "pd": [1e-7] + [0.1] * 1000})
    true = 10 * stats.poisson.ppf(0.99, 100)
    assert CreditRiskPlus(frame, {}).distribution().ppf(0.99) == true
    with pytest.warns(AccuracyWarning, match=f"loss_unit=10000.* own is {true:,.0f}"):
        row = CreditRiskPlus(frame, {}, 1e4).distribution().accuracy([0.99]).iloc[0]
    assert (row["VaR"], row["VaR_error"]) == (1e4, 1e4 - true)


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("pd", 1.5, "pd is 1.5"),
        ("pd", -0.1, "pd is -0.1"),
        ("pd", "3%", "pd is '3%'"),
        ("exposure", np.nan, "exposure is missing"),
        ("exposure", None, "exposure is missing"),
        ("exposure", -1, "exposure is -1"),
        ("exposure", np.inf, "exposure is inf"),
        ("retail", 0.9, "the sum of the sector weights is 1.15"),
        ("retail", 50, "the weight of sector 'retail' is 50"),
        ("energy", np.nan, "the weight of sector 'energy' is missing"),
        ("lgd", 45, "lgd is 45"),
        ("lgd", stats.gamma(2), "lgd can exceed 1"),
        ("lgd_sd", 0.6, "lgd_sd is 0.6"),
    ],
)
def test_a_bad_row_is_named_by_its_label(loans, column, value, message):
    frame = loans.assign(lgd=0.5, lgd_sd=0.0)
    frame[column] = [value if name == "garage" else x for name, x in frame[column].items()]
    with pytest.raises(ValueError, match=f"Obligor 'garage': {message}"):
        CreditRiskPlus(frame, VARIANCES)


def test_bad_tables(loans):
    with pytest.raises(ValueError, match=r"Obligor 0: pd is 10.0: .* 3 more rows"):
        CreditRiskPlus(loans.assign(pd=100 * loans.pd).reset_index(), VARIANCES)
    with pytest.raises(ValueError, match="no column 'mining'"):
        CreditRiskPlus(loans, {"mining": 1})
    with pytest.raises(ValueError, match="no rows"):
        CreditRiskPlus(loans[:0], VARIANCES)
    with pytest.raises(ValueError, match=r"sector_variances\['retail'\]=-1"):
        CreditRiskPlus(loans, {"retail": -1})
    with pytest.raises(ValueError, match="taken"):
        CreditRiskPlus(loans, {"pd": 1})
    with pytest.raises(ValueError, match=r"loss_unit=1e-09 needs .* knots"):
        CreditRiskPlus(loans, VARIANCES, 1e-9)
    with pytest.raises(TypeError, match="not a mapping"):
        CreditRiskPlus(loans, [0.5, 1.5])
    with pytest.raises(TypeError, match="not a DataFrame"):
        CreditRiskPlus(loans.to_numpy(), VARIANCES)


def test_a_sector_factor_without_a_mean_makes_only_its_obligors_infinite(loans):
    parts = CreditRiskPlus(loans, {"energy": factors.Levy(1)}, 50).contributions(0.5)
    assert np.isinf(parts).tolist() == [False, True, True, False, False]
    assert parts["bakery"] > 10
