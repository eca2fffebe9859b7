"""The command: ``python -m r_compat`` with ``port``, ``audit`` or ``doctor``."""

from __future__ import annotations

import argparse
import io
import sys
from pathlib import Path

from r_compat import _doctor, _session

_RUNS = """
This RUNS THE SCRIPT, with your permissions: it reads, writes and deletes whatever it always does.
"""
_PORT = """\
Write an R script in Python. Both are run, and every variable is compared after each statement.
A statement without a translation stays as marked R code, which is run once more to try it.
"""
_PORT_END = """\
exit status: 0 the port is complete and verified; 1 it is written, but a statement differs, is left
in R or fails in R; 2 nothing is written

examples:
  python -m r_compat port model.R -o model.py
  python -m r_compat port report.Rmd -o report.ipynb --json > port.json
"""
_AUDIT = """\
Run an R script, record its calls of the functions that pyactuar mirrors, and recompute each one in
Python.
"""
_AUDIT_END = """\
exit status: 0 no disagreement; 1 a disagreement; 2 a statement failed, or R did not finish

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
    port, audit = (
        commands.add_parser(
            name,
            help=purpose,
            description=description + _RUNS,
            epilog=epilog,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        for name, purpose, description, epilog in (
            ("port", "run an R script, write it in Python and prove the port", _PORT, _PORT_END),
            ("audit", "run an R script and check its actuar calls", _AUDIT, _AUDIT_END),
        )
    )
    for command in port, audit:
        add = command.add_argument
        add("script", type=Path, help="an .R, .Rmd or .qmd file")
        add("--json", action="store_true", help="print the report as JSON")
        add(
            *["-o"] * (command is audit),
            "--report",
            metavar="FILE",
            help="write the report, with R and Python side by side, to a .html or .xlsx file",
        )
        add("--encoding", help="the script's encoding, if not Unicode or Windows-1252")
        add("--timeout", type=_seconds, metavar="SECONDS", help="stop R after this long")
        add("--show-output", action="store_true", help="pass R's output on to stderr")
    port.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="a .py or .ipynb file (default: the script's name with .py)",
    )
    port.add_argument("--force", action="store_true", help="replace that file if it exists")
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
        from r_compat import _audit, _page, _port

        _page.prepare(options, words)
        command = _port.run_command if options.command == "port" else _audit.run_command
        return command(options, words[own + 1 :])
    except (OSError, _session.RUnavailableError, _session.ScriptError) as error:
        print(f"r_compat: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
