"""The keywords that take the place of editing a file by hand."""

import datetime

import pytest

from tests.io.support import AMOUNTS, claims, refusal, rows

LINES = "Date,Line,Amount\n" + rows(
    "{d},{k},{a}", k=["Motor", "fire", "Fire", "Cargo", "Motor", "Motor"]
)
PAYMENTS = """Claim No,Date,Amount
C1,2020-12-03,100
C2,2021-02-03,350.1
C1,2021-03-03,900
C2,2021-05-03,-350.1
C3,2022-12-01,700
"""


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ({"Line": "Fire"}, [1, 2]),
        ({"line": ["Cargo", "Fire"]}, [1, 2, 3]),
        (["Line=Cargo", "Line=Fire"], [1, 2, 3]),
        ("Line!=Motor", [1, 2, 3]),
        (["Line=Motor", "Amount>=1200.5"], [0, 4]),
        ("Date<2021-07-19", [0, 1, 2]),
        ("Date>=2022", [4, 5]),
        ("3=12800", [3]),
    ],
)
def test_where(where, kept):
    found, notes = claims(LINES, where=where)
    assert found["amount"].tolist() == [AMOUNTS[i] for i in kept]
    assert f"keeps {len(kept)} of 6" in notes


def test_a_filter_does_not_shorten_the_observation():
    assert claims(LINES, where="Line=Cargo")[0].attrs["numbers"] == {2020: 0, 2021: 1, 2022: 0}
    assert claims(LINES, where="Date>=2022")[0].attrs["numbers"] == {2022: 2}


def test_years_choose_claims():
    found, notes = claims(LINES, years="2021:2023")
    assert found["amount"].tolist() == AMOUNTS[2:] and "left out 2 claims" in notes
    assert found.attrs["numbers"] == {2021: 2, 2022: 2, 2023: 0}


@pytest.mark.parametrize(
    ("observed", "kept", "length", "numbers"),
    [
        ("2020-11:2022-02", slice(1, 5), 16 / 12, None),
        (("2020-07-01", datetime.date(2022, 6, 30)), slice(1, 5), 2, {2020: 2, 2021: 2}),
        ("2020:2022", slice(6), 3, {2020: 2, 2021: 2, 2022: 2}),
        ("2020-11-15:2020-11-15", slice(1, 2), 1 / 360, None),
    ],
)
def test_the_days_observed(observed, kept, length, numbers):
    found, _ = claims(LINES, observed=observed)
    assert found["amount"].tolist() == AMOUNTS[kept]
    assert (found.attrs["length"], found.attrs.get("numbers")) == (pytest.approx(length), numbers)


def test_payments_are_summed_before_their_sign_is_judged():
    found, notes = claims(PAYMENTS, sum_by_claim=True, skip_nil=True)
    assert found[["id", "year", "amount"]].to_numpy().tolist() == [
        ["C1", 2020, 1000],
        ["C3", 2022, 700],
    ]
    assert "5 rows are added up to 3 claims" in notes and "1 nil claim" in notes


def test_payments_are_summed_before_years_are_chosen():
    assert claims(PAYMENTS, sum_by_claim=True, years=(2020, 2020))[0]["amount"].tolist() == [1000]


def test_subtotals_of_payments_are_not_added():
    text = "Claim,Amount\nC1,50.5\nc1,70\nC1 Total,120.5\nC2,7\nC2 Total,7\n"
    assert claims(text, sum_by_claim=True)[0]["amount"].tolist() == [120.5, 7]


def test_inflation():
    found, notes = claims(LINES, inflation="10%")
    factors = [1.21, 1.21, 1.1, 1.1, 1, 1]
    assert (found["amount"] / AMOUNTS).tolist() == pytest.approx(factors) and "of 2022" in notes
    found, _ = claims(PAYMENTS, inflation=0.1, money_year=2021, sum_by_claim=True)
    assert found["amount"].tolist() == pytest.approx([110 + 900, 0, 700 / 1.1])


def test_nil_and_negative_claims_are_counted():
    text = "Year,Amount\n2020,5\n2020,-\n2021,(3)\n2021,7\n2022,0\n2022,$ -\n"
    found, notes = claims(text, skip_nil=True, skip_negative=True)
    assert found["amount"].tolist() == [5, 7] and found.attrs["length"] == 3
    assert "3 nil claims" in notes and "1 negative claim, adding to -3.00" in notes


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"where": "Line=Marine"}, "no row has 'Marine'.*'Motor'"),
        ({"where": "Class=Motor"}, "needs one column 'Class'"),
        ({"where": "Motor"}, "is no condition"),
        ({"where": "Amount>big"}, "cannot compare"),
        ({"where": "Amount>1e9"}, "no row meets"),
        ({"years": (2030, 2031)}, "no claim in the years 2030"),
        ({"years": (2022, 2020)}, "neither a span"),
        ({"observed": "2022-02-30:2023"}, "no period"),
        ({"observed": "2020:2021", "years": 2}, "not both"),
        ({"inflation": 5}, "0.05 or 5%"),
        ({"inflation": 0.05, "column": {"year": None}}, "needs the year"),
        ({"inflation": 0.05, "money_year": 24}, "far from"),
        ({"money_year": 2024}, "needs a rate"),
        ({"sum_by_claim": True}, "--column id=NAME"),
        ({"column": {"size": "Amount"}}, "the roles are"),
        ({"sheet": 1}, "has no sheets"),
        ({"unit": 0}, "no multiple"),
    ],
)
def test_a_bad_option_names_its_cure(keywords, message):
    with refusal(message):
        claims(LINES, **keywords)
