"""Packages, options and the workspace."""

from __future__ import annotations

from r_compat._port._language import Lines, UntranslatableError
from r_compat._port._rules._table import Call, Table

# The port needs nothing loaded for these. A function of theirs without a rule is left in R.
_PACKAGES = (
    "actuar",
    "stats",
    "graphics",
    "grDevices",
    "utils",
    "methods",
    "base",
    "fitdistrplus",
    "MASS",
)
_LOOKS = ("digits", "scipen", "width", "warn", "max.print", "stringsAsFactors")


def _library(call: Call) -> str:
    name = call["package"].name or call["package"].text
    if name not in _PACKAGES:
        raise UntranslatableError(f"the package {name} has no counterpart")
    return Lines("")


def _data(call: Call) -> str:
    names = [value.name or value.text or "" for _, value in call.dots]
    if unknown := set(names) - {"dental", "gdental", "hachemeister"}:
        raise UntranslatableError(f"the data set {min(unknown)} has no counterpart")
    return Lines("\n".join(f"{call.t.name(name)} = _copy.deepcopy(_pa.{name})" for name in names))


def _rm(call: Call) -> str:
    names = {value.name or value.text or "" for _, value in call.dots}
    if "list" in call:
        if call["list"].head != "ls":
            raise UntranslatableError("rm has no rule for a list that is computed")
        names = call.t.variables
    names = sorted(names & call.t.variables if call.node.scope is None else names)  # type: ignore[assignment]
    return Lines(f"del {', '.join(map(call.t.name, names))}" if names else "")


def _options(call: Call) -> str:
    if not all(name in _LOOKS for name, _ in call.dots):
        call.only()
    return Lines("")


def _stopifnot(call: Call) -> str:
    lines = []
    for message, test in call.dots:
        holds = call.t(test) if call.t.has(test, "scalar") else f"np.all({call.t(test)})"
        lines.append(f"assert {holds}, {message!r}" if message else f"assert {holds}")
    return Lines("\n".join(lines))


def _system_time(call: Call) -> str:
    start = call.t.spare("started")
    timed = call.t.lines(call["expr"], None)
    if any(call.node in node.arguments for node in call.t.nodes):
        raise UntranslatableError("the value of system.time has no counterpart")
    report = f"print(_time.perf_counter() - {start}, 'seconds')"
    return Lines("\n".join([f"{start} = _time.perf_counter()", *timed, report]))


TABLE: Table = {
    "system.time(expr)": _system_time,
    "library require(package, quietly, warn.conflicts)": _library,
    "suppressPackageStartupMessages suppressMessages suppressWarnings(expr)": lambda call: (
        call.t.raw(call["expr"])
    ),
    "data(..., package)": _data,
    "rm(..., list)": _rm,
    "options(...)": _options,
    "setwd(dir)": "!os.chdir(os.path.expanduser({dir}))",
    "stopifnot(...)": _stopifnot,
    "invisible(x=NULL)": "{x}",
    "commandArgs(trailingOnly=FALSE)": {
        "trailingOnly=TRUE": "np.array(sys.argv[1:], dtype=object)"
    },
}
