"""Workbooks, Parquet, R's files and data frames give the same claims as a text file."""

import datetime
import gzip
import io
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pytest

import pyactuar
from tests.io.support import AMOUNTS, DATES, YEARS, claims, obligors, refusal, rows, workbook
from tests.support import ROOT

FOLDER = Path(__file__).parent / "formats"
DAYS = [datetime.date.fromisoformat(date) for date in DATES]
SHEET = [["Date", "Amount"], *map(list, zip(DAYS, AMOUNTS, strict=True))]
FRAME = pd.DataFrame({"Date": pd.to_datetime(DATES), "Amount": AMOUNTS})
TEXT = "Date,Amount\n" + rows("{d},{a}")

SOURCES = {
    **{n: FOLDER / n for n in ("claims.rds", "tibble.rds", "both.RData", "both.xls", "both.ods")},
    "xlsx": workbook(claims=SHEET),
    "parquet": FRAME.to_parquet(),
    "decimals": pd.DataFrame(
        {"Date": DAYS, "Amount": [Decimal(str(x)) for x in AMOUNTS]}
    ).to_parquet(),
    "frame": FRAME,
    "dates as the index": FRAME.set_index("Date"),
    "gzip": gzip.compress(TEXT.encode()),
}


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
def test_every_format_gives_the_same_claims(source):
    found, _ = claims(source)
    assert (found["amount"].tolist(), found["year"].tolist()) == (AMOUNTS, YEARS)
    assert found["date"].astype(str).tolist() == DATES


@pytest.mark.parametrize("name", ["both.RData", "both.xls", "both.ods"])
def test_every_format_gives_the_same_obligors(name):
    shares = {"pd": "fraction"} if name.endswith("xls") else None
    found, _ = obligors(FOLDER / name, shares=shares)
    assert list(found.index) == ["A", "B"]
    assert found.to_numpy().tolist() == [[1500, 0.015, 1], [20, 0.2, 0]]


def test_a_percent_format_that_cannot_be_seen_is_asked_about():
    with refusal("--shares 'PD %=fraction'"):
        obligors(FOLDER / "both.xls")


def test_r_vectors_and_missing_values():
    assert claims(FOLDER / "vector.rds")[0]["amount"].tolist() == AMOUNTS
    with refusal("row 2.*--skip-missing"):
        claims(FOLDER / "missing.rds")
    assert len(claims(FOLDER / "missing.rds", skip_missing=True)[0]) == 5


@pytest.mark.parametrize(
    ("module", "source", "cure"),
    [
        ("pyarrow.parquet", SOURCES["parquet"], r"pyactuar\[parquet\]"),
        ("rdata", FOLDER / "claims.rds", r"pyactuar\[rdata\]"),
        ("python_calamine", FOLDER / "both.ods", "pip install python-calamine"),
    ],
    ids=["parquet", "rds", "ods"],
)
def test_a_missing_library_is_named(monkeypatch, module, source, cure):
    monkeypatch.setitem(sys.modules, module, None)
    with refusal(cure):
        claims(source)


def test_currencies_in_number_formats():
    def style(book):
        for line in range(2, 8):
            book["a"].cell(line, 2).number_format = "[$¥-411]#,##0" if line > 4 else '#,##0.00 "€"'

    with refusal("row 5.*is in ¥.*€"):
        claims(workbook(style, a=SHEET))


def test_a_stray_cell_far_away_does_no_harm():
    found, notes = claims(workbook(lambda book: book["a"].cell(10_000, 600, "x"), a=SHEET))
    assert found["amount"].tolist() == AMOUNTS and "beside the table" in notes


BY_YEAR = {
    str(y): [["Loss"], *([a] for a in AMOUNTS[2 * i : 2 * i + 2])] for i, y in enumerate(YEARS[::2])
}
SUMMARY = [["Year", "Amount"], [2020, 4600.75], [2021, 13360.75], [2022, 3130.5]]
BY_LINE = [["Line", "Paid"], ["Motor", 5161.5], ["Fire", 15930.5], ["Total", 21092]]


@pytest.mark.parametrize(
    "others",
    [
        {"Sheet1": SUMMARY},
        {"Sheet1": BY_LINE},
        {"Premiums": [["Year", "Premium"], [2020, 9e4], [2021, 8e4]], "Notes": [["Draft"]]},
        {"Rates": [["Country", "Kurs"], ["US", 1.1], ["JP", 160.2]]},
    ],
)
def test_the_sheet_of_single_claims_is_found(others):
    found, notes = claims(workbook(**others, Sheet2=SHEET))
    assert found["amount"].tolist() == AMOUNTS and "'Sheet2' is read" in notes


def test_all_sheets_leaves_out_the_summary_and_reads_years_from_titles():
    found, notes = claims(workbook(Sheet1=SUMMARY, **BY_YEAR), all_sheets=True)
    assert (found["amount"].tolist(), found["year"].tolist()) == (AMOUNTS, YEARS)
    assert "and not 'Sheet1'" in notes


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        (["Claim", "Amount EUR"], ["Claim", "Amount JPY"], "EUR, JPY"),
        (["Claim", "Paid"], ["Claim", "Incurred"], "'Paid' in one table"),
        (["Claim", "Paid"], ["Claim", "Paid"], "--sum-by-claim"),
    ],
)
def test_sheets_that_do_not_belong_together(first, second, message):
    book = workbook(a=[first, ["C1", 5.5], ["C2", 7.1]], b=[second, ["C2", 9.3], ["C3", 4.4]])
    with refusal(message):
        claims(book, all_sheets=True)


def test_a_sheet_that_repeats_the_others_is_read_alone():
    book = workbook(a=SHEET[:3], b=[SHEET[0], *SHEET[3:]], c=SHEET)
    assert claims(book, all_sheets=True)[0]["amount"].tolist() == AMOUNTS


def test_all_sheets_says_why_it_leaves_one_out():
    book = workbook(a=SHEET[:3], b=[["Date", "Gross"], *SHEET[3:]])
    assert "has no column 'Amount'" in claims(book, all_sheets=True, column={"amount": "Amount"})[1]


def test_tables_side_by_side():
    text = "Date,Amount,,Date,Amount\n2020-02-03,5.5,,2021-01-13,7\n2020-11-15,6,,,\n"
    with refusal("several tables.*--all-sheets"):
        claims(text)
    assert claims(text, all_sheets=True)[0]["amount"].tolist() == [5.5, 6, 7]


def test_notes_are_warnings_in_the_words_of_python():
    with pytest.warns(pyactuar.io.ReadNote, match="unit=1") as caught:
        pyactuar.read_claims(io.StringIO("Amount (EUR 000)\n5.5\n"))
    assert caught[0].filename == __file__


def test_importing_the_package_loads_no_reader():
    code = "import sys, pyactuar; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True)
    heavy = {"pandas", "openpyxl", "python_calamine", "pyarrow", "rdata"}
    assert not heavy & set(done.stdout.decode().split())
