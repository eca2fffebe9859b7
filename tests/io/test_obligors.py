"""Obligor files get the same care as claims files."""

import pytest

from pyactuar import CreditRiskPlus
from tests.io.support import obligors, refusal, workbook

LOANS = [
    ("A", 1500.5, 0.015, "Retail"),
    ("B", 2020.0, 0.2, "Retail"),
    ("C", 310.25, 0.04, "Energy"),
    ("D", 98000.0, 0.001, "Energy"),
]
EXPECTED = [list(loan[1:3]) for loan in LOANS]
HEADER = "Name,Exposure,PD,Sector\n"


def rows(form="{n},{e},{p},{s}", which=range(4)):
    values = [
        dict(zip("neps", loan, strict=True), i=i + 1, k=loan[1] / 1e3, c=loan[2] * 100)
        for i, loan in enumerate(LOANS)
    ]
    return "".join(form.format(**values[i]) + "\n" for i in which)


def with_subtotals(first, second, last=""):
    return HEADER + rows(which=[0, 1]) + f"{first}\n" + rows(which=[2, 3]) + f"{second}\n{last}"


FILES = {
    "subtotals": with_subtotals(
        "Retail total,3520.5,,", "Energy total,98310.25,,", "Total,101830.75"
    ),
    "with their mean pd": with_subtotals(
        "Subtotal,3520.5,0.12,Retail", "Subtotal,98310.25,0.0011,Energy"
    ),
    "without labels": with_subtotals(",3520.5,0.12,Retail", ",98310.25,0.0011,Energy"),
    "named after the sector": with_subtotals("Retail,3520.5,,", "Energy,98310.25,,"),
    "total on top": HEADER + "Portfolio,101830.75,0.005,\n" + rows(),
    "total with every cell": HEADER + rows() + "Whole book,101830.75,0.005,All\n",
    "average": HEADER + rows() + "Average,25457.69,0.064,\n",
    "total and average": HEADER + rows() + "Total,101830.75,,\nAverage,25457.69,0.064,\n",
    "average pd alone": HEADER + rows() + "Weighted average,,0.005,\n",
    "headings": HEADER + "Retail\n" + rows(which=[0, 1]) + "\nEnergy\n" + rows(which=[2, 3]),
    "units row": "Name,Exposure,PD\n,EUR '000,%\n" + rows("{n},{k:.5f},{c:g}"),
    "basis points": "Name,EAD,PD (bps)\n" + rows("{n},{e},{c:.2f}e2"),
    "numbered exposures": "Name,Exposure,Exposure amount,PD\n" + rows("{n},{i},{e},{p}"),
    "graded": "Name,Balance,Credit limit,PD grade,PD 1y\n" + rows("{n},{e},1e6,{i},{p}"),
    "German": "Kunde;Kundennummer;Saldo;Ausfallwahrscheinlichkeit\n"
    + rows("{n};70{i};{e};{p}").replace(".", ","),
    "French": "Emprunteur;Encours;Probabilité de défaut\n"
    + rows("{n};{e} €;{c:g} %").replace(".", ","),
    "summary beside": "Name,Exposure,PD,,Summary\n"
    + rows("{n},{e},{p},,Count,4", [0])
    + rows("{n},{e},{p}", [1, 2, 3]),
    "summary below": HEADER
    + rows()
    + "\nSector,Exposure,PD\nRetail,3520.5,0.12\nEnergy,98310.25,0.001\n",
    "summary sheet": workbook(
        Sheet1=[["Sector", "EAD", "PD"], ["Retail", 3520.5, 0.12], ["Energy", 98310.25, 0.001]],
        Sheet2=[HEADER.strip().split(","), *LOANS],
    ),
}


@pytest.mark.parametrize("content", FILES.values(), ids=FILES)
def test_one_plausible_reading_needs_no_flag(content):
    found, _ = obligors(content, variance=0.5)
    assert found[["exposure", "pd"]].to_numpy().tolist() == [
        pytest.approx(x, rel=1e-15) for x in EXPECTED
    ]
    assert list(found.index) == list("ABCD")


@pytest.mark.parametrize(
    ("text", "flag", "cure"),
    [
        (
            "Drawn,Balance,PD\n" + rows("{e},7.5,{p}"),
            "--column exposure",
            {"column": {"exposure": 1}},
        ),
        (
            "EAD,PD 1y,PD lifetime\n" + rows("{e},{p},0.5"),
            "--column pd",
            {"column": {"pd": "PD 1y"}},
        ),
        ("EAD,PD\n" + rows("{e},{c:g}"), "--shares PD=percent", {"shares": {"PD": "percent"}}),
        (
            "EAD,PD,Ccy\n" + rows("{e},{p},EUR") + "5,0.1,JPY\n",
            "--where Ccy=EUR",
            {"where": "Ccy=EUR"},
        ),
        ("EAD,PD\n" + rows("{e},{p}") + "-5,0.1\n", "--skip-negative", {"skip_negative": True}),
        ("EAD,PD\n" + rows("{e},{p}") + "0,NA\n", "--skip-missing", {"skip_nil": True}),
    ],
)
def test_a_refusal_names_a_flag(text, flag, cure):
    with refusal(flag):
        obligors(text)
    assert obligors(text, **cure)[0][["exposure", "pd"]].to_numpy().tolist() == [
        pytest.approx(x, rel=1e-15) for x in EXPECTED
    ]


@pytest.mark.parametrize("rest", ["Total,300,0.1,a\nEni,50,0.1,a", "Total,7,0.1,\nEni,50,0.1,a"])
def test_an_oil_company_is_not_a_total(rest):
    assert len(obligors(f"{HEADER}Shell,100,0.1,a\nBP,200,0.1,a\n{rest}")[0]) == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + rows() + "Grand total,101000,0.01,All\n", "--keep-totals"),
        ("Rating,Number of obligors,EAD,PD\nAA,120,1000,0.001\nBB,40,2000,0.02\n", "is a pool"),
    ],
)
def test_a_row_that_may_be_many_obligors_is_refused(text, message):
    with refusal(message):
        obligors(text)


def test_a_company_is_not_a_total():
    text = "Name,Exposure,PD\nAll Saints,100,0.1\nMax,200,0.1\nTotal SA,300,0.1\n"
    assert len(obligors(text)[0]) == 3


@pytest.mark.parametrize(
    "text",
    [
        HEADER + rows(),
        "Name,EAD,PD,Retail,Energy,Zip\n"
        + rows("{n},{e},{p},1,,7", [0, 1])
        + rows("{n},{e},{p},,1,7", [2, 3]),
    ],
)
def test_the_frame_goes_straight_into_the_model(text):
    found, _ = obligors(text)
    assert found[["Retail", "Energy"]].to_numpy().tolist() == [[1, 0], [1, 0], [0, 1], [0, 1]]
    model = CreditRiskPlus(found, {"Retail": 0.5, "Energy": 1.0})
    assert model.expected_loss().sum() == pytest.approx(sum(e * p for e, p in EXPECTED))


def test_all_sheets_share_their_sectors():
    header = HEADER.strip().split(",")
    book = workbook(a=[header, *LOANS[:2]], b=[header, *LOANS[2:]])
    found, _ = obligors(book, all_sheets=True, sector={"energy": 1.0}, variance=0.5)
    assert found[["Retail", "energy"]].to_numpy().tolist() == [[1, 0], [1, 0], [0, 1], [0, 1]]
    assert found.attrs["variances"] == {"Retail": 0.5, "energy": 1.0}


def test_a_merged_sector_belongs_to_each_of_its_rows():
    book = workbook(lambda b: b["a"].merge_cells("D2:D3"), a=[HEADER.strip().split(","), *LOANS])
    assert obligors(book)[0]["Retail"].tolist() == [1, 1, 0, 0]


def test_a_recovery_rate_gives_the_lgd():
    found, notes = obligors("EAD,PD,Recovery rate\n100,0.1,25%\n")
    assert found["lgd"].tolist() == [0.75] and "1 minus" in notes
