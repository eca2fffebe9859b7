"""The count and the severity of a command: as they were typed, or fitted to a claims file."""

from __future__ import annotations

import argparse
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar import counts, severities
from pyactuar.cli import _families, _reading, _report
from pyactuar.cli._families import EMPIRICAL, Spec, spelled
from pyactuar.cli._messages import UserError
from pyactuar.cli._options import Parser, number
from pyactuar.cli._report import Report
from pyactuar.fitting import _counts, _fit, _severities

if TYPE_CHECKING:
    import pandas as pd

# Not the binomial: a few similar years would put a ceiling on the number of claims.
_COUNTS = ("poisson", "negative binomial")
_SHOWN = 5  # rows of a comparison printed


def add_count(group: Any) -> None:
    """Add --count."""
    group.add_argument(
        "--count",
        nargs="+",
        metavar=("FAMILY", "NAME=VALUE"),
        help="the number of claims in a year, as: poisson lambda=100",
    )


def add_severity(group: Any) -> None:
    """Add --severity."""
    group.add_argument(
        "--severity",
        nargs="+",
        metavar=("FAMILY", "NAME=VALUE"),
        help="the size of a claim, as: gamma shape=2 scale=500",
    )


def add_claims(parser: Parser) -> None:
    """Add the flags of fitting."""
    group = parser.add_argument_group(
        "fitting", "With --claims, a family that is left out is chosen by AIC, and\n"
        "parameters that are left out are fitted by maximum likelihood.",
    )  # fmt: skip
    group.add_argument(
        "--claims",
        metavar="FILE",
        help=f"one amount a row, and perhaps its year or date: {_reading.FORMATS}",
    )
    group.add_argument(
        "--threshold",
        type=number(above=0),
        metavar="AMOUNT",
        help="smaller claims are not in the file, and are left out of the model too",
    )
    group.add_argument(
        "--cap",
        type=number(above=0),
        metavar="AMOUNT",
        help="a claim that reaches this in the file may have been larger",
    )


def count_and_severity(args: argparse.Namespace, report: Report) -> tuple[Any, Any]:
    """Return both parts of the model, and describe them in the report."""
    count = args.count and _families.parse("--count", args.count)
    severity = args.severity and _families.parse("--severity", args.severity)
    claims = _read(args, report, for_count=not _is_complete(count))
    if claims is not None and _is_complete(count) and _is_complete(severity):
        raise UserError(
            "--count and --severity leave nothing to fit to --claims: leave out the parameters "
            "to be fitted, or the file."
        )
    return _count(count, claims, args, report), _severity(severity, claims, args, report)


def severity_alone(args: argparse.Namespace, report: Report) -> Any:
    """Return the severity, and describe it in the report."""
    severity = args.severity and _families.parse("--severity", args.severity)
    if args.claims is not None and _is_complete(severity):
        raise UserError("--severity leaves nothing to fit to --claims: leave out its parameters.")
    return _severity(severity, _read(args, report, for_count=False), args, report)


def _read(args: argparse.Namespace, report: Report, for_count: bool) -> pd.DataFrame | None:
    claims = _reading.claims(args, for_count)
    if claims is not None:
        n, total = len(claims), math.fsum(claims["amount"].to_numpy())
        report.summary["claims"] = {"number": n, "total": total}
        column, shown = claims.attrs["column"], _report.amount(total)
        report.facts.append(("Claims", f"{n:,} in column {column}, adding to {shown}"))
    return claims


def _fitted_parameters(spec: Spec) -> list[str]:
    """Return the parameters that a fit of this family has: none if it cannot be fitted."""
    domains = (_counts if spec.flag == "--count" else _severities).DOMAINS
    return list(domains.get(spec.name, ()))


def _is_complete(spec: Spec | None) -> bool:
    """Tell whether nothing is left to fit."""
    if spec is None or spec.name == EMPIRICAL or _families.lacking(spec):
        return False
    return len(spec.parameters) >= max(len(_fitted_parameters(spec)), 1)


def _held(spec: Spec) -> dict[str, float]:
    """Return the parameters to hold fixed in a fit."""
    known = _fitted_parameters(spec)
    if not known:
        raise UserError(f"{spec.flag} {spec} cannot be fitted: give all its parameters.")
    fixed = {}
    for label, value in spec.parameters.items():
        if label not in known and label in ("rate", "dispersion") and value > 0:
            label, value = "scale" if label == "rate" else "shape", 1 / value
        if label not in known:
            raise UserError(
                f"{spec.flag} {spec}: {label} cannot be held fixed in a fit, whose parameters are "
                f"{', '.join(map(spelled, known))}."
            )
        fixed[label] = value
    return fixed


def _count(
    spec: Spec | None, claims: pd.DataFrame | None, args: argparse.Namespace, report: Report
) -> Any:
    if spec and (claims is None or _is_complete(spec)):
        count = _families.build(spec)
        _describe(report, "count", spec.name, spec.parameters)
        return count
    if claims is None:
        raise UserError("Give --count, as in --count poisson lambda=100, or --claims FILE.")
    if "numbers" not in claims.attrs:
        length = claims.attrs.get("length")
        if length is None or (spec and str(spec) != "poisson"):
            if args.observed and "date" in claims:
                raise UserError(
                    f"--count {spec} is fitted to whole years, and --observed is {length:.4g}: "
                    "give a whole number of years, or --count poisson."
                )
            raise UserError(
                f"Fitting the count needs the year of each claim in {claims.attrs['source']}: "
                "give --column year=NAME; or the number of --years, for a Poisson count; or "
                "--count with its parameters."
            )
        mean = len(claims) / length
        _describe(report, "count", "poisson", {"lambda": mean}, f"over {length:g} years")
        return counts.Poisson(mean)

    first = min(claims.attrs["numbers"])
    numbers = np.array(list(claims.attrs["numbers"].values()), dtype=float)
    report.summary["claims"] |= {"first_year": first, "yearly_numbers": numbers.astype(int)}
    source = f"to the years {first} to {first + numbers.size - 1}"
    if spec:
        fit = _fit.fit_count(numbers, spec.name, fixed=_held(spec))
    else:
        fit = _best(_fit.compare_counts(numbers, _COUNTS), "count", report)
    _describe_fit(report, "count", fit, source)
    return fit.distribution


def _severity(
    spec: Spec | None, claims: pd.DataFrame | None, args: argparse.Namespace, report: Report
) -> Any:
    if spec and spec.name != EMPIRICAL and (claims is None or _is_complete(spec)):
        if args.threshold or args.cap:
            raise UserError(f"--threshold and --cap are for fitting, but {spec} is complete.")
        severity = _families.build(spec)
        _describe(report, "severity", spec.name, severity.parameters)
        return severity
    if claims is None:
        wanted = "" if spec else "--severity, as in --severity gamma shape=2 scale=500, or "
        raise UserError(f"Give {wanted}--claims FILE.")

    x, smallest = claims["amount"].to_numpy(), claims.attrs["smallest"]
    low, high = args.threshold or 0.0, args.cap or math.inf
    if high <= low:
        raise UserError(f"--cap {high:g} is not above --threshold {low:g}: both are whole losses.")
    if x.min() < low:
        raise UserError(
            f"{smallest} is below --threshold {low:g}: give losses from the ground up, or leave "
            "out the smaller ones with --where."
        )
    if spec and spec.name == EMPIRICAL:
        if args.cap:
            raise UserError("--severity empirical cannot look past --cap: choose a family.")
        _describe(report, "severity", EMPIRICAL, {})
        return severities.Empirical(x)
    if nil := int((x == 0).sum()):
        raise UserError(
            f"{smallest} cannot come from a fitted severity: give --skip-nil to leave out the "
            f"{nil:,} nil claim{'s' * (nil > 1)}, or use --severity empirical."
        )
    if (x >= high).all():
        raise UserError(f"--cap {high:g} is reached by every claim, so nothing can be fitted.")
    if spec:
        fit = _fit.fit_severity(x, spec.name, deductible=low, limit=high, fixed=_held(spec))
    elif x.min() == x.max():
        raise UserError(
            f"{claims.attrs['source']} has only one distinct amount: use --severity empirical."
        )
    else:
        fit = _best(_fit.compare_severities(x, deductible=low, limit=high), "severity", report)
    _describe_fit(report, "severity", fit, f"above {_report.amount(low)}" if low else "")
    if low:
        report.summary["severity"]["threshold"] = low
        return fit.distribution.coverage(deductible=low, franchise=True)
    return fit.distribution


def _best(table: pd.DataFrame, part: str, report: Report) -> _fit.Fit:
    """Report a comparison, and return its first fit."""
    fits = list(table["fit"])
    names = [spelled(fit.family) for fit in fits]
    report.summary[f"{part}_comparison"] = [
        {"family": name, "aic": fit.aic, "status": fit.status}
        for name, fit in zip(names, fits, strict=True)
    ]
    shown = fits[:_SHOWN]
    columns = {
        f"{part.capitalize()} family": names[:_SHOWN],
        "AIC": [f"{fit.aic:,.1f}" for fit in shown],
        "Above best": [f"{fit.aic - fits[0].aic:,.1f}" for fit in shown],
        "": ["" if fit.converged else fit.status for fit in shown],
    }
    report.blocks.append(_report.grid(columns, text_first=True))
    return fits[0]


def _describe_fit(report: Report, part: str, fit: _fit.Fit, source: str) -> None:
    _describe(report, part, fit.family, fit.parameters, source)
    errors = {spelled(name): value for name, value in fit.standard_errors.items()}
    report.summary[part] |= {"standard_errors": errors, "aic": fit.aic, "status": fit.status}


def _describe(
    report: Report, part: str, name: str, parameters: dict[str, float], fitted: str | None = None
) -> None:
    report.summary[part] = {
        "family": spelled(name),
        "parameters": {spelled(label): value for label, value in parameters.items()},
        "fitted": fitted is not None,
    }
    text = _families.describe(name, parameters, 10 if fitted is None else 6)
    how = "" if fitted is None else f" (fitted {fitted}".rstrip() + ")"
    report.facts.append((part.capitalize(), text + how))
