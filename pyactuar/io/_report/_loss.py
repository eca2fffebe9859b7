"""The report on a loss."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import results
from pyactuar._core import Array, amount, collected_warnings, percent, warn, working
from pyactuar._core.blocks import Number, Table, Text, level
from pyactuar.fitting import Fit
from pyactuar.io._messages import plural
from pyactuar.io._report import _inputs
from pyactuar.io._report._document import Block, Document, Form, Section, picture
from pyactuar.io._report._fits import fit_sections
from pyactuar.io._report._formats import form_of
from pyactuar.io._report._origin import versions
from pyactuar.io._report._parts import part_sections
from pyactuar.io._report._pictures import draw_cdf, draw_tail

if TYPE_CHECKING:
    import pandas as pd

LEVELS = (0.5, 0.9, 0.95, 0.99, 0.995)
_MOST_KNOTS = 5000  # that the workbook lists
_ROUND_AMOUNTS = 200

_MEASURES = (
    "The value at risk (VaR) is the loss that is not exceeded with the probability of its level. "
    "The expected shortfall (ES) is the mean of the worst outcomes beyond that level. "
)
_UNCERTAIN = " It says nothing about how well the model describes the real losses."


@dataclass
class Contents:
    """What a report on a loss tells of."""

    title: str
    loss: results.Distribution
    levels: Sequence[float]
    recipe: Sequence[Block]  # the command or the code
    model: Any = None  # a portfolio or lines, whose shortfall can be split
    parts: Any = None  # what `shortfall_parts` returned, if it has been called
    data: pd.DataFrame | None = None
    digest: str | None = None
    fits: Sequence[Sequence[Fit]] = ()
    intervals: pd.DataFrame | None = None
    notes: Sequence[str] = ()
    # Read last, so a list that the caller fills with each warning will be complete.
    warnings: Sequence[str] | None = None


@working("Writing the report")
def loss_document(contents: Contents, files: Iterable[str]) -> Document:
    """Return the report for these files. The warnings of its figures are given, and also listed."""
    loss, data, forms = contents.loss, contents.data, set(map(form_of, files))
    with collected_warnings() as caught:
        risk = _risk_measures(contents)
        rest = [
            _inputs.inputs(loss, data, contents.digest),
            _inputs.rows_skipped(data, contents.notes),
            *fit_sections(contents.fits),
            *_details(contents, forms),
        ]
    for warning in {str(warning): warning for warning in caught}.values():
        warn(str(warning), type(warning))
    said = contents.warnings
    if said is None:
        said = [*_earlier_warnings(contents), *map(str, caught)]
    warnings = [Text(text, "warning") for text in dict.fromkeys(said)]
    source = data.attrs.get("source") if data is not None else None
    lead = [Text(f"Computed by pyactuar{f' from {source}' if source else ''}.", "remark")]
    if warnings:
        lead.append(Text(f"This report has {plural(len(warnings), 'warning')}.", "warning"))
        risk.append(Text(f"See the {plural(len(warnings), 'warning')} too.", "remark"))
    sections = [
        Section("Risk measures", risk),
        Section("Warnings", warnings or [Text("There were none.")]),
        *rest,
        Section("Versions", [versions()]),
        Section("Command", contents.recipe),
    ]
    return Document(contents.title, lead, sections)


def _details(contents: Contents, forms: set[Form]) -> list[Section]:
    sections = []
    if contents.model is not None:
        top = max(contents.levels)
        sections += part_sections(contents.model, contents.loss, top, contents.parts, forms)
    if "workbook" in forms:
        sections.append(Section("Distribution", _distribution(contents), "workbook"))
    return sections


def _earlier_warnings(contents: Contents) -> list[str]:
    """Return what the data, the fits and the loss still know of the warnings that they gave."""
    said = [] if contents.data is None else list(contents.data.attrs.get("warnings", ()))
    said += [fits[0].message for fits in contents.fits if fits[0].message]
    if missing := results.left_out(contents.loss):
        said.append(f"The distribution is incomplete: a probability of {missing:.3g} is missing.")
    return said


def _risk_measures(contents: Contents) -> list[Block]:
    loss, q = contents.loss, np.array(contents.levels, dtype=float)
    rtol = getattr(loss, "rtol", None)
    digits = max(6, 2 - math.floor(math.log10(rtol))) if rtol else 6
    quantile, shortfall = results.risk(loss, q)
    rows = [
        (level(at), results.cell(a, b, digits), results.cell(c, d, digits))
        for at, a, b, c, d in zip(q.tolist(), *quantile, *shortfall, strict=True)
    ]
    names = "Mean", "Standard deviation", "Skewness"
    moments = [
        (name, results.cell(value, error, 3 if name == "Skewness" else digits))
        for name, value, error in zip(names, *results.moments(loss), strict=True)
    ]
    blocks: list[Block] = [
        Table(rows, ["Level", "VaR", "Expected shortfall"]),
        Table(moments, ["Moment", "Value"]),
        Text(_MEASURES + _meaning_of_errors(loss, quantile.error), "remark"),
    ]
    if contents.intervals is not None:
        blocks += _intervals(contents.intervals)
    marks = list(zip(q.tolist(), *quantile, strict=True))
    return [
        *blocks,
        picture("The distribution function of the loss", partial(draw_cdf, loss=loss)),
        picture("The tail of the loss", partial(draw_tail, loss=loss, quantiles=marks)),
    ]


def _meaning_of_errors(loss: results.Distribution, errors: Array) -> str:
    if isinstance(loss, results.SimulatedDistribution):
        return "Each error is the standard error of the simulation." + _UNCERTAIN
    if np.isnan(errors).all():
        return "How far these figures are from those of the model is not known."
    meaning = "An error says how far the computed figure may be from that of the model"
    if not hasattr(loss, "rtol") and isinstance(loss, results.LatticeDistribution):
        size = f"a step of {loss.step:.10g} and {loss.knots.size:,} knots"
        meaning += f", mostly because of the given lattice, which has {size}"
    if hasattr(loss, "rtol") or isinstance(loss, results.LatticeDistribution):
        return f"{meaning}.{_UNCERTAIN} A figure without an error is only rounded."
    return f"{meaning}.{_UNCERTAIN} The moments are those of the lattice or the sample."


def _intervals(table: pd.DataFrame) -> list[Block]:
    """Return the intervals of `compound_interval`, to the three digits that they deserve."""

    def rough(x: float) -> Number:
        return Number(x, amount(float(f"{x:.3g}"), 3))

    names = {"VaR": "VaR", "expected_shortfall": "Expected shortfall"}
    rows = [
        (names[measure], level(at), rough(lower), rough(upper))
        for (measure, at), lower, upper in table[["lower", "upper"]].itertuples()
    ]
    share, replicates = table.attrs.get("confidence"), table.attrs.get("replicates")
    what = f"the middle {percent(share)} of {replicates:,}" if share else "most of the"
    return [
        Text("Uncertainty of the fit", "heading"),
        Table(rows, ["Measure", "Level", "From", "To"]),
        Text(f"Each interval holds {what} refits. Its ends are rounded to three digits.", "remark"),
    ]


def _distribution(contents: Contents) -> list[Block]:
    """Return the knots of a short given lattice, or else the probabilities at round amounts."""
    loss, rtol = contents.loss, getattr(contents.loss, "rtol", None)
    if not rtol and isinstance(loss, results.DiscreteDistribution):
        x, size = loss.knots, loss.knots.size
        remark = "These are the probabilities of the given lattice or sample"
        if size > _MOST_KNOTS:
            x = x[:: -(-size // _MOST_KNOTS)]
            remark += f", at {x.size:,} of its {size:,} amounts"
    else:
        with collected_warnings():
            ends = loss.ppf([0.001, 0.5, 0.9, 0.999, *contents.levels])
        x = _round_amounts(ends[np.isfinite(ends)])
        remark = "These are the probabilities at round amounts"
        remark += f", with a relative error of at most {rtol:g} in value or amount" if rtol else ""
    style = f".{max(-math.floor(math.log10(rtol)), 2) if rtol else 6}g"
    rows = [
        (
            Number(at, amount(at, 10)),
            Number(lower, format(lower, style)),
            Number(upper, format(upper, style)),
        )
        for at, lower, upper in zip(
            x.tolist(), loss.cdf(x).tolist(), loss.sf(x).tolist(), strict=True
        )
    ]
    return [Table(rows, ["x", "P(S ≤ x)", "P(S > x)"]), Text(f"{remark}.", "remark")]


def _round_amounts(ends: Array) -> Array:
    """Return equally spaced, round amounts that cover some quantiles."""
    if not ends.size or (low := ends.min()) == (high := ends.max()):
        return ends[:1]
    least = (high - low) / _ROUND_AMOUNTS
    unit = 10.0 ** math.floor(math.log10(least))
    step = next(unit * k for k in (1, 2, 5, 10) if unit * k >= least)
    multiples = range(math.floor(low / step), math.ceil(high / step) + 1)
    return np.array([float(f"{k * step:.14g}") for k in multiples])
