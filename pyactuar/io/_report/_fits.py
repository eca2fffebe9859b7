"""The section on a fit: its parameters, the families it was compared with, and its pictures."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

from pyactuar import fitting
from pyactuar._core import amount
from pyactuar._core.blocks import Cell, Number, Table, Text
from pyactuar.counts import Count
from pyactuar.io._report._document import Block, Section, picture

_DRAWN = 3  # fits of a comparison in one picture
_PICTURES = {
    "density": "density beside a histogram of the data",
    "cdf": "distribution function beside that of the data",
    "qq": "quantiles against those of the data",
    "pp": "probabilities against those of the data",
}


def fit_sections(groups: Sequence[Sequence[fitting.Fit]]) -> list[Section]:
    """Return a section for each group of fits to the same data. The first of a group was used."""
    sections: list[Section] = []
    for fits in groups:
        title = "Count fit" if isinstance(fits[0].distribution, Count) else "Severity fit"
        earlier = sum(section.title.startswith(title) for section in sections)
        sections.append(Section(title + f" {earlier + 1}" * (earlier > 0), _blocks(fits)))
    return sections


def _blocks(fits: Sequence[fitting.Fit]) -> list[Block]:
    fit = fits[0]
    rows = [
        ("lambda" if name == "lam" else name, value, _standard_error(fit.standard_errors[name]))
        for name, value in fit.parameters.items()
    ]
    facts: list[tuple[str, Cell]] = [
        ("Family", fit.family),
        ("Method", fitting.METHODS[fit.method]),
        ("Observations", fit.n),
        ("Log-likelihood", _one_decimal(fit.log_likelihood)),
        ("AIC", _one_decimal(fit.aic)),
        ("BIC", _one_decimal(fit.bic)),
        ("Status", fit.status),
    ]
    blocks: list[Block] = [Table(rows, ["Parameter", "Estimate", "Standard error"]), Table(facts)]
    if len(fits) > 1:
        ranks = [
            (other.family, _one_decimal(other.aic), _one_decimal(other.aic - fit.aic), other.status)
            for other in fits
        ]
        blocks += [
            Text("Families compared", "heading"),
            Table(ranks, ["Family", "AIC", "Above best", "Status"]),
        ]
    if fit.source is not None and fit.n > 1:
        # A few yearly numbers say little in a picture of quantiles.
        kinds = ("density", "cdf") if isinstance(fit.distribution, Count) else fitting.KINDS
        blocks += [
            picture(f"The fitted {_PICTURES[kind]}", partial(_draw, fits, kind)) for kind in kinds
        ]
    return blocks


def _draw(fits: Sequence[fitting.Fit], kind: str, ax: Any) -> None:
    """Draw the fit, and beside its density those of its nearest rivals."""
    fit, xlim = fits[0], None
    others = [other for other in fits[1:_DRAWN] if other.converged and kind == "density"]
    if isinstance(fit.distribution, Count):
        ax.locator_params(axis="x", nbins=6, integer=True)
        if not (data := fitting.problem_of(fit).data).exposed:
            low, high = fit.distribution.interval(0.98)
            xlim = min(low, data.values[0]) - 0.5, max(high, data.values[-1]) + 0.5
    fit.plot(ax, kind=kind, others=others, xlim=xlim)


def _standard_error(value: float) -> Number | str:
    if value == 0:
        return "fixed"
    return Number(value, amount(value, 3) if math.isfinite(value) else "unknown")


def _one_decimal(value: float) -> Number:
    return Number(value, f"{value:,.1f}" if math.isfinite(value) else amount(value))
