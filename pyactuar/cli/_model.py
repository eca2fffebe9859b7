"""The count and the severity of a command: as they were typed, or fitted to a claims file."""

from __future__ import annotations

import argparse
import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyactuar import fitting, severities
from pyactuar._core import amount
from pyactuar.cli import _families, _reading, _report
from pyactuar.cli._families import EMPIRICAL, Spec, spelled
from pyactuar.cli._messages import UserError
from pyactuar.cli._options import Parser, number
from pyactuar.cli._report import Report

if TYPE_CHECKING:
    import pandas as pd

# Not the binomial: a few similar years would put a ceiling on the number of claims.
_COUNTS = ("poisson", "negative binomial")
_SHOWN = 5  # rows of a comparison printed


class Part(NamedTuple):
    """A count or a severity, and the fits that were tried for it, the chosen one first."""

    distribution: Any
    fits: tuple[fitting.Fit, ...] = ()


def add_count(group: Any, nargs: str = "+") -> None:
    """Add --count."""
    group.add_argument(
        "--count",
        nargs=nargs,
        metavar=("FAMILY", "NAME=VALUE"),
        help="the number of claims in a year, as: poisson lambda=100",
    )


def add_severity(group: Any, nargs: str = "+") -> None:
    """Add --severity."""
    group.add_argument(
        "--severity",
        nargs=nargs,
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
    group.add_argument(
        "--tail-from",
        type=number(above=0),
        metavar="AMOUNT",
        help="use the severity's family up to here, and a generalized Pareto tail above",
    )
    group.add_argument(
        "--fit-method",
        choices=fitting.METHODS,
        help="fit the severity by likelihood (default), moments, quantiles or minimum distance",
    )


def count_and_severity(args: argparse.Namespace, report: Report) -> tuple[Part, Part]:
    """Return both parts of the model, and describe them in the report."""
    count = args.count and _families.parse("--count", args.count)
    severity = args.severity and _families.parse("--severity", args.severity)
    claims = _read(args, report, for_count=not _is_complete(count))
    if claims is not None and _is_complete(count) and _is_complete(severity):
        raise UserError(
            "--count and --severity leave nothing to fit to --claims: leave out the parameters "
            "to be fitted, or the file."
        )
    if args.tail_from and severity and severity.name == "gpd":
        raise UserError(
            "--severity gpd with --tail-from describes only the large claims, and the count all "
            "of them: name a family for the smaller ones, or keep the large ones with --where and "
            "give --threshold."
        )
    return _count(count, claims, args, report), _severity(severity, claims, args, report)


def severity_alone(args: argparse.Namespace, report: Report) -> Any:
    """Return the severity, and describe it in the report."""
    severity = args.severity and _families.parse("--severity", args.severity)
    if args.claims is not None and _is_complete(severity):
        raise UserError("--severity leaves nothing to fit to --claims: leave out its parameters.")
    return _severity(severity, _read(args, report, for_count=False), args, report).distribution


def fitted_parts(args: argparse.Namespace, report: Report) -> tuple[dict[str, Part], Any]:
    """Return the fits that the flags name, by default the severity's, and the amounts."""
    given = {"count": args.count, "severity": args.severity}
    named = {part: words for part, words in given.items() if words is not None} or {"severity": []}
    specs = {k: _families.parse(f"--{k}", words) if words else None for k, words in named.items()}
    if args.claims is None:
        raise UserError("Give the claims to be fitted, with --claims FILE.")
    for spec in specs.values():
        if spec and (spec.name == EMPIRICAL or _is_complete(spec)):
            raise UserError(f"{spec.flag} {spec} leaves nothing to fit: give only a family.")
    if "severity" not in specs and (flag := _severity_flag(args)):
        raise UserError(f"{flag} is for fitting the severity: add --severity.")
    claims = _read(args, report, for_count="count" in specs)
    make = {"count": _count, "severity": _severity}
    assert claims is not None
    parts = {part: make[part](spec, claims, args, report) for part, spec in specs.items()}
    return parts, claims["amount"].to_numpy()


def _severity_flag(args: argparse.Namespace) -> str | None:
    """Return a flag that was given, of those that say how to fit the severity."""
    names = ("threshold", "cap", "tail_from", "fit_method")
    return next((f"--{name.replace('_', '-')}" for name in names if getattr(args, name)), None)


def recorded(severity: Any, threshold: float | None) -> Any:
    """Return the size of a claim that is in the file, from that of any loss."""
    return severity.coverage(deductible=threshold, franchise=True) if threshold else severity


def _read(args: argparse.Namespace, report: Report, for_count: bool) -> pd.DataFrame | None:
    claims = _reading.claims(args, for_count)
    if claims is not None:
        n, total = len(claims), math.fsum(claims["amount"].to_numpy())
        report.contents["data"] = claims
        report.summary["claims"] = {"number": n, "total": total}
        column, shown = claims.attrs["column"], amount(total)
        report.facts.append(("Claims", f"{n:,} in column {column}, adding to {shown}"))
    return claims


def _fitted_parameters(spec: Spec) -> list[str]:
    """Return the parameters that a fit of this family has: none if it cannot be fitted."""
    family = _families.fitted_family(spec.flag, spec.name)
    return list(family.domains) if family is not None and family.name == spec.name else []


def _is_complete(spec: Spec | None) -> bool:
    """Tell whether nothing is left to fit."""
    if spec is None or spec.name == EMPIRICAL or _families.lacking(spec):
        return False
    # A fit holds these where they are, if they are not given.
    held = {"threshold"}
    if _families.of_scipy(spec.name) and not _families.fitted_family(*spec[:2]).signed:
        held = {"loc"}
    needed = set(_fitted_parameters(spec)) - held
    return len(spec.parameters.keys() - held) >= max(len(needed), 1)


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
) -> Part:
    if spec and (claims is None or _is_complete(spec)):
        count = _families.build(spec)
        _describe(report, "count", spec.name, spec.parameters)
        return Part(count)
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
        fit = fitting.fit_count([len(claims)], exposure=length)
        _describe_fit(report, "count", fit, f"over {length:g} years")
        return Part(fit.distribution, (fit,))

    first = min(claims.attrs["numbers"])
    numbers = np.array(list(claims.attrs["numbers"].values()), dtype=float)
    report.summary["claims"] |= {"first_year": first, "yearly_numbers": numbers.astype(int)}
    source = f"to the years {first} to {first + numbers.size - 1}"
    if spec:
        fits = [fitting.fit_count(numbers, spec.name, fixed=_held(spec))]
    else:
        fits = _ranked(fitting.compare_counts(numbers, _COUNTS), "count", report)
    _describe_fit(report, "count", fits[0], source)
    return Part(fits[0].distribution, tuple(fits))


def _severity(
    spec: Spec | None, claims: pd.DataFrame | None, args: argparse.Namespace, report: Report
) -> Part:
    if spec and spec.name != EMPIRICAL and (claims is None or _is_complete(spec)):
        if flag := _severity_flag(args):
            raise UserError(f"{flag} is for fitting, but {spec} is complete.")
        severity = _families.build(spec)
        own = spec.parameters if _families.of_scipy(spec.name) else severity.parameters
        _describe(report, "severity", spec.name, own)
        return Part(severity)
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
        if args.tail_from or args.fit_method:
            raise UserError("--tail-from and --fit-method need a family, not --severity empirical.")
        _describe(report, "severity", EMPIRICAL, {})
        return Part(severities.Empirical(x))
    if nil := int((x == 0).sum()):
        raise UserError(
            f"{smallest} cannot come from a fitted severity: give --skip-nil to leave out the "
            f"{nil:,} nil claim{'s' * (nil > 1)}, or use --severity empirical."
        )
    if (x >= high).all():
        raise UserError(f"--cap {high:g} is reached by every claim, so nothing can be fitted.")
    terms: dict[str, Any] = {"deductible": low, "limit": high, "threshold": args.tail_from}
    if args.tail_from and not (spec and spec.name == "gpd"):
        terms["tail"] = "gpd"
    method = args.fit_method or "mle"
    if spec:
        fits = [fitting.fit_severity(x, spec.name, method=method, fixed=_held(spec), **terms)]
    elif method != "mle":
        raise UserError(f"--fit-method {method} cannot rank families: name one with --severity.")
    elif x.min() == x.max():
        raise UserError(
            f"{claims.attrs['source']} has only one distinct amount: use --severity empirical."
        )
    else:
        fits = _ranked(fitting.compare_severities(x, **terms), "severity", report)
    start = low if "tail" in terms else max(low, args.tail_from or 0.0)
    how = [f"above {amount(start)}"] * (start > 0)
    how += [f"by {fitting.METHODS[method]}"] * (method != "mle")
    _describe_fit(report, "severity", fits[0], " ".join(how))
    if low:
        report.summary["severity"]["threshold"] = low
    return Part(recorded(fits[0].distribution, low), tuple(fits))


def _ranked(table: pd.DataFrame, part: str, report: Report) -> list[fitting.Fit]:
    """Report a comparison, and return its fits."""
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
    return fits


def _describe_fit(report: Report, part: str, fit: fitting.Fit, source: str) -> None:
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
