"""The built site, opened from its files: the menu, search, formulas and notebooks."""

from urllib.parse import urlparse
from urllib.request import url2pathname

import nbformat
import pytest

from scripts.vignettes import PAGES
from tests.support import ROOT

SITE = ROOT / "build" / "site"


def visit(page, path):
    page.goto((SITE / path).as_uri())


def open_menu(page):
    if (button := page.locator(".header-left label.nav-overlay-icon")).is_visible():
        button.click()


def test_the_menu_leads_to_a_page(page):
    visit(page, "index.html")
    open_menu(page)
    page.locator(".sidebar-tree").get_by_role("link", name="A book of lines").click()
    assert page.locator("h1").inner_text().startswith("A book of lines")


@pytest.mark.parametrize(
    ("words", "found"), [("copula", "docs/lines"), ("ppareto", "api/distribution")]
)
def test_search(page, words, found):
    visit(page, "index.html")
    open_menu(page)
    page.fill("input.sidebar-search", words)
    page.press("input.sidebar-search", "Enter")
    page.locator(f"ul.search a[href*='{found}']").first.click()
    page.wait_for_url(f"**/{found}*")
    assert words in page.locator("article").inner_text()


def test_a_fraction_is_typeset(page):
    visit(page, "vignettes/course.html")
    parts = page.locator("div.math mfrac").first.locator("> *")
    top, bottom = (parts.nth(i).bounding_box() for i in (0, 1))
    assert top["y"] + top["height"] <= bottom["y"]
    assert "\\frac" not in page.locator("article").inner_text()


@pytest.mark.parametrize("page", [390], indirect=True)
def test_no_page_is_wider_than_the_screen(page):
    wide = []
    for file in sorted(SITE.glob("*/*.html")) + [SITE / "index.html"]:  # noqa: RUF005
        if file.parent.name[0] != "_":
            visit(page, file)
            if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
                wide.append(file.name)
    assert wide == []


@pytest.mark.parametrize("page", [1300], indirect=True)
def test_each_vignette_offers_its_notebook(page):
    for source in PAGES:
        visit(page, f"vignettes/{source.stem}.html")
        address = page.locator("a.download").first.evaluate("link => link.href")
        notebook = nbformat.read(url2pathname(urlparse(address).path), 4)
        code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
        assert code and all(cell in source.read_text(encoding="utf-8") for cell in code)
