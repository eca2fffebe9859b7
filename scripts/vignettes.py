"""Run the vignettes, and put what they print and draw into their pages.

    python scripts/vignettes.py [PAGE ...]

A ```python block is a notebook cell. One that draws starts with "# Figure: " and the picture's
description. A ~~~r block is run by Rscript; Jupyter sees it as text. Output is kept in a region
after its block, which JupyterLab shows folded.
"""

import ast
import contextlib
import io
import os
import re
import subprocess
import sys
import tempfile
import textwrap
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

ROOT = Path(__file__).resolve().parent.parent
PAGES = sorted(page for page in (ROOT / "vignettes").glob("*.md") if page.name != "README.md")

_OPEN = '<!-- #region jupyter={"source_hidden": true} -->'
_CLOSE = "<!-- #endregion -->"
_FENCES = {"python": "```", "r": "~~~"}
_NEXT = "--next block--"


def _blocks(language: str) -> re.Pattern[str]:
    fence = _FENCES[language]
    return re.compile(
        rf"^(?P<block>{fence}{language}\n(?P<code>.*?)^{fence}\n)"
        rf"(?:\n{re.escape(_OPEN)}\n.*?{_CLOSE}\n)?",
        re.MULTILINE | re.DOTALL,
    )


def refreshed(page: Path, text: str, language: str, figures: Path | None = None) -> str:
    """Return a page's text with new output for one language. Pictures go to ``figures``."""
    pattern = _blocks(language)
    codes = [match["code"] for match in pattern.finditer(text)]
    if not codes:
        return text
    outputs = iter(_run_r(codes) if language == "r" else _run_python(page, codes, figures))

    def replace(match: re.Match[str]) -> str:
        output = next(outputs)
        return match["block"] + (f"\n{_OPEN}\n{output}\n{_CLOSE}\n" if output else "")

    return pattern.sub(replace, text)


def without_output(text: str) -> str:
    """Return a page's text without what its Python prints and draws."""
    return _blocks("python").sub(r"\g<block>", text)


def needs_r(text: str) -> bool:
    """Tell whether a page's Python calls R."""
    return bool(re.search(r"^(import|from) r_compat|-m r_compat|\"r_compat\"", text, re.MULTILINE))


def _fenced(printed: str) -> str:
    lines = "\n".join(line.rstrip() for line in printed.splitlines()).strip("\n")
    return f"```text\n{lines}\n```" if lines else ""


def _run_r(codes: list[str]) -> list[str]:
    script = "options(warn = 1); sink(stdout(), type = 'message')\n"
    script += f"cat('{_NEXT}')\n".join(codes)
    done = subprocess.run(
        ["Rscript", "--vanilla", "-"],
        input=script,
        text=True,
        capture_output=True,
        env={**os.environ, "LANGUAGE": "en"},
    )
    if done.returncode:
        raise RuntimeError(done.stdout + done.stderr)
    return [_fenced(part) for part in done.stdout.split(_NEXT)]


@contextlib.contextmanager
def _scratch_folder() -> Iterator[None]:
    """Work in an empty folder, from which a subprocess still imports this checkout."""
    start = os.getcwd()
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, PYTHONPATH=path):
        os.chdir(folder)
        try:
            yield
        finally:
            os.chdir(start)


def _run_python(page: Path, codes: list[str], figures: Path | None) -> list[str]:
    import matplotlib.pyplot as plt
    import pandas as pd

    outputs, drawn = [], 0
    names: dict[str, Any] = {"__name__": "__main__"}
    wide = pd.option_context("display.width", 100, "display.max_columns", 20)
    with _scratch_folder(), plt.rc_context(), wide:
        plt.close("all")
        for number, code in enumerate(codes, 1):
            parts = [_fenced(_run_cell(code, f"{page.name}, cell {number}", names))]
            if plt.get_fignums():
                drawn += 1
                caption = re.match("# Figure: (.*)", code)
                if not caption or len(plt.get_fignums()) > 1:
                    raise ValueError(f"{page.name}, cell {number}: one '# Figure: ...' a cell")
                name = f"{page.stem}-{drawn}.png"
                if figures:
                    _save(plt.gcf(), figures / name)
                plt.close("all")
                parts.append(f"![{caption[1]}](figures/{name})")
            outputs.append("\n\n".join(filter(None, parts)))
    return outputs


def _run_cell(code: str, where: str, names: dict[str, Any]) -> str:
    """Return what a notebook would show: prints, the package's warnings, and a last value."""
    from pyactuar import PyactuarWarning

    def show(message: Any, category: type, *_: Any) -> None:
        print(textwrap.fill(f"{category.__name__}: {message}", 100, subsequent_indent="  "))

    body = ast.parse(code).body
    last = body.pop() if isinstance(body[-1], ast.Expr) else None
    with contextlib.redirect_stdout(io.StringIO()) as printed, warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("always", PyactuarWarning)
        warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
        warnings.showwarning = show
        exec(compile(ast.Module(body, []), where, "exec"), names)
        if last is not None:
            value = eval(compile(ast.Expression(last.value), where, "eval"), names)
            if value is not None:
                print(repr(value))
    return printed.getvalue()


def _save(figure: Any, path: Path) -> None:
    """Save a picture with a palette, which makes it about a third of the size."""
    from PIL import Image

    buffer = io.BytesIO()
    figure.savefig(buffer, dpi=100)
    picture = Image.open(buffer).convert("RGB")
    picture.quantize(128, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


def main() -> None:
    os.environ["MPLBACKEND"] = "Agg"
    sys.path.insert(0, str(ROOT))
    for page in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
        text = page.read_text(encoding="utf-8")
        for language in _FENCES:
            text = refreshed(page, text, language, ROOT / "vignettes" / "figures")
        page.write_text(text, encoding="utf-8")
        print(f"Refreshed {page.name}")


if __name__ == "__main__":
    main()
