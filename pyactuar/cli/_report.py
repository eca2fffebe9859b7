"""What a command has to show: a summary as text and as data, a table, and a picture."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from pyactuar import results
from pyactuar._core import collected_warnings
from pyactuar.cli import _output

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from pyactuar._core import Array
    from pyactuar.results import LatticeDistribution

_PLOT_POINTS = 2000


@dataclass
class Report:
    """The parts of an answer. The table and the picture are made only on request."""

    summary: dict[str, Any] = field(default_factory=dict)
    facts: list[tuple[str, str]] = field(default_factory=list)
    blocks: list[str] = field(default_factory=list)
    files: dict[str, _output.Writer] = field(default_factory=dict)

    def text(self) -> str:
        """Return the summary for a reader."""
        width = max(len(name) for name, _ in self.facts) + 2
        facts = "\n".join(name.ljust(width) + printable(value) for name, value in self.facts)
        return "\n\n".join([facts, *self.blocks])

    def add_files(
        self,
        args: argparse.Namespace,
        table: Callable[[], _output.Columns],
        draw: Callable[[Figure], None],
        key: str = "distribution",
    ) -> None:
        """Queue the files of --output and --plot. A JSON file has the table under ``key``."""
        columns = table() if args.output else {}
        for name in args.output:
            if _output.suffix(name) == ".csv":
                self.files[name] = _output.csv_writer(columns)
            else:
                self.files[name] = _output.json_writer({**self.summary, key: columns})
        if args.plot is not None:
            self.files[args.plot] = lambda file: _picture(draw, file, _output.suffix(args.plot))


def _picture(draw: Callable[[Figure], None], file: IO[bytes], suffix: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4), dpi=120, layout="constrained")
    draw(figure)
    figure.savefig(file, format=suffix[1:])


def printable(text: str) -> str:
    """Replace the control characters that a file's text could send to the terminal."""
    return "".join(c if c.isprintable() else " " for c in text)


def amounts(values: Sequence[float]) -> list[str]:
    """Format a column with one number of decimals, which gives six digits to its largest value."""
    top = max((abs(v) for v in values if math.isfinite(v)), default=0.0)
    decimals = max(5 - math.floor(math.log10(top)), 0) if top else 0
    while decimals and all(round(v, decimals - 1) == round(v, 12) for v in values if v == v):
        decimals -= 1
    style = ".5e" if top and not 1e-6 < top < 1e15 else f",.{decimals}f"
    return [
        format(v, style) if math.isfinite(v) else "-" if math.isnan(v) else "infinite"
        for v in values
    ]


def amount(value: float) -> str:
    """Format one amount."""
    return amounts([value])[0]


def percent(level: float) -> str:
    """Format a level."""
    return f"{100 * level:.12g}%"


def grid(columns: Mapping[str, Sequence[str]], text_first: bool = False) -> str:
    """Lay out columns of text under their headings, flush right but for a first of names."""
    lines = []
    cells = [[name, *map(printable, column)] for name, column in columns.items()]
    for i, column in enumerate(cells):
        width = max(map(len, column))
        lines.append([c.ljust(width) if text_first and not i else c.rjust(width) for c in column])
    return "\n".join("   ".join(row).rstrip() for row in zip(*lines, strict=True))


def add_distribution(report: Report, loss: LatticeDistribution, args: argparse.Namespace) -> None:
    """Add the grid, the moments and the risk measures of a loss, each with its error."""
    planned = isinstance(loss, results.ModelDistribution)
    moments = {"mean": loss.mean(), "std": loss.std(), "skewness": loss.skewness()}
    var, shortfall = results.risk(loss, np.array(args.levels))
    if args.output:
        loss.probabilities  # noqa: B018  (a table that leaves out too much must warn)
    if args.output or args.json or not planned:
        with collected_warnings():
            nodes, missing = loss.probabilities.size, loss.missing_mass
        report.summary |= {"step": loss.step, "nodes": nodes, "missing_mass": missing}
    names = "level", "var", "var_error", "expected_shortfall", "expected_shortfall_error"
    rows = zip(args.levels, *var, *shortfall, strict=True)
    report.summary |= {
        "rtol": args.rtol if planned else None,
        **moments,
        "risk": [dict(zip(names, row, strict=True)) for row in rows],
    }
    if planned:
        lattice = f"chosen for each answer, for a relative error of at most {args.rtol:g}"
    else:
        lattice = f"step {loss.step:.10g}, {nodes:,} nodes, missing mass {missing:.1e}"
    report.facts += [
        ("Grid", lattice),
        ("Mean", amount(moments["mean"])),
        ("Std. dev.", amount(moments["std"])),
        ("Skewness", amount(round(moments["skewness"], 3))),
    ]
    digits = max(6, 2 - math.floor(math.log10(args.rtol)))
    table = {
        "Level": [percent(q) for q in args.levels],
        "VaR": _with_errors(*var, digits if planned else None),
        "Expected shortfall": _with_errors(*shortfall, digits if planned else None),
    }
    report.blocks.append(grid(table))


def _with_errors(values: Array, errors: Array, digits: int | None) -> list[str]:
    """Format a column of figures, each followed by its error unless all are exact.

    Without ``digits`` the figures are those of a given lattice, and are not rounded to the error.
    """
    pairs = list(zip(values.tolist(), errors.tolist(), strict=True))
    if digits is None:
        figures = amounts(values.tolist())
        offs = [_rounded_up(error) if math.isfinite(value) else "" for value, error in pairs]
    else:
        texts = [results.with_error(value, error, digits) for value, error in pairs]
        figures, offs = [text for text, _ in texts], [off for _, off in texts]
    if set(offs) <= {"", "0"}:
        return figures
    width = max(map(len, offs)) + 3
    return [x + (off and f" ± {off}").ljust(width) for x, off in zip(figures, offs, strict=True)]


def _rounded_up(error: float) -> str:
    """Format an error to one digit."""
    if not 0 < error < math.inf:
        return "0" if error == 0 else "unknown"
    unit = 10.0 ** math.floor(math.log10(error))
    return amount(float(f"{math.ceil(error / unit) * unit:.1e}"))


def add_distribution_files(
    report: Report, args: argparse.Namespace, loss: LatticeDistribution
) -> None:
    """Queue the table and the picture of a loss."""

    def table() -> _output.Columns:
        return {name: column.to_numpy() for name, column in loss.to_frame().items()}

    report.add_files(args, table, lambda figure: _draw(figure, loss, report.summary["risk"]))


def _draw(figure: Figure, loss: LatticeDistribution, risk: list[dict[str, float]]) -> None:
    """Draw the body as a cdf, and the tail on a logarithmic axis with the highest VaR marked."""
    body, tail = figure.subplots(1, 2)
    known = [row for row in risk if math.isfinite(row["var"])]
    top = max(known, key=lambda row: row["level"], default=None)
    reach = 1 - (1 - top["level"]) / 10 if top else 1 - 1e-6
    for ax, level, curve in (body, 0.999, loss.cdf), (tail, reach, loss.sf):
        x = _amounts_up_to(loss, level)
        with collected_warnings():  # a picture needs fewer digits than rtol
            y = curve(x)
        ax.plot(x, np.where(y > 0, y, np.nan) if ax is tail else y, drawstyle="steps-post")
        ax.set_xlabel("Aggregate loss x")
        ax.grid(alpha=0.3)
        tidy_amounts(ax)
    body.set(title="Distribution function", ylabel="P(S ≤ x)", ylim=(0, 1.02))
    tail.set(title="Tail", ylabel="P(S > x)")
    if (y > 0).any():
        tail.set_yscale("log")
    if top:
        label = (
            f"VaR {percent(top['level'])}: {results.with_error(top['var'], top['var_error'])[0]}"
        )
        tail.axvline(top["var"], color="C3", linestyle="--", linewidth=1, label=label)
        tail.legend(loc="lower left")


def _amounts_up_to(loss: LatticeDistribution, level: float) -> Array:
    """Return the amounts at which to draw a loss, from where it starts to one of its quantiles."""
    if isinstance(loss, results.ModelDistribution):
        with collected_warnings():
            high = loss.ppf(level) or loss.isf(loss.sf(0) / 10)  # a rare loss: the years with one
            low = loss.ppf(1e-6)
        return np.linspace(low if low > high / 4 else 0.0, 1.01 * high or 1.0, _PLOT_POINTS)
    mass = np.cumsum(loss.probabilities)
    first, last = np.minimum(mass.searchsorted([1e-6, level]) + 1, mass.size - 1)
    return loss.knots[np.unique(np.linspace(max(first - 2, 0), last, _PLOT_POINTS).astype(int))]


def tidy_amounts(ax: Any) -> None:
    """Label the horizontal axis with a few whole amounts, not with a shared power of ten."""
    ax.locator_params(axis="x", nbins=5)
    ax.xaxis.set_major_formatter("{x:,.12g}")
