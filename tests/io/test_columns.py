"""A column gets its role by its name and its values, or the reader asks."""

import datetime

import pytest

from tests.io.support import AMOUNTS, DATES, YEARS, claims, refusal, rows

IDS = [48213, 10977, 93420, 55108, 27764, 80031]
GRADES = [1, 2, 3, 1, 2, 3]
PARTS = [300.12, 850.06, 140.19, 3200.0, 537.6, 245.03]
LATER = ["2020-03-01", "2021-01-15", "2021-04-04", "2022-02-19", "2022-03-30", "2023-01-05"]
EARLIER = [2019, 2020, 2020, 2021, 2021, 2022]
CARS = [2004, 2018, 2011, 2015, 2009, 2020]
COMMAS = [f"{x:,.2f}".translate({44: ".", 46: ","}) for x in AMOUNTS]
RUNNING = [round(sum(AMOUNTS[: i + 1]), 2) for i in range(6)]


def table(header, form, **columns):
    known = {"n": IDS, "g": GRADES, "p": PARTS, "l": LATER, "e": EARLIER, "c": COMMAS}
    return header + "\n" + rows(form, **(known | columns))


CLEAR = {
    "shuffled numbers": table("Claim,Year,Gross", "{n},{y},{a}"),
    "Loss heads numbers": table("Loss,Year,Vahinkomeno", "700{i},{y},{a}"),
    "loss number": table("Loss No,Loss Date,Loss", "{n},{d},{a}"),
    "German": table("Schadennummer;Schadentag;Schadenaufwand", "{n};{d};{c}"),
    "French": table("N° sinistre;Date de survenance;Coût total;Franchise", "{n};{d};{c};150"),
    "Spanish": table("Nº Siniestro;Fecha de ocurrencia;Importe;Prima", "{n};{d};{c};{g}00"),
    "Italian": table("Sinistro;Data accadimento;Data denuncia;Importo", "{n};{d};{l};{c}"),
    "Dutch": table("Schadenummer;Schadejaar;Schadebedrag", "{n};{y};{c}"),
    "Japanese": table("事故番号,事故日,支払保険金", "{n},{d},{a}"),
    "Russian": table("Номер убытка;Дата убытка;Сумма", "{n};{d};{c}"),
    "Greek": table("Φάκελος,Ημερομηνία,Ποσό", "{n},{d},{a}"),
    "unknown year": table("Έτος,Βαθμός,Ποσό", "{y},{g},{a}"),
    "no header": rows("C{i},{d},{a}"),
    "no header, years": rows("{y};{c}", c=COMMAS),
    "pandas index": table(",Unnamed: 0,year,gross", "{i},{n},{y},{a}"),
    "zip and age": table("Zip,Age,Year,Severity", "{n},4{i},{y},{a}"),
    "paid flag": table("Year,Paid,Gross Loss", "{y},{f},{a}", f=[0, 1, 1, 0, 1, 1]),
    "paid in words": table("Year,Paid,Gross Loss", "{y},yes,{a}"),
    "paid date": table("Loss Date,Paid Date,Paid to date", "{d},{l},{a}"),
    "sum insured": table("Year,Sum Insured,Total Premium,Loss", "{y},{n}0,{p},{a}"),
    "loss ratio": table("Year,Loss ratio,Loss", "{y},0.{i}5,{a}"),
    "running total": table("Date,Amount,Running total", "{d},{a},{r}", r=RUNNING),
    "all closed": table("Date,Paid,Reserve,Total Incurred", "{d},{a},0,{a}"),
    "after deductible": table("Date,Claim amount,Deductible,Net paid", "{d},{a},100,{p}"),
    "heads of damage": table("Date,Medical Incurred,Total Incurred", "{d},{p},{a}"),
    "names that start like money": table("Year,Cost Centre,Loss Hub,x", "{y},4{g}00,{g}2,{a}"),
    "recoveries": table("Date,Gross Loss,Recovery Amount", "{d},{a},{p}"),
    "count of 1": table("Year,Claim Count,Amount", "{y},1,{a}"),
    "prior claims": table("Year,Prior claims,Amount", "{y},{g},{a}"),
    "n as row number": table("N,Year,Amount", "{i},{y},{a}"),
    "report date": table("Report Date,Date of Loss,Amount", "{l},{d},{a}"),
    "policy year": table("Policy Year,Accident Year,Amount", "{e},{y},{a}"),
    "year and date": table("Year,Date of Loss,Amount", "{y},{d},{a}"),
    "model year": table("Model Year,DOL,Amount", "{m},{d},{a}", m=CARS),
    "birth": table("Date of Birth,Injury Date,Amount", "197{i}-01-13,{d},{a}"),
    "valuation": table("Valuation Date,AY,Amount", "2023-12-31,{y},{a}"),
    "converted": table(
        "Date,Ccy,Amount,Amount EUR", "{d},{k},{p},{a}", k=["USD", "JPY", "GBP"] * 2
    ),
    "one currency": table("Date,Currency,Amount", "{d},{k},{a}", k=["EUR", "eur", "€"] * 2),
    "policy recurs": table("Policy No,Claim No,Year,Amount", "P1,C{i},{y},{a}"),
    "numbered by year": table("Claim No,Year,Amount", "{k},{y},{a}", k=[1, 2] * 3),
    "kinds of claim": table("Claim,Year,Amount", "{k},{y},{a}", k=["fire", "hail"] * 3),
    "two-row header": table("Date,Total\nof Loss,Incurred", "{d},{a}"),
    "group header": table("Claim,,Gross\nNumber,Year,Loss", "{n},{y},{a}"),
    "title with figures": table(
        "Insured:,Acme Ltd\nPolicy no:,12345\nLimit:,500000\n\nDOL,Gross", "{d},{a}"
    ),
    "thousands": table("Year,Amount (EUR '000)", "{y},{k}", k=[f"{x / 1e3:.5f}" for x in AMOUNTS]),
    "units row": table("Year,Amount\n,'000", "{y},{k}", k=[f"{x / 1e3:.5f}" for x in AMOUNTS]),
    "TEUR": table("Jahr,Aufwand in TEUR", "{y},{k}", k=[f"{x / 1e3:.5f}" for x in AMOUNTS]),
    "unit in title": table(
        "All amounts in USD millions\n\nYear,Amount",
        "{y},{k}",
        k=[f"{x / 1e6:.8f}" for x in AMOUNTS],
    ),
    "Thousand Oaks": table("Thousand Oaks Mutual\nYear,Amount", "{y},{a}"),
    "title with a threshold": table("Claims below $1 million\nYear,Amount", "{y},{a}"),
    "ringgit": table("Year,Amount", "{y},RM{a}"),
    "naira": table("Year,Amount", "{y},N {a}"),
    "kronor": table("År;Belopp", "{y};{c} kr"),
}


@pytest.mark.parametrize("text", CLEAR.values(), ids=CLEAR)
def test_one_plausible_reading_needs_no_flag(text):
    found, _ = claims(text)
    assert (found["amount"].tolist(), found["year"].tolist()) == (AMOUNTS, YEARS)


UNCLEAR = [
    (table("Year,Paid,Incurred", "{y},{p},{a}"), "--column amount", {"amount": "Incurred"}),
    (table("Year,Total Paid,Incurred", "{y},{p},{a}"), "--column amount", {"amount": 3}),
    (table("Jahr,Zahlungen,Aufwand", "{y},{p},{a}"), "--column amount", {"amount": "aufwand"}),
    (table("Year,Amount,Gross Loss", "{y},{p},{a}"), "--column amount", {"amount": 3}),
    (table("Έτος,Πληρωμή,Ζημιά", "{y},{p},{a}"), "--column amount", {"amount": 3}),
    (table("Policy Year,Report Year,Loss", "{e},{y},{a}"), "--column year", {"year": 2}),
    (table("Year,AY,Loss", "{e},{y},{a}"), "--column year", {"year": "AY"}),
    (table("Year,Date of Loss,Loss", "{m},{d},{a}", m=CARS), "--column year", {"year": 2}),
    (table("Reported,Closed,Loss", "{d},{l},{a}"), "--column year", {"year": "Reported"}),
    (table("Year,Anzahl,Loss", "{y},{g},{a}"), "count=none", {"count": None}),
    (table("Year,# Claims,Loss", "{y},{g},{a}"), "count=none", {"count": None}),
    (table("Year,No. of Losses,Loss", "{y},1{i},{a}"), "count=none", {"count": None}),
    (table("Year,Claim Ref,Loss", "{y},X{g},{a}"), "--sum-by-claim", {"id": None}),
    (table("Year,Schaden-Nr.,Betrag", "{y},70{g},{a}"), "--sum-by-claim", {"id": None}),
    (
        table("Year,Νόμισμα,Loss", "{y},{k},{a}", k=["EUR", "GBP"] * 3),
        "EUR, GBP",
        {"currency": None},
    ),
    (
        table("Year,Währung,Loss", "{y},{k},{a}", k=["Euro", "Pfund"] * 3),
        "Euro, Pfund",
        {"currency": None},
    ),
]


@pytest.mark.parametrize(("text", "flag", "column"), UNCLEAR)
def test_two_plausible_readings_name_the_flag(text, flag, column):
    with refusal(flag):
        claims(text)
    found, _ = claims(text, column=column)
    assert (found["amount"].tolist(), found["year"].tolist()) == (AMOUNTS, YEARS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("Claim,Year", "700{i},{y}"), "no column is clearly the amount"),
        (table("Claim No,Year,Loss", "{n},{y},high"), "no column is clearly the amount"),
        (table("Year,Severity", "{y},{g}"), "no column is clearly the amount"),
        (table("Year,Premium", "{y},{a}"), "no column is clearly the amount"),
        (table("Make,Year,Amount", "Ford,{m},{a}", m=CARS), "year of the vehicle"),
        ("Year,Total Paid\n2020,51000\n2021,99000\n2022,13000\n", "yearly totals"),
        ("Year,Number,Amount\n2020,17,51000\n2021,38,99000\n2022,44,13000\n", "yearly totals"),
        ("AY,Dev,Paid\n2020,1,10\n2020,2,15\n2021,1,11\n2021,2,16\n", "triangle"),
        ("Claim,Amount\n1,100\n1,900\n2,350\n3,50\n", "--sum-by-claim"),
        ("Amount,Excess,Notes\n1,200.50,100\n560.75,100\n", "split at its comma"),
        ("2019,2020,2021\n120.5,300.1,55.2\n80.7,910.3,64.9\n", "--column amount"),
        ("Year,Amount\nIn EUR\n2020,5.5\n2020,7.1\nIn JPY\n2021,900\n", "EUR, JPY"),
        ("Date,Amount,Notes\n2020-02-03,1,200.50\n2020-11-15,560.75\n", "split at its comma"),
        ("Date,Amount,Status\n2020-02-03,1,200,\n2020-11-15,560,\n", "split at its comma"),
        ("Date,Amount,Notes\n2020-02-03,1200,50\n2020-11-15,560,75\n", "split at its comma"),
        ("Date,Amount,Notes\n2020-02-03,$1,200.50,\n2020-11-15,$3,400.25,\n", "split at its comma"),
        (
            "Claim No,Valuation Date,Incurred\nC1,2020-12-31,50\nC1,2021-12-31,70\n",
            "--where 'Valuation Date=2021-12-31'",
        ),
    ],
)
def test_a_file_without_a_right_reading_is_refused(text, message):
    with refusal(message):
        claims(text)


def test_reserves_can_be_added_to_payments():
    text = table(
        "Year,Paid,Reserve",
        "{y},{p},{r}",
        r=[f"{a - p:.2f}" for a, p in zip(AMOUNTS, PARTS, strict=True)],
    )
    assert "--column amount=Paid+Reserve" in claims(text)[1]
    found, _ = claims(text, column={"amount": "Paid+Reserve"})
    assert found["amount"].tolist() == pytest.approx(AMOUNTS, rel=1e-15)


def test_a_unit_is_said_and_can_be_overruled():
    text = "Amount (k€)\n1.5\n2.25\n"
    assert "multiplied by 1,000" in claims(text)[1]
    assert claims(text, unit=1)[0]["amount"].tolist() == [1.5, 2.25]


@pytest.mark.parametrize(
    "cells",
    [
        ["$1,200", "$3,400"],
        ["1.200 €", "3.400 €"],
        ["R 1,200", "R 3,400"],
        ["1,200", "3,400", "561"],
    ],
)
def test_money_has_no_three_decimals(cells):
    found, _ = claims("Year;Amount\n" + "".join(f"2020;{cell}\n" for cell in cells))
    assert found["amount"].tolist()[:2] == [1200, 3400]


def test_dinars_have_three_decimals():
    with refusal("--decimal"):
        claims("Year;Amount\n2020;KWD 1.200\n2020;KWD 3.400\n")


@pytest.mark.parametrize(
    "form",
    [
        *("%d/%m/%y", "%m/%d/%y", "%d.%m.%y", "%y-%m-%d", "%d-%b-%y", "%b %d, %Y", "%d %B %Y"),
        *("%Y%m%d", "%d%m%Y", "%d%b%Y", "%Y年%m月%d日", "%a %d/%m/%Y 09:30", "%m/%d/%Y 9:30 AM"),
        "%Y-%m-%dT23:59:00+01:00",
    ],
)
def test_dates(form):
    dates = [datetime.date.fromisoformat(date).strftime(form) for date in DATES]
    found, _ = claims(table("Loss date;Amount", "{k};{a}", k=dates))
    assert (found["year"].tolist(), found["date"].astype(str).tolist()) == (YEARS, DATES)


@pytest.mark.parametrize(
    "form",
    ["{s}", "FY{s}", "{s}/{t}", "{y}/{t}", "{y}-{z}", "AY {y}", "Q3 {y}", "Mar-{s}", "{y}.0"],
)
def test_years(form):
    years = [form.format(y=y, z=y + 1, s=y % 100, t=y % 100 + 1) for y in YEARS]
    assert claims(table("Year,Amount", "{k},{a}", k=years))[0]["year"].tolist() == YEARS


def test_years_of_two_digits_cross_the_century():
    found, _ = claims("Year,Amount\n98,5\n99,6\n99,7\n00,8\n01,9\n")
    assert found.attrs["numbers"] == {1998: 1, 1999: 2, 2000: 1, 2001: 1}


def test_an_unclear_order_is_not_guessed():
    text = "Date,Amount\n11/02/12,5\n12/03/13,6\n"
    with refusal("--date-order"):
        claims(text)
    assert claims(text, date_order="ymd")[0]["year"].tolist() == [2011, 2012]
    assert "date" not in claims("Date,Amount\n01/02/2020,5\n03/04/2020,6\n")[0]
