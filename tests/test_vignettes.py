"""The vignettes print what their pages say, and open as notebooks."""

import re

import jupytext
import pytest

from scripts.vignettes import PAGES, needs_r, refreshed

STALE = "run python scripts/vignettes.py, and check the prose against the new numbers"


def text_of(page):
    return page.read_text(encoding="utf-8")


def case(page):
    return pytest.param(page, id=page.stem, marks=[pytest.mark.r] if needs_r(text_of(page)) else [])


@pytest.mark.parametrize("page", [case(page) for page in PAGES])
@pytest.mark.slow
def test_the_python_output_is_true(page):
    assert refreshed(page, text_of(page)) == text_of(page), STALE


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_jupyter_sees_the_python_blocks_as_its_only_code(page):
    notebook = jupytext.read(page)
    cells = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    assert cells == re.findall(r"^```python\n(.*?)\n```$", text_of(page), re.MULTILINE | re.DOTALL)
    assert notebook.metadata.kernelspec.name == "python3"


def test_every_figure_is_used_and_small():
    used = {name for page in PAGES for name in re.findall(r"\(figures/(.*?)\)", text_of(page))}
    files = list((PAGES[0].parent / "figures").iterdir())
    assert {file.name for file in files} == used
    assert max(file.stat().st_size for file in files) < 60_000
