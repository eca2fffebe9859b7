"""``pyactuar aggregate``: the distribution of a year's total loss."""

import argparse
import math
from typing import Any

from pyactuar._core import amount, amounts, percent
from pyactuar.cli import _families, _model, _options, _reading, _report
from pyactuar.cli._messages import UserError
from pyactuar.cli._options import Parser, number
from pyactuar.models import compound, compound_interval
from pyactuar.severities import METHODS

HELP = "the distribution of a total loss, from a count and a severity or a claims file"
USAGE = "[--count FAMILY ...] [--severity FAMILY ...] [--claims FILE] [options]"
DESCRIPTION = """\
Compute the distribution of S = X1 + ... + XN, with its moments, VaR and
expected shortfall. Give the count N and the severity X, or fit them to a file.

examples:
  pyactuar aggregate --count poisson lambda=100 --severity lognormal meanlog=8 sdlog=1
  pyactuar aggregate --count nbinom size=5 mu=20 --severity pareto shape=3 scale=2000 \\
      --attachment 1000 --limit 5000 --levels 99% 99.5% --output loss.csv --plot loss.png
  pyactuar aggregate --claims claims.csv -o report.html -o report.xlsx
  pyactuar aggregate --claims claims.xlsx --severity gamma --years 2015:2024
  pyactuar aggregate --claims claims.csv --tail-from 50000 --bootstrap 1000"""


def configure(parser: Parser) -> None:
    """Add the flags."""
    model = parser.add_argument_group("model")
    _model.add_count(model)
    _model.add_severity(model)
    model.add_argument(
        "--attachment",
        type=number(at_least=0),
        metavar="AMOUNT",
        help="count only the part of each claim above this deductible",
    )
    model.add_argument(
        "--limit", type=number(above=0), metavar="AMOUNT", help="the most paid for one claim"
    )
    _model.add_claims(parser)
    _reading.add_claims(parser)
    _options.add_bootstrap(parser, "the VaR and the shortfall")
    grid = parser.add_argument_group("grid (chosen for you if left out)")
    grid.add_argument(
        "--step",
        type=number(above=0),
        help="answer on one lattice, with this distance between knots",
    )
    _options.add_lattice(grid)
    grid.add_argument(
        "--discretization", choices=METHODS, default="unbiased", help="default: unbiased"
    )
    grid.add_argument(
        "--method",
        choices=("recursive", "fft"),
        default="recursive",
        help="default: recursive; fft is for comparison",
    )
    _options.add_output(parser, "the distribution")
    parser.epilog = _families.catalogue("--count", "--severity")


def run(args: argparse.Namespace) -> _report.Report:
    """Compute the answer."""
    _options.check_output(args, args.claims)
    report = _report.Report()
    confidence = _options.confidence(args)
    count, severity = _model.count_and_severity(args, report)
    report.contents["fits"] = [part.fits for part in (count, severity) if part.fits]
    if args.bootstrap and not (count.fits or severity.fits):
        raise UserError("--bootstrap repeats a fit, and nothing is fitted: give --claims FILE.")
    if args.attachment or args.limit:
        limit, attachment = args.limit or math.inf, args.attachment or 0.0
        report.summary["layer"] = {"limit": limit, "attachment": attachment}
        width = amount(limit) if args.limit else "unlimited"
        report.facts.append(("Layer", f"{width} xs {amount(attachment)} of each claim"))
    loss = compound(
        count.distribution,
        _paid(severity.distribution, args),
        step=args.step,
        nodes=args.nodes,
        tol=args.tol,
        discretization=args.discretization,
        method=args.method,
        rtol=args.rtol,
    )
    _report.add_distribution(report, loss, args)
    if args.bootstrap:
        _add_intervals(report, count, severity, confidence, args)
    _report.add_distribution_files(report, args, loss, "Aggregate loss")
    return report


def _paid(severity: Any, args: argparse.Namespace) -> Any:
    """Return the part of a claim that is in the layer."""
    if not (args.attachment or args.limit):
        return severity
    return severity.layer(args.limit or math.inf, args.attachment or 0.0)


def _add_intervals(
    report: _report.Report,
    count: _model.Part,
    severity: _model.Part,
    confidence: float,
    args: argparse.Namespace,
) -> None:
    """Add the intervals that the errors of the fits give to the risk measures."""
    threshold = args.threshold if severity.fits else None
    table = compound_interval(
        count.fits[0] if count.fits else count.distribution,
        severity.fits[0] if severity.fits else severity.distribution,
        args.levels,
        confidence,
        exposure=1.0 if count.fits and count.fits[0].family == "poisson" else None,
        per_claim=lambda X: _paid(_model.recorded(X, threshold), args),
        replicates=args.bootstrap,
        seed=args.seed,
    )
    report.contents["intervals"] = table
    columns = {"Level": [percent(q) for q in args.levels]}
    measures = ("VaR", "var", "VaR"), ("expected_shortfall", "expected_shortfall", "Shortfall")
    for measure, key, heading in measures:
        for end, word in ("lower", "from"), ("upper", "to"):
            values = table[end].xs(measure).tolist()
            columns[f"{heading} {word}"] = amounts(values)
            for row, value in zip(report.summary["risk"], values, strict=True):
                row[f"{key}_{end}"] = value
    parts = [name for name, part in (("count", count), ("severity", severity)) if part.fits]
    report.summary["bootstrap"] = {
        "replicates": args.bootstrap,
        "confidence": confidence,
        "seed": args.seed,
        "of": parts,
    }
    report.blocks.append(
        f"{percent(confidence)} intervals, from {args.bootstrap:,} refits of the "
        f"{' and the '.join(parts)}\n{_report.grid(columns)}"
    )
