"""Totals, averages, headings and summaries are skipped wherever they stand. Claims never are."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.io.support import AMOUNTS, YEARS, claims, groups, rows

DATED = "Claim,Date,Amount\n" + rows("C{i},{d},{a}")
BY_YEAR = "Year,Total\n2020,4600.75\n2021,13360.75\n2022,3130.5\n"

WITH_YEARS = {
    "blank subtotals": "Year,Amount\n" + groups("{y},{a}", ",{s}\n"),
    "and a grand total": "Year,Amount\n" + groups("{y},{a}", ",{s}\n\n") + ",21092\n",
    "subtotals with their year": "Year,Claim,Amount\n" + groups("{y},C{i},{a}", "{y},,{s}\n"),
    "nothing but arithmetic": "Year,Amount\n" + groups("{y},{a}", "{y},{s}\n"),
    "the same, above": "Year,Amount\n" + groups("{y},{a}", "", "{y},{s}\n"),
    "subtotals above": "Year,Claim,Amount\n" + groups("{y},C{i},{a}", "", "{y},,{s}\n"),
    "total on top": "Year,Amount\nTotal,21092\n" + groups("{y},{a}", ",{s}\n"),
    "blank total on top": "Year,Amount\n,21092\n" + groups("{y},{a}", ",{s}\n"),
    "in a column of names": "Year,Line,Amount\n" + groups("{y},Motor,{a}", "{y},Total,{s}\n"),
    "in a column of causes": "Year,Cause,Amount\n" + groups("{y},Fire,{a}", "{y},Total,{s}\n"),
    "German": "Jahr,Betrag\n" + groups("{y},{a}", "Zwischensumme {y},{s}\n") + "Gesamt,21092\n",
    "Japanese": "年度,金額\n" + groups("{y},{a}", "{y}年 小計,{s}\n") + "合計,21092\n",
    "unknown word": "Date,Amount\n" + groups("{d},{a}", "Jumla {y},{s}\n") + "Jumla kuu,21092\n",
    "unknown word among names": "Year,Name,Amount\n" + groups("{y},Ann,{a}", "{y},Jumla,{s}\n"),
    "group averages": "Year,Amount\n" + groups("{y},{a}", "Total {y},{s}\nAverage {y},77\n"),
    "statistics": DATED
    + "Total,,21092\nCount,,6\nMean,,3515.33\nLargest loss,,12800\nStd dev,,4660\n",
    "blank total and mean": DATED + ",,21092\n,,3515.33\n",
    "mean alone": DATED + ",,3515.33\n",
    "total with a count": DATED + "6 claims,,21092\n",
    "total with a date": DATED + "Total,2022-12-31,21092\n",
    "dated total": "Date,Amount\n" + rows("{d},{a}") + "2022-12-31,21092\n",
    "stale total": DATED + "Total,,19500\n",
    "total of a line": DATED + "Total Motor Fleet,,21092\n",
    "label apart": DATED + ",,Total\n,,21092\n",
    "label with its figure": DATED + ",,Total: 21092\n",
    "carried forward": "Date,Amount\n"
    + rows("{d},{a}", range(3))
    + "Carried forward,5161.5\nPage 1 of 2\nDate,Amount\nBrought forward,5161.5\n"
    + rows("{d},{a}", range(3, 6)),
    "headings": "Claim,Amount\n" + groups("C{i},{a}", "Total,{s}\n\n", "Accident year {y}\n"),
    "bare years as headings": "Claim,Cause,Amount\n" + groups("C{i},Fire,{a}", "", "{y},,\n"),
    "header in each part": groups("C{i},{a}", "\n", "Policy year {y}\nClaim,Amount\n"),
    "lines as headings": "Date,Amount\n" + groups("{d},{a}", "", "Motor\n"),
    "years written once": "Year,Amount\n" + rows("{k},{a}", k=[2020, "", 2021, "", 2022, ""]),
    "years above": "Year,Amount\n" + groups(",{a}", "", "{y},\n"),
    "pivot": "Year,Claim,Amount\n"
    + "".join(
        rows("{y},C{i},{a}", [i]) + rows(",C{i},{a}", [i + 1]) + f"{YEARS[i]} Total,,{s}\n"
        for i, s in [(0, 4600.75), (2, 13360.75), (4, 3130.5)]
    ),
    "summary below": DATED + "\n" + BY_YEAR,
    "summary above": BY_YEAR + "\n" + DATED,
    "wide summary above": "Year,Claims,Amount\n2020,2,4600.75\n2021,2,13360.75\n2022,2,3130.5\n\n"
    "Date,Amount\n" + rows("{d},{a}"),
    "summary without a header": "Year,Amount\n" + rows("{y},{a}") + "\n" + BY_YEAR[11:],
    "summary beside": "Date,Amount,,Year,Amount\n"
    + rows("{d},{a},,{k}", k=["2020,4600.75", "2021,13360.75", "2022,3130.5", ",", ",", ","]),
    "summary on the left": "Summary,,,Date,Amount\n"
    + rows("{k},,{d},{a}", k=["Count,6", "Total,21092", ",", ",", ",", ","]),
    "figures in the header row": "Date,Amount,,Total,21092\n"
    + rows("{d},{a},,{k}", k=["Count,6", ",", ",", ",", ",", ","]),
    "averages between groups": "Year,Amount\n"
    + "".join(
        rows("{y},{a}", [i, i + 1]) + f",{mean}\n"
        for i, mean in [(0, 2300.38), (2, 6680.38), (4, 1565.25)]
    ),
    "subtotals in their own column": "Date,Amount,Subtotal\n" + groups("{d},{a},", ",,{s}\n"),
    "yearly sums at the end": "Date,Amount\n" + rows("{d},{a}") + BY_YEAR[11:],
    "sums by line at the end": "Year,Line,Amount\n"
    + rows("{y},{k},{a}", k="ABABAB")
    + ",A,3911.65\n,B,17180.35\n",
    "figures above": "Idadi,6\nJumla,21092\n\nTarehe,Kiasi\n" + rows("{d},{a}"),
    "figures right beside": "Date,Amount,,\n"
    + rows("{d},{a},{k}", k=["Count,6", "Total,21092", ",", ",", ",", ","]),
    "ruled lines": "| Date | Amount |\n|---|---:|\n" + rows("| {d} | {a} |"),
    "footnote": DATED + "* amounts are gross of reinsurance\n",
    "end mark": DATED + "END OF REPORT\n",
}


@pytest.mark.parametrize("text", WITH_YEARS.values(), ids=WITH_YEARS)
def test_other_rows_are_skipped_with_a_note(text):
    found, notes = claims(text)
    assert (found["amount"].tolist(), found["year"].tolist()) == (AMOUNTS, YEARS)
    assert notes


@pytest.mark.parametrize(
    "text",
    [
        rows("{a}") + "21092\n",
        "Amount\n21092\n" + rows("{a}"),
        "Amount\n" + rows("{a}") + "Total\n21092\n",
        "Claimant,Amount\n" + rows("Smith,{a}") + "Total,21092\nAverage,3515.33\n",
        "Claimant,Amount\n" + rows("Smith,{a}") + "Everything,21093\n",
        "Claim No,Amount\n" + rows("70{i},{a}") + "Yekun,21092\nOrtalama,3515.33\n",
    ],
)
def test_totals_in_a_file_without_years(text):
    found, notes = claims(text)
    assert found["amount"].tolist() == AMOUNTS and "skipped" in notes


@pytest.mark.parametrize(
    "text",
    [
        "Date,Extent,Amount\n2020-01-03,Partial,100\n2020-05-03,Partial,200\n2020-12-03,Total,300\n",
        "Extent,Amount\nPartial,100\nPartial,200\nTotal,300\n",
        "Year,Loss type,Amount\n2020,Theft,100\n2020,Fire,200\n2020,Total,300\n",
        "Claim,Text,Amount\nC1,Dent,100\nC2,Glass,200\nC3,Total loss,300\n",
        "Claim,Insured,Amount\nC1,Max,100\nC2,All Saints,200\nC3,Total SA,300\n",
        "Insured,Amount\nMax,100\nTotal Care Ltd,200\nSum Ting,300\n",
        "Year,Severity,Loss\n2020,Minimum,100\n2020,Average,200\n2020,Maximum,300\n",
        "Date,Cause,Amount\n2020-01-03,Fire,100\n2020-05-03,Hail,200\n2020-12-03,,300\n",
        "Claim,Amount\nSUM-1,100\nSUM-2,200\nSUM-3,300\n",
        "100\n200\n300\n",
    ],
)
def test_a_claim_that_looks_like_a_total_is_a_claim(text):
    assert claims(text)[0]["amount"].tolist() == [100, 200, 300]


def test_a_sum_that_may_be_chance_is_kept_with_a_warning():
    found, notes = claims("100\n200\n300\n400\n1000\n")
    assert len(found) == 5 and "line 5 equals the sum" in notes


def test_totals_can_be_kept():
    assert len(claims(rows("{a}") + "21092\n", keep_totals=True)[0]) == 7


@given(
    st.integers(0, 10**6),
    st.sampled_from([",,,{s}", "{y},,,{s}", "{y} Total,,,{s}", "{y},Summe,,{s}", ",Kokku,,{s}"]),
    st.booleans(),
    st.booleans(),
)
def test_any_ledger_loses_its_subtotals_and_no_claim(seed, form, is_above, has_total):
    rng = np.random.default_rng(seed)
    lines, amounts = [], []
    for year in range(2015, 2020):
        x = np.round(rng.lognormal(7, 1.5, rng.integers(1 + (year == 2015), 8)), 2).tolist()
        causes = rng.choice(["Fire", "Total", "Partial", ""], len(x))
        group = [f"{year},C{year}{i},{causes[i]},{a}" for i, a in enumerate(x)]
        subtotal = [form.format(y=year, s=f"{sum(x):.2f}")]
        lines += subtotal + group if is_above else group + subtotal
        amounts += x
    lines += [f",,,{sum(amounts):.2f}"] * has_total
    assert claims("\n".join(["Year,Claim,Type,Amount", *lines]))[0]["amount"].tolist() == amounts


@given(st.integers(0, 10**6), st.sampled_from([1, 50, 1000]), st.integers(8, 300))
def test_round_amounts_and_empty_cells_are_not_taken_for_totals(seed, step, n):
    rng = np.random.default_rng(seed)
    amounts = (step * np.ceil(rng.lognormal(7, 1, n) / step)).tolist()
    causes = rng.choice(["Fire", "Hail", ""], n, p=[0.5, 0.4, 0.1])
    lines = (f"{2015 + i % 5},{causes[i]},{a}\n" for i, a in enumerate(amounts))
    assert claims("Year,Cause,Amount\n" + "".join(lines))[0]["amount"].tolist() == amounts
