"""A report opens offline, fits the screen, and shows users' text as text."""

import argparse
import csv

import numpy as np
import pytest

from pyactuar.cli._main import main
from r_compat import _page

MARKUP = "<img src=x onerror=\"document.title='run'\"><script>document.title='run'</script>"
LONG = "W" * 200


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    amounts = np.random.default_rng(1).lognormal(8, 1, 80).round(2)
    tables = {
        "claims": [("Year", "Amount"), *((2020 + i % 4, x) for i, x in enumerate(amounts))],
        "loans": [("name", "exposure", "pd"), (MARKUP, 900, 0.1), (LONG, 500, 0.1), ("C", 1, 0.1)],
    }
    tables["claims"].append((2021, ""))
    for name, rows in tables.items():
        with open(folder / f"{name}.csv", "w", newline="") as file:
            csv.writer(file).writerows(rows)
    claims = ["aggregate", "--claims", f"{folder}/claims.csv", "--skip-missing", "--step", "5e4"]
    assert main([*claims, "-o", f"{folder}/claims.html"]) == 0
    loans = ["creditrisk", f"{folder}/loans.csv", "--variance", "1"]
    assert main([*loans, "-o", f"{folder}/loans.html"]) == 0

    statement = {"lines": [1, 1], "r": f"x <- '{MARKUP}'", "python": f"x = {LONG}"}
    statement |= {"status": "differs", "reason": LONG, "notes": [], "referee": None}
    port = {"script": "a.R", "versions": {}, "complete": False, "summary": {"differs": 1}}
    port |= {"notes": [], "renamed": {}, "statements": [statement], "python": LONG}
    options = argparse.Namespace(command="port", script="a.R", report=f"{folder}/port.html")
    _page.prepare(options, ["port", "a.R"])
    _page.write(options, port)
    return folder


@pytest.mark.parametrize(("name", "pictures"), [("claims", 8), ("loans", 2), ("port", 0)])
def test_it_fits_the_screen_and_its_pictures_load(page, folder, name, pictures):
    page.goto((folder / f"{name}.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    widths = page.evaluate("[...document.images].map(i => i.naturalWidth && i.clientWidth)")
    assert len(widths) == pictures and all(width > 300 for width in widths)


def test_the_reader_finds_the_figures_the_warnings_and_the_command(page, folder):
    page.goto((folder / "claims.html").as_uri())
    assert "warning" in page.locator("header .warning").inner_text()
    risk = page.locator("table").first
    assert "±" in risk.locator("tr", has_text="99.5%").inner_text()
    assert risk.evaluate("table => table.offsetWidth <= table.parentNode.clientWidth")
    assert page.get_by_text("line 82").is_visible()
    page.get_by_role("link", name="Command").click()
    command = page.locator("pre", has_text="pyactuar aggregate")
    assert 0 <= command.bounding_box()["y"] < page.viewport_size["height"]


@pytest.mark.parametrize("name", ["loans", "port"])
def test_markup_stays_text(page, folder, name):
    page.goto((folder / f"{name}.html").as_uri())
    assert MARKUP in page.locator("main").inner_text()
    assert page.title() != "run" and page.locator("script, img[onerror]").count() == 0


def test_r_is_beside_python_or_on_a_phone_above_it(page, folder):
    page.goto((folder / "port.html").as_uri())
    r, python = (code.bounding_box() for code in page.locator(".listing pre").all())
    if page.viewport_size["width"] > 640:
        assert r["y"] == python["y"] and r["x"] + r["width"] <= python["x"]
    else:
        assert r["x"] == python["x"] and r["y"] + r["height"] <= python["y"]
