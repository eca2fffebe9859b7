"""``python -m r_compat audit``."""

from __future__ import annotations

import argparse
import json

from r_compat import _driver, _page
from r_compat._audit import _output, _replay
from r_compat._audit._translate import FUNCTIONS, TRANSLATABLE
from r_compat._report import DISAGREE


def run_command(options: argparse.Namespace, words: list[str]) -> int:
    """Audit a script, print the report, and return the exit status."""
    script = _driver.read(options.script, options.encoding)
    watch = _driver.Watch(translatable=TRANSLATABLE, pointwise=FUNCTIONS)
    recording = _driver.record(script, watch, words, options.timeout, options.show_output)
    rows = _replay.replay(recording, options.data_dir)
    print((_output.as_json if options.json else _output.as_table)(script, recording, rows))
    if options.report:
        _page.write(options, json.loads(_output.as_json(script, recording, rows)))
    if any(row.report.verdict == DISAGREE for row in rows):
        return 1
    return 2 if recording.error or recording.failures else 0
