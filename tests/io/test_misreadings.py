"""Files whose rows or amounts are not what they seem: read right, refused, or warned of."""

import io
import subprocess
import warnings
import zipfile

import numpy as np
import pytest

from pyactuar import read_claims
from pyactuar.io import ReadWarning, _bulk
from tests.io.support import (
    AMOUNTS,
    DATES,
    YEARS,
    claims,
    groups,
    obligors,
    refusal,
    rows,
    workbook,
)

DATED = "Claim No,Date,Amount\n" + rows("C{i},{d},{a}")
CAUSES = ["Water damage", "Fire"] * 3
LOANS = "Ash,1234,0.01{0}\nBirch,5678,0.02{0}\nCedar,910,0.03{0}\n"

READ = {
    "figures below the total": DATED + "Total,,21092\nIBNR,,5000\n95th percentile,,10450\n",
    "trailer": DATED + "TRAILER,2023-01-05,6\n",
    "periods as headings": "Claim,Line,Amount\n"
    + groups("C{i},Motor,{a}", "", "Policy period: 01/01/{y} - 12/31/{y}\n"),
    "the whole share": "Year,100% Incurred\n" + rows("{y},{a}"),
    "times of SAS": "Date,Amount\n" + rows("1{i}Jan{y}:00:00:00,{a}"),
    "printed report": "ACME LOSS RUN\n\nClaim No  Loss Year  Cause          Total Paid\n"
    + rows("C{i:<9}{y:<11}{c:14}{a:11,.2f}", c=CAUSES)
    + f"Total{21092:41,.2f}\n",
    "title with a gap": "Loss run  for Acme\nyear amount\n" + rows("{y} {a}"),
    "comment among spaces": "year amount\n" + rows("{y} {a}") + "# made by a script\n",
}


@pytest.mark.parametrize("name", READ)
def test_read_without_a_flag(name):
    frame, _ = claims(READ[name])
    assert frame["amount"].tolist() == AMOUNTS
    assert frame["year"].tolist() == YEARS


def test_a_total_closes_each_claim():
    parts = "C{i},Indemnity,{p:.2f}\nC{i},Expense,50\nC{i},Total,{a}"
    text = "Claim No,Type,Amount\n" + rows(parts, p=[a - 50 for a in AMOUNTS])
    assert claims(text, sum_by_claim=True)[0]["amount"].tolist() == pytest.approx(AMOUNTS)


def test_subtotals_of_obligors_with_every_cell_filled():
    text = "Name,Sector,EAD,PD\n" + groups("L{i},S{y},{a},0.01", "S{y},S{y},{s},0.01\n")
    assert obligors(text)[0]["exposure"].tolist() == AMOUNTS


def test_grand_total_of_unmarked_subtotals_adds_up():
    text = "Row Labels,Sum of Incurred\n" + groups("C{i},{a}", "", "{y},{s}\n")
    frame, notes = claims(text + "Grand Total,21092\n")
    assert frame["amount"].tolist() == AMOUNTS
    assert "do not add up" not in notes


REFUSED = {
    "Amount\n$100.50\nC$200.25\n": "is in C.*currency=none",
    "Amount,Ccy\n100.5,$\n200.25,US$\n": "several currencies",
    "Size,Number,Amount\n0-1000,50,24000\n1001-5000,20,51000\n5000+,4,47000\n": "each band",
    "Claim No Paid Reserve\nC1 100.5 7.25\nC2 200.5 9.5\n": "more words in its header",
    "Loss ($m)\n$1.2m\n$3.4m\n": "unit of its own",
    '[{"amount": 1}]': "JSON",
}


@pytest.mark.parametrize("text", REFUSED)
def test_refused(text):
    with refusal(REFUSED[text]):
        claims(text)


PAID = "Claim No,Transaction Type,Amount\n" + rows("C{i},Payment,{a}")
MANY = "Year,Amount\n" + "".join(f"{2020 + i % 2},{100.37 + i * i}\n" for i in range(20))
WARNED = [
    ("Amount,Ccy\n" + rows("{a},{c}", c=["", "", "USD", "", "", ""]), {}, "is empty in line 2"),
    (PAID + "C1,Recovery,50\n", {"sum_by_claim": True}, "'Recovery' in 1 row"),
    (PAID + "C1,Reserve,5000\n", {"sum_by_claim": True}, "'Reserve' in 1 row"),
    ("Amount,D/C\n" + rows("{a},{c}", c="DDCDDD"), {}, "'C' in 1 row"),
    ("Amount,Status\n" + rows("{a},{c}", c=["Open", "Void"] * 3), {}, "'Void' in 3 rows"),
    ("Average claim\n" + rows("{a}"), {}, "averages"),
    ("log_loss\n7.1\n6.5\n8.25\n", {}, "logarithms"),
    ("Year,Region,Total losses\n" + rows("{y},{c},{a}", c="NS" * 3), {}, "one row for each"),
    (DATED + "C9,2022-03-03,999999999\n", {}, "unknown one"),
    (MANY + "2002,55.5\n", {}, "mistyped year"),
    (DATED, {"years": 1}, "cover at least 2.8"),
    ("Date,Amount\n" + rows("{d0},{a}", d0=range(18300, 19300, 170)), {}, "R counts days"),
    (
        "Claim No,Date of Loss,Amount\n" + rows("{n},{d},{a}", n=[1, 2] * 3),
        {"sum_by_claim": True},
        "losses in several years",
    ),
    (
        workbook(Claims=[["Amount"], *zip(AMOUNTS)], Notes=[["All amounts are in thousands"]]),
        {},
        "another sheet says",
    ),
]


@pytest.mark.parametrize(("source", "keywords", "words"), WARNED, ids=[x[2] for x in WARNED])
def test_warned(source, keywords, words):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        read_claims(
            io.BytesIO(source) if type(source) is bytes else io.StringIO(source), **keywords
        )
    assert any(n.category is ReadWarning and words in str(n.message) for n in notes)


def test_no_warning_where_the_file_is_sound():
    assert "Recovery" not in claims(PAID + "C1,Recovery,-50\n", sum_by_claim=True)[1]
    assert not claims("Amount,Status\n" + rows("{a},{c}", c=["Open", "Closed"] * 3))[1]
    assert not claims(DATED, years=3)[1]


@pytest.mark.parametrize(
    ("code", "unit"), [("#,##0,", 1), ('#,##0.0,"k"', 1), ("#,##0", 1000), ("#,##0,,", None)]
)
def test_cells_shown_in_thousands_hold_the_full_amounts(code, unit):
    def show(book):
        for cell in book.active["A"][1:]:
            cell.number_format = code

    data = workbook(show, Claims=[["Amount ('000)"], *zip(AMOUNTS)])
    if unit is None:
        with refusal("--unit 1 if"):
            claims(data)
    else:
        assert claims(data)[0]["amount"].tolist() == [a * unit for a in AMOUNTS]


def test_amounts_with_their_own_unit():
    frame, _ = claims('Year,Loss\n2020,$1.2M\n2020,$350K\n2021,$1.125 bn\n2021,"$80,000"\n')
    assert frame["amount"].tolist() == [1_200_000, 350_000, 1_125_000_000, 80_000]
    tenths = np.arange(11, 30_011)
    frame, _ = claims("Loss\n" + "".join(f"${x // 10}.{x % 10}m\n" for x in tenths))
    assert frame["amount"].tolist() == (100_000 * tenths).tolist()


def test_zipped_file():
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("export/claims.csv", DATED)
        archive.writestr("__MACOSX/export/._claims.csv", "")
    assert claims(file.getvalue())[0]["amount"].tolist() == AMOUNTS


def test_columns_of_obligors():
    frame, _ = obligors("Name,Exposure,PD,Exposure %\n" + LOANS.format(",33.3"))
    assert frame["exposure"].tolist() == [1234, 5678, 910]
    frame, _ = obligors("Name,Current Balance,PD,Original Balance\n" + LOANS.format(",9000"))
    assert frame["exposure"].tolist() == [1234, 5678, 910]
    frame, _ = obligors("Name,EAD,PD,Loss severity\nAsh,100,21 bps,0.4\nBirch,250,150bp,0.5\n")
    assert frame[["pd", "lgd"]].to_numpy().tolist() == [[0.0021, 0.4], [0.015, 0.5]]
    assert "--column lgd=NAME" in obligors("Name,EAD,PD,Severity\n" + LOANS.format(",0.4"))[1]
    assert "counts loans" in obligors("Rating,EAD,PD,Loans\n" + LOANS.format(",40"))[1]
    assert not obligors("Name,EAD,PD,Loans\n" + LOANS.format(",4"))[1]
    with refusal("unit is unclear"):
        obligors("Name,EAD,PD,LGD (%)\n" + LOANS.format(",0.4"))


def test_obligors_at_several_dates():
    text = "Name,EAD,PD,As of\n" + LOANS.format(",2022-12-31") + LOANS.format(",2023-12-31")
    with refusal("--where 'As of=2023-12-31'"):
        obligors(text)
    assert len(obligors(text, where="As of=2023-12-31")[0]) == 3


LONG = {
    "line breaks in cells": lambda i, a: f'C{i},"a\nb\nc",{a}\n',
    "text that turns into numbers": lambda i, a: f"{'C' * (i < 1500)}{i},{i < 1500 or i},{a}\n",
    "a late currency sign": lambda i, a: f"C{i},x,{'$' * (i == 2500)}{a}\n\n",
    "a wide delimiter": lambda i, a: f"C{i}§x§{a}\n",
}


@pytest.mark.parametrize("name", LONG)
def test_long_text_in_pieces(name, monkeypatch):
    monkeypatch.setattr(_bulk, "_PIECE", 4000)
    amounts = np.round(np.random.default_rng(0).lognormal(7, 1, 3000), 2).tolist()
    mark = "§" if "wide" in name else ","
    text = f"Claim{mark}Note{mark}Amount\n" + "".join(map(LONG[name], range(3000), amounts))
    frame = read_claims(io.StringIO(text), delimiter=mark)  # a parser's warning would be an error
    assert frame["amount"].tolist() == amounts


@pytest.mark.r
def test_workspace_with_code_and_unknown_classes(tmp_path):
    script = f"""
        d <- data.frame(date = as.Date(c{tuple(DATES)}), amount = c{tuple(AMOUNTS)})
        d$cause <- I(rawToChar(as.raw(c(0x64, 0xe9, 0x67))))
        fit <- lm(amount ~ 1, d); f <- function(x) x; e <- new.env(); same <- e
        class(d) <- c("ledger", "data.frame")
        save(f, e, same, d, fit, file = "work.RData")
    """
    subprocess.run(["Rscript", "-"], input=script, text=True, cwd=tmp_path, check=True)
    frame = read_claims(tmp_path / "work.RData")
    assert frame["amount"].tolist() == AMOUNTS
    assert frame["year"].tolist() == YEARS
