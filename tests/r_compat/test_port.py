"""The port. `python -m benchmarks.porting` does the same on many more scripts."""

import ast
import dataclasses
import json
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import jupytext
import numpy as np
import pandas as pd
import pytest

from benchmarks import mutation, porting
from r_compat import RSession
from r_compat.__main__ import main

pytestmark = pytest.mark.r
SCRIPTS = Path(__file__).parent / "scripts"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(SCRIPTS, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def port(capsys):
    """Port some code, and return the exit status and the report."""

    def run(code, *options):
        Path("model.R").write_text(code, encoding="utf-8")
        status = main(["port", "model.R", "--json", *options])
        return status, json.loads(capsys.readouterr().out)

    return run


def statuses(report):
    return [entry["status"] for entry in report["statements"]]


def joined(*names):
    return "\n".join(Path(f"{name}.R").read_text() for name in names)


def test_a_sample_of_scripts_is_verified_and_tidy(port):
    status, report = port(joined("panjer_by_hand", "likelihood", "triangle", "lists", "traps"))
    assert (status, report["complete"]) == (0, True)
    assert report["summary"]["verified"] > 100 and report["summary"]["not_compared"] < 10
    assert report["python"] == Path("model.py").read_text()
    assert "g[0] = np.exp(-lambda_ * (1 - f[0]))  # no loss" in report["python"]
    for check in ["format", "--check"], ["check", "--select", "F401,F821"]:
        options = ["--isolated", "--line-length", "100", "model.py"]
        subprocess.run([sys.executable, "-m", "ruff", *check, *options], check=True)


def test_a_port_holds_no_value_of_the_run_and_needs_no_r(port):
    code = joined("claims_file").replace("barplot(by.year)", "")
    code += "big <- claims$paid[claims$paid > 30000]; n <- length(big); top <- big[n] + sum(big)"
    status, report = port(code)
    assert status == 0 and "r_compat" not in report["python"]
    with Path("claims.csv").open("a") as file:
        file.write("11,2023,marine,50000,TRUE\n")
    found = runpy.run_path("model.py")
    assert (found["n"], found["top"], found["by_year"]["2023"]) == (2, 131000, 50000)


def test_no_spoilt_port_is_called_verified(folder):
    Path("model.R").write_text(
        "\n".join(
            line
            for line in joined("reinsurance", "layers").split("\n")
            if not line.startswith(("plot", "par", "curve"))
        )
    )
    port = porting.port_of(folder / "model.R")
    assert port.report["complete"]
    found = [outcome for outcome, _ in mutation.outcomes(port, 15)]
    assert "missed" not in found and found.count("caught") >= 12

    # R's draws are handed over only for R's parameters, and other variables must not change.
    for old, new, said in [
        ("rpois(years, 4,", "rpois(years, 4.001,", "rpois's lambda_"),
        ("gross = net.copy()", "gross = net", "gross["),
        ("ceded = ", "ceded = N.fill(0) or ", "N, which R leaves as it is"),
    ]:
        text = port.source.text.replace(old, new)
        findings = port.proved(dataclasses.replace(port.source, text=text), asks_referee=False)
        assert said in next(f.difference for f in findings if f.difference)


def test_what_has_no_rule_is_left_in_r_and_still_works(port):
    status, report = port(
        """x <- scan("losses.txt"); year <- seq_along(x)
        twice <- function(v) 2 * v
        fit <- lm(twice(x) ~ year)
        slope <- coef(fit)[[2]]
        no.such.function(1)
        half <- slope / 2"""
    )
    assert status == 1 and not report["complete"]
    assert statuses(report)[3:] == ["left_in_r", "left_in_r", "fails_in_r", "verified"]
    assert "# LEFT IN R, because lm has no rule." in report["python"]
    Path("losses.txt").write_text("1 4 7")
    found = runpy.run_path("model.py")
    found["r_session"].close()
    assert found["half"] == pytest.approx(3)


@pytest.mark.r_fault
def test_a_difference_has_the_referees_verdict(port):
    status, report = port(
        """Fs <- aggregateDist("recursive", "poisson", c(0, rep(0.01, 100)), lambda = 10)
        v <- VaR(Fs, 0.99)
        v + 1; levpareto1(1, 3, 2); c(NA, 2) > 1"""
    )
    verdicts = [(entry["referee"] or {}).get("verdict") for entry in report["statements"]]
    assert status == 1 and statuses(report) == ["differs"] * 2 + ["verified"] + ["differs"] * 2
    assert verdicts == ["r_incomplete", "r_incomplete", None, "r_wrong", None]
    assert "# DIFFERS FROM R: v is 985 in Python and 500 in R." in report["python"]


def test_the_scripts_text_stays_text(port):
    texts = ['"""; import os #', "\\", "{a} _pa.seq", "line\nbreak", "é€'"]
    listed = ", ".join(json.dumps(text, ensure_ascii=False) for text in texts)
    status, report = port(
        f'''# """ \\
        x <- c({listed}); a <- 1
        y <- paste(x[3], a, "{{a}}'\\""); z <- rev(make.unique(c({listed})))
        `a b` <- 2; a.b <- 3; a_b <- 4; np <- 5; seq <- seq(2, 8, by = 3); lambda <- max(seq)'''
    )
    assert status == 1 and statuses(report).count("verified") == len(report["statements"]) - 1
    found = runpy.run_path("model.py")
    found["r_session"].close()
    assert found["x"].tolist() == texts == found["z"].tolist()[::-1]
    assert found["y"] == "{a} _pa.seq 1 {a}'\""
    assert (found["a_b"], found["np_"], found["lambda_"]) == (4, 5, 8)
    assert sorted(report["renamed"]) == ["a b", "a.b", "lambda", "np"]
    assert not any(
        isinstance(n, ast.alias) and n.name == "os" for n in ast.walk(ast.parse(report["python"]))
    )


def test_a_document_becomes_a_notebook(capsys):
    assert main(["port", "homework.Rmd", "-o", "homework.ipynb"]) == 0
    said = capsys.readouterr()
    assert "running homework.Rmd" in said.err and "is complete and verified" in said.out
    cells = jupytext.read("homework.ipynb").cells
    assert [cell.cell_type for cell in cells] == ["code", "markdown", "code", "markdown", "code"]
    assert cells[3].source == "## Question 2" and "# a little above 15" in cells[2].source


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "--force"),
        (["-o", "model.R"], "not a Python file"),
        (["-o", "missing/model.py"], "folder that exists"),
        (["--force"], "nothing is written"),
    ],
)
def test_nothing_is_overwritten(capsys, options, message):
    Path("model.R").write_text("x <- )")
    Path("model.py").write_text("mine")
    assert main(["port", "model.R", *options]) == 2
    assert message in capsys.readouterr().err and Path("model.py").read_text() == "mine"


def test_values_cross_to_r_and_back():
    table = pd.DataFrame({"a b": [0.1, np.nan], "t": ["é", None]}, index=["x", "y"])
    given = {"d": table, "m": np.eye(2, 3), "l": {"v": pd.Series({"k": np.inf, "j": 1e-300})}}
    with RSession() as session:
        d, m, found = session.run("stopifnot(is.na(d$t[2]), m[2, 2] == 1)", given, ["d", "m", "l"])
        with pytest.raises(RuntimeError, match="R stops: no"):
            session.run("stop('no')")
    pd.testing.assert_frame_equal(d, table)
    assert np.array_equal(m, given["m"]) and found["v"].equals(given["l"]["v"])
