"""``pyactuar fit``: a severity or a count fitted to a claims file, with tests and pictures."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import data, fitting
from pyactuar._core import Array, amount, percent
from pyactuar.cli import _families, _model, _options, _reading, _report
from pyactuar.cli._messages import UserError
from pyactuar.cli._options import Parser

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HELP = "a severity or a count fitted to a claims file, with tests and pictures"
USAGE = "--claims FILE [--severity [FAMILY ...]] [--count [FAMILY ...]] [options]"
DESCRIPTION = """\
Fit the claim sizes in a file, or with --count the numbers of claims a year.
A flag without a family compares the usual ones.

examples:
  pyactuar fit --claims claims.csv --plot families.png
  pyactuar fit --claims claims.csv --plot tail.png --panels mean-excess hill
  pyactuar fit --claims claims.csv --severity gpd --tail-from 50000 --gof
  pyactuar fit --claims claims.csv --count nbinom --severity scipy.stats.fisk --bootstrap 1000"""

_TAIL_PANELS = {"mean-excess": data.mean_excess_plot, "hill": data.hill_plot}
_DRAWN = 4  # fits of a comparison in one picture
_REFITS = 499


def configure(parser: Parser) -> None:
    """Add the flags."""
    model = parser.add_argument_group("what to fit")
    _model.add_severity(model, "*")
    _model.add_count(model, "*")
    _model.add_claims(parser)
    _reading.add_claims(parser)
    _options.add_bootstrap(parser, "the parameters").add_argument(
        "--gof",
        nargs="?",
        const=_REFITS,
        type=_options.whole(1),
        metavar="N",
        help=f"test the fit, with p-values from N new samples (default: {_REFITS})",
    )
    _options.add_output(parser, "the parameters", levels=False).add_argument(
        "--panels",
        nargs="+",
        choices=[*fitting.KINDS, *_TAIL_PANELS],
        metavar="PANEL",
        help=f"what --plot shows: {', '.join(fitting.KINDS)} (the default), mean-excess, hill",
    )
    parser.epilog = _families.catalogue("--count", "--severity")


def run(args: argparse.Namespace) -> _report.Report:
    """Compute the answer."""
    _options.check_output(args, args.claims)
    confidence, report = _options.confidence(args), _report.Report()
    if args.panels and args.plot is None:
        raise UserError("--panels says what to draw: add --plot FILE.")
    if args.cap and _TAIL_PANELS.keys() & set(args.panels or ()):
        raise UserError(
            "--panels mean-excess and hill need the largest claims in full, which --cap hides: "
            "use qq."
        )
    parts, amounts = _model.fitted_parts(args, report)
    tables = [_judge(report, name, part.fits[0], confidence, args) for name, part in parts.items()]

    def table() -> dict[str, Any]:
        joined = {name: [cell for part in tables for cell in part[name]] for name in tables[0]}
        return {k: v if isinstance(v[0], str) else np.array(v) for k, v in joined.items()}

    panels = list(dict.fromkeys(args.panels or fitting.KINDS))
    report.add_files(args, table, lambda figure: _draw(figure, parts, amounts, panels), "table")
    return report


def _judge(
    report: _report.Report, part: str, fit: fitting.Fit, confidence: float, args: argparse.Namespace
) -> dict[str, list[Any]]:
    """Add a fit's parameters and tests to the report, and return the parameters as columns."""
    names, summary = list(map(_families.spelled, fit.parameters)), report.summary[part]
    frame = fit.to_frame()
    summary |= {"bic": fit.bic, "log_likelihood": fit.log_likelihood, "n": fit.n}
    if args.bootstrap:
        frame = fit.bootstrap(args.bootstrap, args.seed).to_frame(confidence)
        frame = frame[["estimate", "standard_error", "lower", "upper"]]
        summary["bootstrap"] = {
            "replicates": args.bootstrap,
            "confidence": confidence,
            "seed": args.seed,
            **{k: dict(zip(names, frame[k], strict=True)) for k in frame.columns[1:]},
        }
    share = percent(confidence)
    headings = ["Estimate", "Std. error", f"{share} from", "to"]
    columns = {f"{part.capitalize()} parameter": names}
    for heading, name in zip(headings, frame, strict=False):
        columns[heading] = list(map(amount, frame[name]))
    report.blocks.append(_report.grid(columns, text_first=True))
    if args.gof:
        tests = fit.gof(args.gof, seed=args.seed)
        summary["gof"] = {
            name: {"statistic": getattr(tests, name), "p_value": p}
            for name, p in tests.p_values.items()
        }
        found = tests.to_frame()
        columns = {
            f"{part.capitalize()} test": list(found.index),
            "Statistic": list(map(amount, found["statistic"])),
            "p-value": [f"{p:.3g}" if p == p else "-" for p in found["p_value"]],
        }
        report.blocks.append(_report.grid(columns, text_first=True))
    return {"part": [part] * len(names), "parameter": names, **frame.to_dict("list")}


def _draw(figure: Figure, parts: dict[str, _model.Part], amounts: Array, panels: list[str]) -> None:
    """Draw the chosen panels of each fit, and then those of the tail, two in a row."""
    wanted = [(part, kind) for part in parts.values() for kind in panels if kind in fitting.KINDS]
    tails = [_TAIL_PANELS[kind] for kind in panels if kind in _TAIL_PANELS]
    total = len(wanted) + len(tails)
    rows = (total + 1) // 2
    figure.set_figheight(4 * rows)
    axes = (figure.add_subplot(rows, min(total, 2), i + 1) for i in range(total))
    for part, kind in wanted:
        part.fits[0].plot(next(axes), kind=kind, others=part.fits[1:_DRAWN])
    for plot in tails:
        plot(amounts, next(axes))
