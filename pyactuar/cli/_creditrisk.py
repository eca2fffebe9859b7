"""``pyactuar creditrisk``: the CreditRisk+ loss of a file of obligors."""

import argparse

import numpy as np

from pyactuar._core import amount, amounts, percent
from pyactuar.cli import _options, _output, _reading, _report
from pyactuar.cli._messages import UserError, listed, quoted
from pyactuar.cli._options import Parser, number
from pyactuar.io import shortfall_parts
from pyactuar.models import CreditRiskPlus
from pyactuar.results import with_error

HELP = "the CreditRisk+ loss distribution of a file of obligors"
USAGE = "FILE [--sector NAME=VARIANCE ...] [--variance VARIANCE] [options]"
DESCRIPTION = """\
Compute the CreditRisk+ loss distribution, and split its expected shortfall by
sector and obligor. The file has one row an obligor, with the columns exposure
and pd, and optionally name, lgd and lgd_sd. Sectors are columns of weights, or
names in one column called sector. Weight that no sector has is idiosyncratic.

examples:
  pyactuar creditrisk loans.csv --variance 0.25 -o report.html
  pyactuar creditrisk loans.xlsx --sector retail=0.25 --sector energy=0.8 \\
      --loss-unit 10000 --levels 99% 99.9% --contributions parts.csv"""

_SHOWN = 5  # largest obligors printed


def _sector(text: str) -> tuple[str, float]:
    name, _, variance = text.rpartition("=")
    if not name.strip():
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not NAME=VARIANCE, as retail=0.25")
    return name.strip(), number(at_least=0)(variance)


def configure(parser: Parser) -> None:
    """Add the flags."""
    parser.add_argument("file", metavar="FILE", help=_reading.FORMATS)
    model = parser.add_argument_group("model")
    model.add_argument(
        "--sector",
        action="append",
        default=[],
        type=_sector,
        metavar="NAME=VARIANCE",
        help="a sector, and the variance of its factor, whose mean is 1; repeat for each",
    )
    model.add_argument(
        "--variance",
        type=number(at_least=0),
        help="the variance of every other sector named in the sector column; without that "
        "column, of one factor common to all obligors",
    )
    _reading.add_obligors(parser)
    grid = parser.add_argument_group("grid (chosen for you if left out)")
    grid.add_argument(
        "--loss-unit",
        type=number(above=0),
        metavar="AMOUNT",
        help="round each loss up to a band of this width (default: take losses as they are)",
    )
    _options.add_lattice(grid)
    _options.add_output(parser, "the distribution").add_argument(
        "--contributions",
        metavar="FILE",
        help="write each obligor's expected loss and part of the expected shortfall, at every "
        "level, to a .csv or .json file",
    )


def run(args: argparse.Namespace) -> _report.Report:
    """Compute the answer."""
    _options.check_output(args, args.file)
    sectors = dict(args.sector)
    if len({name.casefold() for name in sectors}) < len(args.sector):
        raise UserError("--sector names one sector twice: keep one.")
    book = _reading.obligors(args, sectors)
    variances = book.attrs["variances"]
    model = CreditRiskPlus(book, variances, args.loss_unit)
    loss = model.distribution(nodes=args.nodes, tol=args.tol, rtol=args.rtol)

    exposure = float(book["exposure"].sum())
    report = _report.Report(contents={"data": book, "model": model})
    report.summary |= {"obligors": len(book), "exposure": exposure, "sectors": variances}
    report.facts += [
        ("Obligors", f"{len(book):,}, with an exposure of {amount(exposure)}"),
        ("Variances", listed(f"{name} {value:g}" for name, value in variances.items())),
    ]
    if unused := book.attrs["unused"]:
        report.facts.append(("Not used", "column " + listed(map(quoted, unused))))
    _report.add_distribution(report, loss, args)
    _add_contributions(report, model, args)
    _report.add_distribution_files(report, args, loss, "Credit loss")
    return report


def _add_contributions(
    report: _report.Report, model: CreditRiskPlus, args: argparse.Namespace
) -> None:
    """Print the split at the highest level, and queue the file with every level."""
    top = max(args.levels)
    heading = f"Part of ES {percent(top)}"
    obligors, sectors = report.contents["parts"] = shortfall_parts(model, top, args.rtol)
    report.summary["contributions"] = {"level": top, "sectors": sectors.to_dict()}
    largest = obligors.iloc[np.argsort(-obligors.to_numpy(), kind="stable")[:_SHOWN]]
    for title, parts in ("Sector", sectors[sectors > 0]), ("Largest obligors", largest):
        if len(parts) > 1:
            values = parts.tolist()
            if args.loss_unit is None:
                figures = [" ± ".join(with_error(x, args.rtol * x)) for x in values]
            else:
                figures = amounts(values)
            table = {title: list(map(str, parts.index)), heading: figures}
            report.blocks.append(_report.grid(table, text_first=True))
    if args.contributions is not None:
        columns = {
            "obligor": list(obligors.index),
            "expected_loss": model.expected_loss().to_numpy(),
        }
        for level in args.levels:
            parts = obligors if level == top else model.contributions(level, rtol=args.rtol)
            columns[f"expected_shortfall_{level!r}"] = parts.to_numpy()
        is_csv = _output.suffix(args.contributions) == ".csv"
        writer = _output.csv_writer if is_csv else _output.json_writer
        report.files[args.contributions] = writer(columns)
