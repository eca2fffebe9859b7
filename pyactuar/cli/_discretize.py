"""``pyactuar discretize``: a severity as masses on a grid, by R's rules."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core import Array, amount, amounts
from pyactuar.actuar import discretize
from pyactuar.cli import _families, _model, _options, _reading, _report
from pyactuar.cli._options import Parser, number
from pyactuar.io import tidy_amounts
from pyactuar.severities import METHODS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HELP = "a severity as masses on a grid, as R's discretize gives them"
USAGE = "[--severity FAMILY ...] [--claims FILE] --to TO [options]"
DESCRIPTION = """\
Put a severity on the grid FROM, FROM + STEP, ..., TO. As in R, the mass at or
below FROM and the mass above TO are left out; the summary says how much that is.

examples:
  pyactuar discretize --severity gamma shape=2 rate=1 --to 22 --step 0.5 --method unbiased
  pyactuar discretize --claims claims.csv --severity lognormal --to 1e6 --step 100 -o fx.csv"""

_SHOWN = 12  # rows printed


def configure(parser: Parser) -> None:
    """Add the flags."""
    model = parser.add_argument_group("severity and grid")
    _model.add_severity(model)
    model.add_argument(
        "--from", dest="start", type=number(), default=0.0, metavar="FROM", help="default: 0"
    )
    model.add_argument("--to", type=number(), required=True, help="the end of the grid")
    model.add_argument("--step", type=number(above=0), default=1.0, help="default: 1")
    model.add_argument("--method", choices=METHODS, default="upper", help="default: upper, as in R")
    _model.add_claims(parser)
    _reading.add_claims(parser)
    _options.add_output(parser, "the masses", levels=False)
    parser.epilog = _families.catalogue("--severity")


def run(args: argparse.Namespace) -> _report.Report:
    """Compute the answer."""
    _options.check_output(args, args.claims)
    report = _report.Report()
    severity = _model.severity_alone(args, report)
    masses = discretize(severity, args.start, args.to, args.step, args.method)
    x = args.start + args.step * np.arange(masses.size)
    missing, mean = max(1.0 - float(masses.sum()), 0.0), float(x @ masses)
    report.summary |= {
        "method": args.method,
        "step": args.step,
        "nodes": masses.size,
        "missing_mass": missing,
        "mean": mean,
        "exact_mean": severity.mean(),
    }
    report.facts += [
        ("Method", args.method),
        ("Grid", f"step {args.step:.10g}, {masses.size:,} knots, missing mass {missing:.1e}"),
        ("Mean", f"{amount(mean)} (exact: {amount(severity.mean())})"),
    ]
    shown = _SHOWN if masses.size > 2 * _SHOWN else masses.size
    table = _report.grid(
        {"x": amounts(x[:shown].tolist()), "pmf": [f"{p:.6e}" for p in masses[:shown]]}
    )
    more = f"\n... and {masses.size - shown:,} more: --output writes them all."
    report.blocks.append(table + (more if shown < masses.size else ""))
    report.add_files(
        args,
        lambda: {"x": x, "pmf": masses, "cdf": np.cumsum(masses)},
        lambda figure: _draw(figure, x, masses, severity, args.method),
    )
    return report


def _draw(figure: Figure, x: Array, masses: Array, severity: Any, method: str) -> None:
    total = np.cumsum(masses)
    end = int(total.searchsorted(0.999 * total[-1])) + 2
    ax = figure.subplots()
    fine = np.linspace(x[0], x[:end][-1], 1000)
    ax.plot(fine, severity.cdf(fine), color="0.3", linewidth=1, label="exact")
    ax.plot(x[:end], total[:end], drawstyle="steps-post", label=method)
    ax.set(xlabel="Claim size x", ylabel="P(X ≤ x)", title="Distribution function")
    ax.grid(alpha=0.3)
    ax.legend(loc="lower right")
    tidy_amounts(ax)
