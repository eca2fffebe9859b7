"""The audit and the port write R and Python side by side."""

from pathlib import Path

import pytest

from r_compat.__main__ import main
from tests.io.test_reports import page, sheets

pytestmark = pytest.mark.r

SCRIPT = """library(actuar)
name <- "</pre><script>=1"
Fs <- aggregateDist("recursive", "poisson", c(0, 1), lambda = 3)
stop("<i>")
"""


@pytest.fixture(autouse=True)
def script(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("model.R").write_text(SCRIPT)


def test_the_audit():
    assert main(["audit", "model.R", "-o", "audit.xlsx"]) == 2
    book = sheets("audit.xlsx")
    line, r, python, verdict, _ = book["R and Python"][1]
    assert (line, r, verdict) == (3, SCRIPT.splitlines()[2][6:], "agree")
    assert "lambda_=3" in python and ["Line 4 fails in R: <i>", ""] in book["Summary"]
    assert [3, "VaR 99%", 8, 8] in book["Risk measures"]  # qpois(0.99, 3)
    assert book["Command"] == [["python -m r_compat audit model.R -o audit.xlsx"]]


def test_the_port():
    assert main(["port", "model.R", "--report", "port.html"]) == 1
    found = page("port.html")
    shown = {*SCRIPT.splitlines()[1:], 'name = "</pre><script>=1"', "verified", "fails in R"}
    assert shown | {Path("model.py").read_text()} <= set(found.texts)
    assert not {"script", "i"} & set(found.tags)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("audit model.R --report model.R", "overwrite the input"),
        ("audit model.R --report a.pdf", ".html or .xlsx"),
        ("audit model.R --report none/a.html", "no folder"),
        ("port model.R --report old.html", "--force"),
    ],
)
def test_a_bad_name_is_refused_before_r_runs(words, message, capsys):
    Path("old.html").write_text("old")
    assert main(words.split()) == 2
    assert message in capsys.readouterr().err
    assert {p.name: p.read_text() for p in Path().iterdir()} == {
        "model.R": SCRIPT,
        "old.html": "old",
    }
