"""The parser, the types of its values, and the flags that several commands share."""

import argparse
import difflib
import math
import re
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from pyactuar.cli import _output
from pyactuar.cli._messages import UserError, quoted
from pyactuar.io import LEVELS, REPORT_ENDINGS


class Parser(argparse.ArgumentParser):
    """A parser that reports in one line, and takes no abbreviation that a new flag could break."""

    def __init__(self, **options: Any) -> None:
        layout = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=layout, **options)

    def error(self, message: str) -> NoReturn:
        raise UserError(f"{message.removeprefix('argument ').rstrip('.')}. See {self.prog} --help.")

    def refuse(self, word: str) -> NoReturn:
        """Report a word that is no flag, with the nearest flag."""
        close = difflib.get_close_matches(word.partition("=")[0], self._option_string_actions, 1)
        if word.startswith("-"):
            self.error(f"{word} is unknown" + (f", but there is {close[0]}" if close else ""))
        claims = "--claims" in self._option_string_actions
        self.error(
            f"{quoted(word)} follows no flag" + (" (a file needs --claims)" if claims else "")
        )


def number(*, above: float = -math.inf, at_least: float = -math.inf) -> Callable[[str], float]:
    """Return the type of a finite number with a lower bound."""

    def convert(text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            raise argparse.ArgumentTypeError(
                f"{quoted(text)} is not a number such as 1234.5 or 1e6"
            ) from None
        if not (math.isfinite(value) and value > above and value >= at_least):
            bound = f" above {above:g}" if above > at_least else f" of {at_least:g} or more"
            wanted = "a finite number" + (bound if math.isfinite(max(above, at_least)) else "")
            raise argparse.ArgumentTypeError(f"{text} is out of range: give {wanted}")
        return value

    return convert


def whole(at_least: int) -> Callable[[str], int]:
    """Return the type of a whole number with a lower bound."""

    def convert(text: str) -> int:
        if not text.isdecimal() or int(text) < at_least:
            raise argparse.ArgumentTypeError(
                f"{quoted(text)} is not a whole number of {at_least} or more"
            )
        return int(text)

    return convert


def level(text: str) -> float:
    """Read a confidence level, as 0.995 or 99.5%."""
    try:
        value = float(text[:-1] + "e-2" if text.endswith("%") else text)
    except ValueError:
        value = math.nan
    if not 0 < value < 1:
        raise argparse.ArgumentTypeError(
            f"{quoted(text)} is no level: give one between 0 and 1, as 0.995 or 99.5%"
        )
    return value


def add_lattice(group: Any) -> None:
    """Add the flags that say how accurate a distribution is, and where its table ends."""
    group.add_argument(
        "--rtol",
        type=number(above=0),
        default=1e-4,
        help="the relative error allowed in each answer, where the grid is chosen (default: 1e-4)",
    )
    group.add_argument(
        "--tol",
        type=number(above=0),
        default=1e-6,
        help="the probability that may lie beyond the last knot (default: 1e-6)",
    )
    group.add_argument(
        "--nodes", type=number(at_least=1), help="the exact number of knots, instead"
    )


def add_bootstrap(parser: Parser, what: str) -> Any:
    """Add the flags that ask how uncertain a fit is."""
    group = parser.add_argument_group("uncertainty of the fit")
    group.add_argument(
        "--bootstrap",
        type=whole(2),
        metavar="N",
        help=f"repeat the fit on N new samples, for intervals of {what}",
    )
    group.add_argument(
        "--confidence",
        type=level,
        metavar="LEVEL",
        help="the share of the samples inside an interval (default: 0.95)",
    )
    group.add_argument(
        "--seed", type=whole(0), default=0, help="another seed draws other samples (default: 0)"
    )
    return group


def confidence(args: argparse.Namespace) -> float:
    """Return the confidence of the intervals."""
    if args.confidence and not args.bootstrap:
        raise UserError("--confidence is for intervals: add --bootstrap 1000.")
    return args.confidence or 0.95


def add_output(parser: Parser, what: str, levels: bool = True) -> Any:
    """Add the flags that say what to print and write."""
    group = parser.add_argument_group("output")
    if levels:
        group.add_argument(
            "--levels",
            nargs="+",
            type=level,
            default=LEVELS,
            metavar="LEVEL",
            help=f"levels of VaR and expected shortfall (default: {' '.join(map(str, LEVELS))})",
        )
    group.add_argument("--json", action="store_true", help="print the summary as JSON")
    group.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help=f"write {what} to a .csv file, or with the summary to a .json file"
        + "; or a report to a .html or .xlsx file" * levels,
    )
    group.add_argument("--plot", metavar="FILE", help="draw it in a .png, .svg or .pdf file")
    return group


def check_output(args: argparse.Namespace, source: str | None) -> None:
    """Refuse files that cannot or must not be written."""
    endings = _output.TABLES + REPORT_ENDINGS * hasattr(args, "levels")
    targets: list[tuple[str, str, Sequence[str]]] = [
        ("--output", name, endings) for name in args.output
    ]
    if args.plot is not None:
        targets.append(("--plot", args.plot, _output.PICTURES))
    if getattr(args, "contributions", None) is not None:
        targets.append(("--contributions", args.contributions, _output.TABLES))
    _output.check_targets(targets, source)


_WORDING = (
    (
        r"\b(r?tol|nodes|step|discretization|loss_unit|from_|to)=['\"]?([\w.+-]*\w)['\"]?",
        r"--\1 \2",
    ),
    (
        r"\b(larger|smaller|lower|raise|give|or|default) `?(r?tol|nodes|step|loss_unit|to)\b`?",
        r"\1 --\2",
    ),
    (r"\bloss_unit\b", "loss-unit"),
    (r"--from_|\bfrom_\b", "--from"),
    (r"`to`", "--to"),
    (r"^threshold=", "--tail-from "),
    (r"^method='(mme|qme|mge)'", r"--fit-method \1"),
    (r"^replicates(=| is )", "The number of samples is "),
    (r"^family=", "The family "),
    (r"with fixed=\{.*\}", "with the parameters given"),
    (r"\bfamily=", "the family "),
    (r"Give start=, fix", "Fix"),
    (r"^numbers has a 0", "A year has 0 claims"),
    (r"^claims has", "The file has"),
    (r"^claims go", "The claims go"),
    (r"\bseverity=", "The severity "),
    (r", or see bounds\(level\) for what is certain", ""),
    (r", or give the distribution to compound\(\), which keeps it", ""),
)


def in_flags(message: str, command: str | None) -> str:
    """Reword a message of the library, so that its arguments become the command's flags."""
    for pattern, replacement in _WORDING:
        message = re.sub(pattern, replacement, message)
    return message.replace("--step", "--loss-unit") if command == "creditrisk" else message
