"""What a command has to show: a summary as text and as data, a table, and a picture."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from pyactuar import io, results
from pyactuar._core import amount, amounts, collected_warnings, percent
from pyactuar._core.blocks import Text
from pyactuar.cli import _output

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from pyactuar._core import Array
    from pyactuar.results import LatticeDistribution


@dataclass
class Run:
    """The words of the command, and what it has said so far. It is ``args.run``."""

    words: Sequence[str]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass
class Report:
    """The parts of an answer. The table and the picture are made only on request."""

    summary: dict[str, Any] = field(default_factory=dict)
    facts: list[tuple[str, str]] = field(default_factory=list)
    blocks: list[str] = field(default_factory=list)
    files: dict[str, io.Writer] = field(default_factory=dict)
    contents: dict[str, Any] = field(default_factory=dict)  # more fields of `io.Contents`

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
        columns = table() if _tables(args) else {}
        for name in _tables(args):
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
    if _tables(args):
        loss.probabilities  # noqa: B018  (a table that leaves out too much must warn)
    if _tables(args) or args.json or not planned:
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
        lattice = f"step {loss.step:.10g}, {nodes:,} knots, missing mass {missing:.1e}"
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
    report: Report, args: argparse.Namespace, loss: LatticeDistribution, title: str
) -> None:
    """Queue the table, the picture and the reports of a loss."""

    def table() -> _output.Columns:
        return {name: column.to_numpy() for name, column in loss.to_frame().items()}

    def draw(figure: Figure) -> None:
        body, tail = figure.subplots(1, 2)
        io.draw_cdf(body, loss)
        risk = report.summary["risk"]
        io.draw_tail(tail, loss, [(row["level"], row["var"], row["var_error"]) for row in risk])

    report.add_files(args, table, draw)
    if names := [name for name in args.output if name not in _tables(args)]:
        source = getattr(args, "file", None) or getattr(args, "claims", None)
        recipe = [Text(io.command_line(["pyactuar", *args.run.words]), "code")]
        if source == "-":
            recipe.append(Text("Give it the same file on standard input.", "remark"))
        contents = io.Contents(
            title,
            loss,
            args.levels,
            recipe,
            digest=source and io.fingerprint(source),
            notes=args.run.notes,
            warnings=args.run.warnings,
            **report.contents,
        )
        document = io.loss_document(contents, names)
        report.files |= {name: io.report_writer(document, name) for name in names}


def _tables(args: argparse.Namespace) -> list[str]:
    """Return the files of --output that are not reports."""
    return [name for name in args.output if _output.suffix(name) in _output.TABLES]
