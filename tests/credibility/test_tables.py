"""The forms of table that cm takes, and those that it refuses."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_series_equal

from pyactuar import PyactuarWarning, cm, hachemeister, predict

COLUMNS = {"ratios": "ratio.1:ratio.12", "weights": "weight.1:weight.12"}
WIDE = hachemeister.assign(cohort=list("babaa")).astype({"ratio.3": float, "weight.3": float})
WIDE.loc[1, ["ratio.3", "weight.3"]] = np.nan
LONG = pd.wide_to_long(WIDE, ["ratio", "weight"], "state", "time", sep=".").reset_index()


def same(first, second):
    assert_series_equal(first.sort_index(), second.sort_index(), rtol=1e-9, check_index_type=False)


@pytest.mark.parametrize(
    "table",
    [
        LONG,
        LONG.dropna().sample(frac=1, random_state=1),
        LONG.set_index(["cohort", "state", "time"]),
        LONG.convert_dtypes(),
        LONG.to_dict("list"),
    ],
)
def test_a_long_table_is_the_wide_one(table):
    formula, columns = "~cohort + cohort:state", {"ratios": "ratio", "weights": "weight"}
    same(
        cm(formula, table, **columns, period="time").predict("state"),
        cm(formula, WIDE, **COLUMNS).predict("state"),
    )
    for adjusted in False, True:
        trend = {"regformula": "ratio ~ time", "adj_intercept": adjusted}
        wide = cm("~state", WIDE, **COLUMNS, **trend, regdata={"time": range(1, 13)})
        same(
            cm("~state", table, **columns, **trend).predict({"time": 13}),
            wide.predict({"time": 13}),
        )


def test_a_long_table_with_its_regressors_apart():
    periods = pd.DataFrame({"time": range(12, 0, -1)}).assign(year=lambda t: 1970 + t.time / 4)
    fit = cm("~state", LONG, "ratio", "weight", regformula="~year", regdata=periods, period="time")
    plain = cm("~state", LONG, "ratio", "weight", regformula="~time")
    same(fit.predict({"year": 1974}), plain.predict({"time": 16}))


def test_ways_to_name_columns_and_rows():
    right = predict(cm("~state", WIDE.iloc[1:], ["ratio.1", "ratio.2"], ["weight.1", "weight.2"]))
    for subset in (WIDE.state > 1)[::-1], [False] + [True] * 4, lambda table: table.state != 1:
        same(predict(cm("~state", WIDE, "ratio_1:ratio_2", "weight_1 : weight_2", subset)), right)
    pivoted = LONG.pivot(index="state", columns="time", values="ratio")
    same(predict(cm("~state", pivoted, "1:2")), predict(cm("~state", pivoted[[1, 2]])))
    assert cm("~portfolio", WIDE.rename(columns={"state": "portfolio"}), **COLUMNS).levels == [
        "portfolio"
    ]


def test_rows_with_one_label_are_contracts_as_in_r():
    with pytest.warns(PyactuarWarning, match="has several rows"):
        fit = cm("~cohort", WIDE, **COLUMNS)
    assert predict(fit).tolist() == predict(cm("~state", WIDE, **COLUMNS)).tolist()


def test_columns_that_are_not_the_ones_meant():
    with pytest.warns(PyactuarWarning, match="leaves out the column '(ratio|weight).2'"):
        cm("~state", WIDE.sort_index(axis=1), **COLUMNS)
    with pytest.warns(PyactuarWarning, match="takes in the column 'ratio.10'"):
        cm("~state", WIDE.sort_index(axis=1), "ratio.1:ratio.4")
    with pytest.warns(PyactuarWarning, match="a period's ratio, 'weight.1' too"):
        cm("~state", hachemeister)


def test_odd_names_and_types():
    name, right = "a/b + c*d: ~", cm("~cohort/state", WIDE, **COLUMNS)
    fit = cm(f"~`{name}` + `{name}`:state", WIDE.rename(columns={"cohort": name}), **COLUMNS)
    assert fit.predict("state").tolist() == right.predict("state").tolist()
    plain, boxed = (
        cm("~state", table, "ratio", "weight", regformula="~time").predict({"time": 13})
        for table in (LONG, LONG.astype(object))
    )
    same(boxed, plain)


def changed(column, value):
    return {"data": WIDE.assign(**{column: [value, *WIDE[column][1:]]})}


TREND = {"regformula": "~t", "regdata": {"t": range(12)}}
BAYES = {"formula": "bayes", "data": [1, 2], "ratios": None, "weights": None}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"formula": "~cohort + state"}, "is no hierarchy"),
        ({"formula": "~county"}, "formula names the column 'county'"),
        ({"data": WIDE.to_numpy()}, "is no table"),
        ({"ratios": [1, 2], "weights": [13, 14]}, "count positions differently"),
        ({"ratios": None}, "ratios is missing"),
        ({"weights": "weight.1:weight.3"}, "12 columns of ratios and 3 of weights"),
        ({"weights": "ratio.1:ratio.12"}, "named twice"),
        ({"ratios": None, "weights": None}, "'cohort' holds 'b'"),
        ({"ratios": "ratio.1", "weights": "weight.1"}, "No contract has more than one period"),
        ({"subset": WIDE.state == 1}, "fewer than two contracts"),
        ({"subset": [1, 2]}, "does not choose rows"),
        (changed("state", None), "'state' is empty in the row 0"),
        (changed("weight.2", -1), "'weight.2' is -1 in the row 0"),
        (changed("weight.2", np.nan), "give the ratio its weight"),
        (changed("ratio.2", np.nan), "give the weight its ratio"),
        (changed("ratio.2", np.inf), "give a finite ratio"),
        (
            {"data": LONG.drop(columns="cohort"), "ratios": None, "weights": None},
            "has several rows",
        ),
        (
            {"data": pd.concat([LONG] * 2), "ratios": "ratio", "weights": None, "period": "time"},
            "several rows for",
        ),
        ({"method": "REML"}, "method='REML' is unknown"),
        ({"ratio": "ratio.1"}, "did you mean ratios"),
        ({"regformula": "~t"}, "regdata is missing"),
        (TREND | {"regdata": {"t": range(5)}}, "regdata has 5 rows"),
        (TREND | {"formula": "~cohort/state"}, "a regression takes one level"),
        (TREND | {"regformula": "~time"}, "uses 'time', which regdata lacks"),
        (TREND | {"regformula": "~t + I(2 * t)"}, "follows from those before it"),
        (TREND | {"regformula": "~log(t)"}, "is -inf in the row 0"),
        (TREND | {"regformula": "~t^2"}, "cannot be read"),
        (TREND | {"regformula": "~poly(t, 2)"}, "cannot be read"),
        (TREND | {"regformula": "~I(print(t))"}, "cannot be read"),
        (BAYES, "likelihood=None is unknown"),
        (BAYES | {"likelihood": "poisson", "shape": 1}, "rate is missing"),
        (
            BAYES | {"likelihood": "poisson", "shape": 1, "rate": 1, "size": 2},
            "size is no parameter",
        ),
        (BAYES | {"likelihood": "bernoulli", "shape1": 1, "shape2": 1}, r"data\[1\] is 2"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises((TypeError, ValueError), match=message):
        cm(**{"formula": "~state", "data": WIDE, **COLUMNS} | change)


def test_what_has_no_effect_gets_a_warning_and_what_is_missing_an_error():
    with pytest.warns(PyactuarWarning, match="ignores adj_intercept"):
        fit = cm("~state", WIDE, **COLUMNS, adj_intercept=True)
    with pytest.warns(PyactuarWarning, match="ignores newdata"):
        predict(fit, newdata={"t": 1})
    with pytest.raises(TypeError, match="newdata=None is no table"):
        predict(cm("~state", WIDE, **COLUMNS, **TREND))
