"""What works with no R: importing, reading scripts, and the doctor."""

import os
import subprocess
import sys

import pytest

from r_compat import _doctor
from r_compat.__main__ import main
from r_compat._driver import _script
from r_compat._session import ScriptError
from tests.support import ROOT

CODE = "# Prämie in €\nx <- 1\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_encodings_and_line_endings(tmp_path, encoding, ending):
    path = tmp_path / "a.R"
    path.write_bytes(CODE.replace("\n", ending).encode(encoding))
    script = _script.read(path)
    assert script.code == CODE + "\n"
    assert bool(script.notes) == (encoding == "cp1252")


def test_a_named_encoding_and_files_that_are_no_script(tmp_path):
    path = tmp_path / "a.R"
    with pytest.raises(ScriptError, match="cannot read"):
        _script.read(path)
    path.write_bytes("# škoda č".encode("cp1250"))
    assert _script.read(path, "cp1250").code == "# škoda č\n"
    for encoding, message in [("utf-8", "not valid utf-8 at byte 2"), ("klingon", "unknown")]:
        with pytest.raises(ScriptError, match=message):
            _script.read(path, encoding)
    path.write_bytes(b"PK\x03\x04\x00 a zip file, perhaps a spreadsheet")
    with pytest.raises(ScriptError, match="not text"):
        _script.read(path)


DOCUMENT = """---
title: no
---
```{r first, fig.cap="a `b`"}
yes1
```
```{r, eval=FALSE}
no
```
```{python}
no
```
```r
no
```
````markdown
```{r}
no
```
````
1. A list
    ```{R}
    yes2
    ```
```{r}
#| eval: false
no
```
> ```{r}
> yes3
> ```
```{r}
yes4"""


def test_only_the_chunks_that_run_are_kept_on_their_own_lines(tmp_path):
    path = tmp_path / "a.RMD"
    path.write_text(DOCUMENT)
    expected = [line.strip(" >") if "yes" in line else "" for line in DOCUMENT.splitlines()]
    assert _script.read(path).code.splitlines() == expected


def test_nothing_installed(tmp_path):
    program = """
import sys
sys.modules["rpy2"] = None
import pyactuar, r_compat
from r_compat.__main__ import main
from r_compat.checked import pexp
assert "mpmath" not in sys.modules
try:
    pexp(1)
except r_compat.RUnavailableError as error:
    print(error)
print(main(["doctor"]), main(["audit", sys.argv[1]]))
"""
    (tmp_path / "a.R").write_text("1")
    env = {k: v for k, v in os.environ.items() if k != "R_HOME"} | {"PATH": str(tmp_path)}
    command = [sys.executable, "-c", program, str(tmp_path / "a.R")]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, env=env)
    assert "python -m r_compat doctor" in done.stdout.splitlines()[0]
    assert "apt-get install r-base-core" in done.stdout and done.stdout.endswith("1 2\n")
    assert done.stderr.startswith("r_compat: Rscript is not found")


@pytest.mark.parametrize(
    ("actuar", "rpy2", "missing", "cure"),
    [
        ((False, "no package"), (True, "4.2.2"), None, 'install.packages("actuar")'),
        ((True, "2.3-3"), (True, "4.2.2"), None, "too old"),
        ((True, "3.3-2"), (False, "libR.so: undefined symbol: R_getVar"), None, "uninstall -y"),
        ((True, "3.3-2"), (False, "libR.so: cannot open"), None, "LD_LIBRARY_PATH"),
        ((True, "3.3-2"), (True, "4.5.0"), None, "Set R_HOME"),
        ((True, "3.3-2"), None, "rpy2", "rpy2-rinterface<3.6.6"),
        ((True, "3.3-2"), (True, "4.2.2"), "mpmath", "pip install mpmath"),
    ],
)
def test_each_fault_has_its_cure(monkeypatch, capsys, actuar, rpy2, missing, cure):
    answers = {
        _doctor._PROBE_R: (True, "4.2.2"),
        _doctor._PROBE_ACTUAR: actuar,
        _doctor._PROBE_RPY2: rpy2,
    }
    monkeypatch.setattr(_doctor, "find_rscript", lambda: "Rscript")
    monkeypatch.setattr(_doctor, "_probe", lambda *command: answers[command[-1]])
    monkeypatch.setattr(_doctor, "_installed", lambda name: None if name == missing else "3.6.7")
    assert main(["doctor"]) == 1
    out = capsys.readouterr().out
    assert cure in out and out.count("FIX") == 1


@pytest.mark.parametrize(("r", "pin"), [("4.2.2", "<"), ("4.5.0", ">="), ("4.10.1", ">=")])
def test_fix_installs_the_rpy2_that_suits_r(monkeypatch, r, pin):
    ran = []
    answers = {_doctor._PROBE_R: (True, r), _doctor._PROBE_ACTUAR: (True, "3.3-2")}
    rpy2 = {0: (False, "undefined symbol"), 2: (True, r)}
    monkeypatch.setattr(_doctor, "find_rscript", lambda: "Rscript")
    monkeypatch.setattr(_doctor, "_probe", lambda *c: answers.get(c[-1], rpy2[len(ran)]))
    monkeypatch.setattr(_doctor, "_installed", lambda name: "3.6.7")
    monkeypatch.setattr(_doctor, "_run_pip", lambda arguments: ran.append(arguments) or True)
    assert main(["doctor"]) == 1 and ran == []
    assert main(["doctor", "--fix"]) == 0
    assert [command[0] for command in ran] == ["uninstall", "install"]
    assert ran[1][-1] == f"rpy2-rinterface{pin}3.6.6"


@pytest.mark.r
def test_a_working_bridge(capsys, monkeypatch):
    monkeypatch.setattr(_doctor, "_run_pip", pytest.fail)
    assert main(["doctor", "--fix"]) == 0
    assert capsys.readouterr().out.count("ok ") == 4
