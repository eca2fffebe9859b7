"""Tests in headless Chromium. `scripts/docs --test` runs them, after it has built the site."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="session")
def browser():
    program = shutil.which("chromium") or shutil.which("google-chrome")
    assert program, "Install Chromium (Debian: apt-get install chromium)."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture(params=[1300, 390], ids=["wide", "phone"])
def page(browser, request):
    """Give an offline page, and fail if it asks for anything from the network or has an error."""
    context = browser.new_context(viewport={"width": request.param, "height": 850}, offline=True)
    page, faults = context.new_page(), []
    page.set_default_timeout(10_000)
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    page.on("pageerror", lambda error: faults.append(str(error)))
    yield page
    context.close()
    assert faults == []
