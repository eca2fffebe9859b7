"""The README and the manual: their examples run, and their links lead somewhere."""

import re
import shlex
import warnings
from collections import Counter

import matplotlib.pyplot as plt
import pytest

from pyactuar import PyactuarWarning
from pyactuar.cli._main import main
from tests.support import ROOT

MANUAL = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EVERY_PAGE = [*MANUAL, ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("vignettes/*.md"))]


def blocks(page, language):
    """Return each block's code, after as many empty lines as keep its line numbers."""
    text = page.read_text(encoding="utf-8")
    found = re.finditer(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    return ["\n" * text.count("\n", 0, match.start(1)) + match[1] for match in found]


def name(page):
    return page.relative_to(ROOT).as_posix()


def case(page):
    code = "".join(blocks(page, "python"))
    needs_r = re.search(r"^\s*(import|from) r_compat", code, re.MULTILINE)
    return pytest.param(page, id=name(page), marks=[pytest.mark.r] if needs_r else [])


@pytest.mark.parametrize("page", [case(page) for page in MANUAL if blocks(page, "python")])
def test_the_python_blocks_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PyactuarWarning)  # pages provoke these on purpose
        warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
        try:
            for code in blocks(page, "python"):
                exec(compile(code, str(page), "exec"), names)
        finally:
            plt.close("all")


SESSIONS = [
    pytest.param(block.strip(), id=name(page))
    for page in EVERY_PAGE
    for block in blocks(page, "console")
    if block.strip().startswith("$ pyactuar ") and block.count("$ ") == 1
]


@pytest.mark.parametrize("session", SESSIONS)
def test_a_shown_command_prints_what_is_shown(session, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    command, _, shown = session.replace("\\\n", " ").partition("\n")
    assert main(shlex.split(command)[2:]) == 0
    assert shown in capsys.readouterr().out


def prose(page):
    return re.sub(r"(?ms)^(```|~~~).*?^\1", "", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    plain = Counter(re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings)
    return {f"{anchor}-{i}" if i else anchor for anchor, n in plain.items() for i in range(n)}


@pytest.mark.parametrize("page", EVERY_PAGE, ids=name)
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []
