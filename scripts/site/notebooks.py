"""A vignette as a Jupyter notebook: one copy to download, and one for the site to show."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient

from scripts.vignettes import needs_r, without_output


def write(page: Path, text: str, folder: Path, run: bool) -> str:
    """Write both copies, and say what was done."""
    if run and needs_r(text) and not _has_r():
        if os.environ.get("CI"):
            raise RuntimeError(f"{page.name} needs R: run python -m r_compat doctor.")
        run = False
    notebook = jupytext.reads(without_output(text), "md")
    if run:
        with tempfile.TemporaryDirectory() as scratch:
            client = NotebookClient(notebook, timeout=300, record_timing=False)
            if os.name == "posix":  # talk to the kernel through files, and open no port
                kernel = client.create_kernel_manager()
                kernel.transport, kernel.ip = "ipc", f"{scratch}/kernel"
            client.execute(cwd=scratch)
    download = nbformat.from_dict(notebook)
    for cell in download.cells:  # a notebook by itself has no pages to link to
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"\[([^\]]*)\]\((?!\w+:)[^)]*\)", r"\1", cell.source)
    (folder / "downloads").mkdir(exist_ok=True)
    nbformat.write(download, folder / "downloads" / f"{page.stem}.ipynb")

    shown = notebook if run else jupytext.reads(text, "md")
    link = f"{{download}}`Download this page as a notebook <downloads/{page.stem}.ipynb>`"
    shown.cells[0].source = re.sub(
        r"(?m)^# .*", rf"\g<0>\n\n{link}", shown.cells[0].source, count=1
    )
    for cell in shown.cells:
        if caption := re.match("# Figure: (.*)", cell.source):
            cell.metadata["mystnb"] = {"image": {"alt": caption[1]}}
    nbformat.write(shown, folder / f"{page.stem}.ipynb")
    return f"{'Ran' if run else 'Did not run'} {page.name}"


def _has_r() -> bool:
    doctor = [sys.executable, "-m", "r_compat", "doctor"]
    return not subprocess.run(doctor, capture_output=True).returncode
