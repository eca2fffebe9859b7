"""Run the vignettes, and put what they print and draw into their pages.

    python scripts/vignettes.py [PAGE ...]

A ```python block is a notebook cell. One that draws starts with "# Figure: " and the picture's
description. Output is kept in a region after its block, which JupyterLab shows folded.
"""

import ast
import contextlib
import io
import os
import re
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
_BLOCK = re.compile(
    rf"^(?P<block>```python\n(?P<code>.*?)^```\n)(?:\n{re.escape(_OPEN)}\n.*?{_CLOSE}\n)?",
    re.MULTILINE | re.DOTALL,
)


def refreshed(page: Path, text: str, figures: Path | None = None) -> str:
    """Return a page's text with new output. Pictures go to ``figures``."""
    outputs = iter(_run_python(page, [match["code"] for match in _BLOCK.finditer(text)], figures))

    def replace(match: re.Match[str]) -> str:
        output = next(outputs)
        return match["block"] + (f"\n{_OPEN}\n{output}\n{_CLOSE}\n" if output else "")

    return _BLOCK.sub(replace, text)


def without_output(text: str) -> str:
    """Return a page's text without what its Python prints and draws."""
    return _BLOCK.sub(r"\g<block>", text)


def needs_r(text: str) -> bool:
    """Tell whether a page's Python calls R."""
    return bool(re.search(r"^(import|from) r_compat|-m r_compat|\"r_compat\"", text, re.MULTILINE))


def _fenced(printed: str) -> str:
    lines = "\n".join(line.rstrip() for line in printed.splitlines()).strip("\n")
    return f"```text\n{lines}\n```" if lines else ""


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
        text = refreshed(page, page.read_text(encoding="utf-8"), ROOT / "vignettes" / "figures")
        page.write_text(text, encoding="utf-8")
        print(f"Refreshed {page.name}")


if __name__ == "__main__":
    main()
