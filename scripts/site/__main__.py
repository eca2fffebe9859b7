"""Build the site. The pages are gathered in build/pages, and Sphinx turns them into build/site."""

import argparse
import re
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from scripts.site import api, notebooks
from scripts.vignettes import PAGES, ROOT

SOURCE, SITE = ROOT / "build" / "pages", ROOT / "build" / "site"


def contents(readme: str) -> str:
    """Return the site's menu. It is the README's list of pages, with one heading a section."""
    listing = readme.partition("\n## Documentation\n")[2]
    sections = re.findall(r"(?ms)^\*\*(.*?)\*\*(.*?)(?=^\*\*|\Z)", listing)
    return "".join(
        toctree(re.findall(r"\]\(([\w/-]+)\.md\)", text), title.rstrip("."))
        for title, text in sections
    )


def toctree(pages: list[str], caption: str = "") -> str:
    """Return a part of the menu."""
    options = [":hidden:", *([f":caption: {caption}"] if caption else [])]
    return "\n".join(["\n```{toctree}", *options, "", *pages, "```\n"])


def relinked(text: str, folder: Path) -> str:
    """Point the links of a page in ``folder`` to the names that pages have on the site."""

    def replace(link: re.Match[str]) -> str:
        target = (folder / link[0]).resolve()
        if target == ROOT / "README.md":
            return link[0].replace("README", "index")
        return link[0].removesuffix("md") + "ipynb" if target in PAGES else link[0]

    return re.sub(r"(?<=\]\()[\w./-]+\.md", replace, text)


def gather(run: bool) -> None:
    """Copy the pages, and add those that are made: the notebooks and the API."""
    shutil.rmtree(SOURCE, ignore_errors=True)
    shutil.copytree(ROOT / "docs", SOURCE / "docs")
    shutil.copytree(ROOT / "vignettes" / "figures", SOURCE / "vignettes" / "figures")
    shutil.copy(ROOT / "LICENSE", SOURCE)
    for page in [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *ROOT.glob("docs/*.md")]:
        name, text = page.relative_to(ROOT).as_posix(), page.read_text(encoding="utf-8")
        shown = relinked(text, page.parent)
        if name == "README.md":
            name, shown = "index.md", shown + contents(text)
        elif name == "docs/api.md":
            shown += toctree([f"../api/{stem}" for stem in api.write(SOURCE / "api")])
        (SOURCE / name).write_text(shown, encoding="utf-8")
    texts = [relinked(page.read_text(encoding="utf-8"), page.parent) for page in PAGES]
    write = partial(notebooks.write, folder=SOURCE / "vignettes", run=run)
    with ProcessPoolExecutor() as pool:
        for message in pool.map(write, PAGES, texts):
            print(message, flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/docs", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="do not run the vignettes")
    parser.add_argument("--test", action="store_true", help="then test the site in Chromium")
    gather(run=not parser.parse_args().quick)
    shutil.rmtree(SITE, ignore_errors=True)
    sphinx = [sys.executable, "-m", "sphinx", "-q", "-W", "--keep-going", "-j", "auto"]
    folders = ["-c", Path(__file__).parent, "-d", SOURCE / ".cache", SOURCE, SITE]
    if not (status := subprocess.call([*sphinx, *map(str, folders)])):
        print(f"Open {SITE / 'index.html'}")
    return status


if __name__ == "__main__":
    sys.exit(main())
