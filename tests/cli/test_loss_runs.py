"""The command reads each sample loss run right, or names the flag that it needs."""

import shutil

import pytest

from tests.support import ROOT

FOLDER = ROOT / "tests" / "io" / "loss-runs"
COMMAND = "aggregate --count poisson --severity exp --step 100 --claims"
UNDATED = {"total_claims", "total_incurred_avg", "total_rounded", "total_top"}
CURES = {
    "paid_total_incurred": "--column amount=5",
    "zero": "--skip-nil",
    "dashzero": "--skip-nil",
    "negative": "--skip-negative",
    "sheets_years": "--all-sheets",
}
REFUSED = {
    "unquoted_commas_blank_last": "split at its comma",
    "curcol": "EUR, JPY",
    "summary": "number of claims",
    "count_col": "number of claims",
    "transactions": "--sum-by-claim",
}
SIX = sorted(path.name for path in FOLDER.iterdir() if path.stem not in {*REFUSED, "partial"})


@pytest.fixture(autouse=True)
def samples(run):
    shutil.copytree(FOLDER, ".", dirs_exist_ok=True)


@pytest.mark.parametrize("name", SIX)
def test_six_claims_in_three_years(summary, refusal, name):
    stem = name.partition(".")[0]
    if stem in CURES:
        assert CURES[stem].split()[0] in refusal(f"{COMMAND} {name}")
    answer = summary(f"{COMMAND} {name} {CURES.get(stem, '')} {'--years 3' * (stem in UNDATED)}")
    assert answer["claims"]["number"] == 6
    assert answer["claims"]["total"] == pytest.approx(21091 if stem == "whole_dollar" else 21092)
    assert answer["count"]["parameters"] == pytest.approx({"lambda": 2})


@pytest.mark.parametrize("stem", REFUSED)
def test_no_right_reading(refusal, stem):
    assert REFUSED[stem] in refusal(f"{COMMAND} {stem}.csv")


def test_a_part_of_a_year(run, summary, refusal):
    assert "warning: partial.csv: the claims run from" in run(f"{COMMAND} partial.csv").err
    answer = summary(f"{COMMAND} partial.csv --observed 2020-11-01:2022-02-28")
    assert answer["count"]["parameters"] == pytest.approx({"lambda": 12})
    assert "whole years" in refusal(
        "aggregate --count nbinom --claims partial.csv --observed 2020-11:2022-02"
    )


@pytest.mark.parametrize(
    ("words", "number", "total"),
    [
        ("transactions.csv --sum-by-claim", 3, 2100),
        ("transactions.csv --column id=none", 5, 2100),
        ("curcol.csv --where Currency=EUR", 3, 3911.65),
        ("occ.csv --years 2021:2022", 4, 16491.25),
        ("occ.csv --inflation 10% --money-year 2021", 6, 4600.75 * 1.1 + 13360.75 + 3130.5 / 1.1),
        ("occ.csv --unit 2", 6, 42184),
    ],
)
def test_flags_reach_the_reader(summary, words, number, total):
    for command in COMMAND, "discretize --to 9 --severity exp --claims":
        claims = summary(f"{command} {words}")["claims"]
        assert (claims["number"], claims["total"]) == (number, pytest.approx(total))


def test_flags_that_do_not_go_together(refusal):
    assert "--inflation moves" in refusal(f"{COMMAND} occ.csv --inflation 5% --cap 1e4")
    with open("k.csv", "w") as file:
        file.write("Amount (EUR 000)\n1.5\n2.5\n")
    assert "--unit 1 if" in refusal(f"{COMMAND} k.csv --years 1")


def test_years_that_play_no_part_are_not_asked_about(summary):
    with open("two.csv", "w") as file:
        file.write("Policy Year,Report Year,Amount\n2019,2020,5\n2020,2022,7\n")
    assert summary(f"{COMMAND} two.csv --years 4")["count"]["parameters"] == {"lambda": 0.5}
    assert summary("discretize --to 9 --severity exp --claims two.csv")["claims"]["number"] == 2
