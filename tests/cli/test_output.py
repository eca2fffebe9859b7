"""Files are written whole or not at all, never over an input, and hold no formula."""

import csv
import json
import os
from pathlib import Path

import numpy as np
import pytest

from pyactuar.cli import _output
from pyactuar.cli._messages import UserError

MODEL = "aggregate --count poisson 2 --severity exp rate=1 --step 0.5"


def test_names_cannot_become_formulas(run):
    names = ["=1+1", "+1", "-x", "@SUM(A1)", "a;=2", "Müller"]
    rows = "".join(f"{name},{10 + i},0.1\n" for i, name in enumerate(names))
    Path("in.csv").write_text("name,exposure,pd\n" + rows, encoding="utf-8")
    assert run("creditrisk in.csv --variance 1 --contributions out.csv").status == 0
    with open("out.csv", encoding="utf-8-sig") as file:
        written = [row["obligor"] for row in csv.DictReader(file)]
    assert written == ["'=1+1", "'+1", "'-x", "'@SUM(A1)", "a;'=2", "Müller"]


@pytest.mark.parametrize("flag", ["--output", "--contributions"])
@pytest.mark.parametrize("target", ["in.csv", "./sub/../in.csv", "soft.csv", "hard.csv"])
def test_an_input_is_never_overwritten(refusal, flag, target):
    content = "exposure,pd\n10,0.1\n"
    Path("in.csv").write_text(content)
    os.mkdir("sub")
    os.symlink("in.csv", "soft.csv")
    os.link("in.csv", "hard.csv")
    assert "overwrite the input" in refusal(f"creditrisk in.csv --variance 1 {flag} {target}")
    assert Path("in.csv").read_text() == content


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("-o a.txt", ".csv or .json"),
        ("--plot a.csv", ".png"),
        ("-o none/a.csv", "no folder"),
        ("-o a.csv -o ./a.csv", "also the file of --output"),
    ],
)
def test_a_bad_target_is_refused(refusal, flags, words):
    assert words in refusal(f"{MODEL} {flags}")
    assert os.listdir() == []


def test_a_failed_write_leaves_every_old_file(tmp_path):
    def fail(file):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    first, second = tmp_path / "a.csv", tmp_path / "b.csv"
    first.write_text("old")
    with pytest.raises(UserError, match=r"b\.csv: No space"):
        _output.write_all({str(first): _output.csv_writer({"x": np.ones(2)}), str(second): fail})
    assert (list(tmp_path.iterdir()), first.read_text()) == ([first], "old")


def test_csv_and_json_hold_the_same_digits(run):
    assert run(f"{MODEL} -o a.csv -o a.json").status == 0
    table = np.genfromtxt("a.csv", delimiter=",", names=True)
    document = json.loads(Path("a.json").read_text())
    assert document["distribution"] == {k: table[k].tolist() for k in ("x", "pmf", "cdf", "sf")}
    assert document["nodes"] == table.size


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.PDF", b"%PDF")]
)
def test_pictures(run, name, start):
    status, _, err = run(f"{MODEL} --plot {name}")
    assert (status, err) == (0, "")
    assert Path(name).read_bytes().startswith(start)


def test_json_is_strict():
    text = _output.to_json({"a": np.array([1.0, np.inf]), "b": float("nan")})
    assert json.loads(text) == {"a": [1.0, "Infinity"], "b": None}
