"""Grouped data, the empirical functions, seq, and R's generics on them."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from pyactuar import data
from pyactuar._core import Array
from r_compat import _session
from r_compat._compare import _values
from r_compat._compare._values import flat
from r_compat._referee import _data
from r_compat._report import R_WRONG, Report
from r_compat._session import Outcome
from r_compat._spelling import Code, r_name, r_text

FUNCTIONS = ("grouped_data", "ogive", "elev", "emm", "hist", "seq", "ecdf", "stepfun")
_GENERICS = ("mean", "var", "sd", "quantile", "summary", "knots")
_MAKERS = {data.Ogive: "ogive", data.EmpiricalLEV: "elev", data.EmpiricalCDF: "ecdf"}
_FOR_HIST = ("x", "breaks", "include_lowest", "right", "nclass")


def made_by(function: str, arguments: dict[str, Any] | tuple[Any, ...]) -> dict[str, Any]:
    """Return a call in the form that data.R evaluates."""
    return {"made_by": function, "arguments": arguments}


def for_r(value: Any) -> Any:
    """Return a value as data, or an object as the call that makes it in R."""
    if (groups := data.as_grouped(value)) is not None:
        columns = {name: groups[name] for name in groups.columns}
        return made_by("grouped.data", columns | {"right": groups.right})
    if isinstance(value, data.EmpiricalFunction):
        given = {name: for_r(item) for name, item in value.parameters.items()}
        return made_by(_MAKERS.get(type(value), "stepfun"), given)
    if isinstance(value, (str, bool, np.bool_)):
        return value
    numbers = np.asarray(value, dtype=float)
    if numbers.ndim == 2:
        return made_by("matrix", {"data": numbers.T.ravel(), "nrow": len(numbers)})
    return numbers


def text_of(value: Any) -> Any:
    """Return a call as people would write it."""
    if not isinstance(value, dict):
        return value
    name, arguments = value.get("made_by", "list"), value.get("arguments", value)
    if name in ("identity", "moments"):
        return Code(arguments[0] if arguments else "function(x, order) mean(x^order)")
    return Code(r_text(name, {label: text_of(item) for label, item in arguments.items()}))


def columns_of(x: Any) -> list[list[tuple[float, float, float]]]:
    """Return each column of claims in the referee's form."""
    if (groups := data.as_grouped(x)) is not None:
        edges = groups.boundaries.tolist()
        columns = (groups[name].tolist() for name in groups.columns[1:])
        return [list(zip(edges[:-1], edges[1:], counts, strict=True)) for counts in columns]
    table = np.asarray(x, dtype=float)
    rows = table.T if table.ndim == 2 else [table.ravel()]
    return [[(v, v, 1.0) for v in row.tolist() if not math.isnan(v)] for row in rows]


def covers(name: str, arguments: dict[str, Any]) -> bool:
    """Tell whether a call is one of this module's."""
    if name in FUNCTIONS:
        return True
    first = next(iter(arguments.values()), None)
    own = isinstance(first, data.EmpiricalFunction) or data.as_grouped(first) is not None
    return name in _GENERICS and (own or bool(arguments.keys() & {"y", "na_rm"}))


def _points(function: data.EmpiricalFunction) -> Array:
    """Return amounts at, between and beyond a function's knots."""
    knots = np.unique(function.knots[np.isfinite(function.knots)])
    knots = knots[:: 1 + knots.size // 100]
    margin = (np.ptp(knots) or 1.0) / 4
    outside = [0.0 if knots[0] >= 0 else knots[0] - margin, knots[-1] + margin]
    return np.unique(np.concatenate([knots, (knots[1:] + knots[:-1]) / 2, outside]))


def _defined_at(function: data.EmpiricalFunction, at: Array) -> list[float]:
    if type(function) not in _MAKERS:
        return [math.nan] * at.size
    claims = columns_of(function.parameters["x"])[0]
    value = _data.limited_mean if isinstance(function, data.EmpiricalLEV) else _data.cdf
    return [value(claims, x) for x in at.tolist()]


def check_values(
    function: data.EmpiricalFunction, x: Any, call: Any = None, r: Outcome | None = None
) -> Report:
    """Compare an empirical function at some amounts. ``call`` is how R is to make it."""
    at, call = flat(x), call or for_r(function)
    r = r or _session.call("data_figures", call, at)
    noise = 1e-14 * np.abs(at[np.isfinite(at)]).min(initial=1.0)
    report = _values.judge(at, function(at), r, lambda i: _defined_at(function, at[i]), noise)
    report.r_call = r_text(text_of(call), {"x": at})
    return report


def _defined(name: str, arguments: dict[str, Any], value: Any) -> list[float] | None:
    """Return the figures of a call by their definitions, if the referee has them."""
    subject = next(iter(arguments.values()))
    if name in ("seq", "knots") or isinstance(subject, data.EmpiricalFunction):
        return None
    if name in ("grouped_data", "hist"):
        return _regrouped(name, arguments, value)
    if arguments.get("y") is not None:
        pairs = np.array([flat(subject), flat(arguments["y"])])
        return [_data.covariance(*pairs[:, ~np.isnan(pairs).any(axis=0)].tolist())]
    columns = columns_of(subject)
    if name == "emm":
        return [
            _data.moment(c, k) for c in columns for k in flat(arguments.get("order", 1)).tolist()
        ]
    if name in ("mean", "var", "sd"):
        figure = _data.mean if name == "mean" else _data.variance
        return [figure(column) ** (0.5 if name == "sd" else 1) for column in columns]
    if data.as_grouped(subject) is None:
        return None
    levels = flat(arguments.get("probs", data.QUARTILES)).tolist()
    quantiles = [_data.grouped_quantile(columns[0], p) for p in levels]
    return (
        quantiles
        if name == "quantile"
        else [*quantiles[:3], _data.mean(columns[0]), *quantiles[3:]]
    )


def _regrouped(name: str, arguments: dict[str, Any], value: Any) -> list[float] | None:
    """Count raw claims into pyactuar's groups. Which boundaries are round is not for a referee."""
    edges = (value.breaks if name == "hist" else value.boundaries).tolist()
    raw = [arguments["x"]] if name == "hist" else _vectors(arguments)
    if data.as_grouped(raw[0]) is not None or (name != "hist" and len(raw) != value.shape[1] - 1):
        return None
    counts = [
        n for x in raw for n in _data.counts(flat(x).tolist(), edges, arguments.get("right", True))
    ]
    density = (np.array(counts) / sum(counts) / np.diff(edges)).tolist() if name == "hist" else []
    return [*edges, *counts, *density]


def _vectors(arguments: dict[str, Any]) -> list[Any]:
    named = (
        v for k, v in arguments.get("named", {}).items() if not k.startswith(("row_", "check_"))
    )
    return [*arguments.get("columns", ()), *named]


def _figures(value: Any) -> Array:
    if isinstance(value, data.GroupedData):
        return np.concatenate([value[name] for name in value.columns])
    if isinstance(value, data.Histogram):
        return np.concatenate([value.breaks, value.counts, value.density])
    return flat(value)


def check(name: str, arguments: dict[str, Any], value: Any, r: Outcome | None = None) -> Report:
    """Make the same call in R, unless its outcome ``r`` is known."""
    given = {k: v for k, v in arguments.items() if v is not None and k not in ("named", "columns")}
    if name == "hist":
        given = {k: v for k, v in given.items() if k in _FOR_HIST} | {"plot": False}
    if callable(given.get("breaks")):
        given["breaks"] = value.breaks if name == "hist" else getattr(value, "boundaries", None)
    if name == "grouped_data":
        vectors = _vectors(arguments)
        if data.as_grouped(vectors[0]) is not None:
            vectors = [value[column] for column in value.columns]
        given = dict(zip(value.columns[-len(vectors) :], vectors, strict=True)) | given
    call = made_by(r_name(name), {r_name(k): for_r(v) for k, v in given.items() if v is not None})
    if isinstance(value, data.EmpiricalFunction):
        return check_values(value, _points(value), call)

    ours, r = _figures(value), r or _session.call("data_figures", call)
    truth: list[Any] = []

    def referee(indices: list[int]) -> Array:
        truth.append(truth[0] if truth else _defined(name, arguments, value))
        return np.full(len(indices), np.nan) if truth[0] is None else flat(truth[0])[indices]

    noise = 1e-15 * np.abs(ours[np.isfinite(ours)]).max(initial=0.0) if name == "seq" else 0.0
    report = _values.judge(np.arange(1.0, ours.size + 1), ours, r, referee, noise)
    if name in ("var", "sd") and report.verdict == R_WRONG and ours.size > 1:
        report.notes.append("With several columns, actuar mixes up their means.")
    report.r_call = text_of(call)
    return report
