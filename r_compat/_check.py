"""Run one call in both languages."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Iterable
from typing import Any

import pyactuar
from pyactuar import credibility, results, risk
from pyactuar._core import PyactuarWarning, checks, collected_warnings
from r_compat import _session
from r_compat._report import AGREE, R_FAILS, R_INCOMPLETE, R_WRONG, Report
from r_compat._spelling import python_name

MIRRORED = frozenset[str](vars(pyactuar.actuar)["__all__"]) - {"plot", "coverage"}
MIRRORED = MIRRORED - {"MinimumDistance"} | {"seq", "ecdf", "stepfun"}
MIRRORED |= {"aggregate", "fitdist", "fitdistcens", "gofstat"}
# The functions that ruin and adjCoef return, under the names that a report gives them.
_RETURNED = {risk.RuinFunction: "psi", risk.AdjustmentCurve: "R"}

# Their methods are checked as the generics of the same names.
_OWNERS = (credibility.CredibilityFit, credibility.RegressionFit, pyactuar.SimulatedPortfolio)


class DisagreementError(AssertionError):
    """pyactuar and R differ, and R is not to blame. ``report`` has the details."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report


class RFaultWarning(PyactuarWarning):
    """R's result for a checked call is wrong or incomplete, or R fails. pyactuar's is returned."""


def check(function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Report:
    """Run a call in pyactuar and in R, and report how they compare.

    Parameters
    ----------
    function : callable
        Any function that mirrors R: ``discretize``, ``aggregateDist``, a generic such as ``VaR``,
        or a distribution function. A result stands for its cdf. What ``coverage`` returns will do
        too.
    *args, **kwargs
        Its arguments. If pyactuar refuses them, its error is raised.

    Returns
    -------
    Report
        Warnings from either side are in the report, and are not shown.

    Raises
    ------
    RUnavailableError
        If R, actuar, rpy2 or mpmath is missing.

    Examples
    --------
    >>> from pyactuar import aggregateDist
    >>> check(aggregateDist, "recursive", "poisson", [0, 0.5, 0.5], lambda_=10).verdict
    'agree'
    >>> check(aggregateDist, "recursive", "poisson", [0, 0.5, 0.5], lambda_=744, maxit=5000).verdict
    'r_wrong'
    """
    return compare(function, args, kwargs)[0]


def assert_matches_r(
    function: Callable[..., Any], /, *args: Any, allow: Iterable[str] = (), **kwargs: Any
) -> Any:
    """Assert that a call's verdict is "agree", and return its result. For use in tests.

    Parameters
    ----------
    function, *args, **kwargs
        As for `check`.
    allow : iterable of str
        Faults of R that pass too: "r_incomplete", "r_wrong" or "r_fails".

    Raises
    ------
    AssertionError
        With the whole report as its message.
    """
    __tracebackhide__ = True
    faults = (R_INCOMPLETE, R_WRONG, R_FAILS)
    allowed = [
        checks.choice("allow", v, faults) for v in ([allow] if isinstance(allow, str) else allow)
    ]
    report = check(function, *args, **kwargs)
    if report.verdict not in (AGREE, *allowed):
        raise AssertionError(str(report))
    return report.result


def compare(
    function: Any, args: tuple[Any, ...], kwargs: dict[str, Any]
) -> tuple[Report, list[Warning]]:
    """Return the report, and the warnings that the Python call gave."""
    function = getattr(function, "_unchecked", function)
    if isinstance(function, functools.partial):
        return compare(function.func, (*function.args, *args), {**function.keywords, **kwargs})
    if isinstance(getattr(function, "__self__", None), _OWNERS) and function.__name__ in MIRRORED:
        return compare(getattr(pyactuar, function.__name__), (function.__self__, *args), kwargs)
    name = _name_of(function)
    if name == "mde":  # its search would have every value of a checked function checked
        args = tuple(getattr(value, "_unchecked", value) for value in args)
        kwargs = {k: getattr(value, "_unchecked", value) for k, value in kwargs.items()}
    _session.require_referee()
    versions = {"pyactuar": pyactuar.__version__, **_session.versions()}
    with collected_warnings() as caught:
        result = function(*args, **kwargs)
    with collected_warnings():
        report = _in_r(name, function, args, {python_name(k): v for k, v in kwargs.items()}, result)
    report.function, report.result, report.versions = name, result, versions
    report.python_warnings = [str(warning) for warning in caught]
    return report, caught


def coverage_terms(function: Any) -> dict[str, Any]:
    """Return the arguments that ``coverage`` made a function from, if R has its pdf and cdf."""
    terms = dict(getattr(function, "_coverage", {}))
    for role in ("pdf", "cdf"):
        if terms.get(role) is not None:
            terms[role] = getattr(terms[role], "__name__", terms[role])
            if not (isinstance(terms[role], str) and terms[role] in MIRRORED):
                return {}
    return terms


def _name_of(function: Any) -> str:
    name = getattr(function, "__name__", None)
    if isinstance(
        function if name is None else getattr(function, "__self__", None), results.Distribution
    ):
        name = "cdf" if name in (None, "cdf") else None
    elif type(function) in _RETURNED:
        name = _RETURNED[type(function)]
    elif coverage_terms(function):
        name = "coverage"
    elif isinstance(function, pyactuar.data.EmpiricalFunction):
        name = "Fn"
    elif name not in MIRRORED:
        name = None
    if name is None:
        raise TypeError(
            f"function={getattr(function, '__name__', None) or checks.show(function)} has no "
            "counterpart in R: give discretize, aggregateDist, a generic such as VaR, a "
            "distribution function, or what coverage returns for such functions."
        )
    return name


def _bind(function: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
    arguments = dict(inspect.signature(function).bind(*args, **kwargs).arguments)
    extra = arguments.pop("parameters", {})
    return arguments | extra


def _in_r(
    name: str, function: Any, args: tuple[Any, ...], kwargs: dict[str, Any], result: Any
) -> Report:
    from r_compat._compare import (
        _actuarial,
        _aggregate,
        _discretize,
        _functions,
        _generics,
        _ruin,
        _simulation,
    )

    if name in _RETURNED.values():
        return _ruin.check_call(function, _bind(function, args, kwargs), result)
    if name == "cdf":
        owner = getattr(function, "__self__", function)
        return _generics.check(name, owner, _bind(owner.cdf, args, kwargs), result)
    from r_compat._compare import _data, _fits

    if name == "Fn":
        return _data.check_values(function, _bind(function, args, kwargs)["x"])
    if name == "coverage":
        terms = coverage_terms(function)
        loss = getattr(pyactuar, terms.get("pdf") or terms["cdf"])
        (_, x), *parameters = _bind(loss, args, kwargs).items()
        return _functions.check_coverage(terms, x, dict(parameters), result)
    arguments = _bind(getattr(pyactuar, name), args, kwargs)
    if report := _actuarial.check(name, arguments, result):
        return report
    if name == "discretize":
        return _discretize.check(arguments, result)
    if name in _fits.FUNCTIONS:
        return _fits.check(name, arguments, result)
    if _data.covers(name, arguments):
        return _data.check(name, arguments, result)
    if name in ("rcompound", "rcomppois", "rmixture"):
        return _simulation.check_variates(name, arguments, result)
    if name == "aggregateDist":
        method = _aggregate.method_of(arguments)
        if method == "simulation":
            return _simulation.check(arguments, result)
        if method in ("normal", "npower"):
            return _aggregate.check_moments(arguments, result)
        return _aggregate.check_lattice(arguments, result)
    (first, subject), *others = arguments.items()
    if isinstance(subject, results.Distribution):
        return _generics.check(name, subject, dict(others), result)
    if hasattr(subject, "cdf"):
        raise TypeError(f"{first}={checks.show(subject)} has no counterpart in R: give a result.")
    return _functions.check(name, arguments, result)
