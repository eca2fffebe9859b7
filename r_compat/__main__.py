"""The command: ``python -m r_compat audit script.R`` and ``python -m r_compat doctor``."""

from __future__ import annotations

import argparse
import io
import sys
from pathlib import Path

from r_compat import _doctor, _session

_AUDIT = """\
Run an R script, record its calls of discretize, aggregateDist and the generics on their results,
and recompute each one in Python.

This RUNS THE SCRIPT, with your permissions: it reads, writes and deletes whatever it always does.
"""
_AUDIT_END = """\
exit status: 0 no disagreement; 1 a disagreement; 2 the script or the audit did not finish

examples:
  python -m r_compat audit model.R
  python -m r_compat audit report.Rmd --json > audit.json
  python -m r_compat audit model.R -- 2024 motor
"""


def _seconds(text: str) -> float:
    if not 0 < float(text) < 1e6:
        raise argparse.ArgumentTypeError(f"{text} is out of range: give seconds, above 0")
    return float(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m r_compat", description="Check pyactuar and R's actuar against each other."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    doctor = commands.add_parser(
        "doctor", help="report on R, actuar and rpy2, with the cure for each fault"
    )
    doctor.add_argument(
        "--fix", action="store_true", help="let pip install mpmath, and the rpy2 that suits this R"
    )
    audit = commands.add_parser(
        "audit",
        help="run an R script and check its actuar calls",
        description=_AUDIT,
        epilog=_AUDIT_END,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    audit.add_argument("script", type=Path, help="an .R, .Rmd or .qmd file")
    audit.add_argument("--json", action="store_true", help="print the audit as JSON")
    audit.add_argument("--encoding", help="the script's encoding, if not Unicode or Windows-1252")
    audit.add_argument("--timeout", type=_seconds, metavar="SECONDS", help="stop R after this long")
    audit.add_argument("--show-output", action="store_true", help="pass R's output on to stderr")
    audit.add_argument(
        "--data-dir",
        type=Path,
        metavar="DIR",
        help="where to save vectors too long to print (default: a temporary folder)",
    )
    return parser


def main(argv: list[str] | None = None) -> int:
    """Run the command, and return its exit status. What follows ``--`` goes to the R script."""
    words = sys.argv[1:] if argv is None else argv
    own = words.index("--") if "--" in words else len(words)
    options = _parser().parse_args(words[:own])
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if options.command == "doctor":
        return _doctor.doctor(options.fix)
    try:
        _session.require_referee()
        from r_compat._audit import _output, _replay, _run, _script

        script = _script.read(options.script, options.encoding)
        recording = _run.record(script, words[own + 1 :], options.timeout, options.show_output)
        rows = _replay.replay(recording, options.data_dir)
    except (OSError, _session.RUnavailableError, _session.ScriptError) as error:
        print(f"r_compat: {error}", file=sys.stderr)
        return 2
    print((_output.as_json if options.json else _output.as_table)(script, recording, rows))
    if any(row.report.verdict == "disagree" for row in rows):
        return 1
    return 2 if recording.error else 0


if __name__ == "__main__":
    sys.exit(main())
