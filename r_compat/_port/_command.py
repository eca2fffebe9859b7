"""``python -m r_compat port``: the files and the exit status."""

from __future__ import annotations

import argparse
import json
import os
import sys
from pathlib import Path

from r_compat import _driver, _page
from r_compat._port._output import as_notebook, as_table
from r_compat._port._porting import WATCH, ported
from r_compat._session import ScriptError


def _destination(options: argparse.Namespace) -> Path:
    output: Path = options.output or options.script.with_suffix(".py")
    if output.suffix.lower() not in (".py", ".ipynb"):
        raise ScriptError(
            f"-o {output} is not a Python file: give a name that ends in .py or .ipynb."
        )
    if output.is_dir() or not output.parent.is_dir():
        raise ScriptError(f"-o {output} cannot be written: give a file in a folder that exists.")
    if output.exists() and output.samefile(options.script):
        raise ScriptError(f"-o {output} is the script itself: give another name.")
    if os.path.lexists(output) and not options.force:
        raise ScriptError(f"{output} exists already: give --force to replace it, or another -o.")
    return output


def run_command(options: argparse.Namespace, words: list[str]) -> int:
    """Port a script, write the port, print the report, and return the exit status."""
    script = _driver.read(options.script, options.encoding)
    output = _destination(options)
    print(f"r_compat: running {script.path} in R, and then its port.", file=sys.stderr)
    recording = _driver.record(script, WATCH, words, options.timeout, options.show_output)
    if recording.error:
        raise ScriptError(f"{script.path} did not run, so nothing is written: {recording.error}")
    os.environ.setdefault("MPLBACKEND", "agg")
    report = ported(script, recording, words=words).report | {"output": str(output)}
    text = report["python"]
    if output.suffix.lower() == ".ipynb":
        text = as_notebook(text, script.is_document)
    # The script itself may have made the file in the meantime.
    with output.open("w" if options.force else "x", encoding="utf-8") as file:
        file.write(text)
    print(json.dumps(report, indent=2) if options.json else as_table(report))
    if options.report:
        _page.write(options, report)
    return 0 if report["complete"] else 1
