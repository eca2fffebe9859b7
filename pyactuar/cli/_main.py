"""The entry point: it runs a command, and turns each warning or error into one line."""

import contextlib
import os
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import pyactuar
from pyactuar._core import Work, make_room
from pyactuar.cli import _aggregate, _creditrisk, _discretize, _fit, _options, _output
from pyactuar.cli._messages import UserError
from pyactuar.cli._report import Run, printable
from pyactuar.io import ReadError, ReadNote, ReadWarning, is_remark
from pyactuar.lattice import engine_name

_COMMANDS = {
    "aggregate": _aggregate,
    "fit": _fit,
    "discretize": _discretize,
    "creditrisk": _creditrisk,
}
_EXAMPLES = """\
examples:
  pyactuar aggregate --count poisson lambda=100 --severity lognormal meanlog=8 sdlog=1
  pyactuar aggregate --claims claims.csv -o report.html
  pyactuar fit --claims claims.csv --severity lognormal --gof --plot fit.png
  pyactuar discretize --severity gamma shape=2 --to 22 --step 0.5 --method unbiased
  pyactuar creditrisk loans.csv --sector retail=0.25 --sector energy=0.8

Each command has its own --help."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return 0, or 2 for bad input, or 1 for any other failure."""
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):  # a name need not fit the terminal's code page
            stream.reconfigure(errors="backslashreplace")
    argv = sys.argv[1:] if argv is None else argv
    command = argv[0] if argv else None
    said: set[str] = set()
    run = Run(argv)

    def show(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
        if str(message) not in said:
            said.add(str(message))
            if not isinstance(message, ReadNote):
                run.warnings.append(_options.in_flags(str(message), command))
                _say("warning", run.warnings[-1])
            elif category is ReadWarning:
                run.warnings.append(message.in_flags)
                _say("warning", message.in_flags)
            else:
                run.notes += [message.in_flags] * is_remark(message)
                _say("note", message.in_flags)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", pyactuar.PyactuarWarning)
            warnings.showwarning = show
            _run(run)
        sys.stdout.flush()
    except UserError as error:
        return _say("error", str(error), 2)
    except ReadError as error:
        return _say("error", error.in_flags, 2)
    except ValueError as error:
        return _say("error", _options.in_flags(str(error), command), 2)
    except MemoryError:
        return _say("error", "Out of memory: use a coarser grid, or a larger --tol.", 1)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        with contextlib.suppress(OSError):  # so that the flush at exit does not fail again
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        return _say("error", f"{error.strerror or error}.", 1)
    except Exception as error:
        if os.environ.get("PYACTUAR_DEBUG"):
            raise
        cure = "This is a fault in pyactuar: set PYACTUAR_DEBUG=1 for a traceback to report."
        return _say("error", f"{type(error).__name__}: {str(error).rstrip('.')}. {cure}", 1)
    return 0


def _say(kind: str, message: str, status: int = 0) -> int:
    make_room()
    print(f"pyactuar: {kind}: {printable(message)}", file=sys.stderr)
    return status


def parsers() -> tuple[_options.Parser, dict[str, _options.Parser]]:
    """Return the main parser, and that of each command."""
    parser = _options.Parser(
        prog="pyactuar", description="Aggregate loss distributions.", epilog=_EXAMPLES
    )
    version = f"pyactuar {pyactuar.__version__} ({engine_name()})"
    parser.add_argument("--version", action="version", version=version)
    commands = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND")
    for name, module in _COMMANDS.items():
        command = commands.add_parser(
            name,
            usage=f"pyactuar {name} {module.USAGE}",
            prog=f"pyactuar {name}",
            help=module.HELP,
            description=module.DESCRIPTION,
        )
        module.configure(command)
    return parser, commands.choices


def _run(run: Run) -> None:
    parser, commands = parsers()
    args, unknown = parser.parse_known_args(run.words)
    args.run = run
    if unknown:
        commands.get(args.command, parser).refuse(unknown[0])
    if args.command is None:
        parser.print_help()
        return
    with Work(f"pyactuar {args.command}", has_parts=True):
        report = _COMMANDS[args.command].run(args)
        _output.write_all(report.files)
    print(_output.to_json(report.summary, indent=2) if args.json else report.text())
