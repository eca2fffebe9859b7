"""Reports hold the right numbers as numbers, and users' text as text."""

import csv
import hashlib
import io
import math
import os
import re
import shlex
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

import pyactuar as pa
from pyactuar import counts, severities, write_report
from pyactuar._core.blocks import Table, Text, visible
from pyactuar.cli._main import main
from pyactuar.io import Document, Section, command_line, report_writer
from pyactuar.io._report import _fits, _loss
from tests.support import ROOT

NAMES = [
    "=1+1",
    "<script>alert(1)</script>",
    "@SUM(A1)",
    "#N/A x",
    "a\x1b[2Jb",
    "_x0041_",
    "Müller",
]
# A geometric number of exponential claims has P(S > x) = 0.8 exp(-x / 500).
MODEL = counts.Geometric(0.2), severities.Exponential(0.01)
GEOMETRIC = ["aggregate", "--count", "geometric", "prob=0.2", "--severity", "exp", "rate=0.01"]


class Page(HTMLParser):
    """The tags of a page, and the pieces of its text."""

    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.texts.append(data)


def page(name):
    return Page(Path(name).read_text(encoding="utf-8"))


def sheets(name):
    """Return the rows of each sheet, as another library than the writer reads them."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(Path(name).read_bytes()))
    return {title: book.get_sheet_by_name(title).to_python() for title in book.sheet_names}


def facts(rows):
    return {row[0]: row[1] for row in rows}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, request):
    """Work in an empty folder, and save the time of drawing where no picture is looked at."""
    monkeypatch.chdir(tmp_path)
    if "pictures" not in request.node.name:
        for module in _fits, _loss:
            monkeypatch.setattr(module, "picture", lambda description, _: Text(description))


def test_the_figures_are_those_of_the_closed_form():
    assert main([*GEOMETRIC, "--levels", "0.9", "99.5%", "-o", "r.xlsx", "-o", "r.HTML"]) == 0
    table = pd.read_excel("r.xlsx", nrows=2, engine="openpyxl")
    exact = 500 * np.log(0.8 / (1 - table["Level"].to_numpy()))
    assert table["Level"].tolist() == [0.9, 0.995]
    shown = [text for text in page("r.HTML").texts if re.fullmatch(r"[\d,.]+ ± [\d,.]+", text)]
    for i, (name, true) in enumerate([("VaR", exact), ("Expected shortfall", exact + 500)]):
        assert (abs(table[name] - true) <= table[f"{name} error"]).all()
        assert (table[f"{name} error"] <= 1e-4 * true).all()
        for text, x in zip(shown[i::2], true, strict=True):
            value, error = map(float, text.replace(",", "").split(" ± "))
            assert abs(value - x) <= error <= 2e-4 * x
    error = openpyxl.load_workbook("r.xlsx").active["C2"]
    assert "E" in error.number_format or round(error.value, len(error.number_format) - 2) > 0
    book = sheets("r.xlsx")
    moments = facts(book["Risk measures"])
    assert [moments["Mean"], moments["Standard deviation"]] == pytest.approx([400, 240_000**0.5])
    assert facts(book["Inputs"])["Count: prob"] == 0.2
    x, _, tail = np.array(book["Distribution"][1:-2]).T
    np.testing.assert_allclose(tail, 0.8 * np.exp(-x / 500), 1e-4)


def test_a_coarse_lattice_shows_its_errors_and_its_warnings(capsys):
    flags = ["--step", "150", "--discretization", "upper", "--levels", "0.9"]
    assert main([*GEOMETRIC, *flags, "-o", "r.xlsx"]) == 0
    said = re.findall("warning: (.*)", capsys.readouterr().err)
    book = sheets("r.xlsx")
    assert said and [row[0] for row in book["Warnings"]] == said
    _, quantile, error, *_ = book["Risk measures"][1]
    assert error == pytest.approx(abs(quantile - 500 * math.log(8)), 1e-3)
    _, mean, error, *_ = next(row for row in book["Risk measures"] if row[0] == "Mean")
    assert error == pytest.approx(400 - mean) and error > 100


def test_a_fit_with_its_pictures_and_every_skipped_row():
    amounts = np.random.default_rng(1).exponential(1000, 60).round(2)
    rows = [f"{2020 + i // 20},{x if i % 4 else ''}" for i, x in enumerate(amounts)]
    name = "my <claims>; $x.csv" if os.name == "posix" else "my claims; $x.csv"
    Path(name).write_text("Motor\nYear,Amount\n" + "\n".join(rows))
    words = ["aggregate", "--claims", name, "--skip-missing", "--severity", "exponential"]
    words += ["--bootstrap", "2", "--levels", "0.9", "-o", "r.html", "-o", "r.xlsx"]
    assert main(words) == 0
    book, kept = sheets("r.xlsx"), amounts[np.arange(60) % 4 > 0]
    assert book["Severity fit"][1][1:] == pytest.approx(np.array([1, 45**-0.5]) / kept.mean(), 1e-4)
    assert book["Count fit"][1][:2] == ["lambda", pytest.approx(15)]
    assert book["Rows skipped"][2][2:] == [15, f"lines {', '.join(map(str, range(3, 63, 4)))}"]
    inputs = facts(book["Inputs"])
    assert inputs["SHA-256"] == hashlib.sha256(Path(name).read_bytes()).hexdigest()
    assert (inputs["File"], inputs["Total amount"]) == (name, pytest.approx(kept.sum()))
    assert "Uncertainty of the fit" in facts(book["Risk measures"])
    assert facts(book["Versions"])["NumPy"] == np.__version__
    assert shlex.split(book["Command"][0][0]) == ["pyactuar", *words]
    assert book["Command"][0][0] in page("r.html").texts
    assert page("r.html").tags.count("img") == 8
    assert len(openpyxl.load_workbook("r.xlsx")["Severity fit"]._images) == 4


def test_names_stay_text_and_the_parts_add_up():
    with open("loans.csv", "w", newline="", encoding="utf-8") as file:
        rows = [(name, 100 * (i + 1), 0.02, "=x", "a") for i, name in enumerate(NAMES)]
        rows += [(f"Firm {i}", 100, 0.001, "=x", "a") for i in range(20)]
        csv.writer(file).writerows([("name", "exposure", "pd", "sector", "<i>"), *rows])
    assert main(["creditrisk", "loans.csv", "--variance", "1", "-o", "r.html", "-o", "r.xlsx"]) == 0
    wanted, book = {name.replace("\x1b", r"\x1b") for name in NAMES}, sheets("r.xlsx")
    assert wanted | {"=x", "<i>", "The other 7"} <= set(page("r.html").texts)
    assert not {"script", "i"} & set(page("r.html").tags)
    assert wanted <= {row[0] for row in book["Obligors"]}
    cells = [cell for sheet in openpyxl.load_workbook("r.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"n", "s"}
    shortfall = book["Risk measures"][5][3]
    for title in "Obligors", "Sectors":
        assert sum(row[1] for row in book[title][1:]) == pytest.approx(shortfall, 1e-4)
        assert sum(row[3] for row in book[title][1:]) == pytest.approx(0.02 * 2800 + 2)


@settings(max_examples=15)
@given(st.text(st.characters(), min_size=1))
@example("=A1\x00\r\n\ud800\uffff\u202e_x005F_x0041_ &amp; </pre>")
def test_any_text_is_read_back(text):
    text = f"={text}."
    parts = [Table([[text]], [text]), Text(text), Table([[Text(text, "code")]], ["Code"])]
    document = Document(text, [], [Section("One", parts)])
    for name in "r.html", "r.xlsx":
        with open(name, "wb") as file:
            report_writer(document, name)(file)
    line, code = visible(text), visible(text, lines=True)
    assert page("r.html").texts.count(line) >= 5 and code in page("r.html").texts
    assert [row[0] for row in sheets("r.xlsx")["One"]] == [line, line, "", line, "Code", code]


@pytest.mark.skipif(os.name != "posix" or not shutil.which("bash"), reason="needs bash")
def test_the_shell_reads_the_command_as_it_was_given():
    words = ["a b", "it's", "$(x)`y`", "Paid>=1000", "", "tab\t1\n\\'é\x1b", "*", "~"]
    line = command_line(["printf", r"%s\0", *words])
    assert visible(line) == line
    printed = subprocess.run(["bash", "-c", line], capture_output=True, check=True).stdout
    assert printed.decode().split("\0")[:-1] == words
    assert command_line(["-o", "it's $x.html", "a=1"], windows=True) == "-o 'it''s $x.html' a=1"


def lines():
    return pa.Lines({"=a": pa.compound(MODEL[0], [0, 1]), "b": pa.compound(MODEL[0], [0, 0, 1])})


@pytest.mark.parametrize(
    "make",
    [
        lambda: 2 * pa.compound(MODEL[0], MODEL[1].layer(math.inf, 50)) - 100,
        lambda: pa.aggregateDist("recursive", "poisson", [0.2, 0.8], lambda_=3, x_scale=5),
        lambda: pa.aggregateDist("normal", moments=[2, 3]),
        lambda: pa.compound(MODEL[0], severities.Pareto(0.5, 1)),
        lambda: pa.Portfolio({"a'\n": 2}, [[0, 1]], [pa.factors.Gamma(2, 2)], [[0, 1]]),
        lines,
    ],
)
def test_the_code_makes_the_loss_again(make):
    loss, made = make(), {}
    write_report(Path("r.xlsx"), loss, levels=0.9)
    book = sheets("r.xlsx")
    exec("\n".join(row[0] for row in book["Command"]), made)
    assert book["Risk measures"][1][1] == pytest.approx(made["loss"].ppf(0.9), 1e-12)
    assert ("Lines" in book) == isinstance(loss, pa.Lines | pa.Portfolio)


def test_python_reports_what_the_file_and_the_loss_warned_of():
    Path("loans.csv").write_text("Loans\nexposure,pd\n100,0.1\n250,0.2\n")
    with pytest.warns(pa.io.ReadNote):
        loans = pa.read_obligors("loans.csv", variance=0.5)
    with pytest.warns(pa.IncompleteWarning):
        loss = pa.CreditRiskPlus(loans, {"common": 0.5}, 50).distribution(nodes=8)
    write_report("r.xlsx", loss, levels=0.5, code="=x")
    book = sheets("r.xlsx")
    assert book["Rows skipped"][1] == ["loans.csv", "above the header", 1, "line 1"]
    assert "incomplete" in book["Warnings"][0][0] and book["Command"] == [["=x"]]
    with pytest.warns(pa.AccuracyWarning) as caught:
        write_report("r.html", pa.compound(*MODEL, step=500))
    assert {str(warning.message) for warning in caught} <= set(page("r.html").texts)


@pytest.mark.parametrize(
    ("path", "arguments", "error", "words"),
    [
        ("r.pdf", {}, ValueError, ".html or .xlsx"),
        ("none/r.html", {}, FileNotFoundError, "no folder"),
        (None, {}, TypeError, "no file name"),
        ("r.html", {"loss": MODEL[1]}, TypeError, "not a loss"),
        ("r.html", {"levels": [99]}, ValueError, "levels"),
        ("r.html", {"fits": [MODEL[1]]}, TypeError, "no fit"),
        ("r.html", {"data": "claims.csv"}, TypeError, "read_claims"),
        ("r.html", {"intervals": pd.DataFrame()}, TypeError, "compound_interval"),
        ("r.html", {"title": 1}, TypeError, "title=1"),
    ],
)
def test_bad_arguments_are_refused(path, arguments, error, words):
    with pytest.raises(error, match=words):
        write_report(path, **{"loss": pa.compound(*MODEL), **arguments})
    assert os.listdir() == []


def test_the_input_is_never_overwritten(capsys, monkeypatch):
    pd.DataFrame({"amount": [10.5, 20, 70]}).to_excel("in.xlsx", index=False)
    before, claims = Path("in.xlsx").read_bytes(), pa.read_claims("in.xlsx")
    assert main(["aggregate", "--claims", "in.xlsx", "-o", "./in.xlsx"]) == 2
    assert main(["fit", "--claims", "in.xlsx", "-o", "r.html"]) == 2
    assert re.search(r"overwrite the input.*\n.*end it in .csv or .json\.", capsys.readouterr().err)
    os.mkdir("sub")
    with monkeypatch.context() as patch:
        patch.chdir("sub")
        with pytest.raises(ValueError, match="overwrite the input"):
            write_report("../in.xlsx", pa.compound(*MODEL), data=claims)
    assert Path("in.xlsx").read_bytes() == before


def test_reports_load_on_first_use():
    code = "import sys, pyactuar; assert not {'pyactuar.io', 'tqdm'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
