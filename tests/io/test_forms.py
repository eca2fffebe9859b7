"""Files as people save them give the clean file's numbers, or a message with the cure."""

import datetime

import pytest

from pyactuar.io import ReadError
from tests.io.support import claims, obligors, refusal, workbook

AMOUNTS = [1234.5, 250.0, 18300.75]
CLEAN = "year,amount\n2019,1234.5\n2019,250\n2020,18300.75\n"


WITH_YEARS = {
    "clean": CLEAN,
    "write.csv": '"","year","amount"\n"1",2019,1234.5\n"2",2019,250\n"3",2020,18300.75\n',
    "write.csv2": '"";"year";"amount"\n"1";2019;1234,5\n"2";2019;250\n"3";2020;18300,75\n',
    "write.table": '"year" "amount"\n"1" 2019 1234.5\n"2" 2019 250\n"3" 2020 18300.75\n',
    "write.table, commas": '"year","amount"\n"1",2019,1234.5\n"2",2019,250\n"3",2020,18300.75\n',
    "aligned": "year    amount\n2019    1234.5\n2019       250\n2020  18300.75\n",
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "dollars": 'Year,Amount (USD)\n2019,"$1,234.50"\n2019,$250.00\n2020,"$18,300.75"\n',
    "euros": "year;amount\n2019;1.234,50 €\n2019;250,- €\n2020;18.300,75 €\n",
    "french": "year;amount\n2019;1\u202f234,5\n2019;250\n2020;18\xa0300,75\n",
    "swiss": "year;amount\n2019;CHF 1'234.50\n2019;CHF 250\n2020;CHF 18\u2019300.75\n",
    "exponents": "year,amount\n2019,1.2345E+03\n2019,2.5e2\n2020,18300.75\n",
    "header case": CLEAN.replace("year,amount", " Accident Year , CLAIM.AMOUNT "),
    "blank rows": "\n\n" + CLEAN.replace("\n", "\n,\n\n"),
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "dates": 'date,paid\n14/03/2019,1234.5\n"Nov 2, 2019 10:30",250\n2020-01-25,18300.75\n',
    "claim numbers": "claim,year,loss\n1,2019,1234.5\n2,2019,250\n3,2020,18300.75\n",
    "remarks": 'year,amount,text\n2019,1234.5,"hail; 2\nroofs"\n2019,250\n2020,18300.75,x\n',
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
}


@pytest.mark.parametrize("content", WITH_YEARS.values(), ids=WITH_YEARS)
def test_a_saved_form_gives_the_clean_result_without_a_note(content):
    found, notes = claims(content)
    assert found["amount"].tolist() == AMOUNTS
    assert (found.attrs["numbers"], notes) == ({2019: 2, 2020: 1}, "")


@pytest.mark.parametrize(
    "content",
    [
        "1234.5\n250\n18300.75",
        "1234,5\n250\n18300,75\n",
        "1,234.50\n250.00\n18,300.75\n",
        "1 234,5\n250\n18 300,75\n",
        "amount\n1234,5\n250,0\n18300,75\n",
        "Claim amount\n1234.5\n250\n18300.75\n",
        '"","x"\n"1",1234.5\n"2",250\n"3",18300.75\n',
        '"x"\n"1" 1234.5\n"2" 250\n"3" 18300.75\n',
        "amount;\n1234,5;\n250;\n18300,75;\n",
        "policy no,Schaden\n77,1234.5\n12,250\n40,18300.75\n",
    ],
)
def test_a_bare_column(content):
    found, notes = claims(content)
    assert (found["amount"].tolist(), "year" in found, notes) == (AMOUNTS, False, "")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Claims\nPrinted:,2024\n\n" + CLEAN, "skipped lines 1, 2 (above the header)"),
        ("Motor, all regions, gross\n" + CLEAN, "skipped line 1"),
        (CLEAN + "Total,19785.25\n", "skipped line 5 (the total"),
        (CLEAN + ",19785.25\n", "skipped line 5 (the total"),
        (CLEAN + "\nSource: our ledger\n", "skipped line 6 (text below"),
        (CLEAN.replace("2020", "# checked\n2020"), "skipped line 4 (a comment)"),
        (CLEAN.replace("2020", "year,amount\n2020"), "skipped line 4 (a repeat"),
        ("about 17\n1234.5\n250\n18300.75\n", "'about 17' is taken as the header"),
        ("1234.5\n\n250\n18300.75\n", "blank lines"),
        (CLEAN.replace("250", "250 €").encode("cp1252"), "--encoding"),
    ],
)
def test_whatever_is_skipped_or_assumed_is_said(content, words):
    found, notes = claims(content)
    assert found["amount"].tolist() == AMOUNTS
    assert words in notes


@pytest.mark.parametrize(
    ("content", "message", "cure", "amounts"),
    [
        ("amount\n1.234\n950\n", "line 2.*--decimal point", {"decimal": "comma"}, [1234, 950]),
        ("year;amount\n2019;1,234\n", "--decimal comma", {"decimal": "comma"}, [1.234]),
        ('year,amount\n2019,"1,234"\n', "--decimal point", {"decimal": "point"}, [1234]),
        ("2019,56\n2020,7\n", "one number or 2 columns", {"decimal": "comma"}, [2019.56, 2020.7]),
        (
            "2019,56\n2020,7\n",
            "--delimiter comma",
            {"delimiter": ",", "column": {"amount": "2"}},
            [56, 7],
        ),
        ("paid,incurred\n1,2\n", "--column amount=", {"column": {"amount": "Incurred"}}, [2]),
        ("gross,net\n5,2\n", "'gross' or 'net'", {"column": {"amount": "net"}}, [2]),
        ("year,amount\n2019,NA\n2020,5\n", "line 2.*--skip-missing", {"skip_missing": True}, [5]),
        ("NA\n5\n", "line 1.*--skip-missing", {"skip_missing": True}, [5]),
    ],
)
def test_an_ambiguity_names_the_flag_that_settles_it(content, message, cure, amounts):
    with refusal(message):
        claims(content)
    assert claims(content, **cure)[0]["amount"].tolist() == amounts


def test_another_column_can_show_the_decimal_mark():
    assert claims("amount;share\n1.234;0,5\n")[0]["amount"].tolist() == [1234]
    assert claims("amount,year\n1.234,2019\n")[0]["amount"].tolist() == [1.234]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows"),
        ("year,amount\n", "no rows"),
        ("12O\n5\n", "line 1.*'12O' is not a number"),
        ("inf\n5\n", "line 1.*not a number"),
        ("5\n7\nunknown\n9\n", "line 3.*'unknown' is not a number"),
        ("amount\n1e999\n", "too large"),
        ("amount\n5\n(7.5)\n", "line 3.*negative"),
        ("amount\n5\n7%\n", "percentage"),
        ("amount\n$5\n€7\n", "line 3.*one currency"),
        ("year;amount\n2019;1,5\n2019;2.5\n", "line 3.*decimal comma.*line 2"),
        ("year,amount\n2019,1,234\n2020,5\n", "line 2 has 3 cells"),
        ('amount,text\n5,"open\n6,x\n7,y\n', "line 2: a quotation mark"),
        ("line,amount\nfire,5\nhail,7\nTotal,15\n", "line 4 is labelled as a total"),
        (b"\xd0\xcf\x11\xe0 old", "damaged"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not plain text"),
        ('{"amount": [1, 2]}', "JSON"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(content, message):
    with refusal(message):
        claims(content)


def test_years_without_claims_count_as_zero():
    found, notes = claims(text := "year,amount\n2019,1\n2021,2\n")
    assert found.attrs["numbers"] == {2019: 1, 2020: 0, 2021: 1} and "no claim in 2020" in notes
    assert list(claims(text, years=(2018, 2022))[0].attrs["numbers"].values()) == [0, 1, 0, 1, 0]


def test_yearly_figures_are_not_taken_for_claims_in_silence():
    assert "one row a year" in claims("year,claims\n2019,17\n2020,38\n2021,44\n")[1]


@pytest.mark.parametrize("cell", ["21", "43538", "2020/2023", "soon", ""])
def test_an_unclear_year_is_refused(cell):
    with pytest.raises(ReadError, match="line 4"):
        claims(f"year,amount\n2019,1\n2020,2\n{cell},4\n")


def test_day_numbers_of_excel():
    found, notes = claims("date,amount\n43830,1\n43831,2\n")
    assert found["date"].astype(str).tolist() == ["2019-12-31", "2020-01-01"]
    assert "day numbers" in notes


def test_a_workbook():
    day = datetime.datetime
    rows = [["Ledger"], [], [None, "Date", "Amount"], [None, day(2019, 3, 1), 1.234]]
    book = workbook(cover=[["Read me"]], data=[*rows, [None, day(2020, 1, 1), "2,500.5"]])
    found, notes = claims(book)
    assert (found["amount"].tolist(), found["year"].tolist()) == ([1.234, 2500.5], [2019, 2020])
    assert "'data' is read" in notes and "row 1 (above the header)" in notes


def test_sheets_and_formulas():
    book = workbook(
        a=[["amount"], [1], [2]], b=[["amount"], [3], [4]], c=[["amount", "k"], ["=1+1", "x"]]
    )
    with pytest.raises(ReadError, match="sheet= one of 'a', 'b', 'c'"):
        claims(book)
    assert claims(book, sheet="B")[0]["amount"].tolist() == [3, 4]
    assert claims(book, sheet=1)[0]["amount"].tolist() == [1, 2]
    with pytest.raises(ReadError, match=r"row 2.*formula"):
        claims(book, sheet="c")


@pytest.mark.parametrize(
    "content",
    [
        "name,exposure,pd,retail\nA,1500,0.015,1\nB,20,0.2,0\n",
        "Obligor;EAD;PD;Retail\nA;1.500;1,5 %;100%\nB;20;20%;\n",
        "name,Exposure (EUR),PD (%),retail\nA,1500,1.5,1\nB,20,20,0\n",
        '"","exposure","pd","retail"\n"A",1500,0.015,1\n"B",20,0.2,0\n',
        "name,exposure,pd,sector\nA,1500,0.015,Retail\nB,20,0.2,\nTotal,1520,,\n",
    ],
)
def test_obligors(content):
    book, _ = obligors(content, sector={"retail": 0.5})
    assert book.to_dict("split") == {
        "index": ["A", "B"],
        "columns": ["exposure", "pd", "retail"],
        "data": [[1500, 0.015, 1], [20, 0.2, 0]],
    }
    assert (book.attrs["variances"], book.attrs["unused"]) == ({"retail": 0.5}, [])


def test_a_percent_format_is_not_applied_twice():
    def style(book):
        book["loans"]["B2"].number_format = "0.0%"

    book = workbook(style, loans=[["exposure", "PD %"], [10, 0.015], [20, 2.5]])
    assert obligors(book)[0]["pd"].tolist() == [0.015, 0.025]


def test_an_obligor_may_be_called_total():
    book, notes = obligors("name,exposure,pd\nA,5,0.1\nTotal,7,0.1\n", variance=0)
    assert (list(book.index), notes) == (["A", "Total"], "")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("exposure,pd,a\n5,1.5,1\n", "line 2, column 'pd'.*above 100%"),
        ("exposure,pd,a\n5,1%,1\n5,0.5,1\n", "line 3.*no % sign"),
        ("exposure,chance,a\n5,0.1,1\n", "--column pd=NAME"),
        ("exposure,pd,b\n5,0.1,1\n", "--sector a needs one column"),
        ("exposure,pd,sector\n5,0.1,a\n5,0.1,b\n", "line 3.*has no variance"),
        ("exposure,pd,sector\n5,0.1,b\n", "--sector a is not in column"),
    ],
)
def test_bad_obligors(content, message):
    with refusal(message):
        obligors(content, sector={"a": 0.5})


def test_a_code_page_can_be_named():
    book, _ = obligors("name;exposure;pd\nŽiga Čeh;5;0,1\n".encode("cp1250"), encoding="cp1250")
    assert list(book.index) == ["Žiga Čeh"]
